//! `diff`: why two documents hash differently.

mod align;
mod lines;
mod lookalikes;
mod sequences;
mod spelling;
mod unshared;
mod values;

use std::io::Write;

use self::lines::Lines;
use self::sequences::{Entry, Pairs};
use self::values::Comparison;
use crate::args::{Profile, Reading};
use crate::input::{Input, Source};
use crate::report::{Failure, Result, Status};

pub fn diff(
    sources: &[Source],
    reading: Reading,
    embedded: bool,
    out: &mut dyn Write,
) -> Result<Status> {
    let [a, b] = sources else {
        return Err(Failure::Io("diff takes two documents, each a FILE or --text TEXT".into()));
    };
    if (a, b) == (&Source::Standard, &Source::Standard) {
        return Err(Failure::Io("only one of the two can be standard input".into()));
    }
    let open = |source: &Source, which: &str| {
        let name = match (a, b) {
            (Source::Text(_), Source::Text(_)) => format!("the {which} --text"),
            _ => source.name(),
        };
        Input::open_as(name, source, reading, true).map(Input::note_named_form)
    };
    let mut inputs = [open(a, "first")?, open(b, "second")?];
    let mut comparison = Comparison {
        reading,
        embedded,
        lines: Lines::new(out, reading.profile == Profile::DagCbor),
        noted: Vec::new(),
    };
    let mut status = Status::Fine;
    let result = items(&mut comparison, &mut inputs, reading.max_depth.into(), &mut status);
    // What was found comes before the message about a later fault.
    let flushed = comparison.lines.flush();
    match result.and(flushed.map_err(Failure::from)) {
        Ok(()) | Err(Failure::Closed) => Ok(status),
        Err(failure) => Err(failure),
    }
}

fn items(
    comparison: &mut Comparison,
    inputs: &mut [Input; 2],
    depth: usize,
    status: &mut Status,
) -> Result<()> {
    let mut pairs = Pairs::default();
    while let Some(pair) = pairs.next(inputs)? {
        let entries = pair.each_ref().map(Option::as_ref);
        let spelled = entries.map(|entry| entry.map(|entry| &*entry.item.bytes));
        if spelled[0] == spelled[1] {
            continue;
        }
        *status = Status::BadData;
        comparison.lines.start_item(entries.map(|entry| entry?.item.origin.number));
        let values = entries.map(|entry| entry.map(Entry::value));
        if values[0] == values[1] {
            comparison.lines.sentence(spelling::ONLY)?;
        }
        comparison.compare(values, depth)?;
        let loose = entries
            .map(|entry| entry.filter(|entry| entry.mended.is_some()).map(|entry| &entry.item));
        spelling::explain(
            &mut comparison.lines,
            inputs,
            loose,
            values[0] == values[1],
            comparison.reading.options(),
        )?;
    }
    Ok(())
}
