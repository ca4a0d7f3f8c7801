//! [`Value`], [`Number`] and [`Map`] through serde, in this format and in others.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Formatter};

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::Bytes;

use super::{Map, Number, Value};
use crate::bridge::markers::{NORMAL_TEXT, ONLY_DCBOR, TAG_MARKER, VALUE, buffered_link};
use crate::bridge::recognize::{is_from_the_wire, is_native, is_replay};
use crate::error::printable::excerpt;
use crate::error::{Error, ErrorKind};
use crate::types::AnyTagged;
use crate::wire::head::{self, NEGATIVE, UNSIGNED};
use crate::wire::{float, link, text};

/// The most members to reserve on a size hint's word.
const RESERVE: usize = 1 << 14;

impl Serialize for Value {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // With the recursion out of line, the loops of arrays and maps write scalars without a call.
        #[inline(never)]
        fn apart<T: Serialize, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
            value.serialize(serializer)
        }
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Number(number) => number.serialize(serializer),
            Self::Bytes(bytes) => apart(&Bytes::new(bytes), serializer),
            Self::Text(text) if is_native::<S::Error>() => {
                serializer.serialize_newtype_struct(NORMAL_TEXT, text.as_str())
            }
            Self::Text(text) => serializer.serialize_str(text),
            Self::Array(elements) => apart(elements, serializer),
            Self::Map(map) => apart(map, serializer),
            Self::Tag(tag, value) => apart(&AnyTagged { tag: *tag, value }, serializer),
        }
    }
}

impl Serialize for Number {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match head::major(self.0.initial) {
            UNSIGNED => serializer.serialize_u64(self.0.argument),
            NEGATIVE => serializer.serialize_i64(!(self.0.argument as i64)),
            _ => serializer.serialize_f64(float::value(self.0)),
        }
    }
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self)
    }
}

impl<'de> Deserialize<'de> for Value {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ValueVisitor::default().deserialize(deserializer)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Number(number) => Ok(number),
            other => Err(not_a(&other, "a number")),
        }
    }
}

impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Map(map) => Ok(map),
            other => Err(not_a(&other, "a map")),
        }
    }
}

fn not_a<E: de::Error>(found: &Value, expected: &str) -> E {
    E::invalid_type(Unexpected::Other(&excerpt(found)), &expected)
}

#[derive(Clone, Copy, Default)]
struct ValueVisitor {
    /// The first element of a sequence may be the marker that makes the sequence a tag.
    first: bool,
    /// The marker comes inside a `Some`.
    in_some: bool,
    /// Serde's buffer replays an item, which under the other profiles the decoder has not checked to be dCBOR.
    buffered: bool,
    /// That buffer keeps copies apart from what it borrowed. The decoder gives it a copy of a link, and
    /// of text that is not in NFC but may be kept.
    in_serdes_buffer: bool,
}

impl ValueVisitor {
    #[inline]
    fn check_text<E: de::Error>(self, text: &str, is_copy: bool) -> Result<(), E> {
        // A lenient read keeps such text, which here would be taken for the start of a tag.
        let is_forged = self.first && !self.in_some && text == TAG_MARKER;
        if !self.buffered && !is_forged {
            return Ok(());
        }
        if self.in_some && text == TAG_MARKER {
            // Serde's buffer lets a newtype struct unwrap a tag, and pass its parts for an array.
            return self
                .first
                .then_some(())
                .ok_or_else(|| E::custom("expected an array, found a tag"));
        }
        if text::is_nfc(text) || is_copy && self.in_serdes_buffer && text != TAG_MARKER {
            return Ok(());
        }
        Err(E::invalid_value(Unexpected::Str(text), &ONLY_DCBOR))
    }
}

impl<'de> DeserializeSeed<'de> for ValueVisitor {
    type Value = Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        if is_native::<D::Error>() {
            deserializer.deserialize_newtype_struct(VALUE, self)
        } else {
            deserializer.deserialize_any(self)
        }
    }
}

/// Reads a value and hands it straight to its place. On the way out through serde's results it would
/// be copied several times, and each copy of what has just been written stalls the processor.
struct Kept<F>(F);

impl<'de, F: FnOnce(Value)> DeserializeSeed<'de> for Kept<F> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        Value::deserialize(deserializer).map(self.0)
    }
}

macro_rules! scalars {
    ($($method:ident($kind:ty) => $make:expr;)*) => {$(
        #[inline]
        fn $method<E: de::Error>(self, value: $kind) -> Result<Value, E> {
            Ok($make(value.into()))
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("any dCBOR value")
    }

    scalars! {
        visit_bool(bool) => Value::Bool;
        visit_u64(u64) => Value::Number;
        visit_i64(i64) => Value::Number;
        visit_borrowed_bytes(&'de [u8]) => Value::Bytes;
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Value, E> {
        self.visit_byte_buf(bytes.into())
    }

    fn visit_byte_buf<E: de::Error>(self, bytes: Vec<u8>) -> Result<Value, E> {
        Ok(match self.in_serdes_buffer.then(|| buffered_link(&bytes)).flatten() {
            Some(content) => Value::Tag(link::TAG, Box::new(Value::Bytes(content))),
            None => Value::Bytes(bytes),
        })
    }

    #[inline]
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        if self.buffered && !float::is_reduced(value) {
            return Err(E::invalid_value(Unexpected::Float(value), &ONLY_DCBOR));
        }
        Ok(value.into())
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<Value, E> {
        Value::try_from(value).map_err(E::custom)
    }

    #[inline]
    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Value, E> {
        self.check_text(text, false).map(|()| Value::Text(text.into()))
    }

    #[inline]
    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.check_text(text, true).map(|()| Value::Text(text.into()))
    }

    fn visit_string<E: de::Error>(self, text: String) -> Result<Value, E> {
        self.check_text(&text, true).map(|()| Value::Text(text))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        Self { in_some: true, ..self }.deserialize(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        let buffered = is_native::<D::Error>();
        inner.deserialize_any(Self {
            buffered,
            in_serdes_buffer: buffered && is_replay::<D>(),
            ..self
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Value, A::Error> {
        let mut elements = Vec::with_capacity(seq.size_hint().unwrap_or(0).min(RESERVE));
        if is_native::<A::Error>() && !is_from_the_wire::<A>() {
            match seq.next_element_seed(ValueVisitor { first: true, ..ValueVisitor::default() })? {
                Some(Value::Text(text)) if text == TAG_MARKER => return rest_of_tag(seq),
                Some(first) => elements.push(first),
                None => return Ok(Value::Array(elements)),
            }
        }
        while seq.next_element_seed(Kept(|element| elements.push(element)))?.is_some() {}
        Ok(Value::Array(elements))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let hint = map.size_hint();
        let mut entries = Vec::with_capacity(hint.unwrap_or(0).min(RESERVE));
        while map.next_key_seed(Kept(|key| entries.push((key, Value::Null))))?.is_some() {
            map.next_value_seed(Kept(|value| {
                if let Some((_, slot)) = entries.last_mut() {
                    // Forgetting the null spares a call to drop it.
                    core::mem::forget(core::mem::replace(slot, value));
                }
            }))?;
        }
        // The decoder gives no hint if a key may sort in another way as a `Value`.
        if is_from_the_wire::<A>() && hint.is_some() {
            return Ok(Value::Map(Map::of_sorted(entries)));
        }
        if !is_native::<A::Error>() {
            if let Some(number) = json_number(&entries) {
                return number;
            }
        }
        Map::of_unique(entries).map(Value::Map).map_err(|key| {
            let message = format!("map key {} occurs twice once encoded", excerpt(&key));
            if is_from_the_wire::<A>() {
                return Error::new(ErrorKind::DuplicateKey, message).relay();
            }
            de::Error::custom(message)
        })
    }
}

fn rest_of_tag<'de, A: SeqAccess<'de>>(mut parts: A) -> Result<Value, A::Error> {
    match (parts.next_element()?, parts.next_element()?) {
        (Some(tag), Some(content)) => Ok(Value::Tag(tag, Box::new(content))),
        _ => Err(de::Error::custom("a tag lacks its number or content")),
    }
}

/// Under its `arbitrary_precision` feature, serde_json shows a number as a map around its digits.
fn json_number<E: de::Error>(entries: &[(Value, Value)]) -> Option<Result<Value, E>> {
    let [(Value::Text(key), Value::Text(digits))] = entries else { return None };
    if key != "$serde_json::private::Number" {
        return None;
    }
    let value = if digits.contains(['.', 'e', 'E']) {
        digits.parse().ok().filter(|float: &f64| float.is_finite()).map(Value::from)
    } else {
        let signed = || Value::try_from(digits.parse::<i128>().ok()?).ok();
        digits.parse::<u128>().ok().map(Value::from).or_else(signed)
    };
    Some(value.ok_or_else(|| E::custom(format_args!("number {} is out of range", excerpt(digits)))))
}
