//! Links in every position of a type, under both derives.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use cid::Cid;
use dcbor_serde::{ByteBuf, Embedded, EmbeddedSeq, ErrorKind, Tagged, Value};
use ipld_core::ipld;
use ipld_core::ipld::Ipld;

use crate::both::under_both_derives;
use crate::common::{DAG_CBOR, Field, Flat, Untagged};
use crate::dag_cbor::{agrees, cid_of};
use crate::published::messages;

/// A link of version 1, and one of version 0.
fn links() -> [Cid; 2] {
    [cid_of(b"\xa0"), Cid::new_v0(*cid_of(b"\x80").hash()).unwrap()]
}

/// Bytes that spell a CID, and must never become a link.
fn lookalike() -> ByteBuf {
    links()[0].to_bytes().into()
}

fn convert<T: serde::de::DeserializeOwned>(value: &Ipld) -> dcbor_serde::Result<T> {
    DAG_CBOR.from_slice(&serde_ipld_dagcbor::to_vec(value).unwrap())
}

under_both_derives! {
    types {
        struct Named(Cid);
        #[serde(transparent)]
        struct Transparent { link: Cid }
        struct Positions {
            plain: Cid,
            some: Option<Cid>,
            none: Option<Cid>,
            list: Vec<Cid>,
            set: BTreeSet<Cid>,
            map: BTreeMap<String, Cid>,
            tuple: (Named, Transparent, Box<Cid>),
            any: Ipld,
            bytes: ByteBuf,
        }
        struct Flattened { own: Cid, #[serde(flatten)] positions: Positions }
        struct FlattenedOption { #[serde(flatten)] field: Option<Field<Cid>> }
        struct Rest { own: Cid, #[serde(flatten)] rest: BTreeMap<String, Ipld> }
        enum External { Link(Cid), Pair(Cid, Cid), Struct { link: Option<Cid> } }
        struct FlattenedChoice { #[serde(flatten)] choice: External }
        #[serde(tag = "t", content = "c")]
        enum Adjacent { Link(Cid), Positions(Box<Positions>) }
        #[serde(untagged)]
        enum BytesFirst { Bytes(ByteBuf), Link(Cid) }
        #[serde(untagged)]
        pub enum LinkFirst { Link(Cid), Bytes(ByteBuf) }
        #[serde(tag = "$type")]
        enum Record {
            #[serde(rename = "blob", rename_all = "camelCase")]
            Blob { r#ref: Cid, mime_type: String, size: u64 },
            #[serde(rename = "app.example.all")]
            All(Box<Positions>),
            #[serde(rename = "app.example.post")]
            Post { embed: Option<Box<Record>>, either: Vec<BytesFirst> },
        }
        pub struct Published { a: Cid, b: ByteBuf, c: Record }
    }

    fn positions() -> Positions {
        let [new, old] = links();
        Positions {
            plain: new,
            some: Some(old),
            none: None,
            list: vec![new, old],
            set: [new, old].into(),
            map: [("aa".into(), new), ("b".into(), old)].into(),
            tuple: (Named(new), Transparent { link: old }, new.into()),
            any: ipld!([new, {"k": old}, Ipld::Bytes(lookalike().into_vec())]),
            bytes: lookalike(),
        }
    }

    #[test]
    fn a_link_has_the_same_bytes_and_comes_back_anywhere() {
        let [new, old] = links();
        agrees(positions());
        agrees(Flattened { own: old, positions: positions() });
        agrees([Some(Field { v: new }), None].map(|field| FlattenedOption { field }));
        agrees(Rest { own: old, rest: [("link".into(), Ipld::Link(new)), ("more".into(), positions().any)].into() });
        for choice in [External::Link(new), External::Pair(new, old), External::Struct { link: Some(new) }] {
            agrees((choice.clone(), FlattenedChoice { choice }));
        }
        agrees([Adjacent::Link(new), Adjacent::Positions(positions().into())]);
        agrees([LinkFirst::Link(new), LinkFirst::Bytes(vec![1].into())]);
        let blob = Record::Blob { r#ref: new, mime_type: "image/png".into(), size: 1 };
        let either = vec![BytesFirst::Link(new), BytesFirst::Bytes(lookalike())];
        agrees([Record::All(positions().into()), Record::Post { embed: Some(blob.into()), either }]);
    }

    #[test]
    #[ignore = "needs the file that DCBOR_PROTOCOLS names"]
    fn a_published_record_with_a_blob_comes_back() {
        let record: Published = DAG_CBOR.from_slice_exact(&messages("atproto/1")[0].1).unwrap();
        assert!(matches!(record.c, Record::Blob { size: 10_000, .. }));
    }
}

#[test]
fn a_link_is_not_read_as_bytes_nor_bytes_as_a_link() {
    let (link, bytes) = (Ipld::Link(links()[0]), Ipld::Bytes(lookalike().into_vec()));
    for error in [
        convert::<Field<Cid>>(&ipld!({"v": bytes.clone()})).unwrap_err(),
        convert::<Field<ByteBuf>>(&ipld!({"v": link})).unwrap_err(),
    ] {
        assert_eq!((error.kind(), error.path()), (ErrorKind::Data, Some("v")));
    }
    assert!(convert::<Cid>(&bytes).unwrap_err().to_string().contains("for a Cid"));
    assert_eq!(convert::<ours::LinkFirst>(&bytes).unwrap(), ours::LinkFirst::Bytes(lookalike()));
    // The one exception: in serde's buffer, a `Cid` takes either.
    assert_eq!(convert::<serdes::LinkFirst>(&bytes).unwrap(), serdes::LinkFirst::Link(links()[0]));
}

#[test]
fn for_the_crates_own_types_a_link_stays_tag_42_or_is_an_error() {
    let link = Ipld::Link(links()[0]);
    let content = [vec![0], links()[0].to_bytes()].concat();
    let (value, tagged) = (
        Value::Tag(42, Value::Bytes(content.clone()).into()),
        Tagged::<42, _>(ByteBuf::from(content)),
    );
    assert_eq!(convert::<Value>(&link).unwrap(), value);
    assert_eq!(convert::<Tagged<42, ByteBuf>>(&link).unwrap(), tagged);
    assert_eq!(
        DAG_CBOR.to_vec(&(&value, &tagged)).unwrap(),
        serde_ipld_dagcbor::to_vec(&(&link, &link)).unwrap()
    );
    assert!(convert(&link).ok().is_none_or(|Untagged::<Value>::Only(buffered)| buffered == value));
    assert!(
        convert(&link)
            .ok()
            .is_none_or(|Untagged::<Tagged<42, ByteBuf>>::Only(buffered)| buffered == tagged)
    );
}

#[test]
fn a_link_is_no_embedded_item_in_the_buffer() {
    for link in links() {
        let block = ipld!({"v": link});
        for error in [
            convert::<Flat<Field<Embedded<u8>>>>(&block).unwrap_err(),
            convert::<Flat<Field<EmbeddedSeq<u8>>>>(&block).unwrap_err(),
        ] {
            assert_eq!(error.kind(), ErrorKind::Data, "{error}");
            assert!(error.to_string().contains("found a link, which takes a Cid"), "{error}");
        }
    }
}

#[test]
fn a_hash_set_of_links_is_sorted() {
    let all = Vec::from_iter((0..20u8).map(|index| cid_of(&[index])));
    let mut sorted = all.clone();
    sorted.sort_by_key(Cid::to_bytes);
    let (set, block) =
        (HashSet::<Cid>::from_iter(all), serde_ipld_dagcbor::to_vec(&sorted).unwrap());
    assert_eq!(DAG_CBOR.to_vec(&set).unwrap(), block);
    assert_eq!(DAG_CBOR.from_slice::<HashSet<Cid>>(&block).unwrap(), set);
}

#[test]
fn a_link_is_no_key() {
    fn verdict<K: serde::Serialize + Ord>(key: K) -> Option<ErrorKind> {
        DAG_CBOR.to_vec(&BTreeMap::from([(key, 1)])).err().map(|error| error.kind())
    }
    let link = links()[0];
    let tagged = Tagged::<42, _>(ByteBuf::from([vec![0], link.to_bytes()].concat()));
    let value = Value::Tag(42, Value::Bytes(tagged.0.to_vec()).into());
    let verdicts =
        [verdict(link), verdict(Some(link)), verdict([link]), verdict(tagged), verdict(value)];
    assert_eq!(verdicts, [Some(ErrorKind::NotInProfile); 5]);
}

#[test]
fn a_link_passes_through_adapters() {
    let value = ipld!({"link": links()[0], "bytes": Ipld::Bytes(lookalike().into_vec())});
    let block = serde_ipld_dagcbor::to_vec(&value).unwrap();
    assert_eq!(DAG_CBOR.to_vec(&value as &dyn erased_serde::Serialize).unwrap(), block);
    let format = || dcbor_serde::Deserializer::with_options(&block, DAG_CBOR);
    assert_eq!(serde_path_to_error::deserialize::<_, Ipld>(&mut format()).unwrap(), value);
    assert_eq!(serde_ignored::deserialize::<_, _, Ipld>(&mut format(), |_| {}).unwrap(), value);
    let erased = erased_serde::deserialize::<Ipld>(&mut <dyn erased_serde::Deserializer>::erase(
        &mut format(),
    ));
    assert_eq!(erased.unwrap(), value);
}

#[test]
fn a_value_type_that_was_written_for_ipld_reads_null_and_links() {
    use cid::serde::{BytesToCidVisitor, CID_SERDE_PRIVATE_IDENTIFIER};
    use serde::de::{Deserialize, Deserializer, Error, Visitor};

    #[derive(Debug, PartialEq)]
    struct Node(Option<Cid>);
    impl<'de> Visitor<'de> for Node {
        type Value = Self;
        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("null or a link")
        }
        fn visit_none<E: Error>(self) -> Result<Self, E> {
            Ok(self)
        }
        fn visit_newtype_struct<D: Deserializer<'de>>(self, link: D) -> Result<Self, D::Error> {
            let cid =
                link.deserialize_newtype_struct(CID_SERDE_PRIVATE_IDENTIFIER, BytesToCidVisitor);
            cid.map(|cid| Self(Some(cid)))
        }
    }
    impl<'de> Deserialize<'de> for Node {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(Self(None))
        }
    }
    let [link, _] = links();
    assert_eq!(convert::<[Node; 2]>(&ipld!([null, link])).unwrap(), [Node(None), Node(Some(link))]);
}

#[test]
fn the_macro_holds_a_link_only_if_the_profile_has_converted_it() {
    let [link, _] = links();
    let value = dcbor_serde::dcbor!([link, DAG_CBOR.to_value(&link).unwrap()]);
    let expected = serde_ipld_dagcbor::to_vec(&(lookalike(), link)).unwrap();
    assert_eq!(DAG_CBOR.to_vec(&value).unwrap(), expected);
}
