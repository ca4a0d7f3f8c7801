//! A byte string that holds an item of any CBOR, kept as it was received.

use alloc::vec::Vec;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{deserialize_bytes_elsewhere, keeps_bytes};
use crate::bridge::markers::VERBATIM;
use crate::bridge::recognize::is_native;
use crate::de::{Inherited, Report};
use crate::error::Result;
use crate::lenient::{read_verbatim, typed};
use crate::options::Options;

/// A byte string that holds one item of *any* CBOR, as a COSE protected header or an mdoc item
/// does.
///
/// It keeps the bytes that it received, writes them back, and compares by them. Its `T` is decoded
/// under the caller's options and remaining depth: by a strict read from their canonical form, and
/// by a lenient one leniently. An empty byte string reads as the empty map, which is COSE's rule.
/// Under serde's buffer reading it is an error, and in other formats it is its bytes.
///
/// ```
/// use dcbor_serde::{Map, Verbatim, from_slice, to_vec};
///
/// // <<{4: h'', 1: -7}>>, with its keys out of order.
/// let received = [0x45, 0xa2, 0x04, 0x40, 0x01, 0x26];
/// let header: Verbatim<Map> = from_slice(&received)?;
/// assert_eq!(header[1], -7);
/// assert_eq!(header.as_bytes(), &received[1..]); // what was signed
/// assert_eq!(to_vec(&header)?, received);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone)]
pub struct Verbatim<T> {
    bytes: Vec<u8>,
    value: T,
}

impl<T: Serialize> Verbatim<T> {
    /// Encodes `value` as dCBOR. For another profile, use [`with_options`](Self::with_options).
    pub fn new(value: T) -> Result<Self> {
        Self::with_options(value, Options::new())
    }

    /// Encodes `value` with these options.
    pub fn with_options(value: T, options: Options) -> Result<Self> {
        Ok(Self { bytes: options.to_vec(&value)?, value })
    }
}

keeps_bytes!(Verbatim, "The content of the byte string.");

fn decode<T: DeserializeOwned>(
    bytes: &[u8],
    inherited: Inherited,
    report: &mut Report,
) -> Result<T> {
    typed(|visit| read_verbatim(bytes, inherited, visit, report)).map(|(value, ())| value)
}

impl<T> Serialize for Verbatim<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.bytes)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Verbatim<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is_native::<D::Error>() {
            return deserializer.deserialize_newtype_struct(
                VERBATIM,
                VerbatimVisitor { answered: false, value: PhantomData },
            );
        }
        let bytes = deserialize_bytes_elsewhere(deserializer)?;
        let value = decode(&bytes, Inherited::new(&Options::new()), &mut Report::default());
        Ok(Self { value: value.map_err(de::Error::custom)?, bytes })
    }
}

struct VerbatimVisitor<T> {
    /// Whether the decoder itself has answered.
    answered: bool,
    value: PhantomData<T>,
}

impl<'de, T: DeserializeOwned> Visitor<'de> for VerbatimVisitor<T> {
    type Value = Verbatim<T>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a byte string that holds CBOR")
    }

    fn visit_some<D: Deserializer<'de>>(self, parts: D) -> Result<Self::Value, D::Error> {
        parts.deserialize_seq(Self { answered: true, ..self })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Self::Value, A::Error> {
        let wrong = || de::Error::invalid_type(de::Unexpected::Seq, &self);
        self.answered.then_some(()).ok_or_else(wrong)?;
        let bytes: &[u8] = parts.next_element()?.ok_or_else(wrong)?;
        let offset = parts.next_element()?.ok_or_else(wrong)?;
        let mut inherited = [0; Inherited::WORDS];
        for word in &mut inherited {
            *word = parts.next_element()?.ok_or_else(wrong)?;
        }
        let mut report = Report::default();
        let value = decode(bytes, Inherited::from_words(inherited), &mut report);
        for word in report.to_words() {
            parts.next_element_seed(Tell(word))?;
        }
        Ok(Verbatim {
            value: value.map_err(|error| error.after(offset).relay())?,
            bytes: bytes.into(),
        })
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, _: D) -> Result<Self::Value, D::Error> {
        Err(de::Error::custom(
            "a Verbatim cannot be read through serde's buffer, which loses the options and the \
             depth; derive the type around it with dcbor_serde::derive",
        ))
    }
}

/// Tells the outer decoder one word of the inner one's report.
struct Tell(u64);

impl<'de> DeserializeSeed<'de> for Tell {
    type Value = IgnoredAny;

    fn deserialize<D: Deserializer<'de>>(self, slot: D) -> Result<IgnoredAny, D::Error> {
        slot.deserialize_tuple(self.0.try_into().unwrap_or(usize::MAX), IgnoredAny)
    }
}
