//! Deterministic CBOR for serde.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod as_bytes;
mod codec;
mod de;
mod error;
mod notation;
mod options;
mod private;
mod ser;
mod wire;

#[cfg(feature = "std")]
pub use codec::to_writer;
pub use codec::{from_slice, from_slice_exact, take_from_slice, to_vec, validate};
pub use de::Deserializer;
pub use error::{Error, ErrorKind, Result};
pub use options::Options;
pub use ser::{Serializer, sorted_set};

/// The version of Unicode whose NFC tables are in use.
///
/// It follows the `unicode-normalization` crate that your build resolves. Text made of characters
/// assigned in this version has the same NFC form in every later one.
pub const UNICODE_VERSION: (u8, u8, u8) = unicode_normalization::UNICODE_VERSION;
