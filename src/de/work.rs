//! The bound on reading bytes again, which only choices and lookahead do.
//!
//! | what counts | how much |
//! | --- | --- |
//! | An attempt at a variant that is taken back | One byte, and the bytes that it got through. |
//! | A look at an enum's tag field, before variants are tried | The bytes up to that field. |
//! | A value of a shared map, unless it is read as soon as it is found | Its bytes. |
//! | A key of a shared map that is shown to a visitor; an item that an error quotes | Its bytes. |
//! | What an inner decoder reports | All of it. |

use core::cell::Cell;

use crate::error::{Error, ErrorKind, Result};

/// How often a document, or the part of it that one choice looks at, may be read.
const TIMES: u64 = 1024;
/// Anything shorter counts as this long, since an attempt costs one byte even if it reads none.
const LEAST_LEN: usize = 64;

#[derive(Clone, Debug)]
pub struct Work {
    /// Bytes that may still be read again. Once it is zero, the decoding fails.
    left: Cell<u64>,
    /// How far the current read has got, where the cursor has since been moved back.
    reached: Cell<usize>,
}

impl Work {
    #[inline]
    pub fn for_length(len: usize) -> Self {
        Self { left: Cell::new(allowance(len)), reached: Cell::new(0) }
    }

    #[inline]
    pub fn left(&self) -> u64 {
        self.left.get()
    }

    /// Counts bytes that were read for nothing, or a second time.
    #[inline]
    pub fn waste(&self, bytes: usize) {
        self.left.set(self.left().saturating_sub(bytes as u64));
    }

    /// Like [`waste`](Self::waste), and fails if nothing is left.
    #[inline]
    pub fn spend(&self, bytes: usize) -> Result<()> {
        self.waste(bytes);
        if self.left() == 0 { Err(Error::of(ErrorKind::WorkLimit)) } else { Ok(()) }
    }

    /// Holds a part of `len` bytes to the same bound as a document, so that padding elsewhere buys
    /// it no time. `before` is what was left when the part began.
    #[cfg(feature = "derive")]
    pub fn check_part(&self, before: u64, len: usize) -> Result<()> {
        if before - self.left() >= allowance(len) {
            self.left.set(0);
        }
        self.spend(0)
    }

    #[inline]
    pub fn reach(&self, offset: usize) {
        self.reached.set(self.reached.get().max(offset));
    }

    /// Starts to measure a read from `start`. The result goes to [`stop`](Self::stop).
    #[cfg(feature = "derive")]
    #[inline]
    pub fn start(&self, start: usize) -> usize {
        self.reached.replace(start)
    }

    /// How far the read got, which left the cursor at `position`.
    #[cfg(feature = "derive")]
    #[inline]
    pub fn stop(&self, outer: usize, position: usize) -> usize {
        let reached = self.reached.get().max(position);
        self.reached.set(reached.max(outer));
        reached
    }
}

#[inline]
fn allowance(len: usize) -> u64 {
    (len.max(LEAST_LEN) as u64).saturating_mul(TIMES)
}
