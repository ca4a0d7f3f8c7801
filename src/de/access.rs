//! Arrays and maps while a visitor reads them.
//!
//! Before each item, and at the end, the previous item is passed if its reader left it. So whatever
//! a visitor ignores or swallows, the next read starts on the right byte.

use alloc::format;

use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::decoder::{Decoder, broken};
use super::names::Name;
use crate::wire::keys::{Key, KeyOrder};
use crate::{Error, Result};

/// No item has been handed out yet.
const NONE: usize = usize::MAX;

/// The items of an array, or the keys and values of a map.
struct Items<'a, 'de> {
    de: &'a mut Decoder<'de>,
    left: usize,
    /// Where the last item that was handed out starts.
    last: usize,
    hinted: bool,
}

impl<'a, 'de> Items<'a, 'de> {
    #[inline(always)]
    fn new(de: &'a mut Decoder<'de>, count: u64) -> Result<Self> {
        let room = de.input.len() - de.position;
        let left = usize::try_from(count).ok().filter(|&n| n <= room).ok_or_else(|| broken(()))?;
        let hinted = left <= de.hints;
        de.hints = de.hints.saturating_sub(left);
        Ok(Self { de, left, last: NONE, hinted })
    }

    /// Moves on to the next item, of which there must be one, and returns its offset.
    #[inline(always)]
    fn advance(&mut self) -> Result<usize> {
        self.left -= 1;
        self.de.pass(self.last)?;
        self.last = self.de.position;
        Ok(self.last)
    }

    #[inline(always)]
    fn finish(&mut self, what: &str, items_each: usize) -> Result<()> {
        #[cold]
        fn unread(count: usize, what: &str) -> Error {
            Error::data(format!("the {what} is longer than the type reads, by {count}"))
        }
        if self.left > 0 {
            return Err(unread(self.left.div_ceil(items_each), what));
        }
        self.de.pass(self.last)
    }
}

impl<'de> SeqAccess<'de> for Items<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.left == 0 {
            return Ok(None);
        }
        let start = self.advance()?;
        match seed.deserialize(&mut *self.de) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.or_at(start)),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.hinted.then_some(self.left)
    }
}

/// How the keys of a map are shown to its visitor.
pub trait Keys: Copy {
    fn read<'de, S: DeserializeSeed<'de>>(self, de: &mut Decoder<'de>, seed: S)
    -> Result<S::Value>;
}

/// As they are.
#[derive(Clone, Copy, Debug)]
pub struct AnyKeys;

impl Keys for AnyKeys {
    #[inline(always)]
    fn read<'de, S: DeserializeSeed<'de>>(
        self,
        de: &mut Decoder<'de>,
        seed: S,
    ) -> Result<S::Value> {
        de.key_at = de.position;
        seed.deserialize(de)
    }
}

/// As the names of these fields.
impl Keys for &'static [&'static str] {
    #[inline(always)]
    fn read<'de, S: DeserializeSeed<'de>>(
        self,
        de: &mut Decoder<'de>,
        seed: S,
    ) -> Result<S::Value> {
        seed.deserialize(Name { de, known: self })
    }
}

struct Entries<'a, 'de, K> {
    /// An even number is left before a key, an odd one before a value.
    items: Items<'a, 'de>,
    keys: K,
    order: KeyOrder,
}

impl<K> Entries<'_, '_, K> {
    /// Moves on to a value. Its key is complete by then, so this is where the order is checked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance_to_value(&mut self) -> Result<usize> {
        let start = self.items.last;
        let end = self.items.advance()?;
        let de = &mut *self.items.de;
        self.order.admit(de.input, Key { start, end }).map_err(|_| de.doom())?;
        Ok(end)
    }
}

impl<'de, K: Keys> MapAccess<'de> for Entries<'_, 'de, K> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        #[cold]
        fn leave_value<K>(entries: &mut Entries<'_, '_, K>) -> Result<usize> {
            entries.advance_to_value()
        }
        if self.items.left % 2 == 1 {
            leave_value(self)?;
        }
        if self.items.left == 0 {
            return Ok(None);
        }
        let start = self.items.advance()?;
        match self.keys.read(self.items.de, seed) {
            Ok(key) => Ok(Some(key)),
            Err(error) => Err(error.or_at(start)),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        if self.items.left % 2 == 0 {
            return Err(Error::data("a Deserialize impl asked for a map value before its key"));
        }
        let start = self.advance_to_value()?;
        seed.deserialize(&mut *self.items.de).map_err(|error| error.or_at(start))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.items.hinted.then_some(self.items.left / 2)
    }
}

impl<'de> Decoder<'de> {
    /// Visits the array whose `len` elements start at `content`.
    #[inline]
    pub(super) fn array<V: Visitor<'de>>(
        &mut self,
        (len, content): (u64, usize),
        visitor: V,
    ) -> Result<V::Value> {
        self.nested(content, |de| {
            let mut items = Items::new(de, len)?;
            let result = visitor.visit_seq(&mut items);
            if result.is_ok() {
                items.finish("array", 1)?;
            }
            result
        })
    }

    /// Visits the map whose `len` entries start at `content`.
    #[inline]
    pub(super) fn map<V: Visitor<'de>>(
        &mut self,
        (len, content): (u64, usize),
        keys: impl Keys,
        visitor: V,
    ) -> Result<V::Value> {
        self.nested(content, |de| {
            let items = Items::new(de, len.saturating_mul(2))?;
            let mut entries = Entries { items, keys, order: KeyOrder::default() };
            let result = visitor.visit_map(&mut entries);
            if result.is_ok() {
                entries.items.finish("map", 2)?;
            }
            result
        })
    }
}
