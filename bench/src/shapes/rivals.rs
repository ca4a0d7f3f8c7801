//! Our derive, against the crates that have a derive of their own.

use fastrand::Rng;

use super::data::{list, word};
use super::{Sweep, jobs};

pub fn against_zerocbor(s: &mut Sweep<'_>) {
    use dcbor_serde::derive::{Deserialize, Serialize};
    use zerocbor::{FromCbor, ToCbor};

    /// Both write a map with the names of the fields.
    macro_rules! for_both {
        ($($item:item)*) => {$(
            #[derive(PartialEq, Serialize, Deserialize, ToCbor, FromCbor)]
            #[cbor(map)]
            $item
        )*};
    }
    for_both! {
        struct Person { name: String, age: u8, email: Option<String>, is_admin: bool }
        struct Sample { timestamp: u64, sensor: u16, channel: u8, value: i32, minimum: i32, maximum: i32, valid: bool }
        struct Team { title: String, budget: u32, leader: Person, scores: Vec<u32> }
    }
    macro_rules! against {
        ($name:literal, $make:expr) => {
            let value = list(2000, $make);
            let peer =
                jobs(&value, |v| zerocbor::to_cbor_vec(v).ok(), |b| zerocbor::from_cbor(b).ok());
            s.against($name, &value, Vec::from_iter(peer));
        };
    }
    let person = |r: &mut Rng| Person {
        name: word(r),
        age: r.u8(..99),
        email: r.bool().then(|| word(r)),
        is_admin: r.bool(),
    };
    against!("structs with text", person);
    against!("structs of numbers", |r| {
        let (timestamp, value) = (1_800_000_000 + r.u64(..9999), r.i32(-999..999));
        Sample {
            timestamp,
            sensor: r.u16(..),
            channel: 1,
            value,
            minimum: -999,
            maximum: 999,
            valid: true,
        }
    });
    against!("nested structs", |r| {
        let scores = (0..4).map(|_| r.u32(..1000)).collect();
        Team { title: word(r), budget: r.u32(..), leader: person(r), scores }
    });
}

pub fn against_minicbor(s: &mut Sweep<'_>) {
    use dcbor_serde::derive::{Deserialize, Serialize};

    #[derive(PartialEq, Serialize, Deserialize, minicbor::Encode, minicbor::Decode)]
    #[cbor(map)]
    #[dcbor(optional)]
    struct Claims {
        #[n(1)]
        #[dcbor(key = 1)]
        issuer: String,
        #[n(4)]
        #[dcbor(key = 4)]
        expires: u64,
        #[n(5)]
        #[dcbor(key = 5)]
        not_before: Option<u64>,
        #[n(6)]
        #[dcbor(key = 6)]
        issued_at: u64,
        #[n(9)]
        #[dcbor(key = 9)]
        scope: u8,
    }
    let claims = list(2000, |r| {
        let issued_at = 1_800_000_000 + r.u64(..9999);
        Claims {
            issuer: word(r),
            expires: issued_at + 60,
            not_before: r.bool().then_some(issued_at),
            issued_at,
            scope: r.u8(..),
        }
    });
    let peer =
        jobs(&claims, |value| minicbor::to_vec(value).ok(), |bytes| minicbor::decode(bytes).ok());
    s.against("our derive with integer keys, against `minicbor`'s", &claims, Vec::from_iter(peer));
}
