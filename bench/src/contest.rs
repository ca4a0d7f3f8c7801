//! The contestants, each called as its own docs advise, and each checked before it is timed.

use std::hint::black_box;

use cbor4ii::core::dec::Decode;
use cbor4ii::core::enc::Encode;
use cbor4ii::core::utils::{BufWriter, SliceReader};
use sacp_cbor::serde::SerdeOptions;
use sacp_cbor::{DecodeLimits, EncodeLimits};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::timing::{self, Effort, Job};

pub const OURS: &str = "dcbor_serde";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Encode,
    Decode,
    Validate,
    EncodeTree,
    DecodeTree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Ours,
    Plain,
    Deterministic,
    /// The other validators, or the other trees.
    Peer,
    /// Shown, but in no ratio.
    Reference,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub task: Task,
    pub class: Class,
    pub name: &'static str,
}

/// The results of one workload.
#[derive(Debug)]
pub struct Outcome {
    pub workload: &'static str,
    pub size: usize,
    pub seconds: Vec<(Entry, f64)>,
}

#[derive(Default)]
struct Field<'a> {
    entries: Vec<Entry>,
    jobs: Vec<Job<'a>>,
}

impl<'a> Field<'a> {
    fn enter<R>(&mut self, entry: Entry, mut job: impl FnMut() -> R + 'a) {
        self.entries.push(entry);
        self.jobs.push(Box::new(move || drop(black_box(job()))));
    }

    /// Enters an encoder and its decoder, if `value` comes back equal. Returns the encoding.
    fn codec<T: PartialEq>(
        &mut self,
        (name, value): (&'static str, &'a T),
        tasks: [Option<(Task, Class)>; 2],
        encode: impl Fn(&T) -> Option<Vec<u8>> + 'a,
        decode: impl Fn(&[u8]) -> Option<T> + 'a,
    ) -> Option<Vec<u8>> {
        let Some(bytes) = encode(value).filter(|bytes| decode(bytes).as_ref() == Some(value))
        else {
            assert_ne!(name, OURS, "the data does not round-trip");
            eprintln!("  {name} does not round-trip this data, and is left out");
            return None;
        };
        if let Some((task, class)) = tasks[0] {
            self.enter(Entry { task, class, name }, move || encode(black_box(value)));
        }
        if let Some((task, class)) = tasks[1] {
            let bytes = bytes.clone();
            self.enter(Entry { task, class, name }, move || decode(black_box(&bytes)));
        }
        Some(bytes)
    }

    fn validator(&mut self, name: &'static str, bytes: Option<Vec<u8>>, check: fn(&[u8]) -> bool) {
        let Some(bytes) = bytes else { return };
        assert!(check(&bytes), "{name} refuses its own output");
        let class = if name == OURS { Class::Ours } else { Class::Peer };
        self.enter(Entry { task: Task::Validate, class, name }, move || check(black_box(&bytes)));
    }
}

fn ciborium_to_vec<T: Serialize>(value: &T) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).ok().and(Some(bytes))
}

fn cbor4ii_tree(bytes: &[u8]) -> Option<cbor4ii::core::Value> {
    Decode::decode(&mut SliceReader::new(bytes)).ok()
}

fn sacp_limits(bytes: &[u8]) -> DecodeLimits {
    DecodeLimits::for_bytes(bytes.len())
}

/// Times every contestant on `value`, or only those that `wanted` picks.
pub fn run<T>(
    workload: &'static str,
    value: &T,
    effort: Effort,
    wanted: &dyn Fn(Entry) -> bool,
) -> Outcome
where
    T: Serialize + DeserializeOwned + PartialEq,
{
    use Class::{Deterministic, Ours, Peer, Plain, Reference};
    eprintln!("{workload}");

    // Each tree holds what its own crate writes for the value.
    let bytes = dcbor_serde::to_vec(value).expect("the workload encodes");
    let our_tree: dcbor_serde::Value = dcbor_serde::from_slice(&bytes).expect("it decodes");
    let reference = dcbor::CBOR::try_from_data(&bytes).expect("the dcbor crate reads it");
    let ciborium_tree = ciborium::Value::serialized(value).expect("ciborium takes it");
    let plain = cbor4ii::serde::to_vec(Vec::new(), value).expect("cbor4ii takes it");
    let cbor4ii_value = cbor4ii_tree(&plain).expect("cbor4ii reads it");

    let mut field = Field::default();
    let both = |class| [Some((Task::Encode, class)), Some((Task::Decode, class))];
    let trees = |class| [Some((Task::EncodeTree, class)), Some((Task::DecodeTree, class))];

    let ours = field.codec(
        (OURS, value),
        both(Ours),
        |value| dcbor_serde::to_vec(value).ok(),
        |bytes| dcbor_serde::from_slice(bytes).ok(),
    );
    field.codec(
        ("cbor4ii", value),
        both(Plain),
        |value| cbor4ii::serde::to_vec(Vec::new(), value).ok(),
        |bytes| cbor4ii::serde::from_slice(bytes).ok(),
    );
    field.codec(
        ("minicbor-serde", value),
        both(Plain),
        |value| minicbor_serde::to_vec(value).ok(),
        |bytes| minicbor_serde::from_slice(bytes).ok(),
    );
    field.codec(
        ("serde_cbor", value),
        both(Plain),
        |value| serde_cbor::to_vec(value).ok(),
        |bytes| serde_cbor::from_slice(bytes).ok(),
    );
    field.codec(("ciborium", value), both(Plain), ciborium_to_vec, |bytes| {
        ciborium::from_reader(bytes).ok()
    });
    let cbor2 = field.codec(
        ("cbor2", value),
        [Some((Task::Encode, Deterministic)), Some((Task::Decode, Plain))],
        |value| cbor2::to_canonical_vec(value).ok(),
        |bytes| cbor2::from_slice(bytes).ok(),
    );
    field.codec(
        ("serde_ipld_dagcbor", value),
        both(Deterministic),
        |value| serde_ipld_dagcbor::to_vec(value).ok(),
        |bytes| serde_ipld_dagcbor::from_slice(bytes).ok(),
    );
    let sacp = field.codec(
        ("sacp-cbor", value),
        both(Deterministic),
        |value| SerdeOptions::sorted_maps().to_vec(value, EncodeLimits::unbounded()).ok(),
        |bytes| sacp_cbor::serde::from_slice(bytes, sacp_limits(bytes)).ok(),
    );

    field.validator(OURS, ours, |bytes| dcbor_serde::validate(bytes).is_ok());
    field.validator("cbor2", cbor2, |bytes| cbor2::validate_slice(bytes).is_ok());
    field.validator("sacp-cbor", sacp, |bytes| {
        sacp_cbor::validate_canonical(bytes, sacp_limits(bytes)).is_ok()
    });

    field.codec(
        (OURS, &our_tree),
        trees(Ours),
        |tree| dcbor_serde::to_vec(tree).ok(),
        |bytes| dcbor_serde::from_slice(bytes).ok(),
    );
    field.codec(("ciborium", &ciborium_tree), trees(Peer), ciborium_to_vec, |bytes| {
        ciborium::from_reader(bytes).ok()
    });
    field.codec(
        ("cbor4ii", &cbor4ii_value),
        trees(Peer),
        |tree| {
            let mut writer = BufWriter::new(Vec::new());
            tree.encode(&mut writer).ok().map(|()| writer.into_inner())
        },
        cbor4ii_tree,
    );
    field.codec(
        ("dcbor", &reference),
        trees(Reference),
        |tree| Some(tree.to_cbor_data()),
        |bytes| dcbor::CBOR::try_from_data(bytes).ok(),
    );

    let (entries, mut jobs): (Vec<_>, Vec<_>) =
        field.entries.into_iter().zip(field.jobs).filter(|(entry, _)| wanted(*entry)).unzip();
    let seconds = entries.into_iter().zip(timing::medians(&mut jobs, effort)).collect();
    Outcome { workload, size: bytes.len(), seconds }
}
