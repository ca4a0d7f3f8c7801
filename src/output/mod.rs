//! The output buffer: items are appended as they come, and put in order when their map closes.

mod moves;
pub mod order;
mod orders;
mod rearrange;
mod sort;

use alloc::vec::Vec;
use core::ops::Range;

use self::moves::Moves;
use self::orders::Orders;
use self::rearrange::{SMALL, rearrange};
use self::sort::{Layout, Rank};
use crate::error::{ErrorKind, Result};
use crate::options::Options;
use crate::wire::head::{self, BYTES, Head, MAP, TAG, TEXT};
use crate::wire::keys::{self, Key};
use crate::wire::number::{self, Integer};
use crate::wire::{Rules, explain, text};

/// A span is moved at once if it is [`SMALL`], give or take this much for each piece. That bounds
/// the copying by the number of maps and entries. Larger spans wait in [`Moves`].
const PER_PIECE: usize = 1024;

/// Two keys that encode alike: the later one's index in its map, and where it lies.
#[derive(Clone, Copy, Debug)]
pub struct Repeat {
    pub index: usize,
    pub key: Key,
}

#[derive(Debug, Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    /// The keys of all open maps and sets, innermost last. An entry ends where the next starts.
    keys: Vec<Key>,
    /// The prefix of each key, until its map is sorted.
    ranks: Vec<Rank>,
    moves: Moves,
    orders: Orders,
}

impl Output {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.forget(0);
        self.moves.clear();
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn head(&mut self, head: Head) {
        head.write(&mut self.bytes);
    }

    /// Writes the shortest head of this major type and argument.
    #[cfg_attr(for_speed, inline(always))]
    pub fn shortest(&mut self, major: u8, argument: u64) {
        head::write_shortest(&mut self.bytes, major, argument);
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn string(&mut self, major: u8, content: &[u8]) {
        self.shortest(major, content.len() as u64);
        if content.len() > SMALL {
            // An exact fit would double the buffer for the few bytes that follow.
            self.bytes.reserve(content.len() + content.len() / 8);
        }
        self.bytes.extend_from_slice(content);
    }

    /// Writes the integer that tag 2 or 3 around `digits` stands for. A bignum takes a level.
    #[inline]
    pub fn integer(&mut self, tag: u64, digits: &[u8], rules: Rules) -> Result<(), ErrorKind> {
        match number::integer(tag, digits, rules.profile)? {
            Integer::Basic(head) => self.head(head),
            Integer::Big(..) if rules.depth == 0 => return Err(ErrorKind::DepthLimit),
            Integer::Big(tag, digits) => self.bignum(tag, digits),
        }
        Ok(())
    }

    #[inline]
    fn bignum(&mut self, tag: u64, digits: &[u8]) {
        self.head(Head::new(TAG, tag));
        self.string(BYTES, digits);
    }

    /// Writes text. If it is not in NFC, `require_nfc` refuses it, and dCBOR normalizes it.
    pub fn text(&mut self, text: &str, options: &Options) -> Result<()> {
        let is_written = match text.len() {
            _ if cfg!(for_size) => false,
            4..16 => self.short_ascii::<4, 16>(text.as_bytes()),
            16..64 => self.short_ascii::<16, 64>(text.as_bytes()),
            _ => false,
        };
        if is_written { Ok(()) } else { self.other_text(text, options) }
    }

    /// Writes text of `N` to `4 * N - 1` bytes if it is ASCII. The four overlapping pieces that are
    /// tested are also what is copied, which spares a call to `memcpy`.
    #[cfg_attr(for_speed, inline(always))]
    fn short_ascii<const N: usize, const ROOM: usize>(&mut self, text: &[u8]) -> bool {
        if !text::is_ascii_by_four::<N>(text) {
            return false;
        }
        self.shortest(TEXT, text.len() as u64);
        let start = self.len();
        self.bytes.extend_from_slice(&[0; ROOM]);
        let room = &mut self.bytes[start..][..text.len()];
        for at in text::four_places::<N>(text.len()) {
            room[at..][..N].copy_from_slice(&text[at..][..N]);
        }
        self.bytes.truncate(start + text.len());
        true
    }

    #[inline(never)]
    fn other_text(&mut self, text: &str, options: &Options) -> Result<()> {
        if !options.minds_nfc() || text::is_nfc(text) {
            self.string(TEXT, text.as_bytes());
        } else if options.require_nfc {
            return Err(explain::not_nfc("text", text));
        } else {
            self.string(TEXT, text::normalized(text).as_bytes());
        }
        Ok(())
    }

    /// Leaves one byte for a head whose argument is not known yet, and returns its offset.
    #[inline]
    pub fn reserve_head(&mut self) -> usize {
        self.bytes.push(0);
        self.len() - 1
    }

    /// Fills in a reserved head. A longer one is appended, then moved in front of the content.
    #[inline]
    pub fn fill_head(&mut self, at: usize, head: Head) {
        self.bytes[at] = head.initial;
        if head::width(head.initial).is_some() {
            self.insert_argument(at, head);
        }
    }

    fn insert_argument(&mut self, at: usize, head: Head) {
        let end = self.len();
        self.head(head);
        self.bytes.remove(end);
        let len = self.len();
        if len - at <= SMALL {
            self.bytes[at + 1..].rotate_right(len - end);
        } else {
            self.moves.note(at + 1, [end..len, at + 1..end].into_iter());
        }
    }

    /// The final bytes of the item that runs from `start` to the end.
    #[inline]
    pub fn settled(&mut self, start: usize) -> &[u8] {
        self.moves.settle(&mut self.bytes, start);
        &self.bytes[start..]
    }

    /// Opens a map or set. The mark that it returns closes it again.
    #[cfg_attr(for_speed, inline(always))]
    pub fn mark(&self) -> usize {
        self.keys.len()
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn count_since(&self, mark: usize) -> usize {
        self.keys.len() - mark
    }

    /// Records a key, or set element, whose bytes are final, with its [`Key::prefix`].
    #[cfg_attr(for_speed, inline(always))]
    pub fn push_key(&mut self, key: Key, prefix: u64) {
        #[cold]
        fn grow(out: &mut Output) {
            // Room for a few structs at first, then half as much again: at most 36 bytes an entry.
            let more = (out.keys.len() / 2).max(32);
            out.keys.reserve_exact(more);
            out.ranks.reserve_exact(more);
        }
        if self.keys.len() == self.keys.capacity() {
            grow(self);
        }
        self.keys.push(key);
        self.ranks.push(prefix);
    }

    /// Records the item from `start` to the end as a key, or set element.
    #[inline]
    pub fn end_key(&mut self, start: usize) -> Key {
        let key = Key { start, end: start + self.settled(start).len() };
        self.push_key(key, 0);
        key
    }

    /// Closes a map or set whose keys came through [`end_key`](Self::end_key).
    #[inline]
    pub fn close(&mut self, mark: usize, keep_repeats: bool) -> Result<(), Repeat> {
        if self.count_since(mark) < 2 {
            self.forget(mark);
            return Ok(());
        }
        // Reading a key back right after writing it would stall the processor.
        for (key, prefix) in self.keys[mark..].iter().zip(&mut self.ranks[mark..]) {
            *prefix = key.prefix(&self.bytes);
        }
        self.close_prefixed(mark, keep_repeats)
    }

    /// Closes a map that was read from somewhere, and fills in its reserved `head`. `offsets` has the
    /// place in that input of each key of the open maps.
    pub fn close_read_map(
        &mut self,
        head: usize,
        mark: usize,
        offsets: &mut Vec<usize>,
    ) -> Result<()> {
        let count = self.count_since(mark);
        self.close(mark, false).map_err(|repeat| {
            explain::duplicate("map key", repeat.key.of(&self.bytes))
                .or_at(offsets[mark + repeat.index])
        })?;
        offsets.truncate(mark);
        self.fill_head(head, Head::sized(MAP, count));
        Ok(())
    }

    /// Closes a map or set that is known to be in order.
    #[cfg_attr(for_speed, inline(always))]
    pub fn forget(&mut self, mark: usize) {
        self.keys.truncate(mark);
        self.ranks.truncate(mark);
    }

    /// Whether the key at `a` sorts before that at `b`.
    #[cfg_attr(for_speed, inline(always))]
    fn rises(bytes: &[u8], keys: &[Key], ranks: &[Rank], a: usize, b: usize) -> bool {
        ranks[a] < ranks[b]
            || ranks[a] == ranks[b]
                && keys::check_order(keys[a].of(bytes), keys[b].of(bytes)).is_ok()
    }

    /// Closes a map or set whose keys were recorded with their prefixes.
    pub fn close_prefixed(&mut self, mark: usize, keep_repeats: bool) -> Result<(), Repeat> {
        let (keys, ranks) = (&self.keys[mark..], &self.ranks[mark..]);
        let is_closed = (1..keys.len()).all(|at| Self::rises(&self.bytes, keys, ranks, at - 1, at))
            || match keys.len() {
                _ if cfg!(for_size) => false,
                ..=4 => self.close_few::<4>(mark),
                5..=8 => self.close_few::<8>(mark),
                _ => false,
            };
        if !is_closed {
            self.sort(mark, keep_repeats)?;
        }
        self.forget(mark);
        Ok(())
    }

    #[inline(never)]
    fn sort(&mut self, mark: usize, keep_repeats: bool) -> Result<(), Repeat> {
        let (keys, ranks) = (&self.keys[mark..], &mut self.ranks[mark..]);
        let rises = |a: usize, b: usize| Self::rises(&self.bytes, keys, ranks, a, b);
        let end = self.bytes.len();
        let piece =
            |index: usize| keys[index].start..keys.get(index + 1).map_or(end, |next| next.start);
        let slot = self.orders.slot(ranks);
        let guess = slot.and_then(|slot| self.orders.guess(slot, keys.len()));
        if let Some(order) =
            guess.filter(|order| order.is_sorted_by(|&a, &b| rises(a.into(), b.into())))
        {
            let pieces = order.iter().map(|&index| piece(index.into()));
            reorder(&mut self.bytes, &mut self.moves, keys[0].start, pieces);
        } else {
            let repeat = sort::sort(&self.bytes, keys, ranks);
            if let Some(index) = repeat.filter(|_| !keep_repeats) {
                return Err(Repeat { index, key: keys[index] });
            }
            let layout = Layout::for_count(keys.len());
            let order = ranks.iter().map(|&rank| layout.index(rank));
            if let Some(slot) = slot {
                self.orders.remember(slot, order.clone());
            }
            reorder(&mut self.bytes, &mut self.moves, keys[0].start, order.map(piece));
        }
        Ok(())
    }
}

/// Rewrites the bytes from `start` on as `pieces`, now or later.
#[cfg_attr(for_speed, inline(always))]
fn reorder<P>(bytes: &mut Vec<u8>, moves: &mut Moves, start: usize, pieces: P)
where
    P: ExactSizeIterator<Item = Range<usize>> + Clone,
{
    if bytes.len() - start <= PER_PIECE.saturating_mul(pieces.len()).saturating_add(SMALL) {
        moves.settle(bytes, start);
        rearrange(bytes, start, pieces);
    } else {
        moves.note(start, pieces);
    }
}
