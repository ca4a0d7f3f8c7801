//! A warning for an attribute that acts only in a direction that the type does not implement.
//!
//! Generated code calls `acts` through a reference. That finds [`Acts`] if the type has the other
//! direction's trait, and else the deprecated method of [`NeverActs`].

use core::marker::PhantomData;

use serde::{Deserialize, Serialize};

pub struct WhenRead<T: ?Sized>(pub PhantomData<T>);
pub struct WhenWritten<T: ?Sized>(pub PhantomData<T>);

pub trait Acts {
    fn acts(&self) {}
}

impl<'de, T: Deserialize<'de>> Acts for WhenRead<T> {}
impl<T: Serialize + ?Sized> Acts for WhenWritten<T> {}

pub trait NeverActs {
    #[deprecated(note = "this attribute has no effect, since `into`, `from`, `with` or `skip` \
        takes its place in the only direction that the type has; remove it")]
    fn acts(&self) {}
}

impl<T: ?Sized> NeverActs for &WhenRead<T> {}
impl<T: ?Sized> NeverActs for &WhenWritten<T> {}
