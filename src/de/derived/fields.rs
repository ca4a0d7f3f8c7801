//! A struct whose fields are asked for in wire order, so that the next key is known beforehand.

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::{Commands, Lent, Names, keys_are_commands, misuse, unknown_field};
use crate::de::decoder::{Decoder, broken};
use crate::de::names::A_NAME;
use crate::error::Result;
use crate::wire::head::{self, MAP, NEGATIVE, TEXT, UNSIGNED};
use crate::wire::keys::{self, Key};
use crate::wire::label::NameKey;
use crate::wire::text;

struct Fields<'a, 'de> {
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
            let mut fields = Fields { de, left, last: Key::default(), floor: 0, only };
            let result = visitor.visit_map(Lent(&mut fields));
            match &result {
                Ok(_) => fields.finish()?,
                // A misspelled key says more than the field that it leaves missing.
                Err(error) if only.is_some() && error.offset().is_none() => fields.finish()?,
                Err(_) => {}
            }
            result
        })
    }
}

impl Fields<'_, '_> {
    #[inline]
    fn finish(&mut self) -> Result<()> {
        self.de.pass(self.last.end)?;
        while self.left > 0 {
            self.pass_unknown()?;
        }
        Ok(())
    }

    /// Gives the answer of the shortcut in `run`, and deals with all that it leaves.
    #[inline(never)]
    fn search(&mut self, name: &str) -> Result<bool> {
        let wanted = NameKey::of(name);
        while self.left > 0 && !wanted.precedes(self.de.input, self.de.position) {
            if wanted.end_at(self.de.input, self.de.position).is_some() {
                self.pass_key()?;
                return Ok(true);
            }
            self.pass_unknown()?;
        }
        Ok(false)
    }

    fn pass_key(&mut self) -> Result<()> {
        let (input, start) = (self.de.input, self.de.position);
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

impl Commands for Fields<'_, '_> {
    const ARE_NAMES: bool = true;

    /// For a constant name the shortcut is a few comparisons with constants. An ASCII name or a
    /// label is a valid key, so a key that equals it needs no other check.
    #[cfg_attr(for_speed, inline(always))]
    fn run(&mut self, name: &'static str, _: Names) -> Result<Option<u64>> {
        self.de.pass(self.last.end)?;
        let (wanted, start) = (NameKey::of(name), self.de.position);
        if text::is_ascii(wanted.text) && self.left > 0 && self.floor <= wanted.prefix() {
            if let Some(end) = wanted.end_at(self.de.input, start) {
                (self.left, self.floor) = (self.left - 1, wanted.prefix() + 1);
                (self.last, self.de.position) = (Key { start, end }, end);
                return Ok(Some(0));
            }
        }
        Ok(self.search(name)?.then_some(0))
    }
}

impl<'de> MapAccess<'de> for Lent<'_, Fields<'_, 'de>> {
    keys_are_commands!();

    #[cfg_attr(for_speed, inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let start = self.0.last.end;
        if self.0.de.position != start {
            return Err(misuse());
        }
        seed.deserialize(&mut *self.0.de).map_err(|error| error.or_at(start))
    }
}
