//! A derived type that uses every part of the mapping.

use std::collections::{BTreeMap, BTreeSet};

use dcbor_serde::{
    AnyTagged, Date, Embedded, EmbeddedSeq, MaybeTagged, RawValue, Set, Tagged, Value, Verbatim,
    dcbor,
};
use serde::{Deserialize, Deserializer};
use serde_bytes::ByteBuf;

use super::{Adjacent, E, Internal, P};

crate::types! {
    pub enum Rich {
        #[serde(rename = "int:0")]
        Scalars(bool, i8, u64, i128, char, Option<String>, ()),
        #[serde(rename = "int:1")]
        Labels { #[serde(rename = "int:1")] a: u8, #[serde(rename = "int:-1")] b: Option<ByteBuf>, c: E },
        #[serde(rename = "int:2")]
        List(Vec<Rich>),
        #[serde(rename = "int:3")]
        Collections(BTreeSet<u16>, BTreeMap<String, Value>),
        #[serde(rename = "int:4")]
        Flattened { id: u8, #[serde(flatten)] point: P, #[serde(flatten)] rest: BTreeMap<String, Value> },
        #[serde(rename = "int:5")]
        Buffered(Either, Internal<Box<Rich>>, Adjacent<Value>),
        #[serde(rename = "int:6")]
        Tags(Tagged<1, u32>, AnyTagged<Box<Rich>>),
        #[serde(rename = "int:7")]
        Embedded(Embedded<Box<Rich>>, EmbeddedSeq<P>),
        #[serde(rename = "int:8")]
        Raw(RawValue),
        #[serde(rename = "int:9")]
        Forgiving(#[serde(deserialize_with = "or_default")] Vec<E>, f32),
        #[serde(rename = "int:10")]
        Elsewhere(Verbatim<Box<Rich>>, Set<Vec<i8>>, MaybeTagged<61, Date>),
        Unit,
    }

    #[serde(untagged)]
    pub enum Either { Tagged(Tagged<42, ByteBuf>), Embedded(Embedded<P>), Point(P), Number(f64) }
}

/// Hides any error.
pub fn or_default<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Deserialize<'de> + Default,
    D: Deserializer<'de>,
{
    Ok(T::deserialize(deserializer).unwrap_or_default())
}

pub fn samples() -> Vec<Rich> {
    let point = P { x: 1 };
    let extra = BTreeMap::from([("k".into(), dcbor!([1.5, Tagged::<5, _>("é")]))]);
    let labels = Rich::Labels { a: 1, b: Some(vec![1].into()), c: E::S { b: 1, aa: 2, a: 3 } };
    let buffered = |either| {
        Rich::Buffered(either, Internal::A { v: Rich::Unit.into() }, Adjacent::A(dcbor!({1: 2})))
    };
    vec![
        Rich::Scalars(true, -100, 1 << 40, -1 << 70, 'é', Some("text".into()), ()),
        Rich::List(vec![labels.clone(), Rich::Unit]),
        Rich::Collections([1, 300].into(), extra.clone()),
        Rich::Flattened { id: 1, point: point.clone(), rest: extra },
        buffered(Either::Tagged(Tagged(vec![0].into()))),
        buffered(Either::Embedded(Embedded(point.clone()))),
        buffered(Either::Number(2.0)),
        Rich::Tags(Tagged(100), AnyTagged { tag: 1000, value: labels.clone().into() }),
        Rich::Elsewhere(
            Verbatim::new(labels.clone().into()).unwrap(),
            Set(vec![1, -1]),
            Tagged(Date::from_secs(7).unwrap()).into(),
        ),
        Rich::Embedded(Embedded(labels.into()), EmbeddedSeq(vec![point.clone(), point])),
        Rich::Raw(RawValue::from_slice(&[0xa1, 0x01, 0x80]).unwrap()),
        Rich::Forgiving(vec![E::N(1), E::T(1, 2), E::U], 0.5),
    ]
}
