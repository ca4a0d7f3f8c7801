//! More published protocols as derived types: those whose senders write any CBOR, or whose arrays
//! have parts.

use std::collections::BTreeMap;

use dcbor_serde::{
    ByteArray, ByteBuf, Embedded, Map, MaybeTagged, Received, Tagged, Value, Verbatim,
};

use crate::ours;
use crate::schemas::{Cose, Cwt, OneOrMore};

// SUIT, the manifests of firmware updates.
ours! {
    #[dcbor(tag = 107, optional)]
    pub struct SuitEnvelope {
        #[dcbor(key = 2)] pub authentication: Embedded<Authentication>,
        #[dcbor(key = 3)] pub manifest: Received<Embedded<Manifest>>,
        #[dcbor(key = 20)] pub install: Option<Received<Embedded<Commands>>>,
        #[dcbor(key = 23)] pub text: Option<Received<Embedded<Texts>>>,
    }
    #[dcbor(array)]
    pub struct Authentication { pub digest: Verbatim<SuitDigest>, #[dcbor(flatten)] pub signatures: Vec<Verbatim<Cose>> }
    #[dcbor(array)]
    pub enum SuitDigest { #[dcbor(key = -16)] Sha256(ByteArray<32>) }
    #[dcbor(optional)]
    pub struct Manifest {
        #[dcbor(key = 1)] version: u8,
        #[dcbor(key = 2)] sequence_number: u64,
        #[dcbor(key = 3)] common: Embedded<Common>,
        #[dcbor(key = 4)] reference: Option<String>,
        #[dcbor(key = 7)] validate: Option<Embedded<Commands>>,
        #[dcbor(key = 8)] load: Option<Embedded<Commands>>,
        #[dcbor(key = 9)] invoke: Option<Embedded<Commands>>,
        #[dcbor(key = 16)] fetch: Option<Severable<Commands>>,
        #[dcbor(key = 20)] pub install: Option<Severable<Commands>>,
        #[dcbor(key = 23)] pub text: Option<Severable<Texts>>,
    }
    #[dcbor(untagged)]
    pub enum Severable<T> { Present(Embedded<T>), Severed(SuitDigest) }
    pub struct Common { #[dcbor(key = 2)] components: Vec<Vec<ByteBuf>>, #[dcbor(key = 4)] shared: Embedded<Commands> }
    pub struct Commands(#[dcbor(groups)] Vec<Command>);
    #[dcbor(array)]
    pub enum Command {
        #[dcbor(key = 1)] CheckVendor(u8),
        #[dcbor(key = 2)] CheckClass(u8),
        #[dcbor(key = 3)] CheckImage(u8),
        #[dcbor(key = 5)] CheckSlot(u8),
        #[dcbor(key = 12)] SetComponent(u8),
        #[dcbor(key = 15)] TryEach(Vec<Embedded<Commands>>),
        #[dcbor(key = 20)] Override(Parameters),
        #[dcbor(key = 21)] Fetch(u8),
        #[dcbor(key = 22)] Copy(u8),
        #[dcbor(key = 23)] Invoke(u8),
    }
    #[dcbor(optional)]
    pub struct Parameters {
        #[dcbor(key = 1)] vendor: Option<uuid::Uuid>,
        #[dcbor(key = 2)] class: Option<uuid::Uuid>,
        #[dcbor(key = 3)] digest: Option<Embedded<SuitDigest>>,
        #[dcbor(key = 5)] slot: Option<u8>,
        #[dcbor(key = 14)] size: Option<u64>,
        #[dcbor(key = 21)] uri: Option<String>,
        #[dcbor(key = 22)] source: Option<u8>,
    }
    pub struct Text { #[dcbor(key = 1)] description: String, #[serde(flatten)] components: BTreeMap<Vec<ByteBuf>, BTreeMap<u8, String>> }
}
type Texts = BTreeMap<String, Text>;

// CoRIM, CoMID, CoSWID and EAT, for remote attestation.
ours! {
    #[dcbor(tag = 501, optional)]
    pub struct Corim {
        #[dcbor(key = 0)] id: Id,
        #[dcbor(key = 1)] tags: Vec<Tagged<506, Verbatim<Comid>>>,
        #[dcbor(key = 2)] dependents: Option<Vec<Locator>>,
        #[dcbor(key = 3)] profile: Option<Id>,
        #[dcbor(key = 5)] entities: Option<Vec<Entity>>,
    }
    #[dcbor(untagged)]
    pub enum Id { #[dcbor(tag = 37)] Uuid(uuid::Uuid), #[dcbor(tag = 111)] Oid(ByteBuf), Bytes(ByteBuf), Text(String), Number(u64) }
    pub struct Locator { #[dcbor(key = 0, tag = 32)] href: String }
    pub struct Entity { #[dcbor(key = 0)] name: String, #[dcbor(key = 1, tag = 32)] registry: String, #[dcbor(key = 2)] roles: Vec<u8> }
    #[dcbor(optional)]
    pub struct Comid {
        #[dcbor(key = 1)] identity: Identity,
        #[dcbor(key = 2)] entities: Option<Vec<Entity>>,
        #[dcbor(key = 3)] linked: Option<Vec<Identity>>,
        #[dcbor(key = 4)] triples: Triples,
    }
    #[dcbor(optional)]
    pub struct Identity { #[dcbor(key = 0)] id: Id, #[dcbor(key = 1)] version_or_relation: Option<u8> }
    #[dcbor(optional)]
    pub struct Triples { #[dcbor(key = 0)] reference: Option<Vec<Triple>>, #[dcbor(key = 1)] endorsed: Option<Vec<Triple>> }
    pub struct Triple(Environment, Vec<Measurement>);
    pub struct Environment { #[dcbor(key = 0)] class: Class }
    #[dcbor(optional)]
    pub struct Class { #[dcbor(key = 0)] id: Id, #[dcbor(key = 1)] vendor: Option<String>, #[dcbor(key = 2)] model: Option<String>, #[dcbor(key = 3)] layer: Option<u8> }
    #[dcbor(optional)]
    pub struct Measurement { #[dcbor(key = 0)] key: Option<Id>, #[dcbor(key = 1)] values: Measured }
    #[dcbor(optional)]
    pub struct Measured {
        #[dcbor(key = 0)] version: Option<Version>,
        #[dcbor(key = 1, tag = 552)] security_version: Option<u64>,
        #[dcbor(key = 2)] digests: Option<Vec<(i8, ByteBuf)>>,
        #[dcbor(key = 4, tag = 560)] raw: Option<ByteBuf>,
        #[dcbor(key = 5)] mask: Option<ByteBuf>,
    }
    pub struct Version { #[dcbor(key = 0)] text: String, #[dcbor(key = 1)] scheme: u16 }

    #[dcbor(optional)]
    pub struct Coswid {
        #[dcbor(key = 0)] id: String,
        #[dcbor(key = 12)] tag_version: u8,
        #[dcbor(key = 1)] name: String,
        #[dcbor(key = 13)] version: String,
        #[dcbor(key = 14)] scheme: Option<u16>,
        #[dcbor(key = 2)] entities: OneOrMore<Maker>,
        #[dcbor(key = 6)] payload: Option<Map>,
    }
    pub struct Maker { #[dcbor(key = 31)] name: String, #[dcbor(key = 33)] role: u8 }

    #[dcbor(optional)]
    pub struct Eat {
        #[dcbor(key = 10)] nonce: Option<ByteBuf>,
        #[dcbor(key = 256)] device: Option<ByteBuf>,
        #[dcbor(key = 260)] hardware_version: Option<(String, u16)>,
        #[dcbor(key = 262)] maker_boot: Option<bool>,
        #[dcbor(key = 263)] debug: Option<u8>,
        #[dcbor(key = 6)] issued_at: Option<u64>,
        #[dcbor(key = 266)] submodules: Option<BTreeMap<String, Submodule>>,
        #[dcbor(key = 272)] manifests: Option<Vec<(u16, Verbatim<Coswid>)>>,
        #[serde(flatten)] rest: Map,
    }
    #[dcbor(untagged)]
    pub enum Submodule { Claims(Box<Eat>), Token(Box<Verbatim<Cwt>>), Json(String), Digest(i8, ByteBuf) }
}

// SenML (RFC 8428), and bundles (RFC 9171).
ours! {
    #[dcbor(optional)]
    pub struct Reading {
        #[dcbor(key = -1)] base_version: Option<u8>,
        #[dcbor(key = -2)] base_name: Option<String>,
        #[dcbor(key = -3)] base_time: Option<f64>,
        #[dcbor(key = -4)] base_unit: Option<String>,
        #[dcbor(key = 0)] name: String,
        #[dcbor(key = 1)] unit: Option<String>,
        #[dcbor(key = 2)] pub value: f64,
        #[dcbor(key = 6)] pub time: Option<f64>,
    }

    #[dcbor(array)]
    pub struct Bundle<P, B> { pub primary: P, #[dcbor(flatten)] pub blocks: Vec<B> }
    #[dcbor(array, optional)]
    pub struct Primary {
        version: u8, flags: u64, crc_type: u8, destination: Endpoint, source: Endpoint, report_to: Endpoint,
        created: (u64, u64), lifetime: u64, crc: Option<ByteBuf>,
    }
    #[dcbor(array)]
    pub enum Endpoint { #[dcbor(key = 1)] Dtn(String), #[dcbor(key = 2)] Ipn((u64, u64)) }
    #[dcbor(array)]
    pub enum Block {
        #[dcbor(key = 1)] Payload { #[dcbor(flatten)] head: BlockHead, data: ByteBuf },
        #[dcbor(key = 7)] Age { #[dcbor(flatten)] head: BlockHead, milliseconds: Verbatim<u64> },
        #[dcbor(key = 10)] Hops { #[dcbor(flatten)] head: BlockHead, limit_and_count: Verbatim<(u8, u8)> },
    }
    #[dcbor(array)]
    pub struct BlockHead { number: u64, flags: u64, crc_type: u8 }
}

// Cardano's transactions.
ours! {
    #[dcbor(array)]
    pub struct Transaction<B, A> { pub body: B, witnesses: Witnesses, is_valid: bool, pub auxiliary: Option<A> }
    #[dcbor(optional)]
    pub struct Body {
        #[dcbor(key = 0)] inputs: List<Input>,
        #[dcbor(key = 1)] outputs: Vec<Output>,
        #[dcbor(key = 2)] fee: u64,
        #[dcbor(key = 3)] expires: Option<u64>,
        #[dcbor(key = 4)] certificates: Option<List<Certificate>>,
        #[dcbor(key = 5)] withdrawals: Option<BTreeMap<ByteBuf, u64>>,
        #[dcbor(key = 7)] pub auxiliary_hash: Option<ByteArray<32>>,
        #[dcbor(key = 9)] mint: Option<Assets<i64>>,
        #[dcbor(key = 11)] script_data_hash: Option<ByteArray<32>>,
        #[dcbor(key = 13)] collateral: Option<List<Input>>,
        #[dcbor(key = 14)] signers: Option<List<KeyHash>>,
        #[dcbor(key = 16)] collateral_return: Option<Output>,
        #[dcbor(key = 17)] total_collateral: Option<u64>,
        #[dcbor(key = 18)] references: Option<List<Input>>,
    }
    pub struct Input(ByteArray<32>, u32);
    #[dcbor(untagged)]
    pub enum Output {
        Legacy(ByteBuf, Amount),
        #[dcbor(optional)]
        Current { #[dcbor(key = 0)] address: ByteBuf, #[dcbor(key = 1)] amount: Amount, #[dcbor(key = 2)] datum: Option<Datum> },
    }
    #[dcbor(untagged)]
    pub enum Amount { Coin(u64), WithAssets(u64, Assets<u64>) }
    #[dcbor(array)]
    pub enum Datum { #[dcbor(key = 0)] Hash(ByteArray<32>), #[dcbor(key = 1)] Inline(Tagged<24, Verbatim<Value>>) }
    #[dcbor(array)]
    pub enum Certificate { #[dcbor(key = 0)] Register(Credential), #[dcbor(key = 2)] Delegate { who: Credential, pool: KeyHash } }
    #[dcbor(array)]
    pub enum Credential { #[dcbor(key = 0)] Key(KeyHash), #[dcbor(key = 1)] Script(KeyHash) }
    #[dcbor(optional)]
    pub struct Witnesses {
        #[dcbor(key = 0)] keys: List<(ByteArray<32>, ByteArray<64>)>,
        #[dcbor(key = 1)] scripts: Option<List<Script>>,
        #[dcbor(key = 4)] data: Option<List<Value>>,
        #[dcbor(key = 5)] redeemers: Option<Redeemers>,
        #[serde(flatten)] programs: BTreeMap<u8, List<ByteBuf>>,
    }
    #[dcbor(array)]
    pub enum Script { #[dcbor(key = 0)] Key(KeyHash), #[dcbor(key = 1)] All(Vec<Script>), #[dcbor(key = 5)] Before(u64) }
    #[dcbor(untagged)]
    pub enum Redeemers { List(Vec<Redeemer>), Map(BTreeMap<(u8, u32), (Value, Budget)>) }
    #[dcbor(array)]
    pub struct Redeemer { #[dcbor(flatten)] purpose: (u8, u32), data: Value, budget: Budget }
}
type List<T> = MaybeTagged<258, Vec<T>>;
type KeyHash = ByteArray<28>;
type Assets<N> = BTreeMap<KeyHash, BTreeMap<ByteBuf, N>>;
type Budget = (u64, u64);

impl<B, A> Transaction<B, A> {
    /// The key and signature of each witness.
    pub fn signatures(&self) -> &[(ByteArray<32>, ByteArray<64>)] {
        &self.witnesses.keys.value
    }
}
