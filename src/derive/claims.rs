//! The keys of a shared map that a reader would give to a field which wrote nothing under them.
//!
//! An entry that another field writes under such a key would move to that field when it is read. A
//! type makes its claims as the skipped fields of a struct, whose name says of which [`Kind`].

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;

use serde::Serialize;

use crate::de::session::{OTHER_NAME, OTHER_TEXT};
use crate::error::{Error, ErrorKind};
use crate::options::{Options, Profile};
use crate::ser::Serializer;
use crate::wire::item::{self, Item};
use crate::wire::label::{self, NameKey};
use crate::wire::{Rules, explain};

/// The keys of an absent struct. A map may have none of them, and later fields not all of those
/// that are [`REQUIRED`].
pub const OF_ABSENT: &str = "$dcbor_serde::OfAbsent";
/// Those of them without which it cannot be read.
pub const REQUIRED: &str = "$dcbor_serde::Required";
/// The tag field of an absent enum, and then the names that it must not hold.
pub const TAG_FIELD: &str = "$dcbor_serde::TagField";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Always,
    OfAbsent,
    /// With the place of the first claim of its struct.
    Required(usize),
    TagField,
    /// Not a key, but a value of the tag field of this name.
    Variant(&'static str),
}

#[derive(Default)]
pub struct Claims {
    all: Vec<(&'static str, Kind)>,
    /// Where the claims of the open struct start.
    first: usize,
    encoded: Option<Box<Encoded>>,
    /// The tag field that the last key was.
    tag_field: Option<&'static str>,
}

/// What it takes to compare the entries of a flattened map with names. The serializers fail at any
/// array or map, which is no name, so that nested values are not written twice.
struct Encoded {
    as_given: Serializer,
    reduced: Serializer,
    /// The last key, as each of the two gives it.
    key: [Vec<u8>; 2],
    /// The keys that were written before a field that may still claim one.
    earlier: Vec<Box<[u8]>>,
}

fn is_key(name: &str, key: &[u8]) -> bool {
    NameKey::of(name).end_at(key, 0).is_some()
}

fn is_variant(name: &str, value: &[u8]) -> bool {
    let is_lookalike = match item::read(value, 0, Rules::ANY) {
        Ok((Item::Text(text), _)) => label::lookalike(text).is_some_and(|it| it == name),
        _ => false,
    };
    is_lookalike || is_key(name, value) || matches!(name, OTHER_NAME | OTHER_TEXT)
}

#[cold]
fn claimed(name: &'static str) -> Error {
    let key = Options::new().profile(Profile::Cde).to_vec(&super::writers::NameItem("", name));
    let key = key.map(|key| explain::brief(&key));
    let message =
        "is also that of a field or variant which is not written, and would be read into it";
    Error::new(ErrorKind::DuplicateKey, format!("map key {} {message}", key.unwrap_or_default()))
}

impl Claims {
    #[inline]
    pub fn open_struct(&mut self) {
        self.first = self.all.len();
    }

    /// Claims a key for the open struct, which has this name.
    pub fn add(&mut self, type_name: &str, name: &'static str) -> Result<(), Error> {
        let kind = match (type_name, self.all.get(self.first)) {
            (OF_ABSENT, _) => Kind::OfAbsent,
            (REQUIRED, _) => Kind::Required(self.first),
            (TAG_FIELD, None) => Kind::TagField,
            (TAG_FIELD, Some(&(key, _))) => Kind::Variant(key),
            _ => Kind::Always,
        };
        self.all.push((name, kind));
        let mut earlier = self.encoded.iter().flat_map(|encoded| &encoded.earlier);
        // What an earlier map has written under a tag field is no longer known.
        let is_written = !matches!(kind, Kind::Variant(_)) && earlier.any(|key| is_key(name, key));
        if is_written { Err(claimed(name)) } else { Ok(()) }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Checks the name of a field or variant that is written.
    pub fn check_name(&mut self, name: &'static str) -> Result<(), Error> {
        self.tag_field = self.all.contains(&(name, Kind::TagField)).then_some(name);
        for place in 0..self.all.len() {
            match self.all[place] {
                (claim, _) if claim != name => {}
                (_, Kind::Always) => return Err(claimed(name)),
                (_, kind @ Kind::Required(_)) => {
                    self.all[place].1 = Kind::OfAbsent;
                    if self.all.iter().all(|claim| claim.1 != kind) {
                        return Err(claimed(name));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Takes the key of a flattened map, and says whether dCBOR would reduce or normalize it.
    pub fn take_key<T: Serialize + ?Sized>(&mut self, key: &T, human_readable: bool) -> bool {
        let Encoded { as_given, reduced, key: forms, .. } =
            encoded(&mut self.encoded, human_readable);
        for (form, serializer) in forms.iter_mut().zip([as_given, reduced]) {
            serializer.encode(key).unwrap_or_default().clone_into(form);
        }
        forms[0] != forms[1]
    }

    /// Checks that key as it was written. If it is `followed`, a later field may still claim it.
    pub fn check_key(&mut self, is_reduced: bool, followed: bool) -> Result<(), Error> {
        let Some(Encoded { key, earlier, .. }) = self.encoded.as_deref_mut() else { return Ok(()) };
        let key = &key[usize::from(is_reduced)][..];
        earlier.extend(followed.then(|| key.into()));
        let claim = |is_wanted: fn(Kind) -> bool| {
            let mut all = self.all.iter();
            all.find(|&&(name, kind)| is_wanted(kind) && is_key(name, key)).map(|claim| claim.0)
        };
        self.tag_field = claim(|kind| kind == Kind::TagField);
        claim(is_for_maps).map_or(Ok(()), |name| Err(claimed(name)))
    }

    /// Checks the value of the last name or key.
    #[inline]
    pub fn check_value<T: Serialize + ?Sized>(
        &mut self,
        value: &T,
        human_readable: bool,
    ) -> Result<(), Error> {
        let Some(key) = self.tag_field.take() else { return Ok(()) };
        let value =
            encoded(&mut self.encoded, human_readable).reduced.encode(value).unwrap_or_default();
        let is_claimed = self
            .all
            .iter()
            .any(|&(name, kind)| kind == Kind::Variant(key) && is_variant(name, value));
        if is_claimed { Err(claimed(key)) } else { Ok(()) }
    }
}

/// Whether a flattened map must not have such a key, whatever its value.
fn is_for_maps(kind: Kind) -> bool {
    !matches!(kind, Kind::TagField | Kind::Variant(_))
}

fn encoded(room: &mut Option<Box<Encoded>>, human_readable: bool) -> &mut Encoded {
    let under = |profile| {
        let options = Options::new().profile(profile).human_readable(human_readable);
        Serializer::with_options(options.max_depth(0))
    };
    room.get_or_insert_with(|| {
        Box::new(Encoded {
            as_given: under(Profile::Cde),
            reduced: under(Profile::Dcbor),
            key: Default::default(),
            earlier: Vec::new(),
        })
    })
}
