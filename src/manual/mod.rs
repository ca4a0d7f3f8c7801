//! The manual. These are the pages of the repository's `docs` folder.

macro_rules! pages {
    ($($(#[$summary:meta])* $name:ident)*) => {$(
        $(#[$summary])*
        #[doc = ""]
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".md"))]
        pub mod $name {}
    )*};
}

pages! {
    /// The three profiles, the byte rules, each type's bytes, and lenient reading.
    format
    /// Integer keys, tags and arrays with the crate's own derive.
    derive
    /// CDDL, verifying COSE, content addresses, and growing a schema.
    protocols
    /// The command `dcbor-serde`, and why two hashes differ.
    command
    /// Moving from other CBOR crates.
    migrating
    /// The promises, where they end, and each limit.
    security
    /// Speed, flash and build time.
    performance
    /// The modules and the reasons for them.
    architecture
}
