//! Runs the benchmark, and prints its tables in Markdown.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use dcbor_serde_bench::contest::{self, Entry, Outcome};
use dcbor_serde_bench::timing::Effort;
use dcbor_serde_bench::workloads::{corpus, synthetic};
use dcbor_serde_bench::{chart, command, growth, report, shapes};
use serde::Serialize;
use serde::de::DeserializeOwned;

const USAGE: &str =
    "usage: speed [--quick] [--corpus DIR] [--chart FILE] [--command BINARY] [--only WORKLOAD] [--job TEXT]
  --only and --job narrow the run for a profiler; a job is named like 'Decode dcbor_serde'";

struct Plan {
    effort: Effort,
    corpus: PathBuf,
    chart: Option<String>,
    command: Option<PathBuf>,
    only: Option<String>,
    job: Option<String>,
    outcomes: Vec<Outcome>,
}

impl Plan {
    fn run<T>(&mut self, name: &'static str, data: impl FnOnce(&Path) -> Option<T>)
    where
        T: Serialize + DeserializeOwned + PartialEq,
    {
        let wanted = |entry: Entry| {
            self.job
                .as_ref()
                .is_none_or(|job| format!("{:?} {}", entry.task, entry.name).contains(job))
        };
        if self.only.as_ref().is_none_or(|only| only == name) {
            let outcome =
                data(&self.corpus).map(|data| contest::run(name, &data, self.effort, &wanted));
            self.outcomes.extend(outcome);
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (chart, command, only, job, outcomes) = Default::default();
    let corpus = package.join("../../shared/corpus");
    let mut plan = Plan { effort: Effort::FULL, corpus, chart, command, only, job, outcomes };
    let mut arguments = env::args().skip(1);
    while let Some(flag) = arguments.next() {
        let mut value = || arguments.next().ok_or(USAGE);
        match flag.as_str() {
            "--quick" => plan.effort = Effort::QUICK,
            "--corpus" => plan.corpus = value()?.into(),
            "--chart" => plan.chart = Some(value()?),
            "--command" => plan.command = Some(value()?.into()),
            "--convert" => return command::convert_with_peers(&value()?),
            "--only" => plan.only = Some(value()?),
            "--job" => plan.job = Some(value()?),
            _ => return Err(USAGE.into()),
        }
    }

    plan.run("twitter", |dir| corpus::load::<corpus::Twitter>(&dir.join("twitter.json")));
    plan.run("citm", |dir| corpus::load::<corpus::Catalog>(&dir.join("citm_catalog.json")));
    plan.run("canada", |dir| corpus::load::<corpus::Canada>(&dir.join("canada.json")));
    plan.run("logs", |_| Some(synthetic::logs()));
    plan.run("message", |_| Some(synthetic::message()));
    plan.run("map", |_| Some(synthetic::map()));
    plan.run("blobs", |_| Some(synthetic::blobs()));
    plan.run("scripts", |_| Some(synthetic::scripts()));

    if plan.effort.rounds == Effort::QUICK.rounds {
        println!("A quick run only shows that everything works. Its times mean nothing.");
    }
    report::times(&plan.outcomes);
    report::ratios(&plan.outcomes);
    if let Some(binary) = &plan.command {
        command::report(binary, &plan.corpus, plan.effort)?;
    }
    if plan.only.is_none() && plan.job.is_none() {
        let shapes = shapes::run(plan.effort, None);
        shapes::print(&shapes);
        if let Some(path) = plan.chart {
            fs::write(path, chart::draw(&plan.outcomes, &shapes))?;
        }
        growth::report(plan.effort);
        let memory = ["run", "--quiet", "--release", "--bin", "memory"];
        if !Command::new(env!("CARGO")).args(memory).current_dir(package).status()?.success() {
            return Err("the memory check failed".into());
        }
    }
    Ok(())
}
