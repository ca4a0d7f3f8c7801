//! Generated code allows no lint that a crate may forbid, and sets none off.
#![forbid(dead_code, deprecated, irrefutable_let_patterns, non_snake_case, unreachable_code)]
#![forbid(unreachable_patterns, unused_imports, unused_mut, unused_parens, unused_variables)]

use dcbor_serde::derive::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Only {
    One {
        a: u8,
        #[serde(skip)]
        b: u8,
    },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Never {}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Empty {}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Defaults(#[serde(default)] u8, #[dcbor(flatten, groups)] Vec<(u8, u8)>);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[dcbor(array)]
enum Steps {
    #[serde(with = "dcbor_serde::as_bytes")]
    With(Vec<u8>),
    #[dcbor(untagged)]
    Pair(u8, u8),
    #[serde(other)]
    Other,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t")]
enum Inside {
    Unit,
    Newtype(Empty),
    Fields {
        #[serde(flatten)]
        only: Only,
        #[serde(alias = "m")]
        never: Option<Never>,
    },
}

#[test]
fn it_compiles_and_works() {
    let fields = Inside::Fields { only: Only::One { a: 1, b: 0 }, never: None };
    let value =
        (Defaults::default(), [Steps::With(vec![]), Steps::Pair(1, 2), Steps::Other], fields);
    assert_eq!(
        dcbor_serde::from_slice_exact(&dcbor_serde::to_vec(&value).unwrap()).ok(),
        Some(value)
    );
}
