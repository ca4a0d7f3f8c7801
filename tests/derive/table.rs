// Included twice by `drop_in`, once under each derive.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::marker::PhantomData;

use fastrand::Rng;

macro_rules! types {
    ($($item:item)*) => {$(#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)] $item)*};
}

types! {
    pub struct Unit;
    pub struct Newtype(u8);
    pub struct Tuple(u8, #[serde(skip)] u8, String);
    pub struct Short(u8, #[serde(default)] u8);
    pub struct Empty {}
    pub struct Plain { zz: f64, r#type: String, a: Option<i64>, é: bool, long_name_one: u8, long_name_two: u8 }
    #[serde(transparent)]
    pub struct Transparent { inner: u8, #[serde(skip)] other: u8, marker: PhantomData<u8> }
    #[derive(Copy)]
    #[repr(C, packed)]
    pub struct Packed { b: u8, a: u32 }
    #[serde(deny_unknown_fields, crate = "serde")]
    pub struct Strict { a: u8 }
    #[serde(default)]
    pub struct Defaults { a: u8, b: u8 }

    #[serde(rename = "Other", rename_all = "SCREAMING-KEBAB-CASE", tag = "kind")]
    pub struct Renamed {
        first_name: u8,
        #[serde(rename = "int:-1")] label: u8,
        #[serde(rename = "int:300")] wide_label: u8,
        #[serde(rename(serialize = "x", deserialize = "y"), alias = "x")] split: u8,
    }

    #[serde(expecting = "some fields")]
    pub struct Fields {
        #[serde(alias = "old")] aliased: u8,
        #[serde(default)] zero: u8,
        #[serde(default = "seven", skip_serializing_if = "Self::is_seven")] seven: u8,
        #[serde(skip_deserializing, default = "seven")] hidden: u8,
        #[serde(skip_serializing, default)] secret: u8,
        #[serde(with = "as_text")] w: u8,
        #[serde(default, serialize_with = "as_text::serialize", deserialize_with = "as_text::deserialize")] v: u8,
    }

    #[serde(try_from = "u8", into = "u8")]
    pub struct Even { half: u8 }
    #[serde(from = "(u8, u8)", into = "(u8, u8)")]
    pub struct Pair { a: u8, b: u8 }

    pub struct Generic<T, I: Iterator<Item: Clone + std::fmt::Debug + PartialEq>, const N: usize = 2> where T: Clone {
        value: Vec<T>,
        item: I::Item,
        #[serde(default)] default: T,
        next: Option<Box<Self>>,
    }
    #[serde(bound = "T: serde::Serialize + serde::de::DeserializeOwned")]
    pub struct Bounded<T, M>(T, Marked<M>);
    pub struct Marked<M>(PhantomData<M>);
    pub enum PartlyBounded<T, U> {
        #[serde(bound(serialize = "T: serde::Serialize", deserialize = "T: serde::Deserialize<'de>"))]
        A(T),
        B(#[serde(bound = "U: ToString + std::str::FromStr", with = "as_text")] U),
    }

    pub struct Borrowed<'a, 'b> {
        text: &'a str,
        #[serde(borrow)] pub cow: Cow<'b, str>,
        #[serde(borrow)] list: Vec<&'a str>,
        owned: Cow<'a, str>,
    }

    #[serde(rename_all_fields = "camelCase")]
    #[non_exhaustive]
    pub enum External {
        #[serde(alias = "old")] Unit,
        Newtype(u8),
        Tuple(u8, String),
        Struct { two_words: u8, a: Plain },
        #[serde(rename = "int:-7", rename_all = "UPPERCASE")] Label { b: u8 },
        #[serde(with = "as_text")] With(u8),
        #[serde(serialize_with = "sum", deserialize_with = "parts")] Joined(u8, u8),
        Hollow(#[serde(skip)] u8),
        Flat { a: u8, #[serde(flatten)] rest: BTreeMap<String, u8> },
        #[serde(skip)] Hidden,
        #[serde(other)] Other,
    }

    #[serde(tag = "type")]
    pub enum Internal {
        Unit,
        #[serde(rename = "int:1")] Text,
        Struct { a: u8, later: Option<Box<Internal>> },
        Strict(Strict),
        Map(BTreeMap<String, u8>),
        Nothing(Unit),
        Enum(Simple),
        Flat { z: u8, #[serde(flatten)] inner: Defaults },
        #[serde(other)] Other,
    }
    pub enum Simple { U, N(u8), T(u8, u8), S { a: u8 } }

    #[serde(tag = "t", content = "c", deny_unknown_fields)]
    pub enum Adjacent { Unit, Maybe(Option<u8>), Tuple(u8, u8), Struct { b: u8, a: u8 } }

    #[serde(untagged)]
    pub enum Untagged { Unit, Number(u8), Tuple(u8, String), Struct { a: u8 }, List(Vec<Untagged>) }
    pub enum Mixed { A(u8), B, #[serde(untagged)] Rest(BTreeMap<String, String>) }
    #[serde(tag = "t")]
    pub enum Open { A { a: u8 }, #[serde(untagged)] Rest(BTreeMap<String, String>) }

    pub struct Flattened {
        own: u8,
        #[serde(flatten)] plain: Plain,
        #[serde(flatten)] maybe: Option<Short2>,
        #[serde(flatten)] choice: Simple,
        #[serde(flatten)] unit: (),
        #[serde(flatten, skip_serializing_if = "BTreeMap::is_empty")] rest: BTreeMap<String, u8>,
    }
    pub struct Short2 { p: u8, q: u8 }
    #[serde(deny_unknown_fields)]
    pub struct Closed { a: u8, #[serde(flatten)] inner: OnlyB }
    pub struct OnlyB { b: u8 }
    pub struct Both { #[serde(flatten)] kind: Internal, #[serde(flatten)] pub rest: BTreeMap<String, dcbor_serde::Value> }
    pub enum Never {}
}

// Serde cannot expand this one inside a macro.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(default = "Chosen::new")]
pub struct Chosen { a: u8, #[serde(skip)] b: u8 }

impl Default for Defaults {
    fn default() -> Self {
        Self { a: 9, b: 9 }
    }
}

impl Chosen {
    fn new() -> Self {
        Self { a: 1, b: 2 }
    }
}

impl Fields {
    fn is_seven(value: &u8) -> bool {
        *value == 7
    }
}

fn seven() -> u8 {
    7
}

impl TryFrom<u8> for Even {
    type Error = &'static str;

    fn try_from(n: u8) -> Result<Self, &'static str> {
        if n % 2 == 0 { Ok(Self { half: n / 2 }) } else { Err("odd") }
    }
}

impl From<Even> for u8 {
    fn from(even: Even) -> u8 {
        even.half * 2
    }
}

impl From<(u8, u8)> for Pair {
    fn from((a, b): (u8, u8)) -> Self {
        Self { a, b }
    }
}

impl From<Pair> for (u8, u8) {
    fn from(pair: Pair) -> Self {
        (pair.a, pair.b)
    }
}

mod as_text {
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub fn serialize<S: Serializer>(value: &impl ToString, s: S) -> Result<S::Ok, S::Error> {
        s.serialize_str(&value.to_string())
    }

    pub fn deserialize<'de, T: std::str::FromStr, D: Deserializer<'de>>(d: D) -> Result<T, D::Error> {
        String::deserialize(d)?.parse().map_err(|_| de::Error::custom("no number"))
    }
}

fn sum<S: serde::Serializer>(a: &u8, b: &u8, s: S) -> Result<S::Ok, S::Error> {
    s.serialize_u16(u16::from_be_bytes([*a, *b]))
}

fn parts<'de, D: serde::Deserializer<'de>>(d: D) -> Result<(u8, u8), D::Error> {
    u16::deserialize(d).map(|n| n.to_be_bytes().into())
}

fn word(r: &mut Rng) -> &'static str {
    r.choice(["", "b", "é", "a word of more than twenty-three bytes"]).unwrap()
}

fn plain(r: &mut Rng) -> Plain {
    let (zz, a) = (f64::from(r.i8(..)) / 4.0, r.bool().then(|| r.i64(..)));
    Plain { zz, r#type: word(r).into(), a, é: r.bool(), long_name_one: r.u8(..), long_name_two: 1 }
}

fn extras(r: &mut Rng) -> BTreeMap<String, u8> {
    (0..r.u8(..3)).map(|_| (format!("x{}", r.u16(..)), r.u8(..))).collect()
}

fn simple(r: &mut Rng) -> Simple {
    let n = r.u8(..);
    r.choice([Simple::U, Simple::N(n), Simple::T(n, 1), Simple::S { a: n }]).unwrap()
}

pub fn structs(r: &mut Rng) -> (Unit, Newtype, Tuple, Empty, Plain, Transparent, Packed, Chosen, Option<Never>) {
    let n = r.u8(..);
    let transparent = Transparent { inner: n, other: 0, marker: PhantomData };
    let (packed, chosen) = (Packed { b: n, a: r.u32(..) }, Chosen { a: n, b: 2 });
    (Unit, Newtype(n), Tuple(n, 0, word(r).into()), Empty {}, plain(r), transparent, packed, chosen, None)
}

pub fn renamed(r: &mut Rng) -> Renamed {
    Renamed { first_name: r.u8(..), label: r.u8(..), wide_label: r.u8(..), split: r.u8(..) }
}

pub fn fields(r: &mut Rng) -> Fields {
    let (aliased, zero, seven) = (r.u8(..), r.u8(..), r.u8(6..9));
    Fields { aliased, zero, seven, hidden: 7, secret: 0, w: r.u8(..), v: r.u8(..) }
}

pub fn converted(r: &mut Rng) -> (Even, Pair) {
    (Even { half: r.u8(..100) }, Pair { a: r.u8(..), b: r.u8(..) })
}

type Generics = (Generic<i8, std::ops::Range<u8>>, Bounded<u8, std::fmt::Error>, [PartlyBounded<u8, i8>; 2]);

pub fn generics(r: &mut Rng) -> Generics {
    let mut link = |next| Generic { value: vec![r.i8(..)], item: r.u8(..), default: 1, next };
    let last = link(None);
    (link(Some(last.into())), Bounded(r.u8(..), Marked(PhantomData)), [PartlyBounded::A(1), PartlyBounded::B(r.i8(..))])
}

pub fn borrowed(r: &mut Rng) -> Borrowed<'static, 'static> {
    Borrowed { text: word(r), cow: word(r).into(), list: vec![word(r)], owned: word(r).into() }
}

pub fn external(r: &mut Rng) -> External {
    use External::*;
    let n = r.u8(..);
    let (fields, flat) = (Struct { two_words: n, a: plain(r) }, Flat { a: n, rest: extras(r) });
    let all = [Unit, Newtype(n), Tuple(n, "a".into()), fields, Label { b: n }, With(n), Joined(n, 1), Hollow(0), flat, Other];
    r.choice(all).unwrap()
}

pub fn internal(r: &mut Rng) -> Internal {
    let a = r.u8(..);
    match r.u8(..9) {
        0 => Internal::Unit,
        1 => Internal::Text,
        2 => Internal::Struct { a, later: r.bool().then(|| internal(r).into()) },
        3 => Internal::Strict(Strict { a }),
        4 => Internal::Map(extras(r)),
        5 => Internal::Nothing(Unit),
        6 => Internal::Enum(simple(r)),
        7 => Internal::Flat { z: a, inner: Defaults { a, b: 1 } },
        _ => Internal::Other,
    }
}

pub fn adjacent(r: &mut Rng) -> Adjacent {
    use Adjacent::*;
    let n = r.u8(..);
    r.choice([Unit, Maybe(None), Maybe(Some(n)), Tuple(n, 1), Struct { b: n, a: 1 }]).unwrap()
}

pub fn untagged(r: &mut Rng) -> (Untagged, Mixed, Open) {
    use Untagged::*;
    let (a, map) = (r.u8(..), BTreeMap::from([("t".into(), word(r).into())]));
    let all = vec![Unit, Number(a), Tuple(a, "a".into()), Struct { a }];
    let mixed = r.choice([Mixed::A(a), Mixed::B, Mixed::Rest(map.clone())]).unwrap();
    (List(vec![r.choice(all).unwrap()]), mixed, r.choice([Open::A { a }, Open::Rest(map)]).unwrap())
}

pub fn flattened(r: &mut Rng) -> Flattened {
    let maybe = r.bool().then(|| Short2 { p: 1, q: r.u8(..) });
    Flattened { own: r.u8(..), plain: plain(r), maybe, choice: simple(r), unit: (), rest: extras(r) }
}
