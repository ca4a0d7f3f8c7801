//! Changes a document: its content by one step, or its spelling throughout.

use crate::Dice;
use crate::generate::names::{self, any_key, stray_key};
use crate::item::{Item, shortest_width, write_head};
use crate::value::any_item;

/// The document with one entry or element added, dropped, renamed or replaced, or one tag dropped.
pub fn changed(item: &Item, dice: &mut Dice) -> Item {
    let goes_down = dice.percent(55);
    match item.clone() {
        Item::Map(mut entries) => {
            let place = dice.below(entries.len().max(1));
            match dice.below(7) {
                _ if entries.is_empty() => entries.push((new_key(dice), any_item(dice))),
                _ if goes_down => entries[place].1 = changed(&entries[place].1, dice),
                0..3 => entries.push((new_key(dice), any_item(dice))),
                3 | 4 => drop(entries.remove(place)),
                5 => entries[place].0 = Item::text(dice.pick(&names::FIELD_ALIASES)),
                _ => entries[place].0 = new_key(dice),
            }
            Item::map(entries).unwrap_or_else(|| changed(item, dice))
        }
        Item::Array(mut items) => {
            let place = dice.below(items.len().max(1));
            match items.is_empty() {
                false if goes_down => items[place] = changed(&items[place], dice),
                false if dice.percent(60) => drop(items.pop()),
                _ => items.push(any_item(dice)),
            }
            Item::Array(items)
        }
        // The contents of a date follow rules of their own.
        Item::Tag(tag, content) if tag != 1 && dice.percent(80) => {
            changed(&content, dice).under(Some(tag))
        }
        Item::Tag(_, content) => *content,
        Item::Bytes(bytes) => match Item::parse(&bytes) {
            Some(inner) => Item::Bytes(changed(&inner, dice).to_bytes()),
            None => any_item(dice),
        },
        Item::Text(_) if dice.percent(60) => {
            let variant = dice.pick(&names::VARIANTS);
            Item::text(dice.pick(&[variant, variant, names::VARIANT_ALIAS]))
        }
        _ => any_item(dice),
    }
}

fn new_key(dice: &mut Dice) -> Item {
    if dice.percent(50) { any_key(dice) } else { stray_key(dice) }
}

/// Writes the item as a careless sender might: with entries in any order, wide heads and floats,
/// strings in chunks and indefinite lengths.
pub fn respell(item: &Item, dice: &mut Dice, out: &mut Vec<u8>) {
    let Some((major, argument)) = item.head() else {
        match item {
            Item::Float(value) => write_head(7, value.to_bits(), 8, out),
            _ => out.extend(item.to_bytes()),
        }
        return;
    };
    let is_indefinite = (2..=5).contains(&major) && dice.percent(30);
    if is_indefinite {
        out.push(major << 5 | 31);
    } else {
        any_head(major, argument, dice, out);
    }
    let mut string = |chunks: Vec<&[u8]>| {
        for chunk in chunks {
            if is_indefinite {
                any_head(major, chunk.len() as u64, dice, out);
            }
            out.extend(chunk);
        }
    };
    match item {
        Item::Bytes(bytes) => string(bytes.chunks(3).collect()),
        Item::Text(text) => string(text.split_inclusive(|_| true).map(str::as_bytes).collect()),
        Item::Array(items) => items.iter().for_each(|item| respell(item, dice, out)),
        Item::Map(entries) => {
            let mut entries = Vec::from_iter(entries);
            dice.shuffle(&mut entries);
            let parts = entries.into_iter().flat_map(|(key, value)| [key, value]);
            parts.for_each(|part| respell(part, dice, out));
        }
        Item::Tag(_, content) => respell(content, dice, out),
        _ => {}
    }
    if is_indefinite {
        out.push(0xff);
    }
}

fn any_head(major: u8, argument: u64, dice: &mut Dice, out: &mut Vec<u8>) {
    let width = dice.pick(&[0, 0, 0, 1, 2, 4, 8]).max(shortest_width(argument));
    write_head(major, argument, width, out);
}
