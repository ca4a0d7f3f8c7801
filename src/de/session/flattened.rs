//! The entries of a shared map, as a deserializer of their own.
//!
//! Each method is a row of the table in `docs/architecture.md`: what a kind of type is shown, and
//! what it takes. [`Flattened::after`] says when it counts as absent.

use serde::de::{self, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::access::{self, Shown};
use super::index::{Checkpoint, Index, Proviso};
use super::shared::Unknown;
use super::{Names, refuse, request};
use crate::bridge::markers;
use crate::de::decoder::Decoder;
use crate::de::entry::State;
use crate::de::tag_request::WantedTag;
use crate::error::{Error, ErrorKind, Result};

pub struct Flattened<'a, 'de> {
    pub de: &'a mut Decoder<'de>,
    pub index: &'a mut Index,
    pub scope: Scope,
}

/// Where a type stands in the map.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It is the map.
    Whole,
    /// A flattened field. A struct here minds only its own keys.
    Field,
    /// The content of an internally tagged variant.
    Content,
    /// The content of an untagged variant, which is being tried.
    Tried,
}

/// What an `Option` has to do with the type that is being read.
#[derive(Clone, Copy, PartialEq)]
pub enum Optional {
    No,
    /// It is inside one, which must learn of all its entries, even after a failure.
    Within,
    /// It is one, and has turned out to be `None`.
    Absent,
}

#[derive(Clone, Copy)]
pub struct Scope {
    pub role: Role,
    /// Whether a later flattened field may still take what this type leaves.
    pub followed: bool,
    pub optional: Optional,
    /// Whether serde's buffer is shown only text keys, since it has failed with the others.
    pub text_only: bool,
    /// Options, newtypes and sessions so far in this map. It stops a type that flattens itself.
    layers: u8,
}

impl Scope {
    pub const WHOLE: Self = Self {
        role: Role::Whole,
        followed: false,
        optional: Optional::No,
        text_only: false,
        layers: 0,
    };

    /// For a variant of the enum in this scope. It fails at once, since only the enum as a whole is
    /// within an `Option`.
    pub fn tried(self) -> Self {
        Self { role: Role::Tried, optional: Optional::No, text_only: false, ..self }
    }
}

/// The start of one flattened or tried type.
#[derive(Clone, Copy)]
pub struct Begun {
    pub checkpoint: Checkpoint,
    outer_option: bool,
}

impl<'de> Flattened<'_, 'de> {
    #[inline]
    pub fn with(&mut self, scope: Scope) -> Flattened<'_, 'de> {
        Flattened { de: self.de, index: self.index, scope }
    }

    #[inline]
    pub fn enter(&mut self) -> Result<()> {
        #[cold]
        fn refuse() -> Error {
            Error::new(ErrorKind::DepthLimit, "more than 255 types are flattened into one another")
        }
        self.scope.layers = self.scope.layers.checked_add(1).ok_or_else(refuse)?;
        Ok(())
    }

    /// To be called before a request is answered here. The decoder's `close_layer` ends it.
    #[inline]
    pub fn open_session(&mut self) -> Result<()> {
        self.enter()?;
        self.de.open_layer()
    }

    /// To be called before the seed of this type name reads a flattened or tried type.
    #[inline]
    pub fn begin(&mut self, reader: &'static str) -> Begun {
        self.index.reader = reader;
        let outer_option = core::mem::take(&mut self.index.option_asked);
        Begun { checkpoint: self.index.checkpoint(), outer_option }
    }

    /// To be called after it. If the type must be read again, this takes back all that it took, and
    /// returns the scope to do that in.
    #[inline]
    pub fn after(&mut self, begun: &Begun, scope: Scope, error: Option<&Error>) -> Option<Scope> {
        let is_option = core::mem::replace(&mut self.index.option_asked, begun.outer_option);
        if core::mem::take(&mut self.index.has_failed) && error.is_none() {
            // The error was swallowed, so no value holds the entries.
            self.index.take_back(begun.checkpoint);
        }
        let is_data = error.is_some_and(|error| error.kind() == ErrorKind::Data) && !self.de.doomed;
        if is_data
            && !scope.text_only
            && self.index.buffered_labels_since(self.de, begun.checkpoint)
        {
            // Serde's derive fails at a key that is no text, though it may be another field's.
            self.index.take_back(begun.checkpoint);
            return Some(Scope { text_only: true, ..scope });
        }
        let may_be_absent = is_option && (is_data || error.is_none());
        (may_be_absent && self.is_absent(begun.checkpoint, scope, error))
            .then_some(Scope { optional: Optional::Absent, ..scope })
    }

    fn is_absent(&mut self, since: Checkpoint, scope: Scope, error: Option<&Error>) -> bool {
        let index = &mut *self.index;
        let mut proviso = None;
        let is_absent = match error {
            None => index.is_reluctant_since(since) && index.count_taken_since(since) == 0,
            Some(error) => {
                let met = index.met_since(since);
                let is_unmet = met.is_empty();
                proviso = (!is_unmet).then(|| Proviso::Unread(met, error.copy()));
                is_unmet
                    || scope.role == Role::Field
                    || scope.role == Role::Content && scope.followed
            }
        };
        if is_absent {
            index.take_back(since);
            proviso.into_iter().for_each(|proviso| index.provide(proviso));
        }
        is_absent
    }

    /// For a type that allows no entry but its own. What it leaves is an error at once if nothing
    /// else can use it, and otherwise a proviso.
    pub fn refuse_leftovers(&mut self, names: Names) -> Result<()> {
        if self.scope.role == Role::Whole {
            return self.index.refuse_below(self.de, State::Copied, names);
        }
        if !self.scope.followed {
            self.index.refuse_below(self.de, State::Buffered, names)?;
        }
        if self.index.first_below(self.de, 0, State::Collected)?.is_some() {
            self.index.provide(Proviso::Leftovers);
        }
        Ok(())
    }

    /// The same for a type that is strict only as a variant's content, where serde shows it all.
    pub fn refuse_leftovers_in_variant(&mut self, names: Names) -> Result<()> {
        if self.scope.role == Role::Field { Ok(()) } else { self.refuse_leftovers(names) }
    }

    /// Takes the entry at `place`, whose key names a variant.
    pub fn take_variant(&mut self, place: usize) -> Result<()> {
        self.index.take(place, State::Named);
        self.refuse_leftovers_in_variant(&[])
    }

    /// For a value that is written as no entries.
    fn nothing(&mut self) -> Result<()> {
        if self.scope.role == Role::Tried {
            self.index.provide(Proviso::Fallback);
        }
        self.refuse_leftovers_in_variant(&[])
    }
}

impl<'de> Deserializer<'de> for Flattened<'_, 'de> {
    type Error = Error;

    /// A map, or a type of serde's derive that fills its buffer.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        access::visit_entries(self, Shown::All, visitor)
    }

    forward_to_deserialize_any!(map);

    /// A struct of serde's derive.
    fn deserialize_struct<V>(self, _: &'static str, fields: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        access::visit_entries(self, Shown::Fields(fields), visitor)
    }

    /// A struct of our derive, or an externally tagged enum of serde's.
    fn deserialize_enum<V>(self, name: &'static str, names: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            request::FIELDS => self.share(Unknown::Skipped, names, visitor),
            request::ONLY_FIELDS => self.share(Unknown::RefusedInVariant, names, visitor),
            _ => access::visit_variant(self, names, visitor),
        }
    }

    /// A struct with flattened fields or a tagged enum of our derive, or a unit struct.
    fn deserialize_unit_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match Unknown::of(name) {
            Some(unknown) => self.share(unknown, &[], visitor),
            None if name.starts_with(markers::PREFIX) => Err(not_flat(&visitor)),
            None => self.deserialize_unit(visitor),
        }
    }

    /// Any other enum of our derive, or a type that may have a tag.
    fn deserialize_tuple_struct<V>(
        mut self,
        name: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match WantedTag::of(name) {
            None if name == request::CHOICE => self.choice(visitor),
            Some(WantedTag { required: false, .. }) => {
                self.enter()?;
                visitor.visit_newtype_struct(self)
            }
            Some(_) => Err(no_variant(&visitor)),
            None => Err(not_flat(&visitor)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.scope.optional == Optional::Absent {
            self.nothing()?;
            return visitor.visit_none();
        }
        self.enter()?;
        (self.index.option_asked, self.scope.optional) = (true, Optional::Within);
        visitor.visit_some(self)
    }

    fn deserialize_unit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.nothing()?;
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V>(mut self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match name {
            markers::VALUE => self.deserialize_any(visitor),
            markers::FOREIGN => Err(markers::hidden_format()),
            _ if name.starts_with(markers::PREFIX) => Err(not_flat(&visitor)),
            _ => {
                self.enter()?;
                self.index.reader = core::any::type_name::<V>();
                visitor.visit_newtype_struct(self)
            }
        }
    }

    fn is_human_readable(&self) -> bool {
        self.de.options.human_readable
    }

    refuse!(not_flat; deserialize_seq() deserialize_tuple(usize));
}

#[cold]
pub fn not_flat(expected: &dyn de::Expected) -> Error {
    de::Error::custom(format_args!(
        "expected {expected}, found the entries of a map; only structs, maps, enums and options \
         of these can be flattened, or fill an internally tagged variant"
    ))
}

#[cold]
pub fn no_variant(expected: &dyn de::Expected) -> Error {
    de::Error::custom(format_args!("expected {expected}, but no key of the map names a variant"))
}
