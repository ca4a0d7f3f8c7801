//! Real signatures, verified from the bytes that `Verbatim` keeps.

use coset::{CoseSign1Builder, HeaderBuilder, TaggedCborSerializable, iana};
use dcbor_serde::*;
use ed25519_dalek::{Signer, SigningKey};
use p256::ecdsa::signature::Verifier;

use crate::common::{CDE, hex};
use crate::published::messages;
use crate::schemas::*;

/// The message, and what its signature covers (RFC 9052 §4.4).
fn open(received: &[u8]) -> (Sign1, Vec<u8>) {
    let message = CDE
        .from_slice::<MaybeTagged<18, Sign1>>(&CDE.canonicalize(received).unwrap())
        .unwrap()
        .value;
    let is_empty = message.protected.as_bytes() == [0xa0];
    let protected = if is_empty { &[] } else { message.protected.as_bytes() };
    let signed =
        to_vec(&("Signature1", Bytes::new(protected), Bytes::new(b""), &message.payload)).unwrap();
    (message, signed)
}

fn es256(received: &[u8], x: &[u8], y: &[u8]) -> bool {
    let (message, signed) = open(received);
    let key = p256::ecdsa::VerifyingKey::from_sec1_bytes(&[&[4], x, y].concat()).unwrap();
    key.verify(&signed, &p256::ecdsa::Signature::from_slice(&message.signature).unwrap()).is_ok()
}

/// The key "11" of RFC 9052 §C.7.1.
fn with_key_11(received: &[u8]) -> bool {
    let x = hex("bac5b11cad8f99f9c72b05cf4b9e26d244dc189f745228255a219a86d6a09eff");
    es256(received, &x, &hex("20138bf82dc1b6d562be0fa54ab7804a3a64b6d72ccfed6b6fb6ed28bbfc117e"))
}

#[test]
#[ignore = "needs the file that DCBOR_PROTOCOLS names"]
fn published_signatures_hold() {
    for name in [
        "cose/RFC8152/Appendix_C_2_1", "cose/sign1-tests/sign-pass-01",
        "cose/sign1-tests/sign-pass-03",
    ] {
        let mut bytes = messages(name).remove(0).1;
        assert!(with_key_11(&bytes), "{name}");
        let in_payload = bytes.len() - 70;
        bytes[in_payload] ^= 1;
        assert!(!with_key_11(&bytes));
    }
    let key: Key = from_slice(&messages("cosekey/RFC8392_A2_3")[0].1).unwrap();
    let Material::Ec2 { x, y: Y::Coordinate(y), .. } = key.material else {
        panic!("another kind of key")
    };
    assert!(es256(&messages("cwt/RFC8392_A3")[0].1, &x, &y));
}

#[test]
fn a_protected_header_that_is_unsorted_is_verified_as_it_came() {
    let key = SigningKey::from_bytes(&[7; 32]);
    let header = HeaderBuilder::new()
        .algorithm(iana::Algorithm::EdDSA)
        .value(-70, 2.0.into())
        .value(99, 1.into());
    let received = CoseSign1Builder::new()
        .protected(header.build())
        .payload(b"hello".into())
        .create_signature(b"", |signed| key.sign(signed).to_bytes().into())
        .build()
        .to_tagged_vec()
        .unwrap();
    // The float is one that a `Map` would change, so under CDE the header does not fit one.
    assert_eq!(CDE.from_slice::<Cose>(&received).unwrap_err().path(), Some("[0][-70]"));
    let Cose::Sign1(message) = from_slice_exact(&received).unwrap() else {
        panic!("another kind of message")
    };
    assert_eq!(
        validate(message.protected.as_bytes()).unwrap_err().kind(),
        ErrorKind::UnreducedFloat
    );
    assert_eq!(
        CDE.validate(message.protected.as_bytes()).unwrap_err().kind(),
        ErrorKind::UnsortedKeys
    );
    assert_eq!(
        (&message.protected.alg, &message.protected.rest[99]),
        (&Some(Algorithm::EdDsa), &dcbor!(1))
    );
    let signed =
        to_vec(&("Signature1", &message.protected, Bytes::new(b""), &message.payload)).unwrap();
    key.verify_strict(&signed, &message.signature[..].try_into().unwrap()).unwrap();
}
