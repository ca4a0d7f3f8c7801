//! Stores a small tree as DAG-CBOR blocks, prints each block's CID, and follows links back down.

use std::collections::HashMap;

use cid::Cid;
use cid::multihash::Multihash;
use dcbor_serde::{Options, Profile};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const DAG_CBOR: Options = Options::new().profile(Profile::DagCbor);

// The codes that a CID uses for its format and its hash function.
const DAG_CBOR_CODE: u64 = 0x71;
const SHA_256_CODE: u64 = 0x12;

#[derive(Serialize, Deserialize)]
struct Node {
    name: String,
    size: u64,
    children: Vec<Cid>,
}

fn cid_of(block: &[u8]) -> Result<Cid> {
    Ok(Cid::new_v1(DAG_CBOR_CODE, Multihash::wrap(SHA_256_CODE, &Sha256::digest(block))?))
}

#[derive(Default)]
struct Store(HashMap<Cid, Vec<u8>>);

impl Store {
    fn put(&mut self, name: &str, size: u64, children: &[Cid]) -> Result<Cid> {
        let block =
            DAG_CBOR.to_vec(&Node { name: name.into(), size, children: children.into() })?;
        let cid = cid_of(&block)?;
        println!("{cid}  {name}");
        self.0.insert(cid, block);
        Ok(cid)
    }

    /// The CID vouches for the block, so the store need not be trusted.
    fn get(&self, cid: &Cid) -> Result<Node> {
        let block = self.0.get(cid).ok_or_else(|| format!("the store has no block {cid}"))?;
        if cid_of(block)? != *cid {
            return Err(format!("the block {cid} is damaged").into());
        }
        Ok(DAG_CBOR.from_slice(block)?)
    }
}

fn main() -> Result<()> {
    let mut store = Store::default();
    let notes = store.put("notes.txt", 12, &[])?;
    let photo = store.put("photo.jpg", 48_213, &[])?;
    let pictures = store.put("pictures", 0, &[photo])?;
    let root = store.put("home", 0, &[notes, pictures])?;

    let mut node = store.get(&root)?;
    let mut path = node.name.clone();
    while let Some(last) = node.children.last() {
        node = store.get(last)?;
        path = format!("{path}/{}", node.name);
    }
    println!("\nThe last links lead to {path}, of {} bytes.", node.size);
    Ok(())
}
