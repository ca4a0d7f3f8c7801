//! CBOR sequences (RFC 8742): items one after the other.

#[cfg(feature = "tokio")]
mod codec;
mod decoder;
mod framer;
mod lenient;
#[cfg(feature = "std")]
mod reader;

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::marker::PhantomData;

use serde::Deserialize;

#[cfg(feature = "tokio")]
pub use codec::Codec;
pub use decoder::StreamDecoder;
#[cfg(feature = "std")]
pub use reader::{ReaderIter, from_reader, iter_reader};

use crate::de::Decoder;
use crate::error::Result;
use crate::options::Options;

/// Decodes the items of a sequence in a slice. The iterator ends after an error.
///
/// ```
/// use dcbor_serde::{ErrorKind, iter_slice};
///
/// let mut items = iter_slice::<Vec<u8>>(&[0x81, 0x01, 0x82, 0x02]);
/// assert_eq!(items.next().unwrap()?, [1]);
/// assert_eq!(items.next().unwrap().unwrap_err().kind(), ErrorKind::UnexpectedEof);
/// assert_eq!(items.byte_offset(), 2);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn iter_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> SliceIter<'de, T> {
    Options::new().iter_slice(bytes)
}

impl Options {
    /// [`iter_slice`] with these options.
    pub fn iter_slice<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> SliceIter<'de, T> {
        SliceIter { bytes, options: *self, offset: 0, failed: false, item: PhantomData }
    }
}

/// The iterator of [`iter_slice`]. Offsets in its errors count from the start of the slice.
#[must_use = "iterators do nothing unless consumed"]
pub struct SliceIter<'de, T> {
    bytes: &'de [u8],
    options: Options,
    offset: usize,
    failed: bool,
    item: PhantomData<fn() -> T>,
}

impl<T> SliceIter<'_, T> {
    /// The end of the last good item.
    pub fn byte_offset(&self) -> usize {
        self.offset
    }
}

impl<'de, T: Deserialize<'de>> Iterator for SliceIter<'de, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if self.failed || self.offset == self.bytes.len() {
            return None;
        }
        let mut decoder = Decoder::new(self.bytes, self.offset, &self.options);
        let result = decoder.whole_item(|de| T::deserialize(de));
        match result {
            Ok(_) => self.offset = decoder.position(),
            Err(_) => self.failed = true,
        }
        Some(result)
    }
}

impl<'de, T: Deserialize<'de>> FusedIterator for SliceIter<'de, T> {}

impl<T> Debug for SliceIter<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("SliceIter").field("byte_offset", &self.offset).finish_non_exhaustive()
    }
}
