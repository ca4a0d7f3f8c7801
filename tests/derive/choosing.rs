//! Which variant is chosen, which error is reported, and how much work that may take.

use dcbor_serde::*;

use crate::common::rich::or_default;
use crate::common::*;
use crate::ours;

ours! {
    enum Script { #[dcbor(tag = 400)] Hash(u8), #[dcbor(key = 1)] One(u8), #[serde(untagged)] Other(Value) }
    #[serde(untagged)]
    enum Shape { Number(u8), Point { x: u8 }, Path { steps: Vec<Shape> } }
}

#[test]
fn a_tag_or_name_settles_the_choice() {
    refuses::<Script>("d90190 f5", "Data@3", "expected u8");
    refuses::<Script>("a1 01 f5", "Data@2", "expected u8");
    refuses::<Script>("01", "Data@0", "has content");
    for other in ["d90191 f5", "a1 02 f5", "a2 01 00 02 00", "02"] {
        assert_eq!(read::<Script>(other).unwrap(), Script::Other(read(other).unwrap()));
    }
    ours! { #[serde(tag = "t")] enum Open { A { a: u8 }, #[serde(untagged)] Other(Value) } }
    refuses::<Open>("a2 6161 f5 6174 6141", "Data@3", "at a");
    for other in ["a2 6161 f5 6174 6142", "a1 6174 80", "a0", "01"] {
        assert_eq!(read::<Open>(other).unwrap(), Open::Other(read(other).unwrap()));
    }
}

#[test]
fn the_error_is_that_of_the_variant_that_got_furthest() {
    let bytes = to_vec(&dcbor!({"steps": [1, {"steps": [{"x": 300}]}]})).unwrap();
    let error = from_slice::<Shape>(&bytes).unwrap_err();
    assert_eq!((error.offset(), error.path()), (Some(20), Some("steps[1].steps[0].x")));
    refuses::<Shape>("a0", "Data@0", "missing field `x`");
    refuses::<Shape>("a1 6178 1801", "NonShortestHead@3", "");
}

#[test]
fn a_fault_inside_a_byte_string_leaves_the_next_variant_its_turn() {
    ours! { #[serde(untagged)] enum Payload { Item(Embedded<u8>), Bytes(ByteBuf) } }
    both_ways([Payload::Item(Embedded(1)), Payload::Bytes(vec![0x18, 1].into())], "82 4101 421801");
}

ours! {
    /// The two differ only at their end.
    #[serde(untagged)]
    enum Twins { End(()), A(Box<Twins>, bool), B(Box<Twins>, u8) }
    #[serde(untagged)]
    enum Wrapped { End(()), A(Embedded<Box<Wrapped>>, bool), B(Embedded<Box<Wrapped>>, u8) }
}

fn twins(levels: usize) -> Vec<u8> {
    [vec![0x82; levels], vec![0xf6], vec![0; levels]].concat()
}

fn kind<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> Option<ErrorKind> {
    from_slice::<T>(bytes).err().map(|error| error.kind())
}

#[test]
fn exponential_work_is_refused_at_once() {
    assert_eq!(kind::<Twins>(&twins(8)), None);
    // Each failed attempt allocates its error, and padding must not buy more of them.
    let padded = [hex("82 5a00100000"), vec![0; 1 << 20], twins(100)].concat();
    let usage = allocation_counter::measure(|| {
        assert_eq!(kind::<Twins>(&twins(100)), Some(ErrorKind::WorkLimit));
        assert_eq!(kind::<(serde::de::IgnoredAny, Twins)>(&padded), Some(ErrorKind::WorkLimit));
    });
    assert!(usage.count_total < 500_000, "{usage:?}");

    let wrapped = (0..100).fold(Wrapped::End(()), |inner, _| Wrapped::B(Embedded(inner.into()), 0));
    assert_eq!(kind::<Wrapped>(&to_vec(&wrapped).unwrap()), Some(ErrorKind::WorkLimit));
}

#[test]
fn the_limit_is_1024_readings_wherever_the_item_stands() {
    ours! {
        #[serde(untagged)]
        enum Tried { End(ByteBuf), A(Box<Tried>, bool), B(Box<Tried>, u8) }
        struct Shared { #[serde(flatten)] link: Link }
        #[serde(untagged)]
        enum Link { End { a: ByteBuf }, A { a: Box<Shared>, z: bool }, B { a: Box<Shared>, z: u8 } }
    }
    /// Each level doubles how often the bulk at the bottom is read.
    fn check<T: serde::Serialize + serde::de::DeserializeOwned + Clone>(
        end: T,
        wrap: fn(Box<T>) -> T,
    ) {
        // A part is judged when an attempt fails, so padding buys its last attempt and no more.
        for (padding, too_many) in [(0, 11), (1 << 20, 12)] {
            let fault = |levels| {
                let item = (0..levels).fold(end.clone(), |inner, _| wrap(inner.into()));
                let bytes = to_vec(&(ByteBuf::from(vec![0; padding]), item)).unwrap();
                from_slice::<(ByteBuf, T)>(&bytes).err()
            };
            assert!(fault(9).is_none(), "{padding}");
            let error = fault(too_many).unwrap();
            assert!(
                error.kind() == ErrorKind::WorkLimit && error.offset() > Some(padding),
                "{error}"
            );
        }
    }
    let bulk = || ByteBuf::from(vec![0; 10_000]);
    check(Tried::End(bulk()), |inner| Tried::B(inner, 0));
    check(Shared { link: Link::End { a: bulk() } }, |a| Shared { link: Link::B { a, z: 0 } });
}

#[test]
fn many_small_choices_cost_only_their_own_bytes() {
    ours! {
        #[serde(tag = "t")] enum Open { A { a: u8 }, #[serde(untagged)] Other(u8) }
        struct Shared { #[serde(flatten)] shape: Shape }
        struct Rest { #[serde(flatten)] rest: Map }
    }
    round_trip(vec![Shape::Point { x: 1 }; 5000]);
    round_trip(vec![Open::A { a: 1 }; 5000]);
    round_trip(vec![Shared { shape: Shape::Path { steps: vec![] } }; 5000]);
    round_trip(Rest { rest: Map::from_iter((0..5000).map(|key| (key, 0))) });
}

#[test]
fn each_variant_starts_with_its_own_count_of_newtypes() {
    #[derive(Clone, Debug, PartialEq, serde::Serialize)]
    struct Layers<T>(T);
    impl<'de, T: serde::Deserialize<'de>> serde::Deserialize<'de> for Layers<T> {
        fn deserialize<D: serde::Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
            struct Peel<T>(u8, std::marker::PhantomData<T>);
            impl<'de, T: serde::Deserialize<'de>> serde::de::Visitor<'de> for Peel<T> {
                type Value = T;
                fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                    f.write_str("a newtype")
                }
                fn visit_newtype_struct<D: serde::Deserializer<'de>>(
                    self,
                    inner: D,
                ) -> Result<T, D::Error> {
                    match self.0 {
                        0 => T::deserialize(inner),
                        left => inner.deserialize_newtype_struct("", Peel(left - 1, self.1)),
                    }
                }
            }
            source.deserialize_newtype_struct("", Peel(200, std::marker::PhantomData)).map(Self)
        }
    }
    ours! { #[serde(untagged)] enum Either { Flag(Layers<bool>), Number(Layers<u8>) } }
    both_ways(Either::Number(Layers(1)), "01");
}

#[test]
fn the_limit_cannot_be_hidden_and_yields_to_a_broken_rule() {
    ours! {
        struct Forgiving(#[serde(deserialize_with = "or_default")] Option<Twins>);
        #[serde(untagged)] enum Fallback { Twins(Twins), Other(Value) }
    }
    assert_eq!(kind::<Forgiving>(&twins(100)), Some(ErrorKind::WorkLimit));
    assert_eq!(
        kind::<[Forgiving; 1]>(&[vec![0x81], twins(100)].concat()),
        Some(ErrorKind::WorkLimit)
    );
    assert_eq!(kind::<Fallback>(&twins(100)), Some(ErrorKind::WorkLimit));
    let mut broken = twins(100);
    *broken.last_mut().unwrap() = 0xf7;
    assert_eq!(kind::<Twins>(&broken), Some(ErrorKind::InvalidSimpleValue));
}

#[test]
fn honest_levels_pass_on_a_small_stack() {
    ours! {
        #[serde(untagged)]
        enum Tried { Bulk(ByteBuf), Text(String), Other { other: u8 }, Link { next: Box<Tried>, id: u8 } }
        #[serde(tag = "type")]
        enum Inside { Bulk { a: ByteBuf }, Link { a: Box<Inside> }, #[serde(untagged)] Other(u8) }
        #[serde(tag = "t", content = "c")]
        enum Beside { Bulk(ByteBuf), Link(Box<Beside>) }
        enum ByTag { #[dcbor(tag = 9)] Link(Box<ByTag>), #[serde(untagged)] Bulk(ByteBuf) }
        struct Flattened { id: u8, #[serde(flatten)] link: Link, #[serde(flatten)] rest: Map }
        #[serde(untagged)]
        enum Link { Bulk { a: ByteBuf }, Next { a: Box<Flattened> } }
    }
    fn check<T>(levels: usize, end: T, wrap: fn(Box<T>) -> T)
    where
        T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug + Clone,
    {
        let value = (0..levels).fold(end, |inner, _| wrap(inner.into()));
        round_trip(value.clone());
        let deeper = Options::new().max_depth(300).to_vec(&wrap(value.into())).unwrap();
        assert_eq!(kind::<T>(&deeper), Some(ErrorKind::DepthLimit));
    }
    on_small_stack(|| {
        // With the bulk at the bottom, each level's lookahead passes over all of it.
        let bulk = || ByteBuf::from(vec![0; 100_000]);
        check(256, Tried::Bulk(bulk()), |next| Tried::Link { next, id: 1 });
        check(255, Inside::Bulk { a: bulk() }, |a| Inside::Link { a });
        check(255, Beside::Bulk(bulk()), Beside::Link);
        check(256, ByTag::Bulk(bulk()), ByTag::Link);
        let end = Flattened { id: 1, link: Link::Bulk { a: bulk() }, rest: Map::new() };
        check(255, end, |a| Flattened { id: 1, link: Link::Next { a }, rest: Map::new() });
    });
}

#[test]
fn a_type_that_recurses_without_reading_is_stopped() {
    ours! { #[serde(untagged)] enum Loop { List(Vec<u8>), Again(Box<Loop>) } }
    #[derive(Debug, dcbor_serde::derive::Deserialize)]
    struct Itself {
        #[serde(flatten)]
        _inner: Box<Loop2>,
    }
    #[derive(Debug, dcbor_serde::derive::Deserialize)]
    #[serde(untagged)]
    enum Loop2 {
        Again {
            #[serde(flatten)]
            _inner: Box<Loop2>,
        },
    }
    on_small_stack(|| {
        assert_eq!(kind::<Loop>(&hex("81 f5")), Some(ErrorKind::DepthLimit));
        assert_eq!(kind::<Itself>(&hex("a0")), Some(ErrorKind::DepthLimit));
    });
}
