//! A hash-chained log in a file, which recovers from a torn last record.
//!
//! `append_log FILE [TEXT...]` checks the log, appends each text, and lists the entries.
//! Without arguments it shows a recovery on a temporary file.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use dcbor_serde::{
    ErrorKind, RawValue, as_bytes, from_slice_exact, iter_reader, to_vec, to_writer,
};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// An array, so that a record starts with the hash of the one before it.
#[derive(Serialize, Deserialize)]
struct Record(#[serde(with = "as_bytes")] [u8; 32], String);

/// The bytes of a record before its text: two heads and the hash.
const LINK: usize = 3 + 32;

struct Log {
    file: File,
    last_hash: [u8; 32],
    entries: Vec<String>,
}

impl Log {
    /// Checks the whole chain, and cuts off a last record that a crash left unfinished.
    fn open(path: &Path) -> Result<Self> {
        let file = File::options().read(true).append(true).create(true).open(path)?;
        let mut records = iter_reader::<_, RawValue>(BufReader::new(file.try_clone()?));
        let mut log = Self { file, last_hash: [0; 32], entries: Vec::new() };
        while let Some(raw) = records.next() {
            match raw {
                Ok(raw) => log.accept(raw.as_bytes())?,
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    log.cut(path, records.byte_offset() as u64)?;
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(log)
    }

    fn accept(&mut self, bytes: &[u8]) -> Result<()> {
        let number = self.entries.len();
        let Record(previous, text) =
            from_slice_exact(bytes).map_err(|e| format!("record {number}: {e}"))?;
        if previous != self.last_hash {
            return Err(format!("record {number} does not follow from the one before it").into());
        }
        self.last_hash = Sha256::digest(bytes).into();
        self.entries.push(text);
        Ok(())
    }

    fn cut(&mut self, path: &Path, at: u64) -> Result<()> {
        let mut tail = Vec::new();
        self.file.seek(SeekFrom::Start(at))?;
        self.file.read_to_end(&mut tail)?;
        // A damaged length in the middle of the log also reads as an early end. A torn record
        // starts as the next one must, and no other record starts inside it.
        let link = &to_vec(&Record(self.last_hash, String::new()))?[..LINK];
        let starts_right = link.starts_with(&tail[..tail.len().min(LINK)]);
        if !starts_right || tail.windows(3).skip(LINK).any(|bytes| bytes == &link[..3]) {
            return Err(
                format!("the log is damaged at byte {at}, not torn; nothing was cut").into()
            );
        }
        // Even then the bytes are kept, in case they were a whole record with a damaged length.
        let mut torn = path.as_os_str().to_owned();
        torn.push(".torn");
        let mut kept = File::options().append(true).create(true).open(&torn)?;
        kept.write_all(&tail)?;
        kept.sync_data()?;
        self.file.set_len(at)?;
        println!(
            "moved a torn record of {} bytes to {}",
            tail.len(),
            PathBuf::from(torn).display()
        );
        Ok(())
    }

    fn append(&mut self, text: &str) -> Result<()> {
        let record = RawValue::try_from(to_vec(&Record(self.last_hash, text.into()))?)?;
        to_writer(&self.file, &record)?;
        self.file.sync_data()?;
        self.accept(record.as_bytes())
    }
}

fn extend(path: &Path, texts: &[impl AsRef<str>]) -> Result<()> {
    let mut log = Log::open(path)?;
    texts.iter().try_for_each(|text| log.append(text.as_ref()))?;
    println!("{:?}, ending in hash {}", log.entries, hex::encode(&log.last_hash[..8]));
    Ok(())
}

fn demonstrate() -> Result<()> {
    let folder = std::env::temp_dir().join(format!("append_log-{}", std::process::id()));
    fs::create_dir(&folder)?;
    let path = folder.join("log");
    extend(&path, &["one", "two", "three"])?;
    println!("a crash loses the last two bytes");
    File::options().write(true).open(&path)?.set_len(fs::metadata(&path)?.len() - 2)?;
    extend(&path, &["four"])?;
    Ok(fs::remove_dir_all(folder)?)
}

fn main() -> ExitCode {
    let mut arguments = std::env::args_os().skip(1);
    let result = match arguments.next() {
        Some(path) => match arguments
            .map(|text| text.into_string())
            .collect::<std::result::Result<Vec<_>, _>>()
        {
            Ok(texts) => extend(path.as_ref(), &texts),
            Err(text) => Err(format!("{text:?} is not UTF-8").into()),
        },
        None => demonstrate(),
    };
    result
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
