//! Links, the one tag of DAG-CBOR: tag 42 around a byte string of a zero and a CID.

use super::head::{self, BYTES};
use crate::error::ErrorKind;

pub const TAG: u64 = 42;

/// All of a version 0 CID but its digest: the code of SHA-256, and that digest's length.
const VERSION_0: [u8; 2] = [0x12, 0x20];

/// Checks that this tag, whose content starts at `at`, is a link.
///
/// It looks no further than the start of the digest, so a stream need not hold the whole string
/// yet. A fault in the string's own head is left to its reader.
#[inline]
pub fn check(tag: u64, input: &[u8], at: usize) -> Result<(), ErrorKind> {
    require(tag == TAG)?;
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
