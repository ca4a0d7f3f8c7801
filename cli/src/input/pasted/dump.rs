//! Dumps whose lines start with an offset: those of `xxd`, `hexdump`, `od` and their like.
//!
//! A dump does not say how it spells its bytes and offsets. So each spelling is tried, and kept if
//! the offsets count its bytes and any column of text shows them.

use super::{Fault, Outcome, Paste};
use crate::args::Form;
use crate::notation::{escaped, shortened};

/// How a dump spells its bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Cells {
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

const ADVICE: &str = "`xxd` and `od -tx1` print dumps that are read";

impl Cells {
    pub fn what(self) -> &'static str {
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
    pub fn read(self, cell: &str, gap: usize) -> Option<Vec<u8>> {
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

impl Line<'_> {
    /// How many blanks come before its first cell, and that cell's width.
    fn cell(&self) -> (usize, usize) {
        let width = self.rest.split_whitespace().next().map_or(0, str::len);
        (self.rest.len() - self.rest.trim_start().len(), width)
    }

    /// Whether its first cell is part of a word, which `xxd -e` puts at the word's right.
    fn has_short_word(&self) -> bool {
        let (gap, width) = self.cell();
        self.has_colon && gap > 2 && width > 2 && (gap + width - 1).is_power_of_two()
    }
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
    (!first.rest.trim_start().starts_with('"') || !first.has_colon).then_some(())?;
    if is_debuggers_numbers(text) {
        let message = "this is a debugger's dump whose cells lack 0x, so their base and size are unknown; print bytes in hex, as in `x/16xb`";
        return Some(Err(Fault(message.into(), first.rest_at)));
    }
    let is_set_off = first.has_colon || first.rest.starts_with("  ");
    let has_final_offset =
        lines(text).skip(1).last().is_some_and(|last| last.rest.trim().is_empty());
    let is_marked = match start {
        0 => {
            is_set_off
                || first.offset.len() >= 6 && lines(text).nth(1).is_some()
                || first.rest.trim_end().ends_with('|')
        }
        // `od -j` and `hexdump -s` start further on.
        _ if is_framed(text) => true,
        // gdb's addresses can be short.
        _ if first.has_colon && first.rest.starts_with("\t0x") => true,
        _ => first.offset.len() >= 8 && (first.has_colon || first.rest.trim_end().ends_with('|')),
    };
    (is_marked && !first.rest.trim().is_empty()).then_some(())?;
    if let Some(at) = second_spelling(text, &first) {
        let message =
            format!("this dump spells each byte in several ways, which is not read; {ADVICE}");
        return Some(Err(Fault(message, at)));
    }
    let mut readings: Vec<Reading> = Vec::new();
    let mut furthest: Option<Fault> = None;
    for cells in spellings(&first, has_final_offset) {
        let before = readings.len();
        for &rank in radixes(&first, cells) {
            for &radix in rank {
                match Reading::new(text, cells, radix, limit) {
                    Ok(new) if readings[before..].iter().any(|old| old.bytes == new.bytes) => {}
                    Ok(new) => readings.push(Reading { is_second: readings.len() > before, ..new }),
                    Err(fault) if furthest.as_ref().is_none_or(|other| fault.1 > other.1) => {
                        furthest = Some(fault)
                    }
                    Err(_) => {}
                }
            }
            if readings.len() > before {
                break;
            }
        }
    }
    // After a colon, only the text or the layout can rule out that the words are those of `xxd -e`.
    let lacks_text = readings.iter().all(|reading| !reading.agrees && !reading.disagrees);
    let may_be_words =
        !first.has_colon || first.has_short_word() || lacks_text && first.offset.len() == 8;
    readings.retain(|reading| reading.cells != HexWords || may_be_words || reading.agrees);
    // A column that was not kept up with an edit counts only where no spelling agrees with it.
    if readings.iter().any(|reading| !reading.disagrees) {
        readings.retain(|reading| !reading.disagrees);
    } else {
        readings.truncate(1);
    }
    let is_proven = first.offset.len() >= 6 || text[first.at..].starts_with("0x");
    // `xxd` sets its text off by two spaces.
    let is_collapsed = first.has_colon
        && first.offset.len() == 8
        && !first.rest.contains("0x")
        && !text.contains("  ");
    let pastes = Vec::from_iter(readings.into_iter().enumerate().map(|(index, reading)| {
        let paste =
            Paste { is_proven, ..Paste::new(reading.cells.what(), Form::Hex, reading.bytes) };
        match reading.cells {
            _ if is_collapsed => paste.doubted(
                " whose spaces are collapsed, so text at the end of a line may pass for bytes",
            ),
            Characters | OctalWords if !has_final_offset => {
                paste.doubted(" that lacks its last offset, so padding may pass for bytes")
            }
            _ if reading.disagrees => {
                paste.doubted(", although its column of text shows other bytes")
            }
            _ if start > 0 && !text[first.at..].starts_with("0x") => {
                paste.doubted(", although its first offset is not zero")
            }
            _ if reading.is_second => {
                paste.doubted(&format!(", with its offsets taken to be in base {}", reading.radix))
            }
            HexWords if index > 0 && first.has_colon => paste.doubted(", as `xxd -e` prints them"),
            _ => paste,
        }
    }));
    if pastes.is_empty() {
        furthest.map(|fault| Err(named(fault, &first)))
    } else {
        Some(Ok(pastes))
    }
}

/// Whether the text is a dump, even if it cannot be read as one and is hex by chance.
pub fn is_certain(text: &str) -> bool {
    is_framed(text) || is_debuggers_numbers(text)
}

/// Whether the first line is an address with cells that are not hex, as from gdb's `x/3ub`.
fn is_debuggers_numbers(text: &str) -> bool {
    lines(text).next().is_some_and(|first| {
        let (label, cells) = (&text[first.at..first.rest_at], first.rest.trim());
        let numbers = || cells.split_whitespace().map(|cell| (cell, cell.parse::<i128>()));
        // A terminal turns gdb's tabs into blanks. The offsets of `tcpdump` have four digits.
        let are_numbers = first.offset.len() > 4
            && numbers().all(|(cell, number)| {
                number.is_ok_and(|number| number.to_string() == cell || cells.contains("  "))
            });
        label.starts_with("0x")
            && first.has_colon
            && !cells.is_empty()
            && !cells.starts_with("0x")
            && (first.rest.starts_with('\t') || label.contains('<') || are_numbers)
    })
}

/// Whether the text starts with a padded offset, and ends with another on a line of its own.
/// That is no chance, even if the lines between them cannot be read.
fn is_framed(text: &str) -> bool {
    lines(text).next().zip(lines(text).skip(1).last()).is_some_and(|(first, last)| {
        // An odd number of digits is no plain hex, so there one zero is enough.
        let padding = if first.offset.len() == 7 { "0" } else { "0000" };
        first.offset.len() >= 6
            && first.offset.starts_with(padding)
            && !first.rest.trim().is_empty()
            && last.offset.len() == first.offset.len()
            && last.rest.trim().is_empty()
    })
}

/// Where `od` has put a line without an offset under the first, as it does for `-tx1c`.
fn second_spelling(text: &str, first: &Line) -> Option<usize> {
    let at = first.rest_at + first.rest.len() + 1;
    let (line, after) = text.get(at..)?.split_once('\n')?;
    let word = line.split_whitespace().next().unwrap_or_default();
    let is_under = line.trim_end_matches('\r').len()
        == first.offset.len() + first.rest.trim_end().len()
        && line.bytes().take(first.offset.len() + 1).all(|byte| byte == b' ');
    (is_under && word.len() != first.offset.len() && !after.trim().is_empty()).then_some(at)
}

/// A fault in a first line of decimal numbers shows what kind of dump this is.
fn named(fault: Fault, first: &Line) -> Fault {
    let are_numbers = first.rest.split_whitespace().all(|cell| cell.parse::<i128>().is_ok());
    if first.has_colon || !are_numbers || fault.1 > first.rest_at + first.rest.len() {
        return fault;
    }
    let what = "a dump of wide or signed numbers, as from `od -d` or `od -td1`";
    Fault(format!("this is {what}, which is not read; {ADVICE}"), first.at)
}

/// The radixes that the offsets could have. A later rank counts only if no earlier one fits.
fn radixes(first: &Line, cells: Cells) -> &'static [&'static [u32]] {
    match (first.offset.len(), cells, first.cell()) {
        // `xxd`, also with `-d`.
        (8, ..) if first.has_colon => &[&[16, 10]],
        // `hexdump -x` and `hexdump -o`.
        (7, HexWords | OctalWords, (2.., _)) => &[&[16], &[8, 10]],
        // `od` and `hexdump` print these alike.
        (7, HexWords, (_, 4)) | (7, Octal | Characters, _) => &[&[8, 16, 10]],
        // `od`, which has six digits for hex.
        (7, ..) => &[&[8, 10], &[16]],
        _ => &[&[16], &[8, 10]],
    }
}

/// The spellings that a dump with this first line could have, the likeliest first.
fn spellings(first: &Line, has_final_offset: bool) -> Vec<Cells> {
    let (gap, width) = first.cell();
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
        _ if first.has_short_word() && !first.rest.contains("0x") => &[HexWords],
        _ if first.has_colon && width > 2 && !first.rest.contains("0x") => &[Hex, HexWords, Bits],
        _ if first.has_colon => &[Hex],
        // `hexdump -x` spreads its words.
        4 if has_final_offset && gap == 4 => &[HexWords],
        _ if is_spread => &[],
        4 | 8 | 16 if has_final_offset => &[HexWords],
        // Without the final offset, padding could not be told from data.
        _ if width > 2 && first.offset.len() == 7 => &[],
        4 | 8 | 16 if first.offset == "000000" => &[],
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
    radix: u32,
    /// Whether a likelier radix also fits, and gives other bytes.
    is_second: bool,
    /// The width of the dump's first cell with the blanks before it, and without them.
    pitch: usize,
    width: usize,
    /// Whether the text on some line shows its bytes, and whether that on some line shows others.
    agrees: bool,
    disagrees: bool,
}

impl Reading {
    fn new(text: &str, cells: Cells, radix: u32, limit: usize) -> Result<Self, Fault> {
        let (gap, width) = lines(text).next().map_or((0, 0), |first| first.cell());
        let (bytes, is_second, agrees, disagrees) = Default::default();
        let mut reading =
            Self { cells, bytes, radix, is_second, pitch: gap + width, width, agrees, disagrees };
        let (mut start, mut star, mut row_len) = (None, None, 0);
        for line in lines(text) {
            if line.offset == "*" {
                star = Some(line.at);
                continue;
            }
            u64::from_str_radix(line.offset, 16).map_err(|_| {
                let found = shortened(&escaped(line.offset));
                Fault(
                    format!("a line of this dump starts with `{found}`, not an offset; remove it"),
                    line.at,
                )
            })?;
            let offset = u64::from_str_radix(line.offset, radix).ok();
            if offset == Some(0) && !reading.bytes.is_empty() {
                let message = "a second dump starts here; give each in a file of its own";
                return Err(Fault(message.into(), line.at));
            }
            let astray = |have: usize| {
                let message = format!(
                    "this offset does not follow from the {have} bytes before it; check that the dump is complete"
                );
                Fault(message, line.at)
            };
            let len = offset.and_then(|offset| offset.checked_sub(*start.get_or_insert(offset)));
            let len = len.and_then(|len| usize::try_from(len).ok());
            let len = len.ok_or_else(|| astray(reading.bytes.len()))?;
            let is_final = line.rest.trim().is_empty();
            if star.take().is_some() {
                // A star stands for whole lines. Only `hexdump`, whose offsets are hex, also leaves
                // out a last, short line that starts like the one before it.
                let more = len.saturating_sub(reading.bytes.len());
                if more == 0 || more.checked_rem(row_len) != Some(0) && !(is_final && radix == 16) {
                    return Err(astray(reading.bytes.len()));
                }
                reading.repeat(row_len, len, limit, line.at)?;
            }
            let have = reading.bytes.len();
            if is_final && len < have && reading.is_padding(len) {
                reading.bytes.truncate(len);
            } else if len != have {
                return Err(astray(have));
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
            HexWords => (0, (self.width / 2).saturating_sub(1)),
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
        while self.bytes.len() < len && row_len > 0 {
            let from = self.bytes.len() - row_len;
            self.bytes.extend_from_within(from..from + row_len.min(len - self.bytes.len()));
        }
        Ok(())
    }

    fn row(&mut self, line: &Line) -> Result<(), Fault> {
        let (start, mut rest) = (self.bytes.len(), line.rest);
        let (_, width) = line.cell();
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
                // Plain `xxd` puts a short last group at the left.
                HexWords if line.has_colon => len == self.pitch && (len - 1).is_power_of_two(),
                HexWords => cell.len() == self.width,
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
                        "`{}` is neither bytes of this dump nor their text; {ADVICE}",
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
