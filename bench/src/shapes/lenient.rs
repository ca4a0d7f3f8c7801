//! Lenient reading: of canonical input against strict reading, and of other input against `ciborium`.

use std::hint::black_box;

use ciborium::Value;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::data::{account, list};
use super::{Sweep, job};
use crate::workloads::synthetic;

/// `value` as a streaming sender writes it: fields in declared order, and no stated lengths.
pub fn streamed(value: &impl Serialize) -> Vec<u8> {
    fn write(value: &Value, out: &mut Vec<u8>) {
        match value {
            Value::Array(elements) => {
                out.push(0x9f);
                elements.iter().for_each(|element| write(element, out));
            }
            Value::Map(entries) => {
                out.push(0xbf);
                entries
                    .iter()
                    .flat_map(|(key, value)| [key, value])
                    .for_each(|item| write(item, out));
            }
            scalar => return ciborium::into_writer(scalar, out).expect("it encodes"),
        }
        out.push(0xff);
    }
    let mut out = Vec::new();
    write(&Value::serialized(value).expect("ciborium takes it"), &mut out);
    out
}

/// `value` as most senders write it: fields in declared order, and every float in eight bytes.
fn unsorted(value: &impl Serialize) -> Vec<u8> {
    cbor4ii::serde::to_vec(Vec::new(), value).expect("it encodes")
}

fn canonical(value: &impl Serialize) -> Vec<u8> {
    dcbor_serde::to_vec(value).expect("it encodes")
}

fn against<T: DeserializeOwned + PartialEq>(
    s: &mut Sweep<'_>,
    name: &'static str,
    (value, bytes): (&T, Vec<u8>),
    other: fn(&[u8]) -> Option<T>,
) {
    let ours = |bytes: &[u8]| dcbor_serde::from_slice_lenient::<T>(bytes).ok();
    assert!(
        [ours(&bytes), other(&bytes)].iter().all(|back| back.as_ref() == Some(value)),
        "{name}"
    );
    s.decoding(name, job(|| ours(black_box(&bytes))), job(|| other(black_box(&bytes))));
}

pub fn against_strict(s: &mut Sweep<'_>) {
    fn row<T: Serialize + DeserializeOwned + PartialEq>(
        s: &mut Sweep<'_>,
        name: &'static str,
        value: T,
    ) {
        against(s, name, (&value, canonical(&value)), |bytes| dcbor_serde::from_slice(bytes).ok());
    }
    row(s, "one message", synthetic::message());
    row(s, "logs", synthetic::logs());
    row(s, "structs of 5 fields", list(2000, account));
    row(s, "integers", list(10_000, |r| r.u32(..)));
}

pub fn against_ciborium(s: &mut Sweep<'_>) {
    fn rows<T: Serialize + DeserializeOwned + PartialEq>(
        s: &mut Sweep<'_>,
        names: [&'static str; 2],
        value: T,
    ) {
        for (name, bytes) in names.into_iter().zip([unsorted(&value), streamed(&value)]) {
            against(s, name, (&value, bytes), |bytes| ciborium::from_reader(bytes).ok());
        }
    }
    rows(s, ["one message, unsorted", "one message, streamed"], synthetic::message());
    rows(s, ["logs, unsorted", "logs, streamed"], synthetic::logs());
    rows(
        s,
        ["structs of 5 fields, unsorted", "structs of 5 fields, streamed"],
        list(2000, account),
    );
}
