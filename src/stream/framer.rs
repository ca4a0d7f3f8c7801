//! Finds where each item of a stream ends, checking it as its bytes arrive. It does no I/O.

use alloc::format;
use alloc::string::String;

use serde::de::DeserializeOwned;

use super::lenient::{LENIENCY, Leniency};
use crate::error::{Error, ErrorKind, Result};
use crate::lenient::typed;
use crate::options::Options;
use crate::wire::explain;
use crate::wire::head::{self, BYTES, TEXT};
use crate::wire::outline::Outline;
use crate::wire::walk::{Fault, Walker};

/// How often in one call the fast check may fail before the walker goes on alone. It fails on each
/// container around the end of the bytes, so this bounds how often a byte is looked at.
const MISSES: usize = 8;

#[derive(Clone, Debug)]
pub struct Framer {
    options: Options,
    /// How far the current item has been checked.
    walker: Walker,
    /// The same for a lenient stream, which has no use for the walker.
    lenient: Option<(Outline, &'static Leniency)>,
    /// Where that item starts in the stream.
    position: u64,
    /// The error that ended the stream, packed.
    failure: Option<String>,
}

impl Framer {
    pub fn new(options: Options) -> Self {
        let walker = Walker::new(0, options.rules());
        Self { options, walker, lenient: None, position: 0, failure: None }
    }

    /// Takes any well-formed CBOR, from the current item on.
    pub fn lenient(self) -> Self {
        Self { lenient: Some((Outline::new(0, self.options.max_depth), LENIENCY)), ..self }
    }

    /// A framer like this one, at the start of another stream.
    #[cfg(feature = "tokio")]
    pub fn afresh(&self) -> Self {
        let start = || Outline::new(0, self.options.max_depth);
        let lenient = self.lenient.as_ref().map(|&(_, leniency)| (start(), leniency));
        Self { lenient, ..Self::new(self.options) }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// The length of the item that `bytes` start with, or nothing if more are needed. Until then,
    /// each call must be given the same bytes again, with any new ones after them.
    pub fn frame(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        if let Some(failure) = &self.failure {
            return Err(Error::unpack(failure));
        }
        if bytes.is_empty() {
            return Ok(None);
        }
        if let Some((outline, leniency)) = &mut self.lenient {
            return match (leniency.advance)(outline, bytes, &self.options) {
                Ok(is_whole) => Ok(is_whole.then(|| {
                    core::mem::replace(outline, Outline::new(0, self.options.max_depth)).position()
                })),
                Err(error) => Err(self.fail(error)),
            };
        }
        let (rules, max_len) = (self.options.rules(), self.options.max_len);
        let error = match self.advance(bytes) {
            Ok(()) => {
                return Ok(Some(
                    core::mem::replace(&mut self.walker, Walker::new(0, rules)).position(),
                ));
            }
            Err(Fault { kind: ErrorKind::UnexpectedEof, .. }) => return Ok(None),
            Err(Fault { kind: ErrorKind::LengthLimit, offset }) => {
                explain::locate(bytes, 0, rules, too_long(max_len).or_at(offset))
            }
            Err(fault) => explain::fault(bytes, rules, fault),
        };
        Err(self.fail(error))
    }

    /// Decodes and passes the item that [`frame`](Self::frame) found. Any error but `Data` is
    /// final.
    pub fn decode<T: DeserializeOwned>(&mut self, item: &[u8]) -> Result<T> {
        let result = match &self.lenient {
            Some((_, leniency)) => {
                typed(|visit| (leniency.read)(&self.options, item, visit)).map(|(value, _)| value)
            }
            None => self.options.from_slice(item),
        };
        let result = match result {
            Err(error) if error.kind() != ErrorKind::Data => return Err(self.fail(error)),
            other => other.map_err(|error| self.placed(error)),
        };
        self.position += item.len() as u64;
        result
    }

    /// Passes the item that [`frame`](Self::frame) found, if it is valid.
    pub fn pass(&mut self, item: &[u8]) -> Result<()> {
        self.check_leniently(item)?;
        self.position += item.len() as u64;
        Ok(())
    }

    /// Finds the faults that a lenient framer leaves to the decoder.
    fn check_leniently(&self, bytes: &[u8]) -> Result<()> {
        let Some((_, leniency)) = self.lenient else { return Ok(()) };
        (leniency.read)(&self.options, bytes, &mut |_| Ok(()))
            .map(drop)
            .map_err(|error| self.placed(error))
    }

    /// The error for a stream that ends after `bytes`, which are the start of an item.
    #[cold]
    pub fn cut_short(&self, bytes: &[u8]) -> Error {
        if let Err(error) = self.check_leniently(bytes) {
            return error;
        }
        let fault = Fault::new(ErrorKind::UnexpectedEof, bytes, 0);
        self.placed(explain::fault(bytes, self.options.rules(), fault))
    }

    /// From an offset in the current item to one in the stream.
    #[cold]
    pub fn placed(&self, error: Error) -> Error {
        error.after(self.position.try_into().unwrap_or(usize::MAX))
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        let error = self.placed(error);
        self.failure = Some(error.pack());
        error
    }

    /// Walks as far as `bytes` go, and stops at the first head that takes the item past `max_len`.
    fn advance(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        let (walker, max_len, mut misses) = (&mut self.walker, self.options.max_len as u128, 0);
        while walker.owed() > 0 {
            // Every head still owed after this one takes at least a byte.
            let room = max_len.saturating_sub(walker.owed() - 1);
            if misses < MISSES {
                if walker.skim(&bytes[..room.min(bytes.len() as u128) as usize])? {
                    continue;
                }
                misses += 1;
            }
            let offset = walker.position();
            let too_long = Err(Fault { kind: ErrorKind::LengthLimit, offset });
            if least_end(bytes, offset) + walker.owed() - 1 > max_len {
                return too_long;
            }
            walker.step(bytes)?;
            if walker.position() as u128 + walker.owed() > max_len {
                return too_long;
            }
        }
        Ok(())
    }
}

#[cold]
pub fn too_long(max_len: usize) -> Error {
    let kind = ErrorKind::LengthLimit;
    Error::new(kind, format!("{} ({max_len} bytes)", kind.message()))
}

/// The least end of the head or string at `at`. The first byte alone gives the head's width, so
/// the verdict does not depend on how the reader cuts the bytes.
fn least_end(bytes: &[u8], at: usize) -> u128 {
    let initial = bytes.get(at).copied().unwrap_or_default();
    let width = 1 + head::width(initial).unwrap_or(0);
    let content = match (head::major(initial), head::argument(bytes, at, initial)) {
        (BYTES | TEXT, Ok((len, _))) => len,
        _ => 0,
    };
    (at + width) as u128 + u128::from(content)
}
