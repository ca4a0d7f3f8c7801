//! `Date` against the `dcbor` crate's bytes and `jiff`'s text.

use dcbor_serde::{Date, to_vec};
use jiff::SignedDuration;
use jiff::civil::date;

#[test]
fn bytes_and_text_agree_with_other_crates() {
    let epoch = date(1970, 1, 1).at(0, 0, 0, 0);
    let days = [
        date(0, 1, 1),
        date(0, 2, 29),
        date(1600, 2, 29),
        date(1900, 3, 1),
        date(1969, 12, 31),
        date(2024, 2, 29),
        date(9999, 12, 31),
    ];
    let edges = days.into_iter().flat_map(|day| [day.at(0, 0, 0, 0), day.at(23, 59, 59, 0)]);
    let rng = &mut fastrand::Rng::with_seed(1);
    let seeded = Vec::from_iter(
        (0..20_000)
            .map(|_| epoch + SignedDuration::from_secs(rng.i64(-62_167_219_200..253_402_300_800))),
    );
    for time in edges.chain(seeded) {
        let time = time + SignedDuration::from_millis(rng.i64(0..4) * 250);
        let ours = Date::from_secs_f64(time.duration_since(epoch).as_secs_f64()).unwrap();
        assert_eq!(ours.to_string(), format!("{time}Z"));
        assert_eq!(format!("{time}Z").parse::<Date>().unwrap(), ours);
        let theirs = dcbor::Date::from_string(format!("{time}Z")).unwrap();
        assert_eq!(to_vec(&ours).unwrap(), dcbor::CBOR::from(theirs).to_cbor_data(), "{time}");
    }
}
