//! Map keys rise strictly, by the bytewise order of their encodings (draft §2.1, §2.2).

use core::cmp::Ordering;

use crate::error::ErrorKind;

/// Where an encoded key lies. The default stands before a map's first key.
#[derive(Clone, Copy, Debug, Default)]
pub struct Key {
    pub start: usize,
    pub end: usize,
}

impl Key {
    #[cfg_attr(for_speed, inline(always))]
    pub fn of(self, bytes: &[u8]) -> &[u8] {
        &bytes[self.start..self.end]
    }

    /// The key's first eight bytes, padded with zeros, as a number that sorts as they do.
    #[cfg_attr(for_speed, inline(always))]
    pub fn prefix(self, bytes: &[u8]) -> u64 {
        word(bytes, self.start) & self.mask()
    }

    /// The bits of a [`word`] that belong to the key.
    #[cfg_attr(for_speed, inline(always))]
    fn mask(self) -> u64 {
        const MASKS: [u64; 9] = {
            let mut masks = [0; 9];
            let mut len = 1;
            while len <= 8 {
                masks[len] = u64::MAX << (64 - 8 * len);
                len += 1;
            }
            masks
        };
        MASKS[(self.end - self.start).min(8)]
    }
}

/// The rule itself.
pub fn check_order(earlier: &[u8], later: &[u8]) -> Result<(), ErrorKind> {
    match earlier.cmp(later) {
        Ordering::Less => Ok(()),
        Ordering::Equal => Err(ErrorKind::DuplicateKey),
        Ordering::Greater => Err(ErrorKind::UnsortedKeys),
    }
}

/// [`check_order`] with the item that `rest` starts with. No item is a prefix of another, so its
/// end need not be known.
#[inline(never)]
pub fn check_next(earlier: &[u8], rest: &[u8]) -> Result<(), ErrorKind> {
    check_order(earlier, rest.get(..earlier.len()).unwrap_or(rest))
}

/// The eight bytes at `at` as a number that sorts as they do. Near the end, zeros stand in.
#[cfg_attr(for_speed, inline(always))]
pub fn word(bytes: &[u8], at: usize) -> u64 {
    #[cold]
    #[inline(never)]
    fn padded(bytes: &[u8], at: usize) -> u64 {
        short_word(&bytes[at..])
    }
    match bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        Some(word) => u64::from_be_bytes(*word),
        None => padded(bytes, at),
    }
}

/// The first eight bytes, padded with zeros. It folds to a constant for a constant name.
#[cfg_attr(for_speed, inline(always))]
pub fn short_word(bytes: &[u8]) -> u64 {
    let (mut word, len) = ([0; 8], bytes.len().min(8));
    word[..len].copy_from_slice(&bytes[..len]);
    u64::from_be_bytes(word)
}

/// Gives the verdict of [`check_order`] on the keys of one map, each before it is read.
///
/// Most pass on one comparison of numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeyOrder {
    /// Where the last key starts, and the [`word`] there.
    last: usize,
    word: u64,
}

impl KeyOrder {
    /// Whether the key at `start` may follow the last one, which ended at `last_end`.
    /// Before the first key, `last_end` is zero.
    #[cfg_attr(for_speed, inline(always))]
    pub fn admits(&mut self, bytes: &[u8], last_end: usize, start: usize) -> bool {
        let last = core::mem::replace(self, Self { last: start, word: word(bytes, start) });
        let key = Key { start: last.last, end: last_end };
        self.word > last.word | !key.mask()
            || last_end == 0
            || check_next(key.of(bytes), &bytes[start..]).is_ok()
    }
}
