//! Errors that types raise through serde. Their text may quote the input, so it is made printable.

use alloc::format;
use core::fmt::{self, Display, Formatter};

use serde::de::{self, Expected, Unexpected};
use serde::ser;

use crate::bridge::recognize::{is_native, is_same};
use crate::error::Error;
use crate::error::printable::{Float, Quoted, excerpt, printable};

/// Characters of a message that a type supplies.
const MESSAGE: usize = 400;

impl ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        de::Error::custom(message)
    }
}

impl de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        if is_same::<T, Relayed<'_>>() {
            return Self::unpack(&format!("{message}"));
        }
        Self::data(printable(message, MESSAGE))
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::data(printable(Mismatch { expected, found }, MESSAGE))
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    #[cold]
    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        Self::custom(de::value::Error::unknown_variant(&excerpt(variant), expected))
    }

    #[cold]
    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        Self::custom(de::value::Error::unknown_field(&excerpt(field), expected))
    }
}

impl Error {
    /// This error as an `E`. Generic code can only reach `E::custom`, so where `E` is this very
    /// type all of the error travels in the text.
    #[cold]
    pub(crate) fn relay<E: de::Error>(self) -> E {
        if is_native::<E>() { E::custom(Relayed(&self)) } else { E::custom(self) }
    }

    /// The same for the error of a serializer.
    #[cfg(feature = "derive")]
    #[cold]
    pub(crate) fn relay_to_writer<E: ser::Error>(self) -> E {
        if is_native::<E>() { E::custom(Relayed(&self)) } else { E::custom(self) }
    }

    /// The reverse of [`relay`](Self::relay), for an `error` of this very type in generic code.
    #[cfg(feature = "derive")]
    #[cold]
    pub(crate) fn recover(error: &impl fmt::Debug) -> Self {
        Self::unpack(&format!("{error:\0<0?}"))
    }

    /// All of it but the source.
    #[cfg(feature = "derive")]
    #[cold]
    pub(crate) fn copy(&self) -> Self {
        Self::unpack(&self.pack())
    }

    /// For a place that is not in the caller's input: it stays behind, as part of the message.
    #[cold]
    pub(crate) fn placed_elsewhere(self) -> Self {
        Self::new(self.kind(), format!("{self}"))
    }
}

struct Relayed<'a>(&'a Error);

impl Display for Relayed<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.pack())
    }
}

/// What was expected, and what was found in CBOR's words. An untagged enum words one for each
/// variant that it tries, so the pieces are written directly.
struct Mismatch<'a> {
    expected: &'a dyn Expected,
    found: Unexpected<'a>,
}

impl Display for Mismatch<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("expected ")?;
        self.expected.fmt(f)?;
        let mut named = |words, value: &dyn Display| f.write_str(words).and_then(|()| value.fmt(f));
        let words = match self.found {
            Unexpected::Bool(value) => return named(", found ", &value),
            Unexpected::Unsigned(value) => return named(", found the integer ", &value),
            Unexpected::Signed(value) => return named(", found the integer ", &value),
            Unexpected::Float(value) => return named(", found the float ", &Float(value)),
            Unexpected::Str(text) => return named(", found the text ", &Quoted::short(text)),
            Unexpected::Bytes(_) => ", found a byte string",
            Unexpected::Unit => ", found null",
            Unexpected::Seq => ", found an array",
            Unexpected::Map => ", found a map",
            // The only newtype that the input can put in serde's buffer.
            Unexpected::NewtypeStruct => ", found a tag",
            other => return named(", found ", &other),
        };
        f.write_str(words)
    }
}
