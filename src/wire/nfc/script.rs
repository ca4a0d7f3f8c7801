//! The everyday text of common scripts, told from its bytes. The build script shares this file.
//!
//! Text is in NFC if one script finds it *quiet* at every byte. The tests have no branch, so the
//! compiler applies them to a block of bytes at once. The build script holds each against the
//! Unicode tables, and switches them all off if Unicode has outgrown one.

/// A byte and the four after it. Zeros stand in past the end.
pub type Window = [u8; 5];

/// Each takes Latin letters, punctuation and most emoji too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    /// With the letters of Vietnamese.
    Latin,
    /// Currency signs, dingbats and the selector that makes one an emoji.
    Symbols,
    Cyrillic,
    /// Greek, Hebrew and Arabic.
    Mediterranean,
    /// Devanagari, Bengali, Gujarati, Oriya, Tamil, Telugu and Malayalam, which share one layout.
    Indic,
    Thai,
    /// Han, kana, Hangul and full-width forms.
    EastAsian,
}

#[cfg_attr(for_speed, inline(always))]
const fn within(byte: u8, least: u8, most: u8) -> bool {
    byte.wrapping_sub(least) <= most - least
}

impl Script {
    #[allow(dead_code, reason = "only the build script needs it")]
    pub const ALL: [Self; 7] = [
        Self::Latin,
        Self::Symbols,
        Self::Cyrillic,
        Self::Mediterranean,
        Self::Indic,
        Self::Thai,
        Self::EastAsian,
    ];

    /// The script to try on text that starts with these bytes. A wrong guess only costs time.
    #[inline]
    #[allow(dead_code, reason = "only the library needs it")]
    pub const fn guess(text: &[u8]) -> Self {
        match text {
            [0xd0..=0xd2, ..] => Self::Cyrillic,
            [0xce..=0xdb, ..] => Self::Mediterranean,
            [0xe0, 0xb8..=0xbf, ..] => Self::Thai,
            [0xe0, ..] => Self::Indic,
            [0xe2, 0x81..=0xbf, ..] | [0xef, 0xb8, ..] => Self::Symbols,
            [0xe3..=0xef, ..] => Self::EastAsian,
            _ => Self::Latin,
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub const fn is_quiet(self, &[a, b, c, _, e]: &Window) -> bool {
        let common =
            (a < 0xcc) | (a == 0xe2) & (b == 0x80) & (c >= 0x82) | (a == 0xf0) & (b == 0x9f);
        match self {
            Self::Latin => common | (a == 0xe1) & within(b, 0xb8, 0xbb),
            Self::Symbols => {
                let signs = (a == 0xe2) & ((b == 0x82) | within(b, 0x8d, 0xaa));
                common | signs | (a == 0xef) & (b == 0xb8) & (c == 0x8f)
            }
            Self::Cyrillic => common | (a & 0xfe == 0xd0),
            Self::Mediterranean => {
                let greek = (a == 0xce) & (b != 0x87) | (a == 0xcf);
                let arabic = (a == 0xd8) & !within(b, 0x90, 0x9a) | (a == 0xd9) & (b <= 0x8b);
                let persian = (a == 0xda) | (a == 0xdb) & (b <= 0x95);
                common | greek | (a == 0xd7) & (b >= 0x90) | arabic | persian
            }
            Self::Indic => {
                let script = within(b, 0xa4, 0xb5) & (b & 0xfe != 0xa8) & (b & 0xfe != 0xb2);
                let odd = b & 1 == 1;
                let rare = odd & (within(c, 0x91, 0x9f) | (c == 0xbe)) | !odd & (c == 0xbc);
                // From the second byte of the vowel E, to an AA that would join it.
                let split_vowel = within(a, 0xa7, 0xb5) & (b & 0xfe == 0x86) & (e == 0xbe);
                (common | (a == 0xe0) & script & !rare) & !split_vowel
            }
            Self::Thai => {
                // From the second byte of a mark, to a vowel below that belongs in front of it.
                let is_mark = (a == 0xb9) & within(b, 0x88, 0x8b);
                let letter = (a == 0xe0) & ((b == 0xb8) & (c != 0xba) | (b == 0xb9));
                (common | letter) & !(is_mark & (e & 0xfe == 0xb8))
            }
            Self::EastAsian => {
                let marks =
                    (b == 0x80) & within(c, 0xaa, 0xaf) | (b == 0x82) & within(c, 0x99, 0x9a);
                let han = within(a, 0xe4, 0xed) & ((a != 0xea) | (b >= 0xb0));
                common | han | (a == 0xe3) & !marks | (a == 0xef) & (b >= 0xbc)
            }
        }
    }
}
