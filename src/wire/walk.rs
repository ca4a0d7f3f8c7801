//! The plain reader: one head a step, with its open containers on the heap.
//!
//! It has the last word on which fault comes first and where. A step that runs out of input
//! changes nothing, so a stream can add bytes and try again.

use alloc::vec::Vec;

use super::item::{self, Item};
use super::keys::{self, Key};
use super::{Rules, validate};
use crate::error::ErrorKind;

/// A broken rule, and the offset that the error reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: ErrorKind,
    pub offset: usize,
}

impl Fault {
    /// A breach by the item at `at`. Missing input is reported at the end of what there is.
    pub fn new(kind: ErrorKind, input: &[u8], at: usize) -> Self {
        let offset = if kind == ErrorKind::UnexpectedEof { input.len() } else { at };
        Self { kind, offset }
    }
}

/// The end of the valid item at `start`, or its first fault.
#[inline]
pub fn item_end(input: &[u8], start: usize, rules: Rules) -> Result<usize, Fault> {
    #[cold]
    fn walk(input: &[u8], start: usize, rules: Rules) -> Result<usize, Fault> {
        Walker::new(start, rules).finish(input)
    }
    validate::quick_end(input, start, rules).map_or_else(|| walk(input, start, rules), Ok)
}

/// What an open container is in the middle of.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    Element(u64),
    /// A key that starts at `start` and must sort after `last`.
    Key {
        start: usize,
        last: Key,
    },
    ValueOf(Key),
    TagContent,
}

#[derive(Clone, Debug)]
struct Container {
    place: Place,
    /// Elements or entries that are not complete yet.
    left: u64,
}

#[derive(Clone, Debug)]
pub struct Walker {
    rules: Rules,
    open: Vec<Container>,
    position: usize,
    /// Heads that the open containers have announced and that are still to come.
    owed: u128,
}

impl Walker {
    /// A walk over the one item at `start`.
    pub fn new(start: usize, rules: Rules) -> Self {
        Self { rules, open: Vec::new(), position: start, owed: 1 }
    }

    /// The offset of the next head.
    pub fn position(&self) -> usize {
        self.position
    }

    /// How many heads are still to come, at least. The item is complete at zero.
    pub fn owed(&self) -> u128 {
        self.owed
    }

    /// The way to the next head, from the outermost container.
    pub fn places(&self) -> impl ExactSizeIterator<Item = Place> {
        self.open.iter().map(|open| open.place)
    }

    /// The next item and its end, without moving.
    pub fn peek<'a>(&self, input: &'a [u8]) -> Result<(Item<'a>, usize), Fault> {
        item::read(input, self.position, self.rules)
            .map_err(|kind| Fault::new(kind, input, self.position))
    }

    pub fn step<'a>(&mut self, input: &'a [u8]) -> Result<Item<'a>, Fault> {
        let (item, end) = self.peek(input)?;
        self.check_key(input)?;
        let opens = match item {
            Item::Array(len) => Some((Place::Element(0), len, 1)),
            Item::Map(len) => Some((Place::Key { start: end, last: Key::default() }, len, 2)),
            Item::Tag(_) => Some((Place::TagContent, 1, 1)),
            _ => None,
        };
        if opens.is_some() && self.open.len() >= self.rules.depth {
            return Err(Fault::new(ErrorKind::DepthLimit, input, self.position));
        }
        self.position = end;
        self.owed -= 1;
        match opens {
            Some((place, left @ 1.., heads_each)) => {
                self.owed += u128::from(left) * heads_each;
                self.open.push(Container { place, left });
            }
            _ => self.complete(input)?,
        }
        Ok(item)
    }

    /// Has the effect of steps over the next item, or over the rest of the open array, as far as
    /// the fast check passes them. Returns whether it passed all.
    pub fn skim(&mut self, input: &[u8]) -> Result<bool, Fault> {
        let rules = Rules { depth: self.rules.depth - self.open.len(), ..self.rules };
        if self.check_key(input).is_err() {
            return Ok(false);
        }
        let array = self.open.last_mut().filter(|open| matches!(open.place, Place::Element(_)));
        let count = array.as_ref().map_or(1, |open| open.left);
        let (passed @ 1.., end) = validate::quick_run(input, self.position, count, rules) else {
            return Ok(false);
        };
        if let Some(Container { place: Place::Element(index), left }) = array {
            (*index, *left) = (*index + passed - 1, *left - (passed - 1));
        }
        (self.position, self.owed) = (end, self.owed - u128::from(passed));
        self.complete(input).map(|()| passed == count)
    }

    /// Steps to the end of the item.
    pub fn finish(mut self, input: &[u8]) -> Result<usize, Fault> {
        while self.owed > 0 {
            self.step(input)?;
        }
        Ok(self.position)
    }

    /// If the next item is a key, checks that it is of a kind that may be one.
    fn check_key(&self, input: &[u8]) -> Result<(), Fault> {
        let Some(Container { place: Place::Key { start, .. }, .. }) = self.open.last() else {
            return Ok(());
        };
        self.rules.keys.check(input, *start).map_err(|kind| Fault::new(kind, input, *start))
    }

    /// An item has ended: moves its container on, and closes those that end with it.
    fn complete(&mut self, input: &[u8]) -> Result<(), Fault> {
        while let Some(open) = self.open.last_mut() {
            open.place = match open.place {
                Place::Key { start, last } => {
                    let key = Key { start, end: self.position };
                    keys::check_order(last.of(input), key.of(input))
                        .map_err(|kind| Fault::new(kind, input, start))?;
                    open.place = Place::ValueOf(key);
                    break;
                }
                Place::ValueOf(last) => Place::Key { start: self.position, last },
                Place::Element(index) => Place::Element(index + 1),
                Place::TagContent => Place::TagContent,
            };
            open.left -= 1;
            if open.left > 0 {
                break;
            }
            self.open.pop();
        }
        Ok(())
    }
}
