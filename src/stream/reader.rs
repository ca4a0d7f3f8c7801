//! Decoding from `std::io` readers.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::marker::PhantomData;
use std::io::{BufRead, BufReader, Read};

use serde::de::DeserializeOwned;

use super::framer;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

/// Decodes one item, then requires the end of the reader. It does its own buffering.
///
/// The item is held in memory, up to [`Options::max_len`]. On a connection that stays open, use
/// [`iter_reader`], which does not wait for the end.
///
/// ```
/// let file: &[u8] = &[0x82, 0x01, 0x02];
/// assert_eq!(dcbor_serde::from_reader::<_, Vec<u8>>(file)?, [1, 2]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    Options::new().from_reader(reader)
}

/// Decodes the items of a sequence from a reader. The iterator ends after an error.
///
/// It consumes nothing past the item that it returns, and never waits for bytes after it. Memory
/// follows the largest item, up to [`Options::max_len`].
///
/// ```
/// let mut stream: &[u8] = &[0x01, 0x02, 0x03];
/// let first_two: Vec<u8> = dcbor_serde::iter_reader(&mut stream).take(2).collect::<Result<_, _>>()?;
/// assert_eq!((first_two, stream), (vec![1, 2], &[0x03][..]));
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn iter_reader<R: BufRead, T: DeserializeOwned>(reader: R) -> ReaderIter<R, T> {
    Options::new().iter_reader(reader)
}

impl Options {
    /// [`from_reader`] with these options.
    pub fn from_reader<R: Read, T: DeserializeOwned>(&self, reader: R) -> Result<T> {
        let mut items = self.iter_reader(BufReader::new(reader));
        let value =
            items.next().unwrap_or_else(|| Err(Error::of(ErrorKind::UnexpectedEof).or_at(0)))?;
        match framer::with_available(&mut items.reader, <[u8]>::is_empty) {
            Ok(true) => Ok(value),
            Ok(false) => Err(Error::of(ErrorKind::TrailingBytes).or_at(items.offset)),
            Err(error) => Err(error.or_at(items.offset)),
        }
    }

    /// [`iter_reader`] with these options.
    pub fn iter_reader<R: BufRead, T: DeserializeOwned>(&self, reader: R) -> ReaderIter<R, T> {
        let (buffer, item) = Default::default();
        ReaderIter { reader, options: *self, buffer, offset: 0, ended: false, item }
    }
}

/// The iterator of [`iter_reader`]. Offsets in its errors count from the start of the stream.
#[must_use = "iterators do nothing unless consumed"]
pub struct ReaderIter<R, T> {
    reader: R,
    options: Options,
    buffer: Vec<u8>,
    offset: usize,
    ended: bool,
    item: PhantomData<fn() -> T>,
}

impl<R, T> ReaderIter<R, T> {
    /// The end of the last good item: where to cut a stream that ends in a torn one.
    pub fn byte_offset(&self) -> usize {
        self.offset
    }

    /// The reader. Unless there was an error, it stands right after the last item.
    pub fn into_inner(self) -> R {
        self.reader
    }
}

impl<R: BufRead, T: DeserializeOwned> Iterator for ReaderIter<R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if core::mem::replace(&mut self.ended, true) {
            return None;
        }
        let result = match framer::read_item(&mut self.reader, &self.options, &mut self.buffer) {
            Ok(()) if self.buffer.is_empty() => return None,
            Ok(()) => self.options.from_slice(&self.buffer),
            Err(error) => Err(error),
        };
        if result.is_ok() {
            (self.offset, self.ended) = (self.offset.saturating_add(self.buffer.len()), false);
        }
        Some(result.map_err(|error| error.after(self.offset)))
    }
}

impl<R: BufRead, T: DeserializeOwned> FusedIterator for ReaderIter<R, T> {}

impl<R, T> Debug for ReaderIter<R, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReaderIter").field("byte_offset", &self.offset).finish_non_exhaustive()
    }
}
