//! The kinds of error.

/// What went wrong: the byte rule that was broken, the limit that was passed, or neither.
///
/// ```
/// use dcbor_serde::{ErrorKind, validate};
///
/// let error = validate(&[0x18, 0x01]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::NonShortestHead);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends inside the item.
    UnexpectedEof,
    /// Bytes follow the item.
    TrailingBytes,
    /// The bytes are not well-formed CBOR, or an embedded item is cut short.
    Malformed,
    /// A string, array or map has no stated length.
    IndefiniteLength,
    /// An integer, length or tag number takes more bytes than it needs.
    NonShortestHead,
    /// An integer lies in [-2^64, -2^63-1], which has no encoding.
    IntegerOutOfRange,
    /// A NaN other than `f97e00`.
    NonCanonicalNan,
    /// A float that must be written as an integer.
    UnreducedFloat,
    /// A float that fits in fewer bits.
    NonShortestFloat,
    /// Tag 2 or 3 around anything but 9 or more bytes, the first not zero.
    NonCanonicalBignum,
    /// A simple value other than `false`, `true` and `null`.
    InvalidSimpleValue,
    /// Text that is not UTF-8.
    InvalidUtf8,
    /// Text that is not in Unicode Normalization Form C.
    NotNfc,
    /// A map key that sorts before the previous one.
    UnsortedKeys,
    /// Two map keys, or two set elements, with one encoding. Read leniently, two keys with one
    /// value.
    DuplicateKey,
    /// Nesting beyond [`Options::max_depth`](crate::Options::max_depth).
    DepthLimit,
    /// An item from a reader that is longer than [`Options::max_len`](crate::Options::max_len).
    LengthLimit,
    /// Valid input that is not what its Rust value encodes to.
    /// See [`from_slice_exact`](crate::from_slice_exact).
    NotExact,
    /// The reader or writer failed. The error's `source()` is the `std::io::Error`.
    Io,
    /// Whatever the Rust type refuses, or its own `Serialize` or `Deserialize` impl reports.
    Data,
    /// A document, or a part of it, would be read more than 1,024 times: by the choices and
    /// lookahead of a type from `dcbor_serde::derive`, or for nested
    /// [`Received`](crate::Received)s.
    WorkLimit,
    /// Text that is not diagnostic notation, or a part of it that this crate does not read.
    Syntax,
    /// An item that [`Profile::DagCbor`](crate::Profile::DagCbor) cannot hold, such as a NaN, a key
    /// that is not text, or a tag that is not a link. The message names the rule.
    NotInProfile,
}

impl ErrorKind {
    pub(super) const ALL: [Self; 23] = [
        Self::UnexpectedEof,
        Self::TrailingBytes,
        Self::Malformed,
        Self::IndefiniteLength,
        Self::NonShortestHead,
        Self::IntegerOutOfRange,
        Self::NonCanonicalNan,
        Self::UnreducedFloat,
        Self::NonShortestFloat,
        Self::NonCanonicalBignum,
        Self::InvalidSimpleValue,
        Self::InvalidUtf8,
        Self::NotNfc,
        Self::UnsortedKeys,
        Self::DuplicateKey,
        Self::DepthLimit,
        Self::LengthLimit,
        Self::NotExact,
        Self::Io,
        Self::Data,
        Self::WorkLimit,
        Self::Syntax,
        Self::NotInProfile,
    ];

    /// The message of an error that has nothing to quote.
    pub(crate) const fn message(self) -> &'static str {
        match self {
            Self::UnexpectedEof => "the input ends before the item does",
            Self::TrailingBytes => "bytes follow the item, and there must be exactly one item",
            Self::Malformed => "the input is not well-formed CBOR",
            Self::IndefiniteLength => "an indefinite length is not allowed; it must be stated",
            Self::NonShortestHead => "a head must be written in its shortest form",
            Self::IntegerOutOfRange => {
                "an integer in [-2^64, -2^63-1] has no encoding in dCBOR; write it as text or bytes"
            }
            Self::NonCanonicalNan => "NaN must be written as 0xf97e00",
            Self::UnreducedFloat => "a whole float must be written as an integer",
            Self::NonShortestFloat => "a float must be written in the fewest bits that hold it",
            Self::NonCanonicalBignum => {
                "tags 2 and 3 must hold a byte string of 9 or more bytes, the first not zero"
            }
            Self::InvalidSimpleValue => "the only simple values are false, true and null",
            Self::InvalidUtf8 => "text must be valid UTF-8",
            Self::NotNfc => "text must be in Unicode Normalization Form C",
            Self::UnsortedKeys => "map keys must be sorted by their encoded bytes",
            Self::DuplicateKey => "map keys must be unique",
            Self::DepthLimit => "arrays, maps and tags nest deeper than Options::max_depth allows",
            Self::LengthLimit => "the item is longer than Options::max_len allows",
            Self::NotExact => "the input is not what its value encodes to",
            Self::WorkLimit => {
                "choosing among variants would read the input more than 1,024 times; make the \
                 variants differ sooner, or tag them"
            }
            Self::Syntax => "the text is not diagnostic notation",
            Self::NotInProfile => {
                "DAG-CBOR has only finite floats, text keys, integers of 64 bits and the tag 42"
            }
            Self::Io => "I/O failed",
            Self::Data => "the input is not dCBOR",
        }
    }
}
