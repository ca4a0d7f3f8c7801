//! The commands. The small ones are here.

mod diff;
mod json;
mod show;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use base64::Engine;
use clap::CommandFactory;
use sha2::{Digest, Sha256};

use crate::args::{Args, Command, Format, Reading};
use crate::input::Input;
use crate::output;
use crate::report::{self, Failure, Result, Status};

pub fn run(args: &Args) -> Result<Status> {
    let reading = args.reading;
    let out = &mut BufWriter::new(io::stdout().lock());
    match &args.command {
        Command::Check { files } => each(files, out, |path, _| check(path, reading)),
        Command::Hash { files } => each(files, out, |path, out| hash(path, reading, out)),
        Command::Show { file, annotate, embedded } => {
            each(std::slice::from_ref(file), out, |path, out| {
                show::show(path, reading, *annotate, *embedded, out)
            })
        }
        Command::Convert { lossy: true, to, .. } if *to != Format::Json => {
            Err(Failure::Io("--lossy is only for --to json".into()))
        }
        Command::Convert { file, to, lossy, output } => {
            each(std::slice::from_ref(file), out, |path, out| {
                match output.as_ref().filter(|output| *output != Path::new("-")) {
                    Some(output) => {
                        output::replace(output, |out| convert(path, reading, *to, *lossy, out))
                    }
                    None if *to == Format::Cbor && io::stdout().is_terminal() => {
                        convert(path, reading, Format::Hex, false, out)
                    }
                    None => convert(path, reading, *to, *lossy, out),
                }
            })
        }
        Command::Diff { a, b } => diff::diff(a, b, reading),
        Command::Completions { shell } => {
            // It would panic on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Args::command(), "dcbor-serde", &mut script);
            out.write_all(&script).and_then(|()| out.flush())?;
            Ok(Status::Fine)
        }
    }
}

/// Runs `job` on each file, whatever became of those before it.
fn each(
    files: &[PathBuf],
    out: &mut dyn Write,
    job: impl Fn(&Path, &mut dyn Write) -> Result<()>,
) -> Result<Status> {
    let mut status = Status::Fine;
    for file in files {
        // What was printed comes before the message about it.
        let (result, flushed) = (job(file, out), out.flush());
        match result.and(flushed.map_err(Failure::from)) {
            Ok(()) => {}
            Err(Failure::Closed) => break,
            Err(failure) => status = status.max(failure.report()),
        }
    }
    Ok(status)
}

fn check(path: &Path, reading: Reading) -> Result<()> {
    let mut input = Input::open(path, reading, false)?;
    while let Some(item) = input.next_item()? {
        input.check(&item)?;
    }
    Ok(())
}

fn hash(path: &Path, reading: Reading, out: &mut dyn Write) -> Result<()> {
    // As in sha256sum, a backslash in front says that the name is escaped.
    let plain = path.to_string_lossy();
    let name = report::escaped(&plain.replace('\\', "\\\\"));
    let mark = if name == plain { "" } else { "\\" };
    let mut input = Input::open(path, reading, true)?;
    while let Some(item) = input.next_item()? {
        input.check(&item)?;
        writeln!(out, "{mark}{}  {name}", hex::encode(Sha256::digest(&item.bytes)))?;
    }
    Ok(())
}

fn convert(
    path: &Path,
    reading: Reading,
    to: Format,
    lossy: bool,
    out: &mut dyn Write,
) -> Result<()> {
    let mut input = Input::open(path, reading, true)?;
    while let Some(item) = input.next_item()? {
        let name = item
            .number
            .map_or(input.name.clone(), |number| format!("{}: item {number}", input.name));
        let bytes = input.mend(item)?;
        let line = match to {
            Format::Cbor => {
                out.write_all(&bytes)?;
                continue;
            }
            Format::Hex => hex::encode(bytes),
            Format::Base64 => base64::engine::general_purpose::STANDARD.encode(bytes),
            Format::Diag => show::notation(&bytes),
            Format::Json => json::json(&bytes, lossy).map_err(|failure| failure.of(&name))?,
        };
        writeln!(out, "{line}")?;
    }
    Ok(())
}
