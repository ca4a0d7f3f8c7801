//! The pieces that generated code puts together to write one field.

use serde::ser::{self, SerializeStruct, SerializeTuple};
use serde::{Serialize, Serializer};

use super::flatten::is_flat;
use crate::types::tag_form::serialize_tag;

/// A byte string.
pub struct AsBytes<'a, T: ?Sized>(pub &'a T);
/// A value under a tag.
pub struct UnderTag<T>(pub u64, pub T);
/// A name of this type as an item: text, or the integer of a label.
pub struct NameItem(pub &'static str, pub &'static str);
/// One entry of a shared map, by the names of its type and its field, if it is there.
pub struct FieldEntry<T>(pub &'static str, pub &'static str, pub Option<T>);
/// In a joined array, the part that a plain field is, if it is there.
pub struct OneElement<T>(pub Option<T>);

macro_rules! values {
    ($([$($generics:tt)*] $value:ty, |$this:ident, $out:ident| $write:expr;)*) => {$(
        impl<$($generics)*> Serialize for $value {
            #[cfg_attr(for_speed, inline(always))]
            fn serialize<S: Serializer>(&$this, $out: S) -> Result<S::Ok, S::Error> {
                $write
            }
        }
    )*};
}

values! {
    [T: serde_bytes::Serialize + ?Sized] AsBytes<'_, T>, |self, out| self.0.serialize(out);
    [T: Serialize] UnderTag<T>, |self, out| serialize_tag(self.0, &self.1, out);
    [] NameItem, |self, out| out.serialize_unit_variant(self.0, 0, self.1);
    [T: Serialize] FieldEntry<T>, |self, out| {
        let mut fields = out.serialize_struct(self.0, 1)?;
        match &self.2 {
            Some(value) => fields.serialize_field(self.1, value)?,
            None => fields.skip_field(self.1)?,
        }
        fields.end()
    };
    [T: Serialize] OneElement<T>, |self, out| {
        let mut part = out.serialize_tuple(self.0.is_some().into())?;
        self.0.iter().try_for_each(|value| part.serialize_element(value))?;
        part.end()
    };
}

/// Tells the map around a flattened struct which of these keys it reads but has not written.
#[inline]
pub fn claim<S: Serializer>(
    fields: &mut S::SerializeStruct,
    keys: &[(&'static str, bool)],
) -> Result<(), S::Error> {
    if const { is_flat::<S>() } {
        keys.iter()
            .filter(|(_, is_there)| !is_there)
            .try_for_each(|(key, _)| fields.skip_field(key))?;
    }
    Ok(())
}

/// Writes an externally tagged variant, by its name alone if it `IS_UNIT`. Where it is flattened, a
/// reader takes the first key that names any variant, so it claims those that sort `earlier`.
#[cfg_attr(for_speed, inline(always))]
pub fn variant<const IS_UNIT: bool, S: Serializer, T: Serialize + ?Sized>(
    serializer: S,
    NameItem(type_name, name): NameItem,
    earlier: (&[&'static str], usize),
    content: &T,
) -> Result<S::Ok, S::Error> {
    if const { is_flat::<S>() } {
        let mut fields = serializer.serialize_struct(type_name, 1)?;
        earlier.0[..earlier.1].iter().try_for_each(|name| fields.skip_field(name))?;
        fields.serialize_field(name, content)?;
        fields.end()
    } else if IS_UNIT {
        serializer.serialize_unit_variant(type_name, 0, name)
    } else {
        serializer.serialize_newtype_variant(type_name, 0, name, content)
    }
}

/// Checks that of an array's fields, given with whether each is there, only the last are not.
pub fn check_optional<E: ser::Error>(fields: &[(&str, bool)]) -> Result<(), E> {
    match fields.windows(2).find(|pair| !pair[0].1 && pair[1].1) {
        Some([(none, _), (some, _)]) => Err(E::custom(format_args!(
            "field `{some}` is written after `{none}` is left out, and an array can leave out only \
             its last fields"
        ))),
        _ => Ok(()),
    }
}
