//! Tags, embedded items and raw values, for the types that ask for them by a private name.

use serde::de::value::{BorrowedBytesDeserializer, U64Deserializer};
use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::decoder::Decoder;
use crate::error::{Error, ErrorKind, Result};
use crate::markers;
use crate::wire::head::{self, BYTES, TAG, TEXT};
use crate::wire::item::Item;
use crate::wire::walk::Walker;
use crate::wire::{Rules, explain};

impl<'de> Decoder<'de> {
    /// Visits the next item for a `Value`, which alone takes tags and everything else.
    #[inline]
    pub(super) fn value<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match head::major(self.peek()?) {
            TEXT => self.text_to_copy(visitor),
            TAG => self.tagged(visitor),
            _ => self.any(visitor, false),
        }
    }

    #[inline(never)]
    pub(super) fn tagged<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match self.peek_item()? {
            (Item::Tag(tag), content) => self.show_tag(tag, content, visitor),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    /// Shows a tag in the form that [`markers::TAG_MARKER`] describes.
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
        visitor.visit_some(BorrowedBytesDeserializer::new(&self.input[start..self.position]))
    }

    /// Visits the items in the next byte string, as a sequence of one or of any number.
    pub(super) fn embedded<V: Visitor<'de>>(&mut self, one: bool, visitor: V) -> Result<V::Value> {
        let (bytes, end) = self.peek_string(BYTES, &visitor)?;
        let mut inner = self.clone();
        // The outer document is valid at this depth, so no check of it would find this.
        inner.rules.depth =
            self.rules.depth.checked_sub(1).ok_or_else(|| too_deep(self.position))?;
        // Sharing the start of the input keeps offsets in the outer document.
        (inner.input, inner.position) = (&self.input[..end], end - bytes.len());
        let result = inner.embedded_items(one, visitor);
        (self.hints, self.work, self.position) = (inner.hints, inner.work, end);
        self.buffered |= inner.buffered;
        result
    }

    /// Whether to copy `bytes` instead of lending them. Only borrowed bytes can become an
    /// `Embedded` in serde's buffer, where the depth is lost, so this bounds the nesting of those.
    #[inline]
    pub(super) fn withholds(&self, bytes: &[u8], buffer: bool) -> bool {
        let deep = self.options.max_depth - self.rules.depth > SHALLOW;
        self.detached || (buffer && deep && nests_beyond(bytes, self.rules.depth))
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

/// Down to this level, a buffered `Embedded` has the default depth to itself.
const SHALLOW: usize = 64;

/// Whether `bytes`, if they and the byte strings in them were embedded items, would take more than
/// `levels`.
#[cold]
fn nests_beyond(bytes: &[u8], levels: usize) -> bool {
    let rules = Rules { depth: usize::MAX, opaque_bignums: true };
    let mut pending = alloc::vec![(bytes, 1)];
    while let Some((bytes, base)) = pending.pop() {
        let mut walker = Walker::new(0, rules);
        loop {
            let depth = base + walker.places().len();
            match walker.step(bytes) {
                Err(_) => break,
                Ok(_) if depth > levels => return true,
                Ok(Item::Bytes(inner)) => pending.push((inner, depth + 1)),
                Ok(_) => {}
            }
            if walker.owed() == 0 {
                walker = Walker::new(walker.position(), rules);
            }
        }
    }
    false
}

#[cold]
fn too_deep(offset: usize) -> Error {
    Error::of(ErrorKind::DepthLimit).or_at(offset)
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
        self.de.whole_item(|de| seed.deserialize(de)).map(Some).map_err(|mut error| {
            self.de.position = self.de.input.len();
            if error.kind() == ErrorKind::UnexpectedEof {
                // More input would not help, since the byte string's length is fixed.
                let message = "the embedded item is cut short by the end of its byte string";
                error = Error::new(ErrorKind::Malformed, message).or_at(start);
            }
            if self.one { error } else { error.in_element(index) }
        })
    }
}

/// `[newtype(marker), number, content]`.
struct TagParts<'a, 'de> {
    de: &'a mut Decoder<'de>,
    tag: u64,
    given: usize,
}

impl<'de> SeqAccess<'de> for TagParts<'_, 'de> {
    type Error = Error;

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
    ($name:ty, |$this:ident, $visitor:ident| $visit:expr) => {
        impl<'de> Deserializer<'de> for $name {
            type Error = Error;

            fn deserialize_any<V: Visitor<'de>>($this, $visitor: V) -> Result<V::Value> {
                $visit
            }

            forward_to_deserialize_any! {
                bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
                option unit unit_struct newtype_struct seq tuple tuple_struct map struct enum
                identifier ignored_any
            }
        }
    };
}

/// The marker inside this many layers.
struct Marker(u8);

one_shape!(TagParts<'_, 'de>, |self, visitor| visitor.visit_seq(self));
one_shape!(EmbeddedItems<'_, 'de>, |self, visitor| visitor.visit_seq(self));
one_shape!(Marker, |self, visitor| match self.0 {
    0 => visitor.visit_borrowed_str(markers::TAG_MARKER),
    layers if layers % 2 == 1 => visitor.visit_some(Marker(layers - 1)),
    layers => visitor.visit_newtype_struct(Marker(layers - 1)),
});
