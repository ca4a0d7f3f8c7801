//! Chooses a variant: by its tag, by its name, or by trying it.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use serde_derive_internals::ast::Style;

use super::{Reader, error};
use crate::model::{Mark, Naming, Shape};

/// The variants that have names, each with the pattern of its places in the list of all names.
struct Named<'a> {
    names: Vec<TokenStream>,
    variants: Vec<(TokenStream, &'a Shape<'a>)>,
}

impl<'a> Named<'a> {
    fn of(shapes: &[&'a Shape<'a>]) -> Self {
        let (mut names, mut variants) = (Vec::new(), Vec::new());
        let is_other = |shape: &Shape| shape.variant.is_some_and(|variant| variant.attrs.other());
        for &shape in shapes {
            let Mark::Names(own) = &shape.mark else { continue };
            let first = names.len();
            names.extend(own.iter().map(|name| quote!(#name)));
            // Serde allows `other` only on the last variant with a name.
            names.extend(is_other(shape).then(|| quote!(__d::ANY_NAME)));
            let places = (first..names.len()).map(Literal::usize_unsuffixed);
            variants.push((quote!(#(#places)|*), shape));
        }
        Self { names, variants }
    }
}

impl<'a> Reader<'a> {
    pub fn enumeration(&mut self) -> TokenStream {
        let model = self.model;
        let shapes = Vec::from_iter(model.shapes.iter().filter(|shape| !shape.skipped));
        let named = Named::of(&shapes);
        let names = &named.names;
        let tags = Vec::from_iter(shapes.iter().filter_map(|shape| match shape.mark {
            Mark::Tag(tag) => Some((tag, *shape)),
            _ => None,
        }));
        let tried = Vec::from_iter(shapes.iter().filter(|shape| shape.mark == Mark::None));
        let expected = format!("enum {}", model.serde.ident).replace("r#", "");
        let expected = model.serde.attrs.expecting().unwrap_or(&expected);

        // What is done with an item that has no variant's tag or name.
        let mut otherwise = if tried.is_empty() {
            let tags = Vec::from_iter(tags.iter().map(|(tag, _)| tag.to_string()));
            let expected = if tags.is_empty() {
                expected.into()
            } else {
                format!("{expected} (tag {})", tags.join(", "))
            };
            let names = names.iter().filter(|name| !name.to_string().contains("ANY_NAME"));
            quote!(::core::result::Result::Err(__in.unknown(&[#expected, #(#names),*])))
        } else {
            self.attempts(&tried)
        };
        match &model.naming {
            _ if names.is_empty() => {}
            Naming::Outside => {
                let arms = named.variants.iter().map(|(places, shape)| {
                    let read = self.chosen(shape);
                    quote!(::core::option::Option::Some(#places) => #read,)
                });
                otherwise =
                    quote!(match __in.name(&[#(#names),*])? { #(#arms)* _ => { #otherwise } });
            }
            Naming::Inside(tag) | Naming::Beside(tag, _) => {
                let by_field = self.by_field(&named, expected);
                otherwise = match (tags.is_empty(), tried.is_empty()) {
                    (true, true) => return by_field,
                    (false, true) => quote!(__in.whole(#by_field)),
                    (_, false) => {
                        quote!(if __in.has_field(&[#tag, #(#names),*])? { __in.whole(#by_field) } else { #otherwise })
                    }
                };
            }
        }
        if !tags.is_empty() {
            let arms = tags.iter().map(|(tag, shape)| {
                let read = self.chosen(shape);
                quote!(::core::option::Option::Some(#tag) => #read,)
            });
            otherwise = quote!(match __in.tag()? { #(#arms)* _ => { #otherwise } });
        }
        let visitor = self.visitor(expected, false, otherwise);
        quote!(__d::Choice(#visitor))
    }

    /// The seed of what a variant holds, whose value is the whole enum. Each is a function of its
    /// own, so that only one variant's locals are on the stack in a debug build.
    fn content(&mut self, shape: &Shape) -> TokenStream {
        let (inner, build) = match (shape.with, shape.style) {
            (Some(with), _) => {
                let (members, bindings): (Vec<_>, Vec<_>) =
                    shape.fields.iter().map(|field| (&field.serde.member, &field.binding)).unzip();
                let (path, types) =
                    (self.model.path(shape), shape.fields.iter().map(|field| field.serde.ty));
                return self.seed_of_self(quote! {
                    #[allow(unused_parens)]
                    let (#(#bindings),*): (#(#types),*) = #with(__in)?;
                    ::core::result::Result::Ok(#path { #(#members: #bindings),* })
                });
            }
            (_, Style::Unit) => {
                let is_tried = shape.mark == Mark::None;
                (quote!(__d::Unit(#is_tried)), self.build_from(shape, None))
            }
            (_, Style::Newtype) => {
                (self.field(&shape.fields[0]), self.build_from(shape, shape.fields.first()))
            }
            _ => return self.fields(shape),
        };
        self.seed_of_self(quote!(__s::de::DeserializeSeed::deserialize(#inner, __in).map(#build)))
    }

    /// An expression that reads a variant whose tag or name has been found.
    fn chosen(&mut self, shape: &Shape) -> TokenStream {
        if shape.is_unit() {
            let build = self.build_from(shape, None);
            return quote!(__in.unit().map(#build));
        }
        let content = self.content(shape);
        quote!(__in.value(#content))
    }

    /// An expression that tries each of `shapes` on the whole item.
    fn attempts(&mut self, shapes: &[&&Shape]) -> TokenStream {
        let attempts = shapes.iter().map(|shape| self.content(shape));
        quote! {
            let mut __attempts = __d::Attempts::new();
            let _ = #(__attempts.settles(&mut __in, #attempts))||*;
            __attempts.outcome()
        }
    }

    /// The seed of an internally or adjacently tagged enum.
    fn by_field(&mut self, named: &Named, expected: &str) -> TokenStream {
        let (model, names) = (self.model, &named.names);
        let (tag, beside) = match &model.naming {
            Naming::Beside(tag, content) => (tag, Some(content)),
            Naming::Inside(tag) => (tag, None),
            Naming::Outside => unreachable!("such an enum has no tag field"),
        };
        let arms = Vec::from_iter(named.variants.iter().map(|(places, shape)| {
            let seed = self.content(shape);
            let Some(key) = beside else { return quote!(#places => __in.flatten(true, || #seed),) };
            let missing = match (shape.with, shape.style) {
                (None, Style::Unit) => {
                    let build = self.build_from(shape, None);
                    quote!(::core::result::Result::Ok(()).map(#build))
                }
                (None, Style::Newtype) => {
                    let (build, value) = (
                        self.build_from(shape, shape.fields.first()),
                        self.missing(&shape.fields[0], &key.spelled()),
                    );
                    quote!(::core::result::Result::Ok(#value).map(#build))
                }
                _ => error(quote!(missing_field), quote!(#key)),
            };
            quote! {
                #places => match __in.own_field(#key, #seed)? {
                    ::core::option::Option::Some(__value) => ::core::result::Result::Ok(__value),
                    ::core::option::Option::None => #missing,
                },
            }
        }));
        let missing = error(quote!(missing_field), quote!(#tag));
        let body = quote! {
            match __in.own_field(#tag, __d::VariantName(&[#(#names),*]))?.unwrap_or(usize::MAX) {
                #(#arms)*
                _ => #missing,
            }
        };
        let visitor = self.visitor(expected, false, body);
        let only = beside.is_some() && model.serde.attrs.deny_unknown_fields();
        if only { quote!(__d::OnlyShared(#visitor)) } else { quote!(__d::Shared(#visitor)) }
    }
}
