//! The entries of a shared map that are still free, as a deserializer of their own.

use core::marker::PhantomData;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, EnumAccess, IgnoredAny, MapAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use super::index::Index;
use super::{Commands, Lent, Names, keys_are_commands, misuse};
use crate::bridge::markers::{self, command, request};
use crate::bridge::recognize::{is_buffer, is_buffering_key, is_same};
use crate::bridge::unwrapping::Unwrapping;
use crate::de::decoder::Decoder;
use crate::de::names::Name;
use crate::error::{Error, Result};
use crate::wire::head::MAP;
use crate::wire::label::NameKey;

pub struct View<'a, 'de> {
    pub de: &'a mut Decoder<'de>,
    pub index: &'a mut Index,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Scope {
    /// No other type will get what this one leaves, so it sees unknown entries too.
    whole: bool,
    /// An `Option` is `None`.
    absent: bool,
    /// Stops a type that flattens itself.
    layers: Unwrapping,
}

impl<'de> Decoder<'de> {
    pub(in crate::de) fn shared<V: Visitor<'de>>(
        &mut self,
        only: bool,
        visitor: V,
    ) -> Result<V::Value> {
        let (start, (len, content)) = (self.position, self.peek_head(MAP, &visitor)?);
        self.nested(content, |de| {
            let mut index = Index::new(de, start, len, content);
            let scope = Scope { whole: true, ..Scope::default() };
            let result = View { de, index: &mut index, scope }.share(only, visitor);
            if result.is_ok() {
                index.finish(de)?;
            }
            index.close(de);
            result
        })
    }
}

impl<'de> View<'_, 'de> {
    pub fn enter(&mut self) -> Result<()> {
        self.scope.layers.enter(self.index.start)
    }

    fn share<V: Visitor<'de>>(mut self, only: bool, visitor: V) -> Result<V::Value> {
        self.enter()?;
        let mut sharing = Sharing { next: self.scope, view: self, absent: false };
        let result = visitor.visit_map(Lent(&mut sharing));
        if result.is_ok() && only {
            sharing.view.refuse_others(&[])?;
        }
        result
    }

    fn refuse_others(&mut self, names: Names) -> Result<()> {
        if self.scope.whole { self.index.refuse_free(self.de, names) } else { Ok(()) }
    }

    fn entries<V: Visitor<'de>>(self, fields: Option<Names>, visitor: V) -> Result<V::Value> {
        visitor.visit_map(Entries { view: self, fields, next: 0, pending: None })
    }
}

#[cold]
fn not_flat(expected: &dyn de::Expected) -> Error {
    de::Error::custom(format_args!(
        "expected {expected}, found the entries of a map; only structs, maps, enums and options \
         of these can be flattened, or fill an internally tagged variant"
    ))
}

macro_rules! not_flat {
    ($($method:ident($($ignored:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $ignored,)* visitor: V) -> Result<V::Value> {
            Err(not_flat(&visitor))
        }
    )*};
}

impl<'de> Deserializer<'de> for View<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.entries(None, visitor)
    }

    fn deserialize_struct<V>(self, _: &'static str, fields: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        self.entries(Some(fields), visitor)
    }

    fn deserialize_enum<V>(self, name: &'static str, names: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        if let request::FIELDS | request::ONLY_FIELDS = name {
            let mut fields = Fields { view: self, pending: None };
            let result = visitor.visit_map(Lent(&mut fields));
            if result.is_ok() && name == request::ONLY_FIELDS {
                fields.view.refuse_others(names)?;
            }
            return result;
        }
        let Some((place, name)) = self.index.among(self.de, 0, names)? else {
            return Err(no_variant(&visitor));
        };
        self.index.take(place, true);
        visitor.visit_enum(Variant { view: self, place, name: names[name] })
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.scope.absent {
            return visitor.visit_none();
        }
        self.enter()?;
        self.index.optional = true;
        visitor.visit_some(self)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            request::SHARED | request::ONLY_SHARED => {
                return self.share(name == request::ONLY_SHARED, visitor);
            }
            request::NOTHING => self.index.refuse_free(self.de, &[])?,
            _ => {}
        }
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V>(mut self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            markers::VALUE => self.entries(None, visitor),
            markers::FOREIGN => Err(markers::hidden_format()),
            _ if name.starts_with(markers::PREFIX) => Err(not_flat(&visitor)),
            _ => {
                self.enter()?;
                visitor.visit_newtype_struct(self)
            }
        }
    }

    fn deserialize_tuple_struct<V>(
        self,
        name: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        if name == request::CHOICE { self.choice(visitor) } else { Err(not_flat(&visitor)) }
    }

    fn is_human_readable(&self) -> bool {
        self.de.options.human_readable
    }

    forward_to_deserialize_any!(map);

    not_flat! {
        deserialize_bool() deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_i128() deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_u128() deserialize_f32() deserialize_f64() deserialize_char() deserialize_str()
        deserialize_string() deserialize_bytes() deserialize_byte_buf() deserialize_seq()
        deserialize_tuple(usize) deserialize_identifier()
    }
}

#[cold]
pub fn no_variant(expected: &dyn de::Expected) -> Error {
    de::Error::custom(format_args!("expected {expected}, but no key of the map names a variant"))
}

/// Hands the map to one type after another.
struct Sharing<'a, 'de> {
    view: View<'a, 'de>,
    next: Scope,
    /// Whether the last type failed as an `Option` that met no entry.
    absent: bool,
}

impl Commands for Sharing<'_, '_> {
    #[inline]
    fn run(&mut self, command: &'static str, _: Names) -> Result<Option<u64>> {
        let scope = Scope { absent: false, ..self.view.scope };
        self.next = match command {
            command::PART => Scope { whole: false, ..scope },
            command::REST => scope,
            command::ABSENT if self.absent => Scope { absent: true, ..self.next },
            command::ABSENT => return Ok(None),
            _ => return Err(misuse()),
        };
        Ok(Some(0))
    }
}

impl<'de> MapAccess<'de> for Lent<'_, Sharing<'_, 'de>> {
    keys_are_commands!();

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let View { de, index, .. } = &mut self.0.view;
        let (clock, outer) = (index.clock, core::mem::take(&mut index.optional));
        let result = seed.deserialize(View { de, index, scope: self.0.next });
        let optional = core::mem::replace(&mut index.optional, outer);
        let unmet =
            |error: &Error| error.kind() == crate::error::ErrorKind::Data && index.clock == clock;
        self.0.absent = optional && result.as_ref().is_err_and(unmet);
        result
    }
}

/// The fields of a derived struct, by name.
struct Fields<'a, 'de> {
    view: View<'a, 'de>,
    pending: Option<usize>,
}

impl Commands for Fields<'_, '_> {
    const ARE_NAMES: bool = true;

    #[cfg_attr(for_speed, inline(always))]
    fn run(&mut self, name: &'static str, _: Names) -> Result<Option<u64>> {
        self.pending = self.view.index.named(self.view.de, NameKey::of(name))?;
        Ok(self.pending.inspect(|&place| self.view.index.take(place, true)).map(|_| 0))
    }
}

impl<'de> MapAccess<'de> for Lent<'_, Fields<'_, 'de>> {
    keys_are_commands!();

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let place = self.0.pending.take().ok_or_else(misuse)?;
        self.0.view.index.value(self.0.view.de, place, |de| seed.deserialize(de))
    }
}

/// The entries for an ordinary visitor: those with the names of its `fields`, or all that are free.
struct Entries<'a, 'de> {
    view: View<'a, 'de>,
    fields: Option<Names>,
    next: usize,
    pending: Option<usize>,
}

impl<'de> Entries<'_, 'de> {
    fn key<T>(&mut self, read: impl FnOnce(&mut Decoder<'de>) -> Result<T>) -> Result<Option<T>> {
        let View { de, index, scope } = &mut self.view;
        self.pending = match self.fields {
            Some(fields) if !scope.whole => {
                index.among(de, self.next, fields)?.map(|found| found.0)
            }
            _ => index.free(de, self.next)?,
        };
        let Some(place) = self.pending else { return Ok(None) };
        let key = index.key(place);
        // A key that its type refuses still counts as met.
        (self.next, index.clock) = (place + 1, index.clock + 1);
        (de.position, de.key_at) = (key.start, key.start);
        de.work.spend(key.end - key.start)?;
        read(de).map(Some).map_err(|error| error.or_at(key.start))
    }
}

impl<'de> MapAccess<'de> for Entries<'_, 'de> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.fields {
            Some(fields) => self.key(|de| seed.deserialize(Name::new(de, fields))),
            None => self.key(|de| seed.deserialize(de)),
        }
    }

    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        if const { core::mem::needs_drop::<T>() } && is_buffering_key::<T>() {
            return self.key(Decoder::key_beside_flatten);
        }
        self.next_key_seed(PhantomData)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let place = self.pending.take().ok_or_else(crate::de::access::no_key)?;
        // What is ignored or buffered may never be used, and must not be lost to a later map.
        if !is_same::<S::Value, IgnoredAny>() && !is_buffer::<S::Value>() {
            self.view.index.take(place, self.fields.is_some());
        }
        self.view.index.value(self.view.de, place, |de| seed.deserialize(de))
    }
}

/// The entry of a flattened enum that serde derived.
struct Variant<'a, 'de> {
    view: View<'a, 'de>,
    place: usize,
    name: &'static str,
}

impl<'de> Variant<'_, 'de> {
    fn content<T>(self, read: impl FnOnce(&mut Decoder<'de>) -> Result<T>) -> Result<T> {
        self.view.index.value(self.view.de, self.place, read)
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.newtype_variant()
    }

    crate::de::names::variant_contents!();
}
