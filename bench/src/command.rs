//! The `dcbor-serde` command against the library, and against a program of other crates.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::timing::{self, Effort, Job};
use crate::workloads::synthetic;

/// What `convert` is compared with. It runs as a process too, so both pay for starting and reading.
pub fn convert_with_peers(path: &str) -> Result<(), Box<dyn Error>> {
    let value: serde_json::Value = serde_json::from_slice(&fs::read(path)?)?;
    Ok(std::io::Write::write_all(&mut std::io::stdout(), &cbor2::to_canonical_vec(&value)?)?)
}

fn process<'a>(program: &'a Path, flag: &'a str, file: &'a Path) -> Job<'a> {
    Box::new(move || {
        let status = Command::new(program).arg(flag).arg(file).stdout(Stdio::null()).status();
        assert!(status.is_ok_and(|status| status.success()), "{} failed", program.display());
    })
}

pub fn report(binary: &Path, corpus: &Path, effort: Effort) -> Result<(), Box<dyn Error>> {
    println!("\n| the command's speed ÷ | ratio |\n| --- | --: |");
    let compare = |title: &str, ours: Job<'_>, other: Job<'_>| {
        let seconds = timing::medians(
            &mut [Box::new(ours), Box::new(other)],
            Effort { sample: Duration::ZERO, ..effort },
        );
        println!("| {title} | {:.2} |", seconds[1] / seconds[0]);
    };
    let this = std::env::current_exe()?;
    let (logs, file) = (synthetic::logs(), this.with_file_name("large.cbor"));
    let large = dcbor_serde::to_vec(&vec![&logs; 200])?;
    fs::write(&file, &large)?;
    let validate = Box::new(|| dcbor_serde::validate(&large).expect("it is valid"));
    compare(
        &format!("`check` of {} MB, against `validate` in memory", large.len() / 1_000_000),
        process(binary, "check", &file),
        validate,
    );
    fs::remove_file(&file)?;
    for name in ["twitter.json", "citm_catalog.json", "canada.json"] {
        let file = corpus.join(name);
        if file.exists() {
            let title = format!("`convert` of `{name}`, against `serde_json` and then `cbor2`");
            compare(&title, process(binary, "convert", &file), process(&this, "--convert", &file));
        }
    }
    Ok(())
}
