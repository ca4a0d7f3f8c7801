//! Draws fields and their types. Where `depth` is not zero, one of them holds the next type.

use super::{Generator, Role, names};
use crate::model::{Field, Shape, Style, Ty};
use crate::value::default_of;

pub fn may_default(field: &Field) -> bool {
    default_of(&field.ty).is_some() && !field.dcbor.flatten
}

impl Generator {
    pub(super) fn unused_name(&mut self, shape: &Shape) -> &'static str {
        let is_free = |name: &&str| shape.fields.iter().all(|field| field.name != *name);
        self.dice.pick(&Vec::from_iter(names::FIELDS.into_iter().filter(is_free)))
    }

    /// The fields of a map.
    pub(super) fn named(&mut self, shape: &mut Shape, depth: usize) {
        let count = self.dice.pick(&[1, 2, 2, 3]);
        let deep = self.dice.below(count);
        for place in 0..count {
            let depth = if place == deep { depth } else { 0 };
            let mut field = Field { name: self.unused_name(shape), ..Field::default() };
            field.flatten = self.dice.percent(match depth {
                0 if place == count - 1 && place > 0 => 30,
                0 => 2,
                _ => 55,
            });
            field.ty = if field.flatten { self.entries(depth) } else { self.item(depth) };
            if !field.flatten {
                field.default = may_default(&field) && self.dice.percent(20);
                field.skip = depth == 0 && may_default(&field) && self.dice.percent(3);
                field.alias = self.dice.percent(15).then_some(names::FIELD_ALIASES[place]);
            }
            let can_be_absent = match field.ty {
                Ty::Option(_) => true,
                Ty::List(_) => field.default,
                _ => false,
            };
            field.skip_if_empty = can_be_absent && !field.skip && self.dice.percent(40);
            shape.fields.push(field);
        }
        // Now and then a second type stands beside the first, and competes for the entries.
        if depth == 1 && self.defs.len() < 4 && self.dice.percent(20) {
            let (name, ty) = (self.unused_name(shape), self.entries(1));
            let place = self.dice.below(count + 1);
            shape.fields.insert(place, Field { name, ty, flatten: true, ..Field::default() });
        }
    }

    /// The fields of an array. Where it `is_spliced`, its length must be fixed.
    pub(super) fn elements(&mut self, shape: &mut Shape, is_spliced: bool, depth: usize) {
        let count = self.dice.pick(&[2, 2, 3]);
        let deep = self.dice.below(count);
        for place in 0..count {
            let depth = if place == deep { depth } else { 0 };
            let is_open_end = place == count - 1 && !is_spliced;
            let mut field = Field { name: self.unused_name(shape), ..Field::default() };
            if self.splices && self.dice.percent(if depth > 0 { 50 } else { 15 }) {
                self.splice(&mut field, is_open_end, depth);
            } else {
                field.ty = self.item(depth);
                field.default = is_open_end && may_default(&field) && self.dice.percent(20);
                field.dcbor.optional =
                    is_open_end && matches!(field.ty, Ty::Option(_)) && self.dice.percent(60);
            }
            shape.fields.push(field);
        }
        if let [.., before, last] = &mut shape.fields[..] {
            before.dcbor.optional = last.dcbor.optional && matches!(before.ty, Ty::Option(_));
        }
    }

    fn splice(&mut self, field: &mut Field, is_open_end: bool, depth: usize) {
        let (flatten, groups, ty) = match self.dice.below(if is_open_end { 5 } else { 3 }) {
            0 | 1 => (true, false, self.group(depth)),
            2 => (false, true, self.group(depth).list()),
            3 => (true, true, self.group(depth).list()),
            _ => (true, false, self.item(depth).list()),
        };
        (field.dcbor.flatten, field.dcbor.groups, field.ty) = (flatten, groups, ty);
    }

    fn group(&mut self, depth: usize) -> Ty {
        match depth {
            0 => Ty::Pair(self.scalar().into(), self.item(0).into()),
            _ => self.def(Role::Elements, depth),
        }
    }

    /// Adds a field that leads back to the type itself.
    pub(super) fn recur(&mut self, shape: &mut Shape, index: usize) {
        let this = Ty::Def(index);
        let ty = if self.dice.percent(50) { this.list() } else { Ty::Boxed(this.into()).option() };
        let is_taken =
            shape.style == Style::Named && shape.fields.iter().any(|field| field.name == "args");
        let name = if is_taken { self.unused_name(shape) } else { "args" };
        shape.fields.push(Field { name, ty, ..Field::default() });
    }

    /// A type that is written as the entries of a map.
    pub(super) fn entries(&mut self, depth: usize) -> Ty {
        if depth == 0 {
            return match self.dice.below(12) {
                0 => Ty::Unit,
                1..6 if !self.is_plain => Ty::AnyMap,
                6 | 7 if !self.is_plain => Ty::Map(Ty::Text.into(), Ty::Value.into()),
                8 if !self.is_plain => Ty::Map(Ty::I64.into(), Ty::U8.into()),
                _ => Ty::Map(Ty::Text.into(), Ty::U8.into()),
            };
        }
        let ty = self.def(Role::Entries, depth);
        match self.dice.below(20) {
            0..5 => ty.option(),
            5 => Ty::Boxed(ty.into()),
            _ => ty,
        }
    }

    /// A type that is an item of its own.
    pub(super) fn item(&mut self, depth: usize) -> Ty {
        let ty = if depth == 0 { self.leaf() } else { self.def(Role::Item, depth) };
        let wrappers = if depth == 0 { 60 } else { 24 };
        let ty = match self.dice.below(wrappers) {
            0 | 1 => ty.list(),
            2 => Ty::Pair(Ty::U8.into(), ty.into()),
            3 => ty.option(),
            4 if !self.is_plain => Ty::Tagged(self.tag(), ty.into()),
            5 if !self.is_plain => Ty::MaybeTagged(self.tag(), ty.into()),
            6 if !self.is_plain => Ty::Embedded(ty.into()),
            7 if !self.is_plain => Ty::Verbatim(ty.into()),
            _ => ty,
        };
        if self.dice.percent(28) { ty.option() } else { ty }
    }

    fn leaf(&mut self) -> Ty {
        let own = [Ty::ByteBuf, Ty::Value, Ty::AnyMap, Ty::Raw, Ty::Date, Ty::Set, Ty::I128];
        match self.dice.below(20) {
            0..3 if !self.is_plain => self.dice.pick(&own),
            3 | 4 => Ty::U8.list(),
            5 => self.dice.pick(&[Ty::Unit, Ty::F64, Ty::Map(Ty::Text.into(), Ty::U8.into())]),
            _ => self.scalar(),
        }
    }

    pub(super) fn scalar(&mut self) -> Ty {
        self.dice.pick(&[Ty::U8, Ty::U8, Ty::U8, Ty::I64, Ty::Text, Ty::Text, Ty::Bool])
    }
}
