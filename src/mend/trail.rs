//! The way back from a mended copy to the bytes that were received.
//!
//! The copy is cut into pieces, each of which has one distance from its origin. They form a list in
//! the order of the copy, so sorting a map only relinks its entries, however much they hold.

use alloc::vec::Vec;

use crate::wire::head::{self, Head};
use crate::wire::keys::Key;

/// What the mender tells of its work. `()` does nothing, and costs nothing.
pub trait Trace {
    const IS_ON: bool = false;

    /// The next `len` bytes of the copy stand for those at `from`.
    fn add(&mut self, _from: usize, _len: usize) {}

    /// Next comes the head at `from`, whose length is not known yet. Returns its piece.
    fn reserve_head(&mut self, _from: usize) -> usize {
        0
    }

    fn fill_head(&mut self, _piece: usize, _head: Head) {}

    fn begin_key(&mut self) {}

    fn end_key(&mut self, _key: Key) {}

    /// Sorts the last `count` entries, which follow the head `piece` and have their keys in `copy`.
    fn sort_entries(&mut self, _piece: usize, _count: usize, _copy: &[u8]) {}
}

impl Trace for () {}

#[derive(Debug, Default)]
pub struct Trail {
    pieces: Vec<Piece>,
    /// The piece that the copy ends with so far.
    last: usize,
    /// Whether that piece may grow.
    grows: bool,
    /// The entries of the open maps.
    entries: Vec<EntryPieces>,
    /// Those of them whose keys are being mended.
    open_keys: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    from: usize,
    len: usize,
    /// The index of the next piece. Once the trail is finished, this one's offset in the copy.
    link: usize,
    is_in_key: bool,
}

#[derive(Clone, Copy, Debug)]
struct EntryPieces {
    key: Key,
    first: usize,
    /// Until its map is sorted, the last piece of the entry before it.
    last: usize,
}

impl Trail {
    fn push(&mut self, from: usize, len: usize) {
        let index = self.pieces.len();
        self.pieces.push(Piece { from, len, link: 0, is_in_key: !self.open_keys.is_empty() });
        self.pieces[self.last].link = index;
        self.last = index;
    }

    pub fn finish(mut self) -> Origins {
        let (mut index, mut offset) = (0, 0);
        for _ in 0..self.pieces.len() {
            let piece = &mut self.pieces[index];
            index = core::mem::replace(&mut piece.link, offset);
            offset += piece.len;
        }
        self.pieces.sort_unstable_by_key(|piece| piece.link);
        Origins(self.pieces)
    }
}

impl Trace for Trail {
    const IS_ON: bool = true;

    fn add(&mut self, from: usize, len: usize) {
        match self.pieces.get_mut(self.last) {
            _ if len == 0 => return,
            Some(last) if self.grows && last.from + last.len == from => last.len += len,
            _ => self.push(from, len),
        }
        self.grows = true;
    }

    fn reserve_head(&mut self, from: usize) -> usize {
        self.push(from, 0);
        self.grows = false;
        self.last
    }

    fn fill_head(&mut self, piece: usize, head: Head) {
        self.pieces[piece].len = 1 + head::width(head.initial).unwrap_or(0);
    }

    fn begin_key(&mut self) {
        self.open_keys.push(self.entries.len());
        self.entries.push(EntryPieces {
            key: Key::default(),
            first: self.pieces.len(),
            last: self.last,
        });
        self.grows = false;
    }

    fn end_key(&mut self, key: Key) {
        if let Some(entry) = self.open_keys.pop() {
            self.entries[entry].key = key;
        }
        self.grows = false;
    }

    fn sort_entries(&mut self, piece: usize, count: usize, copy: &[u8]) {
        let mark = self.entries.len() - count;
        let entries = &mut self.entries[mark..];
        for entry in entries.iter_mut().rev() {
            core::mem::swap(&mut entry.last, &mut self.last);
        }
        debug_assert_eq!(self.last, piece);
        entries.sort_unstable_by_key(|entry| entry.key.of(copy));
        for entry in self.entries.drain(mark..) {
            self.pieces[self.last].link = entry.first;
            self.last = entry.last;
        }
        self.grows = false;
    }
}

/// Where each part of a copy is from.
#[derive(Debug, Default)]
pub struct Origins(Vec<Piece>);

impl Origins {
    fn piece(&self, offset: usize) -> Option<&Piece> {
        self.0[..self.0.partition_point(|piece| piece.link <= offset)].last()
    }

    /// The offset in the input of an item of the copy, or of a byte in one of its byte strings.
    pub fn of(&self, offset: usize) -> usize {
        self.piece(offset).map_or(0, |piece| piece.from + (offset - piece.link))
    }

    /// Whether the item at this offset of the copy is a key, or a part of one.
    pub fn is_in_key(&self, offset: usize) -> bool {
        self.piece(offset).is_some_and(|piece| piece.is_in_key)
    }
}
