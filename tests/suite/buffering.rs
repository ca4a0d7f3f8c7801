//! Serde's buffer: what round-trips through it, and each thing that it cannot do, with its remedy.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::net::IpAddr;

use dcbor_serde::{AnyTagged, Options, Tagged, Value, dcbor, from_slice, from_slice_exact, to_vec};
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
