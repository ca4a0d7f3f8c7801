//! Normalization Form C (UAX #15). The check takes linear time, and does not allocate.

mod script;
mod tables;

use alloc::string::String;
use alloc::vec::Vec;

pub use self::tables::UNICODE_VERSION;

use self::script::{Script, Window};
use self::tables::{SCRIPTS_HOLD, class, compose, decompose, entry, entry_in};
use super::nfc_class::{CODE_BITS, FORBIDDEN, JOINS, MINDS, PLAIN, SHOWS};
use super::sorting::sort_by;

/// Bytes that a [`Script`] tests at once.
const STEP: usize = 16;
/// Those, and the bytes after them that it looks at.
const SEEN: usize = STEP + size_of::<Window>() - 1;
/// Bytes that are looked up one character at a time, before a [`Script`] is tried again.
const STRETCH: usize = 256;

fn minds(c: char) -> bool {
    !c.is_ascii() && entry(c) & MINDS != 0
}

/// Gives the answer of `unicode_normalization::is_nfc`.
pub fn is_nfc(text: &str) -> bool {
    if cfg!(for_size) {
        return is_nfc_exactly(text);
    }
    if text.len() < SEEN {
        return !has_suspects(text) || is_nfc_exactly(text);
    }
    let mut rest = text;
    loop {
        let quiet = quiet_len(rest.as_bytes());
        if quiet == rest.len() {
            return true;
        }
        let (stretch, after) = stretch_at(rest, quiet);
        if has_suspects(stretch) && !is_nfc_exactly(stretch) {
            return false;
        }
        rest = after;
    }
}

/// A part of `text` that goes on from `at` and is normalized on its own, and what follows it.
#[inline]
fn stretch_at(text: &str, at: usize) -> (&str, &str) {
    let is_border = |at: &usize| text.get(*at..).is_some_and(|rest| !rest.starts_with(minds));
    let start = (1..at).rfind(is_border).unwrap_or(0);
    let end = (at + STRETCH..text.len()).find(is_border).unwrap_or(text.len());
    (&text[start..end], &text[end..])
}

/// Gives the text of `UnicodeNormalization::nfc`, but works only on the characters that mind their
/// neighbours, and the one before them.
pub fn normalize(text: &str) -> String {
    let (mut normal, mut rest) = (String::with_capacity(text.len()), text);
    let mut parts = Vec::new();
    while let Some(first) = rest.find(minds) {
        let start = rest[..first].char_indices().next_back().map_or(0, |(start, _)| start);
        let end = rest[first..].find(|c| !minds(c)).map_or(rest.len(), |len| first + len);
        normal.push_str(&rest[..start]);
        for c in rest[start..end].chars() {
            decompose(c, &mut |part| parts.push(Part::pack(part, parts.len())));
        }
        recompose(&mut parts);
        normal.extend(parts.drain(..).map(|part| Part::unpack(part).char));
        rest = &rest[end..];
    }
    normal + rest
}

/// A character of a decomposition.
struct Part {
    class: u8,
    char: char,
}

impl Part {
    /// As a number that sorts by class, and within one class by `place`.
    fn pack(c: char, place: usize) -> u64 {
        u64::from(class(c)) << 56 | (place as u64) << CODE_BITS | u64::from(c)
    }

    fn unpack(part: u64) -> Self {
        let char = char::from_u32(part as u32 % (1 << CODE_BITS)).unwrap_or_default();
        Self { class: (part >> 56) as u8, char }
    }
}

/// Canonical ordering, then canonical composition (The Unicode Standard, §3.11).
fn recompose(parts: &mut Vec<u64>) {
    parts
        .split_mut(|&part| Part::unpack(part).class == 0)
        .for_each(|marks| sort_by(marks, Ord::cmp));
    let (mut starter, mut kept) = (None::<usize>, 0);
    for index in 0..parts.len() {
        let next = Part::unpack(parts[index]);
        let is_near =
            |&at: &usize| at + 1 == kept || Part::unpack(parts[kept - 1]).class < next.class;
        if let Some(at) = starter.filter(is_near) {
            if let Some(composite) = compose(Part::unpack(parts[at]).char, next.char) {
                parts[at] = composite.into();
                continue;
            }
        }
        if next.class == 0 {
            starter = Some(kept);
        }
        parts[kept] = parts[index];
        kept += 1;
    }
    parts.truncate(kept);
}

/// A length up to which the text is in NFC, as far as scripts can tell.
#[inline]
fn quiet_len(bytes: &[u8]) -> usize {
    if !SCRIPTS_HOLD {
        return 0;
    }
    let (mut script, mut len) = (Script::guess(bytes), 0usize);
    loop {
        // The new script must also take the last character of the old one, which may be a mark.
        let from = len.saturating_sub(4);
        let end = match script {
            Script::Latin => quiet_end(bytes, from, |window| Script::Latin.is_quiet(window)),
            Script::Symbols => quiet_end(bytes, from, |window| Script::Symbols.is_quiet(window)),
            Script::Cyrillic => quiet_end(bytes, from, |window| Script::Cyrillic.is_quiet(window)),
            Script::Mediterranean => {
                quiet_end(bytes, from, |window| Script::Mediterranean.is_quiet(window))
            }
            Script::Indic => quiet_end(bytes, from, |window| Script::Indic.is_quiet(window)),
            Script::Thai => quiet_end(bytes, from, |window| Script::Thai.is_quiet(window)),
            Script::EastAsian => {
                quiet_end(bytes, from, |window| Script::EastAsian.is_quiet(window))
            }
        };
        let is_stuck = end <= len && (len > 0 || script != Script::guess(bytes));
        len = len.max(end);
        let mut guesses = (len..bytes.len()).take(STEP).map(|at| Script::guess(&bytes[at..]));
        match guesses.find(|&guess| guess != script && guess != Script::Latin) {
            Some(other) if !is_stuck => script = other,
            _ => return len,
        }
    }
}

/// Where the first block from `at` on starts that is not quiet at every byte, or else the end.
#[inline(never)]
fn quiet_end(bytes: &[u8], mut at: usize, is_quiet: impl Fn(&Window) -> bool) -> usize {
    #[cfg_attr(for_speed, inline(always))]
    fn all(block: &[u8; SEEN], is_quiet: &impl Fn(&Window) -> bool) -> bool {
        // Loaded as numbers, the lanes become four vectors.
        let lane = |skip: usize| {
            u128::from_ne_bytes(*block[skip..].first_chunk().unwrap_or(&[0; STEP])).to_ne_bytes()
        };
        let (a, b, c, e) = (lane(0), lane(1), lane(2), lane(4));
        (0..STEP).fold(0u8, |loud, i| loud | u8::from(!is_quiet(&[a[i], b[i], c[i], 0, e[i]]))) == 0
    }
    let Some(last) = bytes.last_chunk() else { return at };
    while let Some(block) = bytes[at..].first_chunk() {
        if !all(block, &is_quiet) {
            return at;
        }
        at += STEP;
    }
    let mut padded = [0; SEEN];
    padded[..STEP].copy_from_slice(&last[SEEN - STEP..]);
    if all(last, &is_quiet) && all(&padded, &is_quiet) { bytes.len() } else { at }
}

/// Whether any character minds its neighbour. Most text has none that does.
fn has_suspects(text: &str) -> bool {
    // Taking all of ASCII for a base saves its lookup.
    const ASCII: u8 = PLAIN | JOINS << SHOWS;
    let bits = |byte: &u8, mask: u8| usize::from(byte & mask);
    let (mut last, mut suspects) = (ASCII, 0);
    let mut meet = |entry: u8| {
        suspects |= entry & last >> SHOWS;
        last = entry;
    };
    let mut rest = text.as_bytes();
    // A script keeps to one width, so each width has a loop of its own.
    while !rest.is_empty() {
        while let [a @ 0xe0..0xf0, b, low, tail @ ..] = rest {
            meet(entry_in(bits(a, 0x0f) << 6 | bits(b, 0x3f), *low));
            rest = tail;
        }
        while let [a @ 0xc0..0xe0, low, tail @ ..] = rest {
            meet(entry_in(bits(a, 0x1f), *low));
            rest = tail;
        }
        match rest {
            [0..0x80, tail @ ..] => {
                meet(ASCII);
                rest = past_ascii_words(tail);
            }
            [a @ 0xf0..=0xff, b, c, low, tail @ ..] => {
                meet(entry_in(bits(a, 0x07) << 12 | bits(b, 0x3f) << 6 | bits(c, 0x3f), *low));
                rest = tail;
            }
            _ => {}
        }
    }
    suspects != 0
}

/// Passes leading ASCII, for as long as eight bytes are left.
#[cfg_attr(for_speed, inline(always))]
fn past_ascii_words(mut rest: &[u8]) -> &[u8] {
    while let Some((word, tail)) = rest.split_first_chunk() {
        match u64::from_le_bytes(*word) & 0x8080_8080_8080_8080 {
            0 => rest = tail,
            high => return &rest[high.trailing_zeros() as usize / 8..],
        }
    }
    rest
}

/// The quick check of UAX #15 §9, with each "maybe" settled on the spot: the text before the
/// character is known to be NFC, so the only change left is that it joins the last starter.
#[inline(never)]
fn is_nfc_exactly(text: &str) -> bool {
    let (mut starter, mut last_order) = (None, 0);
    for c in text.chars() {
        let (entry, order) = (entry(c), class(c));
        if entry & FORBIDDEN != 0 || (order != 0 && order < last_order) {
            return false;
        }
        let blocked = last_order != 0 && last_order >= order;
        if entry & JOINS != 0 && !blocked && starter.is_some_and(|starter| joins(starter, c, order))
        {
            return false;
        }
        if order == 0 {
            starter = (entry >> SHOWS & JOINS != 0).then_some(c);
        }
        last_order = order;
    }
    true
}

/// Whether normalizing would compose `next`, of combining class `order`, with `starter`.
fn joins(starter: char, next: char, order: u8) -> bool {
    if order == 0 {
        // Since Unicode 16 such a character can be a composite, whose first part does the joining.
        let mut first = None;
        decompose(next, &mut |part| first = first.or(Some(part)));
        return first.is_some_and(|first| compose(starter, first).is_some());
    }
    // A mark sorts before the starter's own marks of a higher class, and meets it without them.
    let mut base = None;
    decompose(starter, &mut |part| match base {
        None => base = Some(part),
        Some(so_far) if class(part) <= order => base = compose(so_far, part),
        Some(_) => {}
    });
    base.is_some_and(|base| compose(base, next).is_some())
}
