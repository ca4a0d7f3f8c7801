//! Text is UTF-8, and in dCBOR in Normalization Form C (draft §2.7).

use alloc::borrow::Cow;

use super::head::{self, TEXT};
use super::nfc;
use crate::error::ErrorKind;
use crate::options::Profile;

const HIGH_BITS: u128 = u128::from_ne_bytes([0x80; 16]);

/// The `N` bytes at `at`, as a number.
#[cfg_attr(for_speed, inline(always))]
fn load<const N: usize>(bytes: &[u8], at: usize) -> u128 {
    let mut word = [0; 16];
    word[..N].copy_from_slice(&bytes[at..][..N]);
    u128::from_ne_bytes(word)
}

/// Where four pieces of `N` bytes start that cover `N` to `4 * N - 1` bytes. They need no loop,
/// whose end the processor could not predict.
#[cfg_attr(for_speed, inline(always))]
pub const fn four_places<const N: usize>(len: usize) -> [usize; 4] {
    let (inner, last) = (len / (2 * N) * N, len - N);
    [0, inner, last - inner, last]
}

#[cfg_attr(for_speed, inline(always))]
pub fn is_ascii_by_four<const N: usize>(bytes: &[u8]) -> bool {
    let [a, b, c, d] = four_places::<N>(bytes.len());
    let ends = load::<N>(bytes, a) | load::<N>(bytes, d);
    (ends | load::<N>(bytes, b) | load::<N>(bytes, c)) & HIGH_BITS == 0
}

/// Gives the answer of `<[u8]>::is_ascii`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_ascii(bytes: &[u8]) -> bool {
    match bytes.len() {
        _ if cfg!(for_size) => bytes.iter().all(u8::is_ascii),
        4..16 => is_ascii_by_four::<4>(bytes),
        16..64 => is_ascii_by_four::<16>(bytes),
        0 => true,
        len @ 1..4 => (bytes[0] | bytes[len / 2] | bytes[len - 1]).is_ascii(),
        _ => is_long_ascii(bytes),
    }
}

/// For 64 bytes or more. The compiler makes vector code of each block.
#[inline(never)]
fn is_long_ascii(bytes: &[u8]) -> bool {
    let is_ascii = |block: &[u8]| block.iter().fold(0, |seen, byte| seen | byte).is_ascii();
    bytes.chunks_exact(64).all(is_ascii) && is_ascii(&bytes[bytes.len() - 64..])
}

/// Gives the answer of `a == b && a.is_ascii()`, without a call to `memcmp` for short strings.
#[cfg_attr(for_speed, inline(always))]
pub fn same_ascii(a: &[u8], b: &[u8]) -> bool {
    /// For `N` to `2 * N` bytes.
    #[cfg_attr(for_speed, inline(always))]
    fn by_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        let (first, last) = (load::<N>(a, 0), load::<N>(a, a.len() - N));
        first == load::<N>(b, 0)
            && last == load::<N>(b, a.len() - N)
            && (first | last) & HIGH_BITS == 0
    }
    match a.len() {
        len if len != b.len() => false,
        _ if cfg!(for_size) => a == b && is_ascii(a),
        8..=16 => by_ends::<8>(a, b),
        4..8 => by_ends::<4>(a, b),
        17..=32 => by_ends::<16>(a, b),
        2..4 => by_ends::<2>(a, b),
        _ => a == b && a.is_ascii(),
    }
}

#[cfg_attr(for_speed, inline(always))]
pub fn is_nfc(text: &str) -> bool {
    is_ascii(text.as_bytes()) || nfc::is_nfc(text)
}

/// `text` in NFC.
#[inline]
pub fn normalized(text: &str) -> Cow<'_, str> {
    if is_nfc(text) { Cow::Borrowed(text) } else { Cow::Owned(nfc::normalize(text)) }
}

#[inline]
pub fn utf8(bytes: &[u8]) -> Result<&str, ErrorKind> {
    // Going a byte at a time has the least fixed cost.
    if bytes.len() < 24 {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        return if valid.len() == bytes.len() { Ok(valid) } else { Err(ErrorKind::InvalidUtf8) };
    }
    simdutf8::basic::from_utf8(bytes).map_err(|_| ErrorKind::InvalidUtf8)
}

#[cfg_attr(for_speed, inline(always))]
fn normal(text: &str, profile: Profile) -> Result<&str, ErrorKind> {
    if !profile.choices().normal_text || nfc::is_nfc(text) {
        Ok(text)
    } else {
        Err(ErrorKind::NotNfc)
    }
}

/// The content of a text string, checked.
#[inline]
pub fn read(bytes: &[u8], profile: Profile) -> Result<&str, ErrorKind> {
    let text = utf8(bytes)?;
    if !profile.choices().normal_text || is_ascii(bytes) { Ok(text) } else { normal(text, profile) }
}

/// The item at `at` and its end, if it is short ASCII text, which every profile takes.
#[cfg_attr(for_speed, inline(always))]
pub fn short_ascii(input: &[u8], at: usize) -> Option<(&str, usize)> {
    let (bytes, end) = head::short_string(input, at, TEXT).filter(|_| !cfg!(for_size))?;
    is_ascii(bytes).then_some(())?;
    Some((bytes.utf8_chunks().next()?.valid(), end))
}

/// Gives the answer of [`read`] on the first `len` bytes of `rest`, maybe as a copy in `block`.
///
/// UTF-8 is checked without vectors below 64 bytes, so short text is padded with NULs to 64.
#[inline]
pub fn read_through<'a>(
    rest: &'a [u8],
    len: usize,
    block: &'a mut [u8; 64],
    profile: Profile,
) -> Result<&'a str, ErrorKind> {
    static KEEP: [[u8; 64]; 2] = [[0xff; 64], [0; 64]];
    let (Some(window), ..64) = (rest.first_chunk::<64>(), len) else {
        return read(&rest[..len], profile);
    };
    let keep = &KEEP.as_flattened()[64 - len..][..64];
    let mut seen = 0;
    for i in 0..64 {
        block[i] = window[i] & keep[i];
        seen |= block[i];
    }
    let text = utf8(block)?.get(..len).ok_or(ErrorKind::InvalidUtf8)?;
    if seen.is_ascii() { Ok(text) } else { normal(text, profile) }
}

/// Like [`read`], for a caller that has no use for the `str`. ASCII is UTF-8 and NFC.
#[cfg_attr(for_speed, inline(always))]
pub fn check(bytes: &[u8], profile: Profile) -> Result<(), ErrorKind> {
    #[inline(never)]
    fn beyond_ascii(bytes: &[u8], profile: Profile) -> Result<(), ErrorKind> {
        normal(utf8(bytes)?, profile).map(drop)
    }
    if is_ascii(bytes) { Ok(()) } else { beyond_ascii(bytes, profile) }
}
