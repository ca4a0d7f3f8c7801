//! Reads an event from the AT Protocol's stream of repository changes.
//!
//! One WebSocket frame holds two DAG-CBOR items in a row: a header, and a body whose type the header
//! names. Give the frame in hex as the argument, or nothing to see a sample.

use std::error::Error;
use std::process::ExitCode;

use cid::Cid;
use dcbor_serde::{Options, Profile};
use serde::Deserialize;

const DAG_CBOR: Options = Options::new().profile(Profile::DagCbor);

/// A made-up commit with two operations. A real one has more fields, which the types below skip.
const SAMPLE: &str = "\
    a261746723636f6d6d6974626f7001a5636f707382a363636964d82a58250001711220e41d097a1663a15b9361c9\
    6c865081fcea54dbff55bf77e9e22152b8d161e5746470617468776170702e62736b792e666565642e706f73742f\
    336d326166616374696f6e66637265617465a363636964f66470617468776170702e62736b792e666565642e6c69\
    6b652f336d317a66616374696f6e6664656c65746563736571190fb5647265706f736469643a7765623a6578616d\
    706c652e636f6d6474696d6574323032362d30312d30315430303a30303a30305a66636f6d6d6974d82a58250001\
    71122055a094d04fc9afee5fd7f408117b45e8058b2bb174cfc4e9bb0a10a0d5be7486";

#[derive(Deserialize)]
struct Header {
    /// 1 for a message, and -1 for an error.
    op: i8,
    #[serde(rename = "t")]
    kind: Option<String>,
}

#[derive(Deserialize)]
struct Commit {
    seq: u64,
    repo: String,
    commit: Cid,
    ops: Vec<Operation>,
}

#[derive(Deserialize)]
struct Operation {
    action: String,
    path: String,
    /// The new record, which a deletion does not have.
    cid: Option<Cid>,
}

#[derive(Deserialize)]
struct Failure {
    error: String,
}

// Text from the stream is printed with `{:?}`, which escapes control characters.
fn show(in_hex: &str) -> Result<(), Box<dyn Error>> {
    let frame =
        hex::decode(in_hex.trim()).map_err(|error| format!("the argument is not hex: {error}"))?;
    let (header, body): (Header, _) = DAG_CBOR.take_from_slice(&frame)?;
    match (header.op, header.kind.as_deref()) {
        (1, Some("#commit")) => {
            let Commit { seq, repo, commit, ops } = DAG_CBOR.from_slice(body)?;
            println!("event {seq}: {repo:?} is now at {commit}");
            for Operation { action, path, cid } in ops {
                let record = cid.map(|cid| format!(" as {cid}")).unwrap_or_default();
                println!("  {action:?} {path:?}{record}");
            }
        }
        (1, Some(kind)) => println!("an event of the type {kind:?}, which this program skips"),
        (-1, _) => println!("the server reports {:?}", DAG_CBOR.from_slice::<Failure>(body)?.error),
        _ => return Err("the header is neither a message's nor an error's".into()),
    }
    Ok(())
}

fn main() -> ExitCode {
    let result = show(std::env::args().nth(1).as_deref().unwrap_or(SAMPLE));
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
