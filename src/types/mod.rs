//! The wrappers that protocols need: tags, dates, sets, embedded items and raw values.

mod date;
mod embedded;
mod maybe_tagged;
mod raw;
pub mod rfc3339;
mod set;
pub mod tag_form;
mod tagged;
mod verbatim;

use core::fmt::{self, Formatter};
use core::marker::PhantomData;

use serde::de::Visitor;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub use date::Date;
pub use embedded::{Embedded, EmbeddedSeq};
pub use maybe_tagged::MaybeTagged;
pub use raw::{RawValue, RawValueRef};
pub use set::{Set, sorted_set};
pub use tagged::{AnyTagged, Enclosed, Tagged};
pub use verbatim::Verbatim;

use crate::bridge::markers::FOREIGN;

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
