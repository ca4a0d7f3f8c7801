//! Which byte strings `--embedded` opens, and which of them may hold an item only by chance.

use dcbor_serde::Error;

use crate::args::Reading;
use crate::input;
use crate::parts::{self, Head};
use crate::scan::{ARRAY, Kind, MAP, TAG, Token};

/// The end of the note about a string that [`may_be_chance`].
pub const BY_CHANCE: &str =
    "was opened to a single value, which it may hold by chance, as an id can";

/// Whether the bytes anywhere inside this tag are neither an item nor text: those of a bignum, a
/// UUID, a CID, a network address, a typed array or an object identifier.
pub fn is_opaque(tag: u64) -> bool {
    matches!(tag, 2 | 3 | 37 | 42 | 48 | 52 | 54 | 64..=87 | 110..=112 | 260 | 261)
}

/// What the tags around a part say about its byte strings.
#[derive(Clone, Copy, Default)]
pub struct Around {
    pub is_opaque: bool,
    /// The nearest one that says how JSON is to spell them.
    pub hint: Option<u64>,
}

impl Around {
    pub fn inside(self, tag: u64) -> Self {
        let hint = if matches!(tag, 21..=23) { Some(tag) } else { self.hint };
        Self { is_opaque: self.is_opaque || is_opaque(tag), hint }
    }
}

/// Follows the tokens of an item, to tell which lie inside an opaque tag.
#[derive(Default)]
pub struct Opacity {
    /// The depth of the outermost one that is open.
    depth: Option<usize>,
}

impl Opacity {
    pub fn new(around: Around) -> Self {
        // No token closes a tag that lies outside the item.
        Self { depth: around.is_opaque.then_some(usize::MAX) }
    }

    /// Takes the next token, and says whether such a tag is open after it.
    pub fn pass(&mut self, token: &Token) -> bool {
        self.depth = match (self.depth, token.kind) {
            (None, Kind::Open(Some(tag))) if token.major == TAG && is_opaque(tag) => {
                Some(token.depth)
            }
            (Some(depth), Kind::Close(_)) if depth == token.depth => None,
            (depth, _) => depth,
        };
        self.is_inside()
    }

    pub fn is_inside(&self) -> bool {
        self.depth.is_some()
    }
}

/// The item inside all of its tags, unless one of them is opaque.
pub fn untagged(mut item: &[u8]) -> Option<&[u8]> {
    while let Head { major: TAG, argument: Some(tag), len } = parts::head(item) {
        item = (!is_opaque(tag)).then_some(&item[len..])?;
    }
    Some(item)
}

/// Whether an item is too simple to show that it was meant as one.
pub fn may_be_chance(item: &[u8]) -> bool {
    untagged(item).map(parts::head).is_none_or(|Head { major, argument, .. }| {
        major != MAP && (major != ARRAY || argument == Some(0))
    })
}

/// The fault of a byte string for which no level is left.
pub fn too_deep() -> Error {
    <Error as serde::de::Error>::custom("no level is left for it; raise --max-depth")
}

/// Why an item cannot be opened, and what would help.
pub fn obstacle(fault: &Error, reading: Reading) -> String {
    // The form of the input is not in doubt here.
    let advice = Some(input::advice(fault, reading)).filter(|advice| !advice.ends_with("--from"));
    input::words(fault, reading) + advice.unwrap_or_default()
}
