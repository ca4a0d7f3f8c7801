//! Tags, embedded items and raw values, for the types that ask for them by a private name.

use alloc::borrow::Cow;

use serde::de::value::{
    BorrowedBytesDeserializer, BorrowedStrDeserializer, BytesDeserializer, U64Deserializer,
};
use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::decoder::{Decoder, broken};
use super::source::Reading;
use super::state::{Inherited, Report};
use crate::bridge::markers;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Profile;
use crate::wire::head::{self, BYTES, NEGATIVE, SIMPLE, TAG, TEXT};
use crate::wire::item::{self, Item};
use crate::wire::number::Wide;
use crate::wire::{explain, float};

impl<'de> Decoder<'de> {
    /// Visits the next item for a `Value`, which alone takes tags and everything else.
    #[inline]
    pub(super) fn value<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match head::major(self.peek()?) {
            TEXT => {
                let mut profile = Profile::Dcbor;
                if self.keeps_any_text() {
                    self.compare_as_nfc()?;
                    profile = Profile::Cde;
                }
                self.text_to_copy(profile, visitor)
            }
            TAG => self.tagged_value(visitor),
            NEGATIVE | SIMPLE if self.rules.profile != Profile::Dcbor && !self.is_dcbor() => {
                self.leave_undefined();
                Err(self.not_for_a_value())
            }
            _ => self.any(visitor, false),
        }
    }

    /// Out of line, so that a `Value` of another kind does not pay for its registers.
    #[inline(never)]
    fn tagged_value<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (tag, content) = self.peek_head(TAG, &visitor)?;
        if !self.is_loose_bignum(tag, content) {
            return self.tagged(visitor);
        }
        let (item @ (Item::Unsigned(_) | Item::Negative(_)), end) = self.peek_respelled()? else {
            return Err(self.not_a_tag(&markers::ONLY_DCBOR));
        };
        self.position = end;
        visitor.visit_i128(item.as_integer().and_then(Wide::to).unwrap_or_default())
    }

    /// Whether dCBOR has the next number or simple value, as the same kind of item.
    fn is_dcbor(&self) -> bool {
        match self.peek_respelled() {
            Ok((Item::Float(value), _)) => float::is_reduced(value),
            other => !matches!(other, Ok((Item::FarNegative(_) | Item::Simple(_), _))),
        }
    }

    /// For an item that is not dCBOR. If it is not even valid here, its fault replaces this.
    #[cold]
    pub(super) fn not_for_a_value(&self) -> Error {
        self.mismatch(&markers::ONLY_DCBOR)
    }

    /// Visits the next byte string with what its reader needs to decode it as this decoder would.
    pub(super) fn verbatim<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (bytes, end) = self.peek_string(BYTES, &visitor)?;
        let inherited = self.bequest()?.to_words();
        self.position = end;
        let report = Report::default().to_words();
        visitor.visit_some(VerbatimParts { de: self, bytes, inherited, report, given: 0 })
    }

    #[inline]
    pub(super) fn tagged<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (tag, content) = self.peek_head(TAG, &visitor)?;
        item::check_tag(tag, self.input, content, self.rules).map_err(broken)?;
        if self.is_loose_bignum(tag, content) && !self.may_convert() {
            return Err(self.not_a_tag(&visitor));
        }
        self.show_tag(tag, content, visitor)
    }

    /// Shows a tag in the form that [`markers::TAG_MARKER`] describes.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn show_tag<V>(&mut self, tag: u64, content: usize, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        self.nested(content, |de| {
            let value = visitor.visit_newtype_struct(TagParts { de, tag, given: 0 })?;
            de.pass(content)?;
            Ok(value)
        })
    }

    pub(super) fn raw<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let start = self.position;
        self.skip()?;
        let item = start..self.position;
        let raw = match self.source {
            Some(source) => source.raw(item.clone(), self.rules.depth).inspect_err(|_| {
                self.work.waste(source.received(item).len());
                self.work.reach(self.position);
                self.position = start;
            })?,
            None => Cow::Borrowed(&self.input[item]),
        };
        match raw {
            Cow::Borrowed(bytes) => visitor.visit_some(BorrowedBytesDeserializer::new(bytes)),
            Cow::Owned(bytes) => visitor.visit_some(BytesDeserializer::new(&bytes)),
        }
    }

    /// Visits the next item, and then the bytes in which it arrived.
    pub(super) fn received<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        self.unwrapping.enter(self.position)?;
        // As all the content of a `Verbatim`, it adds this much stack to a level that has most already.
        let is_content = self.position == 0 && self.rules.depth < self.options.max_depth;
        let layers = if is_content { 4 } else { 0 };
        self.open_layers(layers)?;
        let result = visitor.visit_some(ReceivedParts { start: self.position, de: self, given: 0 });
        self.close_layers(layers);
        result
    }

    /// Visits the items in the next byte string, as a sequence of one or of any number.
    pub(super) fn embedded<V: Visitor<'de>>(&mut self, one: bool, visitor: V) -> Result<V::Value> {
        let (bytes, end) = self.peek_string(BYTES, &visitor)?;
        // Sharing the start of the input keeps offsets in the outer document.
        let inherited = Inherited { reading: Reading::Strict, ..self.bequest()? };
        let mut inner = Self::inheriting(&self.input[..end], end - bytes.len(), inherited);
        // These bytes are a part of the document, so its budgets go on as they are.
        (inner.hints, inner.work) = (self.hints, self.work.clone());
        let result = inner.embedded_items(one, visitor);
        (self.hints, self.work, self.position) = (inner.hints, inner.work, end);
        self.buffered |= inner.buffered;
        result
    }

    pub fn embedded_items<V: Visitor<'de>>(&mut self, one: bool, visitor: V) -> Result<V::Value> {
        if one && self.position == self.input.len() {
            return Err(Error::new(ErrorKind::Malformed, "the byte string holds no embedded item"));
        }
        let value = visitor.visit_some(EmbeddedItems { de: self, one, index: 0 })?;
        explain::no_trailing_bytes(self.input, self.position)?;
        Ok(value)
    }
}

struct EmbeddedItems<'a, 'de> {
    de: &'a mut Decoder<'de>,
    one: bool,
    index: usize,
}

impl<'de> SeqAccess<'de> for EmbeddedItems<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (start, index) = (self.de.position, self.index);
        if start == self.de.input.len() {
            return Ok(None);
        }
        self.index += 1;
        self.de.whole_item(|de| seed.deserialize(de)).map(Some).map_err(|error| {
            self.de.position = self.de.input.len();
            let error = explain::in_byte_string(error, start);
            if self.one { error } else { error.in_element(index) }
        })
    }
}

/// `[bytes, their offset, the words of what their decoder inherits…, those of its report…]`.
///
/// That decoder reads a copy, which does not live as long as `'de`, so the `Verbatim` has to make
/// it.
struct VerbatimParts<'a, 'de> {
    de: &'a mut Decoder<'de>,
    bytes: &'de [u8],
    inherited: [u64; Inherited::WORDS],
    report: [u64; Report::WORDS],
    given: usize,
}

impl<'de> SeqAccess<'de> for VerbatimParts<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        const REPORT: usize = 3 + Inherited::WORDS;
        self.given += 1;
        let number = match self.given {
            1 => return seed.deserialize(BorrowedBytesDeserializer::new(self.bytes)).map(Some),
            2 => (self.de.position - self.bytes.len()) as u64,
            given @ ..REPORT => self.inherited[given - 3],
            given => {
                let Some(word) = self.report.get_mut(given - REPORT) else { return Ok(None) };
                let value = seed.deserialize(Slot(word))?;
                if given + 1 == REPORT + Report::WORDS {
                    self.de.take_report(Report::from_words(self.report))?;
                }
                return Ok(Some(value));
            }
        };
        seed.deserialize(U64Deserializer::new(number)).map(Some)
    }
}

/// Takes a number from a type: the length of the tuple that it is asked for.
struct Slot<'a>(&'a mut u64);

impl<'de> Deserializer<'de> for Slot<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, number: usize, visitor: V) -> Result<V::Value> {
        *self.0 = number as u64;
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple_struct map struct enum identifier ignored_any
    }
}

/// `[item, the bytes in which it arrived]`.
struct ReceivedParts<'a, 'de> {
    de: &'a mut Decoder<'de>,
    start: usize,
    given: usize,
}

impl<'de> SeqAccess<'de> for ReceivedParts<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.given += 1;
        let (de, item) = (&mut *self.de, self.start);
        match self.given {
            1 => de.child(|de| seed.deserialize(de)).map(Some),
            2 if de.position > item => {
                let item = item..de.position;
                let bytes =
                    de.source.map_or(&de.input[item.clone()], |source| source.received(item));
                // Each of those around this one has a copy of its own.
                de.work.spend(bytes.len()).map_err(|error| {
                    let message =
                        "nested Received values would copy the input more than 1,024 times";
                    error.reworded(ErrorKind::WorkLimit, message)
                })?;
                seed.deserialize(BorrowedBytesDeserializer::new(bytes)).map(Some)
            }
            _ => Ok(None),
        }
    }
}

/// `[marker, number, content]`.
struct TagParts<'a, 'de> {
    de: &'a mut Decoder<'de>,
    tag: u64,
    given: usize,
}

impl<'de> SeqAccess<'de> for TagParts<'_, 'de> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.given += 1;
        match self.given {
            1 => seed.deserialize(Marker(markers::MARKER_LAYERS)).map(Some),
            2 => seed.deserialize(U64Deserializer::new(self.tag)).map(Some),
            3 => self.de.child(|de| seed.deserialize(de)).map(Some),
            _ => Ok(None),
        }
    }
}

macro_rules! one_shape {
    ($name:ty, |$this:ident, $visitor:ident| $visit:expr $(, $for_our_tag:expr)?) => {
        impl<'de> Deserializer<'de> for $name {
            type Error = Error;

            #[inline]
            fn deserialize_any<V: Visitor<'de>>($this, $visitor: V) -> Result<V::Value> {
                $visit
            }

            #[inline]
            fn deserialize_newtype_struct<V>($this, _name: &'static str, $visitor: V) -> Result<V::Value>
            where
                V: Visitor<'de>,
            {
                $(if _name == markers::TAGGED {
                    return $for_our_tag;
                })?
                $this.deserialize_any($visitor)
            }

            forward_to_deserialize_any! {
                bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
                option unit unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
            }
        }
    };
}

/// The marker inside this many layers. A reader that names our tag is spared all but the innermost.
struct Marker(u8);

one_shape!(TagParts<'_, 'de>, |self, visitor| visitor.visit_seq(self));
one_shape!(VerbatimParts<'_, 'de>, |self, visitor| visitor.visit_seq(self));
one_shape!(ReceivedParts<'_, 'de>, |self, visitor| visitor.visit_seq(self));
one_shape!(EmbeddedItems<'_, 'de>, |self, visitor| visitor.visit_seq(self));
one_shape!(
    Marker,
    |self, visitor| match self.0 {
        0 => visitor.visit_borrowed_str(markers::TAG_MARKER),
        layers if layers % 2 == 1 => visitor.visit_some(Marker(layers - 1)),
        layers => visitor.visit_newtype_struct(Marker(layers - 1)),
    },
    visitor.visit_some(BorrowedStrDeserializer::new(markers::TAG_MARKER))
);
