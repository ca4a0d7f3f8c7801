//! What a decoder hands down to one that reads inside it, and what it gets back.

use core::cell::Cell;

use super::decoder::Decoder;
use super::source::{InputSource, Reading};
use super::work::Work;
use crate::bridge::unwrapping::Unwrapping;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::wire::Rules;
use crate::wire::profile::Keys;

/// Beyond two for each level, this many enums and flattened types may be open at once.
const SPARE_LAYERS: usize = 260;

/// All that a decoder inherits. No decoder is made without one, so a new limit reaches them all.
#[derive(Clone, Copy, Debug)]
pub struct Inherited {
    pub options: Options,
    /// Levels that may still open.
    pub depth: usize,
    /// Enums and flattened types of our derive that may still open.
    pub layers: usize,
    /// Bytes that may still be read again.
    pub work: u64,
    /// Whether the way here led through serde's buffer, which hands nothing down.
    pub detached: bool,
    pub reading: Reading,
}

impl Inherited {
    /// How many numbers it takes to pass this through serde.
    pub const WORDS: usize = 7;

    /// For a whole document.
    #[inline]
    pub fn new(options: &Options) -> Self {
        let layers = options.max_depth.saturating_mul(2).saturating_add(SPARE_LAYERS);
        Self {
            options: *options,
            depth: options.max_depth,
            layers,
            work: u64::MAX,
            detached: false,
            reading: Reading::Strict,
        }
    }

    /// For the content of a byte string that is known only from serde's buffer.
    pub fn detached() -> Self {
        let outermost = Self::new(&Options::new());
        Self { depth: outermost.depth - 1, detached: true, ..outermost }
    }

    pub fn to_words(self) -> [u64; Self::WORDS] {
        let Self { options, depth, layers, work, detached, reading } = self;
        let [max_depth, depth, layers] = [options.max_depth, depth, layers].map(|n| n as u64);
        [options.switches().into(), max_depth, depth, layers, work, detached.into(), reading as u64]
    }

    pub fn from_words(words: [u64; Self::WORDS]) -> Self {
        let [switches, max_depth, depth, layers, work, detached, reading] = words;
        let reading = Reading::ALL.get(reading as usize).copied().unwrap_or(Reading::Strict);
        let options = Options::from_switches(switches as u8).max_depth(max_depth as usize);
        Self {
            options,
            depth: depth.min(max_depth) as usize,
            layers: layers as usize,
            work,
            detached: detached != 0,
            reading,
        }
    }
}

/// What an inner decoder has to tell the one around it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Report {
    /// Bytes that it read again.
    pub work: u64,
    /// Whether anything went into serde's buffer.
    pub buffered: bool,
    /// Whether it would have converted an item, had it been allowed to.
    pub wants_to_convert: bool,
}

impl Report {
    /// How many numbers it takes to pass this through serde.
    pub const WORDS: usize = 3;

    pub fn to_words(self) -> [u64; Self::WORDS] {
        let Self { work, buffered, wants_to_convert } = self;
        [work, buffered.into(), wants_to_convert.into()]
    }

    pub fn from_words([work, buffered, wants_to_convert]: [u64; Self::WORDS]) -> Self {
        Self { work, buffered: buffered != 0, wants_to_convert: wants_to_convert != 0 }
    }
}

impl<'de> Decoder<'de> {
    /// For the document that starts at `start`.
    #[inline]
    pub fn new(input: &'de [u8], start: usize, options: &Options) -> Self {
        Self::inheriting(input, start, Inherited::new(options))
    }

    /// For what lies in `input` from `start` on.
    #[inline]
    pub fn inheriting(input: &'de [u8], start: usize, inherited: Inherited) -> Self {
        let Inherited { options, depth, layers, work, detached, reading } = inherited;
        Self {
            input,
            position: start,
            rules: Rules { depth, ..options.rules() },
            options,
            hints: input.len() - start,
            key_at: usize::MAX,
            guesses: None,
            #[cfg(feature = "derive")]
            room: None,
            layers_left: layers,
            unwrapping: Unwrapping::default(),
            work: budget(input.len() - start, work),
            detached,
            buffered: false,
            doomed: false,
            reading,
            wants_to_convert: Cell::new(false),
            source: None,
        }
    }

    /// For a first try at input that may be any CBOR. It leaves keys that could be equal by value
    /// to the second.
    #[inline]
    pub fn hopeful(input: &'de [u8], start: usize, inherited: Inherited) -> Self {
        let mut decoder = Self::inheriting(input, start, inherited);
        decoder.rules = decoder.rules.narrowed_to(Keys::Unrivalled);
        decoder
    }

    /// For the sorted, shortest form of `received` bytes, to which `source` leads back.
    pub fn with_source(
        input: &'de [u8],
        start: usize,
        inherited: Inherited,
        source: &'de dyn InputSource,
        received: usize,
    ) -> Self {
        let work = budget(input.len().max(received), inherited.work);
        Self { source: Some(source), work, ..Self::inheriting(input, start, inherited) }
    }

    /// Says that the input is a copy in which no item has changed its kind. It is valid as CDE with
    /// opaque bignums, while what a type may take of it still follows the caller's options.
    pub fn expect_readable_copy(&mut self, has_unusual_key: bool) {
        self.rules = Rules { depth: self.rules.depth, ..Rules::ANY };
        if has_unusual_key {
            // A `Value` takes a size hint as the word that keys come in its own order.
            self.hints = 0;
        }
    }

    /// What a decoder inherits that reads the content of the next byte string.
    pub(super) fn bequest(&self) -> Result<Inherited> {
        // The outer document is valid at this depth, so no check of it would find this.
        let depth = self.rules.depth.checked_sub(1).ok_or_else(|| self.too_deep())?;
        Ok(Inherited {
            options: self.options,
            depth,
            layers: self.layers_left,
            work: self.work.left(),
            detached: self.detached,
            reading: self.reading,
        })
    }

    /// Counts stack that is taken without opening a level.
    #[inline]
    pub(super) fn open_layers(&mut self, count: usize) -> Result<()> {
        #[cold]
        fn refuse() -> Error {
            let message =
                "enums, flattened types and wrappers nest deeper than Options::max_depth allows";
            Error::new(ErrorKind::DepthLimit, message)
        }
        self.layers_left = self.layers_left.checked_sub(count).ok_or_else(refuse)?;
        Ok(())
    }

    #[inline]
    pub(super) fn close_layers(&mut self, count: usize) {
        self.layers_left += count;
    }

    /// Runs `read`, and adds to `report` what the decoder around this one must know of it.
    pub fn reporting<T>(&mut self, report: &mut Report, read: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.work.left();
        let outcome = read(self);
        report.work = report.work.saturating_add(before - self.work.left());
        report.buffered |= self.buffered;
        report.wants_to_convert |= self.wants_to_convert.get();
        outcome
    }

    /// Takes in the report of an inner decoder, so that one bound holds for the whole document.
    pub(super) fn take_report(&mut self, report: Report) -> Result<()> {
        let Report { work, buffered, wants_to_convert } = report;
        self.buffered |= buffered;
        *self.wants_to_convert.get_mut() |= wants_to_convert;
        self.work.spend(work.try_into().unwrap_or(usize::MAX))
    }
}

/// The work that `len` bytes may take, where no more than `left` is left.
#[inline]
fn budget(len: usize, left: u64) -> Work {
    let work = Work::for_length(len);
    work.waste(work.left().saturating_sub(left).try_into().unwrap_or(usize::MAX));
    work
}
