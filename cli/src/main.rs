//! The `dcbor-serde` command.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod embedded;
mod input;
mod links;
mod notation;
mod output;
mod parts;
mod path;
mod position;
mod report;
mod scan;

use std::process::ExitCode;
use std::thread;

use crate::args::Args;
use crate::report::Failure;

fn main() -> ExitCode {
    let (args, sources) = Args::read();
    report::set_colour(args.color);
    // The library recurses once a level, and the depth is the user's to choose.
    let stack = (1 << 20) + (8 << 10) * usize::from(args.reading.max_depth);
    let worker = thread::Builder::new()
        .stack_size(stack)
        .spawn(move || commands::run(&args, &sources).unwrap_or_else(Failure::report));
    // Signals go to the worker, which knows when a file is half written.
    let _held = output::HeldSignals::new();
    let status = match worker {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Failure::Io(format!("cannot start: {error}; lower --max-depth")).report(),
    };
    ExitCode::from(status as u8)
}
