//! The command line and input files of `inspect` and `convert`.

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::{env, fs};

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
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        let text = String::from_utf16(&units).ok().filter(|_| bytes.len() % 2 == 0);
        text.ok_or("the text looks like UTF-16, but is broken")
    };
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err("the text is UTF-32; save it as UTF-8")?
        }
        // JSON and hex start with ASCII, so a zero byte there is the other half of a UTF-16 unit.
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.into()).map_err(|error| {
            format!(
                "byte {} is not UTF-8; save the text as UTF-8",
                error.utf8_error().valid_up_to()
            )
        })?,
    };
    Ok(text.trim_start_matches('\u{feff}').into())
}

/// Whether `bytes` start with a byte-order mark, as no CBOR item does.
pub fn has_mark(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..]
    )
}
