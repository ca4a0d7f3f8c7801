//! The order of whole items, such as the elements of a set, by their mended forms.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::Goal;
use crate::options::Options;

pub struct Order {
    /// The index of the item at each place.
    pub indices: Vec<usize>,
    /// The index of the first item that has the form of an earlier one.
    pub first_repeat: Option<usize>,
}

impl Order {
    /// For `items` that are in sorted, shortest form, by the form that they have for `goal`, or by
    /// their own bytes if there is no goal or no such form. Each may also be a run of several items.
    pub fn of(items: &[&[u8]], options: &Options, goal: Option<Goal>) -> Self {
        let forms = Vec::from_iter(items.iter().map(|&item| {
            goal.and_then(|goal| form(item, options, goal)).map_or(Cow::Borrowed(item), Cow::Owned)
        }));
        let mut indices = Vec::from_iter(0..items.len());
        indices.sort_unstable_by_key(|&index| (&forms[index], index));
        let repeats = indices.windows(2).filter(|pair| forms[pair[0]] == forms[pair[1]]);
        Self { first_repeat: repeats.map(|pair| pair[1]).min(), indices }
    }
}

fn form(mut run: &[u8], options: &Options, goal: Goal) -> Option<Vec<u8>> {
    let mut form = Vec::new();
    while !run.is_empty() {
        let mended = super::first(run, options, goal).ok()?;
        form.extend_from_slice(&mended.bytes);
        run = &run[mended.end..];
    }
    Some(form)
}
