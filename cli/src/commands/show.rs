//! `show`: any CBOR as it stands, as far as it is well-formed.

use std::io::{self, Write};
use std::path::Path;

use dcbor_serde::Options;

use crate::args::Reading;
use crate::input::Input;
use crate::report::Result;
use crate::scan::{ARRAY, BYTES, Kind, MAP, Scanner, TAG, Token};

/// Deeper levels are indented no further, so that the output stays in proportion to its input.
const INDENTED: usize = 32;

pub fn show(
    path: &Path,
    reading: Reading,
    annotate: bool,
    embedded: bool,
    out: &mut dyn Write,
) -> Result<()> {
    let (options, depth) = (reading.options(), reading.max_depth.into());
    let (mut input, mut first_fault) = (Input::open(path, reading, true)?, Ok(()));
    while let Some(item) = input.next_item()? {
        let verdict = input.check(&item);
        match (annotate, &verdict) {
            (true, Ok(())) => out.write_all(options.annotate(&item.bytes).as_bytes())?,
            (true, Err(_)) => dump(&item.bytes, depth, out)?,
            (false, _) => {
                Printer { options, embedded, indent: 0, out }.item(&item.bytes, depth)?;
                writeln!(out)?;
            }
        }
        first_fault = first_fault.and(verdict);
    }
    first_fault
}

/// One well-formed item on one line. Its depth has been checked.
pub fn notation(item: &[u8]) -> String {
    let printed = Options::new().max_depth(usize::MAX).to_diagnostic(item);
    printed.unwrap_or_else(|_| format!("/ not UTF-8 / h'{}'", hex::encode(item)))
}

/// The argument of a head, and any encoding indicator, as the library prints those of an integer.
fn argument(head: &[u8]) -> String {
    notation(&[&[head[0] & 31], &head[1..]].concat())
}

/// The opening of a container, with any mark of its length.
fn opening(token: &Token, head: &[u8]) -> String {
    let mark = match token.kind {
        Kind::Open(None) => "_".into(),
        _ => argument(head),
    };
    match (token.major, mark.trim_start_matches(|c: char| c.is_ascii_digit())) {
        (TAG, _) => format!("{mark}("),
        (ARRAY, mark) => format!("[{mark}"),
        (MAP, mark) => format!("{{{mark}"),
        _ => "(_".into(),
    }
}

struct Printer<'a> {
    options: Options,
    embedded: bool,
    indent: usize,
    out: &'a mut dyn Write,
}

impl Printer<'_> {
    fn line(&mut self) -> io::Result<()> {
        write!(self.out, "\n{:1$}", "", 2 * self.indent.min(INDENTED))
    }

    fn item(&mut self, bytes: &[u8], depth: usize) -> io::Result<()> {
        let mut scanner = Scanner::new(depth);
        while let Ok(token) = scanner.next(bytes) {
            match token.place {
                None | Some((TAG, _)) => {}
                Some((MAP, before)) if before % 2 == 1 => self.out.write_all(b": ")?,
                Some((_, before)) => {
                    self.out.write_all(if before == 0 { b"" } else { b"," })?;
                    self.line()?;
                }
            }
            let own = &bytes[token.bytes.clone()];
            match token.kind {
                Kind::Leaf(len) if self.embedded && token.major == BYTES && depth > token.depth => {
                    self.bytes(own, &own[own.len() - len..], depth - token.depth - 1)?;
                }
                Kind::Leaf(_) => self.out.write_all(notation(own).as_bytes())?,
                // A string of no chunks has a form of its own.
                Kind::Open(None)
                    if token.major < ARRAY && bytes.get(token.bytes.end) == Some(&0xff) =>
                {
                    self.out.write_all(notation(&[own[0], 0xff]).as_bytes())?;
                    scanner.next(bytes).ok();
                }
                Kind::Open(_) => {
                    self.indent += usize::from(token.major != TAG);
                    self.out.write_all(opening(&token, own).as_bytes())?;
                }
                Kind::Close(count) => self.close(token.major, count)?,
            }
        }
        Ok(())
    }

    fn close(&mut self, major: u8, count: u64) -> io::Result<()> {
        if major != TAG {
            self.indent -= 1;
            if count > 0 {
                self.line()?;
            }
        }
        self.out.write_all(match major {
            ARRAY => b"]",
            MAP => b"}",
            _ => b")",
        })
    }

    fn bytes(&mut self, string: &[u8], content: &[u8], depth: usize) -> io::Result<()> {
        if !Scanner::is_item(content, depth) {
            return self.out.write_all(notation(string).as_bytes());
        }
        self.out.write_all(b"<<")?;
        self.item(content, depth)?;
        // Reading this notation back would mend the item, and so change the string.
        let is_canonical = self.options.validate(content).is_ok();
        self.out.write_all(if is_canonical { b">>" } else { b">> / not canonical /" })
    }
}

/// A dump in the layout of the library's, which ends at the first broken rule where this goes on.
fn dump(bytes: &[u8], depth: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut scanner = Scanner::new(depth);
    while let Ok(token) = scanner.next(bytes) {
        let own = &bytes[token.bytes.clone()];
        let (comment, content) = match (token.kind, token.major) {
            (Kind::Close(_), _) if own.is_empty() => continue,
            (Kind::Close(_), _) => ("break".into(), 0),
            (Kind::Leaf(len), BYTES) => {
                (format!("bytes({})", argument(&own[..own.len() - len])), len)
            }
            (Kind::Leaf(len), _) => (notation(own), len),
            (Kind::Open(len), major) => {
                let name = ["bytes", "text", "array", "map", "tag"][usize::from(major - BYTES)];
                (format!("{name}({})", len.map_or("_".into(), |_| argument(own))), 0)
            }
        };
        let (indent, (head, content)) =
            ("  ".repeat(token.depth.min(INDENTED)), own.split_at(own.len() - content));
        writeln!(out, "{:40} # {comment}", indent.clone() + &hex::encode(head))?;
        content.chunks(16).try_for_each(|row| writeln!(out, "{indent}  {}", hex::encode(row)))?;
    }
    Ok(())
}

/// The step of a path that goes to the value of an encoded key.
pub fn step(key: &[u8]) -> String {
    let key = notation(key);
    let name = key.strip_prefix('"').and_then(|key| key.strip_suffix('"'));
    match name.filter(|name| !name.is_empty() && !name.contains(['.', '[', '\\'])) {
        Some(name) => format!(".{}", crate::input::shortened(name)),
        None => format!("[{}]", crate::input::shortened(&key)),
    }
}
