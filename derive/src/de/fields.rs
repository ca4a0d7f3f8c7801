//! Reads the fields of a struct or variant.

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
        match field.some.filter(|_| field.optional || tag.is_some()) {
            Some(some) => {
                let some =
                    custom.map_or_else(|| plain(some), |custom| quote!(__d::NotNone(#custom)));
                let some = under_tag(tag, some);
                if field.optional {
                    quote!(__d::Present(#some))
                } else {
                    quote!(__d::OrNull(#some))
                }
            }
            None => under_tag(tag, custom.unwrap_or_else(|| plain(ty))),
        }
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

    /// An expression for a field that a map lacks.
    pub fn missing(&self, field: &Field, name: &str) -> TokenStream {
        let (ty, error) = (field.serde.ty, error(quote!(missing_field), quote!(#name)));
        self.default(field).unwrap_or_else(|| match field.with {
            None if field.some.is_some() => quote!(::core::option::Option::None),
            None if field.ours.bytes.is_none() => quote!(__d::missing::<#ty, __A::Error>(#name)?),
            _ => quote!(return #error),
        })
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
        let argument = only.map_or(quote!(()), |Field { binding, .. }| quote!(#binding));
        let value =
            self.build(shape, |field| only.is_some_and(|only| only.binding == field.binding));
        let default = self.declare_default();
        quote!(|#argument| { #default #value })
    }

    /// The seed of a struct or variant that is an array or a map.
    pub fn fields(&mut self, shape: &Shape) -> TokenStream {
        let path = self.model.path(shape).to_string().replace(' ', "").replace("r#", "");
        let expected =
            format!("{} {path}", if shape.variant.is_some() { "variant" } else { "struct" });
        let (default, value) = (self.declare_default(), self.build(shape, |field| !field.skipped));
        let finish = quote!(::core::result::Result::Ok(#value));
        if shape.is_array() {
            let (len, reads) = (shape.present().count(), self.elements(shape, &expected));
            let visitor = self.visitor(
                &format!("{expected} as an array"),
                true,
                quote!(#default #reads #finish),
            );
            return quote!(__d::Elements(#visitor, #len));
        }
        let (reads, names) = self.entries(shape);
        let visitor = self.visitor(&expected, false, quote!(#default #reads #finish));
        match (shape.flattens(), self.model.serde.attrs.deny_unknown_fields()) {
            (false, false) => quote!(__d::Fields(#visitor)),
            (false, true) => quote!(__d::OnlyFields(#visitor, #names)),
            (true, false) => quote!(__d::Shared(#visitor)),
            (true, true) => quote!(__d::OnlyShared(#visitor)),
        }
    }

    /// Statements that read each field from an array.
    fn elements(&mut self, shape: &Shape, expected: &str) -> TokenStream {
        let expected = format!("{expected} with {} elements", shape.present().count());
        let read = |(place, field): (usize, &Field)| {
            let (binding, seed) = (&field.binding, self.field(field));
            let short = error(quote!(invalid_length), quote!(#place, &#expected));
            let missing = self.default(field).unwrap_or(quote!(return #short));
            or_else(
                binding,
                quote!(__s::de::SeqAccess::next_element_seed(&mut __in, #seed)?),
                missing,
            )
        };
        shape.present().enumerate().map(read).collect()
    }

    /// Statements that read each field from a map, and the list of its names.
    fn entries(&mut self, shape: &Shape) -> (TokenStream, TokenStream) {
        let (flattened, own): (Vec<_>, Vec<_>) =
            shape.present().partition(|field| field.serde.attrs.flatten());
        let method = if flattened.is_empty() { quote!(field) } else { quote!(own_field) };
        let mut reads = Vec::new();
        if let (Naming::Inside(tag), None) = (&self.model.naming, shape.variant) {
            // Serde does not check the name that it writes for a struct.
            reads.push((
                tag,
                quote!(__in.#method(#tag, ::core::marker::PhantomData::<__s::de::IgnoredAny>)?;),
            ));
        }
        let (mut before, mut after) = (quote!(), quote!());
        for field in own {
            let (binding, seed) = (&field.binding, self.field(field));
            let name = &field.serde.attrs.name().deserialize_name().value;
            let shown = field
                .ours
                .key
                .as_ref()
                .map_or(name.clone(), |(key, _)| format!("{name}` with key `{key}"));
            if let [key] = &field.names[..] {
                reads.push((key, quote!(let #binding = __in.#method(#key, #seed)?;)));
            } else {
                before.extend(quote!(let #binding = ::core::option::Option::None;));
                reads.extend(field.names.iter().map(|key| {
                    (key, quote!(let #binding = __d::one_of::<_, __A::Error>(#name, #binding, __in.#method(#key, #seed)?)?;))
                }));
            }
            after.extend(or_else(binding, quote!(#binding), self.missing(field, &shown)));
        }
        reads.sort_by_key(|(key, _)| *key);
        let (names, reads): (Vec<_>, Vec<_>) = reads.into_iter().unzip();
        let flattened = flattened.into_iter().map(|field| {
            let (binding, seed) = (&field.binding, self.field(field));
            quote!(let #binding = __in.flatten(false, || #seed)?;)
        });
        // A flattened `Option` must meet all of its entries before any is found to be missing.
        (quote!(#before #(#reads)* #(#flattened)* #after), quote!(&[#(#names),*]))
    }
}

fn or_else(binding: &syn::Ident, found: TokenStream, missing: TokenStream) -> TokenStream {
    quote! {
        let #binding = match #found {
            ::core::option::Option::Some(__value) => __value,
            ::core::option::Option::None => #missing,
        };
    }
}
