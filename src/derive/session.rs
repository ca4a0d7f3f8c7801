//! The requests that derived code makes of the decoder, and the commands within each.
//!
//! Generated code implements `Visitor`, and drives a [`Session`] from its `visit_map`.

use core::fmt::{self, Formatter};

use serde::Deserializer;
use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, VariantAccess, Visitor};

use crate::bridge::markers::{command, request};
use crate::types::choice::{Ask, Names, ask};

macro_rules! requests {
    ($($(#[$doc:meta])* $name:ident($($field:ty),*) => |$this:ident, $de:ident| $request:expr;)*) => {$(
        $(#[$doc])*
        pub struct $name<V>(pub V, $(pub $field),*);

        impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for $name<V> {
            type Value = V::Value;

            #[inline]
            fn deserialize<D: Deserializer<'de>>($this, $de: D) -> Result<V::Value, D::Error> {
                $request
            }
        }
    )*};
}

requests! {
    /// A struct that skips unknown fields.
    Fields() => |self, de| de.deserialize_enum(request::FIELDS, &[], self.0);
    /// A struct that has these names and no others.
    OnlyFields(Names) => |self, de| de.deserialize_enum(request::ONLY_FIELDS, self.1, self.0);
    /// A map that several types share.
    Shared() => |self, de| de.deserialize_unit_struct(request::SHARED, self.0);
    /// The same, where each entry must be taken.
    OnlyShared() => |self, de| de.deserialize_unit_struct(request::ONLY_SHARED, self.0);
    /// An enum.
    Choice() => |self, de| de.deserialize_tuple_struct(request::CHOICE, 0, self.0);
    /// An array of this many fields.
    Elements(usize) => |self, de| de.deserialize_tuple(self.1, self.0);
}

/// The access that answers a request.
pub struct Session<A>(pub A);

impl<'de, A: MapAccess<'de>> Session<A> {
    /// In [`Fields`]: the value of the field with this name, if there is one.
    #[cfg_attr(for_speed, inline(always))]
    pub fn field<S>(&mut self, name: &'static str, seed: S) -> Result<Option<S::Value>, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        match (Ask { command: name, names: &[], is_field: true }).of(&mut self.0)? {
            Some(_) => self.0.next_value_seed(seed).map(Some),
            None => Ok(None),
        }
    }

    /// In [`Shared`]: the same.
    #[cfg_attr(for_speed, inline(always))]
    pub fn own_field<S>(
        &mut self,
        name: &'static str,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        self.0.next_value_seed(Fields(OneField(name, seed)))
    }

    /// In [`Shared`]: a flattened field, or if it is the `rest` the content of a variant.
    /// An `Option` that meets no entry takes a second seed to be read as `None`.
    #[inline]
    pub fn flatten<S>(&mut self, rest: bool, seed: impl Fn() -> S) -> Result<S::Value, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        ask(&mut self.0, if rest { command::REST } else { command::PART }, &[])?;
        let result = self.0.next_value_seed(seed());
        if result.is_err() && ask(&mut self.0, command::ABSENT, &[])?.is_some() {
            return self.0.next_value_seed(seed());
        }
        result
    }

    /// In [`Choice`]: the item's tag, whose content is then the [`value`](Self::value).
    #[inline]
    pub fn tag(&mut self) -> Result<Option<u64>, A::Error> {
        ask(&mut self.0, command::TAG, &[])
    }

    /// In [`Choice`]: the index of the item's name, whose content is then the value.
    #[inline]
    pub fn name(&mut self, names: Names) -> Result<Option<u64>, A::Error> {
        ask(&mut self.0, command::NAME, names)
    }

    /// In [`Choice`]: whether the item's field of the first name holds one of the others.
    #[inline]
    pub fn has_field(&mut self, names: Names) -> Result<bool, A::Error> {
        Ok(ask(&mut self.0, command::FIELD, names)?.is_some())
    }

    /// In [`Choice`]: the content of the tag or name that was found.
    #[inline]
    pub fn value<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.0.next_value_seed(seed)
    }

    /// In [`Choice`]: the chosen variant has no content.
    #[inline]
    pub fn unit(&mut self) -> Result<(), A::Error> {
        ask(&mut self.0, command::UNIT, &[]).map(drop)
    }

    /// In [`Choice`]: the whole item, after a tag or name has turned out to be no variant's.
    #[inline]
    pub fn whole<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        ask(&mut self.0, command::WHOLE, &[])?;
        self.0.next_value_seed(seed)
    }

    /// In [`Choice`]: the error for an item that is not what the first name describes, and has none
    /// of the others.
    #[cold]
    pub fn unknown(&mut self, names: Names) -> A::Error {
        let error = ask(&mut self.0, command::UNKNOWN, names).err();
        error.unwrap_or_else(|| de::Error::custom("no variant matches"))
    }
}

/// The untagged variants of a [`Choice`] that have been tried: the value, or the furthest error.
pub struct Attempts<T, E>(Option<Result<T, E>>);

impl<T, E: de::Error> Attempts<T, E> {
    /// None yet.
    #[expect(clippy::new_without_default, reason = "only generated code makes one")]
    pub fn new() -> Self {
        Self(None)
    }

    /// Tries one more. Returns whether that settles the outcome.
    #[inline]
    pub fn settles<'de, A, S>(&mut self, session: &mut Session<A>, seed: S) -> bool
    where
        A: MapAccess<'de, Error = E>,
        S: DeserializeSeed<'de, Value = T>,
    {
        let result = session.whole(seed);
        self.judge(&mut session.0, result)
    }

    #[inline]
    fn judge<'de, A: MapAccess<'de, Error = E>>(
        &mut self,
        access: &mut A,
        result: Result<T, E>,
    ) -> bool {
        let verdict = if result.is_ok() {
            Ok(Some(command::FINAL))
        } else {
            ask(access, command::FAILED, &[])
        };
        match verdict {
            Ok(None) => false,
            Ok(Some(verdict)) => {
                self.0 = Some(result);
                verdict == command::FINAL
            }
            Err(limit) => {
                self.0 = Some(Err(limit));
                true
            }
        }
    }

    /// The value, or the error to report.
    #[inline]
    pub fn outcome(self) -> Result<T, E> {
        self.0.unwrap_or_else(|| Err(E::custom("no variant matches")))
    }
}

struct OneField<S>(&'static str, S);

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for OneField<S> {
    type Value = Option<S::Value>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<Self::Value, A::Error> {
        Session(access).field(self.0, self.1)
    }
}

/// The value of serde's `tag` field, as an index into these names.
pub struct VariantName(pub Names);

impl<'de> DeserializeSeed<'de> for VariantName {
    type Value = usize;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_enum("", self.0, self)
    }
}

impl<'de> Visitor<'de> for VariantName {
    type Value = usize;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a variant")
    }

    #[inline]
    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<usize, A::Error> {
        struct Identifier(VariantName);

        impl<'de> DeserializeSeed<'de> for Identifier {
            type Value = usize;

            #[inline]
            fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
                deserializer.deserialize_identifier(self.0)
            }
        }

        let (index, content) = access.variant_seed(Identifier(self))?;
        content.unit_variant().map(|()| index)
    }

    #[inline]
    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        let index = self.0.iter().position(|&known| known == name || known == command::ANY_NAME);
        index.ok_or_else(|| E::unknown_variant(name, self.0))
    }
}
