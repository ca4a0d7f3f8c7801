//! How the crate's own types speak to its serializer and deserializer through serde's traits.

use crate::error::Error;

// Type names that ask for special treatment. Writing uses a tuple struct, because `flatten` and
// internally tagged enums refuse one, where they would silently unwrap a newtype.
// Reading asks for a newtype, and is answered with `visit_some`, which neither serde's buffer nor
// a visitor that hands on what it was given would call.
pub const PREFIX: &str = "$dcbor_serde::";
pub const TAGGED: &str = "$dcbor_serde::Tagged";
pub const EMBEDDED: &str = "$dcbor_serde::Embedded";
pub const EMBEDDED_SEQ: &str = "$dcbor_serde::EmbeddedSeq";
pub const RAW: &str = "$dcbor_serde::RawValue";
pub const VALUE: &str = "$dcbor_serde::Value";

// Newtype names that other formats see too, so they are plain identifiers.
/// Around the elements of a `Set` or `sorted_set`.
pub const SET: &str = "DcborSerdeSet";
/// The same for a collection that may hold repeats.
pub const HEAP: &str = "DcborSerdeHeap";
/// Around the form that a wrapper takes in other formats. If it reaches this format after all,
/// an adapter has hidden the format from the wrapper, whose tag would be lost.
pub const FOREIGN: &str = "DcborSerdeWrapper";

/// Serde's buffer is shown a tag as a newtype around `[marker, number, content]`. The marker is this
/// text inside [`MARKER_LAYERS`]. It is not in NFC, so no `Value` or name can be mistaken for it.
pub const TAG_MARKER: &str = "dcbor_serde tag \u{212b}";
/// Newtypes and `Some`s in turn, a `Some` innermost. No document can spell a `Some`, and the buffer
/// lets a derived type peel only as many layers as it has itself.
pub const MARKER_LAYERS: u8 = 8;

#[cold]
pub fn hidden_format() -> Error {
    Error::data(
        "a tag, embedded item or raw value cannot pass through an adapter that hides the format, \
         such as erased-serde; keep the wrapper outside the erased value",
    )
}
