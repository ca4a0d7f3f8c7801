//! [`Map`] and its iterators.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, btree_map};
use alloc::vec::{self, Vec};
use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::hash::{Hash, Hasher};
use core::iter::FusedIterator;
use core::{mem, slice};

use super::{Value, ValueIndex};

/// Up to this size, shifting a vector to insert or remove is cheaper than keeping a tree.
const FLAT: usize = 32;

/// A map of [`Value`]s, always in the order of its encoded keys.
///
/// Keys that encode alike are one key. Lookup, insertion and removal take logarithmic time.
///
/// ```
/// use dcbor_serde::{Map, Value};
///
/// let mut map = Map::new();
/// map.insert("name", "x");
/// map.insert(10, true);
/// assert_eq!(map.insert(10.0, false), Some(Value::Bool(true)));
/// assert_eq!(map.keys().collect::<Vec<_>>(), [&Value::from(10), &Value::from("name")]);
/// assert_eq!(map["name"], "x");
/// ```
#[derive(Clone)]
pub struct Map(Store);

/// Decoded maps are sorted already and are rarely changed, so they stay in a plain vector.
/// A large one becomes a tree when it is first changed.
#[derive(Clone)]
enum Store {
    Flat(Vec<(Value, Value)>),
    #[expect(clippy::box_collection, reason = "the box keeps a Value at 32 bytes")]
    Tree(Box<BTreeMap<Value, Value>>),
}

fn search(entries: &[(Value, Value)], key: &Value) -> Result<usize, usize> {
    entries.binary_search_by(|(other, _)| other.cmp(key))
}

impl Map {
    /// An empty map.
    pub const fn new() -> Self {
        Self(Store::Flat(Vec::new()))
    }

    /// The map of entries whose keys rise strictly.
    #[inline]
    pub(super) fn of_sorted(entries: Vec<(Value, Value)>) -> Self {
        Self(Store::Flat(entries))
    }

    /// The map of these entries, or a key that occurs twice.
    pub(super) fn of_unique(mut entries: Vec<(Value, Value)>) -> Result<Self, Value> {
        entries.sort_by(|(a, _), (b, _)| a.cmp(b));
        match entries.windows(2).position(|pair| pair[0].0 == pair[1].0) {
            Some(index) => Err(entries.swap_remove(index).0),
            None => Ok(Self::of_sorted(entries)),
        }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.iter().len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Removes all entries.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// The value of `key`, which is a string, an integer or a [`Value`].
    pub fn get(&self, key: impl ValueIndex) -> Option<&Value> {
        let key = key.key();
        match &self.0 {
            Store::Flat(entries) => search(entries, &key).ok().map(|index| &entries[index].1),
            Store::Tree(tree) => tree.get(&key),
        }
    }

    /// The value of `key`, to change it.
    pub fn get_mut(&mut self, key: impl ValueIndex) -> Option<&mut Value> {
        let key = key.key();
        match &mut self.0 {
            Store::Flat(entries) => search(entries, &key).ok().map(|index| &mut entries[index].1),
            Store::Tree(tree) => tree.get_mut(&key),
        }
    }

    /// Whether `key` has a value.
    pub fn contains_key(&self, key: impl ValueIndex) -> bool {
        self.get(key).is_some()
    }

    /// Sets the value of `key`, and returns the value that it replaces.
    pub fn insert(&mut self, key: impl Into<Value>, value: impl Into<Value>) -> Option<Value> {
        let (slot, existed) = self.slot(key.into());
        Some(mem::replace(slot, value.into())).filter(|_| existed)
    }

    /// Removes `key`, and returns its value.
    pub fn remove(&mut self, key: impl ValueIndex) -> Option<Value> {
        let key = key.key();
        match self.changing() {
            Store::Flat(entries) => search(entries, &key).ok().map(|index| entries.remove(index).1),
            Store::Tree(tree) => tree.remove(&key),
        }
    }

    /// Keeps the entries for which `keep` is true.
    pub fn retain(&mut self, mut keep: impl FnMut(&Value, &mut Value) -> bool) {
        match &mut self.0 {
            Store::Flat(entries) => entries.retain_mut(|(key, value)| keep(key, value)),
            Store::Tree(tree) => tree.retain(keep),
        }
    }

    /// The entries, in the order of their encoded keys.
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        Iter(match &self.0 {
            Store::Flat(entries) => StoreIter::Flat(entries.iter()),
            Store::Tree(tree) => StoreIter::Tree(tree.iter()),
        })
    }

    /// The entries in order, with values to change.
    pub fn iter_mut(&mut self) -> IterMut<'_> {
        IterMut(match &mut self.0 {
            Store::Flat(entries) => StoreIter::Flat(entries.iter_mut()),
            Store::Tree(tree) => StoreIter::Tree(tree.iter_mut()),
        })
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in the order of their keys.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.iter().map(|(_, value)| value)
    }

    /// The values in order, to change them.
    pub fn values_mut(
        &mut self,
    ) -> impl DoubleEndedIterator<Item = &mut Value> + ExactSizeIterator {
        self.iter_mut().map(|(_, value)| value)
    }

    /// The value of `key`, which is added as `null` if it is new, and whether it was there.
    pub(super) fn slot(&mut self, key: Value) -> (&mut Value, bool) {
        match self.changing() {
            Store::Flat(entries) => {
                let found = search(entries, &key);
                let (Ok(index) | Err(index)) = found;
                if found.is_err() {
                    entries.insert(index, (key, Value::Null));
                }
                (&mut entries[index].1, found.is_ok())
            }
            Store::Tree(tree) => match tree.entry(key) {
                btree_map::Entry::Occupied(entry) => (entry.into_mut(), true),
                btree_map::Entry::Vacant(entry) => (entry.insert(Value::Null), false),
            },
        }
    }

    fn changing(&mut self) -> &mut Store {
        match &mut self.0 {
            Store::Flat(entries) if entries.len() > FLAT => {
                self.0 = Store::Tree(Box::new(mem::take(entries).into_iter().collect()));
            }
            _ => {}
        }
        &mut self.0
    }
}

impl Default for Map {
    fn default() -> Self {
        Self::new()
    }
}

impl Debug for Map {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

/// The order of the encodings: by length, then entry by entry.
impl Ord for Map {
    fn cmp(&self, other: &Self) -> Ordering {
        self.len().cmp(&other.len()).then_with(|| self.iter().cmp(other))
    }
}

impl PartialOrd for Map {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Map {}

impl Hash for Map {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.len());
        self.iter().for_each(|entry| entry.hash(state));
    }
}

/// Inserts the entries in turn, so of two equal keys the later one's value stays.
impl<K: Into<Value>, V: Into<Value>> Extend<(K, V)> for Map {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

/// Inserts the entries in turn, so of two equal keys the later one's value stays.
impl<K: Into<Value>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<K: Into<Value>, V: Into<Value>, const N: usize> From<[(K, V); N]> for Map {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

#[derive(Clone, Debug)]
enum StoreIter<F, T> {
    Flat(F),
    Tree(T),
}

/// The iterator of [`Map::iter`].
#[derive(Clone, Debug)]
pub struct Iter<'a>(StoreIter<slice::Iter<'a, (Value, Value)>, btree_map::Iter<'a, Value, Value>>);

/// The iterator of [`Map::iter_mut`].
#[derive(Debug)]
pub struct IterMut<'a>(
    StoreIter<slice::IterMut<'a, (Value, Value)>, btree_map::IterMut<'a, Value, Value>>,
);

/// The iterator over the entries of an owned [`Map`].
#[derive(Debug)]
pub struct IntoIter(StoreIter<vec::IntoIter<(Value, Value)>, btree_map::IntoIter<Value, Value>>);

macro_rules! iterator {
    ($name:ident $(<$life:lifetime>)? of $map:ty => $item:ty, |$this:ident| $start:expr) => {
        impl$(<$life>)? Iterator for $name$(<$life>)? {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                match &mut self.0 {
                    StoreIter::Flat(entries) => entries.next().map(|(key, value)| (key as _, value)),
                    StoreIter::Tree(entries) => entries.next(),
                }
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                match &self.0 {
                    StoreIter::Flat(entries) => entries.size_hint(),
                    StoreIter::Tree(entries) => entries.size_hint(),
                }
            }
        }

        impl$(<$life>)? DoubleEndedIterator for $name$(<$life>)? {
            fn next_back(&mut self) -> Option<$item> {
                match &mut self.0 {
                    StoreIter::Flat(entries) => entries.next_back().map(|(key, value)| (key as _, value)),
                    StoreIter::Tree(entries) => entries.next_back(),
                }
            }
        }

        impl$(<$life>)? ExactSizeIterator for $name$(<$life>)? {}
        impl$(<$life>)? FusedIterator for $name$(<$life>)? {}

        impl$(<$life>)? IntoIterator for $map {
            type Item = $item;
            type IntoIter = $name$(<$life>)?;

            #[inline]
            fn into_iter($this) -> Self::IntoIter {
                $start
            }
        }
    };
}

iterator!(Iter<'a> of &'a Map => (&'a Value, &'a Value), |self| self.iter());
iterator!(IterMut<'a> of &'a mut Map => (&'a Value, &'a mut Value), |self| self.iter_mut());
iterator!(IntoIter of Map => (Value, Value), |self| IntoIter(match self.0 {
    Store::Flat(entries) => StoreIter::Flat(entries.into_iter()),
    Store::Tree(tree) => StoreIter::Tree(tree.into_iter()),
}));
