//! Expands `Serialize`.
//!
//! Serde takes a nested item as a value, so each one that has no value of its own is a *part*:
//! `__Part<.., N>` around the whole value, whose impl for that `N` picks out the fields again.

mod containers;

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use serde_derive_internals::ast::Style;
use serde_derive_internals::attr::Default;
use syn::spanned::Spanned;

use self::containers::Member;
use crate::bounds::Bounds;
use crate::model::{Field, Mark, Model, Naming, Shape};
use crate::name::Name;
use crate::twin;

pub fn expand(model: &Model) -> TokenStream {
    let bounds = Bounds::new(model);
    let twin = twin::expand(model, &bounds);
    let mut writer = Writer { model, bounds: &bounds, parts: Vec::new() };
    let Bounds { parameters, arguments, own, added, aliases, .. } = &bounds;

    let whole = writer.whole();
    let mut direct = writer.part(None, whole);
    if let Some((tag, _)) = model.ours.tag {
        direct = quote!(__d::UnderTag(#tag, #direct));
    }
    let foreign = writer.part(None, quote!(<__Twin<#arguments>>::serialize(__self, __out)));
    let (ident, kind, parts) = (&model.serde.ident, model.twin_kind(), &writer.parts);
    let earlier = Vec::from_iter(writer.variant_names());
    let earlier = (!earlier.is_empty())
        .then(|| quote!(const __VARIANTS: &[&::core::primitive::str] = &[#(#earlier),*];));
    quote! {
        use __d::{IsOption as _, IsOther as _, IsReadable as _, IsUnreadable as _};
        #aliases
        #twin
        #earlier

        struct __Part<'__a, #parameters const __N: usize>(&'__a #ident<#arguments>) where #own;
        #(#parts)*

        #[automatically_derived]
        impl<#parameters> __s::Serialize for #ident<#arguments> where #own #added {
            fn serialize<__S: __s::Serializer>(&self, __out: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                let __self = self;
                __d::serialize::<#kind, _>(#direct, #foreign, __out)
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

impl Writer<'_> {
    /// A value that writes as `body` does, with the fields of `shape` at hand.
    fn part(&mut self, shape: Option<&Shape>, body: TokenStream) -> TokenStream {
        let Bounds { parameters, arguments, own, added, of_fields, .. } = self.bounds;
        let (number, fields) = (self.parts.len(), shape.map(|shape| self.bind(shape)));
        self.parts.push(quote! {
            #[automatically_derived]
            impl<'__a, #parameters> __s::Serialize for __Part<'__a, #arguments #number> where #own #added #of_fields {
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
            (_, Naming::Inside(tag)) => {
                self.fields(shape, Some(Member::of(&tag[0], quote!(#name))))
            }
            _ => self.fields(shape, None),
        }
    }

    /// The names that the variants of an externally tagged enum are read by, in wire order.
    fn variant_names(&self) -> BTreeSet<&Name> {
        let shapes =
            self.model.shapes.iter().filter(|_| matches!(self.model.naming, Naming::Outside));
        shapes.flat_map(|shape| &shape.read_names).collect()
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
            Mark::None => return newtype(quote!(__d::TRIED), self.content(shape)),
        };
        let named = match variant {
            Name::Text(_, text) if matches!(model.naming, Naming::Inside(_)) => quote!(#text),
            _ => quote!(__d::NameItem(#name, #variant)),
        };
        let named = |tag: &Name| Member::of(tag, named.clone());
        match &model.naming {
            Naming::Outside => {
                let earlier = match self.variant_names().range::<&Name, _>(..variant).count() {
                    0 => quote!((&[], 0)),
                    count => quote!((__VARIANTS, #count)),
                };
                let (is_unit, content) = (shape.is_unit(), self.content(shape));
                quote!(__d::variant::<#is_unit, _, _>(__out, __d::NameItem(#name, #variant), #earlier, &#content))
            }
            Naming::First if shape.with.is_some() => containers::array(
                &[named(variant), Member::of(variant, self.content(shape))],
                false,
                false,
            ),
            Naming::First => self.fields(shape, Some(named(variant))),
            Naming::Inside(tag) if shape.is_unit() => {
                containers::map(name, vec![named(&tag[0])], &[])
            }
            Naming::Beside(tag, content) if shape.is_unit() => {
                containers::map(name, vec![named(&tag[0])], &[&content[0]])
            }
            Naming::Beside(tag, content) => containers::map(
                name,
                vec![named(&tag[0]), Member::of(&content[0], self.content(shape))],
                &[],
            ),
            Naming::Inside(tag) if matches!(shape.style, Style::Struct) && shape.with.is_none() => {
                self.fields(shape, Some(named(&tag[0])))
            }
            Naming::Inside(tag) => {
                // Under a tag of its own, no entries can make the field `Some`.
                let only = shape.present().next().filter(|field| {
                    shape.with.is_none() && field.can_be_asked() && field.ours.tag.is_none()
                });
                let check = only.map(|Field { binding, .. }| {
                    let error = error(
                        "None would be read back as Some, since an internally tagged variant has no \
                         place for it; add `content`, or give the Option a named field",
                    );
                    quote!(if (&__d::Look(#binding)).would_become_some() { return #error; })
                });
                let content = only.map(absent_keys).into_iter().chain([self.content(shape)]);
                let shared = self.shared(shape, vec![named(&tag[0])], &[], content.collect());
                quote!(#check #shared)
            }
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
        let mut plain = custom.unwrap_or_else(|| match field.ours.bytes {
            Some(span) => quote_spanned!(span=> __d::AsBytes(#binding)),
            None => quote_spanned!(field.serde.ty.span()=> (*#binding)),
        });
        if field.ours.groups.is_some() {
            plain = match (field.some, field.with) {
                (Some(_), None) => {
                    quote!(::core::option::Option::as_ref(#binding).map(__d::Groups))
                }
                _ => quote!(__d::Groups(&#plain)),
            };
        }
        match field.ours.tag {
            // An `Option` is written as its content, so the tag can go around all of a `Some`.
            Some((tag, _)) if field.some.is_some() => {
                quote!(::core::option::Option::is_some(#binding).then_some(__d::UnderTag(#tag, &#plain)))
            }
            Some((tag, _)) => quote!(__d::UnderTag(#tag, &#plain)),
            None => plain,
        }
    }

    /// An expression for whether a field is written, unless it always is.
    fn is_there(&self, field: &Field) -> Option<TokenStream> {
        let (binding, attrs) = (&field.binding, &field.serde.attrs);
        let is_some = quote!(::core::option::Option::is_some(#binding));
        let has_default = match attrs.default() {
            Default::None => !self.model.serde.attrs.default().is_none(),
            default => matches!(default, Default::Path(_)),
        };
        match (field.optional, attrs.skip_serializing_if()) {
            (false, None) => None,
            (false, Some(skip)) => Some(quote!(!#skip(#binding))),
            (true, None) => Some(is_some),
            (true, Some(skip)) if has_default => {
                let error = error(&format!(
                    "`skip_serializing_if` leaves out a Some in `{}`, which `optional` would read back \
                     as None and not as the default; remove one of the two",
                    attrs.name().serialize_name().value,
                ));
                Some(quote!(#is_some && { if #skip(#binding) { return #error; } true }))
            }
            (true, Some(skip)) => Some(quote!(#is_some && !#skip(#binding))),
        }
    }

    /// Writes the fields as an array or a map, which may have one member `more`.
    fn fields(&mut self, shape: &Shape, more: Option<Member>) -> TokenStream {
        let (mut members, mut flattened) = (Vec::from_iter(more), Vec::new());
        for field in shape.present() {
            let (value, is_there) = (self.value(shape, field), self.is_there(field));
            let shown = &field.serde.attrs.name().serialize_name().value;
            if !field.serde.attrs.flatten() {
                members.push(Member {
                    name: field.names[0].clone(),
                    value,
                    is_there,
                    is_read: field.read_names.contains(&field.names[0]),
                    in_place: self.model.is_our_array(shape).then(|| shown.clone()),
                    is_spliced: field.ours.flatten.is_some(),
                });
                continue;
            }
            if field.can_be_asked() {
                let binding = &field.binding;
                flattened.push(absent_keys(field));
                let is_there = is_there.as_ref().filter(|_| field.some.is_none());
                flattened
                    .extend(is_there.map(|it| quote!((&__d::Look(#binding)).skipped_keys(#it))));
            }
            flattened.push(
                is_there.map_or(value.clone(), |is_there| quote!((#is_there).then_some(&#value))),
            );
        }
        if shape.is_array && !shape.splices() {
            return containers::array(&members, shape.is_open(), false);
        } else if shape.is_array {
            let parts = self.part(Some(shape), containers::array(&members, shape.is_open(), true));
            return quote!(__d::join(__out, &#parts));
        }
        let own = shape.fields.iter().filter(|field| !field.serde.attrs.flatten());
        let unwritten = own.flat_map(|field| &field.read_names);
        let unwritten =
            Vec::from_iter(unwritten.filter(|&name| members.iter().all(|it| it.name != *name)));
        if flattened.is_empty() {
            containers::map(self.model.name(), members, &unwritten)
        } else {
            self.shared(shape, members, &unwritten, flattened)
        }
    }

    /// Writes a map of `members` and the entries of the `flattened` values.
    fn shared(
        &mut self,
        shape: &Shape,
        members: Vec<Member>,
        unwritten: &[&Name],
        flattened: Vec<TokenStream>,
    ) -> TokenStream {
        let parts = containers::shared_parts(self.model.name(), members, unwritten, flattened);
        let parts = self.part(Some(shape), parts);
        quote!(__d::shared(__out, &#parts))
    }
}

fn members<'a>(shape: &'a Shape) -> (Vec<&'a syn::Member>, Vec<&'a syn::Ident>) {
    let is_needed = |field: &&Field| {
        !field.skipped || shape.with.is_some() || matches!(shape.style, Style::Newtype)
    };
    shape.fields.iter().filter(is_needed).map(|field| (&field.serde.member, &field.binding)).unzip()
}

/// A value that claims the keys which would make the field `Some`, if it is `None`.
fn absent_keys(Field { binding, .. }: &Field) -> TokenStream {
    quote!((&__d::Look(#binding)).absent_keys())
}

fn error(message: &str) -> TokenStream {
    quote!(::core::result::Result::Err(<__S::Error as __s::ser::Error>::custom(#message)))
}

/// Through a newtype the serializer sees the value's type, and so whether it is a set.
fn newtype(name: impl ToTokens, value: TokenStream) -> TokenStream {
    quote!(__s::Serializer::serialize_newtype_struct(__out, #name, &#value))
}
