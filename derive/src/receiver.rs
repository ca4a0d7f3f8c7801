//! Replaces `Self`, since generated code stands in the impls of other types.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use serde_derive_internals::replace_receiver;
use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DeriveInput, LitStr, Meta, Token, parse_quote};

use crate::attributes::{serde_words, text_of};

/// The words of serde's attributes whose text is Rust code. The others hold names.
const CODE: &[&str] = &[
    "bound", "default", "deserialize_with", "from", "into", "serialize_with",
    "skip_serializing_if", "try_from", "with",
];

/// Names the type in the types of its fields, and in the code that serde's attributes hold.
pub fn name_the_receiver(input: &mut DeriveInput) {
    replace_receiver(input);
    let receiver = receiver(input);
    for (place, list) in attribute_lists(input).into_iter().enumerate() {
        let words = Vec::from_iter(serde_words(list));
        if !words.iter().any(|word| word.to_token_stream().to_string().contains("Self")) {
            continue;
        }
        list.retain(|attribute| !attribute.path().is_ident("serde"));
        for word in words {
            if CODE.iter().any(|code| word.path().is_ident(code)) {
                let word = replace_self(word.to_token_stream(), &receiver);
                list.push(parse_quote!(#[serde(#word)]));
                continue;
            }
            let stored = names_in(&word).into_iter().filter(|_| place > 0);
            let stored = stored.filter_map(|name| respelled(&name.value(), &receiver));
            list.push(parse_quote!(#[serde(#word #(, alias = #stored)*)]));
        }
    }
}

/// Format version 2 wrote a name that starts with `Self::` with the type's name in its place.
/// Stored bytes may hold that spelling, so it is read too.
pub fn stored_spelling(input: &DeriveInput, name: &str) -> Option<String> {
    respelled(name, &receiver(input))
}

fn respelled(name: &str, receiver: &TokenStream) -> Option<String> {
    name.strip_prefix("Self::").map(|rest| format!("{receiver}::{rest}"))
}

fn receiver(input: &DeriveInput) -> TokenStream {
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    let arguments = arguments.as_turbofish();
    quote!(#ident #arguments)
}

/// The names that `rename` or `alias` has a field or variant read by.
fn names_in(word: &Meta) -> Vec<LitStr> {
    match word {
        _ if !word.path().is_ident("rename") && !word.path().is_ident("alias") => Vec::new(),
        Meta::List(list) => {
            let sides = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
            let sides = sides.into_iter().flatten();
            sides
                .filter(|side| side.path().is_ident("deserialize"))
                .filter_map(|side| text_of(&side))
                .collect()
        }
        _ => Vec::from_iter(text_of(word)),
    }
}

/// In `tokens`, and in the code that its strings hold.
fn replace_self(tokens: TokenStream, receiver: &TokenStream) -> TokenStream {
    let replace = |token: TokenTree| match (&token, syn::parse2::<LitStr>(token.to_token_stream()))
    {
        (TokenTree::Ident(ident), _) if ident == "Self" => receiver.clone(),
        (_, Ok(text)) if text.value().contains("Self") => match text.value().parse() {
            Ok(code) => LitStr::new(&replace_self(code, receiver).to_string(), text.span())
                .to_token_stream(),
            Err(_) => token.into(),
        },
        (TokenTree::Group(group), _) => {
            let mut replaced =
                Group::new(group.delimiter(), replace_self(group.stream(), receiver));
            replaced.set_span(group.span());
            replaced.to_token_stream()
        }
        _ => token.into(),
    };
    tokens.into_iter().map(replace).collect()
}

/// The attributes of the type, then those of each variant and field in their order.
pub fn attribute_lists(input: &mut DeriveInput) -> Vec<&mut Vec<Attribute>> {
    let mut all = vec![&mut input.attrs];
    match &mut input.data {
        Data::Struct(data) => all.extend(data.fields.iter_mut().map(|field| &mut field.attrs)),
        Data::Enum(data) => {
            for variant in &mut data.variants {
                all.push(&mut variant.attrs);
                all.extend(variant.fields.iter_mut().map(|field| &mut field.attrs));
            }
        }
        Data::Union(_) => {}
    }
    all
}
