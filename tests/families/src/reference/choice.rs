//! Chooses a variant: by its tag, by its name, by trying it, or as `other`.

use super::Difference;
use super::read::{Reader, content_of};
use super::source::{Source, State, View};
use crate::item::Item;
use crate::model::{Def, Kind, Shape, Style};
use crate::value::Val;

impl Reader<'_> {
    pub fn choose(&mut self, def: &Def, source: &mut Source) -> Option<Val> {
        let variants = || def.shapes.iter().enumerate();
        for (number, shape) in variants() {
            if let Some(content) = shape.dcbor.tag.and_then(|tag| content_of(tag, source.item)) {
                return Some(Val::Shape(
                    number,
                    self.content(def, shape, &mut Source::new(content))?,
                ));
            }
        }
        self.note(Difference::EntriesLeft, source.states.contains(&State::TakenByOurs));
        let serde_tries = self.is_serdes(def) && def.has_tried();
        self.buffered(serde_tries, true, |reader| {
            let name = reader.name(def, source);
            let answers = |shape: &Shape| {
                def.is_named(shape) && name.is_some_and(|name| shape.answers_to(name))
            };
            if let Some((number, shape)) = variants().find(|(_, shape)| answers(shape)) {
                let fields = reader.named(def, shape, source);
                source.is_nothing = false;
                let has_company = source.view == View::Flattened && source.entries().len() > 1;
                reader
                    .note(Difference::FallsBack, serde_tries && (fields.is_none() || has_company));
                return Some(Val::Shape(number, fields?));
            }
            if let Some(value) = reader.attempts(def, source) {
                return Some(value);
            }
            let (number, other) =
                variants().find(|(_, shape)| shape.other && def.is_named(shape))?;
            let takes_labels = !matches!(def.kind, Kind::Internal(_)) || def.has_dcbor();
            name.filter(|name| {
                matches!(name, Item::Text(_)) || takes_labels && matches!(name, Item::Int(_))
            })?;
            let is_entry = source.view != View::Own && def.tag_key().is_none();
            let has_rival = reader.buffer.is_tried || def.has_tried();
            reader.note(Difference::UnknownEntry, is_entry && has_rival);
            Some(Val::Shape(number, reader.named(def, other, source)?))
        })
    }

    /// The item that stands where a variant's name would.
    fn name<'a>(&mut self, def: &Def, source: &Source<'a>) -> Option<&'a Item> {
        let shown = source.shown();
        let name = match (def.tag_key(), source.item) {
            _ if def.kind == Kind::Untagged => return None,
            (Some(tag), item) => {
                let is_loose =
                    self.buffer.is_inside || self.is_serdes(def) && def.content_key().is_none();
                self.note(Difference::LooseBuffer, is_loose && matches!(item, Item::Array(_)));
                source.find(&tag)?.1
            }
            (None, Item::Array(items)) if def.dcbor.array => items.first()?,
            _ if def.dcbor.array => return None,
            _ if source.view == View::Flattened && !def.has_tried() => {
                let is_name = |key: &&Item| {
                    def.shapes.iter().any(|shape| def.is_named(shape) && shape.answers_to(key))
                };
                shown.iter().map(|(_, entry)| &entry.0).find(is_name)?
            }
            (None, Item::Map(_)) => {
                self.note_rivalry(source.has_rivals && shown.len() > 1);
                &shown.first().filter(|_| shown.len() == 1)?.1.0
            }
            (None, item) => item,
        };
        self.note_loose(matches!(name, Item::Int(_) | Item::Bytes(_)));
        Some(name)
    }

    /// The fields of a variant whose name has been found.
    fn named(&mut self, def: &Def, shape: &Shape, source: &mut Source) -> Option<Vec<Val>> {
        let Some(tag) = def.tag_key() else { return self.external(def, shape, source) };
        source.take(&tag);
        let is_serdes = self.is_serdes(def);
        let Some(key) = def.content_key() else {
            if shape.style == Style::Unit {
                return Some(Vec::new());
            }
            let read = |reader: &mut Self| {
                source.viewed(View::Rest, |source| reader.content(def, shape, source))
            };
            return self.buffered(is_serdes, false, read);
        };
        let content = source.take(&key);

        if source.view != View::Flattened {
            self.note_loose(source.has_labels());
            if def.deny_unknown && !self.is_used_up(source) {
                return None;
            }
        }
        match (content, shape.style) {
            (Some(content), _) => {
                let comes_first = is_serdes && key.wire_order(&tag).is_lt();
                self.buffered(comes_first, false, |reader| {
                    reader.content(def, shape, &mut Source::new(content))
                })
            }
            (None, Style::Unit) => Some(Vec::new()),
            (None, Style::Newtype) => Some(vec![self.missing(def, &shape.fields[0])?]),
            (None, _) => None,
        }
    }

    fn external(&mut self, def: &Def, shape: &Shape, source: &mut Source) -> Option<Vec<Val>> {
        match source.item {
            Item::Array(_) if shape.other => Some(Vec::new()),
            Item::Array(items) => self.all_elements(def, shape, &items[1..]),
            Item::Map(_) => {
                if shape.style == Style::Unit && source.view == View::Own {
                    self.note_loose(true);
                    return None;
                }
                let name = self.name(def, source)?;
                let content = source.take(name)?;
                self.content(def, shape, &mut Source::new(content))
            }
            _ => {
                self.note_loose(shape.style == Style::Newtype);
                (shape.style == Style::Unit).then(Vec::new)
            }
        }
    }

    /// The first variant that fits. Among entries, one that is written as nothing is the last resort.
    fn attempts(&mut self, def: &Def, source: &mut Source) -> Option<Val> {
        let view = if source.view == View::Own { View::Own } else { View::Rest };
        let mut last_resort = None;
        for (number, shape) in
            def.shapes.iter().enumerate().filter(|(_, shape)| def.is_tried(shape))
        {
            let mut attempt = source.clone();
            attempt.is_nothing = false;
            let outer = std::mem::replace(&mut self.buffer.is_tried, true);
            let fields = attempt.viewed(view, |attempt| self.content(def, shape, attempt));
            self.buffer.is_tried = outer;
            let Some(value) = fields.map(|fields| Val::Shape(number, fields)) else { continue };
            if !attempt.is_nothing {
                *source = attempt;
                return Some(value);
            }
            last_resort.get_or_insert(value);
        }
        source.was_tried = true;
        source.is_nothing = last_resort.is_some();
        self.note(Difference::Nothing, source.is_nothing && self.is_serdes(def));
        last_resort
    }
}
