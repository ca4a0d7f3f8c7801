//! Turns a fault into an [`Error`]: what is wrong, where, and what dCBOR wants.

use alloc::format;
use alloc::string::{String, ToString};

use super::head::{self, DOUBLE, HALF, Head, SINGLE, TAG};
use super::item::{self, Item};
use super::walk::{Fault, Place, Walker};
use super::{Rules, float, link, number};
use crate::error::printable::{self, Float, Hex, Quoted, Simple};
use crate::error::{Error, ErrorKind};
use crate::options::Profile;

const DAG_CBOR: Rules = Rules { profile: Profile::DagCbor, ..Rules::ANY };

/// Checks that `input` is exactly one valid item.
#[inline]
pub fn validate(input: &[u8], rules: Rules) -> Result<(), Error> {
    let end = super::walk::item_end(input, 0, rules).map_err(|f| fault(input, rules, f))?;
    no_trailing_bytes(input, end)
}

/// The error for a fault in the item that `input` starts with.
#[cold]
pub fn fault(input: &[u8], rules: Rules, fault: Fault) -> Error {
    locate(input, 0, rules, without_path(input, fault))
}

/// The error for a fault, for a caller that adds the path.
#[cold]
pub fn without_path(input: &[u8], Fault { kind, offset }: Fault) -> Error {
    breach(kind, input.get(offset..).unwrap_or_default()).or_at(offset)
}

/// The error for an encoded item that breaks a rule, with no place.
#[cold]
pub fn breach(kind: ErrorKind, item: &[u8]) -> Error {
    detail(kind, item).map_or_else(|| Error::of(kind), |text| Error::new(kind, text))
}

/// The error for a float that DAG-CBOR does not have.
#[cold]
pub fn not_finite(value: f64) -> Error {
    Error::new(ErrorKind::NotInProfile, float_rule(value))
}

/// The error for an encoded key that is not text, where keys must be.
#[cold]
pub fn not_text(key: &[u8]) -> Error {
    Error::new(ErrorKind::NotInProfile, key_rule(key))
}

fn key_rule(key: &[u8]) -> String {
    format!("map key {} is not text; DAG-CBOR has only text keys, and so no labels", brief(key))
}

fn float_rule(value: f64) -> String {
    if !value.is_finite() {
        format!("float {} is not allowed; DAG-CBOR has only finite floats", Float(value))
    } else if value == 0.0 && value.is_sign_negative() {
        "float -0.0 must be written as 0.0 in DAG-CBOR".into()
    } else {
        format!("float {} must be written in 64 bits in DAG-CBOR", Float(value))
    }
}

/// The rule of DAG-CBOR that the item with this head breaks. One that is valid in itself was a key.
fn dag_cbor_rule(item: &[u8], found: Head) -> String {
    let is_valid = match item::read(item, 0, DAG_CBOR) {
        // Reading a link's tag does not look into a string of chunks, which `canonicalize` joins.
        Ok((Item::Tag(_), content)) => {
            head::any_argument(item, content, item[content]) != Err(ErrorKind::IndefiniteLength)
        }
        read => read.is_ok(),
    };
    match (is_valid, head::major(found.initial)) {
        (true, _) => key_rule(item),
        (_, TAG) if found.argument == link::TAG => {
            "tag 42 is a link in DAG-CBOR, and must hold a byte string of a zero and one \
             well-formed CID"
                .into()
        }
        (_, TAG) if number::is_bignum(found.argument) => format!(
            "tag {} is not allowed; DAG-CBOR has no bignums, and its only tag is 42",
            found.argument
        ),
        (_, TAG) => format!("tag {} is not allowed; DAG-CBOR's only tag is 42", found.argument),
        _ if matches!(found.initial, HALF | SINGLE | DOUBLE) => float_rule(float::value(found)),
        _ => key_rule(item),
    }
}

/// The error for bytes after `end`, if there are any.
#[inline]
pub fn no_trailing_bytes(input: &[u8], end: usize) -> Result<(), Error> {
    if end == input.len() { Ok(()) } else { Err(Error::of(ErrorKind::TrailingBytes).or_at(end)) }
}

/// The error for an item at `start` inside a byte string. If it is cut short, more input would not
/// help, since the string's length is fixed.
#[cold]
pub fn in_byte_string(error: Error, start: usize) -> Error {
    if error.kind() != ErrorKind::UnexpectedEof {
        return error;
    }
    let message = "the embedded item is cut short by the end of its byte string";
    Error::new(ErrorKind::Malformed, message).or_at(start)
}

/// Puts the way from the item at `start` to the error's offset in front of its path.
#[cold]
pub fn locate(input: &[u8], start: usize, rules: Rules, error: Error) -> Error {
    let error = in_words_of(rules.profile, error);
    let walker = walk_to(input, start, rules, error.offset().unwrap_or(start));
    let mut path = String::new();
    for place in walker.places() {
        match place {
            Place::Element(index) => path += &format!("[{index}]"),
            Place::ValueOf(key) => path += &key_step(key.of(input)),
            Place::TagContent => {}
            // No path leads into a key.
            Place::Key { .. } => return error.outside_path().within(&path),
        }
    }
    error.within(&path)
}

/// Names the profile in the one rule that dCBOR and DAG-CBOR share and CDE lacks.
#[cold]
pub fn in_words_of(profile: Profile, error: Error) -> Error {
    if (error.kind(), profile) != (ErrorKind::InvalidSimpleValue, Profile::DagCbor) {
        return error;
    }
    let message = error.message().replace("dCBOR", "DAG-CBOR");
    error.reworded(ErrorKind::InvalidSimpleValue, message)
}

/// A walker that stands before the head or string that holds the byte at `offset`.
pub fn walk_to(input: &[u8], start: usize, rules: Rules, offset: usize) -> Walker {
    let mut walker = Walker::new(start, rules);
    while walker.owed() > 0
        && walker.peek(input).is_ok_and(|(_, end)| end <= offset)
        && walker.step(input).is_ok()
    {}
    walker
}

/// The step of a path that goes to the value of an encoded key.
pub fn key_step(key: &[u8]) -> String {
    match item::read(key, 0, Rules::ANY) {
        Ok((Item::Text(name), _)) => format!(".{}", printable::excerpt(name)),
        _ => format!("[{}]", brief(key)),
    }
}

/// The start of an encoded item in diagnostic notation, cut short.
pub fn brief(mut encoded: &[u8]) -> String {
    let mut text = String::new();
    let mut tags = 0;
    // No one profile has the floats of all three.
    let read =
        |encoded| item::read(encoded, 0, Rules::ANY).or_else(|_| item::read(encoded, 0, DAG_CBOR));
    while let Ok((item, end)) = read(encoded) {
        text += &match item {
            Item::Unsigned(n) => n.to_string(),
            Item::Negative(n) => n.to_string(),
            Item::FarNegative(argument) => (!i128::from(argument)).to_string(),
            Item::Simple(value) => Simple(value).to_string(),
            Item::Bytes(bytes) if bytes.len() > 20 => format!("h'{}…'", Hex(&bytes[..20])),
            Item::Bytes(bytes) => format!("h'{}'", Hex(bytes)),
            Item::Text(text) => Quoted::short(text).to_string(),
            Item::Array(len) => if len == 0 { "[]" } else { "[…]" }.into(),
            Item::Map(len) => if len == 0 { "{}" } else { "{…}" }.into(),
            Item::Tag(tag) if tags < 2 => {
                text += &format!("{tag}(");
                (encoded, tags) = (&encoded[end..], tags + 1);
                continue;
            }
            Item::Tag(_) => "…".into(),
            Item::Bool(value) => value.to_string(),
            Item::Null => "null".into(),
            Item::Float(value) => Float(value).to_string(),
        };
        break;
    }
    text + &")".repeat(tags)
}

/// Like [`brief`], but a container shows its length.
pub fn outline(encoded: &[u8]) -> String {
    match item::read(encoded, 0, Rules::ANY) {
        Ok((Item::Array(len), _)) => format!("an array of {len}"),
        Ok((Item::Map(len), _)) => format!("a map of {len}"),
        _ => brief(encoded),
    }
}

/// The error for an encoded key, or set element, that occurs twice.
#[cold]
pub fn duplicate(what: &str, encoded: &[u8]) -> Error {
    Error::new(ErrorKind::DuplicateKey, twice(what, encoded))
}

/// The error for an encoded key that has the value of an earlier one.
#[cold]
pub fn same_value(encoded: &[u8]) -> Error {
    let message =
        format!("map key {} has the value of an earlier one; each must be unique", brief(encoded));
    Error::new(ErrorKind::DuplicateKey, message)
}

fn twice(what: &str, encoded: &[u8]) -> String {
    format!("{what} {} occurs twice once encoded; each must be unique", brief(encoded))
}

/// The error for text that is not in NFC.
#[cold]
pub fn not_nfc(what: &str, text: &str) -> Error {
    Error::new(ErrorKind::NotNfc, denormal(what, text))
}

fn denormal(what: &str, text: &str) -> String {
    format!("{what} {} must be in Unicode Normalization Form C", Quoted::ascii(text))
}

/// A message that quotes the offending item, where that says more than the rule alone.
fn detail(kind: ErrorKind, item: &[u8]) -> Option<String> {
    let initial = *item.first()?;
    let argument = head::any_argument(item, 0, initial).map(|(argument, _)| argument).ok();
    let float = argument.map(|argument| float::value(Head { initial, argument }));
    Some(match kind {
        ErrorKind::Malformed => {
            format!("the item that starts with {initial:#04x} is not well-formed CBOR")
        }
        ErrorKind::NonShortestHead => {
            let (major, argument) = (head::major(initial), argument?);
            let (what, value) = match major {
                head::UNSIGNED => ("integer", i128::from(argument)),
                head::NEGATIVE => ("integer", !i128::from(argument)),
                TAG => ("tag number", argument.into()),
                _ => ("length", argument.into()),
            };
            let wanted = spelled(Head::new(major, argument));
            format!("{what} {value} must be written in its shortest form, {wanted}")
        }
        ErrorKind::IntegerOutOfRange if head::major(initial) == head::NEGATIVE => {
            format!(
                "integer {} is below -2^63, dCBOR's least basic integer; {}",
                !i128::from(argument?),
                kind.message()
            )
        }
        ErrorKind::UnreducedFloat => {
            format!("float {} must be written as the integer {}", Float(float?), float? as i128)
        }
        ErrorKind::NonShortestFloat => {
            let wanted = float::shortest(float?);
            let bits = [(HALF, 16), (SINGLE, 32)].iter().find(|w| w.0 == wanted.initial)?.1;
            format!(
                "float {} must be written in {bits} bits, as {}",
                Float(float?),
                spelled(wanted)
            )
        }
        ErrorKind::InvalidSimpleValue => {
            let what = match argument? {
                23 => "undefined".into(),
                other => format!("simple value {other}"),
            };
            format!("{what} is not allowed; dCBOR has only false, true and null")
        }
        ErrorKind::NotNfc => {
            let (bytes, _) = head::string(item, 0, initial).ok()?;
            denormal("text", super::text::utf8(bytes).ok()?)
        }
        ErrorKind::UnsortedKeys => format!(
            "map key {} must come before the previous key; keys sort by their encoded bytes",
            brief(item)
        ),
        ErrorKind::NotInProfile => dag_cbor_rule(item, Head { initial, argument: argument? }),
        ErrorKind::DuplicateKey => twice("map key", item),
        _ => return None,
    })
}

fn spelled(head: Head) -> String {
    let mut bytes = alloc::vec::Vec::new();
    head.write(&mut bytes);
    format!("0x{}", Hex(&bytes))
}
