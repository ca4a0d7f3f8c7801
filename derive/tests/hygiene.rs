//! Generated code in a `no_std` crate that does not name serde and shadows the prelude. Clippy's
//! pedantic group must find nothing in it.
#![no_std]
#![deny(clippy::pedantic, unused, unreachable_pub, rust_2018_idioms)]

#[expect(dead_code, reason = "they are only in the way")]
mod shadowed {
    use dcbor_serde::derive::{Deserialize, Serialize};

    struct Option;
    struct Result;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Default;
    struct PhantomData;
    mod core {}
    mod serde {}

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[dcbor(tag = 18, optional)]
    pub(crate) struct Fields<'a, T> {
        #[dcbor(key = 1, tag = 9, bytes)]
        pub(crate) key: ::core::option::Option<&'a [u8]>,
        #[serde(flatten)]
        pub(crate) choice: Choice<T>,
        #[serde(default, alias = "m")]
        pub(crate) n: u8,
    }

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "t", content = "c")]
    pub(crate) enum Choice<T> {
        Unit,
        #[dcbor(key = 1, array)]
        Parts {
            first: T,
        },
        #[dcbor(tag = 400)]
        Pair(u8, u8),
        #[serde(untagged)]
        Other(T),
    }
}

#[test]
fn it_compiles_and_works() {
    let value =
        shadowed::Fields { key: Some(&[7]), choice: shadowed::Choice::Parts { first: 2u8 }, n: 0 };
    let bytes = dcbor_serde::to_vec(&value).unwrap();
    assert_eq!(bytes, b"\xd2\xa4\x01\xc9\x41\x07\x61c\x81\x02\x61n\x00\x61t\x01");
    assert_eq!(dcbor_serde::from_slice::<shadowed::Fields<'_, u8>>(&bytes).unwrap(), value);
}
