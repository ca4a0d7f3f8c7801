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
pub const ONLY_DCBOR: &str =
    "an item that is dCBOR too, since a Value would change or lose it (a RawValue keeps it)";

#[cold]
pub fn hidden_format() -> Error {
    Error::data(
        "a tag, embedded item, raw value or #[dcbor] attribute cannot pass through an adapter that hides the format, \
         such as erased-serde; keep the wrapper outside the erased value",
    )
}

/// What derived code asks of the decoder, in place of a type's name. Each request goes through a
/// method of its own, so that only its own handler is compiled for a visitor. All are answered with
/// `visit_map`: a key is a [`command`], and a value is what that command has chosen.
pub mod request {
    /// Through `deserialize_enum`: a struct. A command is the name of a field, in wire order.
    pub const FIELDS: &str = "$dcbor_serde::Fields";
    /// The same, and any other entry is an error.
    pub const ONLY_FIELDS: &str = "$dcbor_serde::OnlyFields";
    /// Through `deserialize_unit_struct`: a map whose entries several types share.
    pub const SHARED: &str = "$dcbor_serde::Shared";
    /// The same, and an entry that none takes is an error.
    pub const ONLY_SHARED: &str = "$dcbor_serde::OnlyShared";
    /// Through `deserialize_unit_struct`: null, or no entries where it is flattened.
    pub const NOTHING: &str = "$dcbor_serde::Nothing";
    /// Through `deserialize_tuple_struct`: an item that may be looked at, and read again.
    pub const CHOICE: &str = "$dcbor_serde::Choice";
}

/// A command and its list of names travel through `deserialize_enum`. The answer is a number or none.
pub mod command {
    /// The next value is a flattened field.
    pub const PART: &str = "p";
    /// The next value is all that is left of the map.
    pub const REST: &str = "r";
    /// Whether the last value failed as an `Option` that met no entry. The next is then `None`.
    pub const ABSENT: &str = "a";

    /// The item's tag number. The next value is its content.
    pub const TAG: &str = "t";
    /// The index of the variant that the item names. The next value is its content.
    pub const NAME: &str = "n";
    /// The index of the variant that the item's entry of the first name holds.
    pub const FIELD: &str = "f";
    /// The named variant has no content.
    pub const UNIT: &str = "u";
    /// The next value is the whole item.
    pub const WHOLE: &str = "w";
    /// Takes back the last value, which failed. The answer is none if another got further.
    pub const FAILED: &str = "x";
    /// Fails, since no variant has the item's name or tag. The first name says what is expected.
    pub const UNKNOWN: &str = "?";

    /// The answer to [`FAILED`] if no other variant may be tried.
    pub const FINAL: u64 = 1;
    /// Last in a list of names, this stands for any other.
    pub const ANY_NAME: &str = "$dcbor_serde::Other";
}
