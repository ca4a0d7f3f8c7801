//! Arrays that must be in the order of a set.

use alloc::vec::Vec;
use core::ops::Range;

use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::access::Items;
use super::decoder::Decoder;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::head::ARRAY;
use crate::wire::profile::Keys;
use crate::wire::{explain, keys, validate};

/// The next item, as the content of a `Set`.
pub struct Sorted<'a, 'de> {
    pub de: &'a mut Decoder<'de>,
    pub allow_repeats: bool,
}

impl<'de> Deserializer<'de> for Sorted<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (len, content) = self.de.peek_head(ARRAY, &visitor)?;
        let mut items = Items::open(self.de, len, content)?;
        let result = self.de.visit_set(&mut items, self.allow_repeats, visitor);
        items.close(self.de, result.is_ok()).and(result)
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
    items: &'a mut Items,
    allow_repeats: bool,
    /// Where the last element starts.
    last: Option<usize>,
    /// Kept here, so that the visitor cannot hide it.
    disorder: Option<Error>,
    /// When reading leniently, the elements in order. Otherwise empty.
    order: Vec<Range<usize>>,
}

impl SetElements<'_, '_> {
    /// When reading leniently, finds the order in which a strict read would get the elements.
    fn sort(&mut self) -> Result<()> {
        let Some(source) = self.de.lenient() else { return Ok(()) };
        let start = self.de.position;
        self.order = source.sort(start, self.items.left);
        self.de.work.spend(self.order.iter().map(Range::len).sum())?;
        if !self.order.is_sorted_by_key(|element| element.start) && !self.de.may_reorder(start) {
            return Err(Error::data(
                "the elements of this set must be sorted by their encoded bytes",
            ));
        }
        Ok(())
    }

    /// After a lenient read, moves past the elements and checks that they differ.
    fn finish(&mut self) -> Result<()> {
        let end = self.order.iter().map(|element| element.end).max();
        let Some(end) = end.filter(|_| self.items.left == 0) else { return Ok(()) };
        self.de.position = end;
        self.de.close_set(&self.order, self.allow_repeats)
    }

    /// Moves on to the next element, of which there must be one, and returns its offset.
    fn advance(&mut self) -> Result<usize> {
        if let Some(index) = self.order.len().checked_sub(self.items.left) {
            (self.de.position, self.items.left) = (self.order[index].start, self.items.left - 1);
            return Ok(self.de.position);
        }
        let start = self.items.advance(self.de)?;
        if self.de.may_hide_repeats() {
            self.de.check_key(start)?;
        }
        let (earlier, rest) = self.de.input.split_at(start);
        match self.last.replace(start).map(|last| keys::check_next(&earlier[last..], rest)) {
            Some(Err(ErrorKind::DuplicateKey)) if self.allow_repeats => Ok(start),
            Some(Err(kind)) => {
                self.disorder.get_or_insert_with(|| disorder(kind, rest).or_at(start));
                Err(disorder(kind, rest))
            }
            _ => Ok(start),
        }
    }
}

impl<'de> SeqAccess<'de> for SetElements<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.items.left == 0 {
            return Ok(None);
        }
        let start = self.advance()?;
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

impl<'de> Decoder<'de> {
    /// Visits the `items` that are left, as the elements of a set.
    #[inline]
    pub(super) fn visit_set<V: Visitor<'de>>(
        &mut self,
        items: &mut Items,
        allow_repeats: bool,
        visitor: V,
    ) -> Result<V::Value> {
        let (last, disorder, order) = (None, None, Vec::new());
        let mut elements = SetElements { de: self, items, allow_repeats, last, disorder, order };
        let result = elements.sort().and_then(|()| visitor.visit_seq(&mut elements));
        let result = elements.disorder.take().map_or(result, Err);
        result.and_then(|value| elements.finish().and(Ok(value)))
    }

    /// Whether this is the first try of a lenient read, where two elements in order can still have
    /// one value. Elements that could are left to the second.
    fn may_hide_repeats(&self) -> bool {
        self.rules.keys == Keys::Unrivalled
    }

    /// Whether the set whose elements start at `start` may be out of order. In a key it may not,
    /// since two keys could then turn out to be one.
    fn may_reorder(&self, start: usize) -> bool {
        self.lenient().is_some_and(|source| !source.is_in_key(start)) && self.may_convert()
    }

    /// When reading leniently, checks that no two of the elements that were just read have one
    /// value, unless they may.
    fn close_set(&self, elements: &[Range<usize>], allow_repeats: bool) -> Result<()> {
        self.check_set_in_key(elements)?;
        let repeat = self.lenient().and_then(|source| source.close_set(elements));
        match repeat.filter(|_| !allow_repeats) {
            Some(at) => Err(disorder(ErrorKind::DuplicateKey, &self.input[at..]).or_at(at)),
            None => Ok(()),
        }
    }

    /// In a key, a set's elements must be canonical but for their spelling. Others may sort in another
    /// way once they are read, and two keys could then turn out to be one.
    fn check_set_in_key(&self, elements: &[Range<usize>]) -> Result<()> {
        let in_key = |run: &&Range<usize>| self.lenient().is_some_and(|it| it.is_in_key(run.start));
        for run in elements.iter().take_while(in_key) {
            let mut at = run.start;
            while at < run.end {
                let message = "the elements of a set in a key must be canonical values";
                at = validate::quick_end(self.input, at, self.options.rules())
                    .ok_or_else(|| Error::data(message).or_at(at))?;
            }
        }
        Ok(())
    }

    /// Checks the order of a set whose elements were spliced into an array. Each is given as the
    /// number of items that it took, which stands for its own head, and their start and end.
    #[cfg(feature = "derive")]
    pub(super) fn check_set(
        &mut self,
        spans: Vec<(usize, usize, usize)>,
        allow_repeats: bool,
    ) -> Result<()> {
        use core::cmp::Ordering::{Equal, Greater};
        let input = self.input;
        let element = |&(count, start, end): &(usize, usize, usize)| (count, &input[start..end]);
        if self.lenient().is_some() {
            let elements = Vec::from_iter(spans.iter().map(|&(_, start, end)| start..end));
            self.work.spend(elements.iter().map(Range::len).sum())?;
            self.close_set(&elements, allow_repeats)?;
        } else if self.may_hide_repeats() {
            let has_one_form = |span| crate::wire::equality::each_has_one_form(element(span).1);
            spans.iter().all(has_one_form).then_some(()).ok_or_else(|| self.doom())?;
        }
        for (earlier, later) in spans.iter().zip(spans.iter().skip(1)) {
            let kind = match element(earlier).cmp(&element(later)) {
                Greater if self.may_reorder(later.1) => break,
                Greater => ErrorKind::UnsortedKeys,
                Equal if !allow_repeats => ErrorKind::DuplicateKey,
                _ => continue,
            };
            return Err(disorder(kind, element(later).1).or_at(later.1));
        }
        Ok(())
    }
}
