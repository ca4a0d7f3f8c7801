//! What a decoder hands down to one that reads inside it, and what it gets back.

use super::decoder::Decoder;
use super::known::Guesses;
use super::work::Work;
use crate::bridge::unwrapping::Unwrapping;
use crate::error::Result;
use crate::options::Options;
use crate::wire::Rules;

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
}

impl Inherited {
    /// How many numbers it takes to pass this through serde.
    pub const WORDS: usize = 6;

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
        }
    }

    /// For the content of a byte string that is known only from serde's buffer.
    pub fn detached() -> Self {
        let outermost = Self::new(&Options::new());
        Self { depth: outermost.depth - 1, detached: true, ..outermost }
    }

    pub fn to_words(self) -> [u64; Self::WORDS] {
        let Self { options, depth, layers, work, detached } = self;
        let [max_depth, depth, layers] = [options.max_depth, depth, layers].map(|n| n as u64);
        [options.switches().into(), max_depth, depth, layers, work, detached.into()]
    }

    pub fn from_words(
        [switches, max_depth, depth, layers, work, detached]: [u64; Self::WORDS],
    ) -> Self {
        let options = Options::from_switches(switches as u8).max_depth(max_depth as usize);
        Self {
            options,
            depth: depth.min(max_depth) as usize,
            layers: layers as usize,
            work,
            detached: detached != 0,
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
}

impl Report {
    /// How many numbers it takes to pass this through serde.
    pub const WORDS: usize = 2;

    pub fn to_words(self) -> [u64; Self::WORDS] {
        let Self { work, buffered } = self;
        [work, buffered.into()]
    }

    pub fn from_words([work, buffered]: [u64; Self::WORDS]) -> Self {
        Self { work, buffered: buffered != 0 }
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
        let Inherited { options, depth, layers, work: work_left, detached } = inherited;
        let work = Work::for_length(input.len() - start);
        work.waste(work.left().saturating_sub(work_left).try_into().unwrap_or(usize::MAX));
        Self {
            input,
            position: start,
            rules: Rules { depth, ..options.rules() },
            options,
            hints: input.len() - start,
            key_at: usize::MAX,
            guesses: [0; size_of::<Guesses>()],
            #[cfg(feature = "derive")]
            room: Default::default(),
            layers_left: layers,
            unwrapping: Unwrapping::default(),
            work,
            detached,
            buffered: false,
            doomed: false,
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
        })
    }

    /// Runs `read`, and says what the decoder around this one must know of it.
    pub fn reporting<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, Report) {
        let before = self.work.left();
        let outcome = read(self);
        (outcome, Report { work: before - self.work.left(), buffered: self.buffered })
    }

    /// Takes in the report of an inner decoder, so that one bound holds for the whole document.
    pub(super) fn take_report(&mut self, Report { work, buffered }: Report) -> Result<()> {
        self.buffered |= buffered;
        self.work.spend(work.try_into().unwrap_or(usize::MAX))
    }
}
