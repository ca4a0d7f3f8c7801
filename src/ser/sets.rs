//! Sets: arrays sorted by their elements' encodings.

use serde::Serialize;

use super::Serializer;
use crate::error::{Error, Result};
use crate::markers;
use crate::recognize::{self, Collection};
use crate::wire::head::{self, ARRAY};
use crate::wire::keys::Key;
use crate::wire::{explain, validate};

/// Writes any collection as a set: sorted by the elements' encodings, and
/// [`DuplicateKey`](crate::ErrorKind::DuplicateKey) if two encode alike. A `BinaryHeap` keeps
/// its repeats.
///
/// `HashSet`, `BTreeSet` and `BinaryHeap` are recognized without it, except where serde or
/// `serde_as` hides them. This is the sure way. Other formats get a plain sequence.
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
    struct Elements<'a, C: ?Sized>(&'a C);

    impl<'a, C: ?Sized> Serialize for Elements<'a, C>
    where
        &'a C: IntoIterator<Item: Serialize>,
    {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0)
        }
    }

    // An `Option` iterates too, and would become an array of none or one.
    if recognize::is_option::<C>() {
        let advice = "sorted_set cannot see into an Option; put it on a newtype around the set";
        return Err(serde::ser::Error::custom(advice));
    }
    let name = match Collection::of::<&C>() {
        Collection::Heap => markers::HEAP,
        Collection::List | Collection::Set => markers::SET,
    };
    serializer.serialize_newtype_struct(name, &Elements(collection))
}

impl Serializer {
    pub(super) fn set<I>(&mut self, elements: I, collection: Collection) -> Result<()>
    where
        I: IntoIterator<Item: Serialize>,
    {
        self.enter()?;
        let (head, mark) = (self.out.reserve_head(), self.out.mark());
        for (index, element) in elements.into_iter().enumerate() {
            let start = self.out.len();
            element.serialize(&mut *self).map_err(|error| error.in_element(index))?;
            self.out.end_key(start);
        }
        let count = self.out.count_since(mark);
        self.close_set(mark, collection)?;
        self.out.fill_head(head, head::Head::sized(ARRAY, count));
        Ok(())
    }

    /// Sorts the array that runs from `start` to the end. Finding its elements afterwards works
    /// however they were written, serde's buffer included, and costs other arrays nothing.
    pub(super) fn sort_written(&mut self, start: usize, collection: Collection) -> Result<()> {
        self.enter()?;
        let (rules, mark) = (self.rules(), self.out.mark());
        let not_array = || Error::data("sorted_set needs a sequence");
        let initial = self.out.settled(start).first().filter(|&&i| head::major(i) == ARRAY);
        let initial = *initial.ok_or_else(not_array)?;
        let (_, mut start) = head::argument(&self.out.bytes, start, initial).map_err(Error::of)?;
        while start < self.out.len() {
            let end = validate::item_end(&self.out.bytes, start, rules).map_err(|_| not_array())?;
            self.out.push_key(Key { start, end }, 0);
            start = end;
        }
        self.close_set(mark, collection)
    }

    fn close_set(&mut self, mark: usize, collection: Collection) -> Result<()> {
        self.out
            .close(mark, collection == Collection::Heap)
            .map_err(|repeat| explain::duplicate("set element", repeat.key.of(&self.out.bytes)))?;
        self.leave();
        Ok(())
    }
}
