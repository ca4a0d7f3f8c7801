//! Cuts a text of JSON or diagnostic notation into its items, without parsing them.

use std::ops::Range;

use super::text::{Comment, Place};

pub struct Splitter {
    pub text: String,
    /// How far the text has been looked at, and the place there.
    position: usize,
    place: Place,
    /// Where the current item starts.
    start: Option<(usize, Place)>,
    depth: usize,
    comment: Comment,
    /// The quote of the open string, and whether a backslash came last.
    string: Option<(char, bool)>,
    /// Whether a comma may come between two items, as in diagnostic notation.
    commas: bool,
}

impl Splitter {
    pub fn new(commas: bool) -> Self {
        let (text, start, comment, string) = Default::default();
        Self { text, position: 0, place: Place::START, start, depth: 0, comment, string, commas }
    }

    /// Where the next item lies in the text, or nothing until more has been added.
    pub fn next(&mut self, is_last: bool) -> Option<(Range<usize>, Place)> {
        while let Some(c) = self.text[self.position..].chars().next() {
            let (at, place) = (self.position, self.place);
            self.position += c.len_utf8();
            self.place.pass(c);
            match (self.string, c) {
                (Some((quote, false)), _) if c == quote => self.string = None,
                (Some((quote, escaped)), _) => self.string = Some((quote, c == '\\' && !escaped)),
                _ if self.commas && self.comment.holds(c)
                    || c.is_ascii_whitespace()
                    || c == ',' && self.commas =>
                {
                    if let Some((start, place)) = self.start.filter(|_| self.depth == 0) {
                        self.start = None;
                        return Some((start..at, place));
                    }
                    continue;
                }
                (_, '"' | '\'') => self.string = Some((c, false)),
                (_, '[' | '{' | '(' | '<') => self.depth += 1,
                (_, ']' | '}' | ')' | '>') => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            let (start, place) = *self.start.get_or_insert((at, place));
            if self.depth == 0 && self.string.is_none() && matches!(c, ']' | '}') {
                self.start = None;
                return Some((start..self.position, place));
            }
        }
        self.start.take_if(|_| is_last).map(|(start, place)| (start..self.position, place))
    }

    /// Whether the text so far ends inside a comment that needs closing.
    pub fn is_in_comment(&self) -> bool {
        self.comment.is_open()
    }

    /// Forgets what has been passed, and returns the place and length of the item that has begun.
    pub fn trim(&mut self) -> (Place, usize) {
        let (start, place) = self.start.unwrap_or((self.position, self.place));
        self.text.drain(..start);
        self.position -= start;
        self.start = self.start.map(|_| (0, place));
        (place, self.text.len())
    }
}
