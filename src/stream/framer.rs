//! Takes exactly one item from a reader, checking it as its bytes arrive.

use alloc::format;
use alloc::vec::Vec;
use std::io::{self, BufRead};

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::wire::head::{self, BYTES, TEXT};
use crate::wire::walk::{Fault, Walker};
use crate::wire::{explain, validate};

/// Bounds what is copied beyond the item's end when a reader offers far more than the item.
const CHUNK: usize = 64 << 10;

/// Runs `take` on the bytes that the reader has ready, which are none only at its end.
pub fn with_available<R: BufRead, T>(reader: &mut R, take: impl FnOnce(&[u8]) -> T) -> Result<T> {
    loop {
        match reader.fill_buf() {
            Ok(bytes) => return Ok(take(bytes)),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::io(error)),
        }
    }
}

/// Replaces `item` with the reader's next item, or with nothing at a clean end.
/// On success the reader has given up that item and no more.
pub fn read_item(reader: &mut impl BufRead, options: &Options, item: &mut Vec<u8>) -> Result<()> {
    let rules = options.rules();
    let mut walker = Walker::new(0, rules);
    item.clear();
    loop {
        let taken = item.len();
        let whole = with_available(reader, |bytes| {
            // Most items lie within one buffer, where the fast check finds their end.
            let allowed = &bytes[..bytes.len().min(options.max_len)];
            let end = if taken == 0 { validate::quick_end(allowed, 0, rules) } else { None };
            item.extend_from_slice(&bytes[..end.unwrap_or(bytes.len().min(CHUNK))]);
            end.is_some()
        });
        if whole.map_err(|error| error.or_at(taken))? || item.is_empty() {
            reader.consume(item.len());
            return Ok(());
        }
        match advance(&mut walker, item, options.max_len) {
            Ok(()) => {
                item.truncate(walker.position());
                reader.consume(item.len() - taken);
                return Ok(());
            }
            Err(Fault { kind: ErrorKind::UnexpectedEof, .. }) if item.len() > taken => {
                reader.consume(item.len() - taken);
            }
            Err(Fault { kind: kind @ ErrorKind::LengthLimit, offset }) => {
                let message = format!("{} ({} bytes)", Error::of(kind), options.max_len);
                return Err(explain::locate(
                    item,
                    0,
                    rules,
                    Error::new(kind, message).or_at(offset),
                ));
            }
            Err(fault) => return Err(explain::fault(item, rules, fault)),
        }
    }
}

/// Walks as far as `bytes` go, and stops at the first head that takes the item past `max_len`.
fn advance(walker: &mut Walker, bytes: &[u8], max_len: usize) -> Result<(), Fault> {
    while walker.owed() > 0 {
        let offset = walker.position();
        let too_long = Err(Fault { kind: ErrorKind::LengthLimit, offset });
        // Every head still owed after this one takes at least a byte.
        if least_end(bytes, offset) + walker.owed() - 1 > max_len as u128 {
            return too_long;
        }
        walker.step(bytes)?;
        if walker.position() as u128 + walker.owed() > max_len as u128 {
            return too_long;
        }
    }
    Ok(())
}

/// The least end of the head or string at `at`. The first byte alone gives the head's width, so
/// the verdict does not depend on how the reader cuts the bytes.
fn least_end(bytes: &[u8], at: usize) -> u128 {
    let initial = bytes.get(at).copied().unwrap_or_default();
    let width = head::any_argument(&[initial; 9], 0, initial).map_or(1, |(_, width)| width);
    let content = match (head::major(initial), head::argument(bytes, at, initial)) {
        (BYTES | TEXT, Ok((len, _))) => len,
        _ => 0,
    };
    (at + width) as u128 + u128::from(content)
}
