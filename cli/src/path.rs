//! `--path`: finds a part of an item by its path, as errors and `diff` spell it.
//!
//! Errors put no quotes around a text key and cut a long one short, so a path cannot be split into
//! steps beforehand. Each map's keys are matched against what is left of it.

use std::borrow::Cow;

use dcbor_serde::Options;
use unicode_normalization::UnicodeNormalization;

use crate::args::{Profile, Reading};
use crate::embedded::Around;
use crate::notation::{
    FAITHFUL, escaped, in_ascii, notation, notation_of_key, place, shortened, step,
};
use crate::parts::{self, Head};
use crate::position::Position;
use crate::report::{Failure, Result};
use crate::scan::{ARRAY, BYTES, MAP, Scanner, TAG, TEXT};

/// How many keys the message about a missing one lists.
const LISTED: usize = 8;

#[derive(Clone, Default)]
pub struct Trail {
    /// The way so far, in a spelling that can mean nothing else.
    pub steps: String,
    pub position: Position,
    /// Whether a key was matched by anything but its whole name or value.
    pub is_loose: bool,
    depth: usize,
    pub around: Around,
}

pub struct Found {
    pub bytes: Vec<u8>,
    pub trail: Trail,
    /// The steps to another part that the path could mean.
    pub rival: Option<String>,
}

/// The part that `path` names of the well-formed `item` at `position`.
pub fn find(item: &[u8], position: &Position, path: &str, reading: Reading) -> Result<Found> {
    let top = Trail { position: position.clone(), ..Trail::default() };
    let mut search = Search { reading, found: Vec::new(), miss: None };
    let has_mark = path.is_empty() || path.starts_with(['.', '[']);
    if has_mark {
        search.walk(item, path, top.clone())?;
    }
    if !path.is_empty() {
        // The first step has no dot, even if its key starts with a dot or a bracket.
        search.walk(item, &format!(".{path}"), Trail { is_loose: has_mark, ..top })?;
    }
    search.found.sort_by_key(|(_, trail)| trail.is_loose);
    let mut found = search.found.into_iter();
    match (found.next(), found.next()) {
        (Some((_, first)), Some((_, second))) if first.is_loose == second.is_loose => {
            let [first, second] = [first, second].map(|trail| trail.steps);
            Err(Failure::Data(format!(
                "--path could mean {} or {}; write each key in full, in brackets",
                place(&first, ""),
                place(&second, "")
            )))
        }
        (Some((bytes, trail)), rival) => {
            Ok(Found { bytes, trail, rival: rival.map(|(_, trail)| trail.steps) })
        }
        (None, _) if path == "." => find(item, position, "", reading),
        (None, _) => {
            // JSON and notation have their keys in NFC by now.
            let normal = Some(String::from_iter(path.nfc()))
                .filter(|normal| normal != path && reading.profile == Profile::Dcbor);
            let found = normal.and_then(|normal| find(item, position, &normal, reading).ok());
            let found = found
                .map(|found| Found { trail: Trail { is_loose: true, ..found.trail }, ..found });
            found.ok_or_else(|| search.miss.map_or(Failure::Closed, |(_, failure)| failure))
        }
    }
}

/// The steps to the innermost value of the well-formed `item` that holds the byte at `offset`.
pub fn steps_to(item: &[u8], offset: usize) -> String {
    let holds = |part: &[u8]| {
        offset.checked_sub(parts::offset(item, part)).is_some_and(|at| at < part.len())
    };
    let (mut steps, mut part) = (String::new(), item);
    loop {
        let inner = match parts::head(part).major {
            ARRAY => parts::members(part)
                .enumerate()
                .find(|(_, it)| holds(it))
                .map(|(index, it)| (format!("[{index}]"), it)),
            MAP => parts::entries(part).find(|(_, it)| holds(it)).map(|(key, it)| (step(key), it)),
            TAG => parts::members(part).find(|it| holds(it)).map(|it| (String::new(), it)),
            _ => None,
        };
        let Some((step, inner)) = inner else { return steps };
        steps += &step;
        part = inner;
    }
}

struct Search {
    reading: Reading,
    found: Vec<(Vec<u8>, Trail)>,
    /// Why the attempt that came furthest failed, and how much of the path was left.
    miss: Option<(usize, Failure)>,
}

impl Search {
    fn walk(&mut self, item: &[u8], rest: &str, trail: Trail) -> Result<()> {
        if rest.is_empty() {
            self.found.push((item.into(), trail));
            return Ok(());
        }
        let (head, limit) = (parts::head(item), usize::from(self.reading.max_depth));
        if trail.depth > limit {
            return Err(Failure::Data(format!(
                "--path leads deeper than {limit} levels (byte {}); raise --max-depth",
                trail.position.byte()
            )));
        }
        let below = |offset: usize, step: &str, is_loose: bool| Trail {
            steps: format!("{}{step}", trail.steps),
            position: trail.position.plus(offset),
            is_loose: trail.is_loose || is_loose,
            depth: trail.depth + 1,
            around: match (head.major, head.argument) {
                (TAG, Some(tag)) => trail.around.inside(tag),
                _ => trail.around,
            },
        };
        let what = match head.major {
            // Its bytes are digits, whatever else they spell.
            TAG if parts::is_bignum(item) => format!("the bignum {}", shortened(&notation(item))),
            TAG if self.reading.profile == Profile::DagCbor && head.argument == Some(42) => {
                "a link".into()
            }
            TAG => return self.walk(&item[head.len..], rest, below(head.len, "", false)),
            BYTES if trail.around.is_opaque => {
                "a byte string whose tag says that it holds no item".into()
            }
            BYTES => match parts::content(item) {
                content if Scanner::is_item(&content, usize::MAX) => {
                    let trail =
                        Trail { position: trail.position.inside(item), ..below(0, "", false) };
                    return self.walk(&content, rest, trail);
                }
                _ => "a byte string that holds no item".into(),
            },
            ARRAY => {
                let index = bracket(rest).and_then(|(inner, rest)| {
                    let index: usize = inner.trim().parse().ok()?;
                    Some((index, parts::members(item).nth(index)?, rest))
                });
                if let Some((index, element, rest)) = index {
                    let trail = below(parts::offset(item, element), &format!("[{index}]"), false);
                    return self.walk(element, rest, trail);
                }
                match parts::members(item).count() {
                    0 => "an empty array".into(),
                    len => format!("an array with the elements [0] to [{}]", len - 1),
                }
            }
            MAP => {
                let (wanted, mut exact) = (Wanted::new(rest, self.reading), None);
                for (key, value) in parts::entries(item) {
                    let Some((rest, is_loose)) = wanted.matches(key) else { continue };
                    let at_key = trail.position.plus(parts::offset(item, key));
                    let trail = below(parts::offset(item, value), &step(key), is_loose);
                    if !is_loose
                        && exact.replace(trail.steps.clone()).as_ref() == Some(&trail.steps)
                    {
                        return Err(Failure::Data(format!(
                            "--path meets a key that occurs twice (byte {}, at {})",
                            at_key.byte(),
                            place(&trail.steps, "")
                        )));
                    }
                    self.walk(value, rest, trail)?;
                }
                keys(item)
            }
            _ => shortened(&notation(item)),
        };
        self.missed(rest, &trail, &what);
        Ok(())
    }

    fn missed(&mut self, rest: &str, trail: &Trail, what: &str) {
        if self.miss.as_ref().is_some_and(|(left, _)| *left <= rest.len()) {
            return;
        }
        let wanted = shortened(&escaped(place(rest, "")));
        let failure = if rest == "." {
            Failure::Io("--path ends with a dot; write the empty key as [\"\"]".into())
        } else if rest.starts_with('[') && bracket(rest).is_none() {
            Failure::Io(format!("--path has a bad step at {wanted}; write it like a.b[3][\"c.d\"]"))
        } else {
            let (at, offset) = (place(&trail.steps, "the whole item"), trail.position.byte());
            Failure::Data(format!("--path finds no {wanted}: {at} is {what} (byte {offset})"))
        };
        self.miss = Some((rest.len(), failure));
    }
}

fn keys(map: &[u8]) -> String {
    let steps = parts::entries(map).take(LISTED + 1).map(|(key, _)| match place(&step(key), "") {
        // Without quotes, the text "1" would pass for a number.
        name if name.parse::<f64>().is_ok() => format!("[\"{name}\"]"),
        name => name.into(),
    });
    let mut steps: Vec<String> = steps.collect();
    if let Some(last) = steps.get_mut(LISTED) {
        *last = "…".into();
    }
    if steps.is_empty() {
        "an empty map".into()
    } else {
        format!("a map with {}", steps.join(", "))
    }
}

/// What is inside the brackets that `path` starts with, and the steps after them.
fn bracket(path: &str) -> Option<(&str, &str)> {
    let inner = path.strip_prefix('[')?;
    let (mut depth, mut quote, mut is_escaped) = (0, None, false);
    for (at, c) in inner.char_indices() {
        match (quote, c) {
            // `diff` cuts a long key inside its quotes, or even inside an escape.
            (Some(_), '…') if inner[at..].starts_with("…]") && is_cut(&inner[..at]) => {
                quote = None
            }
            (Some(_), _) if is_escaped => {}
            (Some(open), _) if c == open => quote = None,
            (Some(_), _) => {}
            (None, '"' | '\'') => quote = Some(c),
            (None, '[') => depth += 1,
            (None, ']') if depth == 0 => {
                return Some((&inner[..at], &inner[at + 1..])).filter(|(_, rest)| is_step(rest));
            }
            (None, ']') => depth -= 1,
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// Whether a `…` after this much of a key may be where a message cut it, and not the key's own.
fn is_cut(start: &str) -> bool {
    start.chars().count() >= 40
}

fn is_step(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with(['.', '['])
}

/// The next step of a path, as a key of a map.
enum Wanted<'a> {
    /// All that follows a dot, and whether the profile puts keys in NFC.
    Name(&'a str, bool),
    Bracket {
        spelled: &'a str,
        key: Option<Vec<u8>>,
        /// That key as the profile writes it.
        mended: Option<Vec<u8>>,
        rest: &'a str,
        options: Options,
    },
    Nothing,
}

impl<'a> Wanted<'a> {
    fn new(path: &'a str, reading: Reading) -> Self {
        match (path.strip_prefix('.'), bracket(path)) {
            (Some(name), _) => Self::Name(name, reading.profile == Profile::Dcbor),
            (_, Some((spelled, rest))) => {
                let key = FAITHFUL.max_depth(64).from_diagnostic(spelled).ok();
                let options = reading.options();
                let mended = key.as_ref().and_then(|key| options.canonicalize(key).ok());
                Self::Bracket { spelled, key, mended, rest, options }
            }
            _ => Self::Nothing,
        }
    }

    /// The steps that are left if this step names `key`, and whether it does so only loosely.
    fn matches(&self, key: &[u8]) -> Option<(&'a str, bool)> {
        match self {
            Self::Name(path, is_normal) if matches!(parts::head(key), Head { major: TEXT, .. }) => {
                by_name(path, &String::from_utf8(parts::content(key).into()).ok()?, *is_normal)
            }
            Self::Bracket { key: Some(wanted), mended, rest, options, .. } => {
                let key = options.profile(dcbor_serde::Profile::Cde).canonicalize(key).ok()?;
                let is_mended = || mended.is_some() && options.canonicalize(&key).ok() == *mended;
                (key == *wanted || is_mended()).then_some((rest, key != *wanted))
            }
            Self::Bracket { spelled, rest, .. } => {
                let (whole, start) = (notation_of_key(key), spelled.split_once('…')?.0);
                (is_cut(start) && (whole.starts_with(start) || in_ascii(&whole).starts_with(start)))
                    .then_some((rest, true))
            }
            _ => None,
        }
    }
}

fn by_name<'a>(path: &'a str, name: &str, is_normal: bool) -> Option<(&'a str, bool)> {
    let after = |spelled: &str| path.strip_prefix(spelled).filter(|rest| is_step(rest));
    if let Some(rest) = after(name) {
        return Some((rest, name.is_empty() || name.contains(['.', '['])));
    }
    let normal = if is_normal { name.nfc().collect() } else { Cow::Borrowed(name) };
    let spellings = [Cow::Borrowed(name), escaped(name).into(), normal];
    let rest = spellings.iter().find_map(|spelled| {
        let cut = path
            .split_once('…')
            .filter(|(start, rest)| is_cut(start) && spelled.starts_with(start) && is_step(rest));
        after(spelled).or(cut.map(|(_, rest)| rest))
    });
    rest.map(|rest| (rest, true))
}
