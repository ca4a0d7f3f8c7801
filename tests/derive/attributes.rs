//! Each `#[dcbor]` attribute: its bytes, what it refuses, and that other formats do not see it.

use std::borrow::Cow;
use std::fmt::Debug;

use dcbor_serde::{ErrorKind, from_slice, to_vec};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::*;
use crate::ours;

#[track_caller]
fn forms<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(
    value: T,
    bytes: &str,
    json: &str,
) {
    both_ways(value.clone(), bytes);
    assert_eq!(serde_json::to_string(&value).unwrap(), json);
    assert_eq!(serde_json::from_str::<T>(json).unwrap(), value);
}

#[test]
fn key() {
    ours! {
        struct Keys {
            name: u8,
            #[dcbor(key = -9223372036854775808)] least: u8,
            #[dcbor(key = -1)] #[serde(alias = "old")] minus: u8,
            #[dcbor(key = 18446744073709551615)] most: u8,
            #[dcbor(key = 0x18)] wide: u8,
        }
        enum Variants { #[dcbor(key = -7)] Unit, #[dcbor(key = 1)] Newtype(u8), Named }
        #[serde(tag = "kty")] #[dcbor(key = 1)]
        enum Inside { #[dcbor(key = 2)] Ec2 { #[dcbor(key = -1)] curve: u8, #[dcbor(key = 0)] first: u8 }, Named }
        #[serde(tag = "t", content = "c")] #[dcbor(key = 3, content_key = 1)]
        enum Beside { #[dcbor(key = 9)] A(u8) }
        struct One { #[dcbor(key = 1)] #[serde(alias = "old")] alg: u8 }
    }
    forms(
        Keys { name: 1, least: 2, minus: 3, most: 4, wide: 5 },
        "a5 1818 05 1bffffffffffffffff 04 20 03 3b7fffffffffffffff 02 646e616d65 01",
        r#"{"name":1,"least":2,"minus":3,"most":4,"wide":5}"#,
    );
    forms(
        [Variants::Unit, Variants::Newtype(2), Variants::Named],
        "83 26 a10102 654e616d6564",
        r#"["Unit",{"Newtype":2},"Named"]"#,
    );
    forms(
        Inside::Ec2 { curve: 1, first: 7 },
        "a3 0007 0102 2001",
        r#"{"kty":"Ec2","curve":1,"first":7}"#,
    );
    forms(Inside::Named, "a1 01 654e616d6564", r#"{"kty":"Named"}"#);
    forms(Beside::A(5), "a2 0105 0309", r#"{"t":"A","c":5}"#);

    assert_eq!(read::<One>("a3 0000 636f6c64 01 647a7a7a7a 00").unwrap().alg, 1);
    refuses::<One>("a1 63616c67 01", "Data@0", "missing field `alg` with key `1`");
    refuses::<One>("a1 65696e743a31 01", "Data@0", "missing field");
    refuses::<One>("a2 0101 80 00", "Data@3", "a name");
    refuses::<One>("a2 0101 0101", "DuplicateKey@3", "");
    refuses::<One>("a2 0201 0101", "UnsortedKeys@3", "");
    refuses::<Variants>("64556e6974", "Data@0", "unknown variant `Unit`");
    refuses::<Variants>("66696e743a2d37", "Data@0", "unknown variant");
    refuses::<Variants>("a1 02 00", "Data@1", "unknown variant `int:2`");
    refuses::<Inside>("a1 01 03", "Data@2", "unknown variant `int:3`");
}

#[test]
fn tag() {
    ours! {
        #[dcbor(tag = 18)] struct Whole { #[dcbor(tag = 1)] at: u8, #[dcbor(tag = 9)] maybe: Option<Option<u8>> }
        #[dcbor(tag = 200)]
        enum ByTag { #[dcbor(tag = 400)] Newtype(u8), #[dcbor(tag = 6)] Unit, #[dcbor(tag = 7)] Pair(u8, u8), #[dcbor(tag = 8)] Fields { a: u8 } }
        #[serde(tag = "t")] enum Either { #[dcbor(tag = 5)] Tagged { a: u8 }, Named }
        #[dcbor(tag = 2)] struct Big(#[dcbor(bytes)] Vec<u8>);
    }
    forms(
        Whole { at: 2, maybe: None },
        "d2 a2 626174 c102 656d61796265 f6",
        r#"{"at":2,"maybe":null}"#,
    );
    both_ways(Whole { at: 2, maybe: Some(None) }, "d2 a2 626174 c102 656d61796265 c9f6");
    forms(ByTag::Newtype(1), "d8c8 d90190 01", r#"{"Newtype":1}"#);
    forms(ByTag::Unit, "d8c8 c6 f6", r#""Unit""#);
    forms(ByTag::Pair(1, 2), "d8c8 c7 820102", r#"{"Pair":[1,2]}"#);
    forms(ByTag::Fields { a: 1 }, "d8c8 c8 a1616101", r#"{"Fields":{"a":1}}"#);
    both_ways([Either::Tagged { a: 1 }, Either::Named], "82 c5a1616101 a1 6174 654e616d6564");

    refuses::<Whole>("a0", "Data@0", "expected tag 18, found a map");
    refuses::<Whole>("d3 a0", "Data@0", "expected tag 18, found tag 19");
    refuses::<Whole>(
        "d2 a1 626174 02",
        "Data@5",
        "expected tag 1, found the integer 2 (byte 5, at at)",
    );
    refuses::<ByTag>("d8c8 c9 00", "Data@2", "enum ByTag (tag 400, 6, 7, 8), found tag 9");
    refuses::<ByTag>("d8c8 c6 00", "Data@3", "found the integer 0");
    write_error(&Big(vec![1]), ErrorKind::NonCanonicalBignum);
    refuses::<Big>("c2 4101", "NonCanonicalBignum@0", "");
}

#[test]
fn array() {
    ours! {
        #[dcbor(array)] struct Parts { z: u8, #[serde(skip)] no: u8, a: bool }
        enum Variant { #[dcbor(array, key = 1)] V { z: u8, a: u8 } }
    }
    forms(Parts { z: 1, no: 0, a: true }, "82 01 f5", r#"{"z":1,"a":true}"#);
    forms(Variant::V { z: 1, a: 2 }, "a1 01 820102", r#"{"V":{"z":1,"a":2}}"#);
    refuses::<Parts>("81 01", "Data@0", "invalid length 1");
    refuses::<Parts>("83 01 f5 00", "Data@0", "longer");
    refuses::<Parts>("a0", "Data@0", "found a map");
}

#[test]
fn bytes() {
    ours! {
        struct Keys { #[dcbor(key = 1, bytes)] a: Vec<u8>, #[dcbor(key = 2, bytes)] b: Option<[u8; 2]> }
        struct Long(#[dcbor(bytes)] [u8; 33]);
        struct Lent<'a>(#[dcbor(bytes)] &'a [u8], #[dcbor(bytes)] #[serde(borrow)] Cow<'a, [u8]>);
    }
    forms(Keys { a: vec![7], b: Some([1, 2]) }, "a2 01 4107 02 420102", r#"{"a":[7],"b":[1,2]}"#);
    assert_eq!(read::<Keys>("a1 01 40").unwrap(), Keys { a: vec![], b: None });
    assert_eq!(postcard::to_allocvec(&Keys { a: vec![], b: Some([5, 6]) }).unwrap(), [0, 1, 5, 6]);
    refuses::<Keys>("a1 01 80", "Data@2", "found an array");
    refuses::<Keys>("a2 01 40 02 4101", "Data@4", "length 1");
    forms(
        Long([1; 33]),
        &format!("5821{}", "01".repeat(33)),
        &format!("{:?}", [1; 33]).replace(' ', ""),
    );
    let input = hex("82 4101 4102");
    let lent: Lent = from_slice(&input).unwrap();
    assert!(matches!(lent, Lent([1], Cow::Borrowed([2]))) && to_vec(&lent).unwrap() == input);
}

#[test]
fn optional() {
    ours! {
        #[dcbor(optional)]
        struct Sparse { a: Option<u8>, b: Option<Option<u8>>, #[dcbor(tag = 1, bytes)] c: Option<Vec<u8>> }
        #[dcbor(array)]
        struct Trailing { a: Option<u8>, #[dcbor(optional)] b: Option<u8>, #[dcbor(optional)] c: Option<u8> }
        struct Custom { #[dcbor(optional, tag = 1)] #[serde(with = "chrono::serde::ts_seconds_option")] a: Option<chrono::DateTime<chrono::Utc>> }
        struct Preset { #[dcbor(optional)] #[serde(default = "one")] a: Option<u8> }
    }
    fn one() -> Option<u8> {
        Some(1)
    }
    forms(Sparse { a: None, b: None, c: None }, "a0", r#"{"a":null,"b":null,"c":null}"#);
    both_ways(Sparse { a: Some(1), b: Some(None), c: Some(vec![]) }, "a3 616101 6162f6 6163c140");
    refuses::<Sparse>("a1 6161 f6", "Data@3", "found null");
    refuses::<Sparse>("a1 6163 c1f6", "Data@4", "found null");
    both_ways(Trailing { a: None, b: None, c: None }, "81 f6");
    both_ways(Trailing { a: Some(1), b: Some(2), c: None }, "82 01 02");
    refuses::<Trailing>("82 01 f6", "Data@2", "found null");
    let error = write_error(&Trailing { a: None, b: None, c: Some(1) }, ErrorKind::Data);
    assert!(error.to_string().contains("`c` is written after `b` is left out"));
    both_ways(Custom { a: chrono::DateTime::from_timestamp(5, 0) }, "a1 6161 c105");
    both_ways(Custom { a: None }, "a0");
    refuses::<Custom>("a1 6161 c1f6", "Data@4", "found null");
    both_ways(Preset { a: None }, "a0");
}

#[test]
fn untagged_and_crate() {
    use dcbor_serde as renamed;
    ours! {
        #[dcbor(untagged, crate = "renamed")] enum Label { Int(i8), Text(String), None }
        enum Partly { #[dcbor(untagged)] Int(i8), Named }
    }
    forms(
        [Label::Int(-1), Label::Text("a".into()), Label::None],
        "83 20 6161 f6",
        r#"[{"Int":-1},{"Text":"a"},"None"]"#,
    );
    forms([Partly::Int(1), Partly::Named], "82 01 654e616d6564", r#"[{"Int":1},"Named"]"#);
}

#[test]
fn fields_are_written_in_wire_order() {
    let seen = &std::cell::RefCell::new(Vec::new());
    struct Spy<'a>(u8, &'a std::cell::RefCell<Vec<u8>>);
    impl Serialize for Spy<'_> {
        fn serialize<S: serde::Serializer>(&self, s: S) -> Result<S::Ok, S::Error> {
            self.1.borrow_mut().push(self.0);
            s.serialize_unit()
        }
    }
    #[derive(dcbor_serde::derive::Serialize)]
    struct Watched<T> {
        bb: T,
        c: T,
        #[dcbor(key = -1)]
        n: T,
        #[dcbor(key = 300)]
        p: T,
    }
    to_vec(&Watched { bb: Spy(3, seen), c: Spy(2, seen), n: Spy(1, seen), p: Spy(0, seen) })
        .unwrap();
    assert_eq!(*seen.borrow(), [0, 1, 2, 3]);
}

#[test]
fn an_absent_field_takes_nothing_from_after_its_map() {
    ours! { #[dcbor(optional)] struct Loose { a: Option<u8> } }
    both_ways((Loose { a: None }, String::from("a"), 1), "83 a0 6161 01");
}

#[test]
fn the_error_names_the_likeliest_cause() {
    ours! {
        #[serde(deny_unknown_fields)] struct Strict { x: u8 }
        struct Loose { x: u8 }
        struct Nothing;
        enum Choice { #[dcbor(tag = 9)] Nine(u8), Named }
    }
    refuses::<Strict>("a1 6179 01", "Data@1", "unknown field");
    refuses::<Strict>("a2 6178 f5 6179 01", "Data@3", "expected u8");
    refuses::<Loose>("a1 80 01", "Data@0", "missing field");
    refuses::<Nothing>("01", "Data@0", "expected null");
    refuses::<Choice>("c8 01", "Data@0", "expected enum Choice (tag 9), found tag 8");
}

#[test]
fn a_borrowed_cow_is_owned_where_the_format_cannot_lend() {
    #[derive(Debug, dcbor_serde::derive::Deserialize)]
    struct Lent<'a>(#[serde(borrow)] Cow<'a, str>);
    assert_eq!(serde_json::from_str::<Lent>(r#""a\n""#).unwrap().0, "a\n");
    let passing = serde::de::value::StrDeserializer::<dcbor_serde::Error>::new("a");
    assert_eq!(dcbor_serde::derive::support::borrow_cow_str(passing).unwrap(), "a");
    assert!(from_slice::<Lent>(&[1]).unwrap_err().to_string().contains("expected a string"));
}
