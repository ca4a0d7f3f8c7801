//! Lenient reading agrees with the strict reader and with `canonicalize`, and each `Received` holds
//! exactly the bytes of its item.
#![no_main]

use dcbor_serde::{ErrorKind, Options, Received, Value, canonicalize, from_slice_lenient, to_vec};
use dcbor_serde_fuzz::PROFILES;
use dcbor_serde_fuzz::common::derived::Every;
use dcbor_serde_fuzz::common::rich::Rich;
use dcbor_serde_fuzz::spans::{self, Node, split, unmarked};
use serde::Serialize;
use serde::de::DeserializeOwned;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    against_canonicalize(bytes);
    for options in PROFILES {
        against_strict::<Value>(options, bytes);
        against_strict::<Rich>(options, bytes);
        against_strict::<Every>(options, bytes);
        if let Ok((node, rest)) = options.take_from_slice_lenient::<Received<Node>>(bytes) {
            assert_eq!([node.as_bytes(), rest].concat(), unmarked(bytes));
            spans::check(&node);
        }
        // It is written as it came, or not at all.
        if let Ok(kept) = options.from_slice_lenient::<Received<Value>>(bytes) {
            let valid = options.validate(kept.as_bytes()).is_ok();
            assert_eq!(options.to_vec(&kept).ok().as_deref(), valid.then_some(kept.as_bytes()));
        }
    }
});

/// Whether `item` or any item inside it passes the test, which gets its first byte and its parts.
fn holds(item: &[u8], test: fn(u8, &[&[u8]]) -> bool) -> bool {
    let (_, inside) = split(item);
    test(item[0], &inside) || inside.iter().any(|part| holds(part, test))
}

/// A key with a float or a tag in it, which may be an integer by value but is never read as one.
fn has_converted_key(item: &[u8]) -> bool {
    holds(item, |first, inside| {
        let may_convert =
            |key: &&[u8]| holds(key, |first, _| matches!(first, 0xc0..=0xdb | 0xf9..=0xfb));
        first >> 5 == 5 && inside.iter().step_by(2).any(may_convert)
    })
}

fn against_canonicalize(bytes: &[u8]) {
    match (from_slice_lenient::<Value>(bytes), canonicalize(unmarked(bytes))) {
        (Ok(value), Ok(canonical)) => assert_eq!(to_vec(&value).unwrap(), canonical),
        (Ok(_), Err(error)) => {
            // `undefined` is read as null, and a reader moves no item that a tag refers to.
            let excused = error.kind() == ErrorKind::InvalidSimpleValue
                && unmarked(bytes)[error.offset().unwrap()] == 0xf7
                || ["tag 25", "tag 29"].iter().any(|tag| error.to_string().contains(tag));
            assert!(excused, "{error}");
        }
        // The tag in front counts as a level.
        (Err(error), Ok(_)) => {
            assert!(has_converted_key(bytes) || canonicalize(bytes).is_err(), "{error}")
        }
        (Err(_), Err(_)) => {}
    }
}

fn against_strict<T: Serialize + DeserializeOwned>(options: Options, bytes: &[u8]) {
    let lenient = options.from_slice_lenient::<T>(bytes);
    if let Err(error) = &lenient {
        assert!(error.offset().unwrap() <= bytes.len());
        assert!(!error.to_string().contains(char::is_control));
    }
    let (Ok(strict), true) = (options.from_slice::<T>(bytes), unmarked(bytes) == bytes) else {
        return;
    };
    match lenient {
        // The bytes stand in for `==`, which a NaN would fail.
        Ok(lenient) => assert_eq!(options.to_vec(&lenient).ok(), options.to_vec(&strict).ok()),
        Err(error) => assert_eq!(error.kind(), ErrorKind::DuplicateKey, "{error}"),
    }
}
