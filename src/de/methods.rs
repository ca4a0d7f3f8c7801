//! Serde's data model, type by type. Nothing is coerced, rounded or skipped.

use serde::Deserializer;
use serde::de::{Expected, Visitor};

use super::decoder::{Decoder, broken};
use super::known::Known;
#[cfg(feature = "derive")]
use super::session::request;
use super::sets::Sorted;
use super::tag_request::WantedTag;
use crate::bridge::markers;
use crate::bridge::recognize::{is_buffer, is_buffering_key, is_string_visitor};
use crate::error::{Error, Result};
use crate::options::Profile;
use crate::wire::head::{ARRAY, BYTES, FALSE, Head, MAP, TEXT, TRUE};
use crate::wire::item::Item;
use crate::wire::number::{self, POSITIVE_BIGNUM};
use crate::wire::text;

/// The visitors of serde's derive have no size, and ours take care to have one. So the handlers of
/// our private names are not even compiled for most types.
const fn may_request<V>() -> bool {
    size_of::<V>() != 0
}

impl<'de> Decoder<'de> {
    #[inline]
    fn text(&mut self, expected: &dyn Expected) -> Result<&'de str> {
        let (bytes, end) = self.peek_string(TEXT, expected)?;
        let text = text::read(bytes, self.rules.profile).map_err(broken)?;
        self.position = end;
        Ok(text)
    }

    fn other_char(&mut self, expected: &dyn Expected) -> Result<char> {
        let start = self.position;
        self.text(expected)?.parse().map_err(|_| {
            self.position = start;
            self.mismatch(expected)
        })
    }

    /// Visits text without lending the input, which is faster, for a visitor known to copy it.
    #[inline]
    pub(super) fn text_to_copy<V: Visitor<'de>>(
        &mut self,
        profile: Profile,
        visitor: V,
    ) -> Result<V::Value> {
        let (bytes, end) = self.peek_string(TEXT, &visitor)?;
        let mut block = [0; 64];
        let text =
            text::read_through(&self.input[end - bytes.len()..], bytes.len(), &mut block, profile);
        let text = text.map_err(|_| self.not_for_a_value())?;
        self.position = end;
        visitor.visit_str(text)
    }

    /// Visits the next item, whatever it is. A `buffer` is replayed later, by looser rules.
    #[inline]
    pub(super) fn any<V: Visitor<'de>>(&mut self, visitor: V, buffer: bool) -> Result<V::Value> {
        if let Some((text, end)) = text::short_ascii(self.input, self.position) {
            (self.position, self.buffered) = (end, self.buffered | buffer);
            return visitor.visit_borrowed_str(text);
        }
        let (item, end) = match self.peek_item()? {
            (Item::Float(_) | Item::Tag(_) | Item::Simple(_), _) if self.source.is_some() => {
                self.peek_respelled()?
            }
            found => found,
        };
        let is_key = self.position == self.key_at;
        self.buffered |= buffer;
        match item {
            Item::Array(len) => return self.array((len, end), visitor),
            Item::Map(len) => return self.map((len, end), (), visitor),
            Item::Tag(tag) => return self.unasked_tag(tag, end, visitor),
            Item::Simple(_) => {
                self.leave_undefined();
                return Err(self.mismatch(&visitor));
            }
            // As a copy, a `Value` in the buffer knows that it may keep this text.
            Item::Text(text)
                if buffer
                    && self.keeps_any_text()
                    && !text::is_nfc(text)
                    && self.compare_as_nfc().is_ok() =>
            {
                self.position = end;
                return visitor.visit_str(text);
            }
            _ => self.position = end,
        }
        match item {
            // The replay would take an unsigned key for a field's position, but not a signed one.
            Item::Unsigned(value) if buffer && is_key && value <= i64::MAX as u64 => {
                visitor.visit_i64(value as i64)
            }
            Item::Unsigned(value) => visitor.visit_u64(value),
            Item::Negative(value) => visitor.visit_i64(value),
            Item::FarNegative(argument) => visitor.visit_i128(!i128::from(argument)),
            Item::Bytes(bytes) if self.withholds(bytes, buffer) => Self::withheld(bytes, visitor),
            Item::Bytes(bytes) => visitor.visit_borrowed_bytes(bytes),
            Item::Text(text) => visitor.visit_borrowed_str(text),
            Item::Bool(value) => visitor.visit_bool(value),
            Item::Float(value) => visitor.visit_f64(value),
            // The replay could not read a unit variant from `None`.
            _ if !buffer && self.options.profile.choices().null_is_none => visitor.visit_none(),
            _ => visitor.visit_unit(),
        }
    }

    /// A tag that met `deserialize_any`. Only a buffer may keep it for a type that asks later.
    #[inline(never)]
    fn unasked_tag<V: Visitor<'de>>(
        &mut self,
        tag: u64,
        content: usize,
        visitor: V,
    ) -> Result<V::Value> {
        if self.rules.profile.choices().only_links {
            return self.link(visitor);
        }
        if self.is_loose_bignum(tag, content) {
            return Err(self.not_a_tag(&visitor));
        }
        if is_buffer::<V::Value>() {
            return self.show_tag(tag, content, visitor);
        }
        match tag {
            POSITIVE_BIGNUM if !self.options.opaque_bignums => self.deserialize_u128(visitor),
            number::NEGATIVE_BIGNUM if !self.options.opaque_bignums => {
                self.deserialize_i128(visitor)
            }
            _ => Err(self.mismatch(&visitor)),
        }
    }
}

macro_rules! integers {
    ($($method:ident => $read:ident, $visit:ident;)*) => {$(
        #[cfg_attr(for_speed, inline(always))]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let value = self.$read(&visitor)?;
            visitor.$visit(value)
        }
    )*};
}

macro_rules! aliases {
    ($($method:ident($($ignored:ty),*) => $target:ident;)*) => {$(
        #[cfg_attr(for_speed, inline(always))]
        fn $method<V: Visitor<'de>>(self, $(_: $ignored,)* visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )*};
}

#[cfg_attr(not(feature = "derive"), expect(unused_variables, reason = "names are for requests"))]
impl<'de> Deserializer<'de> for &mut Decoder<'de> {
    type Error = Error;

    integers! {
        deserialize_i8 => integer, visit_i8;
        deserialize_i16 => integer, visit_i16;
        deserialize_i32 => integer, visit_i32;
        deserialize_i64 => integer, visit_i64;
        deserialize_i128 => wide, visit_i128;
        deserialize_u8 => integer, visit_u8;
        deserialize_u16 => integer, visit_u16;
        deserialize_u32 => integer, visit_u32;
        deserialize_u64 => integer, visit_u64;
        deserialize_u128 => wide, visit_u128;
    }

    aliases! {
        deserialize_byte_buf() => deserialize_bytes;
        deserialize_tuple(usize) => deserialize_seq;
    }

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.any(visitor, is_buffer::<V::Value>())
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.skip()?;
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let initial @ (FALSE | TRUE) = self.peek()? else { return Err(self.mismatch(&visitor)) };
        self.position += 1;
        visitor.visit_bool(initial == TRUE)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f32(self.single()?)
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(self.compact_double()?)
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        const ONE_BYTE: u8 = Head::sized(TEXT, 1).initial;
        let value = match self.input.get(self.position..) {
            Some(&[ONE_BYTE, ascii @ ..0x80, ..]) => {
                self.position += 2;
                ascii.into()
            }
            _ => self.other_char(&visitor)?,
        };
        visitor.visit_char(value)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.text(&visitor)?;
        visitor.visit_borrowed_str(text)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if is_string_visitor::<V>() {
            self.text_to_copy(self.rules.profile, visitor)
        } else {
            self.deserialize_str(visitor)
        }
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (bytes, end) = self.peek_string(BYTES, &visitor)?;
        self.position = end;
        visitor.visit_borrowed_bytes(bytes)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_null(self.peek()?) {
            self.position += 1;
            return visitor.visit_none();
        }
        self.unwrapping.enter(self.position)?;
        visitor.visit_some(self)
    }

    #[inline]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if !self.is_null(self.peek()?) {
            return Err(self.mismatch(&visitor));
        }
        self.position += 1;
        visitor.visit_unit()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_newtype_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            markers::VALUE => self.value(visitor),
            markers::TAGGED => self.tagged(visitor),
            markers::EMBEDDED => self.embedded(true, visitor),
            markers::EMBEDDED_SEQ => self.embedded(false, visitor),
            markers::VERBATIM => self.verbatim(visitor),
            markers::RECEIVED => self.received(visitor),
            markers::RAW => self.raw(visitor),
            markers::SET | markers::HEAP => {
                self.unwrapping.enter(self.position)?;
                visitor
                    .visit_newtype_struct(Sorted { de: self, allow_repeats: name == markers::HEAP })
            }
            markers::CID if self.rules.profile.choices().only_links => self.link(visitor),
            markers::FOREIGN => Err(markers::hidden_format()),
            _ => {
                self.unwrapping.enter(self.position)?;
                visitor.visit_newtype_struct(self)
            }
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.array(self.peek_head(ARRAY, &visitor)?, visitor)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.map(self.peek_head(MAP, &visitor)?, (), visitor)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.structure(self.peek_head(MAP, &visitor)?, Known::new(fields), visitor)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        #[cfg(feature = "derive")]
        if const { may_request::<V>() } {
            if let request::FIELDS | request::ONLY_FIELDS = name {
                return self.fields((name == request::ONLY_FIELDS).then_some(variants), visitor);
            }
        }
        self.variant(variants, visitor)
    }

    #[inline]
    fn deserialize_unit_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        #[cfg(feature = "derive")]
        if const { may_request::<V>() } {
            return self.shared_item(name, visitor);
        }
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V>(
        self,
        name: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        if const { may_request::<V>() } {
            if let Some(wanted) = WantedTag::of(name) {
                return self.under_tag(wanted, visitor);
            }
        }
        #[cfg(feature = "derive")]
        if const { may_request::<V>() } && name == request::CHOICE {
            return self.choice(visitor);
        }
        self.deserialize_seq(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.position != self.key_at {
            // The name of an internally tagged variant, which is always plain text.
            self.deserialize_str(visitor)
        } else if const { core::mem::needs_drop::<V::Value>() } && is_buffering_key::<V::Value>() {
            self.any(visitor, true)
        } else {
            self.name(visitor)
        }
    }

    #[inline]
    fn is_human_readable(&self) -> bool {
        self.options.human_readable
    }
}
