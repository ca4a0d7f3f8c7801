//! Finds a key among the names that its type knows.
//!
//! A key that equals a known name is that `str`, so if it is ASCII it needs no other check.

use core::num::NonZeroUsize;

use crate::wire::head::{self, Head, NEGATIVE, TEXT, UNSIGNED};
use crate::wire::{label, text};

/// For each name, the index of the name that followed it last time. A wrong guess costs a search.
pub type Guesses = [u8; 128];

/// This many names are compared one by one, with no guess.
const FEW: usize = 8;

/// The fields of a struct, or the variants of an enum.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    names: &'static [&'static str],
    last: usize,
}

impl Known {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(names: &'static [&'static str]) -> Self {
        // Before the first name, half the table away from the slots of the names themselves.
        Self { names, last: names.len() + size_of::<Guesses>() / 2 }
    }

    /// The known name that the item at `at` is, if it is ASCII or a label, and the item's end.
    #[cfg_attr(for_speed, inline(always))]
    pub fn find(
        &mut self,
        input: &[u8],
        at: usize,
        guesses: &mut Guesses,
    ) -> Option<(&'static str, usize)> {
        if let Some(found) = among_few(self.names, input, at) {
            return Some(found);
        }
        let guess = &mut guesses[self.slot() % size_of::<Guesses>()];
        let guessed = self.names.get(usize::from(*guess)).filter(|_| self.names.len() > FEW);
        if let (Some(name), Some((key, end))) = (guessed, head::short_string(input, at, TEXT)) {
            if text::same_ascii(name.as_bytes(), key) && !label::has_prefix(key) {
                self.last = usize::from(*guess);
                return Some((name, end));
            }
        }
        let (index, end) = Self::search(self.names, input, at, guess)?;
        self.last = index;
        Some((self.names.get(index)?, end.get()))
    }

    /// The place of the last name in memory tells it from the names of other types.
    #[cfg_attr(for_speed, inline(always))]
    fn slot(&self) -> usize {
        self.names.as_ptr().addr() / size_of::<&str>() + self.last
    }

    /// Gives the answer of [`position`], and mends the guess.
    #[inline(never)]
    fn search(
        names: &[&str],
        input: &[u8],
        at: usize,
        guess: &mut u8,
    ) -> Option<(usize, NonZeroUsize)> {
        let (key, end) = Spelling::read(input, at)?;
        let mut index = usize::from(*guess);
        if !names.get(index).is_some_and(|name| key.is(name)) {
            index = names.iter().position(|name| key.is(name))?;
            *guess = index as u8;
        }
        Some((index, NonZeroUsize::new(end)?))
    }
}

/// Gives the answer of [`position`] for a short text among a few names, or none. Written out, the
/// comparisons are with constants.
#[cfg_attr(for_speed, inline(always))]
pub fn among_few(names: &[&'static str], input: &[u8], at: usize) -> Option<(&'static str, usize)> {
    let (key, end) = head::short_string(input, at, TEXT).filter(|_| names.len() <= FEW)?;
    macro_rules! each_name {
        ($($index:literal)*) => {
            $(if names.get($index)?.as_bytes() == key { names[$index] } else)* { return None }
        };
    }
    let name = each_name!(0 1 2 3 4 5 6 7);
    is_plain(name).then_some((name, end))
}

/// Whether a name is sure to be spelled as its own bytes.
#[inline]
fn is_plain(name: &str) -> bool {
    text::is_ascii(name.as_bytes()) && !label::has_prefix(name.as_bytes())
}

/// A key that may be a name.
#[derive(Clone, Copy)]
enum Spelling<'a> {
    Text(&'a [u8]),
    Label(Head),
}

impl<'a> Spelling<'a> {
    #[cfg_attr(for_speed, inline(always))]
    fn read(input: &'a [u8], at: usize) -> Option<(Self, usize)> {
        let initial = *input.get(at)?;
        let (argument, end) = head::argument(input, at, initial).ok()?;
        match head::major(initial) {
            TEXT => {
                let (key, end) = head::payload(input, end, argument).ok()?;
                (!label::has_prefix(key)).then_some((Self::Text(key), end))
            }
            UNSIGNED | NEGATIVE => Some((Self::Label(Head { initial, argument }), end)),
            _ => None,
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn is(self, name: &str) -> bool {
        match self {
            Self::Text(key) => text::same_ascii(name.as_bytes(), key),
            Self::Label(key) => label::parse(name) == Some(key),
        }
    }
}

/// The index of the ASCII name or label that the item at `at` is, and the item's end.
#[inline(never)]
pub fn position(names: &[&str], input: &[u8], at: usize) -> Option<(usize, usize)> {
    let (key, end) = Spelling::read(input, at)?;
    Some((names.iter().position(|name| key.is(name))?, end))
}
