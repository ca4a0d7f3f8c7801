//! Arrays and maps while a visitor reads them.
//!
//! Before each item, and at the end, the previous item is passed if its reader left it. So whatever
//! a visitor ignores or swallows, the next read starts on the right byte.

use alloc::format;
use core::marker::PhantomData;
use core::mem::needs_drop;

use serde::Deserialize;
use serde::de::value::F64Deserializer;
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::decoder::{Decoder, broken, fail};
use super::known::{self, Known};
use super::names::KeyName;
use crate::bridge::recognize::{is_buffering_key, is_same};
use crate::error::{Error, Result};
use crate::wire::head::{self, MAP};
use crate::wire::keys::KeyOrder;

/// No item has been handed out yet. None starts here, since its container's head comes first.
const NONE: usize = 0;

/// The items of an array, or the keys and values of a map.
pub struct Items {
    /// The container's head.
    start: usize,
    pub left: usize,
    /// Where the last item that was handed out starts.
    last: usize,
    hinted: bool,
}

impl Items {
    /// Enters the container whose `count` items start at `content`.
    #[inline]
    pub fn open(de: &mut Decoder<'_>, count: u64, content: usize) -> Result<Self> {
        if count > (de.input.len() - content) as u64 || de.rules.depth == 0 {
            return Err(broken(()));
        }
        let (start, left) = (de.position, count as usize);
        let hinted = left <= de.hints;
        de.hints = de.hints.saturating_sub(left);
        (de.position, de.rules.depth) = (content, de.rules.depth - 1);
        Ok(Self { start, left, last: NONE, hinted })
    }

    /// Moves on to the next item, of which there must be one, and returns its offset.
    #[cfg_attr(for_speed, inline(always))]
    pub fn advance(&mut self, de: &mut Decoder<'_>) -> Result<usize> {
        self.left -= 1;
        de.pass(self.last)?;
        self.last = de.position;
        Ok(self.last)
    }

    /// Passes the last item if its reader left it, and returns where the next one starts.
    #[cfg(feature = "derive")]
    pub fn next_start(&mut self, de: &mut Decoder<'_>) -> Result<usize> {
        de.pass(self.last).and(Ok(de.position))
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn size_hint(&self) -> Option<usize> {
        self.hinted.then_some(self.left)
    }

    /// Leaves the container. Unless its visitor succeeded and read all of it, it counts as unread.
    #[inline]
    pub fn close(&self, de: &mut Decoder<'_>, succeeded: bool) -> Result<()> {
        if succeeded && self.left == 0 && de.position != self.last {
            de.rules.depth += 1;
            return Ok(());
        }
        Self::close_early(de, succeeded, self.start, self.left, self.last)
    }

    #[cold]
    fn close_early(
        de: &mut Decoder<'_>,
        succeeded: bool,
        start: usize,
        left: usize,
        last: usize,
    ) -> Result<()> {
        let result = match (succeeded, left) {
            (false, _) => Ok(()),
            (_, 0) => de.pass(last),
            _ if head::major(de.input[start]) == MAP => Err(unread(left.div_ceil(2), "map")),
            _ => Err(unread(left, "array")),
        };
        de.ascend(start, succeeded && result.is_ok());
        result
    }
}

pub fn unread(count: usize, what: &str) -> Error {
    Error::data(format!("the {what} is longer than the type reads, by {count}"))
}

impl<'de> SeqAccess<'de> for Access<'_, 'de, Items> {
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.1.left == 0 {
            return Ok(None);
        }
        let start = self.1.advance(self.0)?;
        match seed.deserialize(&mut *self.0) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.or_at(start)),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        // Serde's impl asks for just this, but would not be inlined with all of it.
        if const { size_of::<T>() == 8 && !needs_drop::<T>() }
            && is_same::<T, f64>()
            && self.1.left > 0
        {
            let start = self.1.advance(self.0)?;
            let value = self.0.double().map_err(|error| error.or_at(start))?;
            return T::deserialize(F64Deserializer::new(value)).map(Some);
        }
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.1.size_hint()
    }
}

struct MapItems<K> {
    /// An even number is left before a key, an odd one before a value.
    items: Items,
    /// The [`Known`] names of a struct, or nothing for a map, whose keys are shown as they are.
    keys: K,
    order: KeyOrder,
}

impl<K> MapItems<K> {
    /// Moves on to the next key, if there is one, and returns its offset.
    #[cfg_attr(for_speed, inline(always))]
    fn next_key(&mut self, de: &mut Decoder<'_>) -> Result<Option<usize>> {
        let Some(start) = self.next_in_order(de)? else { return Ok(None) };
        de.check_key(start).and(Ok(Some(start)))
    }

    /// The same, without asking whether the profile allows such a key.
    #[cfg_attr(for_speed, inline(always))]
    fn next_in_order(&mut self, de: &mut Decoder<'_>) -> Result<Option<usize>> {
        if self.items.left % 2 == 1 {
            self.items.advance(de)?;
        }
        if self.items.left == 0 {
            return Ok(None);
        }
        let key_end = self.items.last;
        let start = self.items.advance(de)?;
        if self.order.admits(de.input, key_end, start) { Ok(Some(start)) } else { Err(de.doom()) }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_value<'de, S: DeserializeSeed<'de>>(
        &mut self,
        de: &mut Decoder<'de>,
        seed: S,
    ) -> Result<S::Value> {
        if self.items.left % 2 == 0 {
            return Err(no_key());
        }
        let start = self.items.advance(de)?;
        seed.deserialize(de).map_err(|error| error.or_at(start))
    }
}

/// The methods that both kinds of map share.
macro_rules! values {
    () => {
        type Error = Error;

        #[inline]
        fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
            self.1.next_value(self.0, seed)
        }

        #[cfg_attr(for_speed, inline(always))]
        fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
            self.1.next_value(self.0, PhantomData)
        }

        #[inline]
        fn size_hint(&self) -> Option<usize> {
            self.1.items.size_hint().map(|items| items / 2)
        }
    };
}

impl<'de> MapAccess<'de> for Access<'_, 'de, MapItems<()>> {
    values!();

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(start) = self.1.next_key(self.0)? else { return Ok(None) };
        self.0.key_at = start;
        placed(seed.deserialize(&mut *self.0), start)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        if const { needs_drop::<T>() } && is_buffering_key::<T>() {
            let Some(start) = self.1.next_key(self.0)? else { return Ok(None) };
            return placed(self.0.key_beside_flatten(), start);
        }
        self.next_key_seed(PhantomData)
    }
}

impl<'de> MapAccess<'de> for Access<'_, 'de, MapItems<Known>> {
    values!();

    #[cfg_attr(for_speed, inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(start) = self.1.next_in_order(self.0)? else { return Ok(None) };
        // Every profile allows text as a key.
        let mut known = known::among_few(self.1.keys.names, self.0.input, start);
        if known.is_none() {
            self.0.check_key(start)?;
            known = self.1.keys.find(self.0.input, start, &mut self.0.guesses);
        }
        placed(seed.deserialize(KeyName { de: self.0, known }), start)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        if const { needs_drop::<T>() } && is_buffering_key::<T>() {
            let Some(start) = self.1.next_key(self.0)? else { return Ok(None) };
            return placed(self.0.key_beside_flatten(), start);
        }
        self.next_key_seed(PhantomData)
    }
}

#[cfg_attr(for_speed, inline(always))]
fn placed<T>(key: Result<T>, start: usize) -> Result<Option<T>> {
    match key {
        Ok(key) => Ok(Some(key)),
        Err(error) => Err(error.or_at(start)),
    }
}

#[cold]
pub fn no_key() -> Error {
    Error::data("a Deserialize impl asked for a map value before its key")
}

/// What a visitor is given. As two references it is passed in registers, and the compiler knows
/// that nothing else changes the cursor.
struct Access<'a, 'de, A>(&'a mut Decoder<'de>, &'a mut A);

/// A method that visits the map whose `len` entries start at `content`.
macro_rules! visits_map {
    ($name:ident, $keys:ty) => {
        #[cfg_attr(for_speed, inline(always))]
        pub(super) fn $name<V>(
            &mut self,
            (len, content): (u64, usize),
            keys: $keys,
            visitor: V,
        ) -> Result<V::Value>
        where
            V: Visitor<'de>,
        {
            let items = Items::open(self, len.saturating_mul(2), content)?;
            let mut entries = MapItems { items, keys, order: KeyOrder::default() };
            let mut result = visitor.visit_map(Access(self, &mut entries));
            if let Err(error) = entries.items.close(self, result.is_ok()) {
                fail(&mut result, error);
            }
            result
        }
    };
}

impl<'de> Decoder<'de> {
    visits_map!(map, ());
    visits_map!(structure, Known);

    /// Visits the array whose `len` elements start at `content`.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn array<V: Visitor<'de>>(
        &mut self,
        (len, content): (u64, usize),
        visitor: V,
    ) -> Result<V::Value> {
        let mut items = Items::open(self, len, content)?;
        let mut result = visitor.visit_seq(Access(self, &mut items));
        if let Err(error) = items.close(self, result.is_ok()) {
            fail(&mut result, error);
        }
        result
    }
}
