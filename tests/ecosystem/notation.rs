//! Diagnostic notation against other parsers, printers and the notation's own tests.

use dcbor_serde::*;
use proptest::prelude::*;

use crate::common::model::{self, floats, seeded, texts, values};
use crate::common::{CDE, hex};

fn json() -> impl Strategy<Value = serde_json::Value> {
    let leaf = prop_oneof![
        any::<Option<bool>>().prop_map(Into::into),
        any::<u64>().prop_map(Into::into),
        any::<i64>().prop_map(Into::into),
        floats().prop_map(Into::into),
        texts().prop_map(Into::into),
        any::<String>().prop_map(Into::into),
    ];
    leaf.prop_recursive(4, 40, 6, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..6).prop_map(Into::into),
            prop::collection::vec((texts(), inner), 0..6).prop_map(serde_json::Value::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn what_serde_json_writes_parses_to_the_same_value(value in json()) {
        for text in [format!("{value}"), format!("{value:#}")] {
            prop_assert_eq!(from_diagnostic(&text).ok(), to_vec(&value).ok());
            prop_assert_eq!(CDE.from_diagnostic(&text).unwrap(), CDE.to_vec(&value).unwrap());
        }
    }

    #[test]
    fn cbor2_reads_what_we_print_as_the_bytes_that_we_were_given(value in values(), seed: u64) {
        for bytes in [model::encode(&value), model::respell(&value, seed)] {
            let text = to_diagnostic(&bytes).unwrap();
            prop_assert_eq!(hex::encode(cbor2::cdn_to_vec(&text).unwrap()), hex::encode(bytes), "{}", text);
        }
    }

    #[test]
    fn an_integer_of_any_size_is_exact(digits in "-?[1-9][0-9]{20,200}") {
        let number: num_bigint::BigInt = digits.parse().unwrap();
        let (tag, magnitude) = if digits.starts_with('-') { (3, -1 - number) } else { (2, number) };
        let expected = AnyTagged { tag, value: ByteBuf::from(magnitude.to_bytes_be().1) };
        prop_assert_eq!(from_diagnostic(&digits).unwrap(), to_vec(&expected).unwrap());
    }
}

#[test]
#[ignore = "needs the folder that DCBOR_NOTATION names"]
fn the_notations_own_tests() {
    // `h]` marks a text that is given in hex.
    let parse = |text: &str| match text.strip_prefix("h]") {
        Some(digits) => CDE.from_diagnostic(&String::from_utf8(hex(digits)).unwrap()),
        None => CDE.from_diagnostic(text),
    };
    let (mut held, mut outside) = (0, 0);
    for file in std::fs::read_dir(std::env::var("DCBOR_NOTATION").unwrap()).unwrap() {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader
            .has_headers(false)
            .flexible(true)
            .comment(Some(b'#'))
            .from_path(file.unwrap().path());
        for row in reader.unwrap().into_records().map(Result::unwrap) {
            let (found, other) = (parse(&row[1]), row.get(2).unwrap_or_default());
            if found.as_ref().is_err_and(|error| error.to_string().contains("is not supported")) {
                assert!(["...", "ip'", "IP'"].iter().any(|part| row[1].contains(part)), "{row:?}");
                outside += 1;
                continue;
            }
            match &row[0] {
                "x" => {
                    assert_eq!(found.unwrap(), CDE.canonicalize(&hex(other)).unwrap(), "{row:?}")
                }
                "=" => assert_eq!(found.unwrap(), parse(other).unwrap(), "{row:?}"),
                _ => assert!(
                    found.is_err() || parse(other).is_ok_and(|other| other != found.unwrap()),
                    "{row:?}"
                ),
            }
            held += 1;
        }
    }
    println!("{held} rows hold, and {outside} are refused by name");
    assert!(held > 0);
}
