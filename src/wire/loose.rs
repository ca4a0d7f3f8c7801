//! A cursor over any well-formed CBOR (RFC 8949 §3): heads of any width, and open lengths.

use super::explain;
use super::head::{self, BREAK, Head};
use super::walk::Fault;
use crate::error::{Error, ErrorKind, Result};

pub struct Cursor<'a> {
    pub input: &'a [u8],
    pub position: usize,
}

impl<'a> Cursor<'a> {
    #[cold]
    pub fn fault(&self, kind: ErrorKind, at: usize) -> Error {
        explain::without_path(self.input, Fault::new(kind, self.input, at))
    }

    /// The next initial byte, and its argument unless the length is indefinite.
    #[cfg_attr(for_speed, inline(always))]
    pub fn head(&mut self) -> Result<(u8, Option<u64>)> {
        let (input, at) = (self.input, self.position);
        let initial = head::initial(input, at).map_err(|kind| self.fault(kind, at))?;
        let argument;
        (argument, self.position) =
            head::open_argument(input, at, initial).map_err(|kind| self.fault(kind, at))?;
        Ok((initial, argument))
    }

    /// Whether a container of this length goes on after `count` members. It passes a break.
    #[inline]
    pub fn has_more(&mut self, len: Option<u64>, count: usize) -> bool {
        if let Some(len) = len {
            return (count as u64) < len;
        }
        let ended = self.input.get(self.position) == Some(&BREAK);
        self.position += usize::from(ended);
        !ended
    }

    /// The content of the string whose head, at `at`, has been read.
    #[inline]
    pub fn payload(&mut self, len: u64, at: usize) -> Result<&'a [u8]> {
        let bytes;
        (bytes, self.position) =
            head::payload(self.input, self.position, len).map_err(|kind| self.fault(kind, at))?;
        Ok(bytes)
    }

    /// The head of an open string's next chunk, which is a definite string of the same type.
    pub fn chunk(&mut self, major: u8) -> Result<Head> {
        let at = self.position;
        match self.head()? {
            (initial, Some(argument)) if head::major(initial) == major => {
                Ok(Head { initial, argument })
            }
            _ => Err(self.fault(ErrorKind::Malformed, at)),
        }
    }

    /// The depth inside the container at `at`.
    pub fn inside(&self, depth: usize, at: usize) -> Result<usize> {
        depth.checked_sub(1).ok_or_else(|| self.fault(ErrorKind::DepthLimit, at))
    }
}
