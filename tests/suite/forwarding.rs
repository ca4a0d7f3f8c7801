//! Types that peel serde's buffer, and visitors that hand on what they were given.

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use dcbor_serde::*;
use serde::de::value::{BorrowedBytesDeserializer, MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::common::*;
use crate::types;

#[derive(Debug, PartialEq)]
struct HandedOn<T>(T);

impl<'de, T: DeserializeOwned> Deserialize<'de> for HandedOn<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Forward<T>(PhantomData<T>);
        impl<'de, T: DeserializeOwned> Visitor<'de> for Forward<T> {
            type Value = T;
            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("anything")
            }
            fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<T, E> {
                T::deserialize(BorrowedBytesDeserializer::new(bytes))
            }
            fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T, A::Error> {
                T::deserialize(SeqAccessDeserializer::new(seq))
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_any(Forward(PhantomData)).map(Self)
    }
}

#[test]
fn a_wrapper_takes_nothing_that_a_visitor_hands_on() {
    fn refused<T: DeserializeOwned + Debug>() {
        for input in ["42 ffff", "41 05", "81 05", "83 00 01 05", "a1 01 05"] {
            refuses::<HandedOn<T>>(input, "Data@0", "");
            refuses::<Untagged<HandedOn<T>>>(input, "Data@0", "");
        }
    }
    refused::<RawValue>();
    refused::<Embedded<u8>>();
    refused::<EmbeddedSeq<u8>>();
    refused::<Tagged<1, u8>>();
    refused::<AnyTagged<u8>>();
    assert_eq!(read::<HandedOn<Value>>("a1 01 81 c102").unwrap().0.to_string(), "{1: [1(2)]}");
}

#[test]
fn no_derived_type_peels_its_way_to_the_marker() {
    types! {
        struct Wrap<T>(T);
        #[serde(untagged)]
        enum Expr { Int(u64), Sym(Wrap<String>), Deep(Wrap<Option<Wrap<String>>>), List(Wrap<Vec<Expr>>) }
    }
    refuses::<Expr>("d82a 07", "Data@0", "");
    refuses::<Expr>("81 d82a 07", "Data@0", "");
    refuses::<Untagged<Wrap<Vec<Value>>>>("d82a 07", "Data@0", "");
    refuses::<Untagged<Wrap<(Wrap<ByteBuf>, u8, u8)>>>("d82a 07", "Data@0", "");
    refuses::<Untagged<Wrap<(Option<Wrap<String>>, u8, u8)>>>("d82a 07", "Data@0", "");
    both_ways(Expr::List(Wrap(vec![Expr::Int(1), Expr::Sym(Wrap("a".into()))])), "82 01 6161");
}
