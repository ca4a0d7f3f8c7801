//! Which code serves a format. A derived type has its own for dCBOR, and a twin from serde's derive
//! for the others.

use core::fmt::{self, Formatter};

use serde::de::{self, DeserializeSeed, Visitor};
use serde::{Deserializer, Serialize, Serializer, ser};

use crate::bridge::markers::FOREIGN;
use crate::bridge::recognize::{Between, is_erased, is_native};

/// How far the twin can stand in for a type's own code in dCBOR.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Twin {
    /// It has the same bytes.
    Same,
    /// It has the same bytes, but serde's buffer cannot read its labels.
    Labelled,
    /// It has the same bytes, but goes through serde's buffer.
    Buffering,
    /// It has other bytes.
    Different,
}

const IN_BUFFER: &str = "a type with #[dcbor] attributes or integer labels cannot pass through \
    serde's buffer, or be handed on by a visitor; derive the type around it with \
    dcbor_serde::derive too";

/// Writes with the type's `own` code or with its `twin`, or refuses. `DIFFERS` says whether the twin
/// is [`Twin::Different`], as a constant, so that only such a type pays to compile that case.
#[cfg_attr(for_speed, inline(always))]
pub fn serialize<const DIFFERS: bool, S: Serializer>(
    own: impl Serialize,
    twin: impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if is_native::<S::Error>() && Between::of::<S>() != Between::Buffer {
        own.serialize(serializer)
    } else {
        serialize_twin::<DIFFERS, S>(twin, serializer)
    }
}

/// Apart, so that its locals are not on the stack once a level in a debug build.
#[inline]
fn serialize_twin<const DIFFERS: bool, S: Serializer>(
    twin: impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if DIFFERS && is_native::<S::Error>() {
        Err(ser::Error::custom(IN_BUFFER))
    } else if DIFFERS && is_erased::<S::Error>() {
        // If this format is behind the adapter, it refuses the name.
        serializer.serialize_newtype_struct(FOREIGN, &twin)
    } else {
        twin.serialize(serializer)
    }
}

/// Reads with the type's `own` code or with its `twin`, or refuses.
#[cfg_attr(for_speed, inline(always))]
pub fn deserialize<'de, const DIFFERS: bool, T, D: Deserializer<'de>>(
    kind: Twin,
    own: impl DeserializeSeed<'de, Value = T>,
    twin: impl DeserializeSeed<'de, Value = T>,
    deserializer: D,
) -> Result<T, D::Error> {
    let is_direct = match Between::of::<D>() {
        Between::Nothing => true,
        Between::Adapter => matches!(kind, Twin::Buffering | Twin::Different),
        Between::Buffer | Between::Relay => false,
    };
    if is_native::<D::Error>() && is_direct {
        own.deserialize(deserializer)
    } else {
        deserialize_twin::<DIFFERS, _, _>(kind, twin, deserializer)
    }
}

#[inline]
fn deserialize_twin<'de, const DIFFERS: bool, S, D>(
    kind: Twin,
    twin: S,
    deserializer: D,
) -> Result<S::Value, D::Error>
where
    S: DeserializeSeed<'de>,
    D: Deserializer<'de>,
{
    let in_buffer = kind == Twin::Labelled && Between::of::<D>() == Between::Buffer;
    if is_native::<D::Error>() && (kind == Twin::Different || in_buffer) {
        Err(de::Error::custom(IN_BUFFER))
    } else if DIFFERS && is_erased::<D::Error>() {
        Newtype(FOREIGN, twin).deserialize(deserializer)
    } else {
        twin.deserialize(deserializer)
    }
}

/// A newtype struct of this name around what the seed reads.
pub struct Newtype<S>(pub &'static str, pub S);

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Newtype<S> {
    type Value = S::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        struct Inner<S>(S);

        impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Inner<S> {
            type Value = S::Value;

            fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str("a newtype struct")
            }

            #[inline]
            fn visit_newtype_struct<D: Deserializer<'de>>(
                self,
                inner: D,
            ) -> Result<S::Value, D::Error> {
                self.0.deserialize(inner)
            }
        }

        deserializer.deserialize_newtype_struct(self.0, Inner(self.1))
    }
}
