//! Warns of attributes that have no effect. A macro can only warn by using something deprecated.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use serde_derive_internals::ast::Style;

use crate::attributes::{Attributes, span};
use crate::model::{Mark, Model, Naming, Shape};

/// Whether an attribute is passed over when writing, and when reading.
#[derive(Clone, Copy)]
struct Bypassed(bool, bool);

impl Bypassed {
    fn or(self, writing: bool, reading: bool) -> Self {
        Self(self.0 || writing, self.1 || reading)
    }
}

pub fn expand(model: &Model) -> TokenStream {
    let mut warnings = Warnings { model, found: Vec::new() };
    let (attrs, ours) = (&model.serde.attrs, &model.ours);
    let is_read_as_other = attrs.type_from().or(attrs.type_try_from()).is_some();
    let converted = Bypassed(attrs.type_into().is_some(), is_read_as_other);
    if model.is_enum() {
        let naming = [span(&ours.key), span(&ours.content_key), ours.array];
        if model.shapes.iter().any(|shape| matches!(shape.mark, Mark::Names(_))) {
            warnings.unless_used(naming, converted);
        } else {
            warnings.always(naming, "no variant is written with its name");
        }
        warnings.unless_used([ours.untagged], converted);
    }
    model.shapes.iter().for_each(|shape| warnings.shape(shape, converted));
    let found = warnings.found;
    quote!(#(const _: () = { #found };)*)
}

struct Warnings<'a> {
    model: &'a Model<'a>,
    found: Vec<TokenStream>,
}

impl Warnings<'_> {
    fn shape(&mut self, shape: &Shape, mut bypassed: Bypassed) {
        let ours = &shape.ours;
        let mut array = ours.array;
        if let Some(variant) = shape.variant {
            let attrs = &variant.attrs;
            bypassed = bypassed.or(attrs.skip_serializing(), attrs.skip_deserializing());
            self.unless_used([span(&ours.key), span(&ours.tag), ours.untagged], bypassed);
            bypassed =
                bypassed.or(attrs.serialize_with().is_some(), attrs.deserialize_with().is_some());
            match (&shape.mark, &self.model.naming) {
                (Mark::Names(_), Naming::First) => self.always([array.take()], "the enum is an `array` already"),
                (Mark::Names(_), _) => {}
                _ => self.always(
                    [attrs.other().then(|| variant.ident.span())],
                    "in dCBOR, `other` stands for any other name, and this variant is written without one",
                ),
            }
        }
        self.unless_used([array], bypassed);
        if shape.fields.iter().any(|field| field.optional) {
            self.unless_used([ours.optional], bypassed);
        } else {
            self.always(
                [ours.optional],
                "no field with an entry of its own is written as `Option<T>`",
            );
        }
        // Serde does not skip the field of a newtype struct.
        let can_skip = shape.variant.is_some() || !matches!(shape.style, Style::Newtype);
        for field in &shape.fields {
            let (attrs, Attributes { key, tag, bytes, optional, flatten, groups, .. }) =
                (&field.serde.attrs, &field.ours);
            let skipped = bypassed
                .or(can_skip && attrs.skip_serializing(), can_skip && attrs.skip_deserializing());
            self.unless_used([span(key), span(tag), *bytes, *optional, *flatten, *groups], skipped);
        }
    }

    fn always(&mut self, attributes: impl IntoIterator<Item = Option<Span>>, cause: &str) {
        let note = format!("this attribute has no effect, since {cause}; remove it");
        self.found.extend(attributes.into_iter().flatten().map(|at| {
            let name = quote_spanned!(at=> unused_attribute);
            quote!(#[deprecated(note = #note)] const fn unused_attribute() {} #name())
        }));
    }

    /// An attribute that acts in one direction is used if the type has that direction. The compiler
    /// knows whether it has, unless it is generic.
    fn unless_used(
        &mut self,
        attributes: impl IntoIterator<Item = Option<Span>>,
        bypassed: Bypassed,
    ) {
        let Model { serde, library, writing, .. } = self.model;
        let other = match (bypassed, writing) {
            (Bypassed(true, true), _) => {
                return self.always(
                    attributes,
                    "`into` and `from`, `with` or `skip` take its place in both directions",
                );
            }
            _ if !serde.generics.params.is_empty() => return,
            (Bypassed(true, _), true) => quote!(WhenRead),
            (Bypassed(_, true), false) => quote!(WhenWritten),
            _ => return,
        };
        let ident = &serde.ident;
        self.found.extend(attributes.into_iter().flatten().map(|at| {
            let acts = quote_spanned!(at=> acts);
            quote! {
                use #library::__private::{Acts as _, NeverActs as _};
                let _ = || (&#library::__private::#other::<#ident>(::core::marker::PhantomData)).#acts();
            }
        }));
    }
}
