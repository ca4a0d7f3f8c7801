//! What a type is read from: an item of its own, or its share of another type's map.

use crate::item::{Entry, Item};

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Own,
    /// The entries that are left, as if they were all: for the content of an internally tagged
    /// variant, and for a variant that is tried.
    Rest,
    /// The entries that are left, of which it picks its own.
    Flattened,
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Free,
    /// A map has it. A later field may still take it by name.
    Mapped,
    Taken,
    /// Taken, but serde's derive would leave it to later fields.
    TakenByOurs,
}

#[derive(Clone)]
pub struct Source<'a> {
    pub item: &'a Item,
    pub view: View,
    /// Whether the map is shared with other flattened fields, which may want the same entries.
    pub has_rivals: bool,
    /// Whether the last type that was read among the entries is written as nothing.
    pub is_nothing: bool,
    /// Whether all the untagged variants of an enum have been tried on it.
    pub was_tried: bool,
    /// One for each entry, if the item is a map.
    pub states: Vec<State>,
}

impl<'a> Source<'a> {
    pub fn new(item: &'a Item) -> Self {
        let mut source = Self {
            item,
            view: View::Own,
            has_rivals: false,
            is_nothing: false,
            was_tried: false,
            states: Vec::new(),
        };
        source.states = vec![State::Free; source.entries().len()];
        source
    }

    pub fn entries(&self) -> &'a [Entry] {
        if let Item::Map(entries) = self.item { entries } else { &[] }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.item, Item::Map(_))
    }

    /// The entries that have not been taken, with their places.
    pub fn shown(&self) -> Vec<(usize, &'a Entry)> {
        let is_shown = |place: usize| matches!(self.states[place], State::Free | State::Mapped);
        self.entries().iter().enumerate().filter(|(place, _)| is_shown(*place)).collect()
    }

    /// Those of them that no map has either.
    pub fn free(&self) -> Vec<(usize, &'a Entry)> {
        self.shown().into_iter().filter(|(place, _)| self.states[*place] == State::Free).collect()
    }

    pub fn has_labels(&self) -> bool {
        self.shown().iter().any(|(_, entry)| matches!(entry.0, Item::Int(_)))
    }

    pub fn find(&self, key: &Item) -> Option<(usize, &'a Item)> {
        self.shown()
            .into_iter()
            .find(|(_, entry)| entry.0 == *key)
            .map(|(place, entry)| (place, &entry.1))
    }

    pub fn take(&mut self, key: &Item) -> Option<&'a Item> {
        let (place, value) = self.find(key)?;
        self.states[place] = State::Taken;
        Some(value)
    }

    /// The item with only its free entries, which then count as mapped.
    pub fn rest(&mut self) -> Item {
        if !self.is_map() {
            return self.item.clone();
        }
        let shown = self.free();
        shown.iter().for_each(|(place, _)| self.states[*place] = State::Mapped);
        Item::Map(shown.into_iter().map(|(_, entry)| entry.clone()).collect())
    }

    pub fn viewed<T>(&mut self, view: View, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.view, view);
        let result = read(self);
        self.view = outer;
        result
    }
}
