//! Tags, embedded items and raw values.

use std::collections::{BTreeMap, HashMap};
use std::net::IpAddr;

use dcbor_serde::ErrorKind::*;
use dcbor_serde::*;
use serde_bytes::ByteBuf;

use crate::common::*;
use crate::types;

#[test]
fn a_tag_is_never_skipped_or_invented() {
    refuses::<u64>("c1 1864", "Data@0", "found tag 1");
    refuses::<Tagged<0, u64>>("c1 1864", "Data@0", "expected tag 0, found tag 1");
    refuses::<Tagged<1, u64>>("1864", "Data@0", "expected tag 1, found the integer 100");
    refuses::<AnyTagged<u64>>("1864", "Data@0", "expected a tag");
    refuses::<Tagged<1, u64>>("c1 c1 1864", "Data@1", "found tag 1");
    refuses::<Field<Tagged<1, u8>>>("a1 6176 c1 f5", "Data@4", "at v)");
    refuses::<Field<Tagged<1, Option<u8>>>>("a0", "Data@0", "missing field");
    both_ways(Some(Tagged::<1, _>(None::<u8>)), "c1 f6");
    both_ways(AnyTagged { tag: u64::MAX, value: 0u8 }, "dbffffffffffffffff 00");
}

#[test]
fn tags_stay_checked_under_buffering() {
    types! {
        #[serde(untagged)] enum Link { Cid(Tagged<42, ByteBuf>), Plain(ByteBuf) }
        struct Id(Tagged<42, u8>);
        struct Any(Value);
    }
    both_ways(Link::Cid(Tagged(vec![0].into())), "d82a 4100");
    both_ways(Link::Plain(vec![0].into()), "4100");
    refuses::<Link>("d82b 4100", "Data@0", "did not match");
    refuses::<Flat<Field<Tagged<1, u8>>>>("a1 6176 00", "Data@0", "expected tag 1");
    refuses::<Flat<Field<Tagged<1, u8>>>>("a1 6176 c0 00", "Data@0", "expected tag 1, found tag 0");
    refuses::<Flat<Field<u8>>>("a1 6176 c1 00", "Data@0", "found a tag");
    both_ways(Untagged::Only(Id(Tagged(1))), "d82a 01");
    both_ways(Untagged::Only(Any(dcbor!(Tagged::<1, _>(2)))), "c1 02");
}

#[test]
fn no_document_passes_for_a_tag_and_no_tag_for_an_array() {
    types! {
        struct Values(Vec<Value>);
        struct Parts((String, u64, u8));
    }
    let marker = "dcbor_serde tag \u{212b}";
    for first in
        [Value::Bytes(marker.into()), marker.into(), "x".into(), dcbor!(Tagged::<1, _>(marker))]
    {
        let forged = dcbor!([first, 1, 0]);
        assert!(from_value::<Tagged<1, u8>>(forged.clone()).is_err());
        assert!(from_value::<Untagged<Tagged<1, u8>>>(forged.clone()).is_err());
        assert_eq!(from_value::<Untagged<Value>>(forged.clone()).unwrap(), Untagged::Only(forged));
    }
    refuses::<Untagged<Values>>("c1 00", "Data@0", "did not match");
    refuses::<Untagged<Parts>>("c1 00", "Data@0", "did not match");
}

#[test]
fn only_serdes_own_buffer_is_shown_a_tag() {
    /// It has the name of serde's buffer, and would take the newtype.
    #[derive(Debug)]
    struct Content;
    impl<'de> serde::de::Visitor<'de> for Content {
        type Value = Self;
        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("anything")
        }
        fn visit_newtype_struct<D>(self, _: D) -> Result<Self, D::Error>
        where
            D: serde::Deserializer<'de>,
        {
            Ok(self)
        }
    }
    let found =
        serde::Deserializer::deserialize_any(&mut Deserializer::from_slice(&[0xc1, 0]), Content);
    assert_eq!(verdict(found), "Data@0");
}

#[test]
fn the_form_for_other_formats_is_refused_in_this_one() {
    types! { #[serde(rename = "DcborSerdeWrapper")] struct Foreign(u8); }
    write_error(&Foreign(1), Data);
    refuses::<Foreign>("01", "Data@0", "hides the format");
}

#[test]
fn writing_never_drops_a_wrapper() {
    #[derive(serde::Serialize)]
    #[serde(tag = "t")]
    enum Whole<T> {
        A(T),
    }
    let (point, raw) = (P { x: 1 }, RawValue::from_slice(&[0xa0]).unwrap());
    write_error(&Flat { inner: Tagged::<1, _>(&point) }, Data);
    write_error(&Flat { inner: Some(AnyTagged { tag: 1, value: &point }) }, Data);
    write_error(&Flat { inner: dcbor!(Tagged::<1, _>(&point)) }, Data);
    write_error(&Flat { inner: Embedded(&point) }, Data);
    write_error(&Flat { inner: &raw }, Data);
    write_error(&Whole::A(Tagged::<1, _>(&point)), Data);
    write_error(&Whole::A(Embedded(&point)), Data);
    refuses::<Flat<Tagged<1, P>>>("a1 6178 01", "Data@0", "expected tag 1");
    refuses::<Flat<Embedded<P>>>("a1 6178 01", "Data@0", "embedded");

    // Serde's buffer for writing keeps them.
    #[derive(serde::Serialize)]
    enum Inner {
        V(Tagged<1, u8>, Embedded<u8>, RawValue),
    }
    writes(&Flat { inner: Inner::V(Tagged(1), Embedded(2), raw) }, "a1 6156 83 c101 4102 a0");
}

#[test]
fn tags_2_and_3_obey_the_bignum_rule() {
    both_ways(Tagged::<2, ByteBuf>(vec![1; 20].into()), &format!("c2 54 {}", "01".repeat(20)));
    write_error(&Tagged::<2, _>(ByteBuf::from([1; 8])), NonCanonicalBignum);
    write_error(&AnyTagged { tag: 3, value: ByteBuf::from([0; 9]) }, NonCanonicalBignum);
    write_error(&Value::Tag(2, Box::new(1.into())), NonCanonicalBignum);
    // The head of a long embedded item is still out of place when the tag closes.
    write_error(&Tagged::<2, _>(EmbeddedSeq(vec![0u8; 20_000])), NonCanonicalBignum);
    round_trip(Tagged::<2, _>(EmbeddedSeq([vec![1u8], vec![0; 20_000]].concat())));
}

#[test]
fn embedded_items_obey_every_rule_with_outer_offsets() {
    type Outer = Field<Embedded<Vec<P>>>;
    refuses::<Outer>("a1 6176 46 81 a1 6178 1801", "NonShortestHead@8", "at v[0].x)");
    refuses::<Outer>("a1 6176 45 81 a1 6178 f5", "Data@8", "at v[0].x)");
    refuses::<Outer>("a1 6176 42 81 a0", "Data@5", "missing field `x` (byte 5, at v[0])");
    refuses::<Outer>("a1 6176 42 80 00", "TrailingBytes@5", "at v)");
    refuses::<Outer>("a1 6176 41 81", "Malformed@4", "cut short");
    refuses::<Outer>("a1 6176 40", "Malformed@3", "no embedded item");
    refuses::<Outer>("a1 6176 42 81", "UnexpectedEof@5", "");
    refuses::<Outer>("a1 6176 80", "Data@3", "a byte string of embedded dCBOR");
    refuses::<(Embedded<u8>, u8)>("82 41 18 18ff", "Malformed@2", "");
    refuses::<(Embedded<u8>, u8)>("82 42 1801 f7", "NonShortestHead@2", "");
    refuses::<(Embedded<u8>, u8)>("82 41 f5 f7", "InvalidSimpleValue@3", "");
    refuses::<Field<EmbeddedSeq<u8>>>("a1 6176 43 01 02 f5", "Data@6", "at v[2])");
    refuses::<EmbeddedSeq<u8>>("42 01 18", "Malformed@2", "at [1])");
    refuses::<Embedded<Embedded<u8>>>("43 42 1801", "NonShortestHead@2", "");
    assert_eq!(
        write_error(&Field { v: EmbeddedSeq(vec!['a', '\u{958}']) }, NotNfc).path(),
        Some("v[1]")
    );
    assert_eq!(write_error(&Field { v: Embedded('\u{958}') }, NotNfc).path(), Some("v"));
}

#[test]
fn embedded_items_of_every_size_get_their_head() {
    for len in [0, 22, 23, 253, 254, 8180, 8190, 70_000] {
        let inner = HashMap::from([(1u8, ByteBuf::from(vec![7; len])), (0, ByteBuf::new())]);
        let bytes = ByteBuf::from(to_vec(&inner).unwrap());
        assert!(to_vec(&(Embedded(&inner), 1)).unwrap() == to_vec(&(bytes, 1)).unwrap(), "{len}");
        round_trip(BTreeMap::from([
            (Embedded(vec![2u8; len + 1]), 0u8),
            (Embedded(vec![1; len + 1]), 1),
        ]));
    }
}

#[test]
fn options_carry_into_embedded_items() {
    let options = Options::new().human_readable(true).opaque_bignums(true);
    let value = Embedded((IpAddr::from([1, 2, 3, 4]), Tagged::<2, u8>(1)));
    assert_eq!(
        options.from_slice_exact::<Embedded<_>>(&options.to_vec(&value).unwrap()).unwrap(),
        value
    );
}

#[test]
fn embedded_items_work_one_deep_under_buffering() {
    round_trip_everywhere((Embedded(Embedded(P { x: 1 })), EmbeddedSeq(vec![1u8, 2])));
    round_trip(Flat { inner: Field { v: Embedded(Untagged::Only(ByteBuf::from([1]))) } });
    refuses::<Internal<Embedded<u8>>>(
        "a2 6174 6141 6176 42 1801", "NonShortestHead@0", "integer 1",
    );
    refuses::<Internal<Embedded<u8>>>("a2 6174 6141 6176 41 f5", "Data@0", "expected u8");
    refuses::<Internal<Embedded<u8>>>("a2 6174 6141 6176 81 01", "Data@0", "found an array");
    let twice = Internal::A { v: Embedded(Internal::A { v: Embedded(1u8) }) };
    let input = hex::encode(to_vec(&twice).unwrap());
    refuses::<Internal<Embedded<Internal<Embedded<u8>>>>>(
        &input, "DepthLimit@0", "read the inner one as bytes",
    );

    // The buffer loses the depth, so the default limit starts anew, with the wrapper as one level.
    let nest = |depth| (0..depth).fold(Value::Null, |inner, _| Value::Array(vec![inner]));
    for (depth, expected) in [(255, "ok"), (256, "DepthLimit@0")] {
        let bytes =
            to_vec(&Internal::A { v: ByteBuf::from(to_vec(&nest(depth)).unwrap()) }).unwrap();
        assert_eq!(verdict(from_slice::<Internal<Embedded<Value>>>(&bytes)), expected);
    }
}

#[test]
fn raw_values_are_the_bytes_that_were_received() {
    let input = hex("82 01 a1616102");
    let (_, raw): (u8, RawValueRef) = from_slice_exact(&input).unwrap();
    assert_eq!(raw.as_bytes().as_ptr_range(), input[2..].as_ptr_range());
    let owned = RawValue::from(raw);
    assert_eq!(owned.decode::<BTreeMap<&str, u8>>().unwrap(), [("a", 2)].into());
    assert_eq!(
        (RawValueRef::from(&owned), &owned[..], owned.as_ref()),
        (raw, &raw[..], raw.as_ref())
    );
    assert_eq!(format!("{owned:?} {raw:?}"), "RawValue(a1616102) RawValueRef(a1616102)");
    assert_eq!(Vec::from(owned), input[2..]);

    assert_eq!(verdict(RawValue::from_slice(&hex("1801"))), "NonShortestHead@0");
    assert_eq!(verdict(RawValue::try_from(hex("01 01"))), "TrailingBytes@1");
    refuses::<Flat<Field<RawValue>>>("a1 6176 40", "Data@0", "cannot be read under flatten");
    let raw = |input: &str| RawValue::from_slice(&hex(input)).unwrap();
    writes(&HashMap::from([(raw("6161"), 0), (raw("01"), 1)]), "a2 01 01 6161 00");
    let long = format!("5818 {}", "00".repeat(24));
    writes(&[raw(&long)], &format!("81 {long}"));
}

#[test]
fn a_raw_value_is_checked_where_it_is_written() {
    let nested = RawValue::from_slice(&hex("81 81 00")).unwrap();
    let shallow = Options::new().max_depth(2);
    assert_eq!(shallow.to_vec(&nested).unwrap(), hex("81 81 00"));
    let error = shallow.to_vec(&Field { v: &nested }).unwrap_err();
    assert_eq!((error.kind(), error.offset(), error.path()), (DepthLimit, None, Some("v[0]")));
    let small: RawValue = Options::new().opaque_bignums(true).from_slice(&hex("c2 4101")).unwrap();
    write_error(&small, NonCanonicalBignum);
}

#[test]
fn wrappers_convert_and_dereference() {
    let mut tagged = Tagged::<5, _>::from(vec![1]);
    tagged.push(2);
    assert_eq!(AnyTagged::from(tagged.clone()), AnyTagged::from((5, tagged.into_inner())));
    assert_eq!(*Embedded::from(1) + Embedded(2).into_inner(), 3);
    assert_eq!(EmbeddedSeq::from_iter(1..3).len() + EmbeddedSeq::<P>::default().len(), 2);
}
