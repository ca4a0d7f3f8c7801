//! What `diff` prints: a path with both values under it, or a sentence.

use std::io::{self, Write};
use std::ops::Range;

use anstyle::{AnsiColor, Style};

use super::lookalikes;
use crate::input::CHUNK;
use crate::notation::{notation, place, push_plain, shortened};
use crate::{links, report};

/// Long values are cut, so they are shown from just before their first difference.
const COMMON: usize = 100;
const BEFORE: usize = 20;

pub struct Lines<'a> {
    /// The steps to the place that is being compared.
    pub path: String,
    /// Whether JSON spells links as maps, from which a real map must be told.
    has_links: bool,
    /// The indices in the path that the second document has in another place, and that place.
    pub shifts: Vec<(Range<usize>, usize)>,
    /// The length of the path at each byte string that is open.
    opened: Vec<usize>,
    /// In a sequence, the words for the current item, and its number in the second document.
    item: String,
    their_item: Option<u64>,
    /// What stands before each of the two values, and after either.
    signs: [String; 2],
    end: String,
    /// What is not written yet.
    text: String,
    out: &'a mut dyn Write,
}

impl<'a> Lines<'a> {
    pub fn new(out: &'a mut dyn Write, has_links: bool) -> Self {
        let style = |colour: AnsiColor| {
            if report::has_colour() { colour.on_default() } else { Style::new() }
        };
        let (old, new) = (style(AnsiColor::Red), style(AnsiColor::Green));
        let (signs, end) = ([format!("  {old}- "), format!("  {new}+ ")], format!("{old:#}\n"));
        let (path, shifts, opened, item, their_item, text) = Default::default();
        Self { path, has_links, shifts, opened, item, their_item, signs, end, text, out }
    }

    pub fn start_item(&mut self, [ours, theirs]: [Option<u64>; 2]) {
        (self.item, self.their_item) = (item_words(ours.or(theirs)), theirs);
    }

    /// Until it is closed, a value at the current place is the content of a byte string.
    pub fn open_string(&mut self) {
        self.opened.push(self.path.len());
    }

    pub fn close_string(&mut self) {
        self.opened.pop();
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.write().and_then(|()| self.out.flush())
    }

    fn write(&mut self) -> io::Result<()> {
        let written = self.out.write_all(self.text.as_bytes());
        self.text.clear();
        written
    }

    fn write_if_full(&mut self) -> io::Result<()> {
        if self.text.len() >= CHUNK { self.write() } else { Ok(()) }
    }

    pub fn line(&mut self, line: &str) -> io::Result<()> {
        self.text.extend([line, "\n"]);
        self.write_if_full()
    }

    /// Says something about the current place.
    pub fn sentence(&mut self, words: &str) -> io::Result<()> {
        self.sentence_of(0, "", words)
    }

    /// The same about a place `below` it, as the document on this `side` counts.
    pub fn sentence_of(&mut self, side: usize, below: &str, words: &str) -> io::Result<()> {
        let (mut item, mut path) = (self.item.clone(), self.path.clone() + below);
        if side == 1 {
            item = item_words(self.their_item);
            for (step, index) in self.shifts.iter().rev() {
                path.replace_range(step.clone(), &format!("[{index}]"));
            }
        }
        let colon = if path.is_empty() { "" } else { ": " };
        self.line(&format!("{item}{}{colon}{words}", place(&path, "")))
    }

    /// The current place, with what each document has there.
    pub fn change(&mut self, pair: [Option<&[u8]>; 2]) -> io::Result<()> {
        self.heading();
        let start = self.text.len();
        let is_short = |item: &[u8]| item.len() < COMMON / 2 - 2;
        let is_done = self.strings() == 0
            && pair.iter().zip(&self.signs).all(|(item, sign)| {
                self.text += sign;
                let is_plain =
                    item.is_some_and(|item| is_short(item) && push_plain(&mut self.text, item));
                self.text += &self.end;
                is_plain
            });
        if !is_done {
            self.text.truncate(start);
            let disclaimer = |item| if self.has_links { links::disclaimer(item) } else { "" };
            let values = pair.map(|item| item.map(|item| notation(item) + disclaimer(item)));
            self.values(values);
        }
        self.write_if_full()
    }

    /// The same, for values that are spelled out already.
    pub fn change_of(&mut self, pair: [String; 2]) -> io::Result<()> {
        self.heading();
        self.values(pair.map(Some));
        self.write_if_full()
    }

    #[inline]
    fn heading(&mut self) {
        self.text += &self.item;
        self.text += place(&self.path, "the whole item");
        self.text.push('\n');
    }

    /// Of how many byte strings a value at the current place is all of the content.
    fn strings(&self) -> usize {
        self.opened.iter().rev().take_while(|&&len| len == self.path.len()).count()
    }

    fn values(&mut self, pair: [Option<String>; 2]) {
        let strings = self.strings();
        let wrapped = |value: String| "<<".repeat(strings) + &value + &">>".repeat(strings);
        let [a, b] =
            lookalikes::told_apart(pair.map(|item| item.map_or("(absent)".into(), wrapped)));
        let same = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
        let skip = if same > COMMON { same - BEFORE } else { 0 };
        for (sign, value) in self.signs.iter().zip([a, b]) {
            let from = value.char_indices().nth(skip).map_or(value.len(), |(from, _)| from);
            let cut = if skip > 0 { "…" } else { "" };
            self.text.extend([sign, cut, &shortened(&value[from..]), &self.end]);
        }
    }
}

fn item_words(number: Option<u64>) -> String {
    number.map(|number| format!("item {number}: ")).unwrap_or_default()
}
