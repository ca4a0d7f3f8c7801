//! Integers, floats and bignums (draft §2.3 to §2.5; CDE for bignums).

use half::f16;

use super::head::{self, BYTES, DOUBLE, HALF, Head, NEGATIVE, SINGLE, UNSIGNED};
use crate::error::ErrorKind;

pub const POSITIVE_BIGNUM: u64 = 2;
pub const NEGATIVE_BIGNUM: u64 = 3;

const NAN: Head = Head { initial: HALF, argument: 0x7e00 };
const TWO_TO_THE_64: f64 = 18_446_744_073_709_551_616.0;

#[inline(always)]
pub const fn signed(value: i64) -> Head {
    if value < 0 { Head::new(NEGATIVE, !value as u64) } else { Head::new(UNSIGNED, value as u64) }
}

/// The value of major type 1 with this argument. dCBOR stops at -2^63.
#[inline(always)]
pub fn negative(argument: u64) -> Result<i64, ErrorKind> {
    i64::try_from(argument).map(|n| !n).map_err(|_| ErrorKind::IntegerOutOfRange)
}

/// The head of an integer in the basic range, [-2^63, 2^64-1].
pub fn basic(value: i128) -> Option<Head> {
    match u64::try_from(value) {
        Ok(value) => Some(Head::new(UNSIGNED, value)),
        Err(_) => i64::try_from(value).ok().map(signed),
    }
}

/// The one encoding of a float.
#[inline(always)]
pub fn float(value: f64) -> Head {
    plain_double(value).unwrap_or_else(|| reduce(value))
}

/// The encoding of a float, if the shortcut gives it.
#[inline(always)]
pub fn plain_double(value: f64) -> Option<Head> {
    let bits = value.to_bits();
    needs_double(bits).then_some(Head { initial: DOUBLE, argument: bits })
}

/// A shortcut for most measured values. A single has no room for the low 29 bits of the
/// significand, and below 2^23 those bits are all fraction, so the value is not whole either.
#[inline(always)]
fn needs_double(bits: u64) -> bool {
    bits & ((1 << 29) - 1) != 0 && (bits >> 52) & 0x7ff < 1023 + 23
}

fn reduce(value: f64) -> Head {
    if value.is_nan() {
        return NAN;
    }
    // The range tests come first because the casts saturate.
    if (0.0..TWO_TO_THE_64).contains(&value) && value as u64 as f64 == value {
        return Head::new(UNSIGNED, value as u64);
    }
    if (i64::MIN as f64..0.0).contains(&value) && value as i64 as f64 == value {
        return signed(value as i64);
    }
    let single = value as f32;
    if f64::from(single) != value {
        return Head { initial: DOUBLE, argument: value.to_bits() };
    }
    let half = f16::from_f32(single);
    if half.to_f32() == single {
        Head { initial: HALF, argument: half.to_bits().into() }
    } else {
        Head { initial: SINGLE, argument: single.to_bits().into() }
    }
}

/// The value of a half, single or double.
#[inline]
pub fn float_value(head: Head) -> f64 {
    match head.initial {
        HALF => f16::from_bits(head.argument as u16).to_f64(),
        SINGLE => f32::from_bits(head.argument as u32).into(),
        _ => f64::from_bits(head.argument),
    }
}

/// The float at `at` and its end. It must be spelled as [`float`] spells it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_float(input: &[u8], at: usize, initial: u8) -> Result<(f64, usize), ErrorKind> {
    if initial == DOUBLE {
        let (bits, end) = head::any_argument(input, at, DOUBLE)?;
        if needs_double(bits) {
            return Ok((f64::from_bits(bits), end));
        }
    }
    read_any_float(input, at, initial)
}

fn read_any_float(input: &[u8], at: usize, initial: u8) -> Result<(f64, usize), ErrorKind> {
    let (argument, end) = head::any_argument(input, at, initial)?;
    let found = Head { initial, argument };
    let value = float_value(found);
    match reduce(value) {
        wanted if wanted == found => Ok((value, end)),
        NAN => Err(ErrorKind::NonCanonicalNan),
        Head { initial: HALF | SINGLE, .. } => Err(ErrorKind::NonShortestFloat),
        _ => Err(ErrorKind::UnreducedFloat),
    }
}

/// The double that equals `value`, if there is one. `value` is in the basic range.
#[inline]
pub fn exact_double(value: i128) -> Option<f64> {
    let magnitude = value.unsigned_abs() as u64;
    let significant = magnitude.checked_shr(magnitude.trailing_zeros()).unwrap_or(0);
    let double = if value < 0 { -(magnitude as f64) } else { magnitude as f64 };
    (significant >> f64::MANTISSA_DIGITS == 0).then_some(double)
}

#[inline(always)]
pub const fn is_bignum(tag: u64) -> bool {
    matches!(tag, POSITIVE_BIGNUM | NEGATIVE_BIGNUM)
}

/// How an integer of any size is written.
#[derive(Debug)]
pub enum Integer<'a> {
    Basic(Head),
    /// A bignum's tag and content.
    Big(u64, &'a [u8]),
}

/// The one encoding of the unsigned integer with these big-endian digits.
pub fn unsigned(digits: &[u8]) -> Integer<'_> {
    let digits = &digits[digits.iter().take_while(|&&digit| digit == 0).count()..];
    match magnitude(digits).map(u64::try_from) {
        Some(Ok(value)) => Integer::Basic(Head::new(UNSIGNED, value)),
        _ => Integer::Big(POSITIVE_BIGNUM, digits),
    }
}

/// The one encoding of the integer that tag 2 or 3 around `digits` stands for.
pub fn integer(tag: u64, digits: &[u8]) -> Result<Integer<'_>, ErrorKind> {
    Ok(match unsigned(digits) {
        Integer::Big(_, digits) => Integer::Big(tag, digits),
        Integer::Basic(head) if tag == POSITIVE_BIGNUM => Integer::Basic(head),
        Integer::Basic(head) => Integer::Basic(signed(negative(head.argument)?)),
    })
}

/// The tag and digits that [`integer`] takes, for an `i128`.
pub fn split(value: i128) -> (u64, [u8; 16]) {
    if value < 0 {
        (NEGATIVE_BIGNUM, (!value).to_be_bytes())
    } else {
        (POSITIVE_BIGNUM, value.to_be_bytes())
    }
}

/// Big-endian digits as a number, if there are at most 16.
pub fn magnitude(digits: &[u8]) -> Option<u128> {
    (digits.len() <= 16).then(|| digits.iter().fold(0, |n, &digit| n << 8 | u128::from(digit)))
}

/// Checks the content of tag 2 or 3, which starts at `at`: a byte string that no basic head
/// could hold, without a leading zero. A fault in the string's own head is left to its reader.
pub fn check_bignum(input: &[u8], at: usize) -> Result<(), ErrorKind> {
    let initial = head::initial(input, at)?;
    if head::major(initial) != BYTES {
        return Err(ErrorKind::NonCanonicalBignum);
    }
    match head::any_argument(input, at, initial) {
        Ok((len, from)) if len <= 8 || head::initial(input, from)? == 0 => {
            Err(ErrorKind::NonCanonicalBignum)
        }
        Err(ErrorKind::UnexpectedEof) => Err(ErrorKind::UnexpectedEof),
        _ => Ok(()),
    }
}
