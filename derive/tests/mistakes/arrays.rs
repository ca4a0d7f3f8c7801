use dcbor_serde::derive::{Deserialize, Serialize};

#[derive(Deserialize)]
#[dcbor(array)] struct A { #[serde(skip_serializing)] a: u8, b: u8 }

#[derive(Serialize)]
#[dcbor(array)] struct B { #[serde(skip_deserializing)] a: u8, b: u8 }

// Each of these goes right in its one direction.
#[derive(Serialize)]
#[dcbor(array)] struct C { #[serde(skip_serializing)] a: u8, b: u8 }
#[derive(Deserialize)]
#[dcbor(array)] struct D { #[serde(skip_deserializing)] a: u8, b: u8 }

#[derive(Deserialize)]
struct E { #[dcbor(flatten)] a: Vec<u8> }

#[derive(Deserialize)]
struct F(u8, #[dcbor(flatten, optional)] Option<(u8,)>);

#[derive(Deserialize)]
struct G(#[dcbor(groups, bytes)] Vec<u8>);

#[derive(Deserialize)]
#[serde(tag = "t")] #[dcbor(array, key = 1)] enum H { V }

#[derive(Deserialize)]
#[dcbor(array)] enum I { V { #[serde(flatten)] a: () } }

#[derive(Deserialize)]
#[dcbor(tag = 9)] struct J(#[serde(skip_serializing)] u8, #[serde(default)] u8);

#[derive(Serialize)]
#[serde(tag = "t")] #[dcbor(optional)] struct K { t: Option<u8> }

fn main() {}
