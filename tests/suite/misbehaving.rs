//! Hand-written impls that break serde's rules cannot make the crate write or accept bad bytes.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use dcbor_serde::ErrorKind::Data;
use dcbor_serde::{Embedded, Tagged, Value, from_reader, from_slice, iter_slice, take_from_slice};
use serde::de::{EnumAccess, Error as _, IgnoredAny, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct, SerializeTupleStruct};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::common::rich::or_default;
use crate::common::{E, P, hex, read, refuses, verdict, write_error};
use crate::{by_hand, types};

#[track_caller]
fn is_refused(value: impl Serialize, words: &str) {
    let error = write_error(&value, Data);
    assert!(error.to_string().contains(words), "{error}");
    write_error(&(Tagged::<1, _>(Embedded(&value)), 0), Data);
}

#[test]
fn a_wrong_length_is_refused() {
    struct Stated(usize);
    impl Serialize for Stated {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut seq = serializer.serialize_seq(Some(self.0))?;
            seq.serialize_element(&1)?;
            seq.end()
        }
    }
    is_refused(Stated(0), "stated a length of 0 but wrote 1");
    is_refused(Stated(usize::MAX), "but wrote 1");
    is_refused(by_hand!(|s| s.serialize_map(Some(1))?.end()), "length of 1");
    is_refused(by_hand!(|s| s.serialize_struct("S", 1)?.end()), "length of 1");
    is_refused(by_hand!(|s| s.serialize_tuple_struct("S", 1)?.end()), "length of 1");
}

#[test]
fn half_an_entry_is_refused() {
    /// Writes a key for each `k` and a value for each `v`.
    struct Halves(&'static str);
    impl Serialize for Halves {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(None)?;
            for (index, half) in self.0.char_indices() {
                if half == 'k' { map.serialize_key(&index)? } else { map.serialize_value(&index)? }
            }
            map.end()
        }
    }
    is_refused(Halves("k"), "key without a value");
    is_refused(Halves("kkv"), "key without a value");
    is_refused(Halves("v"), "value without a key");
    is_refused(Halves("kvv"), "value without a key");
}

#[test]
fn a_swallowed_error_or_panic_fails_the_whole_value() {
    const BAD: (u8, char) = (1, '\u{958}');
    let in_seq = by_hand!(|s| {
        let mut seq = s.serialize_seq(None)?;
        seq.serialize_element(&BAD).ok();
        seq.serialize_element(&1).ok();
        seq.end()
    });
    let in_key = by_hand!(|s| {
        let mut map = s.serialize_map(None)?;
        map.serialize_entry(&BAD, &1).ok();
        map.end()
    });
    let in_value = by_hand!(|s| {
        let mut map = s.serialize_map(None)?;
        map.serialize_entry(&1, &BAD).ok();
        map.end()
    });
    let in_field = by_hand!(|s| {
        let mut fields = s.serialize_struct("S", 0)?;
        fields.serialize_field("a", &BAD).ok();
        assert!(fields.skip_field("b").is_err());
        fields.end()
    });
    let after_panic = by_hand!(|s| {
        let mut seq = s.serialize_seq(None)?;
        let panics = (1, by_hand!(|_s| resume_unwind(Box::new(()))));
        catch_unwind(AssertUnwindSafe(|| seq.serialize_element(&panics))).ok();
        seq.end()
    });
    is_refused(in_seq, "went on after an error");
    is_refused(in_key, "went on after an error");
    is_refused(in_value, "went on after an error");
    is_refused(in_field, "went on after an error");
    is_refused(after_panic, "went on after an error");
}

#[test]
fn a_failing_display_is_an_error() {
    struct Failing;
    impl fmt::Display for Failing {
        fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
            Err(fmt::Error)
        }
    }
    is_refused(by_hand!(|s| s.collect_str(&Failing)), "Display");
}

#[test]
fn forged_private_names_are_checked() {
    types! {
        #[serde(rename = "$dcbor_serde::Tagged")] struct Tag<A>(A, u8);
        #[serde(rename = "$dcbor_serde::Tagged")] struct Three(u8, u8, u8);
        #[serde(rename = "DcborSerdeSet")] struct Set(P);
    }
    struct Raw<T>(T);
    impl<T: Serialize> Serialize for Raw<T> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_tuple_struct("$dcbor_serde::RawValue", 1)?;
            fields.serialize_field(&self.0)?;
            fields.end()
        }
    }
    is_refused(Tag(-1, 0), "private name");
    is_refused(Three(1, 2, 3), "length of 2");
    is_refused(Set(P { x: 1 }), "needs a sequence");
    is_refused(Raw("a"), "private name");
    write_error(&Raw(serde_bytes::Bytes::new(&[1, 2])), dcbor_serde::ErrorKind::TrailingBytes);
}

#[test]
fn a_serializer_in_the_callers_hands_gives_one_value_or_none() {
    let after = |calls: fn(&mut dcbor_serde::Serializer)| {
        let mut serializer = dcbor_serde::Serializer::default();
        calls(&mut serializer);
        serializer.into_vec().map_err(|error| error.kind())
    };
    assert_eq!(after(|s| s.serialize_u8(1).unwrap()), Ok(vec![1]));
    assert_eq!(after(|_| {}), Err(Data));
    assert_eq!(after(|s| (0..2).for_each(|n| s.serialize_u8(n).unwrap())), Err(Data));
    assert_eq!(after(|s| drop(s.serialize_seq(Some(0)))), Err(Data));
    assert_eq!(after(|s| drop(dcbor_serde::sorted_set(&[2, 1, 2], s))), Err(Data));
}

/// Declares a type that is read by one `visit_*` method.
macro_rules! visitor {
    ($name:ident by $start:ident($($argument:expr),*), $visit:ident<$access:ident>(|$it:ident| $body:expr)) => {
        #[derive(Debug, PartialEq)]
        struct $name(Vec<u8>);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.$start($($argument,)* $name(Vec::new())).map($name)
            }
        }

        impl<'de> Visitor<'de> for $name {
            type Value = Vec<u8>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a container")
            }

            #[allow(unused_mut)]
            fn $visit<A: $access<'de>>(self, mut $it: A) -> Result<Vec<u8>, A::Error> {
                $body
            }
        }
    };
}

#[derive(Debug, PartialEq, Default)]
struct ReadsNothing;

impl<'de> Deserialize<'de> for ReadsNothing {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Ok(Self)
    }
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(bound = "T: Deserialize<'de> + Default")]
struct Swallows<T>(#[serde(deserialize_with = "or_default")] T);

visitor!(KeysOnly by deserialize_map(), visit_map<MapAccess>(|map| {
    std::iter::from_fn(|| map.next_key().transpose()).collect()
}));
visitor!(GoodElements by deserialize_seq(), visit_seq<SeqAccess>(|seq| {
    Ok(std::iter::from_fn(|| seq.next_element::<u8>().transpose()).flatten().collect())
}));
visitor!(GoodEntries by deserialize_map(), visit_map<MapAccess>(|map| {
    let entries = std::iter::from_fn(|| map.next_entry::<u8, u8>().transpose());
    Ok(entries.flatten().map(|(_, value)| value).collect())
}));
visitor!(StopsInSeq by deserialize_seq(), visit_seq<SeqAccess>(|seq| {
    Ok(seq.next_element()?.into_iter().collect())
}));
visitor!(StopsInMap by deserialize_map(), visit_map<MapAccess>(|map| {
    Ok(map.next_key()?.into_iter().collect())
}));
visitor!(ValueFirst by deserialize_map(), visit_map<MapAccess>(|map| Ok(vec![map.next_value()?])));
visitor!(SwapsErrors by deserialize_seq(), visit_seq<SeqAccess>(|seq| {
    let all: Result<_, _> = std::iter::from_fn(|| seq.next_element::<u8>().transpose()).collect();
    all.map_err(|_| A::Error::custom("my own"))
}));
visitor!(NameOnly by deserialize_enum("E", &[]), visit_enum<EnumAccess>(|data| {
    data.variant::<String>().map(|(name, _)| name.into())
}));
visitor!(HidesContent by deserialize_enum("E", &[]), visit_enum<EnumAccess>(|data| {
    Ok(data.variant::<ReadsNothing>()?.1.newtype_variant().unwrap_or_default())
}));
visitor!(Panics by deserialize_seq(), visit_seq<SeqAccess>(|seq| {
    seq.next_element::<u8>()?;
    resume_unwind(Box::new(()))
}));

#[derive(Debug)]
struct CatchesPanic;

impl<'de> Deserialize<'de> for CatchesPanic {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        catch_unwind(AssertUnwindSafe(|| Panics::deserialize(deserializer))).ok();
        Ok(Self)
    }
}

/// A `T` passes exactly its own item in every position, and cannot hide a fault in `bad`.
#[track_caller]
fn is_contained<T: for<'de> Deserialize<'de> + fmt::Debug>(good: &str, bad: &str) {
    let len = hex(good).len();
    assert_eq!(read::<(T, u8)>(&format!("82 {good} 07")).unwrap().1, 7);
    assert_eq!(read::<((T,), u8)>(&format!("82 81 {good} 07")).unwrap().1, 7);
    assert_eq!(read::<(Tagged<1, T>, u8)>(&format!("82 c1 {good} 07")).unwrap().1, 7);
    assert_eq!(
        read::<(Embedded<T>, u8)>(&format!("82 {:02x} {good} 07", 0x40 + len)).unwrap().1,
        7
    );
    assert_eq!(read::<(Result<T, u8>, u8)>(&format!("82 a1 624f6b {good} 07")).unwrap().1, 7);
    assert_eq!(take_from_slice::<T>(&hex(&format!("{good} ff"))).unwrap().1, [0xff]);
    assert_eq!(iter_slice::<T>(&hex(&good.repeat(3))).map(Result::unwrap).count(), 3);

    for input in [bad.into(), format!("{good} 00"), format!("82 {bad} 07")].map(|input| hex(&input))
    {
        let expected = verdict(dcbor_serde::validate(&input));
        assert_ne!(expected, "ok");
        assert_eq!(verdict(from_slice::<T>(&input)), expected);
        assert_eq!(verdict(from_reader::<_, T>(&input[..])), expected);
        assert_eq!(verdict(from_slice::<Swallows<Vec<Option<T>>>>(&input)), expected);
    }
    assert!(read::<Embedded<T>>(&format!("{:02x} {bad}", 0x40 + hex(bad).len())).is_err());
}

#[test]
fn what_a_type_leaves_is_checked_and_passed() {
    is_contained::<ReadsNothing>("82 01 a1 00 00", "82 01 1801");
    is_contained::<IgnoredAny>("82 01 a1 00 00", "a2 01 00 00 00");
    is_contained::<Swallows<u8>>("82 01 02", "f94a00");
    is_contained::<Swallows<Vec<Vec<u8>>>>("82 82 01 f5 80", "82 82 01 f5 1801");
    is_contained::<Swallows<Option<E>>>("a1 6154 82 01 f5", "a1 6154 82 f5 f7");
    is_contained::<Swallows<Tagged<1, u8>>>("c1 81 00", "c2 4101");
    is_contained::<Swallows<Embedded<u8>>>("42 1801", "5801 00");
    is_contained::<KeysOnly>("a2 01 8100 02 8100", "a2 01 1801 02 00");
    is_contained::<GoodElements>("83 01 8102 03", "83 01 f7 03");
    is_contained::<GoodEntries>("a3 01 80 02 05 80 06", "a2 02 00 01 00");
    is_contained::<NameOnly>("a1 614e 8105", "a1 614e 1805");
    is_contained::<HidesContent>("a1 614e 82 01 f5", "a1 614e 82 f5 1805");

    assert_eq!(read::<KeysOnly>("a2 01 8105 02 06").unwrap().0, [1, 2]);
    assert_eq!(read::<GoodElements>("84 01 8102 f5 03").unwrap().0, [1, 3]);
    assert_eq!(read::<GoodEntries>("a3 01 80 02 05 80 06").unwrap().0, [5]);
    assert_eq!(read::<Vec<Swallows<u8>>>("83 01 8102 03").unwrap(), [1, 0, 3].map(Swallows));
}

#[test]
fn a_type_that_stops_early_is_refused() {
    refuses::<(StopsInSeq, u8)>(
        "82 83 010203 04", "Data@1", "the array is longer than the type reads, by 2",
    );
    refuses::<StopsInMap>("a1 01 02", "Data@0", "the map is longer than the type reads, by 1");
    refuses::<StopsInMap>("a3 01 00 02 00 03 00", "Data@0", "by 3");
    refuses::<ValueFirst>("a1 01 02", "Data@0", "before its key");
}

#[test]
fn the_fault_is_reported_even_if_a_visitor_swaps_the_error() {
    refuses::<SwapsErrors>("82 01", "UnexpectedEof@2", "");
    refuses::<SwapsErrors>("82 01 1801", "NonShortestHead@2", "");
    refuses::<SwapsErrors>("82 01 f5", "Data@0", "my own");
    refuses::<GoodElements>("9bffffffffffffffff 01", "UnexpectedEof@10", "");
}

#[test]
fn a_caught_panic_fails_the_decoding() {
    refuses::<CatchesPanic>("82 01 02", "Data@0", "after a panic");
    refuses::<CatchesPanic>("82 01 1801", "NonShortestHead@2", "");
    assert!(read::<(CatchesPanic, Value)>("82 82 01 02 03").is_err());
}
