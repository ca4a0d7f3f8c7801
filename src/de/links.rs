//! The links of DAG-CBOR, in the form that `cid` and `ipld-core` expect: a newtype around the bytes
//! of the CID.

use serde::de::{self, Unexpected, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::decoder::{Decoder, broken};
use crate::bridge::markers::CID;
use crate::bridge::recognize::is_buffer;
use crate::error::{Error, Result};
use crate::wire::head::{self, TAG};
use crate::wire::link;

impl<'de> Decoder<'de> {
    /// Visits the next item, which must be a link.
    #[inline]
    pub(super) fn link<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let (cid, end) = match link::usual(self.input, self.position) {
            Some(found) => found,
            None => self.peek_link()?,
        };
        self.rules.depth.checked_sub(1).ok_or_else(|| broken(()))?;
        self.position = end;
        visitor.visit_newtype_struct(LinkContent(cid))
    }

    /// The CID of the next item, and its end.
    fn peek_link(&self) -> Result<(&'de [u8], usize)> {
        let (tag, content) = self.peek_head(TAG, &"a link (tag 42) for a Cid")?;
        link::check(tag, self.input, content).map_err(broken)?;
        let (bytes, end) =
            head::string(self.input, content, self.input[content]).map_err(broken)?;
        Ok((&bytes[1..], end))
    }
}

/// A CID. Only a type that knew to expect a newtype, and asks it for bytes, gets them.
struct LinkContent<'de>(&'de [u8]);

impl<'de> Deserializer<'de> for LinkContent<'de> {
    type Error = Error;

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_bytes(self.0)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if is_buffer::<V::Value>() {
            // A copy, which is what tells it from a byte string: see `markers::buffered_link`.
            return visitor.visit_bytes(self.0);
        }
        let found = "a link, which takes a Cid, Tagged<42, _> or Value, and behind erased-serde only a Cid outside any buffer";
        Err(de::Error::invalid_type(Unexpected::Other(found), &visitor))
    }

    fn deserialize_newtype_struct<V>(self, name: &'static str, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        if name == CID { self.deserialize_bytes(visitor) } else { self.deserialize_any(visitor) }
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string option unit unit_struct
        seq tuple tuple_struct map struct enum identifier
    }
}
