//! Trying the untagged variants of an enum, one after another in place.

use serde::de::{self, DeserializeSeed, MapAccess};

use super::{Names, Session, Whole, question, unknown_variant};
use crate::de::Reading;
use crate::de::decoder::Decoder;
use crate::error::{Error, ErrorKind, Result};
use crate::wire::head::{self, TAG};
use crate::wire::label;

/// What the decoder says of an attempt.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    /// Its value or error is the outcome.
    Final,
    /// That is the outcome unless a later attempt is better.
    Best,
    Worse,
    /// The same variant is to be tried once more.
    Again,
}

/// The asking half: the best outcome so far, and which variant is next.
pub struct Attempts<T, E> {
    outcome: Option<Result<T, E>>,
    next: usize,
    variants: usize,
}

impl<T, E: de::Error> Attempts<T, E> {
    /// For this many variants.
    #[inline]
    pub fn among(variants: usize) -> Self {
        Self { outcome: None, next: 0, variants }
    }

    /// The index of the variant to try, which is past the last if none is left.
    #[inline]
    pub fn next(&self) -> usize {
        self.next
    }

    /// Tries that variant.
    #[inline]
    pub fn attempt<'de, A, S>(&mut self, session: &mut Session<A>, seed: S)
    where
        A: MapAccess<'de, Error = E>,
        S: DeserializeSeed<'de, Value = T>,
    {
        let result = match session.ask(question::ATTEMPT, &[]) {
            Ok(_) => session.aside(Whole(seed)),
            Err(limit) => return self.end(Err(limit)),
        };
        self.judge(session, result);
    }

    fn judge<'de, A>(&mut self, session: &mut Session<A>, result: Result<T, E>)
    where
        A: MapAccess<'de, Error = E>,
    {
        match session.ask(question::VERDICT, &[]) {
            Err(limit) => return self.end(Err(limit)),
            Ok(Some(verdict)) if verdict == Verdict::Again as u64 => return,
            Ok(Some(verdict)) if verdict == Verdict::Worse as u64 => {}
            Ok(Some(verdict)) if verdict == Verdict::Best as u64 => self.outcome = Some(result),
            Ok(_) => return self.end(result),
        }
        self.next += 1;
        if self.next == self.variants && session.says_yes(question::NEXT_ROUND) {
            self.next = 0;
        }
    }

    fn end(&mut self, outcome: Result<T, E>) {
        (self.outcome, self.next) = (Some(outcome), self.variants);
    }

    /// The value, or the error of the attempt that got furthest.
    #[inline]
    pub fn outcome(self) -> Result<T, E> {
        self.outcome.unwrap_or_else(|| Err(E::custom("no variant matches")))
    }
}

/// The answering half: how far each attempt got, and what it cost.
pub struct Trials {
    /// Where the item starts.
    pub start: usize,
    /// What was left of the size hints and of the work at that start.
    hints: usize,
    work: u64,
    round: Round,
    last: Trial,
    /// The error's offset and the reach of the attempt that got furthest.
    furthest: Option<(usize, usize)>,
    /// The furthest reach of any attempt.
    reached: usize,
    /// Where a float or a bignum stands in place of the key of a named variant, which it equals.
    disguised_key: Option<usize>,
    /// How many notes a lenient read had taken before the last attempt.
    notes: usize,
}

/// Lenient reading converts no number until each variant has refused it as it is.
#[derive(Clone, Copy, PartialEq)]
enum Round {
    NotBegun,
    /// With what the decoder needs to release its conversions.
    First(bool),
    Second,
}

#[derive(Clone, Copy, Default)]
struct Trial {
    /// The offset of its error, if it failed.
    failure: Option<usize>,
    is_limit: bool,
    reached: usize,
    /// The bytes that it read in vain, if it is taken back.
    cost: usize,
}

impl Trials {
    #[inline]
    pub fn new(de: &Decoder<'_>, start: usize) -> Self {
        let (hints, work, last) = (de.hints, de.work.left(), Trial::default());
        Self {
            start,
            hints,
            work,
            round: Round::NotBegun,
            last,
            furthest: None,
            reached: start,
            disguised_key: None,
            notes: 0,
        }
    }

    /// Takes note if the item at `at`, which is none of `names`, has the value of one.
    #[inline]
    pub fn suspect(&mut self, de: &Decoder<'_>, at: usize, names: Names) {
        let Some(key) = de.lenient().and_then(|source| source.disguised_label(at)) else { return };
        if names.iter().any(|name| label::parse(name) == Some(key)) {
            self.disguised_key = Some(at);
        }
    }

    /// Before each attempt.
    #[inline]
    pub fn open(&mut self, de: &mut Decoder<'_>) -> Result<()> {
        if self.round == Round::NotBegun {
            self.round = Round::First(de.hold_conversions());
        }
        self.notes = de.lenient().map_or(0, |source| source.count_notes());
        de.work.spend(0)?;
        self.disguised_key.map_or(Ok(()), |at| refuse_disguised_key(de, at))
    }

    /// After all variants have failed: whether they get another round.
    #[inline]
    pub fn next_round(&mut self, de: &mut Decoder<'_>) -> bool {
        let Round::First(held) = self.round else { return false };
        (self.round, self.furthest) = (Round::Second, None);
        de.release_conversions(held)
    }

    /// At the end of the choice.
    #[inline]
    pub fn close(&mut self, de: &mut Decoder<'_>) {
        self.next_round(de);
        de.close_layer();
    }

    #[inline]
    pub fn record(&mut self, error: Option<&Error>, reached: usize, cost: usize) {
        let kind = error.map(Error::kind);
        let is_limit = matches!(kind, Some(ErrorKind::DepthLimit | ErrorKind::WorkLimit));
        let failure = error.map(|error| error.offset().unwrap_or(self.start));
        self.last = Trial { failure, is_limit, reached, cost };
    }

    pub fn has_failed(&self) -> bool {
        self.last.failure.is_some()
    }

    /// Pays for the last attempt, which is taken back.
    pub fn pay(&mut self, de: &mut Decoder<'_>) -> Result<()> {
        (de.hints, self.reached) = (self.hints, self.reached.max(self.last.reached));
        de.work.spend(1 + self.last.cost)?;
        de.work.check_part(self.work, self.reached - self.start)
    }

    /// A success, a limit and a broken rule are final. Other failures rank by how far they got.
    #[inline]
    pub fn verdict(&mut self, de: &mut Decoder<'_>) -> Result<Verdict> {
        let Some(offset) = self.last.failure.filter(|_| !self.last.is_limit && !de.doomed) else {
            return Ok(Verdict::Final);
        };
        self.pay(de)?;
        if let Some(source) = de.lenient() {
            source.keep_notes(self.notes);
        }
        let rank = Some((offset, self.last.reached));
        let verdict = if rank > self.furthest { Verdict::Best } else { Verdict::Worse };
        self.furthest = self.furthest.max(rank);
        Ok(verdict)
    }
}

/// A key is never converted, so it selects no variant. Nor may an untagged variant get it as the
/// integer of another. Only where the profile tells 1.0 from 1 may one take a float as it is.
#[cold]
fn refuse_disguised_key(de: &mut Decoder<'_>, at: usize) -> Result<()> {
    let stays_a_float = head::major(de.input[at]) != TAG
        && !de.options.profile.reduces_floats()
        && de.reading != Reading::Converting;
    if stays_a_float { Ok(()) } else { Err(de.unknown(at, &[], unknown_variant)) }
}
