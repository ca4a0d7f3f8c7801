//! Which items of two inputs belong together. After a difference, a window of each is read ahead
//! and lined up as two arrays would be.

use std::collections::VecDeque;

use super::align::{self, Elements, Hunk};
use crate::input::{Input, Item};
use crate::report::{Failure, Result};

/// A window ends once it has this many items, or this many bytes.
const ITEMS: usize = 1024;
const BYTES: usize = 16 << 20;

pub struct Entry {
    pub item: Item,
    /// Its canonical form, if that differs.
    pub mended: Option<Vec<u8>>,
}

impl Entry {
    pub fn value(&self) -> &[u8] {
        self.mended.as_deref().unwrap_or(&self.item.bytes)
    }
}

/// What has been read of one input, and not yet compared.
#[derive(Default)]
struct Window {
    entries: VecDeque<Entry>,
    is_done: bool,
    /// It waits until the items before it have been compared.
    failure: Option<Failure>,
}

impl Window {
    fn fill(&mut self, input: &mut Input, count: usize) {
        let mut size: usize = self.entries.iter().map(|entry| entry.item.bytes.len()).sum();
        while self.entries.len() < count && size < BYTES && !self.is_done && self.failure.is_none()
        {
            let entry = input.next_item().and_then(|item| {
                item.map(|item| Ok(Entry { mended: input.mended(&item)?, item })).transpose()
            });
            match entry {
                Ok(Some(entry)) => {
                    size += entry.item.bytes.len();
                    self.entries.push_back(entry);
                }
                Ok(None) => self.is_done = true,
                Err(failure) => self.failure = Some(failure),
            }
        }
    }

    fn as_array(&self) -> Vec<u8> {
        let mut array = [&[0x99][..], &(self.entries.len() as u16).to_be_bytes()].concat();
        self.entries.iter().for_each(|entry| array.extend_from_slice(entry.value()));
        array
    }
}

/// Whether the first input has an item at some place, and whether the second has.
type Step = [bool; 2];

#[derive(Default)]
pub struct Pairs {
    windows: [Window; 2],
    planned: VecDeque<Step>,
}

impl Pairs {
    pub fn next(&mut self, inputs: &mut [Input; 2]) -> Result<Option<[Option<Entry>; 2]>> {
        let step = match self.planned.pop_front() {
            Some(step) => step,
            None => self.plan(inputs)?,
        };
        let take = |side: usize| step[side].then(|| self.windows[side].entries.pop_front())?;
        Ok(Some([0, 1].map(take)).filter(|pair| pair.iter().any(Option::is_some)))
    }

    /// Returns the next step, and keeps any that follow from it.
    fn plan(&mut self, inputs: &mut [Input; 2]) -> Result<Step> {
        for (window, input) in self.windows.iter_mut().zip(&mut *inputs) {
            if window.entries.is_empty() {
                window.fill(input, 1);
                window.failure.take().map_or(Ok(()), Err)?;
            }
        }
        let [a, b] = self.windows.each_ref().map(|window| window.entries.front().map(Entry::value));
        if a.zip(b).is_some_and(|(a, b)| a != b) {
            self.windows
                .iter_mut()
                .zip(inputs)
                .for_each(|(window, input)| window.fill(input, ITEMS));
            if self.windows.iter().any(|window| window.entries.len() > 1) {
                self.planned = self.line_up();
            }
        }
        Ok(self.planned.pop_front().unwrap_or([true; 2]))
    }

    fn line_up(&self) -> VecDeque<Step> {
        let arrays = self.windows.each_ref().map(Window::as_array);
        let [a, b] = arrays.each_ref().map(|array| Elements::of(array));
        let (mut steps, mut next) = (VecDeque::new(), 0);
        for Hunk { ours, theirs } in align::hunks(&a, &b).0 {
            steps.extend((next..ours.start).map(|_| [true; 2]));
            let places = 0..ours.len().max(theirs.len());
            steps.extend(places.map(|place| [place < ours.len(), place < theirs.len()]));
            next = ours.end;
        }
        steps.extend((next..self.windows[0].entries.len()).map(|_| [true; 2]));
        // What lies near the edge may belong with items that are not read yet.
        if !self.windows.iter().all(|window| window.is_done) {
            let paired = steps.iter().rposition(|&step| step == [true; 2]).map_or(1, |at| at + 1);
            steps.truncate(paired.min(steps.len().div_ceil(2)));
        }
        steps
    }
}
