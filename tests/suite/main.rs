//! The crate against its contract, filed by what each part proves.
//! Tests that need other formats or other people's types are in `tests/ecosystem`.
#![cfg(feature = "std")]

#[path = "../common/mod.rs"]
mod common;

mod api;
mod buffering;
mod canonicalize;
mod cde;
mod dag_cbor;
mod diagnostics;
mod elsewhere;
mod errors;
mod forwarding;
mod framing;
mod golden;
mod halves;
mod labels;
mod lenient;
mod limits;
mod memory;
mod misbehaving;
mod nesting;
mod notation;
mod properties;
mod reading;
mod received;
mod recognition;
mod sets;
mod streams;
mod twins;
mod value;
mod vectors;
mod wrappers;
mod writing;
