//! Serde's data model, type by type.

use alloc::string::String;
use core::fmt::{Display, Write};

use serde::Serialize;
use serde::ser::{SerializeMap, SerializeSeq};

use super::compound::{Array, Open, OpenMap, Variant};
use super::structs::Struct;
use super::wrappers::TupleStruct;
use super::{Serializer, names};
use crate::bridge::markers;
use crate::bridge::recognize::{self, Collection};
use crate::error::{Error, Result};
use crate::wire::head::{ARRAY, BYTES, DOUBLE, Head, MAP, NULL, SINGLE, TEXT, UNSIGNED};
use crate::wire::profile::Floats;
use crate::wire::{explain, float, number, text};

macro_rules! widening {
    ($($method:ident($narrow:ty) => $wide:ident;)*) => {$(
        #[inline]
        fn $method(self, value: $narrow) -> Result<()> {
            self.$wide(value.into())
        }
    )*};
}

#[cfg_attr(for_speed, inline(always))]
fn exact_len(members: &impl Iterator) -> Option<usize> {
    let (least, most) = members.size_hint();
    most.filter(|&most| most == least)
}

impl Serializer {
    /// Out of line, so that the common case is small enough to inline into a loop.
    #[inline(never)]
    fn other_float(&mut self, value: f64) -> Result<()> {
        #[inline(never)]
        fn any(ser: &mut Serializer, value: f64) -> Result<()> {
            let head = float::checked(value, ser.options.profile);
            ser.scalar(head.map_err(|_| explain::not_finite(value))?)
        }
        // With room assured, the shortcut calls nothing and so saves no registers.
        let has_room = self.out.bytes.capacity() - self.out.len() >= 8;
        if has_room && float::write_round(&mut self.out.bytes, value, self.options.profile) {
            return Ok(());
        }
        any(self, value)
    }

    fn other_char(&mut self, value: char) -> Result<()> {
        let mut buffer = [0; 4];
        let text = &*value.encode_utf8(&mut buffer);
        // Several characters could not be read back as one.
        if self.options.profile.choices().normal_text && text::normalized(text).chars().count() != 1
        {
            return Err(explain::not_nfc("the char", text));
        }
        self.out.text(text, &self.options)
    }

    /// Opens `{variant: …}`.
    #[cfg_attr(for_speed, inline(always))]
    fn open_variant(&mut self, name: &'static str, variant: &'static str) -> Result<()> {
        names::check_type(name)?;
        self.enter()?;
        self.out.head(Head::new(MAP, 1));
        self.name(variant)
    }
}

impl<'a> serde::Serializer for &'a mut Serializer {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Array<'a>;
    type SerializeTuple = Array<'a>;
    type SerializeTupleStruct = TupleStruct<'a>;
    type SerializeTupleVariant = Variant<Array<'a>>;
    type SerializeMap = OpenMap<'a>;
    type SerializeStruct = Struct<'a>;
    type SerializeStructVariant = Variant<Struct<'a>>;

    widening! {
        serialize_i8(i8) => serialize_i64;
        serialize_i16(i16) => serialize_i64;
        serialize_i32(i32) => serialize_i64;
        serialize_u8(u8) => serialize_u64;
        serialize_u16(u16) => serialize_u64;
        serialize_u32(u32) => serialize_u64;
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.scalar(Head::bool(value))
    }

    #[inline]
    fn serialize_i64(self, value: i64) -> Result<()> {
        let (major, argument) = number::parts(value);
        self.out.shortest(major, argument);
        Ok(())
    }

    #[inline]
    fn serialize_u64(self, value: u64) -> Result<()> {
        self.out.shortest(UNSIGNED, value);
        Ok(())
    }

    #[inline]
    fn serialize_i128(self, value: i128) -> Result<()> {
        if let Ok(value) = i64::try_from(value) {
            return self.serialize_i64(value);
        }
        let (tag, digits) = number::split(value);
        self.wide_integer(tag, digits)
    }

    #[inline]
    fn serialize_u128(self, value: u128) -> Result<()> {
        if let Ok(value) = u64::try_from(value) {
            return self.serialize_u64(value);
        }
        self.wide_integer(number::POSITIVE_BIGNUM, value.to_be_bytes())
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        match value.to_bits() {
            argument if float::is_plain_double(argument) => {
                self.scalar(Head { initial: DOUBLE, argument })
            }
            _ => self.other_float(value),
        }
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        let has_singles = self.options.profile.choices().floats != Floats::Doubles;
        match value.to_bits().into() {
            argument if float::is_plain_single(argument) && has_singles => {
                self.scalar(Head { initial: SINGLE, argument })
            }
            _ => self.other_float(float::widen(value)),
        }
    }

    #[inline]
    fn serialize_char(self, value: char) -> Result<()> {
        if !value.is_ascii() {
            return self.other_char(value);
        }
        self.out.bytes.extend_from_slice(&[Head::sized(TEXT, 1).initial, value as u8]);
        Ok(())
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.out.text(value, &self.options)
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        // Serde's default panics if `Display` fails.
        let mut text = String::new();
        write!(text, "{value}").map_err(|_| Error::data("a Display impl returned an error"))?;
        self.serialize_str(&text)
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.out.string(BYTES, value);
        Ok(())
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.unwrapping.enter(self.out.len())?;
        self.item(value)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.scalar(Head::simple(NULL))
    }

    #[inline]
    fn serialize_unit_struct(self, name: &'static str) -> Result<()> {
        names::check_type(name)?;
        self.serialize_unit()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_unit_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<()> {
        names::check_type(name)?;
        self.bare_name(variant)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_newtype_struct<T>(self, name: &'static str, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        names::check_type(name)?;
        if name == markers::FOREIGN {
            return Err(markers::hidden_format());
        }
        let start = self.out.len();
        if name == markers::NORMAL_TEXT {
            // Text holds no other item, so it can be neither a set nor one more layer.
            value.serialize(&mut *self)?;
            let is_normal = self.options.profile.choices().normal_text;
            return if is_normal { Ok(()) } else { self.normalize_written(start) };
        }
        if name == markers::CID && self.options.profile.choices().only_links {
            return self.link(value);
        }
        #[cfg(feature = "derive")]
        if name == markers::TWICE_IF_REDUCED && self.options.profile.choices().normal_text {
            // A fault in the key is reported where it is written in earnest.
            let _ = Serializer::with_options(self.options).encode(value);
        }
        #[cfg(feature = "derive")]
        if matches!(name, markers::JOIN | markers::GROUPS) {
            return self.join(name, &mut |ser| ser.serialize_some(value));
        }
        self.serialize_some(value)?;
        match name {
            markers::SET => self.sort_written(start, Collection::Set),
            markers::HEAP => self.sort_written(start, Collection::Heap),
            _ => Ok(()),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        self.open_variant(name, variant)?;
        self.item(value).map_err(|error| names::within(error, variant))?;
        self.leave();
        Ok(())
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Array<'a>> {
        Open::new(self, ARRAY, len).map(Array)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<()> {
        let collection = match self.last_collection.of_elements::<I>() {
            Collection::OrderedSet if !self.options.profile.choices().sorts_ordered_sets => {
                Collection::List
            }
            other => other,
        };
        match collection {
            Collection::List => {
                let elements = elements.into_iter();
                let mut array = self.serialize_seq(exact_len(&elements))?;
                for element in elements {
                    array.serialize_element(&element)?;
                }
                array.end()
            }
            collection => self.set(elements, collection),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_tuple(self, len: usize) -> Result<Array<'a>> {
        Open::new(self, ARRAY, Some(len)).map(Array)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_tuple_struct(self, name: &'static str, len: usize) -> Result<TupleStruct<'a>> {
        TupleStruct::new(self, name, len)
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Variant<Array<'a>>> {
        self.open_variant(name, variant)?;
        let content = self.serialize_tuple(len).map_err(|error| names::within(error, variant))?;
        Ok(Variant { name: variant, content })
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<OpenMap<'a>> {
        OpenMap::new(self, len)
    }

    #[inline]
    fn collect_map<K, V, I>(self, entries: I) -> Result<()>
    where
        K: Serialize,
        V: Serialize,
        I: IntoIterator<Item = (K, V)>,
    {
        let sorted = recognize::is_sorted_map::<I>();
        let entries = entries.into_iter();
        let mut map = OpenMap::new(self, exact_len(&entries))?;
        for (key, value) in entries {
            if sorted {
                map.sorted_entry(&key, &value)?
            } else {
                map.serialize_key(&key)?;
                map.serialize_value(&value)?
            }
        }
        SerializeMap::end(map)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_struct(self, name: &'static str, len: usize) -> Result<Struct<'a>> {
        names::check_type(name)?;
        Struct::new(self, len)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Variant<Struct<'a>>> {
        self.open_variant(name, variant)?;
        let content = Struct::new(self, len).map_err(|error| names::within(error, variant))?;
        Ok(Variant { name: variant, content })
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.options.human_readable
    }
}
