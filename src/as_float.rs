//! Writes a field of `half::f16` or `half::bf16` as a number, instead of the integer of its bits.
//!
//! It also serves options and vectors of these. Reading takes only a number that the type holds
//! exactly. Both ways go by the bits, so under [`Profile::Cde`](crate::Profile::Cde) a NaN keeps
//! its payload. Other formats see an `f32`. From a text format, the shortest digits of that `f32`
//! count as exact, give or take the last bits that a parser may get wrong.
//!
//! ```
//! use half::f16;
//!
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Weights(#[serde(with = "dcbor_serde::as_float")] Vec<f16>);
//!
//! let weights = Weights(vec![f16::from_f32(1.5), f16::from_f32(2.0)]);
//! assert_eq!(dcbor_serde::to_vec(&weights)?, [0x82, 0xf9, 0x3e, 0x00, 0x02]);
//! assert!(dcbor_serde::from_slice::<Weights>(&dcbor_serde::to_vec(&[0.1])?).is_err());
//! # Ok::<(), dcbor_serde::Error>(())
//! ```

use alloc::format;
use alloc::vec::Vec;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use half::{bf16, f16};
use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use self::sealed::Halves;
use crate::bridge::recognize::is_native;
use crate::wire::float;
use crate::wire::head::{HALF, Head};

/// Writes an `f16` or `bf16`, or an `Option` or `Vec` of such, as numbers.
pub fn serialize<T: Halves, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.write(serializer)
}

/// Reads an `f16` or `bf16`, or an `Option` or `Vec` of such, from numbers that fit exactly.
pub fn deserialize<'de, T: Halves, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(deserializer)
}

mod sealed {
    use serde::{Deserializer, Serializer};

    #[diagnostic::on_unimplemented(
        message = "`as_float` serves `half::f16` and `half::bf16`, and an `Option` or `Vec` of them"
    )]
    pub trait Halves: Sized {
        fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;

        fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
    }
}

/// A float of 16 bits.
trait Narrow: Copy {
    const EXPECTED: &str;

    fn widen(self) -> f64;

    fn exactly(value: f64) -> Option<Self>;
}

impl Narrow for f16 {
    const EXPECTED: &str = "a number that an f16 holds exactly";

    fn widen(self) -> f64 {
        float::value(Head { initial: HALF, argument: self.to_bits().into() })
    }

    fn exactly(value: f64) -> Option<Self> {
        let shortest = float::shortest(value);
        (shortest.initial == HALF).then(|| Self::from_bits(shortest.argument as u16))
    }
}

/// The upper half of an `f32`.
impl Narrow for bf16 {
    const EXPECTED: &str = "a number that a bf16 holds exactly";

    fn widen(self) -> f64 {
        float::widen(f32::from_bits(u32::from(self.to_bits()) << 16))
    }

    fn exactly(value: f64) -> Option<Self> {
        let bits = float::narrow(value)?.to_bits();
        (bits as u16 == 0).then(|| Self::from_bits((bits >> 16) as u16))
    }
}

macro_rules! narrow_floats {
    ($($narrow:ty),*) => {$(
        impl Halves for $narrow {
            fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match float::narrow(self.widen()) {
                    Some(single) if !is_native::<S::Error>() => serializer.serialize_f32(single),
                    _ => serializer.serialize_f64(self.widen()),
                }
            }

            fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                // A text format would round to an `f32` if it were asked for one.
                let is_text = !is_native::<D::Error>() && deserializer.is_human_readable();
                let visitor = Exactly { is_text, narrow: PhantomData };
                if is_native::<D::Error>() || is_text {
                    deserializer.deserialize_f64(visitor)
                } else {
                    deserializer.deserialize_f32(visitor)
                }
            }
        }
    )*};
}

narrow_floats!(f16, bf16);

struct Exactly<T> {
    /// Whether the number comes from the digits of a text format.
    is_text: bool,
    narrow: PhantomData<T>,
}

impl<T: Narrow> Exactly<T> {
    fn fit<E: de::Error>(&self, value: Option<f64>, found: Unexpected<'_>) -> Result<T, E> {
        value.and_then(T::exactly).ok_or_else(|| E::invalid_value(found, self))
    }
}

impl<T: Narrow> Visitor<'_> for Exactly<T> {
    type Value = T;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<T, E> {
        self.fit(float::exact_double(value.into()), Unexpected::Unsigned(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<T, E> {
        self.fit(float::exact_double(value.into()), Unexpected::Signed(value))
    }

    fn visit_f32<E: de::Error>(self, value: f32) -> Result<T, E> {
        self.fit(Some(float::widen(value)), Unexpected::Float(value.into()))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<T, E> {
        let single = if self.is_text { printed_single(value) } else { None };
        self.fit(single.or(Some(value)), Unexpected::Float(value))
    }
}

/// The `f32` that a text format printed as `value`, with only the digits that an `f32` needs.
fn printed_single(value: f64) -> Option<f64> {
    let single = value as f32;
    let shortest = format!("{single:e}");
    let decimals =
        shortest.split_once('e')?.0.split_once('.').map_or(0, |(_, digits)| digits.len());
    // Printers differ in how they round a last digit that lies halfway.
    let to_even = format!("{single:.decimals$e}");
    // Not every parser finds the nearest double.
    let is_near = |printed: f64| printed.to_bits().abs_diff(value.to_bits()) <= 4;
    let is_printed = [shortest, to_even].iter().any(|digits| digits.parse().is_ok_and(is_near));
    (is_printed && single != 0.0).then_some(single.into())
}

/// Lets serde's own impls of `Option` and `Vec` reach their content through this module.
struct AsFloat<T>(T);

impl<T: Halves> Serialize for AsFloat<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

impl<'de, T: Halves> Deserialize<'de> for AsFloat<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::read(deserializer).map(Self)
    }
}

impl<T: Halves> Halves for Option<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(AsFloat).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::deserialize(deserializer)?.map(|AsFloat(value)| value))
    }
}

impl<T: Halves> Halves for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(AsFloat))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::deserialize(deserializer)?.into_iter().map(|AsFloat(value)| value).collect())
    }
}
