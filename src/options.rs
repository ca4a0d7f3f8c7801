//! Limits and switches.

/// Which set of byte rules is written and required.
///
/// ```
/// use dcbor_serde::{Options, Profile};
///
/// assert_eq!(dcbor_serde::to_vec(&2.0)?, [0x02]);
/// assert_eq!(Options::new().profile(Profile::Cde).to_vec(&2.0)?, [0xf9, 0x40, 0x00]);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// dCBOR, in which equal numbers and equivalent texts have one encoding.
    #[default]
    Dcbor,
    /// CBOR Common Deterministic Encoding (CDE), on which dCBOR is built. Floats stay floats, text stays
    /// as it is, and all basic integers and simple values are valid. A [`Value`](crate::Value)
    /// stays dCBOR: reading an item that it would change is an error.
    Cde,
    /// DAG-CBOR, the format of IPLD, IPFS, Filecoin and the AT Protocol. Floats are finite and take
    /// eight bytes, keys are text, text stays as it is, and the only tag is a link, which a
    /// `cid::Cid` writes and reads. What it cannot hold is
    /// [`NotInProfile`](crate::ErrorKind::NotInProfile). A [`Value`](crate::Value) is read as
    /// under `Cde`.
    DagCbor,
}

impl Profile {
    /// Each stands at the index of its own number.
    pub(crate) const ALL: [Self; 3] = [Self::Dcbor, Self::Cde, Self::DagCbor];
}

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
    pub(crate) profile: Profile,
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
            profile: Profile::Dcbor,
        }
    }

    /// The byte rules, for writing and reading. The default is [`Profile::Dcbor`].
    pub const fn profile(mut self, profile: Profile) -> Self {
        self.profile = profile;
        self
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

    /// The most bytes that one item from a reader or a stream may take. The default is 256 MiB.
    ///
    /// [`LengthLimit`](crate::ErrorKind::LengthLimit) comes as soon as a head announces more.
    /// Slices are in memory already, and have no limit.
    pub const fn max_len(mut self, bytes: usize) -> Self {
        self.max_len = bytes;
        self
    }

    /// When writing, refuse text that is not in NFC instead of normalizing it, for callers whose
    /// strings must not change. Off by default. A strict read refuses such text under dCBOR, and never
    /// under the other profiles.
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
    /// `i128` and `u128` still read only their one encoding, and DAG-CBOR has no such tags.
    pub const fn opaque_bignums(mut self, opaque: bool) -> Self {
        self.opaque_bignums = opaque;
        self
    }

    /// All but the limits, as a number that can pass through serde.
    pub(crate) fn switches(&self) -> u8 {
        let all = [self.require_nfc, self.human_readable, self.opaque_bignums];
        all.iter().rev().fold(self.profile as u8, |bits, &on| bits << 1 | u8::from(on))
    }

    pub(crate) fn from_switches(bits: u8) -> Self {
        let [require_nfc, human_readable, opaque_bignums] = [1, 2, 4].map(|bit| bits & bit != 0);
        let profile = Profile::ALL.get(usize::from(bits >> 3)).copied().unwrap_or_default();
        Self { require_nfc, human_readable, opaque_bignums, profile, ..Self::new() }
    }

    /// Whether text that is not in NFC cannot be written as it is.
    pub(crate) fn minds_nfc(&self) -> bool {
        self.profile.choices().normal_text || self.require_nfc
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
