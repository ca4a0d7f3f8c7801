//! Which format an input has, from all of it or from the start of a long sequence.

use super::items::Items;
use super::text;
use crate::args::Format::{self, Base64, Cbor, Diag, Hex, Json};
use crate::args::Reading;
use crate::scan::{Scanner, TEXT};

/// How much of a text is looked at to judge what it seems to be.
const GLANCE: usize = 4096;

/// The format to read, and another one that would give other bytes.
pub fn detect(sample: &[u8], is_whole: bool, reading: Reading) -> (Format, Option<Format>) {
    let Some(start) = glance(sample) else { return (Cbor, None) };
    let likeliest = likeliest(&start);
    let mut valid = [Hex, Diag, Base64, Cbor].into_iter().filter_map(|format| {
        let is_likely = |item: &[u8]| match format {
            _ if format == likeliest => Scanner::is_item(item, usize::MAX),
            // Most text is a sequence of small integers and strings by chance.
            Cbor if reading.seq && item[0] >> 5 != TEXT => false,
            _ => reading.options().to_diagnostic(item).is_ok(),
        };
        Some((format, read(sample, is_whole, format, reading, is_likely)?))
    });
    match valid.next() {
        None => (likeliest, None),
        // Hex that is cut short or broken can be a number by chance.
        Some((Diag, _)) if likeliest == Hex && sample.len() > 3 => (Diag, Some(Hex)),
        Some((format, bytes)) => {
            (format, valid.find(|(_, other)| *other != bytes).map(|(other, _)| other))
        }
    }
}

/// The format, if the first bytes of an input leave no doubt.
pub fn at_once(start: &[u8]) -> Option<Format> {
    // As CBOR, `[` and `{` would announce a string of at least 2^56 bytes. A zero is UTF-16.
    match start {
        [b'[' | b'{', 1..=0xff, ..] => Some(Diag),
        _ if start.len() > GLANCE
            || start.first().is_some_and(|&first| (0x80..0xef).contains(&first)) =>
        {
            glance(start).map_or(Some(Cbor), |_| None)
        }
        _ => None,
    }
}

/// The format that a file's name promises, where no look at its content could tell.
pub fn by_name(path: &std::path::Path) -> Option<Format> {
    matches!(path.extension()?.to_str()?, "json" | "jsonl" | "ndjson").then_some(Json)
}

/// The start of `sample`, if that looks like text.
fn glance(sample: &[u8]) -> Option<String> {
    let (start, mut decoded) = (&sample[..sample.len().min(GLANCE)], String::new());
    let result = text::Decoder::default().feed(start, start.len() == sample.len(), &mut decoded);
    let is_clean =
        |text: &str| !text.contains(|c: char| c.is_ascii_control() && !c.is_ascii_whitespace());
    let is_text = match result {
        _ if text::has_mark(start) => true,
        // No text of ours starts with anything but ASCII, and most CBOR does.
        Ok(()) => {
            is_clean(&decoded) && decoded.starts_with(|c: char| c.is_ascii())
                || decoded.starts_with("{\"")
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

/// What `sample` holds in this format, if each item `is_likely`.
fn read(
    sample: &[u8],
    is_whole: bool,
    format: Format,
    reading: Reading,
    is_likely: impl Fn(&[u8]) -> bool,
) -> Option<Vec<u8>> {
    let (mut items, mut all) =
        (Items::new(sample, format, Reading { max_len: usize::MAX, ..reading }), Vec::new());
    loop {
        match items.next_item() {
            Ok(Some(item)) if is_likely(&item.bytes) => all.extend_from_slice(&item.bytes),
            Ok(None) => return (!all.is_empty()).then_some(all),
            // The start of a sequence may end anywhere, but the fault must be that end.
            _ => return (!is_whole && items.is_drained() && !all.is_empty()).then_some(all),
        }
    }
}

/// The format whose fault is worth reporting, for a text that starts like this.
fn likeliest(start: &str) -> Format {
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
