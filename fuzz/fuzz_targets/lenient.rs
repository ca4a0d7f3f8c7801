//! `canonicalize` gives dCBOR, is idempotent and leaves dCBOR alone. `annotate` is safe to print.
#![no_main]

use dcbor_serde::{annotate, canonicalize, validate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let valid = validate(bytes).is_ok();
    match canonicalize(bytes) {
        Ok(mended) => {
            validate(&mended).unwrap();
            assert_eq!(canonicalize(&mended).unwrap(), mended);
            assert_eq!(mended == bytes, valid);
        }
        Err(error) => assert!(!valid && error.offset().unwrap() <= bytes.len()),
    }
    assert!(!annotate(bytes).contains(|c: char| c.is_control() && c != '\n'));
});
