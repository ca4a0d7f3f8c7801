//! A place in a piece of source code, or of a debugger's output.

use super::Fault;
use crate::notation::escaped;

/// The longest declaration that is passed.
const DECLARATION: usize = 200;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    /// At the first thing that is no blank or comment.
    pub fn new(text: &'a str) -> Self {
        let mut cursor = Self { text, at: 0 };
        cursor.space();
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn is_after(&self, token: &str) -> bool {
        self.text[..self.at].trim_end().ends_with(token)
    }

    /// Passes all of `tokens`, or none.
    pub fn eat_all(&mut self, tokens: &[&str]) -> bool {
        let mut ahead = *self;
        let found = tokens.iter().all(|token| ahead.eat(token));
        *self = if found { ahead } else { *self };
        found
    }

    /// Passes decimal digits and the blanks after them.
    pub fn count(&mut self) -> Option<usize> {
        let count = self.take(|c| c.is_ascii_digit()).parse().ok();
        self.space();
        count
    }

    pub fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    pub fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    pub fn space(&mut self) {
        loop {
            self.take(char::is_whitespace);
            let rest = self.rest();
            match rest.strip_prefix("/*").and_then(|inside| inside.find("*/")) {
                Some(len) => self.at += len + 4,
                None if rest.starts_with('#') || rest.starts_with("//") => {
                    self.take(|c| c != '\n');
                }
                None => return,
            }
        }
    }

    /// Passes `token` and the blanks after it, if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        if found {
            self.at += token.len();
            self.space();
        }
        found
    }

    pub fn eat_any(&mut self, tokens: &[&str]) -> bool {
        tokens.iter().any(|token| self.eat(token))
    }

    /// Passes the likes of `let bytes: [u8; 4] =` and `$1 =`, and returns what is before the `=`.
    pub fn declaration(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let mut start = rest.bytes().take(DECLARATION);
        let len = start.position(|byte| b"=\n\"'{\\".contains(&byte))?;
        let has_name = rest[..len].contains(|c: char| c.is_ascii_alphabetic() || c == '$');
        let is_assigned = rest[len..].starts_with('=') && !rest[len..].starts_with("==");
        (has_name && is_assigned && !may_hold_data(&rest[..len])).then(|| {
            self.at += len + 1;
            self.space();
            rest[..len].trim_end()
        })
    }

    /// The fault of finding something other than `what` here.
    pub fn expected(&self, what: &str) -> Fault {
        let rest = self.rest();
        let message = match rest.chars().next() {
            None => {
                format!("expected {what}, found the end of the text; check that it is complete")
            }
            _ if rest.starts_with("<repeats") => {
                "gdb has shortened a run of bytes; use `set print repeats unlimited`".into()
            }
            _ if ["...", "…"].iter().any(|mark| rest.starts_with(mark)) => {
                "the program that printed this has left bytes out; have it print all of them".into()
            }
            _ if rest.starts_with("<incomplete") => {
                "gdb has read these bytes as UTF-8, and may have lost some; print them with `p/x`"
                    .into()
            }
            Some(found) => format!("expected {what}, found `{}`", escaped(&found.to_string())),
        };
        Fault(message, self.at)
    }
}

/// Whether the text before an `=` may hold bytes or be a comparison, so that it must not be skipped.
fn may_hold_data(before: &str) -> bool {
    let is_hex = |word: &str| {
        let digits = word.trim_matches([',', ':']).trim_start_matches("0x");
        digits.contains(|c: char| c.is_ascii_digit())
            && digits.chars().all(|c| c.is_ascii_hexdigit())
    };
    let has_list = before.split('[').skip(1).any(|rest| {
        rest.split(']').next().is_some_and(|inside| {
            inside.contains(',') || inside.split(' ').all(is_hex) && inside.contains(' ')
        })
    });
    // The last word is the name, even if it is `a1`.
    let mut words = before.split_whitespace().rev().skip(1);
    has_list
        || words.any(is_hex)
        || ["!", "#", "//", "<Buffer"].iter().any(|mark| before.contains(mark))
}
