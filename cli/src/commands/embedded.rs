//! Which byte strings `--embedded` opens, and which of them may hold an item only by chance.

use crate::parts::{self, Head};
use crate::scan::{ARRAY, MAP, TAG};

/// The end of the note about a string that [`may_be_chance`].
pub const BY_CHANCE: &str =
    "was opened to a single value, which it may hold by chance, as an id can";

/// Whether the bytes inside this tag are neither an item nor text: those of a bignum, a UUID, a CID,
/// an IP address or an object identifier.
pub fn is_opaque(tag: u64) -> bool {
    matches!(tag, 2 | 3 | 37 | 42 | 52 | 54 | 111)
}

/// Whether an item is too simple to show that it was meant as one.
pub fn may_be_chance(mut item: &[u8]) -> bool {
    loop {
        match parts::head(item) {
            Head { major: TAG, len, .. } => item = &item[len..],
            Head { major: ARRAY, argument, .. } => return argument == Some(0),
            Head { major, .. } => return major != MAP,
        }
    }
}
