//! Each test of a type's name that no other module would miss.

use std::cell::Cell;
use std::collections::{BTreeSet, HashSet};
use std::fmt;

use allocation_counter::measure;
use dcbor_serde::*;
use serde::de::Visitor;
use serde::{Deserialize, Deserializer as _};

use crate::common::*;
use crate::types;

fn large_map() -> Map {
    (0..5000).map(|n| (n, ())).collect()
}

#[test]
fn a_decoded_map_is_not_sorted_again() {
    // A stable sort of this many entries takes a buffer of its own.
    let bytes = to_vec(&large_map()).unwrap();
    assert_eq!(measure(|| drop(from_slice::<Value>(&bytes).unwrap())).count_total, 1);
}

#[test]
fn a_map_of_values_is_not_sorted() {
    // Keys that were recorded for a sort would take more room than the output.
    let (map, size) = (large_map(), Cell::new(0));
    let usage = measure(|| size.set(to_vec(&map).unwrap().len() as u64));
    assert!(usage.bytes_max < 4 * size.get(), "{usage:?}");
}

#[test]
fn a_string_is_not_lent_the_input() {
    /// Stands in for the format, to learn the name of the visitor that `String` passes.
    struct Spy;
    impl<'de> serde::Deserializer<'de> for Spy {
        type Error = Error;
        fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.visit_str(&__recognize::is_string_visitor::<V>().to_string())
        }
        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
            option unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier
            ignored_any
        }
    }
    assert_eq!(String::deserialize(Spy).unwrap(), "true");

    struct Other;
    impl<'de> Visitor<'de> for Other {
        type Value = &'de str;
        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("borrowed text")
        }
        fn visit_borrowed_str<E>(self, text: &'de str) -> Result<&'de str, E> {
            Ok(text)
        }
    }
    assert_eq!(Deserializer::from_slice(b"\x61a").deserialize_string(Other).unwrap(), "a");
}

#[test]
fn sorted_set_refuses_an_option() {
    types! { struct Maybe(#[serde(serialize_with = "sorted_set")] Option<u8>); }
    assert!(write_error(&Maybe(Some(1)), ErrorKind::Data).to_string().contains("Option"));
}

#[test]
fn a_bracket_in_a_const_argument_does_not_hide_a_set() {
    types! { #[derive(Eq, Hash, PartialOrd, Ord)] struct Sep<const C: char>(i8); }
    fn check<const C: char>() {
        writes(&HashSet::from([-1, 3, 0, 2, 1, 5, 4].map(Sep::<C>)), "87 000102030405 20");
    }
    [check::<'>'>, check::<'<'>, check::<'-'>, check::<'\''>, check::<','>]
        .iter()
        .for_each(|f| f());
    // Stored data has this one in its own order.
    writes(&BTreeSet::from([-1, 0].map(Sep::<'>'>)), "82 20 00");
    writes(&BTreeSet::from([-1, 0].map(Sep::<','>)), "82 00 20");
}
