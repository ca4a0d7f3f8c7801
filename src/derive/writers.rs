//! The pieces that generated code puts together to write one field.

use serde::{Serialize, Serializer, ser};

use crate::types::tag_form::serialize_tag;

/// A byte string.
pub struct AsBytes<'a, T: ?Sized>(pub &'a T);

impl<T: serde_bytes::Serialize + ?Sized> Serialize for AsBytes<'_, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

/// A value under a tag.
pub struct UnderTag<T>(pub u64, pub T);

impl<T: Serialize> Serialize for UnderTag<T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_tag(self.0, &self.1, serializer)
    }
}

/// A name of this type as an item: text, or the integer of a label.
pub struct Name(pub &'static str, pub &'static str);

impl Serialize for Name {
    #[cfg_attr(for_speed, inline(always))]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_unit_variant(self.0, 0, self.1)
    }
}

/// Checks that of an array's optional fields, given with whether each is there, only the last are not.
pub fn check_optional<E: ser::Error>(fields: &[(&str, bool)]) -> Result<(), E> {
    match fields.windows(2).find(|pair| !pair[0].1 && pair[1].1) {
        Some([(none, _), (some, _)]) => Err(E::custom(format_args!(
            "field `{some}` is Some after `{none}` is None, and an array can leave out only its last \
             fields"
        ))),
        _ => Ok(()),
    }
}
