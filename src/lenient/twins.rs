//! Keys of one map that differ only until their text is in NFC. Two strings keep them apart, but as
//! `Value`s they are one key.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use crate::mend::{self, Goal, Origins};
use crate::options::Options;
use crate::wire::head::{self, ARRAY, BYTES, MAP, TAG, TEXT};
use crate::wire::text;

/// From each text of such a key that is not in NFC, to the start of the twin that arrived second.
pub type Twins = BTreeMap<usize, usize>;

/// The twins in a mended copy.
#[cold]
pub fn find(copy: &[u8], origins: &Origins, options: &Options) -> Twins {
    let mut search = Search { copy, origins, options, texts: Vec::new(), twins: Twins::new() };
    search.item(0);
    search.twins
}

struct Search<'a> {
    copy: &'a [u8],
    origins: &'a Origins,
    options: &'a Options,
    /// Where each text so far starts that is not in NFC.
    texts: Vec<usize>,
    twins: Twins,
}

impl Search<'_> {
    /// Searches the item at `start`, and returns its end.
    fn item(&mut self, start: usize) -> Option<usize> {
        let initial = *self.copy.get(start)?;
        let (argument, mut at) = head::any_argument(self.copy, start, initial).ok()?;
        match head::major(initial) {
            major @ (BYTES | TEXT) => {
                let (content, end) = head::payload(self.copy, at, argument).ok()?;
                if major == TEXT && !text::is_nfc(text::utf8(content).ok()?) {
                    self.texts.push(start);
                }
                Some(end)
            }
            ARRAY => (0..argument).try_fold(at, |at, _| self.item(at)),
            MAP => {
                let mut keys = Vec::new();
                for _ in 0..argument {
                    let (first_text, end) = (self.texts.len(), self.item(at)?);
                    keys.push((at..end, first_text..self.texts.len()));
                    at = self.item(end)?;
                }
                if keys.len() > 1 && keys.iter().any(|(_, texts)| !texts.is_empty()) {
                    self.compare(keys);
                }
                Some(at)
            }
            TAG => self.item(at),
            _ => Some(at),
        }
    }

    /// Compares the keys of one map. Each comes with its part of `texts`.
    fn compare(&mut self, keys: Vec<(Range<usize>, Range<usize>)>) {
        let mut keys = Vec::from_iter(keys.into_iter().filter_map(|(key, texts)| {
            let form = mend::form(&self.copy[key.clone()], self.options, Goal::Canonical)?;
            Some((form, self.origins.of(key.start), key.start, texts))
        }));
        keys.sort_unstable_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
        for twins in keys.chunk_by(|a, b| a.0 == b.0) {
            let Some(&(.., second, _)) = twins.get(1) else { continue };
            let texts = twins.iter().flat_map(|(.., texts)| &self.texts[texts.clone()]);
            self.twins.extend(texts.map(|&text| (text, second)));
        }
    }
}
