//! How the crate's own types speak to its serializer and deserializer through serde's traits.

use alloc::vec::Vec;

use crate::error::Error;
use crate::wire::link;

// Type names that ask for special treatment. Writing uses a tuple struct, because `flatten` and
// internally tagged enums refuse one, where they would silently unwrap a newtype.
// Reading asks for a newtype, and is answered with `visit_some`, which neither serde's buffer nor
// a visitor that hands on what it was given would call.
pub const PREFIX: &str = "$dcbor_serde::";
pub const TAGGED: &str = "$dcbor_serde::Tagged";
pub const EMBEDDED: &str = "$dcbor_serde::Embedded";
pub const EMBEDDED_SEQ: &str = "$dcbor_serde::EmbeddedSeq";
pub const RAW: &str = "$dcbor_serde::RawValue";
/// Around the text of a `Value`, which is in NFC under every profile.
pub const NORMAL_TEXT: &str = "$dcbor_serde::Text";
pub const VERBATIM: &str = "$dcbor_serde::Verbatim";
pub const RECEIVED: &str = "$dcbor_serde::Received";
/// In place of [`RECEIVED`], for bytes that were made under the profile of this index.
pub const MADE_UNDER: [&str; 3] =
    ["$dcbor_serde::MadeAsDcbor", "$dcbor_serde::MadeAsCde", "$dcbor_serde::MadeAsDagCbor"];
pub const VALUE: &str = "$dcbor_serde::Value";

// Newtype names that other formats see too, so they are plain identifiers.
/// Around the elements of a `Set` or `sorted_set`.
pub const SET: &str = "DcborSerdeSet";
/// The same for a collection that may hold repeats.
pub const HEAP: &str = "DcborSerdeHeap";
/// Around the form that a wrapper takes in other formats. If it reaches this format after all,
/// an adapter has hidden the format from the wrapper, whose tag would be lost.
pub const FOREIGN: &str = "DcborSerdeWrapper";

/// The name that `cid::Cid` gives its bytes. Under DAG-CBOR they are a link.
pub const CID: &str = "$__private__serde__identifier__for__cid";

/// The content of the link that `copied` stands for, if any. The bytes came from serde's buffer.
///
/// Serde's buffer holds a link as a newtype around a CID, which is what `Cid` and `Ipld` expect. But
/// it takes that newtype off for anyone who asks for one. So the decoder also gives it a link's CID
/// as a copy, and lends it any byte string that looks like a CID.
pub fn buffered_link(copied: &[u8]) -> Option<Vec<u8>> {
    link::is_cid(copied).then(|| [&[0], copied].concat())
}

/// Serde's buffer is shown a tag as a newtype around `[marker, number, content]`. The marker is this
/// text inside [`MARKER_LAYERS`]. It is not in NFC, so no `Value` or name can be mistaken for it.
pub const TAG_MARKER: &str = "dcbor_serde tag \u{212b}";
/// Newtypes and `Some`s in turn, a `Some` innermost. No document can spell a `Some`, and the buffer
/// lets a derived type peel only as many layers as it has itself.
pub const MARKER_LAYERS: u8 = 8;

/// What a `Value` expects, which matters under the other profiles.
pub const ONLY_DCBOR: &str = "an item that is dCBOR too, since a Value would change or lose it \
    (a RawValue keeps it, or in a lenient read a Received<IgnoredAny>)";

#[cold]
pub fn hidden_format() -> Error {
    Error::data(
        "a tag, embedded item, raw value or #[dcbor] attribute cannot pass through an adapter that hides the format, \
         such as erased-serde; keep the wrapper outside the erased value",
    )
}

/// Through `deserialize_tuple_struct`, each before a tag's number: see `de::tag_request`.
pub const UNDER_TAG: &str = "$dcbor_serde::Under";
pub const MAYBE_UNDER_TAG: &str = "$dcbor_serde::Maybe";

/// A newtype around a key that asks whether the profile reduces floats and normalizes text. Serde
/// has no way to answer, so the serializer says yes by asking for the content twice.
#[cfg(feature = "derive")]
pub const TWICE_IF_REDUCED: &str = "$dcbor_serde::TwiceIfReduced";

#[cfg(feature = "derive")]
pub use splicing::*;

/// What writing and reading share of arrays to which several values give their elements.
#[cfg(feature = "derive")]
mod splicing {
    /// A newtype around the parts of such an array, and one around a collection of groups.
    pub const JOIN: &str = "$dcbor_serde::Join";
    pub const GROUPS: &str = "$dcbor_serde::Groups";
    /// A newtype around an untagged variant, which cannot be spliced.
    pub const TRIED: &str = "$dcbor_serde::Tried";

    pub const NOT_SPLICED: &str = "only a tuple, a collection, an `array` struct or a named variant \
        of an `array` enum can give its elements to another array; give this a place of its own";
    pub const NOT_FIXED: &str = "a group, and a flattened field that is not last, must have a length \
        that its type or its first element fixes; a collection, a field that may be left out and an unknown variant have none";
    pub const EMPTY_GROUP: &str = "a group must have at least one element";
    pub const TOO_MANY_SPLICES: &str = "more than 255 types give their elements to one array";
}
