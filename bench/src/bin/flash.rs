//! What each format adds to the program in `bench/device`. Arguments are passed on to `cargo build`.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn size(feature: &str) -> Result<f64, Box<dyn Error>> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release", "--message-format=json", "--features", feature]);
    cargo
        .args(env::args().skip(1))
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("device"));
    let output = cargo.output()?;
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let program =
        messages.flatten().find_map(|message| Some(message["executable"].as_str()?.to_owned()));
    let failure = || format!("the build failed\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(fs::metadata(program.ok_or_else(failure)?)?.len() as f64)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("| four messages with | flash added | ÷ `ciborium`'s |\n| --- | --: | --: |");
    let (empty, mut first) = (size("")?, None);
    for (title, feature) in [
        ("`ciborium`", "ciborium"),
        ("`minicbor-serde`", "minicbor-serde"),
        ("this crate and serde's derive", "serde-derive"),
        ("this crate and its own derive", "own-derive"),
    ] {
        let added = size(feature)? - empty;
        println!(
            "| {title} | {:.0} KB | {:.2} |",
            added / 1000.0,
            added / *first.get_or_insert(added)
        );
    }
    Ok(())
}
