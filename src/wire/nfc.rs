//! Whether text is in Normalization Form C (UAX #15), in linear time and without allocating.

use unicode_normalization::UNICODE_VERSION;
use unicode_normalization::char::{canonical_combining_class, compose, decompose_canonical};

use super::nfc_class::{BLOCK, FORBIDDEN, JOINS_BACKWARD, JOINS_FORWARD, ORDER_SHIFT};

include!(concat!(env!("OUT_DIR"), "/nfc_table.rs"));

const _: () = assert!(
    TABLE_VERSION.0 == UNICODE_VERSION.0 && TABLE_VERSION.1 == UNICODE_VERSION.1,
    "the build script and the library must use the same unicode-normalization"
);

#[inline]
fn class(c: char) -> u16 {
    let code = c as usize;
    match INDEX.get(code / BLOCK) {
        Some(&block) => BLOCKS[usize::from(block)][code % BLOCK],
        None => 0,
    }
}

/// Gives the answer of `unicode_normalization::is_nfc`.
///
/// This is the quick check of UAX #15 §9, with each "maybe" settled on the spot: the text before
/// the character is known to be NFC, so the only change left is that it joins the last starter.
pub fn is_nfc(text: &str) -> bool {
    let mut starter = '\0';
    let mut starter_class = 0;
    let mut last_order = 0;
    for c in text.chars() {
        let class = class(c);
        let order = (class >> ORDER_SHIFT) as u8;
        if class > JOINS_FORWARD {
            if class & FORBIDDEN != 0 || (order != 0 && order < last_order) {
                return false;
            }
            let blocked = last_order != 0 && last_order >= order;
            let may_join = class & JOINS_BACKWARD != 0 && starter_class & JOINS_FORWARD != 0;
            if may_join && !blocked && joins(starter, c, order) {
                return false;
            }
        }
        if order == 0 {
            (starter, starter_class) = (c, class);
        }
        last_order = order;
    }
    true
}

/// Whether normalizing would compose `next`, of combining class `order`, with `starter`.
#[inline(never)]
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
