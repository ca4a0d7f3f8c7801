//! Integer labels: a field or variant named `int:N` is the integer N on the wire.

use alloc::format;
use alloc::string::String;

use super::head::{self, Head, NEGATIVE};
use super::number;

const PREFIX: &str = "int:";

/// The integer that `name` stands for, if it is a label.
#[cfg_attr(for_speed, inline(always))]
pub fn parse(name: &str) -> Option<Head> {
    has_prefix(name.as_bytes()).then_some(())?;
    parse_number(&name.as_bytes()[PREFIX.len()..])
}

/// The name that `text` goes by if it spells a label, so that it is not taken for that label.
#[inline]
pub fn lookalike(text: &str) -> Option<String> {
    parse(text).map(|_| format!("the text \"{text}\""))
}

/// Whether `text` starts as a label does.
#[cfg_attr(for_speed, inline(always))]
pub fn has_prefix(text: &[u8]) -> bool {
    matches!(text, [b'i', b'n', b't', b':', ..])
}

/// Whether the encoded key that `rest` starts with could be text that spells a label.
#[cfg_attr(for_speed, inline(always))]
pub fn may_be_spelled(rest: &[u8]) -> bool {
    matches!(rest, [_, b'i', b'n', b't', b':', ..] | [_, _, b'i', b'n', b't', b':', ..])
}

/// A short label is worked out without a loop, so that a constant name folds to its head.
#[cfg_attr(for_speed, inline(always))]
fn parse_number(number: &[u8]) -> Option<Head> {
    let (negative, digits) = match number {
        [b'-', digits @ ..] => (true, digits),
        digits => (false, digits),
    };
    let value = |digit: u8| i64::from(digit - b'0');
    let magnitude = match *digits {
        [a @ b'1'..=b'9'] => value(a),
        [a @ b'1'..=b'9', b @ b'0'..=b'9'] => value(a) * 10 + value(b),
        [a @ b'1'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9'] => {
            value(a) * 100 + value(b) * 10 + value(c)
        }
        [b'0'] if !negative => 0,
        [b'1'..=b'9', ..] => return parse_long(number),
        _ => return None,
    };
    Some(number::signed(if negative { -magnitude } else { magnitude }))
}

fn parse_long(number: &[u8]) -> Option<Head> {
    core::str::from_utf8(number).ok()?.parse().ok().and_then(number::basic)
}

/// The name of an integer, built on the stack.
#[derive(Debug)]
pub struct LabelText {
    bytes: [u8; PREFIX.len() + 21],
    start: usize,
}

impl LabelText {
    /// For the head of an integer.
    pub fn of(head: Head) -> Self {
        let mut name = Self { bytes: [0; PREFIX.len() + 21], start: PREFIX.len() + 21 };
        let mut put = |byte| {
            name.start -= 1;
            name.bytes[name.start] = byte;
        };
        // The magnitude of a negative integer is one more than its argument.
        let negative = head::major(head.initial) == NEGATIVE;
        let (mut rest, mut carry) = (head.argument, u8::from(negative));
        loop {
            let digit = (rest % 10) as u8 + carry;
            (rest, carry) = (rest / 10, digit / 10);
            put(b'0' + digit % 10);
            if rest == 0 && carry == 0 {
                break;
            }
        }
        if negative {
            put(b'-');
        }
        PREFIX.bytes().rev().for_each(put);
        name
    }

    pub fn as_str(&self) -> &str {
        core::str::from_utf8(&self.bytes[self.start..]).unwrap_or_default()
    }
}

/// The key that the name of a field or variant stands for. For a constant name all of it folds.
#[cfg(feature = "derive")]
#[derive(Clone, Copy, Debug)]
pub struct NameKey<'a> {
    pub head: Head,
    /// Empty for a label.
    pub text: &'a [u8],
}

#[cfg(feature = "derive")]
impl<'a> NameKey<'a> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn of(name: &'a str) -> Self {
        match parse(name) {
            Some(head) => Self { head, text: &[] },
            None => Self { head: Head::sized(head::TEXT, name.len()), text: name.as_bytes() },
        }
    }

    /// The [`Key::prefix`](super::keys::Key::prefix) of its encoding.
    #[cfg_attr(for_speed, inline(always))]
    pub fn prefix(self) -> u64 {
        self.head.prefix(super::keys::short_word(self.text))
    }

    /// The end of the item at `at`, if it is this key.
    #[cfg_attr(for_speed, inline(always))]
    pub fn end_at(self, input: &[u8], at: usize) -> Option<usize> {
        (*input.get(at)? == self.head.initial).then_some(())?;
        let (argument, from) = head::any_argument(input, at, self.head.initial).ok()?;
        let same = argument == self.head.argument && input.get(from..)?.starts_with(self.text);
        same.then_some(from + self.text.len())
    }

    /// Whether it sorts before the item at `at`, if that is valid.
    pub fn precedes(self, input: &[u8], at: usize) -> bool {
        let Some(&initial) = input.get(at) else { return false };
        head::any_argument(input, at, initial).is_ok_and(|(argument, from)| {
            let text = input.get(from..from + self.text.len()).unwrap_or_default();
            (self.head, self.text) < (Head { initial, argument }, text)
        })
    }
}
