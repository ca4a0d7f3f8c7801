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
        Self::custom(format_args!("expected {expected}, found {}", InCborWords(found)))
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

/// What was found, in CBOR's words.
struct InCborWords<'a>(Unexpected<'a>);

impl Display for InCborWords<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Unexpected::Bool(value) => write!(f, "{value}"),
            Unexpected::Unsigned(value) => write!(f, "the integer {value}"),
            Unexpected::Signed(value) => write!(f, "the integer {value}"),
            Unexpected::Float(value) => write!(f, "the float {}", Float(value)),
            Unexpected::Str(text) => write!(f, "the text {}", Quoted::short(text)),
            Unexpected::Bytes(_) => f.write_str("a byte string"),
            Unexpected::Unit => f.write_str("null"),
            Unexpected::Seq => f.write_str("an array"),
            Unexpected::Map => f.write_str("a map"),
            // The only newtype that the input can put in serde's buffer.
            Unexpected::NewtypeStruct => f.write_str("a tag"),
            other => write!(f, "{other}"),
        }
    }
}
