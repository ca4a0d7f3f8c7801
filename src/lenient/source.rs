//! An item as it arrived, with its sorted, shortest form, and the answers to what a decoder asks of
//! it.

use alloc::borrow::Cow;
use alloc::format;
use alloc::vec::Vec;
use core::cell::{OnceCell, RefCell};
use core::ops::Range;

use super::rewrites::{Rewrite, Rewrites};
use super::twins::{self, Twins};
use crate::de::{Decoder, Inherited, InputSource, Reading};
use crate::error::{Error, Result};
use crate::mend::{self, Goal, Order, Origins};
use crate::options::Options;
use crate::wire::head::{self, BYTES};
use crate::wire::item::{self, Item};
use crate::wire::number::{self, Integer, Wide};
use crate::wire::profile::Keys;
use crate::wire::{Rules, equality, float, outline, text, validate};

pub struct Arrival<'a> {
    received: &'a [u8],
    /// Nothing, if what was received is in that form itself.
    copy: Option<MendedCopy>,
    /// The caller's, with the depth that is left.
    options: Options,
    place: Setting,
    is_strict: bool,
    rewrites: RefCell<Rewrites>,
}

struct MendedCopy {
    bytes: Vec<u8>,
    goal: Goal,
    has_unusual_key: bool,
    /// Most reads never ask for these.
    origins: OnceCell<Origins>,
    twins: OnceCell<Twins>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Setting {
    Document,
    Verbatim,
    /// The empty map that stands in for the content of an empty `Verbatim`.
    StandIn,
}

impl<'a> Arrival<'a> {
    pub fn of_document(cbor: &'a [u8], inherited: Inherited) -> Result<Self> {
        Self::new(cbor, Setting::Document, inherited)
    }

    pub fn of_verbatim(cbor: &'a [u8], is_stand_in: bool, inherited: Inherited) -> Result<Self> {
        Self::new(cbor, if is_stand_in { Setting::StandIn } else { Setting::Verbatim }, inherited)
    }

    /// For the first item of `cbor`.
    fn new(cbor: &'a [u8], place: Setting, inherited: Inherited) -> Result<Self> {
        let (options, is_strict) = (inherited.options, inherited.reading == Reading::Strict);
        let choices = options.profile.choices();
        // Where the profile leaves text alone, reading changes none, whatever a writer would
        // refuse.
        let options = options
            .max_depth(inherited.depth)
            .require_nfc(options.require_nfc && choices.normal_text);
        let rules =
            if is_strict { options.rules() } else { options.rules().narrowed_to(Keys::Plain) };
        let arrival = |end: usize, copy| Self {
            received: &cbor[..end],
            copy,
            options,
            place,
            is_strict,
            rewrites: RefCell::default(),
        };
        if let Some(end) = validate::quick_end(cbor, 0, rules) {
            return Ok(arrival(end, None));
        }
        let goal =
            if is_strict || !choices.lenient_values { Goal::Canonical } else { Goal::Readable };
        let mend::Mended { bytes, end, seen } = mend::first(cbor, &options, goal)?;
        let copy = MendedCopy {
            bytes,
            goal,
            has_unusual_key: seen.unusual_key,
            origins: OnceCell::new(),
            twins: OnceCell::new(),
        };
        Ok(arrival(end, Some(copy)))
    }

    /// Where the item ends in what was received.
    pub fn end(&self) -> usize {
        self.received.len()
    }

    /// The item in sorted, shortest form.
    pub fn bytes(&self) -> &[u8] {
        self.copy.as_ref().map_or(self.received, |copy| &copy.bytes)
    }

    /// A decoder for the item, or for what starts inside its tag at `start`.
    pub fn decoder(&self, start: usize, inherited: Inherited) -> Decoder<'_> {
        let mut decoder =
            Decoder::with_source(self.bytes(), start, inherited, self, self.received.len());
        if let Some(MendedCopy { goal: Goal::Readable, has_unusual_key, .. }) = self.copy {
            decoder.expect_readable_copy(has_unusual_key);
        }
        decoder
    }

    /// `error`, with its offset in what was received.
    #[cold]
    pub fn placed(&self, error: Error) -> Error {
        match (error.offset(), self.origins_unless(self.is_strict)) {
            (Some(offset), Some(origins)) => error.without_offset().or_at(origins.of(offset)),
            // A strict read gives the offset of the byte string instead.
            _ if self.copy.is_some() || self.place == Setting::StandIn => error.without_offset(),
            _ => error,
        }
    }

    /// The origins of the copy, if there is one and they are needed.
    fn origins_unless(&self, needless: bool) -> Option<&Origins> {
        let copy = self.copy.as_ref().filter(|_| !needless)?;
        Some(copy.origins.get_or_init(|| mend::origins(self.received, &self.options, copy.goal)))
    }

    fn converts(&self) -> bool {
        self.options.profile.choices().lenient_values
    }

    /// The item at `at` and its end, unless it must be read as it is.
    fn changeable(&self, at: usize) -> Option<(Scalar<'_>, usize)> {
        self.scalar(at).filter(|_| !self.is_in_key(at))
    }

    /// The item at `at` and its end, if the profile converts any. A bignum is one item here.
    fn scalar(&self, at: usize) -> Option<(Scalar<'_>, usize)> {
        self.converts().then_some(())?;
        let bytes = self.bytes();
        Some(match item::read(bytes, at, Rules::ANY).ok()? {
            (Item::Tag(tag), content) if number::is_bignum(tag) && !self.options.opaque_bignums => {
                let initial =
                    *bytes.get(content).filter(|&&initial| head::major(initial) == BYTES)?;
                let (digits, end) = head::string(bytes, content, initial).ok()?;
                (Scalar::Bignum(tag, digits), end)
            }
            (item, end) => (Scalar::Basic(item), end),
        })
    }

    /// The form of a run of items that every run with the same values has too.
    fn comparable(&self, run: Range<usize>) -> Cow<'_, [u8]> {
        let run = self.rewrites.borrow().apply(self.bytes(), run);
        if !self.converts() || matches!(run, Cow::Borrowed(run) if equality::is_comparable(run)) {
            return run;
        }
        mend::form(&run, &self.options, Goal::Comparable).map_or(run, Cow::Owned)
    }
}

enum Scalar<'a> {
    Basic(Item<'a>),
    Bignum(u64, &'a [u8]),
}

impl InputSource for Arrival<'_> {
    fn received(&self, item: Range<usize>) -> &[u8] {
        if self.place == Setting::StandIn {
            return &[];
        }
        let Some(origins) = self.origins_unless(item.len() == self.bytes().len()) else {
            return if self.copy.is_some() { self.received } else { &self.received[item] };
        };
        let start = origins.of(item.start);
        &self.received[start..outline::item_end(self.received, start)]
    }

    fn raw(&self, item: Range<usize>, depth: usize) -> Result<Cow<'_, [u8]>> {
        let (options, bytes) = (self.options.max_depth(depth), &self.bytes()[item.clone()]);
        let raw = match (&self.copy, self.place) {
            (Some(_), Setting::Document) => {
                let received = self.received(item);
                options.validate(received).and(Ok(Cow::Borrowed(received)))
            }
            (Some(MendedCopy { goal: Goal::Readable, .. }), _) => {
                mend::first(bytes, &options, Goal::Canonical).map(|mended| Cow::Owned(mended.bytes))
            }
            _ => Ok(Cow::Borrowed(bytes)),
        };
        raw.map_err(|fault| {
            Error::data(format!(
                "a RawValue holds only valid bytes, and these are not ({}); a Received keeps any",
                fault.message()
            ))
        })
    }

    fn respelled(&self, at: usize) -> Option<(Item<'static>, usize)> {
        let (found, end) = self.changeable(at)?;
        let profile = self.options.profile;
        let head = match found {
            Scalar::Basic(Item::Simple(23)) => return Some((Item::Null, end)),
            Scalar::Basic(Item::Float(value)) => float::any(value, profile),
            Scalar::Bignum(tag, digits) => match number::integer(tag, digits, Rules::ANY.profile) {
                Ok(Integer::Basic(head)) => head,
                _ => return None,
            },
            Scalar::Basic(_) => return None,
        };
        Some((Item::of_number(head), end))
    }

    fn integer(&self, at: usize) -> Option<(Wide, usize)> {
        let (Scalar::Basic(Item::Float(value)), end) = self.changeable(at)? else { return None };
        Some((float::as_integer(value)?, end))
    }

    fn float(&self, at: usize) -> Option<(f64, usize)> {
        let (found, end) = self.changeable(at)?;
        let value = match found {
            Scalar::Bignum(tag, digits) => float::of_bignum(tag, digits),
            Scalar::Basic(item) => {
                let Wide { tag, magnitude } = item.as_integer()?;
                float::of_bignum(tag, &magnitude.to_be_bytes())
            }
        };
        Some((value?, end))
    }

    #[cfg(feature = "derive")]
    fn disguised_label(&self, at: usize) -> Option<head::Head> {
        let integer = match self.scalar(at)?.0 {
            Scalar::Bignum(tag, digits) => number::integer(tag, digits, Rules::ANY.profile),
            Scalar::Basic(Item::Float(value)) => {
                let Wide { tag, magnitude } = float::as_integer(value)?;
                return u64::try_from(magnitude).ok().map(|argument| {
                    let is_positive = tag == number::POSITIVE_BIGNUM;
                    head::Head::new(
                        if is_positive { head::UNSIGNED } else { head::NEGATIVE },
                        argument,
                    )
                });
            }
            Scalar::Basic(_) => return None,
        };
        if let Ok(Integer::Basic(head)) = integer { Some(head) } else { None }
    }

    #[cfg(feature = "derive")]
    fn count_notes(&self) -> usize {
        self.rewrites.borrow().count()
    }

    #[cfg(feature = "derive")]
    fn keep_notes(&self, count: usize) {
        self.rewrites.borrow_mut().keep(count)
    }

    fn compare_as_nfc(&self, at: usize) -> Option<usize> {
        let copy = self.copy.as_ref()?;
        let (Item::Text(found), end) = item::read(&copy.bytes, at, Rules::ANY).ok()? else {
            return None;
        };
        if text::is_nfc(found) {
            return None;
        }
        let options = self.options.require_nfc(false);
        let normal = mend::form(&copy.bytes[at..end], &options, Goal::Canonical)?;
        self.rewrites.borrow_mut().insert(at..end, Rewrite::Item(normal));
        let origins = self.origins_unless(!self.is_in_key(at))?;
        copy.twins.get_or_init(|| twins::find(&copy.bytes, origins, &options)).get(&at).copied()
    }

    fn is_in_key(&self, at: usize) -> bool {
        let has_unusual_key = self.copy.as_ref().is_some_and(|copy| copy.has_unusual_key);
        self.origins_unless(!has_unusual_key).is_some_and(|origins| origins.is_in_key(at))
    }

    fn sort(&self, mut at: usize, count: usize) -> Vec<Range<usize>> {
        let (bytes, mut spans, mut have_one_form) = (self.bytes(), Vec::new(), true);
        for _ in 0..count {
            let (end, has_one_form) = equality::scan(bytes, at).unwrap_or((bytes.len(), true));
            spans.push(at..end);
            (at, have_one_form) = (end, have_one_form && has_one_form);
        }
        let goal = (!have_one_form && self.converts()).then_some(Goal::Canonical);
        let order = Order::of(bytes, &spans, &self.options, goal);
        order.indices.into_iter().map(|index| spans[index].clone()).collect()
    }

    fn close_set(&self, elements: &[Range<usize>]) -> Option<usize> {
        if elements.len() < 2 {
            return None;
        }
        let forms = Vec::from_iter(elements.iter().map(|run| self.comparable(run.clone())));
        let Order { indices, first_repeat } = Order::of_forms(elements, &forms);
        if !indices.is_sorted_by_key(|&index| elements[index].start) {
            let start = elements.iter().map(|run| run.start).min()?;
            let end = elements.iter().map(|run| run.end).max()?;
            let sorted = indices.into_iter().map(|index| elements[index].clone()).collect();
            self.rewrites.borrow_mut().insert(start..end, Rewrite::Elements(sorted));
        }
        first_repeat
    }
}
