//! The request for an item under a given tag, which `#[dcbor(tag)]` and `MaybeTagged` make.
//!
//! It is answered with `visit_some` around the tag's content, or else with `visit_newtype_struct`
//! around the whole item. So the content is read in place, and adds no step to an adapter's path.

use serde::Deserializer;
use serde::de::{self, Visitor};

use super::decoder::Decoder;
use crate::bridge::markers::{MAYBE_UNDER_TAG, UNDER_TAG};
use crate::error::Result;
use crate::wire::item::Item;

/// Asks for the content of `TAG`, or if it is not `REQUIRED` for an item without it.
#[inline]
pub fn request_tag<'de, const TAG: u64, const REQUIRED: bool, D, V>(
    deserializer: D,
    visitor: V,
) -> Result<V::Value, D::Error>
where
    D: Deserializer<'de>,
    V: Visitor<'de>,
{
    deserializer.deserialize_tuple_struct(TagName::<TAG, REQUIRED>::TEXT, 0, visitor)
}

/// Serde passes on only names, so the number follows the request's name, four bits to a digit.
struct TagName<const TAG: u64, const REQUIRED: bool>;

impl<const TAG: u64, const REQUIRED: bool> TagName<TAG, REQUIRED> {
    const BYTES: &[u8] = &{
        let name = if REQUIRED { UNDER_TAG } else { MAYBE_UNDER_TAG }.as_bytes();
        let (mut bytes, mut at) = ([0; UNDER_TAG.len() + 16], 0);
        while at < bytes.len() {
            let after = bytes.len() - 1 - at;
            bytes[at] = if after < 16 { b'0' | (TAG >> (4 * after)) as u8 & 15 } else { name[at] };
            at += 1;
        }
        bytes
    };
    const TEXT: &str = match core::str::from_utf8(Self::BYTES) {
        Ok(text) => text,
        Err(_) => panic!("the name and its digits are ASCII"),
    };
}

/// A request as the decoder gets it.
#[derive(Clone, Copy)]
pub struct WantedTag {
    pub number: u64,
    pub required: bool,
}

impl WantedTag {
    #[cfg_attr(for_speed, inline(always))]
    pub fn of(name: &str) -> Option<Self> {
        let required = name.strip_prefix(UNDER_TAG);
        let digits = required.or(name.strip_prefix(MAYBE_UNDER_TAG))?.bytes();
        let number = digits.fold(0, |number, digit| number << 4 | u64::from(digit & 15));
        Some(Self { number, required: required.is_some() })
    }
}

impl<'de> Decoder<'de> {
    #[inline]
    pub(super) fn under_tag<V>(&mut self, wanted: WantedTag, visitor: V) -> Result<V::Value>
    where
        V: Visitor<'de>,
    {
        match self.tag_content(wanted, &visitor)? {
            Some(content) => self.nested(content, |de| de.child(|de| visitor.visit_some(de))),
            None => visitor.visit_newtype_struct(self),
        }
    }

    fn tag_content(
        &mut self,
        wanted: WantedTag,
        expected: &dyn de::Expected,
    ) -> Result<Option<usize>> {
        match self.peek_tag()? {
            Some((tag, content)) if tag == wanted.number => Ok(Some(content)),
            _ if !wanted.required => self.unwrapping.enter(self.position).and(Ok(None)),
            Some((tag, _)) => Err(other_tag(expected, tag)),
            None => match self.peek_item()? {
                (Item::Tag(tag), content) if tag == wanted.number && self.may_convert() => {
                    Ok(Some(content))
                }
                (Item::Tag(_), _) => Err(self.not_a_tag(expected)),
                _ => Err(self.mismatch(expected)),
            },
        }
    }
}

#[cold]
pub fn other_tag(expected: &dyn de::Expected, tag: u64) -> crate::error::Error {
    de::Error::custom(format_args!("expected {expected}, found tag {tag}"))
}
