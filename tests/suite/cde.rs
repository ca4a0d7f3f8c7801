//! The CDE profile.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Debug;

use dcbor_serde::*;
use proptest::prelude::*;
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::common::model::{self, mutate, seeded, values};
use crate::common::script::Script;
use crate::common::{CDE, Field, Flat, Internal, P, Untagged, derived, hex, verdict};
use crate::{ours, types};

#[track_caller]
fn both_ways<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, expected: &str) {
    assert_eq!(hex::encode(CDE.to_vec(&value).unwrap()), expected.replace(' ', ""));
    assert_eq!(CDE.from_slice_exact::<T>(&hex(expected)).unwrap(), value);
}

fn read<T: DeserializeOwned>(input: &str) -> String {
    verdict(CDE.from_slice::<T>(&hex(input)))
}

/// The verdict of each entry point that can take any item.
pub fn check(input: &[u8], expected: &str) {
    let mut stream = StreamDecoder::with_options(CDE.max_len(usize::MAX));
    input.iter().for_each(|&byte| stream.feed(&[byte]));
    let mut deserializer = Deserializer::with_options(input, CDE);
    let mut found = vec![
        verdict(CDE.validate(input)),
        verdict(CDE.from_slice::<IgnoredAny>(input)),
        verdict(CDE.from_slice_exact::<RawValue>(input)),
        verdict(
            <IgnoredAny as serde::Deserialize>::deserialize(&mut deserializer)
                .and_then(|_| deserializer.end()),
        ),
        verdict(CDE.max_len(usize::MAX).from_reader::<_, RawValue>(input)),
    ];
    if !input.is_empty() && !expected.starts_with("TrailingBytes") {
        found.push(verdict(CDE.take_from_slice::<RawValue>(input)));
        found.push(verdict(CDE.iter_slice::<RawValue>(input).next().unwrap()));
        found.push(verdict(stream.next_item::<RawValue>().and_then(|_| stream.end())));
    }
    for found in found {
        // Claims can add up to more than any limit.
        let is_claim = found.starts_with("LengthLimit") && expected != "ok";
        assert!(
            expected.split('|').any(|one| one == found) || is_claim,
            "{}: {found}",
            hex::encode(input)
        );
    }
    assert_eq!(CDE.annotate(input).contains("# error: "), expected != "ok");
    let as_value = verdict(CDE.from_slice::<Value>(input));
    assert!(expected == "ok" || expected.contains(&as_value) || as_value.starts_with("Data"));
    assert_eq!(as_value == "ok", validate(input).is_ok());
}

#[test]
#[ignore = "needs the file that DCBOR_CDE_VECTORS names"]
fn public_vectors_under_cde() {
    let rows = crate::common::table("DCBOR_CDE_VECTORS");
    for row in rows {
        check(&hex(&row[0]), &row[1]);
        assert_eq!(
            CDE.canonicalize(&hex(&row[0])).map_or("-".into(), hex::encode),
            row[2],
            "{}",
            row[0]
        );
    }
}

/// The example tables of draft-ietf-cbor-cde-09.
#[test]
fn the_drafts_tables() {
    for (value, bytes) in [
        (0, "00"),
        (-1, "20"),
        (23, "17"),
        (-24, "37"),
        (24, "1818"),
        (-25, "3818"),
        (255, "18ff"),
        (-256, "38ff"),
        (256, "190100"),
        (-257, "390100"),
        (65535, "19ffff"),
        (-65536, "39ffff"),
        (65536, "1a00010000"),
        (-65537, "3a00010000"),
        (4294967295, "1affffffff"),
        (-4294967296, "3affffffff"),
        (4294967296, "1b0000000100000000"),
        (-4294967297, "3b0000000100000000"),
        (18446744073709551615, "1bffffffffffffffff"),
        (-18446744073709551616, "3bffffffffffffffff"),
        (18446744073709551616, "c249010000000000000000"),
        (-18446744073709551617, "c349010000000000000000"),
    ] {
        both_ways::<i128>(value, bytes);
    }
    for (value, bytes) in [
        (0.0, "f90000"),
        (-0.0, "f98000"),
        (f64::INFINITY, "f97c00"),
        (f64::NEG_INFINITY, "f9fc00"),
        (5.960464477539063e-8, "f90001"),
        (0.00006097555160522461, "f903ff"),
        (0.00006103515625, "f90400"),
        (65504.0, "f97bff"),
        (1.401298464324817e-45, "fa00000001"),
        (1.1754942106924411e-38, "fa007fffff"),
        (1.1754943508222875e-38, "fa00800000"),
        (3.4028234663852886e+38, "fa7f7fffff"),
        (5.0e-324, "fb0000000000000001"),
        (2.225073858507201e-308, "fb000fffffffffffff"),
        (2.2250738585072014e-308, "fb0010000000000000"),
        (1.7976931348623157e+308, "fb7fefffffffffffff"),
        (-0.0000033333333333333333, "fbbecbf647612f3696"),
        (10.559998512268066, "fa4128f5c1"),
        (10.559998512268068, "fb40251eb820000001"),
        (295147905179352830000.0, "fa61800000"),
        (2.0, "f94000"),
        (-5.960464477539063e-8, "f98001"),
        (-5.960464477539062e-8, "fbbe6fffffffffffff"),
        (-5.960464477539064e-8, "fbbe70000000000001"),
        (-5.960465188081798e-8, "fab3800001"),
        (0.0000609755516052246, "fb3f0ff7ffffffffff"),
        (0.000060975551605224616, "fb3f0ff80000000001"),
        (0.000060975555243203416, "fa387fc001"),
        (0.00006103515624999999, "fb3f0fffffffffffff"),
        (0.00006103515625000001, "fb3f10000000000001"),
        (0.00006103516352595761, "fa38800001"),
        (65503.99999999999, "fb40effbffffffffff"),
        (65504.00000000001, "fb40effc0000000001"),
        (65504.00390625, "fa477fe001"),
        (1.4012984643248169e-45, "fb369fffffffffffff"),
        (1.4012984643248174e-45, "fb36a0000000000001"),
        (1.175494210692441e-38, "fb380fffffbfffffff"),
        (1.1754942106924412e-38, "fb380fffffc0000001"),
        (1.1754943508222874e-38, "fb380fffffffffffff"),
        (1.1754943508222878e-38, "fb3810000000000001"),
        (3.4028234663852882e+38, "fb47efffffdfffffff"),
        (3.402823466385289e+38, "fb47efffffe0000001"),
    ] {
        both_ways::<f64>(value, bytes);
    }
    for (input, expected) in [
        ("f97e00", "ok"),
        ("f97e01", "ok"),
        ("a2616200616101", "UnsortedKeys@4"),
        ("1900ff", "NonShortestHead@0"),
        ("c34a00010000000000000000", "NonCanonicalBignum@0"),
        ("fa41280000", "NonShortestFloat@0"),
        ("fa7fc00000", "NonShortestFloat@0"),
        ("c243010000", "NonCanonicalBignum@0"),
        ("5f4101420203ff", "IndefiniteLength@0"),
        ("f818", "Malformed@0"),
        ("fc", "Malformed@0"),
    ] {
        check(&hex(input), expected);
    }
}

/// The rule, slowly: the first of the three widths whose fields hold the double's.
fn plain_float(bits: u64) -> Vec<u8> {
    let (value, payload) = (f64::from_bits(bits), bits & ((1 << 52) - 1));
    let (half, single) = match value.is_nan() {
        true => (
            (payload % (1 << 42) == 0)
                .then_some((bits >> 63 << 15 | 0x7c00 | payload >> 42) as u16),
            (payload % (1 << 29) == 0)
                .then_some((bits >> 63 << 31 | 0x7f80_0000 | payload >> 29) as u32),
        ),
        false => (
            Some(half::f16::from_f64(value))
                .filter(|half| half.to_f64() == value)
                .map(half::f16::to_bits),
            Some(value as f32).filter(|&single| f64::from(single) == value).map(f32::to_bits),
        ),
    };
    match (half, single) {
        (Some(half), _) => [&[0xf9], &half.to_be_bytes()[..]].concat(),
        (_, Some(single)) => [&[0xfa], &single.to_be_bytes()[..]].concat(),
        _ => [&[0xfb], &bits.to_be_bytes()[..]].concat(),
    }
}

/// `spelling` is a float of any width, and these are the bits of the same double.
fn check_float(spelling: &[u8], bits: u64) {
    let expected = plain_float(bits);
    assert_eq!(CDE.to_vec(&f64::from_bits(bits)).unwrap(), expected, "{bits:016x}");
    assert_eq!(CDE.from_slice::<f64>(&expected).unwrap().to_bits(), bits);
    assert_eq!(CDE.canonicalize(spelling).unwrap(), expected);
    assert_eq!(CDE.validate(spelling).is_ok(), spelling == expected);
    assert_eq!(CDE.from_slice_exact::<f32>(&expected).is_ok(), expected.len() < 9, "{bits:016x}");
}

fn nan(sign: u64, payload: u64) -> u64 {
    sign << 63 | 0x7ff << 52 | payload
}

#[test]
fn whole_range_of_halves() {
    for bits in 0..=u16::MAX {
        let (half, wide) = (half::f16::from_bits(bits), u64::from(bits));
        let double = if half.is_nan() {
            nan(wide >> 15, (wide & 0x3ff) << 42)
        } else {
            half.to_f64().to_bits()
        };
        check_float(&[&[0xf9], &bits.to_be_bytes()[..]].concat(), double);
    }
}

#[test]
fn seeded_singles_and_doubles() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for round in 0..40_000 {
        // Many trailing zeros, and every other one a NaN or an infinity.
        let bits = rng.u32(..) & u32::MAX << rng.u32(..24) | (round % 2 * 0x7f80_0000);
        let (single, wide) = (f32::from_bits(bits), u64::from(bits));
        let double = if single.is_nan() {
            nan(wide >> 31, (wide & 0x7f_ffff) << 29)
        } else {
            f64::from(single).to_bits()
        };
        check_float(&[&[0xfa], &bits.to_be_bytes()[..]].concat(), double);
        assert_eq!(CDE.to_vec(&single).unwrap(), plain_float(double));
        assert_eq!(to_vec(&single).unwrap(), model::float(single.into()));
        let bits = rng.u64(..) & u64::MAX << rng.u32(..53) | (u64::from(round % 2) * (0x7ff << 52));
        check_float(&[&[0xfb], &bits.to_be_bytes()[..]].concat(), bits);
    }
}

#[test]
fn numbers_keep_their_kind() {
    assert_eq!([read::<f64>("02"), read::<f32>("20"), read::<u8>("f94000")], ["Data@0"; 3]);
    assert_eq!(
        [read::<i64>("3b8000000000000000"), read::<u128>("3b8000000000000000")],
        ["Data@0"; 2]
    );
    assert_eq!(
        CDE.canonicalize(&hex("c3 48 8000000000000000")).unwrap(),
        hex("3b8000000000000000")
    );
    both_ways(vec![Set([0.0, 1.0]), Set([1.0, -1.0])], "82 82f90000f93c00 82f93c00f9bc00");
    assert_eq!(read::<P>("a2 3b8000000000000000 f7 6178 01"), "ok");
}

#[test]
fn a_65_bit_negative_is_shown_as_itself() {
    let (far, text) = ("3b8000000000000000", "-9223372036854775809");
    let repeated = CDE.validate(&hex(&format!("a2 {far} 00 {far} 00"))).unwrap_err();
    assert!(repeated.to_string().contains(text), "{repeated}");

    struct Wide;
    impl serde::de::Visitor<'_> for Wide {
        type Value = i128;
        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a wide integer")
        }
        fn visit_i128<E>(self, value: i128) -> Result<i128, E> {
            Ok(value)
        }
    }
    let bytes = hex(far);
    let any =
        serde::Deserializer::deserialize_any(&mut Deserializer::with_options(&bytes, CDE), Wide);
    assert_eq!(any.unwrap().to_string(), text);
}

#[test]
fn text_is_left_alone_unless_nfc_is_required() {
    types! { struct Theirs { #[serde(rename = "e\u{301}")] a: char } }
    ours! { struct Ours { #[serde(rename = "e\u{301}")] a: char } }
    let bytes = "a1 6365cc81 63e0a598";
    both_ways(Theirs { a: '\u{958}' }, bytes);
    both_ways(Ours { a: '\u{958}' }, bytes);
    both_ways(Flat { inner: Theirs { a: '\u{958}' } }, bytes);
    both_ways(
        BTreeMap::from([(String::from("é"), 0), ("e\u{301}".into(), 1)]),
        "a2 62c3a9 00 6365cc81 01",
    );
    let strict = CDE.require_nfc(true);
    let flat = Flat { inner: Theirs { a: 'a' } };
    for refused in [
        strict.to_vec("e\u{301}"),
        strict.to_vec(&'\u{958}'),
        strict.to_vec(&flat.inner),
        strict.to_vec(&flat),
    ] {
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::NotNfc);
    }
    assert_eq!(verdict(from_slice::<Ours>(&hex(bytes))), "NotNfc@1");
}

#[test]
fn other_simple_values_are_kept_but_fill_no_type() {
    for simple in ["f7", "e0", "f8ff"] {
        check(&hex(&format!("81 {simple}")), "ok");
        assert_eq!(
            [read::<()>(simple), read::<Option<u8>>(simple), read::<Untagged<()>>(simple)],
            ["Data@0"; 3]
        );
    }
    let raw: RawValue = CDE.from_slice(&[0xf7]).unwrap();
    assert_eq!(to_vec(&raw).unwrap_err().kind(), ErrorKind::InvalidSimpleValue);
}

#[test]
fn a_value_stays_dcbor() {
    let value = dcbor!({"b": [2.0, f64::NAN, 1.5]});
    let mut with_text = value.clone();
    with_text[Value::Text("e\u{301}".into())] = Value::Text("e\u{301}".into());
    both_ways(with_text, "a2 6162 8302f97e00f93e00 62c3a9 62c3a9");
    for item in ["f94000", "f98000", "f97e01", "f9fe00", "6365cc81", "3b8000000000000000", "f7"] {
        assert_eq!(read::<Value>(&format!("81 {item}")), "Data@1", "{item}");
        assert_eq!(read::<Map>(&format!("a1 {item} 00")), "Data@1");
        assert!(read::<Untagged<Value>>(&format!("81 c1 {item}")).starts_with("Data"));
        assert!(read::<Flat<Map>>(&format!("a1 {item} 00")).starts_with("Data"));
        assert!(read::<Internal<Value>>(&format!("a2 6174 6141 6176 {item}")).starts_with("Data"));
    }
}

#[test]
fn a_document_cannot_spell_a_tag() {
    let marker = "dcbor_serde tag \u{212b}";
    let forged = hex::encode(CDE.to_vec(&(marker, 1, 7)).unwrap());
    assert_eq!(read::<Untagged<Tagged<1, u8>>>(&forged), "Data@0");
    assert_eq!(read::<Untagged<Date>>(&forged), "Data@0");
    assert_eq!(read::<Untagged<Value>>(&forged), "Data@0");
    both_ways(Untagged::Only((String::from(marker), 1, 7)), &forged);
    both_ways(Flat { inner: Field { v: Tagged::<1, _>(2.0) } }, "a1 6176 c1f94000");
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn whatever_is_dcbor_is_cde_and_every_reader_agrees(value in values(), seeds: [u64; 8]) {
        let bytes = model::encode(&value);
        prop_assert_eq!(&CDE.to_vec(&value).unwrap(), &bytes);
        check(&bytes, "ok");
        for seed in seeds {
            let bytes = mutate(&bytes, seed);
            let expected = verdict(CDE.validate(&bytes));
            check(&bytes, &expected);
            prop_assert_eq!(CDE.canonicalize(&bytes).is_ok_and(|same| same == bytes), expected == "ok");
            let mended = CDE.canonicalize(&model::respell(&value, seed)).unwrap();
            prop_assert_eq!(verdict(CDE.validate(&mended)), "ok");
            prop_assert_eq!(canonicalize(&mended).unwrap(), model::encode(&value));
        }
    }
}

#[test]
fn the_promises_hold_for_any_impl() {
    let (rng, mut written) = (&mut fastrand::Rng::with_seed(1), 0);
    for _ in 0..10_000 {
        let calls = Vec::from_iter([rng.u8(16..24)].into_iter().chain((0..60).map(|_| rng.u8(..))));
        if let Ok(bytes) = CDE.to_vec(&Script(Cell::new(&calls))) {
            assert_eq!(verdict(CDE.validate(&bytes)), "ok", "{}", hex::encode(&calls));
            written += 1;
        }
    }
    let samples = derived::samples().into_iter().map(|sample| CDE.to_vec(&sample).unwrap());
    let accepted = samples
        .map(|bytes| (0..500).filter(|&seed| derived::check(CDE, &mutate(&bytes, seed))).count());
    assert!(written > 2500 && accepted.sum::<usize>() > 250);
}
