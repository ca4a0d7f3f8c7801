//! Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
//!
//! The examples `inspect` and `convert` share this file, so it uses nothing but `std`.

/// Whether `bytes` start with a byte-order mark, as no CBOR item does.
pub fn has_mark(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..]
    )
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

/// Decodes a text that comes in pieces. Each line end becomes a line feed.
#[derive(Default)]
pub struct Decoder {
    encoding: Option<Encoding>,
    /// The start of a character whose end is still to come.
    pending: Vec<u8>,
    /// Bytes before those.
    passed: u64,
    has_begun: bool,
    after_return: bool,
}

impl Decoder {
    /// Adds to `text` as much as can be decoded, also before an error.
    pub fn feed(&mut self, bytes: &[u8], is_last: bool, text: &mut String) -> Result<(), String> {
        let mut pending = std::mem::take(&mut self.pending);
        let bytes = if pending.is_empty() {
            bytes
        } else {
            pending.extend_from_slice(bytes);
            &pending
        };
        let encoding = match (self.encoding, bytes) {
            (Some(known), _) => known,
            (_, [] | [_] | [0xff, 0xfe] | [0xff, 0xfe, 0] | [0, 0] | [0, 0, _]) if !is_last => {
                self.pending = bytes.into();
                return Ok(());
            }
            (
                _,
                [0xff, 0xfe, 0, 0, ..]
                | [0, 0, 0xfe, 0xff, ..]
                | [1..0x80, 0, 0, 0, ..]
                | [0, 0, 0, 1..0x80, ..],
            ) => {
                return Err("the text is UTF-32; save it as UTF-8".into());
            }
            // These formats start with ASCII, so a zero byte there is the other half of a UTF-16 unit.
            (_, [0xff, 0xfe, ..] | [1..0x80, 0, ..]) => Encoding::Utf16(u16::from_le_bytes),
            (_, [0xfe, 0xff, ..] | [0, 1..0x80, ..]) => Encoding::Utf16(u16::from_be_bytes),
            _ => Encoding::Utf8,
        };
        self.encoding = Some(encoding);
        let used = match encoding {
            Encoding::Utf8 => {
                let valid = std::str::from_utf8(bytes).unwrap_or_else(|_| {
                    bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
                });
                self.put(valid, text);
                valid.len()
            }
            Encoding::Utf16(unit) => {
                let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
                let valid: String = char::decode_utf16(units).map_while(Result::ok).collect();
                self.put(&valid, text);
                2 * valid.encode_utf16().count()
            }
        };
        self.passed += used as u64;
        // No character takes more than four bytes, so that many must have made one.
        match (bytes.len() - used, encoding) {
            (0, _) => {}
            (1..4, _) if !is_last => self.pending = bytes[used..].into(),
            (_, Encoding::Utf8) => {
                return Err(format!("byte {} is not UTF-8; save the text as UTF-8", self.passed));
            }
            _ => return Err("the text looks like UTF-16, but is broken".into()),
        }
        Ok(())
    }

    fn put(&mut self, mut piece: &str, text: &mut String) {
        if !self.has_begun {
            piece = piece.trim_start_matches('\u{feff}');
            self.has_begun = !piece.is_empty();
        }
        for (index, line) in piece.split('\r').enumerate() {
            if index > 0 {
                text.push('\n');
                self.after_return = true;
            }
            text.push_str(line.strip_prefix('\n').filter(|_| self.after_return).unwrap_or(line));
            self.after_return &= line.is_empty();
        }
    }
}

/// A line and a column, both from 1.
#[derive(Clone, Copy)]
pub struct Place {
    pub line: u64,
    pub column: u64,
}

impl Place {
    pub const START: Self = Self { line: 1, column: 1 };

    pub fn pass(&mut self, c: char) {
        *self = if c == '\n' {
            Self { line: self.line + 1, column: 1 }
        } else {
            Self { column: self.column + 1, ..*self }
        };
    }
}

/// Follows the comments of diagnostic notation, a character at a time.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Comment {
    #[default]
    Outside,
    /// After the first slash.
    Opening,
    ToLineEnd,
    ToSlash,
    ToStarSlash {
        after_star: bool,
    },
}

impl Comment {
    /// Whether `c` is part of a comment.
    pub fn holds(&mut self, c: char) -> bool {
        let was = *self;
        *self = match (was, c) {
            (Self::Outside, '#') | (Self::Opening, '/') => Self::ToLineEnd,
            (Self::Outside, '/') => Self::Opening,
            (Self::Opening, '*') => Self::ToStarSlash { after_star: false },
            (Self::Opening, _) => Self::ToSlash,
            (Self::ToLineEnd, '\n')
            | (Self::ToSlash | Self::ToStarSlash { after_star: true }, '/') => Self::Outside,
            (Self::ToStarSlash { .. }, _) => Self::ToStarSlash { after_star: c == '*' },
            _ => was,
        };
        was != Self::Outside || *self != Self::Outside
    }

    /// Whether a text may not end here.
    pub fn is_open(self) -> bool {
        !matches!(self, Self::Outside | Self::ToLineEnd)
    }
}
