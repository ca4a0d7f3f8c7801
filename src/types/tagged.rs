//! Tagged values.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::tag_form::{ForeignTag, deserialize_tag, serialize_tag};
use super::{deserialize_foreign, serialize_foreign, wraps};
use crate::bridge::recognize::is_native;

/// A `T` under the tag `TAG`. Reading requires that very tag.
///
/// In other formats it is the `T` alone.
///
/// ```
/// use dcbor_serde::{Tagged, from_slice, to_vec};
///
/// type EpochSeconds = Tagged<1, u64>;
///
/// let bytes = to_vec(&EpochSeconds::from(100))?;
/// assert_eq!(bytes, [0xc1, 0x18, 0x64]);
/// assert_eq!(*from_slice::<EpochSeconds>(&bytes)?, 100);
/// assert!(from_slice::<u64>(&bytes).is_err());
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tagged<const TAG: u64, T>(pub T);

/// A `T` under tag 201, which the draft (§3) assigns to an enclosed dCBOR item.
///
/// ```
/// let enclosed = dcbor_serde::Enclosed::from("a");
/// assert_eq!(dcbor_serde::to_vec(&enclosed)?, [0xd8, 0xc9, 0x61, b'a']);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub type Enclosed<T> = Tagged<201, T>;

/// A `T` under a tag whose number is data. Reading requires some tag.
///
/// In other formats it is `{"tag": n, "value": v}`.
///
/// ```
/// use dcbor_serde::AnyTagged;
///
/// let found: AnyTagged<u8> = dcbor_serde::from_slice(&[0xd8, 0x2a, 0x07])?;
/// assert_eq!(found, AnyTagged { tag: 42, value: 7 });
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnyTagged<T> {
    /// The tag number.
    pub tag: u64,
    /// The tag's content.
    pub value: T,
}

wraps!([const TAG: u64, T] Tagged<TAG, T> => T);

impl<const TAG: u64, T> From<Tagged<TAG, T>> for AnyTagged<T> {
    fn from(Tagged(value): Tagged<TAG, T>) -> Self {
        Self { tag: TAG, value }
    }
}

impl<T> From<(u64, T)> for AnyTagged<T> {
    fn from((tag, value): (u64, T)) -> Self {
        Self { tag, value }
    }
}

impl<const TAG: u64, T: Serialize> Serialize for Tagged<TAG, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if is_native::<S::Error>() {
            serialize_tag(TAG, &self.0, serializer)
        } else {
            serialize_foreign(&self.0, serializer)
        }
    }
}

impl<'de, const TAG: u64, T: Deserialize<'de>> Deserialize<'de> for Tagged<TAG, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is_native::<D::Error>() {
            deserialize_tag(Some(TAG), deserializer).map(|tagged| Self(tagged.value))
        } else {
            deserialize_foreign(deserializer).map(Self)
        }
    }
}

impl<T: Serialize> Serialize for AnyTagged<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { tag, ref value } = *self;
        if is_native::<S::Error>() {
            serialize_tag(tag, value, serializer)
        } else {
            serialize_foreign(&ForeignTag(AnyTagged { tag, value }), serializer)
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for AnyTagged<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is_native::<D::Error>() {
            deserialize_tag(None, deserializer)
        } else {
            deserialize_foreign(deserializer).map(|ForeignTag(tagged)| tagged)
        }
    }
}
