//! The derive's laws, where attributes meet. `tests/families` does the same with generated types.

use std::collections::BTreeMap;

use dcbor_serde::*;
use serde::{Deserialize, Deserializer};

use crate::common::{E, P, both_ways, hex, on_small_stack, read, refuses, round_trip, write_error};
use crate::{ours, types};

ours! {
    struct Flat<T> { #[serde(flatten)] inner: T }
    pub struct Two<A, B> { #[serde(flatten)] pub a: A, #[serde(flatten)] pub b: B }
    #[serde(untagged, deny_unknown_fields)]
    enum Auth { User { u: u8 }, Login { u: u8, pw: u8 } }
}

pub fn map(value: Value) -> Map {
    value.as_map().unwrap().clone()
}

fn read_value<T: serde::de::DeserializeOwned>(value: Value) -> Result<T> {
    from_slice(&to_vec(&value).unwrap())
}

#[test]
fn a_strict_variant_leaves_no_entry_unused() {
    types! {
        #[serde(deny_unknown_fields)] struct User { u: u8 }
        #[serde(deny_unknown_fields)] struct Login { u: u8, pw: u8 }
        #[serde(tag = "t")] enum Buffering { A }
    }
    ours! {
        #[serde(deny_unknown_fields)] struct OurUser { u: u8 }
        #[serde(untagged)] enum Wrapped { Ours(OurUser), User(User), Login(Login) }
        #[serde(tag = "t", deny_unknown_fields)] enum Tagged { A { u: u8 }, B(()) }
    }
    fn check<T>(inner: T)
    where
        T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug + Clone,
    {
        round_trip(Flat { inner: inner.clone() });
        round_trip(Flat { inner: Some(inner.clone()) });
        round_trip(Two { a: inner.clone(), b: P { x: 1 } });
        round_trip(Two { a: P { x: 1 }, b: inner.clone() });
        round_trip(Two { a: inner.clone(), b: map(dcbor!({0: 0, "zzz": 1})) });
        let mut extra = to_value(&Two { a: inner, b: P { x: 1 } }).unwrap();
        assert!(
            read_value::<Flat<T>>(extra.clone()).unwrap_err().to_string().contains("unknown field")
        );
        extra["zzz"] = dcbor!(1);
        assert!(read_value::<Two<T, P>>(extra).unwrap_err().to_string().contains("unknown field"));
    }
    check(Auth::User { u: 1 });
    check(Auth::Login { u: 1, pw: 2 });
    check(Wrapped::Ours(OurUser { u: 1 }));
    check(Wrapped::Login(Login { u: 1, pw: 2 }));
    check(Tagged::A { u: 1 });
    check(Tagged::B(()));
    round_trip(Two { a: Buffering::A, b: Auth::Login { u: 1, pw: 2 } });
}

#[test]
fn a_strict_variant_gives_way_if_no_later_field_uses_what_it_leaves() {
    ours! {
        #[serde(deny_unknown_fields)] struct Strict { a: u8 }
        #[serde(untagged)] enum Open { Strict(Strict), Other(Map) }
        enum Mixed { #[serde(rename = "a")] A(u8), #[serde(untagged)] Both { a: u8, b: u8 } }
        #[serde(untagged, deny_unknown_fields)] enum Empty { None {} }
    }
    round_trip(Two { a: Open::Strict(Strict { a: 1 }), b: P { x: 1 } });
    round_trip(Two { a: Open::Other(map(dcbor!({"a": 1, "z": 2}))), b: None::<P> });
    round_trip([Mixed::A(1), Mixed::Both { a: 1, b: 2 }].map(|a| Two { a, b: P { x: 1 } }));
    round_trip(Two { a: None::<Empty>, b: map(dcbor!({"z": 9})) });
}

#[test]
fn a_variant_without_entries_is_the_last_resort() {
    ours! {
        struct Unit;
        enum Outside { N(u8) }
        #[serde(untagged)] enum First { None(()), Unit(Unit), A { a: u8 } }
        #[serde(untagged)] enum Named { Theirs(E), Ours(Outside), Both { #[serde(rename = "N")] n: u8, z: u8 } }
        #[serde(untagged)] enum Loose { Nothing, Any { a: Option<u8> } }
        #[serde(untagged)] enum Maybe { Nothing, P(P) }
        #[serde(untagged)] enum Inner { V(Option<P>), A { a: u8 } }
    }
    both_ways(Flat { inner: First::A { a: 1 } }, "a1 616101");
    both_ways(Flat { inner: First::None(()) }, "a0");
    round_trip(Two { a: First::None(()), b: P { x: 1 } });
    round_trip(Two { a: First::A { a: 1 }, b: P { x: 1 } });
    round_trip(Flat { inner: Named::Both { n: 1, z: 2 } });
    round_trip(Two { a: Named::Theirs(E::N(1)), b: P { x: 1 } });
    assert_eq!(read::<Flat<Loose>>("a0").unwrap().inner, Loose::Any { a: None });
    round_trip(Flat { inner: None::<Maybe> });
    round_trip(Two { a: None::<Maybe>, b: map(dcbor!({1: 1})) });
    round_trip(Flat { inner: Some(Maybe::P(P { x: 1 })) });
    round_trip(Flat { inner: Some(Two { a: Maybe::Nothing, b: E::U }) });
    round_trip(
        [Inner::V(None), Inner::V(Some(P { x: 1 })), Inner::A { a: 1 }].map(|inner| Flat { inner }),
    );
}

#[test]
fn an_option_is_none_where_its_entries_are_another_fields() {
    types! {
        #[serde(tag = "t")] enum Inside { A { a: u8 } }
        #[serde(untagged)] enum Tried { A { a: u8 } }
    }
    ours! {
        struct First { id: u8, a: u8 }
        struct Second { id: u8, b: u8 }
        #[serde(tag = "t")] enum Kind { A { a: u8 } }
    }
    round_trip(Two { a: None::<Inside>, b: P { x: 1 } });
    round_trip(Two { a: None::<Tried>, b: map(dcbor!({"z": 1})) });
    round_trip(Two { a: None::<First>, b: Some(Second { id: 1, b: 2 }) });
    round_trip(Two { a: None::<Kind>, b: map(dcbor!({"t": "new"})) });
    let refused = |error: Error| error.to_string();
    assert!(
        refused(read_value::<Two<Option<First>, Map>>(dcbor!({"id": 1})).unwrap_err())
            .contains("missing field `a`")
    );
    assert!(
        refused(read_value::<Two<Option<Kind>, Map>>(dcbor!({"t": "A"})).unwrap_err())
            .contains("missing field `a`")
    );
    assert!(
        refused(read_value::<Flat<Option<Kind>>>(dcbor!({"t": "new"})).unwrap_err())
            .contains("unknown variant")
    );
    assert!(
        refused(read_value::<Flat<Option<Two<P, First>>>>(dcbor!({"id": 1})).unwrap_err())
            .contains("missing field")
    );
}

#[test]
fn an_alias_may_be_the_name_that_a_key_replaces() {
    ours! {
        struct Header { #[dcbor(key = 33)] #[serde(alias = "chain")] chain: Option<u8> }
        enum Kind { #[dcbor(key = 1)] #[serde(alias = "One")] One }
    }
    assert_eq!(read_value::<Header>(dcbor!({"chain": 7})).unwrap().chain, Some(7));
    assert!(read_value::<Header>(dcbor!({33: 7, "chain": 7})).is_err());
    assert_eq!(read_value::<[Kind; 2]>(dcbor!([1, "One"])).unwrap(), [Kind::One, Kind::One]);
}

#[test]
fn an_enum_of_serdes_derive_is_read_beside_labels() {
    types! { #[serde(untagged)] enum Theirs { A { a: u8 }, B { b: u8 } } }
    ours! { struct Keyed { #[dcbor(key = 2)] k: u8 } }
    round_trip([Some(Theirs::B { b: 1 }), None].map(|a| Two { a, b: Keyed { k: 1 } }));
    round_trip(Two { a: Theirs::B { b: 1 }, b: Keyed { k: 1 } });
}

#[test]
fn a_value_that_could_not_come_back_is_not_written() {
    fn five() -> Option<u8> {
        Some(5)
    }
    ours! {
        struct Preset { #[dcbor(optional)] #[serde(default = "five", skip_serializing_if = "is_five")] a: Option<u8> }
        #[dcbor(optional)] struct Loose { a: Option<u8> }
        #[serde(tag = "t")] enum Kind { Loose(Option<Loose>), Point(Option<P>) }
    }
    fn is_five(value: &Option<u8>) -> bool {
        *value == five()
    }
    write_error(&Preset { a: Some(5) }, ErrorKind::Data);
    round_trip([Preset { a: Some(6) }, Preset { a: None }]);
    write_error(&Kind::Loose(None), ErrorKind::Data);
    round_trip([
        Kind::Loose(Some(Loose { a: None })),
        Kind::Point(None),
        Kind::Point(Some(P { x: 1 })),
    ]);
}

#[test]
fn other_comes_after_the_variants_that_are_tried() {
    ours! {
        struct Own { t: u8 }
        enum Ours { #[dcbor(untagged)] Num(i64), #[dcbor(untagged)] Letter(char), #[serde(other)] Unknown }
        #[serde(tag = "t")] enum Inside { A, #[dcbor(untagged)] Pair(Own), #[serde(other)] Unknown }
    }
    both_ways([Ours::Num(5), Ours::Letter('a'), Ours::Unknown], "83 05 6161 67556e6b6e6f776e");
    assert_eq!(read_value::<Ours>(dcbor!("new")).unwrap(), Ours::Unknown);
    round_trip([Inside::A, Inside::Pair(Own { t: 1 }), Inside::Unknown]);
    assert_eq!(read_value::<Inside>(dcbor!({"t": "new"})).unwrap(), Inside::Unknown);
}

#[test]
fn a_map_that_may_drop_entries_leaves_them_to_the_next() {
    type Texts = BTreeMap<String, u8>;
    fn starting<'de, const FIRST: char, D: Deserializer<'de>>(
        source: D,
    ) -> Result<Texts, D::Error> {
        Ok(Texts::deserialize(source)?
            .into_iter()
            .filter(|(key, _)| key.starts_with(FIRST))
            .collect())
    }
    types! { struct Cs(#[serde(deserialize_with = "starting::<'c', _>")] Texts); }
    ours! {
        struct Sorted {
            #[serde(flatten, deserialize_with = "starting::<'a', _>")] a: Texts,
            #[serde(flatten)] c: Cs,
            #[serde(flatten, deserialize_with = "starting::<'b', _>")] b: Texts,
        }
    }
    let one = |key: &str| Texts::from([(key.into(), 1)]);
    round_trip(Sorted { a: one("a"), b: one("b"), c: Cs(one("c")) });
}

#[test]
fn a_name_that_starts_with_self_is_text() {
    ours! {
        #[serde(tag = "Self::t")] enum Kind { #[serde(rename = "Self::v")] V { #[serde(rename = "Self::x")] x: u8 } }
    }
    assert_eq!(to_value(&Kind::V { x: 1 }).unwrap(), dcbor!({"Self::t": "Self::v", "Self::x": 1}));
    round_trip(Kind::V { x: 1 });
    assert_eq!(
        read_value::<Kind>(dcbor!({"Kind::t": "Kind::v", "Kind::x": 1})).unwrap(),
        Kind::V { x: 1 }
    );
}

#[test]
fn an_absent_field_is_what_its_type_makes_of_no_entry() {
    ours! {
        #[serde(transparent)] struct Note(Option<String>);
        struct Ours { note: Note }
        struct Keyed { #[dcbor(key = 1)] a: u8 }
    }
    types! {
        struct Theirs<T> { v: T }
    }
    assert_eq!(read::<Ours>("a0").unwrap().note, Note(None));
    assert_eq!(read::<Theirs<Note>>("a0").unwrap().v, Note(None));
    refuses::<Theirs<Keyed>>("a0", "Data@0", "missing field `v`");
    refuses::<Theirs<MaybeTagged<1, u8>>>("a0", "Data@0", "missing field `v`");
}

#[test]
fn an_honest_document_is_not_too_much_work() {
    ours! {
        #[serde(untagged)]
        enum Sum {
            Add { add: (), args: Vec<Sum> }, Sub { sub: (), args: Vec<Sum> },
            Mul { mul: (), args: Vec<Sum> }, Div { div: (), args: Vec<Sum> }, Num(u8),
        }
        #[serde(untagged, deny_unknown_fields)]
        enum Strict { Plain { args: Vec<Flat<Strict>> }, Marked { m: (), args: Vec<Flat<Strict>> } }
        #[serde(untagged)]
        enum Late { End(()), A { a: Box<Late>, y: () }, B { a: Box<Late>, z: () } }
        struct Wide { id: u8, #[serde(flatten)] point: P, #[serde(flatten)] auth: Flat<Sum>, #[serde(flatten)] rest: Map }
    }
    round_trip((0..100).fold(Sum::Num(1), |arg, _| Sum::Div { div: (), args: vec![arg] }));
    let end = Strict::Plain { args: vec![] };
    round_trip((0..100).fold(end, |inner, _| Strict::Marked { m: (), args: vec![Flat { inner }] }));
    let (auth, rest) =
        (Flat { inner: Sum::Div { div: (), args: vec![] } }, (0..50_000).map(|key| (key, 0)));
    round_trip(Wide { id: 1, point: P { x: 1 }, auth, rest: rest.collect() });

    // The figure of `docs/derive.md`, for a key that decides only after the children.
    let late = |levels| {
        to_vec(&(0..levels).fold(Late::End(()), |a, _| Late::B { a: a.into(), z: () })).unwrap()
    };
    assert!(from_slice::<Late>(&late(10)).is_ok());
    assert_eq!(from_slice::<Late>(&late(14)).unwrap_err().kind(), ErrorKind::WorkLimit);
}

#[test]
fn many_layers_on_each_level_give_a_value_or_the_limit() {
    ours! {
        struct Node { id: u8, #[serde(default)] notes: [String; 2], #[serde(flatten)] next: Option<Step> }
        #[serde(tag = "t")] enum Step { Go { to: Target }, Via(Flat<Option<Flat<Hop>>>) }
        #[serde(untagged)] enum Hop { Far { to: Target } }
        #[serde(untagged)] enum Target { End(u8), Node(Box<Node>) }
    }
    on_small_stack(|| {
        for name in ["62476f", "63566961"] {
            let nested =
                |levels| hex(&(format!("a3 6174 {name} 626964 00 62746f").repeat(levels) + "00"));
            round_trip(from_slice::<Node>(&nested(100)).unwrap());
            for levels in [240, 256, 3000] {
                let kind = from_slice::<Node>(&nested(levels)).err().map(|error| error.kind());
                assert!(matches!(kind, None | Some(ErrorKind::DepthLimit)), "{kind:?}");
            }
        }
    });
}

#[test]
fn an_unknown_unit_variant_beside_a_tag_is_the_other_one() {
    ours! {
        #[serde(tag = "type")] enum Outer { V(Inner) }
        enum Inner { X { a: u8 }, #[serde(other)] Unknown }
    }
    let unknown = read_value::<Outer>(dcbor!({"f": null, "type": "V"}));
    assert_eq!(unknown.unwrap(), Outer::V(Inner::Unknown));
    assert!(read_value::<Outer>(dcbor!({"f": 1, "type": "V"})).is_err());
    assert!(read_value::<Outer>(dcbor!({"f": null, "g": null, "type": "V"})).is_err());
}

#[test]
fn content_that_waits_for_its_tag_is_not_left_to_a_catch_all() {
    #[derive(serde::Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        C(u8),
    }
    round_trip(Two { a: Adjacent::C(2), b: Map::new() });
}

#[test]
fn a_strict_variant_is_not_read_as_a_later_one_that_loses_its_entries() {
    ours! {
        #[serde(deny_unknown_fields)] struct Login { u: u8, pw: u8 }
        #[serde(untagged)] enum Auth { Login(Login), User { u: u8 } }
        #[serde(untagged)] enum Act { Command(E), Idle { note: Option<u8> } }
        struct Password { pw: u8, z: u8 }
    }
    let login = || Auth::Login(Login { u: 1, pw: 2 });
    round_trip([login(), Auth::User { u: 1 }].map(|a| Two { a, b: P { x: 1 } }));
    round_trip(Two { a: login(), b: map(dcbor!({"z": 1})) });
    round_trip(Two { a: Flat { inner: Some(login()) }, b: Two { a: P { x: 1 }, b: () } });
    round_trip([Act::Command(E::N(1)), Act::Idle { note: None }].map(|a| Two { a, b: P { x: 1 } }));
    // Here the guess is wrong, since a later field needs the entry.
    round_trip(Two { a: Auth::User { u: 1 }, b: Password { pw: 2, z: 3 } });
    round_trip(Two { a: Auth::User { u: 1 }, b: Two { a: (), b: Password { pw: 2, z: 3 } } });
}

#[test]
fn no_entry_is_written_that_would_turn_a_none_into_some() {
    ours! {
        struct Pair { x: u8, y: u8 }
        #[serde(tag = "t")] enum Holder { One(Option<P>), Two(Option<Pair>) }
        #[serde(tag = "é")] enum Tagged { A, #[serde(rename = "int:5")] B }
        struct Accent { é: Option<u8> }
        struct Before { #[serde(flatten)] rest: BTreeMap<String, Value>, #[serde(flatten)] it: Option<Tagged> }
        struct After { #[serde(flatten)] it: Option<Tagged>, #[serde(flatten)] rest: BTreeMap<String, Value> }
        struct Late { #[serde(flatten)] rest: BTreeMap<String, Value>, #[serde(flatten)] it: Option<Accent> }
    }
    write_error(&Two { a: Holder::One(None), b: P { x: 1 } }, ErrorKind::DuplicateKey);
    write_error(&Two { a: Holder::One(None), b: map(dcbor!({"x": 1})) }, ErrorKind::DuplicateKey);
    round_trip(Two { a: Holder::Two(None), b: P { x: 1 } });

    let rest = |key: &str, value: Value| BTreeMap::from([(key.to_string(), value)]);
    for key in ["é", "e\u{301}"] {
        for name in ["A", "int:5"] {
            write_error(
                &Before { rest: rest(key, name.into()), it: None },
                ErrorKind::DuplicateKey,
            );
            write_error(&After { rest: rest(key, name.into()), it: None }, ErrorKind::DuplicateKey);
        }
        write_error(&Late { rest: rest(key, 1.into()), it: None }, ErrorKind::DuplicateKey);
    }
    for value in [dcbor!("C"), dcbor!(5), dcbor!(["A"])] {
        round_trip(Before { rest: rest("e", value.clone()), it: None });
        round_trip(After { rest: rest("é", value), it: None });
    }
}

#[test]
fn a_tuple_with_attributes_leaves_out_only_its_last_fields() {
    ours! {
        #[dcbor(tag = 9)]
        struct Gap(#[serde(default, skip_serializing_if = "Option::is_none")] Option<u8>, #[serde(default)] u8);
        struct Tail(#[serde(default, skip_serializing_if = "Option::is_none")] Option<u8>, #[serde(default)] #[dcbor(optional)] Option<u8>);
    }
    both_ways(Gap(Some(1), 2), "c9 82 01 02");
    both_ways(Tail(None, None), "80");
    for error in [to_vec(&Gap(None, 2)).unwrap_err(), to_vec(&Tail(None, Some(2))).unwrap_err()] {
        assert!(error.to_string().contains("`1` is written after `0` is left out"), "{error}");
    }
}

#[test]
fn of_two_variants_that_take_the_same_entries_the_first_wins() {
    ours! {
        #[serde(deny_unknown_fields)] struct User { u: u8 }
        #[serde(untagged)] enum Auth { User(User), Login { u: u8, pw: Option<u8> } }
    }
    let all = [Auth::User(User { u: 1 }), Auth::Login { u: 1, pw: None }];
    round_trip(all.map(|a| Two { a, b: P { x: 1 } }));
}

#[test]
fn a_type_that_is_only_named_like_a_map_may_drop_entries() {
    ours! { #[serde(from = "BTreeMap<String, u8>")] struct PrefixMap<const C: char>(BTreeMap<String, u8>); }
    impl<const C: char> From<BTreeMap<String, u8>> for PrefixMap<C> {
        fn from(all: BTreeMap<String, u8>) -> Self {
            Self(all.into_iter().filter(|(key, _)| key.starts_with(C)).collect())
        }
    }
    let only = |key: &str| BTreeMap::from([(key.to_string(), 1)]);
    round_trip(Two { a: PrefixMap::<'x'>(only("x-a")), b: PrefixMap::<'/'>(only("/b")) });
}

#[test]
fn a_type_whose_error_is_swallowed_takes_no_entries() {
    fn or_none<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Event>, D::Error> {
        Ok(Event::deserialize(input).ok())
    }
    ours! {
        #[serde(tag = "t")] enum Event { A { x: u8 } }
        struct Tolerant { #[serde(flatten, deserialize_with = "or_none")] it: Option<Event>, #[serde(flatten)] rest: Map }
    }
    round_trip(Tolerant { it: None, rest: map(dcbor!({"t": "A", "x": "bad"})) });
    round_trip(Tolerant { it: Some(Event::A { x: 1 }), rest: map(dcbor!({"y": 1})) });
}

#[test]
fn an_entry_that_fits_no_variant_may_belong_to_serdes_buffer() {
    types! { #[serde(tag = "t")] enum Request { Get { id: u8 } } }
    ours! { #[serde(untagged)] enum Selector { Both { id: u8, size: u8 }, Name { name: u8 } } }
    round_trip(Two { a: None::<Selector>, b: Request::Get { id: 1 } });
}

#[test]
fn the_length_of_an_array_rules_a_variant_out_at_once() {
    ours! {
        #[serde(untagged)]
        enum Term { Three(Box<Term>, u8, u8), One(char, Box<Term>), Two(char, Box<Term>, u8), Pair(Box<Term>, u8), End(u8) }
    }
    round_trip((0..100).fold(Term::End(0), |term, _| Term::Two('+', term.into(), 1)));
    round_trip((0..100).fold(Term::End(0), |term, _| Term::Pair(term.into(), 1)));
}

#[test]
fn an_untagged_enum_keeps_what_serde_with_would_skip() {
    ours! {
        struct Key { #[dcbor(key = 1)] id: u8 }
        #[serde(untagged)] enum Any { Known(Key), Other(Value) }
    }
    both_ways(vec![Any::Known(Key { id: 7 }), Any::Other(dcbor!(1))], "82 a10107 01");
    let bytes = hex("81 a10107");
    let skipping = &mut dcbor_serde::Deserializer::from_slice(&bytes);
    let keys: Vec<Key> =
        serde_with::As::<serde_with::VecSkipError<serde_with::Same>>::deserialize(skipping)
            .unwrap();
    assert_eq!(keys, []);
}

#[test]
fn a_strict_variant_does_not_win_over_one_that_reads_more_through_other_code() {
    types! {
        #[serde(tag = "type")] enum Command { Get }
        #[serde(untagged)] enum Secret { Password { pw: u8 } }
        #[serde(tag = "by")] enum Scheme { Password { u: u8, pw: u8 } }
    }
    serde_with::with_prefix!(prefixed "my_");
    ours! {
        #[serde(deny_unknown_fields)] struct User { u: u8 }
        #[serde(untagged)] enum Auth {
            User(User),
            Scheme(Scheme),
            Login { u: u8, #[serde(flatten)] secret: Secret },
            Prefixed { u: u8, #[serde(flatten, with = "prefixed")] more: P },
        }
    }
    let all = || {
        let login = Auth::Login { u: 1, secret: Secret::Password { pw: 2 } };
        let scheme = Auth::Scheme(Scheme::Password { u: 1, pw: 2 });
        [Auth::User(User { u: 1 }), scheme, login, Auth::Prefixed { u: 1, more: P { x: 2 } }]
    };
    round_trip(all().map(|a| Two { a, b: Command::Get }));
    round_trip(all().map(|b| Two { a: Command::Get, b }));
    round_trip(all().map(|a| Two { a, b: E::N(1) }));
}

#[test]
fn a_strict_variant_without_fields_comes_back() {
    ours! {
        #[serde(deny_unknown_fields)] struct Off {}
        #[serde(untagged)] enum Log { Off(Off), On { level: Option<u8> } }
    }
    round_trip([Log::Off(Off {}), Log::On { level: None }].map(|a| Two { a, b: P { x: 1 } }));
}

#[test]
fn a_value_of_a_flattened_map_is_written_once() {
    struct Once(std::cell::Cell<Vec<u8>>);
    impl serde::Serialize for Once {
        fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
            out.collect_seq(self.0.take())
        }
    }
    let a = BTreeMap::from([("a", Once(vec![7].into()))]);
    assert_eq!(to_vec(&Two { a, b: P { x: 1 } }).unwrap(), hex("a2 6161 8107 6178 01"));
}

#[test]
fn a_wrong_guess_does_not_read_the_own_fields_again() {
    ours! {
        enum Kind { #[serde(rename = "text")] Text(u8), #[serde(untagged)] Link { text: u8, href: u8 } }
        struct Node { kids: Vec<Node>, #[serde(flatten)] kind: Kind, #[serde(flatten)] p: P }
    }
    let node = |kids| Node { kids, kind: Kind::Link { text: 1, href: 2 }, p: P { x: 3 } };
    round_trip((0..60).fold(node(vec![]), |kid, _| node(vec![kid])));
}
