//! The macros behind `dcbor_serde::derive`, which documents them.
//!
//! In stages: `attributes` reads `#[dcbor]`, `model` joins that with serde's attributes, `check`
//! refuses mistakes, `warnings` finds attributes without effect, and `ser`, `de` and `twin` expand.

#![forbid(unsafe_code)]

mod attributes;
mod bounds;
mod check;
mod de;
mod model;
mod name;
mod receiver;
mod ser;
mod twin;
mod warnings;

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

/// Not public API: removes an item that was there only for serde's derive to see.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn discard(_: proc_macro::TokenStream, _: proc_macro::TokenStream) -> proc_macro::TokenStream {
    proc_macro::TokenStream::new()
}

fn expand(
    input: TokenStream,
    derive: Derive,
    impls: fn(&Model) -> TokenStream,
) -> syn::Result<TokenStream> {
    let mut input: DeriveInput = syn::parse2(input)?;
    receiver::name_the_receiver(&mut input);
    let allowed = is_deprecated(&mut input).then(|| quote!(#[allow(deprecated)]));
    let container = model::parse_serde(&input, derive)?;
    let model = Model::new(&container, derive)?;
    if model.is_serdes_alone() && !model.has_attributes() {
        return Ok(twin::expand_alone(&model));
    }
    check::check(&model)?;
    let (library, impls, warnings) = (&model.library, impls(&model), warnings::expand(&model));
    // No other lint may be allowed here, since the user's crate may forbid it.
    Ok(quote! {
        #[doc(hidden)]
        #allowed
        const _: () = {
            // The parser of serde's attributes writes paths that start with `_serde`.
            use #library::__private as _serde;
            use #library::__private as __d;
            use #library::__private::serde as __s;
            #impls
        };
        #warnings
    })
}

/// Whether the type, a variant or a field is deprecated, or allows the use of something that is.
fn is_deprecated(input: &mut DeriveInput) -> bool {
    receiver::attribute_lists(input).into_iter().flatten().any(|attribute| {
        let is = |name: &str| attribute.path().is_ident(name);
        let is_allowed = is("allow") || is("expect");
        is("deprecated") || is_allowed && quote!(#attribute).to_string().contains("deprecated")
    })
}
