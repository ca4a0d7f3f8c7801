//! Compares two canonical items, place by place.

use std::cell::LazyCell;
use std::cmp::Ordering;
use std::io;

use dcbor_serde::{Error, Options};

use super::align::{self, Elements, Hunk, MANY};
use super::lines::Lines;
use super::lookalikes;
use super::spelling::{self, Fork};
use super::unshared;
use crate::args::{Profile, Reading};
use crate::notation::{FAITHFUL, place, push_step, shortened};
use crate::scan::{ARRAY, BYTES, MAP, Scanner, TAG};
use crate::{input, links, parts, report};

/// How many changes are listed of an array that has too many.
const SAMPLE: usize = 1000;

pub struct Comparison<'a> {
    pub reading: Reading,
    pub embedded: bool,
    pub lines: Lines<'a>,
    pub noted: Vec<&'static str>,
}

impl Comparison<'_> {
    /// `depth` is how many more levels may be opened.
    pub fn compare(&mut self, pair: [Option<&[u8]>; 2], depth: usize) -> io::Result<()> {
        let [Some(a), Some(b)] = pair else { return self.lines.change(pair) };
        if align::same(a, b) {
            return Ok(());
        }
        let inside = depth.saturating_sub(1);
        match (a[0] >> 5, b[0] >> 5) {
            (ARRAY, ARRAY) => self.arrays([a, b], inside),
            (MAP, MAP) => self.maps([a, b], inside),
            (TAG, TAG)
                if self.reading.profile == Profile::DagCbor
                    && links::is_link(a)
                    && links::is_link(b) =>
            {
                self.lines.change_of([a, b].map(links::as_json))
            }
            (TAG, TAG) => match [a, b].map(parts::head) {
                [ours, theirs] if ours == theirs && !matches!(ours.argument, Some(2 | 3)) => {
                    self.compare([a, b].map(|tagged| Some(&tagged[ours.len..])), inside)
                }
                _ => self.lines.change(pair),
            },
            (BYTES, BYTES) if self.embedded && depth > 0 => self.strings([a, b], inside),
            _ => self.lines.change(pair),
        }
    }

    fn strings(&mut self, pair: [&[u8]; 2], depth: usize) -> io::Result<()> {
        let contents = pair.map(|string| &string[parts::head(string).len..]);
        let values = |options: Options| {
            let [a, b] = contents.map(|content| options.max_depth(depth).canonicalize(content));
            a.and_then(|a| Ok([a, b?])).map(|values| (values, options))
        };
        // An embedded item need not have a form under the profile.
        let ([a, b], options, rules) = match values(self.reading.options()) {
            Ok((values, options)) => (values, options, ""),
            Err(fault) => {
                let Ok((values, options)) = values(FAITHFUL.opaque_bignums(false)) else {
                    if contents.iter().all(|content| Scanner::is_item(content, usize::MAX)) {
                        self.note("was compared as bytes, since it cannot be opened", &fault);
                    }
                    return self.lines.change(pair.map(Some));
                };
                self.note(
                    "was compared by the rules of CDE, since it does not fit the profile",
                    &fault,
                );
                (values, options, "by the rules of CDE, ")
            }
        };
        if a == b {
            self.lines.sentence(&spelling::ONLY.replace("the values", "the embedded values"))?;
            Fork::of(contents).print(&mut self.lines)?;
        } else {
            self.lines.open_string();
            self.compare([Some(&a), Some(&b)], depth)?;
            self.lines.close_string();
        }
        self.spellings(contents, options, rules)
    }

    /// Says what was `done` with the embedded item here, unless it has been said of another.
    fn note(&mut self, done: &'static str, fault: &Error) {
        if !self.noted.contains(&done) {
            self.noted.push(done);
            report::note(format_args!(
                "an embedded item (at {}) {done}: {}",
                shortened(place(&self.lines.path, "the top")),
                input::words(fault, self.reading)
            ));
        }
    }

    /// Says where one of two embedded items is not canonical, and the other is not so too.
    fn spellings(&mut self, [a, b]: [&[u8]; 2], options: Options, rules: &str) -> io::Result<()> {
        for (which, ours, theirs) in [("first", a, b), ("second", b, a)] {
            let Some(fault) = unshared::first(ours, Some(theirs), options) else { continue };
            let len = self.lines.path.len();
            self.lines.path.extend([fault.steps, input::steps(&fault.error)]);
            let words = input::words(&fault.error, self.reading);
            self.lines.sentence(&format!("in the {which} document, {rules}{words}"))?;
            self.lines.path.truncate(len);
        }
        Ok(())
    }

    fn maps(&mut self, maps: [&[u8]; 2], depth: usize) -> io::Result<()> {
        let [mut a, mut b] = maps.map(|map| parts::entries(map).peekable());
        let lookalikes = LazyCell::new(|| lookalikes::steps_of_keys(maps));
        let len = self.lines.path.len();
        loop {
            // Canonical keys are sorted by their bytes.
            let order = match (a.peek(), b.peek()) {
                (None, None) => return Ok(()),
                (Some((ours, _)), Some((theirs, _))) => ours.cmp(theirs),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
            };
            let entries = [a.next_if(|_| order.is_le()), b.next_if(|_| order.is_ge())];
            let values = entries.map(|entry| entry.map(|(_, value)| value));
            let Some((key, _)) = entries[0].or(entries[1]).filter(|_| values[0] != values[1])
            else {
                continue;
            };
            match lookalikes::may_look_like_another(key).then(|| lookalikes.get(key)).flatten() {
                Some(step) => self.lines.path += step,
                None => push_step(&mut self.lines.path, key),
            }
            self.compare(values, depth)?;
            self.lines.path.truncate(len);
        }
    }

    fn arrays(&mut self, pair: [&[u8]; 2], depth: usize) -> io::Result<()> {
        let [a, b] = pair.map(Elements::of);
        if align::are_reordered(&a, &b) {
            self.lines.sentence("the arrays hold the same elements in another order")?;
            let first = a.shared_with(&b);
            return self.lines.change([Some(&a.around(first)), Some(&b.around(first))]);
        }
        let len = self.lines.path.len();
        let ((hunks, changes), mut listed) = (align::hunks(&a, &b), 0);
        for Hunk { ours, theirs } in hunks {
            for step in 0..ours.len().max(theirs.len()) {
                let [i, j] = [&ours, &theirs]
                    .map(|side| Some(side.start + step).filter(|&at| at < side.end));
                let pair = [i.map(|i| a.get(i)), j.map(|j| b.get(j))];
                if pair[0] == pair[1] {
                    continue;
                } else if changes > MANY && listed == SAMPLE {
                    let more = changes - listed;
                    return self
                        .lines
                        .sentence(&format!("{more} more elements differ, and are not listed"));
                }
                listed += 1;
                // An element has its index in the first document, unless only the second has it.
                self.lines.path.push('[');
                self.lines.path += itoa::Buffer::new().format(i.or(j).unwrap_or_default());
                self.lines.path.push(']');
                self.compare(pair, depth)?;
                self.lines.path.truncate(len);
            }
        }
        Ok(())
    }
}
