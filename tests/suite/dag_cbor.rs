//! The DAG-CBOR profile. `tests/ecosystem` holds it against the real `cid` and its peers.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashSet};
use std::fmt::{self, Debug, Formatter};
use std::io::BufReader;

use dcbor_serde::ErrorKind::NotInProfile;
use dcbor_serde::*;
use serde::de::{DeserializeOwned, IgnoredAny, Visitor};
use serde::{Deserialize, Serialize};

use crate::common::*;
use crate::{ours, types};

types! {
    /// Makes the calls that `cid::Cid` makes.
    #[serde(rename = "$__private__serde__identifier__for__cid")]
    struct Cid(ByteBuf);
}

/// A CID of version 1 whose "digest" is the two bytes of its data.
const CID: &str = "01 55 00 02 abcd";
const LINK: &str = "d82a 47 00 01 55 00 02 abcd";

fn cid() -> Cid {
    Cid(hex(CID).into())
}

/// Reads links and bytes as `ipld_core::Ipld` does.
#[derive(Debug, PartialEq)]
enum Node {
    Link(Vec<u8>),
    Bytes(Vec<u8>),
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Kinds;
        impl<'de> Visitor<'de> for Kinds {
            type Value = Node;

            fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str("a node")
            }

            fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Node, E> {
                Ok(Node::Bytes(bytes.into()))
            }

            fn visit_newtype_struct<D: serde::Deserializer<'de>>(
                self,
                cid: D,
            ) -> Result<Node, D::Error> {
                ByteBuf::deserialize(cid).map(|cid| Node::Link(cid.into_vec()))
            }
        }
        deserializer.deserialize_any(Kinds)
    }
}

#[track_caller]
fn both<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, expected: &str) {
    assert_eq!(hex::encode(DAG_CBOR.to_vec(&value).unwrap()), expected.replace(' ', ""));
    assert_eq!(DAG_CBOR.from_slice_exact::<T>(&hex(expected)).unwrap(), value);
}

fn read<T: DeserializeOwned>(input: &str) -> Result<T> {
    DAG_CBOR.from_slice(&hex(input))
}

/// The verdict on `input`, on which every way in must agree.
#[track_caller]
fn judged(input: &[u8]) -> Result<()> {
    let mut stream = StreamDecoder::with_options(DAG_CBOR);
    stream.feed(input);
    let expected = verdict(DAG_CBOR.validate(input));
    let mut all = vec![
        verdict(DAG_CBOR.from_slice::<IgnoredAny>(input)),
        verdict(DAG_CBOR.from_slice_exact::<RawValue>(input)),
        verdict(DAG_CBOR.from_reader::<_, IgnoredAny>(input)),
        verdict(stream.end()),
    ];
    if expected != "ok" {
        let mut trickle = DAG_CBOR.iter_reader::<_, IgnoredAny>(BufReader::with_capacity(1, input));
        all.extend([
            verdict(trickle.next().unwrap()),
            verdict(DAG_CBOR.from_slice::<Value>(input)),
            verdict(DAG_CBOR.from_slice::<Untagged<Value>>(input)),
            verdict(DAG_CBOR.from_slice::<Cid>(input)),
            verdict(DAG_CBOR.from_slice::<AnyTagged<IgnoredAny>>(input)),
            verdict(DAG_CBOR.from_slice::<f64>(input)),
            verdict(DAG_CBOR.from_slice::<f32>(input)),
            verdict(DAG_CBOR.from_slice::<u128>(input)),
            verdict(DAG_CBOR.from_slice::<BTreeMap<u8, u8>>(input)),
            verdict(DAG_CBOR.from_slice::<Labelled>(input)),
            verdict(DAG_CBOR.from_slice::<Flat<Labelled>>(input)),
            verdict(DAG_CBOR.from_slice::<Choice>(input)),
            verdict(DAG_CBOR.from_slice::<OursLabelled>(input)),
            verdict(DAG_CBOR.from_slice::<OursChoice>(input)),
        ]);
    }
    assert!(all.iter().all(|found| *found == expected), "{}: {all:?}", hex::encode(input));
    DAG_CBOR.validate(input)
}

types! {
    struct Labelled { #[serde(rename = "int:1")] one: u8 }
    enum Choice { #[serde(rename = "int:1")] One(u8), #[serde(rename = "int:2")] Two }
}

ours! {
    struct OursLabelled { #[dcbor(key = 1)] one: u8 }
    enum OursChoice { #[dcbor(key = 1)] One(u8), #[dcbor(untagged)] Flat { #[serde(flatten)] rest: Map } }
}

#[test]
fn types_have_the_bytes_of_the_specification() {
    both(2.0, "fb 4000000000000000");
    both(1.5f32, "fb 3ff8000000000000");
    both(0.1f32, "fb 3fb99999a0000000");
    both(5e-324, "fb 0000000000000001");
    both(-0.0, "fb 0000000000000000");
    both(-1i128 << 64, "3b ffffffffffffffff");
    both(u128::from(u64::MAX), "1b ffffffffffffffff");
    both("e\u{301}".to_string(), "63 65cc81");
    both('\u{958}', "63 e0a598");
    both(E::S { b: 1, aa: 2, a: 3 }, "a1 6153 a3 6161 03 6162 01 626161 02");
    both(Choice::Two, "02");
    both(Embedded(1.0), "49 fb 3ff0000000000000");
    both(dcbor!({"a": [1.5, null]}), "a1 6161 82 fb3ff8000000000000 f6");
}

#[test]
fn only_sets_with_no_order_of_their_own_are_sorted() {
    let words = || ["aa", "b"].map(String::from);
    both(BTreeSet::from(words()), "82 626161 6162");
    both(HashSet::from(words()), "82 6162 626161");
    both(Set(BTreeSet::from(words())), "82 6162 626161");
    assert_eq!(DAG_CBOR.to_vec(&BinaryHeap::from([-1, 1, 1])).unwrap(), hex("83 01 01 20"));
}

#[test]
fn what_it_cannot_hold_is_refused_when_written() {
    #[track_caller]
    fn refused(value: impl Serialize, words: &str) {
        let error = DAG_CBOR.to_vec(&Field { v: [value] }).unwrap_err();
        assert_eq!(
            (error.kind(), error.path(), error.offset()),
            (NotInProfile, Some("v[0]"), None)
        );
        assert!(error.to_string().contains(words), "{error}");
    }
    refused(f64::NAN, "only finite floats");
    refused(f32::NEG_INFINITY, "only finite floats");
    refused(1u128 << 64, "no bignums");
    refused((-1i128 << 64) - 1, "no bignums");
    refused(Value::from(u128::MAX), "no bignums");
    refused(Date::from_secs(0).unwrap(), "tag 1 is not allowed");
    refused(Tagged::<201, _>(0), "tag 201 is not allowed");
    refused(Tagged::<42, _>("a"), "a zero and one well-formed CID");
    refused(Tagged::<42, _>(ByteBuf::from(hex(CID))), "a zero and one well-formed CID");
    refused(Cid(ByteBuf::from([1; 36])), "a zero and one well-formed CID");
    refused(Labelled { one: 1 }, "map key 1 is not text");
    refused(BTreeMap::from([(1, 1)]), "map key 1 is not text");
    refused(dcbor!({[]: 1}), "map key [] is not text");
    refused(Flat { inner: BTreeMap::from([(true, 1)]) }, "map key true is not text");
    refused(Choice::One(1), "map key 1 is not text");
    refused(OursLabelled { one: 1 }, "map key 1 is not text");
    refused(OursChoice::One(1), "map key 1 is not text");
    refused(OursChoice::Flat { rest: Map::from([(2, 2)]) }, "map key 2 is not text");
    refused(from_slice::<RawValue>(&hex("f93e00")).unwrap(), "64 bits");
}

#[test]
fn what_it_cannot_hold_is_refused_when_read() {
    for (input, expected, words) in [
        ("f93e00", "NotInProfile@0", "1.5 must be written in 64 bits"),
        ("fa3dcccccd", "NotInProfile@0", "64 bits"),
        ("fb7ff8000000000000", "NotInProfile@0", "only finite"),
        ("fb7ff0000000000001", "NotInProfile@0", "only finite"),
        ("f9fc00", "NotInProfile@0", "only finite"),
        ("fb8000000000000000", "NotInProfile@0", "-0.0 must be written as 0.0"),
        ("a1 01 01", "NotInProfile@1", "map key 1 is not text"),
        ("a2 6161 00 80 00", "NotInProfile@4", "map key [] is not text"),
        ("a1 fb3ff8000000000000 00", "NotInProfile@1", "map key 1.5 is not text"),
        ("a1 d82a 45 0001550000 00", "NotInProfile@1", "is not text"),
        ("a1 6161 81 a1 40 00", "NotInProfile@5", "(byte 5, at a[0])"),
        ("c1 00", "NotInProfile@0", "tag 1 is not allowed"),
        ("c2 49 010000000000000000", "NotInProfile@0", "no bignums"),
        ("f7", "InvalidSimpleValue@0", "undefined is not allowed; DAG-CBOR has only"),
        ("d9002a 45 0001550000", "NonShortestHead@0", ""),
        ("d82a 5805 0001550000", "NonShortestHead@2", ""),
        ("d82a 47 00015500", "UnexpectedEof@7", ""),
        ("d82a 47 0001550002ab", "UnexpectedEof@9", ""),
    ] {
        let error = judged(&hex(input)).unwrap_err();
        assert!(error.to_string().contains(words), "{input}: {error}");
        assert_eq!(verdict::<()>(Err(error)), expected, "{input}");
    }
    assert_eq!(verdict(read::<f64>("01")), "Data@0");
    assert_eq!(verdict(read::<u8>("fb3ff0000000000000")), "Data@0");
    assert_eq!(verdict(DAG_CBOR.opaque_bignums(true).validate(&hex("c2 4101"))), "NotInProfile@0");
}

#[test]
fn a_link_holds_a_zero_and_one_well_formed_cid() {
    let digest = "ab".repeat(32);
    for (content, is_valid) in [
        (format!("00 1220 {digest}"), true),
        (format!("00 01 71 12 20 {digest}"), true),
        ("00 01 ffffffffffffffff7f 8001 00".into(), true),
        (format!("00 01 55 00 fa01 {}", "00".repeat(250)), true),
        (format!("00 01 55 00 f901 {}", "00".repeat(249)), true),
        (format!("00 01 55 00 13 {}", "00".repeat(19)), true),
        ("".into(), false),
        ("00".into(), false),
        (format!("01 71 12 20 {digest}"), false),
        (format!("00 00 71 12 20 {digest}"), false),
        (format!("00 02 71 12 20 {digest}"), false),
        (format!("00 1220 {digest} 00"), false),
        ("00 1201 00".into(), false),
        (format!("00 01 71 12 21 {digest}"), false),
        (format!("00 01 71 12 1f {digest}"), false),
        ("00 01 d500 00 00".into(), false),
        ("00 01 55 00 8000".into(), false),
        ("00 01 ffffffffffffffffff01 00 00".into(), false),
    ] {
        let link = CDE.to_vec(&Tagged::<42, _>(ByteBuf::from(hex(&content)))).unwrap();
        assert_eq!(
            verdict(judged(&link)),
            if is_valid { "ok" } else { "NotInProfile@0" },
            "{content}"
        );
        if is_valid {
            both(Cid(hex(&content)[1..].to_vec().into()), &hex::encode(link));
        }
    }
}

/// A CID whose numbers are one byte each takes a shortcut, and one with the codec `a902` does not.
#[test]
fn a_usual_link_is_judged_like_any_other() {
    for (codec, stated) in ["71", "a902"].into_iter().flat_map(|c| (1..128).map(move |n| (c, n))) {
        for len in stated - 1..=stated + 1 {
            let cid = hex(&format!("01 {codec} 12 {stated:02x} {}", "ab".repeat(len)));
            let content = ByteBuf::from([&[0], &cid[..]].concat());
            let link = CDE.to_vec(&Tagged::<42, _>(content)).unwrap();
            if len != stated {
                assert_eq!(verdict(judged(&link)), "NotInProfile@0");
                continue;
            }
            both(Cid(cid.into()), &hex::encode(&link));
            let cut = &link[..link.len() - 1];
            assert_eq!(verdict(judged(cut)), format!("UnexpectedEof@{}", cut.len()));
            assert_eq!(verdict(DAG_CBOR.max_depth(0).from_slice::<Cid>(&link)), "DepthLimit@0");
        }
    }
    assert_eq!(verdict(judged(&hex("d82a 5806 00 01 71 12 01 ab"))), "NonShortestHead@2");
}

#[test]
fn a_link_is_never_bytes_and_bytes_are_never_a_link() {
    ours! {
        #[serde(untagged)] enum LinkFirst { Link(Cid), Bytes(ByteBuf) }
        #[serde(untagged)] enum BytesFirst { Bytes(ByteBuf), Link(Cid) }
    }
    let bytes = format!("46 {CID}");
    both(cid(), LINK);
    both(LinkFirst::Bytes(cid().0), &bytes);
    both(BytesFirst::Link(cid()), LINK);
    both(Tagged::<42, _>(ByteBuf::from(hex(&format!("00 {CID}")))), LINK);
    assert_eq!(read::<Node>(LINK).unwrap(), Node::Link(hex(CID)));
    assert_eq!(read::<Node>(&bytes).unwrap(), Node::Bytes(hex(CID)));
    assert_eq!(verdict(read::<ByteBuf>(LINK)), "Data@0");
    assert_eq!(verdict(read::<serde_json::Value>(LINK)), "Data@0");
    assert_eq!(verdict(read::<Cid>(&bytes)), "Data@0");
    // The other profiles know no links.
    both_ways(cid(), &bytes);
    let shallow = DAG_CBOR.max_depth(0);
    assert_eq!(shallow.to_vec(&cid()).unwrap_err().kind(), ErrorKind::DepthLimit);
    assert_eq!(verdict(shallow.from_slice::<Cid>(&hex(LINK))), "DepthLimit@0");
}

#[test]
fn links_stay_links_in_the_buffer() {
    types! { struct Wrapped(Value); }
    let content = ByteBuf::from(hex(&format!("00 {CID}")));
    let link = Value::Tag(42, Box::new(Value::Bytes(content.to_vec())));
    let (bytes, plain) = (format!("46 {CID}"), Value::Bytes(hex(CID)));
    both(Untagged::Only(cid()), LINK);
    both(Untagged::Only(link.clone()), LINK);
    both(Untagged::Only(Wrapped(link.clone())), LINK);
    both(Untagged::Only(Tagged::<42, _>(content)), LINK);
    both(
        Flat { inner: Field { v: Value::Array(vec![link, plain.clone()]) } },
        &format!("a1 6176 82 {LINK} {bytes}"),
    );
    assert_eq!(read::<Untagged<Node>>(LINK).unwrap(), Untagged::Only(Node::Link(hex(CID))));
    assert_eq!(read::<Untagged<Node>>(&bytes).unwrap(), Untagged::Only(Node::Bytes(hex(CID))));
    assert!(read::<Untagged<ByteBuf>>(LINK).is_err());
    assert!(read::<Untagged<Tagged<42, ByteBuf>>>(&bytes).is_err());
    // Inside a buffered `Embedded` other bytes reach the buffer as a copy, as a link does.
    both_ways(Untagged::Only(Embedded(Untagged::Only(plain))), &format!("47 {bytes}"));
}

#[test]
fn a_value_refuses_what_it_would_change() {
    for input in ["fb4000000000000000", "fb0000000000000000", "3b8000000000000000", "63 65cc81"] {
        assert_eq!(verdict(read::<Value>(input)), "Data@0", "{input}");
        assert!(read::<Untagged<Value>>(input).is_err(), "{input}");
    }
}

#[test]
fn canonicalize_mends_only_the_spelling() {
    for (loose, mended) in [
        ("bf 6162 1801 6161 f93e00 ff", "a2 6161 fb3ff8000000000000 6162 01"),
        ("f98000", "fb0000000000000000"),
        ("d9002a 5f 4100 46015500 02abcd ff", LINK),
        ("7f 6165 62cc81 ff", "63 65cc81"),
    ] {
        assert_eq!(DAG_CBOR.canonicalize(&hex(loose)).unwrap(), hex(mended), "{loose}");
    }
    for (input, expected, words) in [
        ("81 f97e00", "NotInProfile@1", "finite"),
        ("81 c2 4101", "NotInProfile@1", "no bignums"),
        ("81 d9d9f7 00", "NotInProfile@1", "tag 55799"),
        ("81 d9002a 4100", "NotInProfile@1", "well-formed CID"),
        ("81 bf 1801 00 ff", "NotInProfile@2", "map key 1 is not text"),
        ("81 f7", "InvalidSimpleValue@1", ""),
    ] {
        let error = DAG_CBOR.canonicalize(&hex(input)).unwrap_err();
        assert!(error.to_string().contains(words) && error.path() == Some("[0]"), "{error}");
        assert_eq!(verdict::<()>(Err(error)), expected, "{input}");
    }
}

#[test]
fn a_link_that_claims_too_much_is_refused_by_a_stream_at_once() {
    let mut stream = StreamDecoder::with_options(DAG_CBOR.max_len(1000));
    stream.feed(&hex("d82a 5a00200008 00 01 55 00 80808001"));
    assert_eq!(verdict(stream.next_item::<Cid>()), "LengthLimit@2");
}

#[test]
#[ignore = "needs the public vectors that DCBOR_DAG_CBOR names"]
fn public_vectors_get_their_verdicts() {
    for row in table("DCBOR_DAG_CBOR") {
        let input = hex(&row[0]);
        assert_eq!(judged(&input).is_ok(), row[1] == "ok", "{}", row[0]);
        if row[1] == "ok" {
            assert_eq!(DAG_CBOR.canonicalize(&input).unwrap(), input);
        }
    }
}
