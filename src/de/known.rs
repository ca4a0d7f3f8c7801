//! Finds a key among the names that its type knows.
//!
//! A key that equals a known name is that `str`, so if it is ASCII it needs no other check.

use core::num::NonZeroUsize;

use crate::wire::head::{self, Head, NEGATIVE, TEXT, UNSIGNED};
use crate::wire::keys::Key;
use crate::wire::{label, text};

/// Indices of names, in two tables: by the name that came before, and by a key's own bytes. A wrong
/// guess costs a search. Most documents need none, so the tables are made on first use.
pub type Guesses = Option<[[u8; SLOTS]; 2]>;

const SLOTS: usize = 128;

/// This many names are compared one by one, with no guess.
const FEW: usize = 8;

/// The fields of a struct, or the variants of an enum.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub names: &'static [&'static str],
    last: usize,
}

impl Known {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(names: &'static [&'static str]) -> Self {
        // Before the first name, half the table away from the slots of the names themselves.
        Self { names, last: names.len() + SLOTS / 2 }
    }

    /// The known name that the item at `at` is, if it is ASCII or a label, and the item's end.
    #[cfg_attr(for_speed, inline(always))]
    pub fn find(
        &mut self,
        input: &[u8],
        at: usize,
        guesses: &mut Guesses,
    ) -> Option<(&'static str, usize)> {
        if cfg!(for_size) {
            let (index, end) = position(self.names, input, at)?;
            return Some((self.names.get(index)?, end));
        }
        // The place of the last name in memory tells it from the names of other types.
        let slot = (self.names.as_ptr().addr() / size_of::<&str>() + self.last) % SLOTS;
        if let (Some([after, by_bytes]), Some((key, end))) = (
            guesses.as_mut().filter(|_| self.names.len() > FEW),
            head::short_string(input, at, TEXT),
        ) {
            let fits =
                |name: &&&str| name.len() == key.len() && name.as_bytes().last() == key.last();
            if self.names.get(usize::from(after[slot])).filter(fits).is_none() {
                after[slot] = by_bytes[hash(input, Key { start: at, end })];
            }
            self.last = usize::from(after[slot]);
            if let Some(name) = self.names.get(self.last) {
                if text::same_ascii(name.as_bytes(), key) && !label::has_prefix(key) {
                    return Some((name, end));
                }
            }
        }
        let (index, end) = search(self.names, slot, input, at, guesses)?;
        self.last = index;
        Some((self.names.get(index)?, end.get()))
    }
}

/// The slot for a key's own bytes.
#[cfg_attr(for_speed, inline(always))]
fn hash(input: &[u8], key: Key) -> usize {
    let bytes = key.prefix(input) ^ u64::from(input[key.end - 1]);
    (bytes.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOTS.ilog2())) as usize
}

/// Gives the answer of [`position`], and mends the guesses.
#[inline(never)]
fn search(
    names: &[&str],
    slot: usize,
    input: &[u8],
    at: usize,
    guesses: &mut Guesses,
) -> Option<(usize, NonZeroUsize)> {
    let [after, by_bytes] = guesses.get_or_insert([[0; SLOTS]; 2]);
    let (key, end) = Spelling::read(input, at)?;
    let is_key = |index: u8| names.get(usize::from(index)).is_some_and(|name| key.is(name));
    if is_key(after[slot]) {
        return Some((after[slot].into(), NonZeroUsize::new(end)?));
    }
    let guess = &mut by_bytes[hash(input, Key { start: at, end })];
    let mut index = usize::from(*guess);
    if !is_key(*guess) {
        index = names.iter().position(|name| key.is(name))?;
        *guess = index as u8;
    }
    after[slot] = index as u8;
    Some((index, NonZeroUsize::new(end)?))
}

/// Gives the answer of [`position`] for a short text among a few names, or none. Written out, the
/// comparisons are with constants.
#[cfg_attr(for_speed, inline(always))]
pub fn among_few(names: &[&'static str], input: &[u8], at: usize) -> Option<(&'static str, usize)> {
    let (&initial, rest) = input.get(at..)?.split_first()?;
    (names.len() <= FEW && !cfg!(for_size)).then_some(())?;
    // Only a name's own length goes into its comparison, or else that would call `memcmp`.
    macro_rules! each_name {
        ($($index:literal)*) => {
            $(if names.get($index)?.len() < 24
                && initial == TEXT | names[$index].len() as u8
                && rest.starts_with(names[$index].as_bytes())
            { names[$index] } else)* { return None }
        };
    }
    let name = each_name!(0 1 2 3 4 5 6 7);
    is_plain(name).then_some((name, at + 1 + name.len()))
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
