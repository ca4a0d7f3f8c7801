//! `show --annotate`: a hex dump with one commented head a line, written as it is made.
//!
//! A canonical item has the layout of the library's `annotate`, which holds all of its text in
//! memory and ends at the first broken rule. Any other item has its comments in notation, which can
//! show a spelling.

use std::io::{self, Write};

use dcbor_serde::Options;

use super::show::{COMMENT, INDENTED, depth_inside};
use crate::embedded::Opacity;
use crate::notation::{argument, notation, push_hex, push_quoted};
use crate::scan::{BYTES, Kind, NEGATIVE, Scanner, TEXT, Token, UNSIGNED};

/// Bytes of a string's content on one line.
const ROW: usize = 16;
/// The column of the comments.
const COMMENTS: usize = 40;
/// How much of a long text is escaped at once.
const PIECE: usize = 64 << 10;

pub struct Dump<'a> {
    pub options: Options,
    pub embedded: bool,
    pub has_colour: bool,
    /// What is not written yet.
    pub line: String,
    pub out: &'a mut dyn Write,
}

impl Dump<'_> {
    /// `around` is how many levels are open already, and `depth` how many more may be.
    pub fn item(
        &mut self,
        bytes: &[u8],
        is_canonical: bool,
        around: usize,
        depth: usize,
    ) -> io::Result<()> {
        let (mut scanner, mut opacity) = (Scanner::new(depth), Opacity::default());
        while let Ok(token) = scanner.next(bytes) {
            let may_open = !opacity.pass(&token) && self.embedded;
            let (own, level) = (&bytes[token.bytes.clone()], around + token.depth);
            let len = if let Kind::Leaf(len) = token.kind { len } else { 0 };
            let (head, content) = own.split_at(own.len() - len);
            if head.is_empty() {
                continue;
            }
            let inside = may_open.then(|| depth_inside(&token, content, depth)).flatten();
            let is_inline = is_canonical && inside.is_none() && (1..=ROW).contains(&len);
            self.hex(level, head);
            if is_inline {
                self.line.push(' ');
                push_hex(&mut self.line, content);
            }
            let padding = COMMENTS.saturating_sub(self.line.len());
            self.line.extend(std::iter::repeat_n(' ', padding + 1));
            self.styled(format_args!("{COMMENT}"));
            self.line += "# ";
            self.comment(&token, own, content, is_canonical)?;
            self.line += if inside.is_some() { ", which hold an item" } else { "" };
            self.styled(format_args!("{COMMENT:#}"));
            self.end_line()?;
            if let Some(depth) = inside {
                self.item(content, self.options.validate(content).is_ok(), level + 1, depth)?;
            } else if !is_inline {
                let level =
                    if is_canonical { (level + 1).min(INDENTED) } else { level.min(INDENTED) + 1 };
                for row in content.chunks(ROW) {
                    self.line.extend(std::iter::repeat_n("  ", level));
                    push_hex(&mut self.line, row);
                    self.end_line()?;
                }
            }
        }
        Ok(())
    }

    fn hex(&mut self, level: usize, bytes: &[u8]) {
        self.line.extend(std::iter::repeat_n("  ", level.min(INDENTED)));
        push_hex(&mut self.line, bytes);
    }

    fn styled(&mut self, code: std::fmt::Arguments) {
        if self.has_colour {
            self.line += &code.to_string();
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(self.line.as_bytes())?;
        self.line.clear();
        Ok(())
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.line.push('\n');
        self.flush()
    }

    fn comment(
        &mut self,
        token: &Token,
        own: &[u8],
        content: &[u8],
        is_canonical: bool,
    ) -> io::Result<()> {
        let length = || argument(&own[..own.len() - content.len()]);
        let comment = match (token.kind, token.major) {
            (Kind::Close(_), _) => "break".into(),
            (Kind::Open(len), major) => {
                let name = ["bytes", "text", "array", "map", "tag"][usize::from(major - BYTES)];
                format!("{name}({})", len.map_or("_".into(), |_| length()))
            }
            (_, BYTES) => format!("bytes({})", length()),
            (_, TEXT) if is_canonical || content.len() > PIECE => {
                self.line += &format!("text({}) ", length());
                return self.text(content);
            }
            _ if !is_canonical => notation(own),
            (_, UNSIGNED) => format!("unsigned({})", notation(own)),
            (_, NEGATIVE) => format!("negative({})", notation(own)),
            _ if own.len() > 2 => match notation(own) {
                payload if payload.starts_with("float") => "float(NaN)".into(),
                float => format!("float({})", float.split('_').next().unwrap_or_default()),
            },
            _ => notation(own),
        };
        self.line += &comment;
        Ok(())
    }

    fn text(&mut self, content: &[u8]) -> io::Result<()> {
        let Ok(mut rest) = std::str::from_utf8(content) else {
            self.line += "not UTF-8";
            return Ok(());
        };
        self.line.push('"');
        while rest.len() > PIECE {
            let end = (PIECE..).find(|&end| rest.is_char_boundary(end)).unwrap_or(rest.len());
            push_quoted(&mut self.line, &rest[..end]);
            self.flush()?;
            rest = &rest[end..];
        }
        push_quoted(&mut self.line, rest);
        self.line.push('"');
        Ok(())
    }
}
