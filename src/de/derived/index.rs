//! Where the entries of a map lie, and which are taken, for types that share it.
//!
//! Entries are found only as far as someone asks. A value that is read as soon as it is found is
//! read once; one that has to be passed first is read again, which counts as work.

use alloc::vec::Vec;

use super::{Names, unknown_field};
use crate::de::decoder::Decoder;
use crate::error::Result;
use crate::wire::keys::{Key, KeyOrder};
use crate::wire::label::NameKey;

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The value starts where the key ends.
    pub key: Key,
    prefix: u64,
    /// When a field or variant took it, and when a map did. Zero is never.
    by_name: usize,
    by_map: usize,
}

impl Entry {
    pub fn is_free(&self) -> bool {
        self.by_name == 0 && self.by_map == 0
    }

    /// A field may also have an entry that a map took, as under serde's derive.
    pub fn is_for_a_name(&self) -> bool {
        self.by_name == 0
    }
}

#[derive(Debug)]
pub struct Index {
    /// The map's head.
    pub start: usize,
    entries: Vec<Entry>,
    left: u64,
    /// Where the next key starts, or nothing while the last value has not been passed.
    next: Option<usize>,
    order: KeyOrder,
    /// Counts each taking, also those that were taken back.
    pub clock: usize,
    /// Bytes that were read at their first visit.
    pub first_read: usize,
    /// Whether an `Option` was asked for.
    pub optional: bool,
}

impl Index {
    /// For the map at `start`. It borrows the decoder's spare room until it is [`close`](Self::close)d.
    #[inline]
    pub fn new(de: &mut Decoder<'_>, start: usize, len: u64, content: usize) -> Self {
        let mut entries = core::mem::take(&mut de.spare_entries);
        entries.reserve(len.min(16) as usize);
        Self {
            start,
            entries,
            left: len,
            next: Some(content),
            order: KeyOrder::default(),
            clock: 0,
            first_read: 0,
            optional: false,
        }
    }

    #[inline]
    pub fn close(mut self, de: &mut Decoder<'_>) {
        self.entries.clear();
        de.spare_entries = self.entries;
    }

    /// The entry at `place`, which is at most one past those found so far.
    #[cfg_attr(for_speed, inline(always))]
    fn entry(&mut self, de: &mut Decoder<'_>, place: usize) -> Result<Option<Entry>> {
        if place == self.entries.len() && self.left > 0 {
            self.find_next(de)?;
        }
        Ok(self.entries.get(place).copied())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn find_next(&mut self, de: &mut Decoder<'_>) -> Result<()> {
        self.pass_last(de)?;
        let (start, last_end) = (de.position, self.entries.last().map_or(0, |last| last.key.end));
        if de.doomed || !self.order.admits(de.input, last_end, start) {
            return Err(de.doom());
        }
        de.skip_simple()?;
        de.work.reach(de.position);
        let key = Key { start, end: de.position };
        self.entries.push(Entry { key, prefix: key.prefix(de.input), by_name: 0, by_map: 0 });
        (self.left, self.next) = (self.left - 1, None);
        Ok(())
    }

    /// Moves the cursor past all entries found so far.
    #[cfg_attr(for_speed, inline(always))]
    fn pass_last(&mut self, de: &mut Decoder<'_>) -> Result<()> {
        if let Some(next) = self.next {
            de.position = next;
        } else if let Some(last) = self.entries.last() {
            de.position = last.key.end;
            de.skip_simple()?;
            self.next = Some(de.position);
        }
        Ok(())
    }

    /// Moves the cursor past the map.
    pub fn finish(&mut self, de: &mut Decoder<'_>) -> Result<()> {
        while self.left > 0 {
            self.find_next(de)?;
        }
        self.pass_last(de)
    }

    /// The place of the entry with this name.
    #[cfg_attr(for_speed, inline(always))]
    pub fn named(&mut self, de: &mut Decoder<'_>, wanted: NameKey<'_>) -> Result<Option<usize>> {
        let prefix = wanted.prefix();
        let mut found = self.with_prefix(de, prefix)?;
        // A prefix is all of a short name.
        let is_short = wanted.text.len() < 8 && wanted.head.argument >> 32 == 0;
        if let (false, Some(place)) = (is_short, found) {
            if wanted.end_at(de.input, self.key(place).start).is_none() {
                found = self.after_lookalike(de, wanted, place)?;
            }
        }
        Ok(found.filter(|&place| self.entries[place].is_for_a_name()))
    }

    /// The place of the first entry with this prefix.
    #[inline(never)]
    fn with_prefix(&mut self, de: &mut Decoder<'_>, prefix: u64) -> Result<Option<usize>> {
        if self.entries.last().is_some_and(|last| last.prefix >= prefix) {
            let place = match self.entries.len() {
                ..=16 => self.entries.iter().take_while(|entry| entry.prefix < prefix).count(),
                _ => self.entries.partition_point(|entry| entry.prefix < prefix),
            };
            return Ok((self.entries[place].prefix == prefix).then_some(place));
        }
        let mut place = self.entries.len();
        while let Some(entry) = self.entry(de, place)? {
            if entry.prefix >= prefix {
                return Ok((entry.prefix == prefix).then_some(place));
            }
            place += 1;
        }
        Ok(None)
    }

    #[cold]
    fn after_lookalike(
        &mut self,
        de: &mut Decoder<'_>,
        wanted: NameKey<'_>,
        mut place: usize,
    ) -> Result<Option<usize>> {
        while let Some(entry) =
            self.entry(de, place)?.filter(|entry| entry.prefix == wanted.prefix())
        {
            if wanted.end_at(de.input, entry.key.start).is_some() {
                return Ok(Some(place));
            }
            place += 1;
        }
        Ok(None)
    }

    /// The first place from `from` on whose entry has one of `names`, and the index of that name.
    pub fn among(
        &mut self,
        de: &mut Decoder<'_>,
        from: usize,
        names: Names,
    ) -> Result<Option<(usize, usize)>> {
        let mut place = from;
        while let Some(entry) = self.entry(de, place)? {
            if entry.is_for_a_name() {
                if let Some((name, _)) = de.name_among(entry.key.start, names)? {
                    return Ok(Some((place, name)));
                }
            }
            place += 1;
        }
        Ok(None)
    }

    /// The first place from `from` on whose entry nothing has taken.
    pub fn free(&mut self, de: &mut Decoder<'_>, from: usize) -> Result<Option<usize>> {
        let mut place = from;
        while let Some(entry) = self.entry(de, place)? {
            if entry.is_free() {
                return Ok(Some(place));
            }
            place += 1;
        }
        Ok(None)
    }

    pub fn refuse_free(&mut self, de: &mut Decoder<'_>, names: Names) -> Result<()> {
        match self.free(de, 0)? {
            Some(place) => Err(de.unknown(self.key(place).start, names, unknown_field)),
            None => Ok(()),
        }
    }

    pub fn key(&self, place: usize) -> Key {
        self.entries[place].key
    }

    #[inline]
    pub fn take(&mut self, place: usize, by_name: bool) {
        self.clock += 1;
        let entry = &mut self.entries[place];
        *(if by_name { &mut entry.by_name } else { &mut entry.by_map }) = self.clock;
    }

    /// Frees what was taken after `clock`, and returns how many entries that looked at.
    pub fn take_back(&mut self, clock: usize) -> usize {
        let times =
            self.entries.iter_mut().flat_map(|entry| [&mut entry.by_name, &mut entry.by_map]);
        times.filter(|time| **time > clock).for_each(|time| *time = 0);
        self.entries.len()
    }

    /// Runs `read` on the value at `place`.
    #[inline]
    pub fn value<'de, T>(
        &mut self,
        de: &mut Decoder<'de>,
        place: usize,
        read: impl FnOnce(&mut Decoder<'de>) -> Result<T>,
    ) -> Result<T> {
        let start = self.entries[place].key.end;
        de.position = start;
        let outer = de.work.start(start);
        let result = de.child(read);
        self.after_value(de, place, outer, result.is_ok())?;
        result
    }

    #[inline]
    fn after_value(
        &mut self,
        de: &mut Decoder<'_>,
        place: usize,
        outer: usize,
        passed: bool,
    ) -> Result<()> {
        let start = self.entries[place].key.end;
        let len = de.work.stop(outer, de.position) - start;
        if self.next.is_some() || place + 1 < self.entries.len() {
            return de.work.spend(len).map_err(|error| error.or_at(start));
        }
        self.first_read += len;
        self.next = passed.then_some(de.position);
        Ok(())
    }
}
