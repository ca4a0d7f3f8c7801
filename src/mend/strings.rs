//! Mending strings: chunks are joined, and text is checked.

use super::trail::Trace;
use super::{Goal, Mender};
use crate::error::Result;
use crate::wire::head::{self, BYTES, TEXT};
use crate::wire::loose::Cursor;
use crate::wire::text;

impl<T: Trace> Mender<'_, T> {
    /// Mends the string whose head, at `at`, has been read.
    #[inline]
    pub(super) fn string(&mut self, major: u8, len: Option<u64>, at: usize) -> Result<()> {
        let (start, from) = (self.out.len(), self.cursor.position);
        self.with_content(major, len, at, |this, content| {
            if major == BYTES || text::is_ascii(content) {
                this.out.string(major, content);
                return Ok(());
            }
            this.other_text(content, at)
        })?;
        if T::IS_ON {
            self.trace_string(len, at, from, start)?;
        }
        Ok(())
    }

    fn other_text(&mut self, content: &[u8], at: usize) -> Result<()> {
        let text = text::utf8(content).map_err(|kind| self.cursor.fault(kind, at))?;
        let start = self.out.len();
        self.out.text(text, &self.options).map_err(|error| error.or_at(at))?;
        self.seen.disturbance |= self.goal == Goal::Canonical
            && head::string(&self.out.bytes, start, self.out.bytes[start])
                .is_ok_and(|(written, _)| written != content);
        Ok(())
    }

    /// Runs `write` on the content of the string whose head, at `at`, has been read.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn with_content(
        &mut self,
        major: u8,
        len: Option<u64>,
        at: usize,
        write: impl Fn(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        if let Some(len) = len {
            let content = self.cursor.payload(len, at)?;
            return write(self, content);
        }
        self.join_chunks(major)?;
        let joined = core::mem::take(&mut self.joined);
        let result = write(self, &joined);
        self.joined = joined;
        result
    }

    #[inline(never)]
    fn join_chunks(&mut self, major: u8) -> Result<()> {
        self.seen.disturbance = true;
        self.joined.clear();
        while self.cursor.has_more(None, 0) {
            // Each chunk is whole in itself (RFC 8949 §3.2.3).
            let (at, head) = (self.cursor.position, self.cursor.chunk(major)?);
            let chunk = self.cursor.payload(head.argument, at)?;
            if major == TEXT && !text::is_ascii(chunk) {
                text::utf8(chunk).map_err(|kind| self.cursor.fault(kind, at))?;
            }
            self.joined.extend_from_slice(chunk);
        }
        Ok(())
    }

    /// Traces the string that was read from `at`, with its content at `from`, and written at
    /// `start`. A byte string may hold items, so each of its bytes gets its own origin.
    fn trace_string(
        &mut self,
        len: Option<u64>,
        at: usize,
        from: usize,
        start: usize,
    ) -> Result<()> {
        let (initial, written) = (self.out.bytes[start], self.out.len() - start);
        let head_len = 1 + head::width(initial).unwrap_or(0);
        self.trace.add(at, head_len);
        if len.is_some() || head::major(initial) == TEXT {
            self.trace.add(from, written - head_len);
            return Ok(());
        }
        let mut chunks = Cursor { input: self.cursor.input, position: from };
        while chunks.has_more(None, 0) {
            let (len, from) = (chunks.chunk(BYTES)?.argument, chunks.position);
            self.trace.add(from, chunks.payload(len, at)?.len());
        }
        Ok(())
    }
}
