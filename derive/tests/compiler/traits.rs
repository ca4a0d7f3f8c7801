use dcbor_serde::derive::{Deserialize, Serialize};

struct Opaque;

#[derive(Serialize)]
struct A { a: u8, b: Opaque }

#[derive(Deserialize)]
struct B { a: u8, b: Opaque }

fn main() {}
