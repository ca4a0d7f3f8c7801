//! Arrays and maps while they are open.
//!
//! Each marks itself `broken` before it hands over to a `Serialize` impl, and clears the mark on
//! success. So an impl that swallows an error, or catches a panic, can never finish the value.

use alloc::format;
use alloc::string::String;

use serde::Serialize;
use serde::ser::{SerializeMap, SerializeSeq, SerializeTuple, SerializeTupleVariant};

use super::{Serializer, names};
use crate::bridge::recognize;
use crate::error::{Error, Result};
use crate::output::Repeat;
use crate::wire::head::{self, ARRAY, Head, MAP};
use crate::wire::keys::Key;
use crate::wire::{explain, text};

/// What every open container keeps.
#[derive(Debug)]
pub struct Open<'a> {
    pub ser: &'a mut Serializer,
    length: Length,
    pub count: usize,
    broken: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Length {
    /// The head is written, and the count must come to this.
    Stated(usize),
    /// The head is reserved at this offset.
    Pending(usize),
}

impl<'a> Open<'a> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(ser: &'a mut Serializer, major: u8, len: Option<usize>) -> Result<Self> {
        ser.enter()?;
        let length = match len {
            Some(len) => {
                ser.out.shortest(major, len as u64);
                Length::Stated(len)
            }
            None => Length::Pending(ser.out.reserve_head()),
        };
        Ok(Self::without_head(ser, length))
    }

    /// For a caller that has entered the level and writes the head itself.
    #[cfg_attr(for_speed, inline(always))]
    pub fn without_head(ser: &'a mut Serializer, length: Length) -> Self {
        Self { ser, length, count: 0, broken: false }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn intact(&self) -> Result<()> {
        if self.broken { Err(misuse("went on after an error")) } else { Ok(()) }
    }

    /// Starts one call of the impl, unless an earlier one failed.
    #[cfg_attr(for_speed, inline(always))]
    pub fn begin(&mut self) -> Result<()> {
        self.intact()?;
        self.broken = true;
        Ok(())
    }

    /// Counts a member that was written whole.
    #[cfg_attr(for_speed, inline(always))]
    pub fn added(&mut self) {
        (self.count, self.broken) = (self.count + 1, false);
    }

    /// Checks that the container is whole.
    #[cfg_attr(for_speed, inline(always))]
    pub fn check(&mut self) -> Result<()> {
        self.begin()?;
        match self.length {
            Length::Stated(len) if len != self.count => Err(wrong_length(len, self.count)),
            _ => Ok(()),
        }
    }

    /// Completes the head, with `argument` if it was pending, and gives the level back.
    #[cfg_attr(for_speed, inline(always))]
    pub fn leave(&mut self, major: u8, argument: usize) {
        if let Length::Pending(at) = self.length {
            self.ser.out.fill_head(at, Head::sized(major, argument));
        }
        self.ser.leave();
    }
}

#[cold]
pub fn misuse(what: &str) -> Error {
    Error::data(format!("a Serialize impl {what}"))
}

#[cold]
fn wrong_length(stated: usize, written: usize) -> Error {
    misuse(&format!("stated a length of {stated} but wrote {written}"))
}

#[cold]
pub fn duplicate(ser: &Serializer, repeat: Repeat) -> Error {
    explain::duplicate("map key", repeat.key.of(&ser.out.bytes))
}

/// Puts a key in front of an error's path.
#[cold]
fn within(error: Error, ser: &mut Serializer, key: Key) -> Error {
    error.within(&explain::key_step(ser.out.settled(key.start)))
}

/// A sequence or tuple.
#[derive(Debug)]
pub struct Array<'a>(pub Open<'a>);

impl SerializeSeq for Array<'_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.0.begin()?;
        let index = self.0.count;
        self.0.ser.item(value).map_err(|error| error.in_element(index))?;
        self.0.added();
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(mut self) -> Result<()> {
        self.0.check()?;
        self.0.leave(ARRAY, self.0.count);
        Ok(())
    }
}

impl SerializeTuple for Array<'_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        SerializeSeq::serialize_element(self, value)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<()> {
        SerializeSeq::end(self)
    }
}

/// A map, or a struct with a flattened field.
#[derive(Debug)]
pub struct OpenMap<'a> {
    open: Open<'a>,
    mark: usize,
    /// The key that awaits its value.
    key: Option<Key>,
    /// A field name that was not NFC. A clash with its twin says more, so this waits for the end.
    denormal_name: Option<String>,
}

impl<'a> OpenMap<'a> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(ser: &'a mut Serializer, len: Option<usize>) -> Result<Self> {
        let open = Open::new(ser, MAP, len)?;
        Ok(Self { mark: open.ser.out.mark(), open, key: None, denormal_name: None })
    }

    /// Writes an entry whose key is known to be in order, and keeps no record of it.
    #[cfg_attr(for_speed, inline(always))]
    pub fn sorted_entry(&mut self, key: &impl Serialize, value: &impl Serialize) -> Result<()> {
        let ser = &mut *self.open.ser;
        let start = ser.out.len();
        ser.item(key).map_err(Error::outside_path)?;
        ser.check_key(start)?;
        let key = Key { start, end: ser.out.len() };
        ser.item(value).map_err(|error| within(error, ser, key))?;
        self.open.added();
        Ok(())
    }

    /// Writes the name of a field in or beside a flattened one. The only way to a generic key's
    /// text is to write it, so text that is not NFC is caught by forbidding it for a moment.
    fn field_name<T: Serialize + ?Sized>(&mut self, name: &T) -> Result<()> {
        let ser = &mut *self.open.ser;
        let start = ser.out.len();
        let (require_nfc, minds_nfc) = (ser.options.require_nfc, ser.options.minds_nfc());
        ser.options.require_nfc = minds_nfc;
        let as_given = name.serialize(&mut *ser);
        ser.options.require_nfc = require_nfc;
        if as_given.is_err() {
            name.serialize(&mut *ser)?;
        }
        if as_given.is_ok() && !names::may_be_special(&ser.out.bytes[start..]) {
            return Ok(());
        }
        let bytes = &ser.out.bytes;
        let (written, _) = head::string(bytes, start, bytes[start]).map_err(Error::of)?;
        let written = text::utf8(written).map_err(Error::of)?;
        if as_given.is_err() {
            self.denormal_name = Some(written.into());
        }
        names::check_flattened(written)
    }
}

impl SerializeMap for OpenMap<'_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.open.begin()?;
        if self.key.is_some() {
            return Err(misuse("wrote a map key without a value"));
        }
        let start = self.open.ser.out.len();
        // Only derive passes a bare `str` to a map of no stated length; real maps pass `&K`.
        if recognize::is_same::<T, str>() && matches!(self.open.length, Length::Pending(_)) {
            self.field_name(key)?;
        } else {
            self.open.ser.item(key).map_err(Error::outside_path)?;
        }
        self.open.ser.check_key(start)?;
        if recognize::is_transcoded::<T>() {
            names::check_transcoded(&self.open.ser.out.bytes[start..])?;
        }
        self.key = Some(self.open.ser.out.end_key(start));
        self.open.broken = false;
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.open.begin()?;
        let key = self.key.take().ok_or_else(|| misuse("wrote a map value without a key"))?;
        let ser = &mut *self.open.ser;
        ser.item(value).map_err(|error| within(error, ser, key))?;
        self.open.added();
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(mut self) -> Result<()> {
        if self.key.is_some() {
            return Err(misuse("wrote a map key without a value"));
        }
        self.open.check()?;
        let ser = &mut *self.open.ser;
        ser.out.close(self.mark, false).map_err(|repeat| duplicate(ser, repeat))?;
        if let Some(name) = &self.denormal_name {
            return Err(explain::not_nfc("the spelling of the name", name));
        }
        self.open.leave(MAP, self.open.count);
        Ok(())
    }
}

/// The content of a tuple or struct variant, inside its map of one entry.
#[derive(Debug)]
pub struct Variant<C> {
    pub name: &'static str,
    pub content: C,
}

impl SerializeTupleVariant for Variant<Array<'_>> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        SerializeSeq::serialize_element(&mut self.content, value)
            .map_err(|error| names::within(error, self.name))
    }

    #[inline]
    fn end(self) -> Result<()> {
        // The content keeps its own level if it fails, which is enough to mark the failure.
        self.content.0.ser.leave();
        SerializeSeq::end(self.content).map_err(|error| names::within(error, self.name))
    }
}
