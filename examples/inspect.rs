//! Shows what is in a dCBOR document, or what is wrong with it.

mod common;

use std::process::ExitCode;

use common::hex::Fault;
use common::{Request, Result};
use dcbor_serde::{Value, annotate, from_slice, validate};

const USAGE: &str = "usage: inspect [--annotate] [--hex | --binary] [FILE]

Prints FILE, or standard input, in diagnostic notation, or with --annotate as a commented hex dump.
The input is binary or hex; a flag settles which. Invalid input is dumped up to its fault, and the
exit status is 1.";

/// Hex in either case, with any of spaces, line breaks, commas, colons, `0x` and `#` comments.
fn parse_hex(text: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match common::hex::Decoder::new(false).feed(text, true, &mut bytes) {
        Ok(()) => Ok(bytes),
        Err(Fault(message, Some(place))) => Err(format!("line {}: {message}", place.line).into()),
        Err(Fault(message, None)) => Err(message.into()),
    }
}

fn document(request: &Request) -> Result<Vec<u8>> {
    let input = &request.input;
    let as_hex = || parse_hex(&common::text(input)?);
    if request.has("--binary") {
        return Ok(input.clone());
    }
    if request.has("--hex") || common::has_mark(input) {
        return as_hex();
    }
    let is_text = |text: String| !text.contains(|c: char| c.is_control() && !c.is_whitespace());
    match (as_hex(), validate(input).is_ok()) {
        (Ok(bytes), true) if !bytes.is_empty() => {
            // Such as "a0", which is also the text string "0".
            eprintln!("note: the input is read as hex; pass --binary to read it as binary dCBOR");
            Ok(bytes)
        }
        (_, true) => Ok(input.clone()),
        (Ok(bytes), false) => Ok(bytes),
        (Err(error), false) if common::text(input).is_ok_and(is_text) => {
            Err(format!("{error} (if the input is not hex, pass --binary)").into())
        }
        (Err(_), false) => Ok(input.clone()),
    }
}

fn inspect(request: &Request) -> Result<()> {
    let bytes = document(request)?;
    let value = from_slice::<Value>(&bytes);
    common::emit(
        match &value {
            Ok(value) if !request.has("--annotate") => format!("{value:#}\n"),
            _ => annotate(&bytes),
        }
        .as_bytes(),
    )?;
    Ok(value.map(drop)?)
}

fn main() -> ExitCode {
    common::run(USAGE, &["--annotate", "--hex", "--binary"], inspect)
}
