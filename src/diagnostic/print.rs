//! Any well-formed CBOR in diagnostic notation, as it stands.

use alloc::format;
use alloc::string::String;
use core::fmt::{Display, Write};

use crate::error::printable::{Float, Hex, Quoted, Simple, excerpt};
use crate::error::{Error, Result};
use crate::options::{Options, Profile};
use crate::wire::head::{self, ARRAY, BYTES, HALF, Head, MAP, NEGATIVE, TAG, TEXT, UNSIGNED};
use crate::wire::item::{self, Item};
use crate::wire::loose::Cursor;
use crate::wire::{explain, float, text};

/// One item of any well-formed CBOR in diagnostic notation, as it stands.
///
/// Keys keep their order, `_` marks an open length, and a head that is too long gets an encoding
/// indicator. Text is escaped, and if it is not in NFC all that is not ASCII is. The notation has no
/// form for text that is not UTF-8, so that is an error.
///
/// ```
/// let loose = [0xbf, 0x61, b'y', 0x18, 0x01, 0x61, b'x', 0xf9, 0x40, 0x00, 0xff];
/// assert_eq!(dcbor_serde::to_diagnostic(&loose)?, r#"{_ "y": 1_0, "x": 2.0}"#);
/// # Ok::<(), dcbor_serde::Error>(())
/// ```
pub fn to_diagnostic(cbor: &[u8]) -> Result<String> {
    Options::new().to_diagnostic(cbor)
}

impl Options {
    /// [`to_diagnostic`] with these options, of which only the depth matters.
    pub fn to_diagnostic(&self, cbor: &[u8]) -> Result<String> {
        let mut printer =
            Printer { cursor: Cursor { input: cbor, position: 0 }, text: String::new() };
        printer.item(self.max_depth)?;
        explain::no_trailing_bytes(cbor, printer.cursor.position).and(Ok(printer.text))
    }
}

struct Printer<'a> {
    cursor: Cursor<'a>,
    text: String,
}

/// The encoding indicator of a head, unless it is the `shortest`.
fn indicator(found: Head, shortest: Head) -> &'static str {
    let width = head::width(found.initial).filter(|_| found.initial != shortest.initial);
    width.map_or("", |width| ["_0", "_1", "_2", "_3"][width.ilog2() as usize])
}

fn length_indicator(found: Head) -> &'static str {
    indicator(found, Head::new(head::major(found.initial), found.argument))
}

impl Printer<'_> {
    fn put(&mut self, value: impl Display, indicator: &str) {
        // A `String` takes everything.
        let _ = write!(self.text, "{value}{indicator}");
    }

    fn item(&mut self, depth: usize) -> Result<()> {
        let at = self.cursor.position;
        let (initial, argument) = self.cursor.head()?;
        let found = Head { initial, argument: argument.unwrap_or_default() };
        let mark = if argument.is_some() { length_indicator(found) } else { "_" };
        match (head::major(initial), argument) {
            (UNSIGNED, _) => self.put(found.argument, mark),
            (NEGATIVE, _) => self.put(!i128::from(found.argument), mark),
            (BYTES | TEXT, Some(_)) => self.string(found, at)?,
            (major @ (BYTES | TEXT), None) => self.chunks(major)?,
            (major @ (ARRAY | MAP), len) => {
                self.members(major, len, mark, self.cursor.inside(depth, at)?)?
            }
            (TAG, _) => {
                self.put(found.argument, mark);
                self.text.push('(');
                self.item(self.cursor.inside(depth, at)?)?;
                self.text.push(')');
            }
            _ => self.simple(found, at)?,
        }
        Ok(())
    }

    fn simple(&mut self, found: Head, at: usize) -> Result<()> {
        if found.initial >= HALF {
            let value = float::value(found);
            match head::width(found.initial) {
                Some(width) if value.is_nan() && !float::is_reduced(value) => {
                    self.put(
                        format_args!("float'{}'", Hex(&found.argument.to_be_bytes()[8 - width..])),
                        "",
                    );
                }
                _ => self.put(Float(value), indicator(found, float::shortest(value))),
            }
            return Ok(());
        }
        let simple = item::read_simple(self.cursor.input, at, found.initial, Profile::Cde);
        match simple.map_err(|kind| self.cursor.fault(kind, at))?.0 {
            Item::Bool(value) => self.put(value, ""),
            Item::Simple(value) => self.put(Simple(value), ""),
            _ => self.put("null", ""),
        }
        Ok(())
    }

    fn string(&mut self, found: Head, at: usize) -> Result<()> {
        let (content, mark) = (self.cursor.payload(found.argument, at)?, length_indicator(found));
        if head::major(found.initial) == BYTES {
            self.put(format_args!("h'{}'", Hex(content)), mark);
        } else {
            let content = text::utf8(content).map_err(|kind| self.cursor.fault(kind, at))?;
            self.put(
                if text::is_nfc(content) {
                    Quoted::whole(content)
                } else {
                    Quoted::spelled(content)
                },
                mark,
            );
        }
        Ok(())
    }

    fn chunks(&mut self, major: u8) -> Result<()> {
        let start = self.text.len();
        while self.cursor.has_more(None, 0) {
            self.text += if self.text.len() == start { "(_ " } else { ", " };
            let (at, found) = (self.cursor.position, self.cursor.chunk(major)?);
            self.string(found, at)?;
        }
        self.text += match major {
            _ if self.text.len() > start => ")",
            BYTES => "''_",
            _ => "\"\"_",
        };
        Ok(())
    }

    fn members(&mut self, major: u8, len: Option<u64>, mark: &str, depth: usize) -> Result<()> {
        let (open, close) = if major == MAP { ('{', '}') } else { ('[', ']') };
        self.put(open, mark);
        self.text += if mark.is_empty() { "" } else { " " };
        let mut count = 0;
        while self.cursor.has_more(len, count) {
            self.text += if count == 0 { "" } else { ", " };
            if major == MAP {
                self.entry(depth)?;
            } else {
                self.item(depth).map_err(|error| error.in_element(count))?;
            }
            count += 1;
        }
        self.text.push(close);
        Ok(())
    }

    fn entry(&mut self, depth: usize) -> Result<()> {
        let (at, start) = (self.cursor.position, self.text.len());
        self.item(depth).map_err(Error::outside_path)?;
        let end = self.text.len();
        self.text += ": ";
        self.item(depth).map_err(|error| match explain::key_step(&self.cursor.input[at..]) {
            // A key that is not in its shortest form.
            step if step == "[]" => error.within(&format!("[{}]", excerpt(&self.text[start..end]))),
            step => error.within(&step),
        })
    }
}
