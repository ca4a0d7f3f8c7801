//! A signature, verified from the bytes that `Verbatim` keeps.

use coset::{CoseSign1Builder, HeaderBuilder, TaggedCborSerializable, iana};
use dcbor_serde::*;
use ed25519_dalek::{Signer, SigningKey};

use crate::common::CDE;
use crate::schemas::*;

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
