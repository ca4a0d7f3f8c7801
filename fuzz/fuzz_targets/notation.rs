//! Any text gives canonical bytes or an error, and what is printed of any CBOR parses back.
#![no_main]

use dcbor_serde_fuzz::common::notation;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    notation::check_text(&String::from_utf8_lossy(bytes));
    notation::check_bytes(bytes);
});
