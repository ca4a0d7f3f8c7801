//! Finds where an item of any CBOR ends, one head a step, with its open containers on the heap.
//!
//! It checks only what it takes to find the end. A step that runs out of input changes nothing, so
//! a stream can add bytes and try again.

use alloc::vec::Vec;
use core::ops::Range;

use super::head::{self, ARRAY, BREAK, BYTES, MAP, TAG, TEXT};
use super::walk::Fault;
use crate::error::ErrorKind;

#[derive(Clone, Debug)]
pub struct Outline {
    max_depth: usize,
    /// What each container of no stated length, or with items to come, still waits for.
    open: Vec<Awaits>,
    /// The major type of the string whose chunks are being read. It takes no level.
    chunks: Option<u8>,
    position: usize,
    /// Heads and breaks that are still to come, at least.
    owed: u128,
}

#[derive(Clone, Copy, Debug)]
enum Awaits {
    Items(u128),
    Break,
}

impl Outline {
    /// A walk over the one item at `start`.
    pub fn new(start: usize, max_depth: usize) -> Self {
        Self { max_depth, open: Vec::new(), chunks: None, position: start, owed: 1 }
    }

    /// The offset of the next head.
    pub fn position(&self) -> usize {
        self.position
    }

    /// How many containers are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// How many bytes are still to come, at least.
    pub fn owed(&self) -> u128 {
        self.owed
    }

    pub fn is_in_chunks(&self) -> bool {
        self.chunks.is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.owed == 0
    }

    /// Passes one head, or one string. Returns where its content lies if it is a byte string.
    pub fn step(&mut self, input: &[u8]) -> Result<Range<usize>, Fault> {
        let at = self.position;
        self.try_step(input).map_err(|kind| Fault::new(kind, input, at))
    }

    fn try_step(&mut self, input: &[u8]) -> Result<Range<usize>, ErrorKind> {
        let initial = head::initial(input, self.position)?;
        let is_open = self.is_in_chunks() || matches!(self.open.last(), Some(Awaits::Break));
        if initial == BREAK && is_open {
            if self.chunks.take().is_none() {
                self.open.pop();
            }
            (self.position, self.owed) = (self.position + 1, self.owed - 1);
            self.complete();
            return Ok(0..0);
        }
        let major = head::major(initial);
        let (argument, from) = head::open_argument(input, self.position, initial)?;
        if self.chunks.is_some_and(|string| string != major || argument.is_none()) {
            return Err(ErrorKind::Malformed);
        }
        let (items, end) = match (major, argument) {
            (ARRAY | MAP | TAG, _) if self.depth() >= self.max_depth => {
                return Err(ErrorKind::DepthLimit);
            }
            (_, None) => (None, from),
            (BYTES | TEXT, Some(len)) => (Some(0), head::payload(input, from, len)?.1),
            (ARRAY, Some(len)) => (Some(len.into()), from),
            (MAP, Some(len)) => (Some(2 * u128::from(len)), from),
            _ => (Some((major == TAG).into()), from),
        };
        // Nothing announced an item that stands before a break.
        self.owed = self.owed + items.unwrap_or(1) - u128::from(!is_open);
        self.position = end;
        match items {
            None if major < ARRAY => self.chunks = Some(major),
            None => self.open.push(Awaits::Break),
            Some(0) if self.is_in_chunks() => {}
            Some(0) => self.complete(),
            Some(items) => self.open.push(Awaits::Items(items)),
        }
        Ok(if major == BYTES { from..end } else { 0..0 })
    }

    /// An item has ended: closes the containers that end with it.
    fn complete(&mut self) {
        while let Some(Awaits::Items(left)) = self.open.last_mut() {
            *left -= 1;
            if *left > 0 {
                break;
            }
            self.open.pop();
        }
    }
}

/// The end of the item at `start`, which must be well-formed.
pub fn item_end(input: &[u8], start: usize) -> usize {
    let mut outline = Outline::new(start, usize::MAX);
    while !outline.is_complete() && outline.step(input).is_ok() {}
    outline.position()
}
