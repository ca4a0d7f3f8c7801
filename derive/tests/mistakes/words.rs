use dcbor_serde::derive::Deserialize;

#[derive(Deserialize)]
#[dcbor(kye = 1)] struct A {}

#[derive(Deserialize)]
struct B { #[dcbor(array)] a: u8 }

#[derive(Deserialize)]
#[dcbor(optional)] enum C {}

#[derive(Deserialize)]
struct D { #[dcbor(key = 1, key = 2)] a: u8 }

#[derive(Deserialize)]
struct E { #[dcbor(key = "1")] a: u8 }

#[derive(Deserialize)]
struct F { #[dcbor(bytes = true)] a: Vec<u8> }

#[derive(Deserialize)]
#[dcbor(crate = dcbor_serde)] struct G;

#[derive(Deserialize)]
struct H { #[dcbor(key = 18446744073709551616)] a: u8 }

#[derive(Deserialize)]
struct I { #[dcbor(key = -9223372036854775809)] a: u8 }

#[derive(Deserialize)]
#[dcbor(tag = -1)] struct J;

#[derive(Deserialize)]
#[serde(remote = "Other")] #[dcbor(tag = 1)] struct K;

#[derive(Deserialize)]
#[serde(variant_identifier)] enum L { #[dcbor(key = 1)] V }

fn main() {}
