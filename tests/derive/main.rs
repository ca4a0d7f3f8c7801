//! `dcbor_serde::derive` against its contract.
#![cfg(feature = "std")]

#[path = "../common/mod.rs"]
mod common;

mod attributes;
mod choosing;
mod drop_in;
mod flattening;
mod mixed;
mod unbuffered;
