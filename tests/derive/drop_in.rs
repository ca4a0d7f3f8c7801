//! One table of types, derived both ways: the two must agree in dCBOR, JSON and postcard.

use std::fmt::Debug;

use dcbor_serde::{from_slice, to_vec};
use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::common::hex;

mod theirs {
    use serde::{Deserialize, Serialize};
    include!("table.rs");
}

mod ours {
    use dcbor_serde::derive::{Deserialize, Serialize};
    include!("table.rs");
}

/// What a format writes, or its error. It is leaked so that values may borrow from it.
fn kept<E: ToString>(written: Result<Vec<u8>, E>) -> Result<&'static [u8], String> {
    written.map(|bytes| &*bytes.leak()).map_err(|error| error.to_string())
}

fn shown<T: Debug, E: ToString>(read: Result<T, E>) -> Result<String, String> {
    read.map(|value| format!("{value:?}")).map_err(|error| error.to_string())
}

/// Both write the same in each format, and read that alike. In dCBOR they read back the value.
#[track_caller]
fn agree<A, B>(theirs: A, ours: B)
where
    A: Serialize + Deserialize<'static> + Debug,
    B: Serialize + Deserialize<'static> + Debug + PartialEq,
{
    let bytes = kept(to_vec(&theirs)).unwrap();
    assert_eq!(hex::encode(to_vec(&ours).unwrap()), hex::encode(bytes), "{ours:?}");
    assert_eq!(from_slice::<B>(bytes).unwrap(), ours);
    assert_eq!(shown(from_slice::<A>(bytes)), Ok(format!("{ours:?}")));

    let json = kept(serde_json::to_vec(&theirs));
    assert_eq!(kept(serde_json::to_vec(&ours)), json);
    let json = json.unwrap();
    assert_eq!(shown(serde_json::from_slice::<B>(json)), shown(serde_json::from_slice::<A>(json)));

    let packed = kept(postcard::to_allocvec(&theirs));
    assert_eq!(kept(postcard::to_allocvec(&ours)), packed);
    let packed = packed.unwrap_or_default();
    assert_eq!(shown(postcard::from_bytes::<B>(packed)), shown(postcard::from_bytes::<A>(packed)));
}

macro_rules! each {
    ($($sample:ident)*) => {$(
        #[test]
        fn $sample() {
            for seed in 0..100 {
                agree(theirs::$sample(&mut Rng::with_seed(seed)), ours::$sample(&mut Rng::with_seed(seed)));
            }
        }
    )*};
}

each!(structs renamed fields converted generics borrowed external internal adjacent untagged flattened);

/// Both give `json`, as dCBOR, this outcome.
#[track_caller]
fn read_alike<A, B>(json: &str, expected: Result<&str, &str>)
where
    A: Deserialize<'static> + Debug,
    B: Deserialize<'static> + Debug,
{
    let bytes = to_vec(&serde_json::from_str::<dcbor_serde::Value>(json).unwrap()).unwrap().leak();
    for found in [shown(from_slice::<A>(bytes)), shown(from_slice::<B>(bytes))] {
        match (&found, expected) {
            (Ok(text), Ok(words)) | (Err(text), Err(words)) if text.contains(words) => {}
            _ => panic!("{json}: {found:?}"),
        }
    }
}

#[test]
fn attributes_that_only_reading_shows() {
    macro_rules! rows {
        ($($kind:ident: $json:literal => $expected:expr;)*) => {$(
            read_alike::<theirs::$kind, ours::$kind>($json, $expected);
        )*};
    }
    rows! {
        Fields: r#"{"w": "1", "old": 4}"# => Ok("aliased: 4, zero: 0, seven: 7, hidden: 7");
        Fields: r#"{"w": "1", "old": 4, "aliased": 5}"# => Err("duplicate field `aliased`");
        Fields: r#"{"aliased": 4}"# => Err("missing field `w`");
        Fields: "1" => Err("expected some fields");
        Defaults: r#"{"b": 1, "other": 2}"# => Ok("a: 9, b: 1");
        Short: "[1]" => Ok("Short(1, 0)");
        Short: "[]" => Err("invalid length 0");
        Short: "[1, 2, 3]" => Err("longer");
        Strict: r#"{"a": 1, "zz": 2}"# => Err("unknown field `zz`, expected `a`");
        Even: "3" => Err("odd");
        External: r#""old""# => Ok("Unit");
        External: r#""Hidden""# => Ok("Other");
        External: r#"{"Unit": null}"# => Err("has no content");
        External: r#""Newtype""# => Err("has content");
        External: r#"{"a": 1, "b": 2}"# => Err("a map of 2");
        Internal: r#"{"type": "new", "a": 1}"# => Ok("Other");
        Internal: r#"{"a": 1}"# => Err("missing field `type`");
        Internal: r#"{"type": "Strict", "a": 1, "b": 2}"# => Err("unknown field `b`");
        Adjacent: r#"{"t": "Maybe"}"# => Ok("Maybe(None)");
        Adjacent: r#"{"t": "Unit", "c": null}"# => Ok("Unit");
        Adjacent: r#"{"t": "Tuple"}"# => Err("missing field `c`");
        Adjacent: r#"{"t": "Unit", "x": 1}"# => Err("x");
        Adjacent: r#"{"t": "New"}"# => Err("unknown variant `New`");
        Closed: r#"{"a": 1, "b": 2, "c": 3}"# => Err("unknown field `c`");
    }
    let skipped = |error: dcbor_serde::Error| error.to_string();
    let message = to_vec(&theirs::External::Hidden).map_err(skipped);
    assert_eq!(to_vec(&ours::External::Hidden).map_err(skipped), message);
    assert!(message.unwrap_err().contains("External::Hidden cannot be serialized"));
}

#[test]
fn borrowing_lends_the_input() {
    let bytes = to_vec(&ours::borrowed(&mut Rng::with_seed(1))).unwrap();
    let ours::Borrowed { cow, .. } = from_slice(&bytes).unwrap();
    assert!(matches!(cow, std::borrow::Cow::Borrowed(_)));
}

/// The list in `docs/derive.md`. The rest of it is in `unbuffered`.
#[test]
fn the_exceptions() {
    // A name settles the choice.
    let broken = hex("a1 6141 6178");
    assert!(from_slice::<theirs::Mixed>(&broken).is_ok());
    assert_eq!(from_slice::<ours::Mixed>(&broken).unwrap_err().path(), Some("A"));
    // A flattened enum takes its entries, so the map after it does not get them too.
    let bytes = to_vec(&dcbor_serde::dcbor!({"type": "Unit", "z": 1})).unwrap();
    assert_eq!(from_slice::<theirs::Both>(&bytes).unwrap().rest.len(), 2);
    assert_eq!(from_slice::<ours::Both>(&bytes).unwrap().rest.len(), 1);
}
