//! Quoted strings in diagnostic notation, and the hex and base64 inside them.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use super::source::{Source, syntax};
use crate::error::Result;

/// Reads a string from its opening quote on. It is borrowed if it needed no change.
#[inline]
pub fn quoted<'a>(source: &mut Source<'a>, quote: u8) -> Result<Cow<'a, str>> {
    let start = source.position;
    let is_plain = |byte| byte != quote && byte != b'\\' && (byte >= b' ' || byte == b'\n');
    source.position += 1;
    let mut text = Cow::Borrowed(source.take(is_plain));
    loop {
        let at = source.position;
        let byte =
            source.peek().ok_or_else(|| syntax("this string has no closing quote", start))?;
        source.position += 1;
        match byte {
            b'\\' => String::push(text.to_mut(), escape(source, quote, at)?),
            // So a line break is the same whichever system saved the text.
            b'\r' => {}
            _ if byte == quote => return Ok(text),
            _ => {
                return Err(syntax(r"a control character must be escaped, as in \t or \u001b", at));
            }
        }
        text.to_mut().push_str(source.take(is_plain));
    }
}

fn escape(source: &mut Source<'_>, quote: u8, at: usize) -> Result<char> {
    let meant = match source.peek() {
        Some(b'u') => {
            source.position += 1;
            let found = code_point(source).ok_or_else(|| {
                syntax(
                    r"\u takes four hex digits, a pair of surrogates, or a code point in braces",
                    at,
                )
            })?;
            if quote == b'\'' && matches!(found, ' '..='~') {
                return Err(syntax(r"in single quotes, printable ASCII is written without \u", at));
            }
            return Ok(found);
        }
        Some(b'b') => 8,
        Some(b'f') => 12,
        Some(b'n') => b'\n',
        Some(b'r') => b'\r',
        Some(b't') => b'\t',
        Some(b'/') if quote == b'"' => b'/',
        Some(byte) if byte == b'\\' || byte == quote => byte,
        _ => return Err(syntax(r"this escape is unknown; write a backslash itself as \\", at)),
    };
    source.position += 1;
    Ok(meant.into())
}

fn code_point(source: &mut Source<'_>) -> Option<char> {
    fn unit(source: &mut Source<'_>) -> Option<u16> {
        let digits = source.text.get(source.position..source.position + 4)?;
        digits.bytes().all(|digit| digit.is_ascii_hexdigit()).then(|| source.position += 4)?;
        u16::from_str_radix(digits, 16).ok()
    }
    if source.eat("{") {
        let value = u32::from_str_radix(source.take(|byte| byte.is_ascii_hexdigit()), 16).ok()?;
        return char::from_u32(value).filter(|_| source.eat("}"));
    }
    let first = unit(source)?;
    let second =
        if (0xd800..0xdc00).contains(&first) && source.eat(r"\u") { unit(source) } else { None };
    char::decode_utf16([first].into_iter().chain(second)).next()?.ok()
}

/// The content of `h'…'`. An error's offset is in `content`.
pub fn hex(content: &str) -> Result<Vec<u8>> {
    let (mut source, mut bytes, mut high) = (Source::new(content), Vec::new(), None);
    loop {
        source.space()?;
        match (source.peek().map(|byte| char::from(byte).to_digit(16)), high.take()) {
            (None, None) => return Ok(bytes),
            (None, Some(_)) => {
                return Err(syntax(
                    "an odd number of hex digits makes no whole bytes",
                    source.position,
                ));
            }
            (Some(None), _) => return Err(source.expected("a hex digit")),
            (Some(Some(digit)), None) => high = Some(digit),
            (Some(Some(low)), Some(high)) => bytes.push((high << 4 | low) as u8),
        }
        source.position += 1;
    }
}

/// The content of `b64'…'`, in either alphabet, with or without padding.
pub fn base64(content: &str) -> Result<Vec<u8>> {
    let (mut source, mut bytes) = (Source::new(content), Vec::new());
    // The bits that fill no byte yet, how many those are, and the padding so far.
    let (mut bits, mut count, mut padding) = (0u16, 0, 0);
    while let Some(byte) = source.peek() {
        let value = match byte {
            b'#' => {
                source.comment()?;
                continue;
            }
            b' ' | b'\n' | b'=' => {
                (padding, source.position) =
                    (padding + usize::from(byte == b'='), source.position + 1);
                continue;
            }
            _ if padding > 0 => return Err(source.expected("nothing after the padding")),
            b'A'..=b'Z' => byte - b'A',
            b'a'..=b'z' => byte - b'a' + 26,
            b'0'..=b'9' => byte - b'0' + 52,
            b'+' | b'-' => 62,
            b'/' | b'_' => 63,
            _ => return Err(source.expected("a base64 digit")),
        };
        (bits, count, source.position) =
            (bits << 6 | u16::from(value), count + 6, source.position + 1);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
            bits &= (1 << count) - 1;
        }
    }
    if count == 6 || bits != 0 || (padding != 0 && padding != count / 2) {
        return Err(syntax(
            "the base64 is cut short, or has stray bits or padding at its end",
            source.position,
        ));
    }
    Ok(bytes)
}
