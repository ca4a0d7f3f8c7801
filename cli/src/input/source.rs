//! Where an input comes from.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use super::guess;
use crate::args::Reading;
use crate::notation::shortened;
use crate::report::{self, Failure, Result};

#[derive(PartialEq)]
pub enum Source {
    Standard,
    File(PathBuf),
    Text(String),
}

impl Source {
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    /// As messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::Standard => "standard input".into(),
            Self::File(path) if path.exists() => report::name(path),
            // It may be a whole document, put where its file belongs.
            Self::File(path) => shortened(&report::name(path)),
            Self::Text(_) => "--text".into(),
        }
    }

    /// Its bytes, and how many those are if that is known.
    pub fn open(&self, reading: Reading) -> Result<(Box<dyn Read>, Option<u64>)> {
        Ok(match self {
            Self::Standard => {
                (Box::new(io::stdin()), standard_input().and_then(|file| left(&file)))
            }
            Self::Text(text) => (Box::new(Cursor::new(text.clone())), None),
            Self::File(path) => {
                let file = File::open(path).map_err(|error| {
                    let is_data =
                        !path.exists() && guess::is_data(&path.to_string_lossy(), reading);
                    let advice =
                        if is_data { "; if that is the input itself, pass --text" } else { "" };
                    Failure::Io(format!("cannot read: {error}{advice}"))
                })?;
                let len = left(&file);
                (Box::new(file), len)
            }
        })
    }
}

/// How many bytes of a regular file are still to be read.
fn left(mut file: &File) -> Option<u64> {
    let len = file.metadata().ok().filter(|data| data.is_file())?.len();
    len.checked_sub(file.stream_position().ok()?)
}

fn standard_input() -> Option<File> {
    #[cfg(unix)]
    return std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().ok().map(File::from);
    #[cfg(not(unix))]
    None
}
