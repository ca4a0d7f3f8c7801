//! A tag that senders may leave out.

use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::tag_form::serialize_tag;
use super::{Tagged, deserialize_foreign, serialize_foreign};
use crate::bridge::recognize::{Between, is_native};
use crate::de::request_tag;

/// A `T` with or without the tag `TAG`, written back as it came.
///
/// The content is read in place, so it may hold labels and raw values. Under serde's buffer it is
/// an error. In other formats it is the `T` alone, and is read as not tagged.
///
/// ```
/// use dcbor_serde::{MaybeTagged, from_slice_exact};
///
/// for (bytes, tagged) in [(&[0xd2, 0x07][..], true), (&[0x07], false)] {
///     assert_eq!(from_slice_exact::<MaybeTagged<18, u8>>(bytes)?, MaybeTagged { tagged, value: 7 });
/// }
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MaybeTagged<const TAG: u64, T> {
    /// Whether the tag is there.
    pub tagged: bool,
    /// The content.
    pub value: T,
}

impl<const TAG: u64, T> From<Tagged<TAG, T>> for MaybeTagged<TAG, T> {
    fn from(Tagged(value): Tagged<TAG, T>) -> Self {
        Self { tagged: true, value }
    }
}

impl<const TAG: u64, T: Serialize> Serialize for MaybeTagged<TAG, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (is_native::<S::Error>(), self.tagged) {
            (true, true) => serialize_tag(TAG, &self.value, serializer),
            // Through a newtype the serializer sees the content's type, and so whether it is a set.
            (true, false) => serializer.serialize_newtype_struct("MaybeTagged", &self.value),
            (false, _) => serialize_foreign(&self.value, serializer),
        }
    }
}

impl<'de, const TAG: u64, T: Deserialize<'de>> Deserialize<'de> for MaybeTagged<TAG, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (tagged, value) = match Between::of::<D>() {
            _ if !is_native::<D::Error>() => (false, deserialize_foreign(deserializer)?),
            Between::Buffer | Between::Relay => {
                return Err(de::Error::custom(
                    "a MaybeTagged cannot be read through serde's buffer; derive the type around \
                     it with dcbor_serde::derive",
                ));
            }
            _ => request_tag::<TAG, false, _, _>(deserializer, Either(TAG, PhantomData))?,
        };
        Ok(Self { tagged, value })
    }
}

struct Either<T>(u64, PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
    type Value = (bool, T);

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "an item with or without tag {}", self.0)
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<(bool, T), D::Error> {
        Ok((true, T::deserialize(content)?))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, item: D) -> Result<(bool, T), D::Error> {
        Ok((false, T::deserialize(item)?))
    }
}
