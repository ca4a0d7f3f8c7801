//! The serde impls of std and of well-known crates, bare and under serde's buffering.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::*;
use std::ffi::{CString, OsString};
use std::fmt::Debug;
use std::marker::PhantomData;
use std::net::*;
use std::num::*;
use std::ops::Bound;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::sync::{Arc, Mutex, RwLock};
use std::time::{Duration, SystemTime};

use dcbor_serde::{Options, from_slice, from_slice_exact, to_vec};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::*;
use crate::types;

#[test]
fn std_types() {
    let text = || String::from("é");
    round_trip_everywhere((
        (true, 'a', text(), (), PhantomData::<u8>, [1u8; 32], [0u8; 0], 1usize, -1isize),
        (
            Box::<str>::from("a"),
            Box::<[u8]>::from([1]),
            Cow::<str>::Owned(text()),
            Rc::new(1u8),
            Arc::<str>::from("a"),
        ),
        (Cell::new(1u8), RefCell::new(1u8), Reverse(1u8), Wrapping(1u8), Saturating(1u8)),
        (NonZeroU8::MAX, NonZeroI64::MIN, Ok::<u8, u8>(1), Err::<u8, u8>(1)),
        (
            1u8..2,
            1u8..=2,
            1u8..,
            ..2u8,
            [Bound::Included(1u8), Bound::Excluded(1), Bound::Unbounded],
        ),
        (Duration::new(1, 2), SystemTime::UNIX_EPOCH + Duration::new(1, 2)),
        (CString::new("a").unwrap(), OsString::from("a"), PathBuf::from("a/é")),
        (
            VecDeque::from([2u8, 1]),
            LinkedList::from([2u8, 1]),
            BTreeSet::from([-1i8, 1]),
            HashSet::from([text()]),
        ),
        (BTreeMap::from([(-1i8, 1u8), (1, 2)]), HashMap::from([(text(), 1.0f32)])),
    ));
    round_trip((u128::MAX, NonZeroI128::MIN));
}

#[test]
fn std_types_without_equality_keep_their_bytes() {
    type All = (
        BinaryHeap<u8>,
        Mutex<u8>,
        RwLock<u8>,
        AtomicBool,
        AtomicI64,
        std::rc::Weak<u8>,
        std::sync::Weak<u8>,
    );
    let item = "87 83010102 01 02 f5 20 f6 f6";
    assert_eq!(verdict(from_slice_exact::<All>(&hex(item))), "ok");
    assert_eq!(
        verdict(from_slice_exact::<Internal<All>>(&hex(&format!("a2 6174 6141 6176 {item}")))),
        "ok"
    );
    assert_eq!(
        verdict(from_slice_exact::<Flat<Field<All>>>(&hex(&format!("a1 6176 {item}")))),
        "ok"
    );
}

#[test]
fn types_of_other_crates() {
    let moment = chrono::DateTime::from_timestamp(1_700_000_000, 5).unwrap();
    round_trip_everywhere((
        (moment, moment.fixed_offset(), moment.naive_utc(), moment.date_naive(), moment.time()),
        (
            chrono::TimeDelta::seconds(5),
            chrono::Weekday::Mon,
            bytes::Bytes::from("a"),
            bytes::BytesMut::from("a"),
        ),
        url::Url::parse("https://example.com/a?b").unwrap(),
        indexmap::IndexMap::from([(2u8, 1u8), (1, 2)]),
        indexmap::IndexSet::from([2u8, 1]),
        serde_json::json!({"z": [1, -1, 0.5, null, true], "a": {"b": u64::MAX}}),
        uuid::Uuid::from_u128(7),
    ));
    let moment = time::macros::datetime!(2024-02-29 12:30:01.5 +02:00);
    round_trip_everywhere((
        moment,
        moment.date(),
        moment.time(),
        moment.offset(),
        time::Duration::new(1, 2),
        time::Month::May,
    ));
    both_ways(uuid::Uuid::from_u128(7), "50 00000000000000000000000000000007");
}

#[test]
fn types_that_ask_for_the_format_need_human_readable_under_buffering() {
    #[track_caller]
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug + Clone>(v: T) {
        round_trip(v.clone());
        let buffered = Internal::A { v };
        assert_eq!(verdict(from_slice::<Internal<T>>(&to_vec(&buffered).unwrap())), "Data@0");
        let readable = Options::new().human_readable(true);
        assert_eq!(
            readable.from_slice_exact::<Internal<T>>(&readable.to_vec(&buffered).unwrap()).unwrap(),
            buffered
        );
    }
    bitflags::bitflags! {
        #[derive(Clone, Debug, PartialEq, Serialize, serde::Deserialize)]
        struct Flags: u8 { const A = 1; }
    }
    check(Flags::A);
    check(Ipv4Addr::LOCALHOST);
    check(Ipv6Addr::LOCALHOST);
    check(IpAddr::from(Ipv6Addr::LOCALHOST));
    check(SocketAddr::from((Ipv4Addr::LOCALHOST, 80)));
    check(SocketAddrV6::new(Ipv6Addr::LOCALHOST, 80, 0, 0));
}

#[test]
fn sets_of_other_crates() {
    #[serde_with::serde_as]
    #[derive(Serialize)]
    struct Hidden(#[serde_as(as = "BTreeSet<serde_with::Same>")] BTreeSet<i8>);
    types! { struct Sorted(#[serde(serialize_with = "dcbor_serde::sorted_set")] indexmap::IndexSet<u8>); }
    writes(&hashbrown::HashSet::<u8>::from_iter(0..9), "89 000102030405060708");
    writes(&indexmap::IndexSet::from([2u8, 1]), "82 02 01");
    writes(&Sorted([2, 1].into()), "82 01 02");
    writes(&Hidden([-1, 1].into()), "82 20 01");
}

#[test]
fn the_buffer_of_serde_with_keeps_tags() {
    #[serde_with::serde_as]
    #[derive(Debug, PartialEq, serde::Deserialize)]
    struct Lenient(#[serde_as(as = "serde_with::DefaultOnError")] dcbor_serde::Tagged<1, u8>);
    assert_eq!(*read::<Lenient>("c1 07").unwrap().0, 7);
    assert_eq!(*read::<Lenient>("07").unwrap().0, 0);
}

#[test]
fn an_adapter_that_hides_the_format_cannot_drop_a_wrapper() {
    let tagged = dcbor_serde::Tagged::<1, u8>(7);
    let error = write_error(&tagged as &dyn erased_serde::Serialize, dcbor_serde::ErrorKind::Data);
    assert!(error.to_string().contains("erased-serde"), "{error}");
    let mut deserializer = dcbor_serde::Deserializer::from_slice(&[7]);
    let mut erased = <dyn erased_serde::Deserializer>::erase(&mut deserializer);
    assert!(erased_serde::deserialize::<dcbor_serde::Tagged<1, u8>>(&mut erased).is_err());
    writes(
        &E::S { b: 2, aa: 3, a: 1 } as &dyn erased_serde::Serialize,
        "a1 6153 a3 616101 616202 62616103",
    );
    // A set is hidden from the serializer too, unless it is marked.
    types! { struct Marked(#[serde(serialize_with = "dcbor_serde::sorted_set")] BTreeSet<i8>); }
    writes(&BTreeSet::from([-1, 1]) as &dyn erased_serde::Serialize, "82 20 01");
    writes(&Marked([-1, 1].into()) as &dyn erased_serde::Serialize, "82 01 20");
}
