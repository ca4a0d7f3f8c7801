//! CBOR items, written and parsed without the library, so that they can judge it.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Null,
    Bool(bool),
    /// Within 64 bits.
    Int(i128),
    /// Never whole, and never one that fits 16 bits.
    Float(f64),
    Bytes(Vec<u8>),
    Text(String),
    Array(Vec<Item>),
    /// In the order of the wire.
    Map(Vec<Entry>),
    Tag(u64, Box<Item>),
}

pub type Entry = (Item, Item);

impl Item {
    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    /// The map of these entries, unless a key is there twice.
    pub fn map(mut entries: Vec<Entry>) -> Option<Self> {
        entries.sort_by(|a, b| a.0.wire_order(&b.0));
        entries.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(Self::Map(entries))
    }

    pub fn wire_order(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => (a.len(), a).cmp(&(b.len(), b)),
            _ => self.to_bytes().cmp(&other.to_bytes()),
        }
    }

    pub fn under(self, tag: Option<u64>) -> Self {
        match tag {
            Some(tag) => Self::Tag(tag, self.into()),
            None => self,
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.write(&mut out);
        out
    }

    fn write(&self, out: &mut Vec<u8>) {
        if let Some((major, argument)) = self.head() {
            write_head(major, argument, shortest_width(argument), out);
        }
        match self {
            Self::Null => out.push(0xf6),
            Self::Bool(value) => out.push(0xf4 + u8::from(*value)),
            Self::Int(_) => {}
            Self::Float(value) if f64::from(*value as f32) == *value => {
                write_head(7, (*value as f32).to_bits().into(), 4, out);
            }
            Self::Float(value) => write_head(7, value.to_bits(), 8, out),
            Self::Bytes(bytes) => out.extend_from_slice(bytes),
            Self::Text(text) => out.extend_from_slice(text.as_bytes()),
            Self::Array(items) => items.iter().for_each(|item| item.write(out)),
            Self::Map(entries) => entries.iter().for_each(|(key, value)| {
                key.write(out);
                value.write(out);
            }),
            Self::Tag(_, content) => content.write(out),
        }
    }

    /// The major type and its argument, for all but major type 7.
    pub fn head(&self) -> Option<(u8, u64)> {
        Some(match self {
            Self::Null | Self::Bool(_) | Self::Float(_) => return None,
            Self::Int(value @ 0..) => (0, *value as u64),
            Self::Int(value) => (1, !*value as u64),
            Self::Bytes(bytes) => (2, bytes.len() as u64),
            Self::Text(text) => (3, text.len() as u64),
            Self::Array(items) => (4, items.len() as u64),
            Self::Map(entries) => (5, entries.len() as u64),
            Self::Tag(tag, _) => (6, *tag),
        })
    }

    /// The item whose `to_bytes` gives exactly these.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        Self::take(&mut &*bytes).filter(|item| item.to_bytes() == bytes)
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let first = take_bytes(input, 1)?[0];
        let argument = match first & 31 {
            small @ ..24 => small.into(),
            width @ ..28 => take_bytes(input, 1 << (width - 24))?
                .iter()
                .fold(0, |sum, &byte| sum << 8 | u64::from(byte)),
            _ => return None,
        };
        let count = 0..argument;
        Some(match (first >> 5, first) {
            (0, _) => Self::Int(argument.into()),
            (1, _) => Self::Int(!i128::from(argument)),
            (2, _) => Self::Bytes(take_bytes(input, argument)?.into()),
            (3, _) => Self::Text(String::from_utf8(take_bytes(input, argument)?.into()).ok()?),
            (4, _) => Self::Array(count.map(|_| Self::take(input)).collect::<Option<_>>()?),
            (5, _) => {
                let entries = count.map(|_| Some((Self::take(input)?, Self::take(input)?)));
                Self::map(entries.collect::<Option<_>>()?)?
            }
            (6, _) => Self::Tag(argument, Self::take(input)?.into()),
            (_, 0xf4 | 0xf5) => Self::Bool(first == 0xf5),
            (_, 0xf6) => Self::Null,
            (_, 0xfa) => Self::Float(f32::from_bits(argument as u32).into()),
            (_, 0xfb) => Self::Float(f64::from_bits(argument)),
            _ => return None,
        })
    }
}

fn take_bytes<'a>(input: &mut &'a [u8], len: u64) -> Option<&'a [u8]> {
    let (taken, rest) = input.split_at_checked(len.try_into().ok()?)?;
    *input = rest;
    Some(taken)
}

/// How many bytes follow the first in the shortest head.
pub fn shortest_width(argument: u64) -> usize {
    match argument {
        ..24 => 0,
        24..0x100 => 1,
        0x100..0x1_0000 => 2,
        0x1_0000..0x1_0000_0000 => 4,
        _ => 8,
    }
}

pub fn write_head(major: u8, argument: u64, width: usize, out: &mut Vec<u8>) {
    out.push(major << 5 | if width == 0 { argument as u8 } else { 24 + width.ilog2() as u8 });
    out.extend_from_slice(&argument.to_be_bytes()[8 - width..]);
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Diagnostic notation.
impl Display for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value}"),
            Self::Bytes(bytes) => match Self::parse(bytes) {
                Some(item) => write!(f, "<<{item}>>"),
                None => write!(f, "h'{}'", hex(bytes)),
            },
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Array(items) => {
                write!(f, "[{}]", Vec::from_iter(items.iter().map(Self::to_string)).join(", "))
            }
            Self::Map(entries) => {
                let entries = entries.iter().map(|(key, value)| format!("{key}: {value}"));
                write!(f, "{{{}}}", Vec::from_iter(entries).join(", "))
            }
            Self::Tag(tag, content) => write!(f, "{tag}({content})"),
        }
    }
}
