//! `dcbor_serde::derive` against its contract.

#[path = "../common/mod.rs"]
mod common;

mod attributes;
mod choosing;
mod drop_in;
mod flattening;
mod mixed;
mod unbuffered;
