//! Fields and variants named `int:N`.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use dcbor_serde::{ErrorKind, Value, dcbor};
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::common::{
    Adjacent, Flat, Internal, Untagged, both_ways, read, refuses, write_error, writes,
};
use crate::{by_hand, types};

types! {
    struct Key { #[serde(rename = "int:-1")] crv: u8, #[serde(rename = "int:1")] kty: u8 }
    #[serde(deny_unknown_fields)]
    struct Strict { #[serde(rename = "int:1", alias = "int:2")] a: Option<u8> }
}

#[test]
fn labels_are_integers_on_the_wire() {
    both_ways(Key { crv: 6, kty: 4 }, "a2 01 04 20 06");
    assert_eq!(read::<Strict>("a1 02 07").unwrap(), Strict { a: Some(7) });
    types! {
        struct Edges {
            #[serde(rename = "int:-9223372036854775808")] least: u8,
            #[serde(rename = "int:18446744073709551615")] most: u8,
            #[serde(rename = "int:0")] zero: u8,
        }
    }
    both_ways(
        Edges { least: 1, most: 2, zero: 3 },
        "a3 00 03 1bffffffffffffffff 02 3b7fffffffffffffff 01",
    );
}

#[test]
fn any_other_spelling_is_text() {
    struct Named(&'static str);
    impl serde::Serialize for Named {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_unit_variant("E", 0, self.0)
        }
    }
    for name in [
        "1", "int:", "int:-", "int:+1", "int:01", "int:-0", "int:00", "int:1 ", "int: 1", "Int:1",
        "int:1.0", "int:--1", "int:18446744073709551616", "int:-9223372036854775809",
    ] {
        assert_eq!(dcbor_serde::to_value(&Named(name)).unwrap(), name);
    }
    types! { struct Lookalike { #[serde(rename = "int:01")] a: u8, #[serde(rename = "1")] b: u8 } }
    both_ways(Lookalike { a: 1, b: 2 }, "a2 6131 02 66696e743a3031 01");
}

#[test]
fn neither_text_nor_a_position_selects_a_label() {
    refuses::<Key>("a2 01 04 66696e743a2d31 06", "Data@0", "missing field `int:-1`");
    refuses::<Strict>("a1 65696e743a31 07", "Data@1", "unknown field `the text \"int:1\"`");
    refuses::<Strict>("a1 00 07", "Data@1", "unknown field `int:0`");
    assert_eq!(read::<Key>("a3 00 09 01 04 20 06").unwrap(), Key { crv: 6, kty: 4 });
}

#[test]
fn labels_work_in_enums_that_are_not_buffered() {
    types! {
        #[serde(tag = "int:0", content = "int:1")]
        enum Message {
            #[serde(rename = "int:7")] Ping,
            #[serde(rename = "int:8")] Key(Key),
            #[serde(rename = "int:9")] Fields { #[serde(rename = "int:1")] a: u8, b: u8 },
        }
    }
    both_ways(Message::Ping, "a1 00 07");
    both_ways(Message::Key(Key { crv: 6, kty: 4 }), "a2 00 08 01 a2 0104 2006");
    both_ways(Message::Fields { a: 1, b: 2 }, "a2 00 09 01 a2 0101 616202");
    refuses::<Message>("a2 00 09 01 a2 0001 616202", "Data@4", "missing field `int:1`");
    refuses::<Message>("a1 00 65696e743a37", "Data@2", "unknown variant");
}

#[test]
fn real_maps_are_never_reinterpreted() {
    let map = BTreeMap::from([(String::from("int:1"), 0u8)]);
    both_ways(map.clone(), "a1 65696e743a31 00");
    both_ways(Flat { inner: map }, "a1 65696e743a31 00");
    let stated = by_hand!(|s| {
        let mut map = s.serialize_map(Some(1))?;
        serde::ser::SerializeMap::serialize_entry(&mut map, "int:1", &0)?;
        serde::ser::SerializeMap::end(map)
    });
    writes(&stated, "a1 65696e743a31 00");
    refuses::<BTreeMap<String, u8>>("a1 01 00", "Data@1", "found the integer 1");
}

#[test]
fn labels_in_or_beside_a_flattened_field_are_refused() {
    types! {
        struct Beside { #[serde(rename = "int:1")] a: u8, #[serde(flatten)] rest: BTreeMap<String, u8> }
    }
    let error = write_error(&Beside { a: 1, rest: BTreeMap::new() }, ErrorKind::Data);
    assert!(error.to_string().contains("label int:1 cannot be read back"), "{error}");
    write_error(&Flat { inner: Key { crv: 6, kty: 4 } }, ErrorKind::Data);
}

#[test]
fn labels_under_buffering_fail_and_never_fill_a_field_by_position() {
    refuses::<Untagged<Key>>("a2 01 04 20 06", "Data@0", "did not match");
    refuses::<Adjacent<Key>>("a2 6163 a2 0004 0106 6174 6141", "Data@0", "field identifier");
    refuses::<Internal<u8>>("a2 00 07 6174 6141", "Data@0", "field identifier");
    refuses::<Internal<u8>>("a2 6174 00 6176 07", "Data@3", "found the integer 0");
    types! {
        #[serde(tag = "int:0")] enum ByLabel { A }
        #[serde(tag = "t")] enum ByName { #[serde(rename = "int:1")] A }
    }
    refuses::<ByLabel>("a1 00 6141", "Data@0", "missing field `int:0`");
    both_ways(ByName::A, "a1 6174 65696e743a31");
}

/// The keys of a struct, as a hand-written visitor that reads them as `K` sees them.
#[derive(Debug)]
struct KeysOf<K>(Vec<K>);

impl<'de, K: DeserializeOwned> Deserialize<'de> for KeysOf<K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Keys<K>(PhantomData<K>);
        impl<'de, K: DeserializeOwned> Visitor<'de> for Keys<K> {
            type Value = Vec<K>;
            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a struct")
            }
            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Vec<K>, A::Error> {
                let entries = std::iter::from_fn(|| map.next_entry::<K, IgnoredAny>().transpose());
                entries.map(|entry| entry.map(|(key, _)| key)).collect()
            }
        }
        deserializer.deserialize_struct("S", &["int:1", "a"], Keys(PhantomData)).map(Self)
    }
}

#[test]
fn hand_written_struct_visitors_see_names() {
    types! {
        struct Wrapped(String);
        enum Name { #[serde(rename = "int:1")] One, #[serde(rename = "a")] A }
    }
    let input = "a2 01 00 6161 00";
    assert_eq!(read::<KeysOf<String>>(input).unwrap().0, ["int:1", "a"]);
    assert_eq!(read::<KeysOf<Wrapped>>(input).unwrap().0[0], Wrapped("int:1".into()));
    assert_eq!(read::<KeysOf<Name>>(input).unwrap().0, [Name::One, Name::A]);
    assert_eq!(read::<KeysOf<Value>>(input).unwrap().0, [dcbor!(1), dcbor!("a")]);
    let address = dcbor_serde::to_vec(&dcbor!({"1.2.3.4": 0})).unwrap();
    let readable = dcbor_serde::Options::new().human_readable(true);
    assert!(readable.from_slice::<KeysOf<std::net::Ipv4Addr>>(&address).is_ok());
    assert!(dcbor_serde::from_slice::<KeysOf<std::net::Ipv4Addr>>(&address).is_err());
}
