//! Takes apart an item that is known to be well-formed, and whose slice ends where it does.

use std::borrow::Cow;

use crate::scan::{ARRAY, BREAK, BYTES, MAP, Scanner, TAG, TEXT};

#[derive(Clone, Copy, PartialEq)]
pub struct Head {
    pub major: u8,
    /// None for an open length.
    pub argument: Option<u64>,
    pub len: usize,
}

#[inline]
pub fn head(item: &[u8]) -> Head {
    let (argument, len) = match item[0] & 31 {
        info @ ..24 => (Some(info.into()), 1),
        24 => (Some(item[1].into()), 2),
        25 => (Some(argument::<2>(item)), 3),
        26 => (Some(argument::<4>(item)), 5),
        27 => (Some(argument::<8>(item)), 9),
        _ => (None, 1),
    };
    Head { major: item[0] >> 5, argument, len }
}

fn argument<const WIDTH: usize>(item: &[u8]) -> u64 {
    let mut bytes = [0; 8];
    bytes[8 - WIDTH..].copy_from_slice(&item[1..=WIDTH]);
    u64::from_be_bytes(bytes)
}

pub fn is_bignum(item: &[u8]) -> bool {
    matches!(head(item), Head { major: TAG, argument: Some(2 | 3), .. })
}

/// The length of the item that `bytes` start with.
#[inline]
pub fn first_len(bytes: &[u8]) -> usize {
    match bytes[0] {
        // Small integers and simple values are whole in one byte.
        0x00..0x18 | 0x20..0x38 | 0xe0..0xf8 => 1,
        _ => walked_len(bytes),
    }
}

fn walked_len(bytes: &[u8]) -> usize {
    let (mut end, mut owed) = (0, 1);
    while owed > 0 {
        let head = head(&bytes[end..]);
        match (head.major, head.argument) {
            (_, None) => {
                let mut scanner = Scanner::new(usize::MAX);
                scanner.finish(bytes);
                return scanner.position();
            }
            (BYTES | TEXT, Some(len)) => end += len as usize,
            (ARRAY, Some(len)) => owed += len,
            (MAP, Some(len)) => owed += 2 * len,
            (TAG, _) => owed += 1,
            _ => {}
        }
        (end, owed) = (end + head.len, owed - 1);
    }
    end
}

/// The elements of an array, the keys and values of a map, the content of a tag, or the chunks of
/// a string of open length.
pub fn members(item: &[u8]) -> impl Iterator<Item = &[u8]> {
    let Head { major, argument, len } = head(item);
    let mut left = match major {
        TAG => Some(1),
        MAP => argument.map(|count| 2 * count),
        _ => argument,
    };
    let mut rest = &item[len..];
    std::iter::from_fn(move || {
        rest.first().filter(|&&first| first != BREAK)?;
        // The last member is all that is left, which spares a pass at each level.
        let len = if left == Some(1) { rest.len() } else { first_len(rest) };
        left = left.map(|left| left - 1);
        let member;
        (member, rest) = rest.split_at(len);
        Some(member)
    })
}

/// The keys of a map, each with its value.
pub fn entries(map: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut members = members(map);
    std::iter::from_fn(move || members.next().zip(members.next()))
}

/// The content of a string.
pub fn content(string: &[u8]) -> Cow<'_, [u8]> {
    match head(string) {
        Head { argument: None, .. } => {
            members(string).flat_map(|chunk| &chunk[head(chunk).len..]).copied().collect()
        }
        Head { len, .. } => Cow::Borrowed(&string[len..]),
    }
}

/// Where `part` starts in `whole`, of which it is a slice.
pub fn offset(whole: &[u8], part: &[u8]) -> usize {
    part.as_ptr().addr() - whole.as_ptr().addr()
}
