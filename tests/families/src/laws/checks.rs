//! The five laws, as checks of one value or one document.

use dcbor_serde::Options;

use super::breach::Breach;
use super::lenient;
use super::subject::Outcome;
use super::trial::{Trial, document, show_written};
use crate::Dice;
use crate::item::Item;
use crate::model::{Derive, Kind, Ty};
use crate::reference::{self, Difference, Reading};
use crate::value::Val;

pub const SERDE: usize = 0;
pub const OURS: usize = 1;
const KEYED: usize = 2;
const MIXED: usize = 3;
/// The ways whose changed documents are checked. `SERDE` reads those of `OURS`.
pub const JUDGED_WAYS: [usize; 3] = [OURS, KEYED, MIXED];

const DCBOR: Options = Options::new();

pub fn value(trial: &mut Trial, val: &Val, dice: &mut Dice) {
    let written = [SERDE, OURS, KEYED, MIXED].map(|way| trial.write(way, val, DCBOR));
    for (way, written) in written.iter().enumerate() {
        round_trip(trial, way, val, written, dice);
    }
    drop_in(trial, val, &written[SERDE], &written[OURS]);
    other_formats(trial, val);
}

/// Laws 1 and 3: the bytes are those that the attributes ask for, and they read back.
fn round_trip(
    trial: &mut Trial,
    way: usize,
    val: &Val,
    written: &Outcome<Vec<u8>>,
    dice: &mut Dice,
) {
    trial.count("values written");
    let family = &trial.ways[way];
    let expected = reference::write(family, &trial.ty, val);
    let facts = |trial: &Trial, more: (&'static str, String)| {
        [("value", trial.show(val)), ("written", show_written(written)), more]
    };
    match (written, expected) {
        (Ok(bytes), Ok(item)) if *bytes != item.to_bytes() => {
            let facts = facts(trial, ("expected", document(&item.to_bytes())));
            trial.fail(Breach::WrongBytes, way, &facts);
        }
        (Ok(_), Ok(item)) => read(trial, way, &item, Some(val), dice),
        (Ok(bytes), Err(reason)) => {
            let read = trial.read(way, bytes, DCBOR);
            if !trial.has_serdes(way) && read.as_ref().ok() != Some(val) {
                let mut facts = facts(trial, ("read", trial.show_read(&read))).to_vec();
                facts.push(("since", reason.into()));
                trial.fail(Breach::WrittenAndLost, way, &facts);
            }
        }
        (Err(_), Ok(item)) if !serde_merges(trial, way) => {
            if reference::read(family, &trial.ty, &item).value.as_ref() == Some(val) {
                let facts = facts(trial, ("expected", document(&item.to_bytes())));
                trial.fail(Breach::NotWritten, way, &facts);
            }
        }
        (Err(_), _) => trial.count("values refused when written"),
    }
}

/// Whether serde's derive writes a type into the map of another, where it refuses much.
fn serde_merges(trial: &Trial, way: usize) -> bool {
    let defs = trial.members.iter().map(|&index| &trial.ways[way].defs[index]);
    let mut serdes = defs.filter(|def| def.derive == Derive::Serde);
    serdes
        .any(|def| matches!(def.kind, Kind::Internal(_)) || def.fields().any(|field| field.flatten))
}

/// Law 5. Serde's derive has no part in this, as it may take for ever.
pub fn deep_value(trial: &mut Trial, val: &Val) {
    for way in [OURS, KEYED] {
        let Ok(item) = reference::write(&trial.ways[way], &trial.ty, val) else { continue };
        let expected = reference::read(&trial.ways[way], &trial.ty, &item);
        if !expected.is_too_much_work {
            let read = trial.read(way, &item.to_bytes(), DCBOR);
            judge(trial, way, &item, Some(val), &expected, &read);
        }
    }
}

pub fn changed_document(trial: &mut Trial, way: usize, item: &Item, dice: &mut Dice) {
    trial.count("changed documents");
    read(trial, way, item, None, dice);
}

/// Reads a document, which is the one of `written_from` or a changed one, and judges the verdict.
fn read(trial: &mut Trial, way: usize, item: &Item, written_from: Option<&Val>, dice: &mut Dice) {
    let expected = reference::read(&trial.ways[way], &trial.ty, item);
    if expected.is_too_much_work {
        return trial.count("documents whose deciding keys come too late");
    }
    let bytes = item.to_bytes();
    let read = trial.read(way, &bytes, DCBOR);
    judge(trial, way, item, written_from, &expected, &read);
    if way == OURS {
        same_verdict(trial, item, written_from, &read);
    }
    lenient::document(trial, way, item, &read, dice);
}

fn judge(
    trial: &mut Trial,
    way: usize,
    item: &Item,
    written_from: Option<&Val>,
    expected: &Reading,
    read: &Outcome<Val>,
) {
    let is_clear = written_from.is_some_and(|val| {
        let must_come_back =
            || !trial.has_serdes(way) && !reference::is_excepted(&trial.ways[way], &trial.ty, val);
        expected.value.as_ref() == Some(val) && !expected.is_open || must_come_back()
    });
    let wanted = if is_clear { written_from } else { expected.value.as_ref() };
    match (written_from, read) {
        (Some(val), Ok(read)) if read == val => return trial.count("values that came back"),
        (Some(_), _) if !is_clear => trial.count("values that fall under an exception to law 1"),
        (None, Ok(_)) => trial.count("changed documents that were accepted"),
        _ => {}
    }
    let Some(breach) = breach(expected, read, is_clear) else { return };
    let mut facts = Vec::from_iter(written_from.map(|val| ("value", trial.show(val))));
    facts.extend([
        ("document", document(&item.to_bytes())),
        ("read", trial.show_read(read)),
        ("expected", wanted.map_or("an error".into(), |val| trial.show(val))),
    ]);
    trial.fail(breach, way, &facts);
}

/// The law that a verdict breaks. A document `is_clear` if it is that of one value and of no other.
fn breach(expected: &Reading, read: &Outcome<Val>, is_clear: bool) -> Option<Breach> {
    match (read, &expected.differences[..]) {
        (Err(error), _) if error.is_work_limit => Some(Breach::TooMuchWork),
        _ if !is_clear && read.as_ref().ok() == expected.value.as_ref() => None,
        (Ok(_), [Difference::NotInBuffer]) if is_clear => Some(Breach::WrongInBuffer),
        (_, [_, ..]) => None,
        _ if expected.is_open && !is_clear => None,
        (Ok(_), []) if is_clear => Some(Breach::AnotherValue),
        (Err(_), []) if is_clear => Some(Breach::WrittenThenRefused),
        _ => Some(Breach::WrongVerdict),
    }
}

/// Law 2, for reading: both derives give one verdict, but for the listed differences.
fn same_verdict(trial: &mut Trial, item: &Item, written_from: Option<&Val>, ours: &Outcome<Val>) {
    let bytes = &item.to_bytes();
    let serdes = trial.read(SERDE, bytes, DCBOR);
    if serdes.as_ref().ok() == ours.as_ref().ok() {
        return trial.count("verdicts that both derives share");
    }
    // That ours accepts more is no reason to lose a value that serde's brings back.
    let comes_back = written_from.is_some() && serdes.as_ref().ok() == written_from;
    let excuses =
        |it: &Difference| !comes_back || !matches!(it, Difference::Nothing | Difference::Rival);
    if reference::read(&trial.ways[SERDE], &trial.ty, item).differences.iter().any(excuses) {
        return trial.count("verdicts that differ for a listed reason");
    }
    let facts = [
        ("document", document(bytes)),
        ("read", trial.show_read(ours)),
        ("serde's", trial.show_read(&serdes)),
    ];
    trial.fail(Breach::OtherVerdict, OURS, &facts);
}

/// Law 2, for writing: the same bytes, and what serde's derive brings back comes back.
fn drop_in(trial: &mut Trial, val: &Val, serdes: &Outcome<Vec<u8>>, ours: &Outcome<Vec<u8>>) {
    let Ok(bytes) = serdes else { return };
    let is_fault = match ours {
        Ok(own) => own != bytes,
        Err(_) => {
            trial.read(SERDE, bytes, DCBOR).is_ok_and(|read| read == *val)
                && !is_listed_refusal(trial, val)
        }
    };
    if is_fault {
        let facts = [
            ("value", trial.show(val)),
            ("written", show_written(ours)),
            ("serde's", document(bytes)),
        ];
        trial.fail(Breach::OtherBytes, OURS, &facts);
    }
}

/// Whether the docs list why ours does not write a value that serde's derive brings back.
pub fn is_listed_refusal(trial: &Trial, val: &Val) -> bool {
    is_partial_option(trial, val) || is_null_under_claimed_key(trial, val)
}

/// Ours does not write an entry under the key of a field that is left out, even a null.
fn is_null_under_claimed_key(trial: &Trial, val: &Val) -> bool {
    let (Err(refusal), Ok(serdes)) =
        (trial.write(OURS, val, DCBOR), trial.write(SERDE, val, DCBOR))
    else {
        return false;
    };
    let key = refusal
        .message
        .strip_prefix("map key ")
        .and_then(|rest| rest.split_once(" is also that of"));
    key.is_some_and(|(key, _)| document(&serdes).contains(&format!("{key}: null")))
}

/// Ours does not write what it would refuse as the partial content of a flattened `Option`.
fn is_partial_option(trial: &Trial, val: &Val) -> bool {
    let item = trial.write(SERDE, val, DCBOR).ok().and_then(|bytes| Item::parse(&bytes));
    let reading = item.map(|item| reference::read(&trial.ways[SERDE], &trial.ty, &item));
    reading.is_some_and(|reading| reading.differences.contains(&Difference::PartialOption))
}

/// JSON as a judge of law 1, and law 4: every way shows it what serde's derive shows it.
fn other_formats(trial: &mut Trial, val: &Val) {
    let through_json = |way: usize| {
        let json = trial.subjects[way].json?;
        let text = (json.write)(val, DCBOR).ok();
        let read = text.as_ref().and_then(|text| (json.read)(text, DCBOR).ok());
        Some((text.map(|text| String::from_utf8_lossy(&text).into_owned()), read))
    };
    let (Some(serdes), keyed) = (through_json(SERDE), through_json(KEYED)) else { return };
    trial.count("values judged by serde_json");
    if let Some(keyed) = keyed.filter(|keyed| *keyed != serdes) {
        let facts = [
            ("value", trial.show(val)),
            ("in JSON", format!("{keyed:?}")),
            ("serde's", format!("{serdes:?}")),
        ];
        trial.fail(Breach::OtherFormat, KEYED, &facts);
    }
    if serdes.1.as_ref() != Some(val) {
        return;
    }
    let written = trial.write(OURS, val, DCBOR);
    let read = written.as_ref().ok().map(|bytes| trial.read(OURS, bytes, DCBOR));
    if read.as_ref().is_some_and(|read| read.as_ref().ok() == Some(val)) {
        return;
    }
    // JSON may hold a key twice. Whether this refusal is right is checked against the reference.
    if written.as_ref().is_err_and(|error| error.message.contains("occurs twice")) {
        return;
    }
    // JSON tells 2.0 from 2, where dCBOR does not.
    let has_floats = trial.ways[OURS].has(&Ty::F64);
    let serdes = trial.write(SERDE, val, DCBOR);
    let item = serdes.ok().and_then(|bytes| Item::parse(&bytes));
    let reading = item.map(|item| reference::read(&trial.ways[SERDE], &trial.ty, &item));
    if !has_floats
        && !is_null_under_claimed_key(trial, val)
        && reading.is_none_or(|reading| reading.differences.is_empty() && !reading.is_too_much_work)
    {
        let read = read.map_or_else(String::new, |read| trial.show_read(&read));
        let facts =
            [("value", trial.show(val)), ("written", show_written(&written)), ("read", read)];
        trial.fail(Breach::OnlyJson, OURS, &facts);
    }
}
