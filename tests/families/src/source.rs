//! Prints a family as Rust.

use std::collections::BTreeMap;

use crate::model::{Dcbor, Def, Derive, Family, Field, Kind, Shape, Style, Ty, WAYS};

/// The module in which each type of a program was first defined, by its `definitions`.
pub type Defined = BTreeMap<String, String>;

/// The module `name` of one family: its types in each of the four ways, and `SUBJECTS`, which lists the
/// first `roots` of them for the laws. `extras` names the methods of `Subject` that each way calls.
pub fn module(
    name: &str,
    family: &Family,
    roots: usize,
    extras: &[Vec<&str>; 4],
    defined: &mut Defined,
) -> String {
    let (mut modules, mut subjects) = (String::new(), vec![String::new(); roots]);
    for (number, way) in WAYS.into_iter().enumerate() {
        modules += &format!(
            "pub mod way{number} {{\n#![allow(unused_imports)]\nuse families::laws::prelude::*;\n"
        );
        let (derived, here) = (family.derived(way), format!("crate::{name}::way{number}"));
        for (index, def) in derived.defs.iter().enumerate() {
            // A type that an earlier way or family has too, with all that is in it, is compiled only once.
            let first = defined.entry(definitions(&derived, index)).or_insert(here.clone());
            modules += &match *first == here {
                true => definition(def, index) + &specimen(def, index),
                false => format!("pub use {first}::T{index};\n"),
            };
        }
        modules += "}\n";
        for (index, list) in subjects.iter_mut().enumerate() {
            let ty = format!("way{number}::T{index}");
            let extras = extras[number].iter().map(|extra| format!(".{extra}::<{ty}>()"));
            *list += &format!("Subject::of::<{ty}>(){}, ", String::from_iter(extras));
        }
    }
    let subjects = subjects.join("], [");
    format!(
        "{modules}use families::laws::Subject;\npub const SUBJECTS: &[[Subject; 4]] = &[[{subjects}]];\n"
    )
}

/// The type `root` and all that it is made of.
pub fn definitions(family: &Family, root: usize) -> String {
    family.members(root).into_iter().map(|index| definition(&family.defs[index], index)).collect()
}

fn definition(def: &Def, index: usize) -> String {
    let from = if def.derive == Derive::Serde { "serde" } else { "derive" };
    let default = if def.default { "Default, " } else { "" };
    let naming = match def.kind {
        Kind::Struct | Kind::External => None,
        Kind::Transparent => Some("transparent".into()),
        Kind::Internal(tag) => Some(format!("tag = {tag:?}")),
        Kind::Adjacent(tag, content) => Some(format!("tag = {tag:?}, content = {content:?}")),
        Kind::Untagged => Some("untagged".into()),
    };
    let words =
        [naming, flag(def.deny_unknown, "deny_unknown_fields"), flag(def.default, "default")];
    let head = format!(
        "#[derive({default}{from}::Serialize, {from}::Deserialize)] {}{}",
        attribute("serde", words),
        dcbor(def.dcbor)
    );
    if def.is_enum() {
        let variants = String::from_iter(def.shapes.iter().map(variant));
        return format!("{head}\npub enum T{index} {{\n{variants}}}\n");
    }
    let shape = &def.shapes[0];
    let end = if shape.style == Style::Named { "" } else { ";" };
    format!("{head}{}\npub struct T{index}{}{end}\n", dcbor(shape.dcbor), fields(shape))
}

fn variant(shape: &Shape) -> String {
    let words = [alias(shape.alias), flag(shape.untagged, "untagged"), flag(shape.other, "other")];
    let attributes = attribute("serde", words) + &dcbor(shape.dcbor);
    format!("    {attributes}{}{},\n", shape.name, fields(shape))
}

fn fields(shape: &Shape) -> String {
    let field = |field: &Field| {
        let is_empty =
            if matches!(field.ty, Ty::List(_)) { "Vec::is_empty" } else { "Option::is_none" };
        let words = [
            alias(field.alias),
            flag(field.flatten, "flatten"),
            flag(field.default, "default"),
            flag(field.skip, "skip"),
            field.skip_if_empty.then(|| format!("skip_serializing_if = {is_empty:?}")),
        ];
        (attribute("serde", words) + &dcbor(field.dcbor), type_name(&field.ty))
    };
    body(shape, shape.fields.iter().map(field))
}

/// What follows the name of a struct or variant, from what stands before and after each field's name.
pub fn body(shape: &Shape, parts: impl Iterator<Item = (String, String)>) -> String {
    let parts = parts.zip(&shape.fields).map(|((before, after), field)| match shape.style {
        Style::Named => format!("{before}{}: {after}", field.name),
        _ => before + &after,
    });
    let parts = Vec::from_iter(parts).join(", ");
    match shape.style {
        Style::Unit => String::new(),
        Style::Named => format!(" {{ {parts} }}"),
        Style::Newtype | Style::Tuple => format!("({parts})"),
    }
}

pub fn path(def: &Def, index: usize, shape: &Shape) -> String {
    if def.is_enum() { format!("T{index}::{}", shape.name) } else { format!("T{index}") }
}

/// The conversions from and to `Val`. They avoid `?`, which would be compiled anew for each type.
fn specimen(def: &Def, index: usize) -> String {
    let (mut make, mut view) = (String::new(), String::new());
    for (number, shape) in def.shapes.iter().enumerate() {
        let places = 0..shape.fields.len();
        let bindings = places.clone().map(|place| (String::new(), format!("f{place}")));
        let whole = path(def, index, shape) + &body(shape, bindings);
        let parts = String::from_iter(places.clone().map(|place| {
            format!(
                "let Some(f{place}) = Specimen::make(val.part({place})) else {{ return None }}; "
            )
        }));
        let views = String::from_iter(places.map(|place| format!("f{place}, ")));
        make += &format!("{number} => {{ {parts}Some({whole}) }} ");
        view += &format!("{whole} => view_shape({number}, &[{views}]), ");
    }
    format!(
        "impl Specimen for T{index} {{\n\
         fn make(val: &Val) -> Option<Self> {{ match val.shape() {{ {make}_ => None }} }}\n\
         fn view(&self) -> Val {{ match self {{ {view}}} }}\n}}\n"
    )
}

fn type_name(ty: &Ty) -> String {
    match ty {
        Ty::Unit => "()".into(),
        Ty::Bool => "bool".into(),
        Ty::U8 => "u8".into(),
        Ty::I64 => "i64".into(),
        Ty::I128 => "i128".into(),
        Ty::F64 => "f64".into(),
        Ty::Text => "String".into(),
        Ty::ByteBuf => "ByteBuf".into(),
        Ty::Value => "Value".into(),
        Ty::AnyMap => "Map".into(),
        Ty::Raw => "RawValue".into(),
        Ty::Date => "Date".into(),
        Ty::Set => "Set<Vec<u8>>".into(),
        Ty::Option(inner) => format!("Option<{}>", type_name(inner)),
        Ty::List(inner) => format!("Vec<{}>", type_name(inner)),
        Ty::Boxed(inner) => format!("Box<{}>", type_name(inner)),
        Ty::Pair(first, second) => format!("({}, {})", type_name(first), type_name(second)),
        Ty::Map(key, value) => format!("BTreeMap<{}, {}>", type_name(key), type_name(value)),
        Ty::Tagged(tag, inner) => format!("Tagged<{tag}, {}>", type_name(inner)),
        Ty::MaybeTagged(tag, inner) => format!("MaybeTagged<{tag}, {}>", type_name(inner)),
        Ty::Embedded(inner) => format!("Embedded<{}>", type_name(inner)),
        Ty::Verbatim(inner) => format!("Verbatim<{}>", type_name(inner)),
        Ty::Def(index) => format!("T{index}"),
    }
}

fn dcbor(words: Dcbor) -> String {
    let words = [
        words.key.map(|key| format!("key = {key}")),
        words.content_key.map(|key| format!("content_key = {key}")),
        words.tag.map(|tag| format!("tag = {tag}")),
        flag(words.array, "array"),
        flag(words.bytes, "bytes"),
        flag(words.optional, "optional"),
        flag(words.untagged, "untagged"),
        flag(words.flatten, "flatten"),
        flag(words.groups, "groups"),
    ];
    attribute("dcbor", words)
}

fn attribute(name: &str, words: impl IntoIterator<Item = Option<String>>) -> String {
    let words = Vec::from_iter(words.into_iter().flatten());
    if words.is_empty() { String::new() } else { format!("#[{name}({})] ", words.join(", ")) }
}

fn flag(is_set: bool, word: &str) -> Option<String> {
    is_set.then(|| word.into())
}

fn alias(alias: Option<&str>) -> Option<String> {
    alias.map(|alias| format!("alias = {alias:?}"))
}
