//! Refuses attributes that cannot be followed. Each message says what to write instead.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::Span;
use serde_derive_internals::ast::Style;
use serde_derive_internals::attr::Identifier;
use syn::spanned::Spanned;
use syn::{Error, Result};

use crate::attributes::span;
use crate::model::{Field, Mark, Model, Naming, Shape};
use crate::name::Name;

/// Fails at the attribute, if there is one and `wrong` holds.
fn refuse(attribute: Option<Span>, wrong: bool, message: &str) -> Result<()> {
    attribute.filter(|_| wrong).map_or(Ok(()), |span| Err(Error::new(span, message)))
}

pub fn check(model: &Model) -> Result<()> {
    let (attrs, ours) = (&model.serde.attrs, &model.ours);
    refuse(
        attrs.remote().map(Spanned::span),
        true,
        "a `remote` type cannot have #[dcbor] attributes; remove them, or use `from` and `into`",
    )?;
    refuse(
        Some(model.serde.ident.span()),
        !matches!(attrs.identifier(), Identifier::No),
        r#"an identifier enum cannot have #[dcbor] attributes; use #[serde(rename = "int:N")]"#,
    )?;
    refuse(
        span(&ours.key).or(span(&ours.content_key)),
        matches!(model.naming, Naming::First),
        "an `array` enum has no tag field and no content field; remove this",
    )?;
    refuse(
        span(&ours.key),
        matches!(model.naming, Naming::Outside) || ours.untagged.is_some(),
        r#"on an enum, `key` is the label of the field that #[serde(tag = "...")] names; add that"#,
    )?;
    refuse(
        span(&ours.content_key),
        !matches!(model.naming, Naming::Beside(..)),
        r#"`content_key` is the label of the field that #[serde(content = "...")] names; add that"#,
    )?;
    refuse(
        span(&ours.content_key).or(span(&ours.key)),
        matches!(&model.naming, Naming::Beside(tag, content) if tag == content),
        "the tag and the content have one key; give each its own",
    )?;
    let (mut names, mut tags) = (Keys::new(model, "variants"), BTreeSet::new());
    for shape in model.shapes.iter().filter(|shape| !shape.skipped) {
        match (&shape.mark, shape.variant) {
            (Mark::Tag(tag), _) => refuse(
                span(&shape.ours.tag),
                !tags.insert(tag),
                &format!("two variants have tag {tag}; give each its own"),
            )?,
            (Mark::Names(own), Some(variant)) => {
                let is_written = !variant.attrs.skip_serializing();
                names.add(own, span(&shape.ours.key), variant.ident.span(), is_written)?;
            }
            _ => {}
        }
        check_shape(model, shape)?;
    }
    Ok(())
}

/// The keys of a type's fields or variants so far, each with whether `#[dcbor(key)]` gave it.
struct Keys<'a> {
    seen: BTreeMap<&'a Name, bool>,
    writing: bool,
    what: &'static str,
}

impl<'a> Keys<'a> {
    fn new(model: &Model, what: &'static str) -> Self {
        Self { seen: BTreeMap::new(), writing: model.writing, what }
    }

    /// Serde's derive allows a name twice, and reads the first. That goes wrong only where the
    /// second is written under it and must be read back.
    fn add(
        &mut self,
        names: &'a [Name],
        key: Option<Span>,
        at: Span,
        is_written: bool,
    ) -> Result<()> {
        names.iter().enumerate().try_for_each(|(place, name)| {
            let is_key = place == 0 && key.is_some();
            let Some(was_key) = self.seen.insert(name, is_key) else { return Ok(()) };
            let message = format!("two {} have the key {name}; give each its own", self.what);
            let is_shadowed = place == 0 && is_written && !self.writing;
            refuse(key.or(Some(at)), is_key || was_key || is_shadowed, &message)
        })
    }
}

fn check_shape(model: &Model, shape: &Shape) -> Result<()> {
    let ours = &shape.ours;
    let is_transparent = model.serde.attrs.transparent();
    let has_keys = matches!(shape.style, Style::Struct) && !is_transparent;
    let holds_name = shape.variant.is_none() || matches!(shape.mark, Mark::Names(_));
    let inside = match &model.naming {
        Naming::Inside(tag) if holds_name => Some(&tag[0]),
        _ => None,
    };
    if shape.variant.is_some() {
        refuse(
            span(&ours.key),
            !matches!(shape.mark, Mark::Names(_)),
            "`key` stands for the name, which a variant with a `tag` or `untagged` does not write; keep one",
        )?;
        refuse(
            ours.untagged,
            ours.tag.is_some(),
            "a variant has a `tag` or is `untagged`; keep one",
        )?;
    }
    refuse(
        ours.array,
        !has_keys,
        "`array` is for named fields, which it writes without their names; remove it",
    )?;
    refuse(
        ours.array,
        inside.is_some(),
        r#"an array has no place for #[serde(tag = "...")]; add `content`, or use #[dcbor(tag = N)]"#,
    )?;
    let can_omit = has_keys || shape.is_array;
    refuse(ours.optional, !can_omit, "`optional` needs fields that can be left out; remove it")?;

    let mut names = Keys::new(model, "fields");
    // Serde lets a struct have a field of the name that it gives its tag. Our attributes do not.
    let is_ours = |field: &Field| field.ours.key.is_some() || field.optional && model.writing;
    let is_reserved = |tag: &&Name| {
        model.ours.key.is_some() || shape.present().any(|it| is_ours(it) && it.names[0] == **tag)
    };
    names.seen.extend(inside.filter(is_reserved).map(|tag| (tag, true)));
    check_shifts(model, shape)?;
    let mut after_optional = false;
    for field in shape.present() {
        check_splice(model, shape, field)?;
        check_field(field, has_keys && !shape.is_array, can_omit)?;
        if shape.is_array {
            refuse(
                Some(field.serde.original.span()),
                after_optional && !field.optional,
                "an array can leave out only its last fields; make this one `optional` too, or move it up",
            )?;
            after_optional |= field.optional;
        } else if has_keys && !field.serde.attrs.flatten() {
            let is_written = !field.serde.attrs.skip_serializing();
            names.add(
                &field.names,
                span(&field.ours.key),
                field.serde.member.span(),
                is_written,
            )?;
        }
    }
    Ok(())
}

/// A field that an array has in one direction only would move the later ones into its place.
fn check_shifts(model: &Model, shape: &Shape) -> Result<()> {
    let attrs = &model.serde.attrs;
    let is_converted = attrs.type_into().or(attrs.type_from()).or(attrs.type_try_from()).is_some();
    let is_one_way = shape
        .variant
        .is_some_and(|it| it.attrs.skip_serializing() || it.attrs.skip_deserializing());
    let (word, in_other): (_, fn(&Field) -> bool) = match model.writing {
        true => ("skip_deserializing", |field| !field.serde.attrs.skip_deserializing()),
        false => ("skip_serializing", |field| !field.serde.attrs.skip_serializing()),
    };
    let mut from_first = shape.fields.iter().skip_while(|field| field.skipped || in_other(field));
    refuse(
        from_first.next().map(|field| field.serde.original.span()),
        model.is_our_array(shape) && !is_converted && !is_one_way && from_first.any(in_other),
        &format!(
            "with `{word}`, the later fields of this array would be read into the wrong places; \
             use `skip`"
        ),
    )
}

fn check_splice(model: &Model, shape: &Shape, field: &Field) -> Result<()> {
    let (ours, attrs) = (&field.ours, &field.serde.attrs);
    refuse(
        ours.flatten,
        !shape.is_array,
        "`flatten` here is for a field of an `array` or a tuple; in a map, use #[serde(flatten)]",
    )?;
    refuse(
        ours.flatten,
        field.optional || ours.bytes.is_some() || ours.tag.is_some(),
        "a flattened field has no element of its own, so it cannot be `optional`, `bytes` or have a `tag`",
    )?;
    refuse(
        ours.groups,
        ours.bytes.is_some() || attrs.flatten(),
        "`groups` makes an array, so it cannot go with `bytes` or #[serde(flatten)]; keep one",
    )?;
    let array = shape.ours.array.or(model.ours.array).filter(|_| shape.is_array);
    refuse(
        array,
        attrs.flatten(),
        "an `array` has no keys, so it cannot hold a flattened field; remove `array` or `flatten`",
    )?;
    refuse(
        attrs.skip_serializing_if().map(Spanned::span),
        shape.ours.array.is_some()
            || shape.splices()
            || matches!((&model.naming, &shape.mark), (Naming::First, Mark::Names(_))),
        "skipping a field would shift the others in an `array`; use #[dcbor(optional)] on its last fields",
    )
}

fn check_field(field: &Field, has_key: bool, can_omit: bool) -> Result<()> {
    let (ours, attrs) = (&field.ours, &field.serde.attrs);
    let (key, tag) = (span(&ours.key), span(&ours.tag));
    refuse(
        ours.optional,
        field.some.is_none(),
        "`optional` needs a field whose type is written as `Option<T>`",
    )?;
    refuse(
        ours.optional,
        !can_omit,
        "this field is the whole value, so it cannot be left out; remove `optional`",
    )?;
    refuse(key, !has_key, "this field is written without a key; remove `key`")?;
    refuse(
        key.or(tag).or(ours.bytes).or(ours.optional),
        attrs.flatten(),
        "a flattened field has no entry of its own; put this attribute on the fields inside it",
    )?;
    refuse(
        ours.bytes,
        field.with.is_some(),
        "`bytes` and `with` both say how to write the field; keep one",
    )
}
