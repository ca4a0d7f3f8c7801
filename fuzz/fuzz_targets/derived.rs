//! What a type with every attribute of the crate's derive accepts is valid, and stable. The
//! fuzzer's limit on time holds it to bounded work.
#![no_main]

use dcbor_serde_fuzz::PROFILES;
use dcbor_serde_fuzz::common::derived;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for options in PROFILES {
        derived::check(options, bytes);
    }
});
