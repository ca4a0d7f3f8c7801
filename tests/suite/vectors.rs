//! Tables of inputs and verdicts, each run through every entry point.

use std::io::BufReader;

use dcbor_serde::*;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::common::{P, both_ways, hex, read, verdict, writes};

/// Every way in gives one of the verdicts in `expected`, which has them between bars.
#[track_caller]
fn check(input: &[u8], expected: &str) {
    let context = hex::encode(&input[..input.len().min(40)]);
    let found = verdict(validate(input));
    assert!(expected.split('|').any(|each| each == found), "{context}: {found}, not {expected}");

    let mut deserializer = Deserializer::from_slice(input);
    let driven = IgnoredAny::deserialize(&mut deserializer).and_then(|_| deserializer.end());
    for (way, other) in [
        ("IgnoredAny", verdict(from_slice::<IgnoredAny>(input))),
        ("Value", verdict(from_slice_exact::<Value>(input))),
        ("RawValue", verdict(from_slice::<RawValueRef>(input))),
        ("Deserializer", verdict(driven)),
    ] {
        assert_eq!(other, found, "{context} through {way}");
    }

    let trickle = Options::new().iter_reader::<_, Value>(BufReader::with_capacity(1, input)).next();
    let from_reader = verdict(from_reader::<_, Value>(input));
    // A reader refuses a huge claim before it can know that the input ends.
    assert!(
        from_reader == found || from_reader.starts_with("LengthLimit"),
        "{context}: {from_reader} from a reader"
    );
    if found != "ok" && !found.starts_with("TrailingBytes") {
        assert_eq!(trickle.map_or(found.clone(), verdict), from_reader, "{context} byte by byte");
        assert_eq!(verdict(from_slice::<Vec<P>>(input)), found, "{context} as a wrong type");
        assert_eq!(verdict(take_from_slice::<Value>(input)), found, "{context} as the first item");
    }
    assert_eq!(annotate(input).contains("# error: "), found != "ok", "{context}");
}

#[test]
fn draft_table_3_integers() {
    let rows: [(i128, &str); 17] = [
        (0, "00"),
        (1, "01"),
        (23, "17"),
        (24, "1818"),
        (255, "18ff"),
        (65535, "19ffff"),
        (65536, "1a00010000"),
        (4294967295, "1affffffff"),
        (4294967296, "1b0000000100000000"),
        (18446744073709551615, "1bffffffffffffffff"),
        (-1, "20"),
        (-2, "21"),
        (-127, "387e"),
        (-128, "387f"),
        (-32768, "397fff"),
        (-2147483648, "3a7fffffff"),
        (-9223372036854775808, "3b7fffffffffffffff"),
    ];
    for (value, bytes) in rows {
        both_ways(value, bytes);
        match u64::try_from(value) {
            Ok(value) => both_ways(value, bytes),
            Err(_) => both_ways(value as i64, bytes),
        }
        check(&hex(bytes), "ok");
    }
}

#[test]
fn draft_table_3_floats() {
    for (value, bytes) in [
        ("1.5", "f93e00"),
        ("2345678.25", "fa4a0f2b39"),
        ("1.2", "fb3ff3333333333333"),
        ("42.0", "182a"),
        ("2345678.0", "1a0023cace"),
        ("-2345678.0", "3a0023cacd"),
        ("-0.0", "00"),
        ("5.960464477539063e-08", "f90001"),
        ("1.401298464324817e-45", "fa00000001"),
        ("5e-324", "fb0000000000000001"),
        ("2.2250738585072014e-308", "fb0010000000000000"),
        ("6.103515625e-05", "f90400"),
        ("65504.0", "19ffe0"),
        ("33554430.0", "1a01fffffe"),
        ("-9223372036854774784.0", "3b7ffffffffffffbff"),
        ("18446744073709550000.0", "1bfffffffffffff800"),
        ("18446744073709552000.0", "fa5f800000"),
        ("-18446742974197924000.0", "fadf7fffff"),
        ("3.4028234663852886e+38", "fa7f7fffff"),
        ("3.402823466385289e+38", "fb47efffffe0000001"),
        ("1.7976931348623157e+308", "fb7fefffffffffffff"),
        ("Infinity", "f97c00"),
        ("-Infinity", "f9fc00"),
    ] {
        both_ways(value.parse::<f64>().unwrap(), bytes);
        check(&hex(bytes), "ok");
    }
    for nan in [f64::NAN, -f64::NAN, f64::from_bits(0x7ff9_1000_0000_0001)] {
        writes(&nan, "f97e00");
    }
    writes(&f32::from_bits(0xffc0_0001), "f97e00");
    assert!(read::<f64>("f97e00").unwrap().is_nan() && read::<f32>("f97e00").unwrap().is_nan());
}

#[test]
fn draft_table_4() {
    for (bytes, kind, value) in [
        ("f94a00", "UnreducedFloat", Some((12.0, "0c"))),
        ("fb3ff8000000000000", "NonShortestFloat", Some((1.5, "f93e00"))),
        ("3b8000000000000000", "IntegerOutOfRange", None),
        ("3bffffffffffffffff", "IntegerOutOfRange", None),
        ("fb7ff0000000000000", "NonShortestFloat", Some((f64::INFINITY, "f97c00"))),
        ("fa7f800000", "NonShortestFloat", Some((f64::INFINITY, "f97c00"))),
        ("fbfff0000000000000", "NonShortestFloat", Some((f64::NEG_INFINITY, "f9fc00"))),
        ("faff800000", "NonShortestFloat", Some((f64::NEG_INFINITY, "f9fc00"))),
        ("fb7ff9100000000001", "NonCanonicalNan", Some((f64::NAN, "f97e00"))),
        ("faffc00001", "NonCanonicalNan", Some((f64::NAN, "f97e00"))),
        ("f97e01", "NonCanonicalNan", Some((f64::NAN, "f97e00"))),
    ] {
        check(&hex(bytes), &format!("{kind}@0"));
        assert_eq!(verdict(read::<f64>(bytes)), format!("{kind}@0"));
        assert_eq!(verdict(read::<i128>(bytes)), format!("{kind}@0"));
        if let Some((value, written)) = value {
            writes(&value, written);
        }
    }
    for value in [-(1i128 << 63) - 1, -(1 << 64)] {
        assert_eq!(to_vec(&value).unwrap_err().kind(), ErrorKind::IntegerOutOfRange);
    }
}

/// One item for each way to break a rule, with the offset of the fault inside it.
const FAULTS: &[(&str, &str, usize)] = &[
    ("1c", "Malformed", 0),
    ("5d", "Malformed", 0),
    ("9e", "Malformed", 0),
    ("1f", "Malformed", 0),
    ("3f", "Malformed", 0),
    ("df", "Malformed", 0),
    ("fc", "Malformed", 0),
    ("ff", "Malformed", 0),
    ("f81f", "Malformed", 0),
    ("5f ff", "IndefiniteLength", 0),
    ("7f ff", "IndefiniteLength", 0),
    ("9f ff", "IndefiniteLength", 0),
    ("bf ff", "IndefiniteLength", 0),
    ("1817", "NonShortestHead", 0),
    ("1900ff", "NonShortestHead", 0),
    ("1a0000ffff", "NonShortestHead", 0),
    ("1b00000000ffffffff", "NonShortestHead", 0),
    ("3800", "NonShortestHead", 0),
    ("5800", "NonShortestHead", 0),
    ("7800", "NonShortestHead", 0),
    ("9800", "NonShortestHead", 0),
    ("b800", "NonShortestHead", 0),
    ("d801 00", "NonShortestHead", 0),
    ("3b8000000000000000", "IntegerOutOfRange", 0),
    ("f9fe00", "NonCanonicalNan", 0),
    ("fa7fc00000", "NonCanonicalNan", 0),
    ("f98000", "UnreducedFloat", 0),
    ("fa4f800000", "UnreducedFloat", 0),
    ("fadf000000", "UnreducedFloat", 0),
    ("fb43e0000000000001", "UnreducedFloat", 0),
    ("fa3fc00000", "NonShortestFloat", 0),
    ("fb43f0000000000000", "NonShortestFloat", 0),
    ("c2 40", "NonCanonicalBignum", 0),
    ("c2 01", "NonCanonicalBignum", 0),
    ("c3 48 ffffffffffffffff", "NonCanonicalBignum", 0),
    ("c2 49 00ffffffffffffffff", "NonCanonicalBignum", 0),
    ("c2 69 616161616161616161", "NonCanonicalBignum", 0),
    ("c2 5809 010000000000000000", "NonShortestHead", 1),
    ("c2 5818 00ffffffffffffffffffffffffffffffffffffffffffffff", "NonCanonicalBignum", 0),
    ("c2 5f ff", "IndefiniteLength", 1),
    ("e0", "InvalidSimpleValue", 0),
    ("f3", "InvalidSimpleValue", 0),
    ("f7", "InvalidSimpleValue", 0),
    ("f820", "InvalidSimpleValue", 0),
    ("61 80", "InvalidUtf8", 0),
    ("62 c080", "InvalidUtf8", 0),
    ("63 eda080", "InvalidUtf8", 0),
    ("63 65cc81", "NotNfc", 0),
    ("63 e284ab", "NotNfc", 0),
    ("a2 6162 00 6161 00", "UnsortedKeys", 4),
    ("a2 20 00 1864 00", "UnsortedKeys", 3),
    ("a2 01 00 00 00", "UnsortedKeys", 3),
    ("a2 8102 00 8101 00", "UnsortedKeys", 4),
    ("a2 00 00 00 01", "DuplicateKey", 3),
    ("a2 00 f6 00 f6", "DuplicateKey", 3),
    ("a2 6161 01 6161 02", "DuplicateKey", 4),
    ("a2 69616161616161616161 00 69616161616161616161 01", "DuplicateKey", 12),
    ("a3 00 00 02 00 01 00", "UnsortedKeys", 5),
    ("82 1817 f7", "NonShortestHead", 1),
    ("a2 01 00 00 f7", "UnsortedKeys", 3),
    ("85 1817", "NonShortestHead", 1),
];

#[test]
fn every_rule_holds_at_every_place() {
    for &(item, kind, offset) in FAULTS {
        for (before, after) in [("", ""), ("81", ""), ("c6", ""), ("a1", "00"), ("a1 00", "")] {
            let expected = format!("{kind}@{}", hex(before).len() + offset);
            check(&hex(&format!("{before}{item}{after}")), &expected);
        }
        let in_unknown_field = format!("a2 6178 01 6179 {item}");
        assert_eq!(verdict(read::<P>(&in_unknown_field)), format!("{kind}@{}", 6 + offset));
    }
}

#[test]
fn every_proper_prefix_is_cut_short_and_every_extension_trails() {
    for row in crate::common::golden::rows() {
        for len in 0..row.frozen.len() {
            check(&row.frozen[..len], &format!("UnexpectedEof@{len}"));
        }
        check(&row.frozen, "ok");
        check(&[&row.frozen[..], &[0]].concat(), &format!("TrailingBytes@{}", row.frozen.len()));
    }
}

#[test]
#[ignore = "needs the file that DCBOR_VECTORS names"]
fn public_vectors() {
    for row in crate::common::table("DCBOR_VECTORS") {
        let input = hex(&row[0]);
        check(&input, &row[1]);
        assert_eq!(canonicalize(&input).map_or("-".into(), hex::encode), row[2], "{}", row[0]);
    }
}
