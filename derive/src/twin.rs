//! A copy of the type under serde's own derive, with `remote`, which serves every other format.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use serde_derive_internals::{replace_receiver, ungroup};
use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DeriveInput, Expr, Lit, LitStr, Meta, Token, Type, parse_quote};

use crate::bounds::Bounds;
use crate::model::{Model, only_argument};

/// Replaces `Self`, in types and in the paths that serde's attributes hold, since generated code
/// stands in the impls of other types.
pub fn name_the_receiver(input: &mut DeriveInput) {
    fn rewrite(tokens: TokenStream, receiver: &str) -> TokenStream {
        let token = |token| match token {
            TokenTree::Group(group) => {
                let mut rewritten =
                    Group::new(group.delimiter(), rewrite(group.stream(), receiver));
                rewritten.set_span(group.span());
                rewritten.to_token_stream()
            }
            other => match syn::parse2::<LitStr>(other.to_token_stream()) {
                Ok(text) if text.value().starts_with("Self::") => {
                    LitStr::new(&text.value().replacen("Self", receiver, 1), text.span())
                        .to_token_stream()
                }
                _ => other.to_token_stream(),
            },
        };
        tokens.into_iter().map(token).collect()
    }
    replace_receiver(input);
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    let arguments = arguments.as_turbofish();
    let receiver = quote!(#ident #arguments).to_string();
    for attribute in attributes(input).into_iter().flatten() {
        match &mut attribute.meta {
            Meta::List(list) if list.path.is_ident("serde") => {
                list.tokens = rewrite(list.tokens.clone(), &receiver)
            }
            _ => {}
        }
    }
}

/// The attributes of the type, then those of each variant and field in their order.
fn attributes(input: &mut DeriveInput) -> Vec<&mut Vec<Attribute>> {
    let mut all = vec![&mut input.attrs];
    match &mut input.data {
        Data::Struct(data) => all.extend(data.fields.iter_mut().map(|field| &mut field.attrs)),
        Data::Enum(data) => {
            for variant in &mut data.variants {
                variant.discriminant = None;
                all.push(&mut variant.attrs);
                all.extend(variant.fields.iter_mut().map(|field| &mut field.attrs));
            }
        }
        Data::Union(_) => {}
    }
    all
}

/// The type `__Twin`, which has the function `serialize` or `deserialize`.
pub fn expand(model: &Model, bounds: &Bounds) -> TokenStream {
    let mut twin = model.serde.original.clone();
    let is_serde = |attribute: &Attribute| attribute.path().is_ident("serde");
    let words = twin.attrs.iter().filter(|attribute| is_serde(attribute)).flat_map(|attribute| {
        attribute
            .parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
            .unwrap_or_default()
    });
    let kept =
        |word: &Meta| !["crate", "rename", "bound"].iter().any(|own| word.path().is_ident(own));
    let words = Vec::from_iter(words.filter(kept).map(|word| match word {
        // Plain `default` would ask for the twin's own.
        Meta::Path(path) if path.is_ident("default") => {
            quote!(default = "::core::default::Default::default")
        }
        other => other.to_token_stream(),
    }));

    let library = &model.library;
    let fields = model.shapes.iter().flat_map(|shape| {
        shape.variant.map(|_| None).into_iter().chain(shape.fields.iter().map(Some))
    });
    let mut lists = attributes(&mut twin).into_iter();
    lists.next().into_iter().for_each(Vec::clear);
    for (list, field) in lists.zip(fields) {
        list.retain(is_serde);
        let Some(field) = field.filter(|field| field.ours.bytes.is_some()) else { continue };
        if !has_serde_form(field.some.unwrap_or(field.serde.ty)) {
            let with = quote!(#library::as_bytes).to_string();
            list.push(parse_quote!(#[serde(with = #with)]));
        }
    }
    (twin.ident, twin.vis) = (parse_quote!(__Twin), syn::Visibility::Inherited);

    let derive = if model.writing { quote!(Serialize) } else { quote!(Deserialize) };
    let serde = quote!(#library::__private::serde).to_string();
    let (remote, name, bound) =
        (model.serde.ident.to_string(), model.name(), bounds.added.to_string());
    let packed = model.serde.attrs.is_packed().then(|| quote!(#[repr(C, packed)]));
    quote! {
        #[derive(#library::__private::serde::#derive)]
        #[serde(crate = #serde, remote = #remote, rename = #name, bound = #bound, #(#words),*)]
        #packed
        #twin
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
