//! The verdicts of the `dcbor` crate differ from ours only as `docs/format.md` lists, and what we accept
//! is CDE too.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    dcbor_serde_fuzz::differences::compare_with_dcbor(bytes);
    let as_cde = dcbor_serde_fuzz::common::CDE.validate(bytes);
    assert!(as_cde.is_ok() || dcbor_serde::validate(bytes).is_err());
});
