//! Where two documents are spelled differently, which their canonical forms no longer show.

use std::io;

use dcbor_serde::Options;

use super::lines::Lines;
use crate::input::{Input, Item};
use crate::notation::push_step;
use crate::parts::{self, Head};
use crate::scan::{ARRAY, MAP, TAG};

pub const ONLY: &str = "the values are equal, and only the spelling differs";

/// The first place where two spellings differ.
pub struct Fork<'a> {
    pub steps: String,
    pub items: [&'a [u8]; 2],
    /// How many bytes of the two items come before the member or head that differs.
    agreed: usize,
}

impl<'a> Fork<'a> {
    /// Of two well-formed items whose bytes differ.
    pub fn of(items: [&'a [u8]; 2]) -> Self {
        let mut fork = Self { steps: String::new(), items, agreed: 0 };
        while fork.descend().is_some() {}
        fork
    }

    fn descend(&mut self) -> Option<()> {
        let [a, b] = self.items;
        let head @ Head { major, argument, .. } = parts::head(a);
        let is_bignum = major == TAG && matches!(argument, Some(2 | 3));
        (head == parts::head(b) && matches!(major, ARRAY | MAP | TAG) && !is_bignum)
            .then_some(())?;
        let mut key: &[u8] = &[];
        for (index, (ours, theirs)) in parts::members(a).zip(parts::members(b)).enumerate() {
            match major {
                _ if ours == theirs => {
                    key = ours;
                    continue;
                }
                // No path leads into a key.
                MAP if index % 2 == 0 => {
                    self.agreed = parts::offset(a, ours);
                    return None;
                }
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
    let faults = [0, 1].map(|side| loose[side].and_then(|item| inputs[side].fault(item)));
    let mut said = [0, 1]
        .map(|side| Some(inputs[side].describe(faults[side].as_ref()?, &loose[side]?.origin)));
    if let ([Some(a), Some(b)], [Some(ours), Some(theirs)]) = (loose, &faults) {
        let fork = Fork::of([&a.bytes, &b.bytes]);
        if are_equal {
            fork.print(lines)?;
        }
        let start = parts::offset(&a.bytes, fork.items[0]);
        let head = |item: &Item, at: Option<usize>| {
            let rest = item.bytes.get(at?..).filter(|rest| !rest.is_empty())?;
            Some(parts::head(rest))
        };
        let is_shared = !are_equal
            && (ours.kind(), ours.path(), head(a, ours.offset()))
                == (theirs.kind(), theirs.path(), head(b, theirs.offset()));
        for (side, (item, fault)) in [(a, ours), (b, theirs)].into_iter().enumerate() {
            if is_shared || fault.offset() < Some(start + fork.agreed) {
                let there = options.validate(fork.items[side]).err();
                let there = there.filter(|fault| !is_shared && fault.offset() >= Some(fork.agreed));
                let origin = item.origin.below(start, &fork.steps);
                said[side] = there.map(|fault| inputs[side].describe(&fault, &origin));
            }
        }
    }
    said.iter().flatten().try_for_each(|line| lines.line(line))
}
