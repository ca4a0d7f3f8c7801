//! `Profile::DagCbor`, against `serde_ipld_dagcbor` on the same bytes.

use fastrand::Rng;
use ipld_core::cid::Cid;
use ipld_core::cid::multihash::Multihash;
use ipld_core::ipld::Ipld;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::data::{list, word};
use super::{Sweep, jobs};
use crate::records;

records! {
    /// A record of the AT Protocol.
    #[serde(rename_all = "camelCase")]
    struct Post { #[serde(rename = "$type")] kind: String, text: String, langs: Vec<String>, created_at: String, reply: Option<Reference> }
    struct Reference { uri: String, cid: Cid }
    /// A block of a large file or directory.
    struct Node { size: u64, children: Vec<Cid> }
}

fn cid(r: &mut Rng) -> Cid {
    let (dag_cbor, sha256, digest) = (0x71, 0x12, [(); 32].map(|()| r.u8(..)));
    Cid::new_v1(dag_cbor, Multihash::wrap(sha256, &digest).expect("the digest fits"))
}

fn post(r: &mut Rng) -> Post {
    Post {
        kind: "app.bsky.feed.post".into(),
        text: Vec::from_iter((0..r.u8(3..25)).map(|_| word(r))).join(" "),
        langs: vec!["en".into()],
        created_at: format!("2025-03-{}T12:00:00.000Z", r.u8(10..29)),
        reply: r
            .bool()
            .then(|| Reference { uri: format!("at://{}/{}", word(r), word(r)), cid: cid(r) }),
    }
}

fn node(r: &mut Rng) -> Node {
    Node { size: r.u64(..1 << 30), children: (0..32).map(|_| cid(r)).collect() }
}

fn row<T: Serialize + DeserializeOwned + PartialEq>(
    s: &mut Sweep<'_>,
    name: &'static str,
    value: &T,
) {
    let ours = s.options().to_vec(value).ok();
    assert!(ours == serde_ipld_dagcbor::to_vec(value).ok(), "the bytes of {name} differ");
    let peer = jobs(
        value,
        |v| serde_ipld_dagcbor::to_vec(v).ok(),
        |b| serde_ipld_dagcbor::from_slice(b).ok(),
    );
    s.against(name, value, Vec::from_iter(peer));
}

pub fn all(s: &mut Sweep<'_>) {
    fn tree(value: &impl Serialize) -> Ipld {
        ipld_core::serde::to_ipld(value).expect("it is IPLD")
    }
    let (posts, nodes) = (list(1000, post), list(200, node));
    row(s, "one record", &posts[0]);
    row(s, "records", &posts);
    row(s, "blocks of links", &nodes);
    row(s, "records as `Ipld`", &tree(&posts));
    row(s, "blocks of links as `Ipld`", &tree(&nodes));
}
