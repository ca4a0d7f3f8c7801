//! `StreamDecoder` against `iter_slice`.

use dcbor_serde::{Options, RawValue, Result, StreamDecoder};

fn outcome(item: Result<RawValue>) -> String {
    item.map_or_else(|error| format!("{:?}: {error}", error.kind()), hex::encode)
}

/// Each item, then any error, when `bytes` are fed `cut` at a time.
pub fn outcomes(options: Options, bytes: &[u8], cut: usize) -> Vec<String> {
    let (mut decoder, mut items) = (StreamDecoder::with_options(options), Vec::new());
    let fed = bytes.chunks(cut).try_for_each(|piece| {
        decoder.feed(piece);
        while let Some(item) = decoder.next_item()? {
            items.push(Ok(item));
        }
        Ok(())
    });
    items.extend(fed.and_then(|()| decoder.end()).err().map(Err));
    items.into_iter().map(outcome).collect()
}

pub fn check(options: Options, bytes: &[u8], cut: usize) {
    let mut expected = Vec::from_iter(options.iter_slice(bytes).map(outcome));
    let mut found = outcomes(options.max_len(usize::MAX), bytes, cut);
    // Claims can add up to more than any limit, but then the item cannot be valid.
    if found.last().is_some_and(|last| last.starts_with("LengthLimit")) {
        assert!(found.pop().and(expected.pop()).is_some_and(|error| error.contains(": ")));
    }
    assert!(found == expected, "{found:?} {expected:?}");
}
