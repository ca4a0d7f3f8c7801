//! `Received`, and the property that ties lenient reading to the bytes that arrived.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use dcbor_serde::*;
use proptest::prelude::*;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::common::model::{self, Span, mutate, seeded, values};
use crate::common::*;
use crate::ours;

ours! {
    /// Any item, with every item inside it as a `Received` of its own.
    #[serde(untagged)]
    enum Tree {
        Array(Vec<Received<Tree>>),
        Map(BTreeMap<Received<Tree>, Received<Tree>>),
        Scalar(Scalar),
        Tag(AnyTagged<Box<Received<Tree>>>),
    }
    #[serde(try_from = "Value")]
    struct Scalar(Value);
}

impl TryFrom<Value> for Scalar {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, &'static str> {
        let is_scalar = value.as_tag().is_none_or(|(tag, _)| matches!(tag, 2 | 3));
        is_scalar.then_some(Self(value)).ok_or("a tag")
    }
}

/// Lists the bytes of every item in `tree`.
fn gather(tree: &Received<Tree>, all: &mut Vec<Vec<u8>>) {
    all.push(tree.as_bytes().into());
    match &**tree {
        Tree::Array(elements) => elements.iter().for_each(|element| gather(element, all)),
        Tree::Map(map) => map.iter().flat_map(<[_; 2]>::from).for_each(|part| gather(part, all)),
        Tree::Tag(tagged) => gather(&tagged.value, all),
        Tree::Scalar(_) => {}
    }
}

/// Takes arrays and maps down to any depth, and refuses their first text.
#[derive(Debug)]
struct NoText;

impl<'de> Deserialize<'de> for NoText {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

macro_rules! takes {
    ($($method:ident($($kind:ty)?))*) => {$(
        fn $method<E>(self, $(_: $kind)?) -> Result<Self, E> { Ok(self) }
    )*};
}

impl<'de> Visitor<'de> for NoText {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("no text")
    }

    takes!(visit_unit() visit_bool(bool) visit_u64(u64) visit_i64(i64) visit_f64(f64) visit_bytes(&[u8]));

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self, A::Error> {
        while seq.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        while map.next_entry::<IgnoredAny, Self>()?.is_some() {}
        Ok(self)
    }
}

fn sorted(spans: &[Span]) -> Vec<Vec<u8>> {
    let mut all = Vec::from_iter(spans.iter().map(|span| span.spelled.clone()));
    all.sort();
    all
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_respelling_reads_as_its_value_with_each_items_own_bytes(value in values(), seed: u64) {
        prop_assume!(value.as_tag().is_none_or(|(tag, _)| tag != 55799));
        let (canonical, (input, spans)) = (model::encode(&value), model::respell_for_reading(&value, seed));
        for bytes in [&canonical, &input] {
            prop_assert_eq!(&to_vec(&from_slice_lenient::<Value>(bytes).unwrap()).unwrap(), &canonical);
        }
        let in_string = to_vec(Bytes::new(&input)).unwrap();
        let chunked = model::respell(&Value::Bytes(input.clone()), seed);
        for tree in [
            from_slice_lenient::<Received<Tree>>(&input),
            from_slice::<Verbatim<_>>(&in_string).map(Verbatim::into_inner),
            from_slice_lenient::<Verbatim<_>>(&chunked).map(Verbatim::into_inner),
        ] {
            let mut all = Vec::new();
            gather(&tree.unwrap(), &mut all);
            all.sort();
            prop_assert_eq!(all, sorted(&spans));
        }
        match (from_slice::<NoText>(&canonical), from_slice_lenient::<NoText>(&input)) {
            (Err(strict), Err(lenient)) => {
                prop_assert_eq!((strict.kind(), strict.path()), (lenient.kind(), lenient.path()));
                let [strict, lenient] = [&canonical[strict.offset().unwrap()..], &input[lenient.offset().unwrap()..]];
                let is_that_item = |span: &Span| strict.starts_with(&span.canonical) && lenient.starts_with(&span.spelled);
                prop_assert!(spans.iter().any(is_that_item));
            }
            (strict, lenient) => prop_assert!(strict.is_ok() && lenient.is_ok()),
        }
    }

    #[test]
    fn a_changed_input_gets_one_verdict_from_slices_and_streams(value in values(), seeds: [u64; 4]) {
        for (seed, options) in seeds.into_iter().zip([Options::new(), CDE, DAG_CBOR, Options::new()]) {
            let input = if seed % 2 == 0 { model::encode(&value) } else { model::respell(&value, seed) };
            let input = mutate(&input, seed);
            let lenient = options.take_from_slice_lenient::<Received<IgnoredAny>>(&input).map(|(item, _)| item);
            if options.validate(&input).is_ok() && !input.starts_with(&hex("d9d9f7")) {
                match &lenient {
                    Ok(item) => prop_assert_eq!(item.as_bytes(), &input),
                    Err(error) => prop_assert_eq!(error.kind(), ErrorKind::DuplicateKey),
                }
            }
            let mut stream = StreamDecoder::with_options(options.max_len(usize::MAX)).lenient();
            let first = input.iter().find_map(|&byte| {
                stream.feed(&[byte]);
                stream.next_item::<Received<IgnoredAny>>().transpose()
            });
            match (first.map(|item| item.map(drop)).unwrap_or_else(|| stream.end()), lenient) {
                // A stream refuses a huge claim before it can know that the input ends.
                (Err(error), Err(_)) if error.kind() == ErrorKind::LengthLimit => {}
                (streamed, lenient) => prop_assert!(input.is_empty() || verdict(streamed) == verdict(lenient)),
            }
        }
    }
}

fn bytes_of<T: DeserializeOwned>(input: &str) -> String {
    hex::encode(from_slice_lenient::<Received<T>>(&hex(input)).unwrap().as_bytes())
}

#[test]
fn its_bytes_leave_out_tag_55799_and_its_fields_own_tag() {
    ours! { struct Signed { #[dcbor(tag = 18)] body: Received<Vec<u8>> } }
    assert_eq!(bytes_of::<u8>("d9d9f7 01"), "01");
    assert_eq!(bytes_of::<u8>("da0000d9f7 1801"), "1801");
    assert_eq!(bytes_of::<Tagged<6, u8>>("d806 1801"), "d8061801");
    assert_eq!(bytes_of::<Set<Vec<u8>>>("82 02 01"), "820201");
    let signed: Signed = from_slice_lenient(&hex("a1 64626f6479 d812 9f 01 ff")).unwrap();
    assert_eq!(signed.body.as_bytes(), hex("9f 01 ff"));
    let in_embedded: Embedded<Received<u8>> = from_slice_lenient(&hex("5f 4118 4164 ff")).unwrap();
    assert_eq!(in_embedded.as_bytes(), hex("1864"));
    let of_nothing: Verbatim<Received<Map>> = read("40").unwrap();
    assert!(of_nothing.into_inner().as_bytes().is_empty());
}

#[test]
fn it_compares_by_its_bytes() {
    let all: Vec<Received<u8>> = from_slice_lenient(&hex("83 01 1801 01")).unwrap();
    assert!(all[0] < all[1] && all[0] == all[2] && all[0] == Received::new(1).unwrap());
    assert_eq!(format!("{:?}", all[1]), "Received(h'1801', 1)");
}

#[test]
fn it_is_written_as_it_came_or_not_at_all() {
    both_ways(Field { v: Received::new(vec![2.0]).unwrap() }, "a1 6176 81 02");
    let float: Field<Received<f64>> = from_slice_lenient(&hex("a1 6176 f94000")).unwrap();
    assert_eq!(CDE.to_vec(&float).unwrap(), hex("a1 6176 f94000"));
    let error = write_error(&float, ErrorKind::UnreducedFloat);
    assert!(error.path() == Some("v") && error.to_string().contains("never respelled"), "{error}");
    let profiles = [Options::new(), CDE, DAG_CBOR];
    for maker in profiles {
        let made = Received::with_options("a", maker).unwrap();
        for writer in profiles {
            assert_eq!(writer.to_vec(&made).ok(), (writer == maker).then(|| hex("6161")));
        }
    }
    let deep = Received::new([[0]]).unwrap();
    assert_eq!(
        Options::new().max_depth(2).to_vec(&[deep]).unwrap_err().kind(),
        ErrorKind::DepthLimit
    );
}

#[test]
fn under_the_buffer_or_flattened_it_is_an_error() {
    ours! { struct OursFlat { #[serde(flatten)] inner: Received<P> } }
    refuses::<Flat<Field<Received<u8>>>>("a1 6176 01", "Data@0", "serde's buffer");
    refuses::<Flat<Received<P>>>("a1 6178 01", "Data@0", "cannot be flattened");
    assert_eq!(verdict(read::<OursFlat>("a1 6178 01")), "Data@0");
    let inner = Received::new(P { x: 1 }).unwrap();
    write_error(&Flat { inner: inner.clone() }, ErrorKind::Data);
    write_error(&OursFlat { inner }, ErrorKind::Data);
}

#[test]
fn other_formats_see_its_bytes() {
    let received: Received<u8> = from_slice_lenient(&hex("1801")).unwrap();
    assert_eq!(serde_json::to_string(&received).unwrap(), "[24,1]");
    let back: Received<u8> = serde_json::from_str("[24,1]").unwrap();
    assert_eq!((*back, back), (1, received));
    assert!(serde_json::from_str::<Received<u8>>("[24]").is_err());
}

#[test]
fn nested_copies_count_as_work() {
    type Thrice<T> = Received<Received<Received<T>>>;
    ours! { struct Thick(Thrice<Thrice<Vec<Thick>>>); }
    let nested =
        |depth| [hex("81").repeat(depth), hex("9a00010000"), hex("80").repeat(1 << 16)].concat();
    std::thread::Builder::new()
        .stack_size(32 << 20)
        .spawn(move || {
            assert_eq!(verdict(from_slice::<Thick>(&nested(2))), "ok");
            assert_eq!(from_slice::<Thick>(&nested(200)).unwrap_err().kind(), ErrorKind::WorkLimit);
        })
        .unwrap()
        .join()
        .unwrap();
    // Padding is no work: the item is one byte once it is mended.
    let padded = format!("5f {} ff", "40".repeat(5000));
    assert_eq!(bytes_of::<ByteBuf>(&padded), padded.replace(' ', ""));
}

#[test]
fn huge_numbers_of_them_take_near_linear_time() {
    let entries = (0..200_000u32)
        .rev()
        .flat_map(|key| [&[0x1a][..], &key.to_be_bytes(), &[0x18, 7]].concat());
    let input = Vec::from_iter([0xbf].into_iter().chain(entries).chain([0xff]));
    let map: BTreeMap<u32, Received<u8>> = from_slice_lenient(&input).unwrap();
    assert!(map.len() == 200_000 && map.values().all(|value| value.as_bytes() == [0x18, 7]));
}
