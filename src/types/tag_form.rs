//! How a tag passes through serde: in this format, and as a struct in the others.

use alloc::string::String;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::de::value::BytesDeserializer;
use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::ser::{SerializeStruct, SerializeTupleStruct};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::AnyTagged;
use crate::bridge::markers::{TAG_MARKER, TAGGED, buffered_link};
use crate::bridge::recognize::is_replay;
use crate::wire::link;

pub fn serialize_tag<T: Serialize, S: Serializer>(
    tag: u64,
    value: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut parts = serializer.serialize_tuple_struct(TAGGED, 2)?;
    parts.serialize_field(&tag)?;
    parts.serialize_field(value)?;
    parts.end()
}

/// Reads the `wanted` tag, or any, from this format or from serde's buffer of it.
#[inline]
pub fn deserialize_tag<'de, T, D>(
    wanted: Option<u64>,
    deserializer: D,
) -> Result<AnyTagged<T>, D::Error>
where
    T: Deserialize<'de>,
    D: Deserializer<'de>,
{
    deserializer.deserialize_newtype_struct(
        TAGGED,
        TagVisitor { wanted, may_be_link: false, content: PhantomData },
    )
}

struct TagVisitor<T> {
    wanted: Option<u64>,
    /// Whether serde's buffer is the reader, which holds a link in a form of its own.
    may_be_link: bool,
    content: PhantomData<T>,
}

impl<T> TagVisitor<T> {
    #[inline]
    fn admit<E: Error>(&self, tag: u64) -> Result<(), E> {
        match self.wanted.filter(|&wanted| wanted != tag) {
            Some(wanted) => Err(E::custom(format_args!("expected tag {wanted}, found tag {tag}"))),
            None => Ok(()),
        }
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for TagVisitor<T> {
    type Value = AnyTagged<T>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.wanted {
            Some(tag) => write!(f, "tag {tag}"),
            None => f.write_str("a tag"),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, parts: D) -> Result<Self::Value, D::Error> {
        parts.deserialize_any(Self { may_be_link: is_replay::<D>(), ..self })
    }

    fn visit_borrowed_bytes<E: Error>(self, bytes: &'de [u8]) -> Result<Self::Value, E> {
        Err(E::invalid_type(Unexpected::Bytes(bytes), &self))
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        let content = buffered_link(bytes).filter(|_| self.may_be_link);
        let content = content.ok_or_else(|| E::invalid_type(Unexpected::Bytes(bytes), &self))?;
        self.admit(link::TAG)?;
        Ok(AnyTagged { tag: link::TAG, value: T::deserialize(BytesDeserializer::new(&content))? })
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Self::Value, A::Error> {
        let untagged = || Error::invalid_type(Unexpected::Seq, &self);
        parts
            .next_element_seed(MarkerSeed { in_some: false })
            .ok()
            .flatten()
            .ok_or_else(untagged)?;
        let tag = parts.next_element()?.ok_or_else(untagged)?;
        self.admit(tag)?;
        Ok(AnyTagged { tag, value: parts.next_element()?.ok_or_else(untagged)? })
    }
}

/// Takes the marker only from inside a `Some`, since the input could spell its text.
struct MarkerSeed {
    in_some: bool,
}

impl<'de> DeserializeSeed<'de> for MarkerSeed {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_newtype_struct(TAGGED, self)
    }
}

impl<'de> Visitor<'de> for MarkerSeed {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a tag")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<(), D::Error> {
        inner.deserialize_any(self)
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<(), D::Error> {
        inner.deserialize_any(Self { in_some: true })
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        if self.in_some && text == TAG_MARKER {
            Ok(())
        } else {
            Err(E::invalid_type(Unexpected::Str(text), &self))
        }
    }
}

/// `{"tag": n, "value": v}`.
pub struct ForeignTag<T>(pub AnyTagged<T>);

const FIELDS: &[&str] = &["tag", "value"];

impl<T: Serialize> Serialize for ForeignTag<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("AnyTagged", 2)?;
        fields.serialize_field("tag", &self.0.tag)?;
        fields.serialize_field("value", &self.0.value)?;
        fields.end()
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for ForeignTag<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("AnyTagged", FIELDS, FieldsVisitor(PhantomData)).map(Self)
    }
}

struct FieldsVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for FieldsVisitor<T> {
    type Value = AnyTagged<T>;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a struct of `tag` and `value`")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let tag = fields.next_element()?.ok_or_else(|| Error::invalid_length(0, &self))?;
        let value = fields.next_element()?.ok_or_else(|| Error::invalid_length(1, &self))?;
        Ok(AnyTagged { tag, value })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let (mut tag, mut value) = (None, None);
        while let Some(name) = fields.next_key::<String>()? {
            match name.as_str() {
                "tag" if tag.is_some() => return Err(Error::duplicate_field("tag")),
                "tag" => tag = Some(fields.next_value()?),
                "value" if value.is_some() => return Err(Error::duplicate_field("value")),
                "value" => value = Some(fields.next_value()?),
                other => return Err(Error::unknown_field(other, FIELDS)),
            }
        }
        Ok(AnyTagged {
            tag: tag.ok_or_else(|| Error::missing_field("tag"))?,
            value: value.ok_or_else(|| Error::missing_field("value"))?,
        })
    }
}
