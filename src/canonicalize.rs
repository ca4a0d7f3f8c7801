//! From ordinary CBOR to dCBOR.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::output::Output;
use crate::wire::head::{
    self, ARRAY, BYTES, DOUBLE, HALF, Head, MAP, NEGATIVE, SIMPLE, SINGLE, TAG, TEXT,
};
use crate::wire::keys::Key;
use crate::wire::loose::Cursor;
use crate::wire::{explain, float, item, link, number, text};

/// Rewrites one item of ordinary CBOR as dCBOR. dCBOR comes out unchanged.
///
/// It mends lengths, heads, key order, floats, NaNs, bignums and text that is not in NFC, and
/// keeps every other tag. It fails where no dCBOR form exists: `undefined` and other simple
/// values, keys that collide once mended, and integers in [-2^64, -2^63-1]. Byte strings are not
/// looked into, and arrays keep their order.
///
/// Tags 25 and 29 refer to earlier items by position. An item that holds one is refused, as
/// [`Data`](ErrorKind::Data), if any of its entries would move or any of its strings would change.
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
        let mut mender = Mender::new(cbor, self);
        mender.run()?;
        if mender.has_reference && mender.disturbed {
            // A second run stops at that tag, which gives the error its place and path.
            Mender { refuses_references: true, ..Mender::new(cbor, self) }.run()?;
        }
        Ok((mender.out.bytes, &cbor[mender.cursor.position..]))
    }

    /// [`canonicalize`] for a copy that is only read, and so may hold any tag.
    pub(crate) fn canonical_form(&self, cbor: &[u8]) -> Result<Vec<u8>> {
        let mut mender = Mender::new(cbor, self);
        mender.run()?;
        explain::no_trailing_bytes(cbor, mender.cursor.position).and(Ok(mender.out.bytes))
    }
}

/// The tags that refer to an earlier string, and to an earlier shared item, by counting.
const REFERENCES: [u64; 2] = [25, 29];

struct Mender<'a> {
    cursor: Cursor<'a>,
    options: Options,
    out: Output,
    /// Where the keys of the open maps start in the input.
    key_offsets: Vec<usize>,
    /// Whether an entry has moved, or a string has changed.
    disturbed: bool,
    has_reference: bool,
    refuses_references: bool,
}

impl<'a> Mender<'a> {
    fn new(cbor: &'a [u8], options: &Options) -> Self {
        let (out, key_offsets, disturbed, has_reference, refuses_references) = Default::default();
        let cursor = Cursor { input: cbor, position: 0 };
        Self {
            cursor,
            options: *options,
            out,
            key_offsets,
            disturbed,
            has_reference,
            refuses_references,
        }
    }

    fn run(&mut self) -> Result<()> {
        self.item(self.options.max_depth)
            .map_err(|error| explain::in_words_of(self.options.profile, error))?;
        self.out.settled(0);
        Ok(())
    }

    fn tag(&mut self, tag: u64, at: usize, depth: usize) -> Result<()> {
        let only_links = self.options.profile.choices().only_links;
        if only_links && tag != link::TAG {
            return Err(self.cursor.fault(ErrorKind::NotInProfile, at));
        }
        if number::is_bignum(tag) && !self.options.opaque_bignums {
            return self.bignum(tag, at);
        }
        let content = self.cursor.input.get(self.cursor.position).copied().map(head::major);
        self.has_reference |= REFERENCES.contains(&tag) && content == Some(head::UNSIGNED);
        if self.refuses_references && self.has_reference {
            return Err(Error::data(alloc::format!(
                "tag {tag} refers to an earlier item by its position, which would change; send \
                 the item in canonical form, or without references"
            ))
            .or_at(at));
        }
        self.out.head(Head::new(TAG, tag));
        let content = self.out.len();
        self.item(depth)?;
        if only_links {
            link::check(tag, &self.out.bytes, content)
                .map_err(|kind| self.cursor.fault(kind, at))?;
        }
        Ok(())
    }

    fn item(&mut self, depth: usize) -> Result<()> {
        let at = self.cursor.position;
        let (initial, argument) = self.cursor.head()?;
        let inside = || self.cursor.inside(depth, at);
        match (head::major(initial), argument) {
            (ARRAY, len) => self.array(len, inside()?),
            (MAP, len) => self.map(len, inside()?),
            (TAG, Some(tag)) => self.tag(tag, at, inside()?),
            (major @ (BYTES | TEXT), len) => self.string(major, len, at),
            (_, argument) => self.scalar(Head { initial, argument: argument.unwrap_or(0) }, at),
        }
    }

    fn scalar(&mut self, found: Head, at: usize) -> Result<()> {
        let profile = self.options.profile;
        let mended = match (head::major(found.initial), found.initial) {
            (NEGATIVE, _) => number::negative_head(found.argument, profile),
            (SIMPLE, HALF | SINGLE | DOUBLE) => float::checked(float::value(found), profile),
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
        let start = self.out.len();
        self.out.text(text, &self.options).map_err(|error| error.or_at(at))?;
        self.disturbed |= head::string(&self.out.bytes, start, self.out.bytes[start])
            .is_ok_and(|(written, _)| *written != *content);
        Ok(())
    }

    /// The content of the string whose head, at `at`, has been read.
    fn content(&mut self, major: u8, len: Option<u64>, at: usize) -> Result<Cow<'a, [u8]>> {
        if let Some(len) = len {
            return self.cursor.payload(len, at).map(Cow::Borrowed);
        }
        self.disturbed = true;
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
        self.disturbed |= digits.len() <= 8 || digits[0] == 0;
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
        let mut last = Key::default();
        while self.cursor.has_more(len, self.out.count_since(mark)) {
            let (at, start) = (self.cursor.position, self.out.len());
            self.item(depth).map_err(Error::outside_path)?;
            let key = self.out.end_key(start);
            let bytes = &self.out.bytes;
            self.options
                .rules()
                .keys
                .check(bytes, start)
                .map_err(|_| explain::not_text(key.of(bytes)).or_at(at))?;
            self.disturbed |= key.of(bytes) < last.of(bytes);
            last = key;
            self.key_offsets.push(at);
            self.item(depth)
                .map_err(|error| error.within(&explain::key_step(key.of(&self.out.bytes))))?;
        }
        self.out.close_read_map(head, mark, &mut self.key_offsets)
    }
}
