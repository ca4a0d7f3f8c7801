//! Notation or JSON in colour, as `show --color always` and `jq -C` print it.

use super::{Outcome, Paste};
use crate::args::Form;
use crate::input::text::Comment;

/// The length of the escape sequence for a colour that `text` starts with.
fn code(text: &str) -> Option<usize> {
    let rest =
        text.strip_prefix("\x1b[")?.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
    rest.starts_with('m').then_some(text.len() - rest.len() + 1)
}

pub fn is_coloured(text: &str) -> bool {
    // Nine bytes that start so are an integer of CBOR.
    code(text).is_some() && text.len() > 9
}

pub fn read(text: &str) -> Outcome {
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
    let paste = Paste::new("notation in colour", Form::Diag, plain.into_bytes());
    Some(Ok(vec![Paste { is_notation: true, ..paste }]))
}
