//! The names of types, fields and variants. They are constants, so inlined checks cost nothing.

use alloc::format;

use super::Serializer;
use crate::notation::Quoted;
use crate::wire::head::{Head, TEXT};
use crate::wire::{explain, keys, label, text};
use crate::{Error, Result};

const SERDE_JSON: &str = "$serde_json::private::";

/// Refuses the marker types of other formats, which would be written as nonsense.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn check_type(name: &str) -> Result<()> {
    if name.starts_with("@@") || name.starts_with("\0cbor_tag") || name.starts_with(SERDE_JSON) {
        return Err(foreign_marker(name));
    }
    Ok(())
}

#[cold]
fn foreign_marker(name: &str) -> Error {
    let advice = if name.starts_with(SERDE_JSON) {
        "serde_json's arbitrary_precision or raw_value feature, which any dependency can switch \
         on; parse the JSON into dcbor_serde::Value or a type of your own"
    } else if name.starts_with("@@") {
        "ciborium or cbor2; use dcbor_serde's Tagged, AnyTagged, RawValue or Value"
    } else {
        "serde_cbor; use dcbor_serde's Tagged, AnyTagged or Value"
    };
    Error::data(format!("the type {} is a private marker of {advice}", Quoted::short(name)))
}

/// Checks the name of a field in or beside a flattened one, which arrives as a map key.
pub fn check_flattened(name: &str) -> Result<()> {
    if name.starts_with(SERDE_JSON) {
        return Err(foreign_marker(name));
    }
    if label::parse(name).is_some() {
        return Err(Error::data(format!(
            "the integer label {name} cannot be read back in or beside a flattened field; \
             drop #[serde(flatten)], or use a map with integer keys"
        )));
    }
    Ok(())
}

impl Serializer {
    /// Writes the name of a field or variant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn name(&mut self, name: &'static str) -> Result<()> {
        match label::parse(name) {
            Some(integer) => self.out.head(integer),
            None if text::is_nfc(name) => self.out.string(TEXT, name.as_bytes()),
            None => return Err(explain::not_nfc("the name", name)),
        }
        Ok(())
    }
}

/// The first eight bytes of a short name's encoding, without reading back what was just written.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn prefix(name: &str) -> Option<u64> {
    let head = Head::sized(TEXT, name.len());
    let one_byte_head = name.len() < 24 && label::parse(name).is_none();
    one_byte_head.then(|| u64::from(head.initial) << 56 | keys::short_word(name.as_bytes()) >> 8)
}

/// Whether two names are sure to be in order: text sorts by its head, then by its bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn rise(earlier: &str, later: &str) -> bool {
    match (label::parse(earlier), label::parse(later)) {
        (None, None) => (earlier.len(), earlier) < (later.len(), later),
        (a, b) => {
            let head = |name: &str| Head::sized(TEXT, name.len());
            a.unwrap_or(head(earlier)) < b.unwrap_or(head(later))
        }
    }
}

/// Puts a field or variant in front of an error's path, as its key would be spelled.
#[cold]
pub fn within(error: Error, name: &str) -> Error {
    let mut key = crate::wire::output::Output::default();
    match label::parse(name) {
        Some(integer) => key.head(integer),
        None => key.string(TEXT, name.as_bytes()),
    }
    error.within(&explain::key_step(&key.bytes))
}
