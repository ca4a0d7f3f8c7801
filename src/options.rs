//! Limits and switches.

/// Limits and switches. Every function of the crate is also a method here.
///
/// ```
/// use dcbor_serde::{ErrorKind, Options};
///
/// const SHALLOW: Options = Options::new().max_depth(1);
///
/// assert_eq!(SHALLOW.to_vec(&[7])?, [0x81, 0x07]);
/// assert_eq!(SHALLOW.to_vec(&[[7]]).unwrap_err().kind(), ErrorKind::DepthLimit);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Options {
    pub(crate) max_depth: usize,
    pub(crate) max_len: usize,
    pub(crate) require_nfc: bool,
    pub(crate) human_readable: bool,
    pub(crate) opaque_bignums: bool,
}

impl Options {
    /// The defaults, which the free functions use.
    pub const fn new() -> Self {
        Self {
            max_depth: 256,
            max_len: 256 << 20,
            require_nfc: false,
            human_readable: false,
            opaque_bignums: false,
        }
    }

    /// How many arrays, maps, tags and embedded items may be open at once, reading and writing.
    /// One more is [`DepthLimit`](crate::ErrorKind::DepthLimit). The default is 256.
    ///
    /// Serde recurses once a level. 256 levels fit a 2 MiB stack in a debug build; if you raise
    /// the limit, give the thread a stack to match.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// The most bytes that one item from a reader may take. The default is 256 MiB.
    ///
    /// [`LengthLimit`](crate::ErrorKind::LengthLimit) comes as soon as a head announces more.
    /// Slices are in memory already, and have no limit.
    pub const fn max_len(mut self, bytes: usize) -> Self {
        self.max_len = bytes;
        self
    }

    /// When writing, refuse text that is not in NFC instead of normalizing it, for callers whose
    /// strings must not change. Off by default. Reading always refuses such text.
    pub const fn require_nfc(mut self, require: bool) -> Self {
        self.require_nfc = require;
        self
    }

    /// What `is_human_readable()` answers. Off by default.
    ///
    /// It changes the bytes of types that ask, such as `IpAddr` and `Uuid`, so writer and reader
    /// must agree on it.
    pub const fn human_readable(mut self, answer: bool) -> Self {
        self.human_readable = answer;
        self
    }

    /// Treat tags 2 and 3 like any other tag, as drafts after -12 do. Off by default.
    /// `i128` and `u128` still read only their one encoding.
    pub const fn opaque_bignums(mut self, opaque: bool) -> Self {
        self.opaque_bignums = opaque;
        self
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
