//! Structs while they are open.
//!
//! Field names are constants. Inlined into derived code, all that is done here with their prefixes
//! folds away, and a struct of up to [`SLOTS`] fields has its order worked out at compile time.

use serde::Serialize;
use serde::ser::{SerializeStruct, SerializeStructVariant};

use super::compound::{Open, Variant, duplicate};
use super::{Serializer, names};
use crate::error::{Error, Result};
use crate::output::Output;
use crate::output::sort::Permutation;
use crate::wire::head::MAP;
use crate::wire::keys::Key;
use crate::wire::label::NameKey;

const SLOTS: usize = Permutation::MAX;

#[derive(Debug)]
pub struct Struct<'a> {
    open: Open<'a>,
    mark: usize,
    /// Fields so far. A skipped one counts, with no bytes, so that this stays a constant.
    declared: usize,
    starts: [usize; SLOTS + 1],
    prefixes: [u64; SLOTS],
    order: Permutation,
    /// Whether two fields share a prefix, which leaves their order to the general sort.
    tied: bool,
}

impl<'a> Struct<'a> {
    #[cfg_attr(for_speed, inline(always))]
    pub fn new(ser: &'a mut Serializer, len: usize) -> Result<Self> {
        let open = Open::new(ser, MAP, Some(len))?;
        Ok(Self {
            mark: open.ser.out.mark(),
            open,
            declared: 0,
            starts: [0; SLOTS + 1],
            prefixes: [0; SLOTS],
            order: Permutation::default(),
            tied: false,
        })
    }

    /// Finds the place of the field that starts here. Returns whether it got a slot.
    /// Once the slots run out, all keys are recorded in the output, and sorted like a map's.
    #[cfg_attr(for_speed, inline(always))]
    fn declare(&mut self, prefix: u64) -> bool {
        let slot = self.declared;
        self.declared += 1;
        if slot >= SLOTS {
            if slot == SLOTS {
                self.spill(slot);
            }
            return false;
        }
        let (mut place, start) = (0, self.open.ser.out.len());
        // Written out, because a loop or a computed index would keep the compiler from folding.
        macro_rules! each_slot {
            ($($each:literal)*) => {$(
                if $each < slot {
                    place += usize::from(self.prefixes[$each] < prefix);
                    self.tied |= self.prefixes[$each] == prefix;
                } else if $each == slot {
                    (self.starts[$each], self.prefixes[$each]) = (start, prefix);
                }
            )*};
        }
        each_slot!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        self.order.insert(place, slot);
        true
    }

    #[cfg_attr(for_speed, inline(always))]
    fn spill(&mut self, slots: usize) {
        // Copies, since a reference would keep the whole struct out of registers.
        let (mut starts, prefixes) = (self.starts, self.prefixes);
        starts[slots] = self.open.ser.out.len();
        record_keys(&mut self.open.ser.out, &starts[..=slots], &prefixes);
    }
}

#[inline(never)]
fn record_keys(out: &mut Output, starts: &[usize], prefixes: &[u64]) {
    for (piece, &prefix) in starts.windows(2).zip(prefixes).filter(|(piece, _)| piece[0] < piece[1])
    {
        out.push_key(names::written_at(&out.bytes, piece[0]), prefix);
    }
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
        self.open.begin()?;
        let prefix = NameKey::of(name).prefix();
        let has_slot = self.declare(prefix);
        let ser = &mut *self.open.ser;
        let start = ser.out.len();
        ser.name(name)?;
        if !has_slot {
            ser.out.push_key(Key { start, end: ser.out.len() }, prefix);
        }
        ser.item(value).map_err(|error| names::within(error, name))?;
        self.open.added();
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn skip_field(&mut self, name: &'static str) -> Result<()> {
        self.open.intact()?;
        self.declare(NameKey::of(name).prefix());
        Ok(())
    }

    #[cfg_attr(for_speed, inline(always))]
    fn end(mut self) -> Result<()> {
        self.open.check()?;
        if self.tied && self.declared <= SLOTS {
            self.spill(self.declared);
        }
        let ser = &mut *self.open.ser;
        if self.tied || self.declared > SLOTS {
            ser.out.close_prefixed(self.mark, false).map_err(|repeat| duplicate(ser, repeat))?;
        } else if !self.order.is_identity(self.declared) {
            let mut starts = self.starts;
            starts[self.declared] = ser.out.len();
            ser.out.permute(&starts[..=self.declared], self.order);
        }
        ser.leave();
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
