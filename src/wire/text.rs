//! Text is UTF-8 in Normalization Form C (draft §2.7).

use alloc::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::nfc;
use crate::ErrorKind;

/// Gives the answer of `<[u8]>::is_ascii`. Overlapping loads cover a short string without a loop.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_ascii(bytes: &[u8]) -> bool {
    let seen = if let Some(last) = bytes.last_chunk::<8>() {
        let words = bytes.chunks_exact(8).filter_map(<[u8]>::first_chunk::<8>);
        match bytes.first_chunk::<8>() {
            Some(first) if bytes.len() <= 16 => {
                u64::from_ne_bytes(*first) | u64::from_ne_bytes(*last)
            }
            _ => words.fold(u64::from_ne_bytes(*last), |seen, w| seen | u64::from_ne_bytes(*w)),
        }
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u32::from_ne_bytes(*first) | u32::from_ne_bytes(*last)).into()
    } else if let (Some(first), Some(last)) = (bytes.first(), bytes.last()) {
        (first | bytes[bytes.len() / 2] | last).into()
    } else {
        0
    };
    seen & 0x8080_8080_8080_8080 == 0
}

/// Gives the answer of `a == b`, without a call to `memcmp` for short strings.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    a.len() == b.len()
        && match a.len() {
            2..4 => ends::<2>(a, b),
            4..8 => ends::<4>(a, b),
            8..16 => ends::<8>(a, b),
            16..=32 => ends::<16>(a, b),
            _ => a == b,
        }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_nfc(text: &str) -> bool {
    is_ascii(text.as_bytes()) || nfc::is_nfc(text)
}

/// `text` in NFC.
#[inline]
pub fn normalized(text: &str) -> Cow<'_, str> {
    if is_nfc(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

#[inline]
pub fn utf8(bytes: &[u8]) -> Result<&str, ErrorKind> {
    simdutf8::basic::from_utf8(bytes).map_err(|_| ErrorKind::InvalidUtf8)
}

/// The content of a text string, checked.
#[inline]
pub fn read(bytes: &[u8]) -> Result<&str, ErrorKind> {
    let text = utf8(bytes)?;
    if is_nfc(text) { Ok(text) } else { Err(ErrorKind::NotNfc) }
}

/// Like [`read`], for a caller that has no use for the `str`. ASCII is UTF-8 and NFC.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn check(bytes: &[u8]) -> Result<(), ErrorKind> {
    #[inline(never)]
    fn beyond_ascii(bytes: &[u8]) -> Result<(), ErrorKind> {
        read(bytes).map(drop)
    }
    if is_ascii(bytes) { Ok(()) } else { beyond_ascii(bytes) }
}
