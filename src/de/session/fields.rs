//! A struct whose fields are asked for in wire order, so that the next key is known beforehand.

use alloc::string::String;

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::{Answering, Answers, AskField, Names, Session, misuse, unknown_field};
use crate::de::decoder::{Decoder, broken};
use crate::de::names::A_NAME;
use crate::error::Result;
use crate::wire::head::{self, MAP, NEGATIVE, TEXT, UNSIGNED};
use crate::wire::keys::{self, Key};
use crate::wire::label::NameKey;
use crate::wire::text;

impl<'de, A: MapAccess<'de>> Session<A> {
    /// Whether there is an entry with this name, which is then the next value.
    #[cfg_attr(for_speed, inline(always))]
    pub fn has_field(&mut self, name: &'static str) -> Result<bool, A::Error> {
        Ok(self.key(AskField(name))?.is_some())
    }

    /// The value of the field with the one name in the list, if there is one.
    #[cfg_attr(for_speed, inline(always))]
    pub fn field<S>(
        &mut self,
        name: &'static [&'static str; 1],
        seed: S,
    ) -> Result<Option<S::Value>, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        self.show_unknown(name)?;
        if self.has_field(name[0])? { self.shown(name[0], seed).map(Some) } else { Ok(None) }
    }
}

struct OwnMap<'a, 'de> {
    de: &'a mut Decoder<'de>,
    /// Entries whose keys are still to come.
    left: u64,
    /// The last key. Its value starts where it ends.
    last: Key,
    /// A key whose prefix is at least this follows the last one in order.
    floor: u64,
    /// The names to list, if an unknown one is an error.
    only: Option<Names>,
}

impl<'de> Decoder<'de> {
    #[inline]
    pub(in crate::de) fn fields<V>(&mut self, only: Option<Names>, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        let (left, content) = self.peek_head(MAP, &visitor)?;
        self.nested(content, |de| {
            let mut map = OwnMap { de, left, last: Key::default(), floor: 0, only };
            let result = visitor.visit_map(Answering(&mut map));
            match &result {
                Ok(_) => map.finish()?,
                Err(error) if only.is_some() && error.offset().is_none() => {
                    map.find_misspelled()?
                }
                Err(_) => {}
            }
            result
        })
    }
}

impl OwnMap<'_, '_> {
    #[inline]
    fn finish(&mut self) -> Result<()> {
        self.de.pass(self.last.end)?;
        while self.left > 0 {
            self.pass_unknown()?;
        }
        Ok(())
    }

    /// A misspelled key says more than the field that it leaves missing.
    #[cold]
    fn find_misspelled(&mut self) -> Result<()> {
        self.de.pass(self.last.end)?;
        let (start, names) = (self.de.position, self.only.unwrap_or_default());
        if self.left > 0 && self.de.name_among(start, names)?.is_none() {
            return Err(self.de.unknown(start, names, unknown_field));
        }
        Ok(())
    }

    /// Whether the next key, if any, sorts before the `wanted` one.
    fn is_before(&self, wanted: NameKey<'_>) -> bool {
        let (input, at) = (self.de.input, self.de.position);
        self.left > 0 && !wanted.precedes(input, at) && wanted.end_at(input, at).is_none()
    }

    /// Passes the entries before this name, and its key if it is there.
    #[inline(never)]
    fn search(&mut self, name: &str) -> Result<bool> {
        let wanted = NameKey::of(name);
        while self.is_before(wanted) {
            self.pass_unknown()?;
        }
        let is_there = self.left > 0 && wanted.end_at(self.de.input, self.de.position).is_some();
        if is_there {
            self.pass_key()?;
        }
        Ok(is_there)
    }

    fn pass_key(&mut self) -> Result<()> {
        let (input, start) = (self.de.input, self.de.position);
        self.de.check_key(start)?;
        self.de.skip_simple()?;
        let key = Key { start, end: self.de.position };
        keys::check_order(self.last.of(input), key.of(input)).map_err(|_| self.de.doom())?;
        (self.left, self.last, self.floor) = (self.left - 1, key, key.prefix(input) + 1);
        Ok(())
    }

    #[inline(never)]
    fn pass_unknown(&mut self) -> Result<()> {
        let start = self.de.position;
        if let Some(names) = self.only {
            return Err(self.de.unknown(start, names, unknown_field));
        }
        let initial = head::initial(self.de.input, start).map_err(broken)?;
        if !matches!(head::major(initial), UNSIGNED | NEGATIVE | TEXT) {
            return Err(self.de.mismatch(&A_NAME).or_at(start));
        }
        self.pass_key()?;
        self.de.skip()
    }
}

impl<'de> Answers<'de> for OwnMap<'_, 'de> {
    /// Before [`search`](OwnMap::search) stands a shortcut, which for a constant name is a few
    /// comparisons with constants. An ASCII name or a label is a valid item, so a key that equals
    /// it needs no other check.
    #[cfg_attr(for_speed, inline(always))]
    fn has_field(&mut self, name: &'static str) -> Result<bool> {
        self.de.pass(self.last.end)?;
        let (wanted, start) = (NameKey::of(name), self.de.position);
        if text::is_ascii(wanted.text) && self.left > 0 && self.floor <= wanted.prefix() {
            if let Some(end) = wanted.end_at(self.de.input, start) {
                if head::major(wanted.head.initial) != TEXT {
                    self.de.check_key(start)?;
                }
                (self.left, self.floor) = (self.left - 1, wanted.prefix() + 1);
                (self.last, self.de.position) = (Key { start, end }, end);
                return Ok(true);
            }
        }
        self.search(name)
    }

    fn unknown_key(&mut self, before: Option<&'static str>) -> Result<Option<String>> {
        self.de.pass(self.last.end)?;
        let is_next = before.map_or(self.left > 0, |name| self.is_before(NameKey::of(name)));
        if !is_next || self.only.is_some() {
            return Ok(None);
        }
        let Some((name, _)) = self.de.peek_name()? else { return Ok(None) };
        self.pass_key().and(Ok(Some(name.as_str().into())))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn value<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let start = self.last.end;
        if self.de.position != start {
            return Err(misuse());
        }
        seed.deserialize(&mut *self.de).map_err(|error| error.or_at(start))
    }
}
