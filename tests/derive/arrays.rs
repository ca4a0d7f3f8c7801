//! Arrays to which several types give their elements: `array` enums, `flatten` and `groups`.

use std::collections::{BTreeSet, HashSet};

use dcbor_serde::*;

use crate::common::{P, both_ways, hex, on_small_stack, read, refuses, write_error};
use crate::{ours, types};

ours! {
    #[dcbor(array)]
    enum Step {
        #[dcbor(key = 0)] Stop,
        #[dcbor(key = 1)] Go((u8, u8)),
        #[dcbor(key = 2)] Turn { z: u8, a: bool },
        #[dcbor(key = 3, optional)] Wait { time: Option<u8> },
        #[dcbor(key = 4)] Path(#[dcbor(flatten)] Vec<u8>),
        Jump(u8, u8),
        #[serde(other)] Unknown,
    }
    #[dcbor(array)] struct Pair { b: u8, a: u8 }
    struct Last<T>(u8, #[dcbor(flatten)] T);
    struct First<T>(#[dcbor(flatten)] T, u8);
    struct Grouped<T>(#[dcbor(groups)] T);
    struct Joined<T>(u8, #[dcbor(flatten, groups)] T);
}

fn refused_both_ways<T>(value: T, input: &str, words: &str)
where
    T: serde::Serialize + serde::de::DeserializeOwned + std::fmt::Debug,
{
    assert!(write_error(&value, ErrorKind::Data).to_string().contains(words));
    assert!(read::<T>(input).unwrap_err().to_string().contains(words), "{input}");
}

#[test]
fn an_array_enum_starts_with_its_key() {
    both_ways(Step::Stop, "81 00");
    both_ways(Step::Go((1, 2)), "82 01 820102");
    both_ways(Step::Turn { z: 7, a: true }, "83 02 07 f5");
    both_ways([Step::Wait { time: None }, Step::Wait { time: Some(9) }], "82 8103 820309");
    both_ways([Step::Path(vec![]), Step::Path(vec![5, 6])], "82 8104 83040506");
    both_ways(Step::Jump(1, 2), "83 644a756d70 01 02");
    assert_eq!(read::<(Step, u8)>("82 83 09 01 80 07").unwrap(), (Step::Unknown, 7));
    refuses::<Step>("83 09 01 1801", "NonShortestHead@3", "");
    refuses::<Step>("82 00 00", "Data@0", "longer");
    refuses::<Step>("82 02 07", "Data@0", "invalid length 2");
    refuses::<Step>("83 02 07 07", "Data@3", "at [2]");
    refuses::<Step>("80", "Data@0", "invalid length 0");
    refuses::<Step>("00", "Data@0", "found the integer 0");
    assert_eq!(serde_json::to_string(&Step::Jump(1, 2)).unwrap(), r#"{"Jump":[1,2]}"#);
}

#[test]
fn a_first_element_settles_the_choice() {
    ours! {
        #[serde(tag = "t", content = "c")] #[dcbor(array)]
        enum Mixed { #[dcbor(key = 1)] One(u8), #[dcbor(tag = 9)] Nine(u8), #[serde(untagged)] Other(Value) }
        #[dcbor(array)] enum Closed { #[dcbor(key = 1)] One }
    }
    both_ways(
        [Mixed::One(1), Mixed::Nine(2), Mixed::Other(dcbor!([2])), Mixed::Other(dcbor!([]))],
        "84 820101 c902 8102 80",
    );
    refuses::<Mixed>("82 01 f5", "Data@2", "expected u8");
    refuses::<Closed>("81 02", "Data@1", "unknown variant `int:2`");
    both_ways(First(Mixed::One(1), 7), "83 01 01 07");
    write_error(&Last(7, Mixed::Other(dcbor!([2]))), ErrorKind::Data);
    write_error(&Last(7, Mixed::Nine(2)), ErrorKind::Data);
}

#[test]
fn a_flattened_field_gives_its_elements() {
    types! { struct Theirs(u8, u8); struct Newtype(Vec<u8>); }
    ours! { #[dcbor(array, optional)] struct Open { #[dcbor(flatten)] pair: Pair, note: Option<u8> } }
    both_ways(First(Pair { b: 1, a: 2 }, 3), "83 01 02 03");
    both_ways(First(First([1u8; 2], 2), 3), "84 01 01 02 03");
    both_ways(First(Box::new(Theirs(1, 2)), 3), "83 01 02 03");
    both_ways(First(Step::Turn { z: 7, a: true }, 3), "84 02 07 f5 03");
    both_ways(Last(0, Last(1, Newtype(vec![2; 30]))), &format!("9820 00 01 {}", "02".repeat(30)));
    both_ways(Last(0, Vec::<P>::new()), "81 00");
    both_ways(Last(0, Open { pair: Pair { b: 1, a: 2 }, note: None }), "83 00 01 02");
    both_ways(Open { pair: Pair { b: 1, a: 2 }, note: Some(3) }, "83 01 02 03");
    refuses::<First<Pair>>("82 01 02", "Data@0", "invalid length");
    refuses::<First<Pair>>("84 01 02 03 04", "Data@0", "longer");
    refuses::<Last<Vec<u8>>>("83 01 02 f5", "Data@3", "at [2]");
    let error =
        write_error(&Last(0, vec![0, 1, -1 - i128::from(u64::MAX)]), ErrorKind::IntegerOutOfRange);
    assert_eq!(error.path(), Some("[3]"));
    assert_eq!(serde_json::to_string(&Last(0, [1, 2])).unwrap(), "[0,[1,2]]");

    let fixes = "its type or its first element fixes";
    refused_both_ways(First(vec![1u8], 2), "82 01 02", fixes);
    refused_both_ways(First(Last(1, vec![1u8]), 2), "83 01 01 02", fixes);
    refused_both_ways(First(Step::Wait { time: Some(1) }, 2), "83 03 01 02", fixes);
    refused_both_ways(
        First(Open { pair: Pair { b: 1, a: 2 }, note: Some(3) }, 4),
        "84 01020304",
        fixes,
    );
    let only = "only a tuple, a collection";
    refused_both_ways(Last(0, 1u8), "82 00 01", only);
    refused_both_ways(Last(0, P { x: 1 }), "82 00 01", only);
    refused_both_ways(Last(0, Some((1u8,))), "82 00 01", only);
    refused_both_ways(Last(0, Tagged::<9, _>((1u8,))), "82 00 01", only);
    refused_both_ways(Last(0, RawValue::from_slice(&[0x81, 1]).unwrap()), "82 00 01", only);
}

#[test]
fn each_element_of_groups_gives_its_own() {
    ours! { struct Sparse { #[dcbor(key = 1, optional, groups, tag = 9)] steps: Option<Vec<Pair>> } }
    both_ways(Grouped(vec![(1u8, true), (2, false)]), "84 01 f5 02 f4");
    both_ways(Grouped(Vec::<Pair>::new()), "80");
    both_ways(Joined(9, vec![Step::Stop, Step::Go((1, 2)), Step::Stop]), "85 09 00 01 820102 00");
    both_ways(Sparse { steps: Some(vec![Pair { b: 1, a: 2 }]) }, "a1 01 c9 820102");
    both_ways(Sparse { steps: None }, "a0");
    refuses::<Grouped<Vec<Pair>>>("83 01 02 03", "Data@3", "middle of a group");
    refuses::<Grouped<Vec<Step>>>("82 09 01", "Data@1", "fixes");
    refused_both_ways(Grouped(vec![vec![1u8]]), "81 01", "fixes");
    refused_both_ways(Grouped(vec![[0u8; 0]]), "81 01", "at least one element");
    refused_both_ways(Grouped(vec![1u8]), "81 01", "only a tuple");
}

#[test]
fn a_field_that_may_be_skipped_fixes_no_length() {
    ours! {
        #[dcbor(array)] struct OneWay { a: u8, #[serde(skip_serializing, default)] b: u8 }
        struct Short(u8, #[serde(default, skip_serializing_if = "Option::is_none")] Option<u8>);
        #[dcbor(array)] enum Open { #[dcbor(untagged)] Text(String), #[serde(other)] Other }
    }
    refused_both_ways(Grouped(vec![OneWay { a: 1, b: 0 }]), "82 01 02", "fixes");
    refused_both_ways(First(Short(1, None), 2), "82 01 02", "fixes");
    both_ways(Last(0, Short(1, None)), "82 00 01");
    assert_eq!(read::<Last<Open>>("83 00 09 01").unwrap(), Last(0, Open::Other));
}

#[test]
fn a_set_is_sorted_before_it_is_spliced() {
    both_ways(Last(9, HashSet::from([-1i8, 2, 1, 0])), "85 09 00 01 02 20");
    both_ways(Grouped(BTreeSet::from([(-1i8, 0u8), (1, 2)])), "84 0102 2000");
    both_ways(Grouped(Set(vec![Step::Stop, Step::Go((0, 0))])), "83 00 01 820000");
    refuses::<Last<Set<Vec<u8>>>>("83 09 02 01", "Data@3", "must come before");
    refuses::<Grouped<Set<Vec<Pair>>>>("84 0102 0102", "Data@3", "occurs twice");
}

#[test]
fn spliced_arrays_take_one_level_and_cannot_recurse_for_ever() {
    ours! { #[dcbor(array)] enum List { #[dcbor(key = 0)] End, #[dcbor(key = 1)] More(#[dcbor(flatten)] Box<List>) } }
    let one = Options::new().max_depth(1);
    let bytes = one.to_vec(&Joined(0, vec![First((1u8,), 2)])).unwrap();
    assert_eq!(one.from_slice::<Joined<Vec<First<(u8,)>>>>(&bytes).unwrap().1.len(), 1);
    assert_eq!(one.to_vec(&Last(0, [[1u8]])).unwrap_err().kind(), ErrorKind::DepthLimit);
    on_small_stack(|| {
        let list = |len| (0..len).fold(List::End, |rest, _| List::More(rest.into()));
        both_ways(list(100), &format!("9865 {} 00", "01".repeat(100)));
        write_error(&list(300), ErrorKind::DepthLimit);
        let long = hex(&format!("992711 {} 00", "01".repeat(10_000)));
        assert_eq!(from_slice::<List>(&long).unwrap_err().kind(), ErrorKind::DepthLimit);
    });
}
