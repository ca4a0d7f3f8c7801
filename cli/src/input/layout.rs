//! What the layout of plain hex says against reading all of its digits as one run of bytes.
//!
//! The decoder minds no gaps, so it takes a log's line number, time or offset for bytes too. No
//! list of such labels could be complete. So this knows the layouts in which bytes alone are
//! printed, and doubts every other.

use super::hex::{self, is_gap};
use super::text::Comment;
use crate::notation::{escaped, shortened};
use crate::scan::Scanner;

const UNPADDED: &str = "hex digits that stand apart were joined into pairs; if a single digit is a whole byte, put a zero in front of it";

/// A line without its comments.
struct Line<'a> {
    words: Vec<&'a str>,
    /// What stands between each word and the next.
    gaps: Vec<&'a str>,
    has_comment: bool,
}

/// The note for hex that starts with `text`, if its layout needs one.
pub fn doubt(text: &str, is_seq: bool) -> Option<String> {
    let code = without_comments(text);
    let lines = code.lines().zip(text.lines()).map(|(code, line)| Line::new(code, code != line));
    let lines = Vec::from_iter(lines.filter(|line| !line.words.is_empty()));
    let label = if is_seq { label_in_sequence(&lines) } else { label_of_item(&lines) };
    // As a whole byte, a single first digit would be all of an item.
    let is_spelled_out = !is_seq && lines.first().is_some_and(|line| line.words[0].len() == 1);
    let is_unpadded = joins_across_gap(&lines) && !is_spelled_out;
    // Where each word may be a byte, the lack of zeros explains the rest.
    let are_bytes = lines.iter().flat_map(|line| &line.words).all(|word| word.len() <= 2);
    match stray_colon(&lines).or(label).filter(|_| !(is_unpadded && are_bytes)) {
        Some(word) => Some(format!(
            "`{}` was read as bytes; if it is a label, such as a line number, a time or the offset of a dump, remove it or give the whole dump",
            shortened(&escaped(word))
        )),
        None => is_unpadded.then(|| UNPADDED.into()),
    }
}

fn without_comments(text: &str) -> String {
    let mut comment = Comment::default();
    text.chars().map(|c| if comment.holds(c) && c != '\n' { ' ' } else { c }).collect()
}

/// Whether the two digits of some byte stand apart on one line. Only a line break wraps.
fn joins_across_gap(lines: &[Line]) -> bool {
    let is_single = |line: &Line| matches!(line.words[..], [word] if word.len() == 1);
    let mut is_inside_byte = false;
    lines.iter().any(|line| {
        let mut words = line.words.iter().enumerate();
        words.any(|(index, word)| {
            let is_joined = is_inside_byte && (index > 0 || line.has_comment);
            is_inside_byte ^= word.len() % 2 == 1 && !is_prefixed_byte(word);
            is_joined
        })
    }) || lines.iter().filter(|line| is_single(line)).nth(1).is_some()
}

fn is_prefixed_byte(word: &str) -> bool {
    matches!(word.as_bytes(), [b'0', b'x' | b'X', _])
}

/// The word before a colon, unless the text is all bytes with a colon between each two.
fn stray_colon<'a>(lines: &[Line<'a>]) -> Option<&'a str> {
    let has_only_colons = |line: &Line| {
        line.gaps.iter().all(|gap| *gap == ":")
            && line.words.iter().all(|word| word.len() == 2 || word.starts_with("0x"))
    };
    let mut pairs = lines.iter().flat_map(|line| line.words.iter().zip(&line.gaps));
    let (word, _) = pairs.find(|(_, gap)| gap.contains(':'))?;
    (!lines.iter().all(has_only_colons)).then_some(word)
}

/// A label leaves one item only if it is a head by chance, and people do set heads off by a space.
fn label_of_item<'a>(lines: &[Line<'a>]) -> Option<&'a str> {
    let line = lines.first().filter(|line| !line.has_comment && !line.is_grid())?;
    let is_set_off = line.gaps.first()?.contains(['\t', ',']);
    (is_set_off && is_decimal(line.words[0])).then_some(line.words[0])
}

fn label_in_sequence<'a>(lines: &[Line<'a>]) -> Option<&'a str> {
    let lines = Vec::from_iter(lines.iter().filter(|line| !line.has_comment));
    let counter = lines.first_chunk().filter(|[first, second]| first.counts_up_to(second));
    let has_message = lines.iter().any(|line| !line.is_decimal() && is_item(&line.words));
    let of_line = |line: &&Line<'a>| match line.words[..] {
        _ if is_item(&line.words) => None,
        // Among messages, a line of several numbers is a time or a count.
        [first, ..] if has_message && line.is_decimal() && !line.is_grid() => Some(first),
        [first, ..] if has_message && line.is_decimal() && line.gaps.contains(&":") => Some(first),
        _ if line.is_grid() => None,
        // People type a short sequence with a space after each item.
        [first, ref rest @ ..]
            if lines.len() == 1
                && line.gaps.iter().all(|gap| *gap == " ")
                && line.words.iter().all(|word| is_item(&[word])) =>
        {
            Some(first).filter(|_| rest.len() == 1 && is_decimal(first) && !first.starts_with('0'))
        }
        [first, .., last] => [first, last]
            .into_iter()
            .find(|word| is_decimal(word))
            .or_else(|| line.words.iter().copied().find(|word| !is_item(&[word]))),
        _ => None,
    };
    counter.map(|[first, _]| first.words[0]).or_else(|| lines.iter().find_map(of_line))
}

impl<'a> Line<'a> {
    fn new(code: &'a str, has_comment: bool) -> Self {
        let code = code.trim_matches(is_gap);
        let pieces = |is_wanted: bool| {
            code.split(move |c| is_gap(c) != is_wanted).filter(|piece| !piece.is_empty()).collect()
        };
        Self { words: pieces(false), gaps: pieces(true), has_comment }
    }

    /// Whether it is cells of one width, evenly set apart, of which only the last may be short.
    fn is_grid(&self) -> bool {
        let [first, middle @ .., last] = &self.words[..] else { return false };
        let width = |word: &str| if is_prefixed_byte(word) { 4 } else { word.len() };
        let is_byte = |word: &str| word.trim_start_matches("0x").len() <= 2;
        let (gaps, first_gap) = (&self.gaps, self.gaps[0]);
        middle.iter().all(|word| width(word) == width(first))
            && (is_byte(first) && is_byte(last) || !middle.is_empty() && last.len() <= first.len())
            && gaps.get(1).is_none_or(|gap| *gap == first_gap)
            && gaps.iter().all(|gap| gap.trim_matches(' ') == first_gap.trim_matches(' '))
            && (gaps.len() > 1 || first_gap != "\t")
    }

    fn is_decimal(&self) -> bool {
        self.words.iter().all(|word| is_decimal(word))
    }

    /// Whether both lines start with a number that has more after it, and the second is one more.
    fn counts_up_to(&self, next: &Self) -> bool {
        let number = |line: &Self| line.gaps.first().and(line.words[0].parse::<u64>().ok());
        number(self).zip(number(next)).is_some_and(|(ours, its)| its.checked_sub(1) == Some(ours))
    }
}

fn is_decimal(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_item(words: &[&str]) -> bool {
    let mut bytes = Vec::new();
    hex::Decoder::new(false).feed(&words.join(" "), true, &mut bytes).is_ok()
        && Scanner::is_item(&bytes, usize::MAX)
}
