//! CBOR for people to read.

pub mod annotate;
