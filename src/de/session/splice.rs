//! An array to which several types give their elements.
//!
//! Derived code sees it as a sequence of shorter arrays, its *parts*, just as it writes it. A plain
//! field is a part of one element.

use alloc::vec::Vec;
use core::fmt::{self, Formatter};

use serde::de::{self, DeserializeSeed, EnumAccess, IgnoredAny, SeqAccess, VariantAccess, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::{
    Answering, Answers, Names, OTHER_NAME, OTHER_TEXT, own_names, question, refuse, request, seeds,
};
use crate::bridge::markers;
use crate::de::access::Items;
use crate::de::decoder::Decoder;
use crate::de::fail;
use crate::de::tag_request::WantedTag;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::head::ARRAY;

// The names of newtypes that say more of a part.
const LAST: &str = "$dcbor_serde::Last";
const GROUPED: &str = "$dcbor_serde::Grouped";

/// How many layers a type counts as that is spliced into another. It takes that much stack.
const SPLICED_LAYERS: usize = 2;

/// Makes the request of this name for a visitor of the parts.
pub struct Joined<V>(pub &'static str, pub V);
/// A part of one element, which may be missing.
pub struct Element<S>(pub S);
/// The last part, which may take the rest.
pub struct Last<S>(pub S);
/// A collection to which each element gives its own elements.
pub struct Grouped<S>(pub S);
/// The elements after the name of an `other` variant. After an unknown name they have no fixed end.
pub struct Leftovers(pub &'static str);
/// The first element of an `array` enum, as an index into these names.
pub struct VariantName(pub Names);
struct Identifier(VariantName);
struct Inner<S>(S);

/// Reads the next part, of which the decoder always has one.
#[inline]
pub fn next_part<'de, A, S>(parts: &mut A, seed: S) -> Result<S::Value, A::Error>
where
    A: SeqAccess<'de>,
    S: DeserializeSeed<'de>,
{
    parts.next_element_seed(seed)?.ok_or_else(|| de::Error::invalid_length(0, &super::THE_DECODER))
}

seeds! {
    [V: Visitor<'de>] Joined<V> => V::Value, |self, de| de.deserialize_unit_struct(self.0, self.1);
    [S: DeserializeSeed<'de>] Element<S> => Option<S::Value>, |self, de| de.deserialize_tuple(1, self);
    [S: DeserializeSeed<'de>] Last<S> => S::Value, |self, de| de.deserialize_newtype_struct(LAST, Inner(self.0));
    [S: DeserializeSeed<'de>] Grouped<S> => S::Value, |self, de| de.deserialize_newtype_struct(GROUPED, Inner(self.0));
    [] Leftovers => (), |self, de| {
        let is_unknown = own_names(&[self.0]).is_empty();
        if is_unknown { de.deserialize_seq(IgnoredAny) } else { de.deserialize_ignored_any(IgnoredAny) }.map(drop)
    };
    [] VariantName => usize, |self, de| de.deserialize_enum("", self.0, self);
    [] Identifier => usize, |self, de| de.deserialize_identifier(self.0);
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Element<S> {
    type Value = Option<S::Value>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an element")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut part: A) -> Result<Self::Value, A::Error> {
        part.next_element_seed(self.0)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Inner<S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("the elements of an array")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, part: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(part)
    }
}

impl<'de> Visitor<'de> for VariantName {
    type Value = usize;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("the key or name of a variant")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<usize, A::Error> {
        let (index, content) = access.variant_seed(Identifier(self))?;
        content.unit_variant().map(|()| index)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        let index = self
            .0
            .iter()
            .position(|&known| known == name || matches!(known, OTHER_NAME | OTHER_TEXT));
        index.ok_or_else(|| E::unknown_variant(name, own_names(self.0)))
    }
}

/// The next elements of an array, as a deserializer of their own.
struct Spliced<'a, 'de> {
    de: &'a mut Decoder<'de>,
    items: &'a mut Items,
    part: Part,
}

#[derive(Clone, Copy, Default)]
struct Part {
    /// Whether it may take all that is left, and whether the type around it may.
    takes_rest: bool,
    outer_takes_rest: bool,
    /// Where the group starts that it belongs to.
    group: Option<usize>,
    /// Whether its own elements are groups.
    is_grouped: bool,
    /// For a `Set`, whether it may hold repeats.
    set: Option<bool>,
    /// The types around it in this array. It stops one that splices itself.
    layers: u8,
}

impl<'de> Decoder<'de> {
    pub(super) fn joined<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (len, content) = self.peek_head(ARRAY, &visitor)?;
        let mut items = Items::open(self, len, content)?;
        let part = Part { takes_rest: true, ..Part::default() };
        let mut result = Spliced { de: self, items: &mut items, part }.parts(1, visitor);
        if let Err(error) = items.close(self, result.is_ok()) {
            fail(&mut result, error);
        }
        result
    }
}

impl<'de> Spliced<'_, 'de> {
    fn with(&mut self, part: Part) -> Spliced<'_, 'de> {
        Spliced { de: self.de, items: self.items, part }
    }

    fn enter(&mut self) -> Result<()> {
        let too_deep = || Error::new(ErrorKind::DepthLimit, markers::TOO_MANY_SPLICES);
        self.part.layers = self.part.layers.checked_add(1).ok_or_else(too_deep)?;
        Ok(())
    }

    /// Visits the parts of a type that counts as `weight` layers.
    fn parts<V: Visitor<'de>>(mut self, weight: usize, visitor: V) -> Result<V::Value> {
        self.enter()?;
        self.de.open_layers(weight)?;
        let Part { takes_rest, group, layers, .. } = self.part;
        let part = Part { outer_takes_rest: takes_rest, group, layers, ..Part::default() };
        let result = visitor.visit_seq(Parts(self.with(part)));
        self.de.close_layers(weight);
        result
    }

    /// Checks that a type of no fixed length may stand here.
    fn require_rest(&self) -> Result<()> {
        if self.part.takes_rest {
            return Ok(());
        }
        Err(Error::data(markers::NOT_FIXED))
    }

    /// When reading leniently, visits the next `len` elements as a set, in its own order.
    fn sorted<V: Visitor<'de>>(
        self,
        len: usize,
        allow_repeats: bool,
        visitor: V,
    ) -> Result<V::Value> {
        self.items.next_start(self.de)?;
        let beyond = core::mem::replace(&mut self.items.left, len) - len;
        let result = self.de.open_layers(SPLICED_LAYERS).and_then(|()| {
            let result = self.de.visit_set(self.items, allow_repeats, visitor);
            self.de.close_layers(SPLICED_LAYERS);
            result
        });
        let is_read = self.items.left == 0;
        self.items.left += beyond;
        result.and_then(|value| if is_read { Ok(value) } else { Err(unread_elements()) })
    }

    fn elements<V: Visitor<'de>>(self, len: Option<usize>, visitor: V) -> Result<V::Value> {
        // Where a group ends is known only once it has been read, so groups cannot be sorted first.
        if let (Some(allow_repeats), false) = (self.part.set, self.part.is_grouped) {
            let len = len.unwrap_or(self.items.left);
            if self.de.lenient().is_some() && len <= self.items.left {
                return self.sorted(len, allow_repeats, visitor);
            }
        }
        let is_plain = !self.part.is_grouped && self.part.set.is_none();
        let layers = if is_plain { 1 } else { SPLICED_LAYERS };
        let mut elements = SplicedElements { array: self, left: len, spans: Vec::new() };
        elements.array.de.open_layers(layers)?;
        let result = visitor.visit_seq(&mut elements);
        let SplicedElements { array, left, spans } = elements;
        array.de.close_layers(layers);
        let value = result?;
        if left.is_some_and(|left| left > 0) && array.items.left > 0 {
            return Err(unread_elements());
        }
        array.part.set.map_or(Ok(()), |repeats| array.de.check_set(spans, repeats)).and(Ok(value))
    }
}

struct Parts<'a, 'de>(Spliced<'a, 'de>);

impl<'de> SeqAccess<'de> for Parts<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        seed.deserialize(self.0.with(self.0.part)).map(Some)
    }
}

struct SplicedElements<'a, 'de> {
    array: Spliced<'a, 'de>,
    /// How many more the type has, if its length is fixed.
    left: Option<usize>,
    /// For a `Set`, how many elements each of its own took, and where they start and end.
    spans: Vec<(usize, usize, usize)>,
}

impl<'de> SeqAccess<'de> for SplicedElements<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (before, array) = (self.array.items.left, &mut self.array);
        match (self.left, before, array.part.group) {
            (Some(1..), 0, Some(group)) => {
                return Err(Error::data("the array ends in the middle of a group").or_at(group));
            }
            (Some(0), ..) | (_, 0, _) => return Ok(None),
            _ => self.left = self.left.map(|left| left - 1),
        }
        let start = array.items.next_start(array.de)?;
        let value = if array.part.is_grouped {
            let layers = array.part.layers;
            seed.deserialize(array.with(Part { group: Some(start), layers, ..Part::default() }))
        } else {
            array.items.advance(array.de)?;
            seed.deserialize(&mut *array.de)
        };
        let value = value.map_err(|error| error.or_at(start))?;
        if array.items.left == before {
            return Err(Error::data(markers::EMPTY_GROUP).or_at(start));
        }
        if array.part.set.is_some() {
            self.spans.push((before - array.items.left, start, array.items.next_start(array.de)?));
        }
        Ok(Some(value))
    }
}

impl<'de> Deserializer<'de> for Spliced<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.require_rest()?;
        self.elements(None, visitor)
    }

    forward_to_deserialize_any!(seq);

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.elements(Some(len), visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = (!self.part.takes_rest).then_some(0);
        self.elements(len, IgnoredAny).and_then(|_| visitor.visit_unit())
    }

    fn deserialize_unit_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            request::JOINED if !self.part.is_grouped => {}
            request::JOINED_OPEN if !self.part.is_grouped => self.require_rest()?,
            _ => return Err(not_spliced(&visitor)),
        }
        self.parts(SPLICED_LAYERS, visitor)
    }

    fn deserialize_tuple_struct<V>(
        mut self,
        name: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        self.enter()?;
        match WantedTag::of(name) {
            None if name == request::CHOICE => visitor.visit_map(Answering(&mut self)),
            None => self.deserialize_tuple(len, visitor),
            Some(WantedTag { required: false, .. }) => visitor.visit_newtype_struct(self),
            Some(_) => Err(not_spliced(&visitor)),
        }
    }

    fn deserialize_newtype_struct<V>(mut self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            LAST => self.part.takes_rest = self.part.outer_takes_rest,
            GROUPED => self.part.is_grouped = true,
            markers::SET | markers::HEAP => {
                self.enter()?;
                self.part.set = Some(name == markers::HEAP);
            }
            markers::VALUE => return self.deserialize_any(visitor),
            markers::FOREIGN => return Err(markers::hidden_format()),
            _ if name.starts_with(markers::PREFIX) => return Err(not_spliced(&visitor)),
            _ => self.enter()?,
        }
        visitor.visit_newtype_struct(self)
    }

    fn is_human_readable(&self) -> bool {
        self.de.options.human_readable
    }

    refuse! { not_spliced;
        deserialize_option() deserialize_unit() deserialize_map()
        deserialize_struct(&'static str, Names) deserialize_enum(&'static str, Names)
    }
}

/// Of a spliced enum, only the variants that its first element names can be read.
impl<'de> Answers<'de> for Spliced<'_, 'de> {
    fn answer(&mut self, word: &'static str, _: Names) -> Result<Option<u64>> {
        match word {
            question::TAG | question::WHOLE => Ok(None),
            question::HAS_FIRST => Ok(Some(0)),
            _ => Err(not_spliced(&"an enum without #[dcbor(array)]")),
        }
    }

    fn value<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value> {
        Err(super::misuse())
    }

    fn whole<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.with(self.part))
    }
}

#[cold]
fn unread_elements() -> Error {
    Error::data("a spliced type read fewer elements than it asked for")
}

#[cold]
fn not_spliced(expected: &dyn de::Expected) -> Error {
    de::Error::custom(format_args!("expected {expected}, but {}", markers::NOT_SPLICED))
}
