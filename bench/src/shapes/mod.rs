//! Shapes of data, each against the faster of the two fastest crates that check nothing.

mod dag_cbor;
mod data;
mod derived;
mod everyday;
pub mod lenient;
mod rivals;
mod wrappers;

use std::hint::black_box;

use dcbor_serde::{Options, Profile};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::report::geometric_mean;
use crate::timing::{self, Effort, Job};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// No large sort, and no text beyond ASCII.
    Ordinary,
    /// Types as applications declare them, and single small messages.
    Everyday,
    /// Messages beyond ASCII that are in NFC already.
    Prose,
    /// A large sort, or work for NFC, which the peers do not do.
    Checked,
    /// Under `Profile::Cde`.
    Cde,
    /// Under `Profile::DagCbor`, against `serde_ipld_dagcbor`.
    DagCbor,
    /// Lenient reading of canonical input, against strict reading.
    Lenient,
    /// Lenient reading of other input, against `ciborium`.
    Respelled,
    /// With our derive, against the peers with serde's.
    Derived,
    /// With our derive, against `zerocbor` with its own.
    Zerocbor,
    /// Against the peers with the nearest type that they have, or against something else.
    Other,
}

/// Our speed divided by the peer's.
#[derive(Debug)]
pub struct Row {
    pub group: Group,
    pub name: &'static str,
    pub encode: Option<f64>,
    pub decode: Option<f64>,
}

pub struct Sweep<'a> {
    effort: Effort,
    only: Option<&'a str>,
    group: Group,
    rows: Vec<Row>,
}

fn job<'a, R>(mut run: impl FnMut() -> R + 'a) -> Job<'a> {
    Box::new(move || drop(black_box(run())))
}

/// The jobs of encoding and decoding, if `value` comes back.
fn jobs<'a, T: PartialEq>(
    value: &'a T,
    encode: impl Fn(&T) -> Option<Vec<u8>> + 'a,
    decode: impl Fn(&[u8]) -> Option<T> + 'a,
) -> Option<[Job<'a>; 2]> {
    let bytes = encode(value)?;
    // Normalizing changes a value, so it is the second trip that must change nothing.
    let back = decode(&bytes)?;
    (back == *value || decode(&encode(&back)?)? == back).then_some(())?;
    Some([job(move || encode(black_box(value))), job(move || decode(black_box(&bytes)))])
}

fn plain_peers<T: Serialize + DeserializeOwned + PartialEq>(value: &T) -> Vec<[Job<'_>; 2]> {
    let cbor4ii = jobs(
        value,
        |v| cbor4ii::serde::to_vec(Vec::new(), v).ok(),
        |b| cbor4ii::serde::from_slice(b).ok(),
    );
    let serde_cbor =
        jobs(value, |v| serde_cbor::to_vec(v).ok(), |b| serde_cbor::from_slice(b).ok());
    cbor4ii.into_iter().chain(serde_cbor).collect()
}

impl Sweep<'_> {
    fn wants(&self, name: &str) -> bool {
        self.only.is_none_or(|only| only == format!("{:?}", self.group) || name.contains(only))
    }

    fn options(&self) -> Options {
        Options::new().profile(match self.group {
            Group::Cde => Profile::Cde,
            Group::DagCbor => Profile::DagCbor,
            _ => Profile::Dcbor,
        })
    }

    fn shape<T: Serialize + DeserializeOwned + PartialEq>(&mut self, name: &'static str, value: T) {
        if self.wants(name) {
            self.against(name, &value, plain_peers(&value));
        }
    }

    /// `ours` against the peers on `theirs`, which is the same data under another derive.
    fn twins<T, U>(&mut self, name: &'static str, ours: T, theirs: U)
    where
        T: Serialize + DeserializeOwned + PartialEq,
        U: Serialize + DeserializeOwned + PartialEq,
    {
        if self.wants(name) {
            self.against(name, &ours, plain_peers(&theirs));
        }
    }

    fn against<T>(&mut self, name: &'static str, value: &T, peers: Vec<[Job<'_>; 2]>)
    where
        T: Serialize + DeserializeOwned + PartialEq,
    {
        if !self.wants(name) {
            return;
        }
        let options = self.options();
        let ours = jobs(value, |v| options.to_vec(v).ok(), |b| options.from_slice(b).ok());
        assert!(!peers.is_empty(), "no peer round-trips {name}");
        let mut all = Vec::from_iter(
            ours.expect("it round-trips").into_iter().chain(peers.into_iter().flatten()),
        );
        let seconds = timing::medians(&mut all, self.effort);
        let [encode, decode] = [0, 1].map(|task| {
            seconds[2 + task..]
                .iter()
                .step_by(2)
                .map(|peer| peer / seconds[task])
                .min_by(f64::total_cmp)
        });
        self.rows.push(Row { group: self.group, name, encode, decode });
    }

    /// One way to decode against another.
    fn decoding(&mut self, name: &'static str, ours: Job<'_>, other: Job<'_>) {
        if self.wants(name) {
            let seconds = timing::medians(&mut [Box::new(ours), Box::new(other)], self.effort);
            self.rows.push(Row {
                group: self.group,
                name,
                encode: None,
                decode: Some(seconds[1] / seconds[0]),
            });
        }
    }
}

/// Times each shape, or only those whose group is `only` or whose name holds it.
pub fn run(effort: Effort, only: Option<&str>) -> Vec<Row> {
    let mut sweep = Sweep { effort, only, group: Group::Ordinary, rows: Vec::new() };
    for (group, shapes) in [
        (Group::Ordinary, data::ordinary as fn(&mut Sweep<'_>)),
        (Group::Everyday, everyday::types),
        (Group::Prose, everyday::prose),
        (Group::Checked, data::checked),
        (Group::Cde, data::cde),
        (Group::DagCbor, dag_cbor::all),
        (Group::Lenient, lenient::against_strict),
        (Group::Respelled, lenient::against_ciborium),
        (Group::Derived, derived::against_serde),
        (Group::Zerocbor, rivals::against_zerocbor),
        (Group::Other, rivals::against_minicbor),
        (Group::Other, wrappers::all),
    ] {
        sweep.group = group;
        shapes(&mut sweep);
    }
    sweep.rows
}

pub fn print(rows: &[Row]) {
    let cell = |ratio: Option<f64>| ratio.map_or(String::new(), |ratio| format!("{ratio:.2}"));
    for group in rows.chunk_by(|a, b| a.group == b.group) {
        let title = match group[0].group {
            Group::Ordinary => "ordinary shapes",
            Group::Everyday => "everyday types",
            Group::Prose => "everyday prose",
            Group::Zerocbor => "our derive, against `zerocbor`'s",
            Group::Checked => "large sorts, and text beyond ASCII",
            Group::Cde => "under CDE",
            Group::DagCbor => "under DAG-CBOR, against `serde_ipld_dagcbor`",
            Group::Lenient => "lenient reading of canonical input, against strict",
            Group::Respelled => "lenient reading of other input, against `ciborium`",
            Group::Derived => "our derive, against the peers with serde's",
            Group::Other => "others",
        };
        println!("\n| {title} | encode | decode |\n| --- | --: | --: |");
        group.iter().for_each(|row| {
            println!("| {} | {} | {} |", row.name, cell(row.encode), cell(row.decode))
        });
        if group[0].group != Group::Other {
            let bold =
                |mean: Option<f64>| mean.map_or(String::new(), |mean| format!("**{mean:.2}**"));
            let encode = bold(geometric_mean(group.iter().filter_map(|row| row.encode)));
            let decode = bold(geometric_mean(group.iter().filter_map(|row| row.decode)));
            println!("| **geometric mean** | {encode} | {decode} |");
        }
    }
}
