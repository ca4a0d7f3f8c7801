//! An item whose variant is chosen by its tag or its name, or else by trying.

use serde::de::{DeserializeSeed, MapAccess, Visitor};

use super::attempts::{Trials, Verdict};
use super::flattened::{Begun, Flattened, Role, Scope, no_variant};
use super::index::{Checkpoint, Index, Undone};
use super::{
    Answering, Answers, Names, Session, Whole, misuse, own_names, question, unknown_variant,
};
use crate::bridge::unwrapping::Unwrapping;
use crate::de::decoder::Decoder;
use crate::de::entry::State;
use crate::de::names::{NoContent, not_one_entry, unit_with_content};
use crate::de::tag_request::other_tag;
use crate::error::{Error, Result};
use crate::wire::head::{self, ARRAY, MAP, NEGATIVE, TEXT, UNSIGNED};
use crate::wire::label::NameKey;

impl<'de, A: MapAccess<'de>> Session<A> {
    /// The item's tag, whose content is then the next value.
    #[inline]
    pub fn tag(&mut self) -> Result<Option<u64>, A::Error> {
        self.ask(question::TAG, &[])
    }

    /// The index of the item's name, whose content is then the next value. Where variants are tried
    /// too, the name of a flattened enum counts only if it is `sole`: no other entry is left over.
    #[inline]
    pub fn name(&mut self, sole: bool, names: Names) -> Result<Option<u64>, A::Error> {
        self.ask(if sole { question::SOLE_NAME } else { question::NAME }, names)
    }

    /// Whether the item's entry of the first name holds one of the others.
    #[inline]
    pub fn has_tag_field(&mut self, names: Names) -> Result<bool, A::Error> {
        Ok(self.ask(question::HAS_TAG_FIELD, names)?.is_some())
    }

    /// Whether the item is an array that starts with one of these names.
    #[inline]
    pub fn has_first(&mut self, names: Names) -> Result<bool, A::Error> {
        Ok(self.ask(question::HAS_FIRST, names)?.is_some())
    }

    /// The variant whose tag or name was found has no content.
    #[inline]
    pub fn unit(&mut self) -> Result<(), A::Error> {
        self.ask(question::UNIT, &[]).map(drop)
    }

    /// The whole item, for a variant that it has been seen to be.
    #[inline]
    pub fn whole<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.ask(question::WHOLE, &[])?;
        self.aside(Whole(seed))
    }

    /// The error for an item that is not what the first name describes, and has none of the others.
    #[cold]
    pub fn unknown(&mut self, names: Names) -> A::Error {
        let error = self.ask(question::UNKNOWN, names).err();
        error.unwrap_or_else(|| serde::de::Error::custom("no variant matches"))
    }
}

/// The choice for the next item.
struct ItemChoice<'a, 'de> {
    de: &'a mut Decoder<'de>,
    /// What each attempt starts from.
    unwrapping: Unwrapping,
    found: Found,
    trials: Trials,
}

/// What the last question has found.
#[derive(Clone, Copy)]
enum Found {
    Nothing,
    /// A tag, whose content starts here.
    Tag(usize),
    /// The key of a map's only entry, whose value starts here.
    Key(usize),
    /// A name that stands alone, and ends here.
    Name(usize),
}

impl<'de> Decoder<'de> {
    #[inline]
    pub(in crate::de) fn choice<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let mut choice = ItemChoice::new(self);
        choice.open()?;
        let result = visitor.visit_map(Answering(&mut choice));
        choice.trials.close(choice.de);
        result
    }
}

impl<'a, 'de> ItemChoice<'a, 'de> {
    #[inline]
    fn new(de: &'a mut Decoder<'de>) -> Self {
        Self {
            unwrapping: de.unwrapping,
            found: Found::Nothing,
            trials: Trials::new(de, de.position),
            de,
        }
    }

    #[inline]
    fn open(&mut self) -> Result<()> {
        self.unwrapping.enter(self.trials.start)?;
        self.de.unwrapping = self.unwrapping;
        self.de.open_layer()
    }

    /// Goes back to the item's start, and returns its major type.
    #[inline]
    fn rewind(&mut self) -> Result<u8> {
        (self.found, self.de.position) = (Found::Nothing, self.trials.start);
        Ok(head::major(self.de.peek()?))
    }

    #[inline]
    fn tag(&mut self) -> Result<Option<u64>> {
        self.rewind()?;
        let Some((tag, content)) = self.de.peek_tag()? else { return Ok(None) };
        self.found = Found::Tag(content);
        Ok(Some(tag))
    }

    fn name(&mut self, names: Names) -> Result<Option<u64>> {
        let (at, names, found): (_, _, fn(usize) -> Found) = match self.rewind()? {
            UNSIGNED | NEGATIVE | TEXT => (self.trials.start, names, Found::Name),
            MAP => {
                let (1, key) = self.de.peek_head(MAP, &"")? else { return Ok(None) };
                self.de.check_key(key)?;
                // Only a name that stands alone can be the variant for any other.
                (key, own_names(names), Found::Key)
            }
            _ => {
                self.trials.suspect(self.de, self.trials.start, names);
                return Ok(None);
            }
        };
        self.trials.suspect(self.de, at, names);
        Ok(self.de.name_among(at, names)?.map(|(name, end)| {
            self.found = found(end);
            name as u64
        }))
    }

    fn has_tag_field(&mut self, names: Names) -> Result<Option<u64>> {
        if self.rewind()? != MAP {
            return Ok(None);
        }
        let mut index = Index::default();
        index.open(self.de, &"")?;
        let found = look_at_tag_field(self.de, &mut index, &mut self.trials, names);
        let end = self.de.position;
        index.close(self.de, false)?;
        self.de.work.spend(end - self.trials.start).and(found)
    }

    fn has_first(&mut self, names: Names) -> Result<Option<u64>> {
        if self.rewind()? != ARRAY {
            return Ok(None);
        }
        let (1.., first) = self.de.peek_head(ARRAY, &"")? else { return Ok(None) };
        self.trials.suspect(self.de, first, names);
        Ok(self.de.name_among(first, names)?.map(|_| 0))
    }

    fn unit(&mut self) -> Result<()> {
        match self.found {
            Found::Name(end) => self.de.position = end,
            Found::Key(_) => return Err(unit_with_content()),
            _ => self.value(core::marker::PhantomData::<()>)?,
        }
        Ok(())
    }

    #[cold]
    fn unknown(&mut self, names: Names) -> Result<Error> {
        let (expected, names) = names.split_first().ok_or_else(misuse)?;
        Ok(match (self.rewind()?, self.tag()?) {
            (_, Some(tag)) => other_tag(expected, tag),
            _ if names.is_empty() => self.de.mismatch(expected),
            (UNSIGNED | NEGATIVE | TEXT, _) => {
                self.de.unknown(self.trials.start, names, unknown_variant)
            }
            (MAP, _) => match self.de.peek_head(MAP, expected)? {
                (1, key) => self.de.unknown(key, names, unknown_variant),
                (len, _) => not_one_entry(len),
            },
            _ => self.de.mismatch(expected),
        })
    }

    fn verdict(&mut self) -> Result<Verdict> {
        let verdict = self.trials.verdict(self.de)?;
        if verdict != Verdict::Final {
            self.rewind()?;
        }
        Ok(verdict)
    }
}

fn look_at_tag_field(
    de: &mut Decoder<'_>,
    index: &mut Index,
    trials: &mut Trials,
    names: Names,
) -> Result<Option<u64>> {
    let (key, variants) = names.split_first().ok_or_else(misuse)?;
    let Some(place) = index.named(de, NameKey::of(key))? else { return Ok(None) };
    trials.suspect(de, index.key(place).end, variants);
    Ok(de.name_among(index.key(place).end, variants)?.map(|_| 0))
}

impl<'de> Answers<'de> for ItemChoice<'_, 'de> {
    #[cfg_attr(for_speed, inline(always))]
    fn answer(&mut self, word: &'static str, names: Names) -> Result<Option<u64>> {
        match word {
            question::TAG => self.tag(),
            question::NAME | question::SOLE_NAME => self.name(names),
            question::HAS_TAG_FIELD => self.has_tag_field(names),
            question::HAS_FIRST => self.has_first(names),
            question::UNIT => self.unit().and(Ok(None)),
            question::WHOLE => self.rewind().and(Ok(None)),
            question::UNKNOWN => Err(self.unknown(names)?),
            question::ATTEMPT => self.trials.open(self.de).and(Ok(None)),
            question::VERDICT => self.verdict().map(|verdict| Some(verdict as u64)),
            question::NEXT_ROUND => Ok(self.trials.next_round(self.de).then_some(0)),
            _ => Err(misuse()),
        }
    }

    #[inline]
    fn value<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match core::mem::replace(&mut self.found, Found::Nothing) {
            Found::Tag(content) | Found::Key(content) => {
                self.de.nested(content, |de| de.child(|de| seed.deserialize(de)))
            }
            Found::Name(_) => NoContent::refuse(),
            Found::Nothing => Err(misuse()),
        }
    }

    #[inline]
    fn whole<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let start = self.trials.start;
        (self.found, self.de.position, self.de.unwrapping) =
            (Found::Nothing, start, self.unwrapping);
        let outer = self.de.work.start(start);
        let result = seed.deserialize(&mut *self.de);
        let reached = self.de.work.stop(outer, self.de.position);
        self.trials.record(result.as_ref().err(), reached, reached - start);
        result
    }
}

/// The choice for the entries of a shared map.
struct EntryChoice<'a, 'de> {
    map: Flattened<'a, 'de>,
    /// The entry that names a variant.
    found: Option<usize>,
    /// The scope of the next [`Whole`], if that is an attempt.
    tried: Option<Scope>,
    /// The start of the last one, and the scope in which it must be read again.
    last: Option<(Begun, Option<Scope>)>,
    /// The best variant so far of those that fit only on a proviso, and how many entries it may use.
    runner_up: Option<(Undone, usize)>,
    trials: Trials,
}

impl<'de> Flattened<'_, 'de> {
    pub fn choice<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut choice = EntryChoice::new(self);
        choice.map.open_session()?;
        let result = visitor.visit_map(Answering(&mut choice));
        choice.close();
        choice.map.index.has_failed = result.is_err();
        result
    }
}

impl<'a, 'de> EntryChoice<'a, 'de> {
    fn new(map: Flattened<'a, 'de>) -> Self {
        let trials = Trials::new(map.de, map.index.start);
        Self { map, found: None, tried: None, last: None, runner_up: None, trials }
    }

    fn after(&mut self, begun: &Begun, scope: Scope, outer: usize, error: Option<&Error>) {
        // The index has paid for each value that was read again.
        self.trials.record(error, self.map.de.work.stop(outer, self.trials.start), 0);
        self.last = Some((*begun, self.map.after(begun, scope, error)));
    }

    fn close(&mut self) {
        self.trials.close(self.map.de);
        if let Some((undone, _)) = self.runner_up.take() {
            self.map.index.restore(undone);
        }
    }

    fn name(&mut self, is_sole: bool, names: Names) -> Result<Option<u64>> {
        let Flattened { de, index, scope } = &mut self.map;
        let mut found = index.among(de, own_names(names))?;
        if found.is_none() && scope.role == Role::Content && own_names(names).len() < names.len() {
            found = unknown_unit(de, index, names)?;
        }
        let Some((place, name)) = found else { return Ok(None) };
        if is_sole {
            let first = index.first_below(de, 0, State::Buffered)?;
            let after = index.first_below(de, place + 1, State::Buffered)?;
            let has_others = first.filter(|&first| first != place).or(after).is_some();
            if has_others && !(scope.followed && index.guess()) {
                return Ok(None);
            }
        }
        self.found = Some(place);
        self.map.take_variant(place)?;
        if is_sole {
            self.map.refuse_leftovers(&[])?
        }
        Ok(Some(name as u64))
    }

    fn attempt(&mut self) -> Result<()> {
        self.tried = Some(self.last.and_then(|(_, again)| again).unwrap_or(self.map.scope.tried()));
        self.trials.open(self.map.de)
    }

    fn verdict(&mut self) -> Result<Verdict> {
        let (Begun { checkpoint, .. }, again) = self.last.ok_or_else(misuse)?;
        let index = &mut *self.map.index;
        if again.is_some() {
            return Ok(Verdict::Again);
        }
        if !self.trials.has_failed() && index.is_reluctant_since(checkpoint) {
            let taken = index.most_used_since(checkpoint);
            let undone = index.set_aside(checkpoint);
            self.trials.pay(self.map.de)?;
            if self.runner_up.as_ref().is_some_and(|(_, most)| *most >= taken) {
                return Ok(Verdict::Worse);
            }
            self.runner_up = Some((undone, taken));
            return Ok(Verdict::Best);
        }
        if !self.trials.has_failed() && self.keeps_runner_up(checkpoint)? {
            self.map.index.take_back(checkpoint);
            return self.trials.pay(self.map.de).and(Ok(Verdict::Worse));
        }
        let verdict = self.trials.verdict(self.map.de)?;
        if verdict == Verdict::Final {
            self.runner_up = None;
            return Ok(verdict);
        }
        self.map.index.take_back(checkpoint);
        Ok(if self.runner_up.is_some() { Verdict::Worse } else { verdict })
    }

    /// Guesses that the runner-up is meant, and not the later variant that has just fitted without a
    /// proviso. That one must use more entries, and must not hold those of the later fields too.
    fn keeps_runner_up(&mut self, since: Checkpoint) -> Result<bool> {
        let Flattened { de, index, scope } = &mut self.map;
        let Some((undone, most)) = &self.runner_up else { return Ok(false) };
        let is_greedy = scope.followed
            && index.has_collected_since(since)
            && index.first_below(de, 0, State::Copied)?.is_none();
        let is_better = is_greedy || *most >= index.most_used_since(since);
        Ok(is_better && !undone.is_last_resort() && index.guess())
    }
}

/// The variant for any other name, if the only entry that is left is written as a unit variant's.
fn unknown_unit(
    de: &mut Decoder<'_>,
    index: &mut Index,
    names: Names,
) -> Result<Option<(usize, usize)>> {
    let Some(place) = index.first_below(de, 0, State::Named)? else { return Ok(None) };
    let key = index.key(place);
    if de.input.get(key.end) != Some(&head::NULL)
        || index.first_below(de, place + 1, State::Named)?.is_some()
    {
        return Ok(None);
    }
    Ok(de.name_among(key.start, names)?.map(|(name, _)| (place, name)))
}

impl<'de> Answers<'de> for EntryChoice<'_, 'de> {
    fn answer(&mut self, word: &'static str, names: Names) -> Result<Option<u64>> {
        match word {
            question::TAG | question::HAS_FIRST | question::WHOLE => Ok(None),
            question::NAME => self.name(false, names),
            question::SOLE_NAME => self.name(true, names),
            question::HAS_TAG_FIELD => {
                look_at_tag_field(self.map.de, self.map.index, &mut self.trials, names)
            }
            question::UNIT => self.value(core::marker::PhantomData::<()>).and(Ok(None)),
            question::UNKNOWN => Err(no_variant(names.first().ok_or_else(misuse)?)),
            question::ATTEMPT => self.attempt().and(Ok(None)),
            question::VERDICT => self.verdict().map(|verdict| Some(verdict as u64)),
            question::NEXT_ROUND => {
                Ok((self.runner_up.is_none() && self.trials.next_round(self.map.de)).then_some(0))
            }
            _ => Err(misuse()),
        }
    }

    fn value<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let place = self.found.take().ok_or_else(misuse)?;
        self.map.index.value(self.map.de, place, |de| seed.deserialize(de))
    }

    fn whole<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let scope = self.tried.unwrap_or(self.map.scope);
        let begun = self.map.begin(core::any::type_name::<S>());
        let outer = self.map.de.work.start(self.trials.start);
        let result = seed.deserialize(self.map.with(scope));
        self.after(&begun, scope, outer, result.as_ref().err());
        result
    }
}
