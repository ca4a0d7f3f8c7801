//! The properties of diagnostic notation, under both profiles.

use dcbor_serde::{Options, to_diagnostic};

use super::CDE;

/// Any text gives canonical bytes, or an error with a place in it.
pub fn check_text(text: &str) {
    for options in [Options::new(), CDE] {
        match options.from_diagnostic(text) {
            Ok(bytes) => options.validate(&bytes).unwrap(),
            Err(error) => {
                let message = error.to_string();
                assert!(text.is_char_boundary(error.offset().unwrap()), "{message}");
                assert!(message.contains(" at line ") && !message.contains(char::is_control));
            }
        }
    }
}

/// What is printed parses back to the canonical bytes, where those exist. Returns whether it was.
pub fn check_bytes(cbor: &[u8]) -> bool {
    let Ok(text) = to_diagnostic(cbor) else {
        assert!(CDE.canonicalize(cbor).is_err());
        return false;
    };
    assert!(!text.contains(char::is_control));
    for options in [Options::new(), CDE] {
        assert_eq!(options.from_diagnostic(&text).ok(), options.canonicalize(cbor).ok(), "{text}");
    }
    true
}
