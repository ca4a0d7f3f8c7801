//! What an input looks like, before any reading of it is tried.

use std::str::Utf8Error;

use super::{CHUNK, hex, pasted, text};
use crate::args::Form::{self, Base64, Diag, Hex};
use crate::scan::Scanner;

/// How much of a text is looked at to judge what it seems to be.
pub const GLANCE: usize = 4096;

/// As CBOR, `[` and `{` would announce a string of at least 2^56 bytes. A zero is UTF-16.
pub fn opens_with_bracket(start: &[u8]) -> bool {
    matches!(start, [b'[' | b'{', 1..=0xff, ..])
}

pub fn decode(sample: &[u8]) -> Result<String, String> {
    let mut decoded = String::new();
    text::Decoder::default().feed(sample, true, &mut decoded).map(|()| decoded)
}

/// The start of `sample`, if that looks like text.
pub fn glance(sample: &[u8]) -> Option<String> {
    let (start, mut decoded) = (&sample[..sample.len().min(GLANCE)], String::new());
    let result = text::Decoder::default().feed(start, start.len() == sample.len(), &mut decoded);
    let is_clean =
        |text: &str| !text.contains(|c: char| c.is_ascii_control() && !c.is_ascii_whitespace());
    let is_text = match result {
        _ if text::has_mark(start) || opens_with_bracket(start) => true,
        // No text of ours starts with anything but ASCII, and most CBOR does.
        Ok(()) => {
            is_clean(&decoded) && decoded.starts_with(|c: char| c.is_ascii())
                || decoded.starts_with("{\"")
                || pasted::is_coloured(&decoded) && is_clean(&decoded.replace('\x1b', ""))
        }
        // A text in some legacy encoding.
        Err(_) => {
            is_clean(&String::from_utf8_lossy(start).replace('\0', ""))
                && start.len() > 3
                && matches!(
                    start.iter().find(|byte| !b" \t\r\n\0".contains(byte)),
                    Some(b'{' | b'[' | b'"' | b'#' | b'/')
                )
        }
    };
    is_text.then_some(decoded)
}

/// The form whose fault is worth reporting, for a text that starts like this.
pub fn likeliest(start: &str) -> Form {
    let mut comment = text::Comment::default();
    let code: String = start.chars().filter(|&c| !comment.holds(c) && !c.is_whitespace()).collect();
    let digits =
        code.chars().filter(|&c| c.is_ascii_hexdigit() || matches!(c, 'x' | ',' | ':')).count();
    let is_base64 = |c: char| c.is_ascii_alphanumeric() || "+/-_=\n".contains(c);
    let is_number = code.parse::<f64>().is_ok()
        && (code.len() % 2 == 1 || code.len() > 1000 || code.contains(['.', '-', '+']));
    if code.is_empty() || is_number || code.contains(['[', '{', '(', '<', '"', '\'']) {
        Diag
    } else if digits * 4 >= code.len() * 3 {
        Hex
    } else if start.trim().chars().all(is_base64) && !["undefined", "NaN"].contains(&&*code) {
        Base64
    } else {
        Diag
    }
}

/// "Service Unavailable" and a line feed are a byte string by chance, and "no such element" is a
/// text string. Nothing tells such a message from CBOR that is all text.
pub fn is_prose(bytes: &[u8]) -> bool {
    let is_printed = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
    // The start of a sequence may end inside a character.
    let is_cut = |error: Utf8Error| error.error_len().is_none() && bytes.len() >= CHUNK;
    (bytes.len() > 2 || bytes.ends_with(b"\n"))
        && bytes.iter().all(is_printed)
        && std::str::from_utf8(bytes).err().is_none_or(is_cut)
}

/// Whether `bytes` are one array, map or tag with something in it, which text seldom spells by chance.
pub fn is_document(bytes: &[u8]) -> bool {
    opens_document(bytes) && Scanner::is_item(bytes, usize::MAX)
}

pub fn opens_document(bytes: &[u8]) -> bool {
    matches!(bytes, [0x81..0xe0, _, ..])
}

/// The bytes of all of `text`, if it is hex without comments in slashes.
pub fn as_hex(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    hex::Decoder::new(false).feed(text, true, &mut bytes).ok().and(Some(bytes))
}
