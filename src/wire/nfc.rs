//! Whether text is in Normalization Form C (UAX #15), in linear time and without allocating.

use unicode_normalization::UNICODE_VERSION;
use unicode_normalization::char::{canonical_combining_class, compose, decompose_canonical};

use super::nfc_class::{BLOCK, FORBIDDEN, JOINS, MARK, PLAIN, SHOWS};

include!(concat!(env!("OUT_DIR"), "/nfc_table.rs"));

const _: () = assert!(
    TABLE_VERSION.0 == UNICODE_VERSION.0 && TABLE_VERSION.1 == UNICODE_VERSION.1,
    "the build script and the library must use the same unicode-normalization"
);

/// The entry at the low six bits of `low` in a block. UTF-8 splits a code point in the same place.
#[inline(always)]
fn class(block: usize, low: u8) -> u8 {
    INDEX.get(block).map_or(PLAIN, |&number| BLOCKS[usize::from(number)][usize::from(low) % BLOCK])
}

/// Gives the answer of `unicode_normalization::is_nfc`.
pub fn is_nfc(text: &str) -> bool {
    !has_suspects(text) || is_nfc_exactly(text)
}

/// Whether any character minds its neighbour. Most text has none that does.
fn has_suspects(text: &str) -> bool {
    // Taking all of ASCII for a base saves its lookup.
    const ASCII: u8 = PLAIN | JOINS << SHOWS;
    let bits = |byte: &u8, mask: u8| usize::from(byte & mask);
    let (mut last, mut suspects) = (ASCII, 0);
    let mut meet = |entry: u8| {
        suspects |= entry & last >> SHOWS;
        last = entry;
    };
    let mut rest = text.as_bytes();
    // A script keeps to one width, so each width has a loop of its own.
    while !rest.is_empty() {
        while let [a @ 0xe0..0xf0, b, low, tail @ ..] = rest {
            meet(class(bits(a, 0x0f) << 6 | bits(b, 0x3f), *low));
            rest = tail;
        }
        while let [a @ 0xc0..0xe0, low, tail @ ..] = rest {
            meet(class(bits(a, 0x1f), *low));
            rest = tail;
        }
        match rest {
            [0..0x80, tail @ ..] => {
                meet(ASCII);
                rest = past_ascii_words(tail);
            }
            [a @ 0xf0..=0xff, b, c, low, tail @ ..] => {
                meet(class(bits(a, 0x07) << 12 | bits(b, 0x3f) << 6 | bits(c, 0x3f), *low));
                rest = tail;
            }
            _ => {}
        }
    }
    suspects != 0
}

/// Passes leading ASCII, for as long as eight bytes are left.
#[inline(always)]
fn past_ascii_words(mut rest: &[u8]) -> &[u8] {
    while let Some((word, tail)) = rest.split_first_chunk() {
        match u64::from_le_bytes(*word) & 0x8080_8080_8080_8080 {
            0 => rest = tail,
            high => return &rest[high.trailing_zeros() as usize / 8..],
        }
    }
    rest
}

/// The quick check of UAX #15 §9, with each "maybe" settled on the spot: the text before the
/// character is known to be NFC, so the only change left is that it joins the last starter.
#[inline(never)]
fn is_nfc_exactly(text: &str) -> bool {
    let (mut starter, mut last_order) = (None, 0);
    for c in text.chars() {
        let entry = class(c as usize / BLOCK, c as u8);
        let order = if entry & MARK == 0 { 0 } else { canonical_combining_class(c) };
        if entry & FORBIDDEN != 0 || (order != 0 && order < last_order) {
            return false;
        }
        let blocked = last_order != 0 && last_order >= order;
        if entry & JOINS != 0 && !blocked && starter.is_some_and(|starter| joins(starter, c, order))
        {
            return false;
        }
        if order == 0 {
            starter = (entry >> SHOWS & JOINS != 0).then_some(c);
        }
        last_order = order;
    }
    true
}

/// Whether normalizing would compose `next`, of combining class `order`, with `starter`.
fn joins(starter: char, next: char, order: u8) -> bool {
    if order == 0 {
        // Since Unicode 16 such a character can be a composite, whose first part does the joining.
        let mut first = None;
        decompose_canonical(next, |part| first = first.or(Some(part)));
        return first.is_some_and(|first| compose(starter, first).is_some());
    }
    // A mark sorts before the starter's own marks of a higher class, and meets it without them.
    let mut base = None;
    decompose_canonical(starter, |part| match base {
        None => base = Some(part),
        Some(so_far) if canonical_combining_class(part) <= order => base = compose(so_far, part),
        Some(_) => {}
    });
    base.is_some_and(|base| compose(base, next).is_some())
}
