//! Words what is wrong with an item: the cause, the place, and what would help.

use dcbor_serde::{Error, ErrorKind};

use super::Item;
use super::text::Place;
use crate::args::{Profile, Reading};
use crate::embedded::Around;
use crate::notation::{place, shortened};
use crate::position::Position;
use crate::report::Failure;

/// Where an item lies in its input.
#[derive(Clone, Default)]
pub struct Origin {
    /// In a sequence: its number, from 1.
    pub number: Option<u64>,
    pub position: Position,
    /// The path to it, if it is part of a larger item.
    pub steps: String,
    pub around: Around,
}

impl Origin {
    pub fn below(&self, position: Position, steps: &str) -> Self {
        Self { position, steps: format!("{}{steps}", self.steps), ..*self }
    }

    /// The item, as a message calls it in the input of this `name`.
    pub fn within(&self, name: &str) -> String {
        self.number.map_or(name.into(), |number| format!("{name}: item {number}"))
    }
}

/// The library's message without its offset and path, and with our limit in place of its own.
pub fn words(error: &Error, reading: Reading) -> String {
    if error.kind() == ErrorKind::DepthLimit {
        return format!("arrays, maps and tags nest deeper than {} levels", reading.max_depth);
    }
    if (error.kind(), error.offset()) == (ErrorKind::UnexpectedEof, Some(0)) {
        return "the input is empty, and ends before the item does".into();
    }
    let message = error.to_string();
    let place = format!(" (byte {}", error.offset().unwrap_or_default());
    message.split_once(&place).map_or(&*message, |(words, _)| words).into()
}

/// The path of a fault, as steps that can follow others.
fn steps(error: &Error) -> String {
    match error.path() {
        None => String::new(),
        Some(path) if path.starts_with('[') => path.to_string(),
        Some(path) => format!(".{path}"),
    }
}

/// The fault, with its place in the input.
pub fn describe(error: &Error, origin: &Origin, reading: Reading) -> String {
    let offset = origin.position.plus(error.offset().unwrap_or_default()).byte();
    let number = origin.number.map(|number| format!(", item {number}")).unwrap_or_default();
    // The path to a depth limit would be as long as the limit, and say no more than the offset.
    let is_deep = error.kind() == ErrorKind::DepthLimit;
    let steps = if is_deep { String::new() } else { origin.steps.clone() + &steps(error) };
    let path =
        if steps.is_empty() { steps } else { format!(", at {}", shortened(place(&steps, ""))) };
    format!("{} (byte {offset}{number}{path})", words(error, reading))
}

pub fn advised(error: &Error, origin: &Origin, reading: Reading) -> String {
    describe(error, origin, reading) + advice(error, reading)
}

/// The first fault of `item`, and whether it can be mended.
pub fn with_verdict(error: &Error, item: &Item, reading: Reading) -> String {
    let verdict = match reading.options().canonicalize(&item.bytes) {
        _ if error.kind() == ErrorKind::DepthLimit => advice(error, reading).into(),
        Ok(_) if item.origin.steps.is_empty() => "; `convert` can mend it".into(),
        // Without the path, it would leave the content of a byte string alone.
        Ok(_) => "; `convert` can mend it, with this --path".into(),
        _ if error.kind() == ErrorKind::TrailingBytes
            && matches!(
                item.bytes.get(error.offset().unwrap_or_default()..),
                Some(b"\n" | b"\r\n")
            ) =>
        {
            "; they are a line end, so remove it, or pass --seq if it is an item".into()
        }
        Err(worse) if worse.offset() == error.offset() => {
            format!("; `convert` cannot mend it{}", advice(&worse, reading))
        }
        Err(worse) => {
            format!("; `convert` cannot mend it: {}", advised(&worse, &item.origin, reading))
        }
    };
    describe(error, &item.origin, reading) + &verdict
}

/// What to do about a fault that cannot be mended.
pub fn advice(error: &Error, reading: Reading) -> &'static str {
    match error.kind() {
        ErrorKind::TrailingBytes => for_several(reading),
        ErrorKind::UnexpectedEof => "; check that the input is complete",
        ErrorKind::Malformed | ErrorKind::InvalidUtf8 => "; if the input is not CBOR, pass --from",
        ErrorKind::DuplicateKey => "; remove one of them",
        ErrorKind::DepthLimit => "; raise --max-depth",
        ErrorKind::InvalidSimpleValue | ErrorKind::IntegerOutOfRange
            if reading.profile != Profile::Cde =>
        {
            "; --profile cde allows it"
        }
        _ => "",
    }
}

/// What to do where more follows an item.
pub fn for_several(reading: Reading) -> &'static str {
    if reading.seq {
        "; put each item on a line of its own"
    } else {
        "; for several items, pass --seq"
    }
}

pub fn too_long(reading: Reading, place: &str) -> Failure {
    let advice = if reading.seq { "" } else { ", or for several items pass --seq" };
    Failure::Data(format!(
        "the item is longer than {} bytes ({place}); raise --max-len{advice}",
        reading.max_len
    ))
}

pub fn at(message: &str, Place { line, column }: Place) -> String {
    format!("{message} (line {line}, column {column})")
}

/// The place of the byte at `offset` in a text that itself starts at `start`.
pub fn place_in(text: &str, offset: usize, mut start: Place) -> Place {
    text.char_indices().take_while(|&(index, _)| index < offset).for_each(|(_, c)| start.pass(c));
    start
}
