//! Prints the README's comparison, by running each crate.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What `dcbor_serde`, `ciborium`, `cbor2`'s canonical encoder and `serde_ipld_dagcbor` write.
fn written(value: &impl Serialize) -> [Option<Vec<u8>>; 4] {
    let mut plain = Vec::new();
    [
        dcbor_serde::to_vec(value).ok(),
        ciborium::into_writer(value, &mut plain).ok().and(Some(plain)),
        cbor2::to_canonical_vec(value).ok(),
        serde_ipld_dagcbor::to_vec(value).ok(),
    ]
}

fn row(title: &str, [ours, ciborium, cbor2, dagcbor]: [bool; 4], dcbor: bool) {
    let cells = [ours, dcbor, ciborium, cbor2, dagcbor].map(|yes| if yes { "yes" } else { "no" });
    println!("| {title} | {} |", cells.join(" | "));
}

fn writes(title: &str, value: &impl Serialize, tree: impl Into<dcbor::CBOR>, expected: &[u8]) {
    let same = written(value).map(|bytes| bytes.as_deref() == Some(expected));
    row(title, same, tree.into().to_cbor_data() == expected);
}

fn reads<T: DeserializeOwned>(title: &str, bytes: &[u8], yes_if_accepted: bool) {
    let accepted = [
        dcbor_serde::from_slice::<T>(bytes).is_ok(),
        ciborium::from_reader::<T, _>(bytes).is_ok(),
        cbor2::from_slice::<T>(bytes).is_ok(),
        serde_ipld_dagcbor::from_slice::<T>(bytes).is_ok(),
    ];
    let by_dcbor = dcbor::CBOR::try_from_data(bytes).is_ok();
    row(title, accepted.map(|accepted| accepted == yes_if_accepted), by_dcbor == yes_if_accepted);
}

#[derive(Serialize, Deserialize)]
struct Unsorted {
    b: u8,
    a: u8,
}

fn main() {
    println!("| | dcbor_serde | dcbor | ciborium | cbor2 | serde_ipld_dagcbor |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let tree = BTreeMap::from([("b", 2), ("a", 1)])
        .into_iter()
        .collect::<std::collections::HashMap<_, _>>();
    writes("sorts keys", &Unsorted { b: 2, a: 1 }, tree, b"\xa2\x61a\x01\x61b\x02");
    writes("writes 2.0 as 2", &2.0, 2.0, b"\x02");
    writes("writes text in NFC", &"e\u{301}", "e\u{301}", b"\x62\xc3\xa9");
    reads::<u8>("refuses a long head", b"\x18\x01", false);
    reads::<Unsorted>("refuses unsorted keys", b"\xa2\x61b\x02\x61a\x01", false);
    reads::<BTreeMap<String, u8>>("refuses a repeated key", b"\xa2\x61a\x01\x61a\x02", false);
    reads::<f64>("refuses 2^32 as a single float", b"\xfa\x4f\x80\x00\x00", false);
    reads::<BTreeMap<u8, u8>>("reads integer keys", b"\xa1\x01\x02", true);
    reads::<Vec<u8>>("reads indefinite lengths directly", b"\x9f\x01\xff", true);
    reads::<i128>("reads -2^64", b"\x3b\xff\xff\xff\xff\xff\xff\xff\xff", true);
}
