//! Where two documents are spelled differently, which their canonical forms no longer show.

use std::io;

use dcbor_serde::Options;

use super::lines::Lines;
use super::unshared;
use crate::input::{Input, Item};
use crate::notation::push_step;
use crate::parts::{self, Head};
use crate::scan::{ARRAY, MAP, TAG};

pub const ONLY: &str = "the values are equal, and only the spelling differs";

/// The first place where two spellings differ.
pub struct Fork<'a> {
    pub steps: String,
    pub items: [&'a [u8]; 2],
}

impl<'a> Fork<'a> {
    /// Of two well-formed items whose bytes differ.
    pub fn of(items: [&'a [u8]; 2]) -> Self {
        let mut fork = Self { steps: String::new(), items };
        while fork.descend().is_some() {}
        fork
    }

    fn descend(&mut self) -> Option<()> {
        let [a, b] = self.items;
        let head @ Head { major, .. } = parts::head(a);
        (head == parts::head(b) && matches!(major, ARRAY | MAP | TAG) && !parts::is_bignum(a))
            .then_some(())?;
        let mut key: &[u8] = &[];
        for (index, (ours, theirs)) in parts::members(a).zip(parts::members(b)).enumerate() {
            match major {
                _ if ours == theirs => {
                    key = ours;
                    continue;
                }
                // No path leads into a key.
                MAP if index % 2 == 0 => return None,
                MAP => push_step(&mut self.steps, key),
                ARRAY => self.steps += &format!("[{index}]"),
                _ => {}
            }
            self.items = [ours, theirs];
            return Some(());
        }
        None
    }

    pub fn print(&self, lines: &mut Lines) -> io::Result<()> {
        let len = lines.path.len();
        lines.path += &self.steps;
        lines.change(self.items.map(Some))?;
        lines.path.truncate(len);
        Ok(())
    }
}

/// Says where each of the `loose` items is not canonical. A fault that both have explains no
/// difference, so it is left out.
pub fn explain(
    lines: &mut Lines,
    inputs: &[Input; 2],
    loose: [Option<&Item>; 2],
    are_equal: bool,
    options: Options,
) -> io::Result<()> {
    if let ([Some(a), Some(b)], true) = (loose, are_equal) {
        Fork::of([&a.bytes, &b.bytes]).print(lines)?;
    }
    for side in [0, 1] {
        let Some(item) = loose[side] else { continue };
        let other = loose[1 - side].map(|other| &*other.bytes);
        if let Some(fault) = unshared::first(&item.bytes, other, options) {
            let origin = item.origin.below(item.origin.position.plus(fault.base), &fault.steps);
            lines.line(&inputs[side].describe(&fault.error, &origin))?;
        }
    }
    Ok(())
}
