//! One type on trial in its four ways, with the smallest fault that has been found in it.

use std::cell::RefCell;
use std::collections::BTreeMap;

use dcbor_serde::Options;

use super::subject::{Outcome, Subject};
use crate::item::{Item, hex};
use crate::model::{Family, Ty, WAYS};
use crate::source::definition;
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
    /// The number of types, then the length of the report.
    pub size: (usize, usize),
    pub report: String,
}

thread_local! {
    /// The source of the type that the library is at work on, and its input.
    static AT_WORK: RefCell<(String, Option<Val>, Vec<u8>)> = RefCell::default();
}

pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        AT_WORK.with_borrow(|(source, val, bytes)| {
            let input = val.as_ref().map_or_else(|| document(bytes), |val| format!("{val:?}"));
            println!("law 4: a panic\n{source}input: {input}\n{panic}");
        });
    }));
}

impl<'a> Trial<'a> {
    pub fn new(ways: &'a [Family; 4], root: usize, subjects: &'a [Subject; 4]) -> Self {
        let members = ways[0].members(root);
        let source = |family: &Family| {
            members.iter().map(|&index| definition(&family.defs[index], index)).collect()
        };
        let sources = ways.each_ref().map(source);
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
        AT_WORK.set((self.sources[way].clone(), Some(val.clone()), Vec::new()));
        (self.subjects[way].dcbor.write)(val, options)
    }

    pub fn read(&self, way: usize, bytes: &[u8], options: Options) -> Outcome<Val> {
        AT_WORK.set((self.sources[way].clone(), None, bytes.into()));
        (self.subjects[way].dcbor.read)(bytes, options)
    }

    pub fn read_leniently(&self, way: usize, bytes: &[u8]) -> Option<Outcome<Val>> {
        let read = self.subjects[way].lenient?;
        AT_WORK.set((self.sources[way].clone(), None, bytes.into()));
        Some(read(bytes, Options::new()))
    }

    pub fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    pub fn fail(&mut self, law: &str, way: usize, facts: &[(&str, String)]) {
        let facts =
            String::from_iter(facts.iter().map(|(name, fact)| format!("{name:>10}: {fact}\n")));
        let report = format!("{law}\n// {:?}\n{}{facts}", WAYS[way], self.sources[way]);
        let size = (self.members.len(), facts.len());
        if self.fault.as_ref().is_none_or(|known| size < known.size) {
            self.fault = Some(Fault { size, report });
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
