//! Sequences and readers.

use std::error::Error as _;
use std::io::{self, BufRead, BufReader, Read};

use dcbor_serde::{ErrorKind, Options, Value, dcbor, from_reader, iter_reader, iter_slice, to_vec};

use crate::common::{P, hex, verdict};

/// Gives one byte a call with `Interrupted` between, and at the end of `bytes` whatever `end` does.
struct Trickle<'a> {
    bytes: &'a [u8],
    interrupt: bool,
    end: fn() -> io::Result<usize>,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupt = !self.interrupt;
        match self.bytes {
            _ if self.interrupt => Err(io::ErrorKind::Interrupted.into()),
            [] => (self.end)(),
            _ => self.bytes.read(&mut buffer[..1]),
        }
    }
}

fn trickle(bytes: &[u8], end: fn() -> io::Result<usize>) -> BufReader<Trickle<'_>> {
    BufReader::new(Trickle { bytes, interrupt: false, end })
}

#[test]
fn tiny_and_interrupted_reads_change_nothing() {
    let value = dcbor!({"a": "€".repeat(2000), "b": [1.1, u128::MAX, Value::Bytes(vec![0; 300])]});
    let bytes = to_vec(&value).unwrap();
    assert_eq!(from_reader::<_, Value>(trickle(&bytes, || Ok(0))).unwrap(), value);
}

#[test]
fn a_sequence_yields_its_whole_items_and_says_where_to_cut() {
    for (input, verdicts, cut) in [
        ("", &[][..], 0),
        ("01", &["ok"], 1),
        ("01 82 01", &["ok", "UnexpectedEof@3"], 1),
        ("01 1818 1801 02", &["ok", "ok", "NonShortestHead@3"], 3),
        ("01 f5 02", &["ok", "Data@1"], 1),
    ] {
        let input = hex(input);
        let mut items = iter_slice::<u8>(&input);
        assert_eq!(items.by_ref().map(verdict).collect::<Vec<_>>(), verdicts);
        assert_eq!((items.byte_offset(), items.next().is_none()), (cut, true));
        for reader in
            [Box::new(&input[..]) as Box<dyn BufRead>, Box::new(trickle(&input, || Ok(0)))]
        {
            let mut items = iter_reader::<_, u8>(reader);
            assert_eq!(items.by_ref().map(verdict).collect::<Vec<_>>(), verdicts);
            assert_eq!((items.byte_offset(), items.next().is_none()), (cut, true));
        }
    }
    let input = hex("a1 6178 01 a1 6178 f5");
    let error = iter_reader::<_, P>(&input[..]).nth(1).unwrap().unwrap_err();
    assert_eq!((error.offset(), error.path()), (Some(7), Some("x")));
}

#[test]
fn a_reader_gives_up_no_byte_past_the_item() {
    let item = to_vec(&dcbor!([1, "some text", {1: [], 2: 300}])).unwrap();
    let input = [&item[..], b"rest"].concat();
    for capacity in 1..input.len() + 2 {
        let mut items = iter_reader::<_, Value>(BufReader::with_capacity(capacity, &input[..]));
        assert!(items.next().unwrap().is_ok());
        assert_eq!(io::read_to_string(items.into_inner()).unwrap(), "rest");
    }
}

#[test]
fn an_open_pipe_is_not_read_after_an_item_or_a_fault() {
    for (input, expected) in [
        ("01", "ok"),
        ("82 01 a0", "ok"),
        ("81 40", "ok"),
        ("c2 5818 00", "NonCanonicalBignum@0"),
        ("83 01 f7", "InvalidSimpleValue@2"),
    ] {
        let input = hex(input);
        let mut items =
            iter_reader::<_, Value>(trickle(&input, || panic!("this read would block")));
        assert_eq!(verdict(items.next().unwrap()), expected);
    }
}

#[test]
fn an_io_error_keeps_its_source() {
    for (input, offset) in [("", 0), ("82 01", 2), ("01", 1)] {
        let input = hex(input);
        let error = from_reader::<_, Value>(trickle(&input, || Err(io::Error::other("cable"))))
            .unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Io, Some(offset)));
        assert_eq!(
            error.source().unwrap().downcast_ref::<io::Error>().unwrap().to_string(),
            "cable"
        );
        assert_eq!(error.to_string(), format!("I/O failed: cable (byte {offset})"));
    }
}

#[test]
fn max_len_holds_at_the_edge_for_each_item() {
    for item in [
        "1a00010000", "44 00000000", "84 00000000", "a2 0000 0100", "82 81 00 8100", "c1 63 616161",
    ] {
        let input = hex(&item.repeat(2));
        for capacity in [1, 2, 100] {
            let verdicts = |max_len| {
                let reader = BufReader::with_capacity(capacity, &input[..]);
                let items = Options::new().max_len(max_len).iter_reader::<_, Value>(reader);
                items.map(|item| item.map(drop).map_err(|error| error.kind())).collect::<Vec<_>>()
            };
            assert_eq!(verdicts(5), [Ok(()), Ok(())], "{item}");
            assert_eq!(verdicts(4), [Err(ErrorKind::LengthLimit)], "{item}");
        }
    }
}

#[test]
fn a_claim_past_max_len_is_refused_at_its_head() {
    for (input, offset) in
        [("5b0000010000000000", 0), ("81 9a10000000", 1), ("ba08000000", 0), ("82 5a0ffffffa", 1)]
    {
        let input = hex(input);
        let error = from_reader::<_, Value>(trickle(&input, || panic!("read on"))).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::LengthLimit, Some(offset)));
        assert!(error.to_string().contains("268435456 bytes"), "{error}");
    }
}

#[test]
fn the_size_of_reads_does_not_choose_between_a_fault_and_the_limit() {
    for (input, max_len, expected) in [
        ("84 000000 f8ff", 5, "LengthLimit@4"),
        ("84 000000 1801", 5, "LengthLimit@4"),
        ("84 000000 f8ff", 6, "InvalidSimpleValue@4"),
        #[cfg(target_pointer_width = "64")]
        ("9bfffffffffffffff6 00000000 f8ff", usize::MAX, "LengthLimit@13"),
        #[cfg(target_pointer_width = "32")]
        ("9afffffffa 00000000 f8ff", usize::MAX, "LengthLimit@9"),
    ] {
        let (input, options) = (hex(input), Options::new().max_len(max_len));
        assert_eq!(verdict(options.from_reader::<_, Value>(&input[..])), expected);
        assert_eq!(verdict(options.from_reader::<_, Value>(trickle(&input, || Ok(0)))), expected);
    }
}
