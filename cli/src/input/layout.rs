//! What the layout of plain hex says against reading all of its digits as one run of bytes.
//!
//! The decoder minds no gaps, so it takes a log's line number, time or offset for bytes too. No
//! list of such labels could be complete. So this knows the layouts in which bytes alone are
//! printed, and doubts every other.

use super::CHUNK;
use super::hex::is_gap;
use super::looks::as_hex;
use super::text::Comment;
use crate::notation::{escaped, shortened};
use crate::scan::Scanner;

/// Follows a text of any length, a line at a time, until it has one note.
#[derive(Default)]
pub struct Layout {
    is_seq: bool,
    comment: Comment,
    /// The current line without its comments, and how many lines have ended.
    code: String,
    has_comment: bool,
    ended: u64,
    /// How many of them had digits, and how many had only one.
    filled: u64,
    singles: u64,
    is_inside_byte: bool,
    /// Whether the first word is one digit, which as a whole byte would be all of an item.
    is_spelled_out: bool,
    /// A word before a colon, and whether some line is not bytes with a colon between each two.
    before_colon: Option<Word>,
    lacks_colons: bool,
    /// A line of several numbers, and whether some other line is a message.
    numbers: Option<Word>,
    has_message: bool,
    /// The word that is a label if a second line starts with this number, or with anything.
    first: Option<(Word, Option<u64>)>,
    note: Option<String>,
}

#[derive(Clone)]
struct Word {
    text: String,
    line: u64,
}

/// A line without its comments.
struct Line<'a> {
    words: Vec<&'a str>,
    /// What stands between each word and the next.
    gaps: Vec<&'a str>,
}

impl Layout {
    pub fn new(is_seq: bool) -> Self {
        Self { is_seq, ..Self::default() }
    }

    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    pub fn feed(&mut self, text: &str, is_last: bool) {
        for piece in text.split_inclusive('\n').chain(is_last.then_some("\n")) {
            if self.note.is_some() {
                return;
            }
            self.add(piece);
            if piece.ends_with('\n') {
                self.judge(self.code.len());
                (self.has_comment, self.ended) = (false, self.ended + 1);
            } else if self.code.len() > CHUNK {
                // A long line is judged in parts, and of a long word only the end is kept.
                let last_pair = || self.code.len() / 2 * 2 - 2;
                match self.code.rfind(is_gap).filter(|&gap| gap > 0) {
                    Some(gap) => self.judge(gap),
                    None => drop(self.code.drain(..last_pair())),
                }
            }
        }
    }

    fn add(&mut self, piece: &str) {
        let is_plain = piece.is_ascii() && memchr::memchr2(b'#', b'/', piece.as_bytes()).is_none();
        if is_plain && self.comment == Comment::Outside {
            return self.code.push_str(piece);
        }
        for c in piece.chars() {
            let is_comment = self.comment.holds(c);
            self.has_comment |= is_comment;
            self.code.push(if is_comment || !c.is_ascii() { ' ' } else { c });
        }
    }

    /// Takes the first `len` bytes of the code as a line.
    fn judge(&mut self, len: usize) {
        let mut code = std::mem::take(&mut self.code);
        let line = Line::new(&code[..len]);
        if !line.words.is_empty() {
            self.is_spelled_out |= self.filled == 0 && !self.is_seq && line.words[0].len() == 1;
            let (label, is_joined) = (self.label(&line), self.joins_across_gap(&line));
            // Where each word may be a byte, the lack of zeros explains the rest.
            let is_unpadded = is_joined && line.words.iter().all(|word| word.len() <= 2);
            self.note = match label.filter(|_| !is_unpadded) {
                Some(Word { text, line }) => Some(format!(
                    "`{text}` was read as bytes (line {line}); if it is a label, such as a line number, a time or the offset of a dump, remove it or give the whole dump"
                )),
                None => is_joined.then(|| format!(
                    "hex digits that stand apart were joined into pairs (line {}); if a single digit is a whole byte, put a zero in front of it",
                    self.ended + 1
                )),
            };
            self.filled += 1;
        }
        code.drain(..len);
        self.code = code;
    }

    /// Whether the two digits of some byte stand apart, other than where a line is wrapped.
    fn joins_across_gap(&mut self, line: &Line) -> bool {
        self.singles += u64::from(matches!(line.words[..], [word] if word.len() == 1));
        let mut is_joined = self.singles > 1;
        for (index, word) in line.words.iter().enumerate() {
            is_joined |= self.is_inside_byte && (index > 0 || self.has_comment);
            self.is_inside_byte ^= word.len() % 2 == 1 && !is_prefixed_byte(word);
        }
        is_joined && !self.is_spelled_out
    }

    fn word(&self, text: &str) -> Word {
        Word { text: shortened(&escaped(text)), line: self.ended + 1 }
    }

    fn label(&mut self, line: &Line) -> Option<Word> {
        if self.before_colon.is_none() {
            let at = line.gaps.iter().position(|gap| gap.contains(':'));
            self.before_colon = at.map(|at| self.word(line.words[at]));
        }
        self.lacks_colons |= !line.has_only_colons();
        let stray = self.before_colon.as_ref().filter(|_| self.lacks_colons).cloned();
        stray.or_else(|| match (self.has_comment, self.is_seq) {
            // A comment says that a person or a dump has laid the line out.
            (true, _) => None,
            (_, true) => self.label_in_sequence(line),
            (_, false) => self.label_of_item(line),
        })
    }

    /// A label leaves one item only if it is a head by chance, and people do set heads off by a
    /// space.
    fn label_of_item(&self, line: &Line) -> Option<Word> {
        let is_set_off = self.filled == 0 && line.gaps.first()?.contains(['\t', ',']);
        (is_set_off && !line.is_grid() && is_decimal(line.words[0]))
            .then(|| self.word(line.words[0]))
    }

    fn label_in_sequence(&mut self, line: &Line) -> Option<Word> {
        let first = self.first.take().filter(|(_, next)| next.is_none() || *next == line.number());
        // Among messages, a line of several numbers is a time or a count.
        if !line.is_decimal() {
            self.has_message = self.has_message || is_item(&line.words);
        } else if self.numbers.is_none() && (!line.is_grid() || line.gaps.contains(&":")) {
            // One that ends inside an item has a note for that.
            let are_items =
                as_hex(&line.words.join(" ")).is_some_and(|bytes| Scanner::are_items(&bytes));
            self.numbers = (are_items && !is_item(&line.words)).then(|| self.word(line.words[0]));
        }
        let mut odd = line.odd_word().map(|word| self.word(word));
        if self.filled == 0 {
            let typed = odd.take_if(|_| line.may_be_typed()).map(|word| (word, None));
            let next = line.number().and_then(|number| number.checked_add(1));
            self.first = typed.or_else(|| Some((self.word(line.words[0]), Some(next?))));
        }
        let numbers = || self.numbers.as_ref().filter(|_| self.has_message).cloned();
        first.map(|(word, _)| word).or(odd).or_else(numbers)
    }
}

impl<'a> Line<'a> {
    fn new(code: &'a str) -> Self {
        let code = code.trim_matches(is_gap);
        let room = || Vec::with_capacity(code.len().min(64) / 2);
        let (mut line, mut start) = (Self { words: room(), gaps: room() }, 0);
        // The code is ASCII, so each byte is a character.
        for run in code.as_bytes().chunk_by(|&a, &b| is_gap(a.into()) == is_gap(b.into())) {
            let pieces = if is_gap(run[0].into()) { &mut line.gaps } else { &mut line.words };
            pieces.push(&code[start..start + run.len()]);
            start += run.len();
        }
        line
    }

    /// Whether it is cells of one width, evenly set apart, of which only the last may be short.
    fn is_grid(&self) -> bool {
        let [first, middle @ .., last] = &self.words[..] else { return false };
        let width = |word: &str| if is_prefixed_byte(word) { 4 } else { word.len() };
        let is_byte = |word: &str| digits(word).len() <= 2;
        let marks = |gap: &'a str| gap.bytes().filter(|&byte| byte != b' ');
        let (gaps, first_gap) = (&self.gaps, self.gaps[0]);
        middle.iter().all(|word| width(word) == width(first))
            && (is_byte(first) && is_byte(last) || !middle.is_empty() && last.len() <= first.len())
            && gaps.get(1).is_none_or(|gap| *gap == first_gap)
            && gaps.iter().all(|gap| marks(gap).eq(marks(first_gap)))
            && (gaps.len() > 1 || first_gap != "\t")
    }

    fn is_decimal(&self) -> bool {
        self.words.iter().all(|word| is_decimal(word))
    }

    /// The first word, if it is a number that has more after it.
    fn number(&self) -> Option<u64> {
        self.gaps.first().and_then(|_| self.words[0].parse().ok())
    }

    fn has_only_colons(&self) -> bool {
        self.gaps.iter().all(|gap| *gap == ":")
            && self.words.iter().all(|word| word.len() == 2 || word.starts_with("0x"))
    }

    /// The word to blame, unless this line of a sequence is one word, one item or a plain grid.
    fn odd_word(&self) -> Option<&'a str> {
        let [first, .., last] = self.words[..] else { return None };
        if self.is_grid() {
            return self.starts_with_length().then_some(first);
        }
        (!is_item(&self.words)).then_some(())?;
        let no_item = || self.words.iter().copied().find(|word| !is_item(&[word]));
        [first, last].into_iter().find(|word| is_decimal(word)).or_else(no_item)
    }

    /// Whether the first word counts the bytes of the rest, which are one item.
    fn starts_with_length(&self) -> bool {
        let len = self.words[1..].iter().map(|word| digits(word).len().div_ceil(2)).sum();
        let count = |radix| usize::from_str_radix(digits(self.words[0]), radix);
        len > 1
            && (count(10) == Ok(len) || count(16) == Ok(len))
            && is_item(&self.words[1..])
            && !is_item(&self.words)
    }

    /// People type a short sequence with a space after each item, but so is a numbered message.
    fn may_be_typed(&self) -> bool {
        let is_numbered =
            matches!(self.words[..], [first, _] if is_decimal(first) && !first.starts_with('0'));
        !is_numbered
            && self.gaps.iter().all(|gap| *gap == " ")
            && self.words.iter().all(|word| is_item(&[word]))
    }
}

fn digits(word: &str) -> &str {
    word.strip_prefix("0x").unwrap_or(word)
}

fn is_prefixed_byte(word: &str) -> bool {
    matches!(word.as_bytes(), [b'0', b'x' | b'X', _])
}

fn is_decimal(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_item(words: &[&str]) -> bool {
    as_hex(&words.join(" ")).is_some_and(|bytes| Scanner::is_item(&bytes, usize::MAX))
}
