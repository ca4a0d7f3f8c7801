//! A whole input or item in memory.

use std::io::{self, Read};
use std::ops::Deref;

use memmap2::MmapMut;

/// From this length on, a file is read into huge pages. Faulting in ordinary ones takes longer
/// than checking what they hold.
const LARGE: usize = 4 << 20;

pub enum Held {
    Heap(Vec<u8>),
    /// Anonymous memory, and how much of it is filled.
    Pages(MmapMut, usize),
}

impl Held {
    /// All that `reader` gives. The `expected` length is a hint, since a file can change.
    pub fn read(mut reader: impl Read, expected: usize) -> io::Result<Self> {
        let mut bytes = Vec::new();
        if expected >= LARGE {
            // One byte more, to see the end.
            let (mut pages, mut len) = (MmapMut::map_anon(expected.saturating_add(1))?, 0);
            #[cfg(target_os = "linux")]
            pages.advise(memmap2::Advice::HugePage).unwrap_or_default();
            while len < pages.len() {
                match reader.read(&mut pages[len..]) {
                    Ok(0) => return Ok(Self::Pages(pages, len)),
                    Ok(more) => len += more,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            bytes.extend_from_slice(&pages);
        } else {
            bytes.reserve(expected);
        }
        reader.read_to_end(&mut bytes)?;
        Ok(Self::Heap(bytes))
    }

    pub fn into_vec(self) -> Vec<u8> {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(..) => self.to_vec(),
        }
    }
}

impl Deref for Held {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(pages, len) => &pages[..*len],
        }
    }
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_is_read_whatever_was_expected() {
        let file: Vec<u8> = (0..=250).cycle().take(LARGE + 2).collect();
        for expected in [0, LARGE - 1, LARGE, LARGE + 1, LARGE + 2, 2 * LARGE] {
            let held = Held::read(file[..9].chain(&file[9..]), expected).unwrap();
            assert!(*held == *file && held.into_vec() == file, "{expected}");
        }
    }
}
