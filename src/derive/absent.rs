//! What a flattened `None` needs to know of the type that it does not hold.
//!
//! `Serialize` cannot tell, so this asks the type's `Deserialize` impl, where there is one.

use serde::de::{IgnoredAny, Visitor};
use serde::ser::{SerializeStruct, SerializeTupleStruct};
use serde::{Deserialize, Deserializer, Serialize, Serializer, forward_to_deserialize_any};

use super::claims::{OF_ABSENT, REQUIRED};
use super::flatten::PARTS;
use crate::de::session::Names;
use crate::error::{Error, ErrorKind, Result};

/// A flattened value. Generated code calls its methods through a reference, which finds those of
/// [`IsOption`] if the value is an `Option` of a type that can be read, and else those of [`IsOther`].
pub struct Look<'a, T: ?Sized>(pub &'a T);

pub trait IsOption {
    /// For `None`, the keys that would make it `Some`, as far as its type lists them.
    fn absent_keys(&self) -> AbsentKeys;
    /// Whether it is `None`, and would be read as `Some` from no entries.
    fn would_become_some(&self) -> bool;
}

impl<'de, T: Deserialize<'de>> IsOption for Look<'_, Option<T>> {
    fn absent_keys(&self) -> AbsentKeys {
        AbsentKeys::of::<T>(self.0.is_some())
    }

    fn would_become_some(&self) -> bool {
        let is_unit = || size_of::<T>() == 0 && crate::from_slice::<T>(&[0xf6]).is_ok();
        self.0.is_none() && (needs_no_entry::<T>() || is_unit())
    }
}

pub trait IsOther {
    fn absent_keys(&self) -> AbsentKeys {
        AbsentKeys::default()
    }

    fn would_become_some(&self) -> bool {
        false
    }
}

impl<T: ?Sized> IsOther for &Look<'_, T> {}

/// The same pair, for a value that is no `Option` and that `skip_serializing_if` may leave out.
pub trait IsReadable {
    /// Unless it `is_written`, all the keys that it is read from.
    fn skipped_keys(&self, is_written: bool) -> AbsentKeys;
}

impl<'de, T: Deserialize<'de>> IsReadable for Look<'_, T> {
    fn skipped_keys(&self, is_written: bool) -> AbsentKeys {
        let keys = AbsentKeys::of::<T>(is_written);
        // A struct is read all the same, so no other field may have any of its keys.
        if matches!(keys.0, REQUIRED | OF_ABSENT) { AbsentKeys("", keys.1) } else { keys }
    }
}

pub trait IsUnreadable {
    fn skipped_keys(&self, _: bool) -> AbsentKeys {
        AbsentKeys::default()
    }
}

impl<T: ?Sized> IsUnreadable for &Look<'_, T> {}

/// Whether a flattened `T` can be read without any entry.
pub fn needs_no_entry<'de, T: Deserialize<'de>>() -> bool {
    crate::from_slice::<T>(&[0xa0]).is_ok()
}

/// Claims of the kind that the name says. For a struct, the [`REQUIRED`] keys may be followed by
/// [`OF_ABSENT`] and the others.
#[derive(Default)]
pub struct AbsentKeys(&'static str, Names);

impl AbsentKeys {
    /// The claims of a `T`, which makes none if it `is_written`.
    #[inline]
    fn of<'de, T: Deserialize<'de>>(is_written: bool) -> Self {
        let mut keys = Self::default();
        if !is_written {
            let _ = T::deserialize(KeySpy { keys: &mut keys, layers: 0 });
        }
        keys
    }
}

impl Serialize for AbsentKeys {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(at) = self.1.iter().position(|&name| name == OF_ABSENT) {
            let mut parts = serializer.serialize_tuple_struct(PARTS, 2)?;
            parts.serialize_field(&Self(self.0, &self.1[..at]))?;
            let others = if self.0 == REQUIRED { OF_ABSENT } else { self.0 };
            parts.serialize_field(&Self(others, &self.1[at + 1..]))?;
            return parts.end();
        }
        let mut fields = serializer.serialize_struct(self.0, 0)?;
        self.1.iter().try_for_each(|name| fields.skip_field(name))?;
        fields.end()
    }
}

/// Whether `D` asks a derived type for the claims that it makes when it is absent.
pub const fn is_spy<D>() -> bool {
    align_of::<D>() == align_of::<KeySpy<'_>>()
}

/// Gives it those claims, and then fails.
pub fn list_claims<'de, T, D: Deserializer<'de>>(
    spy: D,
    kind: &'static str,
    names: Names,
) -> Result<T, D::Error> {
    spy.deserialize_enum(kind, names, IgnoredAny).and_then(|_| Err(serde::de::Error::custom("")))
}

/// Notes the keys that a type asks for, and reads nothing. Its alignment marks it at compile time.
#[repr(align(128))]
struct KeySpy<'a> {
    keys: &'a mut AbsentKeys,
    layers: u8,
}

impl KeySpy<'_> {
    /// Stops a type that wraps itself.
    fn inside(self) -> Result<Self> {
        let layers = self.layers.checked_add(1).ok_or_else(|| Error::of(ErrorKind::DepthLimit))?;
        Ok(Self { layers, ..self })
    }
}

impl<'de> Deserializer<'de> for KeySpy<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::of(ErrorKind::Data))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_enum(REQUIRED, names, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        kind: &'static str,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        *self.keys = AbsentKeys(kind, names);
        self.deserialize_any(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.inside()?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self.inside()?)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct seq tuple tuple_struct map identifier ignored_any
    }
}
