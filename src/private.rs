//! How the crate's own types speak to its serializer and deserializer through serde's traits.

use core::any::type_name;

use crate::{Error, ErrorKind, Result};

// Type names that ask for special treatment. Writing uses a tuple struct, because `flatten` and
// internally tagged enums refuse one, where they would silently unwrap a newtype.
pub const PREFIX: &str = "$dcbor_serde::";
pub const TAGGED: &str = "$dcbor_serde::Tagged";
pub const EMBEDDED: &str = "$dcbor_serde::Embedded";
pub const EMBEDDED_SEQ: &str = "$dcbor_serde::EmbeddedSeq";
pub const RAW: &str = "$dcbor_serde::RawValue";
pub const VALUE: &str = "$dcbor_serde::Value";

// Newtype names that other formats see too, so they are plain identifiers.
/// Around the elements that `sorted_set` writes.
pub const SET: &str = "DcborSerdeSet";
/// The same for a collection that may hold repeats.
pub const HEAP: &str = "DcborSerdeHeap";
/// Around the form that a wrapper takes in other formats. If it reaches this format after all,
/// an adapter has hidden the format from the wrapper, whose tag would be lost.
pub const FOREIGN: &str = "DcborSerdeWrapper";

/// The `type_name` of the one collection whose keys are sure to be sorted and unique.
pub const SORTED_MAP: &str = "&dcbor_serde::value::map::Map";

/// A tag is shown as a newtype around `[newtype(TAG_MARKER), number, content]`.
/// The marker is not in NFC, so no document can hold it.
pub const TAG_MARKER: &str = "dcbor_serde tag \u{212b}";

/// Whether `E` is this crate's error. Serde's buffers keep the error type of the format that they
/// stand in for, so this recognizes the format behind them too.
#[inline(always)]
pub fn is_native<E>() -> bool {
    type_name::<E>() == type_name::<Error>()
}

/// Whether the access `A` reads an array or map straight from the input. Then it holds no marker,
/// and its keys are in order, or the decoding fails.
#[inline(always)]
pub fn is_from_the_wire<A>() -> bool {
    type_name::<A>().starts_with("dcbor_serde::de::access::")
}

#[cold]
pub fn hidden_format() -> Error {
    Error::data(
        "a tag, embedded item or raw value cannot pass through an adapter that hides the format, \
         such as erased-serde; keep the wrapper outside the erased value",
    )
}

/// Stops a type that recurses through options and newtypes without ever reaching an item,
/// such as `struct L(Option<Box<L>>)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unwrapping {
    position: usize,
    layers: usize,
}

impl Unwrapping {
    const LIMIT: usize = 256;

    /// Counts one more layer around the item at `position`.
    #[inline(always)]
    pub fn enter(&mut self, position: usize) -> Result<()> {
        #[cold]
        fn refuse() -> Error {
            Error::new(ErrorKind::DepthLimit, "more than 256 options and newtypes wrap one item")
        }
        let layers = if position == self.position { self.layers + 1 } else { 1 };
        *self = Self { position, layers };
        if layers > Self::LIMIT { Err(refuse()) } else { Ok(()) }
    }
}
