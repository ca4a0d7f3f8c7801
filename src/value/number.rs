//! Numbers in their one form.

use core::fmt::{self, Debug, Display, Formatter};

use crate::error::printable::Float;
use crate::options::Profile;
use crate::wire::head::{self, Head, NEGATIVE, UNSIGNED};
use crate::wire::{float, number};

/// An integer in [-2^63, 2^64-1], or a float that equals none of those.
///
/// It is always canonical. `Ord` is the order of the encodings, not of the values: unsigned
/// integers, then negative ones, then floats.
///
/// ```
/// use dcbor_serde::Number;
///
/// assert_eq!(Number::from(2.0), Number::from(2));
/// assert_eq!(Number::from(2.0).as_u64(), Some(2));
/// assert_eq!(Number::from(u64::MAX).as_f64(), None);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(super) Head);

impl Number {
    /// Whether this is an integer. A whole float in the integers' range is one.
    pub fn is_integer(&self) -> bool {
        self.as_i128().is_some()
    }

    /// The integer, if this is one.
    pub fn as_i128(&self) -> Option<i128> {
        match head::major(self.0.initial) {
            UNSIGNED => Some(self.0.argument.into()),
            NEGATIVE => Some(!i128::from(self.0.argument)),
            _ => None,
        }
    }

    /// The integer, if a `u64` holds it.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_i128()?.try_into().ok()
    }

    /// The integer, if an `i64` holds it.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_i128()?.try_into().ok()
    }

    /// The number, if an `f64` holds it exactly.
    pub fn as_f64(&self) -> Option<f64> {
        self.as_i128().map_or_else(|| Some(float::value(self.0)), float::exact_double)
    }
}

macro_rules! from {
    ($($($source:ty),* => $head:expr;)*) => {$($(
        impl From<$source> for Number {
            #[inline]
            fn from(value: $source) -> Self {
                Self($head(value as _))
            }
        }
    )*)*};
}

from! {
    u8, u16, u32, u64, usize => |value| Head::new(UNSIGNED, value);
    i8, i16, i32, i64, isize => number::signed;
    f32, f64 => |value| float::any(value, Profile::Dcbor);
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.as_i128() {
            Some(integer) => write!(f, "{integer}"),
            None => write!(f, "{}", Float(float::value(self.0))),
        }
    }
}

impl Debug for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
