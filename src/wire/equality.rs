//! When two items in sorted, shortest form can still have one value, as 1 and 1.0 do.

use super::head::{self, ARRAY, BYTES, DOUBLE, HALF, Head, MAP, SINGLE, TAG, TEXT, UNDEFINED};
use super::{float, number};

/// Whether the item at `at` equals only items with the same bytes, among those of which this holds.
#[inline(never)]
pub fn has_one_form(input: &[u8], at: usize) -> bool {
    scan(input, at).is_some_and(|(_, has_one_form)| has_one_form)
}

/// Whether each item of a run [`has_one_form`].
pub fn each_has_one_form(run: &[u8]) -> bool {
    let mut at = 0;
    while let Some((end, true)) = scan(run, at) {
        at = end;
    }
    at == run.len()
}

/// Whether a run is sure to be in the form by which items are compared. An integer beyond `i64` may
/// be compared as a float, so no byte may look like the start of one.
pub fn is_comparable(run: &[u8]) -> bool {
    let may_start_wide_integer = |byte: &u8| matches!(byte, 0x3b | 0xc2 | 0xc3);
    each_has_one_form(run) && !run.iter().any(may_start_wide_integer)
}

/// The end of the item at `at`, and the answer of [`has_one_form`]: whether it holds no whole
/// float, no NaN but dCBOR's, no bignum that a basic integer could be, and no `undefined`.
pub fn scan(input: &[u8], mut at: usize) -> Option<(usize, bool)> {
    let (mut owed, mut has_one_form) = (1u64, true);
    while owed > 0 {
        let initial = *input.get(at)?;
        let argument;
        (argument, at) = head::any_argument(input, at, initial).ok()?;
        owed -= 1;
        match (head::major(initial), initial) {
            (BYTES | TEXT, _) => at = head::payload(input, at, argument).ok()?.1,
            (ARRAY, _) => owed = owed.checked_add(argument)?,
            (MAP, _) => owed = owed.checked_add(argument.checked_mul(2)?)?,
            (TAG, _) => {
                has_one_form &=
                    !number::is_bignum(argument) || number::check_bignum(input, at).is_ok();
                owed += 1;
            }
            (_, HALF | SINGLE | DOUBLE) => {
                let found = Head { initial, argument };
                let value = float::value(found);
                has_one_form &= !float::is_whole(value) && (!value.is_nan() || found == float::NAN);
            }
            _ => has_one_form &= initial != UNDEFINED,
        }
    }
    Some((at, has_one_form))
}
