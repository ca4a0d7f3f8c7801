//! Prints the id and the fee of a Cardano transaction.
//!
//! Give the transaction in hex as the argument, or nothing to see a sample. The id is the hash of
//! the body exactly as it was sent, and wallets do not all write canonical CBOR.

use std::error::Error;
use std::process::ExitCode;

use blake2::{Blake2b256, Digest};
use dcbor_serde::derive::Deserialize;
use dcbor_serde::{Received, from_slice_lenient};
use serde::de::IgnoredAny;

/// An unsigned sample. Its fee comes before its inputs, and its outputs have no stated length.
const SAMPLE: &str = "84a3021a00029810008182582011111111111111111111111111111111111111111111111111111111\
    1111111100019f82581d61222222222222222222222222222222222222222222222222222222221a001e8480ffa0f5f6";

#[derive(Deserialize)]
#[dcbor(array)]
struct Transaction {
    body: Received<Body>,
    /// The witnesses and the auxiliary data, with a flag between them since the Alonzo era.
    #[dcbor(flatten)]
    _rest: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
struct Body {
    #[dcbor(key = 2)]
    fee: u64,
}

fn show(in_hex: &str) -> Result<(), Box<dyn Error>> {
    let bytes =
        hex::decode(in_hex.trim()).map_err(|error| format!("the argument is not hex: {error}"))?;
    let transaction: Transaction = from_slice_lenient(&bytes)?;
    println!("id:  {}", hex::encode(Blake2b256::digest(transaction.body.as_bytes())));
    println!("fee: {} lovelace", transaction.body.fee);
    Ok(())
}

fn main() -> ExitCode {
    let result = show(std::env::args().nth(1).as_deref().unwrap_or(SAMPLE));
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
