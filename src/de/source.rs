//! Where the decoder is more generous, when it reads any sender's CBOR.
//!
//! It reads the same sorted, shortest form either way: of any other input it is given a copy. All
//! that is here starts where a strict read would fail, and leaves the work to an [`InputSource`]. A
//! program that makes none links none of that.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::ops::Range;

use serde::de::Expected;

use super::decoder::Decoder;
use crate::error::{Error, Result};
use crate::wire::explain;
use crate::wire::head::{self, NULL, TAG, UNDEFINED};
use crate::wire::item::Item;
use crate::wire::number::{self, Wide};

/// How generous a decoder is.
///
/// Reading an item as the profile would spell it is *respelling*: 2.0 is 2 under dCBOR. Reading it
/// as something that the profile tells apart is *converting*: 2.0 for 2 under CDE, or a list for a
/// set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Strict,
    /// It respells. This comes first wherever there is a choice, so that leniency never changes
    /// what a strict read would have chosen.
    Respelling,
    /// It respells and converts.
    Converting,
}

impl Reading {
    /// Each stands at the index of its own number.
    pub const ALL: [Self; 3] = [Self::Strict, Self::Respelling, Self::Converting];
}

/// What was received, of which the decoder's input is the sorted, shortest form. Offsets are the
/// decoder's. An item comes with its end, and nothing comes of an item in a key.
pub trait InputSource {
    /// The bytes in which this item arrived.
    fn received(&self, item: Range<usize>) -> &[u8];

    /// The bytes of this item for a `RawValue`, which may open `depth` levels.
    fn raw(&self, item: Range<usize>, depth: usize) -> Result<Cow<'_, [u8]>>;

    /// The item at `at` as the profile would write it, if that is another one.
    fn respelled(&self, at: usize) -> Option<(Item<'static>, usize)>;

    /// The number at `at`, if it is whole.
    fn integer(&self, at: usize) -> Option<(Wide, usize)>;

    /// The integer at `at`, if a double holds it exactly.
    fn float(&self, at: usize) -> Option<(f64, usize)>;

    /// Whether the item at `at` is a key that is neither an integer nor a string, or a part of one.
    /// The decoder itself knows of the others.
    fn is_in_key(&self, at: usize) -> bool;

    /// The `count` items from `at` on, in the order of their canonical forms.
    fn sort(&self, at: usize, count: usize) -> Vec<Range<usize>>;

    /// Takes note of a set whose `elements`, each a run of items, have been read, so that its order
    /// does not count in a set around it. Returns the start of the first that repeats a value.
    fn close_set(&self, elements: &[Range<usize>]) -> Option<usize>;

    /// Takes note that the text at `at` is compared as NFC. If that makes two keys of a map equal,
    /// it returns the start of the later one.
    fn compare_as_nfc(&self, at: usize) -> Option<usize>;

    /// How many notes of sets and texts have been made.
    #[cfg(feature = "derive")]
    fn count_notes(&self) -> usize;

    /// Forgets all but the first `count` of them.
    #[cfg(feature = "derive")]
    fn keep_notes(&self, count: usize);

    /// The basic integer that the float or bignum at `at` equals, even in a key.
    #[cfg(feature = "derive")]
    fn disguised_label(&self, at: usize) -> Option<head::Head>;
}

impl Debug for dyn InputSource + '_ {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("InputSource")
    }
}

impl<'de> Decoder<'de> {
    /// The source, if there is one and this decoder is lenient.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn lenient(&self) -> Option<&'de dyn InputSource> {
        self.source.filter(|_| self.reading != Reading::Strict)
    }

    /// Whether text may be in any form here, though the profile has it in NFC.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn keeps_any_text(&self) -> bool {
        self.options.profile.choices().normal_text && !self.rules.profile.choices().normal_text
    }

    /// Before the next text goes to a type that compares it as NFC: checks that this makes no two
    /// keys of a map equal.
    #[inline(never)]
    pub(super) fn compare_as_nfc(&self) -> Result<()> {
        match self.source.and_then(|source| source.compare_as_nfc(self.position)) {
            Some(key) => Err(explain::same_value(&self.input[key..]).or_at(key)),
            None => Ok(()),
        }
    }

    /// [`peek_item`](Self::peek_item), as the profile would write it.
    #[inline(never)]
    pub(super) fn peek_respelled(&self) -> Result<(Item<'de>, usize)> {
        let found = self.peek_item()?;
        Ok(self.lenient().and_then(|source| source.respelled(self.position)).unwrap_or(found))
    }

    /// Ends the first try of a lenient read if the next item is `undefined`. Only the second reads it
    /// as null, and the first must not succeed with another answer.
    #[cold]
    pub(super) fn leave_undefined(&mut self) {
        let is_first_try = self.source.is_none() && self.reading != Reading::Strict;
        self.doomed |= is_first_try && self.input.get(self.position) == Some(&UNDEFINED);
    }

    /// Whether the next item, which starts with `initial`, reads as null.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn is_null(&mut self, initial: u8) -> bool {
        #[cold]
        fn is_respelled(de: &mut Decoder<'_>) -> bool {
            de.leave_undefined();
            matches!(de.peek_respelled(), Ok((Item::Null, _)))
        }
        initial == NULL || initial == UNDEFINED && is_respelled(self)
    }

    /// The number and the content's offset, if the next item is a tag as the profile would write
    /// it.
    #[inline]
    pub(super) fn peek_tag(&self) -> Result<Option<(u64, usize)>> {
        if head::major(self.peek()?) != TAG {
            return Ok(None);
        }
        Ok(match self.peek_item()? {
            (Item::Tag(tag), content) if !self.is_loose_bignum(tag, content) => {
                Some((tag, content))
            }
            _ => None,
        })
    }

    /// Whether this is tag 2 or 3 with content that only a lenient decoder lets through.
    #[inline]
    pub(super) fn is_loose_bignum(&self, tag: u64, content: usize) -> bool {
        number::is_bignum(tag)
            && self.rules.opaque_bignums != self.options.opaque_bignums
            && number::check_bignum(self.input, content).is_err()
    }

    /// Whether a conversion may be made now. If not, a choice learns that it would have helped.
    pub(super) fn may_convert(&self) -> bool {
        self.wants_to_convert
            .set(self.wants_to_convert.get() || self.reading == Reading::Respelling);
        self.reading == Reading::Converting
    }

    /// The next item as another kind of number.
    fn converted<T>(&self, convert: impl FnOnce(&dyn InputSource) -> Option<T>) -> Option<T> {
        let source = self.lenient().filter(|_| self.position != self.key_at)?;
        convert(source).filter(|_| self.may_convert())
    }

    /// The next item and its end, if it is no basic integer or valid bignum but reads as an
    /// integer.
    #[cold]
    pub(super) fn peek_loose_integer(&self) -> Option<(Wide, usize)> {
        let respelled = self.lenient()?.respelled(self.position);
        respelled
            .and_then(|(item, end)| Some((item.as_integer()?, end)))
            .or_else(|| self.converted(|source| source.integer(self.position)))
    }

    /// The next item and its end, if it is an integer that reads as a float.
    #[cold]
    pub(super) fn peek_converted_float(&self) -> Option<(f64, usize)> {
        self.converted(|source| source.float(self.position))
    }

    /// The error for a loose bignum that a type asked for as a tag.
    #[cold]
    pub(super) fn not_a_tag(&self, expected: &dyn Expected) -> Error {
        serde::de::Error::custom(format_args!(
            "expected {expected}, found tag 2 or 3 around something other than a large integer"
        ))
    }

    /// Stops converting while the variants of a choice get their first try. Returns whether it did.
    #[cfg(feature = "derive")]
    #[inline]
    pub(super) fn hold_conversions(&mut self) -> bool {
        let holds = self.reading == Reading::Converting;
        if holds {
            self.reading = Reading::Respelling;
            self.wants_to_convert.set(false);
        }
        holds
    }

    /// Undoes [`hold_conversions`](Self::hold_conversions), given its answer. Returns whether a
    /// variant that failed meanwhile could do better now.
    #[cfg(feature = "derive")]
    #[inline]
    pub(super) fn release_conversions(&mut self, held: bool) -> bool {
        if held {
            self.reading = Reading::Converting;
        }
        held && self.wants_to_convert.get()
    }
}
