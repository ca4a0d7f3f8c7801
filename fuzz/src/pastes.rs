//! Bytes as other programs print them, in each form that the command reads.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

pub struct Paste {
    pub text: String,
    /// The value of `--from` that reads it.
    pub flag: &'static str,
    /// Whether the text shows its form, so that it needs no flag.
    pub is_marked: bool,
}

fn joined(bytes: &[u8], separator: &str, show: impl Fn(u8) -> String) -> String {
    Vec::from_iter(bytes.iter().copied().map(show)).join(separator)
}

fn digits(bytes: &[u8], separator: &str) -> String {
    joined(bytes, separator, |byte| format!("{byte:02x}"))
}

/// One line for each 16 bytes, made from their offset, the bytes, and their printable characters.
fn dump(bytes: &[u8], line: impl Fn(usize, &[u8], &str) -> String) -> String {
    let printable =
        |byte| if (0x20..0x7f).contains(&byte) { char::from(byte) } else { '.' }.to_string();
    let rows = bytes.chunks(16).enumerate();
    rows.map(|(index, row)| line(16 * index, row, &joined(row, "", printable)) + "\n").collect()
}

fn python(bytes: &[u8]) -> String {
    let quote = if bytes.contains(&b'\'') && !bytes.contains(&b'"') { '"' } else { '\'' };
    let show = |byte: u8| match char::from(byte) {
        other @ ('"' | '\'') if other != quote => other.to_string(),
        _ => byte.escape_ascii().to_string(),
    };
    format!("b{quote}{}{quote}", joined(bytes, "", show))
}

pub fn pastes(bytes: &[u8]) -> Vec<Paste> {
    let (len, base64) = (bytes.len(), STANDARD.encode(bytes));
    let xxd = dump(bytes, |offset, row, text| {
        format!(
            "{offset:08x}: {:39}  {text}",
            Vec::from_iter(row.chunks(2).map(hex::encode)).join(" ")
        )
    });
    let hexdump = dump(bytes, |offset, row, text| {
        let (left, right) = row.split_at(row.len().min(8));
        format!("{offset:08x}  {:23}  {:23}  |{text}|", digits(left, " "), digits(right, " "))
    });
    let od = dump(bytes, |offset, row, _| format!("{offset:07o} {}", digits(row, " ")));
    let pem = Vec::from_iter(bytes.chunks(48).map(|line| STANDARD.encode(line))).join("\n");
    let marked = [
        ("hex", xxd),
        ("hex", format!("{hexdump}{len:08x}\n")),
        ("hex", format!("{od}{len:07o}\n")),
        ("hex", python(bytes)),
        ("hex", joined(bytes, "", |byte| format!("\\x{byte:02x}"))),
        ("hex", format!("<Buffer {}>", digits(bytes, " "))),
        ("list", format!("[]byte{{{}}}", joined(bytes, ", ", |byte| format!("{byte:#x}")))),
        ("list", format!("Uint8Array({len}) [ {} ]", joined(bytes, ", ", |byte| byte.to_string()))),
        ("base64", format!("-----BEGIN CBOR-----\n{pem}\n-----END CBOR-----\n")),
        ("base64", format!("data:application/cbor;base64,{base64}")),
        ("ur", ur::encode(bytes, &ur::Type::Bytes)),
    ];
    let unmarked = [
        ("hex", digits(bytes, "")),
        ("hex", digits(bytes, "-").to_uppercase()),
        ("base64", base64),
        ("list", format!("{bytes:?}")),
        ("list", format!("{bytes:#04x?}")),
    ];
    let paste = |is_marked| move |(flag, text)| Paste { text, flag, is_marked };
    marked.into_iter().map(paste(true)).chain(unmarked.into_iter().map(paste(false))).collect()
}
