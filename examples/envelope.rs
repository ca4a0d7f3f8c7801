//! Gordian Envelope (draft-mcnally-envelope-09) as one derived enum: a document whose parts can be
//! left out without changing its digest.

use std::collections::BTreeMap;

use dcbor_serde::derive::{Deserialize, Serialize};
use dcbor_serde::{Result, Tagged, Value, from_slice_exact, to_value, to_vec};
use sha2::{Digest, Sha256};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[dcbor(untagged)]
enum Envelope {
    #[dcbor(tag = 201)]
    Leaf(Value),
    #[dcbor(tag = 200)]
    Wrapped(Box<Envelope>),
    Elided(#[dcbor(bytes)] [u8; 32]),
    /// A subject, then its assertions in the order of their digests.
    Node(Vec<Envelope>),
    /// One predicate and its object.
    Assertion(BTreeMap<Envelope, Envelope>),
}

impl Envelope {
    fn leaf(value: impl Into<Value>) -> Self {
        Self::Leaf(value.into())
    }

    fn assertion(predicate: &str, object: &str) -> Self {
        Self::Assertion([(Self::leaf(predicate), Self::leaf(object))].into())
    }

    fn node(subject: Self, assertions: impl IntoIterator<Item = Self>) -> Result<Self> {
        let by_digest = assertions.into_iter().map(|each| Ok((each.digest()?, each)));
        let sorted: BTreeMap<_, _> = by_digest.collect::<Result<_>>()?;
        Ok(Self::Node([subject].into_iter().chain(sorted.into_values()).collect()))
    }

    fn digest(&self) -> Result<[u8; 32]> {
        let parts: Vec<&Self> = match self {
            Self::Leaf(value) => return Ok(Sha256::digest(to_vec(value)?).into()),
            Self::Elided(digest) => return Ok(*digest),
            Self::Wrapped(inner) => vec![inner],
            Self::Node(parts) => parts.iter().collect(),
            Self::Assertion(entry) => entry.iter().flat_map(<[_; 2]>::from).collect(),
        };
        let digests: Vec<_> = parts.into_iter().map(Self::digest).collect::<Result<_>>()?;
        Ok(Sha256::digest(digests.concat()).into())
    }

    fn show(&self, title: &str) -> Result<()> {
        println!("{title}: {}\n  digest {}", to_value(self)?, hex::encode(self.digest()?));
        Ok(())
    }
}

fn main() -> Result<()> {
    let knows = |name| Envelope::assertion("knows", name);
    let whole = Envelope::node(Envelope::leaf("Alice"), ["Bob", "Carol", "Edward"].map(knows))?;
    whole.show("whole")?;

    let secret = Envelope::Elided(knows("Bob").digest()?);
    let elided =
        Envelope::node(Envelope::leaf("Alice"), [secret, knows("Carol"), knows("Edward")])?;
    let sent = to_vec(&Tagged::<200, _>(elided))?;
    let received: Tagged<200, Envelope> = from_slice_exact(&sent)?;
    received.show("without Bob")?;
    assert_eq!(received.digest()?, whole.digest()?);

    Envelope::Wrapped(Envelope::leaf("Hello").into()).show("wrapped")
}
