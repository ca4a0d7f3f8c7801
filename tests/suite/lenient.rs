//! Reading any sender's CBOR, row by row of the table in `docs/format.md`.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap};
use std::fmt::Debug;

use dcbor_serde::*;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::common::*;
use crate::{ours, types};

const BOTH: [Options; 2] = [Options::new(), CDE];

fn lenient<T: DeserializeOwned>(options: Options, input: &str) -> Result<T> {
    options.from_slice_lenient(&hex(input))
}

/// Under dCBOR and CDE, `input` reads as `expected`: alone, and beside an item that needs mending.
#[track_caller]
fn reads<T: DeserializeOwned + PartialEq + Debug>(input: &str, expected: T) {
    for options in BOTH {
        assert_eq!(lenient::<T>(options, input).unwrap(), expected, "{input}");
        assert_eq!(lenient::<(T, u8)>(options, &format!("82 {input} 1800")).unwrap().0, expected);
    }
}

/// The same for an error of this kind, at this offset of `input`.
#[track_caller]
fn fails<T: DeserializeOwned>(input: &str, kind: &str, offset: usize) {
    for options in BOTH {
        assert_eq!(verdict(lenient::<T>(options, input)), format!("{kind}@{offset}"), "{input}");
        let beside = lenient::<(u8, T)>(options, &format!("9f 1800 {input} ff"));
        assert_eq!(verdict(beside), format!("{kind}@{}", offset + 3), "{input}");
    }
}

fn value(notation: &str) -> Value {
    notation.parse().unwrap()
}

#[test]
fn any_order_width_and_length_form_is_read() {
    ours! { struct Ours { b: u8, aa: String, #[dcbor(key = -1)] a: Vec<u8> } }
    reads("bf 6153 b8 03 626161 02 7801 62 1801 6161 190003 ff", E::S { b: 1, aa: 2, a: 3 });
    reads(
        "a3 626161 7f 6178 60 6179 ff 6162 01 3800 9f 07 ff",
        Ours { b: 1, aa: "xy".into(), a: vec![7] },
    );
    reads("bf 6176 5f 4101 4102 ff ff", Flat { inner: Field { v: ByteBuf::from([1, 2]) } });
    reads("bf 6176 1801 6174 7f 6141 ff ff", Internal::A { v: 1u8 });
    reads("d90001 fb4059000000000000", Date::from_secs(100).unwrap());
    reads("d806 fb3ff8000000000000", Tagged::<6, f32>(1.5));
}

#[test]
fn a_set_comes_in_any_order_but_has_no_repeats() {
    reads("83 1803 01 02", Set(vec![1u8, 2, 3]));
    reads("83 f94200 01 c2 4102", Set(vec![1u8, 2, 3]));
    reads("82 82 02 01 81 03", Set(vec![Set(vec![3u8]), Set(vec![1, 2])]));
    reads("80", Set(BTreeSet::<u8>::new()));
    for repeat in ["01", "1801", "f93c00", "c2 420001"] {
        fails::<Set<Vec<f64>>>(&format!("83 01 02 {repeat}"), "Data", 3);
        fails::<Set<Vec<IgnoredAny>>>(&format!("82 81 01 81 {repeat}"), "Data", 3);
    }
    fails::<Set<BTreeSet<Set<Vec<u8>>>>>("82 82 01 02 82 02 01", "Data", 4);
    reads("82 82 02 01 82 01 02", Set(vec![[1u8, 2], [2, 1]]));
    fails::<BTreeMap<Set<Vec<u8>>, u8>>("a2 82 01 02 00 82 02 01 00", "Data", 5);
    let heap: Set<BinaryHeap<u8>> = from_slice_lenient(&hex("83 02 01 1802")).unwrap();
    assert_eq!(heap.0.into_sorted_vec(), [1, 2, 2]);
    let error = from_slice_lenient::<Set<Vec<u8>>>(&hex("83 20 1802 01")).unwrap_err();
    assert_eq!((error.offset(), error.path()), (Some(1), Some("[0]")));
}

#[test]
fn so_does_a_set_that_is_spliced() {
    ours! { struct Spliced(u8, #[dcbor(flatten)] Set<BTreeSet<i8>>); }
    reads("83 00 02 01", Spliced(0, Set(BTreeSet::from([1, 2]))));
    fails::<Spliced>("84 00 01 02 f93c00", "Data", 4);
    ours! {
        struct Listed(u8, #[dcbor(flatten)] Set<Vec<u8>>);
        struct Fixed(#[dcbor(flatten)] Set<[u8; 2]>, u8);
        struct Grouped(u8, #[dcbor(flatten, groups)] Set<Vec<(u8, u8)>>);
    }
    reads("84 09 03 01 02", Listed(9, Set(vec![1, 2, 3])));
    reads("81 1809", Listed(9, Set(vec![])));
    reads("83 03 02 01", Fixed(Set([2, 3]), 1));
    reads("85 00 03 04 01 02", Grouped(0, Set(vec![(3, 4), (1, 2)])));
    fails::<Grouped>("87 00 03 04 01 02 03 04", "Data", 6);
    fails::<Set<Vec<Listed>>>("82 83 00 01 02 83 00 02 01", "Data", 5);
    fails::<Set<Vec<Grouped>>>("82 85 00 01 02 03 04 85 00 03 04 01 02", "Data", 7);
    let different = "82 83 01 03 02 83 02 01 03";
    reads(different, Set(vec![Listed(1, Set(vec![2, 3])), Listed(2, Set(vec![1, 3]))]));
}

#[test]
fn only_the_order_of_a_set_is_ignored_in_a_set_around_it() {
    type Sets<T> = Set<Vec<Set<Vec<T>>>>;
    let inner = || Set(vec![3u8, 4]);
    reads("82 830102820403 830201820304", Set(vec![(1u8, 2u8, inner()), (2, 1, inner())]));
    fails::<Set<Vec<(u8, u8, Set<Vec<u8>>)>>>("82 830102820403 830102820304", "Data", 7);
    fails::<Sets<Set<Vec<u8>>>>("82 82 820401 820203 82 820302 820104", "Data", 8);
    fails::<Sets<f64>>("82 82 01 02 82 02 f93c00", "Data", 4);
    fails::<Sets<IgnoredAny>>("82 82 f5 c249010000000000000000 82 f5 fa5f800000", "Data", 14);
}

#[test]
fn a_variants_key_in_another_spelling_goes_to_no_untagged_variant() {
    ours! {
        enum Alg { #[dcbor(key = -7)] Es256, #[dcbor(untagged)] Other(i64) }
        enum Scale { #[dcbor(key = -7)] Known, #[dcbor(untagged)] Other(f64) }
        enum Entry { #[dcbor(key = -7)] Known(u8), #[dcbor(untagged)] Other(BTreeMap<i8, u8>) }
        #[dcbor(array)] enum Step { #[dcbor(key = -7)] Go(u8), #[dcbor(untagged)] Other(i8, u8) }
        #[serde(tag = "t")] enum Key { #[dcbor(key = -7)] Known, #[dcbor(untagged)] Other(Label) }
        struct Label { t: i8 }
    }
    for key in ["f9c700", "c3 4106"] {
        fails::<Alg>(key, "Data", 0);
        fails::<Entry>(&format!("a1 {key} 00"), "Data", 1);
        fails::<Step>(&format!("82 {key} 00"), "Data", 1);
        fails::<Key>(&format!("a1 6174 {key}"), "Data", 3);
        let error = lenient::<Step>(CDE, &format!("82 {key} 00")).unwrap_err();
        assert!(error.to_string().contains("a name, as text or an integer label"), "{error}");
    }
    ours! { struct Outer { #[serde(flatten)] key: Key } }
    fails::<Outer>("a1 6174 f9c700", "Data", 3);
    reads("3806", Alg::Es256);
    reads("f9c800", Alg::Other(-8));
    reads("82 c3 4107 00", Step::Other(-8, 0));
    reads("a1 6174 f94700", Key::Other(Label { t: 7 }));
    // CDE tells -7.0 from -7, so a strict read takes it too.
    assert_eq!(lenient::<(Scale,)>(CDE, "9f f9c700 ff").unwrap().0, Scale::Other(-7.0));
    assert_eq!(verdict(lenient::<Scale>(Options::new(), "f9c700")), "Data@0");
}

#[test]
fn spliced_types_stop_before_the_stack_does() {
    ours! {
        #[dcbor(array)] enum Chain { #[dcbor(key = 0)] End, #[dcbor(key = 1)] Link(#[dcbor(flatten)] Body) }
        #[dcbor(array)] struct Body { next: Received<Box<Chain>>, #[dcbor(flatten)] rest: Vec<u8> }
    }
    on_small_stack(|| {
        let read = |links| lenient::<Chain>(Options::new(), &("8201".repeat(links) + "81 1800"));
        assert!(read(128).is_ok());
        assert_eq!(read(250).unwrap_err().kind(), ErrorKind::DepthLimit);
    });
    ours! {
        #[dcbor(array)] enum Script {
            #[dcbor(key = 0)] End,
            #[dcbor(key = 1)] List(#[dcbor(flatten)] Vec<Received<Script>>),
            #[dcbor(key = 2)] Pairs(#[dcbor(flatten, groups)] Vec<(u8, Received<Script>)>),
            #[dcbor(key = 4)] Kept(Verbatim<Received<Box<Script>>>),
            #[dcbor(key = 5)] Sorted(u8, #[dcbor(flatten)] Set<Vec<Received<Script>>>),
            #[dcbor(key = 3)] Wide(#[dcbor(flatten, groups)] Vec<(String, u64, Vec<u8>)>),
        }
    }
    on_small_stack(|| {
        for level in ["8201", "830200", "830500"] {
            let read = |n| lenient::<Script>(Options::new(), &(level.repeat(n) + "9f 00 ff"));
            let deepest = (100..=255).rfind(|&levels| read(levels).is_ok()).unwrap();
            assert_eq!(read(deepest + 1).unwrap_err().kind(), ErrorKind::DepthLimit);
        }
    });
}

#[test]
fn text_cannot_pass_for_the_marker_of_a_tag() {
    ours! { struct Rest(u8, #[dcbor(flatten)] Value); }
    fails::<Rest>("84 01 736463626f725f73657264652074616720e284ab 12 05", "Data", 2);
}

#[test]
fn a_number_fills_any_type_that_holds_it_exactly() {
    reads("1864", 100.0);
    reads("3863", -100f32);
    reads("f95640", 100u8);
    reads("f98000", 0u8);
    reads("fb c3e0000000000000", i64::MIN);
    reads("fa ff000000", i128::MIN);
    reads("fa 7f000000", 1u128 << 127);
    reads("c2 40", 0u8);
    reads("c3 5f 4100 4101 ff", -2i8);
    reads("c2 4101", 1u128);
    reads("c2 4a 00010000000000000000", 1u128 << 64);
    reads("c2 4101", 1.0);
    reads("c2 49 010000000000000000", 2f32.powi(64));
    reads(&format!("c3 5820 {}", "ff".repeat(32)), -2f64.powi(256));
    reads("3b ffffffffffffffff", -1i128 << 64);
    reads("c3 48 ffffffffffffffff", -1i128 << 64);
    reads("3b ffffffffffffffff", -2f64.powi(64));
    reads("c2 4101", Tagged::<2, _>(ByteBuf::from([1])));
    for input in ["f93e00", "f97e00", "f97c00", "f95c00", "f9bc00", "c2 420100", "c3 40", "c2 01"] {
        fails::<u8>(input, "Data", 0);
    }
    fails::<u128>("fa 7f800000", "Data", 0);
    fails::<u128>("fb 47f0000000000000", "Data", 0);
    fails::<i128>("fa 7f000000", "Data", 0);
    fails::<f32>("1a 01000001", "Data", 0);
    fails::<f64>("1b 0020000000000001", "Data", 0);
    fails::<f64>("3b 8000000000000000", "Data", 0);
    fails::<f64>("c2 49 010000000000000001", "Data", 0);
    fails::<f64>(&format!("c3 5820 01 {}", "00".repeat(31)), "Data", 0);
    fails::<f64>(&format!("c3 5880 {}", "ff".repeat(128)), "Data", 0);
}

#[test]
fn a_choice_first_sees_a_number_as_the_profile_would_write_it() {
    ours! {
        #[serde(untagged)] enum FloatFirst { F(f64), I(i64) }
        #[serde(untagged)] enum IntegerFirst { I(i64), F(f64) }
        #[serde(untagged)] enum OnlyInteger { T(String), I(i64) }
        enum Big { #[dcbor(tag = 2)] Large(ByteBuf), #[dcbor(untagged)] Small(u8) }
        #[serde(untagged)] enum SetFirst { S(Set<Vec<u8>>), L(Vec<u8>) }
        #[serde(untagged)] enum Inside { F(Verbatim<f64>), I(Verbatim<i64>) }
    }
    fn beside<T: DeserializeOwned>(options: Options, input: &str) -> T {
        // The float for an integer rules out a strict read, and the long head reading in place.
        lenient::<(T, u8)>(options, &format!("9802 {input} f93c00")).unwrap().0
    }
    assert_eq!(beside::<FloatFirst>(CDE, "02"), FloatFirst::I(2));
    assert_eq!(beside::<FloatFirst>(CDE, "c2 4102"), FloatFirst::I(2));
    assert_eq!(beside::<IntegerFirst>(CDE, "f94000"), IntegerFirst::F(2.0));
    assert_eq!(beside::<IntegerFirst>(Options::new(), "f94000"), IntegerFirst::I(2));
    assert!(matches!(beside(CDE, "41 02"), Inside::I(_)));
    reads("f94000", OnlyInteger::I(2));
    reads("c2 4107", Big::Small(7));
    reads("82 02 01", SetFirst::L(vec![2, 1]));
    let any = |options, input| beside::<serde_json::Value>(options, input).to_string();
    assert_eq!([any(Options::new(), "f94000"), any(CDE, "f94000")], ["2", "2.0"]);
    assert_eq!([any(Options::new(), "c3 4101"), any(CDE, "f7")], ["-2", "null"]);
    assert_eq!(beside::<Untagged<u8>>(Options::new(), "f94000"), Untagged::Only(2));
}

#[test]
fn a_key_is_never_converted() {
    types! {
        struct Labelled { #[serde(rename = "int:1")] one: Option<u8> }
        enum Named { #[serde(rename = "int:1")] One(u8), #[serde(rename = "int:2")] Two }
    }
    ours! {
        struct OursLabelled { #[dcbor(key = 1)] one: Option<u8> }
        enum OursNamed { #[dcbor(key = 1)] One(u8), #[dcbor(key = 2)] Two }
    }
    reads("a1 1801 07", Labelled { one: Some(7) });
    let error = lenient::<HashMap<u128, u8>>(Options::new(), "a1 c24101 07").unwrap_err();
    assert!(error.to_string().contains("not converted in a key"), "{error}");
    for one in ["f93c00", "c2 4101"] {
        let map = format!("a1 {one} 07");
        fails::<Labelled>(&map, "Data", 1);
        fails::<OursLabelled>(&map, "Data", 1);
        fails::<Named>(&map, "Data", 1);
        fails::<OursNamed>(&map, "Data", 1);
        fails::<HashMap<u8, u8>>(&map, "Data", 1);
        fails::<HashMap<Option<i128>, u8>>(&map, "Data", 1);
        fails::<Map>(&map, "Data", 1);
        fails::<Map>(&format!("a1 81 {one} 07"), "Data", 2);
        fails::<BTreeMap<(u8,), u8>>(&format!("a1 81 {one} 07"), "Data", 2);
        assert!(lenient::<Flat<HashMap<u8, u8>>>(Options::new(), &map).is_err());
        assert!(lenient::<Untagged<Map>>(Options::new(), &map).is_err());
        reads(&format!("a1 81 01 {one}"), BTreeMap::from([((1u8,), 1u8)]));
    }
    fails::<Named>("f94000", "Data", 0);
    fails::<OursNamed>("c2 4102", "Data", 0);
    fails::<HashMap<Option<u8>, u8>>("a1 f7 00", "Data", 1);
}

#[test]
fn nor_is_what_names_a_variant_or_goes_to_a_flattened_map() {
    ours! {
        #[dcbor(array)] enum Step { #[dcbor(key = 1)] Go(u8) }
        #[serde(tag = "kty")] #[dcbor(key = 1)] enum Key { #[dcbor(key = 2)] Ec2 { #[dcbor(key = -1)] curve: u8 } }
        struct Header { #[dcbor(key = 1)] alg: Received<i8>, #[serde(flatten)] rest: Map }
    }
    reads("9f 1801 f94000 ff", Step::Go(2));
    fails::<Step>("82 f93c00 02", "Data", 1);
    reads("bf 20 f94600 01 1802 ff", Key::Ec2 { curve: 6 });
    fails::<Key>("a2 01 f94000 20 06", "Data", 2);
    fails::<Header>("a2 01 26 f94000 00", "Data", 3);
    let header: Header = from_slice_lenient(&hex("bf 6365cc81 f7 02 f94000 01 3806 ff")).unwrap();
    assert_eq!((*header.alg, header.alg.as_bytes()), (-7, &[0x38, 6][..]));
    assert_eq!(Value::Map(header.rest), value(r#"{2: 2, "é": null}"#));
}

#[test]
fn two_keys_of_one_value_are_refused_however_spelled() {
    for (first, second) in [
        ("01", "01"),
        ("01", "1801"),
        ("01", "f93c00"),
        ("01", "c2 4101"),
        ("00", "f98000"),
        ("6161", "7f 6161 ff"),
        ("8101", "81 f93c00"),
        ("f97e00", "f97e01"),
        ("f6", "f7"),
        ("c2 49 010000000000000000", "fa5f800000"),
        ("3b ffffffffffffffff", "fadf800000"),
    ] {
        let (input, offset) = (format!("a2 {first} 00 {second} 00"), 2 + hex(first).len());
        fails::<IgnoredAny>(&input, "DuplicateKey", offset);
        fails::<P>(&format!("a2 6178 00 6179 {input}"), "DuplicateKey", offset + 6);
        fails::<BTreeMap<RawValue, u8>>(&input, "DuplicateKey", offset);
    }
    reads("a2 f93e00 00 01 00", Map::from([(Value::from(1), 0), (Value::from(1.5), 0)]));
}

#[test]
fn text_is_unchanged() {
    reads("63 65cc81", "e\u{301}".to_string());
    let twins = "a2 6365cc81 00 62c3a9 01";
    reads(twins, BTreeMap::from([("e\u{301}".to_string(), 0u8), ("é".into(), 1)]));
    assert_eq!(verdict(lenient::<Map>(Options::new(), twins)), "DuplicateKey@6");
}

#[test]
fn values_that_are_equal_as_nfc_are_never_merged() {
    fn read<T: DeserializeOwned>(input: &str) -> String {
        verdict(lenient::<T>(Options::new(), input))
    }
    ours! { struct Rest { #[serde(flatten)] rest: BTreeMap<Value, u8> } }
    for (twins, offset) in [("a2 62c3a9 01 6365cc81 02", 5), ("a2 6365cc81 01 62c3a9 02", 6)] {
        let refused = format!("DuplicateKey@{offset}");
        assert_eq!(read::<BTreeMap<Value, u8>>(twins), refused);
        assert_eq!(read::<HashMap<Value, u8>>(twins), refused);
        assert_eq!(read::<Rest>(twins), refused);
        assert_eq!(read::<Flat<BTreeMap<Value, u8>>>(twins), "Data@0");
        assert_eq!(read::<Untagged<BTreeMap<Value, u8>>>(twins), "Data@0");
        assert_eq!(read::<Untagged<BTreeMap<String, u8>>>(twins), "ok");
    }
    assert_eq!(read::<BTreeMap<Value, u8>>("a2 81 62c3a9 01 81 6365cc81 02"), "DuplicateKey@6");
    assert_eq!(read::<Vec<BTreeMap<Value, u8>>>("82 a1 62c3a9 01 a2 6365cc81 02 00 00"), "ok");
    assert_eq!(read::<Set<BTreeSet<Value>>>("82 62c3a9 6365cc81"), "Data@4");
    assert_eq!(read::<Set<BTreeSet<Value>>>("82 a1 62c3a9 00 a1 6365cc81 00"), "Data@6");
    assert_eq!(read::<Set<Vec<Untagged<Value>>>>("82 62c3a9 6365cc81"), "Data@4");
    assert_eq!(read::<Set<BTreeSet<Value>>>("82 62c3a8 6365cc81"), "ok");
    reads("82 6365cc81 62c3a9", Set(vec!["é".to_string(), "e\u{301}".into()]));
}

#[test]
fn the_guarantees_end_where_the_docs_say() {
    fails::<IgnoredAny>("a3 01 00 01 00 02 61ff", "InvalidUtf8", 6);
    reads("82 01 1801", Untagged::Only(Set(vec![1u8, 1])));
    reads("c2 42 0001", Tagged::<2, _>(ByteBuf::from([1])));
    ours! {
        #[serde(untagged)] enum Nest { Leaf(Vec<f64>), Node(Box<(Nest,)>) }
        enum Alg { #[dcbor(key = -7)] Es256 }
        #[serde(untagged)] enum Either { Known(Alg), Other(i64) }
    }
    let nested = |levels| lenient::<Nest>(CDE, &("81".repeat(levels) + "81 01"));
    assert!(nested(30).is_ok());
    assert_eq!(nested(100).unwrap_err().kind(), ErrorKind::WorkLimit);
    reads("f9c700", Either::Other(-7));
}

#[test]
fn a_value_is_the_items_dcbor_value() {
    for (input, expected) in [
        ("bf 02 f94000 01 c3 4101 ff", "{1: -2, 2: 2}"),
        ("83 f98000 faffc00001 f7", "[0, NaN, null]"),
        ("c2 4a 00010000000000000000", "18446744073709551616"),
        // The longer key is the shorter one in NFC.
        ("a2 63616161 00 6365cc81 01", r#"{"é": 1, "aaa": 0}"#),
    ] {
        let expected = to_vec(&value(expected)).unwrap();
        let (bare, Untagged::Only(buffered)): (Value, Untagged<Value>) =
            from_slice_lenient(&hex(&format!("82 {input} {input}"))).unwrap();
        assert_eq!([to_vec(&bare).unwrap(), to_vec(&buffered).unwrap()], [&expected[..]; 2]);
    }
    let Flat { inner }: Flat<Map> = from_slice_lenient(&hex("a1 6161 6365cc81")).unwrap();
    assert_eq!(inner["a"].as_str(), Some("e\u{301}"));
    assert_eq!(from_slice_lenient::<Number>(&hex("f94000")).unwrap(), Number::from(2));
    for input in ["3b8000000000000000", "c3 48 8000000000000000", "c2 01", "f0"] {
        fails::<Value>(input, "Data", 0);
    }
    for options in [CDE, DAG_CBOR] {
        for input in ["9f f94000 ff", "9f 6365cc81 ff"] {
            assert_eq!(verdict(lenient::<Value>(options, input)), "Data@1");
            assert!(lenient::<Untagged<Value>>(options, input).is_err());
        }
    }
    // Text cannot pose as the marker of a tag in serde's buffer.
    let posing = CDE.to_vec(&("dcbor_serde tag \u{212b}", 6, 0)).unwrap();
    assert!(from_slice_lenient::<Value>(&posing).unwrap().is_array());
    assert!(from_slice_lenient::<Untagged<Value>>(&posing).is_err());
}

#[test]
fn undefined_is_null_and_other_simple_values_are_only_skipped() {
    reads("82 f7 f7", (None::<u8>, ()));
    reads("a2 6178 01 6179 f8ff", P { x: 1 });
    fails::<Option<u8>>("f0", "Data", 0);
    fails::<bool>("f7", "Data", 0);
    fails::<IgnoredAny>("f818", "Malformed", 0);
}

#[test]
fn tag_55799_is_passed_in_front_of_the_outermost_item() {
    for options in BOTH {
        for tag in ["d9d9f7", "da0000d9f7"] {
            let input = format!("{tag} a1 6178 01");
            assert_eq!(lenient::<P>(options, &input).unwrap(), P { x: 1 });
            assert_eq!(lenient::<Value>(options, &input).unwrap(), dcbor!({"x": 1}));
            assert_eq!(lenient::<Tagged<55799, P>>(options, &input).unwrap().x, 1);
            let error = lenient::<Field<u8>>(options, &format!("{tag} a1 6176 f5")).unwrap_err();
            assert_eq!((error.offset(), error.path()), (Some(hex(tag).len() + 3), Some("v")));
        }
        assert_eq!(verdict(lenient::<[u8; 1]>(options, "81 d9d9f7 01")), "Data@1");
        assert_eq!(verdict(lenient::<u8>(options, "d9d9f7 d9d9f7 01")), "Data@3");
        assert_eq!(verdict(lenient::<u8>(options, "d818 01")), "Data@0");
    }
}

#[test]
fn what_is_not_one_well_formed_item_is_refused() {
    fails::<IgnoredAny>("61 ff", "InvalidUtf8", 0);
    fails::<IgnoredAny>("7f 61c3 61a9 ff", "InvalidUtf8", 1);
    fails::<IgnoredAny>("5f 6161 ff", "Malformed", 1);
    fails::<IgnoredAny>("bf 00 ff", "Malformed", 2);
    for (input, expected) in [
        ("", "UnexpectedEof@0"),
        ("9f 01", "UnexpectedEof@2"),
        ("01 01", "TrailingBytes@1"),
        ("1801 01", "TrailingBytes@2"),
    ] {
        assert_eq!(verdict(lenient::<IgnoredAny>(Options::new(), input)), expected);
    }
    for input in ["01 ff", "1801 ff", "d9d9f7 01 ff"] {
        assert_eq!(take_from_slice_lenient::<u8>(&hex(input)).unwrap(), (1, &[0xff][..]));
    }
}

#[test]
fn a_verbatim_is_read_leniently_and_an_embedded_strictly() {
    for options in BOTH {
        let inside = |input| {
            lenient::<Verbatim<(String, Option<u8>, f32)>>(options, input).map(Verbatim::into_inner)
        };
        assert_eq!(inside("47 83 6365cc81 f7 01").unwrap(), ("e\u{301}".into(), None, 1.0));
        assert!(lenient::<Verbatim<Map>>(options, "40").unwrap().is_empty());
    }
    fails::<Verbatim<HashMap<u8, u8>>>("45 a1 f93c00 00", "Data", 2);
    fails::<Verbatim<Vec<u8>>>("5f 42 9f18 40 43 01f5ff ff", "Data", 7);
    fails::<Verbatim<u8>>("42 0101", "TrailingBytes", 2);
    reads("5f 4118 4164 ff", Embedded(100u8));
    fails::<Embedded<u8>>("42 1801", "NonShortestHead", 1);
    fails::<Embedded<Vec<u8>>>("5f 4181 5802 1801 ff", "NonShortestHead", 5);
    fails::<Embedded<Set<Vec<u8>>>>("43 82 02 01", "Data", 3);
    assert_eq!(verdict(lenient::<Embedded<f64>>(CDE, "5801 01")), "Data@2");
}

#[test]
fn a_raw_value_is_never_a_mended_copy() {
    reads(
        "a2 6162 00 6161 81 01",
        BTreeMap::from(
            [("a", "8101"), ("b", "00")]
                .map(|(key, raw)| (key.to_string(), RawValue::from_slice(&hex(raw)).unwrap())),
        ),
    );
    fails::<Field<RawValue>>("a1 6176 81 1801", "Data", 3);
    let error = lenient::<RawValue>(Options::new(), "f94000").unwrap_err();
    assert!(error.to_string().contains("Received"), "{error}");
    assert_eq!(lenient::<(RawValue,)>(CDE, "9f f7 ff").unwrap().0.as_bytes(), [0xf7]);
    let input = hex("45 9f f94000 ff");
    for raw in [from_slice::<Verbatim<RawValue>>(&input), from_slice_lenient(&input)] {
        assert_eq!(RawValue::as_bytes(&raw.unwrap()), hex("81 02"));
    }
}

#[test]
fn errors_have_the_offset_and_path_of_what_was_received() {
    let input = "bf 6176 bf 627a7a 9f 1801 ff 6161 9802 190001 f5 ff ff";
    let error = lenient::<Field<BTreeMap<String, Vec<u8>>>>(Options::new(), input).unwrap_err();
    assert_eq!((error.offset(), error.path()), (Some(18), Some("v.a[1]")));
    fails::<Vec<P>>("82 a1 6178 1801 bf ff", "Data", 6);
}

#[test]
fn dag_cbor_relaxes_only_the_spelling() {
    let input = "bf 6162 f98000 6161 fa3fc00000 ff";
    let expected = BTreeMap::from([("a".to_string(), 1.5), ("b".into(), 0.0)]);
    assert_eq!(lenient::<BTreeMap<String, f64>>(DAG_CBOR, input).unwrap(), expected);
    assert!(lenient::<Tagged<42, ByteBuf>>(DAG_CBOR, "d9002a 5f 4100 44 01550000 ff").is_ok());
    assert_eq!(verdict(lenient::<f64>(DAG_CBOR, "1801")), "Data@0");
    assert_eq!(verdict(lenient::<u8>(DAG_CBOR, "f93c00")), "Data@0");
    for (input, expected) in [
        ("f7", "InvalidSimpleValue@0"),
        ("d9d9f7 01", "NotInProfile@0"),
        ("c2 4101", "NotInProfile@0"),
        ("f97e00", "NotInProfile@0"),
        ("bf 01 01 ff", "NotInProfile@1"),
    ] {
        assert_eq!(verdict(lenient::<IgnoredAny>(DAG_CBOR, input)), expected, "{input}");
    }
}

/// The verdicts of a lenient stream that is given `input` in pieces, up to its first final error.
fn streamed(options: Options, input: &[u8], cut: usize) -> Vec<String> {
    let (mut stream, mut all) = (StreamDecoder::with_options(options).lenient(), Vec::new());
    for piece in input.chunks(cut) {
        stream.feed(piece);
        while let Some(item) = stream.next_item::<Vec<u8>>().transpose() {
            let is_final = item.as_ref().is_err_and(|error| error.kind() != ErrorKind::Data);
            all.push(item.as_ref().map_or_else(
                |error| {
                    format!(
                        "{:?}@{} {}",
                        error.kind(),
                        error.offset().unwrap(),
                        error.path().unwrap_or("")
                    )
                },
                |item| format!("{item:?}"),
            ));
            if is_final {
                assert!(stream.end().is_err() && stream.next_item::<u8>().is_err());
                return all;
            }
        }
    }
    all.push(verdict(stream.end()));
    all
}

#[test]
fn a_stream_reads_the_same_however_it_is_cut() {
    let limited = |options: Options| options.max_len(10).max_depth(3);
    for (input, expected) in [
        ("9f 1801 ff 80 9801 f5 81 02", &["[1]", "[]", "Data@7 [0]", "[2]", "ok"][..]),
        ("80 9f 01", &["[]", "UnexpectedEof@3"]),
        ("80 9f 61ff ff", &["[]", "InvalidUtf8@2 [0]"]),
        ("80 82 01 ff", &["[]", "Malformed@3 [1]"]),
        ("9f 5f 5f", &["Malformed@2 [0]"]),
        ("9f 9f 9f 9f", &["DepthLimit@3 [0][0][0]"]),
        ("9f 01 5a 00000100", &["LengthLimit@2 [1]"]),
        ("9b 0000000100000000", &["LengthLimit@0 "]),
        ("5f 40 40 40 40 40 40 40 40 40 40", &["LengthLimit@9 "]),
        ("9f 01 01 01 01 01 01 01 01 ff", &["[1, 1, 1, 1, 1, 1, 1, 1]", "ok"]),
    ] {
        for options in [Options::new(), CDE, DAG_CBOR] {
            for cut in [1, 2, 100] {
                assert_eq!(
                    streamed(limited(options), &hex(input), cut),
                    expected,
                    "{input} by {cut}"
                );
            }
        }
    }
    let mut untaken = StreamDecoder::new().lenient();
    untaken.feed(&hex("1801 a2 01 00 f93c00 00"));
    assert_eq!(verdict(untaken.end()), "DuplicateKey@5");
}

#[test]
#[cfg(feature = "tokio")]
fn a_lenient_codec_still_writes_canonical_bytes() {
    use tokio_util::codec::{Decoder, Encoder};
    let (mut codec, mut wire) =
        (Codec::<f64>::new().lenient().clone(), hex("f94000 5f")[..].into());
    assert_eq!(codec.decode(&mut wire).unwrap(), Some(2.0));
    assert_eq!(verdict(codec.decode_eof(&mut wire)), "UnexpectedEof@4");
    wire.clear();
    codec.encode(2.0, &mut wire).unwrap();
    assert_eq!(wire, hex("02"));
}

#[test]
#[ignore = "needs the published messages that DCBOR_SENDERS names"]
fn published_messages_are_read_with_their_bytes() {
    for row in table("DCBOR_SENDERS") {
        let (input, mut at) = (hex(&row[1]), 0);
        while at < input.len() {
            let (item, rest) = take_from_slice_lenient::<Received<Value>>(&input[at..]).unwrap();
            assert!(input[at..input.len() - rest.len()].ends_with(item.as_bytes()), "{}", row[0]);
            assert_eq!(
                to_vec(&*item).unwrap(),
                canonicalize(item.as_bytes()).unwrap(),
                "{}",
                row[0]
            );
            at = input.len() - rest.len();
        }
    }
}

#[test]
fn the_rest_of_the_spelling_changes_no_answer() {
    for last in ["01", "1801"] {
        let read = lenient::<(Option<RawValue>, u8)>(CDE, &format!("82 f7 {last}"));
        assert_eq!(read.unwrap(), (None, 1));
    }
    for (head, end) in [("82", ""), ("9f", "ff")] {
        fails::<Set<Vec<Value>>>(
            &format!("{head} c249010000000000000000 fa5f800000 {end}"),
            "Data",
            12,
        );
    }
}

#[test]
fn a_small_bignum_fills_a_type_that_requires_its_tag() {
    ours! {
        #[dcbor(tag = 2)] struct Digits(ByteBuf);
        enum Integer { #[dcbor(tag = 2)] Big(ByteBuf), #[dcbor(untagged)] Small(i128) }
    }
    reads("c2 4101", Digits(ByteBuf::from([1])));
    fails::<Digits>("c3 4101", "Data", 0);
    reads("c2 48 ffffffffffffffff", Integer::Small(u64::MAX.into()));
}

#[test]
fn undefined_chooses_one_variant_in_any_spelling() {
    ours! { #[dcbor(untagged)] enum Any { Known(Value), Kept(Received<()>), Raw(RawValue) } }
    for input in ["a1 01 f7", "a1 1801 f7"] {
        assert_eq!(lenient::<Any>(CDE, input).unwrap(), Any::Known(dcbor!({1: null})));
    }
}

#[test]
fn kept_bytes_in_byte_strings_stop_before_the_stack_does() {
    ours! {
        struct Chain(Option<Box<Verbatim<Received<Chain>>>>);
        #[dcbor(untagged)] enum Tried { End(()), Link(Box<Verbatim<Received<Tried>>>) }
    }
    fn check<T: DeserializeOwned>() {
        let wrap = |inner: Vec<u8>, _| to_vec(&ByteBuf::from(inner)).unwrap();
        let read = |levels| from_slice_lenient::<T>(&(0..levels).fold(vec![0xf6], wrap));
        assert!(read(150).is_ok());
        assert_eq!(read(255).err().map(|error| error.kind()), Some(ErrorKind::DepthLimit));
    }
    on_small_stack(check::<Chain>);
    on_small_stack(check::<Tried>);
}

#[test]
fn a_failed_variant_leaves_no_trace_on_the_set_around_it() {
    ours! { #[dcbor(untagged)] enum Row { Raw(RawValue, Value, bool), Plain(u8, String, u8) } }
    fails::<Set<Vec<Row>>>("82 83 01 6365cc81 00 83 1801 6365cc81 00", "Data", 8);
    let plain = |text: &str| Row::Plain(1, text.into(), 0);
    reads("82 83 01 6365cc81 00 83 01 62c3a9 00", Set(vec![plain("é"), plain("e\u{301}")]));
}

#[test]
fn sets_in_two_keys_cannot_turn_out_to_be_one() {
    type ByTexts = BTreeMap<Set<BTreeSet<Value>>, u8>;
    fails::<ByTexts>("a2 82 62c3a9 63616161 01 82 63616161 6365cc81 02", "Data", 15);
    assert!(lenient::<ByTexts>(Options::new(), "a1 9f 62c3a9 7803616161 ff 01").is_ok());
}
