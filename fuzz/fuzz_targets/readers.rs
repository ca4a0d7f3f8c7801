//! Every reader gives any bytes one verdict, and what they accept encodes to the same bytes.
#![no_main]

use std::io::BufReader;

use dcbor_serde::{Options, RawValue, Set, Value, from_slice, to_vec, validate};
use dcbor_serde_fuzz::PROFILES;
use dcbor_serde_fuzz::common::{CDE, model, verdict};
use serde::de::IgnoredAny;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let value = from_slice::<Value>(bytes);
    // Whatever is dCBOR is CDE, and `Value` stays dCBOR.
    assert_eq!(CDE.from_slice::<Value>(bytes).ok().as_ref(), value.as_ref().ok());
    if let Ok(value) = &value {
        assert_eq!(to_vec(value).unwrap(), bytes);
        assert_eq!(CDE.to_vec(value).unwrap(), bytes);
        assert_eq!(model::encode(value), bytes);
    }
    assert_eq!(verdict(value), verdict(validate(bytes)));
    PROFILES.into_iter().for_each(|options| check(options, bytes));
});

fn check(options: Options, bytes: &[u8]) {
    let expected = verdict(options.validate(bytes));
    assert_eq!(verdict(options.from_slice::<IgnoredAny>(bytes)), expected);
    assert_eq!(verdict(options.from_slice_exact::<RawValue>(bytes)), expected);

    let elements = options.from_slice::<Vec<RawValue>>(bytes).ok();
    let sorted = elements.filter(|all| all.is_sorted_by(|a, b| a.as_bytes() < b.as_bytes()));
    assert_eq!(options.from_slice::<Set<Vec<RawValue>>>(bytes).ok().map(Set::into_inner), sorted);
    if let Some(mut elements) = sorted {
        elements.reverse();
        assert_eq!(options.to_vec(&Set(elements)).unwrap(), bytes);
    }

    // Small reads take the reader off the fast check, and onto the plain one.
    let options = options.max_len(usize::MAX);
    let whole = verdict(options.from_reader::<_, RawValue>(bytes));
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
}
