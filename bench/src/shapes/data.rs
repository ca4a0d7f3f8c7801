//! Every type of serde's data model, with the ranges of values that take different paths.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use dcbor_serde::ByteBuf;
use fastrand::Rng;

use super::Sweep;
use crate::records;

pub fn many<T, C: FromIterator<T>>(count: usize, mut one: impl FnMut(&mut Rng) -> T) -> C {
    let mut rng = Rng::with_seed(count as u64);
    (0..count).map(|_| one(&mut rng)).collect()
}

pub fn list<T>(count: usize, one: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    many(count, one)
}

pub fn word(rng: &mut Rng) -> String {
    (0..rng.usize(3..14)).map(|_| rng.lowercase()).collect()
}

pub fn texts(count: usize, words: usize, from: &str) -> Vec<String> {
    let all: Vec<_> = from.split(' ').collect();
    list(count, |rng| Vec::from_iter((0..words).map(|_| all[rng.usize(..all.len())])).join(" "))
}

const ENGLISH: &str = "the river was low that summer, and we walked along its bed to the old mill";
pub const FRENCH: &str =
    "la rivière était basse cet été, et nous avons marché jusqu’au vieux moulin près des chênes";
pub const RUSSIAN: &str = "тем летом река обмелела, и мы шли по её руслу к старой мельнице";
pub const JAPANESE: &str = "その夏は川の水が少なく、 私たちは川底を歩いて 古い水車小屋へ向かった。 カメラを持って 三時間ほど";
pub const HINDI: &str = "उस गर्मी में नदी सूखी थी और हम पुरानी चक्की तक पैदल गए";

records! {
    struct Meters(u32);
    struct Point { x: f64, y: f64 }
    pub struct Account { name: String, id: u64, active: bool, balance: i64, email: Option<String> }
    struct Labelled {
        #[serde(rename = "int:1")] kind: u8,
        #[serde(rename = "int:3")] algorithm: i8,
        #[serde(rename = "int:-1")] curve: u8,
        #[serde(rename = "int:4")] expires: u64,
        #[serde(rename = "int:256")] extra: u32,
    }
    #[derive(Default)]
    struct Wide {
        identifier: u64, created_at: u64, updated_at: u64, owner: u32, group: u32, mode: u16, size: u64, blocks: u32,
        is_hidden: bool, is_locked: bool, version: u8, retries: u8, priority: i8, width: u16, height: u16, depth: u8,
        parent: Option<u64>, checksum: u32, region: u8, zone: u8, tier: u8, reads: u32, writes: u32, name: String,
    }
    struct Flattened { key: u32, #[serde(flatten)] account: Account }
    #[derive(Clone, Copy)]
    enum Colour { Red, Green, Blue, Transparent }
    enum Event { Quit, Key(u8), Move(i16, i16), Resize { width: u16, height: u16 } }
    #[serde(tag = "type")]
    enum Message { Ping { seq: u32 }, Say { to: String, text: String } }
    struct Tree { value: u32, children: Vec<Tree> }
}

pub fn account(r: &mut Rng) -> Account {
    let (id, balance, email) = (r.u64(..1 << 40), r.i64(-9999..99_999), r.bool().then(|| word(r)));
    Account { name: word(r), id, active: r.bool(), balance, email }
}

fn tree(r: &mut Rng, depth: u8) -> Tree {
    Tree { value: r.u32(..999), children: (0..depth.min(3)).map(|_| tree(r, depth - 1)).collect() }
}

fn floats(s: &mut Sweep<'_>) {
    s.shape("`f32` vectors", list(100, |r| Vec::from_iter((0..128).map(|_| r.f32() * 2.0 - 1.0))));
    s.shape("measured `f64`", list(10_000, |r| r.f64() * 1000.0));
    // The processor learns the widths of a shorter list by heart, which helps only us.
    s.shape("whole floats", list(50_000, |r| f64::from(r.u32(..100_000))));
    s.shape("quarters", list(50_000, |r| f64::from(r.u32(..4000)) / 4.0));
    s.shape("timestamps with a fraction", list(10_000, |r| 1.8e9 + r.f64() * 1e6));
}

pub fn ordinary(s: &mut Sweep<'_>) {
    s.shape("`bool`", list(10_000, Rng::bool));
    s.shape("small integers", list(10_000, |r| r.u32(..24)));
    s.shape("`u64` of all widths", list(10_000, |r| r.u64(..) >> r.u32(..64)));
    s.shape("`i32` of both signs", list(10_000, |r| r.i32(..)));
    s.shape("small `u128`", list(10_000, |r| r.u128(..1_000_000)));
    s.shape("large `i128`", list(10_000, |r| r.i128(..)));
    floats(s);
    s.shape("`char`", list(10_000, Rng::alphanumeric));
    s.shape("short ASCII text", list(5000, word));
    s.shape("long ASCII text", texts(200, 200, ENGLISH));
    s.shape("byte strings of 32", list(5000, |r| ByteBuf::from([r.u8(..); 32])));
    s.shape("`Vec<u8>` as an array", list(20_000, |r| r.u8(..)));
    s.shape("`[u8; 32]` as an array", list(1000, |r| [(); 32].map(|()| r.u8(..))));
    s.shape("options and newtypes", list(10_000, |r| r.bool().then(|| Meters(r.u32(..9999)))));
    s.shape("tuples", list(5000, |r| (r.u16(..), r.bool(), r.i8(..))));
    s.shape(
        "unit variants",
        list(10_000, |r| {
            [Colour::Red, Colour::Green, Colour::Blue, Colour::Transparent][r.usize(..4)]
        }),
    );
    s.shape(
        "variants with content",
        list(5000, |r| match r.u8(..4) {
            0 => Event::Quit,
            1 => Event::Key(r.u8(..)),
            2 => Event::Move(r.i16(..), r.i16(..)),
            _ => Event::Resize { width: r.u16(..), height: r.u16(..) },
        }),
    );
    s.shape("structs in wire order", list(5000, |r| Point { x: r.f64(), y: r.f64() }));
    s.shape("structs of 5 fields", list(2000, account));
    s.shape(
        "structs of 24 fields",
        list(500, |r| Wide {
            identifier: r.u64(..),
            size: r.u64(..9999),
            name: word(r),
            ..Wide::default()
        }),
    );
    s.shape(
        "structs with integer labels",
        list(2000, |r| Labelled {
            kind: 2,
            algorithm: -7,
            curve: 1,
            expires: r.u64(..1 << 32),
            extra: r.u32(..999),
        }),
    );
    s.shape("a tree of structs", tree(&mut Rng::with_seed(1), 8));
    s.shape("`flatten`", list(2000, |r| Flattened { key: r.u32(..), account: account(r) }));
    s.shape(
        "internally tagged enums",
        list(2000, |r| {
            if r.bool() {
                Message::Ping { seq: r.u32(..) }
            } else {
                Message::Say { to: word(r), text: word(r) }
            }
        }),
    );
    s.shape("tiny sets", list(3000, |r| BTreeSet::from_iter((0..r.u8(..5)).map(|_| r.u16(..)))));
    s.shape(
        "tiny maps",
        list(2000, |r| BTreeMap::from_iter((0..r.u8(..5)).map(|_| (word(r), r.u16(..))))),
    );
}

pub fn checked(s: &mut Sweep<'_>) {
    s.shape(
        "`HashMap<u64, _>` of 20,000",
        many::<_, HashMap<_, _>>(20_000, |r| (r.u64(..), r.u32(..))),
    );
    s.shape("`HashSet<u64>` of 20,000", many::<_, HashSet<_>>(20_000, |r| r.u64(..1 << 30)));
    s.shape(
        "`BTreeMap<u32, _>` of 20,000",
        many::<_, BTreeMap<_, _>>(20_000, |r| (r.u32(..), r.u32(..))),
    );
    s.shape("long French text", texts(200, 200, FRENCH));
    s.shape("long Russian text", texts(200, 100, RUSSIAN));
    s.shape("long Japanese text", texts(200, 40, JAPANESE));
    s.shape("long Hindi text", texts(200, 80, HINDI));
    s.shape("short French text", texts(5000, 3, FRENCH));
    s.shape("text that needs normalizing", texts(200, 200, &FRENCH.replace('é', "e\u{301}")));
}

pub fn cde(s: &mut Sweep<'_>) {
    floats(s);
    s.shape("structs of 5 fields", list(2000, account));
    s.shape("long French text", texts(200, 200, FRENCH));
}
