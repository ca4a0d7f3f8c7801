//! The frozen bytes of every row of the serde mapping and of every wrapper type.
//!
//! Add rows; never edit one. Each has its diagnostic notation, from which an independent parser
//! must get the same bytes.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet};
use std::fmt::Debug;
use std::net::Ipv4Addr;

use dcbor_serde::{
    AnyTagged, Embedded, EmbeddedSeq, Enclosed, Options, RawValue, Tagged, Value, dcbor,
    from_slice, to_vec,
};
use half::{bf16, f16};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_bytes::ByteBuf;

use super::{Adjacent, E, Field, Flat, Internal, P, Untagged, hex};

pub struct Row {
    pub notation: &'static str,
    pub frozen: Vec<u8>,
    pub written: Vec<u8>,
    pub reads_back: bool,
}

crate::types! {
    struct Unit;
    struct Newtype(u8);
    struct Pair(u8, bool);
    struct Unsorted { b: u8, aa: u8, a: u8 }
    struct Labels { #[serde(rename = "int:-1")] crv: u8, name: u8, #[serde(rename = "int:1")] kty: u8 }
    enum Labelled { #[serde(rename = "int:0")] Unit, #[serde(rename = "int:-2")] Newtype(u8) }
    struct Sorted(#[serde(serialize_with = "dcbor_serde::sorted_set")] Vec<i8>);
    struct Digest(#[serde(with = "dcbor_serde::as_bytes")] [u8; 2]);
    struct Sparse { z: u8, #[serde(skip_serializing_if = "Option::is_none")] m: Option<u8>, a: u8 }
    struct Heap(#[serde(serialize_with = "as_heap")] Vec<i8>);
    struct Shown(#[serde(serialize_with = "as_display")] String);
}

fn as_heap<S: serde::Serializer>(elements: &[i8], serializer: S) -> Result<S::Ok, S::Error> {
    BinaryHeap::from(elements.to_vec()).serialize(serializer)
}

fn as_display<S: serde::Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(text)
}

fn row<T>(value: T, notation: &'static str, frozen: &str) -> Row
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let (written, frozen) = (to_vec(&value).unwrap(), hex(frozen));
    let reads_back = from_slice::<T>(&frozen).is_ok_and(|back| back == value);
    Row { notation, frozen, written, reads_back }
}

#[rustfmt::skip]
pub fn rows() -> Vec<Row> {
    let text = String::from;
    vec![
        row(false, "false", "f4"),
        row(true, "true", "f5"),
        row(u8::MAX, "255", "18ff"),
        row(u16::MAX, "65535", "19ffff"),
        row(u32::MAX, "4294967295", "1affffffff"),
        row(u64::MAX, "18446744073709551615", "1bffffffffffffffff"),
        row(i8::MIN, "-128", "387f"),
        row(i16::MIN, "-32768", "397fff"),
        row(i32::MIN, "-2147483648", "3a7fffffff"),
        row(i64::MIN, "-9223372036854775808", "3b7fffffffffffffff"),
        row(7u128, "7", "07"),
        row(-7i128, "-7", "26"),
        row(1u128 << 64, "2(h'010000000000000000')", "c2 49 010000000000000000"),
        row(u128::MAX, "2(h'ffffffffffffffffffffffffffffffff')", "c2 50 ffffffffffffffffffffffffffffffff"),
        row(-(1i128 << 64) - 1, "3(h'010000000000000000')", "c3 49 010000000000000000"),
        row(i128::MIN, "3(h'7fffffffffffffffffffffffffffffff')", "c3 50 7fffffffffffffffffffffffffffffff"),
        row(2.0f32, "2", "02"),
        row(-0.0f64, "0", "00"),
        row(0.75f32, "0.75", "f93a00"),
        row(0.1f32, "0.10000000149011612", "fa3dcccccd"),
        row(0.1f64, "0.1", "fb3fb999999999999a"),
        row(f64::NEG_INFINITY, "-Infinity", "f9fc00"),
        row(Value::from(f64::NAN), "NaN", "f97e00"),
        row(text("é"), r#""é""#, "62 c3a9"),
        row(Value::from("e\u{301}"), r#""é""#, "62 c3a9"),
        row(text("\u{feff}"), r#""\ufeff""#, "63 efbbbf"),
        row(Shown(text("ab")), r#""ab""#, "62 6162"),
        row('€', r#""€""#, "63 e282ac"),
        row(ByteBuf::from([1, 2]), "h'0102'", "42 0102"),
        row(Digest([0xca, 0xfe]), "h'cafe'", "42 cafe"),
        row(vec![1u8, 24], "[1, 24]", "82 01 1818"),
        row(None::<u8>, "null", "f6"),
        row((), "null", "f6"),
        row(Unit, "null", "f6"),
        row(Some(1u8), "1", "01"),
        row(Newtype(1), "1", "01"),
        row((1u8, text("a")), r#"[1, "a"]"#, "82 01 6161"),
        row(Pair(1, true), "[1, true]", "82 01 f5"),
        row(HashSet::from([text("aa"), text("b")]), r#"["b", "aa"]"#, "82 6162 626161"),
        row(BTreeSet::from([-1i8, 100]), "[100, -1]", "82 1864 20"),
        row(Heap(vec![1, 1, 2, -1]), "[1, 1, 2, -1]", "84 01 01 02 20"),
        row(Sorted(vec![2, -1]), "[2, -1]", "82 02 20"),
        row(HashMap::from([(text("aa"), 1u8), (text("b"), 2)]), r#"{"b": 2, "aa": 1}"#, "a2 6162 02 626161 01"),
        row(BTreeMap::from([(-2i32, 0u8), (-1, 0), (100, 0)]), "{100: 0, -1: 0, -2: 0}", "a3 1864 00 20 00 21 00"),
        row(BTreeMap::from([((1u8, 2u8), ())]), "{[1, 2]: null}", "a1 820102 f6"),
        row(Unsorted { b: 2, aa: 3, a: 1 }, r#"{"a": 1, "b": 2, "aa": 3}"#, "a3 6161 01 6162 02 626161 03"),
        row(Sparse { z: 2, m: None, a: 1 }, r#"{"a": 1, "z": 2}"#, "a2 6161 01 617a 02"),
        row(Labels { crv: 6, name: 5, kty: 4 }, r#"{1: 4, -1: 6, "name": 5}"#, "a3 01 04 20 06 646e616d65 05"),
        row(E::U, r#""U""#, "6155"),
        row(E::N(5), r#"{"N": 5}"#, "a1 614e 05"),
        row(E::T(1, 2), r#"{"T": [1, 2]}"#, "a1 6154 820102"),
        row(E::S { b: 2, aa: 3, a: 1 }, r#"{"S": {"a": 1, "b": 2, "aa": 3}}"#, "a1 6153 a3 6161 01 6162 02 626161 03"),
        row(Labelled::Unit, "0", "00"),
        row(Labelled::Newtype(5), "{-2: 5}", "a1 21 05"),
        row(Flat { inner: Field { v: 1u8 } }, r#"{"v": 1}"#, "a1 6176 01"),
        row(Untagged::Only(1u8), "1", "01"),
        row(Internal::A { v: 4.0f64 }, r#"{"t": "A", "v": 4}"#, "a2 6174 6141 6176 04"),
        row(Adjacent::A(1u8), r#"{"c": 1, "t": "A"}"#, "a2 6163 01 6174 6141"),
        row(Ipv4Addr::new(1, 2, 3, 4), "[1, 2, 3, 4]", "84 01020304"),
        row(Tagged::<1, u64>(100), "1(100)", "c1 1864"),
        row(AnyTagged { tag: 1000, value: () }, "1000(null)", "d903e8 f6"),
        row(Enclosed::from(P { x: 1 }), r#"201({"x": 1})"#, "d8c9 a1 6178 01"),
        row(Embedded(P { x: 1 }), r#"<<{"x": 1}>>"#, "44 a1 6178 01"),
        row(EmbeddedSeq(vec![1u8, 24]), "<<1, 24>>", "43 01 1818"),
        row(EmbeddedSeq::<u8>(vec![]), "h''", "40"),
        row([RawValue::from_slice(&[0x81, 0xf6]).unwrap()], "[[null]]", "81 81f6"),
        row(
            dcbor!({"a": [1.5, true], Value::Bytes(vec![0]): Tagged::<1, _>(-1), 0: null}),
            r#"{0: null, h'00': 1(-1), "a": [1.5, true]}"#,
            "a3 00 f6 4100 c120 6161 82 f93e00 f5",
        ),
    ]
}

crate::ours! {
    struct Keyed { #[dcbor(key = -1)] crv: u8, name: u8, #[dcbor(key = 1)] kty: u8 }
    enum Algorithm { #[dcbor(key = -7)] Es256, #[dcbor(key = 3)] Sized(u8), Named, #[serde(untagged)] Other(i64) }
    #[serde(tag = "kty")]
    #[dcbor(key = 1)]
    enum Key { #[dcbor(key = 2)] Ec2 { #[dcbor(key = -1)] curve: u8, #[dcbor(key = 0)] first: u8 }, Named }
    #[serde(tag = "t", content = "c")]
    #[dcbor(key = 1, content_key = 3)]
    enum Beside { #[dcbor(key = 0)] Unit, #[dcbor(key = 5)] Newtype(u8) }
    #[dcbor(tag = 18, array)]
    struct Parts { z: u8, #[dcbor(bytes)] a: Vec<u8>, #[dcbor(optional)] last: Option<u8> }
    struct Stamped { #[dcbor(tag = 1)] at: Option<u32>, #[dcbor(tag = 37, bytes)] id: [u8; 1] }
    enum Script { #[dcbor(tag = 400)] Hash(Box<Script>), #[dcbor(tag = 6)] Unit, #[dcbor(tag = 7, array)] Pair { b: u8, a: u8 } }
    #[dcbor(optional)]
    struct Header { #[dcbor(key = 1)] alg: Option<Option<i8>>, #[dcbor(key = 4, bytes)] kid: Option<Vec<u8>>, #[serde(flatten)] rest: dcbor_serde::Map }
    #[dcbor(untagged, crate = "::dcbor_serde")]
    enum Either { Wide(u128), Text(String) }
}

/// The same for the crate's own derive, and the types for other senders' CBOR.
pub fn protocol_rows() -> Vec<Row> {
    keyed_rows().into_iter().chain(sender_rows()).collect()
}

#[rustfmt::skip]
fn keyed_rows() -> Vec<Row> {
    use dcbor_serde::{ByteArray, Date, Map, MaybeTagged, Set, Verbatim};
    let header = |alg, kid, rest| Header { alg, kid, rest };
    vec![
        row(Set(vec![2i8, 100, -1]), "[2, 100, -1]", "83 02 1864 20"),
        row(Set(HashSet::from([[2u8], [1]])), "[[1], [2]]", "82 8101 8102"),
        row(vec![ByteArray::new([1, 2])], "[h'0102']", "81 420102"),
        row(Verbatim::new(P { x: 1 }).unwrap(), r#"<<{"x": 1}>>"#, "44 a1 6178 01"),
        row(from_slice::<Verbatim<u8>>(&[0x42, 0x18, 0x01]).unwrap(), "h'1801'", "42 1801"),
        row(from_slice::<Verbatim<Map>>(&[0x40]).unwrap(), "h''", "40"),
        row(MaybeTagged::<61, u8> { tagged: true, value: 1 }, "61(1)", "d83d 01"),
        row(MaybeTagged::<61, u8> { tagged: false, value: 1 }, "1", "01"),
        row(Date::from_secs(1_363_896_240).unwrap(), "1(1363896240)", "c1 1a514b67b0"),
        row(Date::from_secs_f64(1_363_896_240.5).unwrap(), "1(1363896240.5)", "c1 fb41d452d9ec200000"),
        row("1969-12-31T23:59:59Z".parse::<Date>().unwrap(), "1(-1)", "c1 20"),
        row(Keyed { crv: 6, name: 5, kty: 4 }, r#"{1: 4, -1: 6, "name": 5}"#, "a3 01 04 20 06 646e616d65 05"),
        row(Algorithm::Es256, "-7", "26"),
        row(Algorithm::Sized(5), "{3: 5}", "a1 03 05"),
        row(Algorithm::Named, r#""Named""#, "65 4e616d6564"),
        row(Algorithm::Other(-35), "-35", "3822"),
        row(Key::Ec2 { curve: 6, first: 7 }, "{0: 7, 1: 2, -1: 6}", "a3 00 07 01 02 20 06"),
        row(Key::Named, r#"{1: "Named"}"#, "a1 01 654e616d6564"),
        row(Beside::Unit, "{1: 0}", "a1 01 00"),
        row(Beside::Newtype(9), "{1: 5, 3: 9}", "a2 01 05 03 09"),
        row(Parts { z: 1, a: vec![2], last: None }, "18([1, h'02'])", "d2 82 01 4102"),
        row(Parts { z: 1, a: vec![], last: Some(3) }, "18([1, h'', 3])", "d2 83 01 40 03"),
        row(Stamped { at: Some(9), id: [7] }, r#"{"at": 1(9), "id": 37(h'07')}"#, "a2 626174 c109 626964 d8254107"),
        row(Stamped { at: None, id: [7] }, r#"{"at": null, "id": 37(h'07')}"#, "a2 626174 f6 626964 d8254107"),
        row(Script::Hash(Script::Unit.into()), "400(6(null))", "d90190 c6 f6"),
        row(Script::Pair { b: 1, a: 2 }, "7([1, 2])", "c7 82 01 02"),
        row(header(None, None, Map::new()), "{}", "a0"),
        row(header(Some(None), None, Map::new()), "{1: null}", "a1 01 f6"),
        row(header(Some(Some(-7)), Some(vec![1]), Map::from([(2, true)])), "{1: -7, 2: true, 4: h'01'}", "a3 01 26 02 f5 04 4101"),
        row(Either::Wide(1 << 64), "2(h'010000000000000000')", "c2 49 010000000000000000"),
        row(Either::Text("a".into()), r#""a""#, "6161"),
    ]
}

crate::ours! {
    #[dcbor(array)]
    enum Step {
        #[dcbor(key = 0)] Stop,
        #[dcbor(key = 1)] Wait(Vec<u8>),
        #[dcbor(key = -2)] Move { y: u8, x: u8 },
        Named(u8, bool),
        #[dcbor(tag = 6)] Marked(u8),
        #[dcbor(untagged)] Plain(u8),
    }
    #[dcbor(array)]
    struct Spliced { first: u8, #[dcbor(flatten)] pair: Pair, #[dcbor(flatten)] rest: Vec<u8> }
    struct SplicedSet(bool, #[dcbor(flatten)] BTreeSet<i8>);
    struct Grouped { #[dcbor(groups)] v: Vec<(u8, bool)> }
    #[dcbor(array)]
    struct Program { version: u8, #[dcbor(flatten, groups)] steps: Vec<Instruction> }
    #[dcbor(array)]
    enum Instruction { #[dcbor(key = 0)] Halt, #[dcbor(key = 1)] Push(u8) }
}

crate::types! {
    struct Halves(
        #[serde(with = "dcbor_serde::as_float")] f16,
        #[serde(with = "dcbor_serde::as_float")] Option<bf16>,
        #[serde(with = "dcbor_serde::as_float")] Vec<f16>,
    );
}

fn halves() -> Halves {
    Halves(
        f16::from_bits(0x3e00),
        Some(bf16::from_bits(0x3580)),
        vec![f16::from_bits(0x4000), f16::from_bits(1)],
    )
}

/// The same for arrays with parts, `Received` and `as_float`.
#[rustfmt::skip]
fn sender_rows() -> Vec<Row> {
    use dcbor_serde::{Received, Verbatim};
    vec![
        row(Step::Stop, "[0]", "81 00"),
        row(Step::Wait(vec![7]), "[1, [7]]", "82 01 8107"),
        row(Step::Move { y: 1, x: 2 }, "[-2, 1, 2]", "83 21 01 02"),
        row(Step::Named(1, true), r#"["Named", 1, true]"#, "83 654e616d6564 01 f5"),
        row(Step::Marked(1), "6(1)", "c6 01"),
        row(Step::Plain(1), "1", "01"),
        row(Spliced { first: 1, pair: Pair(2, true), rest: vec![] }, "[1, 2, true]", "83 01 02 f5"),
        row(Spliced { first: 1, pair: Pair(2, true), rest: vec![4, 3] }, "[1, 2, true, 4, 3]", "85 01 02 f5 04 03"),
        row(SplicedSet(true, [-1, 100].into()), "[true, 100, -1]", "83 f5 1864 20"),
        row(Grouped { v: vec![] }, r#"{"v": []}"#, "a1 6176 80"),
        row(Grouped { v: vec![(1, true), (2, false)] }, r#"{"v": [1, true, 2, false]}"#, "a1 6176 84 01 f5 02 f4"),
        row(Program { version: 9, steps: vec![Instruction::Push(7), Instruction::Halt] }, "[9, 1, 7, 0]", "84 09 01 07 00"),
        row([Received::new(P { x: 1 }).unwrap()], r#"[{"x": 1}]"#, "81 a1 6178 01"),
        row(from_slice::<Received<P>>(&hex("a2 6178 01 6179 02")).unwrap(), r#"{"x": 1, "y": 2}"#, "a2 6178 01 6179 02"),
        row(from_slice::<Verbatim<[Received<u8>; 1]>>(&hex("43 81 1801")).unwrap(), "h'811801'", "43 81 1801"),
        row(halves(), "[1.5, 9.5367431640625e-7, [2, 5.960464477539063e-8]]", "83 f93e00 f90010 82 02 f90001"),
    ]
}

/// Every row that is dCBOR.
pub fn dcbor_rows() -> impl Iterator<Item = Row> {
    rows().into_iter().chain(protocol_rows())
}

fn row_under<T>(options: Options, value: T, notation: &'static str, frozen: &str) -> Row
where
    T: Serialize + DeserializeOwned + Debug,
{
    let (written, frozen) = (options.to_vec(&value).unwrap(), hex(frozen));
    // Unlike `==`, the text tells -0.0 from 0.0.
    let back = options.from_slice::<T>(&frozen).map(|back| format!("{back:?}"));
    Row { notation, frozen, written, reads_back: back.ok() == Some(format!("{value:?}")) }
}

/// What the profile `Cde` writes, where dCBOR would write something else or nothing.
#[rustfmt::skip]
pub fn cde_rows() -> Vec<Row> {
    fn row<T: Serialize + DeserializeOwned + Debug>(value: T, notation: &'static str, frozen: &str) -> Row {
        row_under(super::CDE, value, notation, frozen)
    }
    vec![
        row(2.0f64, "2.0", "f94000"),
        row(-0.0f32, "-0.0", "f98000"),
        row(100_000.0f64, "100000.0", "fa47c35000"),
        row(1e19f64, "1.0e19", "fb43e158e460913d00"),
        row(String::from("e\u{301}"), r#""e\u0301""#, "63 65cc81"),
        row('\u{958}', r#""\u0958""#, "63 e0a598"),
        row(-(1i128 << 64), "-18446744073709551616", "3bffffffffffffffff"),
        row(halves(), "[1.5, 9.5367431640625e-7, [2.0, 5.960464477539063e-8]]", "83 f93e00 f90010 82 f94000 f90001"),
        row(dcbor_serde::Received::with_options(2.0f64, super::CDE).unwrap(), "2.0", "f94000"),
    ]
}

crate::types! {
    /// What `cid::Cid` shows a format: the bytes of the CID, in a newtype of this name.
    #[serde(rename = "$__private__serde__identifier__for__cid")]
    struct Link(ByteBuf);
}

/// What the profile `DagCbor` writes.
#[rustfmt::skip]
pub fn dag_cbor_rows() -> Vec<Row> {
    use super::DAG_CBOR;
    fn row<T: Serialize + DeserializeOwned + Debug>(value: T, notation: &'static str, frozen: &str) -> Row {
        row_under(DAG_CBOR, value, notation, frozen)
    }
    let link = || Link(hex("01 55 00 01 07").into());
    let old_link = Link(hex("12 20 0101010101010101010101010101010101010101010101010101010101010101").into());
    vec![
        row(2.0f64, "2.0_3", "fb4000000000000000"),
        row(0.1f32, "0.10000000149011612_3", "fb3fb99999a0000000"),
        Row { written: DAG_CBOR.to_vec(&-0.0).unwrap(), ..row(0.0f64, "0.0_3", "fb0000000000000000") },
        row(-(1i128 << 64), "-18446744073709551616", "3bffffffffffffffff"),
        row(u128::from(u64::MAX), "18446744073709551615", "1bffffffffffffffff"),
        row(String::from("e\u{301}"), r#""e\u0301""#, "63 65cc81"),
        row((None::<u8>, (), true), "[null, null, true]", "83 f6 f6 f5"),
        row(Unsorted { b: 2, aa: 3, a: 1 }, r#"{"a": 1, "b": 2, "aa": 3}"#, "a3 6161 01 6162 02 626161 03"),
        row(Internal::A { v: 4.0f64 }, r#"{"t": "A", "v": 4.0_3}"#, "a2 6174 6141 6176 fb4010000000000000"),
        row(BTreeSet::from([-1i8, 100]), "[-1, 100]", "82 20 1864"),
        row(dcbor_serde::Set(vec![100i8, -1]), "[100, -1]", "82 1864 20"),
        Row { written: DAG_CBOR.to_vec(&HashSet::from([-1, 1, 100])).unwrap(), ..row(vec![1i8, 100, -1], "[1, 100, -1]", "83 01 1864 20") },
        row(Heap(vec![1, 1, 2, -1]), "[1, 1, 2, -1]", "84 01 01 02 20"),
        row(Embedded(1.5f64), "<<1.5_3>>", "49 fb3ff8000000000000"),
        row(link(), "42(h'000155000107')", "d82a 46 00 0155000107"),
        row(Untagged::Only(link()), "42(h'000155000107')", "d82a 46 00 0155000107"),
        row(Tagged::<42, _>(ByteBuf::from(hex("00 0155000107"))), "42(h'000155000107')", "d82a 46 00 0155000107"),
        row(
            old_link,
            "42(h'0012200101010101010101010101010101010101010101010101010101010101010101')",
            "d82a 5823 00 1220 0101010101010101010101010101010101010101010101010101010101010101",
        ),
    ]
}
