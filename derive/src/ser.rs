//! Expands `Serialize`.
//!
//! Serde takes a nested item as a value, so each one that has no value of its own is a *part*:
//! `__Part<.., N>` around the whole value, whose impl for that `N` picks out the fields again.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use serde_derive_internals::ast::Style;
use syn::spanned::Spanned;

use crate::bounds::Bounds;
use crate::model::{Field, Mark, Model, Naming, Shape};
use crate::name::Name;
use crate::twin;

pub fn expand(model: &Model) -> TokenStream {
    let bounds = Bounds::new(model);
    let twin = twin::expand(model, &bounds);
    let mut writer = Writer { model, bounds: &bounds, parts: Vec::new() };
    let Bounds { parameters, arguments, own, added, .. } = &bounds;

    let whole = writer.whole();
    let mut direct = writer.part(None, whole);
    if let Some((tag, _)) = model.ours.tag {
        direct = quote!(__d::UnderTag(#tag, #direct));
    }
    let foreign = writer.part(None, quote!(<__Twin<#arguments>>::serialize(__self, __out)));
    let (ident, kind, parts) = (&model.serde.ident, model.twin_kind(), &writer.parts);
    quote! {
        #twin

        struct __Part<'__a, #parameters const __N: usize>(&'__a #ident<#arguments>) where #own;
        #(#parts)*

        #[automatically_derived]
        impl<#parameters> __s::Serialize for #ident<#arguments> where #own #added {
            fn serialize<__S: __s::Serializer>(&self, __out: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                let __self = self;
                __d::serialize::<{ ::core::matches!(#kind, __d::Twin::Different) }, _>(#direct, #foreign, __out)
            }
        }
    }
}

/// Its methods return an expression that writes to `__out`, or one for a value to write.
struct Writer<'a> {
    model: &'a Model<'a>,
    bounds: &'a Bounds,
    parts: Vec<TokenStream>,
}

/// An entry of a map.
struct Entry {
    name: Name,
    value: TokenStream,
    is_there: Option<TokenStream>,
}

impl Writer<'_> {
    /// A value that writes as `body` does, with the fields of `shape` at hand.
    fn part(&mut self, shape: Option<&Shape>, body: TokenStream) -> TokenStream {
        let Bounds { parameters, arguments, own, added, .. } = self.bounds;
        let (number, fields) = (self.parts.len(), shape.map(|shape| self.bind(shape)));
        self.parts.push(quote! {
            #[automatically_derived]
            impl<'__a, #parameters> __s::Serialize for __Part<'__a, #arguments #number> where #own #added {
                #[inline]
                fn serialize<__S: __s::Serializer>(&self, __out: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                    let __self = self.0;
                    #fields
                    #body
                }
            }
        });
        quote!(__Part::<'_, #arguments #number>(__self))
    }

    fn bind(&self, shape: &Shape) -> TokenStream {
        let (members, bindings) = members(shape);
        if shape.variant.is_some() {
            let (path, error) =
                (self.model.path(shape), error("a value changed while it was written"));
            quote!(let #path { #(#members: #bindings,)* .. } = __self else { return #error; };)
        } else if self.model.serde.attrs.is_packed() {
            quote!(#(let #bindings = &{ __self.#members };)*)
        } else {
            quote!(#(let #bindings = &__self.#members;)*)
        }
    }

    fn whole(&mut self) -> TokenStream {
        let model = self.model;
        if let Some(other) = model.serde.attrs.type_into() {
            return newtype(
                "",
                quote!(::core::convert::Into::<#other>::into(::core::clone::Clone::clone(__self))),
            );
        }
        if !model.is_enum() {
            let (fields, body) = (self.bind(&model.shapes[0]), self.structure(&model.shapes[0]));
            return quote!(#fields #body);
        }
        let arms = model.shapes.iter().map(|shape| {
            let (path, (members, bindings), body) =
                (model.path(shape), members(shape), self.variant(shape));
            quote!(#path { #(#members: ref #bindings,)* .. } => { #body })
        });
        quote!(match *__self { #(#arms)* })
    }

    fn structure(&mut self, shape: &Shape) -> TokenStream {
        let (model, name) = (self.model, self.model.name());
        if let Some(field) = shape.fields.iter().find(|field| field.serde.attrs.transparent()) {
            return newtype("", self.value(shape, field));
        }
        match (shape.style, &model.naming) {
            (Style::Unit, _) => quote!(__s::Serializer::serialize_unit_struct(__out, #name)),
            (Style::Newtype, _) => newtype(name, self.value(shape, &shape.fields[0])),
            (_, Naming::Inside(tag)) => self.fields(shape, Some(entry(tag, quote!(#name)))),
            _ => self.fields(shape, None),
        }
    }

    fn variant(&mut self, shape: &Shape) -> TokenStream {
        let (model, name) = (self.model, self.model.name());
        if shape.skipped {
            let path = model.path(shape).to_string().replace(' ', "");
            return error(&format!("the enum variant {path} cannot be serialized"));
        }
        let variant = match &shape.mark {
            Mark::Names(names) => &names[0],
            Mark::Tag(tag) => {
                let content = self.content(shape);
                return quote!(__s::Serialize::serialize(&__d::UnderTag(#tag, &#content), __out));
            }
            Mark::None => return newtype("", self.content(shape)),
        };
        let named = match variant {
            Name::Text(_, text) if matches!(model.naming, Naming::Inside(_)) => quote!(#text),
            _ => quote!(__d::Name(#name, #variant)),
        };
        match &model.naming {
            Naming::Outside if shape.is_unit() => quote!(__s::Serialize::serialize(&#named, __out)),
            Naming::Outside => {
                let content = self.content(shape);
                quote!(__s::Serializer::serialize_newtype_variant(__out, #name, 0, #variant, &#content))
            }
            Naming::Inside(tag) | Naming::Beside(tag, _) if shape.is_unit() => {
                map(name, vec![entry(tag, named)], &[])
            }
            Naming::Beside(tag, content) => {
                map(name, vec![entry(tag, named), entry(content, self.content(shape))], &[])
            }
            Naming::Inside(tag) if matches!(shape.style, Style::Struct) && shape.with.is_none() => {
                self.fields(shape, Some(entry(tag, named)))
            }
            Naming::Inside(tag) => map(name, vec![entry(tag, named)], &[self.content(shape)]),
        }
    }

    /// The value that a variant holds.
    fn content(&mut self, shape: &Shape) -> TokenStream {
        let body = match (shape.with, shape.style, members(shape).1) {
            (Some(with), _, bindings) => quote!(#with(#(#bindings,)* __out)),
            (_, Style::Unit, _) => return quote!(()),
            (_, Style::Newtype, _) => return self.value(shape, &shape.fields[0]),
            _ => self.fields(shape, None),
        };
        self.part(Some(shape), body)
    }

    fn value(&mut self, shape: &Shape, field: &Field) -> TokenStream {
        let binding = &field.binding;
        let custom = field.with.map(|with| self.part(Some(shape), quote!(#with(#binding, __out))));
        let plain = custom.unwrap_or_else(|| match field.ours.bytes {
            Some(span) => quote_spanned!(span=> __d::AsBytes(#binding)),
            None => quote_spanned!(field.serde.ty.span()=> (*#binding)),
        });
        match field.ours.tag {
            // An `Option` is written as its content, so the tag can go around all of a `Some`.
            Some((tag, _)) if field.some.is_some() => {
                quote!(::core::option::Option::is_some(#binding).then_some(__d::UnderTag(#tag, &#plain)))
            }
            Some((tag, _)) => quote!(__d::UnderTag(#tag, &#plain)),
            None => plain,
        }
    }

    /// Writes the fields as an array, or as a map that may have one `more` entry.
    fn fields(&mut self, shape: &Shape, more: Option<Entry>) -> TokenStream {
        let (mut entries, mut flattened) = (Vec::from_iter(more), Vec::new());
        for field in shape.present() {
            let (binding, value) = (&field.binding, self.value(shape, field));
            let skipped =
                field.serde.attrs.skip_serializing_if().map(|skip| quote!(!#skip(#binding)));
            let is_some = field.optional.then(|| quote!(::core::option::Option::is_some(#binding)));
            let tests = Vec::from_iter(is_some.into_iter().chain(skipped));
            let is_there = (!tests.is_empty()).then(|| quote!(#(#tests)&&*));
            match (field.serde.attrs.flatten(), is_there) {
                (true, Some(is_there)) => flattened.push(quote!((#is_there).then_some(&#value))),
                (true, None) => flattened.push(value),
                (false, is_there) => {
                    entries.push(Entry { name: field.names[0].clone(), value, is_there })
                }
            }
        }
        if shape.is_array() {
            array(shape, &entries)
        } else {
            map(self.model.name(), entries, &flattened)
        }
    }
}

fn members<'a>(shape: &'a Shape) -> (Vec<&'a syn::Member>, Vec<&'a syn::Ident>) {
    let is_needed = |field: &&Field| {
        !field.skipped || shape.with.is_some() || matches!(shape.style, Style::Newtype)
    };
    shape.fields.iter().filter(is_needed).map(|field| (&field.serde.member, &field.binding)).unzip()
}

fn entry(name: &Name, value: TokenStream) -> Entry {
    Entry { name: name.clone(), value, is_there: None }
}

fn error(message: &str) -> TokenStream {
    quote!(::core::result::Result::Err(<__S::Error as __s::ser::Error>::custom(#message)))
}

/// Through a newtype the serializer sees the value's type, and so whether it is a set.
fn newtype(name: &str, value: TokenStream) -> TokenStream {
    quote!(__s::Serializer::serialize_newtype_struct(__out, #name, &#value))
}

/// Declares `__there`, which says for each entry whether it is written, and `__len`.
fn count(entries: &[Entry]) -> TokenStream {
    let tests = entries.iter().map(|entry| entry.is_there.clone().unwrap_or(quote!(true)));
    let (len, places) = (entries.len(), 0..entries.len());
    quote! {
        let __there: [bool; #len] = [#(#tests),*];
        let __len = 0usize #(+ __there[#places] as usize)*;
    }
}

/// Makes `call` for each entry that is there.
fn each(entries: &[Entry], call: impl Fn(&Name, &TokenStream) -> TokenStream) -> TokenStream {
    let calls = entries.iter().enumerate().map(|(place, entry)| {
        let call = call(&entry.name, &entry.value);
        match entry.is_there {
            Some(_) => quote!(if __there[#place] { #call?; }),
            None => quote!(#call?;),
        }
    });
    calls.collect()
}

fn array(shape: &Shape, entries: &[Entry]) -> TokenStream {
    let optional = shape.present().enumerate().filter(|(_, field)| field.optional);
    let optional = Vec::from_iter(optional.map(|(place, field)| {
        let name = &field.serde.attrs.name().serialize_name().value;
        quote!((#name, __there[#place]))
    }));
    let check = (!optional.is_empty())
        .then(|| quote!(__d::check_optional::<__S::Error>(&[#(#optional),*])?;));
    let count = count(entries);
    let calls = each(
        entries,
        |_, value| quote!(__s::ser::SerializeTuple::serialize_element(&mut __out, &#value)),
    );
    quote! {
        #count
        #check
        let mut __out = __s::Serializer::serialize_tuple(__out, __len)?;
        #calls
        __s::ser::SerializeTuple::end(__out)
    }
}

fn map(name: &str, mut entries: Vec<Entry>, flattened: &[TokenStream]) -> TokenStream {
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    let count = count(&entries);
    if flattened.is_empty() {
        let calls = each(
            &entries,
            |key, value| quote!(__s::ser::SerializeStruct::serialize_field(&mut __out, #key, &#value)),
        );
        return quote! {
            #count
            let mut __out = __s::Serializer::serialize_struct(__out, #name, __len)?;
            #calls
            __s::ser::SerializeStruct::end(__out)
        };
    }
    let calls = each(
        &entries,
        |key, value| quote!(__s::ser::SerializeMap::serialize_entry(&mut __out, &__d::Name(#name, #key), &#value)),
    );
    quote! {
        #count
        let __readable = __s::Serializer::is_human_readable(&__out);
        let mut __out = __s::Serializer::serialize_map(__out, ::core::option::Option::None)?;
        #calls
        #(__d::flatten(&mut __out, __readable, &#flattened)?;)*
        __s::ser::SerializeMap::end(__out)
    }
}
