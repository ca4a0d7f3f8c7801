//! Tuple structs, and the tags, embedded items and raw values that arrive under that guise.
//!
//! Any impl can use their names, so what the fields wrote is checked, never trusted.

use alloc::format;

use serde::Serialize;
use serde::ser::{SerializeSeq, SerializeTupleStruct};

use super::Serializer;
use super::compound::{Array, Length, Open, misuse};
use super::names;
use crate::bridge::markers;
use crate::error::{Error, Result};
use crate::options::Profile;
use crate::wire::head::{self, ARRAY, BYTES, TAG, UNSIGNED};
use crate::wire::{explain, item, number};

#[derive(Debug)]
pub struct TupleStruct<'a> {
    array: Array<'a>,
    role: Guise,
    start: usize,
}

#[derive(Clone, Copy, Debug)]
enum Guise {
    Plain,
    /// The number, then the content.
    Tagged,
    /// One field, inside a byte string.
    Embedded,
    /// Any number of fields, inside a byte string.
    EmbeddedSeq,
    /// One byte string, whose content stands in its place.
    Raw,
    /// The same, for the bytes of a `Received`.
    Received,
}

impl<'a> TupleStruct<'a> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(ser: &'a mut Serializer, name: &'static str, len: usize) -> Result<Self> {
        names::check_type(name)?;
        let start = ser.out.len();
        let (role, open) = match name {
            markers::TAGGED => {
                ser.enter()?;
                (Guise::Tagged, Open::without_head(ser, Length::Stated(2)))
            }
            markers::EMBEDDED => (Guise::Embedded, Open::new(ser, BYTES, None)?),
            markers::EMBEDDED_SEQ => (Guise::EmbeddedSeq, Open::new(ser, BYTES, None)?),
            markers::RAW => (Guise::Raw, Open::without_head(ser, Length::Stated(1))),
            _ if name.starts_with(markers::PREFIX) && ser.takes_received(name)? => {
                (Guise::Received, Open::without_head(ser, Length::Stated(1)))
            }
            _ => (Guise::Plain, Open::new(ser, ARRAY, Some(len))?),
        };
        Ok(Self { array: Array(open), role, start })
    }
}

impl SerializeTupleStruct for TupleStruct<'_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if matches!(self.role, Guise::Plain | Guise::EmbeddedSeq) {
            return self.array.serialize_element(value);
        }
        let Array(open) = &mut self.array;
        open.begin()?;
        open.ser.item(value)?;
        open.added();
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<()> {
        let Array(mut open) = self.array;
        open.check()?;
        match self.role {
            Guise::Plain => open.leave(ARRAY, open.count),
            Guise::Embedded | Guise::EmbeddedSeq => {
                open.leave(BYTES, open.ser.out.len() - self.start - 1);
            }
            Guise::Tagged => open.ser.close_tag(self.start)?,
            Guise::Raw => open.ser.close_raw(self.start)?,
            Guise::Received => open.ser.close_raw(self.start).map_err(|error| {
                error.advise("a Received is never respelled, so write its value instead")
            })?,
        }
        Ok(())
    }
}

impl Serializer {
    /// The argument and end of the head at `start`, which must be of this major type.
    pub(super) fn written_head(&self, start: usize, major: u8) -> Result<(u64, usize)> {
        let initial = self.out.bytes.get(start).filter(|&&initial| head::major(initial) == major);
        initial
            .and_then(|&initial| head::argument(&self.out.bytes, start, initial).ok())
            .ok_or_else(|| misuse("used a private name of dcbor_serde with the wrong fields"))
    }

    /// Turns the integer at `start` into the tag of the item after it.
    #[inline]
    fn close_tag(&mut self, start: usize) -> Result<()> {
        let only_links = self.options.profile.choices().only_links;
        match self.out.bytes.get_mut(start) {
            // The initial byte of a small number is that number.
            Some(initial)
                if head::major(*initial) == UNSIGNED
                    && !number::is_bignum((*initial).into())
                    && !only_links =>
            {
                *initial |= TAG;
                self.leave();
                Ok(())
            }
            _ => {
                self.written_head(start, UNSIGNED)?;
                self.out.bytes[start] |= TAG;
                self.close_checked_tag(start)
            }
        }
    }

    /// Closes the tag at `start`, if the profile has it with the content that was written.
    pub(super) fn close_checked_tag(&mut self, start: usize) -> Result<()> {
        let ((tag, content), rules) = (self.written_head(start, TAG)?, self.rules());
        item::check_tag(tag, self.out.settled(content), 0, rules)
            .map_err(|kind| explain::breach(kind, &self.out.bytes[start..]))?;
        self.leave();
        Ok(())
    }

    /// Whether this is a name of `Received`. It fails if another profile made its bytes, since the
    /// same bytes can be valid here and stand for another value.
    fn takes_received(&self, name: &str) -> Result<bool> {
        let profile = self.options.profile;
        match Profile::ALL.into_iter().find(|&maker| name == markers::MADE_UNDER[maker as usize]) {
            Some(maker) if maker != profile => Err(Error::data(format!(
                "a Received that was made under Profile::{maker:?} cannot be written under \
                 Profile::{profile:?}; make it with Received::with_options"
            ))),
            maker => Ok(maker.is_some() || name == markers::RECEIVED),
        }
    }

    /// Replaces the byte string at `start` with its content, which must fit here.
    fn close_raw(&mut self, start: usize) -> Result<()> {
        self.out.settled(start);
        let (_, content) = self.written_head(start, BYTES)?;
        self.out.bytes.drain(start..content);
        explain::validate(&self.out.bytes[start..], self.rules()).map_err(Error::without_offset)
    }
}
