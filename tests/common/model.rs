//! Random values, and a slow, obvious encoder that shares no code with the library.

use dcbor_serde::Value;
use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use unicode_normalization::UnicodeNormalization;

pub fn seeded(cases: u32) -> ProptestConfig {
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(12), None);
    ProptestConfig { cases, rng_seed, failure_persistence, ..ProptestConfig::default() }
}

/// Integers of every width, often at the edge of one.
fn integers() -> impl Strategy<Value = u64> {
    let edge = (0..64u32, -2..3i64).prop_map(|(bit, near)| (1u64 << bit).wrapping_add_signed(near));
    prop_oneof![0..30u64, edge, (any::<u64>(), 0..64u32).prop_map(|(n, shift)| n >> shift)]
}

pub fn floats() -> impl Strategy<Value = f64> {
    prop_oneof![
        any::<u64>().prop_map(f64::from_bits),
        any::<u32>().prop_map(|bits| f32::from_bits(bits).into()),
        any::<u16>().prop_map(|bits| half::f16::from_bits(bits).to_f64()),
        (integers(), -2..3i64, any::<bool>()).prop_map(|(n, near, negative)| {
            let value = f64::from_bits((n as f64).to_bits().saturating_add_signed(near));
            if negative { -value } else { value }
        }),
    ]
}

/// Its characters were all assigned by Unicode 9, so other implementations agree on them.
pub fn texts() -> impl Strategy<Value = String> {
    prop_oneof![
        "[a-c]{0,3}",
        "prefixed[a-z]{0,30}",
        "[aeé\u{301}\u{323}\u{212b}\u{1100}\u{1161}\u{bc6}\u{bbe}\u{958}\u{feff}😀\n\"\\\\\u{1b}]{0,8}",
    ]
}

pub fn values() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        any::<Option<bool>>().prop_map(Value::from),
        integers().prop_map(Value::from),
        integers().prop_map(|n| Value::from(!(n as i64 & i64::MAX))),
        floats().prop_map(Value::from),
        texts().prop_map(Value::Text),
        prop::collection::vec(any::<u8>(), 0..30).prop_map(Value::Bytes),
        (2..4u64, any::<u128>()).prop_map(|(tag, n)| {
            Value::Tag(
                tag,
                Value::Bytes((n | 1 << 127).to_be_bytes()[..9 + n as usize % 8].into()).into(),
            )
        }),
    ];
    leaf.prop_recursive(4, 40, 6, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..6).prop_map(Value::Array),
            prop::collection::vec((inner.clone(), inner.clone()), 0..6)
                .prop_map(|entries| Value::Map(entries.into_iter().collect())),
            (
                integers()
                    .prop_filter("no bignum or reference", |tag| !matches!(tag, 2 | 3 | 25 | 29)),
                inner
            )
                .prop_map(|(tag, content)| Value::Tag(tag, content.into())),
        ]
    })
}

/// The float rule, straight from the draft.
pub fn float(value: f64) -> Vec<u8> {
    let whole = value as i128;
    let half = half::f16::from_f64(value);
    if value.is_nan() {
        vec![0xf9, 0x7e, 0x00]
    } else if value.fract() == 0.0 && (-(1 << 63)..1 << 64).contains(&whole) {
        Speller::default().integer(whole)
    } else if half.to_f64() == value {
        [&[0xf9], &half.to_be_bytes()[..]].concat()
    } else if f64::from(value as f32) == value {
        [&[0xfa], &(value as f32).to_be_bytes()[..]].concat()
    } else {
        [&[0xfb], &value.to_be_bytes()[..]].concat()
    }
}

/// The dCBOR of `value`.
pub fn encode(value: &Value) -> Vec<u8> {
    Speller::default().value(value)
}

/// Some CBOR for `value`: long heads, indefinite lengths, chunked strings, wide floats, integers as
/// floats or bignums, shuffled keys and decomposed text.
pub fn respell(value: &Value, seed: u64) -> Vec<u8> {
    Speller { rng: Some(Rng::with_seed(seed)), ..Speller::default() }.value(value)
}

/// An item in its two spellings.
pub struct Span {
    pub canonical: Vec<u8>,
    pub spelled: Vec<u8>,
}

/// Like [`respell`], but text and the numbers in keys keep their form, as a lenient read needs. It
/// also lists every item that it wrote. A bignum is one item.
pub fn respell_for_reading(value: &Value, seed: u64) -> (Vec<u8>, Vec<Span>) {
    let mut speller =
        Speller { rng: Some(Rng::with_seed(seed)), spans: Some(Vec::new()), open_keys: 0 };
    (speller.value(value), speller.spans.unwrap())
}

/// Takes liberties if it has a source of chance.
#[derive(Default)]
struct Speller {
    rng: Option<Rng>,
    spans: Option<Vec<Span>>,
    open_keys: usize,
}

impl Speller {
    fn sometimes(&mut self) -> bool {
        self.rng.as_mut().is_some_and(|rng| rng.u8(..3) == 0)
    }

    fn changes_kind(&mut self) -> bool {
        (self.spans.is_none() || self.open_keys == 0) && self.sometimes()
    }

    fn head(&mut self, major: u8, argument: u64) -> Vec<u8> {
        let needed =
            [24, 1 << 8, 1 << 16, 1 << 32].iter().filter(|&&edge| argument >= edge).count();
        match self.rng.as_mut().map_or(needed, |rng| rng.usize(needed..=4)) {
            0 => vec![major << 5 | argument as u8],
            size => {
                let bytes = &argument.to_be_bytes()[8 - (1 << (size - 1))..];
                [&[major << 5 | (23 + size as u8)], bytes].concat()
            }
        }
    }

    fn integer(&mut self, value: i128) -> Vec<u8> {
        let (major, argument) = if value < 0 { (1, !value as u64) } else { (0, value as u64) };
        if self.changes_kind() {
            return [self.head(6, u64::from(major) + 2), self.bytes(&argument.to_be_bytes())]
                .concat();
        }
        self.head(major, argument)
    }

    fn container(&mut self, major: u8, members: Vec<Vec<u8>>) -> Vec<u8> {
        if self.sometimes() {
            return [vec![major << 5 | 31], members.concat(), vec![0xff]].concat();
        }
        [self.head(major, members.len() as u64), members.concat()].concat()
    }

    fn string(&mut self, major: u8, chunks: Vec<Vec<u8>>) -> Vec<u8> {
        if !self.sometimes() {
            return [self.head(major, chunks.concat().len() as u64), chunks.concat()].concat();
        }
        let chunks =
            chunks.into_iter().flat_map(|chunk| [self.head(major, chunk.len() as u64), chunk]);
        [vec![major << 5 | 31], chunks.flatten().collect(), vec![0xff]].concat()
    }

    fn bytes(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.string(2, bytes.chunks(3).map(Vec::from).collect())
    }

    fn entry(&mut self, key: &Value, value: &Value) -> Vec<u8> {
        self.open_keys += 1;
        let key = self.value(key);
        self.open_keys -= 1;
        [key, self.value(value)].concat()
    }

    fn value(&mut self, value: &Value) -> Vec<u8> {
        let spelled = self.item(value);
        if let Some(spans) = &mut self.spans {
            if let Value::Tag(2 | 3, _) = value {
                spans.pop();
            }
            spans.push(Span { canonical: encode(value), spelled: spelled.clone() });
        }
        spelled
    }

    fn item(&mut self, value: &Value) -> Vec<u8> {
        match value {
            Value::Null => vec![0xf6],
            Value::Bool(value) => vec![0xf4 + u8::from(*value)],
            Value::Number(number) => match (number.as_f64(), number.as_i128()) {
                (Some(value), _) if self.changes_kind() => {
                    [&[0xfb], &value.to_be_bytes()[..]].concat()
                }
                (_, Some(value)) => self.integer(value),
                (value, None) => float(value.unwrap()),
            },
            Value::Bytes(bytes) => self.bytes(bytes),
            Value::Text(text) => {
                let chars: Vec<char> = if self.spans.is_none() && self.sometimes() {
                    text.nfd().collect()
                } else {
                    text.nfc().collect()
                };
                self.string(3, chars.iter().map(|c| c.to_string().into()).collect())
            }
            Value::Array(elements) => {
                let elements = elements.iter().map(|element| self.value(element)).collect();
                self.container(4, elements)
            }
            Value::Map(map) => {
                let mut entries: Vec<_> = map.iter().map(|(k, v)| self.entry(k, v)).collect();
                match &mut self.rng {
                    Some(rng) => rng.shuffle(&mut entries),
                    None => entries.sort(),
                }
                self.container(5, entries)
            }
            Value::Tag(tag, content) => [self.head(6, *tag), self.value(content)].concat(),
        }
    }
}

/// `bytes` after one or two small edits.
pub fn mutate(bytes: &[u8], seed: u64) -> Vec<u8> {
    let (mut bytes, mut rng) = (bytes.to_vec(), Rng::with_seed(seed));
    for _ in 0..rng.u8(1..=2) {
        let at = rng.usize(..=bytes.len());
        match rng.u8(..8) {
            0 => bytes.truncate(at),
            _ if at == bytes.len() => bytes.push(rng.u8(..)),
            1 => bytes.insert(at, rng.u8(..)),
            2 => drop(bytes.remove(at)),
            3 => bytes[at] = 0,
            4 => bytes[at] = rng.u8(..),
            _ => bytes[at] ^= 1 << rng.u8(..8),
        }
    }
    bytes
}
