//! The `dcbor-serde` command.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod input;
mod output;
mod report;
mod scan;

use std::process::ExitCode;
use std::thread;

use clap::Parser;

use crate::args::Args;
use crate::report::Failure;

fn main() -> ExitCode {
    let args = Args::parse();
    // The library recurses once a level, and the depth is the user's to choose.
    let stack = (1 << 20) + (8 << 10) * usize::from(args.reading.max_depth);
    let worker = thread::Builder::new()
        .stack_size(stack)
        .spawn(move || commands::run(&args).unwrap_or_else(Failure::report));
    let status = match worker {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Failure::Io(format!("cannot start: {error}; lower --max-depth")).report(),
    };
    ExitCode::from(status as u8)
}
