use dcbor_serde::derive::Deserialize;

#[derive(Deserialize)]
struct A { #[dcbor(key = 1)] a: u8, #[dcbor(key = 1)] b: u8 }

#[derive(Deserialize)]
struct B { #[serde(rename = "int:1")] a: u8, #[dcbor(key = 1)] b: u8 }

#[derive(Deserialize)]
enum C { #[dcbor(key = 1)] V, #[dcbor(key = 1)] W }

#[derive(Deserialize)]
enum D { #[dcbor(tag = 9)] V, #[dcbor(tag = 9)] W }

#[derive(Deserialize)]
#[serde(tag = "t")] #[dcbor(key = 1)] enum E { V { #[dcbor(key = 1)] a: u8 } }

#[derive(Deserialize)]
#[serde(tag = "t", content = "c")] #[dcbor(key = 1, content_key = 1)] enum F { V }

#[derive(Deserialize)]
enum G { #[dcbor(key = 1, tag = 9)] V }

#[derive(Deserialize)]
enum H { #[dcbor(untagged, tag = 9)] V }

#[derive(Deserialize)]
struct I { #[dcbor(bytes)] #[serde(with = "other")] a: Vec<u8> }

fn main() {}
