//! The helpers of the tests, for the fuzz targets.

#[path = "../../tests/common/mod.rs"]
pub mod common;
#[path = "../../tests/ecosystem/differences.rs"]
pub mod differences;

/// Each input is tried under both profiles.
pub const PROFILES: [dcbor_serde::Options; 2] = [dcbor_serde::Options::new(), common::CDE];
