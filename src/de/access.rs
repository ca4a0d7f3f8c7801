//! Arrays and maps while a visitor reads them.
//!
//! Before each item, and at the end, the previous item is passed if its reader left it. So whatever
//! a visitor ignores or swallows, the next read starts on the right byte.

use alloc::format;
use core::marker::PhantomData;

use serde::Deserialize;
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::decoder::{Decoder, broken};
use super::known::Known;
use super::names::Name;
use crate::error::{Error, Result};
use crate::recognize::is_buffering_key;
use crate::wire::keys::KeyOrder;

/// No item has been handed out yet. None starts here, since its container's head comes first.
const NONE: usize = 0;

/// The items of an array, or the keys and values of a map.
pub struct Items<'a, 'de> {
    pub de: &'a mut Decoder<'de>,
    pub left: usize,
    /// Where the last item that was handed out starts.
    last: usize,
    hinted: bool,
}

impl<'a, 'de> Items<'a, 'de> {
    #[inline(always)]
    pub fn new(de: &'a mut Decoder<'de>, count: u64) -> Result<Self> {
        let room = de.input.len() - de.position;
        let left = usize::try_from(count).ok().filter(|&n| n <= room).ok_or_else(|| broken(()))?;
        let hinted = left <= de.hints;
        de.hints = de.hints.saturating_sub(left);
        Ok(Self { de, left, last: NONE, hinted })
    }

    /// Moves on to the next item, of which there must be one, and returns its offset.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<usize> {
        self.left -= 1;
        self.de.pass(self.last)?;
        self.last = self.de.position;
        Ok(self.last)
    }

    #[inline(always)]
    pub fn size_hint(&self) -> Option<usize> {
        self.hinted.then_some(self.left)
    }

    #[inline(always)]
    pub fn finish(&mut self, what: &str, items_each: usize) -> Result<()> {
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

impl<'de> SeqAccess<'de> for Lent<'_, Items<'_, 'de>> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.0.left == 0 {
            return Ok(None);
        }
        let start = self.0.advance()?;
        match seed.deserialize(&mut *self.0.de) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.or_at(start)),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.size_hint()
    }
}

/// How the keys of a map are shown to its visitor.
pub trait Keys {
    fn read<'de, S: DeserializeSeed<'de>>(
        &mut self,
        de: &mut Decoder<'de>,
        seed: S,
    ) -> Result<S::Value>;
}

/// As they are.
#[derive(Debug)]
pub struct AnyKeys;

impl Keys for AnyKeys {
    #[inline(always)]
    fn read<'de, S: DeserializeSeed<'de>>(
        &mut self,
        de: &mut Decoder<'de>,
        seed: S,
    ) -> Result<S::Value> {
        de.key_at = de.position;
        seed.deserialize(de)
    }
}

/// As the names of fields.
impl Keys for Known {
    #[inline(always)]
    fn read<'de, S: DeserializeSeed<'de>>(
        &mut self,
        de: &mut Decoder<'de>,
        seed: S,
    ) -> Result<S::Value> {
        seed.deserialize(Name::new(de, self))
    }
}

struct Entries<'a, 'de, K> {
    /// An even number is left before a key, an odd one before a value.
    items: Items<'a, 'de>,
    keys: K,
    order: KeyOrder,
}

impl<'de, K> Lent<'_, Entries<'_, 'de, K>> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_entry_key<T>(
        &mut self,
        read: impl FnOnce(&mut K, &mut Decoder<'de>) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.0.items.left % 2 == 1 {
            self.0.items.advance()?;
        }
        if self.0.items.left == 0 {
            return Ok(None);
        }
        let key_end = self.0.items.last;
        let start = self.0.items.advance()?;
        if !self.0.order.admits(self.0.items.de.input, key_end, start) {
            return Err(self.0.items.de.doom());
        }
        match read(&mut self.0.keys, self.0.items.de) {
            Ok(key) => Ok(Some(key)),
            Err(error) => Err(error.or_at(start)),
        }
    }
}

impl<'de, K: Keys> MapAccess<'de> for Lent<'_, Entries<'_, 'de, K>> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next_entry_key(|keys, de| keys.read(de, seed))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        if self.0.items.left % 2 == 0 {
            return Err(no_key());
        }
        let start = self.0.items.advance()?;
        seed.deserialize(&mut *self.0.items.de).map_err(|error| error.or_at(start))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        if is_buffering_key::<T>() {
            return self.next_entry_key(|_, de| de.key_beside_flatten());
        }
        self.next_key_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.next_value_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.items.size_hint().map(|items| items / 2)
    }
}

#[cold]
pub fn no_key() -> Error {
    Error::data("a Deserialize impl asked for a map value before its key")
}

/// Lends an access to a visitor. Serde's impls for `&mut A` would do, but are often not inlined.
struct Lent<'a, A>(&'a mut A);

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
            let result = visitor.visit_seq(Lent(&mut items));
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
            let result = visitor.visit_map(Lent(&mut entries));
            if result.is_ok() {
                entries.items.finish("map", 2)?;
            }
            result
        })
    }
}
