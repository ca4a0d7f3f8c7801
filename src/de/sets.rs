//! Arrays that must be in the order of a set.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::access::Items;
use super::decoder::Decoder;
use super::lenient::SetOrder;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::head::ARRAY;
use crate::wire::profile::Keys;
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
        let mut elements = SetElements {
            de: self.de,
            items,
            allow_repeats,
            last: None,
            disorder: None,
            order: None,
        };
        let result = elements.sort().and_then(|()| visitor.visit_seq(&mut elements));
        let result = elements.disorder.map_or(result, Err);
        if let Some(order) = elements.order.filter(|order| order.starts.is_empty()) {
            elements.de.position = order.end;
        }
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
    /// The elements still to come, if they may have arrived in any order.
    order: Option<SetOrder>,
}

impl SetElements<'_, '_> {
    /// When reading leniently, finds the order in which a strict read would get the elements.
    fn sort(&mut self) -> Result<()> {
        let Some(source) = self.de.lenient() else { return Ok(()) };
        let order = source.sort(self.de.position, self.items.left);
        self.de.work.spend(order.end - self.de.position)?;
        if let Some(start) = order.first_repeat.filter(|_| !self.allow_repeats) {
            return Err(disorder(ErrorKind::DuplicateKey, &self.de.input[start..]).or_at(start));
        }
        if !order.starts.is_sorted_by(|later, earlier| later > earlier) && !self.de.may_convert() {
            return Err(Error::data("the elements of a set must be sorted by their encoded bytes"));
        }
        self.order = Some(order);
        Ok(())
    }

    /// Moves on to the next element, of which there must be one, and returns its offset.
    fn advance(&mut self) -> Result<usize> {
        if let Some(start) = self.order.as_mut().and_then(|order| order.starts.pop()) {
            (self.de.position, self.items.left) = (start, self.items.left - 1);
            return Ok(start);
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

impl Decoder<'_> {
    /// Whether this is the first try of a lenient read under CDE, where two elements in order can
    /// still have one value. Elements that could are left to the second.
    fn may_hide_repeats(&self) -> bool {
        self.rules.keys == Keys::Unrivalled && !self.rules.profile.reduces_floats()
    }

    /// Checks the order of a set whose elements were spliced into an array. Each is given as the
    /// number of items that it took, which stands for its own head, and their start and end.
    #[cfg(feature = "derive")]
    pub(super) fn check_set(
        &self,
        spans: alloc::vec::Vec<(usize, usize, usize)>,
        allow_repeats: bool,
    ) -> Result<()> {
        let element =
            |&(count, start, end): &(usize, usize, usize)| (count, &self.input[start..end]);
        let fault =
            |kind, span: &(usize, usize, usize)| Err(disorder(kind, element(span).1).or_at(span.1));
        let lenient = self.lenient();
        if let Some(source) = lenient.filter(|_| !allow_repeats) {
            let runs = alloc::vec::Vec::from_iter(spans.iter().map(|span| element(span).1));
            self.work.spend(runs.iter().map(|run| run.len()).sum())?;
            if let Some(index) = source.first_repeat(&runs) {
                return fault(ErrorKind::DuplicateKey, &spans[index]);
            }
        } else if self.may_hide_repeats()
            && !spans.iter().all(|span| crate::wire::equality::each_has_one_form(element(span).1))
        {
            return Err(super::decoder::broken(()));
        }
        for (earlier, later) in spans.iter().zip(spans.iter().skip(1)) {
            match element(earlier).cmp(&element(later)) {
                core::cmp::Ordering::Greater if lenient.is_some() && self.may_convert() => break,
                core::cmp::Ordering::Greater => return fault(ErrorKind::UnsortedKeys, later),
                core::cmp::Ordering::Equal if !allow_repeats => {
                    return fault(ErrorKind::DuplicateKey, later);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
