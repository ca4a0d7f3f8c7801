//! Writes the starting corpus of each target, from the tests' own samples.

use std::path::Path;
use std::{fs, io};

use dcbor_serde::{Value, from_slice, to_diagnostic, to_vec};
use dcbor_serde_fuzz::common::{derived, golden, model, rich};
use dcbor_serde_fuzz::pastes::pastes;

fn main() -> io::Result<()> {
    let mut valid: Vec<_> = golden::dcbor_rows().map(|row| row.frozen).collect();
    valid.extend(rich::samples().iter().map(|sample| to_vec(sample).unwrap()));
    valid.extend(derived::samples().iter().map(|sample| to_vec(sample).unwrap()));
    let respelled =
        valid.iter().map(|bytes| model::respell(&from_slice::<Value>(bytes).unwrap(), 1));
    let mut seeds: Vec<_> = valid.iter().cloned().chain(respelled).collect();
    seeds.extend(
        golden::cde_rows().into_iter().chain(golden::dag_cbor_rows()).map(|row| row.frozen),
    );
    let mut texts =
        Vec::from_iter(seeds.iter().map(|seed| to_diagnostic(seed).unwrap().into_bytes()));
    let manual = include_str!("../../docs/command.md");
    texts.extend(manual.split('`').skip(1).step_by(2).map(Vec::from));
    // The command's first byte chooses its flags, and zero is none.
    let pasted = valid
        .iter()
        .step_by(16)
        .flat_map(|bytes| pastes(bytes))
        .map(|paste| paste.text.into_bytes());
    let typed =
        Vec::from_iter(texts.iter().cloned().chain(pasted).map(|text| [vec![0], text].concat()));
    for target in [
        "readers", "typed", "serializer", "lenient", "reference", "derived", "streaming",
        "any_sender", "dag_cbor",
    ] {
        write(target, &seeds)?;
    }
    write("notation", &[seeds, texts].concat())?;
    write("command", &typed)
}

fn write(target: &str, seeds: &[Vec<u8>]) -> io::Result<()> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    fs::create_dir_all(&corpus)?;
    seeds
        .iter()
        .enumerate()
        .try_for_each(|(index, seed)| fs::write(corpus.join(format!("seed-{index}")), seed))
}
