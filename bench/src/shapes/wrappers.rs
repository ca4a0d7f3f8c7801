//! The crate's own types against their bare content, and readers against slices.

use dcbor_serde::{Date, Embedded, RawValue, Set, StreamDecoder, Tagged};

use super::data::{account, list};
use super::{Sweep, job, plain_peers};
use crate::workloads::synthetic;

pub fn all(s: &mut Sweep<'_>) {
    let (numbers, accounts) = (list(10_000, |r| r.u32(..)), list(2000, account));
    let each = |wrap: fn(u32) -> Tagged<1, u32>| Vec::from_iter(numbers.iter().copied().map(wrap));
    s.against("`Tagged`, against the bare content", &each(Tagged), plain_peers(&numbers));
    let dates = list(10_000, |r| Date::from_secs(r.u32(..).into()).expect("it is in range"));
    s.against("`Date`, against the bare seconds", &dates, plain_peers(&numbers));
    s.against(
        "`Embedded`, against the bare content",
        &list(2000, |r| Embedded(account(r))),
        plain_peers(&accounts),
    );
    let small = list(3000, |r| Vec::from_iter((0..4).map(|n| n * 1000 + r.u32(..1000))));
    s.against(
        "`Set<Vec<_>>` of 4, against the bare content",
        &Vec::from_iter(small.iter().cloned().map(Set)),
        plain_peers(&small),
    );
    let raw = list(2000, |r| {
        RawValue::try_from(dcbor_serde::to_vec(&account(r)).expect("it encodes"))
            .expect("it is valid")
    });
    s.against("`RawValue`, against the typed content", &raw, plain_peers(&accounts));

    type Logs = Vec<synthetic::Log>;
    let large = &dcbor_serde::to_vec(&synthetic::logs()).expect("it encodes")[..];
    let sliced = || job(|| dcbor_serde::from_slice::<Logs>(large));
    s.decoding(
        "`from_reader` of one large item, against `from_slice`",
        job(|| dcbor_serde::from_reader::<_, Logs>(large)),
        sliced(),
    );
    let array = &dcbor_serde::to_vec(&numbers).expect("it encodes")[..];
    let (read, sliced) = (
        job(|| dcbor_serde::from_reader::<_, Vec<u32>>(array)),
        job(|| dcbor_serde::from_slice::<Vec<u32>>(array)),
    );
    s.decoding("the same for an array of integers", read, sliced);
    // Without the array's head, its elements are a sequence.
    let sequence = &large[3..];
    let iterated = || job(|| dcbor_serde::iter_slice::<synthetic::Log>(sequence).count());
    let read = job(|| {
        dcbor_serde::iter_reader::<_, synthetic::Log>(std::io::BufReader::new(sequence)).count()
    });
    s.decoding("`iter_reader`, against `iter_slice`", read, iterated());
    let fed = job(|| {
        let mut decoder = StreamDecoder::new();
        for packet in sequence.chunks(1400) {
            decoder.feed(packet);
            while decoder.next_item::<synthetic::Log>().expect("it decodes").is_some() {}
        }
    });
    s.decoding("`StreamDecoder` in packets, against `iter_slice`", fed, iterated());
}
