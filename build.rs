//! Derives the NFC lookup table from the `unicode-normalization` that the user's build resolves,
//! so that the fast check and the normalizer always speak of the same Unicode version.

use std::collections::HashMap;
use std::error::Error;
use std::path::Path;
use std::{env, fs, iter};

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{IsNormalized, UNICODE_VERSION, is_nfc_quick};

#[path = "src/wire/nfc_class.rs"]
mod nfc_class;
use nfc_class::{BLOCK, FORBIDDEN, JOINS, MARK, MINDS, PLAIN, SHOWS, is_quiet};

fn main() -> Result<(), Box<dyn Error>> {
    // Forced inlining folds field names into constants. Without optimization it would only grow the
    // stack frames, and when optimizing for size, the program.
    if matches!(env::var("OPT_LEVEL")?.as_str(), "2" | "3") {
        println!("cargo::rustc-cfg=for_speed");
    }

    let classes = classes();

    // Block 0 is the block of plain characters, which most of Unicode shares.
    let mut blocks: Vec<&[u8]> = vec![&[PLAIN; BLOCK]];
    let mut numbers = HashMap::from([(blocks[0], 0)]);
    let mut index: Vec<usize> = classes
        .chunks(BLOCK)
        .map(|block| {
            *numbers.entry(block).or_insert_with(|| {
                blocks.push(block);
                blocks.len() - 1
            })
        })
        .collect();
    while index.last() == Some(&0) {
        index.pop();
    }

    let quiet_holds = ('\0'..=char::MAX).filter(|&c| classes[c as usize] & MINDS != 0).all(|c| {
        let mut bytes = [0; 4];
        c.encode_utf8(&mut bytes);
        !is_quiet(bytes[0], bytes[1], bytes[2])
    });

    // Rust 1.85 does not count a use in `const _`, which is the version's only one.
    let source = format!(
        "#[allow(dead_code)]\n\
         const TABLE_VERSION: (u8, u8, u8) = {UNICODE_VERSION:?};\n\
         const QUIET_HOLDS: bool = {quiet_holds};\n\
         static INDEX: [u16; {}] = {index:?};\n\
         static BLOCKS: [[u8; BLOCK]; {}] = {blocks:?};\n",
        index.len(),
        blocks.len(),
    );
    let directory = env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
    fs::write(Path::new(&directory).join("nfc_table.rs"), source)?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}

/// The entry of every code point.
fn classes() -> Vec<u8> {
    let mut classes = vec![PLAIN; char::MAX as usize + 1];
    for c in '\0'..=char::MAX {
        if canonical_combining_class(c) != 0 {
            classes[c as usize] |= MARK | (MARK | JOINS) << SHOWS;
        }
        match is_nfc_quick(iter::once(c)) {
            IsNormalized::Yes => {}
            IsNormalized::Maybe => classes[c as usize] |= JOINS,
            IsNormalized::No => {
                classes[c as usize] |= FORBIDDEN;
                continue;
            }
        }
        // Whatever a character can join is the base of some composite, or is a composite itself.
        let mut base = None;
        decompose_canonical(c, |part| base = base.or(Some(part)));
        if let Some(base) = base.filter(|&base| base != c) {
            classes[base as usize] |= JOINS << SHOWS;
            classes[c as usize] |= JOINS << SHOWS;
        }
    }
    classes
}
