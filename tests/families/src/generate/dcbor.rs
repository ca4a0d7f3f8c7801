//! Adds the `#[dcbor]` attributes that do not decide what the fields may be, only where they compile.

use super::names::{TAG_NUMBERS, label};
use crate::Dice;
use crate::model::{Def, Kind, Shape, Style, Ty};

pub fn decorate(def: &mut Def, takes_tags: bool, dice: &mut Dice) {
    let keys = dice.pick(&[30, 80, 100]);
    if let Kind::Internal(tag) | Kind::Adjacent(tag, _) = def.kind {
        def.dcbor.key = dice.percent(keys).then(|| label(tag));
    }
    if let Kind::Adjacent(_, content) = def.kind {
        def.dcbor.content_key = dice.percent(keys).then(|| label(content));
    }
    let has_aliases_or_other = def.shapes.iter().any(|shape| shape.other || shape.alias.is_some());
    def.dcbor.untagged =
        def.kind == Kind::External && !def.dcbor.array && !has_aliases_or_other && dice.percent(10);

    let mut shapes = std::mem::take(&mut def.shapes);
    for (place, shape) in shapes.iter_mut().enumerate() {
        // The first variant keeps its name, so that the enum's own attributes have an effect.
        let may_lose_name = place > 0 && !shape.other && !def.dcbor.array;
        if may_lose_name && takes_tags && dice.percent(15) {
            shape.dcbor.tag = Some(TAG_NUMBERS[place]);
        } else if may_lose_name && def.is_named(shape) && dice.percent(10) {
            shape.dcbor.untagged = true;
        } else if def.is_named(shape) && dice.percent(keys) {
            shape.dcbor.key = Some(label(shape.name));
        }
        let in_array = shape.is_array() || def.dcbor.array && def.is_named(shape);
        let is_map = shape.style == Style::Named && def.kind != Kind::Transparent && !in_array;
        let tags = if is_map || in_array || takes_tags { 8 } else { 0 };
        decorate_fields(shape, is_map, keys, tags, dice);
    }
    def.shapes = shapes;
}

/// `keys` and `tags` are the chances of each, in percent.
fn decorate_fields(shape: &mut Shape, is_map: bool, keys: usize, tags: usize, dice: &mut Dice) {
    let is_option = |ty: &Ty| matches!(ty, Ty::Option(_));
    let has_option = shape.fields.iter().any(|field| field.has_entry() && is_option(&field.ty));
    shape.dcbor.optional = is_map && has_option && dice.percent(30);
    for field in shape.fields.iter_mut().filter(|field| field.has_entry() && !field.dcbor.flatten) {
        let is_bytes = field.ty == Ty::U8.list() || field.ty == Ty::U8.list().option();
        field.dcbor.bytes = is_bytes && dice.percent(60);
        field.dcbor.tag = dice.percent(tags).then(|| dice.pick(&TAG_NUMBERS));
        if is_map {
            field.dcbor.key = dice.percent(keys).then(|| label(field.name));
            field.dcbor.optional =
                is_option(&field.ty) && !shape.dcbor.optional && dice.percent(40);
        }
    }
}
