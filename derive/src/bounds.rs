//! The generics of the impls, bounded as serde's derive bounds them.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use serde_derive_internals::attr::Default;
use syn::visit::{self, Visit};
use syn::{GenericParam, Generics, Ident, Lifetime, TypePath, parse_quote};

use crate::model::{Field, Model, Shape};

/// The pieces of an impl's header. Each list ends in a comma, so that more can follow.
pub struct Bounds {
    /// The type's parameters, as declared but without defaults.
    pub parameters: TokenStream,
    /// The same as arguments.
    pub arguments: TokenStream,
    /// The type's own `where` predicates.
    pub own: TokenStream,
    /// What the impl adds to those.
    pub added: TokenStream,
    /// The input's lifetime, and its declaration.
    pub de: Lifetime,
    pub de_parameter: TokenStream,
}

impl Bounds {
    pub fn new(model: &Model) -> Self {
        let generics = model.serde.generics;
        let fields = model.shapes.iter().flat_map(Shape::present);
        let borrowed: BTreeSet<_> =
            fields.flat_map(|field| field.serde.attrs.borrowed_lifetimes()).collect();
        let (de, de_parameter) = if borrowed.iter().any(|lifetime| lifetime.ident == "static") {
            (parse_quote!('static), quote!())
        } else {
            let borrowed = borrowed.iter();
            (parse_quote!('de), quote!('de: #(#borrowed)+*,))
        };
        let (parameters, arguments): (Vec<_>, Vec<_>) =
            generics.params.iter().map(parameter).unzip();
        let own = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let arguments = quote!(#(#arguments,)*);
        let added = predicates(model, &de, &arguments);
        Self {
            parameters: quote!(#(#parameters,)*),
            arguments,
            own: quote!(#(#own,)*),
            added,
            de,
            de_parameter,
        }
    }
}

fn parameter(parameter: &GenericParam) -> (TokenStream, TokenStream) {
    match parameter {
        GenericParam::Lifetime(parameter) => {
            (parameter.to_token_stream(), parameter.lifetime.to_token_stream())
        }
        GenericParam::Type(syn::TypeParam { ident, bounds, .. }) => {
            (quote!(#ident: #bounds), quote!(#ident))
        }
        GenericParam::Const(syn::ConstParam { ident, ty, .. }) => {
            (quote!(const #ident: #ty), quote!(#ident))
        }
    }
}

fn predicates(model: &Model, de: &Lifetime, arguments: &TokenStream) -> TokenStream {
    macro_rules! stated {
        ($attrs:expr) => {
            if model.writing { $attrs.ser_bound() } else { $attrs.de_bound() }
        };
    }
    let mut stated = Vec::from_iter(stated!(model.serde.attrs));
    let infer = stated.is_empty();
    let (mut coded, mut defaulted) =
        (Uses::of(model.serde.generics), Uses::of(model.serde.generics));
    for shape in &model.shapes {
        let of_variant = shape.variant.and_then(|variant| stated!(variant.attrs));
        stated.extend(of_variant);
        for Field { serde, ours, skipped, with, .. } in &shape.fields {
            let of_field = stated!(serde.attrs);
            stated.extend(of_field);
            let is_custom = with.or(shape.with).is_some() || ours.bytes.is_some();
            if infer
                && !skipped
                && !shape.skipped
                && !is_custom
                && of_field.or(of_variant).is_none()
            {
                coded.visit_type(serde.ty);
            }
            if infer && !model.writing && matches!(serde.attrs.default(), Default::Default) {
                defaulted.visit_type(serde.ty);
            }
        }
    }
    let library = &model.library;
    let coding = match model.writing {
        true => quote!(#library::__private::serde::Serialize),
        false => quote!(#library::__private::serde::Deserialize<#de>),
    };
    let (stated, coded, mut defaulted) =
        (stated.into_iter().flatten(), coded.found, defaulted.found);
    if infer && !model.writing && matches!(model.serde.attrs.default(), Default::Default) {
        let ident = &model.serde.ident;
        defaulted.push(quote!(#ident<#arguments>));
    }
    quote!(#(#stated,)* #(#coded: #coding,)* #(#defaulted: ::core::default::Default,)*)
}

/// Finds the type parameters, and their associated types, that a field's type holds.
struct Uses<'a> {
    parameters: Vec<&'a Ident>,
    found: Vec<TokenStream>,
}

impl<'a> Uses<'a> {
    fn of(generics: &'a Generics) -> Self {
        Self {
            parameters: generics.type_params().map(|parameter| &parameter.ident).collect(),
            found: Vec::new(),
        }
    }
}

impl<'ast> Visit<'ast> for Uses<'_> {
    fn visit_type_path(&mut self, ty: &'ast TypePath) {
        let segments = &ty.path.segments;
        let is_plain = ty.qself.is_none() && ty.path.leading_colon.is_none();
        if is_plain && segments.first().is_some_and(|first| self.parameters.contains(&&first.ident))
        {
            self.found.push(ty.to_token_stream());
        } else if segments.last().is_none_or(|last| last.ident != "PhantomData") {
            visit::visit_type_path(self, ty);
        }
    }
}
