//! What makes up for serde's buffer, which knows neither the limits nor why a read failed.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use serde::de::Visitor;

use super::decoder::Decoder;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::link;
use crate::wire::outline::Outline;

/// Down to this level, a buffered `Embedded` has the default depth to itself. Bytes that are no
/// longer than this cannot nest much either.
const SHALLOW: usize = 64;

impl<'de> Decoder<'de> {
    /// Whether to copy `bytes` instead of lending them. Only borrowed bytes can become an
    /// `Embedded` in serde's buffer, where the depth is lost, so this bounds the nesting of those.
    #[inline]
    pub(super) fn withholds(&self, bytes: &[u8], buffer: bool) -> bool {
        let deep = self.options.max_depth - self.rules.depth > SHALLOW;
        self.detached || (buffer && deep && nests_beyond(bytes, 1, self.rules.depth))
    }

    /// Visits bytes that are withheld. A copy of a CID would pass for a link in the buffer.
    #[cold]
    pub(super) fn withheld<V: Visitor<'de>>(bytes: &'de [u8], visitor: V) -> Result<V::Value> {
        if !link::is_cid(bytes) {
            visitor.visit_bytes(bytes)
        } else if nests_beyond(bytes, 1, SHALLOW) {
            Err(Error::of(ErrorKind::DepthLimit))
        } else {
            visitor.visit_borrowed_bytes(bytes)
        }
    }

    /// `error`, with its likely cause. It was raised in the item at `start`, after the buffer had
    /// taken a part of that, and is worded as if the input were at fault.
    #[cold]
    pub(super) fn after_buffering(&self, error: Error, start: usize, end: usize) -> Error {
        let message = error.message();
        let cause = if message.starts_with("data did not match any variant") {
            // An untagged enum drops the errors of its variants, and that of a limit with them.
            if nests_beyond(&self.input[start..end], 0, self.rules.depth) {
                return error.reworded(ErrorKind::DepthLimit, ErrorKind::DepthLimit.message());
            }
            "hides why. It cannot read integer labels, raw values, 128-bit integers, one Embedded \
             in another, or types such as IpAddr, which need Options::human_readable there"
        } else if message.starts_with("missing field `int:")
            || message.starts_with("expected field identifier, found the integer")
        {
            "cannot match integer labels"
        } else if message.ends_with("128 is not supported") {
            "has no 128-bit integers, except in a Value"
        } else {
            return error;
        };
        error.advise(&alloc::format!(
            "serde's buffer (flatten, untagged and tagged enums) {cause}; dcbor_serde::derive reads \
             without that buffer"
        ))
    }
}

/// Whether the items in `bytes`, which stand `base` levels down, would take more than `levels` if
/// their byte strings were embedded items. Those may be of any CBOR, as in a `Verbatim`.
#[cold]
fn nests_beyond(bytes: &[u8], base: usize, levels: usize) -> bool {
    let mut pending = alloc::vec![(Cow::Borrowed(bytes), base)];
    while let Some((bytes, base)) = pending.pop() {
        let (mut outline, mut joined) = (Outline::new(0, usize::MAX), Vec::new());
        loop {
            let depth = base + outline.depth();
            let Ok(content) = outline.step(&bytes) else { break };
            if depth > levels {
                return true;
            }
            if outline.is_in_chunks() {
                joined.extend_from_slice(&bytes[content]);
            } else if !joined.is_empty() {
                pending.push((Cow::Owned(core::mem::take(&mut joined)), depth + 1));
            } else if !content.is_empty() {
                let inner = match bytes {
                    Cow::Borrowed(bytes) => Cow::Borrowed(&bytes[content]),
                    Cow::Owned(ref bytes) => Cow::Owned(bytes[content].into()),
                };
                pending.push((inner, depth + 1));
            }
            if outline.is_complete() {
                outline = Outline::new(outline.position(), usize::MAX);
            }
        }
    }
    false
}
