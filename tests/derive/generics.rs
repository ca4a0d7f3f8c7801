//! What compiles under serde's derive compiles under ours, and asks no more of its parameters.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use dcbor_serde::derive::{Deserialize, Serialize};
use dcbor_serde::{from_slice, to_vec};
use serde::de::DeserializeOwned;

use crate::common::{hex, round_trip, writes};
use crate::ours;

trait Store {
    type Id: serde::Serialize + DeserializeOwned;
    type Conn;
    type Row;
}

/// It has no impl of any trait.
struct Opaque;

#[derive(serde::Serialize, serde::Deserialize)]
struct Key(u8);

impl Store for Opaque {
    type Id = Key;
    type Conn = Opaque;
    type Row = Opaque;
}

#[derive(Serialize, Deserialize)]
struct Id<T>(u8, #[serde(skip, default = "Default::default")] PhantomData<T>);

fn comes_back<T: serde::Serialize + DeserializeOwned>(bytes: &str) {
    assert_eq!(to_vec(&from_slice::<T>(&hex(bytes)).unwrap()).unwrap(), hex(bytes));
}

#[test]
fn associated_types() {
    #[derive(Serialize, Deserialize)]
    struct Table<C: Store> {
        #[serde(default)]
        a: Vec<C::Id>,
        #[serde(skip)]
        _conn: Option<C::Conn>,
        b: Vec<Id<C::Row>>,
    }
    #[derive(Serialize, Deserialize)]
    struct Stated<I: Iterator>(Vec<I::Item>, Option<I::Item>)
    where
        I::Item: serde::Serialize + DeserializeOwned;
    #[derive(Serialize, Deserialize)]
    struct Unstated<I: Iterator>(BTreeMap<u8, I::Item>, Vec<(I::Item, Vec<I::Item>)>);

    comes_back::<Table<Opaque>>("a2 6161 8101 6162 818102");
    comes_back::<Stated<std::ops::Range<u8>>>("82 8101 02");
    comes_back::<Unstated<std::ops::Range<u8>>>("82 a10102 80");
}

#[test]
fn self_in_attributes() {
    #[derive(Clone, Serialize, Deserialize)]
    #[serde(
        into = "Plain<Self>",
        bound(serialize = "Self: Clone", deserialize = "T: DeserializeOwned")
    )]
    struct Own<T>(T);
    #[derive(Serialize)]
    struct Plain<T>(PhantomData<T>);
    impl<T> From<T> for Plain<T> {
        fn from(_: T) -> Self {
            Self(PhantomData)
        }
    }
    writes(&from_slice::<Own<u8>>(&[1]).unwrap(), "f6");
}

#[test]
fn a_name_twice_where_nothing_is_read_wrongly() {
    #[derive(Serialize)]
    enum Written {
        #[serde(rename = "a")]
        A,
        #[serde(rename = "a")]
        B,
    }
    #[derive(Serialize)]
    struct Either {
        #[serde(rename = "a", skip_serializing_if = "Option::is_none")]
        number: Option<u8>,
        #[serde(rename = "a", skip_serializing_if = "Option::is_none")]
        flag: Option<bool>,
    }
    writes(&[Written::A, Written::B], "82 6161 6161");
    writes(&Either { number: None, flag: Some(true) }, "a1 6161 f5");
}

#[test]
fn unusual_names_and_lifetimes() {
    #[derive(Serialize, Deserialize)]
    #[expect(non_camel_case_types, reason = "it is the name of the trait's method")]
    enum Verb {
        serialize,
    }
    #[derive(Serialize)]
    struct Lent<'a> {
        a: &'a str,
    }
    impl<'de> serde::Deserialize<'de> for Lent<'static> {
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            Ok(Self { a: "" })
        }
    }
    #[derive(Serialize)]
    struct Around<'a> {
        #[serde(flatten)]
        lent: Option<Lent<'a>>,
    }
    comes_back::<Verb>("69 73657269616c697a65");
    writes(&Around { lent: None }, "a0");
}

#[test]
fn remote_and_identifier_types() {
    #[derive(Serialize, Deserialize)]
    #[serde(remote = "std::ops::Range<u8>")]
    struct RangeDef {
        start: u8,
        end: u8,
    }
    #[derive(Serialize, Deserialize)]
    struct Span(#[serde(with = "RangeDef")] std::ops::Range<u8>);
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(variant_identifier)]
    enum Word {
        A,
    }
    comes_back::<Span>("a2 63656e64 02 657374617274 01");
    assert_eq!(from_slice::<Word>(b"\x61A").unwrap(), Word::A);
}

#[test]
fn a_field_may_need_an_owned_form_of_the_type_of_another_field() {
    fn owned<'de, D, T>(deserializer: D) -> std::result::Result<T, D::Error>
    where
        D: serde::Deserializer<'de>,
        T: serde::de::DeserializeOwned,
    {
        T::deserialize(deserializer)
    }
    ours! {
        struct Opened(u8, #[dcbor(optional)] Option<dcbor_serde::Verbatim<Vec<u8>>>);
        struct With { a: u8, #[serde(deserialize_with = "owned")] b: Vec<u8> }
    }
    round_trip(Opened(1, Some(dcbor_serde::Verbatim::new(vec![2]).unwrap())));
    round_trip(With { a: 1, b: vec![2] });
}
