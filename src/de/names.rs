//! The names of fields and variants, integer labels included, and enums.

use alloc::format;
use alloc::string::String;
use core::mem::discriminant;

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, EnumAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use super::decoder::Decoder;
use super::known;
use crate::bridge::markers;
use crate::error::{Error, Result};
use crate::wire::head::{self, Head, MAP, NEGATIVE, UNSIGNED};
use crate::wire::item::Item;
use crate::wire::label::LabelText;
use crate::wire::{label, number};

/// The next item as a name: text as it is, an integer N as `int:N`, and nothing else.
#[derive(Debug)]
pub struct KeyName<'a, 'de> {
    pub de: &'a mut Decoder<'de>,
    /// The name and its end, if the type knows it.
    pub known: Option<(&'static str, usize)>,
}

impl<'a, 'de> KeyName<'a, 'de> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(de: &'a mut Decoder<'de>, names: &'static [&'static str]) -> Self {
        let known = known::among_few(names, de.input, de.position).or_else(|| {
            let (index, end) = known::position(names, de.input, de.position)?;
            Some((*names.get(index)?, end))
        });
        Self { known, de }
    }
}

impl<'de> Decoder<'de> {
    /// Visits a name that may be anything.
    #[cold]
    #[inline(never)]
    pub(super) fn name<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let mut spelled = Spelled::Text("");
        match self.take_name(&mut spelled)? {
            Ok(borrowed) => visitor.visit_borrowed_str(borrowed),
            Err(other) => visitor.visit_str(other),
        }
    }

    /// Passes a name. It is lent by the input if it can be, or else by `room`.
    fn take_name<'a>(&mut self, room: &'a mut Spelled<'de>) -> Result<Result<&'de str, &'a str>> {
        (*room, self.position) = self.peek_name()?.ok_or_else(|| self.mismatch(&A_NAME))?;
        Ok(if let Spelled::Text(name) = room { Ok(name) } else { Err(room.as_str()) })
    }

    /// The next item as a name, if it is one, and its end.
    pub(super) fn peek_name(&self) -> Result<Option<(Spelled<'de>, usize)>> {
        let (item, end) = self.peek_item()?;
        let name = match item {
            Item::Unsigned(value) => Spelled::Label(LabelText::of(Head::new(UNSIGNED, value))),
            Item::Negative(value) => Spelled::Label(LabelText::of(number::signed(value))),
            Item::FarNegative(argument) => {
                Spelled::Label(LabelText::of(Head::new(NEGATIVE, argument)))
            }
            Item::Text(name) => {
                label::lookalike(name).map_or(Spelled::Text(name), Spelled::Lookalike)
            }
            _ => return Ok(None),
        };
        Ok(Some((name, end)))
    }
}

pub const A_NAME: &str = "a name, as text or an integer label";

/// A key as a visitor is shown it.
pub enum Spelled<'de> {
    Text(&'de str),
    Label(LabelText),
    /// Text that spells a label, and must not select the label's field.
    Lookalike(String),
}

impl Spelled<'_> {
    pub fn as_str(&self) -> &str {
        match self {
            Self::Text(name) => name,
            Self::Label(name) => name.as_str(),
            Self::Lookalike(name) => name,
        }
    }
}

impl<'de> Decoder<'de> {
    /// Reads the key of a struct that serde derived with a flattened field. Such a key keeps what
    /// it does not know, so a label may be shown as `int:N` only if a field has that name.
    #[inline]
    pub(super) fn key_beside_flatten<K: Deserialize<'de>>(&mut self) -> Result<K> {
        self.key_at = self.position;
        let key = &self.input[self.position..];
        if head::major(self.peek()?) <= NEGATIVE || label::may_be_spelled(key) {
            if let Some(field) = self.labelled_field()? {
                return Ok(field);
            }
        }
        K::deserialize(self)
    }

    #[inline(never)]
    fn labelled_field<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        let named = |name: &str| K::deserialize(StrDeserializer::<Error>::new(name)).ok();
        // No field is named like the marker, so that is how an unknown key looks.
        let unknown = named(markers::TAG_MARKER).as_ref().map(discriminant);
        let field = |name: &str| named(name).filter(|key| Some(discriminant(key)) != unknown);
        if let Some((Spelled::Label(name), end)) = self.peek_name()? {
            return Ok(field(name.as_str()).inspect(|_| self.position = end));
        }
        match self.peek_item()? {
            (Item::Text(name), _) if label::parse(name).is_some() && field(name).is_some() => {
                Err(Error::data(format!(
                    "the text key \"{name}\" cannot be told from the label of that name beside a \
                     flattened field; dcbor_serde::derive can"
                )))
            }
            _ => Ok(None),
        }
    }
}

impl<'de> Deserializer<'de> for KeyName<'_, 'de> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Some((name, end)) = self.known else { return self.de.name(visitor) };
        self.de.position = end;
        visitor.visit_borrowed_str(name)
    }

    fn deserialize_newtype_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        self.de.unwrapping.enter(self.de.position)?;
        // The crate's own types read a key as it is.
        if name.starts_with(markers::PREFIX) {
            return self.de.deserialize_newtype_struct(name, visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_tuple_struct<V>(
        self,
        name: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        if name.starts_with(markers::PREFIX) {
            return self.de.deserialize_tuple_struct(name, len, visitor);
        }
        self.deserialize_any(visitor)
    }

    /// A hand-written struct visitor may take its keys as an enum of unit variants.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(KeyName::new(self.de, variants))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_any(visitor)
    }

    fn is_human_readable(&self) -> bool {
        self.de.options.human_readable
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple map struct ignored_any
    }
}

impl<'de> Decoder<'de> {
    /// Visits a name alone, or `{name: content}`.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn variant<V: Visitor<'de>>(
        &mut self,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if head::major(self.peek()?) != MAP {
            return visitor.visit_enum(KeyName::new(self, variants));
        }
        let (len, content) = self.peek_head(MAP, &visitor)?;
        if len != 1 {
            return Err(not_one_entry(len));
        }
        self.check_key(content)?;
        let (start, mut complete) = (self.position, false);
        let result = self.nested(
            content,
            #[cfg_attr(for_speed, inline(always))]
            |de| visitor.visit_enum(VariantEntry { de, variants, complete: &mut complete }),
        );
        if !complete {
            // The visitor may have left the content, or hidden an error: the item counts as unread.
            self.work.reach(self.position);
            self.position = start;
        }
        result
    }
}

#[cold]
pub fn unit_with_content() -> Error {
    Error::data("this variant has no content, so it must be written as its name alone")
}

#[cold]
pub fn not_one_entry(len: u64) -> Error {
    Error::data(format!("expected a variant, as a map of one entry, found a map of {len}"))
}

impl<'de> EnumAccess<'de> for KeyName<'_, 'de> {
    type Error = Error;
    type Variant = NoContent;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, NoContent)> {
        Ok((seed.deserialize(self)?, NoContent))
    }
}

/// What follows a name that stands alone.
#[derive(Debug)]
pub struct NoContent;

impl NoContent {
    #[cold]
    pub fn refuse<T>() -> Result<T> {
        Err(Error::data("this variant has content, so it must be written as {name: content}"))
    }
}

impl<'de> VariantAccess<'de> for NoContent {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value> {
        Self::refuse()
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Self::refuse()
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&'static str], _: V) -> Result<V::Value> {
        Self::refuse()
    }
}

/// The one entry of `{name: content}`.
struct VariantEntry<'a, 'de> {
    de: &'a mut Decoder<'de>,
    variants: &'static [&'static str],
    complete: &'a mut bool,
}

impl<'de> VariantEntry<'_, 'de> {
    #[cfg_attr(for_speed, inline(always))]
    fn content<T>(self, read: impl FnOnce(&mut Decoder<'de>) -> Result<T>) -> Result<T> {
        let result = self.de.child(read);
        *self.complete = result.is_ok();
        result
    }
}

impl<'de> EnumAccess<'de> for VariantEntry<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let known = self.variants;
        Ok((self.de.child(|de| seed.deserialize(KeyName::new(de, known)))?, self))
    }
}

/// The methods of a `VariantAccess` that has a method `content`.
macro_rules! variant_contents {
    () => {
        #[inline]
        fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
            self.content(|de| seed.deserialize(de))
        }

        #[cfg_attr(for_speed, inline(always))]
        fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
            self.content(
                #[cfg_attr(for_speed, inline(always))]
                |de| de.deserialize_seq(visitor),
            )
        }

        #[cfg_attr(for_speed, inline(always))]
        fn struct_variant<V>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value>
        where
            V: Visitor<'de>,
        {
            self.content(
                #[cfg_attr(for_speed, inline(always))]
                |de| de.deserialize_struct("", fields, visitor),
            )
        }
    };
}
#[cfg(feature = "derive")]
pub(super) use variant_contents;

impl<'de> VariantAccess<'de> for VariantEntry<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Err(unit_with_content())
    }

    variant_contents!();
}
