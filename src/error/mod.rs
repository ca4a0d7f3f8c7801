//! The error type.

mod kind;
pub mod printable;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Debug, Display, Formatter};

pub use kind::ErrorKind;

/// The result of encoding or decoding.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// What went wrong, where, and what dCBOR wants instead.
///
/// ```
/// use dcbor_serde::{ErrorKind, validate};
///
/// // {"a": [12.0]}
/// let error = validate(&[0xa1, 0x61, b'a', 0x81, 0xf9, 0x4a, 0x00]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::UnreducedFloat);
/// assert_eq!((error.offset(), error.path()), (Some(4), Some("a[0]")));
/// assert_eq!(error.to_string(), "float 12.0 must be written as the integer 12 (byte 4, at a[0])");
/// ```
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    message: Cow<'static, str>,
    offset: Option<usize>,
    /// Steps such as `.name` and `[3]`, outermost first.
    steps: String,
    #[cfg(feature = "std")]
    source: Option<std::io::Error>,
}

impl Error {
    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where in the input decoding failed. Encoding errors have no offset.
    ///
    /// It is the head of the offending item: the later of two keys, a bignum's tag, the map that
    /// lacks a field. For [`UnexpectedEof`](ErrorKind::UnexpectedEof) it is the input's length,
    /// and for [`TrailingBytes`](ErrorKind::TrailingBytes) the first extra byte.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    /// The way to the offending item, such as `items[3].price`, or `None` for the outermost item.
    ///
    /// A text key is spelled like a field, any other key goes in brackets, and a tag adds nothing.
    /// A fault in a key has the path of its map. Long keys are cut short, and hazardous
    /// characters are escaped.
    pub fn path(&self) -> Option<&str> {
        let steps = self.0.steps.as_str();
        (!steps.is_empty()).then(|| steps.strip_prefix('.').unwrap_or(steps))
    }

    /// The caller escapes and shortens any input that `message` quotes.
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            offset: None,
            steps: String::new(),
            #[cfg(feature = "std")]
            source: None,
        }))
    }

    #[cold]
    pub(crate) fn of(kind: ErrorKind) -> Self {
        Self::new(kind, kind.message())
    }

    #[cold]
    pub(crate) fn data(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    /// Adds a cause or remedy to the message, once.
    #[cold]
    pub(crate) fn advise(mut self, advice: &str) -> Self {
        if !self.0.message.contains(advice) {
            self.0.message = format!("{}; {advice}", self.0.message).into();
        }
        self
    }

    /// Another error in the same place.
    #[cold]
    pub(crate) fn reworded(
        mut self,
        kind: ErrorKind,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        (self.0.kind, self.0.message) = (kind, message.into());
        self
    }

    /// Says where in `text` its offset lies.
    #[cold]
    pub(crate) fn in_text(mut self, text: &str) -> Self {
        let before = self.0.offset.and_then(|offset| text.get(..offset)).unwrap_or(text);
        let (line, column) = before.split('\n').enumerate().last().unwrap_or_default();
        let (line, column) = (line + 1, column.chars().count() + 1);
        self.0.message = format!("{} at line {line}, column {column}", self.0.message).into();
        self
    }

    /// Sets the offset, unless something nearer to the fault already has.
    #[cold]
    pub(crate) fn or_at(mut self, offset: usize) -> Self {
        self.place(offset);
        self
    }

    /// [`or_at`](Self::or_at) in place.
    #[cold]
    pub(crate) fn place(&mut self, offset: usize) {
        self.0.offset.get_or_insert(offset);
    }

    /// For a fault in bytes that are not the input.
    #[cold]
    pub(crate) fn without_offset(mut self) -> Self {
        self.0.offset = None;
        self
    }

    /// Turns an offset in one item into an offset in its stream.
    #[cold]
    pub(crate) fn after(mut self, earlier_bytes: usize) -> Self {
        self.0.offset = self.0.offset.map(|offset| offset.saturating_add(earlier_bytes));
        self
    }

    /// All but the source as text, which can be kept or pass through serde. Messages and paths are
    /// escaped, so they hold no NUL.
    #[cold]
    pub(crate) fn pack(&self) -> String {
        let offset = self.0.offset.map(|offset| format!("{offset}")).unwrap_or_default();
        format!("{}\0{offset}\0{}\0{}", self.0.kind as usize, self.0.steps, self.0.message)
    }

    #[cold]
    pub(crate) fn unpack(packed: &str) -> Self {
        let mut parts = packed.splitn(4, '\0');
        let mut part = || parts.next().unwrap_or_default();
        let (kind, offset, steps) = (part().parse(), part().parse().ok(), part());
        let kind = ErrorKind::ALL.into_iter().find(|&known| Ok(known as usize) == kind);
        let mut error =
            Self::new(kind.unwrap_or(ErrorKind::Data), String::from(part())).within(steps);
        error.0.offset = offset;
        error
    }

    /// Puts `steps` in front of the path.
    #[cold]
    pub(crate) fn within(mut self, steps: &str) -> Self {
        self.0.steps.insert_str(0, steps);
        self
    }

    /// Puts an array index in front of the path.
    #[cold]
    pub(crate) fn in_element(self, index: usize) -> Self {
        self.within(&format!("[{index}]"))
    }

    /// Drops the path so far, for a fault inside a key.
    #[cold]
    pub(crate) fn outside_path(mut self) -> Self {
        self.0.steps.clear();
        self
    }
}

#[cfg(feature = "std")]
impl Error {
    #[cold]
    pub(crate) fn io(source: std::io::Error) -> Self {
        let message = format!("{}: {source}", ErrorKind::Io.message());
        let mut error = Self::new(ErrorKind::Io, message);
        error.0.source = Some(source);
        error
    }
}

/// What `tokio_util` asks of the error of a [`Codec`](crate::Codec).
#[cfg(feature = "tokio")]
impl From<std::io::Error> for Error {
    fn from(source: std::io::Error) -> Self {
        Self::io(source)
    }
}

/// An I/O failure comes back as it was. `UnexpectedEof` keeps its name; the rest is `InvalidData`.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(mut error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::UnexpectedEof => std::io::ErrorKind::UnexpectedEof,
            _ => std::io::ErrorKind::InvalidData,
        };
        error.0.source.take().unwrap_or_else(|| Self::new(kind, error))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let place = match (self.offset(), self.path().map(Shortened)) {
            (Some(offset), Some(path)) => format!(" (byte {offset}, at {path})"),
            (Some(offset), None) => format!(" (byte {offset})"),
            (None, Some(path)) => format!(" (at {path})"),
            (None, None) => String::new(),
        };
        // The message may quote an error that already ends in this place.
        write!(f, "{}{place}", self.0.message.strip_suffix(&place).unwrap_or(&self.0.message))
    }
}

/// A path without its middle, if it is very long.
struct Shortened<'a>(&'a str);

impl Display for Shortened<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const KEPT: usize = 60;
        let starts = || self.0.char_indices().map(|(start, _)| start);
        match (starts().nth(KEPT), starts().nth_back(KEPT - 1)) {
            (Some(cut), Some(resume)) if cut < resume => {
                write!(f, "{}…{}", &self.0[..cut], &self.0[resume..])
            }
            _ => f.write_str(self.0),
        }
    }
}

impl Debug for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // No one else fills with NUL: it is how `Error::recover` asks for all of the error.
        if f.fill() == '\0' {
            return f.write_str(&self.pack());
        }
        write!(f, "Error({:?}: {self})", self.kind())
    }
}

impl core::error::Error for Error {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| source as _)
    }
}
