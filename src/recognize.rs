//! Everything that the crate concludes from the name of a type.
//!
//! Serde does not say whether a sequence is a set, or a visitor its own buffer, so `type_name` has
//! to. Names are constants, and the tests fold away in a release build. They are not guaranteed, so
//! each test says what happens if it stops matching, and which test of the suite then fails.

use core::any::type_name;
use core::mem::needs_drop;

use crate::error::Error;

/// Whether `A` and `B` are one type, lifetimes aside. No spelling is assumed, so it cannot go stale.
#[inline(always)]
pub fn is_same<A: ?Sized, B: ?Sized>() -> bool {
    type_name::<A>() == type_name::<B>()
}

/// Whether `E` is this crate's error. Serde's buffers keep the error type of the format that they
/// stand in for, so this recognizes the format behind them too.
#[inline(always)]
pub fn is_native<E>() -> bool {
    is_same::<E, Error>()
}

/// Whether the access `A` reads an array or map straight from the input. Then it holds no marker,
/// and its keys are in order, or the decoding fails.
///
/// If it fails, a `Value` sorts each map again: `recognition::a_decoded_map_is_not_sorted_again`.
#[inline(always)]
pub fn is_from_the_wire<A>() -> bool {
    type_name::<A>().starts_with("dcbor_serde::de::access::")
}

/// Whether `I` is the one collection whose keys are sure to be sorted and unique.
///
/// If it fails, its keys are recorded and compared: `recognition::a_map_of_values_is_not_sorted`.
#[inline(always)]
pub fn is_sorted_map<I>() -> bool {
    type_name::<I>() == "&dcbor_serde::value::map::Map"
}

/// Whether a visitor of `T` fills the buffer of serde, or its copy in `serde_with`.
///
/// If it fails, tags are refused there, and an integer key can pass for a field's position:
/// `buffering::an_unsigned_key_is_never_a_position`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_buffer<T>() -> bool {
    let name = type_name::<T>();
    (name.starts_with("serde::")
        || name.starts_with("serde_core::")
        || name.starts_with("serde_with::"))
        && (name.ends_with("Content") || name.ends_with("Content<'_>"))
}

/// Whether `T` is the key of a derived struct with a flattened field, which buffers unknown keys.
///
/// If it fails, a flattened map gets integer keys as text:
/// `buffering::a_flattened_map_takes_keys_of_any_scalar_type`.
#[inline(always)]
pub fn is_buffering_key<T>() -> bool {
    let name = type_name::<T>();
    needs_drop::<T>() && (name.ends_with("::__Field") || name.ends_with("::__Field<'_>"))
}

/// Whether `V` is the visitor of serde's own `String`, which copies the text anyway.
///
/// If it fails, short strings take the slower check: `recognition::a_string_is_not_lent_the_input`.
#[inline(always)]
pub fn is_string_visitor<V>() -> bool {
    let name = type_name::<V>();
    name.starts_with("serde") && name.ends_with("::de::impls::StringVisitor")
}

/// Whether `T` is an `Option`.
///
/// If it fails, `sorted_set` writes one as an array of none or one:
/// `recognition::sorted_set_refuses_an_option`.
pub fn is_option<T: ?Sized>() -> bool {
    type_name::<T>().starts_with("core::option::Option<")
}

/// What a collection's order means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    List,
    Set,
    Heap,
}

impl Collection {
    /// Goes by the outermost type's own name. For a `Vec` or slice this folds to a constant.
    #[inline(always)]
    pub fn of<I>() -> Self {
        let name = type_name::<I>();
        if name.starts_with("&alloc::vec::Vec<") || name.starts_with("&[") {
            Self::List
        } else {
            Self::named(name)
        }
    }

    fn named(name: &str) -> Self {
        // The path ends where the last list of type arguments starts. `->` closes no list.
        let mut path = name;
        let mut open = 0usize;
        while let Some(last) = path.chars().next_back().filter(|&c| c == '>' || open > 0) {
            path = &path[..path.len() - last.len_utf8()];
            match last {
                '>' if !path.ends_with('-') => open += 1,
                '<' => open -= 1,
                _ => {}
            }
        }
        match path.rsplit(':').next() {
            Some("HashSet" | "BTreeSet") => Self::Set,
            Some("BinaryHeap") => Self::Heap,
            _ => Self::List,
        }
    }
}
