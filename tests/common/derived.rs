//! A type of the crate's own derive that uses every attribute.

use std::collections::BTreeMap;

use dcbor_serde::{ByteBuf, Embedded, Map, Options, RawValue, Set, Value, dcbor};

use super::{E, P};

crate::ours! {
    pub enum Every {
        #[dcbor(key = 0)]
        Unit,
        #[dcbor(key = 1)]
        Header(Header),
        #[dcbor(tag = 400)]
        Nested(Box<Every>),
        #[dcbor(tag = 18, array, optional)]
        Parts { first: Embedded<Box<Every>>, raw: RawValue, #[dcbor(bytes)] more: Option<Vec<u8>>, last: Option<u128> },
        #[dcbor(tag = 6)]
        Keys(Key, Beside),
        #[dcbor(tag = 7)]
        Sets(Set<Vec<i8>>),
        #[dcbor(untagged)]
        EndsTrue(Box<Every>, bool),
        #[dcbor(untagged)]
        EndsNumber(Box<Every>, u8),
        #[serde(untagged)]
        Bytes(ByteBuf),
    }

    #[dcbor(optional)]
    pub struct Header {
        #[dcbor(key = 1)] alg: Option<Option<i8>>,
        #[dcbor(key = -1, tag = 1)] at: Option<u32>,
        #[serde(flatten)] point: Option<P>,
        #[serde(flatten)] choice: Option<E>,
        #[serde(flatten)] rest: Map,
    }

    #[serde(tag = "kty")]
    #[dcbor(key = 1)]
    pub enum Key {
        #[dcbor(key = 1)] Map(BTreeMap<String, Value>),
        #[dcbor(key = 2)] Fields { #[dcbor(key = 0)] inner: Box<Every>, #[dcbor(key = -1)] curve: u8 },
        #[serde(untagged)] Text(String),
    }

    #[serde(tag = "t", content = "c", deny_unknown_fields)]
    #[dcbor(tag = 9, key = 3, content_key = 1)]
    pub enum Beside { Unit, #[dcbor(key = 1)] Inner { #[serde(alias = "b")] a: Box<Every> } }
}

pub fn samples() -> Vec<Every> {
    let (unit, rest) =
        (|| Box::new(Every::Unit), Map::from([(dcbor!([1]), 1.5), (dcbor!(7), 2.5)]));
    let (point, choice) = (Some(P { x: 1 }), Some(E::T(1, 2)));
    let header = Every::Header(Header { alg: Some(None), at: Some(9), point, choice, rest });
    let raw = RawValue::from_slice(&[0x81, 0x01]).unwrap();
    vec![
        Every::Nested(header.clone().into()),
        Every::Parts {
            first: Embedded(header.into()),
            raw,
            more: Some(vec![1]),
            last: Some(1 << 70),
        },
        Every::Keys(Key::Map([("k".into(), dcbor!("é"))].into()), Beside::Unit),
        Every::Keys(Key::Fields { inner: unit(), curve: 1 }, Beside::Inner { a: unit() }),
        Every::Keys(Key::Text("a".into()), Beside::Unit),
        Every::Sets(Set(vec![1, 2, -1])),
        Every::EndsNumber(Every::EndsTrue(Every::Bytes(vec![1].into()).into(), true).into(), 3),
    ]
}

/// What is accepted is valid, and encodes to bytes that are read as the same value. What is
/// refused has a place. Returns whether `bytes` were accepted.
pub fn check(options: Options, bytes: &[u8]) -> bool {
    match options.from_slice::<Every>(bytes) {
        Ok(value) => {
            options.validate(bytes).unwrap();
            let again = options.to_vec(&value).unwrap();
            assert_eq!(options.from_slice_exact::<Every>(&again).unwrap(), value);
            true
        }
        Err(error) => {
            assert!(error.offset().unwrap() <= bytes.len());
            assert!(!error.to_string().contains(char::is_control));
            false
        }
    }
}
