//! The order that recent maps were put in. Wide and flattened structs repeat theirs.
//!
//! A remembered order is only a guess, and is used only if the keys rise in it.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// Fewer keys are sorted as fast as a guess is checked.
const COUNTS: RangeInclusive<usize> = 5..=64;
const SLOTS: usize = 16;

#[derive(Debug, Default)]
pub struct Orders {
    /// For each slot, how many keys there were, and the index of the key at each place.
    slots: Vec<(u8, [u8; *COUNTS.end()])>,
    /// Maps that were sorted without a slot. A short message is not worth the room.
    sorted: u8,
}

impl Orders {
    /// The slot for a map whose keys have these prefixes, if it gets one.
    #[inline]
    pub fn slot(&mut self, prefixes: &[u64]) -> Option<usize> {
        (!cfg!(for_size)).then_some(())?;
        let (first, last) = (prefixes.first()?, prefixes.last()?);
        COUNTS.contains(&prefixes.len()).then_some(())?;
        if self.slots.is_empty() {
            self.sorted += 1;
            (self.sorted > 4).then_some(())?;
            self.slots.resize(SLOTS, (0, [0; *COUNTS.end()]));
        }
        let mixed = (first ^ last >> 1 ^ prefixes.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Some((mixed >> (u64::BITS - SLOTS.ilog2())) as usize)
    }

    /// An order of `count` keys, each of which occurs in it once.
    #[inline]
    pub fn guess(&self, slot: usize, count: usize) -> Option<&[u8]> {
        let (len, order) = &self.slots[slot];
        order.get(..count).filter(|_| usize::from(*len) == count)
    }

    #[inline]
    pub fn remember(&mut self, slot: usize, order: impl ExactSizeIterator<Item = usize>) {
        let (len, places) = &mut self.slots[slot];
        *len = order.len() as u8;
        places.iter_mut().zip(order).for_each(|(place, index)| *place = index as u8);
    }
}
