//! Links, the one tag of DAG-CBOR: tag 42 around a byte string of a zero and a CID.

use super::head::{self, BYTES, Head};
use crate::error::ErrorKind;

pub const TAG: u64 = 42;
/// The head of that tag.
const HEAD: [u8; 2] = [Head::new(head::TAG, TAG).initial, TAG as u8];
/// The initial byte of a byte string of 24 to 255 bytes, as nearly every CID is.
pub const USUAL: u8 = Head::sized(BYTES, 24).initial;

/// All of a version 0 CID but its digest: the code of SHA-256, and that digest's length.
const VERSION_0: [u8; 2] = [0x12, 0x20];

/// Checks that this tag, whose content starts at `at`, is a link.
///
/// It looks no further than the start of the digest, so a stream need not hold the whole string
/// yet. A fault in the string's own head is left to its reader.
#[inline]
pub fn check(tag: u64, input: &[u8], at: usize) -> Result<(), ErrorKind> {
    require(tag == TAG)?;
    if input.get(at..).and_then(usual_len).is_some() { Ok(()) } else { check_content(input, at) }
}

/// The length of the CID in the byte string that `content` starts with, if it is the usual kind: of
/// version 1, and with one byte for each of its numbers.
#[cfg_attr(for_speed, inline(always))]
fn usual_len(content: &[u8]) -> Option<usize> {
    let &[USUAL, len @ 24..=255, 0, 1, ..0x80, ..0x80, digest @ ..0x80, ..] = content else {
        return None;
    };
    (len == 5 + digest).then_some(usize::from(len) - 1)
}

/// The CID and the end of the item at `at`, if that is a valid link of the usual kind.
#[cfg_attr(for_speed, inline(always))]
pub fn usual(input: &[u8], at: usize) -> Option<(&[u8], usize)> {
    let len = usual_len(input.get(at..)?.strip_prefix(&HEAD)?)?;
    // The string's head and the zero take three bytes.
    head::payload(input, at + HEAD.len() + 3, len as u64).ok()
}

fn check_content(input: &[u8], at: usize) -> Result<(), ErrorKind> {
    let initial = head::initial(input, at)?;
    require(head::major(initial) == BYTES)?;
    match head::any_argument(input, at, initial) {
        Ok((len, from)) => {
            let mut content = Unread { known: &input[from..], left: len };
            require(content.byte()? == 0)?;
            content.cid()
        }
        Err(ErrorKind::UnexpectedEof) => Err(ErrorKind::UnexpectedEof),
        Err(_) => Ok(()),
    }
}

/// Whether `bytes` are exactly one well-formed CID.
#[inline]
pub fn is_cid(bytes: &[u8]) -> bool {
    Unread { known: bytes, left: bytes.len() as u64 }.cid().is_ok()
}

#[inline]
fn require(holds: bool) -> Result<(), ErrorKind> {
    if holds { Ok(()) } else { Err(ErrorKind::NotInProfile) }
}

/// The rest of a byte string: `left` bytes, of which not all need have arrived.
struct Unread<'a> {
    known: &'a [u8],
    left: u64,
}

impl Unread<'_> {
    #[inline]
    fn byte(&mut self) -> Result<u8, ErrorKind> {
        require(self.left > 0)?;
        let (&byte, rest) = self.known.split_first().ok_or(ErrorKind::UnexpectedEof)?;
        (self.known, self.left) = (rest, self.left - 1);
        Ok(byte)
    }

    /// A number of at most nine bytes, seven bits each and the least first, with no spare byte.
    #[inline]
    fn varint(&mut self) -> Result<u64, ErrorKind> {
        let mut value = 0;
        for place in 0..9 {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << (7 * place);
            if byte < 0x80 {
                return require(byte != 0 || place == 0).and(Ok(value));
            }
        }
        Err(ErrorKind::NotInProfile)
    }

    #[inline]
    fn cid(&mut self) -> Result<(), ErrorKind> {
        let digest = match self.byte()? {
            1 => {
                let (_codec, _hash_function) = (self.varint()?, self.varint()?);
                self.varint()?
            }
            first => {
                require(first == VERSION_0[0] && self.byte()? == VERSION_0[1])?;
                VERSION_0[1].into()
            }
        };
        require(self.left == digest)
    }
}
