//! Canonical CBOR as JSON. What JSON cannot hold is refused, or converted as RFC 8949 §6.1 advises.

use std::collections::HashSet;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use num_bigint::BigInt;

use super::show::{notation, step};
use crate::input::shortened;
use crate::report::{Failure, Result};
use crate::scan::{ARRAY, BYTES, Kind, MAP, Scanner, TAG, TEXT, Token};

/// The bytes of a bignum whose digits the parser still reads back.
const BIGNUM: usize = 4096;

pub fn json(bytes: &[u8], lossy: bool) -> Result<String> {
    let mut writer =
        Writer { bytes, scanner: Scanner::new(usize::MAX), lossy, text: String::new() };
    writer.item(None).map_err(|Refusal(what, path)| {
        let path = shortened(path.strip_prefix('.').unwrap_or(&path));
        let place = if path.is_empty() { "the top".into() } else { path };
        let advice =
            if lossy { "use --to diag" } else { "pass --lossy to convert it, or use --to diag" };
        Failure::Data(format!("JSON cannot hold {what} (at {place}); {advice}"))
    })?;
    Ok(writer.text)
}

/// What cannot be written, and the path to it.
struct Refusal(String, String);

struct Writer<'a> {
    bytes: &'a [u8],
    scanner: Scanner,
    lossy: bool,
    text: String,
}

impl<'a> Writer<'a> {
    fn token(&mut self) -> Result<Token, Refusal> {
        self.scanner.next(self.bytes).map_err(|_| Refusal("a broken item".into(), String::new()))
    }

    /// Passes the next item, and returns where it lies.
    fn pass(&mut self) -> Result<Range<usize>, Refusal> {
        let first = self.token()?;
        while matches!(first.kind, Kind::Open(_)) && self.token()?.depth > first.depth {}
        Ok(first.bytes.start..self.scanner.position())
    }

    fn lose(&self, what: impl FnOnce() -> String) -> Result<(), Refusal> {
        if self.lossy { Ok(()) } else { Err(Refusal(what(), String::new())) }
    }

    /// `hint` is the nearest tag around it that says how byte strings are to be written.
    fn item(&mut self, hint: Option<u64>) -> Result<(), Refusal> {
        let token = self.token()?;
        let own = &self.bytes[token.bytes];
        match (token.kind, token.major) {
            (Kind::Leaf(len), BYTES) => {
                self.lose(|| "a byte string".into())?;
                let content = &own[own.len() - len..];
                self.text += &match hint {
                    Some(22) => format!("\"{}\"", STANDARD.encode(content)),
                    Some(23) => format!("\"{}\"", hex::encode_upper(content)),
                    Some(3) => format!("\"~{}\"", URL_SAFE_NO_PAD.encode(content)),
                    _ => format!("\"{}\"", URL_SAFE_NO_PAD.encode(content)),
                };
                return Ok(());
            }
            (Kind::Open(Some(len)), ARRAY) => self.array(len, hint)?,
            (Kind::Open(Some(len)), MAP) => self.map(len, hint)?,
            (Kind::Open(Some(tag @ (2 | 3))), TAG) if !self.lossy => self.bignum(tag)?,
            (Kind::Open(Some(tag)), _) => {
                self.lose(|| format!("tag {tag}"))?;
                self.item(if matches!(tag, 2 | 3 | 21..=23) { Some(tag) } else { hint })?;
            }
            _ => {
                let text = notation(own);
                let is_number =
                    text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
                if token.major == TEXT || is_number || matches!(&*text, "true" | "false" | "null") {
                    self.text += &text;
                } else {
                    self.lose(|| text)?;
                    self.text += "null";
                }
                return Ok(());
            }
        }
        self.token().map(drop)
    }

    fn bignum(&mut self, tag: u64) -> Result<(), Refusal> {
        let token = self.token()?;
        let Kind::Leaf(len @ ..=BIGNUM) = token.kind else {
            return self.lose(|| format!("a bignum of more than {BIGNUM} bytes"));
        };
        let content = BigInt::from_bytes_be(
            num_bigint::Sign::Plus,
            &self.bytes[token.bytes.end - len..token.bytes.end],
        );
        self.text += &if tag == 2 { content } else { !content }.to_string();
        Ok(())
    }

    fn array(&mut self, len: u64, hint: Option<u64>) -> Result<(), Refusal> {
        self.text += "[";
        for index in 0..len {
            self.text += if index == 0 { "" } else { "," };
            self.item(hint)
                .map_err(|Refusal(what, path)| Refusal(what, format!("[{index}]{path}")))?;
        }
        self.text += "]";
        Ok(())
    }

    fn map(&mut self, len: u64, hint: Option<u64>) -> Result<(), Refusal> {
        let mut names = HashSet::new();
        self.text += "{";
        for index in 0..len {
            let key: &'a [u8] = &self.bytes[self.pass()?];
            let within = |Refusal(what, path)| Refusal(what, step(key) + &path);
            let mut name = notation(key);
            if key[0] >> 5 != TEXT {
                self.lose(|| "a key that is not text".into()).map_err(within)?;
                name = dcbor_serde::Value::from(name).to_string();
            }
            if self.lossy && !names.insert(name.clone()) {
                return Err(within(Refusal(
                    format!("two keys that both become {}", shortened(&name)),
                    String::new(),
                )));
            }
            self.text += &format!("{}{name}:", if index == 0 { "" } else { "," });
            self.item(hint).map_err(within)?;
        }
        self.text += "}";
        Ok(())
    }
}
