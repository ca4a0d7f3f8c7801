//! Dumps whose lines start with an offset: those of `xxd`, `hexdump`, `od` and their like.
//!
//! A dump does not say how it spells its bytes and offsets. So each spelling is tried, and kept if
//! the offsets count its bytes and any column of text shows them.

use super::{Fault, Outcome, Paste};
use crate::args::Form;
use crate::notation::{escaped, shortened};

/// How a dump spells its bytes.
#[derive(Clone, Copy, PartialEq)]
enum Cells {
    Hex,
    /// Little-endian words, as `hexdump`, `od -x` and `xxd -e` print them.
    HexWords,
    /// `xxd -b`.
    Bits,
    /// `od -b`.
    Octal,
    /// Plain `od`.
    OctalWords,
    /// `od -tu1`.
    Decimal,
    /// `od -c`.
    Characters,
}

use Cells::{Bits, Characters, Decimal, Hex, HexWords, Octal, OctalWords};

/// The width of a cell of `Decimal` and `Characters`, which stands at its right.
const PITCH: usize = 4;

impl Cells {
    fn what(self) -> &'static str {
        match self {
            Hex => "a dump in hex",
            HexWords | OctalWords => "a dump of little-endian words",
            Bits => "a dump in bits",
            Octal => "a dump in octal",
            Decimal => "a dump in decimal",
            Characters => "a dump of characters",
        }
    }

    /// The bytes of a cell that comes after `gap` blanks.
    fn read(self, cell: &str, gap: usize) -> Option<Vec<u8>> {
        let number = |radix, width| {
            let is_number = cell.len() == width && cell.chars().all(|c| c.is_digit(radix));
            u16::from_str_radix(cell, radix).ok().filter(|_| is_number)
        };
        let byte = |number: u16| u8::try_from(number).ok().map(|byte| vec![byte]);
        match self {
            Hex => match cell.as_bytes() {
                // OpenSSL marks the middle of a line, and gdb each byte.
                [_, _, b'-', _, _] => hex::decode(cell.replace('-', "")).ok(),
                [b'0', b'x', digits @ ..] if digits.len() == 2 => hex::decode(digits).ok(),
                _ => hex::decode(cell).ok(),
            },
            HexWords => Some(hex::decode(cell).ok()?.into_iter().rev().collect()),
            Bits => byte(number(2, 8)?),
            Octal => byte(number(8, 3)?),
            OctalWords => Some(number(8, 6)?.to_le_bytes().into()),
            Decimal if cell.len() > 1 && cell.starts_with('0') => None,
            Decimal => byte(number(10, PITCH.checked_sub(gap)?)?),
            Characters => match cell.as_bytes() {
                [] => Some(vec![b' ']),
                [c @ b'!'..=b'~'] => Some(vec![*c]),
                [b'\\', b'0'] => Some(vec![0]),
                [b'\\', c] => byte(7 + b"abtnvfr".iter().position(|known| known == c)? as u16),
                _ => byte(number(8, 3)?),
            },
        }
    }
}

struct Line<'a> {
    at: usize,
    /// The digits of its offset, or `*` for repeats of the line before.
    offset: &'a str,
    has_colon: bool,
    /// What follows the offset, and where that starts.
    rest: &'a str,
    rest_at: usize,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.split('\n').filter_map(move |line| {
        let line = line.trim_start();
        let at = line.as_ptr().addr() - text.as_ptr().addr();
        let first = line.split(char::is_whitespace).next().filter(|first| !first.is_empty())?;
        let mut rest = &line[first.len()..];
        let mut has_colon = first.ends_with(':');
        // OpenSSL puts a dash after the offset, and gdb a symbol.
        if let Some(after) = rest.strip_prefix(" - ").filter(|_| first.len() == 4) {
            (rest, has_colon) = (after, true);
        } else if let Some((_, after)) =
            rest.split_once(">:").filter(|_| first.starts_with("0x") && !has_colon)
        {
            (rest, has_colon) = (after, true);
        }
        let offset = first.trim_end_matches(':').trim_start_matches("0x");
        let rest_at = at + line.len() - rest.len();
        (!first.starts_with('#')).then_some(Line { at, offset, has_colon, rest, rest_at })
    })
}

pub fn read(text: &str, limit: usize) -> Outcome {
    let first = lines(text).next()?;
    let start = u64::from_str_radix(first.offset, 16).ok().filter(|_| first.offset.len() >= 4)?;
    let is_set_off = first.has_colon || first.rest.starts_with("  ");
    let has_final_offset =
        lines(text).skip(1).last().is_some_and(|last| last.rest.trim().is_empty());
    let is_marked = match start {
        0 => {
            is_set_off
                || first.offset.len() >= 6 && lines(text).nth(1).is_some()
                || first.rest.trim_end().ends_with('|')
        }
        _ => first.offset.len() >= 8 && (first.has_colon || first.rest.trim_end().ends_with('|')),
    };
    (is_marked && !first.rest.trim().is_empty()).then_some(())?;
    let mut readings: Vec<Reading> = Vec::new();
    let mut furthest: Option<Fault> = None;
    for cells in spellings(&first, has_final_offset) {
        for radix in [16, 8, 10] {
            match Reading::new(text, cells, radix, limit) {
                Ok(reading) => {
                    let is_settled = !reading.has_repeats && cells != Characters;
                    readings.push(reading);
                    if is_settled {
                        break;
                    }
                }
                Err(fault) if furthest.as_ref().is_none_or(|other| fault.1 > other.1) => {
                    furthest = Some(fault)
                }
                Err(_) => {}
            }
        }
    }
    // After a colon, only the text can show that the words are those of `xxd -e`.
    readings.retain(|reading| reading.cells != HexWords || !first.has_colon || reading.agrees);
    // A column that was not kept up with an edit counts only where no spelling agrees with it.
    if readings.iter().any(|reading| !reading.disagrees) {
        readings.retain(|reading| !reading.disagrees);
    } else {
        readings.truncate(1);
    }
    // Both orders of a group can show the same column, and `xxd` is seldom given `-e`.
    if let [Reading { cells: Hex, .. }, Reading { cells: HexWords, .. }] = *readings {
        if first.rest.split_whitespace().next().is_some_and(|cell| cell.len() < 8) {
            readings.truncate(1);
        }
    }
    let is_proven = first.offset.len() >= 6 || text[first.at..].starts_with("0x");
    let pastes = Vec::from_iter(readings.into_iter().enumerate().map(|(index, reading)| {
        let paste =
            Paste { is_proven, ..Paste::new(reading.cells.what(), Form::Hex, reading.bytes) };
        match reading.cells {
            _ if reading.disagrees => {
                paste.doubted(", although its column of text shows other bytes")
            }
            _ if start > 0 && !text[first.at..].starts_with("0x") => {
                paste.doubted(", although its first offset is not zero")
            }
            HexWords if index > 0 && first.has_colon => paste.doubted(", as `xxd -e` prints them"),
            _ => paste,
        }
    }));
    if pastes.is_empty() { furthest.map(Err) } else { Some(Ok(pastes)) }
}

/// The spellings that a dump with this first line could have, the likeliest first.
fn spellings(first: &Line, has_final_offset: bool) -> Vec<Cells> {
    let width = first.rest.split_whitespace().next().map_or(0, str::len);
    let gap = first.rest.len() - first.rest.trim_start().len();
    // `od` sets decimal numbers off by more than one space, and hex by exactly one.
    let is_spread = matches!(first.offset.len(), 6 | 7)
        && gap > 1
        && (has_final_offset || first.offset.len() == 7)
        && first
            .rest
            .trim()
            .split(' ')
            .collect::<Vec<_>>()
            .windows(2)
            .all(|pair| pair.contains(&""));
    let hex: &[Cells] = match width {
        _ if first.has_colon && width > 2 && !first.rest.contains("0x") => &[Hex, HexWords, Bits],
        _ if first.has_colon => &[Hex],
        // `hexdump -x` spreads its words.
        4 if has_final_offset && gap == 4 => &[HexWords],
        _ if is_spread => &[],
        4 | 8 | 16 if has_final_offset => &[HexWords],
        // Without the final offset, padding could not be told from data.
        _ if width > 2 && first.offset.len() == 7 => &[],
        _ => &[Hex],
    };
    let od: &[Cells] =
        if first.has_colon { &[] } else { &[Octal, OctalWords, Decimal, Characters] };
    let all = hex.iter().chain(od).copied();
    all.filter(|&cells| cells != Hex || width != 6 || !has_final_offset).collect()
}

struct Reading {
    cells: Cells,
    bytes: Vec<u8>,
    has_repeats: bool,
    /// Whether the text on some line shows its bytes, and whether that on some line shows others.
    agrees: bool,
    disagrees: bool,
}

impl Reading {
    fn new(text: &str, cells: Cells, radix: u32, limit: usize) -> Result<Self, Fault> {
        let mut reading =
            Self { cells, bytes: Vec::new(), has_repeats: false, agrees: false, disagrees: false };
        let (mut start, mut star, mut row_len) = (None, None, 0);
        for line in lines(text) {
            if line.offset == "*" {
                star = Some(line.at);
                continue;
            }
            let offset = u64::from_str_radix(line.offset, radix).map_err(|_| {
                let found = shortened(&escaped(line.offset));
                Fault(
                    format!("a line of this dump starts with `{found}`, not an offset; remove it"),
                    line.at,
                )
            })?;
            let len = offset.checked_sub(*start.get_or_insert(offset));
            let len = len.and_then(|len| usize::try_from(len).ok()).unwrap_or(usize::MAX);
            if star.take().is_some() {
                reading.repeat(row_len, len, limit, line.at)?;
            }
            let have = reading.bytes.len();
            let is_final = line.rest.trim().is_empty() && len < have;
            if is_final && reading.is_padding(len) {
                reading.bytes.truncate(len);
            } else if len != have {
                let message = format!(
                    "this offset does not follow from the {have} bytes before it; check that the dump is complete"
                );
                return Err(Fault(message, line.at));
            }
            reading.row(&line)?;
            row_len = reading.bytes.len() - len;
        }
        star.map_or(Ok(reading), |at| {
            Err(Fault("no offset follows this `*`; check that the dump is complete".into(), at))
        })
    }

    /// Whether the bytes from `len` on only fill up the last cell or line.
    fn is_padding(&self, len: usize) -> bool {
        let (filler, most) = match self.cells {
            HexWords => (0, 7),
            OctalWords => (0, 1),
            Characters => (b' ', 15),
            _ => (0, 0),
        };
        self.bytes.len() - len <= most && self.bytes[len..].iter().all(|&byte| byte == filler)
    }

    /// Repeats the last row as often as it fits into `len` bytes.
    fn repeat(&mut self, row_len: usize, len: usize, limit: usize, at: usize) -> Result<(), Fault> {
        if len > limit {
            return Err(Fault(
                format!("the dump is longer than {limit} bytes; raise --max-len"),
                at,
            ));
        }
        self.has_repeats = true;
        // `hexdump` also leaves out a last, short line that starts like the one before it.
        while self.bytes.len() < len && row_len > 0 {
            let from = self.bytes.len() - row_len;
            self.bytes.extend_from_within(from..from + row_len.min(len - self.bytes.len()));
        }
        Ok(())
    }

    fn row(&mut self, line: &Line) -> Result<(), Fault> {
        let (start, mut rest) = (self.bytes.len(), line.rest);
        let width = rest.split_whitespace().next().map_or(0, str::len);
        loop {
            let tail = rest.trim_start();
            let gap = rest[..rest.len() - tail.len()].chars().count();
            let (cell, len) = match rest.get(..PITCH).filter(|cell| cell.starts_with(' ')) {
                Some(cell) if self.cells == Characters => (cell.trim_start(), PITCH),
                _ if tail.is_empty() => return Ok(()),
                _ => {
                    let cell = tail.split(char::is_whitespace).next().unwrap_or_default();
                    (cell, rest.len() - tail.len() + cell.len())
                }
            };
            let is_placed = match self.cells {
                Characters => len == PITCH,
                // A column of text can be all hex digits, but it stands further off, or is wider.
                Hex if self.bytes.len() > start => {
                    gap <= 2 && (cell.len() <= width || cell.contains('-'))
                }
                _ => true,
            };
            let bytes = self.cells.read(cell, gap).filter(|_| is_placed);
            let may_be_text = self.bytes.len() > start && self.cells != Characters;
            if may_be_text && (gap > 1 || bytes.is_none()) && shows(tail, &self.bytes[start..]) {
                self.agrees = true;
                return Ok(());
            }
            match bytes {
                Some(bytes) => self.bytes.extend(bytes),
                None if may_be_text && gap > 1 && is_column(tail, self.bytes.len() - start) => {
                    self.disagrees = true;
                    return Ok(());
                }
                None => {
                    let message = format!(
                        "`{}` is neither bytes of this dump nor their text; `xxd` and `od -tx1` print dumps that are read",
                        shortened(&escaped(cell))
                    );
                    return Err(Fault(message, line.rest_at + line.rest.len() - tail.len()));
                }
            }
            rest = &rest[len..];
        }
    }
}

/// Whether `text` is short enough to be the column beside `len` bytes.
fn is_column(text: &str, len: usize) -> bool {
    text.trim_end().chars().count() <= len + 2
}

/// Whether `column` is the text that dumps print beside `bytes`. Blanks are lost too easily to count.
fn shows(column: &str, bytes: &[u8]) -> bool {
    let column = column.trim_end();
    let inside = |open, close| column.strip_prefix(open)?.strip_suffix(close);
    [Some(column), inside('|', '|'), inside('>', '<')].into_iter().flatten().any(|column| {
        let mut shown = column.chars().filter(|c| !c.is_whitespace());
        let agrees = bytes.iter().filter(|&&byte| byte != b' ').all(|&byte| match shown.next() {
            Some(c) if byte.is_ascii_graphic() => c == char::from(byte),
            Some(c) => c == '.' || !c.is_ascii(),
            // The zero that fills up a word is not shown.
            None => byte == 0,
        });
        agrees && shown.next().is_none()
    })
}

/// What `od -An` may have printed. Its words look like plain hex, but are in another order.
pub fn without_offsets(text: &str) -> Vec<Paste> {
    let width = text.split_whitespace().next().map_or(0, str::len);
    let cells = match width {
        _ if !text.starts_with(' ') || text.starts_with("  ") => return Vec::new(),
        3 => Octal,
        4 | 8 => HexWords,
        6 => OctalWords,
        _ => return Vec::new(),
    };
    let read = |cell: &str| cells.read(cell, 1).filter(|_| cell.len() == width);
    let Some(mut bytes) =
        text.split_whitespace().map(read).collect::<Option<Vec<_>>>().map(|all| all.concat())
    else {
        return Vec::new();
    };
    let what = format!("{} by `od -An`, which is read only with its offsets", cells.what());
    let mut pastes = Vec::new();
    // Zeros at the end may be padding.
    for _ in 0..width / 2 {
        pastes.push(Paste { flag: None, ..Paste::new(&what, Form::Hex, bytes.clone()) });
        if bytes.pop() != Some(0) {
            break;
        }
    }
    pastes
}
