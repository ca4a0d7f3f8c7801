//! Any sequence of serializer calls, wrong ones too, gives valid output or an error.
#![no_main]

use std::cell::Cell;

use dcbor_serde::{Serializer, validate};
use dcbor_serde_fuzz::common::script::Script;

libfuzzer_sys::fuzz_target!(|calls: &[u8]| {
    // Options nest without a level, so a long script could be deeper than any stack.
    let calls = &calls[..calls.len().min(2048)];
    let mut serializer = Serializer::new();
    let first = serializer.encode(&Script(Cell::new(calls))).ok().map(Vec::from);
    first.iter().for_each(|bytes| validate(bytes).unwrap());
    // Nothing is left over from the first run.
    assert_eq!(serializer.encode(&Script(Cell::new(calls))).ok(), first.as_deref());
});
