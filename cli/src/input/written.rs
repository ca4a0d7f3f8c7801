//! From the JSON or notation of one item to its canonical bytes.

use serde::de::IgnoredAny;

use super::doubts::{self, Doubt};
use super::faults;
use crate::args::{Form, Profile, Reading};
use crate::links;

pub struct Written<'a> {
    pub text: &'a str,
    pub form: Form,
    /// Whether nobody has said that the text is notation.
    pub is_guessed: bool,
    pub reading: Reading,
}

/// A fault, and its offset in the text.
pub struct Misstep {
    pub message: String,
    pub offset: usize,
    pub advice: &'static str,
}

type Doubts = Vec<(Doubt, usize)>;

impl Written<'_> {
    pub fn encode(&self) -> Result<(Vec<u8>, Doubts), Misstep> {
        let Self { text, form, is_guessed, reading } = *self;
        let mut bytes = self.parse()?;
        let mut doubts = if form == Form::Json {
            // The notation allows more than JSON does, and in `[1 000]` that would hide a mistake.
            self.require_json("this is not JSON", "; for diagnostic notation, pass --from diag")?;
            Vec::new()
        } else {
            doubts::find(text, is_guessed, reading.seq, reading.options())
        };
        if reading.profile == Profile::DagCbor && (form == Form::Json || is_guessed) {
            bytes = self.with_links(bytes, &mut doubts)?;
        } else if reading.profile == Profile::DagCbor && reading.from == Form::Auto {
            let lone = links::lookalikes(&bytes).find(|map| map.alone_at.is_some());
            let lone = lone.filter(|_| serde_json::from_str::<IgnoredAny>(text).is_ok());
            let offset = lone.map(|map| text.find(&map.name()).unwrap_or_default());
            doubts.extend(offset.map(|offset| (Doubt::LinkInNotation, offset)));
        }
        Ok((bytes, doubts))
    }

    fn parse(&self) -> Result<Vec<u8>, Misstep> {
        // The parser would take these for the start of something else.
        let first = self.text.trim_start();
        let offset = self.text.len() - first.len();
        let refuse =
            |message: &str| Err(Misstep { message: message.into(), offset, advice: "; remove it" });
        if first.starts_with("```") {
            return refuse("a Markdown fence is not data");
        } else if self.form == Form::Json && first.starts_with(['/', '#']) {
            return refuse("JSON has no comments");
        }
        self.reading.options().from_diagnostic(self.text).map_err(|error| {
            // The library counts from the item's start, and its place ends its own words.
            let words = faults::words(&error, self.reading);
            let message = words.rsplit_once(" at line ").map_or(&*words, |(words, _)| words);
            let advice = match message {
                _ if message.starts_with("expected the end") => faults::for_several(self.reading),
                _ => faults::advice(&error, self.reading),
            };
            Misstep { message: message.into(), offset: error.offset().unwrap_or_default(), advice }
        })
    }

    fn require_json(&self, otherwise: &str, advice: &'static str) -> Result<(), Misstep> {
        serde_json::from_str::<IgnoredAny>(self.text).map(drop).map_err(|error| {
            let lines = self.text.split_inclusive('\n').take(error.line() - 1);
            let offset = (lines.map(str::len).sum::<usize>() + error.column()).saturating_sub(1);
            let cause = error.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            Misstep { message: format!("{otherwise}: {cause}"), offset, advice }
        })
    }

    fn with_links(&self, bytes: Vec<u8>, doubts: &mut Doubts) -> Result<Vec<u8>, Misstep> {
        let offset = |near: &str| self.text.find(near).unwrap_or_default();
        if let Some(among) = links::lookalikes(&bytes).find(|map| map.alone_at.is_none()) {
            doubts.push((Doubt::LinkAmongKeys, offset(&among.name())));
        }
        if memchr::memmem::find(&bytes, b"\xa1\x61/").is_some() {
            let spellings = [r#""/""#, r#""\/""#, r#""\u002f""#, r#""\u002F""#];
            let first = spellings.iter().filter_map(|key| self.text.find(key)).min();
            doubts.extend(first.map(|at| (Doubt::DagJson, at)));
        }
        let Some(first) = links::lookalikes(&bytes).find(|map| map.alone_at.is_some()) else {
            return Ok(bytes);
        };
        self.require_json(
            &format!("{} has its meaning only in JSON, and this is not JSON", first.name()),
            "; mend the JSON, or to read a real map with that key, pass --from diag",
        )?;
        links::resolve(&bytes, self.reading.options()).map_err(|links::Fault { message, near }| {
            let advice = "; to read a real map with that key, pass --from diag";
            Misstep { message, offset: offset(&near), advice }
        })
    }
}
