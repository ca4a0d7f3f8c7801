//! `ur:` strings, PEM and `data:` URLs. Several in a row give their bytes in a row.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use ur::bytewords::{self, Style};

use super::cursor::Cursor;
use super::{Fault, Outcome, Paste};
use crate::args::Form;
use crate::notation::{escaped, shortened};
use crate::scan::Scanner;

/// How the media types for CBOR and for plain bytes end.
const BINARY_TYPES: &[&str] = &[
    "cbor", "x-cbor", "cbor-seq", "dag-cbor", "cose", "cose-key", "cose-key-set", "cwt",
    "octet-stream",
];

fn starts_with(text: &str, mark: &str) -> bool {
    text.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark))
}

/// Decodes each stretch of `text` that starts with `mark` at the start of a word. `decode` gets
/// what follows the mark, and its offset.
fn each(
    text: &str,
    mark: &str,
    mut decode: impl FnMut(&str, usize) -> Result<Vec<u8>, Fault>,
) -> Option<Result<Vec<Vec<u8>>, Fault>> {
    let first = Cursor::new(text).at;
    // Copied out of JSON or a REPL, it still has its quotes.
    let (first, text) = match text[first..].chars().next()? {
        quote @ ('"' | '\'') => (first + 1, text.trim_end().strip_suffix(quote)?),
        _ => (first, text),
    };
    starts_with(text.get(first..)?, mark).then_some(())?;
    let words = text.match_indices(char::is_whitespace).map(|(at, blank)| at + blank.len());
    let later = words.filter(|&at| at > first && starts_with(&text[at..], mark));
    let bounds = Vec::from_iter([first].into_iter().chain(later).chain([text.len()]));
    let decoded = bounds.windows(2).map(|pair| {
        let start = pair[0] + mark.len();
        decode(text[start..pair[1]].trim_end(), start)
    });
    Some(decoded.collect())
}

pub fn ur(text: &str, is_told: bool) -> Outcome {
    let missing = || is_told.then(|| Err(Cursor::new(text).expected("`ur:`")));
    let parts = each(text, "ur:", one_ur).or_else(missing)?;
    Some(parts.map(|parts| vec![Paste::of_parts("ur", Form::Ur, parts)]))
}

fn one_ur(text: &str, at: usize) -> Result<Vec<u8>, Fault> {
    let is_type = |name: &str| {
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    let Some((name, body)) = text.split_once('/').filter(|(name, _)| is_type(name)) else {
        return Err(Fault(
            "a ur: string needs a type and a slash; it starts like ur:bytes/".into(),
            at,
        ));
    };
    let at = at + name.len() + 1;
    if body.contains('/') && body.starts_with(|c: char| c.is_ascii_digit()) {
        let message =
            "this is one part of a multi-part ur:, which is not read; export it as a single part";
        return Err(Fault(message.into(), at));
    }
    let mut strays =
        body.char_indices().filter(|(_, c)| !c.is_ascii_alphabetic() && !c.is_whitespace());
    if let Some((index, c)) = strays.next() {
        let message = format!("`{}` cannot be part of a ur: string", escaped(&c.to_string()));
        return Err(Fault(message, at + index));
    }
    let letters = body.split_whitespace().collect::<String>().to_ascii_lowercase();
    bytewords::decode(&letters, Style::Minimal).map_err(|error| {
        let cause = match error {
            bytewords::Error::InvalidWord => "has a pair of letters that is no byteword",
            bytewords::Error::InvalidChecksum => "does not match its checksum",
            _ => "has an odd number of letters",
        };
        Fault(format!("this ur: string {cause}; check that it was copied whole"), at)
    })
}

pub fn pem(text: &str) -> Outcome {
    let mut cursor = Cursor::new(text);
    cursor.rest().starts_with("-----BEGIN ").then_some(())?;
    let mut blocks = || {
        let mut parts = Vec::new();
        while !cursor.is_done() {
            let rest = cursor.rest();
            let opened = rest.strip_prefix("-----BEGIN ").and_then(|rest| rest.split_once("-----"));
            let (label, after) = opened.ok_or_else(|| cursor.expected("a BEGIN line of PEM"))?;
            let end = format!("-----END {label}-----");
            let Some((body, _)) = after.split_once(&end) else {
                let message =
                    "this PEM block has no END line of the same name; check that it is complete";
                return Err(Fault(message.into(), cursor.at));
            };
            let at = cursor.at + rest.len() - after.len();
            let block = base64(body.char_indices(), at)?;
            // As CBOR, this byte would be a whole item.
            if let [0x30, _, ..] = *block {
                let message = format!(
                    "this PEM block ({}) holds DER, not CBOR; read it with openssl",
                    escaped(label)
                );
                return Err(Fault(message, cursor.at));
            }
            parts.push(block);
            cursor.at = at + body.len();
            cursor.eat(&end);
        }
        Ok(vec![Paste { is_proven: true, ..Paste::of_parts("PEM", Form::Base64, parts) }])
    };
    Some(blocks())
}

pub fn data_url(text: &str) -> Outcome {
    let mut doubt = None;
    let parts = each(text, "data:", |url, at| {
        let Some((kind, body)) = url.split_once(',') else {
            return Err(Fault("a data: URL needs a comma before its data".into(), at));
        };
        let (lower, start) = (kind.to_ascii_lowercase(), at + kind.len() + 1);
        let bytes = without_percents(body, start)?.into_iter();
        // Only the type says what the data is. A parameter may be any text, such as a file's name.
        let mut fields = lower.split(';').map(str::trim);
        let essence = fields.next().unwrap_or_default();
        let bytes = if fields.any(|field| field == "base64") {
            base64(bytes.map(|(index, byte)| (index, char::from(byte))), start)?
        } else {
            bytes.map(|(_, byte)| byte).collect()
        };
        let has = |words: &[&str]| words.iter().any(|word| essence.contains(word));
        let kind = shortened(&escaped(essence));
        let syntax = essence.rsplit(['/', '+', '.']).next().unwrap_or_default();
        if essence.starts_with("application/") && BINARY_TYPES.contains(&syntax)
            || kind.is_empty() && !bytes.is_ascii()
        {
            return Ok(bytes);
        }
        // Programs call what they do not know text, which is also what no type means.
        let kind = if kind.is_empty() { "text/plain".into() } else { kind };
        if has(&["json"]) || has(&["text/", "image/"]) && !Scanner::is_item(&bytes, usize::MAX) {
            return Err(Fault(
                format!("this data: URL holds {kind}, not CBOR; decode it first"),
                at,
            ));
        }
        doubt = Some(format!(" that holds CBOR, although its type is {kind}"));
        Ok(bytes)
    })?;
    Some(
        parts.map(|parts| {
            vec![Paste { doubt, ..Paste::of_parts("a data: URL", Form::Base64, parts) }]
        }),
    )
}

/// Each byte, with its index in `text`.
fn without_percents(text: &str, at: usize) -> Result<Vec<(usize, u8)>, Fault> {
    let (mut index, mut bytes) = (0, Vec::new());
    while let Some(&first) = text.as_bytes().get(index) {
        let mut byte = [first];
        if first == b'%' {
            hex::decode_to_slice(text.get(index + 1..index + 3).unwrap_or_default(), &mut byte)
                .map_err(|_| Fault("two hex digits must follow `%`".into(), at + index))?;
        }
        bytes.push((index, byte[0]));
        index += if first == b'%' { 3 } else { 1 };
    }
    Ok(bytes)
}

/// One run of base64, in either alphabet. The indices of its characters count from `at`.
pub fn base64(text: impl Iterator<Item = (usize, char)>, at: usize) -> Result<Vec<u8>, Fault> {
    let (mut digits, mut end, mut is_padded) = (String::new(), at, false);
    for (index, c) in text.filter(|(_, c)| !c.is_whitespace()) {
        end = at + index;
        match c {
            '=' => is_padded = true,
            _ if is_padded => return Err(Fault("base64 goes on after its padding".into(), end)),
            'A'..='Z' | 'a'..='z' | '0'..='9' | '+' | '/' => digits.push(c),
            '-' => digits.push('+'),
            '_' => digits.push('/'),
            _ => return Err(Fault(format!("{c:?} is not a base64 digit"), end)),
        }
    }
    STANDARD_NO_PAD.decode(digits).map_err(|_| {
        Fault("the base64 ends in the middle of a byte; check that it is complete".into(), end)
    })
}
