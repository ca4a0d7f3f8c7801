//! Reads the fields of a struct or variant, from entries or from elements.

use super::Difference;
use super::read::{Reader, content_of};
use super::source::{Source, State, View};
use crate::item::Item;
use crate::model::{Def, Field, Kind, Shape, Style, Ty};
use crate::value::{NONE, Val, default_of};

impl Reader<'_> {
    pub fn field(&mut self, shape: &Shape, field: &Field, source: &mut Source) -> Option<Val> {
        let dcbor = field.dcbor;
        let is_optional = shape.is_optional(field);
        if !is_optional && !dcbor.bytes && !dcbor.groups && dcbor.tag.is_none() {
            return self.read(&field.ty, source);
        }
        let ty = match &field.ty {
            Ty::Option(_) if !is_optional && *source.item == Item::Null => return Some(NONE),
            // Among entries there is no tag, so there is no `Some`.
            Ty::Option(_) if dcbor.tag.is_some() && source.view != View::Own => {
                return self.unit(source).then_some(NONE);
            }
            Ty::Option(inner) => inner,
            ty => ty,
        };
        let item = dcbor.tag.map_or(Some(source.item), |tag| content_of(tag, source.item))?;
        let value = match item {
            Item::Bytes(bytes) if dcbor.bytes => {
                Val::List(bytes.iter().map(|&byte| Val::Leaf(Item::Int(byte.into()))).collect())
            }
            Item::Array(items) if dcbor.groups => self.spliced(ty, true, &mut &items[..])?,
            _ if dcbor.bytes || dcbor.groups => return None,
            _ => self.item(ty, item)?,
        };
        Some(if matches!(field.ty, Ty::Option(_)) { value.some() } else { value })
    }

    /// The value of a field that a map has no entry for.
    pub fn missing(&self, def: &Def, field: &Field) -> Option<Val> {
        if field.default || field.skip || def.default {
            return default_of(&field.ty);
        }
        match &field.ty {
            Ty::Option(_) => Some(NONE),
            Ty::Def(index) if field.dcbor.tag.is_none() => {
                let inner = &self.family.defs[*index];

                let only = inner.fields().next().filter(|_| inner.kind == Kind::Transparent)?;
                Some(Val::Shape(0, vec![self.missing(inner, only)?]))
            }
            _ => None,
        }
    }

    pub fn entries(&mut self, def: &Def, shape: &Shape, source: &mut Source) -> Option<Vec<Val>> {
        self.note_loose(
            source.has_labels() && (source.view != View::Flattened || shape.flattens()),
        );
        // Serde hides the entries of others from a flattened struct, unless that flattens too.
        let is_strict = def.deny_unknown && (source.view != View::Flattened || shape.flattens());
        let mut values = self.own_entries(def, shape, is_strict, source)?;

        let (is_serdes, had_rivals) = (self.is_serdes(def), source.has_rivals);
        source.has_rivals |= shape.fields.iter().filter(|field| field.flatten).count() > 1;
        for (field, value) in
            shape.fields.iter().zip(&mut values).filter(|(field, _)| field.flatten)
        {
            let before = source.states.clone();
            let read = |reader: &mut Self| {
                source.viewed(View::Flattened, |source| reader.read(&field.ty, source))
            };
            *value = Some(self.buffered(is_serdes, false, read)?);
            self.is_open |= std::mem::take(&mut source.is_nothing);
            if self.leaves_entries(&field.ty, is_serdes) {
                self.note(
                    Difference::EntriesLeft,
                    is_strict && (!is_serdes || source.states != before),
                );
                let changed =
                    source.states.iter_mut().zip(before).filter(|(now, before)| **now != *before);
                for (state, _) in changed.filter(|(now, _)| **now == State::Taken) {
                    *state = State::TakenByOurs;
                }
            }
        }
        source.has_rivals = had_rivals;
        if is_strict {
            self.note(Difference::EntriesLeft, source.states.contains(&State::TakenByOurs));
            if !self.is_used_up(source) {
                return None;
            }
        }
        values.into_iter().collect()
    }

    /// Reads the fields that are not flattened, and fails at the first key that rules the shape out.
    fn own_entries(
        &mut self,
        def: &Def,
        shape: &Shape,
        is_strict: bool,
        source: &mut Source,
    ) -> Option<Vec<Option<Val>>> {
        let own = || shape.fields.iter().enumerate().filter(|(_, field)| field.has_entry());
        let shown = source.shown();
        let is_absent = |field: &Field| shown.iter().all(|(_, entry)| !field.answers_to(&entry.0));
        let mut values = Vec::from_iter(shape.fields.iter().map(|field| {
            (field.skip || !field.flatten && is_absent(field))
                .then(|| self.missing(def, field))
                .flatten()
        }));
        let is_left = |(entry, state): (&(Item, Item), &State)| {
            *state == State::TakenByOurs
                && (is_strict || own().any(|(_, field)| field.answers_to(&entry.0)))
        };
        self.note(
            Difference::EntriesLeft,
            source.entries().iter().zip(&source.states).any(is_left),
        );

        let lacking = Vec::from_iter(
            own().filter(|(place, field)| values[*place].is_none() && is_absent(field)),
        );
        for (place, (key, value)) in shown.iter().copied() {
            let has_passed = |field: &Field| {
                field.key().wire_order(key).is_lt()
                    && field.alias.is_none_or(|alias| Item::text(alias).wire_order(key).is_lt())
            };
            if lacking.iter().any(|(_, field)| has_passed(field)) {
                return None;
            }
            match own().find(|(_, field)| field.answers_to(key)) {
                Some((number, field)) if values[number].is_none() => {
                    values[number] = Some(self.field(shape, field, &mut Source::new(value))?);
                    source.states[place] = State::Taken;
                }
                None if !is_strict || shape.flattens() => {}
                None if source.has_rivals => self.note_rivalry(true),
                _ => return None,
            }
        }
        lacking.is_empty().then_some(values)
    }

    /// Whether, where serde's derive has a part in it, the flattened type only looks at its entries.
    fn leaves_entries(&self, ty: &Ty, is_serdes: bool) -> bool {
        match ty {
            Ty::Option(inner) | Ty::Boxed(inner) => self.leaves_entries(inner, is_serdes),
            Ty::Def(index) => {
                let def = &self.family.defs[*index];
                let (shape, is_serdes) = (&def.shapes[0], is_serdes || self.is_serdes(def));
                match def.kind {
                    Kind::Struct if shape.style != Style::Newtype => is_serdes && shape.flattens(),
                    Kind::Struct | Kind::Transparent => {
                        self.leaves_entries(&shape.fields[0].ty, is_serdes)
                    }
                    Kind::Internal(_) => is_serdes,
                    _ => is_serdes && def.has_tried(),
                }
            }
            _ => is_serdes,
        }
    }

    /// An `Option` among entries is `None` if its content finds none of its own there.
    pub fn flattened_option(&mut self, inner: &Ty, source: &mut Source) -> Option<Val> {
        let (mut attempt, is_serdes) = (source.clone(), self.buffer.is_inside);
        (attempt.is_nothing, attempt.was_tried) = (false, false);
        let value = self.buffered(is_serdes, true, |reader| reader.read(inner, &mut attempt));
        self.note(
            Difference::NestedOption,
            self.is_option(inner) && attempt.states == source.states,
        );
        let is_unit_variant = attempt.is_nothing && attempt.was_tried;
        if value.is_some() && !is_unit_variant {
            *source = attempt;
            return value.map(Val::some);
        }
        let meets = |surely| {
            value.is_none()
                && source.shown().iter().any(|(_, entry)| self.knows(inner, &entry.0, surely))
        };
        let (has_met, may_have_met) = (meets(true), meets(false));
        self.note(
            Difference::PartialOption,
            may_have_met && (is_serdes || self.leaves_entries(inner, false)),
        );
        self.note(Difference::Nothing, is_serdes && source.view == View::Rest);
        self.is_open |= may_have_met && (source.has_rivals || !has_met);
        (!has_met && self.unit(source)).then_some(NONE)
    }

    fn is_option(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Boxed(inner) => self.is_option(inner),
            Ty::Def(index) => {
                let def = &self.family.defs[*index];
                let is_newtype = def.kind == Kind::Struct && def.shapes[0].style == Style::Newtype;
                (is_newtype || def.kind == Kind::Transparent)
                    && def.fields().all(|field| self.is_option(&field.ty))
            }
            _ => matches!(ty, Ty::Option(_)),
        }
    }

    /// Whether the flattened type has a use for an entry with this key. A map, an untagged variant
    /// and a content field do not `surely` get to see theirs, as the type may fail before.
    fn knows(&self, ty: &Ty, key: &Item, surely: bool) -> bool {
        let def = match ty {
            Ty::Option(inner) | Ty::Boxed(inner) => return self.knows(inner, key, surely),
            Ty::Def(index) => &self.family.defs[*index],
            _ => return !surely && matches!(ty, Ty::Map(..) | Ty::AnyMap | Ty::Value),
        };
        def.shapes.iter().any(|shape| match shape.style {
            _ if surely && def.has_tried() => false,
            _ if def.is_named(shape) => match def.tag_key() {
                Some(tag) => tag == *key || !surely && def.content_key().as_ref() == Some(key),
                None => shape.answers_to(key),
            },
            _ if shape.is_array() || shape.dcbor.tag.is_some() => false,
            _ if shape.style == Style::Newtype || def.kind == Kind::Transparent => {
                shape.fields[0].dcbor.tag.is_none() && self.knows(&shape.fields[0].ty, key, surely)
            }
            _ => shape.fields.iter().any(|field| match field.flatten {
                true => self.knows(&field.ty, key, surely),
                false => !field.skip && field.answers_to(key),
            }),
        })
    }

    pub fn all_elements(
        &mut self,
        def: &Def,
        shape: &Shape,
        mut items: &[Item],
    ) -> Option<Vec<Val>> {
        self.elements(def, shape, &mut items).filter(|_| items.is_empty())
    }

    fn elements(&mut self, def: &Def, shape: &Shape, items: &mut &[Item]) -> Option<Vec<Val>> {
        let read = |field: &Field| match items.split_first() {
            _ if field.dcbor.flatten => self.spliced(&field.ty, field.dcbor.groups, items),
            Some((first, rest)) => {
                *items = rest;
                self.field(shape, field, &mut Source::new(first))
            }
            None if field.default || def.default || shape.is_optional(field) => {
                default_of(&field.ty)
            }
            None => None,
        };
        shape.fields.iter().map(read).collect()
    }

    /// Reads a value from the first of `items`, which are the elements of another's array.
    fn spliced(&mut self, ty: &Ty, in_groups: bool, items: &mut &[Item]) -> Option<Val> {
        match ty {
            Ty::List(group) if in_groups => {
                let groups = std::iter::from_fn(|| {
                    (!items.is_empty()).then(|| self.spliced(group, false, items))
                });
                groups.collect::<Option<_>>().map(Val::List)
            }
            Ty::Def(index) => {
                let def = &self.family.defs[*index];
                let mut number = 0;
                if def.is_enum() {
                    let (name, rest) = items.split_first()?;
                    (number, *items) =
                        (def.shapes.iter().position(|shape| shape.answers_to(name))?, rest);
                }
                Some(Val::Shape(number, self.elements(def, &def.shapes[number], items)?))
            }
            _ => {
                let len = if matches!(ty, Ty::Pair(..)) { 2 } else { items.len() };
                let (own, rest) = items.split_at_checked(len)?;
                *items = rest;
                self.item(ty, &Item::Array(own.into()))
            }
        }
    }
}
