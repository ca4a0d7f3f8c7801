//! One type on trial in its four ways, with the smallest fault that has been found in it.

use std::cell::Cell;
use std::collections::BTreeMap;

use dcbor_serde::Options;

use super::breach::Breach;
use super::subject::{Outcome, Subject};
use crate::item::{Item, hex};
use crate::model::{Derive, Family, Ty, WAYS};
use crate::source::definitions;
use crate::value::{Val, show};

pub struct Trial<'a> {
    pub ways: &'a [Family; 4],
    pub subjects: &'a [Subject; 4],
    pub ty: Ty,
    pub members: Vec<usize>,
    pub fault: Option<Fault>,
    pub counts: BTreeMap<&'static str, usize>,
    sources: [String; 4],
}

pub struct Fault {
    /// The least comes first: by its law, then by the number of types, then by the length of its facts.
    pub rank: (Breach, usize, usize),
    pub report: String,
}

enum Input {
    Value(Val),
    Bytes(Vec<u8>),
}

thread_local! {
    /// The source of the type that the library is at work on, and its input.
    static AT_WORK: Cell<Option<(String, Input)>> = const { Cell::new(None) };
}

pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| match AT_WORK.take() {
        Some((source, Input::Value(val))) => {
            println!("law 4: a panic\n{source}value: {val:?}\n{panic}")
        }
        Some((source, Input::Bytes(bytes))) => {
            println!("law 4: a panic\n{source}document: {}\n{panic}", document(&bytes));
        }
        None => println!("a panic in the checks themselves\n{panic}"),
    }));
}

impl<'a> Trial<'a> {
    pub fn new(ways: &'a [Family; 4], root: usize, subjects: &'a [Subject; 4]) -> Self {
        let members = ways[0].members(root);
        let sources = ways.each_ref().map(|family| definitions(family, root));
        Self {
            ways,
            subjects,
            ty: Ty::Def(root),
            members,
            fault: None,
            counts: BTreeMap::new(),
            sources,
        }
    }

    pub fn write(&self, way: usize, val: &Val, options: Options) -> Outcome<Vec<u8>> {
        self.watch(way, Input::Value(val.clone()), || {
            (self.subjects[way].dcbor.write)(val, options)
        })
    }

    pub fn read(&self, way: usize, bytes: &[u8], options: Options) -> Outcome<Val> {
        self.watch(way, Input::Bytes(bytes.into()), || {
            (self.subjects[way].dcbor.read)(bytes, options)
        })
    }

    pub fn read_leniently(&self, way: usize, bytes: &[u8]) -> Option<Outcome<Val>> {
        let read = self.subjects[way].lenient?;
        Some(self.watch(way, Input::Bytes(bytes.into()), || read(bytes, Options::new())))
    }

    fn watch<T>(&self, way: usize, input: Input, call: impl FnOnce() -> T) -> T {
        AT_WORK.set(Some((self.sources[way].clone(), input)));
        let result = call();
        AT_WORK.set(None);
        result
    }

    pub fn has_serdes(&self, way: usize) -> bool {
        self.members.iter().any(|&index| self.ways[way].defs[index].derive == Derive::Serde)
    }

    pub fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    pub fn fail(&mut self, breach: Breach, way: usize, facts: &[(&str, String)]) {
        let facts =
            String::from_iter(facts.iter().map(|(name, fact)| format!("{name:>10}: {fact}\n")));
        let report = format!("{breach}\n// {:?}\n{}{facts}", WAYS[way], self.sources[way]);
        let rank = (breach, self.members.len(), facts.len());
        if self.fault.as_ref().is_none_or(|known| rank < known.rank) {
            self.fault = Some(Fault { rank, report });
        }
    }

    pub fn show(&self, val: &Val) -> String {
        show(&self.ways[0], &self.ty, val)
    }

    pub fn show_read(&self, read: &Outcome<Val>) -> String {
        read.as_ref().map_or_else(|error| format!("error: {}", error.message), |val| self.show(val))
    }
}

pub fn show_written(written: &Outcome<Vec<u8>>) -> String {
    written
        .as_ref()
        .map_or_else(|error| format!("error: {}", error.message), |bytes| document(bytes))
}

pub fn document(bytes: &[u8]) -> String {
    Item::parse(bytes).map_or_else(|| hex(bytes), |item| format!("{item}  ({})", hex(bytes)))
}
