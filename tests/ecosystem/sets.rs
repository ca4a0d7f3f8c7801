//! Other crates' collections: one encoding, however they were built and wherever they stand.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet};
use std::rc::Rc;
use std::sync::{Arc, Mutex, RwLock};

use dcbor_serde::{Set, Tagged, from_slice, to_vec};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_with::{DisplayFromStr, Seq, serde_as};

use crate::common::*;

/// In the order of their encodings, which is neither numeric order nor that of a heap.
const ELEMENTS: [i16; 9] = [0, 1, 2, 23, 24, 300, -1, -2, -300];
const SORTED: &str = "89 00 01 02 17 1818 19012c 20 21 39012b";

fn orders() -> impl Iterator<Item = [i16; 9]> {
    (0..30).map(|seed| {
        let mut elements = ELEMENTS;
        fastrand::Rng::with_seed(seed).shuffle(&mut elements);
        elements
    })
}

#[derive(Serialize)]
enum External<T> {
    Newtype(T),
    Tuple(T, T),
    Struct { v: T },
}

#[derive(Serialize)]
#[serde(untagged)]
enum Shapes<T> {
    Tuple(T, T),
    Struct { v: T },
}

/// What `make` gives, in each place that a value can stand.
fn everywhere<C: Serialize>(make: impl Fn() -> C) -> Vec<u8> {
    let c = &make();
    let wrapped = (
        (Box::new(make()), Rc::new(make()), Arc::new(make()), Box::new(Rc::new(Box::new(&c)))),
        (RefCell::new(make()), Mutex::new(make()), Arc::new(RwLock::new(make())), &mut make()),
    );
    let nested = (Some(c), vec![c], BTreeMap::from([(1, c)]), Tagged::<9, _>(c), Field { v: c });
    let enums = (
        [External::Newtype(c), External::Tuple(c, c), External::Struct { v: c }],
        [Shapes::Tuple(c, c), Shapes::Struct { v: c }],
        (Internal::A { v: c }, Adjacent::A(c), Flat { inner: Field { v: c } }),
    );
    let erased: &dyn erased_serde::Serialize = &Set(c);
    to_vec(&(wrapped, nested, enums, Untagged::Only(Set(c)), erased)).unwrap()
}

fn check<C: Serialize + DeserializeOwned>(build: impl Fn([i16; 9]) -> C) {
    let expected = everywhere(|| ELEMENTS);
    for order in orders() {
        writes(&build(order), SORTED);
        assert!(everywhere(|| build(order)) == expected, "{}", std::any::type_name::<C>());
        // An unsorted array is what is stored for these from before they were recognized.
        writes(&from_slice::<C>(&to_vec(&order).unwrap()).unwrap(), SORTED);
    }
}

#[test]
fn each_recognized_collection_has_one_encoding() {
    check(HashSet::from);
    check(hashbrown::HashSet::<_>::from_iter);
    check(im::HashSet::<i16>::from_iter);
    check(im_rc::HashSet::<i16>::from_iter);
    check(imbl::HashSet::<i16>::from_iter);
    check(rpds::HashTrieSet::<i16>::from_iter);
    check(dashmap::DashSet::<_>::from_iter);
    check(papaya::HashSet::<_>::from_iter);
    check(flurry::HashSet::<i16>::from_iter);
    check(scc::HashSet::<_>::from_iter);
    check(dary_heap::QuaternaryHeap::from_iter);
    check(|order| heap(&order));
    writes(&Cow::<im::HashSet<i16>>::Owned(im::HashSet::from_iter(ELEMENTS)), SORTED);
    writes(&flurry::HashSet::<i16>::from_iter(ELEMENTS).pin(), SORTED);
    writes(&(heap(&[1, 0, 1]), Set(heap(&[1, 1]))), "82 83000101 820101");
}

fn heap(elements: &[i16]) -> heapless::BinaryHeap<i16, heapless::binary_heap::Max, 9> {
    let mut heap = heapless::BinaryHeap::new();
    elements.iter().for_each(|&element| heap.push(element).unwrap());
    heap
}

#[test]
fn adapters_of_serde_with_are_sorted_over_a_source_without_order() {
    #[serde_as]
    #[derive(Serialize)]
    struct Adapted(
        #[serde_as(as = "HashSet<DisplayFromStr>")] HashSet<i16>,
        #[serde_as(as = "BinaryHeap<DisplayFromStr>")] BinaryHeap<i16>,
        #[serde_as(as = "Seq<(_, _)>")] HashMap<i16, ()>,
        #[serde_as(as = "Vec<_>")] Vec<im::HashSet<i16>>,
    );
    let texts = ["0", "1", "2", "-1", "-2", "23", "24", "300", "-300"];
    let expected = to_vec(&(texts, texts, ELEMENTS.map(|n| (n, ())), [ELEMENTS])).unwrap();
    for order in orders() {
        let pairs = order.map(|n| (n, ())).into();
        let value = Adapted(order.into(), order.into(), pairs, vec![im::HashSet::from_iter(order)]);
        assert_eq!(to_vec(&value).unwrap(), expected);
    }

    serde_with::serde_conv!(Halved, i16, |n: &i16| n / 2, |n: i16| Ok::<_, String>(n * 2));
    #[serde_as]
    #[derive(Serialize)]
    struct Repeats(#[serde_as(as = "HashSet<Halved>")] HashSet<i16>);
    writes(&Repeats([2, 3, 0].into()), "83 000101");

    // An adapter may make a list of a set, and then its order counts.
    serde_with::serde_conv!(
        Sizes,
        im::HashSet<i16>,
        |set: &im::HashSet<i16>| vec![set.len(), 0],
        |_: Vec<usize>| Err("write only")
    );
    #[serde_as]
    #[derive(Serialize)]
    struct Listed(#[serde_as(as = "Vec<Sizes>")] Vec<im::HashSet<i16>>);
    writes(&Listed(vec![im::HashSet::unit(7)]), "81 82 0100");
}

#[test]
fn a_stable_order_is_kept() {
    #[serde_as]
    #[derive(Serialize)]
    struct Adapted(#[serde_as(as = "BTreeSet<DisplayFromStr>")] BTreeSet<i8>);
    writes(&Adapted([-1, 1].into()), "82 622d31 6131");
    writes(&indexmap::IndexSet::from([-1, 1]), "82 20 01");
    writes(&im::OrdSet::<i8>::from_iter([-1i8, 1]), "82 20 01");
    writes(&rpds::RedBlackTreeSet::<i8>::from_iter([-1, 1]), "82 20 01");
    writes(&im::Vector::from_iter([-1, 1]), "82 20 01");
    writes(&Set(indexmap::IndexSet::from([-1, 1])), "82 01 20");
}

#[test]
fn where_a_set_cannot_be_seen_the_round_trip_shows_it() {
    fn is_hidden<T: Serialize + DeserializeOwned>(build: impl Fn([i16; 9]) -> T) -> bool {
        let exact = |value| dcbor_serde::from_slice_exact::<T>(&to_vec(&value).unwrap()).is_ok();
        !orders().map(build).all(exact)
    }
    crate::types! {
        #[serde(transparent)] struct Transparent(im::HashSet<i16>);
        enum Variant { V { s: HashSet<i16> } }
    }
    assert!(is_hidden(|order| Transparent(im::HashSet::from_iter(order))));
    assert!(is_hidden(|order| Untagged::Only(im::HashSet::<i16>::from_iter(order))));
    assert!(is_hidden(|order| Flat { inner: Variant::V { s: order.into() } }));
    assert!(!is_hidden(|order| Untagged::Only(HashSet::from(order))));
    assert!(!is_hidden(|order| Untagged::Only(rpds::HashTrieSet::<i16>::from_iter(order))));
}
