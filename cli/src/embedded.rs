//! Which byte strings `--embedded` opens, and which of them may hold an item only by chance.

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

/// Follows the tokens of an item, to tell which lie inside such a tag.
#[derive(Default)]
pub struct Opacity {
    /// The depth of the outermost one that is open.
    depth: Option<usize>,
}

impl Opacity {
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
