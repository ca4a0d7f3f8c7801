//! The byte rules of all three profiles, each written once. Nothing here knows of serde.
//!
//! A rule is a small function that returns the [`ErrorKind`](crate::error::ErrorKind) of its breach. The
//! words, offset and path of an error are worked out afterwards, in [`explain`].

pub mod equality;
pub mod explain;
pub mod float;
pub mod head;
pub mod item;
pub mod keys;
pub mod label;
pub mod link;
pub mod loose;
mod nfc;
mod nfc_class;
pub mod number;
pub mod outline;
pub mod profile;
pub mod sorting;
pub mod text;
pub mod validate;
pub mod walk;

pub use self::nfc::UNICODE_VERSION;
use self::profile::Keys;
use crate::options::{Options, Profile};

/// What a reader needs to know besides the bytes.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// How many more arrays, maps and tags may open.
    pub depth: usize,
    /// Whether tags 2 and 3 are free of the bignum rule.
    pub opaque_bignums: bool,
    pub profile: Profile,
    pub keys: Keys,
}

impl Rules {
    /// For a look at bytes that have been judged already, or will be.
    pub const ANY: Self =
        Self { depth: usize::MAX, opaque_bignums: true, profile: Profile::Cde, keys: Keys::Any };

    /// These rules, with only such `keys` if they allow any.
    #[inline]
    pub fn narrowed_to(self, keys: Keys) -> Self {
        Self { keys: if self.keys == Keys::Any { keys } else { self.keys }, ..self }
    }
}

impl Options {
    pub(crate) const fn rules(&self) -> Rules {
        let Self { max_depth: depth, opaque_bignums, profile, .. } = *self;
        Rules { depth, opaque_bignums, profile, keys: profile.choices().keys }
    }
}
