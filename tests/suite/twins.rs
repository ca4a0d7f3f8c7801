//! Each fast path against its plain twin.

use std::collections::BTreeMap;
use std::fmt;

use dcbor_serde::{Embedded, Options, Value, from_slice, take_from_slice, to_vec, validate};
use fastrand::Rng;
use proptest::prelude::*;
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserializer as _, Serialize, Serializer};
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc, is_nfc_quick};

use crate::common::model::{self, floats, seeded};
use crate::common::{CDE, hex, verdict};
use crate::writing::Entries;

/// `value` is written as the plain rule says, and of its spellings only that one is read.
fn check_float(value: f64) {
    let expected = model::float(value);
    assert_eq!(to_vec(&value).unwrap(), expected, "{value:e}");
    // An element takes another path than a float alone.
    let element = from_slice::<[f64; 1]>(&[&[0x81], &expected[..]].concat()).unwrap()[0];
    assert_eq!(model::float(element), expected);
    let back = from_slice::<f64>(&expected).unwrap();
    assert!(back == value || value.is_nan() && back.is_nan(), "{value:e}");
    let plain = CDE.canonicalize(&[&[0xfb], &value.to_be_bytes()[..]].concat()).unwrap();
    assert_eq!(CDE.to_vec(&value).unwrap(), plain, "{value:e}");
    assert_eq!(CDE.from_slice::<f64>(&plain).unwrap().to_bits(), value.to_bits());
    let (single, half) = (value as f32, half::f16::from_f64(value));
    let bytes = to_vec(&single).unwrap();
    assert_eq!(bytes, model::float(single.into()), "{single:e}");
    assert!(from_slice::<f32>(&bytes).unwrap() == single || single.is_nan(), "{single:e}");
    for (holds, spelling) in [
        (true, [&[0xfb], &value.to_be_bytes()[..]].concat()),
        (f64::from(single) == value, [&[0xfa], &single.to_be_bytes()[..]].concat()),
        (half.to_f64() == value, [&[0xf9], &half.to_be_bytes()[..]].concat()),
    ] {
        assert!(!holds || validate(&spelling).is_ok() == (spelling == expected), "{spelling:02x?}");
    }
}

#[test]
fn whole_range_of_halves() {
    for bits in 0..=u16::MAX {
        let (value, spelling) =
            (half::f16::from_bits(bits).to_f64(), [&[0xf9], &bits.to_be_bytes()[..]].concat());
        assert_eq!(to_vec(&value).unwrap(), model::float(value));
        let is_canonical = spelling == model::float(value);
        assert_eq!(validate(&spelling).is_ok(), is_canonical, "{bits:04x}");
        let (double, single) = (from_slice::<f64>(&spelling), from_slice::<f32>(&spelling));
        for back in [double, single.map(f64::from)] {
            assert_eq!(back.map(model::float).ok(), is_canonical.then(|| spelling.clone()));
        }
    }
}

#[test]
fn floats_with_one_low_bit_at_every_exponent() {
    for exponent in (0..3).chain(860..1160).chain(2045..2048) {
        for bit in [0, 27, 28, 29, 30, 41, 42, 51] {
            check_float(f64::from_bits((bit & 1) << 63 | exponent << 52 | 1 << bit));
        }
    }
}

#[test]
fn round_floats_around_each_power_of_two() {
    for base in (-16..35).map(|power| 2f64.powi(power)).chain([24.0, 65504.0]) {
        let steps = [1.0, 0.5, 0.25, base / 1024.0, base / 2048.0, base / 4096.0, base / 8388608.0];
        for value in steps.into_iter().flat_map(|step| [base - step, base, base + step]) {
            check_float(value);
            check_float(-value);
        }
    }
}

/// Such an integer takes another path where nine bytes of input are left.
#[test]
fn every_spelling_of_an_integer_as_a_float() {
    let arguments = (0..64).flat_map(|bit| [(1u64 << bit) - 1, 1 << bit, (1 << bit) + 1]);
    for (argument, major) in arguments.chain(22..26).flat_map(|n| [(n, 0), (n, 0x20)]) {
        for info in 0..32 {
            let width = if (24..28).contains(&info) { 1 << (info - 24) } else { 0 };
            let item = [&[major | info], &argument.to_be_bytes()[8 - width..]].concat();
            let integer = from_slice::<i128>(&item).ok();
            for input in [[&item[..], &[0xff; 9]].concat(), item] {
                let double = take_from_slice::<f64>(&input)
                    .ok()
                    .map(|(x, rest)| (x as i128, rest.len() % 9));
                assert_eq!(
                    double,
                    integer.filter(|&n| n as f64 as i128 == n).map(|n| (n, 0)),
                    "{input:02x?}"
                );
                let single = take_from_slice::<f32>(&input).ok().map(|(x, _)| x as i128);
                assert_eq!(single, integer.filter(|&n| n as f32 as i128 == n), "{input:02x?}");
                assert!(CDE.take_from_slice::<f64>(&input).is_err());
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn floats_at_random(value in floats()) {
        check_float(value);
    }
}

#[test]
fn integers_of_every_type_around_each_power_of_two() {
    fn check<T: Serialize + DeserializeOwned + TryFrom<i128> + PartialEq>(value: i128) {
        let (bytes, typed) = (model::encode(&value.try_into().unwrap()), T::try_from(value).ok());
        assert!(from_slice::<T>(&bytes).ok() == typed, "{value}");
        assert!(typed.is_none_or(|typed| to_vec(&typed).unwrap() == bytes), "{value}");
    }
    let near = |power: i128| [power - 1, power, power + 1, -power - 1, -power, 1 - power];
    let values = (0..67).map(|bits| 1 << bits).chain([24]).flat_map(near);
    for value in values.filter(|value| !(-1 << 64..-1 << 63).contains(value)) {
        let signed = [check::<i8>, check::<i16>, check::<i32>, check::<i64>, check::<i128>];
        let unsigned = [check::<u8>, check::<u16>, check::<u32>, check::<u64>, check::<u128>];
        signed.iter().chain(&unsigned).for_each(|check| check(value));
        if (i64::MIN.into()..=u64::MAX.into()).contains(&value) {
            let (bytes, double, single) = (to_vec(&value).unwrap(), value as f64, value as f32);
            assert_eq!(from_slice(&bytes).ok(), (double as i128 == value).then_some(double));
            assert_eq!(from_slice(&bytes).ok(), (single as i128 == value).then_some(single));
        }
    }
}

fn text_item(content: &[u8]) -> Vec<u8> {
    let mut item = to_vec(serde_bytes::Bytes::new(content)).unwrap();
    item[0] |= 0x20;
    item
}

#[test]
fn one_odd_character_is_found_at_every_place_in_text_of_every_length() {
    for len in 0..=72 {
        for (odd, expected) in [
            (&b"\x80"[..], "InvalidUtf8@0"),
            (b"\xcd\x80", "NotNfc@0"),
            (b"\xc3\xa9", "ok"),
            (b"", "ok"),
        ] {
            for place in 0..=len {
                let content = [&b"a".repeat(place), odd, &b"b".repeat(len - place)].concat();
                let item = text_item(&content);
                assert_eq!(verdict(validate(&item)), expected);
                assert_eq!(verdict(from_slice::<&str>(&item)), expected);
                let found = from_slice::<serde_json::Value>(&item);
                let text = found.as_ref().ok().map(|value| value.as_str().unwrap().as_bytes());
                assert!(text.is_none_or(|text| text == content));
                assert_eq!(verdict(found), expected);
                // An owned string takes another path when there is input after it.
                for after in [0, 70] {
                    let input = [item.clone(), vec![0x80; after]].concat();
                    let found = take_from_slice::<String>(&input);
                    assert!(found.as_ref().ok().is_none_or(|(text, _)| text.as_bytes() == content));
                    assert_eq!(verdict(found), expected);
                }
            }
        }
    }
}

#[test]
fn text_of_every_length_is_copied_whole() {
    for len in 0..200 {
        let text = String::from_iter(('!'..='~').cycle().take(len));
        assert_eq!(to_vec(&text).unwrap(), text_item(text.as_bytes()));
        for place in 0..=len {
            let with = |odd| format!("{}{odd}{}", &text[..place], &text[place..]);
            assert_eq!(to_vec(&with("e\u{301}")).unwrap(), text_item(with("é").as_bytes()));
        }
    }
}

#[test]
fn two_odd_bytes_do_not_cancel_out() {
    for len in 2..=64 {
        for (a, b) in (0..len).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let content =
                Vec::from_iter((0..len).map(|at| if at == a || at == b { 0x80 } else { b'a' }));
            assert!(validate(&text_item(&content)).is_err(), "{len} {a} {b}");
        }
    }
}

struct Names;

impl<'de> Visitor<'de> for Names {
    type Value = Vec<&'de str>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a struct")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let entries = std::iter::from_fn(|| map.next_entry::<&str, IgnoredAny>().transpose());
        entries.map(|entry| entry.map(|(name, _)| name)).collect()
    }
}

#[test]
fn a_key_is_taken_for_a_known_name_only_if_it_is_that_name() {
    // Short lists of names are searched one way, and long ones another.
    [0, 1, 7, 8, 300].into_iter().for_each(check_known_name);
}

/// For a name that comes after `others` in its type's list.
fn check_known_name(others: usize) {
    let read = |known: &str, key: &str| {
        let fields = [vec!["other"; others], vec![String::from(known).leak()]].concat().leak();
        let input = [hex("a1"), text_item(key.as_bytes()), hex("00")].concat();
        let names =
            dcbor_serde::Deserializer::from_slice(&input).deserialize_struct("S", fields, Names);
        names.map(|names| (names[0].to_owned(), names[0].as_ptr() == fields[others].as_ptr()))
    };
    assert_ne!(read("int:1", "int:1").ok(), Some(("int:1".into(), true)));
    for len in 1..=40 {
        let known = "k".repeat(len);
        assert_eq!(read(&known, &known).unwrap(), (known.clone(), true));
        assert_eq!(read(&known, &known[1..]).unwrap().0, known[1..]);
        for place in 0..len {
            let with = |odd| format!("{}{odd}{}", &known[..place], &known[place + 1..]);
            assert_eq!(read(&known, &with("j")).unwrap().0, with("j"));
            assert_eq!(verdict(read(&with("\u{340}"), &with("\u{340}"))), "NotNfc@1");
        }
    }
}

#[test]
fn a_wrong_guess_at_the_next_name_changes_nothing() {
    crate::types! {
        struct Wide { i: Option<u8>, h: Option<u8>, g: Option<u8>, f: Option<u8>, e: Option<u8>, d: Option<u8>, c: Option<u8>, b: Option<u8>, a: Option<u8> }
    }
    let rng = &mut Rng::with_seed(1);
    let mut subset = |_| BTreeMap::from_iter(('a'..='i').zip(0u8..).filter(|_| rng.bool()));
    let maps = Vec::from_iter((0..200).map(&mut subset));
    let records: Vec<Wide> = from_slice(&to_vec(&maps).unwrap()).unwrap();
    let mut back: Vec<BTreeMap<char, Option<u8>>> = from_slice(&to_vec(&records).unwrap()).unwrap();
    back.iter_mut().for_each(|map| map.retain(|_, value| value.is_some()));
    assert_eq!(to_vec(&back).unwrap(), to_vec(&maps).unwrap());
}

fn check_nfc(text: &str) {
    let strict = Options::new().require_nfc(true);
    assert_eq!(strict.to_vec(text).is_ok(), is_nfc(text), "{}", text.escape_unicode());
    if !is_nfc(text) {
        assert_eq!(to_vec(text).unwrap(), text_item(String::from_iter(text.nfc()).as_bytes()));
    }
}

#[test]
fn one_odd_character_is_found_at_every_place_in_long_text_of_each_script() {
    for letter in ['e', 'é', 'α', 'и', 'ש', 'ا', 'ạ', '—', 'か', '中', '가', 'ｱ', '😀', 'क']
    {
        for odd in
            ["\u{301}", "\u{653}", "\u{3099}", "\u{11a8}", "\u{387}", "\u{2000}", "\u{5b1}\u{5b0}"]
        {
            for len in [11, 12, 17, 33, 34, 35, 70] {
                for place in 0..=len {
                    let letters = |count| letter.to_string().repeat(count);
                    check_nfc(&(letters(place) + odd + &letters(len - place)));
                }
            }
        }
    }
}

#[test]
fn random_text_of_one_or_two_scripts() {
    let scripts = [
        '\u{1ea0}'..'\u{1f00}',
        '\u{2000}'..'\u{2100}',
        '\u{2700}'..'\u{2b00}',
        '\u{400}'..'\u{490}',
        '\u{380}'..'\u{400}',
        '\u{5b0}'..'\u{700}',
        '\u{900}'..'\u{a00}',
        '\u{b00}'..'\u{c00}',
        '\u{c00}'..'\u{d80}',
        '\u{e00}'..'\u{e50}',
        '\u{3000}'..'\u{3100}',
        '\u{ac00}'..'\u{ac40}',
    ]
    .map(Vec::from_iter);
    // Pairs that are not in NFC although a script takes each half.
    let pairs =
        ["\u{e48}\u{e38}", "\u{9c7}\u{9be}", "\u{d46}\u{d3e}", "\u{e49}\u{94d}", "\u{64b}\u{94d}"];
    let rng = &mut Rng::with_seed(1);
    for _ in 0..6000 {
        let mut run = || {
            let script = rng.choice(&scripts).unwrap();
            let letters = [(); 3].map(|()| *rng.choice(script).unwrap());
            let len = [12, 12, 120][rng.usize(..3)];
            String::from_iter((0..rng.usize(..len)).map(|_| letters[rng.usize(..3)]).nfc())
        };
        let (first, second) = (run(), run());
        check_nfc(&format!("{first}{second}"));
        check_nfc(&format!("{first}{}{second}", rng.choice(pairs).unwrap()));
    }
    for (pair, len) in pairs.into_iter().flat_map(|pair| (0..40).map(move |len| (pair, len))) {
        for (before, after) in [('ก', 'ก'), ('क', 'क'), ('ก', 'क'), ('ا', 'क')] {
            let start = format!("{before}{}{before}{pair}", " ".repeat(len));
            (0..8).for_each(|len| check_nfc(&(start.clone() + &after.to_string().repeat(len))));
        }
    }
}

fn decomposition(c: char) -> Vec<char> {
    let mut parts = Vec::new();
    decompose_canonical(c, |part| parts.push(part));
    parts
}

#[test]
fn whole_range_of_code_points() {
    for c in '\0'..=char::MAX {
        check_nfc(c.encode_utf8(&mut [0; 4]));
        // Each way to compose a character only in part must be caught.
        let parts = decomposition(c);
        for split in 1..parts.len() {
            let start: String = parts[..split].iter().copied().nfc().collect();
            check_nfc(
                &start.chars().chain(parts[split..].iter().copied().nfc()).collect::<String>(),
            );
        }
        if canonical_combining_class(c) != 0 || is_nfc_quick([c].into_iter()) != IsNormalized::Yes {
            // Long enough to be tested a block at a time.
            check_nfc(&format!("{:>20}{c}{c}\u{5b0}{:40}", "か", ""));
            check_nfc(&format!("{:>20}{:40}", parts.iter().chain([&c]).collect::<String>(), ""));
        }
        if canonical_combining_class(c) != 0 {
            for context in ["a\u{301}", "x\u{334}", "x\u{345}", "x\u{316}", "\u{1ea1}", "\u{1f84}"]
            {
                check_nfc(&format!("{context}{c}"));
                check_nfc(&format!("{context}{c}\u{302}"));
            }
        }
    }
}

#[test]
fn random_sequences_of_characters_that_normalization_touches() {
    let assigned = || ('\0'..'\u{ac40}').chain('\u{f900}'..'\u{1e950}');
    let maybe = |c: &char| is_nfc_quick([*c].into_iter()) == IsNormalized::Maybe;
    let joining: Vec<char> = assigned().filter(maybe).collect();
    let marks: Vec<char> = assigned().filter(|&c| canonical_combining_class(c) != 0).collect();
    let composites: Vec<char> = assigned().filter(|&c| decomposition(c).len() > 1).collect();
    let rng = &mut Rng::with_seed(1);
    for _ in 0..40_000 {
        let composite = *rng.choice(&composites).unwrap();
        let family = decomposition(composite);
        let mut text = "a".repeat(rng.usize(..3) * rng.usize(..10));
        text.push(if rng.bool() { composite } else { family[0] });
        for _ in 0..rng.u8(1..4) {
            let from =
                [&family[..], &family, &joining, &joining[..21], &marks, &[' ', 'e', '中', '😀']];
            let pool = from[rng.usize(..from.len())];
            text.push(*rng.choice(pool).unwrap());
        }
        text += &" ".repeat(rng.usize(..2) * 9);
        check_nfc(&text);
        check_nfc(&text.nfc().collect::<String>());
    }
}

#[test]
fn sorting_matches_a_plain_sort_and_finds_every_repeat() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..150 {
        // Few letters and long runs make keys tie again and again.
        let (count, run) = ([2, 9, 30, 255, 256, 300, 700][round % 7], [1, 3, 7, 20][round % 4]);
        let mut key = || {
            Value::Bytes(
                (0..14)
                    .flat_map(|_| vec![u8::from(rng.u8(..[2, 12][round % 5 / 4]) == 0); run])
                    .collect(),
            )
        };
        let mut entries: Vec<_> =
            BTreeMap::from_iter((0..count).map(|n| (key(), n))).into_iter().collect();
        let expected = model::encode(&Value::Map(entries.iter().cloned().collect()));
        rng.shuffle(&mut entries);
        assert!(to_vec(&Entries(entries.clone())).unwrap() == expected, "round {round}");

        let repeated = entries[rng.usize(..entries.len())].clone();
        let spell = |entry: &(Value, i32)| to_vec(entry).unwrap().split_off(1);
        let unique: Vec<u8> = entries.iter().flat_map(spell).collect();
        let offset = 1 + unique.len();
        let loose = [vec![0xbf], unique, spell(&repeated), vec![0xff]].concat();
        assert_eq!(verdict(dcbor_serde::canonicalize(&loose)), format!("DuplicateKey@{offset}"));
    }
}

#[test]
fn a_remembered_order_is_used_only_where_it_is_right() {
    let rng = &mut Rng::with_seed(1);
    for count in [4, 5, 6, 17, 64, 65] {
        let keys = (0..count).map(|n| format!("{}{n:02}", ["k", "one prefix "][n % 2]));
        let mut entries = Vec::from_iter(keys.map(Value::from).zip(0..));
        let expected = model::encode(&Value::Map(entries.iter().cloned().collect()));
        let mut serializer = dcbor_serde::Serializer::new();
        for _ in 0..200 {
            // With the same ends, a map meets the order of the one before it.
            entries.swap(rng.usize(1..count - 1), rng.usize(1..count - 1));
            for _ in 0..2 {
                assert!(serializer.encode(&Entries(entries.clone())).unwrap() == expected);
            }
            let mut repeating = entries.clone();
            repeating[1].0 = entries[2].0.clone();
            let error = serializer.encode(&Entries(repeating)).unwrap_err();
            assert_eq!(error.kind(), dcbor_serde::ErrorKind::DuplicateKey);
        }
    }
}

/// A struct with these fields, of which those without a value are skipped.
struct Record(Vec<(&'static str, Option<Value>)>);

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let len = self.0.iter().filter(|(_, value)| value.is_some()).count();
        let mut record = serializer.serialize_struct("Record", len)?;
        for (name, value) in &self.0 {
            match value {
                Some(value) => record.serialize_field(name, value)?,
                None => record.skip_field(name)?,
            }
        }
        record.end()
    }
}

#[test]
fn a_struct_is_written_as_the_map_of_its_fields() {
    let labels = [0, 23, 24, 256, 65_536, 1 << 40, (1 << 40) + 1, 9 << 40, 10 << 40, -1, -25i64];
    let mut all = Vec::from_iter(labels.map(|n| (&*format!("int:{n}").leak(), Value::from(n))));
    for len in [0, 1, 2, 3, 4, 6, 7, 8, 13, 14, 15, 16, 22, 23, 24, 300] {
        for last in ["a", "b", "c", "é"] {
            let name = &*("k".repeat(len) + last).leak();
            all.push((name, name.into()));
        }
    }
    all.sort_by_key(|(_, key)| model::encode(key));
    let rng = &mut Rng::with_seed(1);
    for round in 0..3000 {
        // Neighbours in wire order are the names that start alike.
        let count = rng.usize(..[6, 18, 40][round % 3]);
        let mut fields = all[rng.usize(..=all.len() - count)..][..count].to_vec();
        if round % 5 > 0 {
            rng.shuffle(&mut fields);
        }
        let odds = [1, 1, 2, 9][round % 4];
        let values = Vec::from_iter(
            (0..count).map(|n| (rng.u8(..odds) == 0).then(|| "v".repeat(n * n % 90).into())),
        );
        let entries = fields
            .iter()
            .zip(&values)
            .flat_map(|((_, key), value)| Some((key.clone(), value.clone()?)));
        let expected = model::encode(&Value::Map(entries.collect()));
        let mut record = Record(fields.iter().map(|&(name, _)| name).zip(values).collect());
        assert!(to_vec(&record).unwrap() == expected, "round {round}");

        if let Some(written) = record.0.iter().rfind(|(_, value)| value.is_some()).cloned() {
            record.0.insert(rng.usize(..=count), (written.0, None));
            assert!(to_vec(&record).unwrap() == expected, "round {round}");
            record.0.insert(rng.usize(..=count), written);
            assert_eq!(to_vec(&record).unwrap_err().kind(), dcbor_serde::ErrorKind::DuplicateKey);
        }
    }
}

/// A `Value` written the hard way: maps backwards, arrays without a length, and tag 24 as embedded.
struct Backwards<'a>(&'a Value);

impl Serialize for Backwards<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Array(all) => serializer.collect_seq(all.iter().filter(|_| true).map(Backwards)),
            Value::Map(map) => {
                serializer.collect_map(map.iter().rev().map(|(k, v)| (Backwards(k), Backwards(v))))
            }
            Value::Tag(24, inner) => Embedded(Backwards(inner)).serialize(serializer),
            other => other.serialize(serializer),
        }
    }
}

/// A tree with spans of every size, and the same with its embedded items encoded.
fn tree(rng: &mut Rng, depth: usize) -> (Value, Value) {
    let kind = if depth == 0 { 0 } else { rng.u8(..6) };
    let mut child = || tree(rng, depth - 1);
    match kind {
        0 => {
            let len = [0, 30, 64, 900, 3000, 13_000][rng.usize(..6)];
            let leaf = Value::Bytes((0..len + rng.usize(..3)).map(|_| rng.u8(..)).collect());
            (leaf.clone(), leaf)
        }
        1 => {
            let (source, plain) = child();
            (Value::Tag(24, source.into()), Value::Bytes(model::encode(&plain)))
        }
        2 => {
            let (source, plain) = child();
            let padded = |last| vec![Value::Null; 24].into_iter().chain([last]).collect();
            (padded(source), padded(plain))
        }
        _ => {
            let ((key, plain_key), (a, plain_a), (b, plain_b)) = (child(), child(), child());
            let map = |key, a, b| dcbor_serde::dcbor!({0: a, [key]: 1, "b": b});
            (map(key, a, b), map(plain_key, plain_a, plain_b))
        }
    }
}

#[test]
fn moves_that_are_put_off_end_where_plain_ones_would() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..100 {
        let (source, plain) = tree(rng, 1 + round % 4);
        assert!(to_vec(&Backwards(&source)).unwrap() == model::encode(&plain), "round {round}");
    }
}
