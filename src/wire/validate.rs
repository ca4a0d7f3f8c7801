//! The fast check of a whole item, for `validate` and for whatever a type skips.
//!
//! It calls the same rules as the [`Walker`], but only says yes or no, and allocates nothing.

use super::head::{self, ARRAY, BYTES, MAP, NEGATIVE, TAG, TEXT, UNSIGNED};
use super::item::{self, Item};
use super::keys::KeyOrder;
use super::walk::{Fault, Walker};
use super::{Rules, number, text};

/// The fast check recurses, so it leaves anything deeper to the walker.
const RECURSION: usize = 256;

/// The end of the valid item at `start`, or its first fault.
#[inline]
pub fn item_end(input: &[u8], start: usize, rules: Rules) -> Result<usize, Fault> {
    #[cold]
    fn walk(input: &[u8], start: usize, rules: Rules) -> Result<usize, Fault> {
        Walker::new(start, rules).finish(input)
    }
    quick_end(input, start, rules).map_or_else(|| walk(input, start, rules), Ok)
}

/// The end of the item at `start`, or nothing if it is invalid or very deep.
pub fn quick_end(input: &[u8], start: usize, rules: Rules) -> Option<usize> {
    any(input, start, Rules { depth: rules.depth.min(RECURSION), ..rules })
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn any(input: &[u8], at: usize, rules: Rules) -> Option<usize> {
    let initial = *input.get(at)?;
    match head::major(initial) {
        UNSIGNED => Some(head::argument(input, at, initial).ok()?.1),
        NEGATIVE => {
            let (argument, end) = head::argument(input, at, initial).ok()?;
            number::negative(argument).ok().and(Some(end))
        }
        BYTES => Some(head::string(input, at, initial).ok()?.1),
        TEXT => text_end(input, at, initial),
        ARRAY => array(input, at, initial, rules),
        MAP => map(input, at, initial, rules),
        TAG => tag(input, at, rules),
        _ => Some(item::read_simple(input, at, initial).ok()?.1),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn text_end(input: &[u8], at: usize, initial: u8) -> Option<usize> {
    let (bytes, end) = head::string(input, at, initial).ok()?;
    text::check(bytes).ok().and(Some(end))
}

#[inline(always)]
fn inside(rules: Rules) -> Option<Rules> {
    Some(Rules { depth: rules.depth.checked_sub(1)?, ..rules })
}

fn array(input: &[u8], at: usize, initial: u8, rules: Rules) -> Option<usize> {
    let rules = inside(rules)?;
    let (len, mut at) = head::argument(input, at, initial).ok()?;
    for _ in 0..len {
        at = any(input, at, rules)?;
    }
    Some(at)
}

fn map(input: &[u8], at: usize, initial: u8, rules: Rules) -> Option<usize> {
    let rules = inside(rules)?;
    let (len, mut start) = head::argument(input, at, initial).ok()?;
    let (mut order, mut key_end) = (KeyOrder::default(), 0);
    for _ in 0..len {
        let initial = *input.get(start)?;
        order.admits(input, key_end, start).then_some(())?;
        key_end = match head::major(initial) {
            TEXT => text_end(input, start, initial)?,
            _ => quick_end(input, start, rules)?,
        };
        start = any(input, key_end, rules)?;
    }
    Some(start)
}

fn tag(input: &[u8], at: usize, rules: Rules) -> Option<usize> {
    match item::read(input, at, rules.opaque_bignums) {
        Ok((Item::Tag(_), end)) => quick_end(input, end, inside(rules)?),
        _ => None,
    }
}
