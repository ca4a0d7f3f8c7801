//! Helpers that the test programs and the fuzzers share.
#![allow(dead_code, reason = "each program uses a part")]

pub mod derived;
pub mod golden;
#[cfg(not(target_family = "wasm"))]
pub mod model;
pub mod notation;
pub mod rich;
pub mod script;
pub mod streaming;

use std::fmt::Debug;

use dcbor_serde::{Error, ErrorKind, Options, Profile, from_slice, from_slice_exact, to_vec};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Declares types with the derives that tests need.
#[macro_export]
macro_rules! types {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $item
    )*};
}

/// The same with the crate's own derive.
#[macro_export]
macro_rules! ours {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq)]
        #[derive(dcbor_serde::derive::Serialize, dcbor_serde::derive::Deserialize)]
        $item
    )*};
}

types! {
    pub struct P { pub x: u8 }
    pub enum E { U, N(u8), T(u8, u8), S { b: u8, aa: u8, a: u8 } }
    pub struct Flat<T> { #[serde(flatten)] pub inner: T }
    pub struct Field<T> { pub v: T }
    #[serde(untagged)]
    pub enum Untagged<T> { Only(T) }
    #[serde(tag = "t")]
    pub enum Internal<T> { A { v: T } }
    #[serde(tag = "t", content = "c")]
    pub enum Adjacent<T> { A(T) }
}

pub const CDE: Options = Options::new().profile(Profile::Cde);
pub const DAG_CBOR: Options = Options::new().profile(Profile::DagCbor);

/// The rows, after the header, of the tab-separated file that this environment variable names.
pub fn table(variable: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(std::env::var(variable).unwrap()).unwrap();
    let rows =
        Vec::from_iter(text.lines().skip(1).map(|row| row.split('\t').map(String::from).collect()));
    assert!(!rows.is_empty());
    rows
}

/// Hex, with any spaces, as bytes.
pub fn hex(text: &str) -> Vec<u8> {
    hex::decode(text.replace(' ', "")).unwrap()
}

/// `ok`, or `Kind@offset`.
pub fn verdict<T>(result: Result<T, Error>) -> String {
    match result {
        Ok(_) => "ok".into(),
        Err(error) => format!("{:?}@{}", error.kind(), error.offset().expect("an offset")),
    }
}

pub fn read<T: DeserializeOwned>(input: &str) -> Result<T, Error> {
    from_slice(&hex(input))
}

#[track_caller]
pub fn writes<T: Serialize + ?Sized>(value: &T, expected: &str) {
    assert_eq!(hex::encode(to_vec(value).unwrap()), expected.replace(' ', ""));
}

#[track_caller]
pub fn both_ways<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, expected: &str) {
    writes(&value, expected);
    assert_eq!(from_slice_exact::<T>(&hex(expected)).unwrap(), value);
}

#[track_caller]
pub fn write_error<T: Serialize + ?Sized>(value: &T, kind: ErrorKind) -> Error {
    let error = to_vec(value).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (kind, None), "{error}");
    error
}

/// Reading `input` as a `T` fails with this verdict and a message that holds `words`.
#[track_caller]
pub fn refuses<T: for<'de> Deserialize<'de> + Debug>(input: &str, expected: &str, words: &str) {
    let error = read::<T>(input).unwrap_err();
    assert!(error.to_string().contains(words), "{input}: {error}");
    assert_eq!(verdict::<()>(Err(error)), expected, "{input}");
}

#[track_caller]
pub fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(from_slice_exact::<T>(&to_vec(&value).unwrap()).unwrap(), value);
}

/// A round trip bare, and inside each form that serde buffers.
#[track_caller]
pub fn round_trip_everywhere<T>(v: T)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug + Clone,
{
    // One type for all four forms keeps the tests quick to compile.
    round_trip((
        v.clone(),
        Flat { inner: Field { v: v.clone() } },
        Untagged::Only(v.clone()),
        Internal::A { v: v.clone() },
        Adjacent::A(v),
    ));
}

/// Runs `test` on a stack of 2 MiB.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}
