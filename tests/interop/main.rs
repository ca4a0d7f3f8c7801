//! Exchanges values with npm `cbor2`, `@blockchaincommons/dcbor` and `@ipld/dag-cbor`.
//! `tests/interop/run` starts it.

#[path = "../common/mod.rs"]
mod common;
#[path = "../ecosystem/differences.rs"]
#[allow(dead_code, reason = "only the search of a document is shared")]
mod differences;

#[path = "../ecosystem/blocks.rs"]
#[allow(dead_code, reason = "only the values are shared")]
mod blocks;
mod dag_cbor;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use dcbor_serde::{ErrorKind, Value, to_vec, validate};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use serde_json::json;

use common::model;
use differences::{below_basic_range, holds};

const VALUES: u64 = 10_000;
const MUTATIONS: u64 = 3;

/// A value in JSON, with nothing left to JSON's own numbers.
fn describe(value: &Value) -> serde_json::Value {
    match value {
        Value::Null | Value::Bool(_) | Value::Text(_) => json!(["plain", value]),
        Value::Number(number) if number.is_integer() => json!(["integer", number.to_string()]),
        Value::Number(number) => {
            json!(["float", hex::encode(number.as_f64().unwrap().to_be_bytes())])
        }
        Value::Bytes(bytes) => json!(["bytes", hex::encode(bytes)]),
        Value::Array(elements) => json!(["array", Vec::from_iter(elements.iter().map(describe))]),
        // Backwards, so that the peer has to sort.
        Value::Map(map) => json!([
            "map",
            Vec::from_iter(map.iter().rev().map(|(k, v)| [describe(k), describe(v)]))
        ]),
        Value::Tag(tag, content) => json!(["tag", tag.to_string(), describe(content)]),
    }
}

#[derive(serde::Deserialize)]
struct Answer {
    name: String,
    written: String,
    rewritten: Vec<String>,
}

/// How a peer's answer, in hex or as `!error`, stands to our view of `document`.
/// Each difference is listed in `docs/format.md`.
fn compare(peer: &str, document: &[u8], answer: &str) -> Option<&'static str> {
    let starts_with_mark =
        |value: &Value| value.as_str().is_some_and(|text| text.starts_with('\u{feff}'));
    Some(match (peer, validate(document).map_err(|error| error.kind())) {
        (_, Ok(())) if answer == hex::encode(document) => "agrees on the bytes",
        (_, Err(_)) if answer.starts_with('!') => "agrees on the refusal",
        (_, Err(ErrorKind::NonCanonicalBignum)) => "accepts any bignum",
        ("commons", Err(ErrorKind::IntegerOutOfRange)) => "accepts 65-bit negatives",
        ("commons", Ok(())) if below_basic_range(document) => "reduces floats to 65-bit negatives",
        ("commons", Ok(())) if holds(document, starts_with_mark) => "drops a leading U+FEFF",
        _ => return None,
    })
}

#[test]
#[ignore = "needs Node.js; run tests/interop/run"]
fn npm_implementations_differ_only_as_listed() {
    let mut runner = TestRunner::new(model::seeded(0));
    let strategy = model::values();
    let (mut cases, mut lines) = (Vec::new(), Vec::new());
    for index in 0..VALUES {
        let value = strategy.new_tree(&mut runner).unwrap().current();
        let bytes = to_vec(&value).unwrap();
        let mutations = (0..MUTATIONS).map(|each| model::mutate(&bytes, index * MUTATIONS + each));
        let documents: Vec<_> =
            [bytes.clone(), model::respell(&value, index)].into_iter().chain(mutations).collect();
        let in_hex = Vec::from_iter(documents.iter().map(hex::encode));
        lines.push(json!({"value": describe(&value), "documents": in_hex}).to_string());
        cases.push(documents);
    }
    exchange("dcbor", &cases, &lines, compare);
}

/// Has the peers of this format answer each of the `lines`, which write the first document of their
/// case and rewrite them all. Every answer must be one that `compare` has a name for.
fn exchange(
    format: &str,
    cases: &[Vec<Vec<u8>>],
    lines: &[String],
    compare: fn(&str, &[u8], &str) -> Option<&'static str>,
) {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("interop-{format}.jsonl"));
    std::fs::write(&file, lines.join("\n")).unwrap();
    let output =
        Command::new("node").args(["../interop/peers.js", format]).arg(file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let answers = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Vec<Answer>>();
    let answers: Vec<_> = answers.map(Result::unwrap).collect();
    assert!(answers.len() == cases.len() && !answers[0].is_empty());
    let (mut counts, mut unlisted) = (BTreeMap::new(), Vec::new());
    for (documents, answers) in cases.iter().zip(&answers) {
        for Answer { name, written, rewritten } in answers {
            let read = documents
                .iter()
                .zip(rewritten)
                .map(|(document, answer)| ("reading", document, answer));
            for (way, document, answer) in read.chain([("writing", &documents[0], written)]) {
                match compare(name, document, answer) {
                    Some(outcome) => *counts.entry((name, way, outcome)).or_insert(0) += 1,
                    None => {
                        unlisted.push(format!("{name} {way} {}: {answer}", hex::encode(document)))
                    }
                }
            }
        }
    }
    for ((name, way, outcome), count) in counts {
        println!("{count:6} {name}, {way}: {outcome}");
    }
    unlisted.sort_by_key(String::len);
    assert!(
        unlisted.is_empty(),
        "{} unlisted:\n{}",
        unlisted.len(),
        unlisted[..unlisted.len().min(40)].join("\n")
    );
}
