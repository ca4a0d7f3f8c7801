//! A byte string that holds an item of any CBOR, kept as it was received.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::Deref;

use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;

use super::deserialize_foreign;
use crate::bridge::markers::VERBATIM;
use crate::bridge::recognize::{is_erased, is_native};
use crate::de::{Decoder, Inherited, Report};
use crate::error::printable::Hex;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::wire::explain;
use crate::wire::head::MAP;

/// A byte string that holds one item of *any* CBOR, as a COSE protected header or an mdoc item does.
///
/// It keeps the bytes that it received, writes them back, and compares by them. Its `T` is decoded
/// from their canonical form, under the caller's options and remaining depth. An empty byte string
/// reads as the empty map, which is COSE's rule. It is the only lenient type. Under serde's buffer
/// reading it is an error, and in other formats it is its bytes.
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
    /// Encodes `value` as dCBOR.
    pub fn new(value: T) -> Result<Self> {
        Self::with_options(value, Options::new())
    }

    /// Encodes `value` with these options.
    pub fn with_options(value: T, options: Options) -> Result<Self> {
        Ok(Self { bytes: options.to_vec(&value)?, value })
    }
}

impl<T> Verbatim<T> {
    /// The content of the byte string.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The decoded value, without the bytes.
    pub fn into_inner(self) -> T {
        self.value
    }
}

/// The value of `bytes`, which stand at `offset` in their document.
fn decode<T: DeserializeOwned>(
    bytes: &[u8],
    offset: usize,
    inherited: Inherited,
) -> (Result<T>, Report) {
    let options = inherited.options.max_depth(inherited.depth);
    // Where the profile leaves text alone, reading changes none, whatever a writer would refuse.
    let options = options.require_nfc(options.require_nfc && options.profile.choices().normal_text);
    let canonical = match options.canonical_form(if bytes.is_empty() { &[MAP] } else { bytes }) {
        Ok(canonical) => canonical,
        Err(error) => {
            return (Err(explain::in_byte_string(error, 0).after(offset)), Report::default());
        }
    };
    let (value, mut report) = Decoder::inheriting(&canonical, 0, inherited)
        .reporting(|de| de.whole_item(|de| T::deserialize(de)));
    report.work = report.work.saturating_add(bytes.len() as u64);
    // An offset in other bytes than those received would mislead, so the string's own stands in.
    let placed = |error: Error| {
        if canonical == bytes { error.after(offset) } else { error.without_offset() }
    };
    (value.map_err(placed), report)
}

impl<T> Deref for Verbatim<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Debug> Debug for Verbatim<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Verbatim")
            .field(&format_args!("h'{}'", Hex(&self.bytes)))
            .field(&self.value)
            .finish()
    }
}

impl<T> Ord for Verbatim<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bytes.cmp(&other.bytes)
    }
}

impl<T> PartialOrd for Verbatim<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Verbatim<T> {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl<T> Eq for Verbatim<T> {}

impl<T> Hash for Verbatim<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bytes.hash(state);
    }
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
                Parts { answered: false, value: PhantomData },
            );
        }
        // If this format is behind the adapter, the caller's options are out of reach.
        let hidden = is_erased::<D::Error>();
        let bytes = if hidden {
            deserialize_foreign(deserializer)?
        } else {
            ByteBuf::deserialize(deserializer)?
        };
        let value =
            decode(&bytes, 0, Inherited::new(&Options::new())).0.map_err(de::Error::custom)?;
        Ok(Self { bytes: bytes.into_vec(), value })
    }
}

struct Parts<T> {
    /// Whether the decoder itself has answered.
    answered: bool,
    value: PhantomData<T>,
}

impl<'de, T: DeserializeOwned> Visitor<'de> for Parts<T> {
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
        let (value, report) = decode(bytes, offset, Inherited::from_words(inherited));
        for word in report.to_words() {
            parts.next_element_seed(Tell(word))?;
        }
        Ok(Verbatim { value: value.map_err(Error::relay)?, bytes: bytes.into() })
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
