//! What tells the profiles apart: one table, which the rules consult.

use super::head::{self, TEXT};
use crate::error::ErrorKind;
use crate::options::Profile;

/// The choices that a profile makes. Every other rule is the same under all of them.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    pub floats: Floats,
    pub keys: Keys,
    /// Whether text is in Normalization Form C.
    pub normal_text: bool,
    /// Whether major type 1 goes on below -2^63.
    pub far_negatives: bool,
    /// Whether `undefined` and the unassigned simple values are valid.
    pub other_simple_values: bool,
    /// Whether the only tag is a [`link`](super::link).
    pub only_links: bool,
    /// Whether a `BTreeSet` is sorted by its encodings, like a set that has no order of its own.
    pub sorts_ordered_sets: bool,
}

/// How a float is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floats {
    /// As an integer if it is whole, and otherwise like `Shortest`, with only one NaN.
    Reduced,
    /// In the fewest bits that keep it.
    Shortest,
    /// In eight bytes. It must be finite, and zero has no sign.
    Doubles,
}

/// What may be the key of a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keys {
    Any,
    Text,
}

impl Profile {
    /// Inlined, a look at one choice folds to a comparison of the profile.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) const fn choices(self) -> Choices {
        match self {
            Self::Dcbor => Choices {
                floats: Floats::Reduced,
                keys: Keys::Any,
                normal_text: true,
                far_negatives: false,
                other_simple_values: false,
                only_links: false,
                sorts_ordered_sets: true,
            },
            Self::Cde => Choices {
                floats: Floats::Shortest,
                keys: Keys::Any,
                normal_text: false,
                far_negatives: true,
                other_simple_values: true,
                only_links: false,
                sorts_ordered_sets: true,
            },
            Self::DagCbor => Choices {
                floats: Floats::Doubles,
                keys: Keys::Text,
                normal_text: false,
                far_negatives: true,
                other_simple_values: false,
                only_links: true,
                sorts_ordered_sets: false,
            },
        }
    }

    /// Whether a whole float is written as an integer, so that an integer is also read as a float.
    #[cfg_attr(for_speed, inline(always))]
    pub(crate) fn reduces_floats(self) -> bool {
        self.choices().floats == Floats::Reduced
    }
}

impl Keys {
    /// Checks that the item at `at` may be a key. Its own faults are left to its reader.
    #[cfg_attr(for_speed, inline(always))]
    pub fn check(self, input: &[u8], at: usize) -> Result<(), ErrorKind> {
        if self == Self::Any || input.get(at).is_none_or(|&initial| head::major(initial) == TEXT) {
            return Ok(());
        }
        Err(ErrorKind::NotInProfile)
    }
}
