//! The item that a value is written as.

use crate::item::{Entry, Item};
use crate::model::{Def, Family, Field, Kind, Shape, Style, Ty};
use crate::value::{NONE, Val};

/// The error says why the value has no form that could be read back.
type Result<T> = std::result::Result<T, &'static str>;

pub fn write(family: &Family, ty: &Ty, val: &Val) -> Result<Item> {
    Writer(family).item(ty, val)
}

struct Writer<'a>(&'a Family);

/// A map that several types write into.
#[derive(Default)]
struct Merged {
    entries: Vec<Entry>,
    /// The keys that an earlier field would take when reading, though it did not write them.
    reserved: Vec<Item>,
}

impl Merged {
    fn add(&mut self, key: Item, value: Item) -> Result<()> {
        if self.reserved.contains(&key) {
            return Err("an entry has the key of an earlier field");
        }
        self.entries.push((key, value));
        Ok(())
    }
}

fn map(fill: impl FnOnce(&mut Merged) -> Result<()>) -> Result<Item> {
    let mut merged = Merged::default();
    fill(&mut merged)?;
    Item::map(merged.entries).ok_or("a key is there twice")
}

const NO_MAP: Result<()> = Err("what is not a map stands among entries");

impl Writer<'_> {
    fn item(&self, ty: &Ty, val: &Val) -> Result<Item> {
        Ok(match ty {
            Ty::Option(_) if *val == NONE => Item::Null,
            Ty::Option(inner) => self.item(inner, val.part(0))?,
            Ty::List(inner) => Item::Array(
                val.parts().iter().map(|part| self.item(inner, part)).collect::<Result<_>>()?,
            ),
            Ty::Pair(first, second) => {
                Item::Array(vec![self.item(first, val.part(0))?, self.item(second, val.part(1))?])
            }
            Ty::Boxed(inner) => self.item(inner, val)?,
            Ty::Tagged(tag, inner) => self.item(inner, val)?.under(Some(*tag)),
            Ty::MaybeTagged(tag, inner) => {
                self.item(inner, val.part(0))?.under((val.shape() == 1).then_some(*tag))
            }
            Ty::Embedded(inner) | Ty::Verbatim(inner) => {
                Item::Bytes(self.item(inner, val)?.to_bytes())
            }
            Ty::Def(index) => {
                let def = &self.0.defs[*index];
                self.def(def, val)?.under(def.dcbor.tag)
            }
            _ => val.item().clone(),
        })
    }

    fn def(&self, def: &Def, val: &Val) -> Result<Item> {
        let shape = &def.shapes[val.shape()];
        if !def.is_named(shape) {
            return Ok(self.content(def, shape, val)?.under(shape.dcbor.tag));
        }
        if def.dcbor.array {
            return Ok(Item::Array([vec![shape.key()], self.elements(shape, val)?].concat()));
        }
        if def.kind == Kind::External && shape.style == Style::Unit {
            return Ok(shape.key());
        }
        map(|merged| self.named_variant(def, shape, val, merged))
    }

    fn content(&self, def: &Def, shape: &Shape, val: &Val) -> Result<Item> {
        match shape.style {
            Style::Unit => Ok(Item::Null),
            _ if shape.style == Style::Newtype || def.kind == Kind::Transparent => {
                self.field(&shape.fields[0], val.part(0))
            }
            _ if shape.is_array() => self.elements(shape, val).map(Item::Array),
            _ => map(|merged| self.entries(shape, val, merged)),
        }
    }

    fn field(&self, field: &Field, val: &Val) -> Result<Item> {
        let (ty, val) = match &field.ty {
            Ty::Option(_) if *val == NONE => return Ok(Item::Null),
            Ty::Option(inner) => (&**inner, val.part(0)),
            ty => (ty, val),
        };
        let item = match self.item(ty, val)? {
            Item::Array(numbers) if field.dcbor.bytes => Item::Bytes(
                numbers.iter().filter_map(|number| Some(number.head()?.1 as u8)).collect(),
            ),
            Item::Array(groups) if field.dcbor.groups => {
                Item::Array(groups.into_iter().flat_map(spliced).collect())
            }
            item => item,
        };
        Ok(item.under(field.dcbor.tag))
    }

    fn elements(&self, shape: &Shape, val: &Val) -> Result<Vec<Item>> {
        let (mut elements, mut has_ended) = (Vec::new(), false);
        for (field, val) in shape.fields.iter().zip(val.parts()) {
            match shape.is_optional(field) && *val == NONE {
                true => has_ended = true,
                false if has_ended => return Err("an array has `Some` after `None`"),
                false if field.dcbor.flatten => elements.extend(spliced(self.field(field, val)?)),
                false => elements.push(self.field(field, val)?),
            }
        }
        Ok(elements)
    }

    fn entries(&self, shape: &Shape, val: &Val, merged: &mut Merged) -> Result<()> {
        let fields = || shape.fields.iter().zip(val.parts());
        for (field, val) in fields().filter(|(field, _)| field.has_entry()) {
            let is_empty = val.parts().is_empty();
            match is_empty && (field.skip_if_empty || shape.is_optional(field)) {
                true => merged.reserved.push(field.key()),
                false => merged.add(field.key(), self.field(field, val)?)?,
            }
            merged.reserved.extend(field.alias.map(Item::text));
        }
        let mut flattened = fields().filter(|(field, _)| field.flatten);
        flattened.try_for_each(|(field, val)| self.merge(&field.ty, val, merged))
    }

    fn named_variant(
        &self,
        def: &Def,
        shape: &Shape,
        val: &Val,
        merged: &mut Merged,
    ) -> Result<()> {
        let Some(tag) = def.tag_key() else {
            return merged.add(shape.key(), self.content(def, shape, val)?);
        };
        merged.add(tag, shape.key())?;
        match def.content_key() {
            Some(key) if shape.style == Style::Unit => merged.reserved.push(key),
            Some(key) => merged.add(key, self.content(def, shape, val)?)?,
            None if self.reads_none_as_some(shape, val) => {
                return Err("`None` would read as `Some`");
            }
            None => self.merge_content(def, shape, val, merged)?,
        }
        Ok(())
    }

    /// For the variant `V(None)` of a struct that needs no entry.
    fn reads_none_as_some(&self, shape: &Shape, val: &Val) -> bool {
        let [Field { ty: Ty::Option(inner), .. }] = &shape.fields[..] else { return false };
        let Ty::Def(index) = **inner else { return false };
        let def = &self.0.defs[index];
        let is_plain_struct = def.kind == Kind::Struct
            && def.shapes[0].style == Style::Named
            && !def.shapes[0].flattens();
        shape.style == Style::Newtype
            && *val.part(0) == NONE
            && is_plain_struct
            && super::read(self.0, inner, &Item::Map(Vec::new())).value.is_some()
    }

    fn merge(&self, ty: &Ty, val: &Val, merged: &mut Merged) -> Result<()> {
        match ty {
            Ty::Unit => Ok(()),
            Ty::Option(_) if *val == NONE => Ok(()),
            Ty::Option(inner) => self.merge(inner, val.part(0), merged),
            Ty::Boxed(inner) => self.merge(inner, val, merged),
            Ty::Def(index) => {
                let def = &self.0.defs[*index];
                let shape = &def.shapes[val.shape()];
                if def.dcbor.tag.or(shape.dcbor.tag).is_some() {
                    NO_MAP
                } else if def.is_named(shape) {
                    self.named_variant(def, shape, val, merged)
                } else {
                    self.merge_content(def, shape, val, merged)
                }
            }
            _ => match self.item(ty, val)? {
                Item::Map(entries) => {
                    entries.into_iter().try_for_each(|(key, value)| merged.add(key, value))
                }
                _ => NO_MAP,
            },
        }
    }

    fn merge_content(
        &self,
        def: &Def,
        shape: &Shape,
        val: &Val,
        merged: &mut Merged,
    ) -> Result<()> {
        match shape.style {
            Style::Unit => self.merge(&Ty::Unit, val, merged),
            _ if shape.style == Style::Newtype || def.kind == Kind::Transparent => {
                match &shape.fields[0] {
                    field if field.dcbor.tag.is_some() && *val.part(0) != NONE => NO_MAP,
                    field => self.merge(&field.ty, val.part(0), merged),
                }
            }
            _ if shape.is_array() => NO_MAP,
            _ => self.entries(shape, val, merged),
        }
    }
}

fn spliced(item: Item) -> Vec<Item> {
    let Item::Array(elements) = item else { panic!("only arrays are spliced, and this is {item}") };
    elements
}
