//! Texts that differ, but look the same. Unicode's own table of confusable characters says which.

use std::collections::{BTreeSet, HashMap};

use imara_diff::{Algorithm, Diff, InternedInput};
use sha2::{Digest, Sha256};
use unicode_normalization::UnicodeNormalization;

use crate::notation::{QUOTED, in_ascii, notation, shortened, step};
use crate::parts;
use crate::scan::{BYTES, NEGATIVE, TEXT, UNSIGNED};

const LONGEST_STEP: usize = 2000;

/// What a text looks like.
fn shape(text: &str) -> String {
    // The table leaves out the forms that NFKC folds, such as fullwidth letters.
    let folded: String = text.nfkc().collect();
    unicode_security::skeleton(&folded).collect()
}

/// Two values in notation. If what is shown of them hides a difference, all that is not ASCII is
/// escaped from their first difference on.
pub fn told_apart(pair: [String; 2]) -> [String; 2] {
    let [a, b] = &pair;
    if a.is_ascii() && b.is_ascii() {
        return pair;
    }
    let same =
        a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum();
    let [ours, theirs] = [a, b].map(|text| text[same..].chars().take(QUOTED).collect::<String>());
    let are_alike = |(a, b): (char, char)| {
        a != b && !(a.is_ascii() && b.is_ascii()) && shape(&a.to_string()) == shape(&b.to_string())
    };
    // One character can look like several, so the texts are also compared as a whole.
    let starts = [&ours, &theirs].map(|text| shape(text).chars().take(BEYOND).collect::<String>());
    let has_odd_space = |text: &String| text.contains(|c: char| c.is_whitespace() && !c.is_ascii());
    if starts[0] != starts[1]
        && ![&ours, &theirs].into_iter().any(has_odd_space)
        && !ours.chars().zip(theirs.chars()).any(are_alike)
        && !hide_a_twin([&ours, &theirs])
    {
        return pair;
    }
    pair.map(|text| format!("{}{}", &text[..same], in_ascii(&text[same..])))
}

/// Whether, once the texts are lined up by their looks, a character faces another that only looks
/// like it.
fn hide_a_twin(texts: [&str; 2]) -> bool {
    let shapes = texts.map(|text| Vec::from_iter(text.chars().map(|c| (c, shape(&c.to_string())))));
    let mut input = InternedInput::default();
    input.update_before(shapes[0].iter().flat_map(|(_, shape)| shape.chars()));
    input.update_after(shapes[1].iter().flat_map(|(_, shape)| shape.chars()));
    let diff = Diff::compute(Algorithm::Myers, &input);
    // For each stroke that both texts have: its character, if all of that is matched.
    let [ours, theirs] = [0, 1].map(|side| {
        let is_kept = |&at: &u32| !if side == 0 { diff.is_removed(at) } else { diff.is_added(at) };
        let (mut start, mut kept) = (0, Vec::new());
        for (c, shape) in &shapes[side] {
            let strokes = start..start + shape.chars().count() as u32;
            let count = strokes.clone().filter(is_kept).count();
            kept.extend(std::iter::repeat_n((count == strokes.len()).then_some(*c), count));
            start = strokes.end;
        }
        kept
    });
    let mut facing = ours.into_iter().zip(theirs).filter_map(|(a, b)| a.zip(b));
    facing.any(|(a, b)| a != b && !(a.is_ascii() && b.is_ascii()))
}

/// How many characters from the first difference on must look the same for it to be hidden.
const BEYOND: usize = 2;

/// The keys of two maps that look like another of their keys, each with a step that shows why it
/// is not that one.
pub fn steps_of_keys(maps: [&[u8]; 2]) -> HashMap<&[u8], String> {
    let mut steps = steps_of_texts(maps);
    let mut by_step = HashMap::<_, BTreeSet<_>>::new();
    let keys = maps.into_iter().flat_map(parts::entries).map(|(key, _)| key);
    for key in keys.filter(|key| may_look_like_another(key)) {
        by_step
            .entry(steps.get(key).cloned().unwrap_or_else(|| step(key)))
            .or_default()
            .insert(key);
    }
    // These differ only beyond the place where a step is cut.
    let twins = by_step.into_values().filter(|group| group.len() > 1).flatten();
    steps.extend(twins.map(|key| (key, uncut_step(key))));
    steps
}

/// Whether a key is anything but a number, or a short string in ASCII or of bytes.
pub fn may_look_like_another(key: &[u8]) -> bool {
    match key[0] >> 5 {
        UNSIGNED | NEGATIVE => false,
        BYTES => 2 * key.len() >= QUOTED,
        TEXT => {
            let is_plain = |byte: &u8| matches!(byte, b' '..=b'~');
            2 * key.len() >= QUOTED || !key[parts::head(key).len..].iter().all(is_plain)
        }
        _ => true,
    }
}

/// A path is printed for each change below it, so a huge key is named by its hash.
fn uncut_step(key: &[u8]) -> String {
    let spelled = in_ascii(&notation(key));
    if spelled.len() <= LONGEST_STEP {
        return format!("[{spelled}]");
    }
    format!("[{} with SHA-256 {}…]", shortened(&spelled), hex::encode(&Sha256::digest(key)[..8]))
}

fn steps_of_texts(maps: [&[u8]; 2]) -> HashMap<&[u8], String> {
    let keys = || {
        let all = maps.into_iter().flat_map(parts::entries).map(|(key, _)| key);
        all.filter(|key| key[0] >> 5 == TEXT).map(|key| (key, &key[parts::head(key).len..]))
    };
    if keys().all(|(_, name)| name.is_ascii()) {
        return HashMap::new();
    }
    let mut by_shape = HashMap::<_, Vec<_>>::new();
    for (key, name) in keys() {
        by_shape.entry(shape(&String::from_utf8_lossy(name))).or_default().push((key, name));
    }
    let twins = by_shape.into_values().filter(|group| group.iter().any(|key| *key != group[0]));
    let in_ascii = |key| format!("[{}]", shortened(&in_ascii(&notation(key))));
    twins
        .flatten()
        .filter(|(_, name)| !name.is_ascii())
        .map(|(key, _)| (key, in_ascii(key)))
        .collect()
}
