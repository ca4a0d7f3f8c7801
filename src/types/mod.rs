//! The wrappers that protocols need: tags, dates, sets, embedded items and raw values.

mod date;
mod embedded;
mod maybe_tagged;
mod raw;
mod received;
pub mod rfc3339;
mod set;
pub mod tag_form;
mod tagged;
mod verbatim;

use alloc::vec::Vec;
use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::de::Visitor;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;

pub use date::Date;
pub use embedded::{Embedded, EmbeddedSeq};
pub use maybe_tagged::MaybeTagged;
pub use raw::{RawValue, RawValueRef};
pub use received::Received;
pub use set::{Set, sorted_set};
pub use tagged::{AnyTagged, Enclosed, Tagged};
pub use verbatim::Verbatim;

use crate::bridge::markers::FOREIGN;
use crate::bridge::recognize::is_erased;

/// Writes the form that a wrapper takes in other formats.
fn serialize_foreign<T, S>(form: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: Serialize + ?Sized,
    S: Serializer,
{
    serializer.serialize_newtype_struct(FOREIGN, form)
}

/// Reads the form that a wrapper takes in other formats.
fn deserialize_foreign<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Deserialize<'de>,
    D: Deserializer<'de>,
{
    deserialize_newtype(FOREIGN, deserializer)
}

/// Reads the bytes that a `Verbatim` or `Received` is in other formats.
fn deserialize_bytes_elsewhere<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<u8>, D::Error> {
    // If this format is behind the adapter, the caller's options are out of reach.
    let bytes = if is_erased::<D::Error>() {
        deserialize_foreign(deserializer)
    } else {
        ByteBuf::deserialize(deserializer)
    };
    bytes.map(ByteBuf::into_vec)
}

fn deserialize_newtype<'de, T, D>(name: &'static str, deserializer: D) -> Result<T, D::Error>
where
    T: Deserialize<'de>,
    D: Deserializer<'de>,
{
    struct Form<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Form<T> {
        type Value = T;

        fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
            f.write_str("a newtype struct")
        }

        fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<T, D::Error> {
            T::deserialize(inner)
        }
    }

    deserializer.deserialize_newtype_struct(name, Form(PhantomData))
}

/// `From`, `Deref`, `DerefMut` and `into_inner` for a wrapper of one public field.
macro_rules! wraps {
    ([$($generics:tt)*] $wrapper:ty => $inner:ty) => {
        impl<$($generics)*> $wrapper {
            /// Takes the content out of the wrapper.
            pub fn into_inner(self) -> $inner {
                self.0
            }
        }

        impl<$($generics)*> From<$inner> for $wrapper {
            fn from(inner: $inner) -> Self {
                Self(inner)
            }
        }

        impl<$($generics)*> core::ops::Deref for $wrapper {
            type Target = $inner;

            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        impl<$($generics)*> core::ops::DerefMut for $wrapper {
            fn deref_mut(&mut self) -> &mut $inner {
                &mut self.0
            }
        }
    };
}
use wraps;

/// The accessors and traits of a wrapper that has a `value`, and is known by its `bytes`.
macro_rules! keeps_bytes {
    ($wrapper:ident, $bytes:literal) => {
        impl<T> $wrapper<T> {
            #[doc = $bytes]
            pub fn as_bytes(&self) -> &[u8] {
                &self.bytes
            }

            /// The decoded value, without the bytes.
            pub fn into_inner(self) -> T {
                self.value
            }
        }

        impl<T> core::ops::Deref for $wrapper<T> {
            type Target = T;

            fn deref(&self) -> &T {
                &self.value
            }
        }

        impl<T: fmt::Debug> fmt::Debug for $wrapper<T> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($wrapper))
                    .field(&format_args!("h'{}'", crate::error::printable::Hex(&self.bytes)))
                    .field(&self.value)
                    .finish()
            }
        }

        impl<T> Ord for $wrapper<T> {
            fn cmp(&self, other: &Self) -> core::cmp::Ordering {
                self.bytes.cmp(&other.bytes)
            }
        }

        impl<T> PartialOrd for $wrapper<T> {
            fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl<T> PartialEq for $wrapper<T> {
            fn eq(&self, other: &Self) -> bool {
                self.bytes == other.bytes
            }
        }

        impl<T> Eq for $wrapper<T> {}

        impl<T> core::hash::Hash for $wrapper<T> {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                self.bytes.hash(state);
            }
        }
    };
}
use keeps_bytes;
