//! Writes the entries of a value into the map around it, without a buffer.

use core::cell::Cell;

use serde::ser::{Error, Impossible, SerializeMap};
use serde::{Serialize, Serializer};

use super::claims::Claims;
use super::refusing::{compounds, refuse};
use super::writers::NameItem;
use crate::bridge::markers;

/// The name of a tuple struct whose fields are all flattened, in their order.
pub const PARTS: &str = "$dcbor_serde::Parts";

/// Whether `S` writes into the map around it. Derived code asks only of this crate's serializers.
pub const fn is_flat<S: Serializer>() -> bool {
    align_of::<S::SerializeSeq>() == align_of::<FlatMark<S::Error>>()
}

/// Writes a map of all that `parts`, a tuple struct named [`PARTS`], holds.
#[inline]
pub fn shared<S: Serializer>(serializer: S, parts: &impl Serialize) -> Result<S::Ok, S::Error> {
    if const { is_flat::<S>() } {
        return parts.serialize(serializer);
    }
    let human_readable = serializer.is_human_readable();
    let mut target = Target {
        map: serializer.serialize_map(None)?,
        human_readable,
        claims: Claims::default(),
        variant: None,
    };
    parts.serialize(Flat::of(&mut target, false))?;
    target.map.end()
}

struct Target<M> {
    map: M,
    human_readable: bool,
    claims: Claims,
    /// A variant whose fields are still to be written.
    variant: Option<NameItem>,
}

pub struct Flat<'a, M> {
    target: &'a mut Target<M>,
    /// Whether another flattened value comes after this one.
    followed: bool,
    /// The struct whose fields are being written, or how many parts are left.
    type_name: &'static str,
    parts_left: usize,
}

impl<'a, M: SerializeMap> Flat<'a, M> {
    #[inline]
    fn of(target: &'a mut Target<M>, followed: bool) -> Self {
        Self { target, followed, type_name: "", parts_left: 0 }
    }

    /// A map takes a value whole, but serde gives the fields of a variant one by one. So `value` is
    /// asked twice for such a variant: for its name, with its fields unread, and then for those.
    #[inline]
    fn part<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), M::Error> {
        self.parts_left = self.parts_left.saturating_sub(1);
        value.serialize(Flat::of(self.target, self.followed || self.parts_left > 0))?;
        match self.target.variant.take() {
            Some(name) => self.entry(name, &VariantFields(value)),
            None => Ok(()),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn entry<T: Serialize + ?Sized>(&mut self, name: NameItem, value: &T) -> Result<(), M::Error> {
        if !self.target.claims.is_empty() {
            self.check_entry(name.1, value)?;
        }
        self.target.map.serialize_entry(&name, value)
    }

    fn check_entry<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<(), M::Error> {
        let Target { claims, human_readable, .. } = self.target;
        let checked =
            claims.check_name(name).and_then(|()| claims.check_value(value, *human_readable));
        checked.map_err(crate::Error::relay_to_writer)
    }

    fn key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), M::Error> {
        let Target { map, claims, human_readable, .. } = self.target;
        if claims.is_empty() && !self.followed {
            return map.serialize_key(key);
        }
        let asking = Asking { key, times: Cell::new(0) };
        let is_changeable = claims.take_key(key, *human_readable);
        if is_changeable { map.serialize_key(&asking) } else { map.serialize_key(key) }?;
        claims
            .check_key(asking.times.get() > 1, self.followed)
            .map_err(crate::Error::relay_to_writer)
    }

    fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), M::Error> {
        let Target { map, claims, human_readable, .. } = self.target;
        claims.check_value(value, *human_readable).map_err(crate::Error::relay_to_writer)?;
        map.serialize_value(value)
    }
}

/// A key that finds out whether it is reduced, as [`markers::TWICE_IF_REDUCED`] describes.
struct Asking<'a, T: ?Sized> {
    key: &'a T,
    times: Cell<u8>,
}

impl<T: Serialize + ?Sized> Serialize for Asking<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // An outer shared map may have tried the key before it writes it.
        self.times.set(0);
        serializer.serialize_newtype_struct(markers::TWICE_IF_REDUCED, &Counted(self))
    }
}

struct Counted<'a, T: ?Sized>(&'a Asking<'a, T>);

impl<T: Serialize + ?Sized> Serialize for Counted<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.times.set(self.0.times.get().saturating_add(1));
        self.0.key.serialize(serializer)
    }
}

const NOT_FLAT: &str = "only structs, maps, enums and options of these can be flattened, or fill \
    an internally tagged variant; give a tag, array or scalar a field of its own";

/// The methods that look through an option or a newtype.
macro_rules! unwrapping {
    () => {
        fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Self::Ok, Self::Error> {
            value.serialize(self)
        }

        fn serialize_newtype_struct<T>(
            self,
            name: &'static str,
            value: &T,
        ) -> Result<Self::Ok, Self::Error>
        where
            T: Serialize + ?Sized,
        {
            if name == markers::FOREIGN {
                return Err(Error::custom(markers::hidden_format()));
            }
            value.serialize(self)
        }
    };
}

/// No value has this type. Its alignment marks [`Flat`] at compile time, so that what only a
/// flattened type needs is not compiled for the others.
#[repr(align(128))]
pub struct FlatMark<E>(core::marker::PhantomData<E>);

impl<M: SerializeMap> Serializer for Flat<'_, M> {
    type Ok = ();
    type Error = M::Error;
    type SerializeSeq = FlatMark<M::Error>;
    type SerializeTuple = Impossible<(), M::Error>;
    type SerializeTupleStruct = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeStructVariant = Self;

    unwrapping!();

    refuse! { NOT_FLAT;
        serialize_seq(Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(usize) -> Self::SerializeTuple;
    }

    fn serialize_none(self) -> Result<(), M::Error> {
        Ok(())
    }

    fn serialize_unit(self) -> Result<(), M::Error> {
        Ok(())
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<(), M::Error> {
        Ok(())
    }

    #[inline]
    fn serialize_tuple_struct(self, name: &'static str, len: usize) -> Result<Self, M::Error> {
        if name == PARTS {
            Ok(Self { parts_left: len, ..self })
        } else {
            Err(Error::custom(NOT_FLAT))
        }
    }

    fn serialize_unit_variant(
        mut self,
        name: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<(), M::Error> {
        self.entry(NameItem(name, variant), &())
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<(), M::Error> {
        self.entry(NameItem(name, variant), value)
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self, M::Error> {
        self.target.variant = Some(NameItem(name, variant));
        Ok(self)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Self, M::Error> {
        self.serialize_tuple_variant(name, index, variant, len)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self, M::Error> {
        Ok(self)
    }

    #[inline]
    fn serialize_struct(self, type_name: &'static str, _: usize) -> Result<Self, M::Error> {
        self.target.claims.open_struct();
        Ok(Self { type_name, ..self })
    }

    fn is_human_readable(&self) -> bool {
        self.target.human_readable
    }
}

compounds! {
    SerializeTupleStruct for Flat<'_, M> [M: SerializeMap] -> (), M::Error {
        serialize_field(self, value: &T) => self.part(value);
        @end(self) => Ok(());
    }
    SerializeMap for Flat<'_, M> [M: SerializeMap] -> (), M::Error {
        serialize_key(self, key: &T) => self.key(key);
        serialize_value(self, value: &T) => self.value(value);
        @end(self) => Ok(());
    }
    SerializeStruct for Flat<'_, M> [M: SerializeMap] -> (), M::Error {
        serialize_field(self, name: &'static str, value: &T) => self.entry(NameItem(self.type_name, name), value);
        @skip(self, name) => self.target.claims.add(self.type_name, name).map_err(crate::Error::relay_to_writer);
        @end(self) => Ok(());
    }
    SerializeTupleVariant for Flat<'_, M> [M: SerializeMap] -> (), M::Error {
        serialize_field(self, _: &T) => Ok(());
        @end(self) => Ok(());
    }
    SerializeStructVariant for Flat<'_, M> [M: SerializeMap] -> (), M::Error {
        serialize_field(self, _: &'static str, _: &T) => Ok(());
        @end(self) => Ok(());
    }
    SerializeSeq for FlatMark<E> [E: Error] -> (), E {
        serialize_element(self, _: &T) => Err(E::custom(NOT_FLAT));
        @end(self) => Err(E::custom(NOT_FLAT));
    }
    SerializeTupleVariant for VariantFields<C> [C: serde::ser::SerializeTuple] -> C::Ok, C::Error {
        serialize_field(self, value: &T) => self.0.serialize_element(value);
        @end(self) => self.0.end();
    }
    SerializeStructVariant for VariantFields<C> [C: serde::ser::SerializeStruct] -> C::Ok, C::Error {
        serialize_field(self, name: &'static str, value: &T) => self.0.serialize_field(name, value);
        @end(self) => self.0.end();
    }
}

/// A tuple or struct variant without its name: around the value, its serializer, and its fields.
struct VariantFields<T>(T);

impl<T: Serialize + ?Sized> Serialize for VariantFields<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(VariantFields(serializer))
    }
}

const CHANGED: &str = "a flattened Serialize impl made other calls the second time";

impl<S: Serializer> Serializer for VariantFields<S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeSeq = Impossible<S::Ok, S::Error>;
    type SerializeTuple = Impossible<S::Ok, S::Error>;
    type SerializeTupleStruct = Impossible<S::Ok, S::Error>;
    type SerializeMap = Impossible<S::Ok, S::Error>;
    type SerializeStruct = Impossible<S::Ok, S::Error>;
    type SerializeTupleVariant = VariantFields<S::SerializeTuple>;
    type SerializeStructVariant = VariantFields<S::SerializeStruct>;

    unwrapping!();

    refuse! { CHANGED;
        serialize_none() -> S::Ok;
        serialize_unit() -> S::Ok;
        serialize_unit_struct(&'static str) -> S::Ok;
        serialize_unit_variant(&'static str, u32, &'static str) -> S::Ok;
        serialize_seq(Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(usize) -> Self::SerializeTuple;
        serialize_tuple_struct(&'static str, usize) -> Self::SerializeTupleStruct;
        serialize_map(Option<usize>) -> Self::SerializeMap;
        serialize_struct(&'static str, usize) -> Self::SerializeStruct;
    }

    fn serialize_newtype_variant<T>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<S::Ok, S::Error>
    where
        T: Serialize + ?Sized,
    {
        Err(Error::custom(CHANGED))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant, S::Error> {
        self.0.serialize_tuple(len).map(VariantFields)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        _: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant, S::Error> {
        self.0.serialize_struct(name, len).map(VariantFields)
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}
