//! Published messages in types with no `#[dcbor]` attribute, under both derives.

use std::collections::BTreeMap;

use dcbor_serde::{ByteArray, ByteBuf, Map, MaybeTagged, Tagged, Value, Verbatim};

use crate::both::under_both_derives;
use crate::published::{exact, messages};

under_both_derives! {
    types {
        #[serde(untagged)]
        enum Cose {
            Sign1(Tagged<18, Sign1>),
            Mac0(Tagged<17, Sign1>),
            Encrypt0(Tagged<16, Recipient>),
            Encrypt(Tagged<96, Recipient>),
            Mac(Tagged<97, Mac>),
            Sign(Tagged<98, Recipient>),
            BareSign1(Sign1),
            BareEncrypt(Recipient),
        }
        struct Sign1(ByteBuf, Map, Option<ByteBuf>, ByteBuf);
        struct Mac(ByteBuf, Map, Option<ByteBuf>, ByteBuf, Vec<Recipient>);
        struct Recipient(ByteBuf, Map, Option<ByteBuf>, #[serde(default, skip_serializing_if = "Vec::is_empty")] Vec<Recipient>);
        struct Claims {
            #[serde(rename = "int:1", skip_serializing_if = "Option::is_none")] issuer: Option<String>,
            #[serde(rename = "int:2", skip_serializing_if = "Option::is_none")] subject: Option<String>,
            #[serde(rename = "int:3", skip_serializing_if = "Option::is_none")] audience: Option<String>,
            #[serde(rename = "int:4", skip_serializing_if = "Option::is_none")] expires: Option<f64>,
            #[serde(rename = "int:5", skip_serializing_if = "Option::is_none")] not_before: Option<f64>,
            #[serde(rename = "int:6")] issued_at: f64,
            #[serde(rename = "int:7", skip_serializing_if = "Option::is_none")] id: Option<ByteBuf>,
        }

        #[derive(Eq, PartialOrd, Ord)]
        #[serde(untagged)]
        enum Envelope {
            Leaf(Tagged<201, Value>),
            OldLeaf(Tagged<24, Value>),
            Wrapped(Tagged<200, Box<Envelope>>),
            Encrypted(Tagged<40002, [ByteBuf; 4]>),
            Known(u64),
            Node(Vec<Envelope>),
            Elided(ByteArray<32>),
            Assertion(BTreeMap<Envelope, Envelope>),
        }
        struct Seed { #[serde(rename = "int:1")] payload: ByteBuf, #[serde(rename = "int:2")] created: Tagged<100, i32> }
        struct Account { #[serde(rename = "int:1")] fingerprint: u32, #[serde(rename = "int:2")] outputs: Vec<Tagged<308, Output>> }
        // Serde's buffer cannot read labels, so the structs inside this choice are maps.
        #[serde(untagged)]
        enum Output {
            HdKey(Tagged<303, Labelled>),
            EcKey(Tagged<306, Labelled>),
            ScriptHash(Tagged<400, Box<Output>>),
            WitnessScriptHash(Tagged<401, Box<Output>>),
            PublicKeyHash(Tagged<403, Box<Output>>),
            WitnessPublicKeyHash(Tagged<404, Box<Output>>),
            Multisig(Tagged<406, Labelled>),
            Taproot(Tagged<409, Box<Output>>),
            Cosigner(Tagged<410, Box<Output>>),
        }
        struct Labelled(BTreeMap<i8, Value>);

        #[serde(rename_all = "camelCase")]
        struct Attestation { auth_data: ByteBuf, #[serde(flatten)] statement: Statement }
        #[serde(tag = "fmt", content = "attStmt", rename_all = "kebab-case")]
        enum Statement {
            None {},
            Packed { alg: i64, sig: ByteBuf, #[serde(skip_serializing_if = "Option::is_none")] x5c: Option<Vec<ByteBuf>> },
            AndroidKey { alg: i64, sig: ByteBuf, x5c: Vec<ByteBuf> },
            FidoU2f { sig: ByteBuf, x5c: Vec<ByteBuf> },
        }

        struct Response { documents: Vec<Document>, #[serde(flatten)] rest: Map }
        #[serde(rename_all = "camelCase")]
        struct Document { doc_type: String, issuer_signed: IssuerSigned, device_signed: Map }
        #[serde(rename_all = "camelCase")]
        struct IssuerSigned { name_spaces: BTreeMap<String, Vec<Tagged<24, Verbatim<Map>>>>, issuer_auth: Sign1 }
        struct Transcript(Tagged<24, ByteBuf>, Tagged<24, ByteBuf>, [ByteBuf; 2]);
    }

    #[test]
    #[ignore = "needs the file that DCBOR_PROTOCOLS names"]
    fn every_published_message_comes_back() {
        for message in &messages("") {
            match message.0.split_once('/').unwrap().0 {
                "cose" | "cwt" => drop(exact::<MaybeTagged<61, Cose>>(message)),
                "cwt-claims" => drop(exact::<Claims>(message)),
                "cosekey" | "ur-hdkey" | "ur-eckey" | "ur-address" => drop(exact::<Labelled>(message)),
                "envelope" => drop(exact::<Tagged<200, Envelope>>(message)),
                "ur-seed" => drop(exact::<Seed>(message)),
                "ur-psbt" => drop(exact::<ByteBuf>(message)),
                "ur-crypto-output" => drop(exact::<Output>(message)),
                "ur-crypto-account" => drop(exact::<Account>(message)),
                "webauthn" => drop(exact::<Attestation>(message)),
                "mdoc" => drop(exact::<Response>(message)),
                "mdoc-transcript" => drop(exact::<Tagged<24, dcbor_serde::Embedded<Transcript>>>(message)),
                "atproto" => drop(exact::<BTreeMap<String, Value>>(message)),
                other => panic!("no type for {other}"),
            }
        }
    }
}
