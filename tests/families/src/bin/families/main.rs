//! The command. `README.md` says how to use it.

mod args;
mod project;

use std::collections::BTreeMap;
use std::process::ExitCode;

use args::{Args, USAGE};
use families::model::{Derive, Way};
use families::{generate, source};
use project::{Project, Roots};

/// How many families one compiler takes at once.
const BATCH: usize = 5 * generate::KIN as usize;

fn main() -> ExitCode {
    if std::env::args().any(|word| word == "--help" || word == "-h") {
        println!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    let outcome = Args::parse(std::env::args().skip(1))
        .map_err(|mistake| format!("{mistake}\n\n{USAGE}"))
        .and_then(|args| run(&args).map_err(|error| error.to_string()));
    match outcome {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}

/// Returns how many families failed.
fn run(args: &Args) -> std::io::Result<usize> {
    let mut seeds = args.seed..args.seed + args.count;
    if args.print {
        seeds.for_each(|seed| println!("// Family {seed}\n{}", types(seed, args)));
        return Ok(0);
    }
    let project = Project::create(args)?;
    let (mut passed, mut failed) = (0, 0);
    let [mut counts, mut laws] = [const { BTreeMap::<String, usize>::new() }; 2];
    while !seeds.is_empty() {
        let some = Vec::from_iter(seeds.by_ref().take(BATCH * args.jobs));
        let mut verdicts = project.run(&some, Roots::First)?;
        if !args.quick {
            let failures =
                verdicts.iter().filter(|(_, verdict)| verdict.is_err()).map(|(seed, _)| *seed);
            let smallest = project.run(&Vec::from_iter(failures), Roots::All)?;
            verdicts.extend(smallest.into_iter().filter(|(_, verdict)| verdict.is_err()));
        }
        for (seed, verdict) in verdicts {
            match verdict {
                Ok(lines) => {
                    passed += 1;
                    for (count, what) in lines.lines().filter_map(|line| line.split_once(' ')) {
                        *counts.entry(what.into()).or_default() +=
                            count.parse::<usize>().map_err(std::io::Error::other)?;
                    }
                }
                Err(report) => {
                    failed += 1;
                    println!("Family {seed} fails. {report}");
                    let law = report.lines().next().unwrap_or_default();
                    *laws.entry(law.into()).or_default() += 1;
                }
            }
        }
        eprintln!("{} of {} families done", passed + failed, args.count);
    }
    counts.iter().for_each(|(what, count)| println!("{count:>9} {what}"));
    laws.iter().for_each(|(law, count)| println!("{count:>9} families fail with {law}"));
    println!("{passed} passed, {failed} failed");
    Ok(failed)
}

/// The family's types, with all of their attributes.
fn types(seed: u64, args: &Args) -> String {
    source::definitions(&generate::family(seed, args.splices).derived(Way::All(Derive::Keyed)), 0)
}
