//! What the generated programs link: it runs one family's values and documents past the laws.

mod breach;
mod checks;
#[cfg(feature = "dag-cbor")]
mod dag_cbor;
mod lenient;
mod specimen;
mod subject;
mod trial;

use std::process::ExitCode;

pub use subject::Subject;

use crate::change::changed;
use crate::model::WAYS;
use crate::value::Values;
use crate::{Dice, generate, reference};
use trial::Trial;

/// The names that generated types use.
pub mod prelude {
    pub use std::collections::BTreeMap;

    pub use dcbor_serde::{
        ByteBuf, Date, Embedded, Map, MaybeTagged, RawValue, Set, Tagged, Value, Verbatim, derive,
    };

    pub use super::specimen::{Specimen, view_shape};
    pub use crate::value::Val;
}

const VALUES: usize = 40;
const DEEP_VALUES: usize = 5;
const CHANGES_OF_EACH: usize = 4;

/// Tries the family whose seed is the program's argument.
///
/// If it keeps the laws, this prints what was compared. If not, it prints the smallest fault.
pub fn main(families: &[(u64, &[[Subject; 4]])], splices: bool) -> ExitCode {
    let seed = std::env::args().nth(1).and_then(|seed| seed.parse().ok());
    let (seed, subjects) =
        families.iter().find(|family| Some(family.0) == seed).expect("a seed of this batch");
    let family = generate::family(*seed, splices);
    trial::report_panics();
    let ways = WAYS.map(|way| family.derived(way));
    let trials = subjects.iter().enumerate().map(|(root, subjects)| {
        let mut trial = Trial::new(&ways, root, subjects);
        run(&mut trial, &mut Dice::new(*seed));
        trial
    });
    let trials = Vec::from_iter(trials);
    match trials.iter().filter_map(|trial| trial.fault.as_ref()).min_by_key(|fault| fault.rank) {
        Some(fault) => {
            println!("{}", fault.report);
            ExitCode::FAILURE
        }
        None => {
            trials[0].counts.iter().for_each(|(what, count)| println!("{count} {what}"));
            ExitCode::SUCCESS
        }
    }
}

fn run(trial: &mut Trial, dice: &mut Dice) {
    let (ways, ty) = (trial.ways, trial.ty.clone());
    let mut seen = Vec::new();
    for number in 0..VALUES {
        let recursions = number % 5;
        let val = Values { family: &ways[0], dice, recursions }.of(&ty);
        if !seen.contains(&val) {
            checks::value(trial, &val, dice);
            #[cfg(feature = "dag-cbor")]
            dag_cbor::value(trial, &val);
        }
        for way in checks::JUDGED_WAYS {
            let Ok(item) = reference::write(&ways[way], &ty, &val) else { continue };
            for _ in 0..CHANGES_OF_EACH {
                checks::changed_document(trial, way, &changed(&item, dice), dice);
            }
        }
        seen.push(val);
        if number < DEEP_VALUES {
            checks::deep_value(trial, &Values { family: &ways[0], dice, recursions: 20 }.of(&ty));
        }
    }
}
