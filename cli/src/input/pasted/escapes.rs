//! Strings with escapes: Python's `b'…'`, the literals of Rust, C, Go and JavaScript, and bare `\x`.

use super::cursor::Cursor;
use super::{Fault, Outcome, Paste, wrappers};
use crate::args::Form;

/// What may stand before the first string.
const CALLS: &[&str] = &["bytearray(", "bytes(", "Bytes(", "[]byte(", "(", "&", "*"];

pub fn read(text: &str) -> Outcome {
    let mut cursor = Cursor::new(text);
    let is_bare = has_escape_at_start(cursor.rest());
    let start = cursor.at;
    if !is_bare {
        cursor.declaration();
        while cursor.eat_any(CALLS) {}
    }
    // Only in an assignment or in parentheses are strings in a row one expression.
    let is_code = text[start..cursor.at].contains(['=', '(']);
    let is_pointer = !is_bare && pointer(&mut cursor);
    let rest = cursor.rest();
    let has_prefix = rest.starts_with("b'") || rest.starts_with("b\"");
    let line = rest.lines().next()?;
    // An escaped backslash starts no escape.
    let has_escape = line
        .split(r"\\")
        .any(|part| part.match_indices('\\').any(|(at, _)| has_escape_at_start(&part[at..])));
    (is_bare || has_prefix || is_pointer || rest.starts_with(['"', '\'']) && has_escape)
        .then_some(())?;
    let decode = |is_octal| {
        if is_bare { bare(cursor, is_octal) } else { strings(cursor, is_octal, is_code) }
    };
    let paste = |what, bytes| Paste::new(what, Form::Hex, bytes);
    // gdb has only octal escapes, and ends no statement.
    let may_lack_zero = rest.starts_with('"')
        && rest.trim_end().ends_with('"')
        && !is_pointer
        && !rest.split(r"\\").any(|part| part.contains(r"\x"));
    let readings = match (decode(true), decode(false)) {
        (Err(fault), Err(_)) => return Some(Err(fault)),
        (octal, rust) if rest.starts_with("b\"") => [octal.ok(), rust.ok()],
        (Err(fault), _) => return Some(Err(fault)),
        (octal, _) => [octal.ok(), None],
    };
    let mut pastes = Vec::new();
    for (parts, what) in
        readings.into_iter().zip(["a string with escapes", "a byte string of Rust"])
    {
        let paste =
            parts.map(|parts| Paste { may_lack_zero, ..Paste::of_parts(what, Form::Hex, parts) });
        // Without the `b`, a string that is all ASCII may well be text.
        let is_text =
            !has_prefix && !is_bare && paste.as_ref().is_some_and(|paste| paste.bytes.is_ascii());
        pastes.extend(paste.map(|paste| match () {
            () if is_pointer => paste.doubted(", which a debugger ends at the first zero byte"),
            () if rest.contains(|c| matches!(c, '\u{a0}'..='\u{ff}')) => {
                paste.doubted(", whose letters beyond ASCII were taken as UTF-8 and not as Latin-1")
            }
            () if is_text => paste.doubted(" that holds CBOR, not as text"),
            () => paste,
        }));
    }
    if is_bare && rest.split_whitespace().all(|word| word.len() == 4 && has_escape_at_start(word)) {
        // Here the spaces only set the escapes apart.
        let digits = |line: &str| line.replace("\\x", "").split_whitespace().collect::<String>();
        if let Ok(parts) = rest.lines().map(|line| hex::decode(digits(line))).collect() {
            pastes = vec![Paste::of_parts("escapes", Form::Hex, parts)];
        }
    }
    // PostgreSQL prints one `\x` before all of its hex, and Python's encoders return bytes.
    let inside =
        |line: &str| line.trim().trim_start_matches('b').trim_matches(['\'', '"']).to_owned();
    let lines = rest.lines().filter(|line| !line.trim().is_empty());
    let rows = lines.map(|line| hex::decode(inside(line).strip_prefix("\\x")?).ok());
    let inside = inside(line);
    if let Some(rows) = rows.collect() {
        let paste = Paste::of_parts("hex after one \\x", Form::Hex, rows);
        if has_prefix {
            pastes.push(paste.doubted(", which is not what b'…' means"));
        } else {
            pastes.insert(0, paste);
        }
    } else if line.trim_end() == rest.trim_end() && has_prefix && !inside.is_empty() {
        let hex = hex::decode(&inside).ok().map(|bytes| paste("hex inside b'…'", bytes));
        let base64 = wrappers::base64(inside.trim_end_matches("\\n").char_indices(), 0);
        let encoded =
            hex.into_iter().chain(base64.ok().map(|bytes| paste("base64 inside b'…'", bytes)));
        pastes.extend(encoded.map(|paste| paste.doubted("; without the b'…' there is no doubt")));
    }
    Some(Ok(pastes))
}

/// Passes the address that gdb prints before the string at a pointer, if a declaration came first.
fn pointer(cursor: &mut Cursor) -> bool {
    let mut ahead = *cursor;
    if !ahead.is_after("=") || !ahead.eat("0x") {
        return false;
    }
    ahead.take(|c| c.is_ascii_hexdigit());
    ahead.space();
    if ahead.eat("<") {
        ahead.take(|c| c != '>');
        ahead.eat(">");
    }
    let found = ahead.rest().starts_with('"');
    *cursor = if found { ahead } else { *cursor };
    found
}

/// Whether `text` starts with an escape that JSON lacks, and that gives a byte.
fn has_escape_at_start(text: &str) -> bool {
    match text.as_bytes() {
        [b'\\', b'x', high, low, ..] => high.is_ascii_hexdigit() && low.is_ascii_hexdigit(),
        [b'\\', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] => true,
        _ => false,
    }
}

/// The bytes of each line without quotes.
fn bare(mut cursor: Cursor, is_octal: bool) -> Result<Vec<Vec<u8>>, Fault> {
    let (mut parts, mut bytes) = (Vec::new(), Vec::new());
    let blanks_at_end = cursor.rest().len() - cursor.rest().trim_end().len();
    while cursor.rest().len() > blanks_at_end {
        // A space is a byte, but blanks around a line break are layout.
        let blanks = cursor.take(char::is_whitespace);
        if blanks.contains('\n') {
            parts.push(std::mem::take(&mut bytes));
        } else {
            bytes.extend(blanks.bytes());
        }
        character(&mut cursor, is_octal, &mut bytes)?;
    }
    parts.push(bytes);
    Ok(parts)
}

/// Strings in a row. Those that their language would join are one part.
fn strings(mut cursor: Cursor, is_octal: bool, is_code: bool) -> Result<Vec<Vec<u8>>, Fault> {
    let (mut parts, mut bytes) = (Vec::new(), Vec::new());
    while !cursor.is_done() {
        while cursor.eat_any(CALLS) {}
        cursor.at += usize::from(cursor.rest().starts_with('b'));
        let Some(quote) = cursor.rest().chars().next().filter(|c| matches!(c, '"' | '\'')) else {
            return Err(cursor.expected("a string in quotes"));
        };
        let start = cursor.at;
        cursor.at += 1;
        while !cursor.rest().starts_with(quote) {
            if cursor.is_done() || cursor.rest().starts_with('\n') {
                let message =
                    "this string has no closing quote on its line; check that it is complete";
                return Err(Fault(message.into(), start));
            }
            character(&mut cursor, is_octal, &mut bytes)?;
        }
        cursor.at += 1;
        cursor.space();
        let mut is_joined = is_code;
        while let Some(mark) = [")", ";", ",", "+", "\\"].into_iter().find(|mark| cursor.eat(mark))
        {
            is_joined = mark == "+" || mark == "\\";
        }
        if !is_joined || cursor.is_done() {
            parts.push(std::mem::take(&mut bytes));
        }
    }
    Ok(parts)
}

/// One character or escape. Unless `is_octal`, `\0` is a whole escape, as in Rust.
fn character(cursor: &mut Cursor, is_octal: bool, bytes: &mut Vec<u8>) -> Result<(), Fault> {
    let (at, rest) = (cursor.at, cursor.rest());
    let bad =
        || Fault(r"this escape is unknown or cut short; a byte is written like \xa1".into(), at);
    let number = |digits: std::ops::Range<usize>, radix| {
        let digits = rest.get(digits).filter(|digits| digits.chars().all(|c| c.is_digit(radix)));
        digits.and_then(|digits| u32::from_str_radix(digits, radix).ok()).ok_or_else(bad)
    };
    let (byte, len) = match rest.as_bytes() {
        [b'\\', b'x', ..] => (number(2..4, 16)?, 4),
        [b'\\', b'0', ..] if !is_octal => (0, 2),
        [b'\\', digits @ ..] if is_octal && matches!(digits, [b'0'..=b'7', ..]) => {
            let count =
                digits.iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            (number(1..1 + count, 8)?, 1 + count)
        }
        // Go prints valid UTF-8 as characters.
        [b'\\', letter @ (b'u' | b'U'), ..] => {
            let len = if *letter == b'u' { 6 } else { 10 };
            let c = char::from_u32(number(2..len, 16)?).ok_or_else(bad)?;
            bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
            cursor.at += len;
            return Ok(());
        }
        [b'\\', b'\n', ..] => {
            cursor.at += 2;
            return Ok(());
        }
        [b'\\', letter, ..] => {
            let known = b"abtnvfr\\'\"".iter().position(|known| known == letter).ok_or_else(bad)?;
            (b"\x07\x08\t\n\x0b\x0c\r\\'\""[known].into(), 2)
        }
        [b'\\'] => return Err(bad()),
        _ => {
            let len = rest.chars().next().map_or(0, char::len_utf8);
            bytes.extend(&rest.as_bytes()[..len]);
            cursor.at += len;
            return Ok(());
        }
    };
    bytes.push(u8::try_from(byte).map_err(|_| bad())?);
    cursor.at += len;
    Ok(())
}
