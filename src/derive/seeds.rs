//! The pieces that generated code puts together to read one field.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::de::{self, DeserializeSeed, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use crate::de::request_tag;
use crate::de::session::seeds;

/// A byte string.
pub struct FromBytes<T>(pub PhantomData<T>);
/// The seed's value under this tag.
/// The byte gives it a size, which tells the decoder that it is no visitor of serde's derive.
pub struct FromTag<const TAG: u64, S>(pub S, pub u8);
/// The seed's value as `Some`, even for null.
pub struct Present<S>(pub S);
/// The seed's value as `Some`, or null as `None`.
pub struct OrNull<S>(pub S);
/// The content of the `Some` that the seed must give.
pub struct NotNone<S>(pub S);
/// What the function makes of the seed's value.
pub struct Then<S, F>(pub S, pub F);
/// A newtype struct of this name around the seed's value.
pub struct Newtype<S>(pub &'static str, pub S);
/// A unit struct, or the content of a unit variant.
pub struct Unit;
/// An array of this many fields, or if that is `None` one whose last fields are `optional`.
pub struct Elements<V>(pub Option<usize>, pub V);

seeds! {
    [T: serde_bytes::Deserialize<'de>] FromBytes<T> => T, |self, de| T::deserialize(de);
    [const TAG: u64, S: DeserializeSeed<'de>] FromTag<TAG, S> => S::Value, |self, de| request_tag::<TAG, true, _, _>(de, self);
    [S: DeserializeSeed<'de>] Present<S> => Option<S::Value>, |self, de| self.0.deserialize(de).map(Some);
    [S: DeserializeSeed<'de>] OrNull<S> => Option<S::Value>, |self, de| de.deserialize_option(self);
    [T, S: DeserializeSeed<'de, Value = Option<T>>] NotNone<S> => T, |self, de| {
        self.0.deserialize(de)?.ok_or_else(|| de::Error::custom("expected a value, found null"))
    };
    [T, S: DeserializeSeed<'de>, F: FnOnce(S::Value) -> T] Then<S, F> => T, |self, de| self.0.deserialize(de).map(self.1);
    [S: DeserializeSeed<'de>] Newtype<S> => S::Value, |self, de| de.deserialize_newtype_struct(self.0, self);
    [] Unit => (), |self, de| de.deserialize_unit(self);
    [V: Visitor<'de>] Elements<V> => V::Value, |self, de| match self.0 {
        Some(len) => de.deserialize_tuple(len, self.1),
        None => de.deserialize_seq(self.1),
    };
}

impl<'de, const TAG: u64, S: DeserializeSeed<'de>> Visitor<'de> for FromTag<TAG, S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "tag {TAG}")
    }

    #[inline]
    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(content)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Newtype<S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a newtype struct")
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<S::Value, D::Error> {
        self.1.deserialize(inner)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for OrNull<S> {
    type Value = Option<S::Value>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an option")
    }

    fn visit_none<E: de::Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    #[inline]
    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Self::Value, D::Error> {
        self.0.deserialize(inner).map(Some)
    }
}

impl Visitor<'_> for Unit {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("null")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }
}

/// The value of a field that has no entry: `None` if its type reads an option, or else an error.
pub fn missing<'de, T: Deserialize<'de>, E: de::Error>(name: &'static str) -> Result<T, E> {
    // `Between::NoEntry` knows it by this name, which is also that of serde's.
    struct MissingFieldDeserializer<E>(&'static str, PhantomData<E>);

    impl<'de, E: de::Error> Deserializer<'de> for MissingFieldDeserializer<E> {
        type Error = E;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, E> {
            Err(E::missing_field(self.0))
        }

        fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
            visitor.visit_none()
        }

        forward_to_deserialize_any! {
            bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
            unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
        }
    }

    T::deserialize(MissingFieldDeserializer(name, PhantomData))
}

/// Fails before any element is read if an array has too few or too many, so that its length rules a
/// variant out at once. The decoder's `hint` is exact where it gives one.
#[inline]
pub fn check_length<E: de::Error>(
    hint: Option<usize>,
    [least, most]: [usize; 2],
    expected: &str,
) -> Result<(), E> {
    match hint {
        Some(len) if len < least => Err(E::invalid_length(len, &expected)),
        Some(len) if len > most => Err(crate::de::unread(len - most, "array").relay()),
        _ => Ok(()),
    }
}

/// Keeps the value of a field that has several names, of which a map may use one.
pub fn one_of<T, E: de::Error>(
    name: &'static str,
    earlier: Option<T>,
    later: Option<T>,
) -> Result<Option<T>, E> {
    match (earlier, later) {
        (Some(_), Some(_)) => Err(E::duplicate_field(name)),
        (earlier, later) => Ok(earlier.or(later)),
    }
}

/// Text that is borrowed if the format can lend it.
pub fn borrow_cow_str<'de: 'a, 'a, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Cow<'a, str>, D::Error> {
    struct Text;

    impl<'de> Visitor<'de> for Text {
        type Value = Cow<'de, str>;

        fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
            f.write_str("a string")
        }

        fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Self::Value, E> {
            Ok(text.into())
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
            Ok(String::from(text).into())
        }
    }

    deserializer.deserialize_str(Text)
}
