//! Forms that are known and not read, so that a refusal can name them.

/// How a text starts, in lower case; what it is; and what to do.
const TEXTS: &[(&[&str], &str, &str)] = &[
    (&["hc1:", "lt1:"], "a health certificate (HC1:)", "decode its Base45 and inflate it first"),
    (&["shc:/"], "a SMART Health Card (shc:/)", "it holds signed JSON"),
    (&["mdoc:"], "an mdoc: device engagement", "remove `mdoc:` to read the base64 after it"),
    (&["fido:/"], "a FIDO:/ code", "decode its decimal digits first"),
    (&["cashub"], "a Cashu token", "remove `cashuB` to read the base64 after it"),
    (
        &["<!doctype", "<html", "<head", "<body", "<h1", "<?xml"],
        "HTML or XML",
        "it may be a server's error page",
    ),
    (&["http/1", "http/2", "http/3"], "an HTTP response with its headers", "save only the body"),
    (&["http://", "https://", "ipfs://", "at://"], "a URL", "fetch what it names first"),
    (&["bafy", "bafk"], "a CID", "fetch the block that it names first"),
    (
        &[
            "buffer.from(\"", "buffer.from('", "bytes.fromhex(", "hex!(", "hex::decode(", "atob(",
            "x'",
        ],
        "a call or a literal of some language that decodes a string",
        "paste only what stands between the quotes",
    ),
    (&["array('b',"], "an array of Python", "paste only its list, with --from list"),
    (
        &[
            "dataview {", "uint16array", "int16array", "uint32array", "int32array", "float32array",
            "float64array",
        ],
        "a view of JavaScript that is not one of bytes",
        "print a Uint8Array of its buffer",
    ),
    (&["{length = "], "Apple's NSData", "paste only the digits after `bytes =`"),
    (&["[b@"], "the address of a Java array", "print it with Arrays.toString"),
    (&["0000000 "], "a dump that lacks its last offset", "check that it is complete"),
    (
        &["[ <buffer", "[\n  <buffer", "[b'", "[b\""],
        "an array of buffers",
        "remove its outer brackets",
    ),
    (&["%pdf-"], "a PDF file", "extract the CBOR first"),
    (&["version https://git-lfs"], "a Git LFS pointer", "run `git lfs pull` first"),
];

const BINARIES: &[(&[u8], &str, &str)] = &[
    (b"\x1f\x8b", "compressed with gzip", "decompress it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", "decompress it first"),
    (b"\xfd7zXZ", "compressed with xz", "decompress it first"),
    (b"PK\x03\x04", "a ZIP archive", "unpack it first"),
    (
        b"\x1e",
        "JSON with record separators, as from `jq --seq`",
        "remove them with `tr -d '\\036'`",
    ),
    (b"\x89PNG", "a PNG image", "if it shows a QR code, scan that first"),
    (b"%PDF-", "a PDF file", "extract the CBOR first"),
];

/// The refusal of a text that starts like this, and has no valid reading.
pub fn text(start: &str, is_named_cbor: bool) -> Option<String> {
    let code = start.trim_start();
    let lower = code.to_ascii_lowercase();
    let known = TEXTS.iter().find(|(marks, ..)| marks.iter().any(|mark| lower.starts_with(mark)));
    let (what, advice) = match known {
        Some(&(_, what, advice)) => (what, advice),
        None if code.starts_with("eyJ") && code.contains('.') => {
            ("a JSON Web Token", "it holds signed JSON")
        }
        None if matches!(code.as_bytes(), [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit()) => {
            ("percent encoding", "put `data:,` in front of it")
        }
        None if matches!(code.as_bytes(), [b'(', b'0'..=b'9', ..]) => {
            ("a tuple", "put its numbers in square brackets, with --from list if they are bytes")
        }
        None if is_debuggers_string(code) => {
            ("a debugger's string", "print its bytes with `p/x`, or with `x/16xb` for a pointer")
        }
        None if is_named_cbor && (are_words(code) || is_one_word(code.trim_end(), 0)) => {
            ("text under the name of CBOR", "it may be a server's error message")
        }
        None if is_one_word(code.trim_end(), 3) => {
            ("a plain word", "if it is base64, it is broken")
        }
        None if lower.trim_end().ends_with("%3d") => {
            ("base64 with percent encoding", "put `data:;base64,` in front of it")
        }
        None => return None,
    };
    let line = start[..start.len() - code.len()].matches('\n').count() + 1;
    Some(format!("this is {what}, which is not read (line {line}, column 1); {advice}"))
}

/// Whether it is what gdb prints for a string, with `p` or with `x/s`.
fn is_debuggers_string(text: &str) -> bool {
    let label = text.split_once('"').map_or("", |(label, _)| label.trim_end());
    label.starts_with('$') && label.contains(" =")
        || label.starts_with("0x") && label.ends_with(':')
}

/// Whether it is a word of more than `least` letters, such as `Unauthorized` or `OK`. Base64 mixes
/// the cases.
fn is_one_word(text: &str, least: usize) -> bool {
    let is_all = |text: &str, is_case: fn(&u8) -> bool| text.as_bytes().iter().all(is_case);
    text.len() > least
        && is_all(text, u8::is_ascii_alphabetic)
        && (is_all(&text[1..], u8::is_ascii_lowercase) || is_all(text, u8::is_ascii_uppercase))
        && !is_all(text, u8::is_ascii_hexdigit)
}

/// Whether a text starts with a word that is no hex, and a space.
fn are_words(text: &str) -> bool {
    let mut first = text.split_whitespace().take(2);
    let is_word = |word: &str| {
        let word = word.trim_end_matches([':', ',', '.', '!']);
        word.chars().all(char::is_alphabetic) && !word.chars().all(|c| c.is_ascii_hexdigit())
    };
    text.contains(' ') && first.any(is_word) && text.starts_with(char::is_alphanumeric)
}

/// The refusal of bytes that start like this, and are no item.
pub fn binary(start: &[u8]) -> Option<String> {
    let (_, what, advice) = BINARIES.iter().find(|(mark, ..)| start.starts_with(mark))?;
    Some(format!("this is {what}, not CBOR (byte 0); {advice}"))
}
