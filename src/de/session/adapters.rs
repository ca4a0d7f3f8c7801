//! A session behind an adapter, such as `serde_path_to_error` or `serde_ignored`.
//!
//! Adapters follow keys and values, and should see those that serde's derive would show them. So a
//! field's value comes after its real key, and unknown fields are shown. What serde's derive would
//! read from its buffer is read *aside*, within a key, where adapters neither track nor record.

use alloc::string::String;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::Deserializer;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, Visitor};

use super::{Answering, Answers, Names, Session, THE_DECODER, seeds};
use crate::error::{Error, Result};

/// In place of a name to show: asks for the next unknown key.
const UNKNOWN_KEY: &str = "$dcbor_serde::UnknownKey";

impl<'de, A: MapAccess<'de>> Session<A> {
    /// The decoder's own access is one reference. An adapter that follows keys needs more room.
    const IS_ADAPTED: bool = size_of::<A>() > size_of::<usize>();

    /// Reads a key. An adapter would put its error on the path, so there that travels as a value.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn key<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        if Self::IS_ADAPTED {
            self.plain_key(Caught(seed))?.map_err(Error::relay)
        } else {
            self.plain_key(seed)
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn plain_key<S>(&mut self, seed: S) -> Result<S::Value, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        match self.0.next_key_seed(seed)? {
            Some(answer) => Ok(answer),
            None => Err(de::Error::invalid_length(0, &THE_DECODER)),
        }
    }

    /// Makes `name` the last key that an adapter saw.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn show(&mut self, name: &'static str) -> Result<(), A::Error> {
        if Self::IS_ADAPTED {
            self.plain_key(Show(name, &[]))?;
        }
        Ok(())
    }

    /// The next value, which an adapter sees under this name.
    #[cfg_attr(for_speed, inline(always))]
    pub fn shown<S>(&mut self, name: &'static str, seed: S) -> Result<S::Value, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        self.show(name)?;
        self.0.next_value_seed(seed)
    }

    /// The next value, which an adapter does not see.
    #[cfg_attr(for_speed, inline(always))]
    pub fn aside<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        if Self::IS_ADAPTED { self.key(Aside(seed)) } else { self.0.next_value_seed(seed) }
    }

    /// Shows an adapter the unknown fields that sort before the one in the list, or all that are left.
    #[cfg_attr(for_speed, inline(always))]
    pub fn show_unknown(&mut self, before: Names) -> Result<(), A::Error> {
        if Self::IS_ADAPTED {
            while self.key(Show(UNKNOWN_KEY, before))? {
                self.0.next_value_seed(PhantomData::<IgnoredAny>)?;
            }
        }
        Ok(())
    }

    /// Shows an adapter all unknown fields that are left, if the `outcome` is a value.
    #[cfg_attr(for_speed, inline(always))]
    pub fn finish<T>(&mut self, outcome: Result<T, A::Error>) -> Result<T, A::Error> {
        if Self::IS_ADAPTED && outcome.is_ok() {
            self.show_unknown(&[])?;
        }
        outcome
    }
}

/// The seed's outcome, as a value.
struct Caught<S>(S);
/// Has the decoder give a key. The value says whether there was one.
struct Show(&'static str, Names);
/// The next value, in the place of a key.
struct Aside<S>(S);
/// The other end of [`Aside`].
struct AsSome<V>(V);

seeds! {
    [S: DeserializeSeed<'de>] Caught<S> => Result<S::Value>, |self, de| {
        Ok(self.0.deserialize(de).map_err(|error| Error::recover(&error)))
    };
    [] Show => bool, |self, de| de.deserialize_struct(self.0, self.1, self);
    [S: DeserializeSeed<'de>] Aside<S> => S::Value, |self, de| de.deserialize_option(self);
    [V: Visitor<'de>] AsSome<V> => V::Value, |self, de| self.0.visit_some(de);
}

impl Visitor<'_> for Show {
    type Value = bool;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(THE_DECODER)
    }

    fn visit_str<E: de::Error>(self, _: &str) -> Result<bool, E> {
        Ok(true)
    }

    fn visit_none<E: de::Error>(self) -> Result<bool, E> {
        Ok(false)
    }
}

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for Aside<S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(THE_DECODER)
    }

    fn visit_some<D: Deserializer<'de>>(self, value: D) -> Result<S::Value, D::Error> {
        self.0.deserialize(value)
    }
}

impl<'de, A: Answers<'de>> Answering<'_, A> {
    /// Answers [`Show`].
    pub(super) fn key_for_adapter<V>(
        self,
        name: &str,
        before: Names,
        visitor: V,
    ) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        let key = match name {
            UNKNOWN_KEY => self.0.unknown_key(before.first().copied())?,
            _ => Some(String::from(name)),
        };
        match key {
            Some(key) => visitor.visit_string(key),
            None => visitor.visit_none(),
        }
    }

    /// Answers [`Aside`].
    pub(super) fn value_aside<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.next_value_seed(AsSome(visitor))
    }
}
