//! How time grows with nesting and with size.

use std::collections::HashMap;
use std::hint::black_box;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::shapes::lenient::streamed;
use crate::timing::{self, Effort, Job, pretty};

/// Its fields are out of order, so every level has to be rearranged.
#[derive(Serialize, Deserialize)]
pub struct Layer {
    inner: Option<Box<Layer>>,
    #[serde(with = "serde_bytes")]
    data: Vec<u8>,
    id: u8,
}

/// 16 MiB of bytes under this many levels.
pub fn layers(levels: usize) -> Layer {
    let core = Layer { inner: None, data: vec![7; 16 << 20], id: 0 };
    (1..levels).fold(core, |inner, _| Layer { inner: Some(inner.into()), data: Vec::new(), id: 1 })
}

/// Keys that differ only after 200 bytes.
pub fn long_keys(count: usize) -> HashMap<String, u8> {
    (0..count).map(|n| (format!("{:k<200}{n:07}", ""), 0)).collect()
}

/// One letter under marks of two classes, out of order.
fn marks(count: usize) -> String {
    format!("a{}", "\u{301}\u{316}".repeat(count / 2))
}

fn encoding<T: Serialize + 'static>(value: T) -> Job<'static> {
    Box::new(move || drop(black_box(dcbor_serde::to_vec(&value).expect("it encodes"))))
}

fn unsorted<T: Serialize + 'static>(value: T) -> Job<'static> {
    Box::new(move || {
        drop(black_box(cbor4ii::serde::to_vec(Vec::new(), &value).expect("it encodes")))
    })
}

fn validating(value: impl Serialize) -> Job<'static> {
    let bytes = dcbor_serde::to_vec(&value).expect("it encodes");
    Box::new(move || dcbor_serde::validate(black_box(&bytes)).expect("it is valid"))
}

/// Records whose fields are out of order, with no stated lengths.
pub fn respelled_records(count: u32) -> Vec<u8> {
    let record = |n| Layer { inner: None, data: vec![7; 20], id: n as u8 };
    streamed(&Vec::from_iter((0..count).map(record)))
}

fn reading_leniently<T: DeserializeOwned>(bytes: Vec<u8>) -> Job<'static> {
    Box::new(move || {
        drop(black_box(dcbor_serde::from_slice_lenient::<T>(&bytes).expect("it reads")))
    })
}

pub fn report(effort: Effort) {
    println!("\n| growth | small | large | ratio |\n| --- | --: | --: | --: |");
    let compare = |title: &str, small, large| {
        let seconds = timing::medians(&mut [small, large], effort);
        let (small, large) = (seconds[0], seconds[1]);
        println!("| {title} | {} | {} | {:.1} |", pretty(small), pretty(large), large / small);
    };
    compare("encode 16 MiB under 1 and 200 levels", encoding(layers(1)), encoding(layers(200)));
    let [few, many] = [20_000, 200_000].map(long_keys);
    compare(
        "validate 20,000 and 200,000 keys with one prefix",
        validating(&few),
        validating(&many),
    );
    compare("encode the same", encoding(few.clone()), encoding(many.clone()));
    // A crate that sorts nothing shows how much of the growth is the machine's memory.
    compare("encode the same with cbor4ii", unsorted(few), unsorted(many));
    let [few, many] = [20_000u64, 200_000].map(|count| {
        HashMap::<_, _>::from_iter((0..count).map(|n| (format!("key{}", n * 7919), n)))
    });
    compare("encode 20,000 and 200,000 short keys", encoding(few.clone()), encoding(many.clone()));
    compare("encode the same with cbor4ii", unsorted(few), unsorted(many));
    let [few, many] = [10_000, 100_000].map(respelled_records).map(reading_leniently::<Vec<Layer>>);
    compare("read 10,000 and 100,000 respelled records leniently", few, many);
    let [few, many] = [10_000u64, 100_000].map(|count| {
        let keys = HashMap::<_, _>::from_iter((0..count).map(|n| (n * 7919, 0)));
        reading_leniently::<HashMap<u64, u8>>(streamed(&keys))
    });
    compare("read 10,000 and 100,000 unsorted keys leniently", few, many);
    let [few, many] = [50_000, 500_000].map(marks);
    compare("validate 50,000 and 500,000 combining marks", validating(&few), validating(&many));
    compare("encode the same, out of order", encoding(few), encoding(many));
}
