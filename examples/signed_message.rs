//! Signs a message, verifies it, and refuses second spellings of it.

use std::error::Error;

use dcbor_serde::{RawValue, as_bytes, from_slice_exact, to_vec};
use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
struct Transfer {
    to: String,
    amount: u64,
}

/// The payload stays raw, so the signature is checked on exactly the bytes that arrived.
#[derive(Serialize, Deserialize)]
struct Signed {
    payload: RawValue,
    #[serde(with = "as_bytes")]
    signature: [u8; 64],
}

fn sign(transfer: &Transfer, key: &SigningKey) -> dcbor_serde::Result<Vec<u8>> {
    let payload = RawValue::try_from(to_vec(transfer)?)?;
    to_vec(&Signed { signature: key.sign(payload.as_bytes()).to_bytes(), payload })
}

fn verify(message: &[u8], key: &VerifyingKey) -> Result<Transfer, Box<dyn Error>> {
    // Exact decoding leaves no room for unsigned extras around the payload.
    let signed: Signed = from_slice_exact(message)?;
    key.verify_strict(signed.payload.as_bytes(), &Signature::from_bytes(&signed.signature))
        .map_err(|_| "the signature does not match")?;
    Ok(from_slice_exact(signed.payload.as_bytes())?)
}

fn main() -> Result<(), Box<dyn Error>> {
    // A fixed key keeps the output the same. A real one comes from a random generator.
    let key = SigningKey::from_bytes(&[7; 32]);
    let message = sign(&Transfer { to: "shop".into(), amount: 5 }, &key)?;
    println!("signed:   {}", hex::encode(&message));
    println!("verified: {:?}\n", verify(&message, &key.verifying_key())?);

    let amount =
        message.windows(7).position(|bytes| bytes == b"amount\x05").ok_or("no amount")? + 6;
    let with_amount =
        |spelling: &[u8]| [&message[..amount], spelling, &message[amount + 1..]].concat();
    for (change, forged) in [
        ("5 spelled in two bytes", with_amount(&[0x18, 0x05])),
        ("5 spelled as a float", with_amount(&[0xf9, 0x45, 0x00])),
        ("an unsigned extra field", [b"\xa3\x61x\x00", &message[1..]].concat()),
        ("6 in place of 5", with_amount(&[0x06])),
    ] {
        let error = verify(&forged, &key.verifying_key()).err().ok_or("a forgery passed")?;
        println!("{change} is refused:\n  {error}");
    }
    Ok(())
}
