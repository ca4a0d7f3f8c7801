//! Times several jobs side by side, so that noise on the machine falls on all alike.

use std::time::{Duration, Instant};

pub type Job<'a> = Box<dyn FnMut() + 'a>;

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub rounds: usize,
    /// Each sample repeats its job for about this long.
    pub sample: Duration,
}

impl Effort {
    pub const FULL: Self = Self { rounds: 31, sample: Duration::from_millis(4) };
    /// Enough to see that everything runs.
    pub const QUICK: Self = Self { rounds: 1, sample: Duration::ZERO };
}

fn time(job: &mut Job<'_>, repeats: u32) -> f64 {
    let start = Instant::now();
    (0..repeats).for_each(|_| job());
    start.elapsed().as_secs_f64() / f64::from(repeats)
}

/// The median seconds of one run of each job. Every round takes one sample of each.
pub fn medians(jobs: &mut [Job<'_>], effort: Effort) -> Vec<f64> {
    let repeats_for = |seconds: f64| (effort.sample.as_secs_f64() / seconds).clamp(1.0, 1e6) as u32;
    let repeats: Vec<u32> = jobs
        .iter_mut()
        .map(|job| {
            if effort.sample.is_zero() {
                return 1;
            }
            let cold = repeats_for(time(job, 1));
            repeats_for(time(job, cold))
        })
        .collect();
    let mut samples = vec![Vec::new(); jobs.len()];
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..effort.rounds {
        // No job always inherits the caches and the heap of the same neighbour.
        rng.shuffle(&mut order);
        for &index in &order {
            samples[index].push(time(&mut jobs[index], repeats[index]));
        }
    }
    let median = |mut samples: Vec<f64>| {
        samples.sort_by(f64::total_cmp);
        samples[samples.len() / 2]
    };
    samples.into_iter().map(median).collect()
}

/// Seconds, in the unit that suits them.
pub fn pretty(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-6 => (seconds * 1e9, "ns"),
        ..1e-3 => (seconds * 1e6, "µs"),
        _ => (seconds * 1e3, "ms"),
    };
    let decimals = if value < 10.0 { 2 } else { usize::from(value < 100.0) };
    format!("{value:.decimals$} {unit}")
}
