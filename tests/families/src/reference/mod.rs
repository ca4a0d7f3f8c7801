//! What the manual says that each value is written as, and each document read as.
//!
//! It is an interpreter over the model, and shares no code with the library. It judges what serde's
//! derive cannot: the `#[dcbor]` attributes, and whether two values are alike on the wire.

mod choice;
mod exceptions;
mod fields;
mod read;
mod source;
mod write;

pub use exceptions::is_excepted;
pub use read::read;
pub use write::write;

use crate::value::Val;

pub struct Reading {
    /// `None` is an error.
    pub value: Option<Val>,
    /// Why the types that have serde's derive, and those in their buffers, may read otherwise.
    pub differences: Vec<Difference>,
    /// Flattened types compete for an entry, in a way that the manual does not settle. Only serde's
    /// derive can judge then.
    pub is_open: bool,
    /// The deciding keys come so late that `WorkLimit` is a fair answer. `value` means nothing then.
    pub is_too_much_work: bool,
}

/// Every difference that is allowed between the verdicts of the two derives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Difference {
    /// Serde's buffer takes an array for a struct, bytes for text, and the like.
    LooseBuffer,
    /// Serde's buffer cannot hold the item, which is an error.
    NotInBuffer,
    /// The same, where an untagged enum or a flattened `Option` swallows that error.
    Swallowed,
    /// Serde's refuses a `None` or an untagged unit variant that stands among entries as nothing.
    Nothing,
    /// Serde's strict types also refuse the entries that another flattened field has a use for.
    Rival,
    /// Of two flattened options in one another, serde's makes the inner one `None`, and ours the outer.
    NestedOption,
    /// Serde's tries the untagged variants after a named one with bad content.
    FallsBack,
    /// Serde's makes `None` of a flattened `Option` with bad or partial content.
    PartialOption,
    /// Serde's shows the entries of a flattened enum, map or flattening struct to the other fields too.
    EntriesLeft,
    /// Serde's takes an unknown entry for the `other` variant, where an untagged one may have a use for it.
    UnknownEntry,
}
