//! The encoding of the name of a field or variant, by arithmetic on plain numbers. For a constant
//! name none of that outlasts inlining, so the compiler has little left to optimize.

use super::Serializer;
use crate::error::Result;
use crate::wire::head::{self, Head, TEXT};
use crate::wire::{explain, label, text};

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
        if let Some(head) = label::parse(name) {
            return head.prefix(0);
        }
    }
    Head::sized(TEXT, name.len()).prefix(word(name.as_bytes()))
}

#[cfg_attr(for_speed, inline(always))]
pub fn is_text(prefix: u64) -> bool {
    head::major((prefix >> 56) as u8) == TEXT
}

impl Serializer {
    /// Writes a name as the key of a map.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn name(&mut self, name: &'static str) -> Result<()> {
        let start = self.out.len();
        self.bare_name(name)?;
        if label::has_prefix(name.as_bytes()) { self.check_key(start) } else { Ok(()) }
    }

    /// The plain way to write a name.
    #[inline(never)]
    fn any_name(&mut self, name: &str) -> Result<()> {
        match label::parse(name) {
            Some(integer) => self.out.head(integer),
            None if text::is_nfc(name) || !self.options.minds_nfc() => {
                self.out.string(TEXT, name.as_bytes())
            }
            None => return Err(explain::not_nfc("the name", name)),
        }
        Ok(())
    }

    /// Writes a name as an item of its own. A short one is written as one constant.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn bare_name(&mut self, name: &'static str) -> Result<()> {
        if cfg!(for_size) {
            return self.any_name(name);
        }
        let prefix = prefix(name);
        let (bytes, text) = (&mut self.out.bytes, name.as_bytes());
        let head_len = match head::width((prefix >> 56) as u8) {
            None => 1,
            Some(width @ ..8) => 1 + width,
            Some(_) => return self.any_name(name),
        };
        if !is_text(prefix) {
            bytes.extend_from_slice(&prefix.to_be_bytes()[..head_len]);
        } else if text.len() < 16 {
            let second = if text.len() > 7 { word(&text[7..]) } else { 0 };
            if (prefix | second) & 0x8080_8080_8080_8080 != 0 {
                return self.any_name(name);
            }
            let words = [prefix.to_be_bytes(), second.to_be_bytes()];
            bytes.extend_from_slice(&words.as_flattened()[..1 + text.len()]);
        } else if text::is_ascii(text) {
            bytes.extend_from_slice(&prefix.to_be_bytes()[..head_len]);
            bytes.extend_from_slice(text);
        } else {
            return self.any_name(name);
        }
        Ok(())
    }
}
