//! Base64 of either alphabet, with or without padding and line breaks.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::hex::Fault;
use super::seams::Seam;
use super::text::Place;
use crate::scan::Scanner;

/// The digits on a full line of PEM and of MIME.
const WRAPPED: [usize; 2] = [64, 76];

pub struct Decoder {
    place: Place,
    /// Digits that are not decoded yet, in the standard alphabet.
    digits: Vec<u8>,
    gaps: Gaps,
    is_after_gap: bool,
    /// How many digits have come since the last gap or padding.
    run: usize,
}

/// What a line break or space means inside a group of four digits. The first one decides.
#[derive(Clone, Copy, PartialEq)]
enum Gaps {
    Unseen,
    /// It stands for the padding after an item.
    EndItems,
    /// The text is wrapped at an odd width.
    MeanNothing,
}

impl Decoder {
    pub fn new() -> Self {
        Self {
            place: Place::START,
            digits: Vec::new(),
            gaps: Gaps::Unseen,
            is_after_gap: false,
            run: 0,
        }
    }

    /// Whether lines have been joined that could each have been meant as an item.
    pub fn has_joined_lines(&self) -> bool {
        self.gaps == Gaps::MeanNothing
    }

    /// Adds as much as can be decoded to `bytes`, which start where an item does. The offset
    /// of each seam counts from there.
    pub fn feed(
        &mut self,
        text: &str,
        is_last: bool,
        bytes: &mut Vec<u8>,
        mut on_seam: impl FnMut(Seam),
    ) -> Result<(), Fault> {
        let mut item_start = 0;
        for c in text.chars() {
            let digit = match c {
                'A'..='Z' | 'a'..='z' | '0'..='9' | '+' | '/' => Some(c as u8),
                '-' => Some(b'+'),
                '_' => Some(b'/'),
                // In a sequence, more may follow the padding.
                '=' => self.decode(self.digits.len(), bytes).map(|()| None)?,
                _ if c.is_whitespace() => {
                    if !self.is_after_gap && self.digits.len() % 4 != 0 {
                        self.gap(bytes, &mut item_start)?;
                    }
                    None
                }
                _ => return Err(Fault(format!("{c:?} is not a base64 digit"), Some(self.place))),
            };
            if digit.is_some() && self.is_after_gap && self.digits.len() % 4 != 0 {
                self.gaps = Gaps::MeanNothing;
            }
            // A line break inside a group of four is for `gap` to judge.
            let is_wrap =
                c != '=' && WRAPPED.contains(&self.run) || c == '\n' && self.digits.len() % 4 != 0;
            if digit.is_none() && self.run > 0 && !is_wrap {
                let offset = (bytes.len() + self.digits.len() * 3 / 4) as u64;
                on_seam(Seam { offset, line: self.place.line, is_sure: c != '\n' });
            }
            self.run = if digit.is_some() { self.run + 1 } else { 0 };
            self.digits.extend(digit);
            self.is_after_gap = c.is_whitespace();
            self.place.pass(c);
        }
        self.decode(if is_last { self.digits.len() } else { self.digits.len() / 4 * 4 }, bytes)
    }

    /// Ends the digits so far, if they can be whole items.
    fn gap(&mut self, bytes: &mut Vec<u8>, item_start: &mut usize) -> Result<(), Fault> {
        if self.gaps == Gaps::MeanNothing {
            return Ok(());
        }
        let before = bytes.len();
        if STANDARD_NO_PAD.decode_vec(&self.digits, bytes).is_ok()
            && Scanner::are_items(&bytes[*item_start..])
        {
            self.digits.clear();
            (self.gaps, *item_start) = (Gaps::EndItems, bytes.len());
            return Ok(());
        }
        bytes.truncate(before);
        if self.gaps == Gaps::EndItems {
            let message = "this line of base64 ends inside an item, unlike those before it";
            return Err(Fault(message.into(), Some(self.place)));
        }
        Ok(())
    }

    fn decode(&mut self, len: usize, bytes: &mut Vec<u8>) -> Result<(), Fault> {
        let decoded = STANDARD_NO_PAD.decode(self.digits.drain(..len));
        bytes.extend(decoded.map_err(|_| {
            Fault("the base64 ends in the middle of a byte".into(), Some(self.place))
        })?);
        Ok(())
    }
}
