//! Runs the examples of those pages of the manual that use other people's crates.

#[cfg(doctest)]
#[doc = include_str!("../../docs/protocols.md")]
#[doc = include_str!("../../docs/migrating.md")]
struct Manual;
