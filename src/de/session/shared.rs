//! A map that is handed to one type after another: to a struct's own fields and then its flattened
//! ones, or to an enum's tag field and then the variant's content.

use alloc::string::String;

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::flattened::{Begun, Flattened, Optional, Role, Scope};
use super::index::{Checkpoint, Guessing, Index};
use super::{
    Answering, Answers, Ask, Names, Session, Whole, misuse, question, request, unknown_field,
    unknown_variant,
};
use crate::de::decoder::Decoder;
use crate::de::entry::State;
use crate::de::fail;
use crate::error::{Error, Result};
use crate::wire::label::NameKey;

impl<'de, A: MapAccess<'de>> Session<A> {
    /// The index of the variant that the entry of the first name holds, among the other names.
    #[cfg_attr(for_speed, inline(always))]
    pub fn tag_field(&mut self, names: Names) -> Result<Option<u64>, A::Error> {
        self.show(names[0])?;
        self.plain_key(Ask(question::TAG_FIELD, names))
    }

    /// A flattened field.
    #[inline]
    pub fn part<S>(&mut self, is_last: bool, seed: impl Fn() -> S) -> Result<S::Value, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        self.flattened(if is_last { question::LAST_PART } else { question::PART }, seed)
    }

    /// The content of an internally tagged variant.
    #[inline]
    pub fn content<S>(&mut self, seed: impl Fn() -> S) -> Result<S::Value, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        self.flattened(question::CONTENT, seed)
    }

    /// The decoder may have it read again, as when it is an `Option` that turns out to be `None`.
    #[cfg_attr(for_speed, inline(always))]
    fn flattened<S>(
        &mut self,
        role: &'static str,
        seed: impl Fn() -> S,
    ) -> Result<S::Value, A::Error>
    where
        S: DeserializeSeed<'de>,
    {
        self.ask(role, &[])?;
        loop {
            let result = self.aside(Whole(seed()));
            if !self.says_yes(question::AGAIN) {
                return result;
            }
        }
    }

    /// Whether the flattened fields of a struct, all of which have been read, must be read again.
    #[inline]
    pub fn start_over(&mut self) -> bool {
        self.says_yes(question::START_OVER)
    }

    /// Passes on the failure of a field at once, unless an `Option` around the struct must first
    /// learn whether the other fields meet an entry, or a guess may be to blame.
    #[inline]
    pub fn defer<T>(
        &mut self,
        result: Result<T, A::Error>,
    ) -> Result<Result<T, A::Error>, A::Error> {
        match result {
            Err(error) if !self.says_yes(question::GO_ON) => Err(error),
            result => Ok(result),
        }
    }
}

/// What becomes of the entries that a type leaves.
#[derive(Clone, Copy, PartialEq)]
pub enum Unknown {
    Skipped,
    /// They are refused, except by a flattened field, which is shown only its own.
    RefusedInVariant,
    Refused,
}

impl Unknown {
    /// For the name of a request for a shared map.
    #[inline]
    pub fn of(name: &str) -> Option<Self> {
        match name {
            request::SHARED => Some(Self::Skipped),
            request::ONLY_ADJACENT => Some(Self::RefusedInVariant),
            request::ONLY_SHARED => Some(Self::Refused),
            _ => None,
        }
    }
}

struct SharedMap<'a, 'de> {
    map: Flattened<'a, 'de>,
    /// The start of the type, and from its first flattened field on, that field's.
    begun: Checkpoint,
    has_parts: bool,
    is_strict: bool,
    /// The keys of a struct without flattened fields, which asks for them in wire order.
    names: Names,
    /// The entries before this place are known not to rule out such a struct.
    checked: usize,
    /// Whether a field's failure has been deferred.
    has_failed: bool,
    next: Next,
}

/// What the next value is.
#[derive(Clone, Copy)]
enum Next {
    Nothing,
    /// That of the entry at this place.
    Value(usize),
    Flattened(Scope),
}

// The generic functions here are on the stack once a level, so all that they need not hold is apart.

impl<'de> Decoder<'de> {
    #[inline]
    pub(super) fn shared<V>(&mut self, unknown: Unknown, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        let mut index = Index::default();
        index.open(self, &visitor)?;
        let mut result = Flattened { de: self, index: &mut index, scope: Scope::WHOLE }.share(
            unknown,
            &[],
            visitor,
        );
        if let Err(error) = index.close(self, result.is_ok()) {
            fail(&mut result, error);
        }
        result
    }
}

impl<'de> Flattened<'_, 'de> {
    #[inline]
    pub fn share<V>(self, unknown: Unknown, names: Names, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        let mut shared = SharedMap::new(self, unknown, names);
        shared.map.open_session()?;
        let mut result = visitor.visit_map(Answering(&mut shared));
        if let Err(error) = shared.close(result.as_ref().err()) {
            fail(&mut result, error);
        }
        result
    }
}

impl<'a, 'de> SharedMap<'a, 'de> {
    #[inline]
    fn new(map: Flattened<'a, 'de>, unknown: Unknown, names: Names) -> Self {
        let is_strict = match unknown {
            Unknown::RefusedInVariant => map.scope.role != Role::Field,
            _ => unknown == Unknown::Refused,
        };
        Self {
            begun: map.index.checkpoint(),
            map,
            is_strict,
            names,
            checked: 0,
            has_parts: false,
            has_failed: false,
            next: Next::Nothing,
        }
    }

    #[inline]
    fn close(&mut self, error: Option<&Error>) -> Result<()> {
        self.map.de.close_layer();
        self.map.index.has_failed = error.is_some();
        if let Some(error) = error {
            return self.after_failure(error);
        }
        if self.is_strict {
            self.map.refuse_leftovers(self.names)?;
        }
        if self.map.scope.followed {
            Ok(())
        } else {
            self.map.index.settle(self.map.de, self.begun)
        }
    }

    /// After a flattened type: leaves a scope as the next if it must be read again.
    #[inline]
    fn after(&mut self, begun: &Begun, scope: Scope, error: Option<&Error>) {
        self.next = self.map.after(begun, scope, error).map_or(Next::Nothing, Next::Flattened);
    }

    /// A struct stops at the first field that fails. An `Option` around it must still meet its other
    /// entries, and a misspelled key says more than the field that it leaves missing.
    fn after_failure(&mut self, error: &Error) -> Result<()> {
        let Flattened { de, index, scope } = &mut self.map;
        let may_be_misspelled =
            self.is_strict && !scope.followed && !self.names.is_empty() && error.offset().is_none();
        if scope.optional == Optional::Within || may_be_misspelled {
            for name in self.names {
                if let Some(place) = index.named(de, NameKey::of(name))? {
                    index.take(place, State::Named);
                }
            }
        }
        if may_be_misspelled { self.map.refuse_leftovers(self.names) } else { Ok(()) }
    }

    /// Whether a guess was made in this struct, and no later field can bear it out.
    fn judges_guess(&self) -> bool {
        !self.map.scope.followed && self.map.index.has_guessed_since(self.begun)
    }

    /// After a field has failed: whether the others are to be read all the same.
    fn go_on(&mut self) -> bool {
        self.has_failed = true;
        self.map.scope.optional == Optional::Within || self.judges_guess()
    }

    /// Takes the flattened fields back if a guess was made, and a field has failed or a proviso does not hold.
    fn start_over(&mut self) -> bool {
        let judges_guess = self.judges_guess();
        let Flattened { de, index, .. } = &mut self.map;
        let is_wrong = judges_guess && (self.has_failed || index.settle(de, self.begun).is_err());
        if is_wrong {
            index.take_back(self.begun);
            index.guessing = Guessing::Off;
        }
        is_wrong
    }

    /// Fails at an unknown key before `place`, so that no value after it is read in vain.
    fn rule_out_before(&mut self, place: usize) -> Result<()> {
        let Flattened { de, index, .. } = &mut self.map;
        match (self.checked..place).find(|&earlier| index.state(earlier) == State::Free) {
            Some(unknown) => Err(de.unknown(index.key(unknown).start, self.names, unknown_field)),
            None => {
                self.checked = place;
                Ok(())
            }
        }
    }

    /// The variant that the tag field at `place` holds.
    fn variant_at(&mut self, place: usize, variants: Names) -> Result<u64> {
        let Flattened { de, index, .. } = &mut self.map;
        let at = index.key(place).end;
        let Some((variant, _)) = de.name_among(at, variants)? else {
            // It has chosen no variant, so a later map may have it.
            index.take(place, State::Copied);
            return Err(de.unknown(at, variants, unknown_variant));
        };
        index.take(place, State::Named);
        Ok(variant as u64)
    }
}

impl<'de> Answers<'de> for SharedMap<'_, 'de> {
    #[cfg_attr(for_speed, inline(always))]
    fn answer(&mut self, word: &'static str, names: Names) -> Result<Option<u64>> {
        let mut scope = self.map.scope;
        (scope.role, scope.followed) = match (word, names) {
            (question::PART, _) => (Role::Field, true),
            (question::LAST_PART, _) => (Role::Field, scope.followed),
            (question::CONTENT, _) => (Role::Content, scope.followed),
            (question::AGAIN, _) => return Ok(matches!(self.next, Next::Flattened(_)).then_some(0)),
            (question::START_OVER, _) => return Ok(self.start_over().then_some(0)),
            (question::GO_ON, _) => return Ok(self.go_on().then_some(0)),
            (question::TAG_FIELD, [key, variants @ ..]) => {
                let place = self.map.index.named(self.map.de, NameKey::of(key))?;
                return place.map(|place| self.variant_at(place, variants)).transpose();
            }
            _ => return Err(misuse()),
        };
        if !core::mem::replace(&mut self.has_parts, true) {
            self.begun = self.map.index.checkpoint();
        }
        scope.text_only = false;
        self.next = Next::Flattened(scope);
        Ok(None)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn has_field(&mut self, name: &'static str) -> Result<bool> {
        let Some(place) = self.map.index.named(self.map.de, NameKey::of(name))? else {
            return Ok(false);
        };
        self.map.index.take(place, State::Named);
        self.next = Next::Value(place);
        if self.is_strict && !self.map.scope.followed && !self.names.is_empty() {
            self.rule_out_before(place)?;
        }
        Ok(true)
    }

    /// Only an adjacently tagged enum asks for all that are left, once it has its own.
    fn unknown_key(&mut self, before: Option<&'static str>) -> Result<Option<String>> {
        let Flattened { de, index, scope } = &mut self.map;
        if before.is_some() || scope.role != Role::Whole || self.is_strict {
            return Ok(None);
        }
        let Some(place) = index.first_below(de, self.checked, State::Buffered)? else {
            return Ok(None);
        };
        (de.position, self.checked, self.next) =
            (index.key(place).start, place + 1, Next::Value(place));
        Ok(de.peek_name()?.map(|(name, _)| name.as_str().into()))
    }

    #[inline]
    fn value<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match core::mem::replace(&mut self.next, Next::Nothing) {
            Next::Value(place) => {
                self.map.index.value(self.map.de, place, |de| seed.deserialize(de))
            }
            _ => Err(misuse()),
        }
    }

    #[inline]
    fn whole<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let Next::Flattened(scope) = self.next else { return Err(misuse()) };
        let begun = self.map.begin(core::any::type_name::<S>());
        let result = seed.deserialize(self.map.with(scope));
        self.after(&begun, scope, result.as_ref().err());
        result
    }
}
