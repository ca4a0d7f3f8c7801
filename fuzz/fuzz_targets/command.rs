//! The command reads any text as items or refuses it, and gives back the bytes that were pasted in
//! each of its input forms. The first byte of an input chooses the flags.
#![no_main]
#![allow(dead_code, unused_imports, reason = "only the command's reading is tried")]

#[path = "../../cli/src/args.rs"]
mod args;
#[path = "../../cli/src/embedded.rs"]
mod embedded;
#[path = "../../cli/src/input/mod.rs"]
mod input;
#[path = "../../cli/src/links.rs"]
mod links;
#[path = "../../cli/src/notation.rs"]
mod notation;
#[path = "../../cli/src/parts.rs"]
mod parts;
#[path = "../../cli/src/path.rs"]
mod path;
#[path = "../../cli/src/position.rs"]
mod position;
#[path = "../../cli/src/report.rs"]
mod report;
#[path = "../../cli/src/scan.rs"]
mod scan;

use clap::ValueEnum;
use dcbor_serde_fuzz::pastes::pastes;

use crate::args::{Form, Profile, Reading};
use crate::input::{Input, Source};
use crate::report::Failure;

/// Small, so that the limit is reached, and a dump's `*` cannot stand for much.
const MAX_LEN: usize = 8192;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&flags, bytes)) = input.split_first() else { return };
    let (forms, profiles, choice) =
        (Form::value_variants(), Profile::value_variants(), usize::from(flags / 2));
    let reading = Reading {
        from: forms[choice % forms.len()],
        seq: flags % 2 == 1,
        profile: profiles[choice / forms.len() % profiles.len()],
        max_depth: 64,
        max_len: MAX_LEN,
    };
    match read(&String::from_utf8_lossy(bytes), reading) {
        Ok(items) => assert!(items.iter().all(|item| item.len() <= MAX_LEN)),
        Err(message) => assert!(!message.contains(char::is_control), "{message:?}"),
    }

    let item =
        dcbor_serde::to_vec(&[dcbor_serde::Bytes::new(&bytes[..bytes.len().min(100)])]).unwrap();
    for paste in pastes(&item) {
        let told = Form::from_str(paste.flag, false).unwrap();
        let from = if paste.is_marked && reading.from == Form::Auto { Form::Auto } else { told };
        assert_eq!(
            read(&paste.text, Reading { from, ..reading }),
            Ok(vec![item.clone()]),
            "{}",
            paste.text
        );
    }
});

/// The items that `--text` gives, or the message.
fn read(text: &str, reading: Reading) -> Result<Vec<Vec<u8>>, String> {
    let message = |failure| match failure {
        Failure::Data(message) | Failure::Io(message) => message,
        Failure::Closed => panic!("nothing is written"),
    };
    let mut input = Input::open(&Source::Text(text.into()), reading, false).map_err(message)?;
    let mut items = Vec::new();
    while let Some(item) = input.next_item().map_err(message)? {
        // `check` passes an item exactly if the library does.
        assert_eq!(input.check(&item).is_ok(), reading.options().validate(&item.bytes).is_ok());
        items.push(item.bytes.to_vec());
    }
    Ok(items)
}
