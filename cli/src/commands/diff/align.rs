//! Which elements of two arrays belong together.
//!
//! A shortest list of changes can take the square of the length to find. So Myers' algorithm sees
//! only a window after each difference, a limited number of times, and the time stays linear. What
//! comes out is always a true list of changes, and never longer than that by index.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::quality::RandomState;
use imara_diff::{Algorithm, Diff, InternedInput};

use crate::notation::QUOTED;
use crate::parts::{self, Head};
use crate::scan::{ARRAY, MAP};

/// Two arrays with more changes than this have little to do with each other.
pub const MANY: usize = 100_000;
/// What is left of two arrays is compared in one go if neither has more elements than this.
const WHOLE: usize = 1024;
/// How many elements of a longer one are compared at once, and how often.
const WINDOW: usize = 256;
const WINDOWS: usize = 32;
/// This many equal elements in a row show that the arrays are in step again.
const RUN: usize = 8;
/// How far apart they may be for that to be tried without a window.
const NEAR: usize = 3;
/// How often all the rest of an array is searched for the next elements of the other.
const SEARCHES: usize = 64;

pub struct Elements<'a> {
    array: &'a [u8],
    /// Where each element starts, and where the last one ends.
    bounds: Vec<usize>,
}

impl<'a> Elements<'a> {
    /// Of a canonical array.
    pub fn of(array: &'a [u8]) -> Self {
        // Each element that the head counts is there, since the array is well-formed.
        let Head { argument, len: mut start, .. } = parts::head(array);
        let count = argument.unwrap_or_default() as usize;
        let mut bounds = Vec::with_capacity(count + 1);
        bounds.extend((count > 0).then_some(start));
        bounds.extend((1..count).map(|_| {
            start += parts::first_len(&array[start..]);
            start
        }));
        bounds.push(array.len());
        Self { array, bounds }
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn get(&self, index: usize) -> &'a [u8] {
        self.run(index..index + 1)
    }

    fn run(&self, range: Range<usize>) -> &'a [u8] {
        &self.array[self.bounds[range.start]..self.bounds[range.end]]
    }

    fn iter(&self, range: Range<usize>) -> impl Iterator<Item = &'a [u8]> {
        range.map(|index| self.get(index))
    }

    /// An array of the elements around `index`, which is all that a line has room for.
    pub fn around(&self, index: usize) -> Vec<u8> {
        let range = index.saturating_sub(QUOTED)..self.len().min(index + QUOTED);
        let head = match range.len() as u8 {
            len @ ..24 => vec![0x80 + len],
            len => vec![0x98, len],
        };
        [&head, self.run(range)].concat()
    }

    /// The index of the first element that `other` does not share.
    pub fn shared_with(&self, other: &Self) -> usize {
        self.shared(0..self.len(), other.run(0..other.len()))
    }

    /// How many of the elements in `range` the bytes of `others` start with. No item is the start of
    /// another, so comparing bytes is comparing elements.
    fn shared(&self, range: Range<usize>, others: &[u8]) -> usize {
        let own = self.run(range.clone());
        let blocks = own.chunks_exact(64).zip(others.chunks_exact(64));
        let from = 64 * blocks.take_while(|(a, b)| a == b).count();
        let len =
            from + own[from..].iter().zip(&others[from..]).take_while(|(a, b)| a == b).count();
        let ends = &self.bounds[range.start + 1..=range.end.min(range.start + len)];
        ends.partition_point(|&end| end <= self.bounds[range.start] + len)
    }

    /// The first index in `range` at which the elements of `run` stand.
    fn find(&self, run: &[u8], range: Range<usize>) -> Option<usize> {
        let start = self.bounds[range.start];
        let found = memchr::memmem::find_iter(self.run(range), run).take(SEARCHES);
        found.into_iter().find_map(|at| self.bounds.binary_search(&(start + at)).ok())
    }
}

/// `==`, which for the many short elements is quicker without a call.
#[inline]
pub fn same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && if a.len() <= 9 { a.iter().zip(b).all(|(a, b)| a == b) } else { a == b }
}

/// Elements of the first array, and those that the second has in their place.
#[derive(Clone)]
pub struct Hunk {
    pub ours: Range<usize>,
    pub theirs: Range<usize>,
}

/// Whether two arrays that differ hold the same elements.
pub fn are_reordered(a: &Elements, b: &Elements) -> bool {
    let bytes =
        |side: &Elements| side.array.iter().fold(0u32, |sum, &byte| sum.wrapping_add(byte.into()));
    if a.len() != b.len() || a.len() < 2 || a.array.len() != b.array.len() || bytes(a) != bytes(b) {
        return false;
    }
    // A sum ignores order. The hash has 64 bits and a random seed, and sorting would take far longer.
    let (hasher, all) = (RandomState::default(), 0..a.len());
    let moved = a.iter(all.clone()).zip(b.iter(all)).filter(|(a, b)| !same(a, b));
    moved.fold(0u64, |sum, (a, b)| {
        sum.wrapping_add(hasher.hash_one(a)).wrapping_sub(hasher.hash_one(b))
    }) == 0
}

/// The stretches that differ, and how many changes they hold. Within a stretch, elements pair up
/// from its start, and may be equal.
pub fn hunks(a: &Elements, b: &Elements) -> (Vec<Hunk>, usize) {
    let rest = Hunk { ours: 0..a.len(), theirs: 0..b.len() };
    let mut aligner = Aligner { a, b, rest, found: Vec::new() };
    aligner.pass_equal();
    let by_index = aligner.rest.clone();
    aligner.align();
    let found = std::mem::take(&mut aligner.found);
    let aligned: usize = found.iter().map(|hunk| aligner.changes(hunk, usize::MAX)).sum();
    let is_by_index = found.iter().all(|hunk| hunk.ours.start == hunk.theirs.start);
    match (!is_by_index).then(|| aligner.changes(&by_index, aligned + 1)) {
        Some(changes) if changes <= aligned => (vec![by_index], changes),
        _ if aligned > MANY => (found, aligned),
        _ => (found.into_iter().flat_map(|hunk| aligner.paired(hunk)).collect(), aligned),
    }
}

/// How many places of two arrays, or of two maps, hold the same.
fn equal_members(a: &[u8], b: &[u8]) -> usize {
    match (a[0] >> 5, b[0] >> 5) {
        (ARRAY, ARRAY) => parts::members(a).zip(parts::members(b)).filter(|(a, b)| a == b).count(),
        (MAP, MAP) => parts::entries(a).zip(parts::entries(b)).filter(|(a, b)| a == b).count(),
        _ => 0,
    }
}

struct Aligner<'a> {
    a: &'a Elements<'a>,
    b: &'a Elements<'a>,
    rest: Hunk,
    found: Vec<Hunk>,
}

impl Aligner<'_> {
    /// How many changes a hunk holds. It may stop counting at `enough`.
    fn changes(&self, Hunk { ours, theirs }: &Hunk, enough: usize) -> usize {
        let pairs = self.a.iter(ours.clone()).zip(self.b.iter(theirs.clone()));
        ours.len().abs_diff(theirs.len()) + pairs.filter(|(a, b)| !same(a, b)).take(enough).count()
    }

    fn pass_equal(&mut self) {
        let Hunk { ours, theirs } = &mut self.rest;
        let count = self.a.shared(ours.clone(), self.b.run(theirs.clone()));
        (ours.start, theirs.start) = (ours.start + count, theirs.start + count);
    }

    /// Takes this many of the next elements of each array as one hunk.
    fn take(&mut self, removed: usize, added: usize) {
        let Hunk { ours, theirs } = &mut self.rest;
        let (i, j) = (ours.start + removed.min(ours.len()), theirs.start + added.min(theirs.len()));
        self.found.push(Hunk { ours: ours.start..i, theirs: theirs.start..j });
        (ours.start, theirs.start) = (i, j);
    }

    fn align(&mut self) {
        let Hunk { ours, theirs } = &mut self.rest;
        while ours.end > ours.start
            && theirs.end > theirs.start
            && same(self.a.get(ours.end - 1), self.b.get(theirs.end - 1))
        {
            (ours.end, theirs.end) = (ours.end - 1, theirs.end - 1);
        }
        let (mut windows, mut searches, mut skip) = (0..WINDOWS, 0..SEARCHES, WINDOW);
        loop {
            self.pass_equal();
            let (ours, theirs) = (self.rest.ours.len(), self.rest.theirs.len());
            if ours.min(theirs) == 0 || ours.max(theirs) <= 2 && ours == theirs {
                return self.take(ours, theirs);
            } else if ours.max(theirs) <= WHOLE {
                return self.found.extend(self.myers(WHOLE));
            } else if let Some((removed, added)) = self.near() {
                self.take(removed, added);
            } else if windows.next().is_some() && self.window() {
                continue;
            } else if let Some((removed, added)) = searches.next().and_then(|_| self.far()) {
                self.take(removed, added);
            } else {
                // Nothing in sight matches, so ever longer stretches are compared by index.
                self.take(skip, skip);
                skip = skip.saturating_mul(4);
            }
        }
    }

    /// The run of elements that starts `skip` after the start of `range`.
    fn run<'a>(side: &Elements<'a>, range: &Range<usize>, skip: usize) -> Option<&'a [u8]> {
        (skip + RUN <= range.len()).then(|| side.run(range.start + skip..range.start + skip + RUN))
    }

    fn near(&self) -> Option<(usize, usize)> {
        let skips = (1..=NEAR).flat_map(|most| [(most, most), (0, most), (most, 0)]);
        skips.into_iter().find(|&(removed, added)| {
            let ours = Self::run(self.a, &self.rest.ours, removed);
            ours.is_some() && ours == Self::run(self.b, &self.rest.theirs, added)
        })
    }

    /// A long insertion or removal.
    fn far(&self) -> Option<(usize, usize)> {
        let Hunk { ours, theirs } = &self.rest;
        let added = Self::run(self.a, ours, 0).and_then(|run| self.b.find(run, theirs.clone()));
        let removed = Self::run(self.b, theirs, 0).and_then(|run| self.a.find(run, ours.clone()));
        let both = [added.map(|j| (0, j - theirs.start)), removed.map(|i| (i - ours.start, 0))];
        both.into_iter().flatten().min_by_key(|(removed, added)| removed + added)
    }

    /// Takes the hunks of a window, if enough of it matches to be more than chance.
    fn window(&mut self) -> bool {
        let mut hunks = self.myers(WINDOW);
        let removed: usize = hunks.iter().map(|hunk| hunk.ours.len()).sum();
        // The last one may come from the window's edge, so it is left for the next.
        match hunks.pop().filter(|_| !hunks.is_empty() && removed <= WINDOW * 3 / 4) {
            Some(Hunk { ours, theirs }) => {
                (self.rest.ours.start, self.rest.theirs.start) = (ours.start, theirs.start);
                self.found.extend(hunks);
                true
            }
            None => false,
        }
    }

    fn myers(&self, most: usize) -> Vec<Hunk> {
        let [ours, theirs] = [&self.rest.ours, &self.rest.theirs]
            .map(|side| side.start..side.end.min(side.start + most));
        let mut input = InternedInput::default();
        input.update_before(self.a.iter(ours.clone()));
        input.update_after(self.b.iter(theirs.clone()));
        let moved =
            |range: Range<u32>, by: usize| by + range.start as usize..by + range.end as usize;
        let hunk = |hunk: imara_diff::Hunk| Hunk {
            ours: moved(hunk.before, ours.start),
            theirs: moved(hunk.after, theirs.start),
        };
        Diff::compute(Algorithm::MyersMinimal, &input).hunks().map(hunk).collect()
    }

    /// Where one side of a hunk has more elements, puts those where the others pair up best. So a
    /// new record next to a changed one is told from it.
    fn paired(&self, hunk: Hunk) -> [Hunk; 2] {
        let Hunk { ours, theirs } = hunk;
        let pairs = if ours.len() == theirs.len() { 0 } else { ours.len().min(theirs.len()) };
        let likeness = |i, j| {
            let (a, b) = (self.a.get(i), self.b.get(j));
            let is_equal = |(a, b): &(&u8, &u8)| a == b;
            let bytes = a.iter().zip(b).filter(is_equal).count()
                + a.iter().rev().zip(b.iter().rev()).filter(is_equal).count();
            // A member that is whole counts for more than any bytes, which a longer string shifts.
            ((equal_members(a, b) as i128) << 64) + bytes as i128
        };
        // How many pair up from the end, and what that gains over pairing all from the start.
        let (mut best, mut gain) = ((0, 0), 0);
        for count in 1..=pairs {
            gain += likeness(ours.end - count, theirs.end - count)
                - likeness(ours.start + pairs - count, theirs.start + pairs - count);
            best = if gain > best.1 { (count, gain) } else { best };
        }
        let (i, j) = (ours.end - best.0, theirs.end - best.0);
        [
            Hunk { ours: ours.start..i, theirs: theirs.start..j },
            Hunk { ours: i..ours.end, theirs: j..theirs.end },
        ]
    }
}
