//! Collections that are declared to be sets.

use serde::{Deserialize, Deserializer, Serialize};

use super::{deserialize_newtype, wraps};
use crate::bridge::markers;
use crate::bridge::recognize::{self, Collection};

/// Any collection as a set: sorted by the elements' encodings, as by [`sorted_set`].
///
/// `C` is any type that is written as a sequence. Unlike `sorted_set` it nests, and it also works
/// where serde's buffer or `erased-serde` hides a collection. Read straight from the input, it
/// refuses elements that are out of order or repeated; a heap may hold repeats. In other formats
/// it is the `C` alone.
///
/// ```
/// use dcbor_serde::{Set, from_slice, to_vec};
///
/// assert_eq!(to_vec(&Some(Set(vec![3, 1, 2])))?, [0x83, 1, 2, 3]);
/// assert!(from_slice::<Set<Vec<u8>>>(&[0x82, 2, 1]).is_err());
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set<C>(pub C);

wraps!([C] Set<C> => C);

impl<T, C: FromIterator<T>> FromIterator<T> for Set<C> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self(C::from_iter(elements))
    }
}

fn name<C: ?Sized>() -> &'static str {
    if Collection::declared::<C>() == Collection::Heap { markers::HEAP } else { markers::SET }
}

impl<C: Serialize> Serialize for Set<C> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(name::<C>(), &self.0)
    }
}

impl<'de, C: Deserialize<'de>> Deserialize<'de> for Set<C> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_newtype(name::<C>(), deserializer).map(Self)
    }
}

/// Writes any collection as a set: sorted by the elements' encodings, and
/// [`DuplicateKey`](crate::ErrorKind::DuplicateKey) if two encode alike. A `BinaryHeap` keeps
/// its repeats.
///
/// The common sets are recognized without it, except where something hides them. This is the sure
/// way for a field, and [`Set`] the one that nests. Other formats get a plain sequence.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Group(#[serde(serialize_with = "dcbor_serde::sorted_set")] Vec<u8>);
///
/// assert_eq!(dcbor_serde::to_vec(&Group(vec![3, 1, 2]))?, [0x83, 1, 2, 3]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn sorted_set<'a, C, S>(collection: &'a C, serializer: S) -> Result<S::Ok, S::Error>
where
    C: ?Sized,
    &'a C: IntoIterator<Item: Serialize>,
    S: serde::Serializer,
{
    struct Iterated<'a, C: ?Sized>(&'a C);

    impl<'a, C: ?Sized> Serialize for Iterated<'a, C>
    where
        &'a C: IntoIterator<Item: Serialize>,
    {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0)
        }
    }

    // An `Option` iterates too, and would become an array of none or one.
    if recognize::is_option::<C>() {
        let advice = "sorted_set cannot see into an Option; use Option<dcbor_serde::Set<_>>, or a newtype around the set";
        return Err(serde::ser::Error::custom(advice));
    }
    serializer.serialize_newtype_struct(name::<C>(), &Iterated(collection))
}
