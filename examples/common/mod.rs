//! The command line and input files of `inspect` and `convert`. The `dcbor-serde` command does more.

#[allow(dead_code, reason = "the command uses more of it")]
#[path = "../../cli/src/input/hex.rs"]
pub mod hex;
#[allow(dead_code, reason = "the command uses more of it")]
#[path = "../../cli/src/input/text.rs"]
mod text;

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::{env, fs};

pub use text::has_mark;

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub struct Request {
    flags: Vec<OsString>,
    pub input: Vec<u8>,
}

impl Request {
    pub fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|given| given == flag)
    }
}

/// Runs `job` on the file that the command line names, or on standard input.
/// Exits with 1 if the job fails, and with 2 if it cannot start.
pub fn run(usage: &str, known: &[&str], job: fn(&Request) -> Result<()>) -> ExitCode {
    let (flags, files): (Vec<_>, Vec<_>) = env::args_os()
        .skip(1)
        .partition(|word| word.len() > 1 && word.as_encoded_bytes()[0] == b'-');
    if flags.iter().any(|flag| flag == "--help" || flag == "-h") {
        println!("{usage}");
        return ExitCode::SUCCESS;
    }
    if files.len() > 1 || !flags.iter().all(|flag| known.iter().any(|known| flag == known)) {
        eprintln!("{usage}");
        return ExitCode::from(2);
    }
    let mut input = Vec::new();
    let read = match files.first().filter(|&file| file != "-") {
        Some(file) => fs::File::open(file).and_then(|mut file| file.read_to_end(&mut input)),
        None => io::stdin().read_to_end(&mut input),
    };
    if let Err(error) = read {
        eprintln!("error: cannot read {:?}: {error}", files.first().unwrap_or(&"-".into()));
        return ExitCode::from(2);
    }
    let result = job(&Request { flags, input }).inspect_err(|error| eprintln!("error: {error}"));
    if result.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no error.
pub fn emit(bytes: &[u8]) -> Result<()> {
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// The text of a file in UTF-8 or UTF-16, with or without a byte-order mark.
pub fn text(bytes: &[u8]) -> Result<String> {
    let mut decoded = String::new();
    text::Decoder::default().feed(bytes, true, &mut decoded)?;
    Ok(decoded)
}
