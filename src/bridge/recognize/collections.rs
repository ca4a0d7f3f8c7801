//! Which sequences are sets. `docs/format.md` lists the same names.
//!
//! If a name stops matching, that collection is written in its own order. Each has a row in
//! `sets`, in `tests/ecosystem`, which then fails.

use core::any::type_name;

/// What a collection's order means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Collection {
    #[default]
    List,
    Set,
    /// A set with a stable order of its own, which a profile may keep.
    OrderedSet,
    /// Sorted like a set, but it keeps its repeats.
    Heap,
}

use Collection::{Heap, List, OrderedSet, Set};

/// Returns from the function with the outcome of the first prefix that `$name` has. Written out,
/// because the compiler would not fold a loop over a table.
macro_rules! by_prefix {
    ($name:expr, $($($prefix:literal)|+ => |$rest:pat_param| $outcome:expr,)*) => {$($(
        if let Some($rest) = $name.strip_prefix($prefix.as_bytes()) {
            return $outcome;
        }
    )+)*};
}

impl Collection {
    /// For a value whose own impl would not show what it is: it writes its elements one by one,
    /// or through an iterator. This folds to a constant for all but deeply wrapped types.
    #[inline]
    pub fn of_value<T: ?Sized>() -> Self {
        hidden(type_name::<T>().as_bytes())
    }

    /// For what a caller has declared to be a set.
    pub fn declared<C: ?Sized>() -> Self {
        let name = type_name::<C>().as_bytes();
        let is_heap = own_name(name, true) == b"BinaryHeap"
            || unwrapped(name).starts_with(b"alloc::collections::binary_heap::BinaryHeap<")
            || hidden(name) == Heap;
        if is_heap { Heap } else { Set }
    }
}

/// The last answer for `collect_seq`, since many small collections of one type often follow.
#[derive(Clone, Copy, Debug, Default)]
pub struct LastCollection(&'static str, Collection);

impl LastCollection {
    /// For what reaches `collect_seq`. For a `Vec` or slice this folds to a constant.
    #[cfg_attr(for_speed, inline(always))]
    pub fn of_elements<I>(&mut self) -> Collection {
        let name = type_name::<I>();
        if name.starts_with("&alloc::vec::Vec<") || name.starts_with("&[") {
            return List;
        }
        if !core::ptr::eq(self.0, name) {
            *self = Self(name, collected(name.as_bytes()));
        }
        self.1
    }
}

#[cfg_attr(for_speed, inline(always))]
fn hidden(name: &[u8]) -> Collection {
    if name.last() != Some(&b'>') {
        return List;
    }
    let Some(name) = inside(name) else { return by_path(name) };
    let Some(name) = inside(name) else { return by_path(name) };
    let Some(name) = inside(name) else { return by_path(name) };
    deeply_hidden(name)
}

#[inline(never)]
fn deeply_hidden(name: &[u8]) -> Collection {
    by_path(unwrapped(name))
}

fn unwrapped(mut name: &[u8]) -> &[u8] {
    while let Some(inner) = inside(name) {
        name = inner;
    }
    name
}

/// From a wrapper that serde looks through without a call to the serializer, to its content.
/// The first byte is tested first, so that little is left to fold for other types.
#[cfg_attr(for_speed, inline(always))]
fn inside(name: &[u8]) -> Option<&[u8]> {
    match name {
        [b'&', b'm', b'u', b't', b' ', rest @ ..] | [b'&', rest @ ..] => return Some(rest),
        [b'a', b'l', _, _, _, _, _, b'b' | b'r' | b's', ..] => {
            by_prefix! { name,
                "alloc::boxed::Box<" | "alloc::rc::Rc<" | "alloc::sync::Arc<"
                | "alloc::borrow::Cow<'_, " | "alloc::borrow::Cow<" => |rest| Some(rest),
            }
        }
        [b'c', b'o', _, _, _, _, b'c', ..] => {
            by_prefix! { name, "core::cell::RefCell<" => |rest| Some(rest), }
        }
        [b's', b't', _, _, _, b's', ..] => {
            by_prefix! { name,
                "std::sync::poison::mutex::Mutex<" | "std::sync::poison::rwlock::RwLock<"
                    => |rest| Some(rest),
            }
        }
        // What `serde_as` writes for a `_`.
        [b's', b'e', ..] if name.ends_with(b", serde_with::Same>") => {
            by_prefix! { name,
                "serde_with::ser::SerializeAsWrap<'_, " | "serde_with::ser::SerializeAsWrap<"
                    => |rest| Some(rest),
            }
        }
        _ => {}
    }
    None
}

#[cfg_attr(for_speed, inline(always))]
fn by_path(name: &[u8]) -> Collection {
    match name {
        [b'i', b'm', ..] => {
            by_prefix! { name,
                "im::hash::set::HashSet<" | "im_rc::hash::set::HashSet<"
                | "imbl::hash::set::GenericHashSet<" | "imbl::hash::set::HashSet<" => |_| Set,
            }
        }
        [b'd', b'a', ..] => {
            by_prefix! { name,
                "dashmap::set::DashSet<" => |_| Set,
                "dary_heap::DaryHeap<" => |_| Heap,
            }
        }
        [b'h', b'e', ..] => {
            by_prefix! { name,
                "heapless::binary_heap::BinaryHeapInner<" | "heapless::binary_heap::BinaryHeap<"
                    => |_| Heap,
            }
        }
        [b's', b'c', ..] => {
            by_prefix! { name, "scc::hash_set::HashSet<" => |_| Set, }
        }
        [b'f', b'l', ..] => {
            by_prefix! { name,
                "flurry::set::HashSet<" | "flurry::set_ref::HashSetRef<" => |_| Set,
            }
        }
        _ => {}
    }
    List
}

#[inline(never)]
fn collected(name: &[u8]) -> Collection {
    by_prefix! { name,
        "&rpds::set::hash_trie_set::HashTrieSet<" | "&papaya::set::HashSetRef<" => |_| Set,
        "core::iter::adapters::map::Map<" => |rest| adapted(rest),
    }
    match (own_name(name, true), own_name(name, false)) {
        (b"BinaryHeap", _) => Heap,
        (b"HashSet", _) => Set,
        // A `BTreeSet` whose name holds `'<'` or `'>'` is stored in its own, stable order.
        (_, b"BTreeSet") => OrderedSet,
        _ => List,
    }
}

/// For the arguments of an iterator's `Map`: a source in no order, then a closure of `serde_with`.
/// An adapter can make two elements alike, so repeats are kept.
fn adapted(arguments: &[u8]) -> Collection {
    let mut open = 0usize;
    let comma = (0..arguments.len()).find(|&at| {
        match bracket(arguments, at, true) {
            Some(b'<') => open += 1,
            Some(_) => open = open.saturating_sub(1),
            None => {}
        }
        open == 0 && arguments[at] == b','
    });
    if comma.is_some_and(|at| arguments[at..].starts_with(b", serde_with::")) {
        by_prefix! { arguments,
            "std::collections::hash::set::Iter<" | "std::collections::hash::map::Iter<"
            | "hashbrown::set::Iter<" | "hashbrown::map::Iter<"
            | "alloc::collections::binary_heap::Iter<" => |_| Heap,
        }
    }
    List
}

/// The last segment of the path, which ends where the last list of type arguments starts.
fn own_name(name: &[u8], mind_chars: bool) -> &[u8] {
    let (mut end, mut open) = (name.len(), 0usize);
    while end > 0 && (open > 0 || name[end - 1] == b'>') {
        end -= 1;
        match bracket(name, end, mind_chars) {
            Some(b'>') => open += 1,
            Some(_) => open -= 1,
            None => {}
        }
    }
    name[..end].rsplit(|&byte| byte == b':').next().unwrap_or_default()
}

/// The angle bracket at `at`, unless it is part of `->`, or of a `char` that is a const argument.
fn bracket(name: &[u8], at: usize, mind_chars: bool) -> Option<u8> {
    match (name[..at].last(), name[at], name.get(at + 1)) {
        (Some(b'-'), b'>', _) => None,
        (Some(b'\''), _, Some(b'\'')) if mind_chars => None,
        (_, bracket @ (b'<' | b'>'), _) => Some(bracket),
        _ => None,
    }
}
