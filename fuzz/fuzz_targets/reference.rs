//! The verdicts of the `dcbor` crate differ from ours only as `docs/format.md` lists.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    dcbor_serde_fuzz::differences::compare_with_dcbor(bytes);
});
