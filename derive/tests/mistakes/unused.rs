#![deny(deprecated)]
use dcbor_serde::derive::{Deserialize, Serialize};

macro_rules! converts {
    ($($name:ident)*) => {$(
        impl From<$name> for u8 { fn from(value: $name) -> u8 { value.a } }
        impl From<u8> for $name { fn from(a: u8) -> Self { Self { a } } }
    )*};
}
converts!(A B C);

#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "u8", from = "u8")] #[dcbor(array)] struct A { a: u8 }

#[derive(Clone, Serialize)]
#[serde(into = "u8")] struct B { #[dcbor(key = 1)] a: u8 }

// This one acts when it is read.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "u8")] struct C { #[dcbor(key = 1)] a: u8 }

#[derive(Serialize, Deserialize)]
enum D { #[serde(with = "dcbor_serde::as_bytes")] V(#[dcbor(tag = 1)] Vec<u8>) }

#[derive(Serialize, Deserialize)]
#[serde(tag = "t", content = "c")] #[dcbor(untagged, content_key = 1)] enum E { V(u8) }

#[derive(Serialize, Deserialize)]
enum F { #[dcbor(tag = 9)] #[serde(other)] V }

#[derive(Serialize, Deserialize)]
#[dcbor(optional)] struct G { a: u8 }

fn main() {}
