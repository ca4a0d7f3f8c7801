//! Finds the order of encoded keys.

use crate::wire::keys::Key;
use crate::wire::sorting::sort_by;

/// A key's place in the order: some of its bytes in the high bits, its index in the low ones.
///
/// Sorting plain numbers is several times faster than comparing slices. Keys that tie on the
/// bytes that fit are ranked again by their next bytes.
pub type Rank = u64;

/// How a [`Rank`] is divided.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    index_mask: u64,
    key_bytes: usize,
}

impl Layout {
    #[inline]
    pub fn for_count(count: usize) -> Self {
        // A `Key` takes 16 bytes of memory, so an index leaves room for at least one byte of key.
        let key_bytes = ((count as u64).leading_zeros() as usize / 8).clamp(1, 7);
        Self { index_mask: u64::MAX >> (8 * key_bytes), key_bytes }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn index(self, rank: Rank) -> usize {
        (rank & self.index_mask) as usize
    }

    #[cfg_attr(for_speed, inline(always))]
    fn rank(self, prefix: u64, index: usize) -> Rank {
        prefix & !self.index_mask | index as u64
    }

    #[cfg_attr(for_speed, inline(always))]
    fn tie(self, a: Rank, b: Rank) -> bool {
        a ^ b <= self.index_mask
    }
}

/// Past this many rounds of ties, or with this few keys in one, slices are compared instead.
const ROUNDS: usize = 8;
const FEW: usize = 8;

/// Turns the `ranks` of `keys`, which come as their [`Key::prefix`]es, into their sorted order.
/// Returns the index of the first key that repeats an earlier one, if any does.
#[inline]
pub fn sort(bytes: &[u8], keys: &[Key], ranks: &mut [Rank]) -> Option<usize> {
    let layout = Layout::for_count(keys.len());
    for (index, rank) in ranks.iter_mut().enumerate() {
        *rank = layout.rank(*rank, index);
    }
    let mut sorter = Sorter { bytes, keys, layout, repeat: None };
    sorter.sort(ranks, 0, ROUNDS);
    sorter.repeat
}

struct Sorter<'a> {
    bytes: &'a [u8],
    keys: &'a [Key],
    layout: Layout,
    repeat: Option<usize>,
}

impl<'a> Sorter<'a> {
    /// What is left of a key after `skip` bytes.
    #[cfg_attr(for_speed, inline(always))]
    fn rest(&self, rank: Rank, skip: usize) -> Key {
        let key = self.keys[self.layout.index(rank)];
        Key { start: (key.start + skip).min(key.end), end: key.end }
    }

    /// Sorts keys that share `skip` bytes and are ranked by the bytes after those.
    #[inline]
    fn sort(&mut self, ranks: &mut [Rank], skip: usize, rounds: usize) {
        let layout = self.layout;
        // Leaving the index out lets the sort pass over a run of ties in one step.
        sort_by(ranks, |a, b| (a | layout.index_mask).cmp(&(b | layout.index_mask)));
        if ranks.is_sorted_by(|&a, &b| !layout.tie(a, b)) {
            return;
        }
        for tied in ranks.chunk_by_mut(|&a, &b| layout.tie(a, b)) {
            if tied.len() > 1 {
                self.break_tie(tied, skip + layout.key_bytes, rounds);
            }
        }
    }

    #[inline(never)]
    fn break_tie(&mut self, tied: &mut [Rank], skip: usize, rounds: usize) {
        let layout = self.layout;
        if tied.len() > FEW && rounds > 0 && !cfg!(for_size) {
            let skip = skip + self.shared(tied, skip);
            for rank in tied.iter_mut() {
                *rank = layout.rank(self.rest(*rank, skip).prefix(self.bytes), layout.index(*rank));
            }
            return self.sort(tied, skip, rounds - 1);
        }
        let rest = |rank| self.rest(rank, skip).of(self.bytes);
        sort_by(tied, |&a, &b| rest(a).cmp(rest(b)).then(a.cmp(&b)));
        let repeats = tied.windows(2).filter(|pair| rest(pair[0]) == rest(pair[1]));
        self.repeat = repeats.map(|pair| layout.index(pair[1])).chain(self.repeat).min();
    }

    /// How many more bytes all these keys have in common, so that a long prefix is passed at once.
    fn shared(&self, tied: &[Rank], skip: usize) -> usize {
        let mut rests = tied.iter().map(|&rank| self.rest(rank, skip).of(self.bytes));
        let mut common: &'a [u8] = rests.next().unwrap_or_default();
        for rest in rests {
            if common.is_empty() {
                break;
            }
            if !rest.starts_with(common) {
                common = &common[..common.iter().zip(rest).take_while(|(a, b)| a == b).count()];
            }
        }
        common.len()
    }
}
