//! Hostile input at every entry point. Work that grew with the square of these sizes would never
//! finish, and `memory.rs` caps what they may allocate.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, BufReader, Read};

use dcbor_serde::ErrorKind::DepthLimit;
use dcbor_serde::*;
use serde::de::IgnoredAny;

use crate::common::*;
use crate::types;

/// The verdict of each entry point on `input`.
pub fn verdicts(options: Options, input: &[u8]) -> Vec<String> {
    let mut deserializer = Deserializer::with_options(input, options);
    let dump = options.annotate(input);
    let all = vec![
        verdict(options.validate(input)),
        verdict(options.from_slice::<IgnoredAny>(input)),
        verdict(options.from_slice::<Untagged<Value>>(input)),
        verdict(options.from_slice::<RawValue>(input)),
        verdict(options.from_slice_exact::<Value>(input)),
        verdict(options.take_from_slice::<Value>(input)),
        verdict(options.iter_slice::<Value>(input).next().unwrap()),
        verdict(<Value as serde::Deserialize>::deserialize(&mut deserializer)),
        verdict(options.canonicalize(input)),
        verdict(options.from_slice_lenient::<Value>(input)),
        verdict(options.max_len(usize::MAX).from_reader::<_, Value>(input)),
    ];
    assert_eq!(dump.contains("# error: "), all[0] != "ok");
    all
}

/// The ways to nest: what comes before the inner item, and after it.
const NESTINGS: [(&str, &str); 5] =
    [("81", ""), ("c6", ""), ("a1 00", ""), ("a1", "00"), ("a2 00 00", "00")];

fn nested((before, after): (&str, &str), depth: usize) -> Vec<u8> {
    [hex(before).repeat(depth), vec![1], hex(after).repeat(depth)].concat()
}

#[test]
fn depth_256_passes_and_257_fails_on_a_small_stack() {
    on_small_stack(|| {
        for nesting in NESTINGS {
            let fault = format!("DepthLimit@{}", 256 * hex(nesting.0).len());
            for (depth, expected) in [(256, "ok"), (257, &fault), (100_000, &fault)] {
                for found in verdicts(Options::new(), &nested(nesting, depth)) {
                    assert_eq!(found, expected, "{nesting:?} {depth}");
                }
            }
            let deep: Value =
                Options::new().max_depth(257).from_slice(&nested(nesting, 257)).unwrap();
            write_error(&deep, DepthLimit);
        }
    });
}

#[test]
fn every_container_counts_as_one_level_even_when_empty() {
    let (one, two) = (Options::new().max_depth(1), Options::new().max_depth(2));
    macro_rules! needs_two_levels {
        ($($value:expr),* $(,)?) => {$({
            fn check<T: serde::Serialize + serde::de::DeserializeOwned>(one: Options, two: Options, value: T) {
                let bytes = two.to_vec(&value).unwrap();
                assert_eq!(verdict(two.from_slice::<T>(&bytes)), "ok");
                assert_eq!(one.to_vec(&value).unwrap_err().kind(), DepthLimit);
                assert_eq!(one.from_slice::<T>(&bytes).err().unwrap().kind(), DepthLimit);
                let siblings = two.max_depth(3).to_vec(&[&value, &value, &value]).unwrap();
                assert_eq!(verdict(two.max_depth(3).from_slice::<[T; 3]>(&siblings)), "ok");
                assert_eq!(two.max_depth(3).to_vec(&(&value, [[[[0]]]])).unwrap_err().kind(), DepthLimit);
            }
            check(one, two, $value);
        })*};
    }
    needs_two_levels! {
        dcbor!([[]]), dcbor!([{}]), [u128::MAX], [E::N(1)], E::T(1, 2), E::S { b: 1, aa: 2, a: 3 },
        [P { x: 1 }], [HashSet::from([1u8])], [Tagged::<1, _>(0u8)], [Embedded(0u8)],
        Embedded([0u8]), EmbeddedSeq(vec![[0u8]]),
    }
    assert_eq!(verdict(one.canonicalize(&hex("81 c2 4101"))), "DepthLimit@1");
}

types! {
    /// Its fields are many and out of order, so its frames are as large as those of real types.
    #[derive(Default)]
    struct List { next: Option<Box<List>>, name: String, id: u64, tags: Vec<u8>, ratio: f64, ok: bool, more: Option<String> }
    #[serde(tag = "t")]
    enum Chain { End, Link { next: Box<Chain> } }
    enum Onion { Core, Layer(Embedded<Box<Onion>>) }
    struct Shell(Option<Embedded<Box<Shell>>>);
    struct Loop(Option<Box<Loop>>);
}

#[test]
fn derived_types_reach_the_limit_on_a_small_stack() {
    // The innermost `tags` is a level too.
    let list = |depth| {
        (2..depth)
            .fold(List::default(), |next, _| List { next: Some(next.into()), ..List::default() })
    };
    on_small_stack(move || {
        round_trip(list(256));
        write_error(&list(257), DepthLimit);
        write_error(&list(300), DepthLimit);
        round_trip((1..256).fold(Chain::End, |next, _| Chain::Link { next: next.into() }));
        round_trip((0..128).fold(Onion::Core, |inner, _| Onion::Layer(Embedded(inner.into()))));
        round_trip((0..256).fold(Shell(None), |inner, _| Shell(Some(Embedded(inner.into())))));

        let roomy = Options::new().max_depth(1024);
        let bytes = roomy.to_vec(&list(300)).unwrap();
        assert_eq!(roomy.from_slice::<List>(&bytes).unwrap(), list(300));
        assert_eq!(from_slice::<List>(&bytes).unwrap_err().kind(), DepthLimit);
    });
}

#[test]
fn ten_thousand_embedded_layers_are_refused() {
    types! { #[serde(untagged)] enum Buffered { End(()), Layer(Embedded<Box<Buffered>>) } }
    on_small_stack(|| {
        let layers = (0..10_000)
            .fold(vec![0xf6], |inner, _| to_vec(serde_bytes::Bytes::new(&inner)).unwrap());
        assert_eq!(verdict(from_slice::<Shell>(&layers)), "DepthLimit@768");
        assert!(from_slice::<Buffered>(&layers).is_err());
    });
}

#[test]
fn a_type_that_recurses_without_an_item_is_refused() {
    on_small_stack(|| {
        refuses::<Loop>("01", "DepthLimit@0", "256 options and newtypes");
        refuses::<Loop>("1801", "NonShortestHead@0", "");
        refuses::<Vec<Loop>>("81 1801", "NonShortestHead@1", "");
        let chain = |links| (1..links).fold(Loop(None), |inner, _| Loop(Some(inner.into())));
        writes(&Some(chain(128)), "f6");
        write_error(&chain(129), DepthLimit);
        round_trip(vec![Some(1u8); 1000]);
    });
}

#[test]
fn validation_needs_no_stack_at_any_depth() {
    on_small_stack(|| {
        let input = nested(NESTINGS[0], 200_000);
        assert_eq!(verdict(Options::new().max_depth(usize::MAX).validate(&input)), "ok");
    });
}

#[test]
fn a_value_at_the_limit_can_be_used() {
    on_small_stack(|| {
        for nesting in NESTINGS {
            let value: Value = from_slice(&nested(nesting, 256)).unwrap();
            let copy = value.clone();
            assert_eq!(value.cmp(&copy), std::cmp::Ordering::Equal);
            assert!(format!("{value} {value:#} {value:?}").len() > 1500);
            assert_eq!(HashSet::from([value, copy]).len(), 1);
        }
    });
}

#[test]
fn an_endless_reader_is_refused() {
    let limited = Options::new().max_len(100_000);
    for (start, filler, expected) in [
        ("", 0x81, "DepthLimit@256"),
        ("", 0xc6, "DepthLimit@256"),
        ("", 0x00, "TrailingBytes@1"),
        ("", 0x5b, "LengthLimit@0"),
        ("99ffff", 0x18, "LengthLimit@68927"),
    ] {
        let start = hex(start);
        assert_eq!(
            verdict(limited.from_reader::<_, Value>(start.chain(io::repeat(filler)))),
            expected
        );
    }
    assert_eq!(
        iter_reader::<_, u8>(BufReader::new(io::repeat(7)))
            .take(20_000)
            .map(Result::unwrap)
            .count(),
        20_000
    );
}

#[test]
fn huge_a_megabyte_of_combining_marks() {
    let disordered = format!("a{}", "\u{301}\u{316}".repeat(250_000));
    let bytes = to_vec(&disordered).unwrap();
    assert!(
        bytes[5..]
            == *format!("á{}{}", "\u{316}".repeat(250_000), "\u{301}".repeat(249_999)).as_bytes()
    );
    assert!(verdicts(Options::new(), &bytes).iter().all(|found| found == "ok"));
    let loose = [&hex("7a000f4241")[..], disordered.as_bytes()].concat();
    assert_eq!(verdict(validate(&loose)), "NotNfc@0");
    assert!(canonicalize(&loose).unwrap() == bytes);
}

#[test]
fn huge_keys_that_differ_only_at_the_end() {
    let map: HashMap<String, u8> = (0..2000).map(|n| (format!("{:k<1000}{n:04}", ""), 0)).collect();
    let bytes = to_vec(&map).unwrap();
    assert!(bytes == to_vec(&BTreeMap::from_iter(&map)).unwrap());
    assert!(verdicts(Options::new(), &bytes).iter().all(|found| found == "ok"));
}

#[test]
fn huge_half_a_million_keys() {
    let keys = (0..500_000u32).map(|n| n.wrapping_mul(0x9e37_79b1) | 1 << 31);
    let entries = keys.clone().flat_map(|key| [&[0x1a][..], &key.to_be_bytes(), &[0xf6]].concat());
    let loose: Vec<u8> = [0xbf].into_iter().chain(entries).chain([0xff]).collect();
    let value = Value::Map(keys.map(|key| (key, ())).collect());
    let bytes = canonicalize(&loose).unwrap();
    assert!(bytes == to_vec(&value).unwrap());
    assert!(from_slice::<Value>(&bytes).unwrap() == value);
}

#[test]
fn huge_maps_nested_as_unsorted_keys() {
    let core = to_vec(&vec![1u8; 200_000]).unwrap();
    let loose = [hex("a2").repeat(250), core.clone(), hex("f6 00 f6").repeat(250)].concat();
    let sorted = [hex("a2 00 f6").repeat(250), core, hex("f6").repeat(250)].concat();
    assert!(canonicalize(&loose).unwrap() == sorted);
    assert!(to_vec(&from_slice::<Value>(&sorted).unwrap()).unwrap() == sorted);
}

#[test]
fn huge_item_from_a_reader_of_single_bytes() {
    let bytes = to_vec(&(vec![1u8; 100_000], "a".repeat(300_000))).unwrap();
    let mut items = iter_reader::<_, IgnoredAny>(BufReader::with_capacity(1, &bytes[..]));
    assert_eq!((verdict(items.next().unwrap()), items.byte_offset()), ("ok".into(), bytes.len()));
}

#[test]
fn a_million_indefinite_items_in_one_another_are_refused() {
    on_small_stack(|| {
        for (before, after) in [("9f", "ff"), ("bf 00", "ff"), ("bf", "00 ff"), ("d806", "")] {
            let fault = format!("DepthLimit@{}", 256 * hex(before).len());
            for (depth, expected) in [(256, "ok"), (257, &fault), (1_000_000, &fault)] {
                let (input, mut stream) =
                    (nested((before, after), depth), StreamDecoder::new().lenient());
                stream.feed(&input);
                assert_eq!(verdict(stream.next_item::<IgnoredAny>()), expected);
                assert_eq!(verdict(from_slice_lenient::<Received<Value>>(&input)), expected);
            }
        }
        assert_eq!(
            verdict(from_slice_lenient::<IgnoredAny>(&hex("5f").repeat(1_000_000))),
            "Malformed@1"
        );
    });
}

#[test]
fn nested_verbatims_are_not_read_twice_at_every_level() {
    types! { struct Layer(Option<Box<(Verbatim<Layer>, u8)>>); }
    // What needs mending comes after the inner item, and tag 55799 allows a second try.
    let layers = |tag: &str, core: &str| {
        (0..60).fold(hex(core), |inner, _| {
            [hex(tag), hex("82"), to_vec(Bytes::new(&inner)).unwrap(), hex("1800")].concat()
        })
    };
    assert_eq!(verdict(from_slice_lenient::<Layer>(&layers("d9d9f7", "f6"))), "ok");
    for tag in ["", "d9d9f7"] {
        assert_eq!(
            from_slice_lenient::<Layer>(&layers(tag, "f5")).unwrap_err().kind(),
            ErrorKind::Data
        );
    }
}

#[test]
fn huge_a_million_chunks() {
    let input = [hex("7f"), hex("60 6161").repeat(500_000), hex("ff")].concat();
    let text: Received<String> = from_slice_lenient(&input).unwrap();
    assert!(*text == "a".repeat(500_000) && text.as_bytes() == input);
    for (max_len, expected) in [(input.len(), "ok"), (1000, "LengthLimit@998")] {
        let mut stream = StreamDecoder::with_options(Options::new().max_len(max_len)).lenient();
        let first = input.iter().find_map(|&byte| {
            stream.feed(&[byte]);
            stream.next_item::<String>().transpose()
        });
        assert_eq!(verdict(first.unwrap()), expected);
    }
}
