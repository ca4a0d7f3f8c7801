//! The profile `DagCbor` against npm `@ipld/dag-cbor`.

use ipld_core::ipld::Ipld;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use serde_json::json;

use crate::blocks::values;
use crate::common::DAG_CBOR;
use crate::common::model::{mutate, seeded};
use crate::{MUTATIONS, VALUES, exchange};

/// JavaScript's numbers hold every integer below this one.
const SAFE: u64 = 1 << 53;

fn describe(value: &Ipld) -> serde_json::Value {
    match value {
        Ipld::Null => json!(["plain", null]),
        Ipld::Bool(value) => json!(["plain", value]),
        Ipld::String(text) => json!(["plain", text]),
        Ipld::Integer(integer) => json!(["integer", integer.to_string()]),
        Ipld::Float(float) => json!(["float", hex::encode(float.to_be_bytes())]),
        Ipld::Bytes(bytes) => json!(["bytes", hex::encode(bytes)]),
        Ipld::Link(link) => json!(["link", hex::encode(link.to_bytes())]),
        Ipld::List(list) => json!(["array", Vec::from_iter(list.iter().map(describe))]),
        Ipld::Map(map) => {
            json!([
                "map",
                Vec::from_iter(
                    map.iter().map(|(key, value)| json!([["plain", key], describe(value)]))
                )
            ])
        }
    }
}

/// Why the package cannot keep this part of a value. Each reason is listed in `docs/protocols.md`.
fn difference(part: &Ipld) -> Option<&'static str> {
    let starts_with_mark = |text: &String| text.starts_with('\u{feff}');
    match part {
        Ipld::Float(float) if float.fract() == 0.0 && float.abs() < SAFE as f64 => {
            Some("writes a whole float as an integer")
        }
        Ipld::Link(link) if link.codec().max(link.hash().code()) >= SAFE => {
            Some("has no room for a link's code")
        }
        Ipld::String(text) if starts_with_mark(text) => Some("drops a leading U+FEFF"),
        Ipld::Map(map) if map.keys().any(starts_with_mark) => Some("drops a leading U+FEFF"),
        _ => None,
    }
}

/// We accept the blocks that the package writes back unchanged.
fn compare(_peer: &str, block: &[u8], answer: &str) -> Option<&'static str> {
    match (DAG_CBOR.validate(block).is_ok(), answer == hex::encode(block)) {
        (true, true) => Some("agrees on the bytes"),
        (false, false) if answer.starts_with('!') => Some("agrees on the refusal"),
        (false, false) => Some("reads what we refuse, and writes other bytes"),
        (true, false) => DAG_CBOR.from_slice::<Ipld>(block).ok()?.iter().find_map(difference),
        (false, true) => None,
    }
}

#[test]
#[ignore = "needs Node.js; run tests/interop/run"]
fn the_npm_implementation_differs_only_as_listed() {
    let (mut runner, strategy) = (TestRunner::new(seeded(0)), values());
    let (mut cases, mut lines) = (Vec::new(), Vec::new());
    for index in 0..VALUES {
        let value = strategy.new_tree(&mut runner).unwrap().current();
        let block = DAG_CBOR.to_vec(&value).unwrap();
        let changed = (0..MUTATIONS).map(|each| mutate(&block, index * MUTATIONS + each));
        let blocks = Vec::from_iter([block.clone()].into_iter().chain(changed));
        let in_hex = Vec::from_iter(blocks.iter().map(hex::encode));
        lines.push(json!({"value": describe(&value), "documents": in_hex}).to_string());
        cases.push(blocks);
    }
    exchange("dag-cbor", &cases, &lines, compare);
}
