//! Where the entries of a shared map lie, who has taken each, and what must hold at its end.
//!
//! Entries are found only as far as someone asks. A value that is read as soon as it is found is
//! read once; one that has to be passed first is read again, which counts as work.

use alloc::vec::Vec;
use core::mem::{replace, swap};

use serde::de::Expected;

use super::{Names, unknown_field};
use crate::de::decoder::{Decoder, broken};
use crate::de::entry::{Change, Entry, Room, State};
use crate::error::{Error, Result};
use crate::wire::head::{self, MAP, TEXT};
use crate::wire::keys::{Key, KeyOrder};
use crate::wire::label::NameKey;
use crate::wire::text;

#[derive(Default)]
pub struct Index {
    /// The map's head.
    pub start: usize,
    room: Room,
    /// Entries that have not been found yet.
    left: u64,
    last_value: LastValue,
    order: KeyOrder,
    /// Counts each taking, also those that were taken back.
    takings: usize,
    /// The number of the latest taking by serde's buffer.
    last_buffering: usize,
    provisos: Vec<Proviso>,
    /// Whether the type that is being read has asked for an `Option`.
    pub option_asked: bool,
    /// Whether that type has failed, which the code around it may hide.
    pub has_failed: bool,
    pub guessing: Guessing,
    /// The type name of the seed that is being read.
    pub reader: &'static str,
}

/// The value of the last entry that was found.
#[derive(Clone, Copy, Default, PartialEq)]
enum LastValue {
    #[default]
    Untouched,
    /// A read of it has failed.
    Touched,
    /// It ends here.
    Passed(usize),
}

/// A condition on which a type was read. It is checked once no other type follows.
pub enum Proviso {
    /// A strict type left entries. Something else must use them.
    Leftovers,
    /// A variant without content was chosen, which any other that fits would beat.
    Fallback,
    /// An `Option` met these entries and failed. It is `None` if each ends at least in this state.
    Unread(Vec<(usize, State)>, Error),
}

/// Serde's derive never chooses a strict variant that leaves entries. Here one is chosen on the guess
/// that later fields use them, and if they do not, the struct is read again as serde's would.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Guessing {
    #[default]
    NotYet,
    /// At the taking of this number, a variant was first preferred to one that serde's derive might
    /// choose.
    Guessed(usize),
    Off,
}

/// A moment to go back to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    changes: usize,
    provisos: usize,
    takings: usize,
}

/// What was taken back.
pub struct Undone(Vec<Change>, Vec<Proviso>);

impl Undone {
    /// Whether it is a variant without content, which any other that fits beats.
    pub fn is_last_resort(&self) -> bool {
        self.0.is_empty() && self.1.iter().any(|proviso| matches!(proviso, Proviso::Fallback))
    }
}

/// Finding entries.
impl Index {
    /// Enters the next item, which must be a map. It borrows the decoder's room until it is closed.
    #[inline]
    pub fn open(&mut self, de: &mut Decoder<'_>, expected: &dyn Expected) -> Result<()> {
        let (len, content) = de.peek_head(MAP, expected)?;
        de.rules.depth = de.rules.depth.checked_sub(1).ok_or_else(|| broken(()))?;
        (self.start, self.left, self.last_value) = (de.position, len, LastValue::Passed(content));
        de.position = content;
        swap(de.room.get_or_insert_default(), &mut self.room);
        self.room.entries.reserve(len.min(16) as usize);
        self.room.changes.reserve(len.min(16) as usize);
        Ok(())
    }

    /// Leaves the map, which is passed if it has been read and else counts as unread.
    #[inline]
    pub fn close(&mut self, de: &mut Decoder<'_>, is_read: bool) -> Result<()> {
        let passed = if is_read { self.finish(de) } else { Ok(()) };
        de.ascend(self.start, is_read && passed.is_ok());
        self.room.entries.clear();
        self.room.changes.clear();
        swap(de.room.get_or_insert_default(), &mut self.room);
        passed
    }

    /// The entry at `place`, which is at most one past those found so far.
    #[cfg_attr(for_speed, inline(always))]
    fn entry(&mut self, de: &mut Decoder<'_>, place: usize) -> Result<Option<Entry>> {
        if place == self.room.entries.len() && self.left > 0 {
            self.find_next(de)?;
        }
        Ok(self.room.entries.get(place).copied())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn find_next(&mut self, de: &mut Decoder<'_>) -> Result<()> {
        self.pass_last(de)?;
        let start = de.position;
        self.admit(de, start)?;
        de.skip_simple()?;
        let key = Key { start, end: de.position };
        self.push(de, key, key.prefix(de.input));
        Ok(())
    }

    /// Checks that the item at `start` may be the next key.
    #[cfg_attr(for_speed, inline(always))]
    fn admit(&mut self, de: &mut Decoder<'_>, start: usize) -> Result<()> {
        let last_end = self.room.entries.last().map_or(0, |last| last.key.end);
        if de.doomed || !self.order.admits(de.input, last_end, start) {
            return Err(de.doom());
        }
        de.check_key(start)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn push(&mut self, de: &mut Decoder<'_>, key: Key, prefix: u64) {
        de.work.reach(key.end);
        self.room.entries.push(Entry { key, prefix, state: State::Free, met: 0 });
        (self.left, self.last_value) = (self.left - 1, LastValue::Untouched);
    }

    /// Moves the cursor past all entries found so far.
    #[cfg_attr(for_speed, inline(always))]
    fn pass_last(&mut self, de: &mut Decoder<'_>) -> Result<()> {
        if let LastValue::Passed(end) = self.last_value {
            de.position = end;
        } else if let Some(last) = self.room.entries.last() {
            de.position = last.key.end;
            de.skip_simple()?;
            self.last_value = LastValue::Passed(de.position);
        }
        Ok(())
    }

    /// Moves the cursor past the map.
    fn finish(&mut self, de: &mut Decoder<'_>) -> Result<()> {
        while self.left > 0 {
            self.find_next(de)?;
        }
        self.pass_last(de)
    }

    /// The place of the entry with this name, unless a name has taken it.
    #[cfg_attr(for_speed, inline(always))]
    pub fn named(&mut self, de: &mut Decoder<'_>, wanted: NameKey<'_>) -> Result<Option<usize>> {
        if let Some(key) = self.next_key_if(de.input, wanted) {
            return self.add_known(de, key, wanted.prefix()).map(Some);
        }
        let mut found = self.with_prefix(de, wanted.prefix())?;
        // A prefix is all of a short name.
        let is_short = wanted.text.len() < 8 && wanted.head.argument >> 32 == 0;
        if let (false, Some(place)) = (is_short, found) {
            if wanted.end_at(de.input, self.key(place).start).is_none() {
                found = self.after_lookalike(de, wanted, place)?;
            }
        }
        Ok(found.filter(|&place| self.room.entries[place].state != State::Named))
    }

    /// The next key, if a search for `wanted` would go straight to it and find it there. A short
    /// label or an ASCII name is a valid item, so a key that equals it needs no other check.
    #[cfg_attr(for_speed, inline(always))]
    fn next_key_if(&self, input: &[u8], wanted: NameKey<'_>) -> Option<Key> {
        let LastValue::Passed(start) = self.last_value else { return None };
        let is_valid = text::is_ascii(wanted.text) && wanted.head.argument >> 32 == 0;
        let follows = self.room.entries.last().is_none_or(|last| last.prefix < wanted.prefix());
        (!cfg!(for_size) && is_valid && follows && self.left > 0).then_some(())?;
        Some(Key { start, end: wanted.end_at(input, start)? })
    }

    /// Has the effect of [`find_next`](Self::find_next) for such a key, and returns its place.
    #[inline(never)]
    fn add_known(&mut self, de: &mut Decoder<'_>, key: Key, prefix: u64) -> Result<usize> {
        self.admit(de, key.start)?;
        de.position = key.end;
        self.push(de, key, prefix);
        Ok(self.room.entries.len() - 1)
    }

    /// The place of the first entry with this prefix.
    #[inline(never)]
    fn with_prefix(&mut self, de: &mut Decoder<'_>, prefix: u64) -> Result<Option<usize>> {
        let entries = &self.room.entries;
        let mut place = match entries.last() {
            Some(last) if last.prefix < prefix => entries.len(),
            _ if entries.len() <= 16 => entries.iter().take_while(|e| e.prefix < prefix).count(),
            _ => entries.partition_point(|entry| entry.prefix < prefix),
        };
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
        while let Some(entry) = self.entry(de, place)?.filter(|e| e.prefix == wanted.prefix()) {
            if wanted.end_at(de.input, entry.key.start).is_some() {
                return Ok(Some(place));
            }
            place += 1;
        }
        Ok(None)
    }

    /// The first place from `from` on whose entry has not come as far as `state`.
    pub fn first_below(
        &mut self,
        de: &mut Decoder<'_>,
        from: usize,
        state: State,
    ) -> Result<Option<usize>> {
        let mut place = from;
        while let Some(entry) = self.entry(de, place)? {
            if entry.state < state {
                return Ok(Some(place));
            }
            place += 1;
        }
        Ok(None)
    }

    /// The first place whose entry has one of `names` and is not taken by one, and which name.
    pub fn among(&mut self, de: &mut Decoder<'_>, names: Names) -> Result<Option<(usize, usize)>> {
        let mut from = 0;
        while let Some(place) = self.first_below(de, from, State::Named)? {
            if let Some((name, _)) = de.name_among(self.key(place).start, names)? {
                return Ok(Some((place, name)));
            }
            from = place + 1;
        }
        Ok(None)
    }

    pub fn key(&self, place: usize) -> Key {
        self.room.entries[place].key
    }

    pub fn has_text_key(&self, de: &Decoder<'_>, place: usize) -> bool {
        head::major(de.input[self.key(place).start]) == TEXT
    }

    pub fn state(&self, place: usize) -> State {
        self.room.entries[place].state
    }

    /// Runs `read` on the value at `place`.
    #[inline]
    pub fn value<'de, T>(
        &mut self,
        de: &mut Decoder<'de>,
        place: usize,
        read: impl FnOnce(&mut Decoder<'de>) -> Result<T>,
    ) -> Result<T> {
        de.position = self.key(place).end;
        let outer = de.work.start(de.position);
        match read(de) {
            Ok(value) => self.after_success(de, place, outer).map(|()| value),
            Err(error) => Err(self.after_failure(de, place, outer, error)),
        }
    }

    fn after_success(&mut self, de: &mut Decoder<'_>, place: usize, outer: usize) -> Result<()> {
        let passed = de.pass(self.key(place).end);
        self.after_value(de, place, outer, passed.is_ok()).and(passed)
    }

    #[cold]
    fn after_failure(
        &mut self,
        de: &mut Decoder<'_>,
        place: usize,
        outer: usize,
        error: Error,
    ) -> Error {
        let limit = self.after_value(de, place, outer, false).err();
        limit.unwrap_or_else(|| error.or_at(self.key(place).end))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn after_value(
        &mut self,
        de: &mut Decoder<'_>,
        place: usize,
        outer: usize,
        passed: bool,
    ) -> Result<()> {
        let start = self.key(place).end;
        let len = de.work.stop(outer, de.position) - start;
        let is_last = place + 1 == self.room.entries.len();
        let is_first_read = is_last && self.last_value == LastValue::Untouched;
        if is_last && passed {
            self.last_value = LastValue::Passed(de.position);
        } else if is_first_read {
            self.last_value = LastValue::Touched;
        }
        if is_first_read { Ok(()) } else { de.work.spend(len).map_err(|error| error.or_at(start)) }
    }
}

/// Taking entries, and taking that back.
impl Index {
    #[inline]
    pub fn take(&mut self, place: usize, to: State) {
        let entry = &mut self.room.entries[place];
        self.takings += 1;
        if to > State::Buffered {
            entry.met = self.takings;
        } else {
            self.last_buffering = self.takings;
        }
        if entry.state < to {
            self.room.changes.push(Change { place, from: replace(&mut entry.state, to), to });
        }
    }

    pub fn provide(&mut self, proviso: Proviso) {
        self.provisos.push(proviso);
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        let (changes, provisos) = (self.room.changes.len(), self.provisos.len());
        Checkpoint { changes, provisos, takings: self.takings }
    }

    /// Whether what was read since fits only for want of something better.
    pub fn is_reluctant_since(&self, since: Checkpoint) -> bool {
        self.provisos[since.provisos..]
            .iter()
            .any(|proviso| !matches!(proviso, Proviso::Unread(..)))
    }

    pub fn count_taken_since(&self, since: Checkpoint) -> usize {
        self.room.changes[since.changes..].iter().filter(|c| c.to > State::Buffered).count()
    }

    /// How many entries what was read since may have used. Serde's buffer may use any.
    pub fn most_used_since(&self, since: Checkpoint) -> usize {
        if self.last_buffering > since.takings { usize::MAX } else { self.count_taken_since(since) }
    }

    /// Whether an entry whose key is no text went into serde's buffer since.
    pub fn buffered_labels_since(&self, de: &Decoder<'_>, since: Checkpoint) -> bool {
        let mut changes = self.room.changes[since.changes..].iter();
        changes.any(|change| change.to == State::Buffered && !self.has_text_key(de, change.place))
    }

    pub fn has_collected_since(&self, since: Checkpoint) -> bool {
        self.room.changes[since.changes..]
            .iter()
            .any(|change| matches!(change.to, State::Copied | State::Collected))
    }

    /// Whether a guess may be made, which is then noted.
    pub fn guess(&mut self) -> bool {
        if self.guessing == Guessing::NotYet {
            self.takings += 1;
            self.guessing = Guessing::Guessed(self.takings);
        }
        self.guessing != Guessing::Off
    }

    pub fn has_guessed_since(&self, since: Checkpoint) -> bool {
        matches!(self.guessing, Guessing::Guessed(taking) if taking > since.takings)
    }

    /// The entries that were met since, even by attempts that failed. With each comes the least
    /// state that shows it to be another type's: what a name took must go to another name, and
    /// what only a failed attempt took may go anywhere.
    pub fn met_since(&self, since: Checkpoint) -> Vec<(usize, State)> {
        let entries = if self.takings == since.takings { &[][..] } else { &self.room.entries };
        let met = entries.iter().enumerate().filter(|(_, entry)| entry.met > since.takings);
        let least = |state| match state {
            State::Free | State::Buffered => State::Buffered,
            State::Copied | State::Collected => State::Copied,
            State::Named => State::Named,
        };
        met.map(|(place, entry)| (place, least(entry.state))).collect()
    }

    pub fn take_back(&mut self, to: Checkpoint) {
        for change in self.room.changes.drain(to.changes..).rev() {
            self.room.entries[change.place].state = change.from;
        }
        self.provisos.truncate(to.provisos);
    }

    /// Like [`take_back`](Self::take_back), so that it can be [`restore`](Self::restore)d.
    pub fn set_aside(&mut self, to: Checkpoint) -> Undone {
        let changes = self.room.changes[to.changes..].to_vec();
        let undone = Undone(changes, self.provisos.split_off(to.provisos));
        self.take_back(to);
        undone
    }

    pub fn restore(&mut self, Undone(changes, provisos): Undone) {
        changes.iter().for_each(|change| self.take(change.place, change.to));
        self.provisos.extend(provisos);
    }

    /// Fails at the first entry that has not come as far as `state`.
    pub fn refuse_below(&mut self, de: &mut Decoder<'_>, state: State, names: Names) -> Result<()> {
        match self.first_below(de, 0, state)? {
            Some(place) => Err(de.unknown(self.key(place).start, names, unknown_field)),
            None => Ok(()),
        }
    }

    /// Checks the provisos since the checkpoint, once no other type can take an entry.
    #[inline]
    pub fn settle(&mut self, de: &mut Decoder<'_>, since: Checkpoint) -> Result<()> {
        for at in since.provisos..self.provisos.len() {
            match &self.provisos[at] {
                Proviso::Leftovers => self.refuse_below(de, State::Buffered, &[])?,
                Proviso::Unread(met, error) => {
                    if met.iter().any(|&(place, least)| self.state(place) < least) {
                        return Err(error.copy());
                    }
                }
                Proviso::Fallback => {}
            }
        }
        Ok(())
    }
}
