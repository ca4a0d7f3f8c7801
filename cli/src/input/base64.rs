//! Base64 of either alphabet, with or without padding and line breaks.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::hex::Fault;
use super::text::Place;

pub struct Decoder {
    place: Place,
    /// Digits that are not decoded yet, in the standard alphabet.
    digits: Vec<u8>,
}

impl Decoder {
    pub fn new() -> Self {
        Self { place: Place::START, digits: Vec::new() }
    }

    /// Adds to `bytes` as much as can be decoded.
    pub fn feed(&mut self, text: &str, is_last: bool, bytes: &mut Vec<u8>) -> Result<(), Fault> {
        for c in text.chars() {
            match c {
                'A'..='Z' | 'a'..='z' | '0'..='9' | '+' | '/' => self.digits.push(c as u8),
                '-' => self.digits.push(b'+'),
                '_' => self.digits.push(b'/'),
                // In a sequence, more may follow the padding.
                '=' => self.decode(self.digits.len(), bytes)?,
                _ if c.is_whitespace() => {}
                _ => return Err(Fault(format!("{c:?} is not a base64 digit"), Some(self.place))),
            }
            self.place.pass(c);
        }
        self.decode(if is_last { self.digits.len() } else { self.digits.len() / 4 * 4 }, bytes)
    }

    fn decode(&mut self, len: usize, bytes: &mut Vec<u8>) -> Result<(), Fault> {
        let decoded = STANDARD_NO_PAD.decode(self.digits.drain(..len));
        bytes.extend(decoded.map_err(|_| {
            Fault("the base64 ends in the middle of a byte".into(), Some(self.place))
        })?);
        Ok(())
    }
}
