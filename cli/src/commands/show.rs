//! `show`: any CBOR as it stands, as far as it is well-formed.

use std::io::{self, IsTerminal, Write};

use anstyle::{AnsiColor, Reset, Style};
use dcbor_serde::Options;

use super::annotate::Dump;
use super::remarks;
use crate::args::{Profile, Reading, Show};
use crate::embedded::{Around, Opacity};
use crate::input::{Input, Source};
use crate::links;
use crate::notation::{argument, notation};
use crate::report::{self, Failure, Result};
use crate::scan::{ARRAY, BREAK, BYTES, Kind, MAP, Scanner, TAG, TEXT, Token};

/// Deeper levels are indented no further, so that the output stays in proportion to its input.
pub const INDENTED: usize = 32;
/// To learn whether an item can be mended takes a copy of it, which `show` spares one this long.
const LARGE: usize = 16 << 20;

pub const COMMENT: Style = Style::new().dimmed();
const KEY: Style = AnsiColor::Blue.on_default().bold();
const STRING: Style = AnsiColor::Green.on_default();
const BINARY: Style = AnsiColor::Yellow.on_default();
const SCALAR: Style = AnsiColor::Cyan.on_default();
const TAGGED: Style = AnsiColor::Magenta.on_default();

pub fn show(source: &Source, reading: Reading, flags: &Show, out: &mut dyn Write) -> Result<()> {
    let (options, depth) = (reading.options(), reading.max_depth.into());
    let has_colour = report::has_colour();
    let has_remarks = io::stdout().is_terminal();
    let mut input =
        Input::open(source, reading, true)?.note_named_form().at(flags.part.path.as_deref());
    let mut first_fault = Ok(());
    while let Some(item) = input.next_item()? {
        let fault = input.fault(&item);
        let embedded = flags.embedded && !item.origin.around.is_opaque;
        if flags.annotate {
            let mut dump = Dump { options, embedded, has_colour, line: String::new(), out };
            dump.item(&item.bytes, fault.is_none(), 0, depth)?;
        } else {
            if has_colour {
                // Read back, the text is known by the code that comes first. With two, it is never
                // as short as the integer of CBOR that starts with the same byte.
                write!(out, "{Reset}{Reset}")?;
            }
            let mut printer = Printer {
                options,
                embedded,
                has_colour,
                has_remarks,
                in_comment: false,
                indent: 0,
                out,
            };
            printer.item(&item.bytes, depth, item.origin.around)?;
            let has_links = reading.profile == Profile::DagCbor;
            writeln!(out, "{}", if has_links { links::disclaimer(&item.bytes) } else { "" })?;
        }
        // An earlier fault does not explain why the output stops here.
        if fault.is_some() && !Scanner::is_item(&item.bytes, depth) {
            if let Err(earlier) = std::mem::replace(&mut first_fault, Ok(())) {
                out.flush()?;
                Failure::report(earlier);
            }
        }
        first_fault = first_fault.and_then(|()| match fault {
            None => Ok(()),
            Some(fault) if item.bytes.len() > LARGE => {
                Err(Failure::Data(input.describe(&fault, &item.origin)))
            }
            Some(_) => input.check(&item),
        });
    }
    first_fault
}

/// How many levels the item in a byte string may have, if it holds one. `depth` is what was left
/// for the item that the string is part of.
pub fn depth_inside(string: &Token, content: &[u8], depth: usize) -> Option<usize> {
    let is_chunk = matches!(string.place, Some((BYTES, _)));
    let left =
        depth.checked_sub(string.depth + 1).filter(|_| string.major == BYTES && !is_chunk)?;
    Scanner::is_item(content, left).then_some(left)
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
    has_colour: bool,
    has_remarks: bool,
    /// Comments do not nest, and nothing in one may close it.
    in_comment: bool,
    indent: usize,
    out: &'a mut dyn Write,
}

impl Printer<'_> {
    fn line(&mut self) -> io::Result<()> {
        write!(self.out, "\n{:1$}", "", 2 * self.indent.min(INDENTED))
    }

    fn put(&mut self, text: &str, style: Style) -> io::Result<()> {
        let style = if self.in_comment { COMMENT } else { style };
        let closed = self.in_comment.then(|| text.replace("*/", "*\\/"));
        let text = closed.as_deref().unwrap_or(text);
        if self.has_colour {
            write!(self.out, "{style}{text}{style:#}")
        } else {
            self.out.write_all(text.as_bytes())
        }
    }

    /// A comment for a terminal, with what goes before and after it.
    fn remark(
        &mut self,
        words: impl FnOnce() -> Option<String>,
        [before, after]: [&str; 2],
    ) -> io::Result<()> {
        match (self.has_remarks && !self.in_comment).then(words).flatten() {
            None => Ok(()),
            Some(words) if words.contains('/') => {
                self.put(&format!("{before}/* {} */{after}", words.replace("*/", "*\\/")), COMMENT)
            }
            Some(words) => self.put(&format!("{before}/ {words} /{after}"), COMMENT),
        }
    }

    fn item(&mut self, bytes: &[u8], depth: usize, around: Around) -> io::Result<()> {
        let (mut scanner, mut last_tag, mut opacity) =
            (Scanner::new(depth), None, Opacity::new(around));
        while let Ok(token) = scanner.next(bytes) {
            match token.place {
                None | Some((TAG, _)) => {}
                Some((MAP, before)) if before % 2 == 1 => self.out.write_all(b": ")?,
                Some((_, before)) => {
                    self.out.write_all(if before == 0 { b"" } else { b"," })?;
                    self.line()?;
                }
            }
            let is_opaque = opacity.pass(&token);
            let (own, tag) = (&bytes[token.bytes.clone()], last_tag.take());
            match token.kind {
                Kind::Leaf(len) => {
                    let content = &own[own.len() - len..];
                    let may_open = self.embedded && !is_opaque;
                    match may_open.then(|| depth_inside(&token, content, depth)).flatten() {
                        Some(depth) => self.opened(own, content, depth)?,
                        None => self.leaf(&token, own, tag, is_opaque)?,
                    }
                }
                // A string of no chunks has a form of its own.
                Kind::Open(None)
                    if token.major < ARRAY && bytes.get(token.bytes.end) == Some(&BREAK) =>
                {
                    self.leaf(&token, &[own[0], BREAK], None, is_opaque)?;
                    scanner.next(bytes).ok();
                }
                Kind::Open(number) if token.major == TAG => {
                    last_tag = number;
                    self.remark(|| remarks::name(number?).map(String::from), ["", " "])?;
                    self.put(&opening(&token, own), TAGGED)?;
                }
                Kind::Open(_) => {
                    self.indent += 1;
                    self.out.write_all(opening(&token, own).as_bytes())?;
                }
                Kind::Close(_) if token.major == TAG => self.put(")", TAGGED)?,
                Kind::Close(count) => self.close(token.major, count)?,
            }
        }
        Ok(())
    }

    fn leaf(
        &mut self,
        token: &Token,
        item: &[u8],
        tag: Option<u64>,
        is_opaque: bool,
    ) -> io::Result<()> {
        let style = match (token.place, token.major) {
            (Some((MAP, before)), _) if before % 2 == 0 => KEY,
            (_, TEXT) => STRING,
            (_, BYTES) => BINARY,
            _ => SCALAR,
        };
        self.put(&notation(item), style)?;
        self.remark(|| remarks::meaning(item, tag, is_opaque), [" ", ""])
    }

    fn close(&mut self, major: u8, count: u64) -> io::Result<()> {
        self.indent -= 1;
        if count > 0 {
            self.line()?;
        }
        self.out.write_all(match major {
            ARRAY => b"]",
            MAP => b"}",
            _ => b")",
        })
    }

    /// A byte string whose `content` is an item.
    fn opened(&mut self, string: &[u8], content: &[u8], depth: usize) -> io::Result<()> {
        // Reading `<<…>>` back mends the item, which would change the string and break a signature.
        let needs_bytes = !self.in_comment
            && [string, content].iter().any(|it| self.options.validate(it).is_err());
        if needs_bytes {
            self.put(&notation(string), BINARY)?;
            self.put(" /* not canonical: ", COMMENT)?;
            self.in_comment = true;
        }
        self.put("<<", BINARY)?;
        self.item(content, depth, Around::default())?;
        self.put(">>", BINARY)?;
        if needs_bytes {
            self.in_comment = false;
            self.put(" */", COMMENT)?;
        }
        Ok(())
    }
}
