//! Integer labels: a field or variant named `int:N` is the integer N on the wire.

use core::fmt::{self, Write};

use super::head::Head;
use super::number;

const PREFIX: &str = "int:";

/// The integer that `name` stands for, if it is a label.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn parse(name: &str) -> Option<Head> {
    name.strip_prefix(PREFIX).and_then(parse_number)
}

/// Whether the encoded key that `rest` starts with could be text that spells a label.
#[inline(always)]
pub fn may_be_spelled(rest: &[u8]) -> bool {
    matches!(rest, [_, b'i', b'n', b't', b':', ..] | [_, _, b'i', b'n', b't', b':', ..])
}

fn parse_number(number: &str) -> Option<Head> {
    let digits = number.strip_prefix('-').unwrap_or(number);
    let plain = number == "0" || digits.starts_with(|c| matches!(c, '1'..='9'));
    number.parse().ok().filter(|_| plain).and_then(number::basic)
}

/// The name of an integer, built on the stack.
#[derive(Debug, Default)]
pub struct Name {
    bytes: [u8; PREFIX.len() + 20],
    len: usize,
}

impl Name {
    /// `value` is in the basic range, so it takes at most 20 characters.
    pub fn of(value: i128) -> Self {
        let mut name = Self::default();
        let written = write!(name, "{PREFIX}{value}");
        debug_assert!(written.is_ok());
        name
    }

    pub fn as_str(&self) -> &str {
        core::str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl Write for Name {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.bytes.get_mut(self.len..self.len + text.len()).ok_or(fmt::Error)?;
        room.copy_from_slice(text.as_bytes());
        self.len += text.len();
        Ok(())
    }
}
