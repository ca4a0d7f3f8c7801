//! Hex as people paste it: in either case, with spaces, line breaks, commas, colons, `0x` and comments.
//!
//! The example `inspect` shares this file.

use super::text::{Comment, Place};

/// What is wrong, and where unless it is the whole text's fault.
pub struct Fault(pub String, pub Option<Place>);

pub struct Decoder {
    /// Whether a slash starts a comment, as `#` does.
    slashes: bool,
    comment: Comment,
    place: Place,
    /// Digits that are not decoded yet, and how many came before them.
    digits: Vec<u8>,
    decoded: u64,
    word: Word,
}

/// How the current word has begun.
#[derive(Clone, Copy, PartialEq)]
enum Word {
    Empty,
    /// A zero, which is held back in case an `x` follows.
    Zero,
    Prefix,
    /// `0x` and one digit, which is held back because alone it is a whole byte.
    Single(u8),
    Digits,
}

/// Whether `c` may stand between digits.
pub fn is_gap(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ':')
}

impl Decoder {
    pub fn new(slashes: bool) -> Self {
        Self {
            slashes,
            comment: Comment::Outside,
            place: Place::START,
            digits: Vec::new(),
            decoded: 0,
            word: Word::Empty,
        }
    }

    /// Adds to `bytes` as much as can be decoded, also before a fault.
    pub fn feed(&mut self, text: &str, is_last: bool, bytes: &mut Vec<u8>) -> Result<(), Fault> {
        let result = text.chars().chain(is_last.then_some('\n')).try_for_each(|c| self.take(c));
        let whole = self.digits.len() / 2 * 2;
        bytes.extend(hex::decode(&self.digits[..whole]).unwrap_or_default());
        self.digits.drain(..whole);
        self.decoded += whole as u64;
        result?;
        match (is_last, self.comment.is_open(), self.digits.len()) {
            (true, true, _) => Err(Fault("a comment is not closed".into(), None)),
            (true, _, 1) => {
                Err(Fault(format!("{} hex digits do not make whole bytes", self.decoded + 1), None))
            }
            _ => Ok(()),
        }
    }

    fn take(&mut self, c: char) -> Result<(), Fault> {
        let in_comment =
            (c != '/' || self.slashes) && self.comment.holds(c) || self.comment != Comment::Outside;
        let is_gap = in_comment || is_gap(c);
        let (held, word): (&[u8], _) = match (self.word, c) {
            (Word::Single(digit), _) if is_gap => (&[b'0', digit], Word::Empty),
            (Word::Zero, _) if is_gap => (b"0", Word::Empty),
            _ if is_gap => (&[], Word::Empty),
            (Word::Zero, 'x' | 'X') => (&[], Word::Prefix),
            _ if !c.is_ascii_hexdigit() => {
                return Err(Fault(format!("{c:?} is not a hex digit"), Some(self.place)));
            }
            (Word::Empty, '0') => (&[], Word::Zero),
            (Word::Prefix, _) => (&[], Word::Single(c as u8)),
            (Word::Single(digit), _) => (&[digit, c as u8], Word::Digits),
            (Word::Zero, _) => (&[b'0', c as u8], Word::Digits),
            // Bare digits may break anywhere, as wrapped lines do.
            _ => (&[c as u8], Word::Digits),
        };
        self.digits.extend_from_slice(held);
        self.word = word;
        self.place.pass(c);
        Ok(())
    }
}
