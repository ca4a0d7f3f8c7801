//! Floats: the shortest width that keeps them (CDE), after numeric reduction (dCBOR §2.3 to §2.5).
//! In DAG-CBOR they are finite doubles.
//!
//! All of it works on the bits, since a cast may change a NaN.

use alloc::vec::Vec;

use super::head::{self, DOUBLE, HALF, Head, NEGATIVE, SINGLE, UNSIGNED, choose};
use super::number::{self, Wide};
use super::profile::Floats;
use crate::error::ErrorKind;
use crate::options::Profile;

pub const NAN: Head = Head { initial: HALF, argument: 0x7e00 };

/// A binary format, by its bits of exponent and of fraction. Its methods take a float's bits.
#[derive(Clone, Copy)]
struct Format(u32, u32);

const F16: Format = Format(5, 10);
const F32: Format = Format(8, 23);
const F64: Format = Format(11, 52);

impl Format {
    #[cfg_attr(for_speed, inline(always))]
    const fn bias(self) -> i32 {
        (1 << (self.0 - 1)) - 1
    }

    #[cfg_attr(for_speed, inline(always))]
    const fn exponent(self, bits: u64) -> i32 {
        (bits >> self.1 & ((1 << self.0) - 1)) as i32 - self.bias()
    }

    /// Whether a number other than zero is finite and not whole.
    #[cfg_attr(for_speed, inline(always))]
    const fn has_fraction(self, bits: u64) -> bool {
        let zeros = (bits | 1 << self.1).trailing_zeros() as i32;
        self.exponent(bits) + zeros < self.1 as i32
    }

    /// Whether the fraction has bits that a `narrower` format has no room for.
    #[cfg_attr(for_speed, inline(always))]
    const fn exceeds(self, narrower: Self, bits: u64) -> bool {
        bits & ((1 << (self.1 - narrower.1)) - 1) != 0
    }

    /// The bits of a double in this format, if that drops only zeros.
    #[cfg_attr(for_speed, inline(always))]
    fn narrow(self, double: u64) -> Option<u64> {
        if F64.exceeds(self, double) {
            return None;
        }
        let (exponent, fraction) = (F64.exponent(double), double & ((1 << F64.1) - 1));
        let (dropped, least) = (F64.1 - self.1, 1 - self.bias());
        let magnitude = if (least..=self.bias()).contains(&exponent) {
            ((exponent + self.bias()) as u64) << self.1 | fraction >> dropped
        } else if exponent > F64.bias() {
            ((1 << self.0) - 1) << self.1 | fraction >> dropped
        } else if (least - self.1 as i32..least).contains(&exponent) {
            let (significand, dropped) =
                (1 << F64.1 | fraction, dropped + least.abs_diff(exponent));
            (significand.trailing_zeros() >= dropped).then_some(significand >> dropped)?
        } else {
            (double << 1 == 0).then_some(0)?
        };
        Some(double >> 63 << (self.0 + self.1) | magnitude)
    }
}

/// A shortcut for most measured values: under every profile, such a double stays as it is.
#[cfg_attr(for_speed, inline(always))]
pub const fn is_plain_double(bits: u64) -> bool {
    F64.exceeds(F32, bits) && F64.has_fraction(bits)
}

/// The same for a single, under the profiles that have singles.
#[cfg_attr(for_speed, inline(always))]
pub const fn is_plain_single(bits: u64) -> bool {
    F32.exceeds(F16, bits) && F32.has_fraction(bits)
}

/// The float at `at` and its end, if it is sure to be spelled as [`any`] spells it. Other floats
/// are left to [`read`].
#[cfg_attr(for_speed, inline(always))]
pub fn read_plain(input: &[u8], at: usize, initial: u8, profile: Profile) -> Option<(f64, usize)> {
    let floats = profile.choices().floats;
    let stays = |format: Format, bits| {
        format.has_fraction(bits)
            || floats == Floats::Shortest && format.exponent(bits) <= format.bias()
    };
    if initial == DOUBLE {
        let (bits, end) = head::wide_argument::<8>(input, at)?;
        let value = f64::from_bits(bits);
        let is_plain = is_plain_double(bits)
            || match floats {
                Floats::Doubles => value.is_normal(),
                _ => F64.exceeds(F32, bits) && stays(F64, bits),
            };
        is_plain.then_some((value, end))
    } else if floats == Floats::Doubles {
        None
    } else if initial == HALF {
        let (bits, end) = head::wide_argument::<2>(input, at)?;
        (stays(F16, bits) && bits & 0x7c00 != 0).then_some((normal_half(bits), end))
    } else if initial == SINGLE {
        let (bits, end) = head::wide_argument::<4>(input, at)?;
        let value = f64::from(f32::from_bits(bits as u32));
        (F32.exceeds(F16, bits) && stays(F32, bits)).then_some((value, end))
    } else {
        None
    }
}

/// The commonest case of [`read_plain`].
#[cfg_attr(for_speed, inline(always))]
pub fn read_plain_double(input: &[u8], at: usize) -> Option<(f64, usize)> {
    let &[DOUBLE, ref bits @ ..] = input.get(at..)?.first_chunk::<9>()? else { return None };
    let bits = u64::from_be_bytes(*bits);
    is_plain_double(bits).then_some((f64::from_bits(bits), at + 9))
}

#[cfg_attr(for_speed, inline(always))]
fn normal_half(bits: u64) -> f64 {
    f64::from_bits(bits >> 15 << 63 | ((bits & 0x7fff) + ((1023 - 15) << 10)) << 42)
}

/// The rule itself: the one encoding of a double, if the profile has one.
#[inline]
pub fn checked(value: f64, profile: Profile) -> Result<Head, ErrorKind> {
    if profile.choices().floats == Floats::Doubles && !value.is_finite() {
        return Err(ErrorKind::NotInProfile);
    }
    Ok(any(value, profile))
}

/// [`checked`], for a double that the profile is known to have.
pub fn any(value: f64, profile: Profile) -> Head {
    if profile.choices().floats == Floats::Doubles {
        // Adding zero turns -0.0 into 0.0.
        return Head { initial: DOUBLE, argument: (value + 0.0).to_bits() };
    }
    match reduced(value, profile) {
        Some((major, argument)) => Head::new(major, argument),
        None => shortest(unify_nan(value, profile)),
    }
}

/// Has the effect of [`any`] and [`Head::write`], if it returns true. It serves doubles
/// of everyday size that are not plain. Whole numbers, halves and singles tend to come mixed, so
/// it works out all three and has no branch to choose among them.
#[cfg_attr(for_speed, inline(always))]
pub fn write_round(out: &mut Vec<u8>, value: f64, profile: Profile) -> bool {
    let bits = value.to_bits();
    let exponent = F64.exponent(bits);
    if !(1 - F16.bias()..32).contains(&exponent) {
        return false;
    }
    let single = u64::from((value as f32).to_bits());
    let half = single >> 16 & 0x8000 | (single >> 13).wrapping_sub(112 << 10) & 0x7fff;
    let is_half = !F32.exceeds(F16, single) & (exponent <= F16.bias());
    let float = choose(is_half, head::pack(HALF, half, 2), head::pack(SINGLE, single, 4));
    let packed = if profile.reduces_floats() {
        // The sum has no bits left for a fraction, so its last ones are the nearest integer.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let nearest = (value + ROUNDER).to_bits() as i64 - ROUNDER.to_bits() as i64;
        let (major, integer) = number::parts(nearest);
        choose(nearest as f64 == value, head::pack_shortest(major, integer as u32), float)
    } else if F64.exceeds(F32, bits) || profile.choices().floats == Floats::Doubles {
        return false;
    } else {
        float
    };
    head::write_packed(out, packed);
    true
}

#[cfg_attr(for_speed, inline(always))]
fn unify_nan(float: f64, profile: Profile) -> f64 {
    if float.is_nan() && profile.reduces_floats() { value(NAN) } else { float }
}

/// The major type and argument of the integer in [-2^63, 2^64-1] that dCBOR makes of a double.
#[cfg_attr(for_speed, inline(always))]
fn reduced(value: f64, profile: Profile) -> Option<(u8, u64)> {
    let bits = value.to_bits();
    if !profile.reduces_floats() {
        return None;
    }
    let exponent @ 0..64 = F64.exponent(bits) else {
        return (bits << 1 == 0).then_some((UNSIGNED, 0));
    };
    let (significand, sign) = (bits << 11 | 1 << 63, bits >> 63);
    let argument = (significand >> (63 - exponent)) - sign;
    let is_whole = significand << exponent << 1 == 0;
    (is_whole && argument >> 63 & sign == 0).then_some((sign as u8 * NEGATIVE, argument))
}

/// The float in the fewest bits that drop only zeros.
#[cfg_attr(for_speed, inline(always))]
pub fn shortest(value: f64) -> Head {
    let bits = value.to_bits();
    if let Some(argument) = F16.narrow(bits) {
        Head { initial: HALF, argument }
    } else if let Some(argument) = F32.narrow(bits) {
        Head { initial: SINGLE, argument }
    } else {
        Head { initial: DOUBLE, argument: bits }
    }
}

/// The single that is this double, if there is one.
pub fn narrow(value: f64) -> Option<f32> {
    F32.narrow(value.to_bits()).map(|bits| f32::from_bits(bits as u32))
}

#[cfg_attr(for_speed, inline(always))]
pub fn widen(value: f32) -> f64 {
    if !value.is_nan() {
        return value.into();
    }
    let bits = u64::from(value.to_bits());
    f64::from_bits(bits >> 31 << 63 | 0x7ff << 52 | (bits & 0x7f_ffff) << 29)
}

/// The value of a half, single or double.
#[cfg_attr(for_speed, inline(always))]
pub fn value(head: Head) -> f64 {
    let bits = head.argument;
    match head.initial {
        HALF => {
            let magnitude = match bits >> 10 & 31 {
                0 => (f64::from(bits as u16 & 0x3ff) / f64::from(1 << 24)).to_bits(),
                31 => 0x7ff << 52 | (bits & 0x3ff) << 42,
                _ => return normal_half(bits),
            };
            f64::from_bits(bits >> 15 << 63 | magnitude)
        }
        SINGLE => widen(f32::from_bits(bits as u32)),
        _ => f64::from_bits(bits),
    }
}

/// The float at `at` and its end. It must be spelled as [`any`] spells it.
#[cfg_attr(for_speed, inline(always))]
pub fn read(
    input: &[u8],
    at: usize,
    initial: u8,
    profile: Profile,
) -> Result<(f64, usize), ErrorKind> {
    match read_plain(input, at, initial, profile) {
        Some(plain) => Ok(plain),
        None => read_any(input, at, initial, profile),
    }
}

#[inline(never)]
fn read_any(
    input: &[u8],
    at: usize,
    initial: u8,
    profile: Profile,
) -> Result<(f64, usize), ErrorKind> {
    let (argument, end) = head::any_argument(input, at, initial)?;
    let found = Head { initial, argument };
    let value = value(found);
    match checked(value, profile)? {
        wanted if wanted == found => Ok((value, end)),
        Head { initial: DOUBLE, .. } => Err(ErrorKind::NotInProfile),
        NAN if profile.reduces_floats() => Err(ErrorKind::NonCanonicalNan),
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

/// Whether a double is an integer.
pub fn is_whole(value: f64) -> bool {
    value == 0.0 || value.is_finite() && !F64.has_fraction(value.to_bits())
}

/// The integer that equals `value`, if there is one of up to 128 bits.
pub fn as_integer(value: f64) -> Option<Wide> {
    (is_whole(value) && F64.exponent(value.to_bits()) < 128).then_some(())?;
    Some(if value < 0.0 {
        Wide { tag: number::NEGATIVE_BIGNUM, magnitude: -value as u128 - 1 }
    } else {
        Wide { tag: number::POSITIVE_BIGNUM, magnitude: value as u128 }
    })
}

/// The double that equals what tag 2 or 3 around `digits` stands for, if there is one.
pub fn of_bignum(tag: u64, digits: &[u8]) -> Option<f64> {
    // Tag 3 stands for -1 - n, so the ones that end its digits carry over.
    let (carry, filler) = if tag == number::NEGATIVE_BIGNUM { (1, 0xff) } else { (0, 0) };
    let digits = number::significant(digits);
    let (high, low) = digits.split_at(digits.len().min(15));
    (digits.len() <= 128 && low.iter().all(|&digit| digit == filler)).then_some(())?;
    let high = number::magnitude(high)? + carry;
    let significant = high.checked_shr(high.trailing_zeros()).unwrap_or(0);
    let scale = f64::from_bits((F64.bias() as u64 + 8 * low.len() as u64) << F64.1);
    let magnitude = high as f64 * scale;
    let is_exact = significant >> f64::MANTISSA_DIGITS == 0 && magnitude.is_finite();
    is_exact.then_some(if carry == 0 { magnitude } else { -magnitude })
}
