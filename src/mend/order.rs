//! The order of whole items, such as the elements of a set, by their mended forms.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::Goal;
use crate::options::Options;

pub struct Order {
    /// The index of the run at each place.
    pub indices: Vec<usize>,
    /// The start of the first run that has the form of an earlier one.
    pub first_repeat: Option<usize>,
}

impl Order {
    /// For `runs` of one or more items in `bytes`, which are in sorted, shortest form. Each counts
    /// as the form that it has for `goal`, or as its own bytes if there is no goal or no such form.
    pub fn of(bytes: &[u8], runs: &[Range<usize>], options: &Options, goal: Option<Goal>) -> Self {
        let forms = Vec::from_iter(runs.iter().map(|run| &bytes[run.clone()]).map(|run| {
            goal.and_then(|goal| form(run, options, goal)).map_or(Cow::Borrowed(run), Cow::Owned)
        }));
        Self::of_forms(runs, &forms)
    }

    /// For `runs` that count as these `forms`.
    pub fn of_forms(runs: &[Range<usize>], forms: &[Cow<'_, [u8]>]) -> Self {
        let mut indices = Vec::from_iter(0..runs.len());
        indices.sort_unstable_by_key(|&index| (&forms[index], runs[index].start));
        let repeats = indices.windows(2).filter(|pair| forms[pair[0]] == forms[pair[1]]);
        Self { first_repeat: repeats.map(|pair| runs[pair[1]].start).min(), indices }
    }
}

/// The form that a run of items has for `goal`, if it has one.
pub fn form(mut run: &[u8], options: &Options, goal: Goal) -> Option<Vec<u8>> {
    let mut form = Vec::new();
    while !run.is_empty() {
        let mended = super::first(run, options, goal).ok()?;
        form.extend_from_slice(&mended.bytes);
        run = &run[mended.end..];
    }
    Some(form)
}
