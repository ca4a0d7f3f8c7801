//! CBOR as others send it: `canonicalize_first`, `Verbatim`, `MaybeTagged` and `Date`.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use dcbor_serde::*;

use crate::common::*;
use crate::{ours, types};

#[test]
fn canonicalize_first_leaves_the_rest_unchecked() {
    assert_eq!(
        canonicalize_first(&hex("9f 01 ff ff 1c")).unwrap(),
        (hex("81 01"), &[0xff, 0x1c][..])
    );
    assert_eq!(verdict(canonicalize_first(&hex("9f 01"))), "UnexpectedEof@2");
    assert_eq!(CDE.canonicalize_first(&hex("fa40000000")).unwrap(), (hex("f94000"), &[][..]));
}

fn hash(value: &impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

#[test]
fn verbatim_keeps_the_bytes_and_decodes_their_canonical_form() {
    let loose: Verbatim<P> = from_slice_exact(&hex("46 bf 6178 1801 ff")).unwrap();
    let fresh = Verbatim::new(P { x: 1 }).unwrap();
    assert_eq!(
        (loose.as_bytes(), fresh.as_bytes()),
        (&hex("bf61781801ff")[..], &hex("a1617801")[..])
    );
    assert!(fresh < loose && hash(&fresh) != hash(&loose));
    assert!(loose != fresh && *loose == *fresh && loose.into_inner().x == 1);
    assert_eq!(format!("{fresh:?}"), "Verbatim(h'a1617801', P { x: 1 })");
    let empty: Verbatim<Map> = from_slice_exact(&[0x40]).unwrap();
    assert!(empty.is_empty() && empty.as_bytes().is_empty());
    assert_eq!(Verbatim::with_options(2.0, CDE).unwrap().as_bytes(), hex("f94000"));
}

#[test]
fn errors_inside_verbatim_have_their_kind_and_place() {
    refuses::<Field<Verbatim<P>>>("a1 6176 44 a1 6178 f5", "Data@7", "(byte 7, at v.x)");
    refuses::<Field<Verbatim<P>>>("a1 6176 45 bf 6178 f5 ff", "Data@3", "(byte 3, at v.x)");
    refuses::<[Verbatim<Map>; 1]>("81 45 a2 0101 0102", "DuplicateKey@5", "at [0]");
    refuses::<Verbatim<u8>>("42 0101", "TrailingBytes@2", "");
    refuses::<Verbatim<u8>>("41 18", "Malformed@1", "cut short");
    refuses::<Verbatim<u8>>("41 f7", "InvalidSimpleValue@1", "");
    refuses::<Verbatim<u8>>("40", "Data@0", "found a map");
    refuses::<Verbatim<u8>>("01", "Data@0", "a byte string");
    refuses::<Verbatim<u8>>("5801 01", "NonShortestHead@0", "");
    refuses::<Flat<Field<Verbatim<u8>>>>("a1 6176 41 01", "Data@0", "serde's buffer");
}

#[test]
fn verbatim_has_the_callers_options_and_limits() {
    let float = hex("45 fa40000000");
    assert_eq!(*from_slice::<Verbatim<u8>>(&float).unwrap(), 2);
    assert_eq!(verdict(CDE.from_slice::<Verbatim<u8>>(&float)), "Data@0");
    assert_eq!(
        verdict(
            Options::new().require_nfc(true).from_slice::<Verbatim<String>>(&hex("44 6365cc81"))
        ),
        "NotNfc@1"
    );
    let address = to_vec(&Embedded("1.2.3.4")).unwrap();
    assert!(
        Options::new()
            .human_readable(true)
            .from_slice::<Verbatim<std::net::Ipv4Addr>>(&address)
            .is_ok()
    );
    assert_eq!(
        Options::new()
            .opaque_bignums(true)
            .from_slice::<Verbatim<Value>>(&hex("43 c24101"))
            .unwrap()
            .to_string(),
        "2(h'01')"
    );

    types! { struct Shell(Option<Verbatim<Box<Shell>>>); }
    ours! { #[serde(untagged)] enum Twins { End(()), A(Verbatim<Box<Twins>>, bool), B(Verbatim<Box<Twins>>, u8) } }
    let nest = |levels, before: &[u8], after: &[u8]| {
        (0..levels).fold(vec![0xf6], |inner, _| {
            [before, &to_vec(Bytes::new(&inner)).unwrap(), after].concat()
        })
    };
    on_small_stack(move || {
        assert_eq!(verdict(from_slice::<Shell>(&nest(256, &[], &[]))), "ok");
        assert_eq!(
            from_slice::<Shell>(&nest(2000, &[], &[])).unwrap_err().kind(),
            ErrorKind::DepthLimit
        );
        assert_eq!(verdict(from_slice::<Twins>(&nest(5, &[0x82], &[0]))), "ok");
        assert_eq!(
            from_slice::<Twins>(&nest(100, &[0x82], &[0])).unwrap_err().kind(),
            ErrorKind::WorkLimit
        );
    });
}

#[test]
fn maybe_tagged_is_written_back_as_it_came() {
    types! { struct Claims { #[serde(rename = "int:4")] exp: RawValue } }
    let value = Claims { exp: RawValue::from_slice(&[7]).unwrap() };
    both_ways(MaybeTagged::<61, _> { tagged: true, value: value.clone() }, "d83d a10407");
    both_ways(MaybeTagged::<61, _> { tagged: false, value }, "a10407");
    both_ways(MaybeTagged::<61, _> { tagged: false, value: Tagged::<1, _>(7) }, "c1 07");
    refuses::<MaybeTagged<61, u8>>("c1 07", "Data@0", "found tag 1");
    refuses::<MaybeTagged<61, P>>("d83d a1 6178 f5", "Data@5", "at x");
    refuses::<Internal<MaybeTagged<61, u8>>>("a2 6174 6141 6176 07", "Data@0", "serde's buffer");
    ours! { #[serde(untagged)] enum Ours { Only(MaybeTagged<61, u8>, Verbatim<u8>, Date) } }
    both_ways(
        Ours::Only(Tagged(1).into(), Verbatim::new(2).unwrap(), Date::from_secs(3).unwrap()),
        "83 d83d01 4102 c103",
    );
}

const FIRST: i64 = -62_167_219_200;
const LAST: i64 = 253_402_300_799;

#[test]
fn a_date_is_tag_1_within_its_years() {
    let date = |seconds| Date::from_secs_f64(seconds).unwrap();
    both_ways(
        [date(1_363_896_240.0), date(1_363_896_240.5)],
        "82 c11a514b67b0 c1fb41d452d9ec200000",
    );
    round_trip_everywhere([date(-7.0), date(0.5)]);
    assert!(hash(&date(-0.0)) == hash(&date(0.0)) && hash(&date(0.0)) != hash(&date(1.0)));
    assert_eq!(format!("{:?}", date(-0.0)), "Date(1970-01-01T00:00:00Z)");
    refuses::<Date>("c1 6161", "Data@1", "seconds since 1970");
    assert_eq!(CDE.to_vec(&date(2.0)).unwrap(), hex("c1 02"));
    assert_eq!(CDE.from_slice::<Date>(&hex("c1 f98000")).unwrap(), date(0.0));
    assert_eq!(
        (date(2.0).as_secs(), date(2.5).as_secs(), date(2.5).as_secs_f64()),
        (Some(2), None, 2.5)
    );
    assert!([date(-2.0), date(-0.5), date(0.0), date(0.5), date(30.0)].is_sorted());
    assert_eq!(
        [FIRST - 1, FIRST, LAST, LAST + 1, i64::MAX].map(|s| Date::from_secs(s).is_ok()),
        [false, true, true, false, false]
    );
    for input in [
        "07", "c0 07", "c1 6161", "c1 f97e00", "c1 f97c00", "c1 1b0000003afff44180",
        "c1 c249010000000000000000",
    ] {
        assert_eq!(read::<Date>(input).unwrap_err().kind(), ErrorKind::Data, "{input}");
    }
}

#[test]
fn a_date_as_text_gives_back_the_same_bytes() {
    for (seconds, text) in [
        (FIRST as f64, "0000-01-01T00:00:00Z"),
        (LAST as f64 + 0.5, "9999-12-31T23:59:59.5Z"),
        (-0.001, "1969-12-31T23:59:59.999Z"),
        (951_782_400.0, "2000-02-29T00:00:00Z"),
    ] {
        let date = Date::from_secs_f64(seconds).unwrap();
        assert_eq!((date.to_string(), text.parse::<Date>().unwrap()), (text.into(), date));
    }
    let rng = &mut fastrand::Rng::with_seed(1);
    for date in (0..5000).filter_map(|_| {
        Date::from_secs_f64(f64::from_bits(rng.u64(..) & !(1 << 62) | rng.u64(..2) << 62)).ok()
    }) {
        assert_eq!(date.to_string().parse::<Date>().unwrap(), date);
    }
    assert_eq!("1970-01-01t00:00:00.250-01:30".parse::<Date>().unwrap().as_secs_f64(), 5400.25);
    for wrong in [
        "", "1970-01-01", "1970-01-01T00:00:00", "1970-01-01 00:00:00Z", "1970-01-01T00:00:00.Z",
        "1970-01-01T00:00:00Zx", "1900-02-29T00:00:00Z", "1970-13-01T00:00:00Z",
        "1970-00-01T00:00:00Z", "1970-01-00T00:00:00Z", "1970-01-01T24:00:00Z",
        "1970-01-01T00:60:00Z", "2016-12-31T23:59:60Z", "1970-01-01T00:00:00+24:00",
        "1970-01-01T00:00:00+00:60", "1970-01-01T00:00:00+0100", "0000-01-01T00:00:00+00:01",
        "1970-01-01T00:00:0é", "1970-01-01T00:00:00é",
    ] {
        assert_eq!(wrong.parse::<Date>().unwrap_err().kind(), ErrorKind::Data, "{wrong}");
    }
}

#[test]
fn a_date_goes_to_and_from_the_clock() {
    let span = Duration::new(1_700_000_000, 123_456_789);
    for (time, seconds) in [
        (UNIX_EPOCH + span, 1_700_000_000.123_456_7),
        (UNIX_EPOCH - Duration::from_millis(1250), -1.25),
    ] {
        assert_eq!(Date::try_from(time).unwrap().as_secs_f64(), seconds);
    }
    let date = Date::from_secs_f64(-1.25).unwrap();
    assert_eq!(SystemTime::try_from(date).unwrap(), UNIX_EPOCH - Duration::from_millis(1250));
    assert_eq!(
        SystemTime::try_from(Date::from_secs(5).unwrap()).unwrap(),
        UNIX_EPOCH + Duration::from_secs(5)
    );
    assert!(Date::try_from(UNIX_EPOCH + Duration::from_secs(LAST as u64 + 1)).is_err());
}

#[test]
fn milliseconds_and_microseconds_come_back_from_a_date() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let millis = Duration::from_millis(random.u64(..253_402_300_800_000));
        let micros = Duration::from_micros(random.u64(..1_000_000 << 33));
        let known = Duration::from_millis(1_700_000_000_123);
        for time in
            [UNIX_EPOCH + millis, UNIX_EPOCH + micros, UNIX_EPOCH - micros, UNIX_EPOCH + known]
        {
            assert_eq!(SystemTime::try_from(Date::try_from(time).unwrap()).unwrap(), time);
        }
    }
    let nearly = Date::from_secs_f64(0.999_999_999_6).unwrap();
    assert_eq!(SystemTime::try_from(nearly).unwrap(), UNIX_EPOCH + Duration::from_secs(1));
}

#[test]
fn the_last_instants_of_9999_are_the_last_date() {
    let last = Date::from_secs_f64(253_402_300_800.0 - 1.0 / 32768.0).unwrap();
    assert_eq!("9999-12-31T23:59:59.999999Z".parse::<Date>().unwrap(), last);
    let time = UNIX_EPOCH + Duration::new(253_402_300_799, 999_999_999);
    assert_eq!(Date::try_from(time).unwrap(), last);
    assert!(Date::try_from(time + Duration::from_nanos(1)).is_err());
    assert!("9999-12-31T23:00:00.0000001-01:00".parse::<Date>().is_err());
}
