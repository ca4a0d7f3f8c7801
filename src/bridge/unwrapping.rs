//! The limit on options and newtypes around one item.

use crate::error::{Error, ErrorKind, Result};

/// Stops a type that recurses through options and newtypes without ever reaching an item,
/// such as `struct L(Option<Box<L>>)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unwrapping {
    position: usize,
    layers: usize,
}

impl Unwrapping {
    const LIMIT: usize = 256;

    /// Counts one more layer around the item at `position`.
    #[cfg_attr(for_speed, inline(always))]
    pub fn enter(&mut self, position: usize) -> Result<()> {
        #[cold]
        fn refuse() -> Error {
            Error::new(ErrorKind::DepthLimit, "more than 256 options and newtypes wrap one item")
        }
        let layers = if position == self.position { self.layers + 1 } else { 1 };
        *self = Self { position, layers };
        if layers > Self::LIMIT { Err(refuse()) } else { Ok(()) }
    }
}
