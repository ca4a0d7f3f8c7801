//! Every public item with its signature and auto traits. A break fails to compile.
#![allow(dead_code, reason = "Rust 1.85 does not count uses in unnamed constants")]

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::Empty;
use std::iter::FusedIterator;
use std::ops::{Deref, DerefMut, Index, IndexMut};
use std::panic::{RefUnwindSafe, UnwindSafe};

use dcbor_serde::map::{IntoIter, Iter, IterMut};
use dcbor_serde::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

type Bytes = &'static [u8];
type Text = &'static str;
type Keep = fn(&Value, &mut Value) -> bool;

/// Each function has exactly this signature.
macro_rules! signatures {
    ($($function:expr => $signature:ty;)*) => {$(const _: $signature = $function;)*};
}

/// The same, as a free function and as a method of `Options`.
macro_rules! entry_points {
    ($($name:ident($($argument:ty),*) -> $output:ty;)*) => {$(
        signatures! {
            $name => fn($($argument),*) -> $output;
            Options::$name => fn(&Options, $($argument),*) -> $output;
        }
    )*};
}

/// Each type has these traits.
macro_rules! traits {
    (@one $kind:ty, [$($bounds:tt)*]) => {
        const _: fn() = || {
            fn has<T: $($bounds)*>() {}
            has::<$kind>();
        };
    };
    ($($($kind:ty),+ => $bounds:tt)*) => {$($(traits!(@one $kind, $bounds);)+)*};
}

entry_points! {
    to_vec(&str) -> Result<Vec<u8>>;
    to_writer(Vec<u8>, &str) -> Result<()>;
    from_slice(Bytes) -> Result<Text>;
    from_slice_exact(Bytes) -> Result<Text>;
    take_from_slice(Bytes) -> Result<(Text, Bytes)>;
    from_reader(Empty) -> Result<String>;
    iter_slice(Bytes) -> SliceIter<'static, Text>;
    iter_reader(Empty) -> ReaderIter<Empty, String>;
    validate(&[u8]) -> Result<()>;
    canonicalize(&[u8]) -> Result<Vec<u8>>;
    to_value(&str) -> Result<Value>;
    from_value(Value) -> Result<String>;
    annotate(&[u8]) -> String;
}

signatures! {
    to_writer::<Vec<u8>, u8> => fn(Vec<u8>, &u8) -> std::result::Result<(), Error>;
    from_reader::<Empty, u8> => fn(Empty) -> Result<u8, Error>;
    iter_reader::<Empty, u8> => fn(Empty) -> ReaderIter<Empty, u8>;
    UNICODE_VERSION => (u8, u8, u8);
    sorted_set => fn(Bytes, &'static mut Serializer) -> Result<()>;
    as_bytes::serialize => fn(&[u8], &'static mut Serializer) -> Result<()>;
    as_bytes::deserialize => fn(&'static mut Deserializer<'static>) -> Result<Vec<u8>>;
    Options::new().max_depth(1usize).max_len(1usize).require_nfc(true).human_readable(true).opaque_bignums(true) => Options;

    Serializer::new => fn() -> Serializer;
    Serializer::with_options => fn(Options) -> Serializer;
    Serializer::into_vec => fn(Serializer) -> Result<Vec<u8>>;
    Serializer::encode => for<'a> fn(&'a mut Serializer, &str) -> Result<&'a [u8]>;
    Deserializer::from_slice => fn(Bytes) -> Deserializer<'static>;
    Deserializer::with_options => fn(Bytes, Options) -> Deserializer<'static>;
    Deserializer::end => fn(&mut Deserializer<'static>) -> Result<()>;
    SliceIter::byte_offset => fn(&SliceIter<'static, u8>) -> usize;
    ReaderIter::byte_offset => fn(&ReaderIter<Empty, u8>) -> usize;
    ReaderIter::into_inner => fn(ReaderIter<Empty, u8>) -> Empty;
    Error::kind => fn(&Error) -> ErrorKind;
    Error::offset => fn(&Error) -> Option<usize>;
    Error::path => fn(&Error) -> Option<&str>;

    Tagged => fn(u8) -> Enclosed<u8>;
    Tagged::into_inner => fn(Tagged<201, u8>) -> u8;
    AnyTagged { tag: 0u64, value: 0 } => AnyTagged<u8>;
    Embedded => fn(u8) -> Embedded<u8>;
    Embedded::into_inner => fn(Embedded<u8>) -> u8;
    EmbeddedSeq => fn(Vec<u8>) -> EmbeddedSeq<u8>;
    EmbeddedSeq::into_inner => fn(EmbeddedSeq<u8>) -> Vec<u8>;
    RawValue::from_slice => fn(&[u8]) -> Result<RawValue>;
    RawValue::as_bytes => fn(&RawValue) -> &[u8];
    RawValue::into_vec => fn(RawValue) -> Vec<u8>;
    RawValue::decode => fn(&'static RawValue) -> Result<Text>;
    RawValueRef::from_slice => fn(Bytes) -> Result<RawValueRef<'static>>;
    RawValueRef::as_bytes => fn(&RawValueRef<'static>) -> Bytes;
    RawValueRef::decode => fn(&RawValueRef<'static>) -> Result<Text>;

    [
        Value::is_null, Value::is_bool, Value::is_number, Value::is_bytes, Value::is_text,
        Value::is_array, Value::is_map, Value::is_tag,
    ] => [fn(&Value) -> bool; 8];
    Value::as_bool => fn(&Value) -> Option<bool>;
    Value::as_number => fn(&Value) -> Option<&Number>;
    Value::as_u64 => fn(&Value) -> Option<u64>;
    Value::as_i64 => fn(&Value) -> Option<i64>;
    Value::as_f64 => fn(&Value) -> Option<f64>;
    Value::as_bytes => fn(&Value) -> Option<&[u8]>;
    Value::as_str => fn(&Value) -> Option<&str>;
    Value::as_array => fn(&Value) -> Option<&Vec<Value>>;
    Value::as_array_mut => fn(&mut Value) -> Option<&mut Vec<Value>>;
    Value::as_map => fn(&Value) -> Option<&Map>;
    Value::as_map_mut => fn(&mut Value) -> Option<&mut Map>;
    Value::as_tag => fn(&Value) -> Option<(u64, &Value)>;
    Value::get => fn(&Value, Text) -> Option<&Value>;
    Value::get_mut => fn(&mut Value, usize) -> Option<&mut Value>;
    Value::take => fn(&mut Value) -> Value;
    Number::is_integer => fn(&Number) -> bool;
    Number::as_i128 => fn(&Number) -> Option<i128>;
    Number::as_u64 => fn(&Number) -> Option<u64>;
    Number::as_i64 => fn(&Number) -> Option<i64>;
    Number::as_f64 => fn(&Number) -> Option<f64>;
    Map::new() => Map;
    Map::len => fn(&Map) -> usize;
    Map::is_empty => fn(&Map) -> bool;
    Map::clear => fn(&mut Map);
    Map::get => fn(&Map, Text) -> Option<&Value>;
    Map::get_mut => fn(&mut Map, i64) -> Option<&mut Value>;
    Map::contains_key => fn(&Map, Value) -> bool;
    Map::insert => fn(&mut Map, Text, u8) -> Option<Value>;
    Map::remove => fn(&mut Map, Text) -> Option<Value>;
    Map::retain => fn(&mut Map, Keep);
    Map::iter => fn(&Map) -> Iter<'_>;
    Map::iter_mut => fn(&mut Map) -> IterMut<'_>;
    |map| (map.keys().next_back(), map.values().len()) => fn(&Map) -> (Option<&Value>, usize);
    |map| map.values_mut().next_back() => fn(&mut Map) -> Option<&mut Value>;
    || dcbor!(null) => fn() -> Value;
}

trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + 'static {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + 'static> Auto for T {}

traits! {
    Error => [Send + Sync + Unpin + 'static + std::error::Error + serde::ser::Error + serde::de::Error]
    std::io::Error => [From<Error>]
    ErrorKind, Options => [Auto + Copy + Eq + Hash]
    Options, Serializer, Value, Map, Tagged<1, u8>, Embedded<u8>, EmbeddedSeq<u8> => [Auto + Default]
    Deserializer<'static> => [Auto]
    &'static mut Serializer => [serde::Serializer<Ok = (), Error = Error>]
    &'static mut Deserializer<'static> => [serde::Deserializer<'static, Error = Error>]
    SliceIter<'static, u8>, ReaderIter<Empty, u8> => [Auto + FusedIterator<Item = Result<u8>>]
    Tagged<1, u8>, AnyTagged<u8>, Embedded<u8>, EmbeddedSeq<u8>, RawValue, Value, Number, Map
        => [Auto + Clone + Ord + Hash + Serialize + DeserializeOwned]
    RawValueRef<'static> => [Auto + Copy + Ord + Hash + Serialize + Deserialize<'static> + From<&'static RawValue>]
    Tagged<1, u8>, Embedded<u8> => [Copy + From<u8> + DerefMut<Target = u8>]
    AnyTagged<u8> => [Copy + From<(u64, u8)> + From<Tagged<1, u8>>]
    EmbeddedSeq<u8> => [From<Vec<u8>> + FromIterator<u8> + DerefMut<Target = Vec<u8>>]
    RawValue, RawValueRef<'static> => [Deref<Target = [u8]> + AsRef<[u8]>]
    RawValue => [From<RawValueRef<'static>> + TryFrom<Vec<u8>, Error = Error> + Into<Vec<u8>>]
    Value, Number, Map => [Display]
    Value, Map => [Index<Text, Output = Value> + IndexMut<usize>]
    Value => [FromIterator<u8> + TryFrom<i128, Error = Error> + PartialEq<str> + PartialEq<Text> + PartialEq<String> + PartialEq<bool>]
    u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => [ValueIndex + Primitive]
    f32, f64 => [Primitive]
    Text, String, &'static String, Value, &'static Value => [ValueIndex]
    (), bool, char, u128, Text, String, &'static String, Cow<'static, str>, Number, Map, Option<u8>,
        Vec<u8>, [u8; 1], Bytes, Tagged<1, u8>, AnyTagged<u8> => [Into<Value>]
    Number => [Copy]
    Map => [FromIterator<(u8, u8)> + Extend<(u8, u8)> + From<[(u8, u8); 1]> + IntoIterator<IntoIter = IntoIter>]
    &'static Map => [IntoIterator<IntoIter = Iter<'static>, Item = (&'static Value, &'static Value)>]
    &'static mut Map => [IntoIterator<IntoIter = IterMut<'static>, Item = (&'static Value, &'static mut Value)>]
    Iter<'static>, IterMut<'static>, IntoIter => [Send + Sync + Debug + DoubleEndedIterator + ExactSizeIterator + FusedIterator]
    Iter<'static> => [Clone]
    IntoIter => [Iterator<Item = (Value, Value)>]
}

trait Primitive {}
impl<T: Into<Number> + Into<Value>> Primitive for T where Value: PartialEq<T> {}

/// `Value` has exactly these variants.
const _: fn(Value) = |value| match value {
    Value::Null | Value::Bool(true | false) => {}
    Value::Number(Number { .. }) => {}
    Value::Bytes(bytes) => drop::<Vec<u8>>(bytes),
    Value::Text(text) => drop::<String>(text),
    Value::Array(elements) => drop::<Vec<Value>>(elements),
    Value::Map(map) => drop::<Map>(map),
    Value::Tag(tag, content) => drop::<(u64, Box<Value>)>((tag, content)),
};

const _: [ErrorKind; 20] = {
    use ErrorKind::*;
    [
        UnexpectedEof, TrailingBytes, Malformed, IndefiniteLength, NonShortestHead,
        IntegerOutOfRange, NonCanonicalNan, UnreducedFloat, NonShortestFloat, NonCanonicalBignum,
        InvalidSimpleValue, InvalidUtf8, NotNfc, UnsortedKeys, DuplicateKey, DepthLimit,
        LengthLimit, NotExact, Io, Data,
    ]
};

#[test]
fn the_defaults_are_as_published() {
    let published = Options::new().max_depth(256).max_len(256 * 1024 * 1024);
    assert_eq!(
        Options::default(),
        published.require_nfc(false).human_readable(false).opaque_bignums(false)
    );
    assert_eq!(UNICODE_VERSION, unicode_normalization::UNICODE_VERSION);
    let shown = format!("{:?} {:?}", Serializer::new(), Deserializer::from_slice(&[]));
    assert_eq!(shown.matches("max_depth: 256").count(), 2);
}

// Sets, the CDE profile, CBOR from elsewhere, streams and notation.

entry_points! {
    canonicalize_first(Bytes) -> Result<(Vec<u8>, Bytes)>;
    to_diagnostic(&[u8]) -> Result<String>;
    from_diagnostic(&str) -> Result<Vec<u8>>;
}

signatures! {
    Options::new().profile(Profile::Dcbor).profile(Profile::Cde).profile(Profile::DagCbor) => Options;
    [ErrorKind::WorkLimit, ErrorKind::Syntax, ErrorKind::NotInProfile] => [ErrorKind; 3];
    Set => fn(Vec<u8>) -> Set<Vec<u8>>;
    Set::into_inner => fn(Set<Vec<u8>>) -> Vec<u8>;
    |bytes| bytes => fn(serde_bytes::ByteBuf) -> ByteBuf;
    |bytes| bytes => fn(serde_bytes::ByteArray<1>) -> ByteArray<1>;
    |bytes| bytes => fn(&serde_bytes::Bytes) -> &dcbor_serde::Bytes;
    Verbatim::new => fn(u8) -> Result<Verbatim<u8>>;
    Verbatim::with_options => fn(u8, Options) -> Result<Verbatim<u8>>;
    Verbatim::as_bytes => fn(&Verbatim<u8>) -> &[u8];
    Verbatim::into_inner => fn(Verbatim<u8>) -> u8;
    MaybeTagged { tagged: true, value: 0 } => MaybeTagged<1, u8>;
    Date::from_secs => fn(i64) -> Result<Date>;
    Date::from_secs_f64 => fn(f64) -> Result<Date>;
    Date::as_secs => fn(&Date) -> Option<i64>;
    Date::as_secs_f64 => fn(&Date) -> f64;
    StreamDecoder::new => fn() -> StreamDecoder;
    StreamDecoder::with_options => fn(Options) -> StreamDecoder;
    StreamDecoder::feed => fn(&mut StreamDecoder, &[u8]);
    StreamDecoder::next_item => fn(&mut StreamDecoder) -> Result<Option<u8>>;
    StreamDecoder::end => fn(&StreamDecoder) -> Result<()>;
    StreamDecoder::stream_position => fn(&StreamDecoder) -> u64;
    ReaderIter::resume => fn(&mut ReaderIter<Empty, u8>) -> bool;
    ReaderIter::stream_position => fn(&ReaderIter<Empty, u8>) -> u64;
}

#[derive(derive::Serialize, derive::Deserialize)]
struct Derived;

traits! {
    Profile => [Auto + Copy + Eq + Hash + Default]
    Set<Vec<u8>>, Verbatim<u8>, MaybeTagged<1, u8>, Date => [Auto + Clone + Ord + Hash + Serialize + DeserializeOwned]
    Set<Vec<u8>> => [Default + From<Vec<u8>> + FromIterator<u8> + DerefMut<Target = Vec<u8>>]
    Set<[u8; 1]> => [Copy]
    Verbatim<u8> => [Deref<Target = u8>]
    MaybeTagged<1, u8> => [Copy + Default + From<Tagged<1, u8>>]
    Date => [Copy + Display + TryFrom<std::time::SystemTime, Error = Error> + TryInto<std::time::SystemTime, Error = Error>]
    Date, Value => [std::str::FromStr<Err = Error>]
    StreamDecoder => [Auto + Clone + Default]
    Derived => [Serialize + DeserializeOwned]
    Derived => [derive::Serialize + derive::Deserialize<'static>]
}

// Lenient reading, and floats of 16 bits.

entry_points! {
    from_slice_lenient(&[u8]) -> Result<String>;
    take_from_slice_lenient(Bytes) -> Result<(String, Bytes)>;
}

signatures! {
    StreamDecoder::lenient => fn(StreamDecoder) -> StreamDecoder;
    Received::new => fn(u8) -> Result<Received<u8>>;
    Received::with_options => fn(u8, Options) -> Result<Received<u8>>;
    Received::as_bytes => fn(&Received<u8>) -> &[u8];
    Received::into_inner => fn(Received<u8>) -> u8;
    as_float::serialize => fn(&half::f16, &'static mut Serializer) -> Result<()>;
    as_float::deserialize => fn(&'static mut Deserializer<'static>) -> Result<Vec<Option<half::bf16>>>;
}

traits! {
    Received<u8> => [Auto + Clone + Ord + Hash + Serialize + DeserializeOwned + Deref<Target = u8>]
}

#[cfg(feature = "tokio")]
mod with_tokio {
    use tokio_util::codec::{Decoder, Encoder};

    use super::*;

    signatures! {
        Codec::new => fn() -> Codec<u8>;
        Codec::with_options => fn(Options) -> Codec<u8, String>;
        Codec::lenient => fn(Codec<u8, String>) -> Codec<u8, String>;
    }

    traits! {
        Codec<u8> => [Auto + Clone + Default + Encoder<u8>]
        Codec<u8, String> => [Decoder<Item = u8, Error = Error> + Encoder<String, Error = Error>]
        Error => [From<std::io::Error>]
    }
}
