//! Every published message, as it was sent, read leniently in one call. `DCBOR_SENDERS` and
//! `DCBOR_PROTOCOLS` name the tables.

use std::collections::BTreeMap;
use std::fmt::Debug;

use blake2::Blake2b256;
use ciborium::Value as Tree;
use dcbor_serde::*;
use ipld_core::ipld::Ipld;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use crate::common::{DAG_CBOR, hex, table};
use crate::schemas::{self, Cose, Cwt, Envelope, Key, Response};
use crate::sender_schemas::*;

pub struct Message {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The messages of both tables whose names start with `prefix`.
pub fn sent(prefix: &str) -> Vec<Message> {
    let rows = ["DCBOR_PROTOCOLS", "DCBOR_SENDERS"].into_iter().flat_map(table);
    let rows = rows.filter(|row| row[0].starts_with(prefix));
    let found =
        Vec::from_iter(rows.map(|row| Message { name: row[0].clone(), bytes: hex(&row[1]) }));
    assert!(!found.is_empty(), "{prefix}");
    found
}

impl Message {
    pub fn read<T: DeserializeOwned>(&self) -> T {
        from_slice_lenient(&self.bytes).unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }

    /// Reads a `T`, which must hold all that was sent. A canonical message must come back as it was.
    fn read_whole<T: Serialize + DeserializeOwned + PartialEq + Debug>(&self) {
        let (value, name) = (self.read::<T>(), &self.name);
        let written = to_vec(&value).unwrap_or_else(|error| panic!("{name}: {error}"));
        if validate(&self.bytes).is_ok() {
            assert_eq!(hex::encode(written), hex::encode(&self.bytes), "{name}");
            assert_eq!(from_slice::<T>(&self.bytes).unwrap(), value, "{name}");
        } else {
            assert_eq!(in_order(tree(&written)), in_order(tree(&self.bytes)), "{name}");
        }
    }
}

/// The item as `ciborium` reads it.
fn tree(bytes: &[u8]) -> Tree {
    ciborium::from_reader(bytes).unwrap()
}

/// The same tree with each map in one order, so that two can be compared.
fn in_order(tree: Tree) -> Tree {
    match tree {
        Tree::Array(elements) => Tree::Array(elements.into_iter().map(in_order).collect()),
        Tree::Tag(tag, content) => Tree::Tag(tag, in_order(*content).into()),
        Tree::Map(entries) => {
            let mut entries =
                Vec::from_iter(entries.into_iter().map(|(key, value)| (key, in_order(value))));
            entries.sort_by_cached_key(|(key, _)| format!("{key:?}"));
            Tree::Map(entries)
        }
        other => other,
    }
}

/// The bytes of each element of a short array, as `ciborium` finds their ends.
pub fn elements(array: &[u8]) -> Vec<&[u8]> {
    let (mut rest, mut found) = (&array[1..], Vec::new());
    while !matches!(rest, [] | [0xff]) {
        let start = rest;
        ciborium::from_reader::<Tree, _>(&mut rest).unwrap();
        found.push(&start[..start.len() - rest.len()]);
    }
    found
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn every_message_is_read_whole() {
    let all = sent("");
    for message in &all {
        match message.name.split_once('/').unwrap().0 {
            "cose" | "cwt" => message.read_whole::<Cwt>(),
            "cwt-claims" => message.read_whole::<schemas::Claims>(),
            "cosekey" => message.read_whole::<Key>(),
            "envelope" => message.read_whole::<Tagged<200, Envelope>>(),
            "ur-seed" => message.read_whole::<schemas::Seed>(),
            "ur-psbt" => message.read_whole::<ByteBuf>(),
            "ur-hdkey" => message.read_whole::<schemas::HdKey>(),
            "ur-eckey" => message.read_whole::<schemas::EcKey>(),
            "ur-address" => message.read_whole::<schemas::Address>(),
            "ur-keypath" => message.read_whole::<schemas::KeyPath>(),
            "ur-crypto-output" => message.read_whole::<schemas::Output>(),
            "ur-crypto-account" => message.read_whole::<schemas::Account>(),
            "webauthn" => message.read_whole::<schemas::Attestation>(),
            "mdoc" => message.read_whole::<Response>(),
            "mdoc-transcript" => message.read_whole::<Tagged<24, Verbatim<schemas::Transcript>>>(),
            "suit-envelope" => message.read_whole::<SuitEnvelope>(),
            "comid" => message.read_whole::<Comid>(),
            "corim" => message.read_whole::<Corim>(),
            "coswid" => message.read_whole::<Tagged<1_398_229_316, Coswid>>(),
            "eat-claims" => message.read_whole::<Eat>(),
            "senml" => message.read_whole::<Vec<Reading>>(),
            "bpv7" => message.read_whole::<Bundle<Primary, Block>>(),
            "cardano-tx" => message.read_whole::<Transaction<Body, Value>>(),
            "atproto" => {
                let record: BTreeMap<String, Ipld> =
                    DAG_CBOR.from_slice_lenient(&message.bytes).unwrap();
                assert_eq!(DAG_CBOR.to_vec(&record).unwrap(), message.bytes);
            }
            // An error of EDHOC is two items in a row: its code, and the suite to use.
            "edhoc-error" => {
                let (code, rest) = take_from_slice_lenient::<i8>(&message.bytes).unwrap();
                assert_eq!((code, from_slice_lenient::<i8>(rest).unwrap()), (2, 2));
            }
            other => panic!("no type for {other}"),
        }
    }
    let canonical = all.iter().filter(|message| validate(&message.bytes).is_ok()).count();
    println!("{} messages, of which {canonical} are dCBOR", all.len());
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn a_cardano_transaction_is_signed_over_the_body_as_sent() {
    let (mut would_differ, mut with_auxiliary) = (0, 0);
    for message in sent("cardano-tx/") {
        let transaction: Transaction<Received<Body>, Received<Value>> = message.read();
        assert_eq!(transaction.body.as_bytes(), elements(&message.bytes)[0], "{}", message.name);
        let id = Blake2b256::digest(transaction.body.as_bytes());
        assert!(!transaction.signatures().is_empty());
        for (key, signature) in transaction.signatures() {
            let key = ed25519_dalek::VerifyingKey::from_bytes(key).unwrap();
            key.verify_strict(&id, &ed25519_dalek::Signature::from_bytes(signature)).unwrap();
        }
        let hash =
            transaction.auxiliary.as_ref().map(|data| Blake2b256::digest(data.as_bytes()).into());
        assert_eq!(hash, transaction.body.auxiliary_hash.map(ByteArray::into_array));
        with_auxiliary += usize::from(hash.is_some());
        would_differ +=
            usize::from(to_vec(&*transaction.body).unwrap() != transaction.body.as_bytes());
    }
    assert!(would_differ > 0 && with_auxiliary > 0);
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn a_suit_manifest_and_its_severed_parts_have_their_digests() {
    fn check<T: Serialize>(part: &Received<T>, SuitDigest::Sha256(digest): &SuitDigest) {
        assert_eq!(Sha256::digest(part.as_bytes())[..], digest[..]);
        assert_eq!(to_vec(&**part).unwrap(), part.as_bytes());
    }
    let mut severed = 0;
    for message in sent("suit-envelope/") {
        let SuitEnvelope { authentication, manifest, install, text } = message.read();
        check(&manifest, &authentication.digest);
        if let (Some(part), Some(Severable::Severed(digest))) = (&install, &manifest.install) {
            check(part, digest);
            severed += 1;
        }
        if let (Some(part), Some(Severable::Severed(digest))) = (&text, &manifest.text) {
            check(part, digest);
            severed += 1;
        }
    }
    assert_eq!(severed, 2);
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn each_block_of_a_bundle_keeps_the_bytes_that_its_checksum_would_cover() {
    for message in sent("bpv7/") {
        let bundle: Bundle<Received<Primary>, Received<Block>> = message.read();
        let blocks = bundle.blocks.iter().map(Received::as_bytes);
        let kept = Vec::from_iter([bundle.primary.as_bytes()].into_iter().chain(blocks));
        assert_eq!(kept, elements(&message.bytes));
    }
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn a_protected_header_keeps_its_bytes() {
    for message in sent("cose/").into_iter().chain(sent("cwt/")) {
        let kept = match message.read::<Cwt>().value {
            Cose::Sign1(m) | Cose::BareSign1(m) | Cose::Mac0(m) => m.protected,
            Cose::Encrypt(m) | Cose::BareEncrypt(m) | Cose::Encrypt0(m) => m.protected,
            Cose::Mac(m) => m.protected,
            Cose::Sign(m) => m.protected,
        };
        let mut item = &tree(&message.bytes);
        while let Tree::Tag(_, content) = item {
            item = content;
        }
        assert_eq!(
            kept.as_bytes(),
            item.as_array().unwrap()[0].as_bytes().unwrap(),
            "{}",
            message.name
        );
    }
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn the_items_of_an_mdoc_have_the_digests_that_were_signed() {
    let response: Response = sent("mdoc/")[0].read();
    let schemas::IssuerSigned { name_spaces, issuer_auth } = &response.documents[0].issuer_signed;
    let signed: Tagged<24, Verbatim<schemas::SecurityObject>> =
        from_slice_lenient(issuer_auth.payload.as_ref().unwrap()).unwrap();
    let (space, items) = name_spaces.first_key_value().unwrap();
    for item in items {
        // The digest covers the tag and the byte string around the item.
        assert!(validate(Verbatim::as_bytes(item)).is_err());
        assert_eq!(
            Sha256::digest(item.as_bytes())[..],
            signed.value_digests[space][&item.digest_id][..]
        );
    }
    assert_eq!((items.len(), &*items[0].element_identifier), (6, "family_name"));
    assert_eq!(items[0].element_value, dcbor!("Doe"));
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn a_time_sent_as_an_integer_fills_a_float_under_cde_too() {
    let readings: Vec<Reading> =
        crate::common::CDE.from_slice_lenient(&sent("senml/")[0].bytes).unwrap();
    assert_eq!((readings[1].time, readings[1].value), (Some(-5.0), 1.2));
}
