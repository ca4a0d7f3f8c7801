//! One head with its meaning, checked against every rule that it can break on its own.

use super::head::{
    self, ARRAY, BYTES, DOUBLE, FALSE, HALF, Head, LONG_SIMPLE, MAP, NEGATIVE, NULL, SINGLE, TAG,
    TEXT, TRUE, UNSIGNED,
};
use super::number::Wide;
use super::{Rules, float, link, number, text};
use crate::error::ErrorKind;
use crate::options::Profile;

/// A scalar, a whole string, or the opening of an array, map or tag.
#[derive(Clone, Copy, Debug)]
pub enum Item<'a> {
    Unsigned(u64),
    Negative(i64),
    /// Below -2^63, by its argument. dCBOR has none of these.
    FarNegative(u64),
    /// `undefined`, or an unassigned simple value. Only CDE has these.
    Simple(u8),
    Bytes(&'a [u8]),
    Text(&'a str),
    Array(u64),
    Map(u64),
    Tag(u64),
    Bool(bool),
    Null,
    Float(f64),
}

impl Item<'_> {
    /// The integer or float that has this head.
    pub fn of_number(head: Head) -> Self {
        match head::major(head.initial) {
            UNSIGNED => Self::Unsigned(head.argument),
            NEGATIVE => number::negative(head.argument)
                .map_or(Self::FarNegative(head.argument), Self::Negative),
            _ => Self::Float(float::value(head)),
        }
    }

    /// The integer, if this is a basic one.
    #[inline]
    pub fn as_integer(self) -> Option<Wide> {
        let (tag, magnitude) = match self {
            Self::Unsigned(value) => (number::POSITIVE_BIGNUM, value),
            Self::Negative(value) => (number::NEGATIVE_BIGNUM, !value as u64),
            Self::FarNegative(argument) => (number::NEGATIVE_BIGNUM, argument),
            _ => return None,
        };
        Some(Wide { tag, magnitude: magnitude.into() })
    }
}

/// The item at `at` and its end.
#[cfg_attr(for_speed, inline(always))]
pub fn read(input: &[u8], at: usize, rules: Rules) -> Result<(Item<'_>, usize), ErrorKind> {
    let initial = head::initial(input, at)?;
    let major = head::major(initial);
    if major > TAG {
        return read_simple(input, at, initial, rules.profile);
    }
    let (argument, end) = head::argument(input, at, initial)?;
    let item = match major {
        UNSIGNED => Item::Unsigned(argument),
        NEGATIVE => {
            number::negative_head(argument, rules.profile)?;
            number::negative(argument).map_or(Item::FarNegative(argument), Item::Negative)
        }
        BYTES => return head::payload(input, end, argument).map(|(b, end)| (Item::Bytes(b), end)),
        TEXT => {
            let (bytes, end) = head::payload(input, end, argument)?;
            return Ok((Item::Text(text::read(bytes, rules.profile)?), end));
        }
        ARRAY => Item::Array(argument),
        MAP => Item::Map(argument),
        _ => {
            check_tag(argument, input, end, rules)?;
            Item::Tag(argument)
        }
    };
    Ok((item, end))
}

/// Checks that the profile has this tag, with the content that starts at `at`.
#[cfg_attr(for_speed, inline(always))]
pub fn check_tag(tag: u64, input: &[u8], at: usize, rules: Rules) -> Result<(), ErrorKind> {
    #[inline(never)]
    fn check_link(tag: u64, input: &[u8], at: usize) -> Result<(), ErrorKind> {
        link::check(tag, input, at)
    }
    if rules.profile.choices().only_links {
        check_link(tag, input, at)
    } else if number::is_bignum(tag) && !rules.opaque_bignums {
        number::check_bignum(input, at)
    } else {
        Ok(())
    }
}

/// Major type 7: floats, `false`, `true` and `null`, and in dCBOR nothing else (draft §2.6).
#[cfg_attr(for_speed, inline(always))]
pub fn read_simple(
    input: &[u8],
    at: usize,
    initial: u8,
    profile: Profile,
) -> Result<(Item<'static>, usize), ErrorKind> {
    match initial {
        HALF | SINGLE | DOUBLE => {
            float::read(input, at, initial, profile).map(|(value, end)| (Item::Float(value), end))
        }
        FALSE | TRUE => Ok((Item::Bool(initial == TRUE), at + 1)),
        NULL => Ok((Item::Null, at + 1)),
        _ => other_simple(input, at, initial, profile),
    }
}

#[cold]
fn other_simple(
    input: &[u8],
    at: usize,
    initial: u8,
    profile: Profile,
) -> Result<(Item<'static>, usize), ErrorKind> {
    match head::any_argument(input, at, initial)? {
        (..32, _) if initial == LONG_SIMPLE => Err(ErrorKind::Malformed),
        _ if !profile.choices().other_simple_values => Err(ErrorKind::InvalidSimpleValue),
        (value, end) => Ok((Item::Simple(value as u8), end)),
    }
}
