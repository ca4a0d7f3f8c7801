//! Finds a key among the names that its type knows.
//!
//! A key that equals a known name is that `str`, so if it is ASCII it needs no other check.

use crate::wire::head::{self, Head, NEGATIVE, TEXT, UNSIGNED};
use crate::wire::{label, text};

/// For each name, the index of the name that followed it last time. A wrong guess costs a search.
pub type Guesses = [u8; 128];

/// The fields of a struct, or the variants of an enum.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    names: &'static [&'static str],
    last: usize,
}

impl Known {
    #[inline(always)]
    pub fn new(names: &'static [&'static str]) -> Self {
        // Before the first name, half the table away from the slots of the names themselves.
        Self { names, last: names.len() + size_of::<Guesses>() / 2 }
    }

    /// The known name that the item at the start of `rest` spells, if it is ASCII and no label,
    /// and the item's length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&mut self, rest: &[u8], guesses: &mut Guesses) -> Option<(&'static str, usize)> {
        let initial = rest.first().filter(|&&initial| head::major(initial) == TEXT)?;
        let (key, end) = head::string(rest, 0, *initial).ok()?;
        // A short list is searched at once. Written out, the comparisons are with constants.
        if self.names.len() <= 8 {
            macro_rules! each_name {
                ($($index:literal)*) => {$(
                    let name = *self.names.get($index)?;
                    if text::same_ascii(name.as_bytes(), key) {
                        return label::parse(name).is_none().then_some((name, end));
                    }
                )*};
            }
            each_name!(0 1 2 3 4 5 6 7);
            return None;
        }
        // The place of the last name in memory tells it from the names of other types.
        let slot = self.names.as_ptr().addr() / size_of::<&str>() + self.last;
        let guess = &mut guesses[slot % guesses.len()];
        self.last = usize::from(*guess);
        let name = match self.names.get(self.last) {
            Some(name) if text::same_ascii(name.as_bytes(), key) => name,
            _ => {
                self.last = search(self.names, key)?;
                *guess = self.last as u8;
                self.names.get(self.last)?
            }
        };
        label::parse(name).is_none().then_some((name, end))
    }
}

#[inline(never)]
fn search(names: &[&str], key: &[u8]) -> Option<usize> {
    for (index, name) in names.iter().enumerate() {
        if text::same_ascii(name.as_bytes(), key) {
            return Some(index);
        }
    }
    None
}

/// The index of the ASCII name or label that `rest` starts with, and the item's length.
pub fn position(names: &[&str], rest: &[u8]) -> Option<(usize, usize)> {
    let initial = *rest.first()?;
    let (argument, end) = head::argument(rest, 0, initial).ok()?;
    match head::major(initial) {
        TEXT => {
            let (key, end) = head::payload(rest, end, argument).ok()?;
            let index = search(names, key)?;
            label::parse(names[index]).is_none().then_some((index, end))
        }
        UNSIGNED | NEGATIVE => {
            let key = Some(Head { initial, argument });
            Some((names.iter().position(|name| label::parse(name) == key)?, end))
        }
        _ => None,
    }
}
