//! Deterministic CBOR for serde: equal values give equal bytes, and every other spelling is refused.
//!
//! The format is dCBOR ([draft-mcnally-deterministic-cbor-12][draft]), for data that is hashed,
//! signed or addressed by its content.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug)]
//! struct Item { price: f64, id: u8 }
//!
//! let bytes = dcbor_serde::to_vec(&Item { price: 12.0, id: 7 })?;
//! assert_eq!(bytes, b"\xa2\x62id\x07\x65price\x0c"); // keys sorted, 12.0 reduced to 12
//! assert_eq!(dcbor_serde::from_slice::<Item>(&bytes)?, Item { price: 12.0, id: 7 });
//! # Ok::<(), dcbor_serde::Error>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | encode | [`to_vec`], `to_writer`, [`Serializer`] |
//! | decode | [`from_slice`], [`from_slice_exact`], [`take_from_slice`], `from_reader`, [`Deserializer`] |
//! | read a sequence of items | [`iter_slice`], `iter_reader`, [`StreamDecoder`], `Codec` |
//! | shape a field | [`as_bytes`], `as_float`, [`ByteBuf`], [`sorted_set`], [`Set`], `#[serde(rename = "int:-1")]` for an integer key |
//! | build a protocol | `derive`, [`Tagged`], [`AnyTagged`], [`Enclosed`], [`Embedded`], [`EmbeddedSeq`], [`RawValue`], [`Date`] |
//! | read other senders' CBOR | [`from_slice_lenient`], [`take_from_slice_lenient`], [`Received`], [`Verbatim`], [`MaybeTagged`], [`canonicalize()`] |
//! | follow another standard | [`Profile::Cde`] for RFC 8949's deterministic encoding, [`Profile::DagCbor`] for IPLD |
//! | work without a type | [`Value`], [`dcbor!`], [`validate`], [`annotate`], [`to_diagnostic`], [`from_diagnostic`] |
//! | change a limit | [`Options`] |
//!
//! # Promises
//!
//! 1. One value has one encoding, on every platform and in every release.
//! 2. Whatever it writes is dCBOR, for any `Serialize` impl.
//! 3. Whatever it accepts is dCBOR, for any `Deserialize` impl, unless you ask it to be lenient.
//! 4. No input makes it panic, overflow the stack, or allocate what the input merely claims.
//!
//! The [`manual`] says [where each promise ends](manual::security), and gives [the bytes of each
//! type](manual::format).
//!
//! # Features
//!
//! The crate is `no_std` with `alloc`. No feature changes the bytes written or accepted.
//!
//! | feature | adds |
//! | --- | --- |
//! | `std` (default) | `to_writer`, `from_reader`, `iter_reader`, and `Date` to and from `SystemTime` |
//! | `derive` | the module `derive` |
//! | `tokio` | `Codec` |
//! | `half` | the module `as_float`, for `half::f16` and `half::bf16` |
//!
//! [draft]: https://datatracker.ietf.org/doc/html/draft-mcnally-deterministic-cbor-12

#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod as_bytes;
#[cfg(feature = "half")]
pub mod as_float;
mod bridge;
mod canonicalize;
mod codec;
mod de;
#[cfg(feature = "derive")]
#[allow(missing_debug_implementations, reason = "only generated code sees the types")]
pub mod derive;
mod diagnostic;
mod error;
mod lenient;
#[cfg(all(doc, not(doctest)))]
pub mod manual;
mod mend;
mod options;
mod output;
mod ser;
mod stream;
mod types;
mod value;
mod wire;

pub use canonicalize::{canonicalize, canonicalize_first};
#[cfg(feature = "std")]
pub use codec::to_writer;
pub use codec::{from_slice, from_slice_exact, take_from_slice, to_vec, validate};
pub use de::Deserializer;
#[cfg(feature = "derive")]
#[doc(hidden)]
pub use derive::support as __private;
pub use diagnostic::annotate::annotate;
pub use diagnostic::parse::from_diagnostic;
pub use diagnostic::print::to_diagnostic;
pub use error::{Error, ErrorKind, Result};
pub use lenient::{from_slice_lenient, take_from_slice_lenient};
pub use options::{Options, Profile};
/// Not public API: no input shows whether this name test holds, so the suite asks it.
#[doc(hidden)]
pub mod __recognize {
    pub use crate::bridge::recognize::is_string_visitor;
}
pub use ser::Serializer;
pub use serde_bytes::{ByteArray, ByteBuf, Bytes};
#[cfg(feature = "tokio")]
pub use stream::Codec;
#[cfg(feature = "std")]
pub use stream::{ReaderIter, from_reader, iter_reader};
pub use stream::{SliceIter, StreamDecoder, iter_slice};
pub use types::{
    AnyTagged, Date, Embedded, EmbeddedSeq, Enclosed, MaybeTagged, RawValue, RawValueRef, Received,
    Set, Tagged, Verbatim, sorted_set,
};
#[doc(hidden)]
pub use value::interpolate as __interpolate;
pub use value::{Map, Number, Value, ValueIndex, from_value, map, to_value};

/// The version of Unicode whose NFC tables are in use.
///
/// It follows the `unicode-normalization` crate that your build resolves. Text made of characters
/// assigned in this version has the same NFC form in every later one.
pub const UNICODE_VERSION: (u8, u8, u8) = wire::UNICODE_VERSION;

/// Runs the examples of the README and the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/format.md")]
#[doc = include_str!("../docs/derive.md")]
struct Manual;
