//! An item of any type, with the bytes that it arrived in.

use alloc::vec::Vec;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::de::{self, DeserializeOwned, SeqAccess, Visitor};
use serde::ser::SerializeTupleStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::{ByteBuf, Bytes};

use super::{deserialize_bytes_elsewhere, keeps_bytes, serialize_foreign};
use crate::bridge::markers::{MADE_UNDER, RECEIVED};
use crate::bridge::recognize::{is_erased, is_native};
use crate::error::Result;
use crate::lenient::from_slice_lenient;
use crate::options::{Options, Profile};

/// A `T`, with the very bytes that it arrived in: what a hash or signature of that item covers.
///
/// It works at any depth and inside a [`Verbatim`](crate::Verbatim), whether the input is read
/// strictly or leniently, and it compares by its bytes. Those do not include a tag 55799 that was
/// passed, or the `#[dcbor(tag = …)]` of its field.
///
/// Writing it gives those bytes if they are valid under the profile, and otherwise an error: it is
/// never respelled. To send the value in canonical form, write the `T`. Under serde's buffer
/// reading it is an error, as is flattening it. In other formats it is its bytes.
///
/// ```
/// use dcbor_serde::{Received, from_slice_lenient, to_vec};
///
/// // [[_ 1, 2], true]
/// let (body, _): (Received<Vec<u8>>, bool) = from_slice_lenient(&[0x82, 0x9f, 1, 2, 0xff, 0xf5])?;
/// assert_eq!(*body, [1, 2]);
/// assert_eq!(body.as_bytes(), [0x9f, 1, 2, 0xff]); // what was hashed
/// assert!(to_vec(&body).is_err());
/// assert_eq!(to_vec(&*body)?, [0x82, 1, 2]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone)]
pub struct Received<T> {
    bytes: Vec<u8>,
    value: T,
    /// The profile that wrote the bytes, unless they were read.
    made_under: Option<Profile>,
}

impl<T: Serialize> Received<T> {
    /// Encodes `value` as dCBOR. The result can be written only under that profile.
    pub fn new(value: T) -> Result<Self> {
        Self::with_options(value, Options::new())
    }

    /// Encodes `value` with these options. The result can be written only under their profile.
    pub fn with_options(value: T, options: Options) -> Result<Self> {
        Ok(Self { bytes: options.to_vec(&value)?, value, made_under: Some(options.profile) })
    }
}

keeps_bytes!(Received, "The bytes of the item.");

impl<T> Serialize for Received<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bytes = Bytes::new(&self.bytes);
        if is_erased::<S::Error>() {
            // If this format is behind the adapter, it must not take the item for a byte string.
            return serialize_foreign(bytes, serializer);
        }
        if !is_native::<S::Error>() {
            return bytes.serialize(serializer);
        }
        let name = self.made_under.map_or(RECEIVED, |profile| MADE_UNDER[profile as usize]);
        let mut fields = serializer.serialize_tuple_struct(name, 1)?;
        fields.serialize_field(bytes)?;
        fields.end()
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Received<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is_native::<D::Error>() {
            let visitor = ReceivedVisitor { answered: false, value: PhantomData };
            return deserializer.deserialize_newtype_struct(RECEIVED, visitor);
        }
        let bytes = deserialize_bytes_elsewhere(deserializer)?;
        let value = from_slice_lenient(&bytes).map_err(de::Error::custom)?;
        Ok(Self { bytes, value, made_under: None })
    }
}

struct ReceivedVisitor<T> {
    /// Whether the decoder itself has answered.
    answered: bool,
    value: PhantomData<T>,
}

impl<'de, T: DeserializeOwned> Visitor<'de> for ReceivedVisitor<T> {
    type Value = Received<T>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an item with the bytes that it was received in")
    }

    fn visit_some<D: Deserializer<'de>>(self, parts: D) -> Result<Self::Value, D::Error> {
        parts.deserialize_seq(Self { answered: true, ..self })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Self::Value, A::Error> {
        let wrong = || de::Error::invalid_type(de::Unexpected::Seq, &self);
        self.answered.then_some(()).ok_or_else(wrong)?;
        let value = parts.next_element()?.ok_or_else(wrong)?;
        let bytes: ByteBuf = parts.next_element()?.ok_or_else(wrong)?;
        Ok(Received { bytes: bytes.into_vec(), value, made_under: None })
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, _: D) -> Result<Self::Value, D::Error> {
        Err(de::Error::custom(
            "a Received cannot be flattened, or read through serde's buffer, which does not keep the \
             bytes; give it a field of its own, in a type derived with dcbor_serde::derive",
        ))
    }
}
