//! The one step that decides what form an input has, and what must be said about that.
//!
//! A reading is valid if it gives well-formed CBOR. The first valid one is taken, in this order:
//! the form that the file's name promises; hex, notation, base64 and binary; then the forms of
//! [`pasted`]. Each other valid reading that gives other bytes is a rival, and is named in a note.
//! If none is valid, the fault to report is that of the form which the input most looks like.

use std::io::BufReader;

use serde::de::IgnoredAny;

use super::hex::is_gap;
use super::items::Items;
use super::looks::{
    GLANCE, decode, glance, is_document, is_prose, likeliest, opens_document, opens_with_bracket,
};
use super::pasted::{self, Paste};
use super::rivals::{as_message, rivalry};
use super::{CHUNK, seams};
use crate::args::Form::{self, Auto, Base64, Cbor, Diag, Hex, Json, List, Ur};
use crate::args::Reading;
use crate::report::{Failure, Result};
use crate::scan::{Scanner, TEXT};

/// No longer input is valid in two forms by chance, so its rivals are not sought.
const RIVALS: usize = 1 << 20;

/// How many words of a label are passed in search of the data after it.
const LABEL_WORDS: usize = 32;

const LAST_ZERO: &str = "gdb leaves out a zero at the end of an array, which `p/x` prints";

const AS_TYPED: &str =
    "its characters were read as bytes of CBOR; if they are hex, pass --from hex";
const HOLLOW: &str = "read as text that holds no item; if it is binary, pass --from cbor";

pub const JSON: &str = "JSON";
const ALL_TEXT: &str =
    "read as cbor, although it is all text, and may be a message; if it is CBOR, pass --from cbor";

/// What is known about an input before it is read.
#[derive(Clone, Copy)]
pub struct Clues {
    pub reading: Reading,
    /// The form that its name promises.
    pub named: Option<Form>,
    /// Whether it was typed on the command line, and so is not binary.
    pub is_typed: bool,
}

pub struct Guess {
    pub form: Form,
    pub content: Content,
    pub notes: Vec<String>,
    /// What kind of notation it is, unless a flag or its name has said that it is notation.
    pub text_kind: Option<&'static str>,
}

pub enum Content {
    /// The input is still to be read, in the guessed form.
    Input,
    /// These bytes, in this form, stand in for all of the input.
    Unwrapped(Form, Vec<u8>),
    /// The input's one item.
    Item(Vec<u8>),
}

/// A valid reading in one of the plain forms.
struct Trial {
    form: Form,
    bytes: Vec<u8>,
    /// Whether it is valid by more than chance. If not, it is never taken.
    is_likely: bool,
    notes: Vec<String>,
}

impl Clues {
    /// The form that a flag or the name fixes, or `Auto`.
    fn told(&self) -> Form {
        match (self.reading.from, self.named) {
            (Auto, Some(Json)) => Json,
            (from, _) => from,
        }
    }

    /// Whether more than these first bytes could change nothing about how to go on.
    pub fn are_enough(&self, start: &[u8]) -> bool {
        match self.told() {
            Cbor | Json | List | Ur => true,
            Auto => opens_with_bracket(start) || self.is_binary(start),
            Hex | Base64 | Diag => {
                let line = start.trim_ascii_start();
                line.contains(&b'\n') || !pasted::may_begin(line) || line.len() > 80
            }
        }
    }

    pub fn is_binary(&self, start: &[u8]) -> bool {
        let is_clear = start.len() > GLANCE || matches!(start, [0x80..0xef, ..]);
        match self.told() {
            Auto => !self.is_typed && is_clear && glance(start).is_none(),
            told => told == Cbor,
        }
    }

    /// Whether even a sequence that starts like this must be read whole.
    pub fn need_all(&self, start: &[u8]) -> bool {
        match self.told() {
            Cbor | Json => false,
            List | Ur => true,
            told => glance(start).is_some_and(|start| {
                let line = start.lines().next().unwrap_or_default();
                pasted::is_marked(&start, told) || !pasted::unplaced(line).is_empty()
            }),
        }
    }

    /// `sample` is the whole input, or the start of a sequence.
    pub fn guess(&self, sample: &[u8], is_whole: bool) -> Result<Guess> {
        let told = self.told();
        if matches!(told, Cbor | Json) {
            let is_odd = told == Cbor && self.is_typed;
            return Ok(Guess {
                notes: Vec::from_iter(is_odd.then(|| AS_TYPED.into())),
                ..plain(told)
            });
        }
        let start = glance(sample);
        let is_binary = start.is_none() && told == Auto && !self.is_typed;
        let start = start
            .unwrap_or_else(|| String::from_utf8_lossy(&sample[..sample.len().min(GLANCE)]).into());
        let mut guess =
            if is_binary { self.binary(sample)? } else { self.of_text(sample, is_whole, &start)? };
        let is_plain_hex = guess.form == Hex && !matches!(guess.content, Content::Unwrapped(..));
        if is_plain_hex && is_whole && guess.notes.is_empty() {
            guess.notes.extend(self.as_unplaced_dump(sample));
        }
        if is_whole && guess.notes.is_empty() && self.is_hollow(sample, &guess) {
            guess.notes.push(HOLLOW.into());
        }
        if guess.form == Diag && told == Auto && self.named != Some(Diag) {
            let mut values = serde_json::Deserializer::from_str(&start).into_iter::<IgnoredAny>();
            let is_json = values.all(|value| value.map_or_else(|error| error.is_eof(), |_| true));
            guess.text_kind = Some(if is_json { JSON } else { "diagnostic notation" });
        }
        let is_misnamed = self.named.is_some_and(|named| named != guess.form) && !sample.is_empty();
        // Notation under the name of CBOR is for the command to judge.
        let is_left = self.named == Some(Cbor) && guess.form == Diag;
        if told == Auto && is_misnamed && !is_left && guess.notes.is_empty() {
            let form = guess.form.word();
            guess.notes.push(format!("read as {form}, which is not what its name promises"));
        }
        Ok(guess)
    }

    /// Whether a sequence was guessed to be text, and is then nothing but blanks and comments.
    fn is_hollow(&self, sample: &[u8], guess: &Guess) -> bool {
        let items = || Items::new(BufReader::new(sample), guess.form, false, self.reading);
        self.reading.seq
            && self.told() == Auto
            && self.named != Some(guess.form)
            && !sample.is_empty()
            && matches!(guess.content, Content::Input)
            && matches!(items().next_item(), Ok(None))
    }

    /// A name or a flag that says "hex" settles neither the base nor the byte order of `od -An`.
    fn as_unplaced_dump(&self, sample: &[u8]) -> Option<String> {
        let text = (sample.len() <= RIVALS).then(|| decode(sample))?.ok()?;
        let mut rivals = pasted::unplaced(&text);
        rivals.retain(|paste| self.holds(paste));
        rivals.first()?;
        rivalry(&Hex.word(), &self.trial(sample, true, Hex, true)?.bytes, &rivals)
    }

    fn binary(&self, sample: &[u8]) -> Result<Guess> {
        let start = &sample[..sample.len().min(GLANCE)];
        let text = start.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let Some(fault) = pasted::foreign_binary(start).or_else(|| pasted::stray_control(text))
        else {
            let is_whole_text = is_prose(sample) && Scanner::are_items(sample);
            return Ok(Guess {
                notes: Vec::from_iter(is_whole_text.then(|| ALL_TEXT.into())),
                ..plain(Cbor)
            });
        };
        match self.reading.seq {
            true => Ok(Guess { notes: vec![format!("read as cbor, but {fault}")], ..plain(Cbor) }),
            false if Scanner::is_item(sample, usize::MAX) => Ok(plain(Cbor)),
            false => Err(Failure::Data(fault)),
        }
    }

    fn of_text(&self, sample: &[u8], is_whole: bool, start: &str) -> Result<Guess> {
        let told = self.told();
        let is_marked = is_whole && (matches!(told, List | Ur) || pasted::is_marked(start, told));
        let likeliest = match (told, self.named) {
            (Auto, _) if opens_with_bracket(sample) => Diag,
            (Auto, _) => likeliest(start),
            _ => told,
        };
        if !is_marked && (told != Auto || self.reading.seq && opens_with_bracket(sample)) {
            return Ok(plain(likeliest));
        }
        let mut trials = self.trials(sample, is_whole, likeliest);
        // Under the name of hex, digits that are no item are cut short, and not a number.
        if (self.named, likeliest) == (Some(Hex), Hex) {
            trials.retain(|trial| trial.form != Diag);
        }
        let taken = trials.iter().position(|trial| trial.is_likely).map(|at| trials.remove(at));
        let text = (is_whole && (taken.is_none() && is_marked || sample.len() <= RIVALS))
            .then(|| decode(sample));
        let pastes = match (&text, is_marked) {
            (Some(Ok(text)), true) => {
                let is_notation =
                    |text: &str| self.trial(text.as_bytes(), true, Diag, true).is_some();
                match pasted::read(text, told, self.reading.max_len, &is_notation) {
                    Err(failure) if pasted::is_certain(text) => return Err(failure),
                    pastes => pastes,
                }
            }
            (Some(Err(message)), true) => Err(Failure::Data(message.clone())),
            _ => Ok(Vec::new()),
        };
        // A binary sequence of one item is too short to tell from chance.
        trials.retain(|trial| trial.is_likely || trial.form == Cbor);
        let mut rivals = Vec::from_iter(trials.into_iter().map(Paste::from));
        if let (Some(Ok(text)), Auto) = (&text, told) {
            rivals.extend(pasted::unmarked(text).into_iter().filter(|paste| self.holds(paste)));
        }
        let taken = match (taken, pastes) {
            // With their offsets or header, many dumps and PEM blocks are hex or base64 by chance.
            (Some(taken), Ok(pastes)) if pastes.iter().any(|paste| paste.is_proven) => {
                rivals.insert(0, Paste { flag: None, ..taken.into() });
                return self.of_pastes(pastes, rivals);
            }
            (Some(taken), Ok(pastes)) => {
                rivals.extend(pastes.into_iter().filter(|paste| self.holds(paste)));
                taken
            }
            (Some(mut taken), Err(Failure::Data(fault))) if matches!(taken.form, Hex | Base64) => {
                let form = taken.form.word();
                taken.notes.push(format!(
                    "read as {form}, since it is broken as the form that it looks like: {fault}"
                ));
                taken
            }
            (Some(taken), Err(_)) => taken,
            (None, pastes) => {
                let pastes = pastes?;
                if !pastes.is_empty() {
                    return self.of_pastes(pastes, rivals);
                }
                return self.of_nothing(start, likeliest, &rivals);
            }
        };
        Ok(self.of_trial(taken, sample, likeliest, rivals))
    }

    /// The valid readings in the plain forms, in the order of their rank.
    fn trials(&self, sample: &[u8], is_whole: bool, likeliest: Form) -> Vec<Trial> {
        let mut forms = match self.told() {
            Auto if opens_with_bracket(sample) => vec![Diag],
            Auto if self.is_typed => vec![Hex, Diag, Base64],
            Auto => vec![Hex, Diag, Base64, Cbor],
            List | Ur => Vec::new(),
            told => vec![told],
        };
        // Numbers that stand apart are not joined into pairs of hex digits.
        let words = sample.rsplit(|&byte| byte.is_ascii_whitespace() || byte == b',');
        let is_odd = |word: &[u8]| word.len() % 2 == 1 && word.iter().all(u8::is_ascii_digit);
        let has_numbers = self.reading.seq && words.skip(usize::from(!is_whole)).any(is_odd);
        forms.sort_by_key(|&form| (Some(form) != self.named, !(has_numbers && form == Diag)));
        let mut trials: Vec<Trial> = Vec::new();
        for form in forms {
            if sample.len() > RIVALS && trials.iter().any(|trial| trial.is_likely) {
                break;
            }
            let is_expected = form == likeliest || Some(form) == self.named;
            trials.extend(self.trial(sample, is_whole, form, is_expected));
        }
        // Lines of text are often a binary sequence by chance. So there the name yields to hex or
        // base64 that opens an array, a map or a tag, which a binary sequence hardly ever spells.
        let is_lines = self.reading.seq && (!is_whole || sample.ends_with(b"\n"));
        let spells_document = |trial: &Trial| {
            matches!(trial.form, Hex | Base64) && trial.is_likely && opens_document(&trial.bytes)
        };
        if is_lines && self.named == Some(Cbor) && trials.iter().any(spells_document) {
            trials.sort_by_key(|trial| trial.form == Cbor);
        }
        trials
    }

    fn trial(&self, sample: &[u8], is_whole: bool, form: Form, is_expected: bool) -> Option<Trial> {
        let reading = Reading { max_len: usize::MAX, ..self.reading };
        let is_guessed = self.told() == Auto && self.named != Some(Diag);
        let mut items =
            Items::new(BufReader::with_capacity(CHUNK, sample), form, is_guessed, reading);
        let mut trial = Trial { form, bytes: Vec::new(), is_likely: true, notes: Vec::new() };
        let mut count = 0;
        loop {
            match items.next_item() {
                Ok(Some(item)) if item.is_checked || Scanner::is_item(&item.bytes, usize::MAX) => {
                    // Most text is a sequence of small integers and strings by chance.
                    let is_chance = form == Cbor && reading.seq && item.bytes[0] >> 5 != TEXT;
                    trial.is_likely &= is_expected
                        || !is_chance
                            && (item.is_checked
                                || reading.options().to_diagnostic(&item.bytes).is_ok());
                    if count == 0 {
                        trial.bytes = item.bytes.into_vec();
                    } else {
                        trial.bytes.extend_from_slice(&item.bytes);
                    }
                    count += 1;
                }
                Ok(None) => break,
                // The start of a sequence may end anywhere, but the fault must be that end.
                _ if !is_whole && items.has_ended() => break,
                _ => return None,
            }
        }
        // A sequence is read again, and has its notes said then.
        trial.notes = if reading.seq { Vec::new() } else { items.take_notes() };
        (count == 1 || count > 1 && (trial.is_likely || form != Cbor)).then_some(trial)
    }

    fn holds(&self, paste: &Paste) -> bool {
        match &paste.bytes {
            _ if paste.is_notation => true,
            bytes if self.reading.seq => Scanner::are_items(bytes),
            bytes => Scanner::is_item(bytes, usize::MAX),
        }
    }

    fn of_trial(
        &self,
        taken: Trial,
        sample: &[u8],
        likeliest: Form,
        mut rivals: Vec<Paste>,
    ) -> Guess {
        let Trial { form, bytes, mut notes, .. } = taken;
        // Hex that is cut short or broken can be a number by chance.
        if (form, likeliest) == (Diag, Hex) && sample.len() > 3 {
            rivals.insert(0, Paste::plain(Hex, Vec::new()));
        }
        rivals.iter_mut().for_each(|rival| rival.flag = rival.flag.filter(|&flag| flag != form));
        // A name settles the matter, unless a text could be binary only by chance. One character
        // is how `convert` writes a small negative number.
        let is_doubtful = form == Cbor && (sample.len() > 1 || sample == b"\n" || self.reading.seq);
        if self.named != Some(form) || is_doubtful {
            notes.splice(..0, rivalry(&form.word(), &bytes, &rivals));
        }
        if form == Cbor && is_prose(sample) && notes.is_empty() {
            notes.push(ALL_TEXT.into());
        } else if matches!(form, Hex | Base64) && notes.is_empty() {
            notes.extend(as_message(&form.word(), &bytes));
        }
        let content = match form {
            _ if self.reading.seq => Content::Input,
            Cbor => Content::Input,
            _ => Content::Item(bytes),
        };
        Guess { form, content, notes, text_kind: None }
    }

    /// `pastes` are the ways to read one marked text, of which there is at least one.
    fn of_pastes(&self, mut pastes: Vec<Paste>, mut rivals: Vec<Paste>) -> Result<Guess> {
        let first = &pastes[0];
        let is_short = first.may_lack_zero && !self.holds(first);
        if is_short && self.holds(&Paste::plain(Hex, [&first.bytes[..], &[0]].concat())) {
            return Err(Failure::Data(format!(
                "the string ends one byte before its item does (byte {}); {LAST_ZERO}",
                first.bytes.len()
            )));
        }
        let place = pastes.iter().position(|paste| self.holds(paste)).unwrap_or(0);
        let mut taken = pastes.remove(place);
        // The likeliest reading may be the true one, of bytes that are broken.
        if place > 0 && taken.doubt.is_none() && pastes[0].what != taken.what {
            taken.doubt = Some(format!(", since as {} it is not CBOR", pastes[0].what));
        }
        // Only the radix of a dump's offsets makes two readings of one kind.
        if pastes.iter().any(|paste| {
            paste.what == taken.what && paste.bytes != taken.bytes && self.holds(paste)
        }) {
            let message = "the offsets of this dump fit more than one length, since their base is unknown (line 1, column 1); print every line with -v, as in `od -v -tx1`";
            return Err(Failure::Data(message.into()));
        }
        let form = taken.flag.unwrap_or(Hex);
        for paste in pastes.into_iter().filter(|paste| self.holds(paste)) {
            rivals.push(Paste { flag: paste.flag.filter(|&flag| flag != form), ..paste });
        }
        let open_part = taken.open_part().filter(|_| self.holds(&taken));
        let joined = open_part.map(|number| seams::joined(&format!("part {number} of the text")));
        // In a sequence, that zero would be an item of its own.
        let lost = (taken.may_lack_zero && self.reading.seq)
            .then(|| format!("a last item 0 may be missing, since {LAST_ZERO}"));
        let doubt = taken.doubt.map(|doubt| format!("read as {}{doubt}", taken.what));
        let doubt =
            doubt.or_else(|| as_message(&taken.what, &taken.bytes).filter(|_| !taken.is_notation));
        let rivalry = rivalry(&taken.what, &taken.bytes, &rivals);
        let notes = Vec::from_iter([doubt, rivalry, joined, lost].into_iter().flatten());
        let content = Content::Unwrapped(if taken.is_notation { Diag } else { Cbor }, taken.bytes);
        Ok(Guess { form, content, notes, text_kind: None })
    }

    /// No reading is valid, so this picks the one whose fault helps most.
    fn of_nothing(&self, start: &str, likeliest: Form, rivals: &[Paste]) -> Result<Guess> {
        let foreign = pasted::foreign_text(start, self.named == Some(Cbor));
        if let Some(message) = foreign.filter(|_| self.told() == Auto) {
            return Err(Failure::Data(message));
        }
        if let Some(column) = self.after_label(start) {
            return Err(Failure::Data(format!(
                "the data seems to start after a label (line 1, column {column}); remove what stands before it"
            )));
        }
        let form = match self.named {
            Some(named @ (Hex | Base64 | Diag)) if self.told() == Auto => named,
            _ => likeliest,
        };
        let mut guess = plain(form);
        guess.notes.extend(rivalry(&form.word(), &[], rivals));
        Ok(guess)
    }

    /// The column from which the first line is an item, if words of a log or a debugger come first.
    fn after_label(&self, start: &str) -> Option<usize> {
        let clues =
            Self { reading: Reading { seq: false, ..self.reading }, is_typed: true, named: None };
        let is_item = |text: &str| {
            let mut trials = clues.trials(text.as_bytes(), true, Auto).into_iter();
            let pastes = || pasted::read(text, self.told(), GLANCE, &|_| false).unwrap_or_default();
            trials.any(|trial| is_document(&trial.bytes))
                || pastes().iter().any(|paste| is_document(&paste.bytes))
        };
        let line = start.lines().next().filter(|line| !is_item(line))?;
        let label = line.split(['[', '{', '"', '\'', '#', '/']).next()?;
        let mut cuts =
            label.match_indices([' ', '\t', '=', ':']).map(|(at, _)| at + 1).take(LABEL_WORDS);
        let is_label = |words: &str| words.contains(|c: char| !c.is_ascii_hexdigit() && !is_gap(c));
        let cut =
            cuts.find(|&cut| is_label(&line[..cut].replace("0x", "")) && is_item(&line[cut..]))?;
        Some(line.chars().count() - line[cut..].trim_start().chars().count() + 1)
    }
}

impl From<Trial> for Paste {
    fn from(trial: Trial) -> Self {
        Self::plain(trial.form, trial.bytes)
    }
}

fn plain(form: Form) -> Guess {
    Guess { form, content: Content::Input, notes: Vec::new(), text_kind: None }
}

/// Whether the name of a file that does not exist reads as an input.
pub fn is_data(name: &str, reading: Reading) -> bool {
    let clues = Clues { reading, named: None, is_typed: true };
    let is_long_hex = name.len() >= 8 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    name.starts_with(['[', '{'])
        || is_long_hex
        || pasted::is_marked(name, Auto)
        || !clues.trials(name.as_bytes(), true, likeliest(name)).is_empty()
}
