//! What errors say, and where they point.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error as _;
use std::io;

use dcbor_serde::ErrorKind::*;
use dcbor_serde::{Error, Tagged, Value, dcbor, from_value, to_vec, validate};

use crate::common::{E, Field, P, hex, read, refuses, verdict, write_error};
use crate::types;
use crate::writing::Entries;

#[test]
fn messages_say_what_where_and_what_is_wanted() {
    for (input, message) in [
        ("82 01", "the input ends before the item does (byte 2, at [1])"),
        ("01 01", "bytes follow the item, and there must be exactly one item (byte 1)"),
        ("1c", "the item that starts with 0x1c is not well-formed CBOR (byte 0)"),
        ("9f", "an indefinite length is not allowed; it must be stated (byte 0)"),
        ("1900ff", "integer 255 must be written in its shortest form, 0x18ff (byte 0)"),
        ("3801", "integer -2 must be written in its shortest form, 0x21 (byte 0)"),
        ("9800", "length 0 must be written in its shortest form, 0x80 (byte 0)"),
        ("d801 00", "tag number 1 must be written in its shortest form, 0xc1 (byte 0)"),
        (
            "3b8000000000000000",
            "integer -9223372036854775809 is below -2^63, dCBOR's least basic integer; an integer in \
             [-2^64, -2^63-1] has no encoding in dCBOR; write it as text or bytes (byte 0)",
        ),
        ("f97e01", "NaN must be written as 0xf97e00 (byte 0)"),
        (
            "a1 656974656d73 81 a1 657072696365 f94a00",
            "float 12.0 must be written as the integer 12 (byte 15, at items[0].price)",
        ),
        ("fa3fc00000", "float 1.5 must be written in 16 bits, as 0xf93e00 (byte 0)"),
        (
            "fb43f0000000000000",
            "float 1.8446744073709552e19 must be written in 32 bits, as 0xfa5f800000 (byte 0)",
        ),
        (
            "c2 4101",
            "tags 2 and 3 must hold a byte string of 9 or more bytes, the first not zero (byte 0)",
        ),
        ("f7", "undefined is not allowed; dCBOR has only false, true and null (byte 0)"),
        ("f8ff", "simple value 255 is not allowed; dCBOR has only false, true and null (byte 0)"),
        ("61 ff", "text must be valid UTF-8 (byte 0)"),
        ("63 65cc81", r#"text "e\u0301" must be in Unicode Normalization Form C (byte 0)"#),
        (
            "a2 6162 00 6161 00",
            r#"map key "a" must come before the previous key; keys sort by their encoded bytes (byte 4)"#,
        ),
        (
            "81 a2 01 00 01 00",
            "map key 1 occurs twice once encoded; each must be unique (byte 4, at [0])",
        ),
    ] {
        assert_eq!(validate(&hex(input)).unwrap_err().to_string(), message);
    }
    let error = dcbor_serde::canonicalize(&hex("c3 48 ffffffffffffffff")).unwrap_err();
    assert_eq!(
        format!("{error:?}"),
        "Error(IntegerOutOfRange: an integer in [-2^64, -2^63-1] has no encoding in dCBOR; \
         write it as text or bytes (byte 0))"
    );
}

#[test]
fn type_errors_point_at_the_item() {
    types! {
        #[serde(try_from = "u8")] struct Even(u8);
    }
    impl TryFrom<u8> for Even {
        type Error = &'static str;
        fn try_from(n: u8) -> Result<Self, &'static str> {
            if n % 2 == 0 { Ok(Self(n)) } else { Err("odd") }
        }
    }
    refuses::<Vec<P>>(
        "82 a1 6178 01 a1 6178 f5", "Data@8", "expected u8, found true (byte 8, at [1].x)",
    );
    refuses::<Vec<P>>("82 a1 6178 01 a0", "Data@5", "missing field `x` (byte 5, at [1])");
    refuses::<Field<Vec<Even>>>("a1 6176 82 02 03", "Data@5", "odd (byte 5, at v[1])");
    refuses::<Even>("03", "Data@0", "odd (byte 0)");
    refuses::<E>("a1 6154 82 01 f6", "Data@5", "found null (byte 5, at T[1])");
    refuses::<Field<BTreeMap<Vec<u8>, u8>>>("a1 6176 a1 81 20 00", "Data@5", "-1 (byte 5, at v)");
    refuses::<Vec<std::num::NonZeroU8>>(
        "81 00", "Data@1", "expected a nonzero u8, found the integer 0",
    );
    refuses::<u8>("a0", "Data@0", "found a map");
}

#[test]
fn paths_are_the_same_reading_and_writing() {
    let long = "k".repeat(49);
    for (key, step) in [
        (dcbor!("a b"), "v.a b".into()),
        (dcbor!("\n"), "v.\\n".into()),
        (dcbor!(long), format!("v.{}…", &long[1..])),
        (dcbor!(7), "v[7]".into()),
        (dcbor!(-7), "v[-7]".into()),
        (dcbor!(1.5), "v[1.5]".into()),
        (dcbor!(true), "v[true]".into()),
        (dcbor!(null), "v[null]".into()),
        (Value::Bytes(vec![0xab; 20]), format!("v[h'{}']", "ab".repeat(20))),
        (Value::Bytes(vec![0xab; 21]), format!("v[h'{}…']", "ab".repeat(20))),
        (dcbor!([]), "v[[]]".into()),
        (dcbor!([1]), "v[[…]]".into()),
        (dcbor!({}), "v[{}]".into()),
        (dcbor!({1: 2}), "v[{…}]".into()),
        (dcbor!(Tagged::<1, _>("a")), "v[1(\"a\")]".into()),
        (dcbor!(Tagged::<1, _>(Tagged::<4, _>(Tagged::<5, _>(0)))), "v[1(4(…))]".into()),
    ] {
        let written = write_error(&Field { v: Entries(vec![(&key, '\u{958}')]) }, NotNfc);
        let as_value = write_error(
            &dcbor!({"v": {key: Value::Tag(2, Value::Null.into())}}),
            NonCanonicalBignum,
        );
        let read =
            from_value::<Field<BTreeMap<Value, u8>>>(dcbor!({"v": {key: null}})).unwrap_err();
        assert_eq!([written.path(), as_value.path(), read.path()], [Some(step.as_str()); 3]);
    }
}

#[test]
fn writing_names_fields_variants_and_elements() {
    #[derive(serde::Serialize)]
    enum Shape {
        New(char),
        Tuple(u8, char),
        Struct {
            #[serde(rename = "int:-1")]
            label: char,
        },
    }
    let bad = '\u{958}';
    for (error, path) in [
        (to_vec(&bad), None),
        (to_vec(&Field { v: [Shape::New('a'), Shape::New(bad)] }), Some("v[1].New")),
        (to_vec(&Shape::Tuple(0, bad)), Some("Tuple[1]")),
        (to_vec(&Shape::Struct { label: bad }), Some("Struct[-1]")),
        (to_vec(&Field { v: BTreeSet::from(['a', bad]) }), Some("v[1]")),
        (to_vec(&Field { v: BTreeMap::from([([bad], 0)]) }), Some("v")),
    ] {
        assert_eq!(error.unwrap_err().path(), path);
    }
    assert!(to_vec(&[bad]).unwrap_err().to_string().ends_with("Form C (at [0])"));
}

#[test]
fn input_in_a_message_is_escaped_and_cut_short() {
    types! {
        #[serde(deny_unknown_fields)] struct Closed { a: u8 }
        #[serde(try_from = "String")] struct Echo;
    }
    impl TryFrom<String> for Echo {
        type Error = String;
        fn try_from(text: String) -> Result<Self, String> {
            Err(text)
        }
    }
    let hostile = format!("\u{1b}[2J\u{9b}\u{202e}\r{}", "x".repeat(10_000));
    for (error, end) in [
        (from_value::<u8>(dcbor!(hostile)).unwrap_err(), "x…\" (byte 0)"),
        (from_value::<E>(dcbor!(hostile)).unwrap_err(), "`S` (byte 0)"),
        (from_value::<Closed>(dcbor!({hostile: 1})).unwrap_err(), "`a` (byte 1)"),
        (from_value::<Echo>(dcbor!(hostile)).unwrap_err(), "x… (byte 0)"),
        (from_value::<BTreeMap<String, u8>>(dcbor!({hostile: null})).unwrap_err(), "x…)"),
        (<Error as serde::ser::Error>::custom(&hostile), "x…"),
    ] {
        let message = error.to_string();
        assert!(
            message.contains("\\u001b[2J\\u009b\\u202e\\rxxx") && message.ends_with(end),
            "{message}"
        );
        assert!(message.len() < 500 && !message.contains(char::is_control), "{message}");
    }
}

#[test]
fn a_long_path_is_whole_but_its_display_is_not() {
    let error = |depth| validate(&[vec![0x81; depth], vec![0xf7]].concat()).unwrap_err();
    assert_eq!(error(200).path(), Some("[0]".repeat(200).as_str()));
    assert!(error(200).to_string().ends_with(&format!("at {0}…{0})", "[0]".repeat(20))));
    assert!(error(40).to_string().ends_with(&format!("at {})", "[0]".repeat(40))));
}

#[test]
fn a_types_own_message_cannot_choose_the_kind() {
    assert_eq!(<Error as serde::de::Error>::custom("NotNfc: no").kind(), Data);
}

#[test]
fn errors_are_small_and_convert_to_io_errors() {
    assert_eq!(size_of::<Error>(), size_of::<usize>());
    let error = read::<u8>("").unwrap_err();
    assert!(error.source().is_none());
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::UnexpectedEof);
    let converted = io::Error::from(read::<u8>("f7").unwrap_err());
    assert_eq!(converted.kind(), io::ErrorKind::InvalidData);
    assert_eq!(converted.downcast::<Error>().unwrap().kind(), InvalidSimpleValue);
}

#[test]
fn invisible_characters_are_escaped() {
    for c in ['\u{1d173}', '\u{3164}', '\u{e0100}', '\u{34f}', '\u{fe0f}', '\u{2800}', '\u{600}'] {
        let bytes = dcbor_serde::to_vec(&format!("a{c}")).unwrap();
        let message = dcbor_serde::from_slice::<u8>(&bytes).unwrap_err().to_string();
        for shown in
            [message, dcbor_serde::annotate(&bytes), dcbor_serde::Value::from(c).to_string()]
        {
            assert!(shown.is_ascii() && shown.contains("\\u"), "{shown}");
        }
    }
}

#[test]
fn a_message_says_what_the_type_asked_for_and_what_to_do() {
    refuses::<dcbor_serde::ByteBuf>("64 32303234", "Data@0", "the type asked for a byte string");
    refuses::<String>("41 61", "Data@0", "the type asked for text");
    let error = write_error(&-10i128.pow(19), dcbor_serde::ErrorKind::IntegerOutOfRange);
    assert!(error.to_string().ends_with("has no encoding in dCBOR; write it as text or bytes"));
    refuses::<i128>("3b8ac7230489e7ffff", "IntegerOutOfRange@0", "write it as text or bytes");
}

#[test]
fn an_error_that_is_passed_on_names_each_place_once() {
    #[derive(Debug)]
    struct Later<T>(T);
    impl<'de, T: serde::de::DeserializeOwned> serde::Deserialize<'de> for Later<T> {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let raw = dcbor_serde::RawValue::deserialize(deserializer)?;
            raw.decode().map(Self).map_err(serde::de::Error::custom)
        }
    }
    let error = read::<Later<Later<Later<Vec<u8>>>>>("82 00 f5").unwrap_err();
    assert_eq!(error.to_string(), "expected u8, found true (byte 2, at [1]) (byte 0)");
}

#[test]
fn the_entry_points_differ_only_as_documented() {
    use dcbor_serde::{Embedded, from_reader, validate};
    // Only the type knows that the byte string holds an item.
    let input = hex("82 42 1801 f7");
    assert_eq!(verdict(read::<(Embedded<u8>, u8)>("82 42 1801 f7")), "NonShortestHead@2");
    assert_eq!(verdict(from_reader::<_, (Embedded<u8>, u8)>(&input[..])), "InvalidSimpleValue@4");
    assert_eq!(verdict(validate(&input)), "InvalidSimpleValue@4");
    // The item is judged before what follows it.
    assert_eq!(verdict(read::<String>("01 ff")), "Data@0");
    assert_eq!(verdict(from_reader::<_, String>(&[1, 0xff][..])), "Data@0");
    assert_eq!(verdict(validate(&[1, 0xff])), "TrailingBytes@1");
}

#[test]
fn a_message_is_cut_however_many_pieces_make_it() {
    let error = <Error as serde::de::Error>::custom(format_args!("{:?}", [7; 1000]));
    assert_eq!(error.to_string(), format!("[{}…", "7, ".repeat(133)));
}
