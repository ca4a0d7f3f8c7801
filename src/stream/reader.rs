//! Decoding from `std::io` readers.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;
use core::marker::PhantomData;
use std::io::{self, BufRead, BufReader, Read};

use serde::de::DeserializeOwned;

use super::framer::Framer;
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

/// Bounds what is copied beyond the item's end when a reader offers far more than the item.
const CHUNK: usize = 64 << 10;

/// Runs `take` on the bytes that the reader has ready, which are none only at its end.
fn with_available<R: BufRead, T>(reader: &mut R, take: impl FnOnce(&[u8]) -> T) -> Result<T> {
    loop {
        match reader.fill_buf() {
            Ok(bytes) => return Ok(take(bytes)),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::io(error)),
        }
    }
}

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

/// Decodes the items of a sequence from a reader. The iterator ends after an error, unless you
/// [`resume`](ReaderIter::resume) it.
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
        match with_available(&mut items.reader, <[u8]>::is_empty) {
            Ok(true) => Ok(value),
            Ok(false) => Err(Error::of(ErrorKind::TrailingBytes).or_at(items.byte_offset())),
            Err(error) => Err(error.or_at(items.byte_offset())),
        }
    }

    /// [`iter_reader`] with these options.
    pub fn iter_reader<R: BufRead, T: DeserializeOwned>(&self, reader: R) -> ReaderIter<R, T> {
        let (buffer, item) = Default::default();
        ReaderIter {
            reader,
            framer: Framer::new(*self),
            buffer,
            offset: 0,
            state: Progress::Reading,
            item,
        }
    }
}

/// The iterator of [`iter_reader`]. Offsets in its errors count from the start of the stream.
#[must_use = "iterators do nothing unless consumed"]
pub struct ReaderIter<R, T> {
    reader: R,
    framer: Framer,
    /// What has been taken of an item that is not complete yet.
    buffer: Vec<u8>,
    offset: u64,
    state: Progress,
    item: PhantomData<fn() -> T>,
}

#[derive(PartialEq)]
enum Progress {
    Reading,
    /// By an error of the reader.
    Interrupted,
    Ended,
}

impl<R, T> ReaderIter<R, T> {
    /// The end of the last good item: where to cut a stream that ends in a torn one.
    pub fn byte_offset(&self) -> usize {
        self.offset.try_into().unwrap_or(usize::MAX)
    }

    /// [`byte_offset`](Self::byte_offset), also past 4 GiB on a 32-bit target.
    pub fn stream_position(&self) -> u64 {
        self.offset
    }

    /// After an [`Io`](ErrorKind::Io) error such as `WouldBlock`, lets the iterator go on with no
    /// byte lost. Returns `false`, and does nothing, in any other state.
    pub fn resume(&mut self) -> bool {
        let is_interrupted = self.state == Progress::Interrupted;
        if is_interrupted {
            self.state = Progress::Reading;
        }
        is_interrupted
    }

    /// The reader. Unless there was an error, it stands right after the last item.
    pub fn into_inner(self) -> R {
        self.reader
    }
}

impl<R: BufRead, T: DeserializeOwned> ReaderIter<R, T> {
    /// Takes the next item from the reader, and no byte after it.
    fn read(&mut self) -> Result<Option<T>> {
        let Self { reader, framer, buffer, .. } = self;
        loop {
            let taken = buffer.len();
            let round = with_available(reader, |bytes| {
                if bytes.is_empty() {
                    return if taken == 0 {
                        Ok((0, Some(Ok(None))))
                    } else {
                        Err(framer.cut_short(buffer))
                    };
                }
                // Most items lie within the reader's own buffer, and are decoded there.
                if taken > 0 {
                    buffer.extend_from_slice(&bytes[..bytes.len().min(CHUNK)]);
                }
                let known = if taken == 0 { bytes } else { &buffer[..] };
                if let Some(len) = framer.frame(known)? {
                    return Ok((len - taken, Some(framer.decode(&known[..len]).map(Some))));
                }
                if taken == 0 {
                    buffer.extend_from_slice(bytes);
                }
                Ok((buffer.len() - taken, None))
            });
            let (used, outcome) = round.map_err(|error| framer.placed(error.or_at(taken)))??;
            reader.consume(used);
            if let Some(outcome) = outcome {
                buffer.clear();
                return outcome;
            }
        }
    }
}

impl<R: BufRead, T: DeserializeOwned> Iterator for ReaderIter<R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        if self.state != Progress::Reading {
            return None;
        }
        self.state = Progress::Ended;
        let result = self.read().transpose()?;
        match &result {
            Ok(_) => (self.offset, self.state) = (self.framer.position(), Progress::Reading),
            Err(error) if error.kind() == ErrorKind::Io => self.state = Progress::Interrupted,
            Err(_) => {}
        }
        Some(result)
    }
}

impl<R: BufRead, T: DeserializeOwned> FusedIterator for ReaderIter<R, T> {}

impl<R, T> Debug for ReaderIter<R, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReaderIter").field("byte_offset", &self.offset).finish_non_exhaustive()
    }
}
