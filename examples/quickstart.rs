//! A derived type to bytes and back, one hash for equal maps, and a second spelling refused.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Item {
    name: String,
    price: f64,
}

fn main() -> dcbor_serde::Result<()> {
    let item = Item { name: "tea".into(), price: 12.0 };
    let bytes = dcbor_serde::to_vec(&item)?;
    println!("{item:?} is {}", hex::encode(&bytes));
    assert_eq!(dcbor_serde::from_slice::<Item>(&bytes)?, item);

    let stock = [("tea", 3), ("coffee", 0), ("cocoa", 7)];
    let forwards: HashMap<_, _> = stock.into_iter().collect();
    let backwards: HashMap<_, _> = stock.into_iter().rev().collect();
    println!("\nTwo HashMaps, filled in different orders, have one hash:");
    for map in [forwards, backwards] {
        println!("  {}", hex::encode(Sha256::digest(dcbor_serde::to_vec(&map)?)));
    }

    // Ordinary CBOR may spell the price as a float. dCBOR may not.
    let respelled = b"\xa2\x64name\x63tea\x65price\xf9\x4a\x00";
    let error = dcbor_serde::from_slice::<Item>(respelled).unwrap_err();
    println!("\n{} is refused:\n  {error}", hex::encode(respelled));
    Ok(())
}
