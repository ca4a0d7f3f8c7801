//! Under `Profile::DagCbor`, a type without the library's own types and attributes has the bytes
//! of `serde_ipld_dagcbor`, and each crate reads what the other wrote.

use dcbor_serde::{Options, Profile};

use super::breach::Breach;
use super::checks::{OURS, SERDE, is_listed_refusal};
use super::trial::{Trial, document, show_written};
use crate::item::Item;
use crate::reference;
use crate::value::Val;

const DAG_CBOR: Options = Options::new().profile(Profile::DagCbor);

pub fn value(trial: &mut Trial, val: &Val) {
    let Some(ipld) = trial.subjects[SERDE].ipld else { return };
    let Ok(theirs) = (ipld.write)(val, DAG_CBOR) else { return };
    let their_reading = (ipld.read)(&theirs, DAG_CBOR);
    let comes_back = their_reading.as_ref().ok() == Some(val);
    if !comes_back {
        // It cannot read `()` in serde's buffer, for one.
        trial.count("blocks that serde_ipld_dagcbor does not read back itself");
    }
    for way in [SERDE, OURS] {
        let written = trial.write(way, val, DAG_CBOR);
        let is_fault = match &written {
            Ok(bytes) => *bytes != theirs,
            Err(_) => comes_back && !(way == OURS && is_listed_refusal(trial, val)),
        };
        if is_fault {
            let facts = [
                ("value", trial.show(val)),
                ("written", show_written(&written)),
                ("theirs", document(&theirs)),
            ];
            return trial.fail(Breach::DagBytes, way, &facts);
        }
        if written.is_err() {
            continue;
        }
        trial.count("blocks with the bytes of serde_ipld_dagcbor");
        let read = trial.read(way, &theirs, DAG_CBOR);
        let may_differ = |item: Item| {
            let reading = reference::read(&trial.ways[SERDE], &trial.ty, &item);
            reading.is_too_much_work || !reading.differences.is_empty()
        };
        let is_excused =
            way == OURS && reference::write(&trial.ways[way], &trial.ty, val).is_ok_and(may_differ);
        let is_fault = comes_back && read.as_ref().ok() != Some(val) && !is_excused;
        if is_fault {
            let facts = [
                ("value", trial.show(val)),
                ("block", document(&theirs)),
                ("read", trial.show_read(&read)),
                ("theirs", trial.show_read(&their_reading)),
            ];
            trial.fail(Breach::DagReading, way, &facts);
        }
    }
}
