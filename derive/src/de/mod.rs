//! Expands `Deserialize`.
//!
//! Each piece of code that serde must be handed as a value is a *part*: `__Part<.., N>`, which is a
//! `Visitor` or a `DeserializeSeed` for that `N`.

mod enums;
mod fields;

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::ast::Style;

use crate::bounds::Bounds;
use crate::model::{Model, Naming, Shape};
use crate::twin;

pub fn expand(model: &Model) -> TokenStream {
    let bounds = Bounds::new(model);
    let twin = twin::expand(model, &bounds);
    let Bounds { parameters, arguments, own, added, aliases, de, de_parameter, .. } = &bounds;
    let ident = &model.serde.ident;
    let mut reader =
        Reader { model, bounds: &bounds, this: quote!(#ident<#arguments>), parts: Vec::new() };

    let direct = under_tag(model.ours.tag.map(|(tag, _)| tag), reader.whole());
    let claims = claims(model).map(|claims| {
        quote!(if const { __d::is_spy::<__D>() } { return __d::list_claims(__in, #claims); })
    });
    let foreign = reader.seed_of_self(quote!(<__Twin<#arguments>>::deserialize(__in)));
    let (kind, this, parts) = (model.twin_kind(), &reader.this, &reader.parts);
    quote! {
        #aliases
        #twin

        // The byte tells the decoder that this is no visitor of serde's derive.
        struct __Part<#parameters const __N: usize>(u8, ::core::marker::PhantomData<fn() -> #this>) where #own;
        #(#parts)*

        #[automatically_derived]
        impl<#de_parameter #parameters> __s::Deserialize<#de> for #this where #own #added {
            fn deserialize<__D: __s::Deserializer<#de>>(__in: __D) -> ::core::result::Result<Self, __D::Error> {
                #claims
                __d::deserialize::<#kind, _, _>(#direct, #foreign, __in)
            }
        }
    }
}

/// Its methods return an expression for a seed, unless they say otherwise.
struct Reader<'a> {
    model: &'a Model<'a>,
    bounds: &'a Bounds,
    this: TokenStream,
    parts: Vec<TokenStream>,
}

impl Reader<'_> {
    fn part(
        &mut self,
        name: TokenStream,
        value: &TokenStream,
        methods: TokenStream,
    ) -> TokenStream {
        let Bounds { parameters, arguments, own, added, of_fields, de, de_parameter, .. } =
            self.bounds;
        let number = self.parts.len();
        self.parts.push(quote! {
            #[automatically_derived]
            impl<#de_parameter #parameters> __s::de::#name<#de> for __Part<#arguments #number> where #own #added #of_fields {
                type Value = #value;
                #methods
            }
        });
        quote!(__Part::<#arguments #number>(0, ::core::marker::PhantomData))
    }

    /// A seed for a `value` that `body` reads from `__in`.
    fn seed(&mut self, value: &TokenStream, body: TokenStream) -> TokenStream {
        let de = &self.bounds.de;
        let method = quote! {
            #[inline]
            fn deserialize<__A: __s::Deserializer<#de>>(self, __in: __A) -> ::core::result::Result<Self::Value, __A::Error> {
                #body
            }
        };
        self.part(quote!(DeserializeSeed), value, method)
    }

    fn seed_of_self(&mut self, body: TokenStream) -> TokenStream {
        self.seed(&self.this.clone(), body)
    }

    /// A visitor for the type, whose `body` reads from `__in`: a `Session`, or for an array its access.
    fn visitor(&mut self, expected: &str, is_array: bool, body: TokenStream) -> TokenStream {
        let expected = self.model.serde.attrs.expecting().unwrap_or(expected);
        self.visitor_of(&self.this.clone(), expected, is_array, body)
    }

    fn visitor_of(
        &mut self,
        value: &TokenStream,
        expected: &str,
        is_array: bool,
        body: TokenStream,
    ) -> TokenStream {
        let de = &self.bounds.de;
        let (method, access, start) = match is_array {
            true => (quote!(visit_seq), quote!(SeqAccess), quote!(__in)),
            false => (quote!(visit_map), quote!(MapAccess), quote!(__d::Session(__in))),
        };
        let methods = quote! {
            fn expecting(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __f.write_str(#expected)
            }

            #[inline]
            fn #method<__A: __s::de::#access<#de>>(self, __in: __A) -> ::core::result::Result<Self::Value, __A::Error> {
                let mut __in = #start;
                #body
            }
        };
        self.part(quote!(Visitor), value, methods)
    }

    fn whole(&mut self) -> TokenStream {
        let (model, attrs) = (self.model, &self.model.serde.attrs);
        if let Some(other) = attrs.type_from() {
            return self.seed_of_self(quote!(<#other as __s::Deserialize>::deserialize(__in).map(::core::convert::From::from)));
        }
        if let Some(other) = attrs.type_try_from() {
            return self.seed_of_self(quote! {
                let __other = <#other as __s::Deserialize>::deserialize(__in)?;
                ::core::convert::TryFrom::try_from(__other).map_err(__s::de::Error::custom)
            });
        }
        if model.is_enum() {
            return self.enumeration();
        }
        let shape = &model.shapes[0];
        let only = match shape.style {
            Style::Newtype => shape.fields.first(),
            _ => shape.fields.iter().find(|field| field.serde.attrs.transparent()),
        };
        let inner = match (only, shape.style) {
            (Some(field), _) => {
                let (name, seed) = (model.name(), self.field(field));
                quote!(__d::Newtype(#name, #seed))
            }
            (None, Style::Unit) => quote!(__d::Unit),
            (None, _) => return self.fields(shape, 0),
        };
        let build = self.build_from(shape, only);
        self.seed_of_self(quote!(__s::de::DeserializeSeed::deserialize(#inner, __in).map(#build)))
    }
}

/// The kind and the list of the keys that make a flattened `Option` of this type `Some`.
fn claims(model: &Model) -> Option<TokenStream> {
    let attrs = &model.serde.attrs;
    if attrs.type_from().or(attrs.type_try_from()).is_some() || attrs.transparent() {
        return None;
    }
    let names = model.shapes.iter().flat_map(|shape| &shape.read_names);
    let other = model.shapes.iter().any(Shape::is_other).then(|| quote!(__d::OTHER_NAME));
    match (&model.naming, &model.shapes[..]) {
        (_, [shape]) if !model.is_enum() => {
            let own = shape.present().filter(|field| !field.serde.attrs.flatten());
            let (required, others): (Vec<_>, Vec<_>) = own.partition(|field| {
                field.some.is_none()
                    && field.serde.attrs.default().is_none()
                    && attrs.default().is_none()
            });
            let aliases = required.iter().flat_map(|field| &field.names[1..]);
            let others = aliases.chain(others.iter().flat_map(|field| &field.names));
            let tag = if let Naming::Inside(keys) = &model.naming { &keys[..] } else { &[] };
            let others = others.chain(tag);
            // With no required key, each of the others is enough to make it `Some`.
            let when_enough = if required.is_empty() { quote!("") } else { quote!(__d::REQUIRED) };
            let required = required.iter().map(|field| &field.names[0]);
            // Its own keys make it `Some` only if its flattened fields need no more.
            let flattened =
                shape.present().filter(|it| it.serde.attrs.flatten() && it.some.is_none());
            let needs_none = flattened.map(|field| match (field.with, field.serde.ty) {
                (Some(_), _) => quote!(false),
                (None, ty) => quote!(__d::needs_no_entry::<#ty>()),
            });
            let kind = quote!(if true #(&& #needs_none)* { #when_enough } else { __d::OF_ABSENT });
            matches!(shape.style, Style::Struct)
                .then(|| quote!(#kind, &[#(#required,)* __d::OF_ABSENT, #(#others),*]))
        }
        (Naming::Outside, _) => Some(quote!("", &[#(#names),*])),
        (Naming::Inside(keys) | Naming::Beside(keys, _), _) => {
            let key = &keys[0];
            Some(quote!(__d::TAG_FIELD, &[#key, #(#names,)* #other]))
        }
        (Naming::First, _) => None,
    }
}

fn under_tag(tag: Option<u64>, seed: TokenStream) -> TokenStream {
    let Some(tag) = tag else { return seed };
    quote!(__d::FromTag::<#tag, _>(#seed, 0))
}

/// An expression for the error that serde's constructor `name` makes.
fn error(name: TokenStream, arguments: TokenStream) -> TokenStream {
    quote!(::core::result::Result::Err(<__A::Error as __s::de::Error>::#name(#arguments)))
}
