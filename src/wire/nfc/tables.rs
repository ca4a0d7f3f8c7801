//! What Unicode says of one character, from the tables that the build script derives.
//!
//! They hold only what NFC needs, which is a quarter of the flash of `unicode-normalization`'s.

use crate::wire::nfc_class::{BLOCK, CODE_BITS, EARLY_MARK, LATE_MARK, PLAIN};

include!(concat!(env!("OUT_DIR"), "/nfc_tables.rs"));

// Hangul syllables are computed from their leading consonant, vowel and trailing consonant
// (The Unicode Standard, §3.12). `TRAILING` itself stands for none.
const SYLLABLE: u32 = 0xac00;
const LEADING: u32 = 0x1100;
const VOWEL: u32 = 0x1161;
const TRAILING: u32 = 0x11a7;
const VOWELS: u32 = 21;
const TRAILINGS: u32 = 28;

/// The entry at the low six bits of `low` in a block. UTF-8 splits a code point in the same place.
#[cfg_attr(for_speed, inline(always))]
pub fn entry_in(block: usize, low: u8) -> u8 {
    INDEX.get(block).map_or(PLAIN, |&number| BLOCKS[usize::from(number)][usize::from(low) % BLOCK])
}

#[inline]
pub fn entry(c: char) -> u8 {
    // The runs take a third of the flash of the blocks, and a search.
    if cfg!(for_size) { in_runs(&ENTRY_RUNS, c) } else { entry_in(c as usize / BLOCK, c as u8) }
}

/// The low byte of the last run that starts no later than `c`.
fn in_runs(runs: &[u32], c: char) -> u8 {
    runs[runs.partition_point(|run| run >> 8 <= u32::from(c)) - 1] as u8
}

/// The canonical combining class, by which marks are sorted. It is zero for a starter.
#[inline]
pub fn class(c: char) -> u8 {
    if entry(c) & (EARLY_MARK | LATE_MARK) == 0 {
        return 0;
    }
    in_runs(&CLASS_RUNS, c)
}

fn code(bits: u64) -> char {
    char::from_u32(bits as u32 % (1 << CODE_BITS)).unwrap_or_default()
}

/// Emits the canonical decomposition of `c`. A Hangul syllable stays whole, since its parts would
/// only compose again.
pub fn decompose(c: char, emit: &mut dyn FnMut(char)) {
    let found = || DECOMPOSITIONS.binary_search_by_key(&c.into(), |row| row >> (2 * CODE_BITS));
    let Some(Ok(index)) = (!c.is_ascii()).then(found) else { return emit(c) };
    let row = DECOMPOSITIONS[index];
    decompose(code(row >> CODE_BITS), emit);
    if code(row) != '\0' {
        emit(code(row));
    }
}

/// The primary composite of two characters.
pub fn compose(first: char, second: char) -> Option<char> {
    let (a, b) = (u32::from(first), u32::from(second));
    match (first, second) {
        ('\u{1100}'..='\u{1112}', '\u{1161}'..='\u{1175}') => {
            char::from_u32(SYLLABLE + ((a - LEADING) * VOWELS + b - VOWEL) * TRAILINGS)
        }
        ('\u{ac00}'..='\u{d7a3}', '\u{11a8}'..='\u{11c2}') => {
            char::from_u32(a + b - TRAILING).filter(|_| (a - SYLLABLE) % TRAILINGS == 0)
        }
        _ => {
            let row = |index: &u16| DECOMPOSITIONS[usize::from(*index)];
            let parts = u64::from(a) << CODE_BITS | u64::from(b);
            let found =
                COMPOSITES.binary_search_by_key(&parts, |at| row(at) % (1 << (2 * CODE_BITS)));
            Some(code(row(&COMPOSITES[found.ok()?]) >> (2 * CODE_BITS)))
        }
    }
}
