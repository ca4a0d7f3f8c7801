//! Writes the starting corpus of each target, from the tests' own samples.

use std::path::Path;
use std::{fs, io};

use dcbor_serde::{Value, from_slice, to_vec};
use dcbor_serde_fuzz::common::{golden, model, rich};

fn main() -> io::Result<()> {
    let mut valid: Vec<_> = golden::rows().into_iter().map(|row| row.frozen).collect();
    valid.extend(rich::samples().iter().map(|sample| to_vec(sample).unwrap()));
    let respelled =
        valid.iter().map(|bytes| model::respell(&from_slice::<Value>(bytes).unwrap(), 1));
    let seeds: Vec<_> = valid.iter().cloned().chain(respelled).collect();
    for target in ["readers", "typed", "serializer", "lenient", "reference"] {
        let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
        fs::create_dir_all(&corpus)?;
        for (index, seed) in seeds.iter().enumerate() {
            fs::write(corpus.join(format!("seed-{index}")), seed)?;
        }
    }
    Ok(())
}
