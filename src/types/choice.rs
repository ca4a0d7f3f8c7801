//! The commands of [`markers::command`], from the side that gives them.
//!
//! [`markers::command`]: crate::bridge::markers::command

use core::fmt::{self, Formatter};

use serde::de::{self, DeserializeSeed, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

pub type Names = &'static [&'static str];

/// Gives a command to the access that answers a request.
#[cfg_attr(for_speed, inline(always))]
pub fn ask<'de, A>(
    access: &mut A,
    command: &'static str,
    names: Names,
) -> Result<Option<u64>, A::Error>
where
    A: MapAccess<'de>,
{
    Ask { command, names, is_field: false }.of(access)
}

#[derive(Clone, Copy)]
pub struct Ask {
    pub command: &'static str,
    pub names: Names,
    /// The command is a field's name, which is also the answer if the field is there.
    pub is_field: bool,
}

impl Ask {
    #[cfg_attr(for_speed, inline(always))]
    pub fn of<'de, A: MapAccess<'de>>(self, access: &mut A) -> Result<Option<u64>, A::Error> {
        match access.next_key_seed(self)? {
            Some(answer) => Ok(answer),
            None => Err(de::Error::invalid_length(0, &EXPECTED)),
        }
    }
}

const EXPECTED: &str = "the input itself, with no buffer or adapter that rewrites calls in between";

impl<'de> DeserializeSeed<'de> for Ask {
    type Value = Option<u64>;

    #[cfg_attr(for_speed, inline(always))]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<u64>, D::Error> {
        deserializer.deserialize_enum(self.command, self.names, self)
    }
}

/// The key of a real map would offer no option here.
impl<'de> Visitor<'de> for Ask {
    type Value = Option<u64>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(EXPECTED)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_none<E: de::Error>(self) -> Result<Option<u64>, E> {
        Ok(None)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_some<D: Deserializer<'de>>(self, answer: D) -> Result<Option<u64>, D::Error> {
        u64::deserialize(answer).map(Some)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_borrowed_str<E: de::Error>(self, name: &'de str) -> Result<Option<u64>, E> {
        if self.is_field && core::ptr::eq(name, self.command) {
            return Ok(Some(0));
        }
        Err(E::invalid_type(de::Unexpected::Str(name), &EXPECTED))
    }
}
