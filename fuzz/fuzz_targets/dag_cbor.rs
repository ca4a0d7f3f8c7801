//! The verdicts of `serde_ipld_dagcbor` differ from ours only as `docs/migrating.md` lists, and an old
//! block is read as `canonicalize` would rewrite it.
#![no_main]

use dcbor_serde_fuzz::blocks::compare;
use dcbor_serde_fuzz::common::DAG_CBOR;
use ipld_core::ipld::Ipld;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    compare(bytes);
    let rewritten = DAG_CBOR.canonicalize(bytes).ok();
    assert_eq!(rewritten.as_deref() == Some(bytes), DAG_CBOR.validate(bytes).is_ok());
    let expected = rewritten.and_then(|block| {
        DAG_CBOR.validate(&block).unwrap();
        DAG_CBOR.from_slice::<Ipld>(&block).ok()
    });
    assert_eq!(DAG_CBOR.from_slice_lenient::<Ipld>(bytes).ok(), expected);
});
