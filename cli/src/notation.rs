//! Items, keys and users' text as the command prints them. The library decides what is escaped.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Write;

use dcbor_serde::{Options, Profile, Value};

use crate::parts::{self, Head};
use crate::scan::{BYTES, NEGATIVE, TEXT, UNSIGNED};

/// How many characters of a key or value a message quotes.
pub const QUOTED: usize = 120;

/// Rules that change no value, for input whose depth has been checked.
pub const FAITHFUL: Options =
    Options::new().profile(Profile::Cde).opaque_bignums(true).max_depth(usize::MAX);

/// One well-formed item on one line.
pub fn notation(item: &[u8]) -> String {
    let printed = FAITHFUL.to_diagnostic(item);
    printed.unwrap_or_else(|_| format!("{NOT_UTF8} h'{}'", hex::encode(item)))
}

/// The comment before the bytes of a text that the notation has no form for.
pub const NOT_UTF8: &str = "/ not UTF-8 /";

/// Adds the notation of a short integer or string that needs no escape and no encoding indicator,
/// without the cost of a `String` of its own. Returns false, and adds nothing, for any other item.
#[inline]
pub fn push_plain(text: &mut String, item: &[u8]) -> bool {
    let Head { major, argument: Some(argument), len } = parts::head(item) else { return false };
    let least = match len {
        1 => 0,
        2 => 24,
        _ => 1 << (4 * (len - 1)),
    };
    match major {
        _ if argument < least => return false,
        UNSIGNED => *text += itoa::Buffer::new().format(argument),
        NEGATIVE if argument < 1 << 63 => *text += itoa::Buffer::new().format(!(argument as i64)),
        BYTES if 2 * item.len() < QUOTED => {
            *text += "h'";
            push_hex(text, &item[len..]);
            text.push('\'');
        }
        TEXT => match plain(&item[len..]) {
            Some(content) => text.extend(["\"", content, "\""]),
            None => return false,
        },
        _ => return false,
    }
    true
}

/// The text, if it is short and needs no escape.
fn plain(text: &[u8]) -> Option<&str> {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\');
    (text.len() < QUOTED - 2 && text.iter().all(is_plain))
        .then(|| std::str::from_utf8(text).ok())?
}

pub fn push_hex(text: &mut String, bytes: &[u8]) {
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
    text.extend(bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]));
}

/// The argument of a head, and any encoding indicator, as the library prints those of an integer.
pub fn argument(head: &[u8]) -> String {
    notation(&[&[head[0] & 31], &head[1..]].concat())
}

/// Adds the step of a path that goes to the value of an encoded key.
pub fn push_step(path: &mut String, key: &[u8]) {
    let is_name = |name: &&str| {
        // Without quotes, a blank at either end could not be seen.
        !name.is_empty() && !name.contains(['.', '[', '\\']) && name.trim() == *name
    };
    let head = parts::head(key);
    let name = (head.major == TEXT && head.len == 1).then(|| plain(&key[1..])).flatten();
    if let Some(name) = name.filter(is_name) {
        return path.extend([".", name]);
    }
    let key = notation_of_key(key);
    match key.strip_prefix('"').and_then(|key| key.strip_suffix('"')).filter(is_name) {
        Some(name) => path.extend([".", &shortened(name)]),
        None => path.extend(["[", &shortened(&key), "]"]),
    }
}

/// A key is named by its value, however it is spelled.
pub fn notation_of_key(key: &[u8]) -> String {
    FAITHFUL.canonicalize(key).map_or_else(|_| notation(key), |key| notation(&key))
}

pub fn step(key: &[u8]) -> String {
    let mut step = String::new();
    push_step(&mut step, key);
    step
}

/// A path of steps as messages spell it, or `top` if there are none.
pub fn place<'a>(steps: &'a str, top: &'a str) -> &'a str {
    if steps.is_empty() { top } else { steps.strip_prefix('.').unwrap_or(steps) }
}

/// The start of a long text.
pub fn shortened(text: &str) -> String {
    text.char_indices().nth(QUOTED).map_or(text.into(), |(cut, _)| format!("{}…", &text[..cut]))
}

/// `text` with all that could act on a terminal escaped.
pub fn escaped(text: &str) -> String {
    let mut shown = String::new();
    text.chars().for_each(|c| push_char(&mut shown, c));
    shown
}

/// Adds `text` as it stands between double quotes.
pub fn push_quoted(shown: &mut String, text: &str) {
    for c in text.chars() {
        if matches!(c, '"' | '\\') {
            shown.push('\\');
        }
        push_char(shown, c);
    }
}

fn push_char(shown: &mut String, c: char) {
    thread_local! {
        /// Asking the library costs far more than looking up its answer.
        static HAZARDS: RefCell<HashMap<char, bool>> = RefCell::default();
    }
    let ask = || Value::from(c).to_string().contains('\\');
    match c {
        ' '..='~' => shown.push(c),
        '\n' => *shown += "\\n",
        '\r' => *shown += "\\r",
        '\t' => *shown += "\\t",
        _ if HAZARDS.with_borrow_mut(|known| *known.entry(c).or_insert_with(ask)) => {
            push_code_point(shown, c);
        }
        _ => shown.push(c),
    }
}

/// `text` with all that is not ASCII escaped.
pub fn in_ascii(text: &str) -> String {
    let mut spelled = String::new();
    for c in text.chars() {
        if c.is_ascii() { spelled.push(c) } else { push_code_point(&mut spelled, c) }
    }
    spelled
}

pub fn push_code_point(shown: &mut String, c: char) {
    for unit in c.encode_utf16(&mut [0; 2]) {
        // A `String` takes everything.
        let _ = write!(shown, "\\u{unit:04x}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_prints_what_the_library_does() {
        let mut items = Vec::new();
        for value in [0, 23, 24, 255, 256, 65535, 65536, 1 << 32, (1 << 63) - 1, 1 << 63, u64::MAX]
        {
            for (major, info) in (0..2).flat_map(|major| (24..28).map(move |info| (major, info))) {
                let argument = &value.to_be_bytes()[8 - (1 << (info - 24))..];
                items.push([&[major << 5 | info], argument].concat());
            }
        }
        items.extend((0..=255).flat_map(|byte| [vec![0x41, byte], vec![0x61, byte]]));
        let mut taken = 0;
        for item in items {
            let mut text = String::new();
            let expected =
                if push_plain(&mut text, &item) { notation(&item) } else { String::new() };
            assert_eq!(text, expected);
            taken += usize::from(!text.is_empty());
        }
        assert!(taken > 350);
    }
}
