//! Against independent implementations in Rust: the `dcbor` crate, and `cbor-edn` for notation.

use dcbor::{CBOR, Date};
use dcbor_serde::{AnyTagged, Enclosed, Tagged, Value, canonicalize, from_slice, to_vec};
use proptest::prelude::*;

use crate::common::model::{mutate, seeded, values};
use crate::common::{both_ways, golden, hex};
use crate::differences::compare_with_dcbor;

fn parse(notation: &str) -> Vec<u8> {
    cbor_edn::StandaloneItem::parse(notation).unwrap().to_cbor().unwrap()
}

#[test]
fn the_golden_rows_are_what_independent_code_writes() {
    for row in golden::dcbor_rows() {
        assert_eq!(hex::encode(parse(row.notation)), hex::encode(&row.frozen), "{}", row.notation);
        assert_eq!(CBOR::try_from_data(&row.frozen).unwrap().to_cbor_data(), row.frozen);
    }
    for row in golden::cde_rows().into_iter().chain(golden::dag_cbor_rows()) {
        assert_eq!(hex::encode(parse(row.notation)), hex::encode(&row.frozen), "{}", row.notation);
    }
}

#[test]
fn tags_and_dates_agree_both_ways() {
    let theirs = |value: CBOR| hex::encode(value.to_cbor_data());
    both_ways(Enclosed::from(String::from("a")), &theirs(CBOR::to_tagged_value(201, "a")));
    let nested = CBOR::to_tagged_value(1u64 << 40, CBOR::to_tagged_value(24, vec![1, 2]));
    both_ways(AnyTagged { tag: 1 << 40, value: Tagged::<24, _>([1u8, 2]) }, &theirs(nested));
    for seconds in [0.0, 1_700_000_000.0, 1_700_000_000.5, -100.0] {
        both_ways(Tagged::<1, f64>(seconds), &theirs(Date::from_timestamp(seconds).into()));
        let ours = CBOR::try_from_data(to_vec(&Tagged::<1, _>(seconds)).unwrap()).unwrap();
        assert_eq!(Date::try_from(ours).unwrap().timestamp(), seconds);
    }
}

#[test]
fn each_listed_difference_is_real() {
    for (input, difference) in [
        ("3b8000000000000000", "accepts 65-bit negatives"),
        ("fadf7fffff", "reduces floats to 65-bit negatives"),
        ("a2 fadf7fffff 00 a0 00", "sorts floats as 65-bit negatives"),
        ("c24101", "accepts any bignum"),
        ("fa4f800000", "accepts some unreduced floats"),
    ] {
        assert_eq!(compare_with_dcbor(&hex(input)), Some(difference));
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn verdicts_differ_only_as_listed(value in values(), seed: u64) {
        let bytes = to_vec(&value).unwrap();
        compare_with_dcbor(&bytes);
        compare_with_dcbor(&mutate(&bytes, seed));
    }

    #[test]
    fn an_independent_parser_reads_our_notation(value in values()) {
        for notation in [format!("{value}"), format!("{value:#}")] {
            prop_assert_eq!(canonicalize(&parse(&notation)).unwrap(), to_vec(&value).unwrap(), "{}", notation);
        }
    }
}

#[test]
#[ignore = "needs the folder that DCBOR_CORPUS names"]
fn real_data_passes_through_the_dcbor_crate_unchanged() {
    let folder = std::path::PathBuf::from(std::env::var_os("DCBOR_CORPUS").unwrap());
    for name in ["twitter.json", "citm_catalog.json", "canada.json"] {
        let json = std::fs::read(folder.join(name)).unwrap();
        let bytes = to_vec(&serde_json::from_slice::<serde_json::Value>(&json).unwrap()).unwrap();
        assert!(CBOR::try_from_data(&bytes).unwrap().to_cbor_data() == bytes, "{name}");
        assert!(
            from_slice::<Value>(&bytes).unwrap() == serde_json::from_slice::<Value>(&json).unwrap()
        );
    }
}
