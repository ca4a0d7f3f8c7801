//! What `od -An` may have printed. Without offsets it looks like plain hex or numbers, so these
//! readings are only ever rivals.

use super::Paste;
use super::dump::Cells::{self, Characters, Hex, HexWords, Octal, OctalWords};
use crate::args::Form;

/// The width of a cell with its blanks, its spelling, and how many bytes it holds.
const SPELLED: [(usize, Cells, usize); 6] = [
    (4, Octal, 1),
    (4, Characters, 1),
    (5, HexWords, 2),
    (9, HexWords, 4),
    (17, HexWords, 8),
    (7, OctalWords, 2),
];
/// The same for decimal numbers, without a sign and with one.
const DECIMAL: [(usize, usize); 7] = [(4, 1), (5, 1), (6, 2), (7, 2), (11, 4), (12, 4), (21, 8)];

pub fn read(text: &str) -> Vec<Paste> {
    let mut pastes = Vec::new();
    if !text.starts_with(' ') {
        return pastes;
    }
    let mut offer = |what: &str, size: usize, bytes: Option<Vec<u8>>| {
        let Some(mut bytes) = bytes else { return };
        let what = format!("{what} by `od -An` (`od -v -tx1` leaves no doubt)");
        // Zeros at the end may be padding.
        for _ in 0..size {
            pastes.push(Paste { flag: None, ..Paste::new(&what, Form::Hex, bytes.clone()) });
            if bytes.pop() != Some(0) {
                break;
            }
        }
    };
    for (pitch, cells, size) in SPELLED {
        let read = |cell: &str| cells.read(cell, 1).filter(|bytes| bytes.len() == size);
        offer(cells.what(), size, columns(text.lines(), pitch, read));
    }
    for (pitch, size) in DECIMAL {
        offer("a dump in decimal", size, columns(text.lines(), pitch, |cell| decimal(cell, size)));
    }
    let octal = |cell: &str| {
        let word = u32::from_str_radix(cell, 8).ok().filter(|_| cell.len() == 11)?;
        Some(word.to_le_bytes().into())
    };
    offer(OctalWords.what(), 4, columns(text.lines(), 12, octal));
    // `od -tx1c` has a line of characters under each line of hex.
    if text.lines().count() % 2 == 0 {
        offer(Hex.what(), 1, columns(text.lines().step_by(2), 4, |cell| Hex.read(cell, 2)));
    }
    pastes
}

/// The bytes of lines that are all cells of one width, each with blanks at its left.
fn columns<'a>(
    lines: impl Iterator<Item = &'a str>,
    pitch: usize,
    read: impl Fn(&str) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for cell in lines.flat_map(|line| line.as_bytes().chunks(pitch)) {
        let cell = std::str::from_utf8(cell).ok().filter(|cell| cell.len() == pitch)?;
        bytes.extend(read(cell.strip_prefix(' ')?.trim_start())?);
    }
    Some(bytes)
}

fn decimal(cell: &str, size: usize) -> Option<Vec<u8>> {
    let (number, bound) = (cell.parse::<i128>().ok()?, 1 << (8 * size));
    let is_plain = number.to_string() == cell && (-bound / 2..bound).contains(&number);
    is_plain.then(|| number.to_le_bytes()[..size].into())
}
