//! The profile `DagCbor` against published blocks and against `serde_ipld_dagcbor`.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet};
use std::fmt::Debug;
use std::net::IpAddr;

use cid::Cid;
use cid::multihash::Multihash;
use data_encoding::BASE64_NOPAD;
use dcbor_serde::{ByteBuf, Embedded, ErrorKind, Set, Tagged, Value};
use ipld_core::ipld::Ipld;
use proptest::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use crate::blocks::{compare, values};
use crate::both::under_both_derives;
use crate::common::model::{mutate, seeded};
use crate::common::{DAG_CBOR, Field, Flat, P, hex, table};
use crate::types;

pub fn cid_of(block: &[u8]) -> Cid {
    Cid::new_v1(0x71, Multihash::wrap(0x12, &Sha256::digest(block)).unwrap())
}

fn theirs(value: &impl Serialize) -> Vec<u8> {
    serde_ipld_dagcbor::to_vec(value).unwrap()
}

/// Both crates write the same bytes, and we read them back.
#[track_caller]
pub fn agrees<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    let block = theirs(&value);
    assert_eq!(hex::encode(DAG_CBOR.to_vec(&value).unwrap()), hex::encode(&block), "{value:?}");
    assert_eq!(DAG_CBOR.from_slice_exact::<T>(&block).unwrap(), value);
    assert_eq!(DAG_CBOR.from_slice_lenient::<T>(&block).unwrap(), value);
}

#[test]
#[ignore = "needs the file that DCBOR_DAG_CBOR names"]
fn published_blocks_get_their_verdicts_and_cids() {
    let mut counts = BTreeMap::new();
    for row in table("DCBOR_DAG_CBOR") {
        let block = hex(&row[0]);
        assert_eq!(DAG_CBOR.validate(&block).is_ok(), row[1] == "ok", "{row:?}");
        assert_eq!(compare(&block), row[1] == "ok", "{row:?}");
        if row[2] != "-" {
            let value: Ipld = DAG_CBOR.from_slice(&block).unwrap();
            assert_eq!(cid_of(&DAG_CBOR.to_vec(&value).unwrap()).to_string(), row[2]);
        }
        *counts.entry((row[1].clone(), row[2] != "-")).or_insert(0) += 1;
    }
    println!("rows by verdict, and whether they have a CID: {counts:?}");
}

/// The value that the AT Protocol's JSON stands for.
fn from_json(json: &serde_json::Value) -> Ipld {
    use serde_json::Value::*;
    match (json, json["$link"].as_str(), json["$bytes"].as_str()) {
        (_, Some(link), _) => Ipld::Link(link.parse().unwrap()),
        (_, _, Some(bytes)) => Ipld::Bytes(BASE64_NOPAD.decode(bytes.as_bytes()).unwrap()),
        (Object(map), ..) => {
            Ipld::Map(map.iter().map(|(key, value)| (key.clone(), from_json(value))).collect())
        }
        (Array(list), ..) => Ipld::List(list.iter().map(from_json).collect()),
        (Number(number), ..) => Ipld::Integer(number.as_i128().unwrap()),
        (String(text), ..) => Ipld::String(text.clone()),
        (Bool(value), ..) => Ipld::Bool(*value),
        (Null, ..) => Ipld::Null,
    }
}

#[test]
#[ignore = "needs the file that DCBOR_ATPROTO names"]
fn published_records_get_their_bytes_and_cids() {
    types! { struct Fixture { json: serde_json::Value, cbor_base64: String, cid: String } }
    let text = std::fs::read_to_string(std::env::var("DCBOR_ATPROTO").unwrap()).unwrap();
    let fixtures: Vec<Fixture> = serde_json::from_str(&text).unwrap();
    assert!(!fixtures.is_empty());
    for Fixture { json, cbor_base64, cid } in fixtures {
        let (value, published) =
            (from_json(&json), BASE64_NOPAD.decode(cbor_base64.as_bytes()).unwrap());
        let block = DAG_CBOR.to_vec(&value).unwrap();
        assert_eq!((&block, cid_of(&block).to_string()), (&published, cid));
        assert_eq!(DAG_CBOR.from_slice::<Ipld>(&published).unwrap(), value);
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn both_write_the_same_bytes_and_read_the_others(value in values()) {
        let ours = DAG_CBOR.to_vec(&value).unwrap();
        prop_assert_eq!(&serde_ipld_dagcbor::from_slice::<Ipld>(&ours).unwrap(), &value);
        agrees(value);
    }
}

#[test]
fn we_accept_the_changed_blocks_that_it_writes_back_unchanged() {
    use proptest::strategy::ValueTree;
    let (mut runner, strategy) = (proptest::test_runner::TestRunner::new(seeded(0)), values());
    let mut accepted = 0;
    for round in 0..3000 {
        let block = theirs(&strategy.new_tree(&mut runner).unwrap().current());
        accepted += (0..10).filter(|edit| compare(&mutate(&block, round * 10 + edit))).count();
    }
    println!("{accepted} of 30000 changed blocks are accepted");
    assert!((3000..27_000).contains(&accepted), "{accepted}");
}

under_both_derives! {
    types {
        struct Unit;
        struct Newtype(f32);
        enum External { Unit, Newtype(f64), Tuple(u8, f64), Struct { b: u8, aa: BTreeSet<String>, a: u8 } }
        #[serde(tag = "t", content = "c")]
        enum Adjacent { Unit, Float(f64) }
        #[serde(untagged)]
        enum Number { Integer(i64), Float(f64) }
        #[serde(tag = "$type")]
        struct Record {
            units: (Unit, (), Option<u8>),
            newtype: Newtype,
            externals: Vec<External>,
            adjacent: [Adjacent; 2],
            numbers: [Number; 2],
            #[serde(rename = "e\u{301}")] text: (char, String),
            ordered: BTreeSet<i8>,
            #[serde(skip_serializing_if = "Option::is_none")] absent: Option<u8>,
            #[serde(flatten)] flattened: External,
        }
    }

    #[test]
    fn a_derived_type_has_its_bytes() {
        let aa = BTreeSet::from(["aa".into(), "b".into()]);
        let externals = vec![External::Unit, External::Newtype(2.0), External::Tuple(1, -0.0), External::Struct { b: 1, aa, a: 2 }];
        for flattened in externals[1..].iter().cloned() {
            agrees(Record {
                units: (Unit, (), None),
                newtype: Newtype(0.1),
                externals: externals.clone(),
                adjacent: [Adjacent::Unit, Adjacent::Float(1e300)],
                numbers: [Number::Integer(2), Number::Float(2.0)],
                text: ('\u{958}', "e\u{301}".into()),
                ordered: [-1, 0, 100].into(),
                absent: None,
                flattened,
            });
        }
    }
}

#[test]
fn other_crates_types_have_its_bytes() {
    agrees((-(1i128 << 64), u128::from(u64::MAX), f32::MAX, f64::MIN_POSITIVE, vec![1u8, 24]));
    agrees((HashMap::from([("aa".to_string(), 1), ("b".into(), 2)]), ByteBuf::from([1])));
    agrees((IpAddr::from([1, 2, 3, 4]), uuid::Uuid::from_u128(7), std::time::Duration::new(1, 2)));
    agrees((chrono::DateTime::from_timestamp(7, 0), indexmap::IndexSet::from([2, 1])));
    agrees((
        im::OrdSet::<i8>::from(vec![-1i8, 1]),
        serde_json::json!({"b": [2.0, null], "aa": -1}),
    ));
}

/// The rows of "Where the bytes would differ" in `docs/migrating.md`.
#[test]
fn each_listed_difference_in_writing_is_real() {
    #[track_caller]
    fn differs(value: impl Serialize, their_bytes: &str, ours: Result<&str, ErrorKind>) {
        assert_eq!(theirs(&value), hex(their_bytes));
        assert_eq!(DAG_CBOR.to_vec(&value).map_err(|error| error.kind()), ours.map(hex));
    }
    use ErrorKind::*;
    types! {
        struct Sorted(#[serde(serialize_with = "dcbor_serde::sorted_set")] Vec<u8>);
        struct Labelled { #[serde(rename = "int:1")] a: u8 }
        enum Variants { #[serde(rename = "int:1")] Unit, #[serde(rename = "int:2")] Data(u8) }
        #[serde(tag = "t", content = "v")] enum Adjacent { #[serde(rename = "int:1")] A(u8) }
        #[serde(tag = "t")] enum Internal { #[serde(rename = "int:1")] A }
        struct Twice { x: u8, #[serde(flatten)] again: P }
    }
    crate::ours! {
        #[dcbor(array)] struct Array { x: u8 }
        struct Keyed { #[dcbor(key = 1)] x: u8 }
        enum KeyedVariants { #[dcbor(key = 1)] A, #[dcbor(key = 2)] B(u8) }
        #[serde(tag = "t")] enum KeyedInternal { #[dcbor(key = 1)] A }
    }
    let set = HashSet::<u8>::from_iter(0..24);
    assert_ne!(theirs(&set), DAG_CBOR.to_vec(&set).unwrap());
    assert_eq!(DAG_CBOR.to_vec(&set).unwrap(), theirs(&Vec::from_iter(0..24)));
    differs(BinaryHeap::from([1, 2]), "82 02 01", Ok("82 01 02"));
    differs(Set(BTreeSet::from([-1, 1])), "82 20 01", Ok("82 01 20"));
    differs(Sorted(vec![2, 1]), "82 02 01", Ok("82 01 02"));
    differs(
        Tagged::<42, _>(ByteBuf::from(hex("0001550000"))),
        "45 0001550000",
        Ok("d82a 45 0001550000"),
    );
    differs(Tagged::<1, _>(7), "07", Err(NotInProfile));
    differs(Embedded(7), "07", Ok("41 07"));
    differs(Array { x: 1 }, "a1 6178 01", Ok("81 01"));
    differs(Keyed { x: 1 }, "a1 6178 01", Err(NotInProfile));
    differs(Labelled { a: 1 }, "a1 65696e743a31 01", Err(NotInProfile));
    differs(Variants::Data(3), "a1 65696e743a32 03", Err(NotInProfile));
    differs(KeyedVariants::B(3), "a1 6142 03", Err(NotInProfile));
    differs(Variants::Unit, "65696e743a31", Ok("01"));
    differs(KeyedVariants::A, "6141", Ok("01"));
    differs(Adjacent::A(3), "a2 6174 65696e743a31 6176 03", Ok("a2 6174 01 6176 03"));
    differs(KeyedInternal::A, "a1 6174 6141", Ok("a1 6174 01"));
    agrees(Internal::A);
    differs(Twice { x: 1, again: P { x: 2 } }, "a2 6178 01 6178 02", Err(DuplicateKey));
    let long = Cid::new_v1(1 << 63, Multihash::wrap(0, &[]).unwrap());
    differs(long, "d82a 4e 00 01 80808080808080808001 00 00", Err(NotInProfile));
    let marked = ciborium::tag::Required::<u8, 1>(7);
    assert!(theirs(&marked).windows(6).any(|bytes| bytes == b"TAGGED"));
    assert!(DAG_CBOR.to_vec(&marked).is_err());
    let deep = (0..257).fold(Ipld::Null, |inner, _| Ipld::List(vec![inner]));
    differs(&deep, &format!("{}f6", "81".repeat(257)), Err(DepthLimit));
    assert_eq!(DAG_CBOR.max_depth(300).to_vec(&deep).unwrap(), theirs(&deep));
}

#[test]
fn switching_derives_changes_an_address_in_a_flattened_variant() {
    types! { enum Serdes { V { ip: IpAddr } } }
    crate::ours! {
        enum Ours { V { ip: IpAddr } }
        struct OursFlat { #[serde(flatten)] inner: Ours }
    }
    let ip = IpAddr::from([1, 2, 3, 4]);
    let shown = |block: Vec<u8>| dcbor_serde::to_diagnostic(&block).unwrap();
    let serdes = Flat { inner: Serdes::V { ip } };
    assert_eq!(shown(theirs(&serdes)), r#"{"V": {"ip": "1.2.3.4"}}"#);
    assert_eq!(DAG_CBOR.to_vec(&serdes).unwrap(), theirs(&serdes));
    let ours = DAG_CBOR.to_vec(&OursFlat { inner: Ours::V { ip } }).unwrap();
    assert_eq!(shown(ours), r#"{"V": {"ip": {"V4": [1, 2, 3, 4]}}}"#);
}

/// "Where reading differs", on the same page.
#[test]
fn each_listed_difference_in_reading_is_real() {
    let skipped = hex("a2 6178 01 6179 1801");
    assert!(serde_ipld_dagcbor::from_slice::<P>(&skipped).is_ok());
    assert!(DAG_CBOR.from_slice::<P>(&skipped).is_err());
    for link in ["d82a 46 00 01550000 ff", "d82a 4e 00 01 80808080808080808001 00 00"].map(hex) {
        assert!(serde_ipld_dagcbor::from_slice::<Cid>(&link).is_ok());
        assert!(DAG_CBOR.from_slice::<Cid>(&link).is_err());
    }
    let negative_zero = hex("fb 8000000000000000");
    assert!(!compare(&negative_zero));
    assert_eq!(DAG_CBOR.from_slice_lenient::<f64>(&negative_zero).unwrap(), 0.0);

    let link = hex("d82a 45 0001550000");
    assert!(serde_ipld_dagcbor::from_slice::<serde_value::Value>(&link).is_ok());
    assert_eq!(read::<serde_value::Value>(&link), Err(ErrorKind::Data));

    types! {
        struct Labelled<T> { #[serde(rename = "int:1")] a: T }
        enum Variant { #[serde(rename = "int:1")] Unit }
    }
    let (field, variant) = (theirs(&Labelled { a: 1 }), theirs(&Variant::Unit));
    assert_eq!(serde_ipld_dagcbor::from_slice(&field).ok(), Some(Labelled { a: Some(1) }));
    assert_eq!(read(&field), Ok(Labelled { a: None::<u8> }));
    assert_eq!(read::<Labelled<u8>>(&field), Err(ErrorKind::Data));
    assert_eq!(read::<Variant>(&variant), Err(ErrorKind::Data));

    for (depth, verdicts) in
        [(127, (true, true)), (128, (false, true)), (256, (false, true)), (257, (false, false))]
    {
        let block = hex(&format!("{}f6", "81".repeat(depth)));
        let they_read = serde_ipld_dagcbor::from_slice::<Ipld>(&block).is_ok();
        assert_eq!((they_read, read::<Ipld>(&block).is_ok()), verdicts, "{depth}");
    }
}

fn read<T: DeserializeOwned>(block: &[u8]) -> Result<T, ErrorKind> {
    DAG_CBOR.from_slice(block).map_err(|error| error.kind())
}

/// "Inside serde's buffer", on the same page.
#[test]
fn each_listed_limit_of_the_buffer_is_real_and_our_derive_lifts_it() {
    types! { struct Wrapped<T>(T); }
    crate::ours! { struct OursFlat<T> { #[serde(flatten)] inner: T } }
    type Buffered<T> = Flat<Field<T>>;
    fn block(item: &str) -> Vec<u8> {
        hex(&format!("a1 6176 {item}"))
    }
    fn buffered<T: DeserializeOwned>(item: &str) -> Result<T, ErrorKind> {
        read::<Buffered<T>>(&block(item)).map(|flat| flat.inner.v)
    }
    fn in_theirs<T: DeserializeOwned>(item: &str) -> Option<T> {
        serde_ipld_dagcbor::from_slice::<Buffered<T>>(&block(item)).ok().map(|flat| flat.inner.v)
    }
    fn derived<T: DeserializeOwned>(item: &str) -> Result<T, ErrorKind> {
        read::<OursFlat<Field<T>>>(&block(item)).map(|flat| flat.inner.v)
    }
    use ErrorKind::*;

    let (link, bytes) = ("d82a 45 0001550000", hex("01550000"));
    let cid = Cid::try_from(&bytes[..]).unwrap();
    assert_eq!(buffered(link), Ok(Wrapped(Ipld::Bytes(bytes.clone()))));
    assert_eq!(in_theirs(link), Some(Wrapped(Ipld::Bytes(bytes.clone()))));
    assert_eq!(buffered(link), Ok(Wrapped(Some(Ipld::Bytes(bytes)))));
    assert_eq!(buffered(link), Ok(Wrapped(String::from("\u{1}U\0\0"))));
    assert_eq!(buffered(link), Ok(Wrapped(cid)));
    assert_eq!(derived(link), Ok(Wrapped(Some(Ipld::Link(cid)))));
    assert_eq!(derived::<Wrapped<String>>(link), Err(Data));
    types! { #[serde(transparent)] struct Transparent(Ipld); }
    assert_eq!(buffered(link), Ok(Transparent(Ipld::Link(cid))));
    let exact = DAG_CBOR.from_slice_exact::<Buffered<Wrapped<Ipld>>>(&block(link));
    assert!(exact.is_err());

    assert_eq!((buffered("44 01550000"), in_theirs("44 01550000")), (Ok(cid), Some(cid)));
    assert_eq!(derived::<Cid>("44 01550000"), Err(Data));

    assert_eq!((buffered("01"), in_theirs("01")), (Ok(1.0), Some(1.0)));
    assert_eq!(derived::<f64>("01"), Err(Data));

    let far = "3b ffffffffffffffff";
    assert_eq!((buffered::<Ipld>(far), in_theirs::<Ipld>(far)), (Err(Data), None));
    assert_eq!(buffered::<Value>(far), Err(Data));
    assert_eq!(derived(far), Ok(Ipld::Integer(-1 << 64)));

    let (two, embedded_link) = ("49 fb4000000000000000", &format!("48 {link}"));
    assert_eq!(buffered::<Embedded<f64>>(two), Err(UnreducedFloat));
    assert_eq!(buffered::<Embedded<Cid>>(embedded_link), Err(Data));
    assert!(buffered::<Embedded<f64>>("43 f97e00").unwrap().0.is_nan());
    assert_eq!((derived(two), derived(embedded_link)), (Ok(Embedded(2.0)), Ok(Embedded(cid))));
    assert_eq!(derived::<Embedded<f64>>("43 f97e00"), Err(NotInProfile));
}

#[test]
fn an_error_names_the_rule_that_was_broken() {
    for link in ["d82a 5f 4100 ff", "d82a 5f ff", "d82a 5f 420001 43550001 ff", "d82a 5801 00"] {
        for block in [link.into(), format!("81 {link}"), format!("a1 6161 {link}")] {
            let block = hex(&block);
            for error in [
                DAG_CBOR.canonicalize(&block).unwrap_err(),
                DAG_CBOR.from_slice_lenient::<Ipld>(&block).unwrap_err(),
            ] {
                assert_eq!(error.kind(), ErrorKind::NotInProfile, "{link}: {error}");
                assert!(error.to_string().contains("one well-formed CID"), "{link}: {error}");
            }
        }
    }
    // A key that is not text may have a fault of its own too, which is no fault of a float.
    for key in ["1801", "f7", "f820", "5801 00", "9800", "45"] {
        let block = hex(&format!("a1 {key} 00"));
        for error in [
            DAG_CBOR.validate(&block).unwrap_err(),
            DAG_CBOR.from_slice::<Ipld>(&block).unwrap_err(),
        ] {
            assert!(!error.to_string().contains("float"), "{key}: {error}");
        }
    }
}

#[test]
fn an_old_block_is_read_leniently() {
    // Keys out of order, a long head, a narrow float, and an array of no stated length.
    let old = hex("a2 626161 9f f93e00 1801 ff 6162 d9002a 590005 0001550000");
    let link = Cid::try_from(hex("01550000")).unwrap();
    let value = ipld_core::ipld!({"aa": [1.5, 1], "b": link});
    assert!(DAG_CBOR.from_slice::<Ipld>(&old).is_err());
    assert_eq!(DAG_CBOR.from_slice_lenient::<Ipld>(&old).unwrap(), value);
    assert_eq!(DAG_CBOR.canonicalize(&old).unwrap(), theirs(&value));

    let mut links = Vec::new();
    value.references(&mut links);
    assert_eq!(links, [link]);
    // What never was DAG-CBOR stays refused: a label, a tag, NaN, undefined, a bignum, tag 55799.
    for block in ["a1 01 00", "c1 00", "f97e00", "f7", "c2 4101", "d9d9f7 00"].map(hex) {
        assert!(DAG_CBOR.from_slice_lenient::<Ipld>(&block).is_err(), "{block:02x?}");
        assert!(DAG_CBOR.canonicalize(&block).is_err(), "{block:02x?}");
    }
}

#[test]
fn the_golden_rows_are_blocks_that_it_writes_too() {
    for row in crate::common::golden::dag_cbor_rows() {
        assert!(compare(&row.frozen), "{}", row.notation);
        assert!(row.written == row.frozen && row.reads_back, "{}", row.notation);
    }
}
