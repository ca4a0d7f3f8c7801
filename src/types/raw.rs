//! Items kept as their bytes.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;
use core::ops::Deref;

use serde::de::{self, Visitor};
use serde::ser::SerializeTupleStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::{ByteBuf, Bytes};

use super::{deserialize_foreign, serialize_foreign};
use crate::bridge::markers::RAW;
use crate::bridge::recognize::is_native;
use crate::codec::{from_slice, validate};
use crate::error::printable::Hex;
use crate::error::{Error, Result};

/// One valid item, byte for byte. [`RawValueRef`] is the borrowed form.
///
/// A verifier uses it to hash exactly the bytes that it received, and decodes them afterwards.
/// Inside a [`Verbatim`](crate::Verbatim) it holds the canonical form of those bytes instead.
/// A lenient read fails where they are not valid, and a [`Received`](crate::Received) does not.
/// It compares as its bytes do. In other formats it is a byte string. It cannot be read under
/// `flatten` or the enums that serde buffers, since the buffer does not keep the bytes.
///
/// ```
/// use dcbor_serde::RawValue;
///
/// let (kind, body): (u8, RawValue) = dcbor_serde::from_slice(&[0x82, 0x01, 0x81, 0x02])?;
/// assert_eq!((kind, body.as_bytes()), (1, &[0x81, 0x02][..]));
/// assert_eq!(body.decode::<Vec<u8>>()?, [2]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RawValue(Box<[u8]>);

/// A [`RawValue`] that borrows from the input.
///
/// ```
/// use dcbor_serde::RawValueRef;
///
/// let input = [0x81, 0x61, b'a'];
/// let [element]: [RawValueRef; 1] = dcbor_serde::from_slice(&input)?;
/// assert_eq!(element.as_bytes(), &input[1..]);
/// assert_eq!(element.decode::<&str>()?, "a");
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RawValueRef<'a>(&'a [u8]);

impl RawValue {
    /// Copies `bytes`, which must pass [`validate`]. For other options, decode a `RawValue` with
    /// [`Options::from_slice`](crate::Options::from_slice).
    pub fn from_slice(bytes: &[u8]) -> Result<Self> {
        RawValueRef::from_slice(bytes).map(Self::from)
    }

    /// The item's encoding.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The item's encoding, without a copy.
    pub fn into_vec(self) -> Vec<u8> {
        self.0.into()
    }

    /// Decodes the item with the default options. For another profile, give its bytes to
    /// [`Options::from_slice`](crate::Options::from_slice).
    pub fn decode<'de, T: Deserialize<'de>>(&'de self) -> Result<T> {
        from_slice(&self.0)
    }
}

impl<'a> RawValueRef<'a> {
    /// Borrows `bytes`, which must pass [`validate`].
    pub fn from_slice(bytes: &'a [u8]) -> Result<Self> {
        validate(bytes).map(|()| Self(bytes))
    }

    /// The item's encoding.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.0
    }

    /// Decodes the item with the default options.
    pub fn decode<T: Deserialize<'a>>(&self) -> Result<T> {
        from_slice(self.0)
    }
}

impl From<RawValueRef<'_>> for RawValue {
    fn from(raw: RawValueRef<'_>) -> Self {
        Self(raw.0.into())
    }
}

impl<'a> From<&'a RawValue> for RawValueRef<'a> {
    fn from(raw: &'a RawValue) -> Self {
        Self(&raw.0)
    }
}

impl From<RawValue> for Vec<u8> {
    fn from(raw: RawValue) -> Self {
        raw.into_vec()
    }
}

impl TryFrom<Vec<u8>> for RawValue {
    type Error = Error;

    fn try_from(bytes: Vec<u8>) -> Result<Self> {
        validate(&bytes).map(|()| Self(bytes.into()))
    }
}

macro_rules! is_bytes {
    ($($raw:ty: $name:literal),*) => {$(
        impl Deref for $raw {
            type Target = [u8];

            fn deref(&self) -> &[u8] {
                self.as_bytes()
            }
        }

        impl AsRef<[u8]> for $raw {
            fn as_ref(&self) -> &[u8] {
                self.as_bytes()
            }
        }

        impl Debug for $raw {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "{}({})", $name, Hex(self.as_bytes()))
            }
        }

        impl Serialize for $raw {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serialize_raw(Bytes::new(self.as_bytes()), serializer)
            }
        }
    )*};
}

is_bytes!(RawValue: "RawValue", RawValueRef<'_>: "RawValueRef");

fn serialize_raw<S: Serializer>(bytes: &Bytes, serializer: S) -> Result<S::Ok, S::Error> {
    if !is_native::<S::Error>() {
        return serialize_foreign(bytes, serializer);
    }
    let mut fields = serializer.serialize_tuple_struct(RAW, 1)?;
    fields.serialize_field(bytes)?;
    fields.end()
}

impl<'de> Deserialize<'de> for RawValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is_native::<D::Error>() {
            let bytes: ByteBuf =
                deserializer.deserialize_newtype_struct(RAW, RawVisitor(PhantomData))?;
            return Ok(Self(bytes.into_vec().into()));
        }
        let bytes: ByteBuf = deserialize_foreign(deserializer)?;
        Self::try_from(bytes.into_vec()).map_err(de::Error::custom)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for RawValueRef<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is_native::<D::Error>() {
            return deserializer.deserialize_newtype_struct(RAW, RawVisitor(PhantomData)).map(Self);
        }
        Self::from_slice(deserialize_foreign(deserializer)?).map_err(de::Error::custom)
    }
}

/// Takes the bytes as a `B`.
struct RawVisitor<B>(PhantomData<B>);

impl<'de, B: Deserialize<'de>> Visitor<'de> for RawVisitor<B> {
    type Value = B;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a raw dCBOR item")
    }

    fn visit_some<D: Deserializer<'de>>(self, item: D) -> Result<Self::Value, D::Error> {
        B::deserialize(item)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, _: D) -> Result<Self::Value, D::Error> {
        Err(de::Error::custom(
            "a raw value cannot be read under flatten or in an untagged or tagged enum, because \
             serde's buffer does not keep the bytes; derive with dcbor_serde::derive, or use \
             dcbor_serde::Value, which encodes to them",
        ))
    }
}
