//! From diagnostic notation to canonical bytes, in one pass.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use super::numbers::{self, Literal};
use super::source::{Source, syntax};
use super::strings;
use crate::error::printable::excerpt;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::output::Output;
use crate::types::rfc3339;
use crate::value::Value;
use crate::wire::head::{self, ARRAY, BYTES, DOUBLE, HALF, Head, NEGATIVE, SIMPLE, SINGLE, TAG};
use crate::wire::keys::Key;
use crate::wire::{Rules, explain, float, item, link, number};

/// Reads one item of diagnostic notation, or of JSON, and gives its canonical bytes.
///
/// It takes tags, simple values, `NaN` and `Infinity`; decimal, hex, octal and binary numbers;
/// `'…'`, `h'…'`, `b64'…'`, `<<…>>`, `dt'…'`, `DT'…'` and `float'…'`; comments; and optional and
/// trailing commas. Encoding indicators and `(_ …)` must fit, and then have no effect. Anything
/// else is refused by name.
///
/// Only a decimal fraction is rounded, to its nearest double. An integer may have 10,000 digits.
/// As in [`canonicalize`](crate::canonicalize), an item with tag 25 or 29 is refused if its entries
/// would move or its strings would change.
/// Bad text is [`Syntax`](ErrorKind::Syntax). Every error has its byte offset in the text, and its
/// message gives line and column.
///
/// ```
/// let bytes = dcbor_serde::from_diagnostic(r#"{"b": 2.0, /alg/ 1: h'ff'}"#)?;
/// assert_eq!(bytes, [0xa2, 0x01, 0x41, 0xff, 0x61, b'b', 0x02]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn from_diagnostic(text: &str) -> Result<Vec<u8>> {
    Options::new().from_diagnostic(text)
}

impl Options {
    /// [`from_diagnostic`] with these options.
    pub fn from_diagnostic(&self, text: &str) -> Result<Vec<u8>> {
        let parse = |reference| {
            let (out, key_offsets) = Default::default();
            let source = Source::new(text);
            let mut parser = Parser {
                source,
                options: *self,
                out,
                key_offsets,
                reference,
                has_other_number: false,
            };
            let parsed = parser.document();
            parsed.map_err(|error| explain::in_words_of(self.profile, error).in_text(text))?;
            Ok::<_, Error>(parser)
        };
        let mut parser = parse(None)?;
        if parser.reference.is_some() {
            // A second pass minds what came before the first reference too.
            parse(parser.reference)?;
        }
        parser.out.settled(0);
        Ok(parser.out.bytes)
    }
}

/// Diagnostic notation or JSON, as [`from_diagnostic`] reads it.
impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        crate::codec::from_slice(&from_diagnostic(text)?)
    }
}

struct Parser<'a> {
    source: Source<'a>,
    options: Options,
    out: Output,
    /// Where the keys of the open maps start in the text.
    key_offsets: Vec<usize>,
    /// The first tag that refers to an earlier item by its position, and its offset.
    reference: Option<(u64, usize)>,
    /// Whether a float or a bignum has been met since the last tag began.
    has_other_number: bool,
}

/// An encoding indicator without its `_`, and its offset.
type Indicator<'a> = Option<(&'a str, usize)>;

/// Checks that a head with this argument could be written as `indicator` says.
fn fits(indicator: Indicator<'_>, argument: Option<u64>, may_be_open: bool) -> Result<()> {
    let Some((word, at)) = indicator else { return Ok(()) };
    let most = match word {
        "" if may_be_open => return Ok(()),
        "i" => 23,
        "0" | "1" | "2" | "3" => u64::MAX >> (64 - (8 << (word.as_bytes()[0] - b'0'))),
        _ => return Err(syntax(format!("`_{}` is no encoding indicator here", excerpt(word)), at)),
    };
    if argument.is_some_and(|argument| argument <= most) { Ok(()) } else { Err(too_narrow(at)) }
}

fn inside(depth: usize, at: usize) -> Result<usize> {
    depth.checked_sub(1).ok_or_else(|| Error::of(ErrorKind::DepthLimit).or_at(at))
}

fn too_narrow(at: usize) -> Error {
    syntax("the item does not fit this encoding indicator; leave it out", at)
}

impl<'a> Parser<'a> {
    fn document(&mut self) -> Result<()> {
        self.source.space()?;
        self.item(self.options.max_depth)?;
        self.source.space()?;
        self.source.peek().map_or(Ok(()), |_| Err(self.source.expected("the end of the text")))
    }

    /// Fails if the item has a reference, and something that it may count `has_changed`.
    fn keep_references(&self, has_changed: impl FnOnce() -> bool) -> Result<()> {
        let broken = self.reference.filter(|_| has_changed());
        broken.map_or(Ok(()), |(tag, at)| {
            let message = format!(
                "tag {tag} refers to an earlier item by its position, which would change; write \
                 the item in canonical form, or without references"
            );
            Err(Error::data(message).or_at(at))
        })
    }

    #[inline]
    fn indicator(&mut self) -> Indicator<'a> {
        let at = self.source.position;
        let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        self.source.eat("_").then(|| (self.source.take(is_word), at))
    }

    /// Reads one item. A fault that has no place of its own gets that of the item.
    fn item(&mut self, depth: usize) -> Result<()> {
        let at = self.source.position;
        let result = match self.source.rest() {
            [b'[', ..] => self.array(inside(depth, at)?),
            [b'{', ..] => self.map(inside(depth, at)?),
            [b'<', b'<', ..] => self.embedded(inside(depth, at)?),
            [b'(', b'_', ..] => self.chunks(depth),
            [b'"', ..] => self.text().and_then(|text| {
                self.out.text(&text, &self.options)?;
                self.keep_references(|| !self.out.bytes.ends_with(text.as_bytes()))
            }),
            [b'0'..=b'9' | b'-', ..] | [b'+', b'0'..=b'9' | b'.', ..] | [b'.', b'0'..=b'9', ..] => {
                self.number(depth)
            }
            _ => self.word(depth),
        };
        result.map_err(|error| error.or_at(at))
    }

    /// Reads members up to `close`, with a comma or a space between two. Returns their count.
    fn members(
        &mut self,
        close: &str,
        mut member: impl FnMut(&mut Self, usize) -> Result<()>,
    ) -> Result<usize> {
        let (mut count, mut is_apart) = (0, true);
        self.source.space()?;
        while !self.source.eat(close) {
            if !is_apart || self.source.peek().is_none() {
                return Err(self.source.expected(&format!(
                    "{} or `{close}`",
                    if is_apart { "an item" } else { "`,`" }
                )));
            }
            member(self, count)?;
            count += 1;
            is_apart = self.source.space()? | self.source.eat(",");
            self.source.space()?;
        }
        Ok(count)
    }

    fn array(&mut self, depth: usize) -> Result<()> {
        self.source.position += 1;
        let (indicator, head) = (self.indicator(), self.out.reserve_head());
        let count = self.members("]", |this, index| {
            this.item(depth).map_err(|error| error.in_element(index))
        })?;
        self.out.fill_head(head, Head::sized(ARRAY, count));
        fits(indicator, Some(count as u64), true)
    }

    fn map(&mut self, depth: usize) -> Result<()> {
        self.source.position += 1;
        let (indicator, head, mark) = (self.indicator(), self.out.reserve_head(), self.out.mark());
        let mut last = Key::default();
        let count = self.members("}", |this, _| {
            let (at, start) = (this.source.position, this.out.len());
            this.item(depth).map_err(Error::outside_path)?;
            let key = this.out.end_key(start);
            let bytes = &this.out.bytes;
            let allowed = this.options.rules().keys.check(bytes, start);
            allowed.map_err(|_| explain::not_text(key.of(bytes)).or_at(at))?;
            this.keep_references(|| key.of(bytes) < last.of(bytes))?;
            last = key;
            this.key_offsets.push(at);
            this.source.space()?;
            this.source.require(":")?;
            this.source.space()?;
            this.item(depth)
                .map_err(|error| error.within(&explain::key_step(key.of(&this.out.bytes))))
        })?;
        self.out.close_read_map(head, mark, &mut self.key_offsets)?;
        fits(indicator, Some(count as u64), true)
    }

    fn embedded(&mut self, depth: usize) -> Result<()> {
        self.source.position += 2;
        let head = self.out.reserve_head();
        self.members(">>", |this, _| this.item(depth))?;
        let len = self.out.len() - head - 1;
        self.out.fill_head(head, Head::sized(BYTES, len));
        self.string_indicator(len)
    }

    fn string_indicator(&mut self, len: usize) -> Result<()> {
        let indicator = self.indicator();
        fits(indicator, Some(len as u64), len == 0)?;
        // A bare `_` stands for a string of no chunks.
        self.keep_references(|| matches!(indicator, Some(("", _))))
    }

    fn text(&mut self) -> Result<Cow<'a, str>> {
        let text = strings::quoted(&mut self.source, b'"')?;
        self.string_indicator(text.len()).and(Ok(text))
    }

    /// Reads an item that must be a byte string, and takes its content back out of the output.
    fn bytes(&mut self, depth: usize) -> Result<Option<Vec<u8>>> {
        let start = self.out.len();
        self.item(depth)?;
        let written = self.out.settled(start);
        let content =
            head::string(written, 0, written[0]).ok().filter(|_| head::major(written[0]) == BYTES);
        let content = content.map(|(content, _)| content.into());
        self.out.bytes.truncate(start);
        Ok(content)
    }

    /// `(_ …)`: one string in pieces.
    fn chunks(&mut self, depth: usize) -> Result<()> {
        let start = self.source.position;
        self.keep_references(|| true)?;
        self.source.position += 2;
        self.source.space()?;
        let (is_text, mut text, mut bytes) =
            (self.source.peek() == Some(b'"'), String::new(), Vec::new());
        let mixed = |at| syntax("`(_ …)` takes one or more strings, all text or all bytes", at);
        let count = self.members(")", |this, _| {
            let at = this.source.position;
            match this.source.peek() {
                Some(b'"') if is_text => text += &this.text()?,
                // Chunks take no level, so they must not nest.
                Some(b'\'' | b'<' | b'h' | b'b') if !is_text => {
                    bytes.extend(this.bytes(depth)?.ok_or_else(|| mixed(at))?)
                }
                _ => return Err(mixed(at)),
            }
            Ok(())
        })?;
        match count {
            0 => return Err(mixed(start)),
            _ if is_text => self.out.text(&text, &self.options)?,
            _ => self.out.string(BYTES, &bytes),
        }
        Ok(())
    }

    /// A number, or the tag that it starts.
    fn number(&mut self, depth: usize) -> Result<()> {
        let at = self.source.position;
        let number = numbers::number(&mut self.source)?;
        let (spelled, indicator) = (&self.source.text[at..self.source.position], self.indicator());
        match number {
            Literal::Basic(head) => {
                fits(indicator, Some(head.argument), false)?;
                if self.source.peek() == Some(b'(') {
                    if !matches!(spelled.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) {
                        return Err(syntax(
                            "a tag number is decimal, with no sign or leading zero",
                            at,
                        ));
                    }
                    return self.tag(head.argument, at, inside(depth, at)?);
                }
                if head::major(head.initial) == NEGATIVE {
                    number::negative_head(head.argument, self.options.profile)
                        .map_err(Error::of)?;
                }
                self.out.head(head);
                Ok(())
            }
            Literal::Big(tag, digits) => {
                let magnitude =
                    number::magnitude(&digits).and_then(|magnitude| magnitude.try_into().ok());
                fits(indicator, magnitude, false)?;
                self.out
                    .integer(tag, &digits, Rules { depth, ..self.options.rules() })
                    .map_err(Error::of)
            }
            Literal::Float(value) => self.float(value, indicator),
        }
    }

    fn float(&mut self, value: f64, indicator: Indicator<'_>) -> Result<()> {
        if let Some((word, at)) = indicator {
            fits(indicator, Some(0), false)?;
            if !matches!(
                (word, float::shortest(value).initial),
                ("3", _) | ("2", HALF | SINGLE) | ("1", HALF)
            ) {
                return Err(too_narrow(at));
            }
        }
        self.has_other_number = true;
        let head = float::checked(value, self.options.profile);
        self.out.head(head.map_err(|_| explain::not_finite(value))?);
        Ok(())
    }

    fn tag(&mut self, tag: u64, at: usize, depth: usize) -> Result<()> {
        self.source.position += 1;
        self.source.space()?;
        let only_links = self.options.profile.choices().only_links;
        if number::is_bignum(tag) && !self.options.opaque_bignums && !only_links {
            let digits =
                self.bytes(depth)?.ok_or_else(|| Error::of(ErrorKind::NonCanonicalBignum))?;
            self.out.integer(tag, &digits, self.options.rules()).map_err(Error::of)?;
            self.keep_references(|| digits.len() <= 8 || digits[0] == 0)?;
            self.has_other_number = true;
        } else {
            self.has_other_number = false;
            let content = self.tagged(tag, |this| this.item(depth))?;
            // As in `canonicalize`, a number that only becomes an integer here refers to nothing.
            let is_index =
                head::major(self.out.bytes[content]) == head::UNSIGNED && !self.has_other_number;
            if matches!(tag, 25 | 29) && is_index {
                self.reference.get_or_insert((tag, at));
            }
        }
        self.source.space()?;
        self.source.require(")")
    }

    /// Writes a tag that the profile has, and its `content`. Returns where that starts.
    fn tagged(&mut self, tag: u64, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<usize> {
        let start = self.out.len();
        self.out.head(Head::new(TAG, tag));
        let inside = self.out.len();
        content(self)?;
        if self.options.profile.choices().only_links {
            link::check(tag, self.out.settled(inside), 0)
                .map_err(|kind| explain::breach(kind, &self.out.bytes[start..]))?;
        }
        Ok(inside)
    }

    /// A keyword, or a string in single quotes with or without a prefix.
    fn word(&mut self, depth: usize) -> Result<()> {
        let at = self.source.position;
        let word = self.source.take(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        match (word, self.source.rest()) {
            (_, [b'\'', ..]) => self.prefixed(word, depth),
            ("", _) => Err(self.source.expected("an item")),
            (_, [b'`', ..]) => Err(self.source.expected("a quote")),
            (_, [b'<', b'<', ..]) => Err(unsupported(word, "<<…>>")),
            ("false", _) => self.simple(20),
            ("true", _) => self.simple(21),
            ("null", _) => self.simple(22),
            ("undefined", _) => self.simple(23),
            ("NaN" | "Infinity", _) => {
                let indicator = self.indicator();
                self.float(
                    if word == "NaN" { float::value(float::NAN) } else { f64::INFINITY },
                    indicator,
                )
            }
            ("simple", [b'(', ..]) => {
                self.source.position += 1;
                self.source.space()?;
                let value = self
                    .source
                    .take(|byte| byte.is_ascii_digit())
                    .parse()
                    .ok()
                    .filter(|value| !(24..32).contains(value));
                let value =
                    value.ok_or_else(|| syntax("a simple value is 0 to 23, or 32 to 255", at))?;
                self.source.space()?;
                self.source.require(")").and_then(|()| self.simple(value))
            }
            _ => Err(syntax(
                format!("expected an item, found `{}`; text goes in double quotes", excerpt(word)),
                at,
            )),
        }
    }

    fn simple(&mut self, value: u8) -> Result<()> {
        let (start, head) = (self.out.len(), Head::new(SIMPLE, value.into()));
        self.out.head(head);
        let judged = item::read_simple(&self.out.bytes, start, head.initial, self.options.profile);
        judged.map(drop).map_err(Error::of)
    }

    fn prefixed(&mut self, prefix: &str, depth: usize) -> Result<()> {
        let start = self.source.position;
        if !matches!(prefix, "" | "h" | "b64" | "dt" | "DT" | "float") {
            return Err(unsupported(prefix, "'…'"));
        }
        let content = strings::quoted(&mut self.source, b'\'')?;
        // Escapes shift the places inside, so then the string's own stands in.
        let placed = |error: Error| match content {
            Cow::Borrowed(_) => error.after(start + 1),
            Cow::Owned(_) => error.without_offset(),
        };
        let bytes = match prefix {
            "" => content.as_bytes().into(),
            "b64" => strings::base64(&content).map_err(placed)?,
            "h" | "float" => strings::hex(&content).map_err(placed)?,
            _ => return self.date(&content, prefix == "DT", depth),
        };
        if prefix != "float" {
            self.out.string(BYTES, &bytes);
            return self.string_indicator(bytes.len());
        }
        let initial = [HALF, SINGLE, DOUBLE]
            .into_iter()
            .find(|&initial| head::width(initial) == Some(bytes.len()));
        let initial = initial
            .ok_or_else(|| Error::new(ErrorKind::Syntax, "float'…' holds 2, 4 or 8 bytes"))?;
        let (argument, indicator) =
            (number::magnitude(&bytes).unwrap_or_default() as u64, self.indicator());
        self.float(float::value(Head { initial, argument }), indicator)
    }

    fn date(&mut self, content: &str, is_tagged: bool, depth: usize) -> Result<()> {
        let (seconds, has_fraction) =
            rfc3339::parse(content).map_err(|cause| Error::new(ErrorKind::Syntax, cause))?;
        if is_tagged {
            depth.checked_sub(1).ok_or_else(|| Error::of(ErrorKind::DepthLimit))?;
            return self.tagged(1, |this| this.date(content, false, depth)).map(drop);
        }
        let indicator = self.indicator();
        if has_fraction {
            return self.float(seconds, indicator);
        }
        let head = number::signed(seconds as i64);
        self.out.head(head);
        fits(indicator, Some(head.argument), false)
    }
}

fn unsupported(prefix: &str, form: &str) -> Error {
    let message = format!(
        "{}{form} is not supported; only h, b64, dt, DT and float can stand before '…'",
        excerpt(prefix)
    );
    Error::new(ErrorKind::Syntax, message)
}
