//! The few names that all families share, so that they meet each other often.

use crate::Dice;
use crate::item::Item;

pub const FIELDS: [&str; 12] = ["a", "b", "d", "e", "g", "m", "n", "w", "id", "to", "add", "args"];
pub const VARIANTS: [&str; 6] = ["A", "B", "C", "D", "Ee", "Ff"];
pub const FIELD_ALIASES: [&str; 3] = ["f", "old", "was"];
pub const VARIANT_ALIAS: &str = "Old";
/// Serde buffers the content of an adjacently tagged enum only where its key sorts first.
pub const TAGS_AND_CONTENTS: [(&str, &str); 3] = [("t", "c"), ("k", "v"), ("type", "data")];
pub const TAG_NUMBERS: [u64; 4] = [7, 18, 400, 70_000];

/// The integer that stands for a name wherever that has a `key`.
pub fn label(name: &str) -> i64 {
    let tags = TAGS_AND_CONTENTS.iter().flat_map(|(tag, content)| [tag, content]);
    let mut all = FIELDS.iter().chain(&VARIANTS).chain(tags);
    let place = all.position(|known| *known == name).expect("the name is from these lists") as i64;
    // This order is not that of the names, and has keys of both signs and of two bytes.
    place * 17 % 37 - 9
}

/// A key that may well be one that some type of the family knows.
pub fn any_key(dice: &mut Dice) -> Item {
    let (tag, content) = dice.pick(&TAGS_AND_CONTENTS);
    let name = match dice.below(10) {
        0 => return Item::text(dice.pick(&FIELD_ALIASES)),
        1 => dice.pick(&[tag, content]),
        2 => dice.pick(&VARIANTS),
        _ => dice.pick(&FIELDS),
    };
    if dice.percent(40) { Item::Int(label(name).into()) } else { Item::text(name) }
}

/// A key that no type knows.
pub fn stray_key(dice: &mut Dice) -> Item {
    match dice.percent(25) {
        true => Item::Int(dice.pick(&[99, -99])),
        false => Item::text(dice.pick(&["_", "x", "zz", "zzzzz"])),
    }
}
