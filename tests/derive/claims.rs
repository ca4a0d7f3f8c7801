//! The writer refuses an entry that a reader would give to a field which wrote nothing.

use std::collections::BTreeMap;

use dcbor_serde::*;

use crate::combinations::{Two, map};
use crate::common::{CDE, E, P, both_ways, hex, round_trip, write_error};
use crate::{ours, types};

#[test]
fn an_entry_that_would_move_to_another_field_is_not_written() {
    type Alias = Option<P>;
    types! { struct Theirs { #[serde(skip_serializing_if = "Option::is_none")] x: Option<u8> } }
    ours! {
        struct Header { #[dcbor(key = 1, optional)] alg: Option<i8>, #[serde(flatten)] rest: Map }
        struct Inner { #[dcbor(key = 1, optional)] alg: Option<i8>, #[serde(alias = "old")] new: u8 }
        struct Absent { #[serde(flatten)] point: Alias, #[serde(flatten)] rest: Map }
        enum Outside { A, B }
    }
    fn refused(value: impl serde::Serialize) {
        write_error(&value, ErrorKind::DuplicateKey);
    }
    let (alg, x, inner) =
        (map(dcbor!({1: -7})), map(dcbor!({"x": 1})), Inner { alg: None, new: 0 });
    refused(Header { alg: None, rest: alg.clone() });
    refused(Two { a: Header { alg: None, rest: Map::new() }, b: alg.clone() });
    refused(Two { a: inner.clone(), b: alg.clone() });
    refused(Two { a: alg.clone(), b: inner.clone() });
    refused(Two { a: inner.clone(), b: BTreeMap::from([("old", 1)]) });
    refused(Two { a: Theirs { x: None }, b: x.clone() });
    refused(Two { a: Theirs { x: None }, b: P { x: 1 } });
    refused(Absent { point: None, rest: x });
    refused(Two { a: Outside::B, b: map(dcbor!({"A": null})) });
    round_trip(Two { a: Outside::A, b: map(dcbor!({"B": null})) });
    round_trip(Two { a: P { x: 1 }, b: Theirs { x: None } });
    round_trip(Two { a: inner, b: map(dcbor!({2: 2, "alg": 3})) });
    round_trip(Absent { point: None, rest: alg });
}

#[test]
fn a_flattened_none_is_not_written_beside_what_would_make_it_some() {
    macro_rules! beside {
        ($name:ident: $absent:ty) => {
            ours! { struct $name<T> { #[serde(flatten)] absent: Option<$absent>, #[serde(flatten)] other: T } }
        };
    }
    ours! {
        #[serde(tag = "t")] #[dcbor(key = 1)] enum Key { #[dcbor(key = 4)] Sym }
        enum Named { #[serde(alias = "a")] One(u8), Two(u8) }
        struct Inner { x: u8, note: Option<u8> }
        struct Newtype(Inner);
        struct Note { note: u8 }
    }
    beside!(NoKey: Key);
    beside!(NoName: Named);
    beside!(NoInner: Option<Newtype>);
    let kind = ErrorKind::DuplicateKey;
    write_error(&NoKey { absent: None, other: map(dcbor!({1: 4})) }, kind);
    round_trip(NoKey { absent: None, other: map(dcbor!({1: 5})) });
    write_error(&NoName { absent: None, other: map(dcbor!({"a": 4})) }, kind);
    write_error(&Two { a: Named::Two(1), b: map(dcbor!({"a": 4})) }, kind);
    write_error(&NoInner { absent: None, other: map(dcbor!({"note": 4})) }, kind);
    write_error(&NoInner { absent: None, other: P { x: 1 } }, kind);
    round_trip(NoInner { absent: None, other: Note { note: 1 } });
}

#[test]
fn a_key_is_claimed_as_its_profile_writes_it() {
    ours! { struct Open { #[dcbor(optional)] é: Option<u8>, #[serde(flatten)] rest: BTreeMap<String, u8> } }
    let value = Open { é: None, rest: [("e\u{301}".into(), 1)].into() };
    write_error(&value, ErrorKind::DuplicateKey);
    assert_eq!(CDE.to_vec(&value).unwrap(), hex("a1 6365cc81 01"));

    ours! { struct Accent { #[serde(skip_serializing_if = "Option::is_none")] é: Option<u8> } }
    types! { struct TheirFlat<T> { #[serde(flatten)] inner: T } }
    let earlier = Two { a: value.rest, b: Accent { é: None } };
    let nested = TheirFlat { inner: earlier.clone() };
    write_error(&earlier, ErrorKind::DuplicateKey);
    assert_eq!(CDE.to_vec(&earlier).unwrap(), hex("a1 6365cc81 01"));
    assert_eq!(CDE.to_vec(&Two { a: nested, b: Map::new() }).unwrap(), hex("a1 6365cc81 01"));
    assert_eq!(to_vec(&Two { a: earlier.a, b: P { x: 1 } }).unwrap(), hex("a2 617801 62c3a9 01"));
}

#[test]
fn a_struct_that_is_not_written_keeps_its_keys_from_later_fields() {
    ours! {
        #[derive(Default)] #[dcbor(optional)] struct Header { alg: Option<u8> }
        struct Open { x: u8, #[serde(flatten)] header: Header }
        struct Closed { x: u8, #[serde(flatten)] more: E }
        struct MaybeOpen { #[serde(flatten)] it: Option<Open> }
        struct MaybeClosed { #[serde(flatten)] it: Option<Closed> }
        struct Skipping<T> { #[serde(flatten, skip_serializing_if = "is_empty")] header: Header, #[serde(flatten)] rest: T }
    }
    fn is_empty(header: &Header) -> bool {
        header.alg.is_none()
    }
    write_error(&Two { a: MaybeOpen { it: None }, b: P { x: 1 } }, ErrorKind::DuplicateKey);
    round_trip(Two { a: MaybeClosed { it: None }, b: P { x: 1 } });
    let header = Header::default;
    write_error(
        &Skipping { header: header(), rest: map(dcbor!({"alg": 1})) },
        ErrorKind::DuplicateKey,
    );
    write_error(
        &Skipping { header: header(), rest: Header { alg: Some(1) } },
        ErrorKind::DuplicateKey,
    );
    round_trip(Skipping { header: header(), rest: P { x: 1 } });
    round_trip(Skipping { header: Header { alg: Some(1) }, rest: P { x: 1 } });
}

#[test]
fn any_key_is_enough_for_an_absent_struct_that_requires_none() {
    ours! {
        #[serde(tag = "t")] struct Loose { x: Option<u8> }
        #[serde(tag = "t")] enum Kind { A }
        struct NoLoose<T> { #[serde(flatten)] absent: Option<Loose>, #[serde(flatten)] other: T }
    }
    write_error(&NoLoose { absent: None, other: Kind::A }, ErrorKind::DuplicateKey);
    write_error(&NoLoose { absent: None, other: P { x: 1 } }, ErrorKind::DuplicateKey);
}

#[test]
fn a_none_under_a_tag_of_its_own_cannot_become_some() {
    ours! { #[serde(tag = "t")] enum Holder { A(#[dcbor(tag = 7)] Option<Map>) } }
    both_ways(Holder::A(None), "a1 6174 6141");
}
