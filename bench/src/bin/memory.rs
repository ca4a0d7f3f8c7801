//! Peak memory while encoding, and while reading leniently. It is a program of its own because its allocator counts, and
//! counting would distort the times.

use dcbor_serde_bench::{growth, workloads};
use serde::Serialize;

/// `entries` is the most entries that are in open maps at once.
fn report(title: &str, value: &impl Serialize, entries: usize) {
    let mut size = 0;
    let usage = allocation_counter::measure(|| {
        size = dcbor_serde::to_vec(value).expect("it encodes").len();
    });
    let (peak, bound) = (usage.bytes_max, 3 * size + 48 * entries);
    println!("| {title} | {size} | {peak} | {bound} |");
    assert!(peak <= bound as u64, "the peak is above the bound");
}

fn main() {
    println!("\n| bytes, encoding | output | peak | bound |\n| --- | --: | --: | --: |");
    report("16 MiB under 200 levels", &growth::layers(200), 600);
    report("200,000 keys with one prefix", &growth::long_keys(200_000), 200_000);
    report("map", &workloads::synthetic::map(), 20_000);
    report("logs", &workloads::synthetic::logs(), 12);
    report("blobs", &workloads::synthetic::blobs(), 5);

    println!("\n| bytes, reading leniently | input | peak |\n| --- | --: | --: |");
    for count in [10_000, 100_000] {
        let input = growth::respelled_records(count);
        let usage = allocation_counter::measure(|| {
            dcbor_serde::from_slice_lenient::<Vec<growth::Layer>>(&input).expect("it reads");
        });
        println!("| {count} respelled records | {} | {} |", input.len(), usage.bytes_max);
    }
}
