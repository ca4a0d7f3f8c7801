//! The `dcbor!` macro.

use serde::Serialize;

use super::Value;
use crate::options::Options;

/// Builds a [`Value`] from JSON-like notation, with keys of any type.
///
/// Any other expression is borrowed and converted as by [`to_value`](crate::to_value). Of two equal
/// keys, the later one's value stays.
///
/// That is the default profile, under which a `Cid` is a byte string and `2.0` is `2`. For a link of
/// DAG-CBOR, give the macro what [`Options::to_value`] returns under that profile.
///
/// ```
/// use dcbor_serde::{Tagged, Value, dcbor};
///
/// let name = "x";
/// let value = dcbor!({
///     "name": name,
///     -1: [null, 2.0, 1 + 2],
///     [0]: Tagged::<1, _>(100),
///     1: Value::Bytes(vec![0xff]),
/// });
/// assert_eq!(value.to_string(), r#"{1: h'ff', -1: [null, 2, 3], "name": "x", [0]: 1(100)}"#);
/// ```
///
/// # Panics
///
/// If an expression cannot be encoded: a map with colliding keys, an `i128` in [-2^64, -2^63-1], or
/// a `char` such as `'\u{958}'`, whose NFC form is two. For data that might be one of these, write
/// `to_value(&data)?` in its place. No depth limit applies, so a `Value` that is too deep to be
/// dropped overflows the stack here too.
#[macro_export]
macro_rules! dcbor {
    (null) => { $crate::Value::Null };
    // Members of one token each need no recursion, however many there are.
    ([$($element:tt),* $(,)?]) => {
        $crate::Value::Array(::core::convert::From::from([$($crate::dcbor!($element)),*]))
    };
    ({$($key:tt : $value:tt),* $(,)?}) => {{
        let entries: [($crate::Value, $crate::Value); <[&str]>::len(&[$(::core::stringify!($key)),*])] =
            [$(($crate::dcbor!($key), $crate::dcbor!($value))),*];
        $crate::Value::Map($crate::Map::from(entries))
    }};
    ([$($tokens:tt)+]) => { $crate::__dcbor_group!(elements [] $($tokens)+) };
    ({$($tokens:tt)+}) => { $crate::__dcbor_group!(key [] () $($tokens)+) };
    ($other:expr) => { $crate::__interpolate(&$other) };
}

/// Puts parentheses around each member of several tokens, then hands back to `dcbor!`.
#[macro_export]
#[doc(hidden)]
macro_rules! __dcbor_group {
    (elements [$($done:tt)*]) => { $crate::dcbor!([$($done),*]) };
    (elements [$($done:tt)*] $next:tt $(, $($rest:tt)*)?) => {
        $crate::__dcbor_group!(elements [$($done)* $next] $($($rest)*)?)
    };
    (elements [$($done:tt)*] $next:expr $(, $($rest:tt)*)?) => {
        $crate::__dcbor_group!(elements [$($done)* ($next)] $($($rest)*)?)
    };

    (key [$($key:tt $value:tt)*] ()) => { $crate::dcbor!({$($key: $value),*}) };
    (key [$($done:tt)*] () $key:tt : $value:tt $(, $($rest:tt)*)?) => {
        $crate::__dcbor_group!(key [$($done)* $key $value] () $($($rest)*)?)
    };
    (key [$($done:tt)*] () $key:tt : $value:expr $(, $($rest:tt)*)?) => {
        $crate::__dcbor_group!(key [$($done)* $key ($value)] () $($($rest)*)?)
    };
    (key [$($done:tt)*] ($($key:tt)+) $last:tt : $($rest:tt)+) => {
        $crate::__dcbor_group!(key [$($done)*] () ($($key)+ $last) : $($rest)+)
    };
    (key [$($done:tt)*] ($($key:tt)*) $next:tt $($rest:tt)*) => {
        $crate::__dcbor_group!(key [$($done)*] ($($key)* $next) $($rest)*)
    };
}

/// Not public API: the conversion of an expression in `dcbor!`.
#[track_caller]
pub fn interpolate<T: Serialize + ?Sized>(value: &T) -> Value {
    // Limits are for the moment of encoding. Without them, every `Value` passes.
    match Options::new().max_depth(usize::MAX).opaque_bignums(true).to_value(value) {
        Ok(value) => value,
        Err(error) => panic!("dcbor! cannot convert this expression: {error}"),
    }
}
