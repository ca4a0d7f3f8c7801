//! The keys of a shared map that a reader would give to a field which wrote nothing under them.
//!
//! An entry that another field writes under such a key would move to that field when it is read.

use alloc::boxed::Box;
use alloc::vec::Vec;

use serde::de::Visitor;
use serde::{Deserialize, Deserializer, Serialize, forward_to_deserialize_any};

use crate::de::session::Names;
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Options, Profile};
use crate::ser::Serializer;
use crate::wire::label::NameKey;

#[derive(Default)]
pub struct Claims {
    /// Each key, and whether a later field may have it, as it may those of an absent `Option`.
    names: Vec<(&'static str, bool)>,
    keys: Option<Box<MapKeys>>,
}

struct MapKeys {
    encoder: Serializer,
    /// Those that were written before a field that may still claim one.
    earlier: Vec<Box<[u8]>>,
}

fn is_key(name: &str, key: &[u8]) -> bool {
    NameKey::of(name).end_at(key, 0).is_some()
}

impl Claims {
    /// Claims a key. Returns whether a flattened map has written it already.
    pub fn add(&mut self, name: &'static str, yields_to_fields: bool) -> bool {
        self.names.push((name, yields_to_fields));
        self.keys.iter().flat_map(|keys| &keys.earlier).any(|key| is_key(name, key))
    }

    /// Whether a field or variant cannot be written under this name.
    #[inline]
    pub fn forbid_name(&self, name: &str) -> bool {
        self.names.iter().any(|&claim| claim == (name, false))
    }

    /// The claimed name that the key of a flattened map is, if any.
    pub fn forbid_key<T>(
        &mut self,
        key: &T,
        human_readable: bool,
        followed: bool,
    ) -> Option<&'static str>
    where
        T: Serialize + ?Sized,
    {
        if self.names.is_empty() && !followed {
            return None;
        }
        // Under dCBOR a whole float becomes a label, so that is the profile to guard against.
        let options = Options::new().profile(Profile::Dcbor).human_readable(human_readable);
        let new = || {
            Box::new(MapKeys { encoder: Serializer::with_options(options), earlier: Vec::new() })
        };
        let MapKeys { encoder, earlier } = &mut **self.keys.get_or_insert_with(new);
        let key = encoder.encode(key).ok()?;
        earlier.extend(followed.then(|| key.into()));
        self.names.iter().map(|&(name, _)| name).find(|name| is_key(name, key))
    }
}

/// A flattened value. Generated code calls its methods through a reference, which finds those of
/// [`IsOption`] if the value is an `Option` of a type that can be read, and else those of [`IsOther`].
pub struct Look<'a, T: ?Sized>(pub &'a T);

pub trait IsOption {
    /// For `None`, the keys that would make it `Some`, as far as its type lists them.
    fn absent_keys(&self) -> Names;
    /// Whether it is `None`, and would be read as `Some` from no entries.
    fn would_become_some(&self) -> bool;
}

impl<'de, T: Deserialize<'de>> IsOption for Look<'_, Option<T>> {
    fn absent_keys(&self) -> Names {
        let mut names: Names = &[];
        if self.0.is_none() {
            let _ = T::deserialize(NameSpy(&mut names));
        }
        names
    }

    fn would_become_some(&self) -> bool {
        let reads = |bytes: &'de [u8]| crate::from_slice::<T>(bytes).is_ok();
        self.0.is_none() && (reads(&[0xa0]) || (size_of::<T>() == 0 && reads(&[0xf6])))
    }
}

pub trait IsOther {
    fn absent_keys(&self) -> Names {
        &[]
    }

    fn would_become_some(&self) -> bool {
        false
    }
}

impl<T: ?Sized> IsOther for &Look<'_, T> {}

/// Notes the names of the fields or variants that a type asks for, and reads nothing.
struct NameSpy<'a>(&'a mut Names);

impl<'de> Deserializer<'de> for NameSpy<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(Error::of(ErrorKind::Data))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        *self.0 = names;
        self.deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        names: Names,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_struct(name, names, visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map identifier ignored_any
    }
}
