//! What a rich derived type accepts is valid, and every error has an offset inside the input.
#![no_main]

use dcbor_serde::{from_slice, from_slice_exact, to_vec, validate};
use dcbor_serde_fuzz::common::rich::Rich;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match from_slice::<Rich>(bytes) {
        Ok(value) => {
            validate(bytes).unwrap();
            let again = to_vec(&value).ok();
            again.iter().for_each(|again| validate(again).unwrap());
            assert_eq!(from_slice_exact::<Rich>(bytes).is_ok(), again.as_deref() == Some(bytes));
        }
        Err(error) => {
            assert!(error.offset().unwrap() <= bytes.len());
            assert!(!error.to_string().contains(char::is_control));
        }
    }
});
