//! Lists of numbers that are bytes, as programs print them and as source code has them.

use super::cursor::Cursor;
use super::{Fault, Outcome, Paste};
use crate::args::Form::{self, Auto, Hex, List};
use crate::notation::shortened;

/// What may stand before the bracket. A longer word comes before one that it starts with.
const TYPES: &[&str] = &[
    "Uint8ClampedArray", "Uint8Array", "Int8Array", "Buffer", ".from", ".of", "new ", "vec!",
    "Vec", "bytearray", "bytes", "Bytes", "byte", "uint8_t", "uint8", "Some", "Ok", "[]", "&",
];

pub fn read(text: &str, from: Form) -> Outcome {
    let mut lists = Lists {
        cursor: Cursor::new(text),
        decimal: Ok(Vec::new()),
        hex: Ok(Vec::new()),
        is_typed: false,
        is_buffer: false,
        has_prefix: false,
        has_letters: false,
        count: 0,
        ends: Vec::new(),
        doubt: None,
    };
    let first = lists.cursor.rest().chars().next();
    let result = lists.all(from == List);
    let is_marked = match (from, first) {
        (List, _) => true,
        _ if lists.is_typed || lists.is_buffer => true,
        // Broken JSON must not become a list, so it takes more than a bracket and a number.
        (Auto, Some('[')) => lists.has_letters && lists.hex.is_ok(),
        _ => {
            lists.count > 1 && (lists.decimal.is_ok() || lists.hex.is_ok())
                || lists.count == 1 && result.is_ok()
        }
    };
    is_marked.then(|| result.and_then(|()| lists.pastes(from)))
}

/// A reader that keeps both meanings of bare digits, until one of them fails.
struct Lists<'a> {
    cursor: Cursor<'a>,
    decimal: Result<Vec<u8>, Fault>,
    hex: Result<Vec<u8>, Fault>,
    /// Whether a type or a declaration stands before a bracket.
    is_typed: bool,
    /// Whether it is Node's `<Buffer …>` or `ArrayBuffer`.
    is_buffer: bool,
    /// Whether a number starts with `0x`, and whether one is two hex digits with a letter.
    has_prefix: bool,
    has_letters: bool,
    count: usize,
    /// The count after each list.
    ends: Vec<usize>,
    doubt: Option<String>,
}

impl Lists<'_> {
    fn all(&mut self, may_be_bare: bool) -> Result<(), Fault> {
        loop {
            self.one(may_be_bare)?;
            self.ends.push(self.count);
            while self.cursor.eat_any(&[")", ";", ","]) {}
            if self.cursor.is_done() {
                return Ok(());
            }
        }
    }

    fn one(&mut self, may_be_bare: bool) -> Result<(), Fault> {
        let (start, before) = (self.cursor.at, self.count);
        let declaration = self.cursor.declaration();
        // `xxd -i` ends with the length.
        if declaration.is_some_and(|name| name.to_lowercase().ends_with("_len")) && before > 0 {
            let earlier = self.ends.iter().rfind(|&&end| end < before).unwrap_or(&0);
            return is_as_stated(self.cursor.count(), before - earlier, start);
        }
        // What `JSON.stringify` makes of a `Buffer`.
        if self.cursor.eat_all(&["{", "\"type\"", ":", "\"Buffer\"", ",", "\"data\"", ":", "["]) {
            self.is_typed = true;
            self.numbers(Some("]"))?;
            return self.cursor.eat("}").then_some(()).ok_or_else(|| self.cursor.expected("`}`"));
        }
        if self.cursor.eat_all(&["ArrayBuffer", "{", "[Uint8Contents]:", "<"]) {
            return self.array_buffer(start);
        }
        let (has_type, mut stated) = self.type_name();
        // Delve puts the length and the capacity between the type and the list.
        if has_type && self.cursor.eat("len:") {
            stated = self.cursor.count();
            self.cursor.eat_all(&[",", "cap:"]);
            self.cursor.count();
            self.cursor.eat(",");
        }
        let brackets = [("<Buffer", ">"), ("<<", ">>"), ("[", "]"), ("{", "}")];
        let bracket = brackets.into_iter().find(|(open, _)| self.cursor.eat(open));
        if bracket.is_none() && (!may_be_bare || has_type) {
            return Err(self.cursor.expected("a list in brackets"));
        }
        self.is_buffer |= bracket == Some(brackets[0]);
        self.is_typed |= (has_type || declaration.is_some()) && bracket.is_some();
        self.numbers(bracket.map(|(_, close)| close))?;
        // C fills the rest of such an array with zeros, which may be meant or not.
        let found = self.count - before;
        if let Some(len) = declaration.and_then(declared_length).filter(|&len| len != found) {
            self.doubt =
                Some(format!(", although its declaration states {len} bytes, not {found}"));
        }
        is_as_stated(stated, found, start)
    }

    /// The rest of Node's `ArrayBuffer { [Uint8Contents]: <a1 01 02>, byteLength: 3 }`.
    fn array_buffer(&mut self, start: usize) -> Result<(), Fault> {
        let before = self.count;
        self.is_buffer = true;
        self.numbers(Some(">"))?;
        self.cursor.eat(",");
        self.cursor.eat_any(&["byteLength:", "[byteLength]:"]);
        is_as_stated(self.cursor.count(), self.count - before, start)?;
        self.cursor.eat("}").then_some(()).ok_or_else(|| self.cursor.expected("`}`"))
    }

    /// Passes the likes of `Uint8Array(4)`, `[4]uint8` and `vec!`. Returns whether there was a
    /// type, and the length that it states.
    fn type_name(&mut self) -> (bool, Option<usize>) {
        let (mut has_type, mut stated) = (false, None);
        loop {
            let mut ahead = self.cursor;
            let length = (ahead.eat("[") || has_type && ahead.eat("("))
                .then(|| ahead.take(|c| c.is_ascii_digit()).parse().ok())
                .flatten()
                .filter(|_| ahead.eat(")") || ahead.eat("]") && ahead.eat_any(&["byte", "uint8"]));
            let mut after = self.cursor;
            // Alone, `[]` is an empty list.
            let is_empty_list =
                !has_type && after.eat("[]") && !after.rest().starts_with(['b', 'u']);
            if length.is_some() {
                (self.cursor, stated) = (ahead, length);
            } else if is_empty_list
                || !(self.cursor.eat_any(TYPES) || has_type && self.cursor.eat("("))
            {
                return (has_type, stated);
            }
            has_type = true;
        }
    }

    fn numbers(&mut self, close: Option<&str>) -> Result<(), Fault> {
        while !close.map_or(self.cursor.is_done(), |close| self.cursor.eat(close)) {
            self.cursor.eat("(byte)");
            let at = self.cursor.at;
            let word = self.cursor.take(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
            if word.is_empty() {
                return Err(self.cursor.expected("a number of the list"));
            }
            self.number(word, at)?;
            // Without brackets, a line that ends in no comma may be all of a list.
            if self.cursor.take(char::is_whitespace).contains('\n') && close.is_none() {
                self.ends.push(self.count);
            }
            self.cursor.space();
            // gdb shows each number as a character too.
            if close == Some("}") && self.cursor.rest().starts_with('\'') {
                let rest = self.cursor.rest();
                let len = if rest.starts_with(r"'\''") { Some(2) } else { rest[1..].find('\'') };
                self.cursor.at += len.filter(|&len| len <= 4).map_or(0, |len| len + 2);
                self.cursor.space();
            }
            self.cursor.eat(",");
        }
        Ok(())
    }

    fn number(&mut self, word: &str, at: usize) -> Result<(), Fault> {
        let digits = word.trim_end_matches("u8").trim_end_matches(['_', 'u', 'U']);
        let in_radix = |digits: &str, radix| u8::from_str_radix(digits, radix).ok();
        let prefixed = match digits.as_bytes() {
            [b'0', b'x' | b'X', ..] => in_radix(&digits[2..], 16),
            [b'0', b'o', ..] => in_radix(&digits[2..], 8),
            [b'0', b'b', _, ..] => in_radix(&digits[2..], 2),
            _ => None,
        };
        let decimal = match digits.as_bytes() {
            // It could be octal.
            [b'0', _, ..] => None,
            // Java's bytes have a sign.
            [b'-', ..] => digits.parse::<i8>().ok().map(|signed| signed as u8),
            _ => in_radix(digits, 10),
        };
        let hex = in_radix(digits, 16)
            .filter(|_| digits.len() == 2 || digits.len() == 1 && !self.is_buffer);
        let is_padded = matches!(digits.as_bytes(), [b'0', b'0'..=b'7', ..]);
        self.has_prefix |= prefixed.is_some();
        self.has_letters |=
            hex.is_some() && digits.len() == 2 && digits.contains(char::is_alphabetic);
        self.count += 1;
        for (list, byte, what) in [
            (&mut self.decimal, decimal, "a number from 0 to 255"),
            (&mut self.hex, hex, "a byte in hex"),
        ] {
            match (&mut *list, prefixed.or(byte)) {
                (Ok(bytes), Some(byte)) => bytes.push(byte),
                (Ok(_), None) => {
                    let advice =
                        if is_padded { "; it may be octal, so print the bytes in hex" } else { "" };
                    let word = shortened(word);
                    *list = Err(Fault(format!("`{word}` in this list is not {what}{advice}"), at));
                }
                (Err(_), _) => {}
            }
        }
        match (&self.decimal, &self.hex) {
            (Err(decimal), Err(hex)) => {
                Err(if hex.1 > decimal.1 || self.is_buffer { hex } else { decimal }.clone())
            }
            _ => Ok(()),
        }
    }

    fn pastes(self, from: Form) -> Result<Vec<Paste>, Fault> {
        let paste = |what, flag, bytes| Paste {
            ends: self.ends.clone(),
            doubt: self.doubt.clone(),
            ..Paste::new(what, flag, bytes)
        };
        let decimal = self.decimal.map(|bytes| paste("a list of bytes", List, bytes));
        let hex = self.hex.map(|bytes| paste("a list in hex", Hex, bytes));
        match (decimal, hex) {
            (_, hex) if self.is_buffer => hex.map(|hex| vec![hex]),
            // Beside `0x` or after a type, bare digits are decimal.
            (decimal, _) if self.has_prefix => decimal.map(|decimal| vec![decimal]),
            (_, Ok(hex)) if from == Hex => Ok(vec![hex]),
            (Ok(decimal), _) if self.is_typed => Ok(vec![decimal]),
            (_, hex) if from == Hex => hex.map(|hex| vec![hex]),
            (Ok(decimal), Ok(hex)) => {
                Ok(vec![decimal, hex.doubted(", since in decimal it is not CBOR")])
            }
            (Ok(only), _) | (_, Ok(only)) => Ok(vec![only]),
            (Err(fault), _) => Err(fault),
        }
    }
}

/// The 4 of `uint8_t b[4]` and of `let b: [u8; 4]`.
fn declared_length(declaration: &str) -> Option<usize> {
    declaration.strip_suffix(']')?.rsplit(['[', ';']).next()?.trim().parse().ok()
}

fn is_as_stated(stated: Option<usize>, found: usize, at: usize) -> Result<(), Fault> {
    stated.filter(|&stated| stated != found).map_or(Ok(()), |stated| {
        let message =
            format!("the list has {found} bytes, not {stated}; check that it is complete");
        Err(Fault(message, at))
    })
}

/// `A1-01-02`, as .NET prints bytes.
pub fn dashes(text: &str) -> Outcome {
    let mut cursor = Cursor::new(text);
    let [high, low, b'-', next, last, ..] = *cursor.rest().as_bytes() else { return None };
    [high, low, next, last].iter().all(u8::is_ascii_hexdigit).then_some(())?;
    // Base64 can start like this too, but seldom goes on so.
    cursor.rest()[5..].chars().next().is_none_or(|c| c == '-' || c.is_whitespace()).then_some(())?;
    let (mut bytes, mut ends) = (Vec::new(), Vec::new());
    while !cursor.is_done() {
        let (start, mut byte) = (cursor, [0]);
        if hex::decode_to_slice(cursor.take(|c| c.is_ascii_alphanumeric()), &mut byte).is_err() {
            return Some(Err(start.expected("two hex digits between dashes")));
        }
        bytes.extend(byte);
        cursor.space();
        if !cursor.eat("-") {
            ends.push(bytes.len());
        }
    }
    Some(Ok(vec![Paste { ends, ..Paste::new("hex with dashes", Hex, bytes) }]))
}
