//! The encoding of a field's name, by arithmetic on plain numbers. For a constant name none of
//! that outlasts inlining, so the compiler has little left to optimize.

use crate::error::Result;
use crate::ser::Serializer;
use crate::wire::head::{self, Head, TEXT};
use crate::wire::label::{self, NameKey};
use crate::wire::text;

/// The first eight bytes, from the top down and padded with zeros, by two loads that may overlap.
#[cfg_attr(for_speed, inline(always))]
fn word(text: &[u8]) -> u64 {
    if let Some(first) = text.first_chunk() {
        return u64::from_be_bytes(*first);
    }
    macro_rules! by_ends {
        ($($half:ty),*) => {$(
            if let Some(first) = text.first_chunk() {
                let Some(last) = text[text.len() - size_of::<$half>()..].first_chunk() else { return 0 };
                return (<$half>::from_be_bytes(*first) as u64) << (64 - <$half>::BITS)
                    | (<$half>::from_be_bytes(*last) as u64) << (64 - 8 * text.len());
            }
        )*};
    }
    by_ends!(u32, u16, u8);
    0
}

/// The [`Key::prefix`](crate::wire::keys::Key::prefix) of the name's encoding.
#[cfg_attr(for_speed, inline(always))]
pub fn prefix(name: &str) -> u64 {
    if label::has_prefix(name.as_bytes()) {
        return NameKey::of(name).prefix();
    }
    Head::sized(TEXT, name.len()).prefix(word(name.as_bytes()))
}

#[cfg_attr(for_speed, inline(always))]
pub fn is_text(prefix: u64) -> bool {
    head::major((prefix >> 56) as u8) == TEXT
}

impl Serializer {
    /// Has the effect of [`name`](Self::name). A short one is written as one constant.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn spelled(&mut self, name: &'static str, prefix: u64) -> Result<()> {
        #[inline(never)]
        fn other(ser: &mut Serializer, name: &'static str) -> Result<()> {
            ser.name(name)
        }
        let (bytes, text) = (&mut self.out.bytes, name.as_bytes());
        let head_len = match head::width((prefix >> 56) as u8) {
            None => 1,
            Some(width @ ..8) => 1 + width,
            Some(_) => return other(self, name),
        };
        if !is_text(prefix) {
            let start = bytes.len();
            bytes.extend_from_slice(&prefix.to_be_bytes()[..head_len]);
            return self.check_key(start);
        }
        if text.len() < 16 {
            let second = if text.len() > 7 { word(&text[7..]) } else { 0 };
            if (prefix | second) & 0x8080_8080_8080_8080 != 0 {
                return other(self, name);
            }
            let words = [prefix.to_be_bytes(), second.to_be_bytes()];
            bytes.extend_from_slice(&words.as_flattened()[..1 + text.len()]);
        } else if text::is_ascii(text) {
            bytes.extend_from_slice(&prefix.to_be_bytes()[..head_len]);
            bytes.extend_from_slice(text);
        } else {
            return other(self, name);
        }
        Ok(())
    }
}
