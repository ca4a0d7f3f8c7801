//! What tells the profiles apart: one table, which the rules consult.

use super::equality;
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
    /// Whether a visitor that takes any item is shown null as `None` and not as `()`, as the value
    /// types of IPLD expect.
    pub null_is_none: bool,
    /// Whether a `BTreeSet` is sorted by its encodings, like a set that has no order of its own.
    pub sorts_ordered_sets: bool,
    /// Whether a lenient read goes beyond spelling: it then converts numbers, takes `undefined` for
    /// null, passes tag 55799, and skips whatever is well-formed.
    pub lenient_values: bool,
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
    /// Any that [`has_one_form`](equality::has_one_form). No profile asks for this. Input that
    /// keeps to it has no two keys of one value, so a lenient read need not look for them.
    Unrivalled,
    /// Integers and strings. No profile asks for this either. Input that keeps to it has no item
    /// inside a key, where a lenient read would have to leave it as it is.
    Plain,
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
                null_is_none: false,
                sorts_ordered_sets: true,
                lenient_values: true,
            },
            Self::Cde => Choices {
                floats: Floats::Shortest,
                keys: Keys::Any,
                normal_text: false,
                far_negatives: true,
                other_simple_values: true,
                only_links: false,
                null_is_none: false,
                sorts_ordered_sets: true,
                lenient_values: true,
            },
            Self::DagCbor => Choices {
                floats: Floats::Doubles,
                keys: Keys::Text,
                normal_text: false,
                far_negatives: true,
                other_simple_values: false,
                only_links: true,
                null_is_none: true,
                sorts_ordered_sets: false,
                lenient_values: false,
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
        let is_allowed = self == Self::Any
            || match (self, input.get(at).map_or(TEXT, |&initial| head::major(initial))) {
                (_, TEXT) | (Self::Unrivalled | Self::Plain, ..TEXT) => true,
                (keys, _) => keys == Self::Unrivalled && equality::has_one_form(input, at),
            };
        if is_allowed { Ok(()) } else { Err(ErrorKind::NotInProfile) }
    }
}
