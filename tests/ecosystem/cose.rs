//! COSE_Sign1 (RFC 9052) and CWT (RFC 8392), declared with derive alone, against `coset`.

use coset::cwt::{ClaimsSet, ClaimsSetBuilder, Timestamp};
use coset::{
    CborSerializable, CoseSign1, CoseSign1Builder, HeaderBuilder, TaggedCborSerializable, iana,
};
use dcbor_serde::{Embedded, Tagged, from_slice_exact, to_vec};
use ed25519_dalek::{Signature, Signer, SigningKey};
use serde_bytes::{ByteBuf, Bytes};

crate::types! {
    struct Protected { #[serde(rename = "int:1")] algorithm: i8 }
    struct Unprotected { #[serde(rename = "int:4")] key_id: ByteBuf }
    struct Claims {
        #[serde(rename = "int:1")] issuer: String,
        #[serde(rename = "int:4")] expires: f64,
        #[serde(rename = "int:2")] subject: String,
        #[serde(rename = "int:7")] id: ByteBuf,
    }
    struct Sign1(Embedded<Protected>, Unprotected, Embedded<Claims>, ByteBuf);
}

const EDDSA: i8 = -8;

fn to_be_signed(protected: &Embedded<Protected>, payload: &Embedded<Claims>) -> Vec<u8> {
    to_vec(&("Signature1", protected, Bytes::new(b""), payload)).unwrap()
}

fn key() -> SigningKey {
    SigningKey::from_bytes(&[7; 32])
}

fn claims() -> Claims {
    Claims {
        issuer: "as".into(),
        expires: 1444064944.0,
        subject: "device".into(),
        id: vec![11, 113].into(),
    }
}

fn coset_claims() -> ClaimsSet {
    let named = ClaimsSetBuilder::new().issuer("as".into()).subject("device".into());
    named.expiration_time(Timestamp::WholeSeconds(1444064944)).cwt_id(vec![11, 113]).build()
}

#[test]
fn coset_parses_and_verifies_ours() {
    let (protected, payload) = (Embedded(Protected { algorithm: EDDSA }), Embedded(claims()));
    let signature = key().sign(&to_be_signed(&protected, &payload)).to_bytes().to_vec().into();
    let message =
        Sign1(protected, Unprotected { key_id: b"k".to_vec().into() }, payload, signature);

    let parsed = CoseSign1::from_tagged_slice(&to_vec(&Tagged::<18, _>(message)).unwrap()).unwrap();
    let check = |signature: &[u8], data: &[u8]| {
        key().verify_strict(data, &Signature::from_slice(signature)?)
    };
    parsed.verify_signature(b"", check).unwrap();
    assert!(parsed.verify_signature(b"other context", check).is_err());
    assert_eq!(ClaimsSet::from_slice(&parsed.payload.unwrap()).unwrap(), coset_claims());
}

#[test]
fn we_parse_and_verify_cosets() {
    let message = CoseSign1Builder::new()
        .protected(HeaderBuilder::new().algorithm(iana::Algorithm::EdDSA).build())
        .unprotected(HeaderBuilder::new().key_id(b"k".into()).build())
        .payload(coset_claims().to_vec().unwrap())
        .create_signature(b"", |data| key().sign(data).to_bytes().into())
        .build();

    let Tagged::<18, _>(Sign1(protected, unprotected, payload, signature)) =
        from_slice_exact(&message.to_tagged_vec().unwrap()).unwrap();
    let signature = Signature::from_slice(&signature).unwrap();
    key().verify_strict(&to_be_signed(&protected, &payload), &signature).unwrap();
    assert_eq!(
        (protected.algorithm, &unprotected.key_id[..], payload.0),
        (EDDSA, &b"k"[..], claims())
    );
}
