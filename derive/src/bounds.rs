//! The generics of the impls, bounded as serde's derive bounds them.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use serde_derive_internals::attr::Default;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{GenericParam, Lifetime, Type, TypePath, WherePredicate, parse_quote};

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
    /// What each field's type must implement, for the helpers that the impl calls, and the aliases
    /// that this names. A field that lacks it is then one error, and not one in each helper.
    pub of_fields: TokenStream,
    pub aliases: TokenStream,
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
        let coding = match model.writing {
            true => quote!(__s::Serialize),
            false => quote!(__s::Deserialize<#de>),
        };
        let added = predicates(model, &coding, &arguments);
        let (aliases, of_fields) = of_fields(model, &de);
        Self {
            parameters: quote!(#(#parameters,)*),
            arguments,
            own: quote!(#(#own,)*),
            added,
            of_fields,
            aliases,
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

/// The fields that are written or read by their types' own impls.
fn coded<'a>(shape: &'a Shape) -> impl Iterator<Item = &'a Field<'a>> {
    let is_custom =
        |field: &Field| field.with.or(shape.with).is_some() || field.ours.bytes.is_some();
    shape.present().filter(move |field| !shape.skipped && !is_custom(field))
}

fn predicates(model: &Model, coding: &TokenStream, arguments: &TokenStream) -> TokenStream {
    macro_rules! stated {
        ($attrs:expr) => {
            if model.writing { $attrs.ser_bound() } else { $attrs.de_bound() }
        };
    }
    let mut stated = Vec::from_iter(stated!(model.serde.attrs));
    let infer = stated.is_empty();
    let (mut coded_types, mut defaulted) = (Uses::of(model, true), Uses::of(model, false));
    for shape in &model.shapes {
        let of_variant = shape.variant.and_then(|variant| stated!(variant.attrs));
        stated.extend(of_variant);
        stated.extend(shape.fields.iter().filter_map(|field| stated!(field.serde.attrs)));
        coded(shape)
            .filter(|field| infer && stated!(field.serde.attrs).or(of_variant).is_none())
            .for_each(|field| coded_types.visit_type(field.serde.ty));
        let has_default = |field: &&Field| matches!(field.serde.attrs.default(), Default::Default);
        for field in shape.fields.iter().filter(has_default).filter(|_| infer && !model.writing) {
            defaulted.visit_type(field.serde.ty);
            if mentions(field.serde.ty, model).projection {
                defaulted.found.push(field.serde.ty.to_token_stream());
            }
        }
    }
    let (stated, coded, mut defaulted) =
        (stated.into_iter().flatten(), coded_types.found, defaulted.found);
    if infer && !model.writing && matches!(model.serde.attrs.default(), Default::Default) {
        let ident = &model.serde.ident;
        defaulted.push(quote!(#ident<#arguments>));
    }
    quote!(#(#stated,)* #(#coded: #coding,)* #(#defaulted: ::core::default::Default,)*)
}

fn of_fields(model: &Model, de: &Lifetime) -> (TokenStream, TokenStream) {
    let attrs = &model.serde.attrs;
    let converted =
        if model.writing { attrs.type_into() } else { attrs.type_from().or(attrs.type_try_from()) };
    // Among lifetimes, such a bound could be taken for that of another field.
    if converted.is_some() || model.serde.generics.lifetimes().next().is_some() {
        return (quote!(), quote!());
    }
    if !model.writing && may_bind_input(model, de) {
        return (quote!(), quote!());
    }
    let mut seen = BTreeSet::new();
    let types = model.shapes.iter().flat_map(coded).map(|field| field.serde.ty);
    let types = types.filter(|ty| is_closed(ty.to_token_stream(), model));
    let types = types.filter(|ty| seen.insert(ty.to_token_stream().to_string()));
    let bound = |(index, ty): (usize, &Type)| {
        // Without `for`, the compiler would check the bound wherever it is stated.
        let alias = format_ident!("__Type{index}");
        let at = ty.span();
        let coding = if model.writing {
            quote_spanned!(at=> __s::Serialize)
        } else {
            // A bound for `'de` alone would hide the impl from a field that needs `DeserializeOwned`.
            quote_spanned!(at=> __s::Deserialize<'__any>)
        };
        (quote!(type #alias = #ty;), quote_spanned!(at=> for<'__any> #alias: #coding,))
    };
    types.enumerate().map(bound).unzip()
}

/// Whether the impl may be for some lifetimes of the input only.
fn may_bind_input(model: &Model, de: &Lifetime) -> bool {
    let states_one = |shape: &Shape| {
        shape.variant.is_some_and(|variant| variant.attrs.de_bound().is_some())
            || shape.fields.iter().any(|field| field.serde.attrs.de_bound().is_some())
    };
    de.ident == "static"
        || model.serde.attrs.de_bound().is_some()
        || model.shapes.iter().any(states_one)
}

/// Whether a type is the same whatever the arguments of the type around it are.
fn is_closed(ty: TokenStream, model: &Model) -> bool {
    let generics = model.serde.generics;
    let names = generics
        .type_params()
        .map(|it| &it.ident)
        .chain(generics.const_params().map(|it| &it.ident));
    let names = Vec::from_iter(names);
    ty.into_iter().all(|token| match token {
        TokenTree::Ident(ident) => !names.contains(&&ident),
        TokenTree::Punct(punct) => !matches!(punct.as_char(), '\'' | '!'),
        TokenTree::Group(group) => is_closed(group.stream(), model),
        TokenTree::Literal(_) => true,
    })
}

/// What a type is made of.
struct Mentions<'a> {
    model: &'a Model<'a>,
    /// An associated type of a parameter, such as `T::Item`.
    projection: bool,
    /// A parameter itself, the type that is derived, or one of several lifetimes. A bound on all
    /// that holds one of these could depend on itself, or be ambiguous.
    other: bool,
}

fn mentions<'a>(ty: &Type, model: &'a Model) -> Mentions<'a> {
    let mut mentions = Mentions { model, projection: false, other: false };
    mentions.visit_type(ty);
    mentions
}

/// Whether a path starts with a type parameter, and if so whether it goes on.
fn from_parameter(ty: &TypePath, model: &Model) -> Option<bool> {
    let (segments, mut parameters) = (&ty.path.segments, model.serde.generics.type_params());
    let is_plain = ty.qself.is_none() && ty.path.leading_colon.is_none();
    let first = segments.first().filter(|_| is_plain)?;
    parameters.any(|parameter| parameter.ident == first.ident).then_some(segments.len() > 1)
}

fn is_named(ty: &TypePath, name: impl ToString) -> bool {
    ty.path.segments.last().is_some_and(|last| last.ident == name.to_string())
}

impl Visit<'_> for Mentions<'_> {
    fn visit_type_path(&mut self, ty: &TypePath) {
        match from_parameter(ty, self.model) {
            Some(true) => self.projection = true,
            Some(false) => self.other = true,
            None => self.other |= is_named(ty, &self.model.serde.ident),
        }
        visit::visit_type_path(self, ty);
    }

    fn visit_lifetime(&mut self, _: &Lifetime) {
        self.other |= self.model.serde.generics.lifetimes().count() > 1;
    }
}

/// Finds the types to bound in that of a field: each parameter, as serde's derive does, and the
/// largest types that hold only `projections`. So `Vec<Id<T::Row>>` asks nothing of `T::Row`.
struct Uses<'a> {
    model: &'a Model<'a>,
    projections: bool,
    found: Vec<TokenStream>,
}

impl<'a> Uses<'a> {
    fn of(model: &'a Model, projections: bool) -> Self {
        Self { model, projections, found: Vec::new() }
    }

    /// Whether the type's own `where` speaks of how `ty` is read or written. Another bound on it
    /// would be ambiguous.
    fn is_stated(&self, ty: &TypePath) -> bool {
        let text = |tokens: &dyn ToTokens| tokens.to_token_stream().to_string();
        let mut predicates =
            self.model.serde.generics.where_clause.iter().flat_map(|it| &it.predicates);
        let name = if self.model.writing { "Serialize" } else { "Deserialize" };
        predicates.any(|predicate| {
            matches!(predicate, WherePredicate::Type(it) if text(&it.bounded_ty) == text(ty) && text(&it.bounds).contains(name))
        })
    }
}

impl Visit<'_> for Uses<'_> {
    fn visit_type_path(&mut self, ty: &TypePath) {
        let mentions = mentions(&Type::Path(ty.clone()), self.model);
        let from_parameter = from_parameter(ty, self.model);
        if from_parameter == Some(false) {
            self.found.push(ty.to_token_stream());
        } else if is_named(ty, "PhantomData") {
        } else if from_parameter.is_some() || (mentions.projection && !mentions.other) {
            let is_wanted = self.projections && !self.is_stated(ty);
            self.found.extend(is_wanted.then(|| ty.to_token_stream()));
        } else {
            visit::visit_type_path(self, ty);
        }
    }
}
