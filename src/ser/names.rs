//! The names of types, fields and variants. They are constants, so inlined checks cost nothing.

use alloc::format;

use crate::error::printable::Quoted;
use crate::error::{Error, Result};
use crate::wire::head::TEXT;
use crate::wire::item::{self, Item};
use crate::wire::{Rules, explain, label};

const SERDE_JSON: &str = "$serde_json::private::";

/// Refuses the marker types of other formats, which would be written as nonsense.
#[cfg_attr(for_speed, inline(always))]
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

/// Checks an encoded key that was passed on from another format.
pub fn check_transcoded(key: &[u8]) -> Result<()> {
    match item::read(key, 0, Rules::ANY) {
        Ok((Item::Text(name), _)) if name.starts_with(SERDE_JSON) => Err(foreign_marker(name)),
        _ => Ok(()),
    }
}

/// Whether [`check_flattened`] could refuse this encoded name.
#[inline]
pub fn may_be_special(key: &[u8]) -> bool {
    key.len() > SERDE_JSON.len() || label::may_be_spelled(key)
}

/// Checks the name of a field in or beside a flattened one, which arrives as a map key.
pub fn check_flattened(name: &str) -> Result<()> {
    if name.starts_with(SERDE_JSON) {
        return Err(foreign_marker(name));
    }
    if label::parse(name).is_some() {
        return Err(Error::data(format!(
            "the integer label {name} cannot be read back inside a flattened field, and serde's \
             derive writes one beside it alike; \
             derive with dcbor_serde::derive, or use a map with integer keys"
        )));
    }
    Ok(())
}

/// Puts a field or variant in front of an error's path, as its key would be spelled.
#[cold]
pub fn within(error: Error, name: &str) -> Error {
    let mut key = crate::output::Output::default();
    match label::parse(name) {
        Some(integer) => key.head(integer),
        None => key.string(TEXT, name.as_bytes()),
    }
    error.within(&explain::key_step(&key.bytes))
}
