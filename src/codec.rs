//! The functions over slices, and `to_writer`. Each is a method of [`Options`] and a free function.

use alloc::format;
use alloc::vec::Vec;

use serde::de::Visitor;
use serde::{Deserialize, Serialize};

use crate::de::{Decoder, Inherited, fail};
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::ser::Serializer;
use crate::wire::explain;

/// Encodes `value`. Equal values give equal bytes.
///
/// ```
/// use std::collections::HashMap;
///
/// let prices = HashMap::from([("b", 2.0), ("a", 1.5)]);
/// let bytes = dcbor_serde::to_vec(&prices)?;
/// assert_eq!(bytes, [0xa2, 0x61, b'a', 0xf9, 0x3e, 0x00, 0x61, b'b', 0x02]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn to_vec<T: Serialize + ?Sized>(value: &T) -> Result<Vec<u8>> {
    Options::new().to_vec(value)
}

/// Encodes `value`, then writes it, so an encoding error writes nothing. It does not flush.
///
/// ```
/// let mut log = Vec::new();
/// dcbor_serde::to_writer(&mut log, &1)?;
/// dcbor_serde::to_writer(&mut log, &true)?;
/// assert_eq!(log, [0x01, 0xf5]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[cfg(feature = "std")]
pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    Options::new().to_writer(writer, value)
}

/// Decodes the one item in `bytes`, checking every rule of dCBOR in the same pass.
///
/// Text and bytes can be borrowed from the input. If the item breaks a rule, the error is the one
/// that [`validate`] gives, whatever `T` is.
///
/// ```
/// let (name, size): (&str, u8) = dcbor_serde::from_slice(&[0x82, 0x61, b'x', 0x07])?;
/// assert_eq!((name, size), ("x", 7));
///
/// // The same 7, spelled in two bytes.
/// assert!(dcbor_serde::from_slice::<u8>(&[0x18, 0x07]).is_err());
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    Options::new().from_slice(bytes)
}

/// Like [`from_slice`], and also requires that the value encodes back to `bytes`.
///
/// This refuses whatever lets two inputs mean one Rust value: unknown fields, an absent field for
/// a null one, aliases, and set elements that are repeated or out of order. The error is
/// [`NotExact`](ErrorKind::NotExact), at the item that holds the first difference.
///
/// ```
/// use std::collections::BTreeSet;
///
/// let repeated = [0x82, 0x01, 0x01];
/// assert!(dcbor_serde::from_slice::<BTreeSet<u8>>(&repeated).is_ok());
/// assert!(dcbor_serde::from_slice_exact::<BTreeSet<u8>>(&repeated).is_err());
/// ```
pub fn from_slice_exact<'de, T: Deserialize<'de> + Serialize>(bytes: &'de [u8]) -> Result<T> {
    Options::new().from_slice_exact(bytes)
}

/// Decodes the first item in `bytes`, and returns the bytes after it unchecked.
///
/// ```
/// let (first, rest) = dcbor_serde::take_from_slice::<u8>(&[0x01, 0xff])?;
/// assert_eq!((first, rest), (1, &[0xff][..]));
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn take_from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<(T, &'de [u8])> {
    Options::new().take_from_slice(bytes)
}

/// Checks that `bytes` is exactly one item of dCBOR. It allocates only to report an error, or to
/// go deeper than 256 levels.
///
/// ```
/// assert!(dcbor_serde::validate(&[0x0c]).is_ok());
/// assert!(dcbor_serde::validate(&[0xf9, 0x4a, 0x00]).is_err()); // 12.0
/// ```
pub fn validate(bytes: &[u8]) -> Result<()> {
    Options::new().validate(bytes)
}

impl Options {
    /// [`to_vec`] with these options.
    #[inline]
    pub fn to_vec<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        Serializer::to_vec(*self, value)
    }

    /// [`to_writer`] with these options.
    #[cfg(feature = "std")]
    pub fn to_writer<W, T>(&self, mut writer: W, value: &T) -> Result<()>
    where
        W: std::io::Write,
        T: Serialize + ?Sized,
    {
        writer.write_all(&self.to_vec(value)?).map_err(Error::io)
    }

    /// [`from_slice`] with these options.
    #[cfg_attr(for_speed, inline(always))]
    pub fn from_slice<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<T> {
        let mut decoder = Decoder::new(bytes, 0, self);
        let mut result = decoder.whole_item(|de| T::deserialize(de));
        if result.is_ok() {
            if let Err(error) = explain::no_trailing_bytes(bytes, decoder.position()) {
                fail(&mut result, error);
            }
        }
        result
    }

    /// [`from_slice_exact`] with these options.
    pub fn from_slice_exact<'de, T>(&self, bytes: &'de [u8]) -> Result<T>
    where
        T: Deserialize<'de> + Serialize,
    {
        let value = self.from_slice(bytes)?;
        match self.to_vec(&value) {
            Ok(again) if again == bytes => Ok(value),
            other => Err(self.not_exact(bytes, other)),
        }
    }

    /// [`take_from_slice`] with these options.
    pub fn take_from_slice<'de, T: Deserialize<'de>>(
        &self,
        bytes: &'de [u8],
    ) -> Result<(T, &'de [u8])> {
        let mut decoder = Decoder::new(bytes, 0, self);
        let value = decoder.whole_item(|de| T::deserialize(de))?;
        Ok((value, &bytes[decoder.position()..]))
    }

    /// [`validate`] with these options.
    pub fn validate(&self, bytes: &[u8]) -> Result<()> {
        explain::validate(bytes, self.rules())
    }

    #[cold]
    fn not_exact(&self, bytes: &[u8], again: Result<Vec<u8>>) -> Error {
        let (offset, cause) = match again {
            Ok(again) => {
                let same = bytes.iter().zip(&again).take_while(|(a, b)| a == b).count();
                let offset = explain::walk_to(bytes, 0, self.rules(), same).position();
                let [found, wanted] = [bytes, &again].map(|all| explain::outline(&all[offset..]));
                let cause = if found == wanted {
                    format!("the two differ inside {found}")
                } else {
                    format!("it has {found} where the value has {wanted}")
                };
                (offset, cause)
            }
            Err(error) => (0, format!("the value cannot be encoded: {error}")),
        };
        let message = format!("{}: {cause}", Error::of(ErrorKind::NotExact));
        let error = Error::new(ErrorKind::NotExact, message).or_at(offset);
        explain::locate(bytes, 0, self.rules(), error)
    }
}

/// Visits the embedded items in `bytes`, which serde's buffer replays. The caller's options cannot
/// reach this far, so the defaults apply.
pub fn from_buffered<'de, V: Visitor<'de>>(
    bytes: &'de [u8],
    one: bool,
    visitor: V,
) -> Result<V::Value> {
    Decoder::inheriting(bytes, 0, Inherited::detached()).embedded_items(one, visitor)
}
