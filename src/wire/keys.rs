//! Map keys rise strictly, by the bytewise order of their encodings (draft §2.1, §2.2).

use core::cmp::Ordering;

use crate::ErrorKind;

/// Where an encoded key lies. The default stands before a map's first key.
#[derive(Clone, Copy, Debug, Default)]
pub struct Key {
    pub start: usize,
    pub end: usize,
}

impl Key {
    #[inline(always)]
    pub fn of(self, bytes: &[u8]) -> &[u8] {
        &bytes[self.start..self.end]
    }

    /// The key's first eight bytes, padded with zeros, as a number that sorts as they do.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prefix(self, bytes: &[u8]) -> u64 {
        #[cold]
        fn padded(key: &[u8]) -> u64 {
            let mut word = [0; 8];
            word[..key.len()].copy_from_slice(key);
            u64::from_be_bytes(word)
        }
        const MASKS: [u64; 9] = {
            let mut masks = [0; 9];
            let mut len = 1;
            while len <= 8 {
                masks[len] = u64::MAX << (64 - 8 * len);
                len += 1;
            }
            masks
        };
        match bytes.get(self.start..).and_then(<[u8]>::first_chunk) {
            Some(word) => u64::from_be_bytes(*word) & MASKS[(self.end - self.start).min(8)],
            None => padded(self.of(bytes)),
        }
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

/// Applies [`check_order`] to the keys of one map as they come.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeyOrder {
    last: Key,
    prefix: u64,
}

impl KeyOrder {
    /// A greater prefix means a greater key, so most keys pass on one comparison of numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn admit(&mut self, bytes: &[u8], key: Key) -> Result<(), ErrorKind> {
        let prefix = key.prefix(bytes);
        if prefix <= self.prefix {
            check_order(self.last.of(bytes), key.of(bytes))?;
        }
        *self = Self { last: key, prefix };
        Ok(())
    }
}
