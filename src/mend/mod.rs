//! Mending: one pass over any well-formed CBOR that writes a copy in sorted, shortest form.

mod maps;
mod order;
mod strings;
mod trail;

use alloc::format;
use alloc::vec::Vec;

pub use self::order::{Order, form};
pub use self::trail::Origins;
use self::trail::{Trace, Trail};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Options, Profile};
use crate::output::Output;
use crate::wire::head::{
    self, ARRAY, BYTES, DOUBLE, HALF, Head, MAP, NEGATIVE, NULL, SINGLE, TAG, TEXT, UNDEFINED,
    UNSIGNED,
};
use crate::wire::keys::Key;
use crate::wire::loose::Cursor;
use crate::wire::{explain, float, item, link, number};

/// What the copy is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// It obeys every rule of the profile.
    Canonical,
    /// It is CDE, but that a bignum stays one, however small. So no item changes its kind and no
    /// text changes, and the decoder can judge each by the type that it fills.
    Readable,
    /// Two items have the same copy if they have one value, however their numbers are spelled.
    Comparable,
}

/// The tags that refer to an earlier string, and to an earlier shared item, by counting.
const REFERENCES: [u64; 2] = [25, 29];

/// The copy of an input's first item.
pub struct Mended {
    pub bytes: Vec<u8>,
    /// Where the item ends in the input.
    pub end: usize,
    pub seen: Seen,
}

/// What was met on the way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Seen {
    /// A tag of [`REFERENCES`].
    pub reference: bool,
    /// An entry that moved, or a string that changed. Only for [`Goal::Canonical`].
    pub disturbance: bool,
    /// A key that is not an integer, a byte string or text in NFC. Only for [`Goal::Readable`].
    pub unusual_key: bool,
}

/// Mends the first item of `cbor`.
pub fn first(cbor: &[u8], options: &Options, goal: Goal) -> Result<Mended> {
    let mut mender = Mender::new(cbor, options, goal, ());
    mender.run()?;
    Ok(Mended { bytes: mender.out.bytes, end: mender.cursor.position, seen: mender.seen })
}

/// Mends `cbor` again, which must have worked before, to find where each part of the copy is from.
#[cold]
pub fn origins(cbor: &[u8], options: &Options, goal: Goal) -> Origins {
    let mut mender = Mender::new(cbor, options, goal, Trail::default());
    mender.run().map(|()| mender.trace.finish()).unwrap_or_default()
}

/// Mends `cbor` again up to its first reference, for an error with that one's place and path.
#[cold]
pub fn refuse_references(cbor: &[u8], options: &Options) -> Result<()> {
    Mender { refuses_references: true, ..Mender::new(cbor, options, Goal::Canonical, ()) }.run()
}

struct Mender<'a, T> {
    cursor: Cursor<'a>,
    /// The rules of the copy.
    options: Options,
    goal: Goal,
    out: Output,
    /// The keys of the open maps that are not text: where each is in the copy, and in the input.
    rival_keys: Vec<(Key, usize)>,
    /// Room for the chunks of a string.
    joined: Vec<u8>,
    seen: Seen,
    refuses_references: bool,
    trace: T,
}

impl<'a, T: Trace> Mender<'a, T> {
    fn new(cbor: &'a [u8], options: &Options, goal: Goal, trace: T) -> Self {
        let options = match goal {
            Goal::Canonical => *options,
            _ => options.profile(Profile::Cde).require_nfc(false),
        };
        let (out, rival_keys, joined, seen, refuses_references) = Default::default();
        let cursor = Cursor { input: cbor, position: 0 };
        Self { cursor, options, goal, out, rival_keys, joined, seen, refuses_references, trace }
    }

    fn run(&mut self) -> Result<()> {
        if self.goal == Goal::Readable {
            // Room for a small item, and for sorting it. The input may go on far beyond the item.
            self.out.bytes.reserve(2 * self.cursor.input.len().min(2048) + 128);
        }
        self.item(self.options.max_depth)
            .map_err(|error| explain::in_words_of(self.options.profile, error))?;
        self.out.settled(0);
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn item(&mut self, depth: usize) -> Result<()> {
        let (at, start) = (self.cursor.position, self.out.len());
        let (initial, argument) = self.cursor.head()?;
        match (head::major(initial), argument) {
            (ARRAY, len) => return self.array(len, at, depth),
            (MAP, len) => return self.map(len, at, depth),
            (TAG, Some(tag)) => return self.tag(tag, at, depth),
            (major @ (BYTES | TEXT), len) => return self.string(major, len, at),
            (UNSIGNED, Some(argument)) => self.out.shortest(UNSIGNED, argument),
            (NEGATIVE, Some(argument)) if number::negative(argument).is_ok() => {
                self.out.shortest(NEGATIVE, argument)
            }
            (_, Some(argument)) if initial == DOUBLE && float::is_plain_double(argument) => {
                self.out.head(Head { initial, argument })
            }
            (_, argument) => {
                self.other_scalar(Head { initial, argument: argument.unwrap_or(0) }, at)?
            }
        }
        self.trace.add(at, self.out.len() - start);
        Ok(())
    }

    fn other_scalar(&mut self, found: Head, at: usize) -> Result<()> {
        let (profile, compares) = (self.options.profile, self.goal == Goal::Comparable);
        let mended = match found.initial {
            HALF | SINGLE | DOUBLE if compares => {
                Ok(float::any(float::value(found), Profile::Dcbor))
            }
            HALF | SINGLE | DOUBLE => float::checked(float::value(found), profile),
            UNDEFINED if compares => Ok(Head::simple(NULL)),
            initial if head::major(initial) == NEGATIVE && compares => {
                return self.integer(number::NEGATIVE_BIGNUM, &found.argument.to_be_bytes(), at);
            }
            initial if head::major(initial) == NEGATIVE => {
                number::negative_head(found.argument, profile)
            }
            initial => item::read_simple(self.cursor.input, at, initial, profile).map(|_| found),
        };
        self.out.head(mended.map_err(|kind| self.cursor.fault(kind, at))?);
        Ok(())
    }

    fn array(&mut self, len: Option<u64>, at: usize, depth: usize) -> Result<()> {
        let (depth, start) = (self.cursor.inside(depth, at)?, self.out.len());
        let pending = match len {
            Some(len) => {
                self.out.shortest(ARRAY, len);
                self.trace.add(at, self.out.len() - start);
                None
            }
            None => Some((self.out.reserve_head(), self.trace.reserve_head(at))),
        };
        let count = self.elements(len, depth)?;
        if let Some((head, piece)) = pending {
            self.out.fill_head(head, Head::sized(ARRAY, count));
            self.trace.fill_head(piece, Head::sized(ARRAY, count));
        }
        Ok(())
    }

    #[inline]
    fn elements(&mut self, len: Option<u64>, depth: usize) -> Result<usize> {
        let mut count = 0;
        while self.cursor.has_more(len, count) {
            self.item(depth).map_err(|error| error.in_element(count))?;
            count += 1;
        }
        Ok(count)
    }

    /// [`item`](Self::item), for places that are too rare to be worth a copy of it.
    #[inline(never)]
    fn rare_item(&mut self, depth: usize) -> Result<()> {
        self.item(depth)
    }

    fn tag(&mut self, tag: u64, at: usize, depth: usize) -> Result<()> {
        let (depth, start) = (self.cursor.inside(depth, at)?, self.out.len());
        let only_links = self.options.profile.choices().only_links;
        if only_links && tag != link::TAG {
            return Err(self.cursor.fault(ErrorKind::NotInProfile, at));
        }
        let holds = self.cursor.input.get(self.cursor.position).copied().map(head::major);
        let is_bignum = number::is_bignum(tag) && !self.options.opaque_bignums;
        if is_bignum && (holds == Some(BYTES) || self.goal == Goal::Canonical) {
            return self.bignum(tag, at);
        }
        self.seen.reference |= REFERENCES.contains(&tag) && holds == Some(UNSIGNED);
        if self.refuses_references && self.seen.reference {
            return Err(reference(tag).or_at(at));
        }
        self.out.shortest(TAG, tag);
        let content = self.out.len();
        self.trace.add(at, content - start);
        self.rare_item(depth)?;
        if only_links {
            link::check(tag, &self.out.bytes, content)
                .map_err(|kind| self.cursor.fault(kind, at))?;
        }
        Ok(())
    }

    fn bignum(&mut self, tag: u64, at: usize) -> Result<()> {
        let (content_at, start) = (self.cursor.position, self.out.len());
        let (initial, len) = self.cursor.head()?;
        if head::major(initial) != BYTES {
            return Err(self.cursor.fault(ErrorKind::NonCanonicalBignum, at));
        }
        self.with_content(BYTES, len, content_at, |this, digits| {
            this.seen.disturbance |= digits.len() <= 8 || digits[0] == 0;
            this.integer(tag, digits, at)
        })?;
        self.trace.add(at, 1);
        self.trace.add(content_at, self.out.len() - start - 1);
        Ok(())
    }

    /// Writes the integer that tag 2 or 3 around `digits` stands for.
    fn integer(&mut self, tag: u64, digits: &[u8], at: usize) -> Result<()> {
        let double =
            (self.goal == Goal::Comparable).then(|| float::of_bignum(tag, digits)).flatten();
        if let Some(double) = double {
            self.out.head(float::any(double, Profile::Dcbor));
        } else if self.goal == Goal::Readable {
            self.out.shortest(TAG, tag);
            self.out.string(BYTES, number::significant(digits));
        } else {
            let written = self.out.integer(tag, digits, self.options.max_depth(1).rules());
            written.map_err(|kind| self.cursor.fault(kind, at))?;
        }
        Ok(())
    }
}

#[cold]
fn reference(tag: u64) -> Error {
    Error::data(format!(
        "tag {tag} refers to an earlier item by its position, which would change; send the item in \
         canonical form, or without references"
    ))
}
