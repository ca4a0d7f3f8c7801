//! The commented hex dump.

use alloc::format;
use alloc::string::{String, ToString};

use crate::error::printable::{Float, Hex, Quoted, Simple};
use crate::options::Options;
use crate::wire::explain;
use crate::wire::item::Item;
use crate::wire::walk::Walker;

/// Bytes of a string's content on one line.
const ROW: usize = 16;
/// The column of the comments.
const COMMENTS: usize = 40;
/// Deeper levels are indented no further, so that the dump stays in proportion to its input.
const INDENTED: usize = 32;

/// A hex dump with one head a line, indented by depth, and its meaning after a `#`.
///
/// Invalid input is shown up to its fault, and the last line names the fault. Text is escaped, so
/// the dump is safe to print. The layout is for people, and may change.
///
/// ```
/// let dump = dcbor_serde::annotate(&[0x82, 0x61, b'a', 0x18, 0x01]);
/// let lines: Vec<_> = dump.lines().collect();
/// assert_eq!(lines[..2], [
///     "82                                       # array(2)",
///     "  61 61                                  # text(1) \"a\"",
/// ]);
/// assert!(lines[2].contains("# error: NonShortestHead: integer 1 must be written"));
/// ```
pub fn annotate(bytes: &[u8]) -> String {
    Options::new().annotate(bytes)
}

impl Options {
    /// [`annotate`] with these options.
    pub fn annotate(&self, bytes: &[u8]) -> String {
        let mut dump = String::new();
        let mut walker = Walker::new(0, self.rules());
        let (mut start, mut depth) = (0, 0);
        while walker.owed() > 0 {
            let Ok(item) = walker.step(bytes) else { break };
            show(&mut dump, depth, &bytes[start..walker.position()], item);
            (start, depth) = (walker.position(), walker.places().len());
        }
        if let Err(error) = explain::validate(bytes, self.rules()) {
            let rest = &bytes[start..];
            let more = if rest.len() > ROW { "…" } else { "" };
            let hex = format!("{}{more}", Hex(&rest[..rest.len().min(ROW)]));
            line(&mut dump, depth, &hex, &format!("error: {:?}: {error}", error.kind()));
        }
        dump
    }
}

fn show(dump: &mut String, depth: usize, encoded: &[u8], item: Item<'_>) {
    let (meaning, content) = match item {
        Item::Unsigned(value) => (format!("unsigned({value})"), 0),
        Item::Negative(value) => (format!("negative({value})"), 0),
        Item::FarNegative(argument) => (format!("negative({})", !i128::from(argument)), 0),
        Item::Simple(value) => (Simple(value).to_string(), 0),
        Item::Bytes(bytes) => (format!("bytes({})", bytes.len()), bytes.len()),
        Item::Text(text) => (format!("text({}) {}", text.len(), Quoted::whole(text)), text.len()),
        Item::Array(len) => (format!("array({len})"), 0),
        Item::Map(len) => (format!("map({len})"), 0),
        Item::Tag(tag) => (format!("tag({tag})"), 0),
        Item::Bool(value) => (value.to_string(), 0),
        Item::Null => ("null".into(), 0),
        Item::Float(value) => (format!("float({})", Float(value)), 0),
    };
    let (head, content) = encoded.split_at(encoded.len() - content);
    if (1..=ROW).contains(&content.len()) {
        return line(dump, depth, &format!("{} {}", Hex(head), Hex(content)), &meaning);
    }
    line(dump, depth, &Hex(head).to_string(), &meaning);
    for row in content.chunks(ROW) {
        *dump += &format!("{}{}\n", indent(depth + 1), Hex(row));
    }
}

fn line(dump: &mut String, depth: usize, hex: &str, comment: &str) {
    *dump += &format!("{:COMMENTS$} # {comment}\n", indent(depth) + hex);
}

fn indent(depth: usize) -> String {
    "  ".repeat(depth.min(INDENTED))
}
