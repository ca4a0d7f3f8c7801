//! The parts of an item that were read as something other than their bytes say.
//!
//! Only the type knows that an array is a set, or that text went to a `Value`, which compares it as
//! NFC. So the decoder tells of each, and the sets around them compare their elements accordingly.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

/// A start and an end, by which a part sorts before those inside it.
type Part = (usize, Reverse<usize>);

#[derive(Default)]
pub struct Rewrites {
    parts: BTreeMap<Part, Rewrite>,
    /// The same parts, in the order in which they came.
    log: Vec<Part>,
}

pub enum Rewrite {
    /// The two or more elements of a set, in the order in which they are compared.
    Elements(Vec<Range<usize>>),
    /// An item that stands in for this one.
    Item(Vec<u8>),
}

impl Rewrites {
    pub fn insert(&mut self, part: Range<usize>, rewrite: Rewrite) {
        let part = (part.start, Reverse(part.end));
        if self.parts.insert(part, rewrite).is_none() {
            self.log.push(part);
        }
    }

    /// Forgets all but the first `count`.
    #[cfg(feature = "derive")]
    pub fn keep(&mut self, count: usize) {
        for part in self.log.drain(count.min(self.log.len())..) {
            self.parts.remove(&part);
        }
    }

    #[cfg(feature = "derive")]
    pub fn count(&self) -> usize {
        self.log.len()
    }

    /// A run of items of `bytes`, as it was read. It is borrowed if nothing in it is rewritten.
    pub fn apply<'a>(&self, bytes: &'a [u8], run: Range<usize>) -> Cow<'a, [u8]> {
        if self.first_in(&run).is_none() {
            return Cow::Borrowed(&bytes[run]);
        }
        let mut out = Vec::with_capacity(run.len());
        self.write(bytes, run, &mut out);
        Cow::Owned(out)
    }

    fn first_in(&self, run: &Range<usize>) -> Option<(Range<usize>, &Rewrite)> {
        let parts = self.parts.range((run.start, Reverse(run.end))..);
        parts
            .map(|(&(start, Reverse(end)), rewrite)| (start..end, rewrite))
            .take_while(|(part, _)| part.start < run.end)
            .find(|(part, _)| part.end <= run.end)
    }

    fn write(&self, bytes: &[u8], mut run: Range<usize>, out: &mut Vec<u8>) {
        while let Some((part, rewrite)) = self.first_in(&run) {
            out.extend_from_slice(&bytes[run.start..part.start]);
            match rewrite {
                Rewrite::Elements(elements) => {
                    elements.iter().for_each(|element| self.write(bytes, element.clone(), out));
                }
                Rewrite::Item(item) => out.extend_from_slice(item),
            }
            run.start = part.end;
        }
        out.extend_from_slice(&bytes[run]);
    }
}
