//! CBOR for people: diagnostic notation both ways, and the commented dump.

pub mod annotate;
mod numbers;
pub mod parse;
pub mod print;
mod source;
mod strings;
