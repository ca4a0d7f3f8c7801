//! What each type reads, and that it reads nothing else.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;

use dcbor_serde::{Options, Value, from_slice, from_slice_exact, take_from_slice};
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_bytes::ByteBuf;

use crate::common::{E, Field, P, both_ways, hex, read, refuses, verdict};
use crate::types;

#[test]
fn each_type_takes_only_its_own_shapes() {
    types! {
        struct Unit;
        struct Pair(u8, u8);
    }
    let inputs = [
        "01", "20", "4161", "6155", "820102", "a1617801", "a1614e01", "c101", "f5", "f6", "f93e00",
        "c249010000000000000000",
    ];
    macro_rules! takes {
        ($($($kind:ty),* => $accepted:expr;)*) => {$($(
            for input in inputs {
                let found = verdict(read::<$kind>(input));
                let accepted: &[&str] = &$accepted;
                assert_eq!(found == "ok", accepted.contains(&input), "{input} as {}", stringify!($kind));
                assert!(found == "ok" || found.starts_with("Data@"), "{found}");
            }
        )*)*};
    }
    takes! {
        bool => ["f5"];
        u8, u16, u32, u64 => ["01"];
        i8, i16, i32, i64 => ["01", "20"];
        u128 => ["01", "c249010000000000000000"];
        i128 => ["01", "20", "c249010000000000000000"];
        f32, f64 => ["01", "20", "f93e00"];
        char, String, Box<str>, std::path::PathBuf => ["6155"];
        ByteBuf => ["4161"];
        (), Unit => ["f6"];
        Option<u8> => ["01", "f6"];
        Vec<u8>, [u8; 2], (u8, u8), Pair, BTreeSet<u8> => ["820102"];
        BTreeMap<String, u8> => ["a1617801", "a1614e01"];
        P => ["a1617801"];
        E => ["6155", "a1614e01"];
    }
}

#[test]
fn numbers_are_never_rounded_or_wrapped() {
    refuses::<u8>("190100", "Data@0", "expected u8, found the integer 256");
    refuses::<i8>("1880", "Data@0", "128");
    refuses::<i8>("3880", "Data@0", "-129");
    refuses::<i64>("1b8000000000000000", "Data@0", "9223372036854775808");
    refuses::<u128>("20", "Data@0", "the integer -1");
    refuses::<u128>("c3 49 010000000000000000", "Data@0", "a bignum outside its range");
    refuses::<u128>("c2 51 0100000000000000000000000000000000", "Data@0", "outside its range");
    refuses::<i128>("c2 50 80000000000000000000000000000000", "Data@0", "outside its range");
    refuses::<i128>("c3 50 80000000000000000000000000000000", "Data@0", "outside its range");
    refuses::<i128>("c1 01", "Data@0", "found tag 1");
    refuses::<i128>("c1 49 010000000000000000", "Data@0", "found tag 1");
    refuses::<f32>("fb3fb999999999999a", "Data@0", "exactly, found the float 0.1");
    refuses::<f32>("1a01000001", "Data@0", "exactly");
    refuses::<f32>("fb7fefffffffffffff", "Data@0", "exactly");
    refuses::<f64>("1b0020000000000001", "Data@0", "exactly");
    refuses::<f64>("1bffffffffffffffff", "Data@0", "exactly");
    refuses::<f64>("3b0020000000000000", "Data@0", "exactly");
    assert_eq!(read::<f64>("1b001fffffffffffff").unwrap(), 9007199254740991.0);
    assert_eq!(read::<f32>("1a01000002").unwrap(), 16777218.0);
    assert!(read::<f64>("00").unwrap().is_sign_positive());
}

/// Reports which `visit_*` it got.
struct Spy;

macro_rules! spies {
    ($($method:ident($kind:ty)),*) => {$(
        fn $method<E>(self, value: $kind) -> Result<String, E> {
            Ok(format!("{} {value:?}", stringify!($method)))
        }
    )*};
}

impl<'de> Visitor<'de> for Spy {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a scalar")
    }

    spies! {
        visit_u8(u8), visit_u16(u16), visit_u32(u32), visit_u64(u64), visit_u128(u128),
        visit_i8(i8), visit_i16(i16), visit_i32(i32), visit_i64(i64), visit_i128(i128),
        visit_f32(f32), visit_f64(f64), visit_char(char), visit_bool(bool),
        visit_borrowed_str(&'de str), visit_borrowed_bytes(&'de [u8])
    }
}

#[test]
fn each_method_calls_its_own_visit() {
    macro_rules! calls {
        ($($method:ident($input:literal) => $expected:literal,)*) => {$(
            let input = hex($input);
            assert_eq!(dcbor_serde::Deserializer::from_slice(&input).$method(Spy).unwrap(), $expected);
        )*};
    }
    calls! {
        deserialize_u8("01") => "visit_u8 1",
        deserialize_u16("01") => "visit_u16 1",
        deserialize_u32("01") => "visit_u32 1",
        deserialize_u64("01") => "visit_u64 1",
        deserialize_u128("01") => "visit_u128 1",
        deserialize_i8("01") => "visit_i8 1",
        deserialize_i16("01") => "visit_i16 1",
        deserialize_i32("01") => "visit_i32 1",
        deserialize_i64("01") => "visit_i64 1",
        deserialize_i128("20") => "visit_i128 -1",
        deserialize_f32("01") => "visit_f32 1.0",
        deserialize_f64("01") => "visit_f64 1.0",
        deserialize_char("6161") => "visit_char 'a'",
        deserialize_bool("f4") => "visit_bool false",
        deserialize_str("6161") => "visit_borrowed_str \"a\"",
        deserialize_identifier("6161") => "visit_borrowed_str \"a\"",
        deserialize_byte_buf("4101") => "visit_borrowed_bytes [1]",
        deserialize_any("01") => "visit_u64 1",
        deserialize_any("4101") => "visit_borrowed_bytes [1]",
        deserialize_any("c249010000000000000000") => "visit_u128 18446744073709551616",
        deserialize_any("c349010000000000000000") => "visit_i128 -18446744073709551617",
    }
    let with_room_after = [hex("6161"), vec![0; 100]].concat();
    let mut deserializer = dcbor_serde::Deserializer::from_slice(&with_room_after);
    assert_eq!(deserializer.deserialize_string(Spy).unwrap(), "visit_borrowed_str \"a\"");

    let opaque = Options::new().opaque_bignums(true);
    for tagged in ["c249010000000000000000", "c349010000000000000000", "c101"].map(hex) {
        let error = dcbor_serde::Deserializer::with_options(&tagged, opaque).deserialize_any(Spy);
        assert!(error.unwrap_err().to_string().contains("found tag"));
    }
}

#[test]
fn only_serdes_own_string_visitor_goes_without_the_borrow() {
    mod de {
        pub mod impls {
            pub struct StringVisitor;
        }
    }
    impl<'de> Visitor<'de> for de::impls::StringVisitor {
        type Value = &'de str;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("borrowed text")
        }

        fn visit_borrowed_str<E>(self, text: &'de str) -> Result<&'de str, E> {
            Ok(text)
        }
    }
    let mut deserializer = dcbor_serde::Deserializer::from_slice(b"\x61a");
    assert_eq!(deserializer.deserialize_string(de::impls::StringVisitor).unwrap(), "a");
}

#[test]
fn a_struct_is_a_map_with_names_for_keys() {
    refuses::<P>("81 07", "Data@0", "found an array");
    refuses::<P>("a1 00 07", "Data@0", "missing field `x`");
    refuses::<P>("a1 4178 07", "Data@1", "found a byte string");
    refuses::<P>("a2 6178 07 80 00", "Data@4", "a name");
    refuses::<P>("a2 6178 01 6178 02", "DuplicateKey@4", "");
    assert_eq!(read::<P>("a3 00 f6 6178 07 627979 81c100").unwrap(), P { x: 7 });
}

#[test]
fn a_variant_is_a_name_or_one_entry() {
    refuses::<(E, u8)>("82 a1 6155 05 06", "Data@1", "its name alone");
    refuses::<E>("a1 6155 f6", "Data@0", "its name alone");
    refuses::<(E, u8)>("82 614e 05", "Data@1", "has content");
    refuses::<E>("6154", "Data@0", "has content");
    refuses::<E>("6153", "Data@0", "has content");
    refuses::<E>("a0", "Data@0", "a map of 0");
    refuses::<E>("a2 614e 05 6155 f6", "Data@0", "a map of 2");
    refuses::<E>("00", "Data@0", "unknown variant `int:0`");
    refuses::<E>("a1 01 05", "Data@1", "unknown variant");
    refuses::<E>("a1 6153 83 010203", "Data@3", "found an array");
    refuses::<E>("a1 6154 83 010203", "Data@3", "longer");
}

#[test]
fn an_array_is_read_to_its_end() {
    types! { struct Defaulted(u8, #[serde(default)] u8); }
    refuses::<((u8, u8), u8)>(
        "82 83 010203 04", "Data@1", "the array is longer than the type reads, by 1",
    );
    refuses::<(u8, u8)>("81 01", "Data@0", "invalid length 1");
    assert_eq!(read::<Defaulted>("81 01").unwrap(), Defaulted(1, 0));
}

#[test]
fn a_char_is_one_character() {
    refuses::<(u8, char)>("82 00 626162", "Data@2", "found the text \"ab\"");
    refuses::<char>("60", "Data@0", "a character");
}

#[test]
fn a_mix_up_of_bytes_and_arrays_names_the_remedy() {
    refuses::<Vec<u8>>("4101", "Data@0", "found a byte string; a plain Vec<u8>");
    refuses::<[u8; 1]>("4101", "Data@0", "as_bytes");
    refuses::<ByteBuf>("8101", "Data@0", "found an array; a plain Vec<u8>");
    assert!(from_slice::<&[u8]>(&hex("8101")).unwrap_err().to_string().contains("as_bytes"));
}

#[test]
fn text_and_bytes_are_borrowed() {
    let input = hex("82 6161 4102");
    let (text, bytes): (&str, &[u8]) = from_slice(&input).unwrap();
    assert_eq!((text.as_ptr(), bytes.as_ptr()), (input[2..].as_ptr(), input[4..].as_ptr()));
}

#[test]
fn undefined_is_not_none() {
    refuses::<Option<u8>>("f7", "InvalidSimpleValue@0", "undefined");
}

#[test]
fn exact_decoding_refuses_second_spellings_of_a_rust_value() {
    types! {
        struct Optional { o: Option<u8> }
        struct Aliased { #[serde(alias = "ab")] aa: u8 }
        struct OneWay { #[serde(rename(serialize = "e\u{301}"))] a: u8 }
    }
    #[track_caller]
    fn not_exact<T: for<'de> Deserialize<'de> + serde::Serialize + fmt::Debug>(
        input: &str,
        message: &str,
    ) {
        assert_eq!(verdict(read::<T>(input)), "ok");
        let error = from_slice_exact::<T>(&hex(input)).unwrap_err();
        assert_eq!(error.kind(), dcbor_serde::ErrorKind::NotExact);
        assert!(error.to_string().ends_with(message), "{error}");
    }
    not_exact::<Optional>("a0", "it has a map of 0 where the value has a map of 1 (byte 0)");
    not_exact::<BTreeSet<u8>>(
        "82 01 01",
        "an array of 2 where the value has an array of 1 (byte 0)",
    );
    not_exact::<Field<BTreeSet<u8>>>(
        "a1 6176 82 02 01", "2 where the value has 1 (byte 4, at v[0])",
    );
    not_exact::<Vec<P>>("81 a2 6178 01 6179 02", "(byte 1, at [0])");
    not_exact::<Aliased>("a1 626162 01", "\"ab\" where the value has \"aa\" (byte 1)");
    not_exact::<OneWay>("a1 6161 01", "Normalization Form C (byte 0)");
    assert_eq!(from_slice_exact::<Optional>(&hex("a1 616f f6")).unwrap(), Optional { o: None });
    assert_eq!(verdict(from_slice_exact::<u8>(&hex("1801"))), "NonShortestHead@0");
}

#[test]
fn take_from_slice_leaves_the_rest_unchecked() {
    let input = hex("a1 6178 01 ff");
    assert_eq!(take_from_slice::<P>(&input).unwrap(), (P { x: 1 }, &[0xff][..]));
    assert_eq!(verdict(take_from_slice::<P>(&[])), "UnexpectedEof@0");
}

#[test]
fn opaque_bignums_frees_the_tags_but_not_wide_integers() {
    let (opaque, small) = (Options::new().opaque_bignums(true), hex("c2 4101"));
    let value: Value = opaque.from_slice_exact(&small).unwrap();
    assert_eq!(value.to_string(), "2(h'01')");
    assert_eq!(verdict(opaque.validate(&hex("c3 f6"))), "ok");
    assert_eq!(verdict(opaque.from_slice::<u128>(&small)), "NonCanonicalBignum@0");
    assert_eq!(opaque.from_slice::<u128>(&hex("c249010000000000000000")).unwrap(), 1 << 64);
    assert_eq!(opaque.canonicalize(&small).unwrap(), small);
}

/// Collects the size hint before each member.
struct Hints;

impl<'de> DeserializeSeed<'de> for Hints {
    type Value = Vec<Option<usize>>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Hints {
    type Value = Vec<Option<usize>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a container")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let mut hints = vec![seq.size_hint()];
        while seq.next_element::<u8>()?.is_some() {
            hints.push(seq.size_hint());
        }
        Ok(hints)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut hints = vec![map.size_hint()];
        while map.next_entry::<u8, u8>()?.is_some() {
            hints.push(map.size_hint());
        }
        Ok(hints)
    }
}

#[test]
fn seeds_work_and_size_hints_are_exact() {
    for input in ["83 010203", "a3 0100 0200 0300"].map(hex) {
        let mut deserializer = dcbor_serde::Deserializer::from_slice(&input);
        assert_eq!(Hints.deserialize(&mut deserializer).unwrap(), [3, 2, 1, 0].map(Some));
        deserializer.end().unwrap();
    }
}

#[test]
fn a_deserializer_reads_one_item() {
    let input = hex("01 02");
    let mut deserializer = dcbor_serde::Deserializer::from_slice(&input);
    assert_eq!(verdict(bool::deserialize(&mut deserializer)), "Data@0");
    assert_eq!(u8::deserialize(&mut deserializer).unwrap(), 1);
    assert_eq!(verdict(u8::deserialize(&mut deserializer)), "TrailingBytes@1");
    assert_eq!(verdict(deserializer.end()), "TrailingBytes@1");

    let mut deserializer = dcbor_serde::Deserializer::from_slice(&input[..1]);
    assert_eq!(u8::deserialize(&mut deserializer).unwrap(), 1);
    assert_eq!(verdict(u8::deserialize(&mut deserializer)), "UnexpectedEof@1");
    assert_eq!(
        verdict(dcbor_serde::Deserializer::from_slice(&hex("1801")).end()),
        "NonShortestHead@0"
    );
}

#[test]
fn keys_of_any_type_are_read() {
    let map: HashMap<(u8, Option<bool>), u8> = read("a2 8201f5 00 8201f6 01").unwrap();
    assert_eq!(map, [((1, Some(true)), 0), ((1, None), 1)].into());
}

#[test]
fn a_list_of_doubles_ends_where_its_head_says() {
    both_ways((vec![0.1], 0.1), "82 81 fb3fb999999999999a fb3fb999999999999a");
}
