//! From serde to bytes.

mod compound;
#[cfg(feature = "derive")]
mod join;
mod links;
mod methods;
mod names;
mod sets;
mod spelling;
mod structs;
mod wrappers;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

use serde::Serialize;

use crate::bridge::recognize::{Collection, LastCollection};
use crate::bridge::unwrapping::Unwrapping;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::output::Output;
use crate::wire::head::Head;
use crate::wire::item::{self, Item};
use crate::wire::{Rules, explain, text, walk};

/// Room for a small message and for the copy that sorts it, so that `to_vec` allocates once.
const FIRST_CAPACITY: usize = 640;

/// Writes one value as dCBOR. `&mut Serializer` is a [`serde::Serializer`].
///
/// Use it to drive the format from other serde tools, or to encode many values with one set of
/// buffers. For one value, [`to_vec`](crate::to_vec) is simpler.
///
/// ```
/// use dcbor_serde::Serializer;
/// use serde::Serialize;
///
/// let mut serializer = Serializer::new();
/// assert_eq!(serializer.encode(&1.0)?, [0x01]);
/// assert_eq!(serializer.encode("a")?, [0x61, b'a']);
///
/// let mut serializer = Serializer::new();
/// (1, 2).serialize(&mut serializer)?;
/// assert_eq!(serializer.into_vec()?, [0x82, 0x01, 0x02]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub struct Serializer {
    out: Output,
    options: Options,
    /// Levels that may still open. A container that fails never gives its level back.
    depth: usize,
    unwrapping: Unwrapping,
    last_collection: LastCollection,
}

impl Serializer {
    /// A serializer with the default options.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// A serializer with these options.
    #[inline]
    pub fn with_options(options: Options) -> Self {
        let (out, unwrapping, last_collection) = Default::default();
        Self { out, options, depth: options.max_depth, unwrapping, last_collection }
    }

    /// Encodes `value` in place of whatever was written before, reusing the buffers.
    /// After an error the serializer is as good as new.
    pub fn encode<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<&[u8]> {
        self.reset();
        self.item(value).inspect_err(|_| self.reset())?;
        Ok(self.out.settled(0))
    }

    /// The bytes written. Fails unless they are exactly one complete value.
    pub fn into_vec(mut self) -> Result<Vec<u8>> {
        // The caller held the serializer itself, so it may have made any calls at all.
        let (rules, closed) = (self.rules(), self.depth == self.options.max_depth);
        let bytes = self.out.settled(0);
        if !closed || walk::item_end(bytes, 0, rules) != Ok(bytes.len()) {
            return Err(Error::data("the serializer was not given exactly one complete value"));
        }
        Ok(self.out.bytes)
    }

    /// A generic `Serialize` impl can only get its `Ok` by finishing exactly one value, so this
    /// needs none of the checks of [`into_vec`](Self::into_vec).
    #[inline]
    pub(crate) fn to_vec<T: Serialize + ?Sized>(options: Options, value: &T) -> Result<Vec<u8>> {
        let mut serializer = Self::with_options(options);
        serializer.out.bytes = Vec::with_capacity(FIRST_CAPACITY);
        serializer.item(value)?;
        serializer.out.settled(0);
        Ok(serializer.out.bytes)
    }

    /// Writes a value whose type is in sight, and sorts it if that type is a set.
    #[cfg_attr(for_speed, inline(always))]
    fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let start = self.out.len();
        value.serialize(&mut *self)?;
        match Collection::of_value::<T>() {
            Collection::List => Ok(()),
            collection => self.sort_written(start, collection),
        }
    }

    fn reset(&mut self) {
        self.out.clear();
        self.depth = self.options.max_depth;
        self.unwrapping = Unwrapping::default();
    }

    /// The rules for an item written here.
    fn rules(&self) -> Rules {
        Rules { depth: self.depth, ..self.options.rules() }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn enter(&mut self) -> Result<()> {
        self.depth = self.depth.checked_sub(1).ok_or_else(|| Error::of(ErrorKind::DepthLimit))?;
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn leave(&mut self) {
        self.depth += 1;
    }

    #[cfg_attr(for_speed, inline(always))]
    fn scalar(&mut self, head: Head) -> Result<()> {
        self.out.head(head);
        Ok(())
    }

    fn wide_integer(&mut self, tag: u64, digits: [u8; 16]) -> Result<()> {
        self.out.integer(tag, &digits, self.rules()).map_err(|kind| match kind {
            ErrorKind::NotInProfile => Error::new(
                kind,
                "the integer is outside [-2^64, 2^64-1], and DAG-CBOR has no bignums",
            ),
            _ => Error::of(kind),
        })
    }

    /// Checks that the item that was just written at `start` may be the key of a map.
    #[cfg_attr(for_speed, inline(always))]
    fn check_key(&mut self, start: usize) -> Result<()> {
        let keys = self.options.profile.choices().keys;
        keys.check(&self.out.bytes, start).map_err(|_| explain::not_text(self.out.settled(start)))
    }

    /// Puts the text that was just written at `start` in NFC, as dCBOR would have.
    #[cold]
    fn normalize_written(&mut self, start: usize) -> Result<()> {
        let Ok((Item::Text(written), _)) = item::read(&self.out.bytes, start, Rules::ANY) else {
            return Ok(());
        };
        if let Cow::Owned(normal) = text::normalized(written) {
            self.out.bytes.truncate(start);
            self.out.text(&normal, &self.options)?;
        }
        Ok(())
    }
}

impl Default for Serializer {
    fn default() -> Self {
        Self::new()
    }
}

impl Debug for Serializer {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("options", &self.options).finish_non_exhaustive()
    }
}
