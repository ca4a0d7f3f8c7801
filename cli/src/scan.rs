//! The outline of any well-formed CBOR, a head at a time.
//!
//! The library judges items whole. This only finds where they and their parts lie, for what must go
//! on past a broken rule: cutting a sequence, and showing as much as there is.

use std::ops::Range;

pub const UNSIGNED: u8 = 0;
pub const NEGATIVE: u8 = 1;
pub const BYTES: u8 = 2;
pub const TEXT: u8 = 3;
pub const ARRAY: u8 = 4;
pub const MAP: u8 = 5;
pub const TAG: u8 = 6;
pub const BREAK: u8 = 0xff;

pub struct Token {
    pub kind: Kind,
    pub major: u8,
    /// The head, with the content of a string. For a `Close`, any break.
    pub bytes: Range<usize>,
    /// The major type of the container around it, and how many items come before it there.
    pub place: Option<(u8, u64)>,
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A whole item, and how many of its bytes are the content of a string.
    Leaf(usize),
    /// The argument, unless the length is open.
    Open(Option<u64>),
    /// How many items the container held.
    Close(u64),
}

/// Why there is no next token.
#[derive(PartialEq)]
pub enum Stop {
    Done,
    /// The item has at least this many bytes, and some are still to come.
    Needs(u64),
    /// It is not well-formed, or too deep.
    Broken,
}

struct Open {
    major: u8,
    items: Option<u64>,
    seen: u64,
}

pub struct Scanner {
    open: Vec<Open>,
    position: usize,
    max_depth: usize,
}

impl Scanner {
    pub fn new(max_depth: usize) -> Self {
        Self { open: Vec::new(), position: 0, max_depth }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// Whether `bytes` are exactly one item.
    pub fn is_item(bytes: &[u8], max_depth: usize) -> bool {
        let mut scanner = Self::new(max_depth);
        scanner.finish(bytes) == Stop::Done && scanner.position == bytes.len()
    }

    /// Whether `bytes` are any number of whole items.
    pub fn are_items(mut bytes: &[u8]) -> bool {
        while !bytes.is_empty() {
            let mut scanner = Self::new(usize::MAX);
            if scanner.finish(bytes) != Stop::Done {
                return false;
            }
            bytes = &bytes[scanner.position..];
        }
        true
    }

    /// Goes on as far as it can. After `Needs`, it may be called again with more bytes.
    pub fn finish(&mut self, bytes: &[u8]) -> Stop {
        loop {
            if let Err(stop) = self.next(bytes) {
                return stop;
            }
        }
    }

    pub fn next(&mut self, bytes: &[u8]) -> Result<Token, Stop> {
        let start = self.position;
        match self.open.last() {
            None if start > 0 => return Err(Stop::Done),
            Some(&Open { major, items, seen }) => {
                let is_break = items.is_none()
                    && bytes.get(start) == Some(&BREAK)
                    && (major != MAP || seen % 2 == 0);
                if is_break || items == Some(seen) {
                    self.open.pop();
                    self.position += usize::from(is_break);
                    let (bytes, depth) = (start..self.position, self.open.len());
                    return Ok(Token { kind: Kind::Close(seen), major, bytes, place: None, depth });
                }
            }
            None => {}
        }
        let (major, argument, end) = self.head(bytes)?;
        let around = self.open.last().map(|open| open.major);
        if matches!(around, Some(BYTES | TEXT)) && (around != Some(major) || argument.is_none()) {
            return Err(Stop::Broken);
        }
        let (kind, end) = match (major, argument) {
            (BYTES | TEXT, Some(len)) => {
                let all = self.within(bytes, len.saturating_add(end as u64))?;
                (Kind::Leaf(all - end), all)
            }
            (ARRAY | MAP | TAG, _) if self.open.len() >= self.max_depth => {
                return Err(Stop::Broken);
            }
            (BYTES..=TAG, _) => (Kind::Open(argument), end),
            _ => (Kind::Leaf(0), end),
        };
        let depth = self.open.len();
        let place = self.open.last_mut().map(|open| {
            open.seen += 1;
            (open.major, open.seen - 1)
        });
        if let Kind::Open(argument) = kind {
            let items = argument.map(|count| {
                if major == TAG { 1 } else { count.saturating_mul(1 + u64::from(major == MAP)) }
            });
            self.open.push(Open { major, items, seen: 0 });
        }
        self.position = end;
        Ok(Token { kind, major, bytes: start..end, place, depth })
    }

    /// `end`, if the bytes reach that far.
    fn within(&self, bytes: &[u8], end: u64) -> Result<usize, Stop> {
        if end <= bytes.len() as u64 {
            return Ok(end as usize);
        }
        // Each item that is still to come after this one takes a byte.
        let innermost = self.open.len().wrapping_sub(1);
        let owed = self.open.iter().enumerate().filter_map(|(level, open)| {
            Some(open.items? - open.seen - u64::from(level == innermost))
        });
        Err(Stop::Needs(owed.fold(end, u64::saturating_add)))
    }

    fn head(&self, bytes: &[u8]) -> Result<(u8, Option<u64>, usize), Stop> {
        let from = self.within(bytes, self.position as u64 + 1)?;
        let (major, info) = (bytes[self.position] >> 5, bytes[self.position] & 31);
        match (major, info) {
            (_, ..24) => Ok((major, Some(info.into()), from)),
            (_, 24..28) => {
                let end = self.within(bytes, from as u64 + (1 << (info - 24)))?;
                let argument =
                    bytes[from..end].iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
                if (major, info) == (7, 24) && argument < 32 {
                    Err(Stop::Broken)
                } else {
                    Ok((major, Some(argument), end))
                }
            }
            (BYTES..=MAP, 31) => Ok((major, None, from)),
            _ => Err(Stop::Broken),
        }
    }
}
