//! The macros behind `dcbor_serde::derive`, which documents them.
//!
//! In stages: `attributes` reads `#[dcbor]`, `model` joins that with serde's attributes, `check`
//! refuses mistakes, and `ser`, `de` and `twin` expand.

#![forbid(unsafe_code)]

mod attributes;
mod bounds;
mod check;
mod de;
mod model;
mod name;
mod ser;
mod twin;

use proc_macro2::TokenStream;
use quote::quote;
use serde_derive_internals::Derive;
use syn::DeriveInput;

use crate::model::Model;

/// Derives `serde::Serialize`, with the `#[dcbor]` attributes for dCBOR.
#[proc_macro_derive(Serialize, attributes(serde, dcbor))]
pub fn serialize(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let expanded = expand(input.into(), Derive::Serialize, ser::expand);
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Derives `serde::Deserialize`, with the `#[dcbor]` attributes for dCBOR.
#[proc_macro_derive(Deserialize, attributes(serde, dcbor))]
pub fn deserialize(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let expanded = expand(input.into(), Derive::Deserialize, de::expand);
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand(
    input: TokenStream,
    derive: Derive,
    impls: fn(&Model) -> TokenStream,
) -> syn::Result<TokenStream> {
    let mut input: DeriveInput = syn::parse2(input)?;
    twin::name_the_receiver(&mut input);
    let container = model::parse_serde(&input, derive)?;
    let model = Model::new(&container, derive)?;
    check::check(&model)?;
    let (library, impls) = (&model.library, impls(&model));
    // The parser of serde's attributes writes paths that start with `_serde`.
    Ok(quote! {
        #[doc(hidden)]
        #[allow(dead_code, deprecated, irrefutable_let_patterns, non_camel_case_types, non_snake_case)]
        #[allow(unreachable_code, unreachable_patterns, unused_imports, unused_mut, unused_variables)]
        #[allow(unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery)]
        const _: () = {
            use #library::__private as _serde;
            use #library::__private as __d;
            use #library::__private::serde as __s;
            #impls
        };
    })
}
