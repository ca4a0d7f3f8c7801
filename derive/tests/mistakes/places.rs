use dcbor_serde::derive::Deserialize;

#[derive(Deserialize)]
#[dcbor(key = 1)] enum A { V }

#[derive(Deserialize)]
#[serde(tag = "t")] #[dcbor(content_key = 1)] enum B { V }

#[derive(Deserialize)]
#[dcbor(array)] struct C(u8, u8);

#[derive(Deserialize)]
#[serde(tag = "t")] enum D { #[dcbor(array)] V { a: u8 } }

#[derive(Deserialize)]
#[dcbor(array)] struct E { #[serde(flatten)] a: () }

#[derive(Deserialize)]
#[dcbor(array)] struct F { #[dcbor(key = 1)] a: u8 }

#[derive(Deserialize)]
#[dcbor(array)] struct G { #[dcbor(optional)] a: Option<u8>, b: u8 }

#[derive(Deserialize)]
#[dcbor(array)] struct H { #[serde(skip_serializing_if = "Option::is_none")] a: Option<u8> }

#[derive(Deserialize)]
struct I { #[dcbor(optional)] a: u8 }

#[derive(Deserialize)]
struct J(#[dcbor(optional)] Option<u8>);

#[derive(Deserialize)]
#[dcbor(optional)] struct K(Option<u8>);

#[derive(Deserialize)]
struct L { #[dcbor(tag = 9)] #[serde(flatten)] a: () }

fn main() {}
