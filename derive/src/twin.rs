//! A copy of the type under serde's own derive, with `remote`, which serves every other format.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use serde_derive_internals::ungroup;
use syn::{Attribute, Data, DeriveInput, Expr, Lit, Meta, Type, parse_quote};

use crate::attributes::serde_words;
use crate::bounds::Bounds;
use crate::model::{Model, only_argument};
use crate::receiver::attribute_lists;

/// The type `__Twin`, which has the function `serialize` or `deserialize`.
pub fn expand(model: &Model, bounds: &Bounds) -> TokenStream {
    let mut twin = model.serde.original.clone();
    let words =
        words_but(&twin, &["crate", "rename", "bound"]).into_iter().map(|word| match word {
            // Plain `default` would ask for the twin's own.
            Meta::Path(path) if path.is_ident("default") => {
                quote!(default = "::core::default::Default::default")
            }
            other => other.to_token_stream(),
        });

    let library = &model.library;
    let fields = model.shapes.iter().flat_map(|shape| {
        shape.variant.map(|_| None).into_iter().chain(shape.fields.iter().map(Some))
    });
    for (list, field) in strip(&mut twin).into_iter().zip(fields) {
        let Some(field) = field.filter(|field| field.ours.bytes.is_some()) else { continue };
        if !has_serde_form(field.some.unwrap_or(field.serde.ty)) {
            let with = quote!(#library::as_bytes).to_string();
            list.push(parse_quote!(#[serde(with = #with)]));
        }
    }
    (twin.ident, twin.vis) = (parse_quote!(__Twin), syn::Visibility::Inherited);
    hide_from_lints(&mut twin);

    let Bounds { added, of_fields, .. } = bounds;
    let (remote, name) = (model.serde.ident.to_string(), model.name());
    let (derive, bound) = (serdes_derive(model), quote!(#added #of_fields).to_string());
    let packed = model.serde.attrs.is_packed().then(|| quote!(#[repr(C, packed)]));
    quote! {
        #derive
        #[serde(remote = #remote, rename = #name, bound = #bound, #(#words),*)]
        #packed
        #twin
    }
}

/// Serde's derive on the type itself. It sees a copy, which `discard` then removes.
pub fn expand_alone(model: &Model) -> TokenStream {
    let mut copy = model.serde.original.clone();
    let words = words_but(&copy, &["crate"]);
    let kept = ["repr", "deprecated", "allow"];
    let kept = copy.attrs.iter().filter(|it| kept.iter().any(|name| it.path().is_ident(name)));
    let kept = Vec::from_iter(kept.cloned());
    strip(&mut copy);
    let (derive, library) = (serdes_derive(model), &model.library);
    quote!(#derive #[serde(#(#words),*)] #(#kept)* #[#library::__private::discard] #copy)
}

fn serdes_derive(model: &Model) -> TokenStream {
    let (library, derive) =
        (&model.library, if model.writing { quote!(Serialize) } else { quote!(Deserialize) });
    let serde = quote!(#library::__private::serde).to_string();
    quote!(#[derive(#library::__private::serde::#derive)] #[serde(crate = #serde)])
}

fn words_but(input: &DeriveInput, left_out: &[&str]) -> Vec<Meta> {
    let is_kept = |word: &Meta| !left_out.iter().any(|name| word.path().is_ident(name));
    serde_words(&input.attrs).filter(is_kept).collect()
}

/// Leaves only serde's attributes on the variants and fields, and returns those lists.
fn strip(input: &mut DeriveInput) -> Vec<&mut Vec<Attribute>> {
    let mut lists = attribute_lists(input);
    lists.remove(0).clear();
    lists.iter_mut().for_each(|list| list.retain(|attribute| attribute.path().is_ident("serde")));
    lists
}

/// Lints pass over names that a macro made, and the user hears of these at the type itself.
fn hide_from_lints(twin: &mut DeriveInput) {
    let hide = |ident: &mut Ident| ident.set_span(Span::call_site().located_at(ident.span()));
    let hide_fields = |fields: &mut syn::Fields| {
        fields.iter_mut().flat_map(|field| &mut field.ident).for_each(hide)
    };
    match &mut twin.data {
        Data::Struct(data) => hide_fields(&mut data.fields),
        Data::Enum(data) => data.variants.iter_mut().for_each(|variant| {
            variant.discriminant = None;
            hide(&mut variant.ident);
            hide_fields(&mut variant.fields);
        }),
        Data::Union(_) => {}
    }
}

/// Whether serde is sure to have impls for a type of bytes. It has none for a long array.
fn has_serde_form(ty: &Type) -> bool {
    let is_short = |len: &Expr| {
        let Expr::Lit(syn::ExprLit { lit: Lit::Int(len), .. }) = len else { return false };
        len.base10_parse::<usize>().is_ok_and(|len| len <= 32)
    };
    match ungroup(ty) {
        Type::Array(array) => is_short(&array.len),
        Type::Reference(reference) => matches!(ungroup(&reference.elem), Type::Slice(_)),
        other => ["Vec", "Box", "Cow"].iter().any(|name| only_argument(other, name).is_some()),
    }
}
