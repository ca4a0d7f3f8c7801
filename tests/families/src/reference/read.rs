//! The value that a document is read as: here for all but structs and enums.

use super::source::{Source, State, View};
use super::{Difference, Reading};
use crate::item::Item;
use crate::model::{Def, Derive, Family, Kind, Shape, Style, Ty};
use crate::value::{NONE, Val};

/// How many items an honest reading may visit for each byte. The library allows far more.
const VISITS_PER_BYTE: usize = 10;

pub fn read(family: &Family, ty: &Ty, item: &Item) -> Reading {
    let visits_left = VISITS_PER_BYTE * item.to_bytes().len() + 50;
    let mut reader = Reader {
        family,
        buffer: Buffer::default(),
        differences: Vec::new(),
        is_open: false,
        visits_left,
    };
    let value = reader.item(ty, item);
    let Reader { differences, is_open, .. } = reader;
    Reading { value, differences, is_open, is_too_much_work: reader.visits_left == 0 }
}

pub struct Reader<'a> {
    pub family: &'a Family,
    pub buffer: Buffer,
    pub is_open: bool,
    differences: Vec<Difference>,
    visits_left: usize,
}

/// Where the reader stands with regard to serde's buffer.
#[derive(Clone, Copy, Default)]
pub struct Buffer {
    pub is_inside: bool,
    swallows_errors: bool,
    /// Whether an untagged variant of either derive is being tried, which swallows them too.
    pub is_tried: bool,
    is_in_embedded: bool,
}

impl Reader<'_> {
    pub fn note(&mut self, difference: Difference, applies: bool) {
        if applies && !self.differences.contains(&difference) {
            self.differences.push(difference);
        }
    }

    /// A strict type sees entries that are not its own, and which a rival may have a use for.
    pub fn note_rivalry(&mut self, applies: bool) {
        self.is_open |= applies;
        self.note(Difference::Rival, applies && self.buffer.is_inside);
    }

    pub fn note_loose(&mut self, applies: bool) {
        self.note(Difference::LooseBuffer, self.buffer.is_inside && applies);
    }

    fn note_not_in_buffer(&mut self, applies: bool) {
        let swallowed = self.buffer.swallows_errors || self.buffer.is_tried;
        let difference = if swallowed { Difference::Swallowed } else { Difference::NotInBuffer };
        self.note(difference, self.buffer.is_inside && applies);
    }

    /// Whether code from serde's derive reads the type, as it does for any type in serde's buffer.
    pub fn is_serdes(&self, def: &Def) -> bool {
        def.derive == Derive::Serde || self.buffer.is_inside
    }

    /// Reads what serde's derive would put in its buffer, if that `applies`.
    pub fn buffered<T>(
        &mut self,
        applies: bool,
        swallows: bool,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.buffer;
        self.buffer.is_inside |= applies;
        self.buffer.swallows_errors |= applies && swallows;
        let result = read(self);
        self.buffer = outer;
        result
    }

    pub fn item(&mut self, ty: &Ty, item: &Item) -> Option<Val> {
        self.read(ty, &mut Source::new(item))
    }

    pub fn read(&mut self, ty: &Ty, source: &mut Source) -> Option<Val> {
        self.visits_left = self.visits_left.checked_sub(1)?;
        match (ty, source.item) {
            (Ty::Unit, _) => self.unit(source).then_some(Val::Leaf(Item::Null)),
            (Ty::Option(inner), _) if source.view != View::Own => {
                self.flattened_option(inner, source)
            }
            (Ty::Option(_), Item::Null) => Some(NONE),
            (Ty::Option(inner), _) => self.read(inner, source).map(Val::some),
            (Ty::Boxed(inner), _) => self.read(inner, source),
            (Ty::List(inner), Item::Array(items)) => items
                .iter()
                .map(|item| self.item(inner, item))
                .collect::<Option<_>>()
                .map(Val::List),
            (Ty::Pair(first, second), Item::Array(items)) => {
                let [a, b] = &items[..] else { return None };
                Some(Val::List(vec![self.item(first, a)?, self.item(second, b)?]))
            }
            (Ty::Tagged(tag, inner), item) => self.item(inner, content_of(*tag, item)?),
            (Ty::MaybeTagged(tag, inner), item) => {
                self.note_not_in_buffer(true);
                Some(match content_of(*tag, item) {
                    Some(content) => Val::Shape(1, vec![self.item(inner, content)?]),
                    None => Val::Shape(0, vec![self.read(inner, source)?]),
                })
            }
            (Ty::Embedded(inner) | Ty::Verbatim(inner), Item::Bytes(bytes)) => {
                let is_verbatim = matches!(ty, Ty::Verbatim(_));
                self.note_not_in_buffer(is_verbatim || self.buffer.is_in_embedded);
                let item = if is_verbatim && bytes.is_empty() {
                    Item::Map(Vec::new())
                } else {
                    Item::parse(bytes)?
                };
                let outer = self.buffer;
                self.buffer = Buffer {
                    is_inside: false,
                    is_in_embedded: outer.is_inside || outer.is_in_embedded,
                    ..outer
                };
                let value = self.item(inner, &item);
                self.buffer = outer;
                value
            }
            (Ty::Def(index), _) => self.def(&self.family.defs[*index], source),
            _ => {
                let is_left = |state: &State| matches!(state, State::TakenByOurs | State::Mapped);
                self.note(Difference::EntriesLeft, source.states.iter().any(is_left));
                let item = source.rest();
                self.fits(ty, &item).then_some(Val::Leaf(item))
            }
        }
    }

    fn fits(&mut self, ty: &Ty, item: &Item) -> bool {
        self.note_not_in_buffer(matches!(ty, Ty::I128 | Ty::Raw));
        match (ty, item) {
            (Ty::U8, Item::Int(0..256))
            | (Ty::Bool, Item::Bool(_))
            | (Ty::I64 | Ty::I128 | Ty::F64, Item::Int(_))
            | (Ty::F64, Item::Float(_))
            | (Ty::Text, Item::Text(_))
            | (Ty::ByteBuf, Item::Bytes(_))
            | (Ty::AnyMap, Item::Map(_))
            | (Ty::Value | Ty::Raw, _) => true,
            (Ty::Date, Item::Tag(1, seconds)) => self.fits(&Ty::F64, seconds),
            (Ty::Set, Item::Array(items)) => {
                let is_sorted = items.is_sorted_by(|a, b| a.wire_order(b).is_lt());
                self.note_loose(!is_sorted);
                is_sorted && items.iter().all(|item| self.fits(&Ty::U8, item))
            }
            (Ty::Map(keys, values), Item::Map(entries)) => {
                entries.iter().all(|(key, value)| self.fits(keys, key) && self.fits(values, value))
            }
            (Ty::Text, Item::Bytes(_))
            | (Ty::ByteBuf | Ty::Embedded(_), Item::Text(_) | Item::Array(_)) => {
                self.note_loose(true);
                false
            }
            _ => false,
        }
    }

    pub fn unit(&mut self, source: &mut Source) -> bool {
        source.is_nothing = source.view == View::Rest;
        let is_empty = source.item.head().is_some_and(|head| matches!(head, (4 | 5, 0)));
        self.note_loose(source.view == View::Own && is_empty);
        match source.view {
            View::Own => *source.item == Item::Null,
            View::Rest => self.is_used_up(source),
            View::Flattened => true,
        }
    }

    /// For a type that allows no entry but its own.
    pub fn is_used_up(&mut self, source: &Source) -> bool {
        self.note_rivalry(source.has_rivals && !source.shown().is_empty());
        source.free().is_empty()
    }

    fn def(&mut self, def: &Def, source: &mut Source) -> Option<Val> {
        self.note_not_in_buffer(def.has_dcbor());
        // If such a type fails at a label in the map of ours, it is read again without the labels.
        let is_guest =
            def.derive == Derive::Serde && !self.buffer.is_inside && source.view != View::Own;
        self.is_open |= is_guest && source.has_labels();
        let is_missed = source.has_rivals || self.family.defs.iter().any(|def| def.deny_unknown);
        self.note(Difference::EntriesLeft, is_guest && is_missed && def.buffers_entries());
        let mut read = |source: &mut Source| match def.is_enum() {
            true => self.choose(def, source),
            false => self.content(def, &def.shapes[0], source).map(|fields| Val::Shape(0, fields)),
        };
        match def.dcbor.tag {
            Some(tag) => read(&mut Source::new(content_of(tag, source.item)?)),
            None => read(source),
        }
    }

    /// The fields of a struct, or of a variant that has been chosen.
    pub fn content(&mut self, def: &Def, shape: &Shape, source: &mut Source) -> Option<Vec<Val>> {
        match (shape.style, source.item) {
            (Style::Unit, _) => self.unit(source).then(Vec::new),
            _ if shape.style == Style::Newtype || def.kind == Kind::Transparent => {
                Some(vec![self.field(shape, &shape.fields[0], source)?])
            }
            (_, Item::Array(items)) if shape.is_array() => self.all_elements(def, shape, items),
            (_, Item::Map(_)) if !shape.is_array() => self.entries(def, shape, source),
            (_, item) => {
                self.note_loose(matches!(item, Item::Array(_)));
                None
            }
        }
    }
}

pub fn content_of(tag: u64, item: &Item) -> Option<&Item> {
    match item {
        Item::Tag(found, content) if *found == tag => Some(content),
        _ => None,
    }
}
