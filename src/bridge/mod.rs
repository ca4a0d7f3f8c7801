//! What writing and reading share in their dealings with serde.
//!
//! Serde has no words for a tag or a set, and does not say who is calling. So the crate's types ask
//! for special treatment by the private names in [`markers`], and [`recognize`] tells other types by
//! their names.

pub mod markers;
pub mod recognize;
mod serde_errors;
pub mod unwrapping;
