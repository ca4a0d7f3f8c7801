//! dCBOR without a Rust type.

mod convert;
mod display;
mod index;
mod macros;
pub mod map;
mod number;
mod order;
mod serde_impls;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use index::ValueIndex;
pub use macros::interpolate;
pub use map::Map;
pub use number::Number;

use crate::error::Result;
use crate::options::Options;

/// Any dCBOR item.
///
/// `Eq`, `Ord` and `Hash` agree with the encoded bytes: `2.0` equals `2`, NaN equals itself, and
/// text equals its NFC form. A bignum is a [`Tag`](Self::Tag) 2 or 3 around its bytes. `Display`
/// gives diagnostic notation (RFC 8949 §8), indented with `{:#}`.
///
/// Dropping, cloning, comparing and printing recurse once a level, as does [`dcbor!`](crate::dcbor).
/// Decoding never builds a value that is too deep for that, but a program can, and then overflows
/// its stack.
///
/// ```
/// use dcbor_serde::{Value, dcbor};
///
/// let mut value: Value = dcbor_serde::from_slice(&[0xa1, 0x61, b'a', 0x82, 0x01, 0xf6])?;
/// assert_eq!(value["a"][0], 1);
///
/// value[-1] = dcbor!([2.0, 0.5]);
/// assert_eq!(value.to_string(), r#"{-1: [2, 0.5], "a": [1, null]}"#);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// `null`.
    #[default]
    Null,
    /// `false` or `true`.
    Bool(bool),
    /// An integer in [-2^63, 2^64-1], or a float that equals none of those.
    Number(Number),
    /// A byte string.
    Bytes(Vec<u8>),
    /// A text string. It is normalized when it is written.
    Text(String),
    /// An array.
    Array(Vec<Value>),
    /// A map, with keys of any type.
    Map(Map),
    /// A tag number and its content. In other formats it looks like an
    /// [`AnyTagged`](crate::AnyTagged).
    Tag(u64, Box<Value>),
}

/// Converts `value` to the [`Value`] that encodes to the same bytes.
///
/// ```
/// assert_eq!(dcbor_serde::to_value(&(1.0, "a"))?, dcbor_serde::dcbor!([1, "a"]));
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value> {
    Options::new().to_value(value)
}

/// Converts a [`Value`] to a `T`, exactly as [`from_slice`](crate::from_slice) would its bytes.
/// Offsets in errors refer to those bytes.
///
/// ```
/// use dcbor_serde::{dcbor, from_value};
///
/// assert_eq!(from_value::<Vec<u8>>(dcbor!([1, 2]))?, [1, 2]);
/// assert_eq!(from_value::<Vec<u8>>(dcbor!([1, 2.5])).unwrap_err().path(), Some("[1]"));
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    Options::new().from_value(value)
}

// Both go through the bytes, so that the mapping and its strictness exist once.
impl Options {
    /// [`to_value`] with these options.
    pub fn to_value<T: Serialize + ?Sized>(&self, value: &T) -> Result<Value> {
        self.from_slice(&self.to_vec(value)?)
    }

    /// [`from_value`] with these options.
    pub fn from_value<T: DeserializeOwned>(&self, value: Value) -> Result<T> {
        match self.to_vec(&value) {
            Ok(bytes) => {
                drop(value);
                self.from_slice(&bytes)
            }
            Err(error) => {
                dismantle(value);
                Err(error)
            }
        }
    }
}

/// Drops a value of any depth without recursing.
#[cold]
fn dismantle(value: Value) {
    let mut pending = alloc::vec![value];
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(elements) => pending.extend(elements),
            Value::Map(map) => pending.extend(map.into_iter().flat_map(<[Value; 2]>::from)),
            Value::Tag(_, content) => pending.push(*content),
            _ => {}
        }
    }
}

macro_rules! accessors {
    ($($(#[$doc:meta])* fn $name:ident($($mutable:ident)?) -> $output:ty = $pattern:pat => $found:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(&$($mutable)? self) -> Option<$output> {
            if let $pattern = self { $found } else { None }
        }
    )*};
}

macro_rules! predicates {
    ($($name:ident: $variant:ident),*) => {$(
        #[doc = concat!("Whether this is a [`Value::", stringify!($variant), "`].")]
        pub fn $name(&self) -> bool {
            matches!(self, Self::$variant { .. })
        }
    )*};
}

impl Value {
    predicates! {
        is_null: Null, is_bool: Bool, is_number: Number, is_bytes: Bytes, is_text: Text,
        is_array: Array, is_map: Map, is_tag: Tag
    }

    accessors! {
        /// The boolean, if this is one.
        fn as_bool() -> bool = Self::Bool(value) => Some(*value);
        /// The number, if this is one.
        fn as_number() -> &Number = Self::Number(number) => Some(number);
        /// The integer, if this is one that a `u64` holds.
        fn as_u64() -> u64 = Self::Number(number) => number.as_u64();
        /// The integer, if this is one that an `i64` holds.
        fn as_i64() -> i64 = Self::Number(number) => number.as_i64();
        /// The number, if this is one that an `f64` holds exactly.
        fn as_f64() -> f64 = Self::Number(number) => number.as_f64();
        /// The bytes, if this is a byte string.
        fn as_bytes() -> &[u8] = Self::Bytes(bytes) => Some(bytes);
        /// The text, if this is a text string.
        fn as_str() -> &str = Self::Text(text) => Some(text);
        /// The elements, if this is an array.
        fn as_array() -> &Vec<Value> = Self::Array(elements) => Some(elements);
        /// The elements, if this is an array.
        fn as_array_mut(mut) -> &mut Vec<Value> = Self::Array(elements) => Some(elements);
        /// The map, if this is one.
        fn as_map() -> &Map = Self::Map(map) => Some(map);
        /// The map, if this is one.
        fn as_map_mut(mut) -> &mut Map = Self::Map(map) => Some(map);
        /// The number and content, if this is a tag.
        fn as_tag() -> (u64, &Value) = Self::Tag(tag, content) => Some((*tag, content));
    }

    /// Takes the value, and leaves `null`.
    pub fn take(&mut self) -> Self {
        core::mem::take(self)
    }
}
