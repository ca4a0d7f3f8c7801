//! Writes an array to which several values give their elements.
//!
//! It is written as an array of arrays, which the serializer then joins. Before that, a dry run finds
//! whether a reader could tell where each one ends.

use serde::ser::{self, Impossible};
use serde::{Serialize, Serializer};

use super::refusing::{compounds, refuse};
use crate::bridge::markers::{self, EMPTY_GROUP, GROUPS, JOIN, NOT_FIXED, NOT_SPLICED, TRIED};
use crate::bridge::recognize::is_same;
use crate::error::{Error, ErrorKind, Result};

/// Writes the elements of the arrays in `parts`. That is a tuple, or a sequence if its last arrays
/// are `optional` fields.
pub fn join<S: Serializer>(serializer: S, parts: &impl Serialize) -> Result<S::Ok, S::Error> {
    joined(JOIN, serializer, parts)
}

/// A collection whose elements give their own.
pub struct Groups<T>(pub T);

impl<T: Serialize> Serialize for Groups<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        joined(GROUPS, serializer, &self.0)
    }
}

fn joined<S: Serializer>(
    name: &'static str,
    serializer: S,
    value: &impl Serialize,
) -> Result<S::Ok, S::Error> {
    if !is_same::<S, DryRun>() {
        let run = DryRun {
            members: Members::Elements,
            layers: 0,
            human_readable: serializer.is_human_readable(),
        };
        run.serialize_newtype_struct(name, value).map_err(Error::relay_to_writer)?;
    }
    serializer.serialize_newtype_struct(name, value)
}

/// Gives the number of elements that a value has, if its type or its variant fixes that.
#[derive(Clone, Copy)]
struct DryRun {
    members: Members,
    layers: u8,
    human_readable: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Members {
    Elements,
    Parts,
    Groups,
}

struct Counting {
    run: DryRun,
    is_fixed: bool,
    /// Whether the last member was of no fixed length.
    took_rest: bool,
    count: usize,
}

impl DryRun {
    fn open(self, is_fixed: bool) -> Result<Counting> {
        Ok(Counting { run: self, is_fixed, took_rest: false, count: 0 })
    }
}

impl Counting {
    fn add<T: Serialize + ?Sized>(&mut self, member: &T) -> Result<()> {
        let len = match self.run.members {
            Members::Elements => Some(1),
            _ => member.serialize(DryRun { members: Members::Elements, ..self.run })?,
        };
        match (self.run.members, len) {
            _ if self.took_rest => return Err(Error::data(NOT_FIXED)),
            (Members::Groups, None) => return Err(Error::data(NOT_FIXED)),
            (Members::Groups, Some(0)) => return Err(Error::data(EMPTY_GROUP)),
            (_, None) => self.took_rest = true,
            (_, Some(len)) => self.count += len,
        }
        Ok(())
    }

    fn len(&self) -> Option<usize> {
        (self.is_fixed && !self.took_rest).then_some(self.count)
    }
}

impl Serializer for DryRun {
    type Ok = Option<usize>;
    type Error = Error;
    type SerializeSeq = Counting;
    type SerializeTuple = Counting;
    type SerializeTupleStruct = Counting;
    type SerializeMap = Impossible<Self::Ok, Error>;
    type SerializeStruct = Impossible<Self::Ok, Error>;
    type SerializeTupleVariant = Impossible<Self::Ok, Error>;
    type SerializeStructVariant = Impossible<Self::Ok, Error>;

    refuse! { NOT_SPLICED;
        serialize_none() -> Self::Ok;
        serialize_unit() -> Self::Ok;
        serialize_unit_struct(&'static str) -> Self::Ok;
        serialize_unit_variant(&'static str, u32, &'static str) -> Self::Ok;
        serialize_map(Option<usize>) -> Self::SerializeMap;
        serialize_struct(&'static str, usize) -> Self::SerializeStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Self::SerializeTupleVariant;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Self::SerializeStructVariant;
    }

    fn serialize_some<T: Serialize + ?Sized>(self, _: &T) -> Result<Self::Ok> {
        self.serialize_none()
    }

    fn serialize_newtype_variant<T>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<Self::Ok>
    where
        T: Serialize + ?Sized,
    {
        self.serialize_none()
    }

    fn serialize_newtype_struct<T>(self, name: &'static str, value: &T) -> Result<Self::Ok>
    where
        T: Serialize + ?Sized,
    {
        let members = match (name, self.members) {
            (JOIN, Members::Elements) => Members::Parts,
            (GROUPS, Members::Elements) => Members::Groups,
            (JOIN | GROUPS | TRIED, _) => return self.serialize_none(),
            (markers::FOREIGN, _) => return Err(markers::hidden_format()),
            (_, members) => members,
        };
        let too_deep = || Error::new(ErrorKind::DepthLimit, markers::TOO_MANY_SPLICES);
        let layers = self.layers.checked_add(1).ok_or_else(too_deep)?;
        value.serialize(Self { members, layers, ..self })
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Counting> {
        self.open(false)
    }

    fn serialize_tuple(self, _: usize) -> Result<Counting> {
        self.open(true)
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Counting> {
        if name.starts_with(markers::PREFIX) {
            Err(ser::Error::custom(NOT_SPLICED))
        } else {
            self.open(true)
        }
    }

    fn is_human_readable(&self) -> bool {
        self.human_readable
    }
}

compounds! {
    SerializeSeq for Counting [] -> Option<usize>, Error {
        serialize_element(self, member: &T) => self.add(member);
        @end(self) => Ok(self.len());
    }
    SerializeTuple for Counting [] -> Option<usize>, Error {
        serialize_element(self, member: &T) => self.add(member);
        @end(self) => Ok(self.len());
    }
    SerializeTupleStruct for Counting [] -> Option<usize>, Error {
        serialize_field(self, member: &T) => self.add(member);
        @end(self) => Ok(self.len());
    }
}
