//! Messages on standard error, and the exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};

use crate::notation::escaped;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    BadData = 1,
    Trouble = 2,
}

pub enum Failure {
    Data(String),
    /// Also for wrong usage.
    Io(String),
    /// The reader of our output has seen enough.
    Closed,
}

pub type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    /// Puts the name of a file in front of the message.
    pub fn of(self, name: &str) -> Self {
        match self {
            Self::Data(message) => Self::Data(format!("{name}: {message}")),
            Self::Io(message) => Self::Io(format!("{name}: {message}")),
            Self::Closed => self,
        }
    }

    pub fn report(self) -> Status {
        let (message, status) = match self {
            Self::Data(message) => (message, Status::BadData),
            Self::Io(message) => (message, Status::Trouble),
            Self::Closed => return Status::Fine,
        };
        say("error", AnsiColor::Red.on_default(), message);
        status
    }
}

/// For a failure to write. One to read goes through [`unreadable`].
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::Closed,
            _ => Self::Io(format!("cannot write: {error}")),
        }
    }
}

pub fn unreadable(error: io::Error) -> Failure {
    Failure::Io(format!("cannot read: {error}"))
}

pub fn note(message: impl Display) {
    say("note", AnsiColor::Cyan.on_default(), message);
}

fn say(label: &str, style: Style, message: impl Display) {
    // If standard error is closed too, the exit status is all that is left.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}

pub fn set_colour(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    }
    .write_global();
}

/// Whether standard output gets colour.
pub fn has_colour() -> bool {
    // Making the stream is what switches colour on in a Windows console.
    anstream::stdout().current_choice() != ColorChoice::Never
}

/// A file, as messages call it.
pub fn name(path: &Path) -> String {
    escaped(&path.to_string_lossy())
}
