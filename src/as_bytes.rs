//! Writes a field as a byte string instead of an array of integers.
//!
//! It serves `Vec<u8>`, `[u8; N]`, `&[u8]`, `Box<[u8]>`, `Cow<[u8]>` and options of these.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Digest(#[serde(with = "dcbor_serde::as_bytes")] [u8; 2]);
//!
//! assert_eq!(dcbor_serde::to_vec(&Digest([0xca, 0xfe]))?, [0x42, 0xca, 0xfe]);
//! # Ok::<(), dcbor_serde::Error>(())
//! ```

pub use serde_bytes::{deserialize, serialize};
