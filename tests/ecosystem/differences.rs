//! The known differences between our verdicts and those of the `dcbor` crate.

use dcbor_serde::{ErrorKind, validate};

use crate::common::CDE;

/// Names the listed difference that `bytes` shows, if any, and panics on one that is not listed.
pub fn compare_with_dcbor(bytes: &[u8]) -> Option<&'static str> {
    let ours = validate(bytes);
    // That crate has no depth limit, and would overflow its stack.
    if ours.as_ref().is_err_and(|error| error.kind() == ErrorKind::DepthLimit) {
        return None;
    }
    let theirs = dcbor::CBOR::try_from_data(bytes);
    let difference = match (&ours, &theirs) {
        (Err(_), Err(_)) => return None,
        (Ok(()), Ok(tree)) if tree.to_cbor_data() == bytes => return None,
        (Ok(()), _) => below_basic_range(bytes).then_some("reduces floats to 65-bit negatives"),
        (Err(error), Ok(tree)) => match error.kind() {
            ErrorKind::IntegerOutOfRange => Some("accepts 65-bit negatives"),
            ErrorKind::NonCanonicalBignum => Some("accepts any bignum"),
            ErrorKind::UnreducedFloat => Some("accepts some unreduced floats"),
            ErrorKind::UnsortedKeys => {
                let range = -(1 << 64)..-(1 << 63);
                let rewritten = tree.to_cbor_data();
                let mut integers =
                    rewritten.windows(9).filter_map(|item| CDE.from_slice(item).ok());
                (rewritten != bytes && integers.any(|n: i128| range.contains(&n)))
                    .then_some("sorts floats as 65-bit negatives")
            }
            _ => None,
        },
    };
    assert!(difference.is_some(), "{bytes:02x?}: we say {ours:?}, dcbor says {theirs:?}");
    difference
}

/// Whether a valid document holds a float in [-2^64, -2^63).
pub fn below_basic_range(bytes: &[u8]) -> bool {
    let range = -(2f64.powi(64))..-(2f64.powi(63));
    holds(bytes, |value| value.as_f64().is_some_and(|float| range.contains(&float)))
}

/// Whether any item of a valid document passes `test`.
pub fn holds(bytes: &[u8], test: impl Fn(&dcbor_serde::Value) -> bool) -> bool {
    use dcbor_serde::Value;
    let document: Value = dcbor_serde::from_slice(bytes).unwrap();
    let mut pending = vec![&document];
    while let Some(value) = pending.pop() {
        match value {
            _ if test(value) => return true,
            Value::Array(elements) => pending.extend(elements),
            Value::Map(map) => pending.extend(map.keys().chain(map.values())),
            Value::Tag(_, content) => pending.push(content),
            _ => {}
        }
    }
    false
}
