//! Derived types inside serde's buffer, behind adapters, and around impls that misbehave.

use std::cell::Cell;
use std::fmt::Debug;

use dcbor_serde::*;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use crate::common::derived::{self, Every};
use crate::common::model::mutate;
use crate::common::script::Script;
use crate::common::*;
use crate::{ours, types};

ours! {
    struct Plain { x: u8 }
    struct Keyed { #[dcbor(key = 1)] x: Option<u8> }
    struct Renamed { #[serde(rename = "int:1")] x: Option<u8> }
    #[serde(untagged)] enum Either { Number(u8), Keyed(Keyed) }
}

const REMEDY: &str = "derive the type around it";

#[test]
fn inside_serdes_buffer_a_type_is_right_or_refused() {
    round_trip_everywhere((Plain { x: 1 }, Either::Number(1)));
    both_ways(Flat { inner: Plain { x: 1 } }, "a1 617801");
    refuses::<Flat<Keyed>>("a1 0101", "Data@0", REMEDY);
    refuses::<Flat<Renamed>>("a1 0101", "Data@0", REMEDY);
    refuses::<Internal<Keyed>>("a2 6174 6141 6176 a10101", "Data@0", REMEDY);
    types! { #[serde(tag = "t")] enum Around { A(Keyed) } }
    for error in [to_vec(&Flat { inner: Keyed { x: None } }), to_vec(&Around::A(Keyed { x: None }))]
    {
        assert!(error.unwrap_err().to_string().contains(REMEDY));
    }
}

#[test]
fn behind_erased_serde_a_type_is_right_or_refused() {
    fn erased<T: DeserializeOwned>(input: &str) -> Option<T> {
        let input = hex(input);
        let mut source = Deserializer::from_slice(&input);
        erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(&mut source)).ok()
    }
    writes(&Renamed { x: Some(1) } as &dyn erased_serde::Serialize, "a1 0101");
    assert_eq!(erased("a1 0101"), Some(Renamed { x: Some(1) }));
    let keyed: &dyn erased_serde::Serialize = &Keyed { x: Some(1) };
    assert!(write_error(keyed, ErrorKind::Data).to_string().contains("erased-serde"));
    assert_eq!(erased::<Keyed>("a1 0101"), None);
    assert_eq!(serde_json::to_string(keyed).unwrap(), r#"{"x":1}"#);
    fn erase<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Keyed, D::Error> {
        erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(source))
            .map_err(serde::de::Error::custom)
    }
    ours! { struct Around { #[serde(flatten, deserialize_with = "erase")] inner: Keyed } }
    refuses::<Around>("a1 0101", "Data@0", "erased-serde");
    // Serde unwraps a flattened type before the format can object.
    writes(&Flat { inner: keyed } as &dyn erased_serde::Serialize, "a1 6178 01");
}

#[test]
fn an_adapter_that_passes_calls_on_changes_nothing() {
    fn tracked<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, serde_path_to_error::Error<Error>> {
        serde_path_to_error::deserialize(&mut Deserializer::from_slice(bytes))
    }
    for sample in derived::samples() {
        let mut serializer = Serializer::new();
        serde_path_to_error::serialize(&sample, &mut serializer).unwrap();
        let bytes = serializer.into_vec().unwrap();
        assert_eq!(
            (&bytes, tracked::<Every>(&bytes).unwrap()),
            (&to_vec(&sample).unwrap(), sample)
        );
    }
    assert_eq!(tracked::<Either>(&hex("a1 0101")).unwrap(), Either::Keyed(Keyed { x: Some(1) }));
    assert_eq!(
        tracked::<[Plain; 1]>(&hex("81 a1 6178 f5")).unwrap_err().path().to_string(),
        "[0].x"
    );
    assert_eq!(tracked::<Keyed>(&hex("a1 01 f5")).unwrap_err().path().to_string(), "int:1");
}

#[test]
fn the_keys_of_an_adapter_that_rewrites_calls_are_no_answers() {
    /// The map `{"x": 1}`, or its key, whatever is asked for.
    struct Rewrites(bool);
    impl<'de> serde::Deserializer<'de> for Rewrites {
        type Error = Error;
        fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            if self.0 { visitor.visit_map(self) } else { visitor.visit_borrowed_str("x") }
        }
        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
        }
    }
    impl<'de> MapAccess<'de> for Rewrites {
        type Error = Error;
        fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
            seed.deserialize(Rewrites(false)).map(Some)
        }
        fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
            seed.deserialize(&mut Deserializer::from_slice(&[1]))
        }
    }
    let error = Keyed::deserialize(Rewrites(true)).unwrap_err();
    assert!(error.to_string().contains("adapter that rewrites calls"), "{error}");
}

#[test]
fn a_derived_enum_can_be_the_key_of_a_hand_written_struct() {
    ours! { enum Label { #[dcbor(key = 1)] One } }
    struct FirstEntry;
    impl<'de> Visitor<'de> for FirstEntry {
        type Value = Option<(Label, u8)>;
        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a map")
        }
        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            map.next_entry()
        }
    }
    let source = &mut Deserializer::from_slice(&[0xa1, 1, 7]);
    let entry = serde::Deserializer::deserialize_struct(source, "", &["a"], FirstEntry);
    assert_eq!(entry.unwrap(), Some((Label::One, 7)));
}

#[test]
fn a_flattened_type_or_a_set_is_told_whether_to_be_human_readable() {
    #[derive(Clone, Debug, PartialEq)]
    struct Told<T>(bool, T);
    impl<T: Serialize> Serialize for Told<T> {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            assert_eq!(serializer.is_human_readable(), self.0);
            self.1.serialize(serializer)
        }
    }
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Told<T> {
        fn deserialize<D: serde::Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
            Ok(Self(source.is_human_readable(), T::deserialize(source)?))
        }
    }
    ours! { struct Around { #[serde(flatten)] inner: Told<E> } }
    for human in [false, true] {
        let (options, value) =
            (Options::new().human_readable(human), Around { inner: Told(human, E::T(1, 2)) });
        assert_eq!(options.from_slice::<Around>(&options.to_vec(&value).unwrap()).unwrap(), value);
        assert_eq!(options.from_slice::<Set<Told<Vec<u8>>>>(&[0x80]).unwrap().0.0, human);
    }
}

#[test]
fn a_visitor_can_hand_on_a_type_without_attributes() {
    fn handed_on<T: DeserializeOwned>(input: &str) -> Result<T> {
        struct Forward<T>(std::marker::PhantomData<T>);
        impl<'de, T: DeserializeOwned> Visitor<'de> for Forward<T> {
            type Value = T;
            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a map")
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }
        let visitor = Forward(std::marker::PhantomData);
        serde::Deserializer::deserialize_map(&mut Deserializer::from_slice(&hex(input)), visitor)
    }
    assert_eq!(handed_on::<Renamed>("a1 0101").unwrap().x, Some(1));
    assert!(handed_on::<Keyed>("a1 0101").unwrap_err().to_string().contains(REMEDY));
}

#[test]
fn whatever_is_accepted_is_valid_and_stable() {
    let mut accepted = 0;
    for sample in derived::samples() {
        let bytes = to_vec(&sample).unwrap();
        round_trip(sample);
        accepted +=
            (0..2000).filter(|&seed| derived::check(Options::new(), &mutate(&bytes, seed))).count();
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn an_impl_that_reads_nothing_or_hides_errors_lets_no_fault_pass() {
    #[derive(Debug)]
    struct Lazy;
    impl<'de> serde::Deserialize<'de> for Lazy {
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            Ok(Self)
        }
    }
    #[derive(Debug)]
    struct Deaf;
    impl<'de> serde::Deserialize<'de> for Deaf {
        fn deserialize<D: serde::Deserializer<'de>>(d: D) -> Result<Self, D::Error> {
            Ok(IgnoredAny::deserialize(d).map_or(Self, |_| Self))
        }
    }
    #[derive(Debug, dcbor_serde::derive::Deserialize)]
    #[serde(untagged)]
    #[expect(dead_code, reason = "only the verdict counts")]
    enum Around<T> {
        Tag(#[dcbor(tag = 6)] T),
        Fields {
            a: T,
            b: u8,
        },
        Flat {
            #[serde(flatten)]
            a: Field<T>,
            #[serde(flatten)]
            b: T,
            z: u8,
        },
        Whole(T),
    }
    fn check<T: DeserializeOwned + Debug>() {
        for shape in
            ["X", "c6 X", "a2 6161 X 6162 01", "a2 6176 X 617a 01", "a3 6176 00 6177 X 617a 01"]
        {
            for item in ["81 01", "81 1801", "a2 0100 0000", "81"] {
                let input = hex(&format!("82 {} 07", shape.replace('X', item)));
                let found = from_slice::<(Around<T>, u8)>(&input);
                assert!(found.as_ref().ok().is_none_or(|(_, last)| *last == 7));
                assert_eq!(verdict(found), verdict(validate(&input)), "{shape} {item}");
            }
        }
    }
    check::<Lazy>();
    check::<Deaf>();
}

#[test]
fn any_calls_inside_a_derived_type_write_dcbor_or_fail() {
    #[derive(dcbor_serde::derive::Serialize)]
    struct Around<T: Serialize> {
        #[dcbor(key = 1, tag = 2)]
        #[serde(skip_serializing_if = "Option::is_none")]
        big: Option<T>,
        #[serde(flatten)]
        flat: T,
    }
    let (rng, mut written) = (&mut fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let calls = Vec::from_iter([rng.u8(10..24)].into_iter().chain((0..60).map(|_| rng.u8(..))));
        let script = &Script(Cell::new(&calls));
        if let Ok(bytes) =
            to_vec(&Around { big: (rng.u8(..8) == 0).then_some(script), flat: script })
        {
            assert_eq!(verdict(validate(&bytes)), "ok", "{}", hex::encode(&calls));
            written += 1;
        }
    }
    assert!(written > 2000, "{written}");
}
