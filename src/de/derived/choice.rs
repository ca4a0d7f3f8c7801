//! An item whose variant is chosen by its tag or name, or by trying one after another in place.

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, MapAccess, Visitor};

use super::index::Index;
use super::view::{Scope, View, no_variant};
use super::{Commands, Lent, Names, keys_are_commands, misuse};
use crate::bridge::markers::command;
use crate::bridge::unwrapping::Unwrapping;
use crate::de::decoder::Decoder;
use crate::de::names::{NoContent, not_one_entry, unit_with_content};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::head::{self, MAP, NEGATIVE, TAG, TEXT, UNSIGNED};
use crate::wire::item::Item;
use crate::wire::label::NameKey;

/// Over the next item, or if it is `FLAT` over the free entries of a shared map.
struct Choice<'a, 'de, const FLAT: bool>(State<'a, 'de>);

struct State<'a, 'de> {
    de: &'a mut Decoder<'de>,
    flat: Option<(&'a mut Index, Scope)>,
    start: usize,
    next: Next,
    /// What each attempt starts from.
    unwrapping: Unwrapping,
    hints: usize,
    clock: usize,
    work: u64,
    /// The last attempt, if it failed.
    failure: Option<Failure>,
    /// The error's offset and the reach of the attempt that got furthest.
    furthest: Option<(usize, usize)>,
    /// The furthest reach of any attempt.
    reached: usize,
}

/// What the next value is.
#[derive(Clone, Copy)]
enum Next {
    Whole,
    /// The content of a tag, which starts here.
    Content(usize),
    /// The value of a map's only entry, which starts here.
    Value(usize),
    /// Nothing: a name stands alone, and ends here.
    Bare(usize),
    /// The value at this place of the shared map.
    Entry(usize),
}

#[derive(Clone, Copy)]
struct Failure {
    offset: usize,
    reached: usize,
    cost: usize,
    is_limit: bool,
}

impl<'de> Decoder<'de> {
    #[inline]
    pub(in crate::de) fn choice<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        self.unwrapping.enter(self.position)?;
        let state = State::new(self.position, self, None);
        visitor.visit_map(Lent(&mut Choice::<false>(state)))
    }
}

impl<'de> View<'_, 'de> {
    pub fn choice<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.enter()?;
        let state = State::new(self.index.start, self.de, Some((self.index, self.scope)));
        visitor.visit_map(Lent(&mut Choice::<true>(state)))
    }
}

impl<'a, 'de> State<'a, 'de> {
    #[inline]
    fn new(start: usize, de: &'a mut Decoder<'de>, flat: Option<(&'a mut Index, Scope)>) -> Self {
        let (unwrapping, hints, work) = (de.unwrapping, de.hints, de.work.left());
        let clock = flat.as_ref().map_or(0, |(index, _)| index.clock);
        let (next, failure, furthest, reached) = (Next::Whole, None, None, start);
        Self { de, flat, start, next, unwrapping, hints, clock, work, failure, furthest, reached }
    }

    /// Goes back to the item's start, and returns its major type. Shared entries have none.
    #[inline]
    fn rewind(&mut self) -> Result<Option<u8>> {
        self.next = Next::Whole;
        if self.flat.is_some() {
            return Ok(None);
        }
        self.de.position = self.start;
        Ok(Some(head::major(self.de.peek()?)))
    }

    #[inline]
    fn tag(&mut self) -> Result<Option<u64>> {
        if self.rewind()? == Some(TAG) {
            if let (Item::Tag(tag), content) = self.de.peek_item()? {
                self.next = Next::Content(content);
                return Ok(Some(tag));
            }
        }
        Ok(None)
    }

    fn name(&mut self, names: Names) -> Result<Option<u64>> {
        // Only a name that stands alone can be the variant for any other.
        let own = names.strip_suffix(&[command::ANY_NAME]).unwrap_or(names);
        let found = match (self.rewind()?, &mut self.flat) {
            (_, Some((index, _))) => {
                index.among(self.de, 0, own)?.map(|(place, name)| (name, Next::Entry(place)))
            }
            (Some(UNSIGNED | NEGATIVE | TEXT), _) => {
                self.de.name_among(self.start, names)?.map(|(name, end)| (name, Next::Bare(end)))
            }
            (Some(MAP), _) => match self.de.peek_head(MAP, &"")? {
                (1, key) => {
                    self.de.name_among(key, own)?.map(|(name, end)| (name, Next::Value(end)))
                }
                _ => None,
            },
            _ => None,
        };
        Ok(found.map(|(name, next)| {
            self.next = next;
            name as u64
        }))
    }

    fn field(&mut self, names: Names) -> Result<Option<u64>> {
        let (field, variants) = names.split_first().ok_or_else(misuse)?;
        let look = |de: &mut Decoder<'de>, index: &mut Index| {
            let Some(place) = index.named(de, NameKey::of(field))? else { return Ok(None) };
            Ok(de.name_among(index.key(place).end, variants)?.map(|(name, _)| name as u64))
        };
        match (self.rewind()?, &mut self.flat) {
            (_, Some((index, _))) => look(self.de, index),
            (Some(MAP), _) => {
                let (len, content) = self.de.peek_head(MAP, &"")?;
                let mut index = Index::new(self.de, self.start, len, content);
                let found = self.de.nested(content, |de| look(de, &mut index))?;
                index.close(self.de);
                let end = core::mem::replace(&mut self.de.position, self.start);
                self.de.work.reach(end);
                self.de.work.spend(end - self.start).and(Ok(found))
            }
            _ => Ok(None),
        }
    }

    fn unit(&mut self) -> Result<()> {
        match self.next {
            Next::Bare(end) => self.de.position = end,
            Next::Value(_) => return Err(unit_with_content()),
            _ => self.content(|de| <()>::deserialize(de))?,
        }
        Ok(())
    }

    /// Runs `read` on the content of the chosen variant.
    #[inline]
    fn content<T>(&mut self, read: impl FnOnce(&mut Decoder<'de>) -> Result<T>) -> Result<T> {
        match (core::mem::replace(&mut self.next, Next::Whole), &mut self.flat) {
            (Next::Content(content) | Next::Value(content), _) => {
                self.de.nested(content, |de| de.child(read))
            }
            (Next::Entry(place), Some((index, _))) => {
                index.take(place, true);
                index.value(self.de, place, read)
            }
            (Next::Bare(_), _) => NoContent::refuse(),
            _ => Err(misuse()),
        }
    }

    /// Starts an attempt on the whole item, and returns what [`record`](Self::record) needs.
    #[inline]
    fn begin(&mut self) -> Result<(usize, usize)> {
        self.de.work.spend(0)?;
        self.rewind()?;
        self.de.unwrapping = self.unwrapping;
        let first_read = self.flat.as_ref().map_or(0, |(index, _)| index.first_read);
        Ok((self.de.work.start(self.start), first_read))
    }

    #[inline]
    fn record(&mut self, (outer, first_read): (usize, usize), error: Option<&Error>) {
        let reached = self.de.work.stop(outer, self.de.position);
        self.failure = error.map(|error| Failure {
            offset: error.offset().unwrap_or(self.start),
            reached,
            // A shared map has paid for its second reads already.
            cost: self
                .flat
                .as_ref()
                .map_or(reached - self.start, |(index, _)| index.first_read - first_read),
            is_limit: matches!(error.kind(), ErrorKind::DepthLimit | ErrorKind::WorkLimit),
        });
    }

    fn take_back(&mut self) -> Result<Option<u64>> {
        let failure = self.failure.take();
        let Some(failure) = failure.filter(|failure| !failure.is_limit && !self.de.doomed) else {
            return Ok(Some(command::FINAL));
        };
        let entries = self.flat.as_mut().map_or(0, |(index, _)| index.take_back(self.clock));
        self.rewind()?;
        self.de.hints = self.hints;
        self.reached = self.reached.max(failure.reached);
        self.de.work.spend(1 + failure.cost + entries)?;
        self.de.work.check_part(self.work, self.reached - self.start)?;
        let rank = Some((failure.offset, failure.reached));
        Ok((rank > self.furthest).then(|| self.furthest = rank).map(|()| 0))
    }

    #[cold]
    fn unknown(&mut self, names: Names) -> Result<Error> {
        let (expected, names) = names.split_first().ok_or_else(misuse)?;
        let unknown = <Error as de::Error>::unknown_variant;
        Ok(match (self.rewind()?, self.tag()?) {
            (None, _) => no_variant(expected),
            (_, Some(tag)) => {
                de::Error::custom(format_args!("expected {expected}, found tag {tag}"))
            }
            _ if names.is_empty() => self.de.mismatch(expected),
            (Some(UNSIGNED | NEGATIVE | TEXT), _) => self.de.unknown(self.start, names, unknown),
            (Some(MAP), _) => match self.de.peek_head(MAP, expected)? {
                (1, key) => self.de.unknown(key, names, unknown),
                (len, _) => not_one_entry(len),
            },
            _ => self.de.mismatch(expected),
        })
    }
}

impl<const FLAT: bool> Commands for Choice<'_, '_, FLAT> {
    #[cfg_attr(for_speed, inline(always))]
    fn run(&mut self, command: &'static str, names: Names) -> Result<Option<u64>> {
        match command {
            command::TAG => self.0.tag(),
            command::NAME => self.0.name(names),
            command::FIELD => self.0.field(names),
            command::UNIT => self.0.unit().map(|()| None),
            command::WHOLE => self.0.rewind().map(|_| None),
            command::FAILED => self.0.take_back(),
            command::UNKNOWN => Err(self.0.unknown(names)?),
            _ => Err(misuse()),
        }
    }
}

impl<'de, const FLAT: bool> MapAccess<'de> for Lent<'_, Choice<'_, 'de, FLAT>> {
    keys_are_commands!();

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let Choice(state) = &mut *self.0;
        if !matches!(state.next, Next::Whole) {
            return state.content(|de| seed.deserialize(de));
        }
        let begun = state.begin()?;
        let result = if FLAT {
            let (index, scope) = state.flat.as_mut().ok_or_else(misuse)?;
            seed.deserialize(View { de: state.de, index, scope: *scope })
        } else {
            seed.deserialize(&mut *state.de)
        };
        state.record(begun, result.as_ref().err());
        result
    }
}
