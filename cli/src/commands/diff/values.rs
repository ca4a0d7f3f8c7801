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
use crate::embedded::{self, BY_CHANCE};
use crate::notation::{FAITHFUL, place, push_step, shortened};
use crate::scan::{ARRAY, BYTES, MAP, Scanner, TAG};
use crate::{input, links, parts, path, report};

/// How many changes are listed of an array that has too many.
const SAMPLE: usize = 1000;

/// Up to this index, a reader can count the elements of a line.
const IN_SIGHT: usize = 10;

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
            (TAG, _) | (_, TAG) => self.tagged([a, b], inside),
            (BYTES, BYTES) if self.embedded => self.strings([a, b], depth),
            _ => self.lines.change(pair),
        }
    }

    /// At least one of the two has a tag.
    fn tagged(&mut self, pair: [&[u8]; 2], depth: usize) -> io::Result<()> {
        let [ours, theirs] = pair.map(parts::head);
        if let Some(tag) = ours.argument.filter(|_| ours == theirs && !parts::is_bignum(pair[0])) {
            let embedded = self.embedded;
            self.embedded &= !embedded::is_opaque(tag);
            let compared = self.compare(pair.map(|item| Some(&item[ours.len..])), depth);
            self.embedded = embedded;
            return compared;
        }
        self.lines.change(pair.map(Some))?;
        // A message with its tags and one without them may differ in a claim too.
        match pair.map(embedded::untagged) {
            [Some(a), Some(b)]
                if self.embedded
                    && a[0] >> 5 == b[0] >> 5
                    && matches!(a[0] >> 5, BYTES | ARRAY | MAP) =>
            {
                self.compare([Some(a), Some(b)], depth)
            }
            _ => Ok(()),
        }
    }

    fn strings(&mut self, pair: [&[u8]; 2], depth: usize) -> io::Result<()> {
        // The string is a level too.
        let Some(depth) = depth.checked_sub(1) else {
            return self.closed(pair, &embedded::too_deep());
        };
        let contents = pair.map(|string| &string[parts::head(string).len..]);
        let values = |options: Options| {
            let [a, b] = contents.map(|content| options.max_depth(depth).canonicalize(content));
            a.and_then(|a| Ok([a, b?])).map(|values| (values, options))
        };
        // An embedded item need not have a form under the profile.
        let ([a, b], options, rules) = match values(self.reading.options()) {
            Ok((values, options)) => (values, options, ""),
            Err(fault) => {
                let (values, options) = match values(FAITHFUL.opaque_bignums(false)) {
                    Ok(found) => found,
                    Err(fault) => return self.closed(pair, &fault),
                };
                self.note(
                    "was compared by the rules of CDE, since its item does not fit the profile",
                    Some(&fault),
                );
                (values, options, "by the rules of CDE, ")
            }
        };
        if [&a, &b].iter().any(|item| embedded::may_be_chance(item)) {
            self.note(BY_CHANCE, None);
        }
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

    fn closed(&mut self, strings: [&[u8]; 2], fault: &Error) -> io::Result<()> {
        let contents = strings.map(parts::content);
        let items = Vec::from_iter(contents.iter().filter(|it| Scanner::is_item(it, usize::MAX)));
        // Beside a payload, bytes that are no item are a broken one.
        if items.len() == 2 || items.iter().any(|item| !embedded::may_be_chance(item)) {
            self.note("was compared as bytes, since it cannot be opened", Some(fault));
        }
        self.lines.change(strings.map(Some))
    }

    /// Says what was `done` with the byte string here, unless it has been said of another.
    fn note(&mut self, done: &'static str, fault: Option<&Error>) {
        if !self.noted.contains(&done) {
            self.noted.push(done);
            report::note(format_args!(
                "the byte string at {} {done}{}",
                shortened(place(&self.lines.path, "the top")),
                fault
                    .map(|fault| format!(": {}", embedded::obstacle(fault, self.reading)))
                    .unwrap_or_default()
            ));
        }
    }

    /// Says where one of two embedded items is not canonical, and the other is not so too.
    fn spellings(&mut self, [a, b]: [&[u8]; 2], options: Options, rules: &str) -> io::Result<()> {
        for (side, ours, theirs) in [(0, a, b), (1, b, a)] {
            let Some(fault) = unshared::first(ours, Some(theirs), options) else { continue };
            let words = input::words(&fault.error, self.reading);
            let words = format!("in the {} document, {rules}{words}", ["first", "second"][side]);
            self.lines.sentence_of(
                side,
                &path::steps_to(ours, fault.base + fault.error.offset().unwrap_or_default()),
                &words,
            )?;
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
            let first = a.shared_with(&b);
            let from =
                if first > IN_SIGHT { format!(", from [{first}] on") } else { String::new() };
            self.lines
                .sentence(&format!("the arrays hold the same elements in another order{from}"))?;
            return self.lines.change([Some(&a.around(first)), Some(&b.around(first))]);
        }
        let len = self.lines.path.len();
        let outer = self.lines.shifts.len();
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
                let shifted = j.filter(|&j| i.is_some_and(|i| i != j));
                self.lines.shifts.extend(shifted.map(|j| (len..self.lines.path.len(), j)));
                self.compare(pair, depth)?;
                self.lines.shifts.truncate(outer);
                self.lines.path.truncate(len);
            }
        }
        Ok(())
    }
}
