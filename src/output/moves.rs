//! Moves of large spans, put off so that deep nesting does not copy them once a level.
//!
//! A reordering shifts each of its pieces by some distance, and the shifts of nested reorderings
//! add up. So it is enough to note where the distance changes, and to copy everything once.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::wire::sorting::sort_by;

/// From `at` on, bytes go `by` further than the bytes before them (wrapping, as it can be back).
#[derive(Debug)]
struct Change {
    at: usize,
    by: usize,
}

#[derive(Debug, Default)]
pub struct Moves {
    changes: Vec<Change>,
}

impl Moves {
    pub fn clear(&mut self) {
        self.changes.clear();
    }

    /// Notes that `pieces`, which tile the bytes from `start` on, belong in the order given.
    pub fn note(&mut self, start: usize, pieces: impl Iterator<Item = Range<usize>>) {
        let mut target = start;
        for piece in pieces {
            let by = target.wrapping_sub(piece.start);
            target += piece.len();
            self.changes.push(Change { at: piece.start, by });
            self.changes.push(Change { at: piece.end, by: by.wrapping_neg() });
        }
    }

    /// Carries out the moves inside the items that run from `start` to the end of `bytes`.
    #[inline]
    pub fn settle(&mut self, bytes: &mut Vec<u8>, start: usize) {
        // An item's own head stays put, so changes inside it lie after `start`, and no others do.
        if self.changes.last().is_some_and(|change| change.at > start) {
            self.carry_out(bytes, start);
        }
    }

    #[inline(never)]
    fn carry_out(&mut self, bytes: &mut Vec<u8>, start: usize) {
        let first = self.changes.partition_point(|change| change.at <= start);
        sort_by(&mut self.changes[first..], |a, b| a.at.cmp(&b.at));
        if start == 0 {
            // The buffer is about to be replaced, so its spare room would only raise the peak.
            bytes.shrink_to_fit();
        }
        let mut moved = vec![0; bytes.len() - start];
        let last = Change { at: bytes.len(), by: 0 };
        let (mut from, mut distance) = (start, 0usize);
        for change in self.changes.drain(first..).chain([last]) {
            if change.at > from {
                let to = from.wrapping_add(distance) - start;
                moved[to..][..change.at - from].copy_from_slice(&bytes[from..change.at]);
            }
            (from, distance) = (change.at, distance.wrapping_add(change.by));
        }
        if start == 0 {
            *bytes = moved;
        } else {
            bytes[start..].copy_from_slice(&moved);
        }
    }
}
