//! Bytes as other programs print them. Each form here has a mark that its start shows.

mod colour;
mod cursor;
mod dump;
mod escapes;
mod foreign;
mod list;
mod unplaced;
mod wrappers;

pub use self::colour::is_coloured;
pub use self::dump::is_certain;
pub use self::foreign::{binary as foreign_binary, text as foreign_text};
pub use self::unplaced::read as unplaced;
use super::faults::{at, place_in};
use super::text::Place;
use crate::args::Form::{self, Auto, Base64, Diag, Hex, List, Ur};
use crate::report::{Failure, Result};
use crate::scan::Scanner;

/// One way to read a text.
pub struct Paste {
    /// As a note calls it.
    pub what: String,
    /// The flag that asks for it, if one does.
    pub flag: Option<Form>,
    pub bytes: Vec<u8>,
    /// What must be said about it even if it has no rival, as the end of a sentence.
    pub doubt: Option<String>,
    /// Whether offsets or a frame prove that the text has this form.
    pub is_proven: bool,
    /// Whether the bytes are not CBOR, but its notation.
    pub is_notation: bool,
    /// Where each part ends in the bytes, if the text has parts that are framed on their own.
    pub ends: Vec<usize>,
    /// Whether gdb may have printed it, which leaves out a zero at the end of an array.
    pub may_lack_zero: bool,
}

impl Paste {
    fn new(what: &str, flag: Form, bytes: Vec<u8>) -> Self {
        let (what, flag) = (what.into(), Some(flag));
        let (doubt, is_proven, is_notation, ends, may_lack_zero) = Default::default();
        Self { what, flag, bytes, doubt, is_proven, is_notation, ends, may_lack_zero }
    }

    fn of_parts(what: &str, flag: Form, parts: Vec<Vec<u8>>) -> Self {
        let mut paste = Self::new(what, flag, Vec::new());
        for part in parts {
            paste.bytes.extend(part);
            paste.ends.push(paste.bytes.len());
        }
        paste
    }

    /// The number, from 1, of the first part that ends inside an item.
    pub fn open_part(&self) -> Option<usize> {
        let starts = [&0].into_iter().chain(&self.ends);
        let mut parts = starts.zip(&self.ends).map(|(&start, &end)| &self.bytes[start..end]);
        parts.position(|part| !Scanner::are_items(part)).map(|index| index + 1)
    }

    pub fn plain(form: Form, bytes: Vec<u8>) -> Self {
        Self::new(&form.word(), form, bytes)
    }

    fn doubted(self, doubt: &str) -> Self {
        Self { doubt: Some(doubt.into()), ..self }
    }
}

/// What is wrong, and its offset in the text.
#[derive(Clone)]
struct Fault(String, usize);

/// The ways to read a text, or nothing if it lacks the reader's mark.
type Outcome = Option<Result<Vec<Paste>, Fault>>;

/// Says whether a text is valid notation.
type Judge<'a> = &'a dyn Fn(&str) -> bool;

/// Asks each reader that `from` allows. `limit` is the most bytes that a short text may stand for.
fn outcome(text: &str, from: Form, limit: usize, is_notation: Judge) -> Outcome {
    let readers: [(&[Form], &dyn Fn() -> Outcome); 8] = [
        (&[Diag, Hex, List], &|| in_colour(text, from, limit, is_notation)),
        (&[Ur], &|| wrappers::ur(text, from == Ur)),
        (&[Base64], &|| wrappers::pem(text)),
        (&[Base64], &|| wrappers::data_url(text)),
        (&[Hex], &|| dump::read(text, limit)),
        (&[Hex], &|| list::dashes(text)),
        (&[Hex], &|| escapes::read(text)),
        (&[Hex, List], &|| list::read(text, from)),
    ];
    let mut allowed = readers.iter().filter(|(forms, _)| from == Auto || forms.contains(&from));
    allowed.find_map(|(_, read)| read())
}

/// As without colour, notation comes first: `<<1>>` is also a list of bytes.
fn in_colour(text: &str, from: Form, limit: usize, is_notation: Judge) -> Outcome {
    let (plain, may_be_notation) = (colour::remove(text)?, matches!(from, Auto | Diag));
    let other = outcome(&plain, from, limit, is_notation);
    other.filter(|_| !(may_be_notation && is_notation(&plain))).or_else(|| {
        let paste = Paste::new("notation in colour", Diag, plain.into_bytes());
        may_be_notation.then(|| Ok(vec![Paste { is_notation: true, ..paste }]))
    })
}

/// The fault of a text that has colour or the mark of a form, and a character that no text of ours holds.
pub fn stray_control(start: &str) -> Option<String> {
    let is_stray = |c: char| c.is_ascii_control() && !c.is_ascii_whitespace();
    let offset = start.find(is_stray).filter(|&offset| {
        colour::starts_with_code(&start[offset..]) && offset > 0
            || is_marked(&start[..offset], Auto)
            || is_marked(start, Auto)
    })?;
    let (cause, advice) = match start.as_bytes()[offset] {
        0x1b => ("this text holds a terminal's colour codes".into(), "print it without colour"),
        byte => (format!("this text holds the control character {byte:#04x}"), "remove it"),
    };
    Some(format!("{}; {advice}", at(&cause, place_in(start, offset, Place::START))))
}

/// Whether a text that starts like this has the mark of one of these forms.
pub fn is_marked(start: &str, from: Form) -> bool {
    outcome(start, from, 0, &|_| false).is_some()
}

/// Whether a mark could still follow in a first line that has come this far. Plain hex and base64
/// of a map, an array or a tag are never kept waiting.
pub fn may_begin(line: &[u8]) -> bool {
    line.len() < 2 || matches!(line, [b'0', b'0' | b'x', ..] | [b'-', b'-', ..])
}

pub fn read(text: &str, from: Form, limit: usize, is_notation: Judge) -> Result<Vec<Paste>> {
    outcome(text, from, limit, is_notation).unwrap_or(Ok(Vec::new())).map_err(
        |Fault(message, offset)| {
            let (cause, advice) = message.split_at(message.find("; ").unwrap_or(message.len()));
            Failure::Data(at(cause, place_in(text, offset, Place::START)) + advice)
        },
    )
}

/// The ways to read bare numbers, which have no mark, and so are only ever rivals.
pub fn unmarked(text: &str) -> Vec<Paste> {
    let mut all = unplaced::read(text);
    if text.trim_start().starts_with(|c: char| c.is_ascii_alphanumeric() || c == '-') {
        let lists = list::read(text, List).and_then(Result::ok).into_iter().flatten();
        // Only the first is what the flag would give.
        let list = lists.take(1).filter(|list| list.bytes.len() > 1);
        // Padded bytes and then a single digit are hex that is cut short.
        let is_padded =
            text.split_whitespace().any(|word| word.len() == 2 && word.starts_with('0'));
        all.extend(list.filter(|_| !is_padded).map(|list| Paste { flag: Some(List), ..list }));
    }
    all
}

/// The bytes that an array in notation would be as a list.
pub fn as_lists(text: &str) -> Vec<Vec<u8>> {
    let lists = text.starts_with(['[', '{']).then(|| list::read(text, List)?.ok()).flatten();
    lists.into_iter().flatten().map(|list| list.bytes).collect()
}

/// The bytes of one run of base64.
pub fn base64(text: &str) -> Option<Vec<u8>> {
    wrappers::base64(text.char_indices(), 0).ok()
}
