//! Reads the fields of a struct or variant.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use serde_derive_internals::attr::Default;
use syn::Type;
use syn::spanned::Spanned;

use super::{Reader, error, under_tag};
use crate::model::{Field, Naming, Shape};

impl Reader<'_> {
    pub fn field(&mut self, field: &Field) -> TokenStream {
        let (ty, tag) = (field.serde.ty, field.ours.tag.map(|(tag, _)| tag));
        let custom = field.with.map(|with| self.seed(&quote!(#ty), quote!(#with(__in))));
        let plain = |ty: &Type| match field.ours.bytes {
            Some(span) => quote_spanned!(span=> __d::FromBytes::<#ty>(::core::marker::PhantomData)),
            None => quote_spanned!(ty.span()=> ::core::marker::PhantomData::<#ty>),
        };
        let is_grouped = field.ours.groups.is_some();
        let mut grouped = |seed: TokenStream, value: &Type| match (is_grouped, field.ours.flatten) {
            (false, _) => seed,
            (true, Some(_)) => quote!(__d::Grouped(#seed)),
            (true, None) => self.only_part(quote!(__d::Last(__d::Grouped(#seed))), value),
        };
        let opens_option = field.optional || tag.is_some() || is_grouped && custom.is_none();
        match field.some.filter(|_| opens_option && field.ours.flatten.is_none()) {
            Some(some) => {
                let seed =
                    custom.map_or_else(|| plain(some), |custom| quote!(__d::NotNone(#custom)));
                let some = under_tag(tag, grouped(seed, some));
                if field.optional {
                    quote!(__d::Present(#some))
                } else {
                    quote!(__d::OrNull(#some))
                }
            }
            None => under_tag(tag, grouped(custom.unwrap_or_else(|| plain(ty)), ty)),
        }
    }

    /// The seed of an array that is all one part.
    fn only_part(&mut self, seed: TokenStream, value: &Type) -> TokenStream {
        let body = quote!(__d::next_part(&mut __in, #seed));
        let visitor = self.visitor_of(&quote!(#value), "an array of groups", true, body);
        quote!(__d::Joined(__d::request::JOINED, #visitor))
    }

    /// The value that a field has without an entry, if an attribute gives one.
    fn default(&self, field: &Field) -> Option<TokenStream> {
        let member = &field.serde.member;
        match field.serde.attrs.default() {
            // `None` is what gets left out, so no other default could be read back.
            _ if field.optional && !field.skipped => Some(quote!(::core::option::Option::None)),
            Default::Default => Some(quote!(::core::default::Default::default())),
            Default::Path(path) => Some(quote!(#path())),
            Default::None if self.model.serde.attrs.default().is_none() => None,
            Default::None => Some(quote!(__default.#member)),
        }
    }

    /// An expression for the `Result` of a field that a map lacks.
    pub fn missing(&self, field: &Field, name: &str) -> TokenStream {
        let (ty, is_bytes) = (field.serde.ty, field.ours.bytes.is_some());
        let none = (is_bytes && field.some.is_some()).then(|| quote!(::core::option::Option::None));
        match self.default(field).or(none) {
            Some(value) => quote!(::core::result::Result::Ok::<_, __A::Error>(#value)),
            None if field.with.is_some() || is_bytes => error(quote!(missing_field), quote!(#name)),
            None => quote!(__d::missing::<#ty, __A::Error>(#name)),
        }
    }

    /// An expression for the whole value. Fields that `is_read` denies take their defaults.
    fn build(&self, shape: &Shape, is_read: impl Fn(&Field) -> bool) -> TokenStream {
        let fields = shape.fields.iter().map(|field| {
            let (member, binding) = (&field.serde.member, &field.binding);
            let default = (!is_read(field)).then(|| {
                self.default(field).unwrap_or(quote!(::core::default::Default::default()))
            });
            let value = default.unwrap_or(quote!(#binding));
            quote!(#member: #value)
        });
        let path = self.model.path(shape);
        quote!(#path { #(#fields),* })
    }

    fn declare_default(&self) -> Option<TokenStream> {
        let this = &self.this;
        match self.model.serde.attrs.default() {
            Default::None => None,
            Default::Default => {
                Some(quote!(let __default: #this = ::core::default::Default::default();))
            }
            Default::Path(path) => Some(quote!(let __default: #this = #path();)),
        }
    }

    /// A closure from the `only` field that is read, or from `()`, to the whole value.
    pub fn build_from(&self, shape: &Shape, only: Option<&Field>) -> TokenStream {
        let argument = only.map_or(quote!(()), |Field { binding, serde, .. }| {
            let ty = serde.ty;
            quote!(#binding: #ty)
        });
        let value =
            self.build(shape, |field| only.is_some_and(|only| only.binding == field.binding));
        let default = self.declare_default();
        quote!(|#argument| { #default #value })
    }

    /// The seed of a struct or variant that is a map, or an array with `before` elements before it.
    pub fn fields(&mut self, shape: &Shape, before: usize) -> TokenStream {
        let path = self.model.path(shape).to_string().replace(' ', "").replace("r#", "");
        let expected =
            format!("{} {path}", if shape.variant.is_some() { "variant" } else { "struct" });
        let (default, value) = (self.declare_default(), self.build(shape, |field| !field.skipped));
        let finish = quote!(::core::result::Result::Ok(#value));
        if shape.is_array {
            let (len, reads) = (shape.present().count(), self.elements(shape, &expected, before));
            let visitor = self.visitor(
                &format!("{expected} as an array"),
                true,
                quote!(#default #reads #finish),
            );
            return match (shape.splices(), shape.is_open()) {
                (false, false) => {
                    quote!(__d::Elements(::core::option::Option::Some(#len), #visitor))
                }
                (false, true) => quote!(__d::Elements(::core::option::Option::None, #visitor)),
                (true, false) => quote!(__d::Joined(__d::request::JOINED, #visitor)),
                (true, true) => quote!(__d::Joined(__d::request::JOINED_OPEN, #visitor)),
            };
        }
        let (reads, names) = self.entries(shape);
        let visitor = self.visitor(&expected, false, quote!(#default #reads #finish));
        match (shape.flattens(), self.model.serde.attrs.deny_unknown_fields()) {
            (false, false) => quote!(__d::Fields(__d::request::FIELDS, #names, #visitor)),
            (false, true) => quote!(__d::Fields(__d::request::ONLY_FIELDS, #names, #visitor)),
            (true, false) => quote!(__d::Shared(__d::request::SHARED, #visitor)),
            (true, true) => quote!(__d::Shared(__d::request::ONLY_SHARED, #visitor)),
        }
    }

    /// Statements that read each field from an array.
    fn elements(&mut self, shape: &Shape, expected: &str, before: usize) -> TokenStream {
        let len = shape.present().count();
        let more = if shape.splices() { "parts" } else { "elements" };
        let expected = format!("{expected} with {} {more}", before + len);
        let required = shape.present().enumerate().filter(|(_, it)| self.default(it).is_none());
        let least = required.last().map_or(0, |(place, _)| place + 1);
        let check = (before == 0 && !shape.splices()).then(|| {
            let hint = quote!(__s::de::SeqAccess::size_hint(&__in));
            quote!(__d::check_length::<__A::Error>(#hint, [#least, #len], #expected)?;)
        });
        let read = |(place, field): (usize, &Field)| {
            let (binding, seed, found) = (&field.binding, self.field(field), before + place);
            let element = match field.ours.flatten {
                Some(_) if place + 1 == len => {
                    return declare(binding, next_part(quote!(__d::Last(#seed))));
                }
                Some(_) => return declare(binding, next_part(seed)),
                None if shape.splices() => next_part(quote!(__d::Element(#seed))),
                None => quote!(__s::de::SeqAccess::next_element_seed(&mut __in, #seed)?),
            };
            let short = error(quote!(invalid_length), quote!(#found, &#expected));
            declare(
                binding,
                or_else(
                    element,
                    quote!(__value),
                    self.default(field).unwrap_or(quote!(return #short)),
                ),
            )
        };
        check.into_iter().chain(shape.present().enumerate().map(read)).collect()
    }

    /// Statements that read each field from a map, and the list of its names.
    ///
    /// The keys are asked for in wire order, and a field is missing once its last key is. So a
    /// variant fails at the first key that rules it out.
    fn entries(&mut self, shape: &Shape) -> (TokenStream, TokenStream) {
        let (flattened, own): (Vec<_>, Vec<_>) =
            shape.present().partition(|field| field.serde.attrs.flatten());
        let (mut reads, mut before, mut after) = (BTreeMap::new(), quote!(), quote!());
        for field in own {
            let (binding, seed) = (&field.binding, self.field(field));
            let name = &field.serde.attrs.name().deserialize_name().value;
            let shown = field
                .ours
                .key
                .as_ref()
                .map_or(name.clone(), |(key, _)| format!("{name}` with key `{key}"));
            // Of two fields with one name, the first has it.
            let keys =
                BTreeSet::from_iter(field.names.iter().filter(|key| !reads.contains_key(key)));
            let missing = self.missing(field, &shown);
            let settle = |found| match flattened.is_empty() {
                true => declare(binding, or_else(found, quote!(__value), quote!(#missing?))),
                false => declare(
                    binding,
                    or_else(
                        found,
                        quote!(::core::result::Result::Ok(__value)),
                        quote!(__in.defer(#missing)?),
                    ),
                ),
            };
            after.extend((!flattened.is_empty()).then(|| quote!(let #binding = #binding?;)));
            if keys.len() != 1 {
                let ty = field.serde.ty;
                before.extend(quote!(let #binding = ::core::option::Option::None::<#ty>;));
            }
            before.extend(keys.is_empty().then(|| settle(quote!(#binding))));
            for &key in &keys {
                let mut found = quote!(__in.field(&[#key], #seed)?);
                if keys.len() > 1 {
                    found = quote!(__d::one_of::<_, __A::Error>(#name, #binding, #found)?);
                }
                reads.insert(
                    key,
                    if keys.last() == Some(&key) { settle(found) } else { declare(binding, found) },
                );
            }
        }
        if let (Naming::Inside(tags), None) = (&self.model.naming, shape.variant) {
            // Serde does not check the name that it writes for a struct.
            let ignored = quote!(::core::marker::PhantomData::<__s::de::IgnoredAny>);
            for tag in tags {
                reads.entry(tag).or_insert(quote!(__in.field(&[#tag], #ignored)?;));
            }
        }
        let (names, reads) = (reads.keys(), reads.values());
        let mut parts =
            if flattened.is_empty() { quote!(__in.show_unknown(&[])?;) } else { quote!() };
        for (place, field) in flattened.iter().enumerate() {
            let (binding, seed) = (&field.binding, self.field(field));
            if flattened.len() == 1 {
                parts.extend(quote!(let #binding = __in.part(true, || #seed)?;));
            } else {
                let is_last = place + 1 == flattened.len();
                parts.extend(quote!(let #binding = __in.part(#is_last, || #seed); let #binding = __in.defer(#binding)?;));
                after.extend(quote!(let #binding = #binding?;));
            }
        }
        if flattened.len() > 1 {
            let bindings = flattened.iter().map(|field| &field.binding);
            let all = quote!((#(#bindings),*));
            parts = quote!(let #all = loop { #parts if !__in.start_over() { break #all; } };);
        }
        (quote!(#before #(#reads)* #parts #after), quote!(&[#(#names),*]))
    }
}

/// An expression that reads the next part of a joined array, of which there is always one.
pub fn next_part(seed: TokenStream) -> TokenStream {
    quote!(__d::next_part(&mut __in, #seed)?)
}

fn declare(binding: &syn::Ident, value: TokenStream) -> TokenStream {
    quote!(let #binding = #value;)
}

/// An expression for `present`, with the `__value` that was `found`, or else for `missing`.
fn or_else(found: TokenStream, present: TokenStream, missing: TokenStream) -> TokenStream {
    quote! {
        match #found {
            ::core::option::Option::Some(__value) => #present,
            ::core::option::Option::None => #missing,
        }
    }
}
