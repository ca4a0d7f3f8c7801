//! `StreamDecoder`, and readers that are interrupted.

use std::io::{self, BufReader, Read};

use dcbor_serde::*;
use proptest::prelude::*;

use crate::common::model::{self, mutate, seeded, values};
use crate::common::{hex, on_small_stack, streaming, verdict};

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_cuts_give_what_a_slice_gives(all in prop::collection::vec(values(), 0..4), seed: u64) {
        let bytes: Vec<u8> = all.iter().flat_map(model::encode).collect();
        for bytes in [mutate(&bytes, seed), bytes] {
            [1, 2, 7, 1000].into_iter().for_each(|cut| streaming::check(Options::new(), &bytes, cut));
        }
    }

    #[test]
    fn the_length_limit_does_not_depend_on_the_cuts(value in values(), short in 0..4usize) {
        let bytes = model::encode(&value);
        let options = Options::new().max_len(bytes.len().saturating_sub(short));
        let found = [1, 3, 1000].map(|cut| streaming::outcomes(options, &bytes, cut).pop().unwrap());
        prop_assert!(found.iter().all(|each| *each == found[0]), "{:?}", found);
        prop_assert_eq!(found[0].starts_with("LengthLimit"), short > 0);
    }
}

#[test]
fn a_wrong_shape_is_passed_and_a_broken_rule_is_final() {
    let mut decoder = StreamDecoder::new();
    decoder.feed(&hex("01 6161 02 81 1801 03"));
    assert_eq!(verdict(decoder.end()), "NonShortestHead@5");
    assert_eq!(decoder.next_item::<u8>().unwrap(), Some(1));
    assert_eq!(
        (verdict(decoder.next_item::<u8>()), decoder.stream_position()),
        ("Data@1".into(), 3)
    );
    assert_eq!(decoder.next_item::<u8>().unwrap(), Some(2));
    for _ in 0..2 {
        let error = decoder.next_item::<Value>().unwrap_err();
        assert!(
            error.kind() == ErrorKind::NonShortestHead
                && error.to_string().ends_with("(byte 5, at [0])")
        );
        assert_eq!(allocation_counter::measure(|| decoder.feed(&[0; 1000])).count_total, 0);
    }
    assert_eq!(
        (verdict(decoder.end()), decoder.stream_position()),
        ("NonShortestHead@5".into(), 4)
    );

    let mut decoder = StreamDecoder::new();
    decoder.feed(&hex("42 1801 01"));
    assert_eq!(verdict(decoder.next_item::<Embedded<u8>>()), "NonShortestHead@1");
    assert_eq!(verdict(decoder.next_item::<u8>()), "NonShortestHead@1");
}

#[test]
fn end_says_whether_the_bytes_stop_inside_an_item() {
    let mut decoder = StreamDecoder::default();
    for (byte, expected) in [(0x01, "ok"), (0x81, "UnexpectedEof@2"), (0x02, "ok")] {
        decoder.feed(&[byte]);
        assert_eq!(verdict(decoder.end()), expected);
    }
    assert_eq!(decoder.next_item::<u8>().unwrap(), Some(1));
}

#[test]
fn depth_is_counted_across_pieces_and_needs_no_stack() {
    for cut in 1..7 {
        streaming::check(Options::new().max_depth(3), &hex("82 82 81 81 00 00"), cut);
    }
    on_small_stack(|| {
        let mut decoder = StreamDecoder::with_options(Options::new().max_depth(usize::MAX));
        decoder.feed(&[vec![0x81; 200_000], vec![0]].concat());
        assert_eq!(verdict(decoder.end()), "ok");
    });
}

#[test]
fn an_item_spans_the_fills_of_a_large_buffer() {
    let item = Vec::from_iter(0..100_000u32);
    let bytes = to_vec(&item).unwrap().repeat(2);
    let items = iter_reader::<_, Vec<u32>>(BufReader::with_capacity(100_000, &bytes[..]));
    assert!(items.map(Result::unwrap).eq([item.clone(), item]));
}

#[test]
fn debug_shows_the_state_and_a_cloned_codec_keeps_its_options() {
    assert_eq!(format!("{:?}", StreamDecoder::new()), "StreamDecoder { stream_position: 0, .. }");
    #[cfg(feature = "tokio")]
    {
        let codec = Codec::<u8, u8>::with_options(Options::new().max_len(7777));
        assert!(format!("{:?}", Clone::clone(&codec)).contains("7777"));
    }
}

#[test]
#[cfg(feature = "tokio")]
fn a_codec_cloned_in_the_middle_of_an_item_starts_afresh() {
    use tokio_util::codec::Decoder;
    let mut codec = Codec::<Vec<u8>>::new();
    assert_eq!(codec.decode(&mut hex("83 01 02")[..].into()).unwrap(), None);
    assert_eq!(codec.clone().decode(&mut hex("81 07")[..].into()).unwrap(), Some(vec![7]));
}

#[cfg(feature = "tokio")]
#[tokio::test]
async fn a_framed_codec_can_go_on_past_an_item_of_the_wrong_shape() {
    use futures_util::{FutureExt, StreamExt};
    use tokio::io::AsyncWriteExt;
    use tokio_util::codec::Framed;
    let (mut sender, receiver) = tokio::io::duplex(64);
    sender.write_all(&hex("01 f5 02")).await.unwrap();
    let mut framed = Framed::new(receiver, Codec::<u8>::new());
    assert_eq!(framed.next().await.unwrap().unwrap(), 1);
    assert_eq!(verdict(framed.next().await.unwrap()), "Data@1");
    assert!(framed.next().await.is_none() && framed.next().now_or_never().is_none());
    let mut framed = Framed::from_parts(framed.into_parts());
    assert_eq!(framed.next().now_or_never().unwrap().unwrap().unwrap(), 2);
}

#[test]
fn memory_follows_the_largest_item() {
    let mut decoder = StreamDecoder::new();
    let usage = allocation_counter::measure(|| {
        // Each piece ends inside an item, so the buffer is never empty.
        decoder.feed(&[0x82, 1]);
        for _ in 0..50_000 {
            decoder.feed(&[2, 0x82, 1]);
            assert_eq!(decoder.next_item().unwrap(), Some([1u8, 2]));
        }
    });
    assert!(usage.bytes_max < 1000, "{usage:?}");
}

#[test]
fn huge_items_fed_a_byte_at_a_time_take_linear_time() {
    let bytes = to_vec(&(vec![[1u8]; 300_000], "é".repeat(300_000))).unwrap();
    streaming::check(Options::new(), &bytes, 1);
}

/// Gives one byte a time, and `WouldBlock` before each.
struct Hesitant<'a>(&'a [u8], bool);

impl Read for Hesitant<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::WouldBlock.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

#[test]
fn a_reader_resumes_with_no_byte_lost() {
    let bytes = hex("82 6161 6162 80 81 01");
    let mut items = iter_reader::<_, Vec<String>>(BufReader::new(Hesitant(&bytes, false)));
    assert!(!items.resume());
    let (mut seen, mut waits) = (Vec::new(), 0);
    while let Some(item) = items.next() {
        match item {
            Err(error) if error.kind() == ErrorKind::Io => {
                assert!(items.next().is_none() && items.resume() && !items.resume());
                waits += 1;
            }
            other => seen.push((other.map_err(|error| error.offset()), items.stream_position())),
        }
    }
    assert_eq!(seen, [(Ok(vec!["a".into(), "b".into()]), 5), (Ok(vec![]), 6), (Err(Some(7)), 6)]);
    assert!(waits == bytes.len() && !items.resume());
}
