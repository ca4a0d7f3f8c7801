//! Converts between `Val` and real types. Each family compiles the generic impls anew, so they are
//! plain loops and matches.

#![allow(clippy::question_mark, clippy::manual_map, reason = "they compile faster this way")]

use std::collections::BTreeMap;

use dcbor_serde::{
    ByteBuf, Date, Embedded, Map, MaybeTagged, RawValue, Set, Tagged, Value, Verbatim,
};
use serde::Serialize;

use crate::item::Item;
use crate::value::{NONE, Val};

pub trait Specimen {
    /// Fails only where the content of a `Verbatim` cannot be written.
    fn make(val: &Val) -> Option<Self>
    where
        Self: Sized;

    fn view(&self) -> Val;
}

pub fn view_shape(number: usize, fields: &[&dyn Specimen]) -> Val {
    Val::Shape(number, fields.iter().map(|field| field.view()).collect())
}

/// The library converts these, since its own tests hold it to the format for such simple types.
macro_rules! leaves {
    ($($ty:ty),*) => {$(
        impl Specimen for $ty {
            #[inline(never)]
            fn make(val: &Val) -> Option<Self> {
                Some(dcbor_serde::from_slice(&val.item().to_bytes()).expect("the leaf fits its type"))
            }

            #[inline(never)]
            fn view(&self) -> Val {
                let bytes = dcbor_serde::to_vec(self).expect("a leaf can be written");
                Val::Leaf(Item::parse(&bytes).expect("a leaf is an item"))
            }
        }
    )*};
}

leaves!((), bool, u8, i64, i128, f64, String, ByteBuf, Value, Map, RawValue, Date);
leaves!(BTreeMap<String, u8>, BTreeMap<String, Value>, BTreeMap<i64, u8>);

/// Viewed as it is, since serde's buffer lets one through that could not be written.
impl Specimen for Set<Vec<u8>> {
    fn make(val: &Val) -> Option<Self> {
        dcbor_serde::from_slice(&val.item().to_bytes()).map(Set).ok()
    }

    fn view(&self) -> Val {
        Val::Leaf(Item::Array(self.0.iter().map(|&number| Item::Int(number.into())).collect()))
    }
}

impl<T: Specimen> Specimen for Option<T> {
    fn make(val: &Val) -> Option<Self> {
        let [inner] = val.parts() else { return Some(None) };
        let Some(inner) = T::make(inner) else { return None };
        Some(Some(inner))
    }

    fn view(&self) -> Val {
        let Some(inner) = self else { return NONE };
        inner.view().some()
    }
}

impl<T: Specimen> Specimen for Vec<T> {
    fn make(val: &Val) -> Option<Self> {
        let mut list = Vec::new();
        for part in val.parts() {
            let Some(part) = T::make(part) else { return None };
            list.push(part);
        }
        Some(list)
    }

    fn view(&self) -> Val {
        let (mut rest, mut parts) = (self.as_slice(), Vec::new());
        while let [first, others @ ..] = rest {
            parts.push(first.view());
            rest = others;
        }
        Val::List(parts)
    }
}

impl<A: Specimen, B: Specimen> Specimen for (A, B) {
    fn make(val: &Val) -> Option<Self> {
        let (Some(a), Some(b)) = (A::make(val.part(0)), B::make(val.part(1))) else { return None };
        Some((a, b))
    }

    fn view(&self) -> Val {
        Val::List(vec![self.0.view(), self.1.view()])
    }
}

impl<const TAG: u64, T: Specimen> Specimen for MaybeTagged<TAG, T> {
    fn make(val: &Val) -> Option<Self> {
        let Some(value) = T::make(val.part(0)) else { return None };
        Some(Self { tagged: val.shape() == 1, value })
    }

    fn view(&self) -> Val {
        view_shape(self.tagged.into(), &[&self.value])
    }
}

macro_rules! wrapper {
    ([$($generics:tt)*] $ty:ty, $inner:ident => $wrapped:expr) => {
        impl<$($generics)*> Specimen for $ty {
            fn make(val: &Val) -> Option<Self> {
                let Some($inner) = T::make(val) else { return None };
                $wrapped
            }

            fn view(&self) -> Val {
                T::view(self)
            }
        }
    };
}

wrapper!([T: Specimen] Box<T>, inner => Some(Box::new(inner)));
wrapper!([const TAG: u64, T: Specimen] Tagged<TAG, T>, inner => Some(Tagged(inner)));
wrapper!([T: Specimen] Embedded<T>, inner => Some(Embedded(inner)));
wrapper!([T: Specimen + Serialize] Verbatim<T>, inner => Verbatim::new(inner).ok());
