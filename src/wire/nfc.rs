//! Normalization Form C (UAX #15). The check takes linear time, and does not allocate.

use alloc::string::String;

use unicode_normalization::char::{canonical_combining_class, compose, decompose_canonical};
use unicode_normalization::{UNICODE_VERSION, UnicodeNormalization};

use super::nfc_class::{
    BLOCK, FORBIDDEN, JOINS, MARK, MINDS, PLAIN, SHOWS, is_quiet, is_quiet_lead,
};

include!(concat!(env!("OUT_DIR"), "/nfc_table.rs"));

const _: () = assert!(
    TABLE_VERSION.0 == UNICODE_VERSION.0 && TABLE_VERSION.1 == UNICODE_VERSION.1,
    "the build script and the library must use the same unicode-normalization"
);

/// The entry at the low six bits of `low` in a block. UTF-8 splits a code point in the same place.
#[cfg_attr(for_speed, inline(always))]
fn class(block: usize, low: u8) -> u8 {
    INDEX.get(block).map_or(PLAIN, |&number| BLOCKS[usize::from(number)][usize::from(low) % BLOCK])
}

/// Gives the answer of `unicode_normalization::is_nfc`.
pub fn is_nfc(text: &str) -> bool {
    // The last quiet character is a starter, which what follows may mind.
    let rest = &text[last_boundary(text, quiet_len(text.as_bytes()))..];
    !has_suspects(rest) || is_nfc_exactly(rest)
}

/// Where the last character before `at` starts.
fn last_boundary(text: &str, at: usize) -> usize {
    (0..at).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// A length within which only characters start that mind nothing.
fn quiet_len(bytes: &[u8]) -> usize {
    const STEP: usize = 32;
    #[cfg_attr(for_speed, inline(always))]
    fn is_quiet_block(block: &[u8; STEP + 2]) -> bool {
        (0..STEP).fold(true, |all, at| all & is_quiet_lead(block[at]))
            || (0..STEP)
                .fold(true, |all, at| all & is_quiet(block[at], block[at + 1], block[at + 2]))
    }
    let Some(last) = bytes.last_chunk().filter(|_| QUIET_HOLDS) else { return 0 };
    let mut len = 0;
    while let Some(block) = bytes[len..].first_chunk() {
        if !is_quiet_block(block) {
            return len;
        }
        len += STEP;
    }
    if is_quiet_block(last) { bytes.len() - 2 } else { len }
}

/// Gives the text of `UnicodeNormalization::nfc`, but asks it only about the characters that mind
/// their neighbours. Nothing composes or moves across a character that minds nothing.
pub fn normalize(text: &str) -> String {
    let minds = |c: char| !c.is_ascii() && class(c as usize / BLOCK, c as u8) & MINDS != 0;
    let (mut normal, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(first) = rest.find(minds) {
        let start = last_boundary(rest, first);
        let end = rest[first..].find(|c| !minds(c)).map_or(rest.len(), |len| first + len);
        normal.push_str(&rest[..start]);
        normal.extend(rest[start..end].nfc());
        rest = &rest[end..];
    }
    normal + rest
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
#[cfg_attr(for_speed, inline(always))]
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
