//! The table of `docs/format.md` on other crates' types, and what serde keeps out of reach.

use std::collections::HashMap;
use std::time::{Duration, UNIX_EPOCH};

use dcbor_serde::*;
use sha2::Digest;

use crate::common::*;
use crate::types;

#[test]
fn numbers() {
    let half = half::f16::from_f32(1.5);
    writes(&half, "19 3e00");
    writes(&half.to_f32(), "f9 3e00");

    let big = num_bigint::BigInt::from(1u128 << 64);
    writes(&big, "82 01 83 00 00 01");
    writes(&Tagged::<2, _>(ByteBuf::from(big.to_bytes_be().1)), "c2 49 010000000000000000");

    let [short, long] = ["1.0", "1.00"].map(|text| text.parse::<rust_decimal::Decimal>().unwrap());
    assert_eq!(short, long);
    writes(&(short, long), "82 63312e30 64312e3030");
    writes(&(short.normalize(), long.normalize()), "82 6131 6131");
}

#[test]
fn bytes() {
    writes(&generic_array::GenericArray::from_array([1u8, 24]), "82 01 1818");
    let digest: [u8; 32] = sha2::Sha256::digest(b"").into();
    assert_eq!(to_vec(&digest).unwrap()[..4], hex("9820 18e3"));
    assert_eq!(to_vec(&ByteArray::new(digest)).unwrap()[..3], hex("5820 e3"));

    let cid = cid::Cid::try_from(&hex("01 55 00 00")[..]).unwrap();
    writes(&cid, "44 01550000");
    writes(
        &Tagged::<42, _>(ByteBuf::from([vec![0], cid.to_bytes()].concat())),
        "d82a 45 0001550000",
    );
}

#[test]
fn dates() {
    let time = to_value(&(UNIX_EPOCH + Duration::from_secs(7))).unwrap();
    assert_eq!(time, dcbor!({"secs_since_epoch": 7, "nanos_since_epoch": 0}));
    let date = chrono::DateTime::from_timestamp(7, 0).unwrap();
    assert_eq!(
        to_value(&Tagged::<1, _>(date)).unwrap().to_string(),
        r#"1("1970-01-01T00:00:07Z")"#
    );
}

#[test]
fn a_key_without_visit_i64_is_refused_under_flatten() {
    let value = Flat { inner: Field { v: HashMap::from([(time::Month::May, 1u8)]) } };
    writes(&value, "a1 6176 a1 05 01");
    refuses::<Flat<Field<HashMap<time::Month, u8>>>>("a1 6176 a1 05 01", "Data@0", "");
}

#[test]
fn behind_erased_serde_a_flattened_tag_is_lost() {
    types! { #[serde(tag = "t")] enum Around { A(Tagged<9, P>) } }
    let flat = Flat { inner: Tagged::<9, _>(P { x: 1 }) };
    writes(&flat as &dyn erased_serde::Serialize, "a1 6178 01");
    writes(&Around::A(flat.inner.clone()) as &dyn erased_serde::Serialize, "a2 6174 6141 6178 01");
    let mut source = Deserializer::from_slice(b"\xa1\x61x\x01");
    let erased = &mut <dyn erased_serde::Deserializer>::erase(&mut source);
    assert_eq!(erased_serde::deserialize::<Flat<Tagged<9, P>>>(erased).unwrap(), flat);
}

#[test]
fn behind_an_adapter_a_label_beside_flatten_is_not_seen() {
    types! { struct Token { #[serde(rename = "int:4")] exp: Option<u64>, #[serde(flatten)] rest: Map } }
    let mut source = Deserializer::from_slice(b"\xa1\x04\x07");
    assert_eq!(serde_path_to_error::deserialize::<_, Token>(&mut source).unwrap().exp, None);
}

#[test]
fn a_visitor_that_peels_every_layer_sees_the_form_of_a_buffered_tag() {
    let Untagged::Only(value) = read::<Untagged<ciborium::Value>>("d82a 07").unwrap();
    assert_eq!(value.as_array().map(Vec::len), Some(3));
}

#[test]
fn an_optional_field_of_bytes_needs_default() {
    types! {
        struct Without { #[serde(with = "as_bytes")] v: Option<Vec<u8>> }
        struct With { #[serde(default, with = "as_bytes")] v: Option<Vec<u8>> }
    }
    refuses::<Without>("a0", "Data@0", "missing field");
    assert_eq!(read::<With>("a0").unwrap().v, None);
}

#[test]
fn behind_erased_serde_a_value_is_reduced_under_cde() {
    let input = hex("82 f94000 6365cc81");
    let mut source = dcbor_serde::Deserializer::with_options(&input, crate::common::CDE);
    let erased = &mut <dyn erased_serde::Deserializer>::erase(&mut source);
    writes(&erased_serde::deserialize::<dcbor_serde::Value>(erased).unwrap(), "82 02 62c3a9");
}
