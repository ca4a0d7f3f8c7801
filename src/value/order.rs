//! `Eq`, `Ord` and `Hash` of a [`Value`], in step with its encoding but without encoding it.

use core::cmp::Ordering;
use core::hash::{Hash, Hasher};

use super::Value;
use crate::wire::head::{ARRAY, BYTES, Head, MAP, NULL, TAG, TEXT};
use crate::wire::text::normalized;

impl Value {
    /// The head of the encoding. For text it is right only in its major type, which is enough to
    /// compare it with anything but text.
    fn head(&self) -> Head {
        match self {
            Self::Null => Head::simple(NULL),
            Self::Bool(value) => Head::bool(*value),
            Self::Number(number) => number.0,
            Self::Bytes(bytes) => Head::sized(BYTES, bytes.len()),
            Self::Text(_) => Head::sized(TEXT, 0),
            Self::Array(elements) => Head::sized(ARRAY, elements.len()),
            Self::Map(map) => Head::sized(MAP, map.len()),
            Self::Tag(tag, _) => Head::new(TAG, *tag),
        }
    }
}

/// NFC keeps at least a quarter of the bytes. A character is made of at most 9 bytes for its 3, as
/// in Hangul, or of 3 for its 1, as the Kelvin sign is; `tests/suite/value.rs` checks them all.
const SHRINKS: usize = 4;

/// The order of two texts once they are encoded, in time that follows the shorter one.
pub fn compare_text(a: &str, b: &str) -> Ordering {
    if a.len() > b.len() {
        return compare_text(b, a).reverse();
    }
    let a = normalized(a);
    if a.len() < b.len() / SHRINKS {
        return Ordering::Less;
    }
    let b = normalized(b);
    (a.len(), a.as_bytes()).cmp(&(b.len(), b.as_bytes()))
}

/// No encoding is a prefix of another, so comparing item by item is comparing byte by byte.
impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Self::Text(a), Self::Text(b)) = (self, other) {
            return compare_text(a, b);
        }
        self.head().cmp(&other.head()).then_with(|| match (self, other) {
            (Self::Bytes(a), Self::Bytes(b)) => a.cmp(b),
            (Self::Array(a), Self::Array(b)) => a.cmp(b),
            (Self::Map(a), Self::Map(b)) => a.cmp(b),
            (Self::Tag(_, a), Self::Tag(_, b)) => a.cmp(b),
            _ => Ordering::Equal,
        })
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.head().hash(state);
        match self {
            Self::Null | Self::Bool(_) | Self::Number(_) => {}
            Self::Bytes(bytes) => bytes.hash(state),
            Self::Text(text) => normalized(text).hash(state),
            Self::Array(elements) => elements.hash(state),
            Self::Map(map) => map.hash(state),
            Self::Tag(_, content) => content.hash(state),
        }
    }
}
