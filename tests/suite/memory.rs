//! What is allocated, by the count of an allocator.

use std::collections::HashMap;
use std::io::{self, BufReader, Read};

use allocation_counter::measure;
use dcbor_serde::{
    Embedded, Options, Serializer, Set, Tagged, Value, from_slice, from_slice_lenient, iter_reader,
    to_vec, validate,
};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::common::{CDE, DAG_CBOR, E, Field, golden, hex, verdict};
use crate::limits::verdicts;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Borrowed<'a> {
    name: &'a str,
    #[serde(with = "dcbor_serde::as_bytes")]
    key: &'a [u8],
    #[serde(rename = "int:-1")]
    when: Tagged<1, f64>,
    kind: E,
    inner: Embedded<(u128, Option<bool>)>,
}

/// Its text takes the slowest path of the NFC check.
const SAMPLE: Borrowed = Borrowed {
    name: "பாடம் x\u{316}\u{316}\u{301}\u{301}\u{301}\u{301}\u{301}",
    key: &[1, 2],
    when: Tagged(1.5),
    kind: E::S { b: 1, aa: 2, a: 3 },
    inner: Embedded((u128::MAX, None)),
};

#[test]
fn validating_allocates_nothing() {
    let mut inputs: Vec<_> = golden::rows().into_iter().map(|row| row.frozen).collect();
    inputs.extend([to_vec(&SAMPLE).unwrap(), [vec![0x81; 256], vec![0]].concat()]);
    assert_eq!(measure(|| inputs.iter().for_each(|input| validate(input).unwrap())).count_total, 0);
}

#[test]
fn decoding_into_borrowed_fields_allocates_nothing() {
    let bytes = to_vec(&SAMPLE).unwrap();
    assert_eq!(
        measure(|| assert_eq!(from_slice::<Borrowed>(&bytes).unwrap(), SAMPLE)).count_total,
        0
    );
}

#[test]
fn a_warm_serializer_allocates_nothing() {
    let (mut serializer, value) =
        (Serializer::new(), (SAMPLE, HashMap::from([(2, 0), (1, 0), (3, 0)])));
    let expected = serializer.encode(&value).unwrap().to_vec();
    let encode = |_| assert_eq!(serializer.encode(&value).unwrap(), expected);
    assert_eq!(measure(|| (0..100).for_each(encode)).count_total, 0);
}

#[test]
fn claimed_lengths_reserve_nothing() {
    for initial in ["9b", "bb", "5b", "7b"] {
        // A claim that a reader's `max_len` could allow, on this target too.
        let claim = match usize::BITS {
            64 => format!("{initial} 0000010000000000"),
            _ => format!("{}a 40000000", &initial[..1]),
        };
        let input = hex(&claim);
        let expected = format!("UnexpectedEof@{}", input.len());
        let usage = measure(|| {
            assert!(verdicts(Options::new(), &input).iter().all(|found| *found == expected));
            assert_eq!(verdict(from_slice::<Vec<u8>>(&input)), expected);
        });
        assert!(usage.bytes_max < 20_000, "{claim}: {usage:?}");
    }
}

#[test]
fn open_containers_share_one_budget_for_size_hints() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct Tree(Vec<Tree>);
    for len in [10_000usize, 1_000_000] {
        let claim =
            |level: usize| [vec![0x9a], ((len - 5 * level) as u32).to_be_bytes().into()].concat();
        let claim =
            |level| if len < 65536 { [&[0x99], &claim(level)[3..]].concat() } else { claim(level) };
        let mut input: Vec<u8> = (1..=200).flat_map(claim).collect();
        input.resize(len, 0xff);
        let usage = measure(|| {
            assert!(from_slice::<Value>(&input).is_err() && from_slice::<Tree>(&input).is_err());
        });
        assert!(usage.bytes_max <= 40 * len as u64, "{usage:?}");
    }
}

#[test]
fn a_readers_memory_follows_its_largest_item() {
    let usage = measure(|| {
        // 0x59 0x5959: byte strings of 22,873 bytes, 200 of them.
        let stream = BufReader::new(io::repeat(0x59).take(200 * 22_876));
        assert_eq!(iter_reader::<_, ByteBuf>(stream).map(Result::unwrap).count(), 200);
    });
    assert!(usage.bytes_max < 150_000, "{usage:?}");
}

#[test]
fn encoding_peaks_within_three_times_the_output() {
    #[track_caller]
    fn check(value: &impl Serialize, entries: usize) -> u64 {
        let mut len = 0;
        let usage = measure(|| len = to_vec(value).unwrap().len());
        assert!(usage.bytes_max <= (3 * len + 48 * entries) as u64, "{len}: {usage:?}");
        usage.bytes_total / len as u64
    }
    #[derive(Serialize)]
    struct Layer {
        inner: Option<Box<Layer>>,
        data: ByteBuf,
    }
    let core = Layer { inner: None, data: vec![7; 1 << 20].into() };
    let layers =
        (1..200).fold(core, |inner, _| Layer { inner: Some(inner.into()), data: ByteBuf::new() });
    // A copy at each level would show in the total.
    assert!(check(&layers, 400) <= 4);
    for count in [1025, 16_385, 20_000] {
        check(&(0..count).map(|n| (n, ())).collect::<HashMap<_, _>>(), count);
        check(&(0..count).map(|n| (n, "v".repeat(100))).collect::<HashMap<_, _>>(), count);
    }
}

#[test]
fn hostile_text_and_keys_stay_within_a_small_multiple() {
    let marks = format!("x{}", "\u{301}".repeat(20_000));
    let keys: HashMap<String, u8> = (0..200).map(|n| (format!("{:k<200}{n:04}", ""), 0)).collect();
    for input in [to_vec(&marks).unwrap(), to_vec(&keys).unwrap()] {
        let usage =
            measure(|| assert!(verdicts(Options::new(), &input).iter().all(|found| found == "ok")));
        assert!(usage.bytes_max < 20 * input.len() as u64, "{usage:?}");
    }
}

#[test]
fn a_lenient_read_does_not_copy_canonical_input() {
    let value = (vec![(1.5, Set([1u8, 2]), Field { v: 7u8 }); 20_000], 2u8);
    for options in [Options::new(), CDE, DAG_CBOR] {
        let bytes = options.to_vec(&value).unwrap();
        let usage = measure(|| {
            assert_eq!(options.from_slice_lenient::<(IgnoredAny, u8)>(&bytes).unwrap().1, 2);
        });
        assert_eq!(usage.count_total, 0);
        // Under CDE the last number needs a second read, which is also done in place.
        let usage = measure(|| drop(options.from_slice_lenient::<(IgnoredAny, f64)>(&bytes)));
        assert!(usage.bytes_max < 2000, "{usage:?}");
    }
}

#[test]
fn a_mended_copy_and_the_way_back_grow_with_the_input() {
    for count in [2_000, 20_000] {
        let input =
            [hex("9f"), hex("bf 6162 1801 6161 5f 4101 ff ff").repeat(count), hex("ff")].concat();
        let copy = measure(|| assert!(from_slice_lenient::<IgnoredAny>(&input).is_ok()));
        assert!(copy.bytes_max < 3 * input.len() as u64, "{copy:?}");
        let traced = measure(|| assert!(from_slice_lenient::<Vec<u8>>(&input).is_err()));
        assert!(traced.bytes_max < 40 * input.len() as u64, "{traced:?}");
    }
}
