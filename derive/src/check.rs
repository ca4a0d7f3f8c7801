//! Refuses attributes that cannot be followed. Each message says what to write instead.

use std::collections::BTreeSet;

use proc_macro2::Span;
use serde_derive_internals::ast::Style;
use serde_derive_internals::attr::Identifier;
use syn::spanned::Spanned;
use syn::{Error, Result};

use crate::model::{Field, Mark, Model, Naming, Shape};
use crate::name::Name;

/// Fails at the attribute, if there is one and `wrong` holds.
fn refuse(attribute: Option<Span>, wrong: bool, message: &str) -> Result<()> {
    attribute.filter(|_| wrong).map_or(Ok(()), |span| Err(Error::new(span, message)))
}

fn span<T>(attribute: &Option<(T, Span)>) -> Option<Span> {
    attribute.as_ref().map(|(_, span)| *span)
}

pub fn check(model: &Model) -> Result<()> {
    let (attrs, ours) = (&model.serde.attrs, &model.ours);
    refuse(
        attrs.remote().map(Spanned::span),
        true,
        "`remote` is not supported; derive this type with serde's own derive",
    )?;
    refuse(
        Some(model.serde.ident.span()),
        !matches!(attrs.identifier(), Identifier::No),
        "identifier enums are not supported; derive this type with serde's own derive",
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
    let (mut names, mut tags) = (BTreeSet::new(), BTreeSet::new());
    for shape in model.shapes.iter().filter(|shape| !shape.skipped) {
        match (&shape.mark, shape.variant) {
            (Mark::Tag(tag), _) => refuse(
                span(&shape.ours.tag),
                !tags.insert(tag),
                &format!("two variants have tag {tag}; give each its own"),
            )?,
            (Mark::Names(own), Some(variant)) => {
                let at = span(&shape.ours.key).unwrap_or(variant.ident.span());
                unique(&mut names, own, at, "variants")?;
            }
            _ => {}
        }
        check_shape(model, shape)?;
    }
    Ok(())
}

fn unique<'a>(
    seen: &mut BTreeSet<&'a Name>,
    names: &'a [Name],
    at: Span,
    what: &str,
) -> Result<()> {
    names.iter().try_for_each(|name| {
        let message = format!("two {what} have the key {name}; give each its own");
        refuse(Some(at), !seen.insert(name), &message)
    })
}

fn check_shape(model: &Model, shape: &Shape) -> Result<()> {
    let ours = &shape.ours;
    let is_transparent = model.serde.attrs.transparent();
    let has_keys = matches!(shape.style, Style::Struct) && !is_transparent;
    let holds_name = shape.variant.is_none() || matches!(shape.mark, Mark::Names(_));
    let inside = match &model.naming {
        Naming::Inside(tag) if holds_name => Some(tag),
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
    let can_omit = has_keys || shape.is_array();
    refuse(ours.optional, !can_omit, "`optional` needs fields that can be left out; remove it")?;

    let mut names = BTreeSet::from_iter(inside);
    let mut after_optional = false;
    for field in shape.present() {
        check_field(shape, field, has_keys && !shape.is_array(), can_omit)?;
        if shape.is_array() {
            refuse(
                Some(field.serde.original.span()),
                after_optional && !field.optional,
                "an array can leave out only its last fields; make this one `optional` too, or move it up",
            )?;
            after_optional |= field.optional;
        } else if has_keys && !field.serde.attrs.flatten() {
            let at = span(&field.ours.key).unwrap_or(field.serde.member.span());
            unique(&mut names, &field.names, at, "fields")?;
        }
    }
    Ok(())
}

fn check_field(shape: &Shape, field: &Field, has_key: bool, can_omit: bool) -> Result<()> {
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
    )?;
    refuse(
        shape.ours.array,
        attrs.flatten(),
        "an `array` has no keys, so it cannot hold a flattened field; remove `array` or `flatten`",
    )?;
    refuse(
        attrs.skip_serializing_if().map(Spanned::span),
        shape.ours.array.is_some(),
        "skipping a field would shift the others in an `array`; use #[dcbor(optional)] on its last fields",
    )
}
