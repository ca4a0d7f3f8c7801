//! From ordinary CBOR to dCBOR.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::output::Output;
use crate::wire::head::{
    self, ARRAY, BYTES, DOUBLE, HALF, Head, MAP, NEGATIVE, SIMPLE, SINGLE, TAG, TEXT,
};
use crate::wire::loose::Cursor;
use crate::wire::{explain, float, item, number, text};

/// Rewrites one item of ordinary CBOR as dCBOR. dCBOR comes out unchanged.
///
/// It mends lengths, heads, key order, floats, NaNs, bignums and text that is not in NFC, and
/// keeps every other tag. It fails where no dCBOR form exists: `undefined` and other simple
/// values, keys that collide once mended, and integers in [-2^64, -2^63-1]. Byte strings are not
/// looked into, and arrays keep their order.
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
    /// [`canonicalize`] with these options. Under `require_nfc` it refuses to change text.
    pub fn canonicalize(&self, cbor: &[u8]) -> Result<Vec<u8>> {
        let (mended, rest) = self.canonicalize_first(cbor)?;
        explain::no_trailing_bytes(cbor, cbor.len() - rest.len()).and(Ok(mended))
    }

    /// [`canonicalize_first`] with these options.
    pub fn canonicalize_first<'a>(&self, cbor: &'a [u8]) -> Result<(Vec<u8>, &'a [u8])> {
        let (out, key_offsets) = Default::default();
        let mut mender = Mender {
            cursor: Cursor { input: cbor, position: 0 },
            options: *self,
            out,
            key_offsets,
        };
        mender.item(self.max_depth)?;
        mender.out.settled(0);
        Ok((mender.out.bytes, &cbor[mender.cursor.position..]))
    }
}

struct Mender<'a> {
    cursor: Cursor<'a>,
    options: Options,
    out: Output,
    /// Where the keys of the open maps start in the input.
    key_offsets: Vec<usize>,
}

impl<'a> Mender<'a> {
    fn item(&mut self, depth: usize) -> Result<()> {
        let at = self.cursor.position;
        let (initial, argument) = self.cursor.head()?;
        let inside = || self.cursor.inside(depth, at);
        match (head::major(initial), argument) {
            (ARRAY, len) => self.array(len, inside()?),
            (MAP, len) => self.map(len, inside()?),
            (TAG, Some(tag)) if number::is_bignum(tag) && !self.options.opaque_bignums => {
                inside()?;
                self.bignum(tag, at)
            }
            (TAG, Some(tag)) => {
                let depth = inside()?;
                self.out.head(Head::new(TAG, tag));
                self.item(depth)
            }
            (major @ (BYTES | TEXT), len) => self.string(major, len, at),
            (_, argument) => self.scalar(Head { initial, argument: argument.unwrap_or(0) }, at),
        }
    }

    fn scalar(&mut self, found: Head, at: usize) -> Result<()> {
        let profile = self.options.profile;
        let mended = match (head::major(found.initial), found.initial) {
            (NEGATIVE, _) => number::negative_head(found.argument, profile),
            (SIMPLE, HALF | SINGLE | DOUBLE) => Ok(float::any(float::value(found), profile)),
            (SIMPLE, initial) => {
                item::read_simple(self.cursor.input, at, initial, profile).map(|_| found)
            }
            (major, _) => Ok(Head::new(major, found.argument)),
        };
        self.out.head(mended.map_err(|kind| self.cursor.fault(kind, at))?);
        Ok(())
    }

    fn string(&mut self, major: u8, len: Option<u64>, at: usize) -> Result<()> {
        let content = self.content(major, len, at)?;
        if major == BYTES {
            self.out.string(BYTES, &content);
            return Ok(());
        }
        let text = text::utf8(&content).map_err(|kind| self.cursor.fault(kind, at))?;
        self.out.text(text, &self.options).map_err(|error| error.or_at(at))
    }

    /// The content of the string whose head, at `at`, has been read.
    fn content(&mut self, major: u8, len: Option<u64>, at: usize) -> Result<Cow<'a, [u8]>> {
        if let Some(len) = len {
            return self.cursor.payload(len, at).map(Cow::Borrowed);
        }
        let mut joined = Vec::new();
        while self.cursor.has_more(None, 0) {
            // Each chunk is whole in itself (RFC 8949 §3.2.3).
            let (at, head) = (self.cursor.position, self.cursor.chunk(major)?);
            let chunk = self.cursor.payload(head.argument, at)?;
            if major == TEXT {
                text::utf8(chunk).map_err(|kind| self.cursor.fault(kind, at))?;
            }
            joined.extend_from_slice(chunk);
        }
        Ok(Cow::Owned(joined))
    }

    fn bignum(&mut self, tag: u64, at: usize) -> Result<()> {
        let content_at = self.cursor.position;
        let (initial, len) = self.cursor.head()?;
        if head::major(initial) != BYTES {
            return Err(self.cursor.fault(ErrorKind::NonCanonicalBignum, at));
        }
        let digits = self.content(BYTES, len, content_at)?;
        self.out
            .integer(tag, &digits, self.options.rules())
            .map_err(|kind| self.cursor.fault(kind, at))
    }

    fn array(&mut self, len: Option<u64>, depth: usize) -> Result<()> {
        let (head, mut count) = (self.out.reserve_head(), 0);
        while self.cursor.has_more(len, count) {
            self.item(depth).map_err(|error| error.in_element(count))?;
            count += 1;
        }
        self.out.fill_head(head, Head::sized(ARRAY, count));
        Ok(())
    }

    fn map(&mut self, len: Option<u64>, depth: usize) -> Result<()> {
        let (head, mark) = (self.out.reserve_head(), self.out.mark());
        while self.cursor.has_more(len, self.out.count_since(mark)) {
            let (at, start) = (self.cursor.position, self.out.len());
            self.item(depth).map_err(Error::outside_path)?;
            let key = self.out.end_key(start);
            self.key_offsets.push(at);
            self.item(depth)
                .map_err(|error| error.within(&explain::key_step(key.of(&self.out.bytes))))?;
        }
        self.out.close_read_map(head, mark, &mut self.key_offsets)
    }
}
