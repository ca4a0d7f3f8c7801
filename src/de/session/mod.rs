//! The conversation between derived code and the decoder, with both halves side by side.
//!
//! Derived code makes a [`request`] by a private name. The decoder calls its `visit_map` with an
//! access whose keys are [`question`]s, and whose values are what the last question has chosen.
//! These are ordinary serde calls, so they need no `unsafe` and pass through adapters. Any impl
//! can make them, so the decoder checks order and validity itself.
//!
//! | file | conversation |
//! | --- | --- |
//! | [`fields`] | A struct that has a map to itself. |
//! | [`shared`] | A map that several types share. [`flattened`] has the rules, [`index`] the state. |
//! | [`choice`] | Which variant an item is. [`attempts`] tries the untagged ones. |
//! | [`splice`] | An array that several types share. |
//! | [`adapters`] | What changes when another crate's adapter stands between the two. |

mod access;
mod adapters;
mod attempts;
mod choice;
mod fields;
mod flattened;
mod index;
mod shared;
mod splice;

use alloc::string::String;
use core::fmt::{self, Formatter};

use serde::de::value::U64Deserializer;
use serde::de::{self, DeserializeSeed, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

pub use attempts::Attempts;
pub use splice::{Element, Grouped, Joined, Last, Leftovers, VariantName, next_part};

use super::decoder::Decoder;
use super::names::A_NAME;
use crate::error::printable::excerpt;
use crate::error::{Error, Result};
use crate::wire::head::{self, TEXT};

pub type Names = &'static [&'static str];

/// What derived code asks for in place of a type's name. Each goes through a method of serde's whose
/// ordinary answer is another, so that only one answer is compiled for a visitor.
pub mod request {
    /// Through `deserialize_enum`, with its keys: a struct.
    pub const FIELDS: &str = "$dcbor_serde::Fields";
    /// The same with `deny_unknown_fields`.
    pub const ONLY_FIELDS: &str = "$dcbor_serde::OnlyFields";
    /// Through `deserialize_unit_struct`: a map that is read in any order, or by several types.
    pub const SHARED: &str = "$dcbor_serde::Shared";
    /// The same with `deny_unknown_fields`, for a struct with a flattened field.
    pub const ONLY_SHARED: &str = "$dcbor_serde::OnlyShared";
    /// The same for an adjacently tagged enum, which is as strict as a struct is.
    pub const ONLY_ADJACENT: &str = "$dcbor_serde::OnlyAdjacent";
    /// Through `deserialize_unit_struct`: an array that several types share.
    pub const JOINED: &str = "$dcbor_serde::Joined";
    /// The same, where the last fields are `optional`.
    pub const JOINED_OPEN: &str = "$dcbor_serde::JoinedOpen";
    /// Through `deserialize_tuple_struct`: an item that may be looked at, and read again.
    pub const CHOICE: &str = "$dcbor_serde::Choice";
}

/// A question travels through `deserialize_enum`, with a list of names. Its answer is a number or
/// none. The method of [`Session`] that asks it says what it means.
mod question {
    pub const PART: &str = "part";
    pub const LAST_PART: &str = "last part";
    pub const CONTENT: &str = "content";
    pub const AGAIN: &str = "again";
    pub const START_OVER: &str = "start over";
    pub const GO_ON: &str = "go on";
    pub const TAG_FIELD: &str = "tag field";

    pub const TAG: &str = "tag";
    pub const NAME: &str = "name";
    pub const SOLE_NAME: &str = "sole name";
    pub const HAS_TAG_FIELD: &str = "has tag field";
    pub const HAS_FIRST: &str = "has first";
    pub const UNIT: &str = "unit";
    pub const WHOLE: &str = "whole";
    pub const UNKNOWN: &str = "unknown";

    pub const ATTEMPT: &str = "attempt";
    pub const VERDICT: &str = "verdict";
    pub const NEXT_ROUND: &str = "next round";
}

/// Last in a list of variants' names, this stands for any other name.
pub const OTHER_NAME: &str = "$dcbor_serde::OtherName";
/// The same for any other text, but no label.
pub const OTHER_TEXT: &str = "$dcbor_serde::OtherText";

/// A seed that makes the request of this name, with these keys, for a visitor.
pub struct Fields<V>(pub &'static str, pub Names, pub V);
/// The same for a shared map.
pub struct Shared<V>(pub &'static str, pub V);
/// The same for an enum.
pub struct Choice<V>(pub V);

/// Implements `DeserializeSeed` by one expression for each type.
macro_rules! seeds {
    ($([$($generics:tt)*] $seed:ty => $value:ty, |$this:ident, $de:ident| $read:expr;)*) => {$(
        impl<'de, $($generics)*> DeserializeSeed<'de> for $seed {
            type Value = $value;

            #[inline]
            fn deserialize<D: Deserializer<'de>>($this, $de: D) -> Result<$value, D::Error> {
                $read
            }
        }
    )*};
}
pub(crate) use seeds;

seeds! {
    [S: DeserializeSeed<'de>] Whole<S> => S::Value, |self, de| self.0.deserialize(de);
    [V: Visitor<'de>] Fields<V> => V::Value, |self, de| de.deserialize_enum(self.0, self.1, self.2);
    [V: Visitor<'de>] Shared<V> => V::Value, |self, de| de.deserialize_unit_struct(self.0, self.1);
    [V: Visitor<'de>] Choice<V> => V::Value, |self, de| de.deserialize_tuple_struct(request::CHOICE, 0, self.0);
}

/// The asking half: the access that derived code gets in its `visit_map`.
pub struct Session<A>(pub A);

impl<'de, A: MapAccess<'de>> Session<A> {
    #[cfg_attr(for_speed, inline(always))]
    fn ask(&mut self, question: &'static str, names: Names) -> Result<Option<u64>, A::Error> {
        self.key(Ask(question, names))
    }

    /// For a question that cannot fail.
    #[cfg_attr(for_speed, inline(always))]
    fn says_yes(&mut self, question: &'static str) -> bool {
        matches!(self.ask(question, &[]), Ok(Some(_)))
    }
}

/// A question, as the seed of a key.
struct Ask(&'static str, Names);
/// The question whether there is an entry with this name, which is then the next value.
struct AskField(&'static str);

impl<'de> DeserializeSeed<'de> for Ask {
    type Value = Option<u64>;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<u64>, D::Error> {
        deserializer.deserialize_enum(self.0, self.1, Reply)
    }
}

impl<'de> DeserializeSeed<'de> for AskField {
    type Value = Option<u64>;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<u64>, D::Error> {
        deserializer.deserialize_unit_struct(self.0, Reply)
    }
}

const THE_DECODER: &str = "the input itself, with no buffer or adapter that rewrites calls in \
    between; read this type straight from dcbor_serde, or derive it with serde's own derive";

/// Takes an answer. The key of a real map would offer no option here.
struct Reply;

impl<'de> Visitor<'de> for Reply {
    type Value = Option<u64>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(THE_DECODER)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_none<E: de::Error>(self) -> Result<Option<u64>, E> {
        Ok(None)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_some<D: Deserializer<'de>>(self, answer: D) -> Result<Option<u64>, D::Error> {
        u64::deserialize(answer).map(Some)
    }
}

/// The answering half.
trait Answers<'de> {
    fn answer(&mut self, _question: &'static str, _names: Names) -> Result<Option<u64>> {
        Err(misuse())
    }

    /// Answers [`AskField`].
    fn has_field(&mut self, _name: &'static str) -> Result<bool> {
        Err(misuse())
    }

    /// For an adapter: the next key that no field has, if it comes before the field of this name.
    /// Its value is then the next.
    fn unknown_key(&mut self, _before: Option<&'static str>) -> Result<Option<String>> {
        Ok(None)
    }

    /// The value of the entry, or the content of the tag, that the last question has found.
    fn value<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value>;

    /// For a [`Whole`]: the item itself, or all that is left of it.
    fn whole<S: DeserializeSeed<'de>>(&mut self, _seed: S) -> Result<S::Value> {
        Err(misuse())
    }
}

/// Around the seed of a type that reads the item itself, not a value inside it. The alignment is a
/// mark that is known at compile time, so that a seed is compiled only for the deserializer it gets.
#[repr(align(16))]
struct Whole<S>(S);

/// Lends the answering half to a visitor, as its access and as the deserializer of each key.
struct Answering<'a, A>(&'a mut A);

impl<'de, A: Answers<'de>> MapAccess<'de> for Answering<'_, A> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        seed.deserialize(Answering(&mut *self.0)).map(Some)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        if const { align_of::<S>() >= 16 } { self.0.whole(seed) } else { self.0.value(seed) }
    }
}

#[cfg_attr(for_speed, inline(always))]
fn reply<'de, V: Visitor<'de>>(answer: Option<u64>, visitor: V) -> Result<V::Value> {
    match answer {
        Some(answer) => visitor.visit_some(U64Deserializer::new(answer)),
        None => visitor.visit_none(),
    }
}

impl<'de, A: Answers<'de>> Deserializer<'de> for Answering<'_, A> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(misuse())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_enum<V>(self, word: &'static str, names: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        reply(self.0.answer(word, names)?, visitor)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_unit_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        reply(self.0.has_field(name)?.then_some(0), visitor)
    }

    fn deserialize_struct<V>(self, word: &'static str, names: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        self.key_for_adapter(word, names, visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.value_aside(visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        newtype_struct seq tuple tuple_struct map identifier ignored_any
    }
}

#[cold]
fn misuse() -> Error {
    Error::data("a Deserialize impl used a private name of dcbor_serde in the wrong way")
}

impl<'de> Decoder<'de> {
    /// Answers a request that comes through `deserialize_unit_struct`.
    #[inline]
    pub(super) fn shared_item<V>(&mut self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            request::JOINED | request::JOINED_OPEN => self.joined(visitor),
            _ => match shared::Unknown::of(name) {
                Some(unknown) => self.shared(unknown, visitor),
                None => self.deserialize_unit(visitor),
            },
        }
    }

    /// Counts a session that opens no container, until [`close_layer`](Self::close_layer). It takes
    /// as much stack as a level does, so the depth limit must bound these too.
    #[inline]
    fn open_layer(&mut self) -> Result<()> {
        self.open_layers(1)
    }

    #[inline]
    fn close_layer(&mut self) {
        self.close_layers(1);
    }

    /// The index in `names` of the name at `at`, and its end.
    fn name_among(&mut self, at: usize, names: Names) -> Result<Option<(usize, usize)>> {
        if let Some(found) = super::known::position(names, self.input, at) {
            return Ok(Some(found));
        }
        let position = core::mem::replace(&mut self.position, at);
        let name = self.peek_name();
        self.position = position;
        Ok(name?.and_then(|(name, end)| {
            self.work.reach(end);
            let is_text = head::major(self.input[at]) == TEXT;
            let index = names.iter().position(|&known| {
                known == name.as_str() || known == OTHER_NAME || (is_text && known == OTHER_TEXT)
            });
            index.map(|index| (index, end))
        }))
    }

    /// The error for the name at `at`, which is none of `names`.
    #[cold]
    fn unknown(&mut self, at: usize, names: Names, error: fn(&str, Names) -> Error) -> Error {
        let position = core::mem::replace(&mut self.position, at);
        let error = match self.peek_name() {
            Ok(Some((name, end))) => {
                self.work.reach(end);
                error(name.as_str(), names)
            }
            _ => self.mismatch(&A_NAME),
        };
        self.position = position;
        error.or_at(at)
    }
}

/// Where flattened types share a map, the names that they expect are not known.
fn unknown_field(name: &str, names: Names) -> Error {
    if names.is_empty() {
        de::Error::custom(format_args!("unknown field `{}`", excerpt(name)))
    } else {
        de::Error::unknown_field(name, names)
    }
}

/// `names` without the one that stands for any other.
fn own_names<'a>(names: &'a [&'static str]) -> &'a [&'static str] {
    match names {
        [own @ .., OTHER_NAME | OTHER_TEXT] => own,
        _ => names,
    }
}

fn unknown_variant(name: &str, names: Names) -> Error {
    de::Error::unknown_variant(name, own_names(names))
}

/// The methods of a `Deserializer` that fail with `$error(expected)`.
macro_rules! refuse {
    ($error:ident; $($method:ident($($ignored:ty),*))*) => {
        refuse! { @each $error; $($method($($ignored),*))*
            deserialize_bool() deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
            deserialize_i128() deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
            deserialize_u128() deserialize_f32() deserialize_f64() deserialize_char() deserialize_str()
            deserialize_string() deserialize_bytes() deserialize_byte_buf() deserialize_identifier()
        }
    };
    (@each $error:ident; $($method:ident($($ignored:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $ignored,)* visitor: V) -> Result<V::Value> {
            Err($error(&visitor))
        }
    )*};
}
use refuse;
