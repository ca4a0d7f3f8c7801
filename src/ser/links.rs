//! The links of DAG-CBOR, from the newtype around bytes that `cid::Cid` writes.

use serde::Serialize;

use super::Serializer;
use crate::error::Result;
use crate::wire::head::{BYTES, Head, TAG};
use crate::wire::link::{self, USUAL};

impl Serializer {
    /// Writes a link to the CID that `cid` writes as a byte string.
    #[inline]
    pub(super) fn link<T: Serialize + ?Sized>(&mut self, cid: &T) -> Result<()> {
        self.enter()?;
        let start = self.out.len();
        self.out.head(Head::new(TAG, link::TAG));
        // Room for the zero that goes in front of the CID.
        let content = self.out.reserve_head();
        cid.serialize(&mut *self)?;
        self.put_zero_in_front(content)?;
        self.close_checked_tag(start)
    }

    /// Turns the spare byte at `content`, and the byte string after it, into one longer string.
    fn put_zero_in_front(&mut self, content: usize) -> Result<()> {
        if let Some(heads @ &mut [_, USUAL, ..=254]) = self.out.bytes.get_mut(content..content + 3)
        {
            let len = heads[2] + 1;
            heads.copy_from_slice(&[USUAL, len, 0]);
            return Ok(());
        }
        self.out.settled(content);
        let (_, from) = self.written_head(content + 1, BYTES)?;
        let bytes = [&[0], &self.out.bytes[from..]].concat();
        self.out.bytes.truncate(content);
        self.out.string(BYTES, &bytes);
        Ok(())
    }
}
