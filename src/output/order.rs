//! The order of a few entries, as one number, and moving them into it.

use core::cmp::Ordering;

use super::{Output, Repeat, reorder};
use crate::wire::head::{self, TEXT};
use crate::wire::keys::Key;

/// The index of the entry at each place, in four bits each.
#[derive(Clone, Copy, Debug, Default)]
pub struct Order(u64);

impl Order {
    pub const MAX: usize = 16;

    /// Puts `index` at `place`, and moves those from there on back by one.
    #[cfg_attr(for_speed, inline(always))]
    pub fn insert(&mut self, place: usize, index: usize) {
        let ahead = (1 << (4 * place)) - 1;
        self.0 = self.0 & ahead | (index as u64) << (4 * place) | (self.0 & !ahead) << 4;
    }

    /// With the indices of `count` entries raised so that they end at [`MAX`](Self::MAX).
    #[cfg_attr(for_speed, inline(always))]
    pub fn raised(self, count: usize) -> Self {
        Self(self.0 + (Self::MAX - count) as u64 * 0x1111_1111_1111_1111)
    }

    #[inline]
    fn at(self, place: usize) -> usize {
        (self.0 >> (4 * place)) as usize % Self::MAX
    }

    #[inline]
    fn indices(mut self, count: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..count).map(move |_| {
            let index = self.at(0);
            self.0 >>= 4;
            index
        })
    }
}

/// Where each entry starts, by its index in an [`Order`]. It ends where the next starts.
pub type Starts = [usize; Order::MAX + 1];

/// The extent of the name, as text or a label, that was written at `start`.
#[cfg_attr(for_speed, inline(always))]
fn name_at(bytes: &[u8], start: usize) -> Key {
    let initial = bytes[start];
    if let len @ ..24 = initial.wrapping_sub(TEXT) {
        return Key { start, end: start + 1 + usize::from(len) };
    }
    let (len, end) = head::any_argument(bytes, start, initial).unwrap_or_default();
    Key { start, end: if head::major(initial) == TEXT { end + len as usize } else { end } }
}

impl Output {
    /// Puts the `count` entries from `start` on in this order.
    #[inline(never)]
    pub fn permute(&mut self, start: usize, starts: &Starts, order: Order, count: usize) {
        let pieces = order.indices(count).map(|index| starts[index]..starts[index + 1]);
        reorder(&mut self.bytes, &mut self.moves, start, pieces);
    }

    /// [`permute`](Self::permute) for fields of which some were skipped, and so have no bytes, or
    /// have a bit in `tied`. Those stand in front of the fields that their names tie with.
    #[inline(never)]
    pub fn permute_fields(
        &mut self,
        start: usize,
        starts: &Starts,
        (declared, count): (Order, usize),
        tied: u16,
    ) -> Result<(), Repeat> {
        // From the back, and without a branch that depends on the value.
        let (mut order, mut written) = (Order::default(), 0);
        for index in (0..count).rev().map(|place| declared.at(place)) {
            let is_written = starts[index] < starts[index + 1];
            let mut place = 0;
            if tied >> index & 1 == 1 && is_written {
                let key = name_at(&self.bytes, starts[index]);
                for other in order.indices(written) {
                    let rest = &self.bytes[starts[other]..];
                    match key.of(&self.bytes).cmp(&rest[..rest.len().min(key.end - key.start)]) {
                        Ordering::Less => break,
                        Ordering::Equal => return Err(Repeat { index, key }),
                        Ordering::Greater => place += 1,
                    }
                }
                order.insert(place, index);
            } else {
                order.0 = head::choose(is_written, order.0 << 4 | index as u64, order.0);
            }
            written += usize::from(is_written);
        }
        self.permute(start, starts, order, written);
        Ok(())
    }

    /// Records the name of the field at `start` as the key of a map.
    #[inline(never)]
    pub fn push_name(&mut self, start: usize, prefix: u64) {
        self.push_key(name_at(&self.bytes, start), prefix);
    }

    /// Closes a struct whose earlier fields were recorded since `mark`.
    #[inline(never)]
    pub fn close_wide(&mut self, starts: &Starts, mark: usize) -> Result<(), Repeat> {
        let bit = |index: usize| u32::from(starts[index] < starts[index + 1]) << index;
        let mut written = (0..Order::MAX).map(bit).sum::<u32>();
        while written != 0 {
            let key = name_at(&self.bytes, starts[written.trailing_zeros() as usize]);
            self.push_key(key, key.prefix(&self.bytes));
            written &= written - 1;
        }
        self.close_prefixed(mark, false)
    }

    /// Closes the map whose keys start at `mark`, if it has at most `N` and no two share a prefix.
    /// An entry's place is the number of keys before its own, which takes no branch to count.
    #[inline]
    pub(super) fn close_few<const N: usize>(&mut self, mark: usize) -> bool {
        let (keys, ranks) = (&self.keys[mark..], &self.ranks[mark..]);
        let prefixes: [u64; N] =
            core::array::from_fn(|at| ranks.get(at).copied().unwrap_or(u64::MAX));
        let (mut starts, mut order, mut places) = ([self.len(); Order::MAX + 1], 0, 0u32);
        for (index, (key, prefix)) in keys.iter().zip(prefixes).enumerate() {
            let place = prefixes.iter().filter(|&&other| other < prefix).count();
            (starts[index], order, places) =
                (key.start, order | (index as u64) << (4 * place), places | 1 << place);
        }
        let is_settled = places + 1 == 1 << keys.len();
        if is_settled {
            self.permute(starts[0], &starts, Order(order), keys.len());
        }
        is_settled
    }
}
