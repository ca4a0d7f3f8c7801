//! Chooses a variant: by its tag, by its name, by trying it, and last of all as `other`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use serde_derive_internals::ast::Style;

use super::fields::next_part;
use super::{Reader, error};
use crate::model::{Mark, Naming, Shape};
use crate::name::Name;

/// The variants that have names, each with the pattern of its places in the list of all names.
struct Named<'a> {
    names: Vec<TokenStream>,
    variants: Vec<(TokenStream, &'a Shape<'a>)>,
}

impl<'a> Named<'a> {
    /// The list ends in `any_other`, if a variant is `other`.
    fn of(shapes: &[&'a Shape<'a>], any_other: Option<TokenStream>) -> Self {
        let (mut names, mut variants) = (Vec::new(), Vec::new());
        for &shape in shapes {
            let Mark::Names(own) = &shape.mark else { continue };
            let first = names.len();
            names.extend(own.iter().map(|name| quote!(#name)));
            // Serde allows `other` only on the last variant.
            names.extend(any_other.clone().filter(|_| shape.is_other()));
            let places = (first..names.len()).map(Literal::usize_unsuffixed);
            variants.push((quote!(#(#places)|*), shape));
        }
        Self { names, variants }
    }
}

impl<'a> Reader<'a> {
    pub fn enumeration(&mut self) -> TokenStream {
        self.choice(&Vec::from_iter(self.model.shapes.iter().filter(|shape| !shape.skipped)))
    }

    /// The seed of an enum of these variants.
    fn choice(&mut self, shapes: &[&Shape]) -> TokenStream {
        let model = self.model;
        let tags = Vec::from_iter(shapes.iter().filter_map(|shape| match shape.mark {
            Mark::Tag(tag) => Some((tag, *shape)),
            _ => None,
        }));
        let tried = Vec::from_iter(shapes.iter().copied().filter(|shape| shape.mark == Mark::None));
        let is_text_only = matches!(&model.naming, Naming::Inside(tag) if !tag[0].is_label())
            && !model.has_attributes();
        // Serde's derive prefers `other` to its own untagged variants, where the name is text.
        let any_other = match tried.iter().any(|shape| shape.ours.untagged.is_some()) {
            true => None,
            false if tried.is_empty() && !is_text_only => Some(quote!(__d::OTHER_NAME)),
            false => Some(quote!(__d::OTHER_TEXT)),
        };
        let named = Named::of(shapes, any_other);
        let names = &named.names;
        let expected = format!("enum {}", model.serde.ident).replace("r#", "");
        let expected = model.serde.attrs.expecting().unwrap_or(&expected);

        // What is done with an item that has no variant's tag or name.
        let mut otherwise = if tried.is_empty() {
            let tags = Vec::from_iter(tags.iter().map(|(tag, _)| tag.to_string()));
            let expected = match tags.is_empty() {
                true => expected.into(),
                false => format!("{expected} (tag {})", tags.join(", ")),
            };
            quote!(::core::result::Result::Err(__in.unknown(&[#expected, #(#names),*])))
        } else {
            let other = named.variants.iter().find(|(_, shape)| shape.is_other());
            let other = other.map(|(_, shape)| self.choice(&[shape]));
            let seeds = Vec::from_iter(tried.iter().map(|shape| self.content(shape)).chain(other));
            attempts(&seeds)
        };
        // Serde's derive would read an enum with untagged variants from its buffer.
        let is_buffered = !tried.is_empty();
        let by_name = match &model.naming {
            _ if names.is_empty() => None,
            Naming::Outside => {
                let arms = named.variants.iter().map(|(places, shape)| {
                    let read = self.chosen(shape, is_buffered);
                    quote!(::core::option::Option::Some(#places) => #read,)
                });
                otherwise = quote!(match __in.name(#is_buffered, &[#(#names),*])? { #(#arms)* _ => { #otherwise } });
                None
            }
            Naming::First => Some((
                self.by_first(&Named::of(shapes, Some(quote!(__d::OTHER_NAME))), expected),
                quote!(__in.has_first(&[#(#names),*])?),
            )),
            Naming::Inside(keys) | Naming::Beside(keys, _) => {
                let tests =
                    keys.iter().map(|key| quote!(__in.has_tag_field(&[#key, #(#names),*])?));
                Some((self.by_field(&named, keys, expected), quote!(#(#tests)||*)))
            }
        };
        if let Some((seed, is_named)) = by_name {
            otherwise = match (tags.is_empty(), tried.is_empty()) {
                (true, true) => return seed,
                (false, true) => quote!(__in.whole(#seed)),
                (_, false) => quote!(if #is_named { __in.whole(#seed) } else { #otherwise }),
            };
        }
        if !tags.is_empty() {
            let arms = tags.iter().map(|(tag, shape)| {
                let read = self.chosen(shape, false);
                quote!(::core::option::Option::Some(#tag) => #read,)
            });
            otherwise = quote!(match __in.tag()? { #(#arms)* _ => { #otherwise } });
        }
        let visitor = self.visitor(expected, false, otherwise);
        quote!(__d::Choice(#visitor))
    }

    /// The seed of what a variant holds, whose value is the whole enum. So only one variant's locals
    /// are on the stack in a debug build.
    fn content(&mut self, shape: &Shape) -> TokenStream {
        let (inner, build) = match (shape.with, shape.style) {
            (Some(with), _) => {
                let (members, bindings): (Vec<_>, Vec<_>) =
                    shape.fields.iter().map(|field| (&field.serde.member, &field.binding)).unzip();
                let (path, types) =
                    (self.model.path(shape), shape.fields.iter().map(|field| field.serde.ty));
                let fields = match bindings.len() {
                    1 => quote!(#(#bindings: #types)*),
                    _ => quote!((#(#bindings),*): (#(#types),*)),
                };
                return self.seed_of_self(quote! {
                    let #fields = #with(__in)?;
                    ::core::result::Result::Ok(#path { #(#members: #bindings),* })
                });
            }
            (_, Style::Unit) => (quote!(__d::Unit), self.build_from(shape, None)),
            (_, Style::Newtype) => {
                (self.field(&shape.fields[0]), self.build_from(shape, shape.fields.first()))
            }
            _ => return self.fields(shape, 0),
        };
        quote!(__d::Then(#inner, #build))
    }

    /// An expression that reads a variant whose tag or name has been found.
    fn chosen(&mut self, shape: &Shape, is_buffered: bool) -> TokenStream {
        if shape.is_unit() {
            let build = self.build_from(shape, None);
            return quote!(__in.unit().map(#build));
        }
        let name = shape.variant.map(|variant| &variant.attrs.name().deserialize_name().value);
        let content = self.content(shape);
        if is_buffered { quote!(__in.aside(#content)) } else { quote!(__in.shown(#name, #content)) }
    }

    /// The seed of an `array` enum.
    fn by_first(&mut self, named: &Named, expected: &str) -> TokenStream {
        let names = &named.names;
        let arms = Vec::from_iter(named.variants.iter().map(|(places, shape)| {
            let rest = match shape.with {
                None if shape.is_other() => {
                    let build = self.build_from(shape, None);
                    quote!(__d::Then(__d::Leftovers(__NAMES[__variant]), #build))
                }
                Some(_) => {
                    let content = self.content(shape);
                    quote!(__d::NotNone(__d::Element(#content)))
                }
                None => self.fields(shape, 1),
            };
            quote!(#places => __d::next_part(&mut __in, __d::Last(#rest)),)
        }));
        let first = next_part(quote!(__d::Element(__d::VariantName(__NAMES))));
        let expected = format!("{expected} as an array that starts with a key or name");
        let empty = error(quote!(invalid_length), quote!(0, &#expected));
        let body = quote! {
            const __NAMES: &[&::core::primitive::str] = &[#(#names),*];
            let __variant = #first.unwrap_or(::core::primitive::usize::MAX);
            match __variant { #(#arms)* _ => #empty }
        };
        let visitor = self.visitor(&expected, true, body);
        quote!(__d::Joined(__d::request::JOINED, #visitor))
    }

    /// The seed of an internally or adjacently tagged enum, whose tag field has one of these `keys`.
    fn by_field(&mut self, named: &Named, keys: &[Name], expected: &str) -> TokenStream {
        let (model, names) = (self.model, &named.names);
        let beside = match &model.naming {
            Naming::Beside(_, content) => Some(content),
            _ => None,
        };
        let arms = Vec::from_iter(named.variants.iter().map(|(places, shape)| {
            let read = match beside {
                Some(content) => self.adjacent(shape, content, content[0] < keys[0]),
                None if shape.is_unit() => self.unit(shape),
                None => {
                    let seed = self.content(shape);
                    quote!(__in.content(|| #seed))
                }
            };
            quote!(::core::option::Option::Some(#places) => #read,)
        }));
        let mut asked = keys.iter().map(|key| quote!(__in.tag_field(&[#key, #(#names),*])?));
        let (first, key) = (asked.next(), &keys[0]);
        let missing = error(quote!(missing_field), quote!(#key));
        let mut body = quote!(match #first #(.or(#asked))* { #(#arms)* _ => #missing });
        if beside.is_some() {
            body = quote!(let __outcome = #body; __in.finish(__outcome));
        }
        let visitor = self.visitor(expected, false, body);
        match beside.is_some() && model.serde.attrs.deny_unknown_fields() {
            true => quote!(__d::Shared(__d::request::ONLY_ADJACENT, #visitor)),
            false => quote!(__d::Shared(__d::request::SHARED, #visitor)),
        }
    }

    fn unit(&self, shape: &Shape) -> TokenStream {
        let build = self.build_from(shape, None);
        quote!(::core::result::Result::Ok(()).map(#build))
    }

    /// An expression that reads the content field, which serde buffers if it comes before the tag.
    fn adjacent(&mut self, shape: &Shape, keys: &[Name], is_buffered: bool) -> TokenStream {
        let (key, seed) = (&keys[0], self.content(shape));
        let missing = match (shape.with, shape.style) {
            (None, Style::Unit) => self.unit(shape),
            (None, Style::Newtype) => {
                let build = self.build_from(shape, shape.fields.first());
                let value = self.missing(&shape.fields[0], &key.spelled());
                quote!(#value.map(#build))
            }
            _ => error(quote!(missing_field), quote!(#key)),
        };
        let read =
            if is_buffered { quote!(__in.aside(#seed)) } else { quote!(__in.shown(#key, #seed)) };
        quote!(if #(__in.has_field(#keys)?)||* { #read } else { #missing })
    }
}

/// An expression that tries each of `seeds` on the whole item.
fn attempts(seeds: &[TokenStream]) -> TokenStream {
    let (count, places) = (seeds.len(), 0..seeds.len());
    quote! {
        let mut __attempts = __d::Attempts::among(#count);
        loop {
            match __attempts.next() {
                #(#places => __attempts.attempt(&mut __in, #seeds),)*
                _ => break __attempts.outcome(),
            }
        }
    }
}
