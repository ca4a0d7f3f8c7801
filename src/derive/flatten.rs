//! Writes the entries of a value into the map around it, without a buffer.

use serde::ser::{
    self, Error, Impossible, SerializeMap, SerializeStruct, SerializeStructVariant, SerializeTuple,
    SerializeTupleVariant,
};
use serde::{Serialize, Serializer};

use super::writers::Name;
use crate::bridge::markers;

/// Adds the entries of `value` to `map`.
///
/// A map takes a value whole, but serde gives the fields of a variant one by one. So `value` is
/// asked twice for such a variant: for its name, with its fields unread, and then for those.
pub fn flatten<M, T>(map: &mut M, human_readable: bool, value: &T) -> Result<(), M::Error>
where
    M: SerializeMap,
    T: Serialize + ?Sized,
{
    let mut variant = None;
    value.serialize(Flat { map, human_readable, type_name: "", variant: &mut variant })?;
    variant.map_or(Ok(()), |name| map.serialize_entry(&name, &Content(value)))
}

/// The methods of a `Serializer` that fail with `$error`.
macro_rules! refuse {
    ($error:expr; $($method:ident($($argument:ty),*) -> $output:ty;)*) => {
        refuse! { @each $error;
            serialize_bool(bool) -> Self::Ok; serialize_char(char) -> Self::Ok;
            serialize_i8(i8) -> Self::Ok; serialize_i16(i16) -> Self::Ok;
            serialize_i32(i32) -> Self::Ok; serialize_i64(i64) -> Self::Ok;
            serialize_u8(u8) -> Self::Ok; serialize_u16(u16) -> Self::Ok;
            serialize_u32(u32) -> Self::Ok; serialize_u64(u64) -> Self::Ok;
            serialize_i128(i128) -> Self::Ok; serialize_u128(u128) -> Self::Ok;
            serialize_f32(f32) -> Self::Ok; serialize_f64(f64) -> Self::Ok;
            serialize_str(&str) -> Self::Ok; serialize_bytes(&[u8]) -> Self::Ok;
            serialize_seq(Option<usize>) -> Self::SerializeSeq;
            serialize_tuple(usize) -> Self::SerializeTuple;
            serialize_tuple_struct(&'static str, usize) -> Self::SerializeTupleStruct;
            $($method($($argument),*) -> $output;)*
        }

        type SerializeSeq = Impossible<Self::Ok, Self::Error>;
        type SerializeTuple = Impossible<Self::Ok, Self::Error>;
        type SerializeTupleStruct = Impossible<Self::Ok, Self::Error>;

        fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Self::Ok, Self::Error> {
            value.serialize(self)
        }

        fn serialize_newtype_struct<T>(self, name: &'static str, value: &T) -> Result<Self::Ok, Self::Error>
        where
            T: Serialize + ?Sized,
        {
            if name == markers::FOREIGN {
                return Err(Error::custom(markers::hidden_format()));
            }
            value.serialize(self)
        }
    };
    (@each $error:expr; $($method:ident($($argument:ty),*) -> $output:ty;)*) => {$(
        fn $method(self, $(_: $argument),*) -> Result<$output, Self::Error> {
            Err(Error::custom($error))
        }
    )*};
}

struct Flat<'a, M> {
    map: &'a mut M,
    human_readable: bool,
    /// The struct whose fields are being written.
    type_name: &'static str,
    /// A variant whose fields are still to be written.
    variant: &'a mut Option<Name>,
}

impl<M: SerializeMap> Serializer for Flat<'_, M> {
    type Ok = ();
    type Error = M::Error;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeStructVariant = Self;

    refuse! {
        "only structs, maps, enums and options of these can be flattened, or fill an internally \
         tagged variant; give a tag, array or scalar a field of its own";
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

    fn serialize_unit_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<(), M::Error> {
        self.map.serialize_entry(&Name(name, variant), &())
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<(), M::Error> {
        self.map.serialize_entry(&Name(name, variant), value)
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self, M::Error> {
        *self.variant = Some(Name(name, variant));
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

    fn serialize_struct(self, type_name: &'static str, _: usize) -> Result<Self, M::Error> {
        Ok(Self { type_name, ..self })
    }

    fn is_human_readable(&self) -> bool {
        self.human_readable
    }
}

macro_rules! compounds {
    ($($trait:ident for $compound:ty [$($generics:tt)*] -> $ok:ty, $error:ty {
        $($method:ident($this:ident, $($name:tt: $kind:ty),*) => $write:expr;)*
        @end($last:ident) => $end:expr;
    })*) => {$(
        impl<$($generics)*> $trait for $compound {
            type Ok = $ok;
            type Error = $error;

            $(
                #[inline]
                fn $method<T: Serialize + ?Sized>(&mut $this, $($name: $kind),*) -> Result<(), $error> {
                    $write
                }
            )*

            #[inline]
            fn end($last) -> Result<$ok, $error> {
                $end
            }
        }
    )*};
}

compounds! {
    SerializeMap for Flat<'_, M> [M: SerializeMap] -> (), M::Error {
        serialize_key(self, key: &T) => self.map.serialize_key(key);
        serialize_value(self, value: &T) => self.map.serialize_value(value);
        @end(self) => Ok(());
    }
    SerializeStruct for Flat<'_, M> [M: SerializeMap] -> (), M::Error {
        serialize_field(self, name: &'static str, value: &T) => {
            self.map.serialize_entry(&Name(self.type_name, name), value)
        };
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
    SerializeTupleVariant for Content<C> [C: SerializeTuple] -> C::Ok, C::Error {
        serialize_field(self, value: &T) => self.0.serialize_element(value);
        @end(self) => self.0.end();
    }
    SerializeStructVariant for Content<C> [C: SerializeStruct] -> C::Ok, C::Error {
        serialize_field(self, name: &'static str, value: &T) => self.0.serialize_field(name, value);
        @end(self) => self.0.end();
    }
}

/// A tuple or struct variant without its name: around the value, its serializer, and its fields.
struct Content<T>(T);

impl<T: Serialize + ?Sized> Serialize for Content<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Content(serializer))
    }
}

const CHANGED: &str = "a flattened Serialize impl made other calls the second time";

impl<S: Serializer> Serializer for Content<S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeMap = Impossible<S::Ok, S::Error>;
    type SerializeStruct = Impossible<S::Ok, S::Error>;
    type SerializeTupleVariant = Content<S::SerializeTuple>;
    type SerializeStructVariant = Content<S::SerializeStruct>;

    refuse! {
        CHANGED;
        serialize_none() -> S::Ok;
        serialize_unit() -> S::Ok;
        serialize_unit_struct(&'static str) -> S::Ok;
        serialize_unit_variant(&'static str, u32, &'static str) -> S::Ok;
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
        Err(ser::Error::custom(CHANGED))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        len: usize,
    ) -> Result<Self::SerializeTupleVariant, S::Error> {
        self.0.serialize_tuple(len).map(Content)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        _: &'static str,
        len: usize,
    ) -> Result<Self::SerializeStructVariant, S::Error> {
        self.0.serialize_struct(name, len).map(Content)
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}
