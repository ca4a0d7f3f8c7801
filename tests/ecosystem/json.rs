//! JSON, and the tools that drive the public `Serializer` and `Deserializer`.

use std::fmt::Debug;

use dcbor_serde::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::common::*;
use crate::types;

#[track_caller]
fn in_json<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(value: T, expected: &str) {
    assert_eq!(serde_json::to_string(&value).unwrap(), expected);
    assert_eq!(serde_json::from_str::<T>(expected).unwrap(), value);
    assert_eq!(serde_json::from_str::<Untagged<T>>(expected).unwrap(), Untagged::Only(value));
}

#[test]
fn wrappers_leave_no_trace() {
    types! { struct Set(#[serde(serialize_with = "sorted_set")] Vec<u8>); }
    in_json(Tagged::<1, _>(P { x: 1 }), r#"{"x":1}"#);
    in_json(Flat { inner: Tagged::<1, _>(P { x: 1 }) }, r#"{"x":1}"#);
    in_json(Embedded(vec![1u8]), "[1]");
    in_json(EmbeddedSeq(vec![1u8, 2]), "[1,2]");
    in_json(AnyTagged { tag: 5, value: true }, r#"{"tag":5,"value":true}"#);
    in_json(RawValue::from_slice(&[0x81, 0x01]).unwrap(), "[129,1]");
    in_json(Set(vec![2, 1]), "[2,1]");
    in_json(dcbor_serde::Set(vec![2, 1]), "[2,1]");
    in_json(Date::from_secs_f64(0.5).unwrap(), r#""1970-01-01T00:00:00.5Z""#);
    in_json(MaybeTagged::<1, _> { tagged: false, value: 7u8 }, "7");
    in_json(from_slice::<Verbatim<u8>>(&[0x42, 0x18, 0x01]).unwrap(), "[24,1]");
    assert!(serde_json::from_str::<RawValue>("[24,1]").is_err());
    assert_eq!(
        serde_json::from_str::<AnyTagged<u8>>("[5,1]").unwrap(),
        AnyTagged { tag: 5, value: 1 }
    );
    for wrong in [
        r#"{"tag":5}"#, r#"{"value":1}"#, r#"{"tag":5,"tag":5,"value":1}"#,
        r#"{"tag":5,"value":1,"x":1}"#,
    ] {
        assert!(serde_json::from_str::<AnyTagged<u8>>(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn values_go_to_and_from_json() {
    in_json(
        dcbor!({"b": [null, true, 0.5, -1, u64::MAX], "aa": {}}),
        r#"{"b":[null,true,0.5,-1,18446744073709551615],"aa":{}}"#,
    );
    let tagged = dcbor!([Tagged::<1, _>(2.0), Value::Bytes(vec![7])]);
    assert_eq!(serde_json::to_value(tagged).unwrap(), json!([{"tag": 1, "value": 2}, [7]]));
    assert_eq!(serde_json::from_str::<Value>("2.0").unwrap(), 2);
    for repeated in [r#"{"a":1,"b":0,"a":2}"#, r#"{"\u00e9":1,"e\u0301":2}"#] {
        assert!(
            serde_json::from_str::<Value>(repeated)
                .unwrap_err()
                .to_string()
                .contains("occurs twice")
        );
    }
    // Text that spells the tag marker is only text there.
    let marker = json!(["dcbor_serde tag \u{212b}", 1, 0]);
    assert_eq!(serde_json::from_value::<Value>(marker).unwrap().as_array().map(Vec::len), Some(3));
    writes(&json!(null), "f6");
}

fn transcode_to_json(input: &str) -> (String, bool) {
    let (input, mut json) = (hex(input), Vec::new());
    let mut deserializer = Deserializer::from_slice(&input);
    let result =
        serde_transcode::transcode(&mut deserializer, &mut serde_json::Serializer::new(&mut json));
    (String::from_utf8(json).unwrap(), result.is_ok() && deserializer.end().is_ok())
}

#[test]
fn transcoding_works_both_ways() {
    let mut json = serde_json::Deserializer::from_str(r#"{"z": [1.0, "e\u0301"], "y": null}"#);
    let mut serializer = Serializer::new();
    serde_transcode::transcode(&mut json, &mut serializer).unwrap();
    let bytes = "a2 6179 f6 617a 82 01 62c3a9";
    assert_eq!(serializer.into_vec().unwrap(), hex(bytes));
    assert_eq!(transcode_to_json(bytes), (r#"{"y":null,"z":[1,"é"]}"#.into(), true));
    assert_eq!(transcode_to_json("c1 1864"), (String::new(), false));
    assert_eq!(transcode_to_json("c249010000000000000000"), ("18446744073709551616".into(), true));
    assert!(!transcode_to_json("82 01 1801").1);
}

#[test]
fn serde_path_to_error_works_both_ways() {
    type Document = Field<Vec<(Tagged<1, P>, Untagged<Value>)>>;
    let good = hex("a1 6176 81 82 c1 a1617801 c5 a0");
    let document: Document =
        serde_path_to_error::deserialize(&mut Deserializer::from_slice(&good)).unwrap();
    let mut serializer = Serializer::new();
    serde_path_to_error::serialize(&document, &mut serializer).unwrap();
    assert_eq!(serializer.into_vec().unwrap(), good);

    let bad = hex("82 a1 6178 01 a1 6178 f5");
    let error = serde_path_to_error::deserialize::<_, Vec<P>>(&mut Deserializer::from_slice(&bad))
        .unwrap_err();
    assert_eq!((error.path().to_string().as_str(), error.inner().offset()), ("[1].x", Some(8)));
    let error = serde_path_to_error::serialize(&Field { v: ['\u{958}'] }, &mut Serializer::new())
        .unwrap_err();
    assert_eq!(error.path().to_string(), "v[0]");
}

#[test]
fn a_private_key_of_serde_json_is_refused_only_where_it_is_passed_on() {
    const KEY: &str = "$serde_json::private::Number";
    let text = json!({KEY: "1"}).to_string();
    let mut json = serde_json::Deserializer::from_str(&text);
    let error = serde_transcode::transcode(&mut json, &mut Serializer::new()).unwrap_err();
    assert!(error.to_string().contains("arbitrary_precision"), "{error}");
    round_trip(std::collections::BTreeMap::from([(KEY.to_owned(), 1)]));
}

#[test]
fn other_formats_see_no_private_name() {
    use serde_test::{Token, assert_tokens};
    crate::ours! { struct Keyed { #[dcbor(key = 1)] x: u8 } }
    assert_tokens(&dcbor!("a"), &[Token::String("a")]);
    let open = Token::Struct { name: "Keyed", len: 1 };
    assert_tokens(&Keyed { x: 1 }, &[open, Token::Str("x"), Token::U8(1), Token::StructEnd]);
}

#[test]
#[ignore = "needs --features serde_json/arbitrary_precision"]
fn arbitrary_precision() {
    assert!(write_error(&json!(1), ErrorKind::Data).to_string().contains("arbitrary_precision"));
    let mut json = serde_json::Deserializer::from_str("[1.5]");
    let error = serde_transcode::transcode(&mut json, &mut Serializer::new()).unwrap_err();
    assert!(error.to_string().contains("arbitrary_precision"), "{error}");
    let numbers: Value = serde_json::from_str("[1, -1.5, 1e2, 18446744073709551616]").unwrap();
    assert_eq!(numbers, dcbor!([1, -1.5, 100, 1u128 << 64]));
    assert!(serde_json::from_str::<Value>("-9223372036854775809").is_err());
}
