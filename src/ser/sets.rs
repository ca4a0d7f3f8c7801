//! Sets: arrays sorted by their elements' encodings.

use serde::Serialize;

use super::Serializer;
use crate::bridge::recognize::Collection;
use crate::error::{Error, Result};
use crate::wire::head::{self, ARRAY};
use crate::wire::keys::Key;
use crate::wire::{explain, walk};

impl Serializer {
    pub(super) fn set<I>(&mut self, elements: I, collection: Collection) -> Result<()>
    where
        I: IntoIterator<Item: Serialize>,
    {
        self.enter()?;
        let (head, mark) = (self.out.reserve_head(), self.out.mark());
        for (index, element) in elements.into_iter().enumerate() {
            let start = self.out.len();
            self.item(&element).map_err(|error| error.in_element(index))?;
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
        let not_array = || Error::data("a Set or sorted_set needs a sequence");
        let initial = self.out.settled(start).first().filter(|&&i| head::major(i) == ARRAY);
        let initial = *initial.ok_or_else(not_array)?;
        let (_, mut start) = head::argument(&self.out.bytes, start, initial).map_err(Error::of)?;
        while start < self.out.len() {
            let end = walk::item_end(&self.out.bytes, start, rules).map_err(|_| not_array())?;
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
