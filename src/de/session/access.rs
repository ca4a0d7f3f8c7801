//! The entries of a shared map for an ordinary visitor, which asks no questions.

use core::any::type_name;
use core::marker::PhantomData;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, EnumAccess, IgnoredAny, MapAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::Names;
use super::flattened::{Flattened, Role, no_variant};
use super::index::Proviso;
use crate::bridge::recognize::{self, is_buffer, is_buffering_key, is_same};
use crate::de::decoder::Decoder;
use crate::de::entry::State;
use crate::de::names::KeyName;
use crate::error::{Error, Result};

/// Which entries a visitor is shown.
#[derive(Clone, Copy)]
pub enum Shown {
    /// Those that nothing holds.
    All,
    /// Those with these names, and as a variant's content the unknown ones too.
    Fields(Names),
}

pub fn visit_entries<'de, V>(map: Flattened<'_, 'de>, shown: Shown, visitor: V) -> Result<V::Value>
where
    V: Visitor<'de>,
{
    // Only a later field can tell a copy from a taking.
    let may_drop = map.scope.followed && !recognize::is_seed_of_a_map(map.index.reader);
    let whole_entry = if may_drop { State::Copied } else { State::Collected };
    let takes = match shown {
        Shown::Fields(_) => State::Named,
        Shown::All if may_drop && recognize::map_path(type_name::<V::Value>()).is_some() => {
            whole_entry
        }
        // It sees each key before it asks for the value, so it has a use for those that it reads.
        Shown::All => State::Collected,
    };
    visitor.visit_map(SharedEntries { map, shown, takes, whole_entry, next: 0, pending: None })
}

struct SharedEntries<'a, 'de> {
    map: Flattened<'a, 'de>,
    shown: Shown,
    /// What becomes of an entry whose value is read, and of one that is read in one call.
    takes: State,
    whole_entry: State,
    next: usize,
    /// The entry whose key was the last.
    pending: Option<usize>,
}

impl<'de> SharedEntries<'_, 'de> {
    /// Moves the cursor to the next key that is shown. Returns its place, and whether it is unknown.
    fn advance(&mut self) -> Result<Option<(usize, bool)>> {
        let Flattened { de, index, scope } = &mut self.map;
        self.pending = None;
        while let Some(place) = index.first_below(de, self.next, State::Named)? {
            let (key, is_held) = (index.key(place), index.state(place) == State::Collected);
            self.next = place + 1;
            let (is_shown, is_unknown) = match self.shown {
                Shown::All if scope.text_only && !index.has_text_key(de, place) => (false, false),
                Shown::All => (!is_held, false),
                Shown::Fields(names) if de.name_among(key.start, names)?.is_some() => (true, false),
                Shown::Fields(_) => (!is_held && scope.role != Role::Field, true),
            };
            if is_shown {
                (de.position, de.key_at, self.pending) = (key.start, key.start, Some(place));
                de.work.reach(key.end);
                return de.work.spend(key.end - key.start).and(Ok(Some((place, is_unknown))));
            }
        }
        Ok(None)
    }

    fn read_key<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match self.shown {
            Shown::Fields(names) => seed.deserialize(KeyName::new(self.map.de, names)),
            Shown::All => seed.deserialize(&mut *self.map.de),
        }
    }

    /// A key that a map's type refuses still counts as met.
    #[cold]
    fn refused(&mut self, place: usize, error: Error) -> Error {
        if let Shown::All = self.shown {
            self.map.index.take(place, State::Copied);
        }
        error.or_at(self.map.index.key(place).start)
    }
}

impl<'de> MapAccess<'de> for SharedEntries<'_, 'de> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some((place, _)) = self.advance()? else { return Ok(None) };
        self.read_key(seed).map(Some).map_err(|error| self.refused(place, error))
    }

    fn next_key<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        while let Some((place, is_unknown)) = self.advance()? {
            let key = if const { core::mem::needs_drop::<T>() } && is_buffering_key::<T>() {
                self.map.de.key_beside_flatten()
            } else {
                self.read_key(PhantomData)
            };
            let may_be_used = self.map.scope.followed || self.map.index.state(place) != State::Free;
            match key {
                Ok(key) => return Ok(Some(key)),
                // The struct denies unknown fields, but this may be another type's.
                Err(_) if is_unknown && may_be_used => self.map.index.provide(Proviso::Leftovers),
                Err(error) => return Err(self.refused(place, error)),
            }
        }
        Ok(None)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let place = self.pending.take().ok_or_else(crate::de::access::no_key)?;
        // An entry that was asked for by its name is used, even if it waits in serde's buffer.
        if is_buffer::<S::Value>() && matches!(self.shown, Shown::All) {
            self.map.index.take(place, State::Buffered);
        } else if !is_same::<S::Value, IgnoredAny>() {
            self.map.index.take(place, self.takes);
        }
        self.map.index.value(self.map.de, place, |de| seed.deserialize(de))
    }

    fn next_entry_seed<K, V>(&mut self, key: K, value: V) -> Result<Option<(K::Value, V::Value)>>
    where
        K: DeserializeSeed<'de>,
        V: DeserializeSeed<'de>,
    {
        if let Shown::All = self.shown {
            self.takes = self.whole_entry;
        }
        let Some(key) = self.next_key_seed(key)? else { return Ok(None) };
        Ok(Some((key, self.next_value_seed(value)?)))
    }
}

pub fn visit_variant<'de, V>(
    mut map: Flattened<'_, 'de>,
    names: Names,
    visitor: V,
) -> Result<V::Value>
where
    V: Visitor<'de>,
{
    let (place, name) = map.index.among(map.de, names)?.ok_or_else(|| no_variant(&visitor))?;
    map.take_variant(place)?;
    visitor.visit_enum(SharedVariant { map, place, name: names[name] })
}

struct SharedVariant<'a, 'de> {
    map: Flattened<'a, 'de>,
    place: usize,
    name: &'static str,
}

impl<'de> SharedVariant<'_, 'de> {
    fn content<T>(self, read: impl FnOnce(&mut Decoder<'de>) -> Result<T>) -> Result<T> {
        self.map.index.value(self.map.de, self.place, read)
    }
}

impl<'de> EnumAccess<'de> for SharedVariant<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Error>::new(self.name))?, self))
    }
}

impl<'de> VariantAccess<'de> for SharedVariant<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.newtype_variant()
    }

    crate::de::names::variant_contents!();
}
