//! Opens an input in whatever form it has, and hands out its items.

mod base64;
mod doubts;
mod faults;
mod guess;
mod held;
mod hex;
mod items;
mod layout;
mod looks;
mod pasted;
mod progress;
mod rivals;
mod seams;
mod source;
mod split;
mod text;
mod written;

use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::path::Path;

use self::faults::too_long;
pub use self::faults::{Origin, advice, words};
use self::guess::{Clues, Content, Guess};
pub use self::held::Held;
pub use self::items::Item;
use self::items::Items;
use self::progress::Progress;
pub use self::source::Source;
use crate::args::{Form, Format, Profile, Reading};
use crate::notation::place;
use crate::path;
use crate::report::{self, Failure, Result, unreadable};
use crate::scan::Scanner;

/// How much is read at once, and how much of a sequence its form is judged by.
pub const CHUNK: usize = 64 << 10;

pub struct Input {
    pub name: String,
    reading: Reading,
    /// The steps to the only part of each item that is wanted.
    path: Option<String>,
    /// The one item of an input that has been read whole.
    only: Option<Item>,
    items: Option<Items<Box<dyn BufRead>>>,
    /// "JSON" or "diagnostic notation", if the input was taken for that without being told.
    guessed_text: Option<&'static str>,
    is_named_cbor: bool,
    said: Vec<String>,
}

impl Input {
    /// `prints` says whether the command writes to standard output while it reads.
    pub fn open(source: &Source, reading: Reading, prints: bool) -> Result<Self> {
        Self::open_as(source.name(), source, reading, prints)
    }

    /// The same, with the `name` that messages call it by.
    pub fn open_as(name: String, source: &Source, reading: Reading, prints: bool) -> Result<Self> {
        let named = source.path().and_then(Format::of_name).map(Format::form);
        let clues = Clues { reading, named, is_typed: matches!(source, Source::Text(_)) };
        let mut input = Self {
            name,
            reading,
            path: None,
            only: None,
            items: None,
            guessed_text: None,
            is_named_cbor: named == Some(Form::Cbor),
            said: Vec::new(),
        };
        input.start(source, clues, prints).map_err(|failure| failure.of(&input.name))?;
        Ok(input)
    }

    /// Narrows each item to the part that `path` names.
    pub fn at(self, path: Option<&str>) -> Self {
        Self { path: path.map(String::from), ..self }
    }

    fn start(&mut self, source: &Source, clues: Clues, prints: bool) -> Result<()> {
        let reading = self.reading;
        let is_busy = prints && reading.seq && io::stdout().is_terminal()
            || *source == Source::Standard && io::stdin().is_terminal();
        let (reader, len) = source.open(reading)?;
        let mut reader = BufReader::with_capacity(CHUNK, Progress::new(reader, len, is_busy));
        let (mut start, mut is_whole) = (Vec::new(), false);
        // A live stream is not kept waiting once its first bytes have settled the form.
        while !is_whole && start.len() < CHUNK && !clues.are_enough(&start) {
            let chunk = reader.fill_buf().map_err(unreadable)?;
            let len = chunk.len();
            start.extend_from_slice(chunk);
            reader.consume(len);
            is_whole = len == 0;
        }
        let sample = if is_whole || reading.seq && !clues.need_all(&start) {
            Held::Heap(start)
        } else {
            let limit = if clues.is_binary(&start) { reading.max_len } else { reading.max_text() };
            let within = |len: u64| (len <= limit as u64).then_some(len as usize);
            let refusal = || too_long(reading, "byte 0");
            let expected = within(len.unwrap_or_default()).ok_or_else(refusal)?;
            let rest = (&mut reader).take((limit as u64).saturating_add(1));
            let whole = Held::read(Cursor::new(start).chain(rest), expected).map_err(unreadable)?;
            within(whole.len() as u64).ok_or_else(refusal)?;
            is_whole = true;
            whole
        };
        let Guess { form, content, notes, text_kind } = clues.guess(&sample, is_whole)?;
        self.guessed_text = text_kind;
        self.say(notes);
        let (form, bytes) = match content {
            Content::Input => (form, sample),
            Content::Unwrapped(form, bytes) => (form, Held::Heap(bytes)),
            Content::Item(bytes) => return self.keep(Held::Heap(bytes), text_kind.is_some()),
        };
        if form == Form::Cbor && !reading.seq {
            return self.keep(bytes, false);
        }
        // A terminal would wait for its end a second time.
        let rest = reader.take(if is_whole { 0 } else { u64::MAX });
        let all = BufReader::with_capacity(CHUNK, Cursor::new(bytes)).chain(rest);
        self.items = Some(Items::new(Box::new(all), form, text_kind.is_some(), reading));
        Ok(())
    }

    fn keep(&mut self, bytes: Held, is_checked: bool) -> Result<()> {
        if bytes.len() > self.reading.max_len {
            return Err(too_long(self.reading, "byte 0"));
        }
        self.only = Some(Item { bytes, origin: Origin::default(), is_checked });
        Ok(())
    }

    /// Says each note once.
    fn say(&mut self, notes: impl IntoIterator<Item = String>) {
        for note in notes {
            if !self.said.contains(&note) {
                report::note(format_args!("{}: {note}", self.name));
                self.said.push(note);
            }
        }
    }

    /// For a command whose answer would be taken for one about the file's own bytes: fails if a
    /// file that is named as CBOR holds JSON or notation.
    pub fn require_named_form(&self) -> Result<()> {
        match self.guessed_text.filter(|_| self.is_named_cbor) {
            None => Ok(()),
            Some(kind) => Err(self.failure(format!(
                "it is {kind}, not the CBOR that its name promises; to read it anyway, pass --from {}",
                if kind == guess::JSON { "json" } else { "diag" }
            ))),
        }
    }

    /// For any other command.
    pub fn note_named_form(mut self) -> Self {
        let kind = self.guessed_text.filter(|_| self.is_named_cbor);
        self.say(kind.map(|kind| format!("it is {kind}, not the CBOR that its name promises")));
        self
    }

    /// For `check`, which has passed the input.
    pub fn note_unchecked(&mut self) {
        self.say(self.guessed_text.map(|kind| {
            format!("read as {kind}, which can be encoded; no bytes of CBOR were checked")
        }));
    }

    pub fn failure(&self, message: String) -> Failure {
        Failure::Data(message).of(&self.name)
    }

    pub fn next_item(&mut self) -> Result<Option<Item>> {
        let (item, notes) = match &mut self.items {
            Some(items) => (items.next_item(), items.take_notes()),
            None => (Ok(self.only.take()), Vec::new()),
        };
        self.say(notes);
        match item.map_err(|failure| failure.of(&self.name))? {
            Some(item) if self.path.is_some() => self.narrow(item).map(Some),
            item => Ok(item),
        }
    }

    fn narrow(&mut self, item: Item) -> Result<Item> {
        if !Scanner::is_item(&item.bytes, self.reading.max_depth.into()) {
            // This is the reader that minds the fewest other faults.
            if let Err(error) = self.reading.options().to_diagnostic(&item.bytes) {
                return Err(self.failure(faults::advised(&error, &item.origin, self.reading)));
            }
        }
        let path = self.path.as_deref().unwrap_or_default();
        let found = path::find(&item.bytes, &item.origin.position, path, self.reading);
        let path::Found { bytes, trail, rival } =
            found.map_err(|failure| failure.of(&item.origin.within(&self.name)))?;
        if rival.is_some() || trail.is_loose {
            let rival = rival.map(|rival| format!("; it could also mean {}", place(&rival, "")));
            let taken = place(&trail.steps, "the whole item");
            self.say([format!("--path was taken for {taken}{}", rival.unwrap_or_default())]);
        }
        let origin =
            Origin { around: trail.around, ..item.origin.below(trail.position, &trail.steps) };
        Ok(Item { bytes: Held::Heap(bytes), origin, is_checked: false })
    }

    /// The first fault of `item`, if it is not canonical.
    pub fn fault(&self, item: &Item) -> Option<dcbor_serde::Error> {
        (!item.is_checked).then(|| self.reading.options().validate(&item.bytes).err()).flatten()
    }

    pub fn describe(&self, error: &dcbor_serde::Error, origin: &Origin) -> String {
        format!("{}: {}", self.name, faults::describe(error, origin, self.reading))
    }

    /// Fails unless `item` is canonical, and says whether it can be mended.
    pub fn check(&self, item: &Item) -> Result<()> {
        self.fault(item).map_or(Ok(()), |error| {
            Err(self.failure(faults::with_verdict(&error, item, self.reading)))
        })
    }

    /// The canonical form of `item`, unless it is known to have that already.
    pub fn mended(&self, item: &Item) -> Result<Option<Vec<u8>>> {
        let mend = |_| self.reading.options().canonicalize(&item.bytes);
        let mended = self.fault(item).map(mend).transpose();
        mended.map_err(|error| self.failure(faults::advised(&error, &item.origin, self.reading)))
    }
}

/// Whether `auto` would read a file of this name in the `format` that it was written in. `start`
/// is all of the file, unless it is as long as a [`CHUNK`].
pub fn reads_back(path: &Path, start: &[u8], format: Format, reading: Reading) -> bool {
    let (named, written) = (Format::of_name(path).map(Format::form), format.form());
    let clues = Clues { reading: Reading { from: Form::Auto, ..reading }, named, is_typed: false };
    let is_notation = matches!(written, Form::Json | Form::Diag);
    let may_have_links = reading.profile == Profile::DagCbor
        && (start.len() >= CHUNK || memchr::memmem::find(start, b"\"$").is_some());
    match named {
        Some(Form::Diag) if written == Form::Json && may_have_links => false,
        Some(Form::Json) => written == Form::Json,
        Some(Form::Cbor) if is_notation => false,
        _ if start.is_empty() || start.len() >= CHUNK && !reading.seq => true,
        _ => clues
            .guess(start, start.len() < CHUNK)
            .is_ok_and(|guess| guess.form == if is_notation { Form::Diag } else { written }),
    }
}
