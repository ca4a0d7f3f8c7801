//! The fast check of a whole item, for `validate` and for whatever a type skips.
//!
//! It calls the same rules as the plain reader in `walk`, but only says yes or no, and allocates nothing.

use super::head::{self, ARRAY, BYTES, MAP, NEGATIVE, TAG, TEXT, UNSIGNED};
use super::item::{self, Item};
use super::keys::KeyOrder;
use super::{Rules, float, number, text};

/// The fast check recurses, so it leaves anything deeper to the walker.
const RECURSION: usize = 256;

/// The end of the item at `start`, or nothing if it is invalid or very deep.
pub fn quick_end(input: &[u8], start: usize, rules: Rules) -> Option<usize> {
    any(input, start, Rules { depth: rules.depth.min(RECURSION), ..rules })
}

/// The end of the item at `at`, if it is a valid unsigned integer or short ASCII text.
#[cfg(feature = "derive")]
#[cfg_attr(for_speed, inline(always))]
pub fn simple_end(input: &[u8], at: usize) -> Option<usize> {
    if let Some((bytes, end)) = head::short_string(input, at, TEXT) {
        return text::is_ascii(bytes).then_some(end);
    }
    let initial = *input.get(at).filter(|&&initial| initial < NEGATIVE)?;
    Some(head::argument(input, at, initial).ok()?.1)
}

#[cfg_attr(for_speed, inline(always))]
fn any(input: &[u8], at: usize, rules: Rules) -> Option<usize> {
    let initial = *input.get(at)?;
    match head::major(initial) {
        UNSIGNED => Some(head::argument(input, at, initial).ok()?.1),
        NEGATIVE => {
            let (argument, end) = head::argument(input, at, initial).ok()?;
            number::negative_head(argument, rules.profile).ok().and(Some(end))
        }
        BYTES => Some(head::string(input, at, initial).ok()?.1),
        TEXT => text_end(input, at, initial, rules),
        ARRAY => array(input, at, initial, rules),
        MAP => map(input, at, initial, rules),
        TAG => tag(input, at, rules),
        _ => Some(item::read_simple(input, at, initial, rules.profile).ok()?.1),
    }
}

#[cfg_attr(for_speed, inline(always))]
fn text_end(input: &[u8], at: usize, initial: u8, rules: Rules) -> Option<usize> {
    let (bytes, end) = head::string(input, at, initial).ok()?;
    text::check(bytes, rules.profile).ok().and(Some(end))
}

#[cfg_attr(for_speed, inline(always))]
fn inside(rules: Rules) -> Option<Rules> {
    Some(Rules { depth: rules.depth.checked_sub(1)?, ..rules })
}

fn array(input: &[u8], at: usize, initial: u8, rules: Rules) -> Option<usize> {
    let rules = inside(rules)?;
    let (len, mut at) = head::argument(input, at, initial).ok()?;
    for _ in 0..len {
        at = element(input, at, rules)?;
    }
    Some(at)
}

/// [`any`], with the numbers that fill long arrays ahead of its jump.
#[cfg_attr(for_speed, inline(always))]
fn element(input: &[u8], at: usize, rules: Rules) -> Option<usize> {
    let initial = *input.get(at)?;
    if initial < NEGATIVE {
        return Some(head::argument(input, at, initial).ok()?.1);
    }
    match float::read_plain_double(input, at) {
        Some((_, end)) => Some(end),
        None => any(input, at, rules),
    }
}

fn map(input: &[u8], at: usize, initial: u8, rules: Rules) -> Option<usize> {
    let rules = inside(rules)?;
    let (len, mut start) = head::argument(input, at, initial).ok()?;
    let (mut order, mut key_end) = (KeyOrder::default(), 0);
    for _ in 0..len {
        let initial = *input.get(start)?;
        order.admits(input, key_end, start).then_some(())?;
        key_end = match head::major(initial) {
            TEXT => text_end(input, start, initial, rules)?,
            _ => {
                rules.keys.check(input, start).ok().and_then(|()| quick_end(input, start, rules))?
            }
        };
        start = any(input, key_end, rules)?;
    }
    Some(start)
}

/// Passes up to `count` valid items from `at` on. Returns how many it passed, and their end.
pub fn quick_run(input: &[u8], mut at: usize, count: u64, rules: Rules) -> (u64, usize) {
    let rules = Rules { depth: rules.depth.min(RECURSION), ..rules };
    for passed in 0..count {
        let Some(end) = element(input, at, rules) else { return (passed, at) };
        at = end;
    }
    (count, at)
}

fn tag(input: &[u8], at: usize, rules: Rules) -> Option<usize> {
    match item::read(input, at, rules) {
        Ok((Item::Tag(_), end)) => quick_end(input, end, inside(rules)?),
        _ => None,
    }
}
