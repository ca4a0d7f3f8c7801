//! Everything that the crate concludes from the name of a type.
//!
//! Serde does not say whether a sequence is a set, or a visitor its own buffer, so `type_name` has
//! to. Names are constants, and the tests fold away in a release build. They are not guaranteed, so
//! each test says what happens if it stops matching, and which test of the suite then fails.

mod collections;

use core::any::type_name;
use core::mem::needs_drop;

pub use collections::{Collection, LastCollection};

use crate::error::Error;

/// Whether `A` and `B` are one type, lifetimes aside. No spelling is assumed, so it cannot go stale.
#[cfg_attr(for_speed, inline(always))]
pub fn is_same<A: ?Sized, B: ?Sized>() -> bool {
    type_name::<A>() == type_name::<B>()
}

/// Whether `E` is this crate's error. Serde's buffers keep the error type of the format that they
/// stand in for, so this recognizes the format behind them too.
#[cfg_attr(for_speed, inline(always))]
pub fn is_native<E>() -> bool {
    is_same::<E, Error>()
}

/// Whether the access `A` reads an array or map straight from the input. Then it holds no marker,
/// and its keys are in order, or the decoding fails.
///
/// If it fails, a `Value` sorts each map again: `recognition::a_decoded_map_is_not_sorted_again`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_from_the_wire<A>() -> bool {
    type_name::<A>().starts_with("dcbor_serde::de::access::")
}

/// Whether `I` is the one collection whose keys are sure to be sorted and unique.
///
/// If it fails, its keys are recorded and compared: `recognition::a_map_of_values_is_not_sorted`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_sorted_map<I>() -> bool {
    type_name::<I>() == "&dcbor_serde::value::map::Map"
}

/// Whether a visitor of `T` fills the buffer of serde, or its copy in `serde_with`.
///
/// If it fails, tags are refused there, and an integer key can pass for a field's position:
/// `buffering::an_unsigned_key_is_never_a_position`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_buffer<T>() -> bool {
    let name = type_name::<T>();
    is_of_serde(name) && (name.ends_with("Content") || name.ends_with("Content<'_>"))
}

/// Whether the deserializer `D` replays such a buffer, itself or behind adapters.
///
/// If it fails, a `Value` there takes a link for bytes: `dag_cbor::links_stay_links_in_the_buffer`.
#[inline]
pub fn is_replay<D>() -> bool {
    let name = type_name::<D>();
    let is_bare = name.starts_with("serde::private::de::content::");
    is_bare
        || !name.starts_with("dcbor_serde::")
            && (name.contains("::ContentDeserializer<")
                || name.contains("::ContentRefDeserializer<"))
}

/// Whether `T` is the key of a derived struct with a flattened field, which buffers unknown keys.
///
/// If it fails, a flattened map gets integer keys as text:
/// `buffering::a_flattened_map_takes_keys_of_any_scalar_type`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_buffering_key<T>() -> bool {
    let name = type_name::<T>();
    needs_drop::<T>() && (name.ends_with("::__Field") || name.ends_with("::__Field<'_>"))
}

/// Whether `V` is the visitor of serde's own `String`, which copies the text anyway.
///
/// If it fails, short strings take the slower check: `recognition::a_string_is_not_lent_the_input`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_string_visitor<V>() -> bool {
    let name = type_name::<V>();
    name.starts_with("serde") && name.ends_with("::de::impls::StringVisitor")
}

/// What stands between a type that makes requests and the format, if the error type is ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Between {
    Nothing,
    /// There is no input: the type is asked for its value as a field without an entry.
    NoEntry,
    /// A buffer that borrows our error type, or an adapter of serde or `serde_with` that rewrites calls.
    Buffer,
    /// Something that hands on what a visitor was given, as those of `serde::de::value` do.
    Relay,
    /// Anything else. It is taken to pass calls on as they are.
    Adapter,
}

impl Between {
    /// For the serializer or deserializer `F`.
    ///
    /// If it fails, a derived type is refused inside a buffer, or is read as by serde's own derive:
    /// `mixed`, in `tests/derive`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn of<F>() -> Self {
        let name = type_name::<F>();
        if name.starts_with("&mut dcbor_serde::") || name.starts_with("dcbor_serde::de::session::")
        {
            Self::Nothing
        } else if name.ends_with("::MissingFieldDeserializer<dcbor_serde::error::Error>") {
            Self::NoEntry
        } else if name.starts_with("dcbor_serde::derive::") {
            Self::Nothing
        } else if name.starts_with("serde_core::de::value::")
            || name.starts_with("serde::de::value::")
        {
            Self::Relay
        } else if is_of_serde(name) {
            Self::Buffer
        } else {
            Self::of_other(name)
        }
    }

    /// The arguments of another crate's type tell what it holds.
    #[inline(never)]
    fn of_other(name: &str) -> Self {
        if name.contains("dcbor_serde::error::Error") {
            Self::Buffer
        } else if name.contains("dcbor_serde::de::") && name.contains("::access::") {
            Self::Relay
        } else {
            Self::Adapter
        }
    }
}

/// Whether `F` is this crate's own serializer or decoder, for which [`Between::of`] gives nothing.
///
/// A pattern of bytes folds before the optimizer starts on a function, where a call would not. So
/// what only other formats need is thrown away unoptimized, which saves build time.
#[cfg(feature = "derive")]
#[cfg_attr(for_speed, inline(always))]
pub fn is_direct<F>() -> bool {
    match type_name::<F>().as_bytes().first_chunk::<18>() {
        Some(&[start @ .., b':', b':']) => {
            u128::from_ne_bytes(start) == const { u128::from_ne_bytes(*b"&mut dcbor_serde") }
        }
        _ => false,
    }
}

/// The path of this type, if it is named like a map or a `Value`, perhaps in an `Option` or a `Box`.
#[cfg(feature = "derive")]
pub fn map_path(name: &str) -> Option<&str> {
    let mut paths = name.split(['<', '>']);
    let path = paths.find(|&path| !matches!(path, "core::option::Option" | "alloc::boxed::Box"));
    path.filter(|path| path.ends_with("Map") || path.ends_with("::Value"))
}

/// Whether the seed of this type reads a map that is known to keep every entry, by the map's own
/// impl. A user's type may drop some, whatever it is called.
///
/// If it fails, a later flattened map is shown its entries too: `flattening`, in `tests/derive`.
#[cfg(feature = "derive")]
pub fn is_seed_of_a_map(name: &str) -> bool {
    const CRATES: [&str; 6] =
        ["alloc", "std", "dcbor_serde", "serde_json", "indexmap", "hashbrown"];
    let path = name.split_once("core::marker::PhantomData<").and_then(|(_, read)| map_path(read));
    path.and_then(|path| path.split_once("::")).is_some_and(|(root, _)| CRATES.contains(&root))
}

/// Whether the error `E` is that of `erased-serde`, behind which any format may stand.
///
/// If it fails, a derived type loses its keys and tags there: `mixed`, in `tests/derive`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_erased<E>() -> bool {
    type_name::<E>().starts_with("erased_serde::")
}

#[cfg_attr(for_speed, inline(always))]
fn is_of_serde(name: &str) -> bool {
    name.starts_with("serde::")
        || name.starts_with("serde_core::")
        || name.starts_with("serde_with::")
}

/// Whether `T` is an `Option`.
///
/// If it fails, `sorted_set` writes one as an array of none or one:
/// `recognition::sorted_set_refuses_an_option`.
pub fn is_option<T: ?Sized>() -> bool {
    type_name::<T>().starts_with("core::option::Option<")
}

/// Whether the map key `T` comes from `serde_transcode`, which passes on the private keys of the
/// format that it reads.
///
/// If it fails, such a key is written as text: `json::arbitrary_precision`, in `tests/ecosystem`.
#[cfg_attr(for_speed, inline(always))]
pub fn is_transcoded<T: ?Sized>() -> bool {
    type_name::<T>().starts_with("serde_transcode::")
}
