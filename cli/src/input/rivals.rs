//! The notes that say what else a valid reading could have been.

use super::looks::is_prose;
use super::pasted::Paste;
use crate::scan::{Scanner, TEXT};

/// The note for words that came wrapped in the form `taken`. Whoever wraps a tiny item, or one word
/// with the head of a text string, means CBOR.
pub fn as_message(taken: &str, bytes: &[u8]) -> Option<String> {
    let is_word = || {
        bytes[0] >> 5 == TEXT
            && !bytes.iter().any(u8::is_ascii_whitespace)
            && Scanner::is_item(bytes, 0)
    };
    (bytes.len() > 3 && is_prose(bytes) && !is_word())
        .then(|| format!("read as {taken}, but what it holds is all text, and may be a message"))
}

/// The note that names each of the `rivals` which gives other bytes than the reading `taken`.
pub fn rivalry(taken: &str, bytes: &[u8], rivals: &[Paste]) -> Option<String> {
    let mut note = String::new();
    for (index, rival) in rivals.iter().enumerate() {
        let is_repeat =
            |earlier: &Paste| earlier.bytes == rival.bytes || earlier.what == rival.what;
        if rival.bytes != bytes && !rivals[..index].iter().any(is_repeat) {
            note += &match rival.flag {
                Some(flag) => {
                    format!("; to read it as {}, pass --from {}", rival.what, flag.word())
                }
                None => format!("; it could also be {}", rival.what),
            };
        }
    }
    (!note.is_empty()).then(|| format!("read as {taken}{note}"))
}
