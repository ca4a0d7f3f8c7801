//! Floats: the shortest width that keeps them (CDE), after numeric reduction (dCBOR §2.3 to §2.5).
//!
//! All of it works on the bits, since a cast may change a NaN.

use super::head::{self, DOUBLE, HALF, Head, NEGATIVE, SINGLE, UNSIGNED};
use crate::error::ErrorKind;
use crate::options::Profile;

pub const NAN: Head = Head { initial: HALF, argument: 0x7e00 };
/// The bits of a double's significand that a single has no room for, and of a single's that a half has not.
const BEYOND_SINGLE: u64 = (1 << 29) - 1;
const BEYOND_HALF: u32 = (1 << 13) - 1;

#[inline(always)]
const fn exponent(double: u64) -> i32 {
    (double >> 52 & 0x7ff) as i32 - 1023
}

#[inline(always)]
const fn single_exponent(single: u32) -> i32 {
    (single >> 23 & 0xff) as i32 - 127
}

/// The one encoding of a double.
#[inline(always)]
pub fn double(value: f64, profile: Profile) -> Head {
    plain_double(value.to_bits()).unwrap_or_else(|| any(value, profile))
}

/// A shortcut for most measured values: bits that no single holds and that are not all whole.
#[inline(always)]
pub fn plain_double(bits: u64) -> Option<Head> {
    let plain = bits & BEYOND_SINGLE != 0 && exponent(bits) < 23;
    plain.then_some(Head { initial: DOUBLE, argument: bits })
}

/// The same for a single: below 2^10, the bits that no half holds are all fraction.
#[inline(always)]
pub fn plain_single(bits: u32) -> Option<Head> {
    let plain = bits & BEYOND_HALF != 0 && single_exponent(bits) < 10;
    plain.then_some(Head { initial: SINGLE, argument: bits.into() })
}

/// The rule itself.
#[inline(always)]
pub fn any(value: f64, profile: Profile) -> Head {
    if profile == Profile::Dcbor {
        if let Some(integer) = whole(value.to_bits()) {
            return integer;
        }
        if value.is_nan() {
            return NAN;
        }
    }
    shortest(value)
}

/// The integer in [-2^63, 2^64-1] that a double equals, if there is one.
#[inline(always)]
fn whole(bits: u64) -> Option<Head> {
    let exponent @ 0..64 = exponent(bits) else {
        return (bits << 1 == 0).then_some(Head::new(UNSIGNED, 0));
    };
    let significand = bits << 11 | 1 << 63;
    if significand << exponent << 1 != 0 {
        return None;
    }
    match significand >> (63 - exponent) {
        magnitude if bits >> 63 == 0 => Some(Head::new(UNSIGNED, magnitude)),
        magnitude => (magnitude <= 1 << 63).then(|| Head::new(NEGATIVE, magnitude - 1)),
    }
}

/// The float in the fewest bits that drop only zeros.
#[inline(always)]
pub fn shortest(value: f64) -> Head {
    let Some(single) = narrow(value).map(f32::to_bits) else {
        return Head { initial: DOUBLE, argument: value.to_bits() };
    };
    match half_of(single) {
        Some(half) => Head { initial: HALF, argument: half.into() },
        None => Head { initial: SINGLE, argument: single.into() },
    }
}

/// The single that is this double, if there is one.
#[inline(always)]
pub fn narrow(value: f64) -> Option<f32> {
    let bits = value.to_bits();
    if bits & BEYOND_SINGLE != 0 {
        return None;
    }
    if f64::from(value as f32) == value {
        return Some(value as f32);
    }
    let nan = (bits >> 32) as u32 & 0xff80_0000 | (bits >> 29) as u32 & 0x7f_ffff;
    value.is_nan().then(|| f32::from_bits(nan))
}

#[inline(always)]
pub fn widen(value: f32) -> f64 {
    if !value.is_nan() {
        return value.into();
    }
    let bits = u64::from(value.to_bits());
    f64::from_bits(bits >> 31 << 63 | 0x7ff << 52 | (bits & 0x7f_ffff) << 29)
}

#[inline(always)]
fn half_of(single: u32) -> Option<u32> {
    let (sign, fraction) = (single >> 16 & 0x8000, single & 0x7f_ffff);
    let (bits, dropped) = match single_exponent(single) {
        exponent @ -14..=15 => (((exponent + 15) as u32) << 23 | fraction, 13),
        exponent @ -24..-14 => (1 << 23 | fraction, -1 - exponent),
        128 => (31 << 23 | fraction, 13),
        _ => return (single << 1 == 0).then_some(sign),
    };
    (bits & ((1 << dropped) - 1) == 0).then_some(sign | bits >> dropped)
}

/// The value of a half, single or double.
#[inline(always)]
pub fn value(head: Head) -> f64 {
    let bits = head.argument;
    match head.initial {
        HALF => {
            let magnitude = match bits >> 10 & 31 {
                0 => (f64::from(bits as u16 & 0x3ff) / f64::from(1 << 24)).to_bits(),
                31 => 0x7ff << 52 | (bits & 0x3ff) << 42,
                _ => ((bits & 0x7fff) + ((1023 - 15) << 10)) << 42,
            };
            f64::from_bits(bits >> 15 << 63 | magnitude)
        }
        SINGLE => widen(f32::from_bits(bits as u32)),
        _ => f64::from_bits(bits),
    }
}

/// The float at `at` and its end. It must be spelled as [`double`] spells it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read(
    input: &[u8],
    at: usize,
    initial: u8,
    profile: Profile,
) -> Result<(f64, usize), ErrorKind> {
    if initial == DOUBLE {
        let (bits, end) = head::any_argument(input, at, DOUBLE)?;
        if plain_double(bits).is_some() {
            return Ok((f64::from_bits(bits), end));
        }
    }
    read_any(input, at, initial, profile)
}

fn read_any(
    input: &[u8],
    at: usize,
    initial: u8,
    profile: Profile,
) -> Result<(f64, usize), ErrorKind> {
    let (argument, end) = head::any_argument(input, at, initial)?;
    let found = Head { initial, argument };
    let value = value(found);
    match any(value, profile) {
        wanted if wanted == found => Ok((value, end)),
        NAN if profile == Profile::Dcbor => Err(ErrorKind::NonCanonicalNan),
        Head { initial: HALF | SINGLE, .. } => Err(ErrorKind::NonShortestFloat),
        _ => Err(ErrorKind::UnreducedFloat),
    }
}

/// Whether dCBOR writes this very float, and no integer or other NaN for it.
pub fn is_reduced(value: f64) -> bool {
    any(value, Profile::Dcbor) == shortest(value)
}

/// The double that equals `value`, if there is one. `value` is in the basic range.
#[inline]
pub fn exact_double(value: i128) -> Option<f64> {
    let magnitude = value.unsigned_abs() as u64;
    let significant = magnitude.checked_shr(magnitude.trailing_zeros()).unwrap_or(0);
    let double = if value < 0 { -(magnitude as f64) } else { magnitude as f64 };
    (significant >> f64::MANTISSA_DIGITS == 0).then_some(double)
}
