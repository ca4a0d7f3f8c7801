//! Conversions into a [`Value`]. Each gives the value that `to_value` would.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::order::compare_text;
use super::{Map, Number, Value};
use crate::error::Error;
use crate::options::Profile;
use crate::types::{AnyTagged, Tagged};
use crate::wire::number::{self, Integer};

macro_rules! from {
    ($($($source:ty),* => $variant:ident;)*) => {$($(
        impl From<$source> for Value {
            #[inline]
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*)*};
}

from! {
    bool => Bool;
    Number, u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, f32, f64 => Number;
    String, &String, &str, Cow<'_, str>, char => Text;
    Map => Map;
}

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::Null
    }
}

impl Value {
    fn integer(integer: Integer<'_>) -> Self {
        match integer {
            Integer::Basic(head) => Self::Number(Number(head)),
            Integer::Big(tag, digits) => Self::Tag(tag, Box::new(Self::Bytes(digits.into()))),
        }
    }
}

/// A number, or beyond 2^64-1 a bignum.
impl From<u128> for Value {
    fn from(value: u128) -> Self {
        Self::integer(number::unsigned(&value.to_be_bytes()))
    }
}

/// A number or a bignum. It fails in [-2^64, -2^63-1], which has no encoding.
impl TryFrom<i128> for Value {
    type Error = Error;

    fn try_from(value: i128) -> Result<Self, Error> {
        let (tag, digits) = number::split(value);
        number::integer(tag, &digits, Profile::Dcbor).map(Self::integer).map_err(Error::of)
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// An array, even of `u8`, as in serde. A byte string is [`Value::Bytes`].
impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        Self::from_iter(elements)
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(elements: [T; N]) -> Self {
        Self::from_iter(elements)
    }
}

impl<T: Into<Self> + Clone> From<&[T]> for Value {
    fn from(elements: &[T]) -> Self {
        elements.iter().cloned().collect()
    }
}

/// An array.
impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::Array(elements.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Self>> From<AnyTagged<T>> for Value {
    fn from(AnyTagged { tag, value }: AnyTagged<T>) -> Self {
        Self::Tag(tag, Box::new(value.into()))
    }
}

impl<const TAG: u64, T: Into<Self>> From<Tagged<TAG, T>> for Value {
    fn from(tagged: Tagged<TAG, T>) -> Self {
        AnyTagged::<T>::from(tagged).into()
    }
}

// In one direction only: impls on the primitives would spoil inference in every crate that uses this.
macro_rules! equals {
    ($($other:ty),*) => {$(
        impl PartialEq<$other> for Value {
            fn eq(&self, other: &$other) -> bool {
                self.cmp(&Self::from(*other)).is_eq()
            }
        }
    )*};
}

equals!(bool, u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, f32, f64);

impl PartialEq<&str> for Value {
    fn eq(&self, other: &&str) -> bool {
        self.as_str().is_some_and(|text| compare_text(text, other).is_eq())
    }
}

impl PartialEq<str> for Value {
    fn eq(&self, other: &str) -> bool {
        *self == other
    }
}

impl PartialEq<String> for Value {
    fn eq(&self, other: &String) -> bool {
        *self == other.as_str()
    }
}
