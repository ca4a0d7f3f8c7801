//! The first fault of spelling in one item that another does not have at the same place.

use std::collections::HashMap;

use dcbor_serde::{Error, Options};

use super::align::{self, Elements, Hunk};
use crate::notation::step;
use crate::parts;
use crate::scan::{ARRAY, MAP, TAG};

pub struct Fault {
    pub error: Error,
    /// The offset and the steps from which those of the error count.
    pub base: usize,
    pub steps: String,
}

impl Fault {
    fn here(error: Error) -> Self {
        Self { error, base: 0, steps: String::new() }
    }
}

/// Both items can be mended under `options`.
pub fn first(ours: &[u8], theirs: Option<&[u8]>, options: Options) -> Option<Fault> {
    if theirs == Some(ours) {
        return None;
    }
    let (error, head) = (options.validate(ours).err()?, parts::head(ours));
    let theirs = theirs.filter(|theirs| parts::head(theirs).major == head.major);
    let Some((theirs, other)) = theirs.and_then(|item| Some((item, options.validate(item).err()?)))
    else {
        return Some(Fault::here(error));
    };
    let is_alike = (error.kind(), error.offset()) == (other.kind(), other.offset());
    if !matches!(head.major, ARRAY | MAP | TAG) || parts::is_bignum(ours) {
        let is_shared = is_alike
            && head.len == parts::head(theirs).len
            && options.canonicalize(ours).ok() != options.canonicalize(theirs).ok();
        return (!is_shared).then(|| Fault::here(error));
    }
    if error.offset() == Some(0) && !(is_alike && head.len == parts::head(theirs).len) {
        return Some(Fault::here(error));
    }
    let inside = |member: &[u8], other: Option<&[u8]>, step: &dyn Fn() -> String| {
        let Fault { error, base, steps } = first(member, other, options)?;
        Some(Fault { error, base: parts::offset(ours, member) + base, steps: step() + &steps })
    };
    if head.major == TAG {
        return inside(parts::members(ours).next()?, parts::members(theirs).next(), &String::new);
    }
    if head.major == ARRAY {
        let mut pairs = parts::members(ours).zip(partners(ours, theirs, options)?).enumerate();
        return pairs
            .find_map(|(index, (member, other))| inside(member, other, &|| format!("[{index}]")));
    }
    let [our_keys, their_keys] = [ours, theirs].map(|map| {
        let keys = parts::entries(map).map(|(key, _)| options.canonicalize(key));
        Vec::from_iter(keys.map(Result::unwrap_or_default))
    });
    let others: HashMap<_, _> = their_keys.iter().zip(parts::entries(theirs).enumerate()).collect();
    let is_shared =
        |before, key| others.get(before).zip(others.get(key)).is_some_and(|(a, b)| a.0 < b.0);
    let mut before = None;
    our_keys.iter().zip(parts::entries(ours)).find_map(|(mended, (key, value))| {
        let (other_key, other_value) = others.get(mended).map(|&(_, entry)| entry).unzip();
        let before =
            before.replace(mended).filter(|&before| before > mended && !is_shared(before, mended));
        before
            .and_then(|before| out_of_order([before, mended], parts::offset(ours, key), options))
            .or_else(|| inside(key, other_key, &String::new))
            .or_else(|| inside(value, other_value, &|| step(key)))
    })
}

/// For each element of our array, the one of theirs that its value is compared with.
fn partners<'a>(ours: &[u8], theirs: &'a [u8], options: Options) -> Option<Vec<Option<&'a [u8]>>> {
    let mended = [options.canonicalize(ours).ok()?, options.canonicalize(theirs).ok()?];
    let [a, b] = mended.each_ref().map(|array| Elements::of(array));
    let (mut others, mut partners) = (parts::members(theirs), Vec::new());
    for Hunk { ours, theirs } in align::hunks(&a, &b).0 {
        partners.extend((partners.len()..ours.start).map(|_| others.next()));
        let changed = Vec::from_iter(others.by_ref().take(theirs.len()));
        partners.extend((0..ours.len()).map(|place| changed.get(place).copied()));
    }
    partners.resize_with(a.len(), || others.next());
    Some(partners)
}

/// The library stops at an item's first fault, so it is shown a map of only these two keys. The
/// second of them stands at `offset`.
fn out_of_order([before, key]: [&[u8]; 2], offset: usize, options: Options) -> Option<Fault> {
    let error = options.validate(&[&[0xa2], before, &[0], key, &[0]].concat()).err()?;
    Some(Fault { base: offset.saturating_sub(error.offset()?), ..Fault::here(error) })
}
