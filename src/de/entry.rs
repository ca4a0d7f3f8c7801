//! An entry of a map that several types share, and how far one of them has taken it.

use alloc::vec::Vec;

use crate::wire::keys::Key;

/// An entry only ever moves down this list, unless an attempt is taken back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Free,
    /// It went into serde's buffer, and may never be used.
    Buffered,
    /// A map read it for code that may drop it, so later maps are shown it too.
    Copied,
    /// A map holds it. A field may still take it, as under serde's derive.
    Collected,
    /// A field or variant took it by its name. Nothing else is shown it.
    Named,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The value starts where the key ends.
    pub key: Key,
    pub prefix: u64,
    pub state: State,
    /// The number of the latest taking, even if that was taken back. Zero is never.
    pub met: usize,
}

/// A change of an entry's state, which can be undone and done again.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub place: usize,
    pub from: State,
    pub to: State,
}

/// The memory of an index. One map hands it on to the next, empty.
#[derive(Clone, Debug, Default)]
pub struct Room {
    pub entries: Vec<Entry>,
    pub changes: Vec<Change>,
}
