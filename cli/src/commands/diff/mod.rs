//! `diff`: why two documents hash differently.

mod align;
mod lines;
mod lookalikes;
mod spelling;
mod values;

use std::io::Write;

use self::lines::Lines;
use self::values::Comparison;
use crate::args::Reading;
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
    let open = |source| Input::open(source, reading, true).map(Input::note_named_form);
    let mut inputs = [open(a)?, open(b)?];
    if matches!((a, b), (Source::Text(_), Source::Text(_))) {
        inputs[0].name = "the first --text".into();
        inputs[1].name = "the second --text".into();
    }
    let mut comparison =
        Comparison { options: reading.options(), embedded, lines: Lines::new(out) };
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
    loop {
        let items = [inputs[0].next_item()?, inputs[1].next_item()?];
        let Some(first) = items.iter().flatten().next() else { return Ok(()) };
        let mend =
            |side: usize| items[side].as_ref().map_or(Ok(None), |item| inputs[side].mended(item));
        let mended = [mend(0)?, mend(1)?];
        let spelled = items.each_ref().map(|item| item.as_ref().map(|item| &*item.bytes));
        if spelled[0] == spelled[1] {
            continue;
        }
        *status = Status::BadData;
        comparison.lines.start_item(first.origin.number);
        let values = [0, 1].map(|side| mended[side].as_deref().or(spelled[side]));
        if values[0] == values[1] {
            comparison.lines.sentence(spelling::ONLY)?;
        }
        comparison.compare(values, depth)?;
        let loose = [0, 1].map(|side| items[side].as_ref().filter(|_| mended[side].is_some()));
        spelling::explain(
            &mut comparison.lines,
            inputs,
            loose,
            values[0] == values[1],
            comparison.options,
        )?;
    }
}
