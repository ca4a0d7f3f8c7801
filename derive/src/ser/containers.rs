//! Statements that write an array or a map to `__out`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::name::Name;

/// An entry of a map, or an element of an array.
pub struct Member {
    pub name: Name,
    pub value: TokenStream,
    /// The test for whether it is written, unless it always is.
    pub is_there: Option<TokenStream>,
    /// Whether a reader takes the entry of this name.
    pub is_read: bool,
    /// The field's name, if it must not move into the place of one that is left out.
    pub in_place: Option<String>,
    pub is_spliced: bool,
}

impl Member {
    pub fn of(name: &Name, value: TokenStream) -> Self {
        Self {
            name: name.clone(),
            value,
            is_there: None,
            is_read: true,
            in_place: None,
            is_spliced: false,
        }
    }
}

/// Declares `__there`, which says for each member whether it is written, and `__len`.
fn count(members: &[Member]) -> TokenStream {
    let len = members.len();
    if members.iter().all(|member| member.is_there.is_none()) {
        return quote!(let __len = #len;);
    }
    let tests = members.iter().map(|member| member.is_there.clone().unwrap_or(quote!(true)));
    let places = 0..len;
    quote! {
        let __there = [#(#tests),*];
        let __len = 0usize #(+ __there[#places] as usize)*;
    }
}

/// Makes `call` for each member that is there.
fn each(members: &[Member], call: impl Fn(&Member) -> TokenStream) -> TokenStream {
    let calls =
        members.iter().enumerate().map(|(place, member)| match (&member.is_there, call(member)) {
            (Some(_), call) => quote!(if __there[#place] { #call?; }),
            (None, call) => quote!(#call?;),
        });
    calls.collect()
}

/// An `Option` of the value of the member at `place`.
fn if_there(place: usize, Member { value, is_there, .. }: &Member) -> TokenStream {
    match is_there {
        Some(_) => quote!(__there[#place].then_some(&#value)),
        None => quote!(::core::option::Option::Some(&#value)),
    }
}

/// An array of `members`, or if it is to be `joined`, of the arrays that they give.
pub fn array(members: &[Member], is_open: bool, joined: bool) -> TokenStream {
    let from_first = members.iter().enumerate().skip_while(|(_, it)| it.is_there.is_none());
    let optional = from_first.filter_map(|(place, member)| {
        member.in_place.as_ref().map(|name| quote!((#name, __there[#place])))
    });
    let optional = Vec::from_iter(optional);
    let parts = members.len();
    let len = if joined { quote!(#parts) } else { quote!(__len) };
    // A sequence is how an array says that its type does not fix its length.
    let (open, compound) = match is_open {
        false => (quote!(serialize_tuple(__out, #len)), quote!(__s::ser::SerializeTuple)),
        true => (
            quote!(serialize_seq(__out, ::core::option::Option::Some(#len))),
            quote!(__s::ser::SerializeSeq),
        ),
    };
    let check = (!optional.is_empty())
        .then(|| quote!(__d::check_optional::<__S::Error>(&[#(#optional),*])?;));
    let element = |value: &TokenStream| quote!(#compound::serialize_element(&mut __out, &#value));
    let calls = if joined {
        let parts = members.iter().enumerate().map(|(place, member)| {
            let value = if_there(place, member);
            element(&if member.is_spliced {
                member.value.clone()
            } else {
                quote!(__d::OneElement(#value))
            })
        });
        quote!(#(#parts?;)*)
    } else {
        each(members, |member| element(&member.value))
    };
    let count = count(members);
    quote! {
        #count
        #check
        let mut __out = __s::Serializer::#open?;
        #calls
        #compound::end(__out)
    }
}

/// A map of `members`, whose type also reads the keys that are `unwritten`.
pub fn map(name: &str, mut members: Vec<Member>, unwritten: &[&Name]) -> TokenStream {
    members.sort_by(|a, b| a.name.cmp(&b.name));
    let left_out = members.iter().enumerate().filter(|(_, it)| it.is_there.is_some() && it.is_read);
    let left_out = left_out.map(|(place, Member { name, .. })| quote!((#name, __there[#place])));
    let claims =
        Vec::from_iter(left_out.chain(unwritten.iter().map(|name| quote!((#name, false)))));
    let claim =
        (!claims.is_empty()).then(|| quote!(__d::claim::<__S>(&mut __out, &[#(#claims),*])?;));
    let count = count(&members);
    let calls = each(
        &members,
        |Member { name, value, .. }| quote!(__s::ser::SerializeStruct::serialize_field(&mut __out, #name, &#value)),
    );
    quote! {
        #count
        let mut __out = __s::Serializer::serialize_struct(__out, #name, __len)?;
        #calls
        #claim
        __s::ser::SerializeStruct::end(__out)
    }
}

/// The parts of a map that `members` share with the `flattened` values.
pub fn shared_parts(
    name: &str,
    mut members: Vec<Member>,
    unwritten: &[&Name],
    flattened: Vec<TokenStream>,
) -> TokenStream {
    members.sort_by(|a, b| a.name.cmp(&b.name));
    let own = members.iter().enumerate().map(|(place, member)| match (&member.name, if_there(place, member)) {
        (key, value) if member.is_read => quote!(__d::FieldEntry(#name, #key, #value)),
        (key, value) => quote!(#value.map(|__value| __d::FieldEntry(#name, #key, ::core::option::Option::Some(__value)))),
    });
    let unwritten = unwritten
        .iter()
        .map(|key| quote!(__d::FieldEntry(#name, #key, ::core::option::Option::None::<()>)));
    let parts = Vec::from_iter(own.chain(unwritten).chain(flattened));
    let (count, len) = (count(&members), parts.len());
    quote! {
        #count
        let mut __out = __s::Serializer::serialize_tuple_struct(__out, __d::PARTS, #len)?;
        #(__s::ser::SerializeTupleStruct::serialize_field(&mut __out, &#parts)?;)*
        __s::ser::SerializeTupleStruct::end(__out)
    }
}
