//! What `show` tells a person at a terminal about an item, beside its notation.

use dcbor_serde::Date;

use super::json;
use crate::links;
use crate::notation::{FAITHFUL, escaped, notation, push_quoted, shortened};
use crate::parts::{self, Head};
use crate::scan::{BYTES, TEXT};

/// From IANA's registry of CBOR tags.
const TAGS: &[(u64, &str)] = &[
    (0, "date and time"),
    (1, "epoch time"),
    (2, "bignum"),
    (3, "negative bignum"),
    (4, "decimal fraction"),
    (5, "bigfloat"),
    (16, "COSE_Encrypt0"),
    (17, "COSE_Mac0"),
    (18, "COSE_Sign1"),
    (21, "expected as base64url"),
    (22, "expected as base64"),
    (23, "expected as hex"),
    (24, "embedded CBOR"),
    (25, "string reference"),
    (28, "shareable"),
    (29, "shared reference"),
    (30, "rational number"),
    (32, "URI"),
    (33, "base64url"),
    (34, "base64"),
    (35, "regular expression"),
    (36, "MIME message"),
    (37, "UUID"),
    (42, "CID"),
    (52, "IPv4"),
    (54, "IPv6"),
    (61, "CWT"),
    (63, "embedded CBOR sequence"),
    (96, "COSE_Encrypt"),
    (97, "COSE_Mac"),
    (98, "COSE_Sign"),
    (100, "days since 1970"),
    (107, "SUIT envelope"),
    (111, "object identifier"),
    (200, "Gordian Envelope"),
    (201, "enclosed dCBOR"),
    (256, "string references"),
    (258, "set"),
    (501, "CoRIM"),
    (505, "CoSWID"),
    (506, "CoMID"),
    (1001, "extended time"),
    (1004, "full date"),
    (55799, "self-described CBOR"),
    (1398229316, "CoSWID"),
];

pub fn name(tag: u64) -> Option<&'static str> {
    TAGS.iter().find(|&&(known, _)| known == tag).map(|&(_, name)| name)
}

/// What a number or a string of stated length means, inside `tag` if it has one.
pub fn meaning(item: &[u8], tag: Option<u64>, is_opaque: bool) -> Option<String> {
    let Head { major, len, .. } = parts::head(item);
    let content = &item[len..];
    let date = |seconds: f64| Date::from_secs_f64(seconds).ok().map(|date| date.to_string());
    let number = || notation(&FAITHFUL.canonicalize(item).ok()?).parse::<f64>().ok();
    match (tag, major) {
        (Some(tag @ (2 | 3)), BYTES) => json::digits(tag, content).map(|digits| shortened(&digits)),
        (Some(links::TAG), BYTES) => links::to_text(content),
        (Some(37), BYTES) if content.len() == 16 => Some(
            [0..4, 4..6, 6..8, 8..10, 10..16].map(|part| hex::encode(&content[part])).join("-"),
        ),
        (_, BYTES) if is_opaque => None,
        (_, BYTES) => readable(content),
        (_, TEXT) => None,
        (Some(1), _) => date(number()?),
        (Some(100), _) => Some(date(number()? * 86400.0)?.split('T').next()?.into()),
        _ => None,
    }
}

/// The bytes as text in quotes, if they are text that shows all of itself.
fn readable(bytes: &[u8]) -> Option<String> {
    let start = shortened(std::str::from_utf8(bytes).ok().filter(|text| !text.is_empty())?);
    let visible = start.replace(['\n', '\r', '\t'], "");
    let has_odd_space = visible.contains(|c: char| c.is_whitespace() && c != ' ');
    (!visible.is_empty() && !has_odd_space && escaped(&visible) == visible).then(|| {
        let mut quoted = String::from('"');
        push_quoted(&mut quoted, &start);
        quoted + "\""
    })
}
