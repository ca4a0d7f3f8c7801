//! Wrapper encoded inside a byte string: the draft's `.dcbor` and `.dcborseq` controls (§3).

use alloc::vec::Vec;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::de::{self, SeqAccess, Unexpected, Visitor};
use serde::ser::SerializeTupleStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{deserialize_foreign, serialize_foreign, wraps};
use crate::bridge::markers::{EMBEDDED, EMBEDDED_SEQ, buffered_link};
use crate::bridge::recognize::is_native;
use crate::codec::from_buffered;
use crate::error::{Error, ErrorKind};

/// A `T` encoded inside a byte string: CDDL's `bstr .dcbor T`.
///
/// The inner bytes obey every rule, count as one level of nesting, and report errors with offsets
/// in the outer document. In other formats it is the `T` alone.
///
/// ```
/// use dcbor_serde::{Embedded, from_slice, to_vec};
///
/// let bytes = to_vec(&Embedded([1, 2]))?;
/// assert_eq!(bytes, [0x43, 0x82, 0x01, 0x02]);
/// assert_eq!(from_slice::<Embedded<[u8; 2]>>(&bytes)?.0, [1, 2]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Embedded<T>(pub T);

/// Any number of `T`s, one after the other inside a byte string: CDDL's `bstr .dcborseq [* T]`.
///
/// It follows the rules of [`Embedded`]. In other formats it is the `Vec` alone.
///
/// ```
/// use dcbor_serde::{EmbeddedSeq, to_vec};
///
/// assert_eq!(to_vec(&EmbeddedSeq(vec![1, 2]))?, [0x42, 0x01, 0x02]);
/// assert_eq!(to_vec(&EmbeddedSeq::<u8>(vec![]))?, [0x40]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EmbeddedSeq<T>(pub Vec<T>);

wraps!([T] Embedded<T> => T);
wraps!([T] EmbeddedSeq<T> => Vec<T>);

impl<T> Default for EmbeddedSeq<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> FromIterator<T> for EmbeddedSeq<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(Vec::from_iter(items))
    }
}

fn serialize_items<T, S>(name: &'static str, items: &[T], serializer: S) -> Result<S::Ok, S::Error>
where
    T: Serialize,
    S: Serializer,
{
    let mut fields = serializer.serialize_tuple_struct(name, items.len())?;
    for item in items {
        fields.serialize_field(item)?;
    }
    fields.end()
}

impl<T: Serialize> Serialize for Embedded<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if is_native::<S::Error>() {
            serialize_items(EMBEDDED, core::slice::from_ref(&self.0), serializer)
        } else {
            serialize_foreign(&self.0, serializer)
        }
    }
}

impl<T: Serialize> Serialize for EmbeddedSeq<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if is_native::<S::Error>() {
            serialize_items(EMBEDDED_SEQ, &self.0, serializer)
        } else {
            serialize_foreign(&self.0, serializer)
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Embedded<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_items::<Self, T, D>(deserializer).map(Self)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for EmbeddedSeq<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_items::<Self, Vec<T>, D>(deserializer).map(Self)
    }
}

/// What tells the two wrappers apart when reading. `C` is the wrapper's content.
trait Wrapper<'de, C> {
    const ONE: bool;

    fn collect<A: SeqAccess<'de>>(items: A) -> Result<C, A::Error>;
}

impl<'de, T: Deserialize<'de>> Wrapper<'de, T> for Embedded<T> {
    const ONE: bool = true;

    fn collect<A: SeqAccess<'de>>(mut items: A) -> Result<T, A::Error> {
        items.next_element()?.ok_or_else(|| de::Error::invalid_length(0, &"one embedded item"))
    }
}

impl<'de, T: Deserialize<'de>> Wrapper<'de, Vec<T>> for EmbeddedSeq<T> {
    const ONE: bool = false;

    fn collect<A: SeqAccess<'de>>(mut items: A) -> Result<Vec<T>, A::Error> {
        core::iter::from_fn(|| items.next_element().transpose()).collect()
    }
}

fn deserialize_items<'de, W, C, D>(deserializer: D) -> Result<C, D::Error>
where
    W: Wrapper<'de, C>,
    C: Deserialize<'de>,
    D: Deserializer<'de>,
{
    if !is_native::<D::Error>() {
        return deserialize_foreign(deserializer);
    }
    let name = if W::ONE { EMBEDDED } else { EMBEDDED_SEQ };
    deserializer.deserialize_newtype_struct(name, ItemsVisitor::<W, C>(PhantomData))
}

const EXPECTED: &str = "a byte string of embedded dCBOR";

/// The deserializer opens the byte string and offers its items. Serde's buffer offers a newtype.
struct ItemsVisitor<W, C>(PhantomData<(W, C)>);

impl<'de, W: Wrapper<'de, C>, C> Visitor<'de> for ItemsVisitor<W, C> {
    type Value = C;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(EXPECTED)
    }

    fn visit_some<D: Deserializer<'de>>(self, items: D) -> Result<C, D::Error> {
        items.deserialize_seq(Opened(self))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, buffer: D) -> Result<C, D::Error> {
        buffer.deserialize_any(BufferedVisitor(self))
    }
}

struct Opened<W, C>(ItemsVisitor<W, C>);

impl<'de, W: Wrapper<'de, C>, C> Visitor<'de> for Opened<W, C> {
    type Value = C;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<C, A::Error> {
        W::collect(items)
    }
}

/// Takes the byte string, and no array, out of serde's buffer.
struct BufferedVisitor<W, C>(ItemsVisitor<W, C>);

impl<'de, W: Wrapper<'de, C>, C> Visitor<'de> for BufferedVisitor<W, C> {
    type Value = C;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(EXPECTED)
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<C, E> {
        from_buffered(bytes, W::ONE, self.0).map_err(|error| error.placed_elsewhere().relay())
    }

    /// The buffer loses the depth, so the decoder withholds bytes that could nest too far. The only
    /// other bytes that it copies are those of a link.
    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<C, E> {
        if buffered_link(bytes).is_some() {
            return Err(E::invalid_type(Unexpected::Other("a link, which takes a Cid"), &self));
        }
        let message = "a buffered Embedded (under flatten, or in an untagged or tagged enum) cannot \
                       hold another buffered Embedded, or nest this deep; derive with \
                       dcbor_serde::derive, or read the inner one as bytes and decode those";
        Err(Error::new(ErrorKind::DepthLimit, message).relay())
    }
}
