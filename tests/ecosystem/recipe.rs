//! The COSE recipe of `docs/protocols.md`, on published messages and on the shapes that senders use.

use coset::CborSerializable;
use ed25519_dalek::Signer;
use p256::ecdsa::signature::hazmat::PrehashVerifier;
use sha2::{Digest, Sha512};

use crate::common::hex;
use crate::sender_schemas::SuitEnvelope;
use crate::senders::sent;

include!(concat!(env!("OUT_DIR"), "/cose_recipe.rs"));

/// The P-256 key "11" of RFC 9052 §C.7.1.
const KEY_11: &str = "04 bac5b11cad8f99f9c72b05cf4b9e26d244dc189f745228255a219a86d6a09eff \
    20138bf82dc1b6d562be0fa54ab7804a3a64b6d72ccfed6b6fb6ed28bbfc117e";
/// The key of RFC 8392 §A.2.3.
const CWT_KEY: &str = "04 143329cce7868e416927599cf65a34f3ce2ffda55a7eca69ed8919a394d42f0f \
    60f7f1a780d8a783bfb7a2dd6b2796e8128dbbcef9d3d168db9529971a36e7b9";
/// The key of the examples in draft-ietf-suit-manifest.
const SUIT_KEY: &str = "04 8496811aae0baaabd26157189eecda26beaa8bf11b6f3fe6e2b5659c85dbc0ad \
    3b1f2a4b6c098131c0a36dacd1d78bd381dcdfb09c052db33991db7338b4a896";
/// The first Ed25519 and Ed448 keys of RFC 8032 §7, and the P-384 key of cose-wg/Examples.
const ED25519_KEY: &str = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";
const ED448_KEY: &str = "5fd7449b59b461fd2ce787ec616ad46a1da1342485a70e1f8a0ea75d80e96778 \
    edf124769b46c7061bd6783df1e50f6cd1fa1abeafe8256180";
const P384_KEY: &str = "04 9132723f6292b010619dbe248d698c17b58756c639e7150f81bee4eb8ac37236 \
    ad0a1a19d67be32a66263e1e524d129c98cd3078c554d832ac603c4326410ff6 \
    1662459b41f1f3df5dbcc83598ff7c5ed8411ca735679d1c4cb3009397d9ef2c";

fn p256_key(point: &str) -> p256::ecdsa::VerifyingKey {
    p256::ecdsa::VerifyingKey::from_sec1_bytes(&hex(point)).unwrap()
}

#[test]
fn its_own_demonstration_runs() {
    main().unwrap();
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn it_verifies_the_published_messages_and_refuses_them_changed() {
    let es256 = |point| Key::Es256(p256_key(point));
    let ed25519 = || Key::Ed25519(hex(ED25519_KEY)[..].try_into().unwrap());
    for (name, key) in [
        ("cose/RFC8152/Appendix_C_2_1", es256(KEY_11)),
        ("cose/sign1-tests/sign-pass-01", es256(KEY_11)),
        ("cose/sign1-tests/sign-pass-03", es256(KEY_11)),
        ("cose/CWT/A_3", es256(CWT_KEY)),
        ("cwt/RFC8392_A3", es256(CWT_KEY)),
        ("cose/countersign/signed1-02", ed25519()),
        ("cose/countersign1/signed1-01", ed25519()),
    ] {
        let mut bytes = sent(name).remove(0).bytes;
        let payload = verify(&bytes, None, &key).unwrap_or_else(|error| panic!("{name}: {error}"));
        if payload != b"This is the content." {
            let Claims { issuer, expires } = from_slice_lenient(&payload).unwrap();
            assert_eq!((&issuer[..], expires), ("coap://as.example.com", 1_444_064_944.0));
        }
        assert!(verify(&bytes, None, &es256(SUIT_KEY)).is_err(), "{name}");
        let in_payload = bytes.len() - 70;
        bytes[in_payload] ^= 1;
        assert!(verify(&bytes, None, &key).is_err(), "{name}");
    }
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn other_algorithms_need_only_another_arm() {
    let open = |name| {
        let received = sent(name).remove(0);
        assert!(verify(&received.bytes, None, &Key::Es256(p256_key(KEY_11))).is_err());
        let (protected, _, payload, signature) = received.read::<Sign1>().value.value;
        (to_vec(&("Signature1", protected, Bytes::new(b""), payload)).unwrap(), signature)
    };
    let (covered, signature) = open("cose/ecdsa-examples/ecdsa-sig-02");
    let key = p384::ecdsa::VerifyingKey::from_sec1_bytes(&hex(P384_KEY)).unwrap();
    key.verify(&covered, &p384::ecdsa::Signature::from_slice(&signature).unwrap()).unwrap();

    let (covered, signature) = open("cose/ecdsa-examples/ecdsa-sig-04");
    let signature = p256::ecdsa::Signature::from_slice(&signature).unwrap();
    p256_key(KEY_11).verify_prehash(&Sha512::digest(covered), &signature).unwrap();

    let (covered, signature) = open("cose/eddsa-examples/eddsa-sig-02");
    let key =
        ed448_goldilocks::VerifyingKey::from_bytes(&hex(ED448_KEY).try_into().unwrap()).unwrap();
    key.verify_raw(&signature[..].try_into().unwrap(), &covered).unwrap();

    // The tests have no verifier for HSS-LMS, so `coset` says what this signature covers.
    let name = "cose/hashsig/hsssig-sig-01";
    assert_eq!(
        open(name).0,
        coset::CoseSign1::from_slice(&sent(name)[0].bytes[1..]).unwrap().tbs_data(b"")
    );
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn it_verifies_the_detached_payloads_of_suit() {
    let (key, mut verified) = (Key::Es256(p256_key(SUIT_KEY)), 0);
    for message in sent("suit-envelope/") {
        let authentication = message.read::<SuitEnvelope>().authentication;
        for signed in authentication.signatures.iter().map(Verbatim::as_bytes) {
            verify(signed, Some(authentication.digest.as_bytes()), &key).unwrap();
            assert!(
                verify(signed, Some(b"another"), &key).is_err()
                    && verify(signed, None, &key).is_err()
            );
            verified += 1;
        }
    }
    assert_eq!(verified, 4);
}

/// Signs the two byte strings, puts the message between `before` and `after` with `unprotected` as its
/// second element, and returns the time in its verified claims.
fn expiry(
    [before, protected, unprotected, claims, after]: [&str; 5],
) -> Result<f64, Box<dyn std::error::Error>> {
    let key = ed25519_dalek::SigningKey::from_bytes(&[7; 32]);
    let string = |content: &[u8]| [&[0x58, content.len() as u8], content].concat();
    let (protected, claims) = (hex(protected), hex(claims));
    let header =
        coset::ProtectedHeader { original_data: Some(protected.clone()), ..Default::default() };
    let covered =
        coset::sig_structure_data(coset::SignatureContext::CoseSign1, header, None, b"", &claims);
    let signature = key.sign(&covered).to_bytes();
    let message = [
        hex(before),
        string(&protected),
        hex(unprotected),
        string(&claims),
        string(&signature),
        hex(after),
    ];
    let payload = verify(&message.concat(), None, &Key::Ed25519(key.verifying_key()))?;
    Ok(from_slice_lenient::<Claims>(&payload)?.expires)
}

#[test]
fn it_takes_the_shapes_that_senders_use() {
    let (eddsa, claims) = ("a1 01 27", "a2 01 6161 04 1864");
    for parts in [
        ["84", eddsa, "a0", claims, ""],
        ["d2 84", eddsa, "a0", claims, ""],
        ["d83d d2 84", eddsa, "a0", claims, ""],
        ["d9d9f7 d9003d d812 9f", eddsa, "bf ff", claims, "ff"],
        ["d2 84", "bf 04 4101 1801 3807 ff", "a2 20 f94000 04 6161", claims, ""],
        ["d2 84", "", "a1 01 27", claims, ""],
        ["d2 84", eddsa, "a0", "a2 04 fb4059000000000000 01 6161", ""],
        ["d2 84", eddsa, "a0", "bf 390103 a1 01 a1 616e 6365cc81 04 f95640 01 7f6161ff ff", ""],
    ] {
        assert_eq!(expiry(parts).unwrap_or_else(|error| panic!("{parts:?}: {error}")), 100.0);
    }
    assert_eq!(expiry(["84", eddsa, "a0", "a2 01 6161 04 f95648", ""]).unwrap(), 100.5);

    for (parts, words) in [
        (["84", "a2 01 27 02 8104", "a0", claims, ""], "critical"),
        (["84", "a1 01 26", "a1 01 27", claims, ""], "algorithm"),
        (["84", "", "a0", claims, ""], "algorithm"),
        (["84", "a1 f93c00 27", "a0", claims, ""], ""),
        (["84", "a2 01 27 1801 26", "a0", claims, ""], "twice"),
        (["84", eddsa, "a0", "a3 01 6161 04 00 1804 1864", ""], "twice"),
        (["d1 84", eddsa, "a0", claims, ""], "17"),
        (["84", eddsa, "a0", claims, "00"], "follow"),
    ] {
        let error = expiry(parts).unwrap_err().to_string();
        assert!(error.contains(words), "{parts:?}: {error}");
    }
}
