//! DAG-CBOR's links and byte strings as JSON spells them: `{"$link": …}` and `{"$bytes": …}`.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use data_encoding::BASE32_NOPAD;
use dcbor_serde::{Bytes, Options, Profile, Tagged};

use crate::notation::{notation, shortened};
use crate::parts;
use crate::scan::{Kind, MAP, Scanner, TEXT};

pub const TAG: u64 = 42;
pub const LINK: &[u8] = b"\x65$link";
pub const BYTES: &[u8] = b"\x66$bytes";

/// A CID of version 0 is a bare SHA-256 multihash.
const SHA_256: [u8; 2] = [0x12, 32];
/// Version 1, and the code of DAG-CBOR.
const BLOCK: [u8; 2] = [1, 0x71];
/// Base58 takes the square of the length to decode.
const LONGEST_IN_BASE58: usize = 2048;

/// The CID of a block with this SHA-256 digest.
pub fn of_block(digest: &[u8]) -> String {
    in_base32(&[&BLOCK, &SHA_256, digest].concat())
}

fn in_base32(cid: &[u8]) -> String {
    format!("b{}", BASE32_NOPAD.encode(cid).to_ascii_lowercase())
}

/// The text of a link, from the content of its byte string.
pub fn to_text(content: &[u8]) -> Option<String> {
    link(content)?;
    match content {
        [0, cid @ ..] if cid.len() == 34 && cid.starts_with(&SHA_256) => {
            Some(bs58::encode(cid).into_string())
        }
        [0, cid @ ..] if cid.starts_with(&[1]) => Some(in_base32(cid)),
        _ => None,
    }
}

/// The link with this content. The library judges whether that is a CID.
fn link(content: &[u8]) -> Option<Vec<u8>> {
    dcbor_serde::to_vec(&Tagged::<TAG, _>(Bytes::new(content))).ok().filter(|link| is_link(link))
}

pub fn is_link(item: &[u8]) -> bool {
    item.starts_with(&[0xd8, TAG as u8])
        && Options::new().profile(Profile::DagCbor).validate(item).is_ok()
}

/// A link as JSON spells it.
pub fn as_json(link: &[u8]) -> String {
    let text = to_text(&parts::content(&link[parts::head(link).len..]));
    text.map_or_else(|| notation(link), |text| format!(r#"{{"$link": "{text}"}}"#))
}

/// The link that `text` spells.
fn from_text(text: &str) -> Option<Vec<u8>> {
    let base58 = |digits: &str| bs58::decode(digits).into_vec().ok();
    // The first letter of a CID of version 1 names its base.
    let cid = match text.split_at_checked(1)? {
        ("Q", _) if text.len() == 46 => base58(text)?,
        ("b" | "B", digits) => BASE32_NOPAD.decode(digits.to_ascii_uppercase().as_bytes()).ok()?,
        ("z", digits) if digits.len() <= LONGEST_IN_BASE58 => base58(digits)?,
        _ => return None,
    };
    (text.starts_with('Q') || cid.starts_with(&[1])).then_some(())?;
    link(&[&[0], &*cid].concat())
}

/// A map that has one of the two keys.
pub struct Lookalike {
    pub key: &'static [u8],
    /// Where the map starts, if that is its only key.
    pub alone_at: Option<usize>,
}

impl Lookalike {
    pub fn name(&self) -> String {
        notation(self.key)
    }
}

/// All such maps in well-formed `bytes`.
pub fn lookalikes(bytes: &[u8]) -> impl Iterator<Item = Lookalike> {
    let (mut scanner, mut single_at) = (Scanner::new(usize::MAX), None);
    std::iter::from_fn(move || {
        loop {
            let token = scanner.next(bytes).ok()?;
            let is_single = (token.major, token.kind) == (MAP, Kind::Open(Some(1)));
            let alone_at =
                std::mem::replace(&mut single_at, is_single.then_some(token.bytes.start));
            let is_key = matches!(token.place, Some((MAP, before)) if before % 2 == 0);
            let key = [LINK, BYTES].into_iter().find(|key| **key == bytes[token.bytes.clone()]);
            if let Some(key) = key.filter(|_| is_key) {
                return Some(Lookalike { key, alone_at });
            }
        }
    })
}

/// What is wrong, and a piece of the JSON text that shows where.
pub struct Fault {
    pub message: String,
    pub near: String,
}

/// Canonical `bytes` that came from JSON, with links and byte strings in place of their maps.
/// Keys are text, so no order changes.
pub fn resolve(bytes: &[u8], options: Options) -> Result<Vec<u8>, Fault> {
    let (mut resolved, mut copied) = (Vec::new(), 0);
    for map in lookalikes(bytes) {
        let Some(start) = map.alone_at else { continue };
        let value = &bytes[start + 1 + map.key.len()..];
        let (head, name) = (parts::head(value), map.name());
        let (TEXT, Some(len)) = (head.major, head.argument) else {
            return Err(Fault { message: format!("the value of {name} must be text"), near: name });
        };
        let value = &value[..head.len + len as usize];
        let text = String::from_utf8_lossy(&value[head.len..]);
        let (item, wanted) = if map.key == LINK {
            (from_text(&text), "a CID in base32 or base58")
        } else {
            let content = STANDARD_NO_PAD.decode(&*text).or_else(|_| STANDARD.decode(&*text));
            let item = content.ok().and_then(|content| options.to_vec(Bytes::new(&content)).ok());
            (item, "standard base64")
        };
        let item = item.ok_or_else(|| {
            let near = notation(value);
            Fault { message: format!("{name} must be {wanted}, not {}", shortened(&near)), near }
        })?;
        resolved.extend_from_slice(&bytes[copied..start]);
        resolved.extend(item);
        copied = parts::offset(bytes, value) + value.len();
    }
    resolved.extend_from_slice(&bytes[copied..]);
    Ok(resolved)
}

/// What must follow the notation of `item`, so that it is not read back as JSON with a link.
pub fn disclaimer(item: &[u8]) -> &'static str {
    if lookalikes(item).any(|map| map.alone_at.is_some()) { " / notation, not JSON /" } else { "" }
}
