//! Looking into a [`Value`].

use alloc::borrow::Cow;
use alloc::string::String;
use core::ops::{Index, IndexMut};

use super::{Map, Value};

/// What can look into a [`Value`] or [`Map`]: a string, an integer or a `Value`.
///
/// On an array an integer is a position. On a map everything is a key. The trait is sealed.
pub trait ValueIndex: sealed::Sealed {}

impl<T: sealed::Sealed + ?Sized> ValueIndex for T {}

mod sealed {
    pub trait Sealed {
        fn key(&self) -> super::Cow<'_, super::Value>;
    }
}

impl sealed::Sealed for Value {
    fn key(&self) -> Cow<'_, Value> {
        Cow::Borrowed(self)
    }
}

impl<T: sealed::Sealed + ?Sized> sealed::Sealed for &T {
    fn key(&self) -> Cow<'_, Value> {
        T::key(self)
    }
}

macro_rules! keys {
    ($($key:ty),*) => {$(
        impl sealed::Sealed for $key {
            fn key(&self) -> Cow<'_, Value> {
                Cow::Owned(alloc::borrow::ToOwned::to_owned(self).into())
            }
        }
    )*};
}

keys!(str, String, u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

static NULL: Value = Value::Null;

fn position(index: &impl ValueIndex) -> Option<usize> {
    index.key().as_u64()?.try_into().ok()
}

impl Value {
    /// The element at a position of an array, or the value of a key of a map.
    ///
    /// ```
    /// let value = dcbor_serde::dcbor!({1: ["a"]});
    /// assert_eq!(value.get(1).and_then(|list| list.get(0)).unwrap(), "a");
    /// assert_eq!(value.get("1"), None);
    /// ```
    pub fn get(&self, index: impl ValueIndex) -> Option<&Self> {
        match self {
            Self::Array(elements) => elements.get(position(&index)?),
            Self::Map(map) => map.get(index),
            _ => None,
        }
    }

    /// Like [`get`](Self::get), to change what it finds.
    pub fn get_mut(&mut self, index: impl ValueIndex) -> Option<&mut Self> {
        match self {
            Self::Array(elements) => elements.get_mut(position(&index)?),
            Self::Map(map) => map.get_mut(index),
            _ => None,
        }
    }
}

/// Gives `null` where [`Value::get`] finds nothing.
impl<I: ValueIndex> Index<I> for Value {
    type Output = Self;

    fn index(&self, index: I) -> &Self {
        self.get(index).unwrap_or(&NULL)
    }
}

/// Adds a missing key to a map, and turns `null` into a map first.
///
/// # Panics
///
/// If the value is an array without that position, or cannot hold anything. For data whose shape
/// you have not checked, use [`Value::get_mut`].
impl<I: ValueIndex> IndexMut<I> for Value {
    #[track_caller]
    fn index_mut(&mut self, index: I) -> &mut Self {
        if self.is_null() {
            *self = Self::Map(Map::new());
        }
        match self {
            Self::Map(map) => &mut map[index],
            other => other.get_mut(index).expect("the value is no map and has no such position"),
        }
    }
}

/// Gives `null` for a missing key.
impl<I: ValueIndex> Index<I> for Map {
    type Output = Value;

    fn index(&self, key: I) -> &Value {
        self.get(key).unwrap_or(&NULL)
    }
}

/// Adds a missing key, with the value `null`.
impl<I: ValueIndex> IndexMut<I> for Map {
    fn index_mut(&mut self, key: I) -> &mut Value {
        self.slot(key.key().into_owned()).0
    }
}
