//! A cursor over the text of diagnostic notation: blanks, comments and words.

use alloc::borrow::Cow;
use alloc::format;

use crate::error::printable::Quoted;
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub text: &'a str,
    /// Always between two characters.
    pub position: usize,
}

#[cold]
pub fn syntax(message: impl Into<Cow<'static, str>>, at: usize) -> Error {
    Error::new(ErrorKind::Syntax, message).or_at(at)
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.position..]
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    /// Passes `token`, if it comes next.
    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token.as_bytes());
        self.position += if found { token.len() } else { 0 };
        found
    }

    /// Passes bytes while `wanted` holds, which must judge all that are not ASCII alike.
    #[inline]
    pub fn take(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let start = self.position;
        self.position += self.rest().iter().take_while(|&&byte| wanted(byte)).count();
        &self.text[start..self.position]
    }

    pub fn require(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Passes blanks and comments, and says whether there were any.
    #[inline]
    pub fn space(&mut self) -> Result<bool> {
        let start = self.position;
        loop {
            match self.peek() {
                Some(b' ' | b'\n' | b'\t' | b'\r') => self.position += 1,
                Some(b'#' | b'/') => self.comment()?,
                _ => return Ok(self.position > start),
            }
        }
    }

    pub fn comment(&mut self) -> Result<()> {
        let start = self.position;
        if self.eat("#") || self.eat("//") {
            self.take(|byte| byte != b'\n');
            return Ok(());
        }
        let end = if self.eat("/*") { "*/" } else { "/" };
        let from = start + end.len();
        let len = self.text[from..]
            .find(end)
            .ok_or_else(|| syntax(format!("this comment has no closing `{end}`"), start))?;
        self.position = from + len + end.len();
        Ok(())
    }

    /// The error for what comes next. Parts of the notation that are not read here are named.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let rest = &self.text[self.position..];
        let message = match rest.chars().next() {
            None => format!("expected {what}, found the end of the text"),
            _ if rest.starts_with("...") => {
                "an ellipsis `...` is not supported; write the data out".into()
            }
            Some('+') => "joining strings with `+` is not supported; write one string".into(),
            Some('`') => "a raw string is not supported; write it in double quotes".into(),
            Some(found) => {
                format!("expected {what}, found {}", Quoted::ascii(&rest[..found.len_utf8()]))
            }
        };
        syntax(message, self.position)
    }
}
