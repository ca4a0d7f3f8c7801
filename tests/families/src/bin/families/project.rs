//! The Cargo project that generated code is compiled in. It is this package's library, with the
//! chosen checkout of `dcbor_serde`, and one program for each batch.

use std::collections::BTreeMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use families::generate;
use families::source::{self, Defined};

use crate::args::Args;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");
/// From this many families on, optimizing the derives saves more time than it takes.
const LONG_RUN: u64 = 200;

pub struct Project<'a> {
    args: &'a Args,
    folder: PathBuf,
}

/// Which types of a family go on trial.
#[derive(Clone, Copy, PartialEq)]
pub enum Roots {
    First,
    All,
}

impl<'a> Project<'a> {
    pub fn create(args: &'a Args) -> Result<Self> {
        let library = args
            .library
            .canonicalize()
            .map_err(|error| Error::other(format!("{:?}: {error}", args.library)))?;
        let is_long = args.count >= LONG_RUN;
        let mut hasher = DefaultHasher::new();
        (&library, is_long).hash(&mut hasher);
        let package = Path::new(PACKAGE);
        let folder = package.join(format!("target/project-{:08x}", hasher.finish() as u32));
        fs::create_dir_all(&folder)?;

        let mut manifest = fs::read_to_string(package.join("Cargo.toml"))?
            .replace(r#""../..""#, &format!("{library:?}"));
        manifest += &format!("\n[lib]\npath = {:?}\n", package.join("src/lib.rs"));
        if is_long {
            manifest += "[profile.dev.build-override]\nopt-level = 2\n";
        }
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(package.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { args, folder })
    }

    /// Compiles and runs the families. One that does not compile has the compiler's words as its report.
    pub fn run(&self, seeds: &[u64], roots: Roots) -> Result<BTreeMap<u64, Verdict>> {
        let mut verdicts = BTreeMap::new();
        let mut seeds = seeds.to_vec();
        while !seeds.is_empty() {
            let batches = Vec::from_iter(seeds.chunks(seeds.len().div_ceil(self.args.jobs)));
            self.write(&batches, roots)?;
            let build = self.build()?;
            let messages = String::from_utf8_lossy(&build.stderr);
            for &seed in &seeds {
                let own = Vec::from_iter(
                    messages.lines().filter(|line| line.contains(&format!("family_{seed}.rs"))),
                );
                if !own.is_empty() {
                    verdicts.insert(seed, Err(self.compile_report(seed, &own)));
                }
            }
            if build.status.success() {
                for (number, batch) in batches.iter().enumerate() {
                    for &seed in *batch {
                        verdicts.entry(seed).or_insert(self.try_family(number, seed)?);
                    }
                }
            } else if !seeds.iter().any(|seed| verdicts.contains_key(seed)) {
                return Err(Error::other(format!("the build failed:\n{messages}")));
            }
            seeds.retain(|seed| !verdicts.contains_key(seed));
        }
        Ok(verdicts)
    }

    fn write(&self, batches: &[&[u64]], roots: Roots) -> Result<()> {
        let programs = self.folder.join("src/bin");
        if programs.exists() {
            fs::remove_dir_all(&programs)?;
        }
        for (number, batch) in batches.iter().enumerate() {
            let folder = programs.join(format!("batch_{number}"));
            fs::create_dir_all(&folder)?;
            let (mut modules, mut list) = (String::new(), String::new());
            let mut defined = Defined::new();
            for &seed in *batch {
                fs::write(
                    folder.join(format!("family_{seed}.rs")),
                    self.module(seed, roots, &mut defined),
                )?;
                modules += &format!("mod family_{seed};\n");
                list += &format!("({seed}, family_{seed}::SUBJECTS), ");
            }
            let call = format!("families::laws::main(&[{list}], {})", self.args.splices);
            fs::write(
                folder.join("main.rs"),
                format!("{modules}fn main() -> std::process::ExitCode {{ {call} }}\n"),
            )?;
        }
        Ok(())
    }

    /// Each other format compiles the types once more, so only some families get one.
    fn module(&self, seed: u64, roots: Roots, defined: &mut Defined) -> String {
        let family = generate::family(seed, self.args.splices);
        let mut extras = [(); 4].map(|()| Vec::from_iter(self.args.lenient.then_some("lenient")));
        let [serde, _, keyed, _] = &mut extras;
        if family.is_plain {
            serde.push("json");
            serde.extend(self.args.dag_cbor.then_some("ipld"));
            keyed.extend((seed / generate::KIN % 4 == 0).then_some("json"));
        }
        let roots = if roots == Roots::All { family.defs.len() } else { 1 };
        source::module(&format!("family_{seed}"), &family, roots, &extras, defined)
    }

    fn build(&self) -> Result<Output> {
        let features =
            [("laws", true), ("lenient", self.args.lenient), ("dag-cbor", self.args.dag_cbor)];
        let features =
            Vec::from_iter(features.into_iter().filter_map(|(name, is_on)| is_on.then_some(name)));
        Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
            .args([
                "build", "--quiet", "--bins", "--keep-going", "--message-format=short",
                "--color=never",
            ])
            .args(["--target-dir=target", "--features", &features.join(",")])
            .arg(format!("--jobs={}", self.args.jobs))
            .current_dir(&self.folder)
            .output()
    }

    fn compile_report(&self, seed: u64, messages: &[&str]) -> String {
        let types = crate::types(seed, self.args);
        format!(
            "laws 2 and 3: the compiler has an error or a warning\n{types}{}\n",
            messages.join("\n")
        )
    }

    fn try_family(&self, batch: usize, seed: u64) -> Result<Verdict> {
        let program = self.folder.join(format!("target/debug/batch_{batch}"));
        let output = Command::new(program).arg(seed.to_string()).output()?;
        let [printed, errors] =
            [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text).into_owned());
        Ok(match output.status.success() {
            true => Ok(printed),
            false if !printed.is_empty() => Err(printed),
            false => {
                let types = crate::types(seed, self.args);
                Err(format!("law 4: a crash\n{types}{}{errors}", output.status))
            }
        })
    }
}

/// Lines of a count and what was counted, or a report whose first line is the law.
pub type Verdict = std::result::Result<String, String>;
