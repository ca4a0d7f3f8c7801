//! Draws a family from its root down, and only such types as should compile under both derives.

mod dcbor;
mod fields;
pub mod names;

use crate::Dice;
use crate::model::{Def, Derive, Family, Field, Kind, Shape, Style, Ty};

/// So many families with consecutive seeds are kin. Each has a root of its own, and those whose roots
/// need the same role filled share the types below it. Those are compiled only once.
pub const KIN: u64 = 8;

/// With `splices`, the family may have array enums, `#[dcbor(flatten)]` and `#[dcbor(groups)]`.
pub fn family(seed: u64, splices: bool) -> Family {
    let (dice, kin) = (Dice::new(seed), !(seed / KIN));
    let mut shared = Dice::new(kin);
    let (is_plain, depth) = (shared.percent(30), shared.pick(&[3, 3, 3, 4]));
    let mut generator = Generator { dice, kin, defs: Vec::new(), is_plain, splices };
    generator.def(Role::Item, depth);
    Family { defs: generator.defs, is_plain }
}

/// What the type around it needs a type to be.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Item,
    /// It is flattened, or is the content of an internally tagged variant.
    Entries,
    /// It is spliced into an array, and so has a fixed length.
    Elements,
}

struct Generator {
    dice: Dice,
    /// The seed that the family shares with its kin.
    kin: u64,
    defs: Vec<Def>,
    is_plain: bool,
    splices: bool,
}

impl Generator {
    /// Adds a type that has `depth - 1` more below it.
    fn def(&mut self, role: Role, depth: usize) -> Ty {
        if self.defs.len() != 1 {
            return self.draw_def(role, depth);
        }
        let shared = Dice::new(self.kin.rotate_left(2) ^ role as u64);
        let own = std::mem::replace(&mut self.dice, shared);
        let ty = self.draw_def(role, depth);
        self.dice = own;
        ty
    }

    fn draw_def(&mut self, role: Role, depth: usize) -> Ty {
        let index = self.defs.len();
        self.defs.push(Def::default());
        let mut def = Def { kind: self.kind(role), ..Def::default() };
        def.derive = self.dice.pick(&[
            Derive::Serde,
            Derive::Serde,
            Derive::Ours,
            Derive::Keyed,
            Derive::Keyed,
        ]);
        if def.is_enum() {
            let may_be_array = self.splices && def.kind == Kind::External && role == Role::Item;
            def.dcbor.array = role == Role::Elements || may_be_array && self.dice.percent(40);
            self.variants(&mut def, role, index, depth);
        } else {
            let shape = self.fill(Shape::default(), &def, role, index, depth);
            def.shapes.push(shape);
        }
        let has_names = def.shapes.iter().any(|shape| shape.style == Style::Named);
        let may_deny = has_names || matches!(def.kind, Kind::Adjacent(..));
        def.deny_unknown = may_deny && def.kind != Kind::Transparent && self.dice.percent(30);
        def.default = def.kind == Kind::Struct
            && has_names
            && role != Role::Elements
            && def.fields().all(|field| fields::may_default(field) && !field.flatten)
            && self.dice.percent(25);
        if role == Role::Elements && (def.is_enum() || def.shapes[0].style != Style::Tuple) {
            // Without its attributes it would be no array.
            def.derive = Derive::Keyed;
        }
        def.dcbor.tag = (role == Role::Item && self.dice.percent(15)).then(|| self.tag());
        // A tag cannot stand among entries, so most values of such a type would be refused.
        let takes_tags = role != Role::Entries || self.dice.percent(15);
        dcbor::decorate(&mut def, takes_tags, &mut self.dice);
        self.defs[index] = def;
        Ty::Def(index)
    }

    fn tag(&mut self) -> u64 {
        self.dice.pick(&names::TAG_NUMBERS)
    }

    fn kind(&mut self, role: Role) -> Kind {
        // Two enums that share a map and a tag could write nothing.
        let tags = names::TAGS_AND_CONTENTS;
        let (tag, content) = match role {
            Role::Entries if self.dice.percent(90) => tags[self.defs.len() % tags.len()],
            _ => self.dice.pick(&tags),
        };
        match self.dice.below(20) {
            _ if role == Role::Elements => self.dice.pick(&[Kind::Struct, Kind::External]),
            0..7 => Kind::Struct,
            7 => Kind::Transparent,
            8..11 => Kind::External,
            11..14 => Kind::Internal(tag),
            14..16 => Kind::Adjacent(tag, content),
            _ => Kind::Untagged,
        }
    }

    fn variants(&mut self, def: &mut Def, role: Role, index: usize, depth: usize) {
        let count = self.dice.pick(&[2, 2, 2, 3]);
        let (deep, first_name) = (self.dice.below(count), self.dice.below(names::VARIANTS.len()));
        let may_fall_back = def.kind != Kind::Untagged && role != Role::Elements;
        let ending = may_fall_back.then(|| self.dice.below(7));
        let (ends_untagged, ends_in_other) = (ending == Some(0), ending == Some(1));
        let alike = if def.kind == Kind::Untagged { 70 } else { 40 };
        for place in 0..count {
            let is_untagged = ends_untagged && place == count - 1;
            let like = def.shapes.last().filter(|last| last.style == Style::Named);
            let mut shape = match like {
                Some(last)
                    if (place != deep || depth == 1)
                        && !def.dcbor.array
                        && self.dice.percent(alike) =>
                {
                    self.sibling(last)
                }
                _ => {
                    let shape = Shape { untagged: is_untagged, ..Shape::default() };
                    self.fill(shape, def, role, index, if place == deep { depth } else { 1 })
                }
            };
            shape.untagged = is_untagged;
            shape.name = names::VARIANTS[(first_name + place) % names::VARIANTS.len()];
            def.shapes.push(shape);
        }
        if ends_in_other {
            let name = names::VARIANTS[(first_name + count) % names::VARIANTS.len()];
            def.shapes.push(Shape { name, style: Style::Unit, other: true, ..Shape::default() });
        }
        if def.kind != Kind::Untagged && self.dice.percent(20) {
            def.shapes[0].alias = Some(names::VARIANT_ALIAS);
        }
    }

    /// A variant that differs from the one before it by one field, which is hard to tell apart.
    fn sibling(&mut self, last: &Shape) -> Shape {
        let mut shape = last.clone();
        let name = self.unused_name(&shape);
        match shape.fields.first_mut().filter(|first| !first.flatten && self.dice.percent(50)) {
            Some(first) => first.name = name,
            None => shape.fields.insert(0, Field { name, ty: self.scalar(), ..Field::default() }),
        }
        shape
    }

    /// Gives a struct or variant its style and its fields.
    fn fill(
        &mut self,
        mut shape: Shape,
        def: &Def,
        role: Role,
        index: usize,
        depth: usize,
    ) -> Shape {
        let is_bare = !def.is_enum() || def.kind == Kind::Untagged || shape.untagged;
        let is_internal = matches!(def.kind, Kind::Internal(_));
        // The role that falls on the content itself.
        let role = match role {
            _ if is_internal && !is_bare => Role::Entries,
            Role::Entries if !is_bare => Role::Item,
            role => role,
        };
        let may_be_array = role != Role::Entries && !is_internal;
        shape.style = match self.dice.below(10) {
            _ if def.kind == Kind::Transparent => self.dice.pick(&[Style::Newtype, Style::Named]),
            0..4 if role == Role::Elements && is_bare => Style::Tuple,
            _ if role == Role::Elements && is_bare => Style::Named,
            0 | 1 if depth == 1 && def.is_enum() => Style::Unit,
            0 if depth == 1 => Style::Unit,
            2 => Style::Newtype,
            3 | 4 if def.is_enum() => Style::Newtype,
            5 if may_be_array => Style::Tuple,
            _ => Style::Named,
        };
        match shape.style {
            Style::Unit => {}
            _ if shape.style == Style::Newtype || def.kind == Kind::Transparent => {
                let ty = match role {
                    Role::Entries => self.entries(depth - 1),
                    _ => self.item(depth - 1),
                };
                shape.fields.push(Field { name: "a", ty, ..Field::default() });
            }
            _ => {
                let is_spliced = role == Role::Elements;
                let in_array_enum = def.dcbor.array && !shape.untagged;
                shape.dcbor.array = shape.style == Style::Named
                    && !in_array_enum
                    && (is_spliced || may_be_array && self.dice.percent(22));
                match shape.is_array() || in_array_enum {
                    true => self.elements(&mut shape, is_spliced, depth - 1),
                    false => self.named(&mut shape, depth - 1),
                }
                let may_recur = !is_spliced
                    && shape.fields.iter().all(|field| {
                        !field.default && !field.dcbor.flatten && !field.dcbor.optional
                    });
                if may_recur && self.dice.percent(if def.kind == Kind::Untagged { 35 } else { 6 }) {
                    self.recur(&mut shape, index);
                }
            }
        }
        shape
    }
}
