//! Integers and bignums (draft §2.3; CDE for bignums).

use super::head::{self, BYTES, Head, NEGATIVE, UNSIGNED};
use crate::error::ErrorKind;
use crate::options::Profile;

pub const POSITIVE_BIGNUM: u64 = 2;
pub const NEGATIVE_BIGNUM: u64 = 3;

/// The major type and argument of an integer. Its sign is a mask, since it is hard to predict.
#[cfg_attr(for_speed, inline(always))]
pub const fn parts(value: i64) -> (u8, u64) {
    let sign = value >> 63;
    (sign as u8 & NEGATIVE, (value ^ sign) as u64)
}

/// The reverse of [`parts`], for the initial byte of an integer that an `i64` holds.
#[cfg_attr(for_speed, inline(always))]
pub fn from_parts(initial: u8, argument: u64) -> Option<i64> {
    Some(i64::try_from(argument).ok()? ^ -i64::from(initial / NEGATIVE))
}

#[cfg_attr(for_speed, inline(always))]
pub const fn signed(value: i64) -> Head {
    let (major, argument) = parts(value);
    Head::new(major, argument)
}

/// The value of major type 1 with this argument. dCBOR stops at -2^63.
#[cfg_attr(for_speed, inline(always))]
pub fn negative(argument: u64) -> Result<i64, ErrorKind> {
    i64::try_from(argument).map(|n| !n).map_err(|_| ErrorKind::IntegerOutOfRange)
}

/// The head of major type 1 with this argument, if the profile has it.
#[cfg_attr(for_speed, inline(always))]
pub fn negative_head(argument: u64, profile: Profile) -> Result<Head, ErrorKind> {
    match negative(argument) {
        Err(kind) if !profile.choices().far_negatives => Err(kind),
        _ => Ok(Head::new(NEGATIVE, argument)),
    }
}

/// The head of an integer in the basic range, [-2^63, 2^64-1].
pub fn basic(value: i128) -> Option<Head> {
    match u64::try_from(value) {
        Ok(value) => Some(Head::new(UNSIGNED, value)),
        Err(_) => i64::try_from(value).ok().map(signed),
    }
}

#[cfg_attr(for_speed, inline(always))]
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

/// An integer of up to 128 bits, as the tag and magnitude that it would have as a bignum.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    pub tag: u64,
    pub magnitude: u128,
}

impl Wide {
    /// The integer, if a `T` holds it.
    #[inline]
    pub fn to<T: TryFrom<u128> + TryFrom<i128>>(self) -> Option<T> {
        match self.tag {
            POSITIVE_BIGNUM => T::try_from(self.magnitude).ok(),
            _ => T::try_from(!i128::try_from(self.magnitude).ok()?).ok(),
        }
    }
}

/// Big-endian digits without their leading zeros.
#[inline]
pub fn significant(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|&&digit| digit == 0).count()..]
}

/// The one encoding of the unsigned integer with these big-endian digits.
#[inline]
pub fn unsigned(digits: &[u8]) -> Integer<'_> {
    let digits = significant(digits);
    match magnitude(digits).map(u64::try_from) {
        Some(Ok(value)) => Integer::Basic(Head::new(UNSIGNED, value)),
        _ => Integer::Big(POSITIVE_BIGNUM, digits),
    }
}

/// The one encoding of the integer that tag 2 or 3 around `digits` stands for.
#[inline]
pub fn integer(tag: u64, digits: &[u8], profile: Profile) -> Result<Integer<'_>, ErrorKind> {
    Ok(match unsigned(digits) {
        Integer::Big(..) if profile.choices().only_links => return Err(ErrorKind::NotInProfile),
        Integer::Big(_, digits) => Integer::Big(tag, digits),
        Integer::Basic(head) if tag == POSITIVE_BIGNUM => Integer::Basic(head),
        Integer::Basic(head) => Integer::Basic(negative_head(head.argument, profile)?),
    })
}

/// The tag and digits that [`integer`] takes, for an `i128`.
#[inline]
pub fn split(value: i128) -> (u64, [u8; 16]) {
    if value < 0 {
        (NEGATIVE_BIGNUM, (!value).to_be_bytes())
    } else {
        (POSITIVE_BIGNUM, value.to_be_bytes())
    }
}

/// Big-endian digits as a number, if there are at most 16.
#[inline]
pub fn magnitude(digits: &[u8]) -> Option<u128> {
    match (digits.first_chunk(), digits.last_chunk()) {
        _ if digits.len() > 16 => None,
        // The two words overlap in bits that are the same.
        (Some(&high), Some(&low)) => {
            let [high, low] = [high, low].map(|word| u128::from(u64::from_be_bytes(word)));
            Some(high << (8 * (digits.len() - 8)) | low)
        }
        _ => Some(digits.iter().fold(0, |n, &digit| n << 8 | u128::from(digit))),
    }
}

/// Checks the content of tag 2 or 3, which starts at `at`: a byte string that no basic head
/// could hold, without a leading zero. A fault in the string's own head is left to its reader.
#[inline]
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
