//! The decoder's side of the requests that derived code makes: see [`markers::request`].
//!
//! Any impl can make them, so order and validity are checked here, never trusted.
//!
//! [`markers::request`]: crate::bridge::markers::request

mod choice;
mod fields;
pub(super) mod index;
mod view;

use serde::de::value::U64Deserializer;
use serde::de::{self, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::decoder::Decoder;
use super::names::A_NAME;
use crate::bridge::markers::command::ANY_NAME;
use crate::error::{Error, Result};

type Names = &'static [&'static str];

/// The key side of an access that answers a request.
trait Commands {
    /// Whether a command is the name of a field. It is then answered with itself, which adapters
    /// that track a path pick up.
    const ARE_NAMES: bool = false;

    fn run(&mut self, command: &'static str, names: Names) -> Result<Option<u64>>;
}

struct Command<'a, C>(&'a mut C);

impl<'de, C: Commands> Deserializer<'de> for Command<'_, C> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(misuse())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize_enum<V>(
        self,
        command: &'static str,
        names: Names,
        visitor: V,
    ) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match self.0.run(command, names)? {
            Some(_) if C::ARE_NAMES => visitor.visit_borrowed_str(command),
            Some(answer) => visitor.visit_some(U64Deserializer::new(answer)),
            None => visitor.visit_none(),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

/// The `next_key_seed` of an access whose keys are commands.
macro_rules! keys_are_commands {
    () => {
        type Error = $crate::error::Error;

        #[cfg_attr(for_speed, inline(always))]
        fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
            seed.deserialize(super::Command(&mut *self.0)).map(Some)
        }
    };
}
use keys_are_commands;

/// Lends an access to a visitor, since it has more to check afterwards.
struct Lent<'a, A>(&'a mut A);

#[cold]
fn misuse() -> Error {
    Error::data("a Deserialize impl used a private name of dcbor_serde in the wrong way")
}

impl Decoder<'_> {
    /// The index in `names` of the name at `at`, and its end.
    fn name_among(&mut self, at: usize, names: Names) -> Result<Option<(usize, usize)>> {
        if let Some(found) = super::known::position(names, self.input, at) {
            return Ok(Some(found));
        }
        let position = core::mem::replace(&mut self.position, at);
        let name = self.peek_name();
        self.position = position;
        Ok(name?.and_then(|(name, end)| {
            self.work.reach(end);
            let index = names.iter().position(|&known| known == name.as_str() || known == ANY_NAME);
            index.map(|index| (index, end))
        }))
    }

    /// The error for the key at `at`, which is none of `names`.
    #[cold]
    fn unknown(&mut self, at: usize, names: Names, error: fn(&str, Names) -> Error) -> Error {
        let position = core::mem::replace(&mut self.position, at);
        let error = match self.peek_name() {
            Ok(Some((name, end))) => {
                self.work.reach(end);
                error(name.as_str(), names)
            }
            _ => self.mismatch(&A_NAME),
        };
        self.position = position;
        error.or_at(at)
    }
}

/// Where flattened types share a map, the names that they expect are not known.
fn unknown_field(name: &str, names: Names) -> Error {
    if names.is_empty() {
        de::Error::custom(format_args!(
            "unknown field `{}`",
            crate::error::printable::excerpt(name)
        ))
    } else {
        de::Error::unknown_field(name, names)
    }
}
