//! The benchmark of `dcbor_serde`. `docs/performance.md` gives the method and the results.

pub mod chart;
pub mod command;
pub mod contest;
pub mod growth;
pub mod report;
pub mod shapes;
pub mod timing;
pub mod workloads;
