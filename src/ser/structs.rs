//! Structs while they are open.
//!
//! Field names are constants. Inlined into derived code, all that is done here with them folds
//! away: their encodings, whether they come in order, and the order of up to [`SLOTS`] fields.

use serde::Serialize;
use serde::ser::{SerializeStruct, SerializeStructVariant};

use super::compound::{Open, Variant, duplicate};
use super::{Serializer, names, spelling};
use crate::error::{Error, Result};
use crate::output::Repeat;
use crate::output::order::Order;
use crate::wire::head::MAP;

const SLOTS: usize = Order::MAX;

#[derive(Debug)]
pub struct Struct<'a> {
    open: Open<'a>,
    mark: usize,
    /// Where the first field starts.
    start: usize,
    /// Fields so far. A skipped one counts, with no bytes, so that this stays a constant.
    declared: usize,
    /// Where the latest fields start, and the prefixes of their names. The last is at the end.
    /// One that drops out is recorded in the output, like the key of a map.
    starts: [usize; SLOTS],
    prefixes: [u64; SLOTS],
    order: Order,
    /// A bit for each field whose prefix an earlier one has too.
    tied: u16,
    last_name: &'static str,
    /// Whether each name sorts after the one before it.
    is_rising: bool,
}

/// Drops the first, and adds `last`. A computed index would keep them all out of registers.
#[cfg_attr(for_speed, inline(always))]
fn shift<T: Copy>(all: &mut [T; SLOTS], last: T) {
    let [_, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o] = *all;
    *all = [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, last];
}

impl<'a> Struct<'a> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(ser: &'a mut Serializer, len: usize) -> Result<Self> {
        let open = Open::new(ser, MAP, Some(len))?;
        Ok(Self {
            mark: open.ser.out.mark(),
            start: open.ser.out.len(),
            open,
            declared: 0,
            starts: [0; SLOTS],
            prefixes: [u64::MAX; SLOTS],
            order: Order::default(),
            tied: 0,
            last_name: "",
            is_rising: true,
        })
    }

    /// Finds the place of the field that starts here.
    #[cfg_attr(for_speed, inline(always))]
    fn declare(&mut self, name: &'static str) {
        // A build for size sorts every struct like a map.
        if cfg!(for_size) {
            return;
        }
        let prefix = spelling::prefix(name);
        let (index, last) = (self.declared, self.prefixes[SLOTS - 1]);
        let mut rises = (index == 0) | (last < prefix);
        if name.len() > 7 && spelling::is_text(prefix) {
            // Two texts with one prefix have one length, so they sort as strings do.
            rises |= last == prefix && self.last_name < name;
        }
        self.is_rising &= rises;

        let (place, is_tied) = rank(&self.prefixes, prefix);
        self.order.insert(place, index % SLOTS);
        self.tied |= u16::from(is_tied) << (index % SLOTS);

        let out = &mut self.open.ser.out;
        if index >= SLOTS && self.starts[0] < self.starts[1] {
            out.push_name(self.starts[0], self.prefixes[0]);
        }
        shift(&mut self.starts, out.len());
        shift(&mut self.prefixes, prefix);
        (self.declared, self.last_name) = (index + 1, name);
    }

    #[cfg_attr(for_speed, inline(always))]
    fn key(&mut self, name: &'static str) -> Result<()> {
        self.open.begin()?;
        let start = self.open.ser.out.len();
        self.declare(name);
        self.open.ser.name(name)?;
        if cfg!(for_size) {
            self.open.ser.out.end_key(start);
        }
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn sort(&mut self) -> Result<(), Repeat> {
        let (out, declared) = (&mut self.open.ser.out, self.declared);
        if cfg!(for_size) {
            return out.close(self.mark, false);
        }
        if self.is_rising || self.open.count < 2 {
            if declared > SLOTS {
                out.forget(self.mark);
            }
            return Ok(());
        }
        // Copies, since a reference would keep the whole struct out of registers.
        let [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p] = self.starts;
        let starts = [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, out.len()];
        if declared > SLOTS {
            return out.close_wide(&starts, self.mark);
        }
        // The fields have shifted along since they were counted.
        let (order, tied) = (self.order.raised(declared), self.tied << (SLOTS - declared));
        if tied != 0 || self.open.count < declared {
            return out.permute_fields(self.start, &starts, (order, declared), tied);
        }
        out.permute(self.start, &starts, order, declared);
        Ok(())
    }
}

/// How many of `earlier` sort before `prefix`, and whether one equals it.
#[cfg_attr(for_speed, inline(always))]
fn rank(earlier: &[u64; SLOTS], prefix: u64) -> (usize, bool) {
    // Written out, because the compiler would unroll a loop too late to fold what follows from it.
    macro_rules! over {
        ($($slot:literal)*) => {
            (0 $(+ (earlier[$slot] < prefix) as usize)*, false $(| (earlier[$slot] == prefix))*)
        };
    }
    over!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
}

impl SerializeStruct for Struct<'_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.key(name)?;
        self.open.ser.item(value).map_err(|error| names::within(error, name))?;
        self.open.added();
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        self.open.intact()?;
        self.declare(name);
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(mut self) -> Result<()> {
        self.open.check()?;
        self.sort().map_err(|repeat| duplicate(self.open.ser, repeat))?;
        self.open.ser.leave();
        Ok(())
    }
}

impl SerializeStructVariant for Variant<Struct<'_>> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(for_speed, inline(always))]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let variant = self.name;
        self.content.serialize_field(name, value).map_err(|error| names::within(error, variant))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        self.content.skip_field(name)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(self) -> Result<()> {
        let variant = self.name;
        self.content.open.ser.leave();
        self.content.end().map_err(|error| names::within(error, variant))
    }
}
