//! The claims of `docs/protocols.md` about CDDL's numbers, kept bytes, and a schema that grows.

use dcbor_serde::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::{CDE, hex};
use crate::types;

/// Whether the new type reads the old value's bytes, and whether it then writes them again.
fn grows<New: Serialize + DeserializeOwned>(options: Options, old: impl Serialize) -> [bool; 2] {
    let stored = options.to_vec(&old).unwrap();
    [options.from_slice::<New>(&stored).is_ok(), options.from_slice_exact::<New>(&stored).is_ok()]
}

#[test]
fn each_change_to_a_schema_has_its_listed_effect() {
    types! {
        struct Old { a: u8, b: f32 }
        struct Wide(u64);
        struct Reordered { b: f64, a: Option<Wide> }
        struct WithOptional { a: u8, b: f32, #[serde(skip_serializing_if = "Option::is_none")] c: Option<u8> }
        struct WithDefault { a: u8, b: f32, #[serde(default)] c: u8 }
        struct Aliased { #[serde(alias = "a")] z: u8, b: f32 }
        struct Shorter { a: u8 }
        #[serde(tag = "type")] struct Before { a: u8 }
        #[serde(tag = "type")] struct After { a: u8 }
        enum Few { B(u8) }
        enum More { A, B(u8) }
    }
    let old = Old { a: 1, b: 0.1 };
    for options in [Options::new(), CDE] {
        assert_eq!(grows::<Reordered>(options, &old), [true, true]);
        assert_eq!(grows::<WithOptional>(options, &old), [true, true]);
        assert_eq!(grows::<More>(options, Few::B(1)), [true, true]);
        assert_eq!(grows::<WithDefault>(options, &old), [true, false]);
        assert_eq!(grows::<Aliased>(options, &old), [true, false]);
        assert_eq!(grows::<Shorter>(options, &old), [true, false]);
        assert_eq!(grows::<After>(options, Before { a: 1 }), [true, false]);
    }
    assert_eq!(grows::<f64>(Options::new(), (1u64 << 53) - 1), [true, true]);
    assert_eq!(grows::<f64>(CDE, 7), [false, false]);
    assert_eq!(CDE.from_slice_lenient::<f64>(&hex("07")).unwrap(), 7.0);
}

#[test]
fn a_new_variant_can_take_the_data_of_an_untagged_one() {
    types! {
        #[serde(untagged)] enum Last { Old(u8), New(u64) }
        #[serde(untagged)] enum First { New(u64), Old(u8) }
        enum Named { New, #[serde(untagged)] Old(String) }
    }
    assert_eq!(from_slice::<Last>(&hex("07")).unwrap(), Last::Old(7));
    assert_eq!(from_slice::<First>(&hex("07")).unwrap(), First::New(7));
    assert_eq!(
        from_slice::<Named>(&to_vec(&Named::Old("New".into())).unwrap()).unwrap(),
        Named::New
    );
}

#[test]
fn under_cde_a_number_is_a_choice() {
    crate::ours! { #[dcbor(untagged)] enum Number { Integer(i64), Float(f64) } }
    let read = CDE.from_slice_exact::<[Number; 2]>(&hex("82 02 f94000")).unwrap();
    assert_eq!(read, [Number::Integer(2), Number::Float(2.0)]);
}

#[test]
fn inside_verbatim_only_received_has_the_bytes_that_were_sent() {
    let sent = hex("43 81 1801");
    assert_eq!(from_slice::<Verbatim<[RawValue; 1]>>(&sent).unwrap()[0].as_bytes(), hex("01"));
    let kept = from_slice::<Verbatim<[Received<u8>; 1]>>(&sent).unwrap();
    assert_eq!(kept[0].as_bytes(), hex("1801"));
    assert!(to_vec(&kept[0]).is_err());
}

#[test]
fn an_instant_has_one_encoding_as_a_date() {
    let [here, there] = ["2026-01-01T01:00:00+01:00", "2026-01-01T00:00:00Z"];
    let encoded = |text: &str| to_vec(&text.parse::<Date>().unwrap()).unwrap();
    assert_eq!(encoded(here), encoded(there));
}

#[test]
fn any_item_is_kept_unread_and_an_old_array_refuses_a_new_field() {
    #[derive(Debug, derive::Deserialize)]
    #[dcbor(array)]
    struct Old {
        _a: u8,
    }
    assert_eq!(crate::common::verdict(from_slice::<Old>(&hex("82 01 02"))), "Data@0");
    for item in [hex("f94000"), hex("f0")] {
        assert!(CDE.from_slice_lenient::<Value>(&item).is_err());
        let kept: Received<serde::de::IgnoredAny> = CDE.from_slice_lenient(&item).unwrap();
        assert_eq!(kept.as_bytes(), item);
    }
}
