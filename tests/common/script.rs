//! A `Serialize` impl that makes whatever calls a string of bytes spells, wrong ones too.

use std::cell::Cell;
use std::collections::BinaryHeap;

use serde::ser::{
    Error, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant,
    SerializeTupleStruct, SerializeTupleVariant,
};
use serde::{Serialize, Serializer};

const NAMES: [&str; 20] = [
    "a", "b", "", "aa", "é", "e\u{301}", "int:1", "int:-1", "int:300", "int:01", "prefixed_a",
    "prefixed_b", "@@TAG@@", "$dcbor_serde::Tagged", "$dcbor_serde::Embedded",
    "$dcbor_serde::EmbeddedSeq", "$dcbor_serde::RawValue", "DcborSerdeSet", "DcborSerdeHeap",
    "a name of more than twenty-three bytes",
];

pub struct Script<'a>(pub Cell<&'a [u8]>);

impl<'a> Script<'a> {
    fn take(&self, count: usize) -> &'a [u8] {
        let (taken, rest) = self.0.get().split_at(count.min(self.0.get().len()));
        self.0.set(rest);
        taken
    }

    fn byte(&self) -> usize {
        self.take(1).first().map_or(0, |&byte| byte.into())
    }

    fn wide(&self) -> u128 {
        self.take(self.byte() % 17).iter().fold(0, |n, &byte| n << 8 | u128::from(byte))
    }

    fn name(&self) -> &'static str {
        NAMES[self.byte() % NAMES.len()]
    }

    /// How many members to write, and how many to announce.
    fn lengths(&self) -> (usize, usize) {
        let byte = self.byte();
        let count = if byte >= 248 { byte - 230 } else { byte % 4 };
        (count, if byte / 4 == 50 { self.byte() } else { count })
    }

    /// Makes `count` calls, and hides some of their errors.
    fn repeat<E>(&self, count: usize, mut call: impl FnMut() -> Result<(), E>) -> Result<(), E> {
        (0..count).try_for_each(|_| {
            call().or_else(|e| if self.byte() % 2 == 0 { Ok(()) } else { Err(e) })
        })
    }
}

impl Serialize for Script<'_> {
    fn serialize<S: Serializer>(&self, s: S) -> Result<S::Ok, S::Error> {
        let call = self.byte() % 24;
        match call {
            0 | 1 => s.serialize_u8(self.byte() as u8),
            2 => s.serialize_i128(self.wide() as i128),
            3 => s.serialize_i128(!self.wide() as i128),
            4 => s.serialize_f64(f64::from_bits((self.wide() as u64).swap_bytes())),
            5 => s.serialize_str(self.name()),
            6 => s.serialize_str(&String::from_utf8_lossy(self.take(self.byte() % 32))),
            7 => s.serialize_bytes(self.take(self.byte() % 16)),
            8 => s.serialize_bytes(&vec![1; self.byte() * 64]),
            9 => s.serialize_char(char::from_u32(self.wide() as u32).unwrap_or('\u{958}')),
            10 => Err(S::Error::custom("scripted")),
            11 => s.serialize_some(self),
            12 => s.serialize_unit_variant("E", 0, self.name()),
            13 => s.serialize_newtype_struct(self.name(), self),
            14 => s.serialize_newtype_variant("E", 0, self.name(), self),
            15 => BinaryHeap::from_iter(self.take(self.byte() % 32)).serialize(s),
            _ => self.compound(call, s),
        }
    }
}

impl Script<'_> {
    fn compound<S: Serializer>(&self, call: usize, s: S) -> Result<S::Ok, S::Error> {
        let (count, stated) = self.lengths();
        macro_rules! members {
            ($open:expr, |$it:ident| $member:expr) => {{
                let mut $it = $open?;
                self.repeat(count, || $member)?;
                $it.end()
            }};
        }
        match call {
            16 | 17 => members!(s.serialize_seq((call == 16).then_some(stated)), |it| {
                it.serialize_element(self)
            }),
            18 | 19 => members!(s.serialize_map((call == 18).then_some(stated)), |it| {
                match self.byte() {
                    255 => it.serialize_key(self),
                    254 => it.serialize_value(self),
                    200.. => it.serialize_entry(self.name(), self),
                    _ => it.serialize_entry(self, self),
                }
            }),
            20 => members!(s.serialize_struct("S", stated), |it| {
                if self.byte() > 200 {
                    it.skip_field(self.name())?;
                }
                it.serialize_field(self.name(), self)
            }),
            21 => members!(s.serialize_tuple_struct(self.name(), stated), |it| it
                .serialize_field(self)),
            22 => members!(s.serialize_tuple_variant("E", 0, self.name(), stated), |it| {
                it.serialize_field(self)
            }),
            _ => members!(s.serialize_struct_variant("E", 0, self.name(), stated), |it| {
                it.serialize_field(self.name(), self)
            }),
        }
    }
}
