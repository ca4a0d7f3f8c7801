//! Serde's buffer: what round-trips through it, and each thing that it cannot do, with its remedy.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::net::IpAddr;

use dcbor_serde::{
    AnyTagged, Embedded, ErrorKind, Map, Options, Tagged, Value, dcbor, from_slice,
    from_slice_exact, to_vec,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_bytes::ByteBuf;

use crate::common::*;
use crate::types;

#[test]
fn ordinary_data_round_trips() {
    round_trip_everywhere((
        (2.0f32, -4.0f64, 0.1f32, 0.1f64, 2f64.powi(63), u64::MAX, i64::MIN),
        ('é', String::from("a"), ByteBuf::from([1]), Some(1u8), None::<u8>, ()),
        vec![E::U, E::N(1), E::T(1, 2), E::S { b: 1, aa: 2, a: 3 }],
        BTreeMap::from([(0u64, 1u8), (i64::MAX as u64, 2), (u64::MAX, 3)]),
        (Tagged::<1, f64>(2.0), AnyTagged { tag: 7, value: Tagged::<8, _>(P { x: 1 }) }),
        dcbor!({1: Tagged::<1, _>([Tagged::<0, _>(())]), [[]]: u128::MAX, "": [[1], []]}),
    ));
}

#[test]
fn a_flattened_map_takes_keys_of_any_scalar_type() {
    both_ways(Flat { inner: BTreeMap::from([(-3i8, 1u8)]) }, "a1 22 01");
    both_ways(Flat { inner: BTreeMap::from([(3u8, 1u8)]) }, "a1 03 01");
    both_ways(Flat { inner: BTreeMap::from([(ByteBuf::from([1]), 1u8)]) }, "a1 4101 01");
    both_ways(Flat { inner: dcbor!({1: Tagged::<1, _>(2), true: 3}) }, "a2 01 c102 f5 03");
}

#[test]
fn only_keys_are_handed_over_as_signed() {
    /// Like many hand-written impls, it has no `visit_i64`.
    #[derive(Debug, PartialEq)]
    struct OnlyUnsigned(u64);
    impl<'de> serde::Deserialize<'de> for OnlyUnsigned {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(OnlyUnsigned(0))
        }
    }
    impl serde::de::Visitor<'_> for OnlyUnsigned {
        type Value = Self;
        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("u64")
        }
        fn visit_u64<E>(self, value: u64) -> Result<Self, E> {
            Ok(Self(value))
        }
    }
    assert_eq!(
        read::<Untagged<Field<OnlyUnsigned>>>("a1 6176 07").unwrap(),
        Untagged::Only(Field { v: OnlyUnsigned(7) })
    );
    types! { #[derive(Eq, PartialOrd, Ord)] struct Key(#[serde(deserialize_with = "unsigned")] u64); }
    fn unsigned<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
        <OnlyUnsigned as serde::Deserialize>::deserialize(deserializer).map(|key| key.0)
    }
    both_ways(BTreeMap::from([(Key(1), 2u8)]), "a1 01 02");
}

#[test]
fn the_byte_rules_still_hold() {
    refuses::<Untagged<u8>>("1801", "NonShortestHead@0", "");
    refuses::<Flat<P>>("a2 6179 00 6178 01", "UnsortedKeys@4", "");
    refuses::<Internal<f64>>("a2 6174 6141 6176 f94400", "UnreducedFloat@7", "at v");
}

#[test]
fn the_replay_is_loose_and_exact_decoding_is_the_remedy() {
    #[track_caller]
    fn loose<T: Serialize + DeserializeOwned + Debug + PartialEq>(input: &str, read_as: T) {
        assert_eq!(read::<T>(input).unwrap(), read_as);
        assert!(verdict(from_slice_exact::<T>(&hex(input))).starts_with("NotExact@"));
    }
    loose("a2 6174 6141 6176 8107", Internal::A { v: P { x: 7 } });
    loose("82 6141 07", Internal::A { v: 7u8 });
    loose("4161", Untagged::Only(String::from("a")));
    loose("a2 6174 00 6176 07", Untagged::Only(Internal::A { v: 7u8 }));
    loose("fb3fb999999999999a", Untagged::Only(0.1f32));
    loose("a1 6178 f5", Flat { inner: None::<P> });
}

#[test]
fn an_unsigned_key_is_never_a_position() {
    refuses::<Untagged<P>>("a1 00 07", "Data@0", "did not match");
    refuses::<Flat<P>>("a1 00 07", "Data@0", "missing field");
    refuses::<Flat<Untagged<P>>>("a1 00 07", "Data@0", "did not match");
}

#[test]
fn the_replay_claims_to_be_human_readable() {
    let value = Internal::A { v: IpAddr::from([1, 2, 3, 4]) };
    assert_eq!(verdict(from_slice::<Internal<IpAddr>>(&to_vec(&value).unwrap())), "Data@0");
    let readable = Options::new().human_readable(true);
    assert_eq!(
        readable.from_slice::<Internal<IpAddr>>(&readable.to_vec(&value).unwrap()).unwrap(),
        value
    );
}

#[test]
fn the_replay_has_no_wide_integers() {
    refuses::<Internal<u128>>("a2 6174 6141 6176 07", "Data@0", "u128 is not supported");
    round_trip(Internal::A { v: Value::from(u128::MAX) });
}

#[test]
fn a_reduced_float_picks_the_first_numeric_variant() {
    types! { #[serde(untagged)] enum Number { I(i64), F(f64) } }
    assert_eq!(from_slice::<Number>(&to_vec(&Number::F(2.0)).unwrap()).unwrap(), Number::I(2));
}

#[test]
fn a_set_in_a_buffered_variant_keeps_its_own_order() {
    types! { enum Hidden { V { s: BTreeSet<i8> } } }
    writes(&Flat { inner: Hidden::V { s: [-1, 1].into() } }, "a1 6156 a1 6173 82 20 01");
}

types! {
    struct Token { #[serde(rename = "int:4")] exp: Option<u64>, #[serde(flatten)] rest: Map }
    struct Labelled { #[serde(rename = "int:1")] alg: Option<i8> }
    struct Required { #[serde(rename = "int:1")] alg: i8 }
}

#[test]
fn a_label_beside_a_flattened_field_is_read() {
    let token = |exp, rest: Value| Token { exp, rest: rest.as_map().unwrap().clone() };
    assert_eq!(read::<Token>("a1 04 07").unwrap(), token(Some(7), dcbor!({})));
    assert_eq!(read::<Token>("a3 0301 0407 2002").unwrap(), token(Some(7), dcbor!({3: 1, -1: 2})));
    assert_eq!(read::<Token>("a1 65696e743a35 07").unwrap(), token(None, dcbor!({"int:5": 7})));
    refuses::<Token>("a1 65696e743a34 07", "Data@1", "the text key \"int:4\"");
    refuses::<Token>("a1 04 f5", "Data@2", "at [4]");
    types! {
        struct Least { #[serde(rename = "int:-9223372036854775808")] a: u8, #[serde(flatten)] b: P }
    }
    assert_eq!(read::<Least>("a2 3b7fffffffffffffff 01 6178 02").unwrap().a, 1);
    let as_text = hex::encode(to_vec(&dcbor!({"int:-9223372036854775808": 1})).unwrap());
    refuses::<Least>(&as_text, "Data@1", "the text key");
}

#[test]
fn what_serdes_derive_keeps_out_of_reach() {
    assert_eq!(read::<Flat<Labelled>>("a1 01 27").unwrap().inner.alg, None);
    refuses::<Untagged<Token>>("a1 04 07", "Data@0", "did not match");
    types! {
        enum Algorithm { #[serde(rename = "int:-7")] Es256, #[serde(untagged)] Other(i64) }
        #[serde(untagged)] enum TextFirst { Text(String), Bytes(ByteBuf) }
        #[serde(untagged)] enum BytesFirst { Bytes(ByteBuf), Text(String) }
        #[serde(tag = "int:1")] enum Key { #[serde(rename = "int:1")] Okp }
    }
    assert_eq!(from_slice_exact::<Algorithm>(&[0x26]).unwrap(), Algorithm::Other(-7));
    assert_eq!(read::<TextFirst>("43 446f65").unwrap(), TextFirst::Text("Doe".into()));
    assert_eq!(read::<BytesFirst>("63 446f65").unwrap(), BytesFirst::Bytes(ByteBuf::from("Doe")));
    writes(&Key::Okp, "a1 01 65696e743a31");
    for (key, bytes) in [(dcbor!([]), "a1 80 00"), (dcbor!(Tagged::<1, _>(0)), "a1 c100 00")] {
        writes(&Flat { inner: Map::from([(key, 0)]) }, bytes);
        refuses::<Flat<Map>>(bytes, "Data@1", "");
    }
}

#[test]
fn errors_name_the_buffer_and_the_remedy() {
    let remedy = "dcbor_serde::derive reads without that buffer";
    refuses::<Untagged<Required>>("a1 01 27", "Data@0", "hides why. It cannot read integer labels");
    refuses::<Untagged<IpAddr>>("a1 625634 8401020304", "Data@0", "Options::human_readable");
    refuses::<Untagged<dcbor_serde::RawValue>>("01", "Data@0", remedy);
    refuses::<Flat<Required>>("a1 01 27", "Data@0", remedy);
    refuses::<Internal<Required>>("a2 6174 6141 6176 a10127", "Data@0", remedy);
    refuses::<Flat<Field<u128>>>("a1 6176 07", "Data@0", remedy);
    assert_eq!(read::<Required>("a0").unwrap_err().to_string(), "missing field `int:1` (byte 0)");
}

#[test]
fn a_buffered_embedded_item_deep_in_a_document_has_only_the_depth_that_is_left() {
    type O = Option<String>;
    types! {
        #[derive(Default)]
        struct Link { a: O, b: O, c: O, d: O, e: O, f: O, next: Option<Box<Link>>, #[serde(flatten)] more: More }
        #[derive(Default)]
        struct More { more: Option<Embedded<Box<Link>>> }
    }
    let chain =
        |levels: usize, end: Vec<u8>| [hex("a1 646e657874").repeat(levels - 1), end].concat();
    let document = move |outer, inner, end: Vec<u8>| {
        let inner = to_vec(&ByteBuf::from(chain(inner, end))).unwrap();
        chain(outer, [hex("a1 646d6f7265"), inner].concat())
    };
    on_small_stack(move || {
        let entry = || hex("a1 6161 f6");
        // A byte string might be embedded in its turn, so what it holds counts too.
        let holding = |levels| {
            let inner = ByteBuf::from([vec![0x81; levels], vec![0]].concat());
            [hex("a1 617a"), to_vec(&inner).unwrap()].concat()
        };
        for (outer, inner, end, fits) in [
            (255, 254, entry(), false),
            (200, 55, entry(), true),
            (200, 56, entry(), false),
            (200, 1, holding(53), true),
            (200, 1, holding(54), false),
            (64, 255, entry(), true),
        ] {
            let found =
                from_slice::<Link>(&document(outer, inner, end)).map_err(|error| error.kind());
            assert_eq!(found.err(), (!fits).then_some(ErrorKind::DepthLimit), "{outer} {inner}");
        }
    });
}

#[test]
fn the_advice_on_the_buffer_comes_from_inside_an_embedded_item_too() {
    refuses::<Embedded<Untagged<u8>>>("41 f5", "Data@1", "serde's buffer");
}
