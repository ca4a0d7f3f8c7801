//! Seeded DAG-CBOR values, and our verdict on a block beside that of `serde_ipld_dagcbor`.

use ipld_core::cid::Cid;
use ipld_core::cid::multihash::Multihash;
use ipld_core::ipld::Ipld;
use proptest::prelude::*;

use crate::common::DAG_CBOR;
use crate::common::model::{floats, texts};

/// Integers of every width.
fn integers() -> impl Strategy<Value = u64> {
    (prop_oneof![any::<u64>(), Just(u64::MAX), Just(1 << 63)], 0..64u32)
        .prop_map(|(n, shift)| n >> shift)
}

fn links() -> impl Strategy<Value = Cid> {
    let code = || prop_oneof![Just(0x12), Just(0x71), integers().prop_map(|code| code >> 1)];
    let hash = |code, digest: &[u8]| Multihash::wrap(code, digest).unwrap();
    prop_oneof![
        any::<[u8; 32]>().prop_map(move |digest| Cid::new_v0(hash(0x12, &digest)).unwrap()),
        (code(), code(), prop::collection::vec(any::<u8>(), 0..=64))
            .prop_map(move |(codec, code, digest)| Cid::new_v1(codec, hash(code, &digest))),
    ]
}

/// Values that DAG-CBOR can hold.
pub fn values() -> impl Strategy<Value = Ipld> {
    let leaf = prop_oneof![
        any::<Option<bool>>().prop_map(|value| value.map_or(Ipld::Null, Ipld::Bool)),
        integers().prop_map(|n| Ipld::Integer(n.into())),
        integers().prop_map(|n| Ipld::Integer(!i128::from(n))),
        floats().prop_filter("finite", |float| float.is_finite()).prop_map(Ipld::Float),
        texts().prop_map(Ipld::String),
        prop::collection::vec(any::<u8>(), 0..30).prop_map(Ipld::Bytes),
        links().prop_map(|link| Ipld::Bytes(link.to_bytes())),
        links().prop_map(Ipld::Link),
    ];
    leaf.prop_recursive(4, 40, 6, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..6).prop_map(Ipld::List),
            prop::collection::btree_map(texts(), inner, 0..6).prop_map(Ipld::Map),
        ]
    })
}

/// A varint of ten bytes, where the CID specification allows nine.
fn has_long_varint(value: &Ipld) -> bool {
    matches!(value, Ipld::Link(link) if link.codec().max(link.hash().code()) >= 1 << 63)
}

/// We accept `block` exactly if `serde_ipld_dagcbor` reads it and writes it back unchanged, but for
/// the differences that `docs/migrating.md` lists. Returns whether we accept it.
pub fn compare(block: &[u8]) -> bool {
    let shown = hex::encode(block);
    let (verdict, ours) = (DAG_CBOR.validate(block), DAG_CBOR.from_slice::<Ipld>(block));
    match (&verdict, &ours) {
        (Ok(()), Ok(value)) => assert_eq!(DAG_CBOR.to_vec(value).unwrap(), block, "{shown}"),
        // An `Ipld` has room for a digest of 64 bytes.
        (Ok(()), Err(error)) => {
            assert!(error.to_string().contains("multihash"), "{shown}: {error}")
        }
        (Err(error), ours) => assert!(ours.is_err(), "{shown}: {error}"),
    }
    // It counts each level twice, against a limit of 256.
    if ours.is_ok() && DAG_CBOR.max_depth(126).validate(block).is_err() {
        return true;
    }
    let theirs = serde_ipld_dagcbor::from_slice::<Ipld>(block).ok().filter(|value| {
        serde_ipld_dagcbor::to_vec(value).is_ok_and(|again| again == block)
            && !value.iter().any(has_long_varint)
    });
    assert_eq!(ours.as_ref().ok(), theirs.as_ref(), "{shown}: {ours:?}");
    ours.is_ok()
}
