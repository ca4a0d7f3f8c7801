//! What values are written as, beyond the golden rows.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};

use dcbor_serde::ErrorKind::*;
use dcbor_serde::{Options, Value, dcbor, from_slice, to_vec, to_writer};
use serde::ser::{SerializeMap, SerializeStruct};
use serde::{Serialize, Serializer};

use crate::common::{E, Field, Flat, Internal, both_ways, hex, model, write_error, writes};
use crate::types;

/// A map whose entries come in this order.
pub struct Entries<K, V>(pub Vec<(K, V)>);

impl<K: Serialize, V: Serialize> Serialize for Entries<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// A value whose `serialize` is the given body.
#[macro_export]
macro_rules! by_hand {
    (|$serializer:ident| $body:expr) => {{
        struct ByHand;
        impl serde::Serialize for ByHand {
            fn serialize<S: serde::Serializer>(&self, $serializer: S) -> Result<S::Ok, S::Error> {
                $body
            }
        }
        ByHand
    }};
}

#[test]
fn maps_are_sorted_however_they_are_written() {
    let expected = "a2 6179 02 617a 01";
    let by_entry = by_hand!(|s| {
        let mut map = s.serialize_map(Some(2))?;
        map.serialize_entry("z", &1)?;
        map.serialize_entry("y", &2)?;
        map.end()
    });
    let by_halves = by_hand!(|s| {
        let mut map = s.serialize_map(None)?;
        for (key, value) in [("z", 1), ("y", 2)] {
            map.serialize_key(key)?;
            map.serialize_value(&value)?;
        }
        map.end()
    });
    writes(&by_entry, expected);
    writes(&by_halves, expected);
    writes(&Entries(vec![("z", 1), ("y", 2)]), expected);
    writes(&Flat { inner: by_entry }, expected);
}

#[test]
fn a_sequence_of_unknown_length_gets_the_shortest_head() {
    struct Filtered(usize);
    impl Serialize for Filtered {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq((0..2 * self.0).filter(|n| n % 2 == 0).map(|n| n % 24))
        }
    }
    for (len, head) in [(0, "80"), (23, "97"), (24, "9818"), (256, "990100"), (65536, "9a00010000")]
    {
        let elements: Vec<u8> = (0..len).map(|n| (2 * n % 24) as u8).collect();
        let expected = [hex("82 f6"), hex(head), elements].concat();
        assert!(to_vec(&((), Filtered(len))).unwrap() == expected, "{len}");
    }
}

#[test]
fn keys_that_encode_alike_are_refused_by_name() {
    #[derive(Serialize)]
    struct Record {
        id: u8,
        #[serde(flatten)]
        rest: HashMap<&'static str, u8>,
    }
    #[derive(Serialize)]
    struct Twice {
        a: u8,
        #[serde(rename = "a")]
        b: u8,
    }
    let twins = by_hand!(|s| {
        let mut map = s.serialize_map(None)?;
        map.serialize_entry("e\u{301}", &1)?;
        map.serialize_entry("\u{e9}", &2)?;
        map.end()
    });
    let numbers = Entries(vec![(Value::from(3), 0), (4.into(), 0), (3.0.into(), 0)]);
    for (error, key) in [
        (write_error(&Record { id: 1, rest: [("id", 2)].into() }, DuplicateKey), "\"id\""),
        (write_error(&Twice { a: 1, b: 2 }, DuplicateKey), "\"a\""),
        (write_error(&numbers, DuplicateKey), "3"),
        (write_error(&Entries(vec![("e\u{301}", 1), ("\u{e9}", 2)]), DuplicateKey), "\"é\""),
        (write_error(&twins, DuplicateKey), "\"é\""),
    ] {
        assert!(error.to_string().starts_with(&format!("map key {key} occurs twice")), "{error}");
    }
    let error = write_error(&BTreeSet::from(["e\u{301}", "\u{e9}"]), DuplicateKey);
    assert!(error.to_string().starts_with("set element \"é\" occurs twice"), "{error}");
}

#[test]
fn floats_at_the_edges() {
    for (value, bytes) in [
        (0.75, "f93a00"),
        (3.0 * 2f64.powi(-24), "f90003"),
        (2f64.powi(63), "1b8000000000000000"),
        (2f64.powi(64), "fa5f800000"),
        (-(2f64.powi(63)), "3b7fffffffffffffff"),
        (-(2f64.powi(64)), "fadf800000"),
    ] {
        both_ways(value, bytes);
        both_ways(value as f32, bytes);
    }
}

#[test]
fn wide_integers_at_the_edges() {
    both_ways(u128::from(u64::MAX), "1bffffffffffffffff");
    both_ways(i128::MAX, "c2 50 7fffffffffffffffffffffffffffffff");
    both_ways(0i128, "00");
    write_error(&(i128::from(i64::MIN) - 1), IntegerOutOfRange);
    // Each gives its level back.
    assert_eq!(Options::new().max_depth(2).to_vec(&[u128::MAX; 3]).unwrap().len(), 55);
}

#[test]
fn text_is_normalized_or_refused() {
    writes("e\u{301}", "62c3a9");
    writes(&format_args!("{}{}", 'e', '\u{301}'), "62c3a9");
    writes(&'\u{212b}', "62c385");
    write_error(&'\u{958}', NotNfc);
    let strict = Options::new().require_nfc(true);
    assert_eq!(strict.to_vec("é").unwrap(), hex("62c3a9"));
    assert_eq!(strict.to_vec("e\u{301}").unwrap_err().kind(), NotNfc);
    assert_eq!(strict.to_vec(&'\u{212b}').unwrap_err().kind(), NotNfc);
    assert_eq!(strict.to_vec(&Flat { inner: Field { v: "e\u{301}" } }).unwrap_err().kind(), NotNfc);
    writes(&Flat { inner: Field { v: "e\u{301}" } }, "a1 6176 62c3a9");
}

#[test]
fn names_must_be_nfc_already() {
    types! {
        struct Denormal { #[serde(rename = "e\u{301}")] a: u8 }
        struct Normal { é: u8 }
        enum Variants { #[serde(rename = "e\u{301}")] Unit, #[serde(rename = "a\u{301}")] New(u8) }
    }
    write_error(&Denormal { a: 1 }, NotNfc);
    write_error(&Flat { inner: Denormal { a: 1 } }, NotNfc);
    write_error(&Variants::Unit, NotNfc);
    write_error(&Variants::New(1), NotNfc);
    both_ways(Normal { é: 1 }, "a1 62c3a9 01");
    crate::common::refuses::<Denormal>("a1 6365cc81 01", "NotNfc@1", "");
}

#[test]
fn sets_go_by_the_outermost_types_own_name() {
    /// A set of another crate, here with an arrow in its type argument.
    mod hash_set {
        #[derive(Debug)]
        pub struct HashSet<T>(pub Vec<i8>, pub std::marker::PhantomData<T>);
        impl<'a, T> IntoIterator for &'a HashSet<T> {
            type Item = &'a i8;
            type IntoIter = std::slice::Iter<'a, i8>;
            fn into_iter(self) -> Self::IntoIter {
                self.0.iter()
            }
        }
    }
    let own = by_hand!(|s| {
        s.collect_seq(&hash_set::HashSet::<fn(Vec<u8>) -> u8>(vec![2, 1], Default::default()))
    });
    writes(&own, "82 01 02");
    writes(&HashSet::from([-1, 1]), "82 01 20");
    writes(&BTreeSet::from(["aa", "b"]), "82 6162 626161");
    writes(&BinaryHeap::from([1, 3, 1]), "83 01 01 03");
    let sets = [BTreeSet::from([2]), BTreeSet::from([1])];
    writes(&sets.to_vec(), "82 8102 8101");
    writes(&sets[..], "82 8102 8101");
    writes(&VecDeque::from(sets), "82 8102 8101");
    writes(&by_hand!(|s| s.collect_seq(&[HashSet::from([2]), HashSet::from([1])])), "82 8102 8101");
    let many: HashSet<u8> = (0..24).collect();
    writes(&many, &format!("9818 {}", hex::encode(Vec::from_iter(0..24))));
}

#[test]
fn sorted_set_works_where_serde_hides_the_set() {
    #[derive(Serialize)]
    enum Inner {
        V {
            #[serde(serialize_with = "dcbor_serde::sorted_set")]
            s: HashSet<u8>,
            #[serde(serialize_with = "dcbor_serde::sorted_set")]
            t: BinaryHeap<u8>,
        },
    }
    #[derive(Serialize)]
    struct List(#[serde(serialize_with = "dcbor_serde::sorted_set")] Vec<u8>);
    #[derive(Serialize)]
    struct Heap(#[serde(serialize_with = "dcbor_serde::sorted_set")] BinaryHeap<u8>);
    let flat = Flat { inner: Inner::V { s: (0..9).collect(), t: [2, 1, 2].into() } };
    writes(&flat, "a1 6156 a2 6173 89 000102030405060708 6174 83 010202");
    writes(&(List(vec![]), List(vec![2, 1]), 0), "83 80 820102 00");
    writes(&Heap([2, 1, 2].into()), "83 01 02 02");
    write_error(&List(vec![1, 2, 1]), DuplicateKey);
    write_error(&by_hand!(|s| dcbor_serde::sorted_set(&Some([2, 1]), s)), Data);
}

#[test]
fn markers_of_other_crates_are_refused_in_every_shape() {
    types! {
        #[serde(rename = "@@TAG@@")] struct Unit;
        #[serde(rename = "\0cbor_tag")] struct Newtype(u8);
        #[serde(rename = "@@RAW@@")] struct Tuple(u8, u8);
        #[serde(rename = "@@TAG@@")] enum Variants { U, N(u8), T(u8, u8), S { a: u8 } }
        #[serde(rename = "$serde_json::private::Number")]
        struct Number { #[serde(rename = "$serde_json::private::Number")] digits: u8 }
    }
    for (error, cause) in [
        (write_error(&Unit, Data), "ciborium"),
        (write_error(&Newtype(1), Data), "serde_cbor;"),
        (write_error(&Tuple(1, 2), Data), "cbor2"),
        (write_error(&Variants::U, Data), "Tagged"),
        (write_error(&Variants::N(1), Data), "Tagged"),
        (write_error(&Variants::T(1, 2), Data), "Tagged"),
        (write_error(&Variants::S { a: 1 }, Data), "Tagged"),
        (write_error(&Number { digits: 1 }, Data), "arbitrary_precision"),
        (write_error(&Flat { inner: Number { digits: 1 } }, Data), "arbitrary_precision"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}

/// A struct with these fields, of which those without a value are skipped.
struct Fields(Vec<(&'static str, Option<Value>)>);

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let len = self.0.iter().filter(|(_, value)| value.is_some()).count();
        let mut fields = serializer.serialize_struct("Fields", len)?;
        for (name, value) in &self.0 {
            match value {
                Some(value) => fields.serialize_field(name, value)?,
                None => fields.skip_field(name)?,
            }
        }
        fields.end()
    }
}

#[test]
fn structs_of_any_size_and_order_match_the_plain_encoder() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut names: Vec<(&'static str, Value)> = Vec::new();
    // Of each width, some labels differ only in their last byte, and some only in their first.
    let narrow = [0, 1, 23, 24, 255, 256, 271, 272, 512, 65535];
    let wide = [65536, 65539, 65540, 70_000, 1 << 17, 1 << 24, 1 << 32, (1 << 32) + 1, 1 << 56];
    for n in narrow.into_iter().chain(wide).chain([-1, -25, -257, i64::MIN]) {
        names.push((format!("int:{n}").leak(), n.into()));
    }
    for (stem, len) in
        [0, 1, 5, 6, 7, 22, 23, 24, 300].into_iter().flat_map(|len| [("a", len), ("b", len)])
    {
        for name in [format!("{stem}{}", "x".repeat(len)), format!("{}{stem}", "y".repeat(len + 1))]
        {
            names.push((name.clone().leak(), name.into()));
        }
    }
    for round in 0..600 {
        rng.shuffle(&mut names);
        let chosen = &mut names[..round % 21];
        if round % 5 == 0 {
            chosen.sort_by(|a, b| a.1.cmp(&b.1));
        }
        let size = [0, 1, 62, 63, 64, 65, 1500, 9000][round % 8];
        let mut value =
            || (rng.u8(..5) > 0).then(|| Value::Bytes(vec![rng.u8(..); size >> rng.u8(..4)]));
        let fields = Fields(chosen.iter().map(|(name, _)| (*name, value())).collect());
        let present = chosen
            .iter()
            .zip(&fields.0)
            .filter_map(|((_, key), (_, v))| Some((key.clone(), v.clone()?)));
        let expected = model::encode(&dcbor!([0, Value::Map(present.collect())]));
        assert!(to_vec(&(0, fields)).unwrap() == expected, "round {round}");
    }
}

#[test]
fn skipped_fields_of_a_variant_leave_no_trace() {
    types! {
        enum Sparse { V { z: u8, #[serde(skip_serializing_if = "Option::is_none")] m: Option<u8>, a: u8 } }
    }
    both_ways(Sparse::V { z: 2, m: None, a: 1 }, "a1 6156 a2 6161 01 617a 02");
}

#[test]
fn some_of_null_reads_back_as_none() {
    assert_eq!(
        from_slice::<Option<Option<u8>>>(&to_vec(&Some(None::<u8>)).unwrap()).unwrap(),
        None
    );
    assert_eq!(from_slice::<Option<()>>(&to_vec(&Some(())).unwrap()).unwrap(), None);
}

#[test]
fn human_readable_is_what_the_option_says() {
    let address = std::net::Ipv4Addr::new(1, 2, 3, 4);
    let readable = Options::new().human_readable(true);
    let bytes = readable.to_vec(&address).unwrap();
    assert_eq!(bytes, hex("67 312e322e332e34"));
    assert_eq!(readable.from_slice::<std::net::Ipv4Addr>(&bytes).unwrap(), address);
    for (options, answer) in [(readable, true), (Options::default(), false)] {
        let mut deserializer = dcbor_serde::Deserializer::with_options(&bytes, options);
        assert_eq!(serde::Deserializer::is_human_readable(&&mut deserializer), answer);
    }
}

#[test]
fn an_encoding_error_writes_nothing() {
    let mut sink = Vec::new();
    assert!(to_writer(&mut sink, &(1, '\u{958}')).is_err());
    assert_eq!(sink, [0u8; 0]);
    let error = to_writer(&mut [0u8; 1][..], &[1, 2]).unwrap_err();
    assert_eq!(error.kind(), Io);
    assert_eq!(std::io::Error::from(error).kind(), std::io::ErrorKind::WriteZero);
}

#[test]
fn a_serializer_is_as_good_as_new_after_an_error() {
    let mut serializer = dcbor_serde::Serializer::with_options(Options::new().max_depth(3));
    let big = || Value::Bytes(vec![1; 20_000]);
    let failing = (Entries(vec![(2, big()), (1, big())]), BTreeMap::from([(1, ['\u{958}'])]));
    let next = (Internal::A { v: big() }, E::S { b: 2, aa: 3, a: 1 });
    for _ in 0..300 {
        assert_eq!(serializer.encode(&failing).unwrap_err().kind(), NotNfc);
        assert_eq!(serializer.encode(&Some(1)).unwrap(), [1]);
    }
    assert!(serializer.encode(&next).unwrap() == to_vec(&next).unwrap());
    assert!(serializer.encode(&failing).is_err());
    [[[7]]].serialize(&mut serializer).unwrap();
    assert_eq!(serializer.into_vec().unwrap(), hex("81 81 81 07"));
}
