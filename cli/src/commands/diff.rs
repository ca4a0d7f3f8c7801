//! `diff`: why two documents hash differently.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anstyle::AnsiColor;
use dcbor_serde::{AnyTagged, Options, RawValueRef};

use super::show::{notation, step};
use crate::args::Reading;
use crate::input::{Input, Item, describe, shortened};
use crate::report::{Failure, Result, Status};
use crate::scan::{ARRAY, MAP, TAG};

pub fn diff(a: &Path, b: &Path, reading: Reading) -> Result<Status> {
    if a == b && a == Path::new("-") {
        return Err(Failure::Io("only one of the two can be standard input".into()));
    }
    let mut inputs = [Input::open(a, reading, true)?, Input::open(b, reading, true)?];
    let out = BufWriter::new(anstream::stdout().lock());
    let mut differ =
        Differ { options: reading.options(), item: String::new(), out, status: Status::Fine };
    match differ.inputs(&mut inputs) {
        Ok(()) | Err(Failure::Closed) => Ok(differ.status),
        Err(failure) => Err(failure),
    }
}

struct Differ<W> {
    options: Options,
    /// In a sequence, the words for the current item.
    item: String,
    out: W,
    status: Status,
}

impl<W: Write> Differ<W> {
    fn inputs(&mut self, [a, b]: &mut [Input; 2]) -> Result<()> {
        loop {
            let items = [a.next_item()?, b.next_item()?];
            let Some(first) = items.iter().flatten().next() else { return Ok(self.out.flush()?) };
            self.item = first.number.map(|number| format!("item {number}: ")).unwrap_or_default();
            let is_same = matches!(&items, [Some(a), Some(b)] if *a.bytes == *b.bytes);
            let spellings =
                [self.spelling(a, items[0].as_ref()), self.spelling(b, items[1].as_ref())];
            let [ours, theirs] = items;
            let (ours, theirs) = (
                ours.map(|item| a.mend(item)).transpose()?,
                theirs.map(|item| b.mend(item)).transpose()?,
            );
            if is_same {
                continue;
            }
            self.status = Status::BadData;
            if ours == theirs {
                writeln!(
                    self.out,
                    "{}the values are equal, and only the spelling differs",
                    self.item
                )?;
            }
            self.compare(&mut String::new(), [ours.as_deref(), theirs.as_deref()])?;
            spellings.iter().flatten().try_for_each(|line| writeln!(self.out, "{line}"))?;
        }
    }

    /// Where an item is not canonical, if it is not.
    fn spelling(&self, input: &Input, item: Option<&Item>) -> Option<String> {
        let item = item.filter(|item| !item.is_checked)?;
        self.options
            .validate(&item.bytes)
            .err()
            .map(|error| format!("{}: {}", input.name, describe(&error, item)))
    }

    fn compare(&mut self, path: &mut String, pair: [Option<&[u8]>; 2]) -> io::Result<()> {
        let [Some(a), Some(b)] = pair else { return self.report(path, pair) };
        if a == b {
            return Ok(());
        }
        let options = self.options;
        match (a[0] >> 5, b[0] >> 5) {
            (ARRAY, ARRAY) => {
                let both = [a, b]
                    .map(|array| options.from_slice::<Vec<RawValueRef>>(array).unwrap_or_default());
                (0..both[0].len().max(both[1].len())).try_for_each(|index| {
                    self.inside(
                        path,
                        || format!("[{index}]"),
                        both.each_ref().map(|all| all.get(index)),
                    )
                })
            }
            (MAP, MAP) => {
                let both = [a, b].map(|map| {
                    options
                        .from_slice::<BTreeMap<RawValueRef, RawValueRef>>(map)
                        .unwrap_or_default()
                });
                let keys: BTreeSet<_> = both.iter().flat_map(BTreeMap::keys).collect();
                keys.into_iter().try_for_each(|key| {
                    self.inside(path, || step(key), both.each_ref().map(|all| all.get(key)))
                })
            }
            (TAG, TAG) => {
                match [a, b].map(|tagged| options.from_slice::<AnyTagged<RawValueRef>>(tagged)) {
                    [Ok(a), Ok(b)] if a.tag == b.tag && !matches!(a.tag, 2 | 3) => {
                        self.inside(path, String::new, [Some(&a.value), Some(&b.value)])
                    }
                    _ => self.report(path, pair),
                }
            }
            _ => self.report(path, pair),
        }
    }

    fn inside(
        &mut self,
        path: &mut String,
        step: impl Fn() -> String,
        pair: [Option<&RawValueRef>; 2],
    ) -> io::Result<()> {
        if pair[0] == pair[1] {
            return Ok(());
        }
        let len = path.len();
        *path += &step();
        self.compare(path, pair.map(|raw| raw.map(RawValueRef::as_bytes)))?;
        path.truncate(len);
        Ok(())
    }

    fn report(&mut self, path: &str, pair: [Option<&[u8]>; 2]) -> io::Result<()> {
        let path =
            if path.is_empty() { "the whole item" } else { path.strip_prefix('.').unwrap_or(path) };
        writeln!(self.out, "{}{path}", self.item)?;
        let [a, b] = pair.map(|item| item.map_or("(absent)".into(), notation));
        // Long values are cut, so they are shown from just before their first difference.
        let same = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
        let skip = if same > 100 { same - 20 } else { 0 };
        for (sign, colour, value) in [('-', AnsiColor::Red, a), ('+', AnsiColor::Green, b)] {
            let (style, rest) = (colour.on_default(), value.chars().skip(skip).collect::<String>());
            writeln!(
                self.out,
                "  {style}{sign} {}{}{style:#}",
                if skip > 0 { "…" } else { "" },
                shortened(&rest)
            )?;
        }
        Ok(())
    }
}
