//! Mending maps: their entries are sorted, and no two keys may have one value.

use alloc::vec::Vec;

use super::trail::Trace;
use super::{Goal, Mender, Order};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::output::Repeat;
use crate::wire::head::{self, BYTES, Head, MAP, TEXT};
use crate::wire::keys::Key;
use crate::wire::{equality, explain, item, outline, text};

impl<T: Trace> Mender<'_, T> {
    pub(super) fn map(&mut self, len: Option<u64>, at: usize, depth: usize) -> Result<()> {
        let depth = self.cursor.inside(depth, at)?;
        let (head, mark, rivals) =
            (self.out.reserve_head(), self.out.mark(), self.rival_keys.len());
        let piece = self.trace.reserve_head(at);
        let (mut count, mut last, mut may_repeat) = (0, Key::default(), false);
        while self.cursor.has_more(len, count) {
            let (at, start) = (self.cursor.position, self.out.len());
            self.trace.begin_key();
            self.item(depth).map_err(Error::outside_path)?;
            let key = self.out.end_key(start);
            self.trace.end_key(key);
            if self.goal == Goal::Canonical {
                let (bytes, keys) = (&self.out.bytes, self.options.rules().keys);
                keys.check(bytes, start).map_err(|_| explain::not_text(key.of(bytes)).or_at(at))?;
                self.seen.disturbance = self.seen.disturbance || key.of(bytes) < last.of(bytes);
            } else if self.goal == Goal::Readable {
                may_repeat |= self.note_key(key, at);
            }
            self.item(depth)
                .map_err(|error| error.within(&explain::key_step(key.of(&self.out.bytes))))?;
            (count, last) = (count + 1, key);
        }
        if may_repeat {
            self.refuse_equal_keys(rivals)?;
        }
        self.rival_keys.truncate(rivals);
        self.trace.sort_entries(piece, count, &self.out.bytes);
        self.trace.fill_head(piece, Head::sized(MAP, count));
        self.out.close(mark, false).map_err(|repeat| self.repeated(repeat, at))?;
        self.out.fill_head(head, Head::sized(MAP, count));
        Ok(())
    }

    /// The error for a key that is repeated in the map at `map`.
    #[cold]
    fn repeated(&self, repeat: Repeat, map: usize) -> Error {
        let input = self.cursor.input;
        let first = map + 1 + head::width(input[map]).unwrap_or(0);
        let at = (0..2 * repeat.index).fold(first, |at, _| outline::item_end(input, at));
        explain::duplicate("map key", repeat.key.of(&self.out.bytes)).or_at(at)
    }

    /// Returns whether a key with other bytes than this one could have its value.
    #[inline]
    fn note_key(&mut self, key: Key, at: usize) -> bool {
        let bytes = key.of(&self.out.bytes);
        let major = head::major(bytes[0]);
        if major == TEXT {
            let is_normal = text::is_ascii(bytes) || is_dcbor(bytes);
            self.seen.unusual_key |= !is_normal;
            return false;
        }
        self.rival_keys.push((key, at));
        self.seen.unusual_key |= major > BYTES;
        major > BYTES && !equality::has_one_form(bytes, 0)
    }

    #[cold]
    fn refuse_equal_keys(&self, first: usize) -> Result<()> {
        let rivals = &self.rival_keys[first..];
        let keys = Vec::from_iter(rivals.iter().map(|(key, _)| key.start..key.end));
        let order = Order::of(&self.out.bytes, &keys, &self.options, Some(Goal::Comparable));
        match rivals.iter().find(|(key, _)| Some(key.start) == order.first_repeat) {
            Some((key, at)) => Err(explain::same_value(key.of(&self.out.bytes)).or_at(*at)),
            None => Ok(()),
        }
    }
}

#[inline(never)]
fn is_dcbor(scalar: &[u8]) -> bool {
    item::read(scalar, 0, Options::new().rules()).is_ok()
}
