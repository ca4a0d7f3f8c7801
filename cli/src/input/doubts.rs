//! What valid notation says that its writer may not have meant.

use dcbor_serde::Options;

use super::looks::{as_hex, is_document};
use super::pasted;
use crate::args::Form;
use crate::notation::{FAITHFUL, NOT_UTF8};
use crate::parts;
use crate::scan::Scanner;

#[derive(Clone, Copy, PartialEq)]
pub enum Doubt {
    ByteList,
    IndexedBytes,
    QuotedBytes,
    SingleQuotes,
    NoComma,
    Slashes,
    LeadingZero,
    NotUtf8,
    MendedContent,
    LinkAmongKeys,
    LinkInNotation,
    DagJson,
}

impl Doubt {
    /// What was done, and what else can be.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::ByteList => {
                ("read as an array of numbers", "to read them as bytes, pass --from list")
            }
            Self::IndexedBytes => (
                "read as a map, although JavaScript writes a Uint8Array so",
                "to read its bytes, give `Array.from` of it, with --from list",
            ),
            Self::QuotedBytes => (
                "read as a string, although it spells out the bytes of CBOR",
                "to read those, remove the quotes, as `jq -r` does",
            ),
            Self::Slashes => (
                "what stands between two slashes was read as a comment",
                "the notation has no fractions",
            ),
            Self::SingleQuotes => {
                ("single quotes make a byte string", "text goes in double quotes")
            }
            Self::NoComma => (
                "a space without a comma was read as the start of another item",
                "add the comma, or remove the space",
            ),
            Self::LeadingZero => (
                "a number with a leading zero was read as decimal",
                "octal starts with 0o, and hex with 0x",
            ),
            Self::NotUtf8 => (
                "text that is not UTF-8 was read back as a byte string",
                "the notation has no form for it",
            ),
            Self::MendedContent => (
                "the content of <<…>> was made canonical, so a signature or hash of it no longer holds",
                "to keep its bytes, write them as h'…'",
            ),
            Self::LinkAmongKeys => (
                "a map with other keys beside \"$link\" or \"$bytes\" was read as a map",
                "a link or byte string has that key alone",
            ),
            Self::LinkInNotation => (
                "\"$link\" or \"$bytes\" was read as the key of a map, since the name promises notation",
                "to read a link or byte string, pass --from json",
            ),
            Self::DagJson => (
                "a map with the key \"/\" was read as a map",
                "write a link as {\"$link\": …} and bytes as {\"$bytes\": …}",
            ),
        }
    }
}

/// The first doubt of each kind about the valid `text` of one item, with its offset. Unless the
/// form `is_guessed`, the user has said that the text is notation, and most have no ground.
pub fn find(text: &str, is_guessed: bool, is_seq: bool, options: Options) -> Vec<(Doubt, usize)> {
    let mut reader = Reader { text, at: 0, options, found: Vec::new() };
    if is_guessed || text.contains("<<") || text.contains(NOT_UTF8) {
        reader.space();
        let start = reader.at;
        // Any list of numbers below 24 is a sequence by chance. Numbers that all have `0x` are
        // bytes, even if those are broken.
        let is_cbor = |bytes: Vec<u8>| {
            let is_hex = || text.matches("0x").count() == bytes.len() && bytes.len() > 1;
            Scanner::is_item(&bytes, usize::MAX)
                || is_seq && bytes.iter().any(|&byte| byte >= 24) && Scanner::are_items(&bytes)
                || is_hex()
        };
        if pasted::as_lists(&text[start..]).into_iter().any(is_cbor) {
            reader.doubt(Doubt::ByteList, start);
        }
        if let Some(doubt) = is_guessed.then(|| json_of_bytes(text[start..].trim_end())).flatten() {
            reader.doubt(doubt, start);
        }
        reader.item(None);
        reader.space();
    }
    // That the text spells bytes explains the other doubts.
    let spells_bytes =
        reader.found.iter().any(|(doubt, _)| matches!(doubt, Doubt::ByteList | Doubt::QuotedBytes));
    reader.found.retain(|&(doubt, _)| match doubt {
        Doubt::MendedContent | Doubt::NotUtf8 => true,
        Doubt::ByteList | Doubt::QuotedBytes => is_guessed,
        _ => is_guessed && !spells_bytes,
    });
    reader.found
}

/// The doubt about JSON that is how a program writes the bytes of an array, a map or a tag.
fn json_of_bytes(text: &str) -> Option<Doubt> {
    if text.starts_with(['"', '\'']) {
        // Node prints a string in single quotes.
        let in_single = || Some(text.strip_prefix('\'')?.strip_suffix('\'')?.into());
        let inside: String = serde_json::from_str(text).ok().or_else(in_single)?;
        // Hex is seldom a word, so there a byte string counts too.
        let is_hex = as_hex(inside.strip_prefix("\\x").unwrap_or(&inside)).is_some_and(|bytes| {
            matches!(*bytes, [0x42..0x60, ..]) && Scanner::is_item(&bytes, 0) || is_document(&bytes)
        });
        let pastes =
            || pasted::read(&inside, Form::Auto, inside.len(), &|_| false).unwrap_or_default();
        let is_quoted = is_hex
            || pasted::base64(&inside).is_some_and(|bytes| is_document(&bytes))
            || pastes().into_iter().any(|paste| is_document(&paste.bytes));
        return is_quoted.then_some(Doubt::QuotedBytes);
    }
    let entries = text.strip_prefix('{')?.strip_suffix('}')?.split(',').enumerate();
    let bytes = entries.map(|(index, entry)| {
        let (key, byte) = entry.split_once(':')?;
        (key.trim().strip_prefix('"')?.strip_suffix('"')? == itoa::Buffer::new().format(index))
            .then(|| byte.trim().parse::<u8>().ok())?
    });
    is_document(&bytes.collect::<Option<Vec<_>>>()?).then_some(Doubt::IndexedBytes)
}

/// Finds the outline of a text that the library has accepted, so it meets no faults.
struct Reader<'a> {
    text: &'a str,
    at: usize,
    options: Options,
    found: Vec<(Doubt, usize)>,
}

impl<'a> Reader<'a> {
    fn doubt(&mut self, doubt: Doubt, at: usize) {
        if self.found.iter().all(|&(found, _)| found != doubt) {
            self.found.push((doubt, at));
        }
    }

    fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let len = rest.iter().take_while(|&&byte| wanted(byte)).count();
        self.at += len;
        &rest[..len]
    }

    fn space(&mut self) {
        loop {
            self.take(|byte| byte.is_ascii_whitespace());
            let (opening, end) = match self.rest() {
                [b'#', ..] | [b'/', b'/', ..] => (1, "\n"),
                [b'/', b'*', ..] => (2, "*/"),
                [b'/', ..] => (1, "/"),
                _ => return,
            };
            if self.rest().starts_with(NOT_UTF8.as_bytes()) {
                self.doubt(Doubt::NotUtf8, self.at);
            }
            let inside = self.at + opening;
            self.at = self.text[inside..]
                .find(end)
                .map_or(self.text.len(), |len| inside + len + end.len());
        }
    }

    /// Passes one item. `embedded` is where the outermost `<<` around it stands.
    fn item(&mut self, embedded: Option<usize>) {
        let start = self.at;
        let word = self.take(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
        if let [b'0', b'0'..=b'9', ..] | [b'+' | b'-', b'0', b'0'..=b'9', ..] = word {
            self.doubt(Doubt::LeadingZero, start);
        }
        let mut indicator = self.indicator();
        match self.rest() {
            [quote @ (b'"' | b'\''), ..] => {
                self.string(*quote);
                indicator = self.indicator();
                if let Some(embedded) = embedded.filter(|_| word == b"float" && indicator.is_none())
                {
                    if self.changes_bits(start) {
                        self.doubt(Doubt::MendedContent, embedded);
                    }
                }
                if *quote == b'\'' && word.is_empty() && indicator.is_none() {
                    self.doubt(Doubt::SingleQuotes, start);
                }
            }
            [b'<', b'<', ..] if word.is_empty() => {
                self.at += 2;
                self.members(false, embedded.or(Some(start)));
                self.at += 1;
                indicator = self.indicator();
                if embedded.is_none() && self.changes_values(start) {
                    self.doubt(Doubt::MendedContent, start);
                }
            }
            [open @ (b'[' | b'{' | b'('), ..] if word.is_empty() || *open == b'(' => {
                self.at += 1;
                indicator = indicator.or(self.indicator());
                self.members(*open == b'{', embedded);
            }
            _ if word.is_empty() => self.at += 1,
            _ => {}
        }
        if let Some((embedded, indicator)) = embedded.zip(indicator) {
            let width = self.encoded(start).map(|item| parts::head(&item).len);
            let asked = [b"i", b"0", b"1", b"2", b"3"].iter().position(|word| *word == indicator);
            if asked.map(|asked| [1, 2, 3, 5, 9][asked]) != width {
                self.doubt(Doubt::MendedContent, embedded);
            }
        }
    }

    fn indicator(&mut self) -> Option<&'a [u8]> {
        self.rest().starts_with(b"_").then(|| {
            self.at += 1;
            self.take(|byte| byte.is_ascii_alphanumeric())
        })
    }

    fn string(&mut self, quote: u8) {
        self.at += 1;
        while let Some(len) = memchr::memchr2(quote, b'\\', self.rest()) {
            let is_end = self.rest()[len] == quote;
            self.at += len + if is_end { 1 } else { 2 };
            if is_end {
                break;
            }
        }
    }

    /// Passes the members of a container, and the first character that closes it.
    fn members(&mut self, is_map: bool, embedded: Option<usize>) {
        let (mut is_apart, mut is_key, mut last_key) = (true, is_map, None);
        loop {
            self.space();
            let start = self.at;
            match self.rest() {
                [] | [b']' | b'}' | b')' | b'>', ..] => break self.at += 1,
                [b',' | b':', ..] => (self.at, is_apart) = (start + 1, true),
                _ => {
                    if !std::mem::take(&mut is_apart) {
                        let is_slash = self.text[..start].ends_with('/');
                        self.doubt(if is_slash { Doubt::Slashes } else { Doubt::NoComma }, start);
                    }
                    self.item(embedded);
                    if let Some(embedded) = embedded.filter(|_| is_key) {
                        let key = self.encoded(start);
                        if key < last_key {
                            self.doubt(Doubt::MendedContent, embedded);
                        }
                        last_key = key;
                    }
                    is_key = is_map && !is_key;
                }
            }
        }
    }

    /// The encoding of the item that has just been passed.
    fn encoded(&self, start: usize) -> Option<Vec<u8>> {
        self.options.from_diagnostic(self.text.get(start..self.at)?).ok()
    }

    /// Whether the `float'…'` just passed, which spells out its bytes, is encoded as others.
    fn changes_bits(&self, start: usize) -> bool {
        let digits = self.text.get(start + "float".len()..self.at).unwrap_or_default();
        let spelled = FAITHFUL.from_diagnostic(&format!("h{digits}")).ok();
        spelled.zip(self.encoded(start)).is_none_or(|(spelled, encoded)| {
            encoded[0] < 0xf9 || *parts::content(&spelled) != encoded[1..]
        })
    }

    /// Whether the profile reduces a number or normalizes a text in the item just passed. A float
    /// that states its width is judged where it stands, so widths are not compared.
    fn changes_values(&self, start: usize) -> bool {
        let faithful = |text: &str| FAITHFUL.from_diagnostic(text).ok();
        let content = |string: Vec<u8>| parts::content(&string).into_owned();
        let spelled = self.text.get(start..self.at).and_then(faithful).map(content);
        let encoded = self.encoded(start).map(content);
        let narrowed = |mut rest: &[u8]| {
            let mut all = Vec::new();
            while let Ok((item, after)) = FAITHFUL.canonicalize_first(rest) {
                all.extend(item);
                rest = after;
            }
            all
        };
        spelled != encoded && spelled != encoded.as_deref().map(narrowed)
    }
}
