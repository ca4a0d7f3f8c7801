//! `dcbor_serde::derive` against its contract.

#[path = "../common/mod.rs"]
mod common;

mod arrays;
mod attributes;
mod choosing;
mod claims;
mod combinations;
mod drop_in;
mod flattening;
mod generics;
mod mixed;
mod unbuffered;
