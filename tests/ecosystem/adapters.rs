//! The crate's derive behind the adapters that people put between a type and its format.
//!
//! A type without a `#[dcbor]` attribute must work wherever it would with serde's derive. A type
//! with one must give its right value and bytes, or an error that names the remedy.

use std::collections::BTreeMap;
use std::fmt::Debug;

use dcbor_serde::{Deserializer, Map, dcbor, from_slice, to_vec};
use serde::de::{self, DeserializeOwned};
use serde::ser::Error as _;
use serde::{Deserialize, Serialize};
use serde_with::{As, OneOrMany, PickFirst, Same};

use crate::both::under_both_derives;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Adapter {
    PathToError,
    Ignored,
    Stacker,
    Erased,
    /// `serde_value::Value`, replayed with its own error type.
    Value,
    /// The same, replayed with the format's error type.
    ValueWithOurError,
    /// `serde_with`'s plain conversion, which buffers nothing.
    WithSame,
    /// Two of `serde_with`'s conversions that buffer.
    WithPickFirst,
    WithOneOrMany,
}
use Adapter::*;

const STREAMING: [Adapter; 4] = [PathToError, Ignored, Stacker, WithSame];
const BUFFERING: [Adapter; 5] = [Erased, Value, ValueWithOurError, WithPickFirst, WithOneOrMany];

struct Behind<'a, T>(Adapter, &'a T);

impl<T: Serialize + Clone> Serialize for Behind<'_, T> {
    fn serialize<S: serde::Serializer>(&self, format: S) -> Result<S::Ok, S::Error> {
        let Self(adapter, value) = *self;
        match adapter {
            PathToError => {
                serde_path_to_error::serialize(value, format).map_err(|e| e.into_inner())
            }
            Stacker => value.serialize(serde_stacker::Serializer::new(format)),
            Erased => erased_serde::serialize(value, format),
            Value | ValueWithOurError => {
                serde_value::to_value(value).map_err(S::Error::custom)?.serialize(format)
            }
            Ignored | WithSame => As::<Same>::serialize(value, format),
            WithPickFirst => As::<PickFirst<(Same,)>>::serialize(value, format),
            WithOneOrMany => As::<OneOrMany<Same>>::serialize(&vec![value.clone()], format),
        }
    }
}

fn read<T: DeserializeOwned>(adapter: Adapter, bytes: &[u8]) -> dcbor_serde::Result<T> {
    type Error = dcbor_serde::Error;
    let format = &mut Deserializer::from_slice(bytes);
    match adapter {
        PathToError => serde_path_to_error::deserialize(format).map_err(|e| e.into_inner()),
        Ignored => serde_ignored::deserialize(format, |_| {}),
        Stacker => T::deserialize(serde_stacker::Deserializer::new(format)),
        Erased => erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(format))
            .map_err(de::Error::custom),
        Value => {
            serde_value::Value::deserialize(format)?.deserialize_into().map_err(de::Error::custom)
        }
        ValueWithOurError => {
            let value = serde_value::Value::deserialize(format)?;
            T::deserialize(serde_value::ValueDeserializer::<Error>::new(value))
        }
        WithSame => As::<Same>::deserialize(format),
        WithPickFirst => As::<PickFirst<(Same,)>>::deserialize(format),
        WithOneOrMany => {
            As::<OneOrMany<Same>>::deserialize(format).map(|mut all: Vec<T>| all.remove(0))
        }
    }
}

/// What became of a value behind an adapter, in one direction.
#[derive(Debug, PartialEq)]
enum Outcome {
    Right,
    Refused(String),
    Wrong(String),
}

fn outcome<T: PartialEq + Debug>(found: dcbor_serde::Result<T>, right: &T) -> Outcome {
    match found {
        Ok(found) if found == *right => Outcome::Right,
        Ok(found) => Outcome::Wrong(format!("{found:?}")),
        Err(error) => Outcome::Refused(error.to_string()),
    }
}

/// Writing and reading behind the adapter, held against the bytes and the value without it.
fn outcomes<T>(adapter: Adapter, value: &T) -> [Outcome; 2]
where
    T: Serialize + DeserializeOwned + Clone + PartialEq + Debug,
{
    let bytes = to_vec(value).unwrap();
    assert_eq!(from_slice::<T>(&bytes).unwrap(), *value);
    let shown = |bytes: Vec<u8>| dcbor_serde::to_diagnostic(&bytes).unwrap();
    let written = to_vec(&Behind(adapter, value)).map(shown);
    [outcome(written, &shown(bytes.clone())), outcome(read(adapter, &bytes), value)]
}

under_both_derives! {
    types {
        pub struct Point { pub x: u8, pub y: Option<String> }
        pub enum External { Unit, Newtype(Point), Tuple(u8, u8), Struct { x: u8 } }
        #[serde(tag = "t")]
        pub enum Internal { Unit, Newtype(Point), Struct { x: u8, a: Vec<Point> }, Nested(Adjacent) }
        #[serde(tag = "kind", content = "c")]
        pub enum Adjacent { Unit, Newtype(Point), Tuple(u8, u8), Struct { x: u8 } }
        #[serde(untagged)]
        pub enum Untagged { Unit, Number(u8), Tuple(u8, u8), Struct { z: u8 }, Newtype(Point) }
        pub enum PartlyTagged { Named(u8), #[serde(untagged)] Other(String) }
        pub struct Flattened {
            pub id: u8,
            #[serde(flatten)] pub point: Point,
            #[serde(flatten)] pub rest: BTreeMap<String, u8>,
        }
        pub struct FlattenedChoices {
            #[serde(flatten)] pub external: Option<External>,
            #[serde(flatten)] pub internal: Option<Internal>,
        }
        pub enum Form {
            Point(Point),
            External(External),
            Internal(Vec<Internal>),
            Adjacent(Adjacent),
            Untagged(Untagged),
            PartlyTagged(PartlyTagged),
            Flattened(Flattened),
            FlattenedChoices(FlattenedChoices),
        }
    }

    pub fn forms() -> Vec<Form> {
        let point = || Point { x: 1, y: Some("é".into()) };
        let external = [External::Unit, External::Newtype(point()), External::Tuple(1, 2), External::Struct { x: 1 }];
        let adjacent = [Adjacent::Unit, Adjacent::Newtype(point()), Adjacent::Tuple(1, 2), Adjacent::Struct { x: 1 }];
        let internal = [
            Internal::Unit,
            Internal::Newtype(point()),
            Internal::Struct { x: 1, a: vec![point()] },
            Internal::Nested(Adjacent::Tuple(1, 2)),
        ];
        let untagged = [Untagged::Unit, Untagged::Number(1), Untagged::Tuple(1, 2), Untagged::Struct { z: 1 }, Untagged::Newtype(point())];
        let choices = |external, internal| Form::FlattenedChoices(FlattenedChoices { external, internal });
        let mut all = vec![
            Form::Point(point()),
            Form::PartlyTagged(PartlyTagged::Named(1)),
            Form::PartlyTagged(PartlyTagged::Other("a".into())),
            Form::Flattened(Flattened { id: 7, point: point(), rest: [("more".into(), 2)].into() }),
            choices(None, None),
        ];
        all.extend(external.iter().map(|each| choices(Some(each.clone()), None)));
        all.extend(internal.iter().map(|each| choices(None, Some(each.clone()))));
        all.extend(external.map(Form::External));
        all.extend(internal.map(|each| Form::Internal(vec![each])));
        all.extend(adjacent.map(Form::Adjacent));
        all.extend(untagged.map(Form::Untagged));
        all
    }

    /// The path that `serde_path_to_error` gives for a document that does not fit.
    pub fn path_of_error(bytes: &[u8]) -> String {
        let result = serde_path_to_error::deserialize::<_, Form>(&mut Deserializer::from_slice(bytes));
        result.unwrap_err().path().to_string()
    }

    /// The value, and the paths that `serde_ignored` reports.
    pub fn ignored(bytes: &[u8]) -> (String, Vec<String>) {
        let (format, mut paths) = (&mut Deserializer::from_slice(bytes), Vec::new());
        let form: Form = serde_ignored::deserialize(format, |path| paths.push(path.to_string())).unwrap();
        (format!("{form:?}"), paths)
    }
}

#[test]
fn a_plain_type_works_wherever_serdes_derive_does() {
    let (mut faults, mut compared) = (Vec::new(), 0);
    for adapter in STREAMING.into_iter().chain(BUFFERING) {
        for (ours, serdes) in ours::forms().iter().zip(&serdes::forms()) {
            assert_eq!(to_vec(ours).unwrap(), to_vec(serdes).unwrap(), "{ours:?}");
            for (found, judge) in outcomes(adapter, ours).into_iter().zip(outcomes(adapter, serdes))
            {
                compared += usize::from(judge == Outcome::Right);
                let both_refuse =
                    matches!((&found, &judge), (Outcome::Refused(_), Outcome::Refused(_)));
                if found != Outcome::Right && found != judge && !both_refuse {
                    faults.push(format!(
                        "{adapter:?}, {ours:?}: {found:?}, but serde's is {judge:?}"
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    // Of 9 adapters, 30 values and 2 directions, serde's derive fails only a few.
    assert!(compared > 500, "{compared}");
}

#[test]
fn the_path_of_an_error_is_that_of_serdes_derive_or_goes_on_from_it() {
    for (document, true_path) in [
        (dcbor!({"Point": {"x": true}}), "Point.x"),
        (dcbor!({"External": {"Tuple": [1, true]}}), "External.Tuple[1]"),
        (dcbor!({"External": {"Newtype": {"x": true}}}), "External.Newtype.x"),
        (dcbor!({"Internal": [{"t": "Newtype", "x": true}]}), "Internal[0].x"),
        (dcbor!({"Internal": [{"t": "Struct", "x": 1, "a": [{"x": true}]}]}), "Internal[0].a[0].x"),
        (dcbor!({"Internal": [{"t": "Unknown"}]}), "Internal[0].t"),
        (dcbor!({"Adjacent": {"kind": "Struct", "c": {"x": true}}}), "Adjacent.c.x"),
        (dcbor!({"Untagged": "text"}), "Untagged"),
        (dcbor!({"Flattened": {"id": true, "x": 1}}), "Flattened.id"),
        (dcbor!({"Flattened": {"id": 1, "x": true}}), "Flattened.x"),
        (dcbor!({"Flattened": {"id": 1, "x": 1, "more": true}}), "Flattened.more"),
    ] {
        let bytes = to_vec(&document).unwrap();
        let (ours, serdes) = (ours::path_of_error(&bytes), serdes::path_of_error(&bytes));
        assert!(
            true_path.starts_with(&ours) && ours.starts_with(&serdes),
            "{document}: {ours}, {serdes}"
        );
    }
}

#[test]
fn ignored_entries_are_reported_as_with_serdes_derive() {
    let mut reported = 0;
    for document in [
        dcbor!({"Point": {"x": 1, "extra": 0}}),
        dcbor!({"External": {"Struct": {"x": 1, "extra": 0}}}),
        dcbor!({"Internal": [{"t": "Newtype", "x": 1, "extra": 0}]}),
        dcbor!({"Adjacent": {"kind": "Struct", "c": {"x": 1}, "extra": 0}}),
        dcbor!({"Untagged": {"x": 1, "extra": 0}}),
        dcbor!({"Flattened": {"id": 1, "x": 1, "taken": 0}}),
        dcbor!({"FlattenedChoices": {"t": "Unit", "extra": 0}}),
    ] {
        let bytes = to_vec(&document).unwrap();
        let ((value, paths), (serdes_value, serdes_paths)) =
            (ours::ignored(&bytes), serdes::ignored(&bytes));
        assert_eq!(value, serdes_value);
        assert!(serdes_paths.iter().all(|path| paths.contains(path)), "{document}: {paths:?}");
        // Serde's buffer hides some, which ours may report. Nothing that was used may be.
        assert!(paths.iter().all(|path| path.ends_with("extra")), "{document}: {paths:?}");
        reported += serdes_paths.len();
    }
    assert_eq!(reported, 3);
}

crate::ours! {
    #[dcbor(optional)]
    struct Keyed { #[dcbor(key = 1)] alg: Option<i8>, #[dcbor(key = 4, bytes)] id: Option<Vec<u8>> }
    #[dcbor(tag = 18, array)]
    struct Parts { first: u8, #[dcbor(tag = 1)] at: u32 }
    enum Script { #[dcbor(key = -7)] Unit, #[dcbor(key = 2)] Keyed(Keyed), #[dcbor(tag = 400)] Hash(u8), #[dcbor(untagged)] Name(String) }
    #[serde(tag = "kty")]
    #[dcbor(key = 0)]
    enum Key { #[dcbor(key = 2)] Curve { #[dcbor(key = -1)] curve: u8 }, #[dcbor(key = 3)] Keyed(Keyed) }
    #[serde(tag = "op", content = "args")]
    #[dcbor(key = 3, content_key = 1)]
    enum Call { #[dcbor(key = 5)] Wait(u8) }
    struct Header { #[dcbor(key = 9)] own: u8, #[serde(flatten)] keyed: Keyed, #[serde(flatten)] rest: Map }
    /// It has no attribute itself, so that the adapter meets the others further in.
    enum Protocol { Keyed(Keyed), Parts(Parts), Script(Script), Key(Key), Call(Call), Header(Header) }
}

fn protocol_values() -> Vec<Protocol> {
    let keyed = || Keyed { alg: Some(-7), id: Some(vec![1]) };
    vec![
        Protocol::Keyed(keyed()),
        Protocol::Parts(Parts { first: 1, at: 2 }),
        Protocol::Script(Script::Unit),
        Protocol::Script(Script::Keyed(keyed())),
        Protocol::Script(Script::Hash(1)),
        Protocol::Script(Script::Name("a".into())),
        Protocol::Key(Key::Curve { curve: 6 }),
        Protocol::Key(Key::Keyed(keyed())),
        Protocol::Call(Call::Wait(9)),
        Protocol::Header(Header { own: 1, keyed: keyed(), rest: Map::from([(7, true)]) }),
    ]
}

fn names_the_remedy(message: &str) -> bool {
    ["dcbor_serde::derive", "outside the", "takes a Tagged"]
        .iter()
        .any(|remedy| message.contains(remedy))
}

#[test]
fn keys_and_tags_pass_through_the_adapters_that_stream() {
    for adapter in STREAMING {
        for value in protocol_values() {
            assert_eq!(
                outcomes(adapter, &value),
                [Outcome::Right, Outcome::Right],
                "{adapter:?}, {value:?}"
            );
        }
    }
}

#[test]
fn behind_the_others_they_are_right_or_refused_with_the_remedy() {
    let mut faults = Vec::new();
    for adapter in BUFFERING {
        for value in protocol_values() {
            for (way, found) in ["writing", "reading"].into_iter().zip(outcomes(adapter, &value)) {
                match &found {
                    Outcome::Right => {}
                    // See the next test.
                    _ if adapter == Value || (adapter, way) == (ValueWithOurError, "writing") => {}
                    Outcome::Refused(words) if names_the_remedy(words) => {}
                    _ => faults.push(format!("{adapter:?}, {way} {value:?}: {found:?}")),
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// An exception that `docs/derive.md` lists: nothing shows the type which format is behind the tree.
#[test]
fn a_tree_with_its_own_error_type_is_another_format() {
    let keyed = Keyed { alg: Some(-7), id: None };
    assert_eq!(
        to_vec(&Behind(Value, &keyed)).unwrap(),
        to_vec(&dcbor!({"alg": -7, "id": null})).unwrap()
    );
    assert_eq!(read::<Keyed>(Value, &to_vec(&dcbor!({0: -7})).unwrap()).unwrap(), keyed);
    assert_eq!(dcbor_serde::to_value(&keyed).unwrap(), dcbor!({1: -7}));
}

mod attributes_of_serde_with {
    use serde_with::{DisplayFromStr, EnumMap, KeyValueMap, MapSkipError, serde_as, with_prefix};

    use super::*;

    with_prefix!(home "home_");

    macro_rules! record {
        ($module:ident, $($derive:path),*) => {
            mod $module {
                use super::*;

                #[derive(Debug, PartialEq, $($derive),*)]
                pub struct Place { #[serde(rename = "$key$")] name: String, floor: u8 }

                #[derive(Debug, PartialEq, $($derive),*)]
                pub enum Setting { Size(u8), Range { low: u8 } }

                #[serde_as]
                #[serde_with::skip_serializing_none]
                #[derive(Debug, PartialEq, $($derive),*)]
                pub struct Record {
                    #[serde_as(as = "Option<DisplayFromStr>")] port: Option<u16>,
                    #[serde_as(as = "Option<DisplayFromStr>")] absent: Option<u16>,
                    #[serde_as(as = "EnumMap")] settings: Vec<Setting>,
                    #[serde_as(as = "KeyValueMap<_>")] places: Vec<Place>,
                    #[serde(flatten, with = "home")] home: Place,
                    #[serde_as(as = "MapSkipError<DisplayFromStr, _>")]
                    #[serde(flatten)] numbered: BTreeMap<u8, bool>,
                }
            }
        };
    }
    record!(serdes, Serialize, Deserialize);
    record!(ours, dcbor_serde::derive::Serialize, dcbor_serde::derive::Deserialize);

    #[test]
    fn act_as_with_serdes_derive() {
        let bytes = to_vec(&dcbor!({
            "port": "80", "settings": {"Size": 1, "Range": {"low": 2}}, "places": {"a": {"floor": 3}},
            "home_$key$": "b", "home_floor": 4, "5": true,
        }))
        .unwrap();
        let serdes: serdes::Record = dcbor_serde::from_slice_exact(&bytes).unwrap();
        let ours: ours::Record = dcbor_serde::from_slice_exact(&bytes).unwrap();
        assert_eq!(format!("{ours:?}"), format!("{serdes:?}"));
    }
}

mod trait_objects {
    use super::*;

    macro_rules! traits {
        ($($name:ident($($form:tt)*);)*) => {$(
            #[typetag::serde($($form)*)]
            trait $name: Debug {}
            #[typetag::serde(name = "ours")]
            impl $name for Ours {}
            #[typetag::serde(name = "serdes")]
            impl $name for Serdes {}
            #[typetag::serde(name = "keyed")]
            impl $name for Keyed {}
        )*};
    }
    traits! { ByKey(); ByField(tag = "type"); Beside(tag = "type", content = "value"); }

    crate::ours! { struct Ours { form: ours::Form } }
    crate::types! { struct Serdes { form: serdes::Form } }

    /// What is written, with the derive's name left out, and what is read from that.
    fn there_and_back<T: Serialize + DeserializeOwned + Debug>(
        object: T,
    ) -> Result<[String; 2], String> {
        let bytes = to_vec(&object).map_err(|error| error.to_string())?;
        let back = from_slice::<T>(&bytes).map_err(|error| error.to_string())?;
        let written = dcbor_serde::to_diagnostic(&bytes).unwrap();
        Ok([written, format!("{back:?}")])
    }

    #[test]
    fn typetag_takes_a_plain_type_as_it_takes_serdes() {
        for (ours, serdes) in ours::forms().into_iter().zip(serdes::forms()) {
            let (ours, serdes) = (Ours { form: ours }, Serdes { form: serdes });
            macro_rules! compare {
                ($($name:ident)*) => {$(
                    let judge = there_and_back::<Box<dyn $name>>(Box::new(serdes.clone()));
                    let judge = judge.unwrap().map(|text| text.replace("serdes", "ours").replace("Serdes", "Ours"));
                    assert_eq!(judge[1], format!("{ours:?}"));
                    assert_eq!(there_and_back::<Box<dyn $name>>(Box::new(ours.clone())), Ok(judge));
                )*};
            }
            compare!(ByKey ByField Beside);
        }
    }

    #[test]
    fn typetag_refuses_keys_with_the_remedy_but_for_its_form_with_a_tag() {
        let keyed = || Box::new(Keyed { alg: Some(-7), id: None });
        for result in
            [there_and_back::<Box<dyn ByKey>>(keyed()), there_and_back::<Box<dyn Beside>>(keyed())]
        {
            assert!(result.as_ref().is_err_and(|words| names_the_remedy(words)), "{result:?}");
        }
        // It unwraps the type before the format sees it: an exception that `docs/derive.md` lists.
        let [written, back] = there_and_back::<Box<dyn ByField>>(keyed()).unwrap();
        assert_eq!(written, r#"{"id": null, "alg": -7, "type": "keyed"}"#);
        assert_eq!(back, format!("{:?}", keyed()));
    }
}
