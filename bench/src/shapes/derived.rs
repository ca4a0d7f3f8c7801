//! Our derive, against serde's on the peers.

use super::Sweep;
use super::data::{list, word};

macro_rules! both_ways {
    ($($table:item)*) => {
        mod ours {
            use dcbor_serde::derive::{Deserialize, Serialize};
            $($table)*
        }
        mod theirs {
            use serde::{Deserialize, Serialize};
            $($table)*
        }
    };
}

both_ways! {
    use fastrand::Rng;

    use super::word;

    #[derive(PartialEq, Serialize, Deserialize)]
    pub struct Order { customer: String, id: u64, quantity: u16, unit_price: f64, is_gift: bool, note: Option<String> }

    #[derive(PartialEq, Serialize, Deserialize)]
    pub struct Sample { timestamp: u64, sensor: u16, channel: u8, value: i32, minimum: i32, maximum: i32, valid: bool, flags: u8 }

    #[derive(PartialEq, Serialize, Deserialize)]
    pub enum External { Stop, Read(Sample), Write { address: u32, value: u16 } }

    #[derive(PartialEq, Serialize, Deserialize)]
    #[serde(tag = "type")]
    pub enum Internal { Stop, Read(Sample), Write { address: u32, to: u16, name: String } }

    #[derive(PartialEq, Serialize, Deserialize)]
    #[serde(tag = "t", content = "c")]
    pub enum Adjacent { Stop, Read(Sample), Write { address: u32, value: u16 } }

    #[derive(PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    pub enum Untagged { Number(u32), Text(String), Read(Sample) }

    #[derive(PartialEq, Serialize, Deserialize)]
    pub struct Flattened { version: u8, #[serde(flatten)] order: Order }

    pub fn order(r: &mut Rng) -> Order {
        let (id, quantity, note) = (r.u64(..1 << 40), r.u16(..300), r.bool().then(|| word(r)));
        Order { customer: word(r), id, quantity, unit_price: r.f64() * 99.0, is_gift: r.bool(), note }
    }

    pub fn sample(r: &mut Rng) -> Sample {
        let (timestamp, value) = (1_800_000_000 + r.u64(..9999), r.i32(-999..999));
        Sample { timestamp, sensor: r.u16(..), channel: 1, value, minimum: -999, maximum: 999, valid: true, flags: 0 }
    }

    pub fn external(r: &mut Rng) -> External {
        [External::Stop, External::Read(sample(r)), External::Write { address: r.u32(..), value: 1 }].into_iter().nth(r.usize(..3)).unwrap()
    }

    pub fn internal(r: &mut Rng) -> Internal {
        [Internal::Stop, Internal::Read(sample(r)), Internal::Write { address: r.u32(..), to: 1, name: word(r) }].into_iter().nth(r.usize(..3)).unwrap()
    }

    pub fn adjacent(r: &mut Rng) -> Adjacent {
        [Adjacent::Stop, Adjacent::Read(sample(r)), Adjacent::Write { address: r.u32(..), value: 1 }].into_iter().nth(r.usize(..3)).unwrap()
    }

    pub fn untagged(r: &mut Rng) -> Untagged {
        [Untagged::Number(r.u32(..)), Untagged::Text(word(r)), Untagged::Read(sample(r))].into_iter().nth(r.usize(..3)).unwrap()
    }

    pub fn flattened(r: &mut Rng) -> Flattened {
        Flattened { version: 1, order: order(r) }
    }
}

pub fn against_serde(s: &mut Sweep<'_>) {
    macro_rules! each {
        ($($name:literal => $make:ident,)*) => {$(
            s.twins($name, list(2000, ours::$make), list(2000, theirs::$make));
        )*};
    }
    each! {
        "structs with text" => order,
        "structs of numbers" => sample,
        "externally tagged" => external,
        "internally tagged" => internal,
        "adjacently tagged" => adjacent,
        "untagged" => untagged,
        "flattened" => flattened,
    }
}
