//! From ordinary CBOR to dCBOR.

use dcbor_serde::{Bytes, Options, Value, Verbatim, canonicalize, from_slice, to_vec};

use crate::common::{hex, verdict};

#[test]
fn it_mends_each_liberty() {
    for (loose, mended) in [
        ("a2 6179 01 6178 f94000", "a2 6178 02 6179 01"),
        ("1b0000000000000001", "01"),
        ("3800", "20"),
        ("d90001 1800", "c1 00"),
        ("d9d9f7 00", "d9d9f7 00"),
        ("9f 01 9f ff ff", "82 01 80"),
        ("bf 02 00 01 bf ff ff", "a2 01 a0 02 00"),
        ("5f 4101 40 420203 ff", "43 010203"),
        ("7f 6165 62cc81 ff", "62 c3a9"),
        ("fb3ff8000000000000", "f93e00"),
        ("fb8000000000000000", "00"),
        ("faffc00001", "f97e00"),
        ("c2 40", "00"),
        ("c3 5f 4100 4101 ff", "21"),
        ("c2 4a 00010000000000000000", "c2 49 010000000000000000"),
        ("c3 48 7fffffffffffffff", "3b7fffffffffffffff"),
        ("42 1801", "42 1801"),
        ("83 f4 f5 f6", "83 f4 f5 f6"),
    ] {
        assert_eq!(canonicalize(&hex(loose)).unwrap(), hex(mended), "{loose}");
    }
}

#[test]
fn it_says_why_and_where_no_form_exists() {
    for (input, expected, path) in [
        ("", "UnexpectedEof@0", None),
        ("9f 01", "UnexpectedEof@2", Some("[1]")),
        ("5f 42 01", "UnexpectedEof@3", None),
        ("01 01", "TrailingBytes@1", None),
        ("a1 6161 82 00 f7", "InvalidSimpleValue@5", Some("a[1]")),
        ("81 a1 81 f7 00", "InvalidSimpleValue@3", Some("[0]")),
        ("f814", "Malformed@0", None),
        ("81 ff", "Malformed@1", Some("[0]")),
        ("bf 00 ff", "Malformed@2", Some("[0]")),
        ("5f 6161 ff", "Malformed@1", None),
        ("5f 5f ff ff", "Malformed@1", None),
        ("7f 61c3 61a9 ff", "InvalidUtf8@1", None),
        ("61 ff", "InvalidUtf8@0", None),
        ("3b8000000000000000", "IntegerOutOfRange@0", None),
        ("81 c3 48 8000000000000000", "IntegerOutOfRange@1", Some("[0]")),
        ("c2 01", "NonCanonicalBignum@0", None),
        ("a3 0a 00 01 00 f94900 00", "DuplicateKey@5", None),
        ("a2 62c3a9 00 6365cc81 01", "DuplicateKey@5", None),
        ("a4 01 00 02 00 02 00 01 00", "DuplicateKey@5", None),
        ("a2 00 a1 00 00 01 a2 05 a1 00 00 1805 00", "DuplicateKey@11", Some("[1]")),
    ] {
        let error = canonicalize(&hex(input)).unwrap_err();
        assert_eq!(error.path(), path, "{input}");
        assert_eq!(verdict::<()>(Err(error)), expected, "{input}");
    }
    assert_eq!(
        verdict(Options::new().require_nfc(true).canonicalize(&hex("81 6365cc81"))),
        "NotNfc@1"
    );
}

#[test]
fn it_refuses_to_move_what_a_reference_counts() {
    for (input, expected, tag) in [
        ("d90100 a2 6162 63616263 6161 d819 00", "Data@12", 25),
        ("a2 02 d81c 80 01 d81d 00", "Data@6", 29),
        ("82 d81d 00 a2 02 00 01 00", "Data@1", 29),
        ("82 7f 63616263 ff d819 00", "Data@7", 25),
        ("82 6365cc81 d819 00", "Data@5", 25),
        ("82 c2 43010203 d819 00", "Data@6", 25),
    ] {
        let error = canonicalize(&hex(input)).unwrap_err();
        assert!(error.to_string().starts_with(&format!("tag {tag} refers")), "{error}");
        assert!(error.path().is_some(), "{error}");
        assert_eq!(verdict::<()>(Err(error)), expected, "{input}");
        let in_string = to_vec(Bytes::new(&hex(input))).unwrap();
        assert!(from_slice::<Verbatim<Value>>(&in_string).is_ok(), "{input}");
    }
    let respelled = hex("bf 01 7803616263 02 d90019 1800 ff");
    assert_eq!(canonicalize(&respelled).unwrap(), hex("a2 01 63616263 02 d819 00"));
}
