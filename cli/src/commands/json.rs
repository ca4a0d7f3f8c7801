//! Canonical CBOR as JSON. What JSON cannot hold is refused, or converted as RFC 8949 §6.1 advises.

use std::collections::HashSet;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD, URL_SAFE_NO_PAD};
use dcbor_serde::Error;
use num_bigint::{BigInt, Sign};

use super::show::INDENTED;
use crate::args::{Convert, Profile, Reading};
use crate::embedded::{self, Around, Opacity};
use crate::input::Origin;
use crate::notation::{notation, place, push_quoted, shortened, step};
use crate::report::{Failure, Result};
use crate::scan::{ARRAY, BYTES, Kind, MAP, Scanner, TAG, TEXT, Token};
use crate::{links, parts};

/// The bytes of a bignum whose digits the parser still reads back.
const BIGNUM: usize = 4096;

/// What must be said about the byte strings that `--embedded` has met.
#[derive(Default)]
pub struct Opened {
    /// The fault of the first item that has to stay a byte string.
    pub fault: Option<Error>,
    /// The first string without tag 24 that was opened to a single value, as an id may be by chance.
    pub by_chance: Option<String>,
}

pub fn json(
    bytes: &[u8],
    origin: &Origin,
    flags: &Convert,
    reading: Reading,
    opened: &mut Opened,
) -> Result<String> {
    let mut text = String::new();
    let scanner = Scanner::new(usize::MAX);
    let mut writer = Writer {
        bytes,
        scanner,
        flags,
        reading,
        around: 0,
        indent: 0,
        text: &mut text,
        opened,
        tag: None,
        opacity: Opacity::new(origin.around),
    };
    writer.item(origin.around.hint).map_err(|Refusal { what, path, is_final }| {
        let place = shortened(place(&format!("{}{path}", origin.steps), "the top"));
        let advice = if is_final { "" } else { "pass --lossy to convert it, or " };
        Failure::Data(format!("JSON cannot hold {what} (at {place}); {advice}use --to diag"))
    })?;
    Ok(text)
}

/// The digits of a bignum with this tag and content, unless they are too many.
pub fn digits(tag: u64, content: &[u8]) -> Option<String> {
    let magnitude =
        (content.len() <= BIGNUM).then(|| BigInt::from_bytes_be(Sign::Plus, content))?;
    Some(if tag == 2 { magnitude } else { !magnitude }.to_string())
}

struct Refusal {
    what: String,
    path: String,
    /// Whether not even `--lossy` converts it.
    is_final: bool,
}

impl Refusal {
    fn of(what: String) -> Self {
        Self { what, path: String::new(), is_final: true }
    }

    fn within(self, step: String) -> Self {
        Self { path: step + &self.path, ..self }
    }
}

struct Writer<'a> {
    bytes: &'a [u8],
    scanner: Scanner,
    flags: &'a Convert,
    reading: Reading,
    /// The levels around an embedded item.
    around: usize,
    indent: usize,
    text: &'a mut String,
    opened: &'a mut Opened,
    /// The tag right around the next item, if that is a byte string.
    tag: Option<u64>,
    opacity: Opacity,
}

impl<'a> Writer<'a> {
    fn token(&mut self) -> Result<Token, Refusal> {
        let token =
            self.scanner.next(self.bytes).map_err(|_| Refusal::of("a broken item".into()))?;
        self.opacity.pass(&token);
        Ok(token)
    }

    /// Passes the next item, and returns where it lies.
    fn pass(&mut self) -> Result<Range<usize>, Refusal> {
        let first = self.token()?;
        while matches!(first.kind, Kind::Open(_)) && self.token()?.depth > first.depth {}
        Ok(first.bytes.start..self.scanner.position())
    }

    fn lose(&self, what: impl FnOnce() -> String) -> Result<(), Refusal> {
        if self.flags.lossy {
            Ok(())
        } else {
            Err(Refusal { is_final: false, ..Refusal::of(what()) })
        }
    }

    fn has_links(&self) -> bool {
        self.reading.profile == Profile::DagCbor
    }

    /// `hint` is the nearest tag around it that says how byte strings are to be written.
    fn item(&mut self, hint: Option<u64>) -> Result<(), Refusal> {
        let token = self.token()?;
        let own = &self.bytes[token.bytes];
        match (token.kind, token.major) {
            (Kind::Leaf(len), BYTES) => {
                return self.bytes(&own[own.len() - len..], token.depth, hint);
            }
            (Kind::Open(Some(len)), ARRAY) => self.array(len, hint)?,
            (Kind::Open(Some(len)), MAP) => self.map(len, hint)?,
            (Kind::Open(Some(tag @ (2 | 3))), TAG) => self.bignum(tag)?,
            (Kind::Open(Some(links::TAG)), TAG) if self.has_links() => {
                let cid = links::to_text(&parts::content(&self.bytes[self.pass()?]));
                self.wrapped("$link", &cid.ok_or_else(|| Refusal::of("this link".into()))?);
            }
            (Kind::Open(Some(tag)), _) => {
                // With --embedded, this tag says no more than that the string is to be opened.
                let content = &self.bytes[self.scanner.position()..];
                if tag != 24 || !self.flags.embedded || parts::head(content).major != BYTES {
                    self.lose(|| format!("tag {tag}"))?;
                }
                self.tag = Some(tag).filter(|_| parts::head(content).major == BYTES);
                self.item(Around { hint, is_opaque: false }.inside(tag).hint)?;
            }
            _ => return self.scalar(own),
        }
        self.token().map(drop)
    }

    fn scalar(&mut self, item: &[u8]) -> Result<(), Refusal> {
        let text = notation(item);
        // A float of DAG-CBOR has an encoding indicator.
        let word = text.split('_').next().unwrap_or_default();
        let is_number = word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
        *self.text += match word {
            _ if item[0] >> 5 == TEXT => &text,
            "true" | "false" | "null" => word,
            _ if is_number => word,
            _ => self.lose(|| word.into()).map(|()| "null")?,
        };
        Ok(())
    }

    fn bytes(&mut self, content: &[u8], depth: usize, hint: Option<u64>) -> Result<(), Refusal> {
        let (around, tag) = (self.around + depth + 1, self.tag.take());
        let may_open = self.flags.embedded && !self.opacity.is_inside();
        if may_open && Scanner::is_item(content, usize::MAX) {
            let mended = match usize::from(self.reading.max_depth).checked_sub(around) {
                Some(left) => self.reading.options().max_depth(left).canonicalize(content),
                // The string is a level too, for which an array stands in.
                None => self.reading.options().max_depth(0).canonicalize(&[0x80]),
            };
            match mended {
                Ok(item) => {
                    let (scanner, text) = (Scanner::new(usize::MAX), &mut *self.text);
                    let opened = &mut *self.opened;
                    if tag != Some(24) && embedded::may_be_chance(&item) {
                        opened.by_chance.get_or_insert_with(|| shortened(&hex::encode(content)));
                    }
                    let Self { flags, reading, indent, .. } = *self;
                    let bytes = &item;
                    return Writer {
                        bytes,
                        scanner,
                        flags,
                        reading,
                        around,
                        indent,
                        text,
                        opened,
                        tag: None,
                        opacity: Opacity::default(),
                    }
                    .item(hint);
                }
                Err(error) => self.opened.fault = self.opened.fault.take().or(Some(error)),
            }
        }
        if self.has_links() {
            self.wrapped("$bytes", &STANDARD_NO_PAD.encode(content));
            return Ok(());
        }
        self.lose(|| "a byte string".into())?;
        let encoded = match hint {
            Some(22) => STANDARD.encode(content),
            Some(23) => hex::encode_upper(content),
            _ => URL_SAFE_NO_PAD.encode(content),
        };
        self.text.extend(["\"", &encoded, "\""]);
        Ok(())
    }

    fn bignum(&mut self, tag: u64) -> Result<(), Refusal> {
        let content = parts::content(&self.bytes[self.pass()?]);
        *self.text += &match digits(tag, &content) {
            Some(digits) => digits,
            None => {
                self.lose(|| format!("a bignum of more than {BIGNUM} bytes"))?;
                format!(
                    "\"{}{}\"",
                    if tag == 3 { "~" } else { "" },
                    URL_SAFE_NO_PAD.encode(content)
                )
            }
        };
        Ok(())
    }

    /// An object with one entry of text.
    fn wrapped(&mut self, key: &str, value: &str) {
        self.open('{');
        self.member(0);
        self.key(&format!("\"{key}\""));
        self.text.extend(["\"", value, "\""]);
        self.close('}', 1);
    }

    fn array(&mut self, len: u64, hint: Option<u64>) -> Result<(), Refusal> {
        self.open('[');
        for index in 0..len {
            self.member(index);
            self.item(hint).map_err(|refusal| refusal.within(format!("[{index}]")))?;
        }
        self.close(']', len);
        Ok(())
    }

    fn map(&mut self, len: u64, hint: Option<u64>) -> Result<(), Refusal> {
        let mut names = HashSet::new();
        self.open('{');
        for index in 0..len {
            let key: &'a [u8] = &self.bytes[self.pass()?];
            let within = |refusal: Refusal| refusal.within(step(key));
            let mut name = notation(key);
            if len == 1 && self.has_links() && [links::LINK, links::BYTES].contains(&key) {
                let what = format!(
                    "a map whose only key is {name}, since it would not read back as a map"
                );
                return Err(Refusal::of(what));
            }
            if key[0] >> 5 != TEXT {
                self.lose(|| "a key that is not text".into()).map_err(within)?;
                let unquoted = std::mem::replace(&mut name, "\"".into());
                push_quoted(&mut name, &unquoted);
                name.push('"');
            }
            if self.flags.lossy && !names.insert(name.clone()) {
                return Err(within(Refusal::of(format!(
                    "two keys that both become {}",
                    shortened(&name)
                ))));
            }
            self.member(index);
            self.key(&name);
            self.item(hint).map_err(within)?;
        }
        self.close('}', len);
        Ok(())
    }

    fn open(&mut self, bracket: char) {
        self.text.push(bracket);
        self.indent += 1;
    }

    fn member(&mut self, index: u64) {
        *self.text += if index == 0 { "" } else { "," };
        self.line();
    }

    fn key(&mut self, name: &str) {
        self.text.extend([name, if self.flags.pretty { ": " } else { ":" }]);
    }

    fn close(&mut self, bracket: char, len: u64) {
        self.indent -= 1;
        if len > 0 {
            self.line();
        }
        self.text.push(bracket);
    }

    fn line(&mut self) {
        if self.flags.pretty {
            self.text.push('\n');
            self.text.extend(std::iter::repeat_n("  ", self.indent.min(INDENTED)));
        }
    }
}
