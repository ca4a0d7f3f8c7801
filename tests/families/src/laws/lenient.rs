//! Lenient reading gives the strict verdict, for a document as it is and as it is respelled.

use super::breach::Breach;
use super::subject::Outcome;
use super::trial::Trial;
use crate::Dice;
use crate::change::respell;
use crate::item::{Item, hex};
use crate::model::Ty;
use crate::value::Val;

pub fn document(
    trial: &mut Trial,
    way: usize,
    item: &Item,
    strict: &Outcome<Val>,
    dice: &mut Dice,
) {
    let mut respelled = Vec::new();
    respell(item, dice, &mut respelled);
    // A raw value is never a mended copy, and a set may come in any order.
    let family = &trial.ways[way];
    let (has_raw, has_set) = (family.has(&Ty::Raw), family.has(&Ty::Set));
    let spellings = [Some(item.to_bytes()), (!has_raw).then_some(respelled)];
    for bytes in spellings.into_iter().flatten() {
        let Some(lenient) = trial.read_leniently(way, &bytes) else { return };
        trial.count("lenient readings");
        if lenient.as_ref().ok() != strict.as_ref().ok() && !(has_set && strict.is_err()) {
            let facts = [
                ("document", item.to_string()),
                ("spelled", hex(&bytes)),
                ("lenient", trial.show_read(&lenient)),
                ("strict", trial.show_read(strict)),
            ];
            trial.fail(Breach::Lenient, way, &facts);
        }
    }
}
