//! Reads `#[dcbor(...)]`.

use proc_macro2::Span;
use quote::ToTokens;
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, LitInt, LitStr, Meta, Path, Result, Token};

use crate::name::{LABELS, Name};

/// Where attributes stand, and the words that are allowed there.
#[derive(Clone, Copy)]
pub struct Place(&'static str, &'static [&'static str]);

pub const STRUCT: Place = Place("a struct", &["tag", "array", "optional", "crate"]);
pub const ENUM: Place =
    Place("an enum", &["tag", "key", "content_key", "array", "untagged", "crate"]);
pub const VARIANT: Place = Place("a variant", &["key", "tag", "array", "optional", "untagged"]);
pub const FIELD: Place =
    Place("a field", &["key", "tag", "bytes", "optional", "flatten", "groups"]);

#[derive(Clone, Default)]
pub struct Attributes {
    pub key: Option<(Name, Span)>,
    pub content_key: Option<(Name, Span)>,
    pub tag: Option<(u64, Span)>,
    pub array: Option<Span>,
    pub bytes: Option<Span>,
    pub optional: Option<Span>,
    pub untagged: Option<Span>,
    pub flatten: Option<Span>,
    pub groups: Option<Span>,
    pub library: Option<Path>,
    /// Whether any of these changes the bytes.
    pub any: bool,
}

impl Attributes {
    pub fn parse(attributes: &[Attribute], Place(place, words): Place) -> Result<Self> {
        let mut found = Self::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("dcbor")) {
            attribute.parse_nested_meta(|meta| {
                let Some(word) = words.iter().find(|word| meta.path.is_ident(word)) else {
                    let words = words.join("`, `");
                    return Err(meta.error(format!("on {place}, `dcbor` takes only `{words}`")));
                };
                found.any |= *word != "crate";
                let is_repeat = match *word {
                    "key" => found.key.replace(key(&meta, word)?).is_some(),
                    "content_key" => found.content_key.replace(key(&meta, word)?).is_some(),
                    "tag" => found.tag.replace(tag(&meta)?).is_some(),
                    "array" => found.array.replace(flag(&meta, word)?).is_some(),
                    "bytes" => found.bytes.replace(flag(&meta, word)?).is_some(),
                    "optional" => found.optional.replace(flag(&meta, word)?).is_some(),
                    "untagged" => found.untagged.replace(flag(&meta, word)?).is_some(),
                    "flatten" => found.flatten.replace(flag(&meta, word)?).is_some(),
                    "groups" => found.groups.replace(flag(&meta, word)?).is_some(),
                    _ => found.library.replace(library(&meta)?).is_some(),
                };
                if is_repeat {
                    Err(meta.error(format!("`{word}` is given twice; keep one")))
                } else {
                    Ok(())
                }
            })?;
        }
        Ok(found)
    }
}

/// The words of all `#[serde(...)]` in `attributes`.
pub fn serde_words(attributes: &[Attribute]) -> impl Iterator<Item = Meta> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("serde")).flat_map(|attribute| {
        attribute
            .parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
            .unwrap_or_default()
    })
}

/// The text after the `=` of a word.
pub fn text_of(word: &Meta) -> Option<LitStr> {
    syn::parse2(word.require_name_value().ok()?.value.to_token_stream()).ok()
}

pub fn aliases(attributes: &[Attribute]) -> Vec<String> {
    let aliases = serde_words(attributes).filter(|word| word.path().is_ident("alias"));
    aliases.filter_map(|word| Some(text_of(&word)?.value())).collect()
}

/// Where an attribute with a value stands.
pub fn span<T>(attribute: &Option<(T, Span)>) -> Option<Span> {
    attribute.as_ref().map(|(_, span)| *span)
}

fn flag(meta: &ParseNestedMeta, word: &str) -> Result<Span> {
    if meta.input.is_empty() || meta.input.peek(Token![,]) {
        return Ok(meta.path.span());
    }
    Err(meta.error(format!("`{word}` takes no value; write #[dcbor({word})]")))
}

/// The integer after `=`, or nothing if it does not even fit an `i128`.
fn integer(meta: &ParseNestedMeta, word: &str) -> Result<(Option<i128>, Span)> {
    let literal = meta.value().and_then(|value| value.parse::<LitInt>()).map_err(|_| {
        meta.error(format!("`{word}` takes an integer literal, as in #[dcbor({word} = 1)]"))
    })?;
    Ok((literal.base10_parse().ok(), literal.span()))
}

fn key(meta: &ParseNestedMeta, word: &str) -> Result<(Name, Span)> {
    let (key, span) = integer(meta, word)?;
    let key = key.filter(|key| LABELS.contains(key)).map(|key| (Name::label(key), span));
    key.ok_or_else(|| Error::new(span, "a key must lie in [-2^63, 2^64-1]"))
}

fn tag(meta: &ParseNestedMeta) -> Result<(u64, Span)> {
    let (tag, span) = integer(meta, "tag")?;
    let tag = tag.and_then(|tag| Some((tag.try_into().ok()?, span)));
    tag.ok_or_else(|| Error::new(span, "a tag must lie in [0, 2^64-1]"))
}

fn library(meta: &ParseNestedMeta) -> Result<Path> {
    meta.value().and_then(|value| value.parse::<LitStr>()?.parse()).map_err(|_| {
        meta.error(r#"`crate` takes a path in quotes, as in #[dcbor(crate = "::dcbor_serde")]"#)
    })
}
