//! Every reader gives any bytes one verdict, and what they accept encodes to the same bytes.
#![no_main]

use std::io::BufReader;

use dcbor_serde::{Options, Value, from_slice, to_vec, validate};
use dcbor_serde_fuzz::common::{model, verdict};
use serde::de::IgnoredAny;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let expected = verdict(validate(bytes));
    assert_eq!(verdict(from_slice::<IgnoredAny>(bytes)), expected);

    let value = from_slice::<Value>(bytes);
    if let Ok(value) = &value {
        assert_eq!(to_vec(value).unwrap(), bytes);
        assert_eq!(model::encode(value), bytes);
    }
    assert_eq!(verdict(value), expected);

    // Small reads take the reader off the fast check, and onto the plain one.
    let options = Options::new().max_len(usize::MAX);
    let whole = verdict(options.from_reader::<_, Value>(bytes));
    // Claims can add up to more than any limit, but then the item cannot be valid.
    assert!(whole == expected || whole.starts_with("LengthLimit") && expected != "ok");
    let mut items =
        options.iter_reader::<_, IgnoredAny>(BufReader::with_capacity(1 + bytes.len() % 3, bytes));
    match items.next().map(verdict) {
        None => assert!(bytes.is_empty()),
        Some(first) if first == "ok" && items.byte_offset() < bytes.len() => {
            assert_eq!(whole, format!("TrailingBytes@{}", items.byte_offset()));
        }
        Some(first) => assert_eq!(first, whole),
    }
});
