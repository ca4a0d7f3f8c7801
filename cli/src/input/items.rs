//! The items of one input, in a known form, as bytes of CBOR.

use std::io::{BufRead, ErrorKind::Interrupted};

use serde::de::IgnoredAny;

use super::doubts::Doubt;
use super::faults::{Origin, at, place_in, too_long};
use super::held::Held;
use super::layout::Layout;
use super::seams::{self, Seam, Seams};
use super::split::Splitter;
use super::text::Place;
use super::written::{Misstep, Written};
use super::{base64, hex, text};
use crate::args::{Form, Reading};
use crate::position::Position;
use crate::report::{Failure, Result, unreadable};
use crate::scan::{Scanner, Stop};

pub struct Item {
    /// CBOR as it stands, which may be broken; text comes canonical.
    pub bytes: Held,
    pub origin: Origin,
    /// Whether it is already known to be canonical.
    pub is_checked: bool,
}

/// What turns the input's text into CBOR.
enum Stage {
    Binary,
    Hex(hex::Decoder),
    Base64(base64::Decoder),
    Notation(Splitter),
}

pub struct Items<R> {
    reader: R,
    reading: Reading,
    form: Form,
    /// Whether nobody has said that the text is notation.
    is_guessed: bool,
    text: text::Decoder,
    stage: Stage,
    /// Absent once one has had its note.
    seams: Option<Seams>,
    layout: Option<Layout>,
    /// CBOR that has been read, where the next item starts in it, and how much came before that.
    bytes: Vec<u8>,
    start: usize,
    offset: u64,
    count: u64,
    /// Whether the input has ended, and whether it did so without a fault.
    has_ended: bool,
    is_drained: bool,
    is_broken: bool,
    /// A fault in the text, which waits until the items before it have been taken.
    failure: Option<Failure>,
    /// The kinds of doubt that have been met, and the notes that are still to be said.
    doubts: Vec<Doubt>,
    notes: Vec<String>,
}

impl<R: BufRead> Items<R> {
    pub fn new(reader: R, form: Form, is_guessed: bool, reading: Reading) -> Self {
        let stage = match form {
            Form::Hex => Stage::Hex(hex::Decoder::new(true)),
            Form::Base64 => Stage::Base64(base64::Decoder::new()),
            Form::Json | Form::Diag => Stage::Notation(Splitter::new(form == Form::Diag)),
            // The other forms have been turned into bytes by now.
            _ => Stage::Binary,
        };
        let (text, bytes, failure, doubts, notes) = Default::default();
        Self {
            reader,
            reading,
            form,
            is_guessed,
            text,
            stage,
            seams: Some(Seams::default()),
            layout: (form == Form::Hex).then(|| Layout::new(reading.seq)),
            bytes,
            start: 0,
            offset: 0,
            count: 0,
            has_ended: false,
            is_drained: false,
            is_broken: false,
            failure,
            doubts,
            notes,
        }
    }

    pub fn next_item(&mut self) -> Result<Option<Item>> {
        let is_notation = matches!(self.stage, Stage::Notation(_));
        let found = match (self.reading.seq, is_notation) {
            _ if self.is_broken => None,
            (false, _) if self.count > 0 => None,
            (false, _) => Some(self.whole()?),
            (true, true) => self.next_of_text()?.map(|bytes| (bytes, true)),
            (true, false) => self.next_of_cbor()?,
        };
        // One item that is broken has its own message.
        let is_due = |layout: &mut Layout| {
            let is_item = |(bytes, _): &(Vec<u8>, bool)| Scanner::is_item(bytes, usize::MAX);
            layout.note().is_some() && (self.reading.seq || found.as_ref().is_some_and(is_item))
        };
        let layout = self.layout.take_if(is_due);
        self.notes.extend(layout.as_ref().and_then(Layout::note).map(String::from));
        let Some((bytes, is_checked)) = found else { return Ok(None) };
        self.check_length(bytes.len() as u64)?;
        let offset = self.offset;
        let seam = self.seams.as_mut().and_then(|all| all.inside(&bytes, offset, self.reading.seq));
        if let Some(line) = seam {
            self.notes.push(seams::joined(&format!("the {} on line {line}", self.form.word())));
            self.seams = None;
        }
        self.offset += if is_notation { 0 } else { bytes.len() as u64 };
        self.count += 1;
        let number = self.reading.seq.then_some(self.count);
        let origin = Origin { number, position: Position::new(offset), ..Origin::default() };
        Ok(Some(Item { bytes: Held::Heap(bytes), origin, is_checked }))
    }

    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    fn check_length(&self, len: u64) -> Result<()> {
        if len > self.reading.max_len as u64 {
            Err(too_long(self.reading, &format!("byte {}", self.offset)))
        } else {
            Ok(())
        }
    }

    /// Takes what the reader has ready through the stages.
    fn fill(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        let chunk = match self.reader.fill_buf() {
            Err(error) if error.kind() == Interrupted => return Ok(()),
            other => other.map_err(unreadable)?,
        };
        let (len, is_last, mut text) = (chunk.len(), chunk.is_empty(), String::new());
        self.bytes.drain(..std::mem::take(&mut self.start));
        let decoded = match &mut self.stage {
            Stage::Binary => {
                self.bytes.extend_from_slice(chunk);
                Ok(())
            }
            Stage::Notation(splitter) => self.text.feed(chunk, is_last, &mut splitter.text),
            _ => self.text.feed(chunk, is_last, &mut text),
        };
        self.has_ended = is_last;
        let is_last = is_last && decoded.is_ok();
        let (offset, bytes) = (self.offset, &mut self.bytes);
        let mut unheeded = Seams::default();
        let seams = self.seams.as_mut().unwrap_or(&mut unheeded);
        seams.thin();
        let converted = match &mut self.stage {
            Stage::Hex(decoder) => {
                let fed = text.split_inclusive('\n').try_for_each(|piece| {
                    decoder.feed(piece, false, bytes)?;
                    seams.pass_hex(piece, offset + bytes.len() as u64);
                    Ok(())
                });
                self.layout.iter_mut().for_each(|layout| layout.feed(&text, is_last));
                fed.and_then(|()| decoder.feed("", is_last, bytes))
            }
            Stage::Base64(decoder) => {
                let fed = decoder.feed(&text, is_last, bytes, |seam| {
                    seams.add(Seam { offset: offset + seam.offset, ..seam });
                });
                if self.reading.seq && decoder.has_joined_lines() {
                    let note =
                        "the lines of base64 do not each end with an item, so they were joined";
                    self.notes.push(note.into());
                    self.seams = None;
                }
                fed
            }
            _ => Ok(()),
        };
        let converted = converted.map_err(|hex::Fault(message, place)| {
            if message.starts_with("'*'") {
                let advice = "; if it stands for repeated lines, make the dump with -v";
                return at(&message, place.unwrap_or(Place::START)) + advice;
            }
            let message = place.map_or(message.clone(), |place| at(&message, place));
            format!("{message}; if the input is not {}, pass --from", self.form.word())
        });
        self.failure = converted.and(decoded).err().map(Failure::Data);
        self.is_drained = is_last && self.failure.is_none();
        self.reader.consume(len);
        Ok(())
    }

    /// All of the input, as one item.
    fn whole(&mut self) -> Result<(Vec<u8>, bool)> {
        while !self.is_drained {
            self.fill()?;
            self.check_length(self.bytes.len() as u64)?;
        }
        match &mut self.stage {
            Stage::Notation(splitter) => {
                let text = std::mem::take(&mut splitter.text);
                Ok((self.parse(&text, Place::START)?, true))
            }
            _ => Ok((std::mem::take(&mut self.bytes), false)),
        }
    }

    fn next_of_cbor(&mut self) -> Result<Option<(Vec<u8>, bool)>> {
        let mut scanner = Scanner::new(self.reading.max_depth.into());
        let checked =
            self.reading.options().take_from_slice::<IgnoredAny>(&self.bytes[self.start..]);
        let checked = checked.ok().map(|(_, rest)| self.bytes.len() - self.start - rest.len());
        let len = loop {
            let rest = &self.bytes[self.start..];
            match checked.ok_or_else(|| scanner.finish(rest)) {
                Ok(len) => break len,
                Err(Stop::Done) => break scanner.position(),
                Err(Stop::Needs(len)) if !self.is_drained => {
                    self.check_length(if rest.is_empty() { 0 } else { len })?;
                    self.fill()?;
                }
                // What is left is for the library to explain, and nothing follows it.
                Err(_) => {
                    self.is_broken = true;
                    break rest.len().min(self.reading.max_len);
                }
            }
        };
        self.start += len;
        Ok((len > 0).then(|| (self.bytes[self.start - len..self.start].into(), checked.is_some())))
    }

    fn next_of_text(&mut self) -> Result<Option<Vec<u8>>> {
        loop {
            let Stage::Notation(splitter) = &mut self.stage else { return Ok(None) };
            if let Some((range, place)) = splitter.next(self.is_drained) {
                let text = splitter.text[range].to_owned();
                return self.parse(&text, place).map(Some);
            }
            let (place, len) = splitter.trim();
            if self.is_drained {
                let open = splitter
                    .is_in_comment()
                    .then(|| Failure::Data(at("a comment is not closed", place)));
                return open.map_or(Ok(None), Err);
            }
            if len > self.reading.max_text() {
                return Err(too_long(self.reading, &format!("line {}", place.line)));
            }
            self.fill()?;
        }
    }

    /// Encodes the text of one item, which starts at `start` in its file.
    fn parse(&mut self, text: &str, start: Place) -> Result<Vec<u8>> {
        let written =
            Written { text, form: self.form, is_guessed: self.is_guessed, reading: self.reading };
        let placed = |message: &str, offset| at(message, place_in(text, offset, start));
        let (bytes, doubts) = written.encode().map_err(|Misstep { message, offset, advice }| {
            Failure::Data(placed(&message, offset) + advice)
        })?;
        for (doubt, offset) in doubts {
            if !self.doubts.contains(&doubt) {
                let (done, other) = doubt.words();
                self.notes.push(format!("{}; {other}", placed(done, offset)));
                self.doubts.push(doubt);
            }
        }
        Ok(bytes)
    }
}
