//! Copies the COSE recipe out of the manual, so that the tests try the very code that users read.

use std::path::Path;
use std::{env, fs};

const PAGE: &str = "../../docs/protocols.md";

fn main() {
    println!("cargo::rerun-if-changed={PAGE}");
    let page = fs::read_to_string(PAGE).expect("the page");
    let recipe = page
        .split("```")
        .find_map(|block| block.strip_prefix("rust").filter(|code| code.contains("fn verify(")));
    let target = Path::new(&env::var_os("OUT_DIR").expect("OUT_DIR")).join("cose_recipe.rs");
    fs::write(target, recipe.expect("a block with `fn verify`")).expect("a writable OUT_DIR");
}
