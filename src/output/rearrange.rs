//! Puts the pieces of a span in a new order, at once.

use alloc::vec::Vec;
use core::ops::Range;

/// A span this short is cheap to move, and its copy fits in the buffer's own spare room.
pub const SMALL: usize = 8192;
/// Short pieces are copied as one block of this size, which needs no call to `memcpy`.
const BLOCK: usize = 64;
/// A piece this long is worth moving once instead of out and back.
const BULK: usize = 1024;

/// Rewrites the bytes from `start` on as `pieces`, which tile them.
#[inline]
pub fn rearrange<P>(bytes: &mut Vec<u8>, start: usize, pieces: P)
where
    P: Iterator<Item = Range<usize>> + Clone,
{
    let end = bytes.len();
    if (BULK..=SMALL).contains(&(end - start)) && !cfg!(for_size) {
        if let Some(bulk) = pieces.clone().find(|piece| piece.len() > (end - start) / 4 * 3) {
            return around(bytes, start, pieces, bulk);
        }
    }
    // Both sides get a block of slack. What a block copies past its piece, the next one covers.
    bytes.extend_from_slice(&[0; BLOCK]);
    let large_copy;
    let (target, source) = if end - start <= SMALL {
        bytes.extend_from_within(start..);
        let (target, source) = bytes[start..].split_at_mut(end + BLOCK - start);
        (target, &*source)
    } else {
        large_copy = bytes[start..].to_vec();
        (&mut bytes[start..], &large_copy[..])
    };
    let mut to = 0;
    for piece in pieces {
        let (from, len) = (piece.start - start, piece.end - piece.start);
        if len <= BLOCK {
            target[to..to + BLOCK].copy_from_slice(&source[from..from + BLOCK]);
        } else {
            target[to..to + len].copy_from_slice(&source[from..from + len]);
        }
        to += len;
    }
    bytes.truncate(end);
}

/// Like [`rearrange`], but only the pieces other than `bulk` are copied out and back.
fn around<P>(bytes: &mut Vec<u8>, start: usize, pieces: P, bulk: Range<usize>)
where
    P: Iterator<Item = Range<usize>>,
{
    let end = bytes.len();
    let (mut ahead, mut passed) = (0, false);
    for piece in pieces {
        passed |= piece == bulk;
        if piece != bulk {
            ahead += if passed { 0 } else { piece.len() };
            bytes.extend_from_within(piece);
        }
    }
    bytes.copy_within(bulk.clone(), start + ahead);
    bytes.copy_within(end..end + ahead, start);
    bytes.copy_within(end + ahead.., start + ahead + bulk.len());
    bytes.truncate(end);
}
