//! What a rich derived type accepts is valid, and every error has an offset inside the input.
#![no_main]

use dcbor_serde_fuzz::PROFILES;
use dcbor_serde_fuzz::common::rich::Rich;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for options in PROFILES {
        match options.from_slice::<Rich>(bytes) {
            Ok(value) => {
                options.validate(bytes).unwrap();
                let again = options.to_vec(&value).ok();
                again.iter().for_each(|again| options.validate(again).unwrap());
                assert_eq!(
                    options.from_slice_exact::<Rich>(bytes).is_ok(),
                    again.as_deref() == Some(bytes)
                );
            }
            Err(error) => {
                assert!(error.offset().unwrap() <= bytes.len());
                assert!(!error.to_string().contains(char::is_control));
            }
        }
    }
});
