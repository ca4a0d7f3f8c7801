//! What the format costs an application of 120 derived types in build time and code size.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use fastrand::Rng;

const TYPES: usize = 120;
const NAMES: &str = "id name kind created_at updated_at owner status count total price label note parent \
                     items flags version source target level size region enabled weight tags";

/// Four structs to each enum, whose fields are scalars, collections and earlier types.
fn types() -> Result<String, std::fmt::Error> {
    let (mut source, rng) = (String::new(), &mut Rng::with_seed(1));
    for index in 0..TYPES {
        let mut names: Vec<_> = NAMES.split(' ').collect();
        rng.shuffle(&mut names);
        let count = rng.usize(3..13);
        let mut fields = names[..count].iter().map(|name| {
            let other = if index == 0 { "u8".into() } else { format!("T{}", rng.usize(..index)) };
            let all = [
                "u32", "u64", "i64", "bool", "f64", "String", "String", "Option<String>",
                "Vec<String>", "Option<Box<@>>", "Vec<@>", "BTreeMap<String, @>",
            ];
            format!("{name}: {}", all[rng.usize(..all.len())].replace('@', &other))
        });
        source += "#[derive(Serialize, Deserialize)]\n";
        if index % 5 == 4 {
            let (first, rest) =
                (fields.next().unwrap_or_default(), Vec::from_iter(fields.take(3)).join(", "));
            writeln!(
                source,
                "enum T{index} {{ Idle, Count(u32), Pair(u8, String), One {{ {first} }}, More {{ {rest} }} }}"
            )?;
        } else {
            writeln!(source, "struct T{index} {{ {} }}", Vec::from_iter(fields).join(", "))?;
        }
    }
    Ok(source)
}

/// Builds `source`, and returns the seconds of CPU time, on which other work has little effect.
fn build(folder: &Path, source: &str) -> Result<f64, Box<dyn Error>> {
    fs::write(folder.join("src/main.rs"), source)?;
    let script = r#""$0" build --quiet --release --target-dir target && times"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO")]).current_dir(folder).stderr(Stdio::inherit());
    // The last line has the user and system time of the shell's children, as in `1m2.5s 0m0.4s`.
    let output = String::from_utf8(shell.output()?.stdout)?;
    let seconds = |time: &str| {
        let (minutes, seconds) = time.strip_suffix('s')?.split_once('m')?;
        Some(60.0 * minutes.parse::<f64>().ok()? + seconds.parse::<f64>().ok()?)
    };
    let total = output.lines().last().and_then(|line| line.split(' ').map(seconds).sum());
    Ok(total.ok_or("the build failed")?)
}

/// The seconds that building the application itself takes, and the size of its binary.
fn measure(folder: &Path, derive: &str, format: &str) -> Result<(f64, u64), Box<dyn Error>> {
    let calls: String = (0..TYPES).map(|index| format!("trip::<T{index}>(&input);\n")).collect();
    let source = format!(
        "use std::collections::BTreeMap;\nuse {derive}::{{Deserialize, Serialize}};\n{}
        fn trip<T: Serialize + serde::de::DeserializeOwned>(input: &[u8]) {{
            if let Ok(value) = {format}::from_slice::<T>(input) {{ println!(\"{{:?}}\", {format}::to_vec(&value)); }}
        }}
        fn main() {{ let input = std::fs::read(\"input\").unwrap(); {calls} }}",
        types()?
    );
    let seconds = build(folder, &source)?;
    Ok((seconds, fs::metadata(folder.join("target/release/application"))?.len()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = env::current_exe()?.with_file_name("application");
    fs::create_dir_all(folder.join("src"))?;
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let manifest = format!(
        "[package]\nname = \"application\"\nedition = \"2024\"\n[workspace]\n[profile.release]\nstrip = true\n[dependencies]
        dcbor_serde = {{ path = {library:?}, features = [\"derive\"] }}
        serde = {{ version = \"1\", features = [\"derive\"] }}\nserde_json = \"1\"\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    // This builds the dependencies, which do not count.
    build(&folder, "fn main() {}")?;
    println!(
        "| 120 types with | CPU time of a release build | ÷ `serde_json`'s | binary | ÷ `serde_json`'s |\n| --- | --: | --: | --: | --: |"
    );
    let mut first = None;
    for (title, derive, format) in [
        ("`serde_json`", "serde", "serde_json"),
        ("this crate and serde's derive", "serde", "dcbor_serde"),
        ("this crate and its own derive", "dcbor_serde::derive", "dcbor_serde"),
    ] {
        let (seconds, size) = measure(&folder, derive, format)?;
        let (base_seconds, base_size) = *first.get_or_insert((seconds, size));
        let (time, room) = (seconds / base_seconds, size as f64 / base_size as f64);
        println!("| {title} | {seconds:.1} s | {time:.2} | {} KB | {room:.2} |", size / 1000);
    }
    Ok(())
}
