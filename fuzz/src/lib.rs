//! The helpers of the tests, for the fuzz targets.

#[path = "../../tests/common/mod.rs"]
pub mod common;
#[path = "../../tests/ecosystem/differences.rs"]
pub mod differences;
