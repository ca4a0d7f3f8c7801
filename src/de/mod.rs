//! From bytes to serde's visitors.

mod access;
mod buffering;
mod decoder;
#[cfg(feature = "derive")]
mod entry;
mod known;
mod links;
mod methods;
mod names;
mod scalars;
#[cfg(feature = "derive")]
#[allow(missing_debug_implementations, reason = "only generated code sees the types")]
pub(crate) mod session;
mod sets;
mod source;
mod state;
mod tag_request;
mod work;
mod wrappers;

use core::fmt::{self, Debug, Formatter};

use serde::de::Visitor;

#[cfg(feature = "derive")]
pub(crate) use access::unread;
pub(crate) use decoder::{Decoder, fail};
pub(crate) use source::{InputSource, Reading};
pub(crate) use state::{Inherited, Report};
pub(crate) use tag_request::request_tag;

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::wire::explain;

/// Reads one item of dCBOR from a slice. `&mut Deserializer` is a [`serde::Deserializer`].
///
/// Use it with a `DeserializeSeed` or with other serde tools, and call [`end`](Self::end)
/// afterwards. For a plain type, [`from_slice`](crate::from_slice) does both.
///
/// ```
/// use dcbor_serde::Deserializer;
/// use serde::Deserialize;
///
/// let mut deserializer = Deserializer::from_slice(&[0x82, 0x01, 0x02]);
/// let pair = <(u8, u8)>::deserialize(&mut deserializer)?;
/// deserializer.end()?;
/// assert_eq!(pair, (1, 2));
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub struct Deserializer<'de> {
    input: &'de [u8],
    options: Options,
    /// The end of the item, once it has been read.
    end: Option<usize>,
}

impl<'de> Deserializer<'de> {
    /// A deserializer with the default options.
    pub fn from_slice(bytes: &'de [u8]) -> Self {
        Self::with_options(bytes, Options::new())
    }

    /// A deserializer with these options.
    pub fn with_options(bytes: &'de [u8], options: Options) -> Self {
        Self { input: bytes, options, end: None }
    }

    /// Checks that the input was exactly one valid item, whether or not anything read it.
    pub fn end(&mut self) -> Result<()> {
        match self.end {
            Some(end) => explain::no_trailing_bytes(self.input, end),
            None => self.options.validate(self.input),
        }
    }

    fn read<T>(&mut self, read: impl FnOnce(&mut Decoder<'de>) -> Result<T>) -> Result<T> {
        if let Some(end) = self.end {
            self.end()?;
            return Err(Error::of(ErrorKind::UnexpectedEof).or_at(end));
        }
        let mut decoder = Decoder::new(self.input, 0, &self.options);
        let value = decoder.whole_item(read)?;
        self.end = Some(decoder.position());
        Ok(value)
    }
}

impl Debug for Deserializer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").field("options", &self.options).finish_non_exhaustive()
    }
}

macro_rules! delegate {
    ($($method:ident($($argument:ident: $kind:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $kind,)* visitor: V) -> Result<V::Value> {
            self.read(|decoder| decoder.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de> serde::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    delegate! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier() deserialize_bool()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_tuple(len: usize)
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn is_human_readable(&self) -> bool {
        self.options.human_readable
    }
}
