//! Decoding a sequence from bytes that the caller brings.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Formatter};

use serde::de::DeserializeOwned;

use super::framer::Framer;
use crate::error::Result;
use crate::options::Options;

/// Decodes the items of a sequence from bytes as they arrive. It does no I/O.
///
/// Time is linear however the bytes are cut. If you take the items after each
/// [`feed`](Self::feed), memory follows the largest item, up to [`Options::max_len`]. Offsets in
/// errors count from the start of the stream.
///
/// ```
/// let mut decoder = dcbor_serde::StreamDecoder::new();
/// decoder.feed(&[0x82, 0x01]);
/// assert_eq!(decoder.next_item::<Vec<u8>>()?, None);
/// decoder.feed(&[0x02]);
/// assert_eq!(decoder.next_item::<Vec<u8>>()?, Some(vec![1, 2]));
/// decoder.end()?;
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone)]
pub struct StreamDecoder {
    framer: Framer,
    buffer: Vec<u8>,
    /// Where the next item starts in the buffer.
    start: usize,
}

impl StreamDecoder {
    /// A decoder with the default options.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// A decoder with these options.
    pub fn with_options(options: Options) -> Self {
        Self { framer: Framer::new(options), buffer: Vec::new(), start: 0 }
    }

    /// Makes it read each item as [`from_slice_lenient`](crate::from_slice_lenient) does.
    ///
    /// ```
    /// let mut decoder = dcbor_serde::StreamDecoder::new().lenient();
    /// decoder.feed(&[0x9f, 0x18, 0x01, 0xff]); // [_ 1_0]
    /// assert_eq!(decoder.next_item::<Vec<u8>>()?, Some(vec![1]));
    /// # Ok::<(), dcbor_serde::Error>(())
    /// ```
    #[must_use]
    pub fn lenient(self) -> Self {
        Self { framer: self.framer.lenient(), ..self }
    }

    /// Adds bytes to the stream. After a final error they are dropped.
    pub fn feed(&mut self, bytes: &[u8]) {
        if self.framer.has_failed() {
            return;
        }
        // Moving no more than has been passed keeps the copying linear.
        if self.start >= self.buffer.len() - self.start {
            self.buffer.drain(..core::mem::take(&mut self.start));
        }
        self.buffer.extend_from_slice(bytes);
    }

    /// The next item, or `None` if more bytes are needed.
    ///
    /// A valid item of the wrong shape is passed, with [`Data`](crate::ErrorKind::Data). Any other
    /// error is final, and every later call gives it again.
    pub fn next_item<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        let rest = &self.buffer[self.start..];
        let Some(len) = self.framer.frame(rest)? else { return Ok(None) };
        self.start += len;
        self.framer.decode(&rest[..len]).map(Some)
    }

    /// Checks that the stream may end here: inside an item it is
    /// [`UnexpectedEof`](crate::ErrorKind::UnexpectedEof). Items not yet taken are checked, and
    /// stay.
    pub fn end(&self) -> Result<()> {
        let (mut framer, mut rest) = (self.framer.clone(), &self.buffer[self.start..]);
        while let Some(len) = framer.frame(rest)? {
            framer.pass(&rest[..len])?;
            rest = &rest[len..];
        }
        if rest.is_empty() { Ok(()) } else { Err(framer.cut_short(rest)) }
    }

    /// The end of the last item that was passed.
    pub fn stream_position(&self) -> u64 {
        self.framer.position()
    }
}

impl Default for StreamDecoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Debug for StreamDecoder {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamDecoder")
            .field("stream_position", &self.stream_position())
            .finish_non_exhaustive()
    }
}
