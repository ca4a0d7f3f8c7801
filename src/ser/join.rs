//! Joins the arrays in an array, for the derive's `flatten` and `groups`.

use alloc::format;
use alloc::vec::Vec;

use super::Serializer;
use super::compound::misuse;
use crate::bridge::markers;
use crate::error::{Error, Result};
use crate::wire::head::{self, ARRAY, Head};
use crate::wire::{Rules, walk};

impl Serializer {
    /// Has `write` write an array of arrays, and takes out the heads of the inner ones. So a set is
    /// sorted before it is spliced.
    pub(super) fn join(
        &mut self,
        name: &str,
        write: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (start, depth) = (self.out.len(), self.depth);
        // The inner arrays will take no level.
        self.depth = depth.saturating_add(1);
        let written = write(self);
        self.depth = self.depth.saturating_sub(1);
        if let Err(error) = written {
            let is_of_a_part = name == markers::JOIN && self.out.len() > start;
            return Err(if is_of_a_part { self.in_joined(start, error) } else { error });
        }
        self.depth = depth;
        let rules = self.rules();
        let array = self.out.settled(start);
        let parts = parts(array, rules).filter(|parts| parts.is_whole);
        let Parts { lens, elements, .. } =
            parts.ok_or_else(|| misuse("spliced something that is no array"))?;
        self.out.bytes.truncate(start);
        self.out.head(Head::new(ARRAY, lens.iter().sum()));
        self.out.bytes.extend_from_slice(&elements);
        Ok(())
    }

    /// Turns the path `[part][element]` of an error into the place in the joined array.
    #[cold]
    fn in_joined(&mut self, start: usize, error: Error) -> Error {
        let rules = self.rules();
        let index = |path: &str| {
            let (index, rest) = path.strip_prefix('[')?.split_once(']')?;
            Some((index.parse::<usize>().ok()?, alloc::string::String::from(rest)))
        };
        let Some((part, rest)) = error.path().and_then(index) else { return error };
        let (element, rest) = index(&rest).unwrap_or((0, rest));
        let Some(Parts { lens, .. }) = parts(self.out.settled(start), rules) else { return error };
        let before: u64 = lens.iter().take(part).sum();
        error.outside_path().within(&format!("[{}]{rest}", before + element as u64))
    }
}

#[derive(Default)]
struct Parts {
    /// The length of each inner array, and all their elements.
    lens: Vec<u64>,
    elements: Vec<u8>,
    is_whole: bool,
}

/// The inner arrays of `array`, as far as they are whole and valid in its place.
fn parts(array: &[u8], rules: Rules) -> Option<Parts> {
    let open = |at: usize| {
        let initial = *array.get(at).filter(|&&initial| head::major(initial) == ARRAY)?;
        head::argument(array, at, initial).ok()
    };
    let (mut parts, (count, mut at)) = (Parts::default(), open(0)?);
    while let (Some((len, content)), Ok(end)) = (open(at), walk::item_end(array, at, rules)) {
        parts.lens.push(len);
        parts.elements.extend_from_slice(&array[content..end]);
        at = end;
    }
    parts.is_whole = parts.lens.len() as u64 == count && at == array.len() && rules.depth > 0;
    Some(parts)
}
