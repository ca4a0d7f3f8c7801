//! `StreamDecoder` agrees with `iter_slice`, however the bytes are cut.
#![no_main]

use dcbor_serde_fuzz::PROFILES;
use dcbor_serde_fuzz::common::streaming;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&cut, bytes)) = input.split_last() else { return };
    for options in PROFILES {
        streaming::check(options, bytes, 1 + usize::from(cut));
    }
});
