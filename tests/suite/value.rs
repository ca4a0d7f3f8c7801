//! `Value`, `Number`, `Map` and `dcbor!`.

use std::collections::{BTreeMap, HashSet};

use dcbor_serde::{AnyTagged, Embedded, Map, Number, Tagged, Value, dcbor, from_value, to_value};

use crate::common::{E, P, both_ways, model, refuses, verdict};

#[test]
fn every_way_to_build_a_value_gives_one_value() {
    for same in [
        vec![
            2.into(),
            2u8.into(),
            2.0.into(),
            2f32.into(),
            2u128.into(),
            Value::try_from(2i128).unwrap(),
        ],
        vec![0.into(), (-0.0).into(), Some(0usize).into(), Number::from(0isize).into()],
        vec![f64::NAN.into(), (-f32::NAN).into()],
        vec!["é".into(), 'é'.into(), Value::Text("e\u{301}".into()), (&String::from("é")).into()],
        vec![().into(), None::<u8>.into(), Value::default(), dcbor!(null)],
        vec![vec![1u8].into(), [1].into(), [1][..].into(), Value::from_iter([1.0]), dcbor!([1])],
        vec![Tagged::<1, _>(0).into(), AnyTagged { tag: 1, value: 0.0 }.into()],
        vec![
            (1u128 << 64).into(),
            Value::Tag(2, Value::Bytes([&[1][..], &[0; 8]].concat()).into()),
        ],
        vec![dcbor!({"é": 1, 2: 2}), Map::from([(dcbor!(2.0), 2), ("e\u{301}".into(), 1)]).into()],
    ] {
        assert!(
            same.iter().all(|value| value == &same[0] && value.cmp(&same[0]).is_eq()),
            "{same:?}"
        );
        assert_eq!(HashSet::<&Value>::from_iter(&same).len(), 1, "{same:?}");
    }
    assert!(Value::try_from(i128::from(i64::MIN) - 1).is_err());
    assert_eq!(Value::try_from(i128::MIN).unwrap(), to_value(&i128::MIN).unwrap());
    // A bignum that cannot be written goes by the bytes that it would have.
    let malformed = Value::Tag(2, Value::Bytes(vec![1]).into());
    assert!(malformed != 1 && malformed < Value::from(1u128 << 64) && malformed > dcbor!({}));
}

#[test]
fn accessors_never_round() {
    let value = dcbor!([
        true,
        u64::MAX,
        -1,
        1.5,
        Value::Bytes(vec![1]),
        "a",
        [],
        {},
        Tagged::<1, _>(2),
        null
    ]);
    let (elements, owned) = (value.as_array().unwrap(), String::from("a"));
    let which =
        |test: fn(&Value) -> bool| (0..10).filter(|&i| test(&elements[i])).collect::<Vec<_>>();
    assert_eq!(which(|v| v.is_bool() && v.as_bool() == Some(true)), [0]);
    assert_eq!(which(|v| v.is_number() && v.as_number().is_some()), [1, 2, 3]);
    assert_eq!(which(|v| v.as_number().is_some_and(Number::is_integer)), [1, 2]);
    assert_eq!(which(|v| v.as_u64().is_some()), [1]);
    assert_eq!(which(|v| v.as_i64().is_some()), [2]);
    assert_eq!(which(|v| v.as_f64().is_some()), [2, 3]);
    assert_eq!(which(|v| v.is_bytes() && v.as_bytes() == Some(&[1])), [4]);
    assert_eq!(which(|v| v.is_text() && v.as_str() == Some("a")), [5]);
    assert_eq!(
        [which(Value::is_array), which(Value::is_map), which(Value::is_null)],
        [[6], [7], [9]]
    );
    assert_eq!(which(|v| v.is_tag() && v.as_tag() == Some((1, &dcbor!(2)))), [8]);
    assert_eq!(
        (value[1].as_u64(), value[2].as_i64(), value[3].as_f64()),
        (Some(u64::MAX), Some(-1), Some(1.5))
    );
    assert!(value[0] == true && value[2] == -1.0 && value[5] == *"a" && value[5] == owned);
}

#[test]
fn indexing_reads_and_writes() {
    let mut value = dcbor!({"list": [10, 20], 1: "one", -1: "minus", [0]: "array"});
    assert_eq!(
        [&value["list"][1], &value[1], &value[-1i64], &value[&dcbor!([0])]],
        [&dcbor!(20), &dcbor!("one"), &dcbor!("minus"), &dcbor!("array")]
    );
    assert!(
        value["none"]["deeper"][3].is_null()
            && value["list"][-1].is_null()
            && value["list"]["0"].is_null()
    );
    value["list"][0] = 11.into();
    value["new"][String::from("inner")] = true.into();
    assert_eq!(value.get_mut(1).unwrap().take(), "one");
    value.as_map_mut().unwrap().retain(|key, _| key.is_text());
    value["list"].as_array_mut().unwrap().pop();
    assert_eq!(value, dcbor!({"list": [11], "new": {"inner": true}}));
    assert_eq!(value["list"].get_mut(1), None);
}

#[test]
fn a_map_of_any_size_behaves_like_a_btree_map() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for keys in [10, 200] {
        let (mut map, mut twin) = (Map::new(), BTreeMap::new());
        for step in 0..1500 {
            let key = Value::from(rng.i32(-keys..keys));
            match rng.u8(..4) {
                0 => assert_eq!(map.remove(&key), twin.remove(&key)),
                1 => assert_eq!(map.get_mut(&key), twin.get_mut(&key)),
                _ => {
                    assert_eq!(map.insert(key.clone(), step), twin.insert(key.clone(), step.into()))
                }
            }
            assert_eq!(
                (map.get(&key), map.contains_key(&key), map.len()),
                (twin.get(&key), twin.contains_key(&key), twin.len())
            );
        }
        map.retain(|key, _| key != &1);
        twin.remove(&Value::from(1));
        map.values_mut().chain(twin.values_mut()).for_each(|value| *value = dcbor!([value]));
        assert!(
            map.iter().eq(&twin)
                && map.keys().rev().eq(twin.keys().rev())
                && map.values().eq(twin.values())
        );
        assert_eq!(format!("{map:?}"), format!("{twin:?}"));
        both_ways(map.clone(), &hex::encode(model::encode(&map.clone().into())));
        assert!(map.clone().into_iter().eq(twin));
        map.clear();
        assert!(map.is_empty());
    }
}

#[test]
fn the_macro_takes_expressions_anywhere() {
    let (name, list) = (String::from("n"), vec![1, 2]);
    let value = dcbor!({
        name: list,
        -1: -2,
        1 + 1: [null, -0.5, list.len(), {"k": [],}, P { x: 1 },],
        (name.to_uppercase()): E::U,
        i8::MAX: Embedded(0),
        null: {},
    });
    assert_eq!(
        value.to_string(),
        r#"{2: [null, -0.5, 2, {"k": []}, {"x": 1}], 127: h'00', -1: -2, "N": "U", "n": [1, 2], null: {}}"#
    );
    assert_eq!((name.len(), list.len()), (1, 2));
}

#[test]
fn from_value_is_as_strict_as_from_slice() {
    assert_eq!(verdict(from_value::<P>(dcbor!([7]))), "Data@0");
    assert_eq!(verdict(from_value::<f32>(dcbor!(0.1))), "Data@0");
    assert_eq!(verdict(from_value::<u8>(dcbor!(Tagged::<1, _>(0)))), "Data@0");
    assert_eq!(
        from_value::<Vec<P>>(dcbor!([{"x": 1}, {"x": true}])).unwrap_err().path(),
        Some("[1].x")
    );
    assert_eq!(from_value::<String>(Value::from("e\u{301}")).unwrap(), "é");
}

#[test]
fn numbers_and_maps_are_types_of_their_own() {
    both_ways(Number::from(-1.5), "f9be00");
    refuses::<Number>("6161", "Data@0", "expected a number, found \"a\"");
    refuses::<Map>("80", "Data@0", "expected a map, found []");
    assert!(size_of::<Value>() <= 32);
}

#[test]
fn comparing_text_costs_the_shorter_one() {
    // Text that is not in NFC is copied whenever it is looked at in full.
    let long = "e\u{301}".repeat(80_000);
    let keys =
        || [long.clone()].into_iter().chain((0..2000).map(|n| n.to_string())).map(Value::from);
    let usage = allocation_counter::measure(|| {
        assert_eq!(std::collections::BTreeSet::from_iter(keys()).len(), 2001);
        assert_eq!(Map::from_iter(keys().map(|key| (key, ()))).len(), 2001);
        assert_eq!(keys().skip(1).filter(|key| *key == long).count(), 0);
    });
    assert!(usage.bytes_total < 16 * long.len() as u64, "{usage:?}");
}

#[test]
fn normalizing_keeps_a_quarter_of_the_bytes() {
    use unicode_normalization::UnicodeNormalization;
    // Each character of the decomposition gets the most bytes that any source spends on one part.
    let mut most = std::collections::HashMap::new();
    let changed = || ('\0'..'\u{30000}').filter(|&c| [c].into_iter().nfd().ne([c]));
    for c in changed() {
        let parts: Vec<char> = [c].into_iter().nfd().collect();
        for &part in &parts {
            let bytes = most.entry(part).or_insert(part.len_utf8());
            *bytes = c.len_utf8().div_ceil(parts.len()).max(*bytes);
        }
    }
    for c in changed().filter(|&c| [c].into_iter().nfc().eq([c])) {
        let source: usize = [c].into_iter().nfd().map(|part| most[&part]).sum();
        assert!(source <= 4 * c.len_utf8(), "{}", c.escape_unicode());
    }
    assert_eq!(Value::from("\u{212a}".repeat(9)), "K".repeat(9));
}

#[test]
fn from_value_refuses_a_value_too_deep_to_drop() {
    let deep = (0..100_000).fold(Value::Null, |inner, level| match level % 3 {
        0 => Value::Array(vec![inner]),
        1 => Value::Tag(9, inner.into()),
        _ => Value::Map(Map::from([(0, inner)])),
    });
    crate::common::on_small_stack(move || {
        let error = dcbor_serde::from_value::<Value>(deep).unwrap_err();
        assert_eq!(error.kind(), dcbor_serde::ErrorKind::DepthLimit);
    });
}

#[test]
#[should_panic = "Normalization Form C"]
fn the_macro_panics_on_a_char_without_an_encoding() {
    dcbor!('\u{958}');
}
