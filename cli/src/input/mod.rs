//! Opens a file in whatever format it has, and words what is wrong with its items.

mod base64;
mod detect;
mod held;
mod hex;
mod items;
mod progress;
mod split;
mod text;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::path::Path;

use dcbor_serde::{Error, ErrorKind};

use self::held::Held;
pub use self::items::Item;
use self::items::{Items, too_long};
use self::progress::Progress;
use crate::args::{Format, Profile, Reading};
use crate::report::{self, Failure, Result, unreadable};

/// How much is read at once, and how much of a sequence its format is judged by.
const CHUNK: usize = 64 << 10;

pub struct Input {
    pub name: String,
    reading: Reading,
    /// The one item of a binary file, which needs no stage and so no copy.
    only: Option<Item>,
    items: Option<Items<Box<dyn BufRead>>>,
}

impl Input {
    /// `prints` says whether the command writes to standard output while it reads.
    pub fn open(path: &Path, reading: Reading, prints: bool) -> Result<Self> {
        let mut input = Self { name: report::name(path), reading, only: None, items: None };
        input.start(path, prints).map_err(|failure| failure.of(&input.name))?;
        Ok(input)
    }

    fn start(&mut self, path: &Path, prints: bool) -> Result<()> {
        let reading = self.reading;
        let mut busy = prints && reading.seq && io::stdout().is_terminal();
        let (reader, len): (Box<dyn Read>, _) = if path == Path::new("-") {
            busy |= io::stdin().is_terminal();
            (Box::new(io::stdin()), None)
        } else {
            let file = File::open(path).map_err(unreadable)?;
            let len = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
            (Box::new(file), len)
        };
        let mut reader = BufReader::with_capacity(CHUNK, Progress::new(reader, len, busy));
        let mut format = reading.from.0.or_else(|| detect::by_name(path));
        let mut sample = Vec::new();
        let mut is_whole = false;
        // A live stream is not kept waiting once its first bytes have settled the format.
        while format.is_none() && !is_whole && sample.len() < CHUNK {
            let chunk = reader.fill_buf().map_err(unreadable)?;
            let len = chunk.len();
            sample.extend_from_slice(chunk);
            reader.consume(len);
            is_whole = len == 0;
            format = detect::at_once(&sample);
        }
        let sample = if reading.seq {
            Held::Heap(sample)
        } else {
            let limit =
                if format == Some(Format::Cbor) { reading.max_len } else { reading.max_text() }
                    as u64;
            let within = |len: u64| (len <= limit).then_some(len as usize);
            let refusal = || too_long(reading, "byte 0");
            let expected = within(len.unwrap_or_default()).ok_or_else(refusal)?;
            let rest = (&mut reader).take(if is_whole { 0 } else { limit.saturating_add(1) });
            let whole =
                Held::read(Cursor::new(sample).chain(rest), expected).map_err(unreadable)?;
            within(whole.len() as u64).ok_or_else(refusal)?;
            whole
        };
        let format = format.unwrap_or_else(|| self.detect(&sample, is_whole || !reading.seq));
        if format == Format::Cbor && !reading.seq && sample.len() <= reading.max_len {
            self.only = Some(Item { bytes: sample, number: None, offset: 0, is_checked: false });
        } else {
            // A terminal would wait for its end a second time.
            let rest = reader.take(if is_whole || !reading.seq { 0 } else { u64::MAX });
            self.items =
                Some(Items::new(Box::new(Cursor::new(sample).chain(rest)), format, reading));
        }
        Ok(())
    }

    fn detect(&self, sample: &[u8], is_whole: bool) -> Format {
        let (format, other) = detect::detect(sample, is_whole, self.reading);
        if let Some(other) = other {
            let (name, format, other) = (&self.name, format.word(), other.word());
            report::note(format_args!(
                "{name}: read as {format}; to read it as {other}, pass --from {other}"
            ));
        }
        format
    }

    pub fn next_item(&mut self) -> Result<Option<Item>> {
        match &mut self.items {
            Some(items) => items.next_item().map_err(|failure| failure.of(&self.name)),
            None => Ok(self.only.take()),
        }
    }

    /// Fails unless `item` is canonical, and says whether it can be mended.
    pub fn check(&self, item: &Item) -> Result<()> {
        let options = self.reading.options();
        let Some(error) = (!item.is_checked).then(|| options.validate(&item.bytes).err()).flatten()
        else {
            return Ok(());
        };
        let verdict = match options.canonicalize(&item.bytes) {
            Ok(_) => "; `convert` can mend it".into(),
            Err(worse) if worse.offset() == error.offset() => {
                format!("; `convert` cannot mend it{}", advice(&worse, self.reading))
            }
            Err(worse) => format!(
                "; `convert` cannot mend it: {}{}",
                describe(&worse, item),
                advice(&worse, self.reading)
            ),
        };
        Err(Failure::Data(describe(&error, item) + &verdict).of(&self.name))
    }

    /// The canonical form of `item`.
    pub fn mend(&self, item: Item) -> Result<Vec<u8>> {
        if item.is_checked {
            return Ok(item.bytes.into_vec());
        }
        self.reading.options().canonicalize(&item.bytes).map_err(|error| {
            Failure::Data(describe(&error, &item) + advice(&error, self.reading)).of(&self.name)
        })
    }
}

/// The library's message without its offset and path, and with our names for the limits.
fn words(error: &Error) -> String {
    let message = error.to_string();
    let place = format!(" (byte {}", error.offset().unwrap_or_default());
    message
        .split_once(&place)
        .map_or(&*message, |(words, _)| words)
        .replace("Options::max_depth", "--max-depth")
}

/// The fault, with its place in the file.
pub fn describe(error: &Error, item: &Item) -> String {
    let offset = item.offset + error.offset().unwrap_or_default() as u64;
    let number = item.number.map(|number| format!(", item {number}")).unwrap_or_default();
    let path = error.path().map(|path| format!(", at {}", shortened(path))).unwrap_or_default();
    format!("{} (byte {offset}{number}{path})", words(error))
}

/// The first 120 characters.
pub fn shortened(text: &str) -> String {
    text.char_indices().nth(120).map_or(text.into(), |(cut, _)| format!("{}…", &text[..cut]))
}

/// What to do about a fault that cannot be mended.
fn advice(error: &Error, reading: Reading) -> &'static str {
    match error.kind() {
        ErrorKind::TrailingBytes => "; for several items, pass --seq",
        ErrorKind::UnexpectedEof => "; check that the input is complete",
        ErrorKind::Malformed | ErrorKind::InvalidUtf8 => "; if the input is not CBOR, pass --from",
        ErrorKind::DuplicateKey => "; remove one of them",
        ErrorKind::InvalidSimpleValue | ErrorKind::IntegerOutOfRange
            if reading.profile == Profile::Dcbor =>
        {
            "; --profile cde allows it"
        }
        _ => "",
    }
}
