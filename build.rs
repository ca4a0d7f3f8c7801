//! Tells the library how it is optimized, prepares the manual for rustdoc, and derives the NFC tables
//! from the `unicode-normalization` that the user's build resolves.

use std::collections::{BTreeMap, HashMap};
use std::error::Error;
use std::path::Path;
use std::{env, fs, iter};

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{
    IsNormalized, UNICODE_VERSION, UnicodeNormalization, is_nfc, is_nfc_quick,
};

#[path = "src/manual/pages.rs"]
mod manual;
#[path = "src/wire/nfc_class.rs"]
mod nfc_class;
#[path = "src/wire/nfc/script.rs"]
mod nfc_script;

use nfc_class::{BLOCK, CODE_BITS, EARLY_MARK, FORBIDDEN, JOINS, LATE_MARK, MINDS, PLAIN, SHOWS};
use nfc_script::Script;

/// The least combining class of a late mark: that of the Thai tones.
const LATE: u8 = 107;

/// The full canonical decomposition of each character that has one.
type Decompositions = BTreeMap<char, Vec<char>>;

fn main() -> Result<(), Box<dyn Error>> {
    // Forced inlining folds field names into constants. Without optimization it would only grow the
    // stack frames. When optimizing for size, shortcuts that cost flash are left out too.
    println!("cargo::rustc-check-cfg=cfg(for_speed, for_size)");
    match env::var("OPT_LEVEL")?.as_str() {
        "2" | "3" => println!("cargo::rustc-cfg=for_speed"),
        "s" | "z" => println!("cargo::rustc-cfg=for_size"),
        _ => {}
    }

    let (entries, decompositions) = survey();
    let (index, blocks) = in_blocks(&entries);
    let (rows, composites) = in_pairs(&decompositions, &entries)?;
    let touched = Vec::from_iter(('\0'..=char::MAX).filter(|&c| entries[c as usize] != PLAIN));
    let classes = touched.iter().map(|&c| (c, canonical_combining_class(c)));
    let source = [
        format!("pub const UNICODE_VERSION: (u8, u8, u8) = {UNICODE_VERSION:?};"),
        format!("pub const SCRIPTS_HOLD: bool = {};", scripts_hold(&touched, &entries)),
        table("INDEX", if blocks.len() <= 256 { "u8" } else { "u16" }, &index),
        table("BLOCKS", "[u8; BLOCK]", &blocks),
        table("ENTRY_RUNS", "u32", &runs(('\0'..=char::MAX).map(|c| (c, entries[c as usize])))),
        table("CLASS_RUNS", "u32", &runs(classes.filter(|&(_, class)| class != 0))),
        table("DECOMPOSITIONS", "u64", &rows),
        table("COMPOSITES", "u16", &composites),
    ];
    let directory = env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
    fs::write(Path::new(&directory).join("nfc_tables.rs"), source.join("\n"))?;
    manual::write(Path::new(&directory))?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}

fn table(name: &str, kind: &str, rows: &[impl std::fmt::Debug]) -> String {
    format!("static {name}: [{kind}; {}] = {rows:?};", rows.len())
}

/// The entry of every code point, and the decompositions but those of Hangul syllables.
fn survey() -> (Vec<u8>, Decompositions) {
    let mut entries = vec![PLAIN; char::MAX as usize + 1];
    let (mut decompositions, mut parts) = (Decompositions::new(), Vec::new());
    for c in '\0'..=char::MAX {
        entries[c as usize] |= match canonical_combining_class(c) {
            0 => 0,
            1..LATE => EARLY_MARK | (EARLY_MARK | JOINS) << SHOWS,
            LATE.. => LATE_MARK | (EARLY_MARK | LATE_MARK | JOINS) << SHOWS,
        };
        let quick = is_nfc_quick(iter::once(c));
        entries[c as usize] |= match quick {
            IsNormalized::Yes => 0,
            IsNormalized::Maybe => JOINS,
            IsNormalized::No => FORBIDDEN,
        };
        decompose_canonical(c, |part| {
            if part != c {
                parts.push(part);
            }
        });
        let Some(&base) = parts.first() else { continue };
        // Whatever a character can join is the base of some composite, or is a composite itself.
        if quick != IsNormalized::No {
            entries[base as usize] |= JOINS << SHOWS;
            entries[c as usize] |= JOINS << SHOWS;
        }
        if !('\u{ac00}'..='\u{d7a3}').contains(&c) {
            decompositions.insert(c, parts.clone());
        }
        parts.clear();
    }
    (entries, decompositions)
}

/// For each block of code points the number of its entries, and the blocks that differ.
fn in_blocks(entries: &[u8]) -> (Vec<usize>, Vec<&[u8]>) {
    // Block 0 is the block of plain characters, which most of Unicode shares.
    let mut blocks: Vec<&[u8]> = vec![&[PLAIN; BLOCK]];
    let mut numbers = HashMap::from([(blocks[0], 0)]);
    let mut index = Vec::from_iter(entries.chunks(BLOCK).map(|block| {
        *numbers.entry(block).or_insert_with(|| {
            blocks.push(block);
            blocks.len() - 1
        })
    }));
    while index.last() == Some(&0) {
        index.pop();
    }
    (index, blocks)
}

/// Each character whose value is not that of the one before it, with that value in the low byte.
fn runs(values: impl Iterator<Item = (char, u8)>) -> Vec<u32> {
    let mut runs = Vec::from_iter(values.map(|(c, value)| u32::from(c) << 8 | u32::from(value)));
    runs.dedup_by_key(|run| *run as u8);
    runs
}

/// Each decomposition as a last part and one character for the rest, in the order of the characters.
/// Then the indices of those that NFC composes, in the order of their parts.
fn in_pairs(all: &Decompositions, entries: &[u8]) -> Result<(Vec<u64>, Vec<usize>), String> {
    let by_parts = HashMap::<_, _>::from_iter(all.iter().map(|(&c, parts)| (&parts[..], c)));
    let (mut rows, mut composites) = (Vec::new(), Vec::new());
    for (&c, parts) in all {
        let (rest, last) = parts.split_at(parts.len().max(2) - 1);
        let first = match Vec::from_iter(rest.iter().copied().nfc())[..] {
            [composite] => composite,
            _ => *by_parts.get(rest).ok_or(format!("{c:?} does not decompose in pairs"))?,
        };
        if entries[c as usize] & FORBIDDEN == 0 {
            composites.push(rows.len());
        }
        let codes = [c, first, last.first().copied().unwrap_or_default()];
        rows.push(codes.into_iter().fold(0, |row, code| row << CODE_BITS | u64::from(code)));
    }
    composites.sort_by_key(|&index| rows[index] % (1 << (2 * CODE_BITS)));
    Ok((rows, composites))
}

/// Whether all text that a script finds quiet is in NFC. Pairs of characters decide that, since no
/// script takes a mark that could compose across another.
fn scripts_hold(touched: &[char], entries: &[u8]) -> bool {
    let entry = |c: char| entries[c as usize];
    let is_quiet = |script: Script, text: &str| {
        let padded = [text.as_bytes(), &[0; 4]].concat();
        padded.windows(5).flat_map(TryInto::try_into).all(|window| script.is_quiet(window))
    };
    Script::ALL.into_iter().all(|script| {
        let takes = |c: &char| is_quiet(script, c.encode_utf8(&mut [0; 4]));
        touched.iter().copied().filter(|&c| entry(c) & MINDS != 0).filter(takes).all(|next| {
            let reaches = entry(next) & JOINS != 0 && canonical_combining_class(next) != 0;
            let minded = touched.iter().copied().filter(|&c| entry(next) & entry(c) >> SHOWS != 0);
            let mut pairs = minded.filter(takes).map(|c| String::from_iter([c, next]));
            entry(next) & FORBIDDEN == 0
                && !reaches
                && pairs.all(|pair| is_nfc(&pair) || !is_quiet(script, &pair))
        })
    })
}
