//! Data from `ciborium` and `serde_cbor`, and which of our documents they read.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Debug;

use dcbor_serde::{ErrorKind, Tagged, canonicalize, from_slice, to_vec};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_bytes::ByteBuf;

use crate::common::*;

fn by_ciborium(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    bytes
}

crate::types! {
    struct Stored {
        name: String,
        floats: (f32, f64, f64),
        id: Option<i64>,
        kinds: Vec<E>,
        data: ByteBuf,
        set: HashSet<u16>,
        wide: u128,
        by_number: BTreeMap<i8, char>,
        buffered: (Flat<P>, Internal<f64>, Adjacent<()>, Untagged<P>),
    }
}

#[test]
fn their_data_comes_out_equal() {
    let stored = Stored {
        name: "é".into(),
        floats: (0.1, 2.0, 0.1),
        id: Some(i64::MIN),
        kinds: vec![E::U, E::N(1), E::T(1, 2), E::S { b: 1, aa: 2, a: 3 }],
        data: vec![1].into(),
        set: (0..30).collect(),
        wide: 7,
        by_number: [(-1, 'a'), (100, 'b')].into(),
        buffered: (
            Flat { inner: P { x: 1 } },
            Internal::A { v: 4.0 },
            Adjacent::A(()),
            Untagged::Only(P { x: 2 }),
        ),
    };
    for bytes in [by_ciborium(&stored), serde_cbor::to_vec(&stored).unwrap()] {
        assert!(from_slice::<Stored>(&bytes).is_err());
        assert_eq!(from_slice::<Stored>(&canonicalize(&bytes).unwrap()).unwrap(), stored);
        assert_eq!(dcbor_serde::from_slice_lenient::<Stored>(&bytes).unwrap(), stored);
    }
    assert_eq!(canonicalize(&by_ciborium(&u128::MAX)).unwrap(), to_vec(&u128::MAX).unwrap());
    let packed = serde_cbor::ser::to_vec_packed(&P { x: 1 }).unwrap();
    assert_eq!(verdict(from_slice::<P>(&canonicalize(&packed).unwrap())), "Data@0");
}

/// Whether `ciborium` and `serde_cbor` read our bytes for `value` back as that value.
fn read_back<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) -> [bool; 2] {
    let bytes = to_vec(&value).unwrap();
    [ciborium::from_reader(&bytes[..]).ok(), serde_cbor::from_slice(&bytes).ok()]
        .map(|back: Option<T>| back.as_ref() == Some(&value))
}

#[test]
fn what_they_read_of_ours() {
    crate::types! { struct Labelled { #[serde(rename = "int:1")] a: u8 } }
    let plain = (
        P { x: 1 },
        vec![E::U, E::N(1), E::S { b: 1, aa: 2, a: 3 }],
        0.5f32,
        0.1f64,
        ByteBuf::from([1]),
        None::<u8>,
    );
    assert_eq!(read_back(plain), [true, true]);
    assert_eq!(read_back(2.0f64), [false, true]);
    assert_eq!(read_back(u128::MAX), [true, false]);
    assert_eq!(read_back(Labelled { a: 1 }), [false, false]);
    assert_eq!(read_back(dcbor_serde::Embedded(P { x: 1 })), [false, false]);
    // There the wrapper is its content alone, and ciborium skips the tag unchecked.
    assert_eq!(read_back(Tagged::<1, u8>(7)), [true, false]);
    assert_eq!(by_ciborium(&Tagged::<1, u8>(7)), [7]);
}

#[test]
fn their_tag_types_are_refused_with_the_cause() {
    let error = write_error(&ciborium::Value::Tag(1, Box::new(0.into())), ErrorKind::Data);
    assert!(error.to_string().contains("ciborium"), "{error}");
    write_error(&ciborium::tag::Required::<u8, 1>(0), ErrorKind::Data);
    let error = write_error(&serde_cbor::tags::Tagged::new(Some(1), 0), ErrorKind::Data);
    assert!(error.to_string().contains("serde_cbor"), "{error}");
}

#[test]
fn under_cde_we_write_what_cbor2s_canonical_encoder_writes() {
    use std::collections::HashMap;

    use crate::common::CDE;

    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let float = f64::from_bits(rng.u64(..) & u64::MAX << rng.u32(..60));
        let numbers = (
            rng.i128(..) >> rng.u32(..128),
            f32::from(rng.i16(..)) / 4.0,
            -0.0,
            (!float.is_nan()).then_some(float),
        );
        let value = (
            numbers,
            HashMap::from([("e\u{301}", 1), ("é", 2), ("a", 3)]),
            HashMap::from([(-1, ()), (100, ())]),
        );
        assert_eq!(
            CDE.to_vec(&value).unwrap(),
            cbor2::to_canonical_vec(&value).unwrap(),
            "{value:?}"
        );
        let mut stored = Vec::new();
        ciborium::into_writer(&value, &mut stored).unwrap();
        assert_eq!(CDE.canonicalize(&stored).unwrap(), CDE.to_vec(&value).unwrap());
    }
    // The listed differences: it drops a NaN's payload, and leaves a set in its own order.
    let differing = (f64::from_bits(0x7ffc << 48), std::collections::BTreeSet::from([-1, 1]));
    assert_eq!(hex::encode(CDE.to_vec(&differing).unwrap()), "82f97f00820120");
    assert_eq!(hex::encode(cbor2::to_canonical_vec(&differing).unwrap()), "82f97e00822001");
}

#[test]
fn what_the_dcbor_crate_stores_beyond_the_draft_can_be_read() {
    let small_bignum = dcbor::CBOR::to_tagged_value(2, dcbor::ByteString::from([1])).to_cbor_data();
    assert_eq!(dcbor_serde::from_slice_lenient::<u8>(&small_bignum).unwrap(), 1);
    let opaque = dcbor_serde::Options::new().opaque_bignums(true);
    assert_eq!(opaque.from_slice::<Tagged<2, ByteBuf>>(&small_bignum).unwrap().0, [1]);

    let low = dcbor::CBOR::from(-1e19).to_cbor_data();
    assert_eq!(verdict(from_slice::<i128>(&low)), "IntegerOutOfRange@0");
    assert_eq!(CDE.from_slice::<i128>(&low).unwrap(), -10_000_000_000_000_000_000);
}
