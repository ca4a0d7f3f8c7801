//! The helpers of the tests, for the fuzz targets.

#[path = "../../tests/ecosystem/blocks.rs"]
pub mod blocks;
#[path = "../../tests/common/mod.rs"]
pub mod common;
#[path = "../../tests/ecosystem/differences.rs"]
pub mod differences;
pub mod pastes;
pub mod spans;

/// Each input is tried under dCBOR and CDE. DAG-CBOR has a target of its own.
pub const PROFILES: [dcbor_serde::Options; 2] = [dcbor_serde::Options::new(), common::CDE];
