//! Published messages in the types of `schemas`. `DCBOR_PROTOCOLS` names their table.

use std::fmt::Debug;

use coset::{AsCborValue, CborSerializable, iana::EnumI64};
use dcbor_serde::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::{hex, table};
use crate::schemas::*;

/// The messages whose names start with `prefix`, mended where their keys are unsorted.
pub fn messages(prefix: &str) -> Vec<(String, Vec<u8>)> {
    let rows = table("DCBOR_PROTOCOLS").into_iter().filter(|row| row[0].starts_with(prefix));
    let found =
        Vec::from_iter(rows.map(|row| (row[0].clone(), canonicalize(&hex(&row[1])).unwrap())));
    assert!(!found.is_empty(), "{prefix}");
    found
}

pub fn exact<T: Serialize + DeserializeOwned>((name, bytes): &(String, Vec<u8>)) -> T {
    from_slice_exact(bytes).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Also as JSON, which holds `word`, and back.
fn readable<T: Serialize + DeserializeOwned + Debug>(message: &(String, Vec<u8>), word: &str) -> T {
    let json = serde_json::to_string(&exact::<T>(message)).unwrap();
    assert!(json.contains(word), "{json}");
    let back = serde_json::from_str(&json).unwrap();
    assert_eq!(to_vec(&back).unwrap(), message.1);
    back
}

fn each_readable<T: Serialize + DeserializeOwned + Debug>(prefix: &str, word: &str) {
    messages(prefix).iter().for_each(|message| drop(readable::<T>(message, word)));
}

#[test]
#[ignore = "needs the file that DCBOR_PROTOCOLS names"]
fn published_envelopes_keys_and_claims() {
    messages("envelope/").iter().for_each(|message| drop(exact::<Tagged<200, Envelope>>(message)));
    messages("cwt/").iter().for_each(|message| drop(exact::<Cwt>(message)));
    each_readable::<Seed>("ur-seed/", "created");
    each_readable::<ByteBuf>("ur-psbt/", "[");
    each_readable::<HdKey>("ur-hdkey/", "chain_code");
    each_readable::<EcKey>("ur-eckey/", "private");
    each_readable::<Address>("ur-address/", "data");
    each_readable::<Output>("ur-crypto-output/", "Hash");
    each_readable::<Account>("ur-crypto-account/", "Taproot");
    each_readable::<Key>("cosekey/", "kty");
    each_readable::<Claims>("cwt-claims/", "issued_at");
}

#[test]
#[ignore = "needs the file that DCBOR_PROTOCOLS names"]
fn published_attestations_and_their_keys() {
    for message in messages("webauthn/") {
        let data = readable::<Attestation>(&message, "attStmt").auth_data;
        // The key follows a header of 53 bytes and a credential's ID with its length.
        let key = &data[55 + usize::from(u16::from_be_bytes([data[53], data[54]]))..];
        let (key, _extensions) = take_from_slice::<RawValue>(key).unwrap();
        readable::<Key>(&(message.0, key.into_vec()), "kty");
    }
}

#[test]
#[ignore = "needs the file that DCBOR_PROTOCOLS names"]
fn published_cose_messages_read_as_in_coset() {
    let (all, mut compared) = (messages("cose/"), 0);
    for message in &all {
        let tree = coset::cbor::Value::from_slice(&message.1).unwrap();
        let tree = tree.as_tag().map_or(tree.clone(), |(_, content)| content.clone());
        macro_rules! headers {
            ($ours:expr, $theirs:ident) => {
                (
                    $ours.protected,
                    $ours.unprotected,
                    coset::$theirs::from_cbor_value(tree).map(|m| (m.protected, m.unprotected)),
                )
            };
        }
        let (protected, unprotected, theirs) = match exact(message) {
            Cose::Sign1(m) | Cose::BareSign1(m) | Cose::Mac0(m) => headers!(m, CoseSign1),
            Cose::Encrypt(m) | Cose::BareEncrypt(m) => headers!(m, CoseEncrypt),
            Cose::Encrypt0(m) => headers!(m, CoseEncrypt0),
            Cose::Mac(m) => headers!(m, CoseMac),
            Cose::Sign(m) => headers!(m, CoseSign),
        };
        // It refuses a key ID that is text.
        let Ok((their_protected, their_unprotected)) = theirs else { continue };
        assert_eq!(Some(protected.as_bytes()), their_protected.original_data.as_deref());
        for (ours, theirs) in
            [(&*protected, their_protected.header), (&unprotected, their_unprotected)]
        {
            let Some(coset::Algorithm::Assigned(alg)) = theirs.alg else {
                assert_eq!(ours.alg, None);
                continue;
            };
            assert_eq!(to_vec(&ours.alg).unwrap(), to_vec(&alg.to_i64()).unwrap());
            assert_eq!(ours.iv.clone().unwrap_or_default(), theirs.iv);
            assert_eq!(
                ours.kid,
                (!theirs.key_id.is_empty()).then(|| KeyId::Bytes(theirs.key_id.into()))
            );
        }
        compared += 1;
    }
    println!("coset read {compared} of {}", all.len());
    assert!(compared + 2 >= all.len(), "{compared}");
}
