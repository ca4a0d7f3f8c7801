//! Text in colour, as `show --color always` and `jq -C` print it.

use crate::input::text::Comment;

/// The length of the escape sequence for a colour that `text` starts with.
fn code(text: &str) -> Option<usize> {
    let rest =
        text.strip_prefix("\x1b[")?.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
    rest.starts_with('m').then_some(text.len() - rest.len() + 1)
}

pub fn starts_with_code(text: &str) -> bool {
    code(text).is_some()
}

pub fn is_coloured(text: &str) -> bool {
    // Nine bytes that start so are an integer of CBOR.
    starts_with_code(text) && text.len() > 9
}

/// The text without its colours, if it starts with one.
pub fn remove(text: &str) -> Option<String> {
    is_coloured(text).then_some(())?;
    let (mut rest, mut plain) = (text, String::new());
    let (mut comment, mut string) = (Comment::Outside, None);
    while let Some(c) = rest.chars().next() {
        // Inside a string it would be data, which the parser refuses.
        if let Some(len) = code(rest).filter(|_| string.is_none()) {
            rest = &rest[len..];
            continue;
        }
        string = match string {
            Some((quote, false)) if c == quote => None,
            Some((quote, is_escaped)) => Some((quote, c == '\\' && !is_escaped)),
            None => (!comment.holds(c) && matches!(c, '"' | '\'')).then_some((c, false)),
        };
        plain.push(c);
        rest = &rest[c.len_utf8()..];
    }
    // Broken codes can leave a new one behind.
    (!is_coloured(&plain)).then_some(plain)
}
