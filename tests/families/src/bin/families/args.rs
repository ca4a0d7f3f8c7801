//! Reads the command line.

use std::path::PathBuf;

pub const USAGE: &str = "\
Generates families of types, compiles them, and holds them to the derive's laws.

Without options it runs the fixed batch.

  --seed N        the first family [default: 0]
  --count N       how many families, with consecutive seeds [default: 40]
  --library DIR   another checkout of dcbor_serde
  --without LIST  what that checkout lacks, with commas: lenient, splices, dag-cbor
  --jobs N        how many compilers run at once [default: one for each core]
  --quick         report a fault on the root type, without compiling again to find the smallest
  --print         only print the types";

pub struct Args {
    pub seed: u64,
    pub count: u64,
    pub library: PathBuf,
    pub lenient: bool,
    pub splices: bool,
    pub dag_cbor: bool,
    pub jobs: usize,
    pub quick: bool,
    pub print: bool,
}

impl Args {
    pub fn parse(mut words: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut args = Self {
            seed: 0,
            count: 40,
            library: concat!(env!("CARGO_MANIFEST_DIR"), "/../..").into(),
            lenient: true,
            splices: true,
            dag_cbor: true,
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            quick: false,
            print: false,
        };
        while let Some(option) = words.next() {
            let mut value = || words.next().ok_or(format!("{option} needs a value"));
            match option.as_str() {
                "--seed" => args.seed = number(&value()?)?,
                "--count" => args.count = number::<std::num::NonZeroU64>(&value()?)?.get(),
                "--jobs" => args.jobs = number::<std::num::NonZeroUsize>(&value()?)?.get(),
                "--library" => args.library = value()?.into(),
                "--without" => value()?.split(',').try_for_each(|part| args.go_without(part))?,

                "--quick" => args.quick = true,
                "--print" => args.print = true,
                _ => return Err(format!("{option:?} is no option")),
            }
        }
        args.seed.checked_add(args.count).ok_or("the seeds go past 2^64")?;
        Ok(args)
    }

    fn go_without(&mut self, part: &str) -> Result<(), String> {
        match part {
            "lenient" => self.lenient = false,
            "splices" => self.splices = false,
            "dag-cbor" => self.dag_cbor = false,
            _ => return Err(format!("{part:?} is not lenient, splices or dag-cbor")),
        }
        Ok(())
    }
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("{text:?} is not a number in range"))
}
