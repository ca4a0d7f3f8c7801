//! Arrays that must be in the order of a set.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::access::Items;
use super::decoder::Decoder;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::head::ARRAY;
use crate::wire::{explain, keys};

/// The next item, as the content of a `Set`.
pub struct Sorted<'a, 'de> {
    pub de: &'a mut Decoder<'de>,
    pub allow_repeats: bool,
}

impl<'de> Deserializer<'de> for Sorted<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (len, content) = self.de.peek_head(ARRAY, &visitor)?;
        let (items, allow_repeats) = (Items::open(self.de, len, content)?, self.allow_repeats);
        let mut elements =
            SetElements { de: self.de, items, allow_repeats, last: None, disorder: None };
        let result = visitor.visit_seq(&mut elements);
        let result = elements.disorder.map_or(result, Err);
        elements.items.close(elements.de, result.is_ok()).and(result)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.de.unwrapping.enter(self.de.position)?;
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V>(self, _: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        self.de.unwrapping.enter(self.de.position)?;
        visitor.visit_newtype_struct(self)
    }

    fn is_human_readable(&self) -> bool {
        self.de.options.human_readable
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

struct SetElements<'a, 'de> {
    de: &'a mut Decoder<'de>,
    items: Items,
    allow_repeats: bool,
    /// Where the last element starts.
    last: Option<usize>,
    /// Kept here, so that the visitor cannot hide it.
    disorder: Option<Error>,
}

impl<'de> SeqAccess<'de> for SetElements<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.items.left == 0 {
            return Ok(None);
        }
        let start = self.items.advance(self.de)?;
        let (earlier, rest) = self.de.input.split_at(start);
        match self.last.replace(start).map(|last| keys::check_next(&earlier[last..], rest)) {
            Some(Err(ErrorKind::DuplicateKey)) if self.allow_repeats => {}
            Some(Err(kind)) => {
                self.disorder.get_or_insert_with(|| disorder(kind, rest).or_at(start));
                return Err(disorder(kind, rest));
            }
            _ => {}
        }
        seed.deserialize(&mut *self.de).map(Some).map_err(|error| error.or_at(start))
    }

    fn size_hint(&self) -> Option<usize> {
        self.items.size_hint()
    }
}

#[cold]
fn disorder(kind: ErrorKind, element: &[u8]) -> Error {
    let fault = match kind {
        ErrorKind::DuplicateKey => "occurs twice",
        _ => "must come before the previous one; a set sorts by the encoded bytes",
    };
    Error::data(alloc::format!("set element {} {fault}", explain::brief(element)))
}

#[cfg(feature = "derive")]
impl Decoder<'_> {
    /// Checks the order of a set whose elements were spliced into an array. Each is given as the
    /// number of items that it took, which stands for its own head, and their start and end.
    pub(super) fn check_set(
        &self,
        spans: alloc::vec::Vec<(usize, usize, usize)>,
        allow_repeats: bool,
    ) -> Result<()> {
        let element =
            |&(count, start, end): &(usize, usize, usize)| (count, &self.input[start..end]);
        for (earlier, later) in spans.iter().zip(spans.iter().skip(1)) {
            let kind = match element(earlier).cmp(&element(later)) {
                core::cmp::Ordering::Greater => ErrorKind::UnsortedKeys,
                core::cmp::Ordering::Equal if !allow_repeats => ErrorKind::DuplicateKey,
                _ => continue,
            };
            return Err(disorder(kind, element(later).1).or_at(later.1));
        }
        Ok(())
    }
}
