//! Diagnostic notation (RFC 8949 §8).

use core::fmt::{self, Display, Formatter, Write};

use super::{Map, Value};
use crate::error::printable::{Hex, Quoted};
use crate::wire::text::normalized;

/// Diagnostic notation, on one line, or indented with `{:#}`. Text is escaped.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        ValuePrinter { f, depth: 0 }.value(self)
    }
}

/// Diagnostic notation, as for a [`Value`].
impl Display for Map {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        ValuePrinter { f, depth: 0 }.map(self)
    }
}

struct ValuePrinter<'a, 'f> {
    f: &'a mut Formatter<'f>,
    depth: usize,
}

impl ValuePrinter<'_, '_> {
    fn value(&mut self, value: &Value) -> fmt::Result {
        match value {
            Value::Null => self.f.write_str("null"),
            Value::Bool(value) => write!(self.f, "{value}"),
            Value::Number(number) => write!(self.f, "{number}"),
            Value::Bytes(bytes) => write!(self.f, "h'{}'", Hex(bytes)),
            Value::Text(text) => write!(self.f, "{}", Quoted::whole(&normalized(text))),
            Value::Array(elements) => self.list(['[', ']'], elements.iter(), Self::value),
            Value::Map(map) => self.map(map),
            Value::Tag(tag, content) => {
                write!(self.f, "{tag}(")?;
                self.value(content)?;
                self.f.write_char(')')
            }
        }
    }

    fn map(&mut self, map: &Map) -> fmt::Result {
        self.list(['{', '}'], map.iter(), |printer, (key, value)| {
            printer.value(key)?;
            printer.f.write_str(": ")?;
            printer.value(value)
        })
    }

    fn list<T>(
        &mut self,
        [open, close]: [char; 2],
        members: impl ExactSizeIterator<Item = T>,
        member: impl Fn(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        let empty = members.len() == 0;
        self.f.write_char(open)?;
        self.depth += 1;
        for (index, each) in members.enumerate() {
            if index > 0 {
                self.f.write_str(if self.f.alternate() { "," } else { ", " })?;
            }
            self.new_line()?;
            member(self, each)?;
        }
        self.depth -= 1;
        if !empty {
            self.new_line()?;
        }
        self.f.write_char(close)
    }

    fn new_line(&mut self) -> fmt::Result {
        if self.f.alternate() {
            self.f.write_char('\n')?;
            (0..self.depth).try_for_each(|_| self.f.write_str("  "))?;
        }
        Ok(())
    }
}
