//! Cuts a text of JSON or diagnostic notation into its items, without parsing them.

use std::ops::Range;

use super::text::{Comment, Place};

pub struct Splitter {
    pub text: String,
    /// How far the text has been looked at, and the place there.
    position: usize,
    place: Place,
    /// Where the current item starts, or the first comment before it.
    start: Option<(usize, Place)>,
    stage: Stage,
    depth: usize,
    comment: Comment,
    /// The quote of the open string, and whether a backslash came last.
    string: Option<(char, bool)>,
    /// Whether a comma may come between two items, as in diagnostic notation.
    commas: bool,
}

/// Where the position is, as seen from the current item.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Before,
    Inside,
    After,
}

impl Splitter {
    pub fn new(commas: bool) -> Self {
        let (text, position, start, stage, depth, comment, string) = Default::default();
        Self { text, position, place: Place::START, start, stage, depth, comment, string, commas }
    }

    /// Where the next item lies in the text, or nothing until more has been added. Comments can say
    /// how an item is to be read, so it has those before it, and those after it on its last line.
    pub fn next(&mut self, is_last: bool) -> Option<(Range<usize>, Place)> {
        while let Some(c) = self.text[self.position..].chars().next() {
            let (at, place) = (self.position, self.place);
            let is_comment = self.string.is_none() && self.commas && self.comment.holds(c);
            let is_comma = c == ',' && self.commas && !is_comment;
            let is_gap =
                self.string.is_none() && (is_comment || is_comma || c.is_ascii_whitespace());
            if self.stage == Stage::After && !is_gap {
                return self.finish(at);
            }
            self.position += c.len_utf8();
            self.place.pass(c);
            if is_gap {
                let is_end = !self.commas || is_comma || c == '\n' && !self.comment.is_open();
                match self.stage {
                    _ if self.depth > 0 => {}
                    Stage::Before if is_comma => self.start = None,
                    Stage::Before if is_comment => self.start = self.start.or(Some((at, place))),
                    Stage::Before => {}
                    _ if is_end => return self.finish(at),
                    _ => self.stage = Stage::After,
                }
                continue;
            }
            match (self.string, c) {
                (Some((quote, false)), _) if c == quote => self.string = None,
                (Some((quote, escaped)), _) => self.string = Some((quote, c == '\\' && !escaped)),
                (_, '"' | '\'') => self.string = Some((c, false)),
                (_, '[' | '{' | '(' | '<') => self.depth += 1,
                (_, ']' | '}' | ')' | '>') => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            (self.start, self.stage) = (self.start.or(Some((at, place))), Stage::Inside);
            if self.depth == 0 && self.string.is_none() && matches!(c, ']' | '}') {
                if !self.commas {
                    return self.finish(self.position);
                }
                self.stage = Stage::After;
            }
        }
        (is_last && self.stage != Stage::Before).then(|| self.finish(self.position))?
    }

    fn finish(&mut self, end: usize) -> Option<(Range<usize>, Place)> {
        self.stage = Stage::Before;
        self.start.take().map(|(start, place)| (start..end, place))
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
