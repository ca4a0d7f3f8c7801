//! A byte of the input, also inside a string whose content lies there in chunks.

use std::rc::Rc;

use crate::parts;

#[derive(Clone, Default)]
pub struct Position {
    /// From the start of the input, or of the content of the innermost string in chunks.
    offset: u64,
    string: Option<Rc<Chunked>>,
}

struct Chunked {
    position: Position,
    /// Where the content of each chunk starts: in that of all, and in the string.
    starts: Vec<(u64, usize)>,
}

impl Position {
    pub fn new(offset: u64) -> Self {
        Self { offset, string: None }
    }

    pub fn plus(&self, len: usize) -> Self {
        Self { offset: self.offset + len as u64, string: self.string.clone() }
    }

    /// The start of the content of the `string` that stands here.
    pub fn inside(&self, string: &[u8]) -> Self {
        let head = parts::head(string);
        if head.argument.is_some() {
            return self.plus(head.len);
        }
        let (mut starts, mut joined) = (Vec::new(), 0);
        for chunk in parts::members(string) {
            let head = parts::head(chunk);
            starts.push((joined, parts::offset(string, chunk) + head.len));
            joined += (chunk.len() - head.len) as u64;
        }
        Self { offset: 0, string: Some(Rc::new(Chunked { position: self.clone(), starts })) }
    }

    /// Its offset in the input.
    pub fn byte(&self) -> u64 {
        let Some(string) = &self.string else { return self.offset };
        let chunk = string.starts.iter().rfind(|&&(joined, _)| joined <= self.offset);
        let within = chunk.map_or(0, |&(joined, start)| start + (self.offset - joined) as usize);
        string.position.plus(within).byte()
    }
}
