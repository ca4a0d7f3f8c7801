//! Where each item of any CBOR begins and ends, found with no code of the library, and a type that
//! keeps the bytes of every item inside it.

use std::fmt;

use dcbor_serde::{AnyTagged, Received};
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};

const BREAK: u8 = 0xff;

/// The item at the start of well-formed `bytes`, and the items directly inside it.
pub fn split(bytes: &[u8]) -> (&[u8], Vec<&[u8]>) {
    let (major, size) = (bytes[0] >> 5, bytes[0] & 31);
    let mut end = if (24..28).contains(&size) { 1 + (1 << (size - 24)) } else { 1 };
    let argument = match size {
        0..24 => usize::from(size),
        _ => bytes[1..end].iter().fold(0, |number, &byte| number << 8 | usize::from(byte)),
    };
    let count = match major {
        _ if size == 31 => None,
        2 | 3 => return (&bytes[..end + argument], Vec::new()),
        4 => Some(argument),
        5 => Some(2 * argument),
        6 => Some(1),
        _ => Some(0),
    };
    let mut inside = Vec::new();
    while count.map_or_else(|| bytes[end] != BREAK, |count| inside.len() < count) {
        let (item, _) = split(&bytes[end..]);
        inside.push(item);
        end += item.len();
    }
    (&bytes[..end + usize::from(count.is_none())], inside)
}

/// `bytes` without the tag 55799 in front, if they are well-formed and have one.
pub fn unmarked(bytes: &[u8]) -> &[u8] {
    let heads: [&[u8]; 3] = [b"\xd9\xd9\xf7", b"\xda\0\0\xd9\xf7", b"\xdb\0\0\0\0\0\0\xd9\xf7"];
    heads.iter().find_map(|head| bytes.strip_prefix(*head)).unwrap_or(bytes)
}

#[derive(dcbor_serde::derive::Deserialize)]
#[dcbor(untagged)]
pub enum Node {
    Array(Vec<Received<Node>>),
    Map(Entries),
    Tag(AnyTagged<Box<Received<Node>>>),
    Other(IgnoredAny),
}

/// A map's keys and values in turn.
pub struct Entries(Vec<Received<Node>>);

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry()? {
            self.0.extend([key, value]);
        }
        Ok(self)
    }
}

/// Each `Received` inside `node` holds exactly its own item.
pub fn check(node: &Received<Node>) {
    let (item, mut expected) = split(node.as_bytes());
    assert_eq!(item, node.as_bytes());
    let children: Vec<&Received<Node>> = match &**node {
        Node::Array(children) | Node::Map(Entries(children)) => children.iter().collect(),
        Node::Tag(tagged) => vec![&tagged.value],
        Node::Other(_) => return,
    };
    let mut kept = Vec::from_iter(children.iter().map(|child| child.as_bytes()));
    if let Node::Map(_) = **node {
        // Entries may be shown in any order.
        for items in [&mut kept, &mut expected] {
            let mut entries = Vec::from_iter(items.chunks(2).map(Vec::from));
            entries.sort();
            *items = entries.concat();
        }
    }
    assert_eq!(kept, expected);
    children.into_iter().for_each(check);
}
