//! Who gets which entry of a shared map.

use std::collections::BTreeMap;

use dcbor_serde::*;

use crate::common::{E, P, both_ways, read, refuses, round_trip, write_error};
use crate::{ours, types};

ours! {
    struct Flat<T> { #[serde(flatten)] inner: T }
    struct Open<T> { #[serde(flatten)] inner: T, #[serde(flatten)] rest: Map }
    struct Pair { #[dcbor(key = 1)] a: u8, #[dcbor(key = 2)] b: u8 }
}

fn map(value: Value) -> Map {
    value.as_map().unwrap().clone()
}

#[test]
fn a_map_gets_what_nothing_before_it_took() {
    let rest = map(dcbor!({0: 0, "a": 1, [1]: 2, Tagged::<1, _>(0): 3}));
    both_ways(Open { inner: Pair { a: 1, b: 2 }, rest }, "a6 0000 0101 0202 616101 810102 c10003");
    both_ways(Open { inner: map(dcbor!({1: 1})), rest: Map::new() }, "a1 01 01");
    both_ways(
        Open { inner: Open { inner: P { x: 1 }, rest: map(dcbor!({1: 1})) }, rest: Map::new() },
        "a2 0101 617801",
    );
    both_ways(Flat { inner: BTreeMap::from([((1u8, true), ())]) }, "a1 8201f5 f6");
    write_error(
        &Open { inner: Pair { a: 1, b: 2 }, rest: map(dcbor!({1: 0})) },
        ErrorKind::DuplicateKey,
    );
    refuses::<Flat<BTreeMap<u8, u8>>>("a2 0101 6161 02", "Data@3", "expected u8");
    refuses::<Open<Pair>>("a3 0101 0202 0202", "DuplicateKey@5", "");
    refuses::<Flat<Pair>>("a3 0101 0202 03 1801", "NonShortestHead@6", "");
}

#[test]
fn types_of_serdes_derive_are_read_in_place() {
    types! {
        struct Labelled { #[serde(rename = "int:1")] a: Option<u128>, raw: RawValue }
        struct Theirs { x: u8, #[serde(flatten)] inner: BTreeMap<String, u8> }
    }
    let raw = RawValue::from_slice(&[0x80]).unwrap();
    both_ways(
        Open { inner: Labelled { a: Some(7), raw }, rest: map(dcbor!({2: 2})) },
        "a3 0107 0202 63726177 80",
    );
    both_ways(Flat { inner: Theirs { x: 1, inner: [("y".into(), 2)].into() } }, "a2 617801 617902");
    for (inner, entry) in [
        (E::U, "6155 f6"),
        (E::N(1), "614e 01"),
        (E::T(1, 2), "6154 820102"),
        (E::S { b: 2, aa: 3, a: 1 }, "6153 a3 616101 616202 62616103"),
    ] {
        both_ways(Open { inner, rest: map(dcbor!({0: 0})) }, &format!("a2 0000 {entry}"));
    }
    refuses::<Flat<E>>("a1 6155 01", "Data@3", "");
    refuses::<Flat<E>>("a1 0000", "Data@0", "no key of the map names a variant");
}

#[test]
fn an_option_is_none_only_where_it_met_no_entry() {
    both_ways(Open { inner: None::<Pair>, rest: map(dcbor!({3: 3})) }, "a1 0303");
    both_ways(Open { inner: None::<P>, rest: map(dcbor!({3: 3})) }, "a1 0303");
    both_ways(Open { inner: None::<E>, rest: map(dcbor!({3: 3})) }, "a1 0303");
    both_ways(Flat { inner: Some(Pair { a: 1, b: 2 }) }, "a2 0101 0202");
    refuses::<Flat<Option<Pair>>>("a1 0202", "Data@0", "missing field `a`");
    refuses::<Flat<Option<Pair>>>("a2 0101 02f5", "Data@4", "at [2]");
    refuses::<Flat<Option<Flat<Pair>>>>("a1 0202", "Data@0", "missing field `a`");
    refuses::<Flat<Option<BTreeMap<u8, u8>>>>("a1 f5 00", "Data@1", "expected u8");
    ours! {
        #[serde(untagged)] enum Either { Pair(Pair), P(P) }
        #[dcbor(optional)] struct Loose { a: Option<u8> }
    }
    both_ways(
        Open { inner: Some(Either::P(P { x: 1 })), rest: map(dcbor!({1: 1})) },
        "a2 0101 617801",
    );
    refuses::<Flat<Option<Either>>>("a1 6178 f5", "Data@3", "at x");
    assert_eq!(read::<Flat<Option<Loose>>>("a0").unwrap().inner, Some(Loose { a: None }));
}

#[test]
fn an_untagged_unit_variant_swallows_nothing() {
    ours! { #[serde(untagged)] enum Maybe { Nothing, P(P) } }
    both_ways(Flat { inner: Maybe::Nothing }, "a0");
    both_ways(Flat { inner: Maybe::P(P { x: 1 }) }, "a1 617801");
}

#[test]
fn what_has_no_entries_cannot_be_flattened() {
    fn refused<T: serde::Serialize + serde::de::DeserializeOwned + std::fmt::Debug>(
        inner: T,
        words: &str,
    ) {
        write_error(&Flat { inner }, ErrorKind::Data);
        refuses::<Flat<T>>("a1 617801", "Data@0", words);
    }
    ours! { #[dcbor(tag = 9)] struct Under { x: u8 } }
    refused(1u8, "can be flattened");
    refused(vec![1u8], "can be flattened");
    refused(Under { x: 1 }, "expected tag 9, but no key");
    refused(Tagged::<9, _>(P { x: 1 }), "can be flattened");
    refused(Embedded(P { x: 1 }), "can be flattened");
    refused(RawValue::from_slice(&[0xa0]).unwrap(), "can be flattened");
    types! { #[serde(rename = "$serde_json::private::Number")] struct Private { x: u8 } }
    write_error(&Flat { inner: Private { x: 1 } }, ErrorKind::Data);
}

#[test]
fn one_shared_map_leaves_nothing_for_the_next() {
    types! { struct Newtype(P); }
    both_ways([1, 2].map(|x| Flat { inner: Newtype(P { x }) }), "82 a1617801 a1617802");
}

#[test]
fn an_entry_goes_to_one_field_and_a_failed_variant_frees_only_its_own() {
    ours! {
        struct Twice { #[serde(flatten)] first: P, #[serde(flatten)] second: Option<P> }
        #[serde(untagged)] enum Either { Pair(Pair), P(P) }
        struct After { #[dcbor(key = 0)] id: u8, #[serde(flatten)] inner: Open<Either> }
    }
    both_ways(Twice { first: P { x: 1 }, second: None }, "a1 617801");
    let inner = Open { inner: Either::P(P { x: 1 }), rest: map(dcbor!({1: 1})) };
    both_ways(After { id: 7, inner }, "a3 0007 0101 617801");
}

#[test]
fn what_serdes_buffer_held_is_not_lost_to_a_later_map() {
    let open = read::<Open<crate::common::Flat<P>>>("a2 617801 617902").unwrap();
    assert_eq!((open.inner.inner.x, open.rest), (1, map(dcbor!({"x": 1, "y": 2}))));
}

#[test]
fn a_field_is_found_among_many_entries_and_lookalikes() {
    ours! {
        struct Back { #[serde(flatten)] last: P, #[serde(flatten)] inner: Open<Pair> }
        #[dcbor(optional)]
        struct Long { abcdefgh: Option<u8>, abcdefghi: Option<u8>, #[dcbor(key = 4294967296)] far: Option<u8> }
    }
    let rest = Map::from_iter((3..40).chain([0]).map(|key| (key, 0)));
    round_trip(Back { last: P { x: 9 }, inner: Open { inner: Pair { a: 7, b: 8 }, rest } });
    let rest = map(dcbor!({"abcdefga": 1, "abcdefgha": 2, 4294967297u64: 3}));
    for value in [None, Some(7)] {
        let inner = Long { abcdefgh: value, abcdefghi: value, far: value };
        round_trip(Open { inner, rest: rest.clone() });
    }
}

#[test]
fn the_content_of_a_tagged_variant_decides_on_unknown_entries() {
    types! { #[serde(deny_unknown_fields)] struct Strict { x: u8 } }
    ours! { #[serde(tag = "t")] enum Kind { A(Strict), B(Flat<P>), #[serde(untagged)] Other(Pair) } }
    both_ways(Kind::A(Strict { x: 1 }), "a2 6174 6141 617801");
    refuses::<Kind>("a3 6174 6141 617801 617902", "Data@8", "unknown field");
    let loose = Kind::B(Flat { inner: P { x: 1 } });
    assert_eq!(read::<Kind>("a3 6174 6142 617801 617902").unwrap(), loose);
    both_ways(Flat { inner: loose }, "a2 6174 6142 617801");
    both_ways(Flat { inner: Kind::Other(Pair { a: 1, b: 2 }) }, "a2 0101 0202");
}

#[test]
fn an_entry_that_was_only_looked_at_is_passed_whole() {
    ours! { struct Back { #[serde(flatten)] absent: Option<P>, #[serde(flatten)] pair: Pair } }
    for text in ["a".repeat(23), "a".repeat(24), "a".repeat(100)] {
        let bytes = to_vec(&dcbor!([{1: 7, 2: 8, "y": text.as_str()}, 9])).unwrap();
        let back = Back { absent: None, pair: Pair { a: 7, b: 8 } };
        assert_eq!(from_slice::<(Back, u8)>(&bytes).unwrap(), (back, 9));
    }
}

/// A shared map takes a shortcut when the key that is asked for is the next.
#[test]
fn any_run_of_keys_reads_flattened_as_it_does_under_serdes_derive() {
    macro_rules! declare {
        ($derive:ident, $name:ident) => {
            $derive! {
                struct $name {
                    #[serde(rename = "int:1")] one: Option<u8>,
                    a: Option<u8>,
                    #[serde(rename = "é")] accent: Option<u8>,
                    prefixed_x: Option<u8>,
                    prefixed_z: Option<u8>,
                }
            }
        };
    }
    declare!(ours, Ours);
    declare!(types, Theirs);
    let texts = ["a", "b", "é", "prefixed_x", "prefixed_y", "prefixed_z"];
    let mut keys = Vec::from(texts.map(|text| to_vec(text).unwrap()));
    keys.extend([vec![0x01], vec![0x18, 0x01], vec![0x78, 0x01, b'a']]);
    for run in 0..keys.len().pow(3) {
        let mut input = vec![0xa3];
        for place in 0..3 {
            input.extend(&keys[run / keys.len().pow(place) % keys.len()]);
            input.push(place as u8);
        }
        let bytes =
            |found: Result<Result<Vec<u8>>>| found.map(Result::unwrap).map_err(|e| e.to_string());
        let ours = from_slice::<Flat<Ours>>(&input).map(|flat| to_vec(&flat.inner));
        let theirs = from_slice::<Theirs>(&input).map(|value| to_vec(&value));
        assert_eq!(bytes(ours), bytes(theirs), "{input:02x?}");
    }
}
