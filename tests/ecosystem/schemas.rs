//! Published protocols as derived types, with no impl written by hand.

use std::collections::BTreeMap;

use dcbor_serde::{
    ByteArray, ByteBuf, Embedded, Map, MaybeTagged, RawValue, Received, Tagged, Value, Verbatim,
};

use crate::ours;

// COSE (RFC 9052) and CWT (RFC 8392).
ours! {
    pub enum Cose {
        #[dcbor(tag = 18)] Sign1(Sign1),
        #[dcbor(tag = 17)] Mac0(Sign1),
        #[dcbor(tag = 16)] Encrypt0(Recipient),
        #[dcbor(tag = 96)] Encrypt(Recipient),
        #[dcbor(tag = 97)] Mac(Mac),
        #[dcbor(tag = 98)] Sign(Sign),
        #[dcbor(untagged)] BareSign1(Sign1),
        #[dcbor(untagged)] BareEncrypt(Recipient),
    }
    #[dcbor(array)]
    pub struct Sign1 { pub protected: Verbatim<Header>, pub unprotected: Header, pub payload: Option<ByteBuf>, pub signature: ByteBuf }
    #[dcbor(array)]
    pub struct Sign { pub protected: Verbatim<Header>, pub unprotected: Header, payload: Option<ByteBuf>, signatures: Vec<Signature> }
    #[dcbor(array)]
    pub struct Signature { protected: Verbatim<Header>, unprotected: Header, signature: ByteBuf }
    #[dcbor(array)]
    pub struct Mac { pub protected: Verbatim<Header>, pub unprotected: Header, payload: Option<ByteBuf>, tag: ByteBuf, recipients: Vec<Recipient> }
    #[dcbor(array)]
    pub struct Recipient {
        pub protected: Verbatim<Header>,
        pub unprotected: Header,
        ciphertext: Option<ByteBuf>,
        #[dcbor(optional)] recipients: Option<Vec<Recipient>>,
    }
    #[dcbor(optional)]
    pub struct Header {
        #[dcbor(key = 1)] pub alg: Option<Algorithm>,
        #[dcbor(key = 4)] pub kid: Option<KeyId>,
        #[dcbor(key = 5, bytes)] pub iv: Option<Vec<u8>>,
        #[dcbor(key = 7)] countersignature: Option<OneOrMore<Box<Signature>>>,
        #[dcbor(key = -1)] ephemeral_key: Option<Key>,
        #[serde(flatten)] pub rest: Map,
    }
    #[serde(untagged)] pub enum OneOrMore<T> { One(T), More(Vec<T>) }
    #[serde(untagged)] pub enum KeyId { Bytes(ByteBuf), Text(String) }
    pub enum Algorithm { #[dcbor(key = -7)] Es256, #[dcbor(key = -8)] EdDsa, #[serde(untagged)] Other(i64) }

    #[dcbor(optional)]
    pub struct Key { #[dcbor(key = 2)] kid: Option<ByteBuf>, #[dcbor(key = 3)] alg: Option<Algorithm>, #[serde(flatten)] pub material: Material }
    #[serde(tag = "kty")]
    #[dcbor(key = 1)]
    pub enum Material {
        #[dcbor(key = 1)] Okp { #[dcbor(key = -1)] curve: u8, #[dcbor(key = -2)] x: ByteBuf },
        #[dcbor(key = 2, optional)]
        Ec2 { #[dcbor(key = -1)] curve: u8, #[dcbor(key = -2)] x: ByteBuf, #[dcbor(key = -3)] y: Y, #[dcbor(key = -4)] d: Option<ByteBuf> },
        #[dcbor(key = 3)] Rsa { #[dcbor(key = -1)] n: ByteBuf, #[dcbor(key = -2)] e: ByteBuf },
        #[dcbor(key = 4)] Symmetric { #[dcbor(key = -1)] k: ByteBuf },
    }
    #[serde(untagged)] pub enum Y { Coordinate(ByteBuf), Sign(bool) }

    #[dcbor(optional)]
    pub struct Claims {
        #[dcbor(key = 1)] issuer: Option<String>,
        #[dcbor(key = 2)] subject: Option<String>,
        #[dcbor(key = 3)] audience: Option<String>,
        #[dcbor(key = 4)] expires: Option<f64>,
        #[dcbor(key = 5)] not_before: Option<f64>,
        #[dcbor(key = 6)] issued_at: Option<f64>,
        #[dcbor(key = 7, bytes)] id: Option<Vec<u8>>,
    }
}
pub type Cwt = MaybeTagged<61, Cose>;

// Gordian Envelope, and the UR types of Blockchain Commons.
ours! {
    #[derive(Eq, PartialOrd, Ord)]
    #[dcbor(untagged)]
    pub enum Envelope {
        #[dcbor(tag = 201)] Leaf(RawValue),
        #[dcbor(tag = 24)] OldLeaf(RawValue),
        #[dcbor(tag = 200)] Wrapped(Box<Envelope>),
        #[dcbor(tag = 40002, array)]
        Encrypted { ciphertext: ByteBuf, nonce: ByteArray<12>, auth: ByteArray<16>, digest: Embedded<Tagged<40001, ByteArray<32>>> },
        Known(u64),
        Elided(ByteArray<32>),
        Node(Vec<Envelope>),
        Assertion(BTreeMap<Envelope, Envelope>),
    }
    #[dcbor(optional)]
    pub struct Seed { #[dcbor(key = 1)] payload: ByteBuf, #[dcbor(key = 2, tag = 100)] created: Option<i32> }
    #[dcbor(optional)]
    pub struct EcKey { #[dcbor(key = 2)] private: Option<bool>, #[dcbor(key = 3)] data: ByteBuf }
    pub struct Address { #[dcbor(key = 3)] data: ByteBuf }
    #[dcbor(optional)]
    pub struct HdKey {
        #[dcbor(key = 1)] master: Option<bool>,
        #[dcbor(key = 3, bytes)] data: [u8; 33],
        #[dcbor(key = 4, bytes)] chain_code: Option<[u8; 32]>,
        #[dcbor(key = 6, tag = 304)] origin: Option<KeyPath>,
        #[dcbor(key = 7, tag = 304)] children: Option<KeyPath>,
        #[dcbor(key = 8)] parent: Option<u32>,
    }
    #[dcbor(optional)]
    pub struct KeyPath { #[dcbor(key = 1, groups)] components: Vec<Component>, #[dcbor(key = 2)] source: Option<u32>, #[dcbor(key = 3)] depth: Option<u8> }
    #[dcbor(array)] pub struct Component { child: Child, hardened: bool }
    #[serde(untagged)] pub enum Child { Index(u32), Range(Vec<u32>) }
    pub enum Output {
        #[dcbor(tag = 303)] HdKey(HdKey),
        #[dcbor(tag = 306)] EcKey(EcKey),
        #[dcbor(tag = 400)] ScriptHash(Box<Output>),
        #[dcbor(tag = 401)] WitnessScriptHash(Box<Output>),
        #[dcbor(tag = 403)] PublicKeyHash(Box<Output>),
        #[dcbor(tag = 404)] WitnessPublicKeyHash(Box<Output>),
        #[dcbor(tag = 406)] Multisig { #[dcbor(key = 1)] threshold: u8, #[dcbor(key = 2)] keys: Vec<Output> },
        #[dcbor(tag = 409)] Taproot(Box<Output>),
        #[dcbor(tag = 410)] Cosigner(Box<Output>),
    }
    pub struct Account { #[dcbor(key = 1)] fingerprint: u32, #[dcbor(key = 2)] outputs: Vec<Tagged<308, Output>> }
}

// WebAuthn, and mdoc (ISO 18013-5).
ours! {
    #[serde(rename_all = "camelCase")]
    pub struct Attestation { pub auth_data: ByteBuf, #[serde(flatten)] statement: Statement }
    #[serde(tag = "fmt", content = "attStmt", rename_all = "kebab-case")]
    pub enum Statement {
        None {},
        Packed { alg: Algorithm, sig: ByteBuf, #[dcbor(optional)] x5c: Option<Vec<ByteBuf>> },
        AndroidKey { alg: Algorithm, sig: ByteBuf, x5c: Vec<ByteBuf> },
        FidoU2f { sig: ByteBuf, x5c: Vec<ByteBuf> },
    }

    pub struct Response { version: String, pub documents: Vec<Document>, status: u8 }
    #[serde(rename_all = "camelCase")]
    pub struct Document { doc_type: String, pub issuer_signed: IssuerSigned, device_signed: DeviceSigned }
    #[serde(rename_all = "camelCase")]
    pub struct DeviceSigned { name_spaces: Tagged<24, Verbatim<Map>>, device_auth: DeviceAuth }
    #[serde(rename_all = "camelCase")]
    pub enum DeviceAuth { DeviceMac(Sign1), DeviceSignature(Sign1) }
    #[serde(rename_all = "camelCase")]
    pub struct IssuerSigned { pub name_spaces: BTreeMap<String, Vec<Item>>, pub issuer_auth: Sign1 }
    #[serde(rename_all = "camelCase")]
    pub struct Element { #[serde(rename = "digestID")] pub digest_id: u32, pub element_identifier: String, pub element_value: Value }
    #[serde(rename_all = "camelCase")]
    pub struct SecurityObject { pub value_digests: BTreeMap<String, BTreeMap<u32, ByteArray<32>>> }

    #[dcbor(array)]
    pub struct Transcript { #[dcbor(tag = 24)] engagement: Verbatim<Engagement>, #[dcbor(tag = 24)] reader: Verbatim<Key>, handover: [ByteBuf; 2] }
    pub struct Engagement { #[dcbor(key = 0)] version: String, #[dcbor(key = 1)] security: (u8, Tagged<24, Verbatim<Key>>) }
}
type Item = Received<Tagged<24, Verbatim<Element>>>;
