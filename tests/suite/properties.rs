//! Seeded properties.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use dcbor_serde::*;
use proptest::collection::vec;
use proptest::prelude::*;
use serde::de::IgnoredAny;

use crate::common::model::{self, mutate, seeded, values};
use crate::common::rich::{self, Rich};
use crate::common::script::Script;
use crate::common::{round_trip, verdict};
use crate::writing::Entries;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn values_match_the_plain_encoder_and_round_trip(value in values()) {
        let bytes = to_vec(&value).unwrap();
        prop_assert_eq!(&bytes, &model::encode(&value));
        prop_assert_eq!(&from_slice_exact::<Value>(&bytes).unwrap(), &value);
        prop_assert_eq!(to_vec(&to_value(&value).unwrap()).unwrap(), bytes);
    }

    #[test]
    fn typed_data_round_trips(data: (i64, u128, Vec<Option<i16>>, std::collections::HashMap<u32, (bool, u8)>)) {
        prop_assert_eq!(to_vec(&to_value(&data).unwrap()).unwrap(), to_vec(&data).unwrap());
        round_trip(data);
    }

    #[test]
    fn order_equality_and_hash_agree_with_the_bytes(all in vec(values(), 5)) {
        let hasher = RandomState::new();
        for a in &all {
            for b in all.iter().chain([&to_value(a).unwrap()]) {
                let order = model::encode(a).cmp(&model::encode(b));
                prop_assert_eq!((a.cmp(b), a == b), (order, order.is_eq()));
                prop_assert_eq!(hasher.hash_one(a) == hasher.hash_one(b), order.is_eq());
            }
        }
    }

    #[test]
    fn insertion_order_never_changes_the_bytes(entries in vec((values(), 0..9u8), 0..12), seed: u64) {
        let map = Map::from_iter(entries);
        let mut shuffled = Vec::from_iter(&map);
        fastrand::Rng::with_seed(seed).shuffle(&mut shuffled);
        prop_assert_eq!(to_vec(&Entries(shuffled)).unwrap(), model::encode(&map.clone().into()));
    }

    #[test]
    fn every_reader_gives_a_mutated_document_one_verdict(value in values(), seeds: [u64; 8]) {
        for bytes in seeds.map(|seed| mutate(&model::encode(&value), seed)) {
            let expected = verdict(validate(&bytes));
            prop_assert_eq!(&verdict(from_slice::<IgnoredAny>(&bytes)), &expected);
            prop_assert_eq!(&verdict(from_slice_exact::<Value>(&bytes)), &expected);
            // The dump steps through the plain reader, which must stop exactly on invalid input.
            let dump = annotate(&bytes);
            let shown: String = dump.lines().flat_map(|line| line.split('#').next()).collect();
            prop_assert!(expected != "ok" || crate::common::hex(&shown) == bytes);
            // Only dCBOR is its own canonical form.
            prop_assert_eq!(canonicalize(&bytes).is_ok_and(|same| same == bytes), expected == "ok");
        }
    }

    #[test]
    fn every_respelling_canonicalizes_to_the_values_bytes(value in values(), seed: u64) {
        let bytes = model::encode(&value);
        prop_assert_eq!(&canonicalize(&model::respell(&value, seed)).unwrap(), &bytes);
        prop_assert_eq!(&canonicalize(&bytes).unwrap(), &bytes);
        if let Ok(mended) = canonicalize(&mutate(&model::respell(&value, seed), seed)) {
            prop_assert_eq!(verdict(validate(&mended)), "ok");
            prop_assert_eq!(&canonicalize(&mended).unwrap(), &mended);
        }
    }
}

#[test]
fn a_rich_type_accepts_only_dcbor() {
    let mut accepted = 0;
    for sample in rich::samples() {
        let bytes = to_vec(&sample).unwrap();
        round_trip(sample);
        for bytes in (0..400).map(|seed| mutate(&bytes, seed)) {
            let (found, expected) =
                (verdict(from_slice::<Rich>(&bytes)), verdict(validate(&bytes)));
            assert!(found != "ok" || expected == "ok", "{}", hex::encode(bytes));
            accepted += usize::from(found == "ok");
        }
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn any_calls_write_dcbor_or_fail() {
    let (rng, mut written) = (&mut fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        // Starting with a container makes the most of each script.
        let calls: Vec<u8> =
            [rng.u8(16..24)].into_iter().chain((0..60).map(|_| rng.u8(..))).collect();
        if let Ok(bytes) = to_vec(&Script(Cell::new(&calls))) {
            assert_eq!(verdict(validate(&bytes)), "ok", "{}", hex::encode(&calls));
            written += 1;
        }
    }
    assert!(written > 5000, "{written}");
}
