//! Diagnostic notation, both ways.

use dcbor_serde::*;
use proptest::prelude::*;

use crate::common::model::{self, mutate, seeded, values};
use crate::common::{CDE, golden, hex, notation, on_small_stack, verdict};

#[test]
fn any_cbor_is_printed_as_it_stands() {
    for (bytes, text) in [
        ("84 1801 190001 3a00000000 3bffffffffffffffff", "[1_0, 1_1, -1_2, -18446744073709551616]"),
        ("84 f94000 fa3fc00000 fb8000000000000000 f9fc00", "[2.0, 1.5_2, -0.0_3, -Infinity]"),
        (
            "84 f97e00 fa7fc00000 f9fe00 fb7ff0000000000001",
            "[NaN, NaN_2, float'fe00', float'7ff0000000000001']",
        ),
        ("85 f4 f6 f7 e0 f8ff", "[false, null, undefined, simple(0), simple(255)]"),
        ("a2 6162 00 6161 01", r#"{"b": 0, "a": 1}"#),
        ("84 9fff bf0102ff 980101 b90000", "[[_ ], {_ 1: 2}, [_0 1], {_1 }]"),
        (
            "84 5fff 7fff 5f4101580102ff 7f616160ff",
            r#"[''_, ""_, (_ h'01', h'02'_0), (_ "a", "")]"#,
        ),
        ("82 d801 00 c2 4101", "[1_0(0), 2(h'01')]"),
        ("83 62c3a9 6365cc81 621b22", r#"["é", "e\u0301", "\u001b\""]"#),
    ] {
        assert_eq!(to_diagnostic(&hex(bytes)).unwrap(), text);
        assert_eq!(CDE.from_diagnostic(text).unwrap(), CDE.canonicalize(&hex(bytes)).unwrap());
    }
    for (bytes, expected) in [
        ("82 01", "UnexpectedEof@2"),
        ("01 01", "TrailingBytes@1"),
        ("81 ff", "Malformed@1"),
        ("f818", "Malformed@0"),
        ("5f 6161 ff", "Malformed@1"),
        ("bf 01 ff", "Malformed@2"),
        ("81 6180", "InvalidUtf8@1"),
    ] {
        assert_eq!(verdict(to_diagnostic(&hex(bytes))), expected);
    }
    assert_eq!(to_diagnostic(&hex("a1 6161 a1 1801 81 1c")).unwrap_err().path(), Some("a[1_0][0]"));
}

#[test]
fn text_gives_canonical_bytes() {
    for (text, bytes) in [
        ("[0x1F, -0o17, +0b11, 007, -0]", "85 181f 2e 03 07 00"),
        ("[2.0, 1e2, .5, 5., -0.0, 1E-999, 0.1]", "87 02 1864 f93800 05 00 00 fb3fb999999999999a"),
        (
            "[0x1.8p0, -0x.1p4, 0x1p-1074, 0x1.fffffffffffffp1023, 0x0p99999]",
            "85 f93e00 20 fb0000000000000001 fb7fefffffffffffff 00",
        ),
        (
            "[0x1p-1022, 0x00000000000000000100.00000000000000000p-9]",
            "82 fb0010000000000000 f93800",
        ),
        (
            "[18446744073709551616, -18446744073709551617]",
            "82 c249010000000000000000 c349010000000000000000",
        ),
        ("-0x1000000000000000000000000", "c3 4c ffffffffffffffffffffffff"),
        ("[2(h'0001'), 3((_ h'00', h'01')), simple(20), NaN_3]", "84 01 21 f4 f97e00"),
        (r#""\u00e9\ud83d\ude00\u{41}\/\b\f\n\r\t\\\"""#, "6f c3a9 f09f9880 41 2f 080c0a0d09 5c22"),
        ("[\"e\u{301}\", \"a\r\nb\", (_ \"e\" \"\u{301}\")]", "83 62c3a9 63610a62 62c3a9"),
        (
            r"['a\'', h'0 1 /one/ fF # two', b64'-_8=', b64'AQ', b64'+/ +/']",
            "85 426127 4201ff 42fbff 4101 43fbffbf",
        ),
        ("[b64'yv4' , b64'az # one\n09', 0x3p-1070]", "83 42cafe 436b3d3d fb0000000000000030"),
        ("<<{2: 0, 1: 1.0}, <<>>,>>", "46 a2 0101 0200 40"),
        (
            "[dt'1969-07-21T02:56:16Z', DT'1970-01-01T00:00:00.5Z', float'3e00']",
            "83 3a00d80caf c1f93800 f93e00",
        ),
        ("/* a */ {_ 1 /b/ : [_0 1 2,] # c\n 0: ''_ } // d", "a2 0040 01820102"),
    ] {
        assert_eq!(hex::encode(from_diagnostic(text).unwrap()), bytes.replace(' ', ""), "{text}");
    }
    let kept =
        "[2.0, -18446744073709551616_3, undefined, dt'1970-01-01T00:00:01.0Z', float'7fc02000']";
    assert_eq!(
        CDE.from_diagnostic(kept).unwrap(),
        hex("85 f94000 3bffffffffffffffff f7 f93c00 f97e01")
    );
    assert_eq!(Options::new().opaque_bignums(true).from_diagnostic("2(1)").unwrap(), hex("c2 01"));
    assert_eq!("{1: [2.0]}".parse::<Value>().unwrap(), dcbor!({1: [2]}));
    for row in golden::dcbor_rows() {
        assert_eq!(from_diagnostic(row.notation).unwrap(), row.frozen, "{}", row.notation);
    }
}

#[test]
fn bad_text_is_refused_at_its_place() {
    for (text, expected, words) in [
        ("", "Syntax@0", "the end of the text"),
        ("[1,\n é", "Syntax@5", r#"found "\u00e9" at line 2, column 2"#),
        ("1 2", "Syntax@2", "expected the end"),
        ("[1,,2]", "Syntax@3", "expected an item"),
        ("[1\"a\"]", "Syntax@2", "`,` or `]`"),
        ("[1", "Syntax@2", "`,` or `]`"),
        ("{1 2}", "Syntax@3", "`:`"),
        ("{a: 1}", "Syntax@1", "double quotes"),
        ("\"a", "Syntax@0", "closing quote"),
        ("\"\t\"", "Syntax@1", "control character"),
        (r#""\x""#, "Syntax@1", "escape"),
        (r#""\ud83d""#, "Syntax@1", "surrogates"),
        (r#""\u{110000}""#, "Syntax@1", "code point"),
        (r"'\/'", "Syntax@1", "escape"),
        (r"'\u0041'", "Syntax@1", "printable"),
        ("/ open", "Syntax@0", "closing `/`"),
        ("[...]", "Syntax@1", "ellipsis"),
        ("h'01...'", "Syntax@4", "ellipsis"),
        ("['a' + 'b']", "Syntax@5", "`+`"),
        ("`a`", "Syntax@0", "raw string"),
        ("h`a`", "Syntax@1", "raw string"),
        ("ip'1.2.3.4'", "Syntax@0", "ip'…' is not supported"),
        ("h<<1>>", "Syntax@0", "h<<…>> is not supported"),
        ("h'012'", "Syntax@5", "odd number"),
        (r" h'\n0g'", "Syntax@1", "a hex digit"),
        ("b64'A'", "Syntax@5", "cut short"),
        ("b64'AR'", "Syntax@6", "stray bits"),
        ("b64'AQ='", "Syntax@7", "padding"),
        ("b64'AQ==A'", "Syntax@8", "after the padding"),
        ("float'00'", "Syntax@0", "2, 4 or 8"),
        ("dt'1970-02-30T00:00:00Z'", "Syntax@0", "no such day"),
        ("1e309", "Syntax@0", "range of a double"),
        ("0x1.00000000000008p0", "Syntax@0", "exactly"),
        ("0x1p-1075", "Syntax@0", "exactly"),
        ("0x1p1024", "Syntax@0", "exactly"),
        ("0x1.8", "Syntax@5", "`p`"),
        ("-", "Syntax@1", "a digit"),
        ("1e", "Syntax@2", "exponent"),
        ("24_i", "Syntax@2", "does not fit"),
        ("256_0", "Syntax@3", "does not fit"),
        ("1.1_2", "Syntax@3", "does not fit"),
        ("65536.0_1", "Syntax@7", "does not fit"),
        ("18446744073709551616_3", "Syntax@20", "does not fit"),
        ("'a'_", "Syntax@3", "no encoding indicator"),
        ("[_4]", "Syntax@1", "no encoding indicator"),
        ("01(2)", "Syntax@0", "tag number"),
        ("-1(2)", "Syntax@0", "tag number"),
        ("simple(24)", "Syntax@0", "0 to 23"),
        ("(_ )", "Syntax@0", "one or more"),
        ("(_ 'a' \"b\")", "Syntax@7", "all text or all bytes"),
        ("(_ \"b\" 'a')", "Syntax@7", "all text or all bytes"),
        ("{\"a\": {1: 0,\n 1.0: 0}}", "DuplicateKey@14", "at line 2, column 2 (byte 14, at a)"),
        ("[undefined]", "InvalidSimpleValue@1", "at [0]"),
        ("-9223372036854775809", "IntegerOutOfRange@0", "line 1, column 1"),
        ("-18446744073709551616", "IntegerOutOfRange@0", ""),
        (" 2(\"a\")", "NonCanonicalBignum@1", ""),
    ] {
        let error = from_diagnostic(text).unwrap_err();
        assert!(error.to_string().contains(words), "{text}: {error}");
        assert_eq!(verdict::<()>(Err(error)), expected, "{text}");
    }
}

#[test]
fn huge_text_is_refused_at_once() {
    on_small_stack(|| {
        for (open, close) in [("[", "]"), ("{0:", "}"), ("9(", ")"), ("<<", ">>"), ("(_ <<", ">>)")]
        {
            let nested =
                |depth| from_diagnostic(&format!("{}1{}", open.repeat(depth), close.repeat(depth)));
            assert_eq!(verdict(nested(256).and_then(|bytes| to_diagnostic(&bytes))), "ok");
            assert_eq!(
                [257, 200_000].map(|depth| nested(depth).unwrap_err().kind()),
                [ErrorKind::DepthLimit; 2]
            );
        }
        assert_eq!(verdict(from_diagnostic(&"(_ ".repeat(200_000))), "Syntax@3");
        assert_eq!(verdict(to_diagnostic(&[0x9f; 200_000])), "DepthLimit@256");
    });
    for text in ["18446744073709551616", "DT'1970-01-01T00:00:00Z'"] {
        assert_eq!(verdict(Options::new().max_depth(0).from_diagnostic(text)), "DepthLimit@0");
        let inside = Options::new().max_depth(1).from_diagnostic(&format!("[{text}]"));
        assert_eq!(verdict(inside), "DepthLimit@1");
    }
    assert_eq!(
        [10_000, 10_001, 5_000_000].map(|n| verdict(from_diagnostic(&"7".repeat(n)))),
        ["ok", "Syntax@0", "Syntax@0"]
    );
    assert_eq!(from_diagnostic(&format!("0.5{}1", "0".repeat(5_000_000))).unwrap(), hex("f93800"));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn what_is_printed_parses_back(value in values(), seeds: [u64; 4]) {
        for text in [format!("{value}"), format!("{value:#}")] {
            prop_assert_eq!(&from_diagnostic(&text).unwrap(), &model::encode(&value));
            for seed in seeds {
                notation::check_text(&String::from_utf8_lossy(&mutate(text.as_bytes(), seed)));
            }
        }
        for seed in seeds {
            let loose = model::respell(&value, seed);
            prop_assert!(notation::check_bytes(&loose));
            notation::check_bytes(&mutate(&loose, seed));
        }
    }
}

#[test]
fn notation_under_dag_cbor_gives_only_valid_blocks() {
    let dag = dcbor_serde::Options::new().profile(dcbor_serde::Profile::DagCbor);
    let block = dag.from_diagnostic(r#"{"b": [1.5, -0.0], "a": 42(h'0001550000')}"#).unwrap();
    assert_eq!(
        hex::encode(block),
        "a26161d82a450001550000616282fb3ff8000000000000fb0000000000000000"
    );
    for text in [
        "NaN", "-Infinity", "float'7e01'", "{1: 0}", "{'a': 0}", "1(0)", "2(h'01')", "42(h'00')",
        "42([])", "18446744073709551616", "DT'1970-01-01T00:00:00Z'",
    ] {
        let error = dag.from_diagnostic(&format!("[{text}]")).unwrap_err();
        assert_eq!(error.kind(), dcbor_serde::ErrorKind::NotInProfile, "{text}");
    }
}

#[test]
fn notation_with_a_reference_is_refused_if_what_it_counts_would_change() {
    for text in [
        r#"256([{"bbb": 0, "aaa": 0}, 25(0)])"#, r#"[29(0), {2: 28(0), 1: 28(1)}]"#,
        r#"256(["e\u0301e", 25(0)])"#, r#"256([(_ "abc"), 25(0)])"#, "[''_, 25(0)]",
    ] {
        let error = dcbor_serde::from_diagnostic(text).unwrap_err();
        assert!(error.to_string().contains("refers to an earlier item"), "{text}: {error}");
    }
    let kept = dcbor_serde::from_diagnostic(r#"[{"a": 2.0, "b": 0}, 25(0)]"#).unwrap();
    assert_eq!(hex::encode(kept), "82a2616102616200d81900");
    // Only an integer is an index, for the parser and for `canonicalize` alike.
    for (text, cbor) in [("29(0.0)", "d81d f90000"), ("29(2(h'00'))", "d81d c24100")] {
        let sorted = crate::common::hex("82 d81d00 a2 0100 0200");
        let unsorted = crate::common::hex(&format!("82 {cbor} a2 0200 0100"));
        assert_eq!(
            dcbor_serde::from_diagnostic(&format!("[{text}, {{2: 0, 1: 0}}]")).unwrap(),
            sorted
        );
        assert_eq!(dcbor_serde::canonicalize(&unsorted).unwrap(), sorted);
    }
}
