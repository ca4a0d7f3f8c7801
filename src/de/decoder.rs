//! The cursor that visitors read through, and how a failure becomes the caller's error.
//!
//! On a broken rule the decoder only raises a stand-in. [`Decoder::whole_item`] then asks the
//! validator, so the verdict never depends on the type, or on what a visitor did with the error.

use alloc::format;
use core::cell::Cell;

use serde::de::{self, Expected, Unexpected};

use super::known::Guesses;
use super::source::{InputSource, Reading};
use super::work::Work;
use crate::bridge::unwrapping::Unwrapping;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::wire::head::{self, ARRAY, BYTES, TEXT};
use crate::wire::item::{self, Item};
use crate::wire::{Rules, explain, walk};

/// Between calls `position` is at the start of an item: a read takes all of its item, or none.
#[derive(Clone, Debug)]
pub struct Decoder<'de> {
    pub(super) input: &'de [u8],
    pub(super) position: usize,
    pub(super) rules: Rules,
    pub(super) options: Options,
    /// Elements that size hints may still promise. Each element of a valid item has a byte of its
    /// own, so one budget for all containers refuses only those that lie.
    pub(super) hints: usize,
    /// Where the latest key of a map starts.
    pub(super) key_at: usize,
    pub(super) guesses: Guesses,
    /// Empty. One map after another keeps its index in this room.
    #[cfg(feature = "derive")]
    pub(super) room: Option<super::entry::Room>,
    /// Enums and flattened types of our derive that may still open inside one another.
    pub(super) layers_left: usize,
    pub(super) unwrapping: Unwrapping,
    pub(super) work: Work,
    /// Whether this reads an embedded item out of serde's buffer, cut off from the outer limits.
    pub(super) detached: bool,
    /// Whether anything went into serde's buffer.
    pub(super) buffered: bool,
    /// The item is known to be invalid, even if a visitor hides the error.
    pub(super) doomed: bool,
    pub(super) reading: Reading,
    /// Whether a conversion was refused only because conversions were held.
    pub(super) wants_to_convert: Cell<bool>,
    /// What was received, if that may not be the input itself.
    pub(super) source: Option<&'de dyn InputSource>,
}

/// The stand-in for a broken rule.
#[cold]
#[inline(never)]
pub fn broken<T>(_: T) -> Error {
    Error::of(ErrorKind::Data)
}

/// Turns `result` into a failure. Each caller would otherwise hold code to drop the value.
#[cfg_attr(for_speed, inline(always))]
pub fn fail<T>(result: &mut Result<T>, error: Error) {
    #[cold]
    #[inline(never)]
    fn apart<T>(result: &mut Result<T>, error: Error) {
        *result = Err(error);
    }
    // The call keeps the result out of registers, which plain values need for speed.
    if const { core::mem::needs_drop::<T>() } { apart(result, error) } else { *result = Err(error) }
}

impl<'de> Decoder<'de> {
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// Runs `read` on the outermost item of a document. On success the item is valid and passed.
    #[cfg_attr(for_speed, inline(always))]
    pub fn whole_item<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (start, depth) = (self.position, self.rules.depth);
        let mut result = read(self);
        if result.is_err() || !self.has_read(start, depth) {
            if let Err(error) = self.settle(start, depth, result.as_mut().err()) {
                fail(&mut result, error);
            }
        }
        result
    }

    /// Like [`whole_item`](Self::whole_item), for a caller that has no use for the error.
    #[inline]
    pub fn try_whole_item<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (start, depth) = (self.position, self.rules.depth);
        let mut result = read(self);
        if result.is_ok() && !self.has_read(start, depth) {
            fail(&mut result, broken(()));
        }
        result
    }

    /// Whether a read that succeeded has taken the item at `start`, and hid nothing.
    #[inline]
    fn has_read(&self, start: usize, depth: usize) -> bool {
        self.position != start && self.rules.depth == depth && !self.doomed && self.work.left() != 0
    }

    /// Deals with an item whose read failed, took nothing, hid a fault or lost count of its levels.
    #[cold]
    fn settle(&mut self, start: usize, depth: usize, error: Option<&mut Error>) -> Result<()> {
        let error = error.map(|error| core::mem::replace(error, broken(())));
        let balanced = core::mem::replace(&mut self.rules.depth, depth) == depth;
        let rules = self.rules;
        let error = match (walk::item_end(self.input, start, rules), error) {
            // A fault inside an embedded item can come before the outer document's first.
            (Err(fault), Some(error))
                if !matches!(error.kind(), ErrorKind::Data | ErrorKind::WorkLimit)
                    && error.offset().is_some_and(|at| at < fault.offset) =>
            {
                error
            }
            (Err(fault), _) => explain::without_path(self.input, fault),
            (Ok(_), Some(error)) if error.kind() == ErrorKind::WorkLimit => error,
            (Ok(_), _) if self.work.left() == 0 => Error::of(ErrorKind::WorkLimit),
            (Ok(end), Some(error)) if self.buffered => self.after_buffering(error, start, end),
            (Ok(_), Some(error)) => error,
            (Ok(_), None) if !balanced => Error::data("a Deserialize impl went on after a panic"),
            (Ok(end), None) => {
                self.position = end;
                return Ok(());
            }
        };
        Err(explain::locate(self.input, start, rules, error.or_at(start)))
    }

    /// Checks and passes the next item.
    pub(super) fn skip(&mut self) -> Result<()> {
        if !self.doomed {
            if let Ok(end) = walk::item_end(self.input, self.position, self.rules) {
                self.position = end;
                return Ok(());
            }
        }
        Err(self.doom())
    }

    /// The same, without a call for an unsigned integer or short ASCII text.
    #[cfg(feature = "derive")]
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn skip_simple(&mut self) -> Result<()> {
        match crate::wire::validate::simple_end(self.input, self.position).filter(|_| !self.doomed)
        {
            Some(end) => self.position = end,
            None => self.skip()?,
        }
        Ok(())
    }

    /// The stand-in for a fault that skipping the next item would not find again.
    #[cold]
    pub(super) fn doom(&mut self) -> Error {
        self.doomed = true;
        broken(())
    }

    /// Checks that the item at `start` may be the key of a map.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn check_key(&mut self, start: usize) -> Result<()> {
        self.rules.keys.check(self.input, start).map_err(|_| self.doom())
    }

    /// The error for a next item that would open one level too many.
    #[cold]
    pub(super) fn too_deep(&self) -> Error {
        Error::of(ErrorKind::DepthLimit).or_at(self.position)
    }

    /// Passes the item at `start` if its reader took none of it, or gave up and hid the error.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn pass(&mut self, start: usize) -> Result<()> {
        #[cold]
        fn skip(decoder: &mut Decoder<'_>) -> Result<()> {
            decoder.skip()
        }
        if self.position == start { skip(self) } else { Ok(()) }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn peek(&self) -> Result<u8> {
        head::initial(self.input, self.position).map_err(broken)
    }

    /// The next item and its end, without moving.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn peek_item(&self) -> Result<(Item<'de>, usize)> {
        item::read(self.input, self.position, self.rules).map_err(broken)
    }

    /// The argument and end of the next head, which must be of this major type.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn peek_head(&self, major: u8, expected: &dyn Expected) -> Result<(u64, usize)> {
        match self.input.get(self.position).map(|initial| initial.wrapping_sub(major)) {
            Some(small @ ..24) => Ok((small.into(), self.position + 1)),
            _ => self.peek_long_head(major, expected),
        }
    }

    #[inline(never)]
    fn peek_long_head(&self, major: u8, expected: &dyn Expected) -> Result<(u64, usize)> {
        let initial = self.peek()?;
        if head::major(initial) != major {
            return Err(self.wrong_major(major, expected));
        }
        head::argument(self.input, self.position, initial).map_err(broken)
    }

    /// The content and end of the next string, which must be of this major type.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn peek_string(
        &self,
        major: u8,
        expected: &dyn Expected,
    ) -> Result<(&'de [u8], usize)> {
        let (len, from) = self.peek_head(major, expected)?;
        head::payload(self.input, from, len).map_err(broken)
    }

    /// Runs `read` one level down, from `content` on. If it fails, the item counts as unread.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn nested<T>(
        &mut self,
        content: usize,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let start = self.position;
        self.rules.depth = self.rules.depth.checked_sub(1).ok_or_else(|| broken(()))?;
        self.position = content;
        let result = read(self);
        self.ascend(start, result.is_ok());
        result
    }

    /// Leaves the container at `start`, which counts as unread unless its read `succeeded`.
    #[inline]
    pub(super) fn ascend(&mut self, start: usize, succeeded: bool) {
        self.rules.depth += 1;
        if !succeeded {
            self.work.reach(self.position);
            self.position = start;
        }
    }

    /// Runs `read` on the next item, which is passed whatever `read` does.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn child<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.position;
        let mut result = read(self);
        match &mut result {
            Err(error) => error.place(start),
            Ok(_) => {
                if let Err(error) = self.pass(start) {
                    fail(&mut result, error);
                }
            }
        }
        result
    }

    #[cold]
    #[inline(never)]
    fn wrong_major(&self, wanted: u8, expected: &dyn Expected) -> Error {
        let found = match (wanted, self.peek().map(head::major)) {
            (ARRAY, Ok(BYTES)) => "a byte string",
            (BYTES, Ok(ARRAY)) => "an array",
            // What a type says that it expects need not be what it asks for.
            (BYTES, Ok(TEXT)) => {
                return self.mismatch(expected).advise("the type asked for a byte string");
            }
            (TEXT, Ok(BYTES)) => return self.mismatch(expected).advise("the type asked for text"),
            _ => return self.mismatch(expected),
        };
        de::Error::custom(format_args!(
            "expected {expected}, found {found}; a plain Vec<u8>, [u8; N] or &[u8] is written as \
             an array, and with #[serde(with = \"dcbor_serde::as_bytes\")] as a byte string"
        ))
    }

    /// The error for a next item that is not what the type expects.
    #[cold]
    #[inline(never)]
    pub(super) fn mismatch(&self, expected: &dyn Expected) -> Error {
        let other;
        let found = match self.peek_item().inspect(|&(_, end)| self.work.waste(end - self.position))
        {
            Err(error) => return error,
            Ok((Item::Unsigned(value), _)) => Unexpected::Unsigned(value),
            Ok((Item::Negative(value), _)) => Unexpected::Signed(value),
            Ok((Item::Bytes(bytes), _)) => Unexpected::Bytes(bytes),
            Ok((Item::Text(text), _)) => Unexpected::Str(text),
            Ok((Item::Array(_), _)) => Unexpected::Seq,
            Ok((Item::Map(_), _)) => Unexpected::Map,
            Ok((Item::Bool(value), _)) => Unexpected::Bool(value),
            Ok((Item::Null, _)) => Unexpected::Unit,
            Ok((Item::Float(value), _)) => Unexpected::Float(value),
            Ok((Item::Tag(_), _)) if self.rules.profile.choices().only_links => {
                Unexpected::Other("a link, which takes a Cid, Tagged<42, _> or Value")
            }
            Ok((Item::Tag(number), _)) => {
                other = format!("tag {number}, which takes a Tagged, AnyTagged or Value");
                Unexpected::Other(&other)
            }
            Ok((Item::FarNegative(_) | Item::Simple(_), _)) => {
                other = explain::brief(&self.input[self.position..]);
                Unexpected::Other(&other)
            }
        };
        de::Error::invalid_type(found, expected)
    }
}
