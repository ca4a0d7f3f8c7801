//! Finds where each item of a stream of any CBOR ends. The rest is checked once an item is whole.

use super::framer::too_long;
use crate::error::{Error, ErrorKind, Result};
use crate::lenient::{self, Visit};
use crate::options::Options;
use crate::wire::head::{self, BYTES, TEXT};
use crate::wire::outline::Outline;
use crate::wire::walk::Fault;

/// What a lenient framer calls. Through these pointers, a program that makes none links none of it.
#[derive(Debug)]
pub struct Leniency {
    /// Goes on through the item that the bytes start with. Returns whether it is whole.
    pub advance: fn(&mut Outline, &[u8], &Options) -> Result<bool>,
    /// Visits that item. If it is not whole, the error says where it breaks off.
    pub read: fn(&Options, &[u8], Visit<'_>) -> Result<usize>,
}

pub const LENIENCY: &Leniency = &Leniency { advance, read: lenient::read };

fn advance(outline: &mut Outline, bytes: &[u8], options: &Options) -> Result<bool> {
    while !outline.is_complete() {
        let (at, owed) = (outline.position(), outline.owed());
        let (least_end, has_passed) = match outline.step(bytes) {
            Ok(_) => (outline.position() as u128 + outline.owed(), true),
            Err(Fault { kind: ErrorKind::UnexpectedEof, .. }) => {
                (string_end(bytes, at) + owed - 1, false)
            }
            Err(fault) => {
                return Err(
                    first_fault(bytes, options).unwrap_or_else(|| Error::of(fault.kind).or_at(at))
                );
            }
        };
        if least_end > options.max_len as u128 {
            return Err(beyond_limit(&bytes[..at], options));
        }
        if !has_passed {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The end that the head at `at` claims, if it is whole and that of a string.
fn string_end(bytes: &[u8], at: usize) -> u128 {
    let initial = bytes.get(at).copied().unwrap_or_default();
    match (head::major(initial), head::any_argument(bytes, at, initial)) {
        (BYTES | TEXT, Ok((len, from))) => from as u128 + u128::from(len),
        _ => 0,
    }
}

/// The first fault of an item, which has a path too.
#[cold]
fn first_fault(bytes: &[u8], options: &Options) -> Option<Error> {
    lenient::read(options, bytes, &mut |_| Ok(())).err()
}

/// The error for the head that follows `before`, unless an earlier one is at fault.
#[cold]
fn beyond_limit(before: &[u8], options: &Options) -> Error {
    let limit = too_long(options.max_len);
    match first_fault(before, options) {
        Some(cut) if cut.kind() == ErrorKind::UnexpectedEof => {
            cut.reworded(limit.kind(), alloc::string::String::from(limit.message()))
        }
        other => other.unwrap_or(limit),
    }
}
