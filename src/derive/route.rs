//! Which code serves a format. A derived type has its own for dCBOR, and a twin from serde's derive
//! for the others. [`Route::of`] is the table of `docs/architecture.md`.

use serde::de::{self, DeserializeSeed};
use serde::{Deserializer, Serialize, Serializer, ser};

use super::seeds::Newtype;
use crate::bridge::markers::FOREIGN;
use crate::bridge::recognize::{Between, is_direct, is_erased, is_native};

/// How far the twin can stand in for a type's own code in dCBOR.
pub mod twin {
    /// It has the same bytes.
    pub const SAME: u8 = 0;
    /// It has the same bytes, but a buffer cannot read its labels.
    pub const LABELLED: u8 = 1;
    /// It has the same bytes, but goes through serde's buffer.
    pub const BUFFERING: u8 = 2;
    /// It has other bytes.
    pub const DIFFERENT: u8 = 3;
}

enum Route {
    Own,
    Twin,
    /// The twin, inside a name that this format refuses, in case it stands behind `erased-serde`.
    GuardedTwin,
    Refused,
}

impl Route {
    /// For the serializer or deserializer `F`, whose error is `E`.
    #[cfg_attr(for_speed, inline(always))]
    fn of<F, E>(kind: u8, is_reading: bool) -> Self {
        if !is_native::<E>() {
            let is_guarded = kind == twin::DIFFERENT && is_erased::<E>();
            return if is_guarded { Self::GuardedTwin } else { Self::Twin };
        }
        match (Between::of::<F>(), kind) {
            (Between::Nothing, _) | (Between::Adapter, twin::BUFFERING | twin::DIFFERENT) => {
                Self::Own
            }
            (Between::Adapter, twin::LABELLED) if !is_reading => Self::Own,
            (Between::NoEntry, _) => Self::Twin,
            (Between::Buffer | Between::Relay, twin::DIFFERENT) => Self::Refused,
            (Between::Buffer, twin::LABELLED) if is_reading => Self::Refused,
            _ => Self::Twin,
        }
    }
}

const IN_BUFFER: &str = "a type with #[dcbor] attributes or integer labels cannot pass through \
    serde's buffer or another one, or be handed on by a visitor; derive the type around it with \
    dcbor_serde::derive too";

/// Writes with the type's `own` code or with its `twin`, which is of this `KIND`, or refuses.
#[cfg_attr(for_speed, inline(always))]
pub fn serialize<const KIND: u8, S: Serializer>(
    own: impl Serialize,
    twin: impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    // Apart, so that its locals are not on the stack once a level in a debug build.
    #[inline]
    fn other<const KIND: u8, S: Serializer>(
        twin: impl Serialize,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        match Route::of::<S, S::Error>(KIND, false) {
            Route::Refused => Err(ser::Error::custom(IN_BUFFER)),
            Route::GuardedTwin if const { KIND == twin::DIFFERENT } => {
                serializer.serialize_newtype_struct(FOREIGN, &twin)
            }
            _ => twin.serialize(serializer),
        }
    }
    if is_direct::<S>() || matches!(Route::of::<S, S::Error>(KIND, false), Route::Own) {
        own.serialize(serializer)
    } else {
        other::<KIND, S>(twin, serializer)
    }
}

/// The same for reading.
#[cfg_attr(for_speed, inline(always))]
pub fn deserialize<'de, const KIND: u8, T, D: Deserializer<'de>>(
    own: impl DeserializeSeed<'de, Value = T>,
    twin: impl DeserializeSeed<'de, Value = T>,
    deserializer: D,
) -> Result<T, D::Error> {
    #[inline]
    fn other<'de, const KIND: u8, S, D>(twin: S, deserializer: D) -> Result<S::Value, D::Error>
    where
        S: DeserializeSeed<'de>,
        D: Deserializer<'de>,
    {
        match Route::of::<D, D::Error>(KIND, true) {
            Route::Refused => Err(de::Error::custom(IN_BUFFER)),
            Route::GuardedTwin if const { KIND == twin::DIFFERENT } => {
                Newtype(FOREIGN, twin).deserialize(deserializer)
            }
            _ => twin.deserialize(deserializer),
        }
    }
    if is_direct::<D>() || matches!(Route::of::<D, D::Error>(KIND, true), Route::Own) {
        own.deserialize(deserializer)
    } else {
        other::<KIND, _, _>(twin, deserializer)
    }
}
