//! From ordinary CBOR to dCBOR: the only lenient reader in the crate.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::output::Output;
use crate::wire::head::{
    self, ARRAY, BREAK, BYTES, DOUBLE, HALF, Head, MAP, NEGATIVE, SIMPLE, SINGLE, TAG, TEXT,
};
use crate::wire::walk::Fault;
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
        let mut mender = Mender { input: cbor, position: 0, options: *self, out, key_offsets };
        mender.item(self.max_depth)?;
        mender.out.settled(0);
        Ok((mender.out.bytes, &cbor[mender.position..]))
    }
}

struct Mender<'a> {
    input: &'a [u8],
    position: usize,
    options: Options,
    out: Output,
    /// Where the keys of the open maps start in the input.
    key_offsets: Vec<usize>,
}

impl<'a> Mender<'a> {
    #[cold]
    fn fault(&self, kind: ErrorKind, at: usize) -> Error {
        explain::without_path(self.input, Fault::new(kind, self.input, at))
    }

    /// The next initial byte, and its argument unless the length is indefinite.
    fn head(&mut self) -> Result<(u8, Option<u64>)> {
        let (input, at) = (self.input, self.position);
        let initial = head::initial(input, at).map_err(|kind| self.fault(kind, at))?;
        let argument;
        (argument, self.position) = match head::any_argument(input, at, initial) {
            Ok((argument, end)) => (Some(argument), end),
            Err(ErrorKind::IndefiniteLength) => (None, at + 1),
            Err(kind) => return Err(self.fault(kind, at)),
        };
        Ok((initial, argument))
    }

    /// Whether a container of this length goes on after `count` members. It passes a break.
    fn has_more(&mut self, len: Option<u64>, count: usize) -> bool {
        if let Some(len) = len {
            return (count as u64) < len;
        }
        let ended = self.input.get(self.position) == Some(&BREAK);
        self.position += usize::from(ended);
        !ended
    }

    fn item(&mut self, depth: usize) -> Result<()> {
        let at = self.position;
        let (initial, argument) = self.head()?;
        let inside = || depth.checked_sub(1).ok_or_else(|| self.fault(ErrorKind::DepthLimit, at));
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
            (SIMPLE, HALF | SINGLE | DOUBLE) => Ok(float::double(float::value(found), profile)),
            (SIMPLE, initial) => item::read_simple(self.input, at, initial, profile).map(|_| found),
            (major, _) => Ok(Head::new(major, found.argument)),
        };
        self.out.head(mended.map_err(|kind| self.fault(kind, at))?);
        Ok(())
    }

    fn string(&mut self, major: u8, len: Option<u64>, at: usize) -> Result<()> {
        let content = self.content(major, len, at)?;
        if major == BYTES {
            self.out.string(BYTES, &content);
            return Ok(());
        }
        let text = text::utf8(&content).map_err(|kind| self.fault(kind, at))?;
        self.out.text(text, &self.options).map_err(|error| error.or_at(at))
    }

    /// The content of the string whose head, at `at`, has been read.
    fn content(&mut self, major: u8, len: Option<u64>, at: usize) -> Result<Cow<'a, [u8]>> {
        if let Some(len) = len {
            let bytes;
            (bytes, self.position) = head::payload(self.input, self.position, len)
                .map_err(|kind| self.fault(kind, at))?;
            return Ok(Cow::Borrowed(bytes));
        }
        let mut joined = Vec::new();
        while self.has_more(None, 0) {
            // Each chunk is a definite string of the same type, whole in itself (RFC 8949 §3.2.3).
            let at = self.position;
            let chunk = match self.head()? {
                (initial, len @ Some(_)) if head::major(initial) == major => {
                    self.content(major, len, at)?
                }
                _ => return Err(self.fault(ErrorKind::Malformed, at)),
            };
            if major == TEXT {
                text::utf8(&chunk).map_err(|kind| self.fault(kind, at))?;
            }
            joined.extend_from_slice(&chunk);
        }
        Ok(Cow::Owned(joined))
    }

    fn bignum(&mut self, tag: u64, at: usize) -> Result<()> {
        let content_at = self.position;
        let (initial, len) = self.head()?;
        if head::major(initial) != BYTES {
            return Err(self.fault(ErrorKind::NonCanonicalBignum, at));
        }
        let digits = self.content(BYTES, len, content_at)?;
        self.out.integer(tag, &digits, self.options.rules()).map_err(|kind| self.fault(kind, at))
    }

    fn array(&mut self, len: Option<u64>, depth: usize) -> Result<()> {
        let (head, mut count) = (self.out.reserve_head(), 0);
        while self.has_more(len, count) {
            self.item(depth).map_err(|error| error.in_element(count))?;
            count += 1;
        }
        self.out.fill_head(head, Head::sized(ARRAY, count));
        Ok(())
    }

    fn map(&mut self, len: Option<u64>, depth: usize) -> Result<()> {
        let (head, mark) = (self.out.reserve_head(), self.out.mark());
        while self.has_more(len, self.out.count_since(mark)) {
            let (at, start) = (self.position, self.out.len());
            self.item(depth).map_err(Error::outside_path)?;
            let key = self.out.end_key(start);
            self.key_offsets.push(at);
            self.item(depth)
                .map_err(|error| error.within(&explain::key_step(key.of(&self.out.bytes))))?;
        }
        let count = self.out.count_since(mark);
        self.out.close(mark, false).map_err(|repeat| {
            explain::duplicate("map key", repeat.key.of(&self.out.bytes))
                .or_at(self.key_offsets[mark + repeat.index])
        })?;
        self.key_offsets.truncate(mark);
        self.out.fill_head(head, Head::sized(MAP, count));
        Ok(())
    }
}
