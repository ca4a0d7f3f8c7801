//! The exceptions to law 1 that `docs/derive.md` lists. A value that falls under none must come back.

use super::write;
use crate::item::Item;
use crate::model::{Family, Kind, Style, Ty};
use crate::value::{NONE, Val};

/// Where a value is written.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Alone,
    LastAmongEntries,
    BeforeFlattenedField,
}

/// Whether some part of the value may have the bytes or the entries of another value.
pub fn is_excepted(family: &Family, ty: &Ty, val: &Val) -> bool {
    applies(family, ty, val, Place::Alone)
}

fn applies(family: &Family, ty: &Ty, val: &Val, place: Place) -> bool {
    let is_among_entries = place != Place::Alone;
    match ty {
        Ty::Option(_) if *val == NONE => is_among_entries,
        Ty::Option(inner) => match write(family, inner, val.part(0)) {
            Ok(Item::Null) => true,
            Ok(Item::Map(entries)) if entries.is_empty() && is_among_entries => true,
            _ => applies(family, inner, val.part(0), place),
        },
        Ty::Map(..) | Ty::AnyMap => place == Place::BeforeFlattenedField,
        Ty::MaybeTagged(tag, inner) => {
            matches!(write(family, inner, val.part(0)), Ok(Item::Tag(own, _)) if own == *tag)
                || is_excepted(family, inner, val.part(0))
        }
        Ty::List(inner) => val.parts().iter().any(|part| is_excepted(family, inner, part)),
        Ty::Pair(first, second) => {
            is_excepted(family, first, val.part(0)) || is_excepted(family, second, val.part(1))
        }
        Ty::Boxed(inner) => applies(family, inner, val, place),
        Ty::Tagged(_, inner) | Ty::Embedded(inner) | Ty::Verbatim(inner) => {
            is_excepted(family, inner, val)
        }
        Ty::Def(index) => applies_to_fields(family, *index, val, place),
        _ => false,
    }
}

fn applies_to_fields(family: &Family, index: usize, val: &Val, place: Place) -> bool {
    let def = &family.defs[index];
    let shape = &def.shapes[val.shape()];
    if def.is_enum() && def.is_tried(shape) {
        return true;
    }
    let place = match def.kind {
        Kind::Internal(_) if def.is_named(shape) && place == Place::Alone => {
            Place::LastAmongEntries
        }
        Kind::Internal(_) | Kind::Struct | Kind::Transparent => place,
        _ => Place::Alone,
    };
    shape.fields.iter().enumerate().any(|(number, field)| {
        let is_followed = shape.fields[number + 1..].iter().any(|later| later.flatten);
        let place = match field.flatten {
            true if is_followed || place == Place::BeforeFlattenedField => {
                Place::BeforeFlattenedField
            }
            true => Place::LastAmongEntries,
            false if shape.style == Style::Newtype || def.kind == Kind::Transparent => place,
            false => Place::Alone,
        };
        applies(family, &field.ty, val.part(number), place)
    })
}
