//! `Set`. Other crates' collections are in `tests/ecosystem`.

use std::collections::{BTreeSet, BinaryHeap, HashMap, HashSet};

use dcbor_serde::*;

use crate::common::*;
use crate::types;

#[test]
fn a_set_nests_and_is_sorted_wherever_it_stands() {
    both_ways(Some(Set(vec![1i8, -1])), "82 01 20");
    writes(&vec![Set(vec![Set([2, 1]), Set([0, 3])])], "81 82 820003 820102");
    writes(&Set((-1, "a", 1)), "83 01 20 6161");
    types! { enum Hidden { V { s: Set<HashSet<i8>> } } }
    both_ways(Flat { inner: Hidden::V { s: Set([-1, 1, 0].into()) } }, "a1 6156 a1 6173 83 000120");
    round_trip_everywhere(Set(BTreeSet::from([-1, 1])));
    write_error(&Set([1.0, 1.0]), ErrorKind::DuplicateKey);
    write_error(&Set(1), ErrorKind::Data);
    write_error(&Set(None::<Vec<u8>>), ErrorKind::Data);
}

#[test]
fn reading_refuses_disorder_and_repeats() {
    refuses::<Set<Vec<i8>>>("83 00 20 01", "Data@3", "element 1 must come before");
    refuses::<Field<Set<HashSet<u8>>>>("a1 6176 82 01 01", "Data@5", "twice (byte 5, at v[1])");
    refuses::<Set<Field<u8>>>("a1 6176 01", "Data@0", "found a map");
    refuses::<Set<Box<Option<Vec<u8>>>>>("82 01 00", "Data@2", "before");
    refuses::<Set<(u8, u8)>>("83 00 01 02", "Data@0", "longer");
    refuses::<Set<Vec<u8>>>("82 01 1800", "NonShortestHead@2", "");
    both_ways(Set((vec![1u8], vec![1u8, 0])), "82 8101 820100");
}

#[test]
fn a_heap_keeps_its_repeats() {
    writes(&Set(Box::new(BinaryHeap::from([1, 0, 1]))), "83 000101");
    assert_eq!(read::<Set<BinaryHeap<u8>>>("83 000101").unwrap().len(), 3);
    refuses::<Set<BinaryHeap<u8>>>("82 0100", "Data@2", "before");
}

#[test]
fn a_users_own_iterator_keeps_its_order() {
    let map: HashMap<u8, u8> = (0..20).map(|n| (n, 20 - n)).collect();
    struct Columns<'a>(&'a HashMap<u8, u8>, bool);
    impl serde::Serialize for Columns<'_> {
        fn serialize<S: serde::Serializer>(&self, s: S) -> Result<S::Ok, S::Error> {
            if self.1 {
                s.collect_seq(self.0.keys())
            } else {
                s.collect_seq(self.0.iter().map(|e| e.1))
            }
        }
    }
    let bytes = to_vec(&[Columns(&map, true), Columns(&map, false)]).unwrap();
    let (keys, values): (Vec<u8>, Vec<u8>) = from_slice(&bytes).unwrap();
    assert_eq!(HashMap::from_iter(keys.into_iter().zip(values)), map);
}
