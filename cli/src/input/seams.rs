//! Where a message may have ended in a text. One that is cut short swallows the start of the next,
//! and the two can make an item, so a seam inside an item gets a note.

use std::collections::VecDeque;

use crate::scan::Scanner;

/// The bytes on a full line of `xxd -i`, `od`, `xxd -p`, 64 columns and `basenc`.
const WRAPPED_HEX: [u64; 5] = [12, 16, 30, 32, 38];

#[derive(Clone, Copy)]
pub struct Seam {
    /// How many bytes of CBOR come before it.
    pub offset: u64,
    pub line: u64,
    /// Whether it is more than a line break, so that no wrapping explains it.
    pub is_sure: bool,
}

/// The seams of hex or base64 that lie beyond the items which have been handed out.
#[derive(Default)]
pub struct Seams {
    pending: VecDeque<Seam>,
    /// In hex: the lines so far, and the offset at which the current one starts.
    lines: u64,
    line_start: u64,
    has_comment: bool,
    /// Whether a comment has followed digits, as where one item is laid out over many lines.
    is_annotated: bool,
}

impl Seams {
    pub fn add(&mut self, seam: Seam) {
        if self.pending.back().is_none_or(|last| last.offset < seam.offset) {
            self.pending.push_back(seam);
        }
    }

    /// Takes all or part of a line of hex, whose bytes end at `offset`.
    pub fn pass_hex(&mut self, piece: &str, offset: u64) {
        self.has_comment |= memchr::memchr2(b'#', b'/', piece.as_bytes()).is_some();
        if piece.ends_with('\n') {
            let len = offset - std::mem::replace(&mut self.line_start, offset);
            self.lines += 1;
            self.is_annotated |= std::mem::take(&mut self.has_comment) && len > 0;
            if len > 0 && !self.is_annotated && !WRAPPED_HEX.contains(&len) {
                self.add(Seam { offset, line: self.lines, is_sure: false });
            }
        }
    }

    /// While one item goes on, this keeps only those that [`Self::inside`] could pick.
    pub fn thin(&mut self) {
        let sure = self.pending.iter().position(|seam| seam.is_sure);
        let (len, mut indices) = (self.pending.len(), 0..);
        self.pending.retain(|_| {
            indices
                .next()
                .is_some_and(|index| index == 0 || index + 2 >= len || Some(index) == sure)
        });
    }

    /// The line of a seam inside the `item` at `offset`. Where only one item is expected, a mere
    /// line break counts only if what follows it is an item too.
    pub fn inside(&mut self, item: &[u8], offset: u64, is_seq: bool) -> Option<u64> {
        let end = offset + item.len() as u64;
        let passed = self.pending.partition_point(|seam| seam.offset <= end);
        let mut inner =
            self.pending.drain(..passed).filter(|seam| offset < seam.offset && seam.offset < end);
        let last = inner.next_back()?;
        let seam = inner.chain([last]).find(|seam| is_seq || seam.is_sure).or_else(|| {
            Scanner::is_item(&item[(last.offset - offset) as usize..], usize::MAX).then_some(last)
        })?;
        // An item that is broken has its own message.
        Scanner::is_item(item, usize::MAX).then_some(seam.line)
    }
}

/// The note about a `piece` of the input that ends inside an item.
pub fn joined(piece: &str) -> String {
    format!(
        "{piece} ends inside an item, so what follows was joined to it; if it is a message of its own, it is cut short"
    )
}
