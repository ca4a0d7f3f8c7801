//! The values of a family's types, in one form that all four ways share.

use crate::Dice;
use crate::generate::names::{self, any_key, stray_key};
use crate::item::Item;
use crate::model::{Family, Ty};
use crate::source;

#[derive(Clone, Debug, PartialEq)]
pub enum Val {
    /// A value that has no type of the family inside, as the item that it is written as.
    Leaf(Item),
    List(Vec<Val>),
    /// The fields of a struct, or of the variant with that number. `None` and `Some` are 0 and 1,
    /// and so are a `MaybeTagged` without and with its tag. Other wrappers are their content.
    Shape(usize, Vec<Val>),
}

pub const NONE: Val = Val::Shape(0, Vec::new());

impl Val {
    pub fn some(self) -> Self {
        Self::Shape(1, vec![self])
    }

    pub fn shape(&self) -> usize {
        if let Self::Shape(number, _) = self { *number } else { 0 }
    }

    pub fn parts(&self) -> &[Self] {
        if let Self::List(parts) | Self::Shape(_, parts) = self { parts } else { &[] }
    }

    pub fn part(&self, place: usize) -> &Self {
        &self.parts()[place]
    }

    pub fn item(&self) -> &Item {
        let Self::Leaf(item) = self else { panic!("{self:?} is no leaf") };
        item
    }
}

/// What `Default` gives, for the types that are given `default`.
pub fn default_of(ty: &Ty) -> Option<Val> {
    Some(match ty {
        Ty::Bool => Val::Leaf(Item::Bool(false)),
        Ty::U8 | Ty::I64 => Val::Leaf(Item::Int(0)),
        Ty::Text => Val::Leaf(Item::text("")),
        Ty::Option(_) => NONE,
        Ty::List(_) => Val::List(Vec::new()),
        _ => return None,
    })
}

/// Draws values.
pub struct Values<'a> {
    pub family: &'a Family,
    pub dice: &'a mut Dice,
    /// How many more times a type may hold itself. They form a chain, to make the value deep.
    pub recursions: usize,
}

impl Values<'_> {
    pub fn of(&mut self, ty: &Ty) -> Val {
        match ty {
            Ty::Option(_) if self.dice.percent(35) => NONE,
            Ty::Option(inner) => self.of(inner).some(),
            Ty::List(inner) => Val::List((0..self.dice.below(3)).map(|_| self.of(inner)).collect()),
            Ty::Pair(first, second) => Val::List(vec![self.of(first), self.of(second)]),
            Ty::MaybeTagged(_, inner) => Val::Shape(self.dice.below(2), vec![self.of(inner)]),
            Ty::Boxed(inner) | Ty::Tagged(_, inner) | Ty::Embedded(inner) | Ty::Verbatim(inner) => {
                self.of(inner)
            }
            Ty::Def(index) => self.def(*index),
            _ => Val::Leaf(leaf(ty, self.dice)),
        }
    }

    fn def(&mut self, index: usize) -> Val {
        let (this, shapes) = (Ty::Def(index), &self.family.defs[index].shapes);
        let recurs =
            |number: &usize| shapes[*number].fields.iter().any(|field| field.ty.holds(&this));
        let number = match (0..shapes.len()).rfind(recurs) {
            Some(last) if self.recursions > 2 => last,
            _ => self.dice.below(shapes.len()),
        };
        let fields = shapes[number].fields.iter().map(|field| match &field.ty {
            ty if field.skip || ty.holds(&this) && self.recursions == 0 => {
                default_of(ty).expect("such a field has a default")
            }
            ty if ty.holds(&this) => {
                self.recursions -= 1;
                let inner = self.def(index);
                if matches!(ty, Ty::List(_)) { Val::List(vec![inner]) } else { inner.some() }
            }
            ty => self.of(ty),
        });
        Val::Shape(number, fields.collect())
    }
}

fn leaf(ty: &Ty, dice: &mut Dice) -> Item {
    match ty {
        Ty::Bool => Item::Bool(dice.percent(50)),
        Ty::U8 => Item::Int(dice.pick(&[0, 1, 2, 5, 24, 255])),
        Ty::I64 if dice.percent(20) => Item::Int(names::label(dice.pick(&names::VARIANTS)).into()),
        Ty::I64 | Ty::I128 => Item::Int(dice.pick(&[0, 3, -1, -300, 1 << 40])),
        Ty::F64 => dice.pick(&[Item::Float(0.25e-9), Item::Float(100_000.5), Item::Int(2)]),
        Ty::Text if dice.percent(15) => Item::text(dice.pick(&names::VARIANTS)),
        Ty::Text => Item::text(dice.pick(&["", "hi", "é"])),
        Ty::ByteBuf => Item::Bytes(dice.pick(&[&b"\x01"[..], b"\xff\x00", b"hi"]).into()),
        Ty::Date => Item::Int(dice.pick(&[0, 1_700_000_000])).under(Some(1)),
        Ty::Set => Item::Array(
            [1, 2, 30].into_iter().filter(|_| dice.percent(50)).map(Item::Int).collect(),
        ),
        Ty::Value | Ty::Raw => any_item(dice),
        Ty::AnyMap => map(&Ty::Value, &Ty::Value, dice),
        Ty::Map(key, value) => map(key, value, dice),
        _ => Item::Null,
    }
}

fn map(key: &Ty, value: &Ty, dice: &mut Dice) -> Item {
    let mut entries = Vec::new();
    for _ in 0..dice.below(4) {
        let drawn = if dice.percent(25) { any_key(dice) } else { stray_key(dice) };
        let fits = matches!(
            (key, &drawn),
            (Ty::Value, _) | (Ty::Text, Item::Text(_)) | (Ty::I64, Item::Int(_))
        );
        if fits && entries.iter().all(|(known, _)| *known != drawn) {
            entries.push((drawn, leaf(value, dice)));
        }
    }
    Item::map(entries).expect("the keys differ")
}

pub fn any_item(dice: &mut Dice) -> Item {
    match dice.below(10) {
        0 => Item::Array((0..dice.below(3)).map(|_| any_item(dice)).collect()),
        1 => map(&Ty::Value, &Ty::U8, dice),
        2 => any_item(dice).under(Some(dice.pick(&names::TAG_NUMBERS))),
        _ => leaf(
            &dice.pick(&[Ty::U8, Ty::U8, Ty::I64, Ty::Text, Ty::Bool, Ty::Unit, Ty::ByteBuf]),
            dice,
        ),
    }
}

/// The value as Rust, but with leaves in diagnostic notation and with wrappers left out.
pub fn show(family: &Family, ty: &Ty, val: &Val) -> String {
    let part = |ty: &Ty, place: usize| show(family, ty, val.part(place));
    match ty {
        Ty::Option(_) if *val == NONE => "None".into(),
        Ty::Option(inner) => format!("Some({})", part(inner, 0)),
        Ty::List(inner) => {
            let parts = (0..val.parts().len()).map(|place| part(inner, place));
            format!("[{}]", Vec::from_iter(parts).join(", "))
        }
        Ty::Pair(first, second) => format!("({}, {})", part(first, 0), part(second, 1)),
        Ty::MaybeTagged(tag, inner) if val.shape() == 1 => format!("{tag}({})", part(inner, 0)),
        Ty::MaybeTagged(_, inner) => part(inner, 0),
        Ty::Boxed(inner) | Ty::Tagged(_, inner) | Ty::Embedded(inner) | Ty::Verbatim(inner) => {
            show(family, inner, val)
        }
        Ty::Def(index) => {
            let def = &family.defs[*index];
            let shape = &def.shapes[val.shape()];
            let fields = shape.fields.iter().enumerate();
            let fields = fields.map(|(place, field)| (String::new(), part(&field.ty, place)));
            source::path(def, *index, shape) + &source::body(shape, fields)
        }
        _ => val.item().to_string(),
    }
}
