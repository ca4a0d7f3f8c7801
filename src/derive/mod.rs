//! A derive for protocols: integer keys, choices by tag, and `flatten` without a buffer.
//!
//! `use dcbor_serde::derive::{Deserialize, Serialize}` replaces the same line for `serde`. Serde's
//! attributes keep their meaning, and other formats see names and no tags.
//!
//! ```
//! use dcbor_serde::derive::{Deserialize, Serialize};
//!
//! #[derive(Debug, PartialEq, Serialize, Deserialize)]
//! enum Key {
//!     #[dcbor(tag = 306)]
//!     Public { #[dcbor(key = 3, bytes)] data: Vec<u8> },
//!     #[serde(untagged)]
//!     Named(String),
//! }
//!
//! let bytes = dcbor_serde::to_vec(&Key::Public { data: vec![7] })?;
//! assert_eq!(bytes, [0xd9, 0x01, 0x32, 0xa1, 0x03, 0x41, 0x07]);
//! assert_eq!(dcbor_serde::from_slice::<Key>(b"\x61a")?, Key::Named("a".into()));
//! # Ok::<(), dcbor_serde::Error>(())
//! ```
//!
//! | `#[dcbor(...)]` | on | in dCBOR |
//! | --- | --- | --- |
//! | `key = -1` | field, variant | This integer in place of the name. |
//! | `key = 1`, `content_key = 3` | enum | The labels of serde's `tag` and `content` fields. |
//! | `tag = 18` | type, field | Under this tag. |
//! | `tag = 400` | variant | The tag in place of the name. |
//! | `array` | struct, struct variant | The fields in declared order, without keys. |
//! | `array` | enum | The variant's key or name, and then its fields, in one array. |
//! | `flatten` | field of an array | Its elements join the array. |
//! | `groups` | collection field | One array, to which each element gives its own elements. |
//! | `bytes` | field | A byte string. |
//! | `optional` | `Option` field, struct, variant | `None` is left out, and null is never `None`. |
//! | `untagged` | enum, variant | As `#[serde(untagged)]`, for dCBOR only. |
//! | `crate = "path"` | type | Where `dcbor_serde` is. |
//!
//! [The manual](crate::manual::derive) has the bytes of each, the laws that hold for any mix of them,
//! and their exceptions.

#[expect(missing_docs, reason = "only generated code sees these")]
mod absent;
mod claims;
mod flatten;
mod refusing;
mod route;
mod seeds;
mod splice;
#[expect(missing_docs, reason = "only generated code sees these")]
mod unused;
mod writers;

pub use dcbor_serde_derive::{Deserialize, Serialize};
pub use serde::de::Deserialize;
pub use serde::ser::Serialize;

/// Not public API: what generated code calls. It may change in any release, which is why the two
/// packages are pinned to each other's exact version.
#[doc(hidden)]
pub mod support {
    pub use dcbor_serde_derive::discard;
    pub use serde;

    pub use super::absent::{
        IsOption, IsOther, IsReadable, IsUnreadable, Look, is_spy, list_claims, needs_no_entry,
    };
    pub use super::claims::{OF_ABSENT, REQUIRED, TAG_FIELD};
    pub use super::flatten::{PARTS, shared};
    pub use super::route::*;
    pub use super::seeds::*;
    pub use super::splice::{Groups, join};
    pub use super::unused::*;
    pub use super::writers::*;
    pub use crate::bridge::markers::TRIED;
    pub use crate::de::session::{
        Attempts, Choice, Element, Fields, Grouped, Joined, Last, Leftovers, OTHER_NAME,
        OTHER_TEXT, Session, Shared, VariantName, next_part, request,
    };

    /// Where the parser of serde's attributes looks for the readers of a borrowed `Cow`.
    pub mod borrowing {
        pub mod de {
            pub use serde_bytes::deserialize as borrow_cow_bytes;

            pub use crate::derive::seeds::borrow_cow_str;
        }
    }
}
