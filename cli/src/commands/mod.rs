//! The commands. The small ones are here.

mod annotate;
mod convert;
mod diff;
mod json;
mod remarks;
mod show;

use std::io::{self, BufWriter, Write};

use clap::CommandFactory;
use sha2::{Digest, Sha256};

use crate::args::{Args, Command, Hash, Profile, Reading};
use crate::input::{CHUNK, Input, Source};
use crate::links;
use crate::notation::escaped;
use crate::report::{Failure, Result, Status};

pub fn run(args: &Args, sources: &[Source]) -> Result<Status> {
    let reading = args.reading;
    let out = &mut BufWriter::with_capacity(CHUNK, io::stdout().lock());
    match &args.command {
        Command::Check(_) => each(sources, out, |source, _| check(source, reading)),
        Command::Hash(flags) if flags.cid && reading.profile != Profile::DagCbor => Err(
            Failure::Io("--cid names a block of DAG-CBOR, so it needs --profile dag-cbor".into()),
        ),
        Command::Hash(flags) => each(sources, out, |source, out| hash(source, reading, flags, out)),
        Command::Show(flags) => {
            each(sources, out, |source, out| show::show(source, reading, flags, out))
        }
        Command::Convert(flags) => {
            each(sources, out, |source, out| convert::convert(source, reading, flags, out))
        }
        Command::Diff(flags) => diff::diff(sources, reading, flags.embedded, out),
        Command::Completions { shell } => {
            // It would panic on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Args::command(), "dcbor-serde", &mut script);
            out.write_all(&script).and_then(|()| out.flush())?;
            Ok(Status::Fine)
        }
    }
}

/// Runs `job` on each input, whatever became of those before it.
fn each(
    sources: &[Source],
    out: &mut dyn Write,
    job: impl Fn(&Source, &mut dyn Write) -> Result<()>,
) -> Result<Status> {
    let mut status = Status::Fine;
    for source in sources {
        // What was printed comes before the message about it.
        let (result, flushed) = (job(source, out), out.flush());
        match result.and(flushed.map_err(Failure::from)) {
            Ok(()) => {}
            Err(Failure::Closed) => break,
            Err(failure) => status = status.max(failure.report()),
        }
    }
    Ok(status)
}

fn check(source: &Source, reading: Reading) -> Result<()> {
    let mut input = Input::open(source, reading, false)?;
    while let Some(item) = input.next_item()? {
        input.require_named_form()?;
        input.check(&item)?;
    }
    input.note_unchecked();
    Ok(())
}

fn hash(source: &Source, reading: Reading, flags: &Hash, out: &mut dyn Write) -> Result<()> {
    // As in sha256sum, a backslash in front says that the name is escaped.
    let plain = source.path().map_or("-".into(), |path| path.to_string_lossy());
    let name = escaped(&plain.replace('\\', "\\\\"));
    let mark = if name == plain { "" } else { "\\" };
    let mut input = Input::open(source, reading, true)?.at(flags.part.path.as_deref());
    while let Some(item) = input.next_item()? {
        input.require_named_form()?;
        input.check(&item)?;
        let digest = Sha256::digest(&item.bytes);
        let digest = if flags.cid { links::of_block(&digest) } else { hex::encode(digest) };
        writeln!(out, "{mark}{digest}  {name}")?;
    }
    Ok(())
}
