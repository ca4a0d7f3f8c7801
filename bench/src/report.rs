//! Ratios and Markdown tables.

use crate::contest::{Class, Outcome, Task};
use crate::timing::pretty;

/// Our speed on one task against the fastest peer of one class.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub title: &'static str,
    pub task: Task,
    pub against: Class,
}

const fn comparison(title: &'static str, task: Task, against: Class) -> Comparison {
    Comparison { title, task, against }
}

pub const COMPARISONS: [Comparison; 7] = [
    comparison("encode, deterministic peers", Task::Encode, Class::Deterministic),
    comparison("encode, plain peers", Task::Encode, Class::Plain),
    comparison("decode, deterministic peers", Task::Decode, Class::Deterministic),
    comparison("decode, plain peers", Task::Decode, Class::Plain),
    comparison("validate", Task::Validate, Class::Peer),
    comparison("encode Value", Task::EncodeTree, Class::Peer),
    comparison("decode Value", Task::DecodeTree, Class::Peer),
];

impl Comparison {
    pub fn ratio(&self, outcome: &Outcome) -> Option<f64> {
        let fastest = |class| {
            let entries =
                outcome.seconds.iter().filter(|(e, _)| (e.task, e.class) == (self.task, class));
            entries.map(|&(_, seconds)| seconds).min_by(f64::total_cmp)
        };
        Some(fastest(self.against)? / fastest(Class::Ours)?)
    }

    /// The geometric mean over the workloads.
    pub fn mean(&self, outcomes: &[Outcome]) -> Option<f64> {
        geometric_mean(outcomes.iter().filter_map(|outcome| self.ratio(outcome)))
    }
}

pub fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = ratios.map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

fn row(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

fn header(first: &[&str], outcomes: &[Outcome]) {
    println!();
    row(first.iter().copied().chain(outcomes.iter().map(|o| o.workload)).map(String::from));
    row((0..first.len() + outcomes.len()).map(|i| if i == 0 { "---" } else { "--:" }.into()));
}

pub fn times(outcomes: &[Outcome]) {
    header(&["time"], outcomes);
    row(["bytes of dCBOR".into()].into_iter().chain(outcomes.iter().map(|o| o.size.to_string())));
    for (task, verb) in [
        (Task::Encode, "encode"),
        (Task::Decode, "decode"),
        (Task::Validate, "validate"),
        (Task::EncodeTree, "encode tree"),
        (Task::DecodeTree, "decode tree"),
    ] {
        let mut names = Vec::new();
        for (entry, _) in outcomes.iter().flat_map(|outcome| &outcome.seconds) {
            if entry.task == task && !names.contains(&entry.name) {
                names.push(entry.name);
            }
        }
        for name in names {
            let cell = |outcome: &Outcome| {
                let found = outcome.seconds.iter().find(|(e, _)| (e.task, e.name) == (task, name));
                found.map_or("n/a".into(), |&(_, seconds)| pretty(seconds))
            };
            row([format!("{verb}: {name}")].into_iter().chain(outcomes.iter().map(cell)));
        }
    }
}

pub fn ratios(outcomes: &[Outcome]) {
    header(&["our speed ÷ the fastest peer's", "mean"], outcomes);
    for comparison in COMPARISONS {
        let Some(mean) = comparison.mean(outcomes) else { continue };
        let first = [comparison.title.into(), format!("**{mean:.2}**")];
        let cell = |outcome| comparison.ratio(outcome).map_or("n/a".into(), |r| format!("{r:.2}"));
        row(first.into_iter().chain(outcomes.iter().map(cell)));
    }
}
