//! Scalars in diagnostic notation (RFC 8949 §8), safe to print whatever the input held.

use alloc::string::String;
use core::fmt::{self, Display, Formatter, Write};

/// Characters of input that a message quotes.
const EXCERPT: usize = 48;

/// Whether a terminal could act on `c`, or a reader could miss it: controls, line separators,
/// Unicode's format and default-ignorable characters, and the blank braille pattern.
fn is_hazard(c: char) -> bool {
    c.is_control()
        || matches!(c,
            '\u{ad}' | '\u{34f}' | '\u{600}'..='\u{605}' | '\u{61c}' | '\u{6dd}' | '\u{70f}'
            | '\u{890}' | '\u{891}' | '\u{8e2}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}'
            | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{2800}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}' | '\u{ffa0}' | '\u{fff0}'..='\u{fffb}' | '\u{110bd}' | '\u{110cd}'
            | '\u{13430}'..='\u{1343f}' | '\u{1bca0}'..='\u{1bca3}' | '\u{1d173}'..='\u{1d17a}'
            | '\u{e0000}'..='\u{e0fff}')
}

fn write_escape(out: &mut impl Write, c: char) -> fmt::Result {
    match c {
        '"' | '\\' => write!(out, "\\{c}"),
        '\n' => out.write_str("\\n"),
        '\r' => out.write_str("\\r"),
        '\t' => out.write_str("\\t"),
        _ => c.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}")),
    }
}

/// Whether `text` is ASCII that needs no escape. It has no branch, so it is tested in blocks.
fn is_plain(text: &str, in_quotes: bool) -> bool {
    let is_quote = |byte| in_quotes & matches!(byte, b'"' | b'\\');
    text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~') & !is_quote(byte))
}

/// Collects text, and fails once it has more than `limit` characters for certain.
struct Draft {
    text: String,
    limit: usize,
}

impl Write for Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.limit.saturating_mul(4).saturating_sub(self.text.len());
        if text.len() > room {
            self.text.extend(text.chars().take(self.limit));
            return Err(fmt::Error);
        }
        self.text.write_str(text)
    }
}

impl Draft {
    /// An untagged enum makes and drops a message for each variant, so a plain one is not copied.
    fn finish(self, is_whole: bool) -> String {
        if is_whole && self.text.len() <= self.limit && is_plain(&self.text, false) {
            return self.text;
        }
        let (mut text, mut chars) = (String::new(), self.text.chars());
        let mut put =
            |c| if is_hazard(c) { write_escape(&mut text, c) } else { text.write_char(c) };
        let is_written = chars.by_ref().take(self.limit).try_for_each(&mut put).is_ok();
        if !(is_whole && is_written && chars.next().is_none()) {
            text.push('…');
        }
        text
    }
}

/// `source` with its hazards escaped, cut after `limit` characters.
pub fn printable(source: impl Display, limit: usize) -> String {
    let mut draft = Draft { text: String::with_capacity(limit.min(96)), limit };
    let is_whole = write!(draft, "{source}").is_ok();
    draft.finish(is_whole)
}

/// Something from the input, for a message or a path.
pub fn excerpt(source: impl Display) -> String {
    printable(source, EXCERPT)
}

/// Text in double quotes, with JSON's escapes.
#[derive(Debug)]
pub struct Quoted<'a> {
    text: &'a str,
    limit: usize,
    ascii: bool,
}

impl<'a> Quoted<'a> {
    pub fn whole(text: &'a str) -> Self {
        Self { text, limit: usize::MAX, ascii: false }
    }

    /// Whole, and with every code point spelled out.
    pub fn spelled(text: &'a str) -> Self {
        Self { text, limit: usize::MAX, ascii: true }
    }

    pub fn short(text: &'a str) -> Self {
        Self { text, limit: EXCERPT, ascii: false }
    }

    /// Short, and with every code point spelled out, since NFC twins look the same.
    pub fn ascii(text: &'a str) -> Self {
        Self { text, limit: EXCERPT, ascii: true }
    }
}

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        if self.text.len() <= self.limit && is_plain(self.text, true) {
            f.write_str(self.text)?;
            return f.write_str("\"");
        }
        let mut chars = self.text.chars();
        for c in chars.by_ref().take(self.limit) {
            if matches!(c, '"' | '\\') || is_hazard(c) || (self.ascii && !c.is_ascii()) {
                write_escape(f, c)?;
            } else {
                f.write_char(c)?;
            }
        }
        f.write_str(if chars.next().is_some() { "…\"" } else { "\"" })
    }
}

/// Bytes in lowercase hex.
#[derive(Debug)]
pub struct Hex<'a>(pub &'a [u8]);

impl Display for Hex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// A float, in the fewest digits that read back as the same double, never like an integer.
#[derive(Debug)]
pub struct Float(pub f64);

impl Display for Float {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            f64::INFINITY => f.write_str("Infinity"),
            f64::NEG_INFINITY => f.write_str("-Infinity"),
            value => write!(f, "{value:?}"),
        }
    }
}

/// A simple value other than `false`, `true` and `null`.
#[derive(Debug)]
pub struct Simple(pub u8);

impl Display for Simple {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0 == 23 { f.write_str("undefined") } else { write!(f, "simple({})", self.0) }
    }
}
