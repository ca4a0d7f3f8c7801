//! From ordinary CBOR to dCBOR.

use alloc::vec::Vec;

use crate::error::Result;
use crate::mend::{self, Goal};
use crate::options::Options;
use crate::wire::explain;

/// Rewrites one item of ordinary CBOR as dCBOR. dCBOR comes out unchanged.
///
/// It mends lengths, heads, key order, floats, NaNs, bignums and text that is not in NFC, and
/// keeps every other tag. It fails where no dCBOR form exists: `undefined` and other simple
/// values, keys that collide once mended, and integers in [-2^64, -2^63-1]. Byte strings are not
/// looked into, and arrays keep their order.
///
/// Tags 25 and 29 refer to earlier items by position. An item that holds one is refused, as
/// [`Data`](crate::ErrorKind::Data), if any of its entries would move or any of its strings would
/// change.
///
/// ```
/// // {_ "y": 1, "x": 2.0}
/// let loose = [0xbf, 0x61, b'y', 0x01, 0x61, b'x', 0xf9, 0x40, 0x00, 0xff];
/// assert_eq!(dcbor_serde::canonicalize(&loose)?, [0xa2, 0x61, b'x', 0x02, 0x61, b'y', 0x01]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn canonicalize(cbor: &[u8]) -> Result<Vec<u8>> {
    Options::new().canonicalize(cbor)
}

/// [`canonicalize`] for the first item. The bytes after it come back unchecked.
///
/// ```
/// let (first, rest) = dcbor_serde::canonicalize_first(&[0x18, 0x01, 0xff])?;
/// assert_eq!((first, rest), (vec![0x01], &[0xff][..]));
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn canonicalize_first(cbor: &[u8]) -> Result<(Vec<u8>, &[u8])> {
    Options::new().canonicalize_first(cbor)
}

impl Options {
    /// [`canonicalize`] with these options. Under `require_nfc` it refuses to change text. Under
    /// [`Profile::DagCbor`](crate::Profile::DagCbor) it mends only key order, the widths of heads
    /// and floats, indefinite lengths and -0.0.
    pub fn canonicalize(&self, cbor: &[u8]) -> Result<Vec<u8>> {
        let (mended, rest) = self.canonicalize_first(cbor)?;
        explain::no_trailing_bytes(cbor, cbor.len() - rest.len()).and(Ok(mended))
    }

    /// [`canonicalize_first`] with these options.
    pub fn canonicalize_first<'a>(&self, cbor: &'a [u8]) -> Result<(Vec<u8>, &'a [u8])> {
        let mended = mend::first(cbor, self, Goal::Canonical)?;
        if mended.seen.reference && mended.seen.disturbance {
            mend::refuse_references(cbor, self)?;
        }
        Ok((mended.bytes, &cbor[mended.end..]))
    }
}
