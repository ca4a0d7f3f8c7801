//! Turns JSON or ordinary CBOR into dCBOR.

mod common;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use common::{Request, Result};
use dcbor_serde::{Value, canonicalize, to_vec};

const USAGE: &str = "usage: convert [--json | --cbor] [--hex] [FILE]

Writes FILE, or standard input, as dCBOR to standard output: in binary, or in hex with --hex or on a
terminal. The input is JSON or CBOR; a flag settles which. On an error nothing is written, and the
exit status is 1.";

/// serde_json would round an integer beyond 64 bits to a float, so one is refused instead.
fn check_integers(json: &str) -> Result<()> {
    for (index, line) in json.lines().enumerate() {
        // Without escapes, every second piece between quotes is outside a string.
        let line = line.replace("\\\\", "").replace("\\\"", "");
        let outside = line.split('"').step_by(2);
        for word in
            outside.flat_map(|piece| piece.split([',', ':', '[', ']', '{', '}', ' ', '\t', '\r']))
        {
            let is_integer =
                word.len() > 1 && word.bytes().all(|b| b == b'-' || b.is_ascii_digit());
            if is_integer && word.parse::<u64>().is_err() && word.parse::<i64>().is_err() {
                let cause = "is outside [-2^63, 2^64-1]; write it as text, or with .0 to round it";
                return Err(format!("line {}: the integer {word:.40} {cause}", index + 1).into());
            }
        }
    }
    Ok(())
}

fn from_json(input: &[u8]) -> Result<Vec<u8>> {
    let json = common::text(input)?;
    // Unlike `serde_json::Value`, this refuses a repeated key.
    let value: Value = serde_json::from_str(&json)?;
    check_integers(&json)?;
    Ok(to_vec(&value)?)
}

fn convert(request: &Request) -> Result<()> {
    let input = &request.input;
    let bytes = if request.has("--cbor") {
        canonicalize(input)?
    } else if request.has("--json") || common::has_mark(input) {
        from_json(input)?
    } else {
        match (from_json(input), canonicalize(input)) {
            (Ok(bytes), Ok(_)) => {
                // Such as "7", which is also the integer -24.
                eprintln!("note: the input is read as JSON; pass --cbor to read it as CBOR");
                bytes
            }
            (Ok(bytes), _) | (_, Ok(bytes)) => bytes,
            (Err(json), Err(cbor)) => Err(format!("as JSON: {json}\n       as CBOR: {cbor}"))?,
        }
    };
    if request.has("--hex") || io::stdout().is_terminal() {
        common::emit(format!("{}\n", hex::encode(bytes)).as_bytes())
    } else {
        common::emit(&bytes)
    }
}

fn main() -> ExitCode {
    common::run(USAGE, &["--json", "--cbor", "--hex"], convert)
}
