//! Any sequence of serializer calls, wrong ones too, gives valid output or an error.
#![no_main]

use std::cell::Cell;

use dcbor_serde::Serializer;
use dcbor_serde_fuzz::PROFILES;
use dcbor_serde_fuzz::common::script::Script;

libfuzzer_sys::fuzz_target!(|calls: &[u8]| {
    // Options nest without a level, so a long script could be deeper than any stack.
    let calls = &calls[..calls.len().min(2048)];
    for options in PROFILES {
        let mut serializer = Serializer::with_options(options);
        let first = serializer.encode(&Script(Cell::new(calls))).ok().map(Vec::from);
        first.iter().for_each(|bytes| options.validate(bytes).unwrap());
        // Nothing is left over from the first run.
        assert_eq!(serializer.encode(&Script(Cell::new(calls))).ok(), first.as_deref());
    }
});
