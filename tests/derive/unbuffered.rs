//! Each row of "Serde's buffering" in `docs/format.md`, with the right result.

use std::collections::{HashMap, HashSet};
use std::fmt::Debug;
use std::net::IpAddr;

use dcbor_serde::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::{Field, P, both_ways, hex, read, refuses, round_trip, verdict, writes};
use crate::{ours, types};

ours! {
    struct Flat<T> { #[serde(flatten)] inner: T }
    #[serde(untagged)] enum Untagged<T> { Only(T) }
    #[serde(tag = "t")] enum Internal<T> { A { v: T } }
    #[serde(tag = "t", content = "c")] enum Adjacent<T> { A(T) }
}

fn everywhere<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(v: T) {
    let flat = Flat { inner: Field { v: v.clone() } };
    round_trip((flat, Untagged::Only(v.clone()), Internal::A { v: v.clone() }, Adjacent::A(v)));
}

#[test]
fn what_the_buffer_cannot_hold_round_trips() {
    types! { struct Labelled { #[serde(rename = "int:1")] alg: Option<i8> } }
    everywhere((
        (IpAddr::from([1, 2, 3, 4]), u128::MAX, i128::MIN, Labelled { alg: Some(-8) }),
        (RawValue::from_slice(&[0x80]).unwrap(), HashMap::from([(time::Month::May, 1u8)])),
        Embedded(Untagged::Only(Embedded(1u8))),
    ));
    both_ways(Flat { inner: Labelled { alg: Some(-8) } }, "a1 01 27");
    both_ways(
        Flat { inner: Map::from([(dcbor!([]), 0), (dcbor!(Tagged::<1, _>(0)), 1)]) },
        "a2 8000 c10001",
    );
    let shallow = Options::new().max_depth(1);
    assert_eq!(
        verdict(shallow.from_slice::<Untagged<Embedded<[u8; 0]>>>(&hex("41 80"))),
        "DepthLimit@1"
    );
}

#[test]
fn nothing_is_coerced_and_errors_are_exact() {
    refuses::<Internal<P>>("a2 6174 6141 6176 8107", "Data@7", "found an array");
    refuses::<Internal<u8>>("82 6141 07", "Data@0", "found an array");
    refuses::<Untagged<String>>("4161", "Data@0", "a byte string");
    refuses::<Untagged<Internal<u8>>>("a2 6174 00 6176 07", "Data@3", "unknown variant");
    refuses::<Untagged<f32>>("fb3fb999999999999a", "Data@0", "f32");
    refuses::<Flat<Option<P>>>("a1 6178 f5", "Data@3", "at x");
    refuses::<Adjacent<Vec<P>>>("a2 6163 81 a1 6178 f5 6174 6141", "Data@7", "at c[0].x");
}

#[test]
fn labels_and_strings_choose_the_right_variant() {
    ours! {
        enum Algorithm { #[serde(rename = "int:-7")] Es256, #[serde(untagged)] Other(i64) }
        #[serde(untagged)] enum TextFirst { Text(String), Bytes(ByteBuf) }
        #[serde(untagged)] enum BytesFirst { Bytes(ByteBuf), Text(String) }
        #[serde(tag = "int:1")] enum Key { #[serde(rename = "int:1")] Okp }
        struct Token { #[serde(rename = "int:4")] exp: Option<u64>, #[serde(flatten)] rest: Map }
        #[derive(Eq, Hash)] #[serde(untagged)] enum Name { Month(time::Month), Other(i64) }
    }
    both_ways([Algorithm::Es256, Algorithm::Other(-8)], "82 26 27");
    both_ways(TextFirst::Bytes(ByteBuf::from("Doe")), "43 446f65");
    both_ways(BytesFirst::Text("Doe".into()), "63 446f65");
    both_ways(Key::Okp, "a1 01 01");
    both_ways(Token { exp: Some(7), rest: Map::new() }, "a1 04 07");
    assert_eq!(read::<Token>("a1 65696e743a34 07").unwrap().exp, None);
    everywhere(HashMap::from([(Name::Month(time::Month::May), 1u8)]));
}

#[test]
fn sets_are_seen() {
    types! { enum Theirs { V { s: HashSet<i8> }, T(HashSet<i8>, u128) } }
    ours! {
        enum Ours { V { s: HashSet<i8> } }
        #[serde(transparent)] struct Transparent(im::HashSet<i8>);
    }
    let (elements, sorted) = ([-1i8, 5, 4, 3, 2, 1, 0], "87 000102030405 20");
    both_ways(
        Flat { inner: Theirs::V { s: elements.into() } },
        &format!("a1 6156 a1 6173 {sorted}"),
    );
    both_ways(Flat { inner: Theirs::T(elements.into(), 1) }, &format!("a1 6154 82 {sorted} 01"));
    both_ways(Flat { inner: Ours::V { s: elements.into() } }, &format!("a1 6156 a1 6173 {sorted}"));
    writes(&Transparent(im::HashSet::from_iter(elements)), sorted);
    writes(&Untagged::Only(im::HashSet::<i8>::from_iter(elements)), sorted);
    refuses::<Untagged<Set<Vec<u8>>>>("82 01 00", "Data@2", "must come before");
}

#[test]
fn one_encoding_is_still_one_variant() {
    ours! { #[serde(untagged)] enum Number { I(i64), F(f64) } }
    assert_eq!(from_slice::<Number>(&to_vec(&Number::F(2.0)).unwrap()).unwrap(), Number::I(2));
}
