//! `convert`: the canonical form, in any format.

use std::ffi::OsStr;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};

use super::json;
use crate::args::{Convert, Format, Profile, Reading};
use crate::embedded::{self, BY_CHANCE};
use crate::input::{self, CHUNK, Input, Source};
use crate::notation::notation;
use crate::report::{self, Failure, Result};
use crate::{links, output};

pub fn convert(
    source: &Source,
    reading: Reading,
    flags: &Convert,
    out: &mut dyn Write,
) -> Result<()> {
    let file = flags.output.as_deref().filter(|&file| file != Path::new("-"));
    let to = match flags.to.or(file.and_then(Format::of_name)).unwrap_or(Format::Cbor) {
        Format::Cbor if file.is_none() && io::stdout().is_terminal() => Format::Hex,
        to => to,
    };
    let for_json = [("lossy", flags.lossy), ("pretty", flags.pretty), ("embedded", flags.embedded)];
    if let Some((flag, _)) = for_json.iter().find(|(_, is_given)| *is_given && to != Format::Json) {
        return Err(Failure::Io(format!("--{flag} is only for --to json")));
    }
    let Some(file) = file else {
        return items(source, reading, flags, to, |bytes| out.write_all(bytes));
    };
    let mut start = Vec::new();
    output::replace(file, |out| {
        items(source, reading, flags, to, |bytes| {
            start.extend(bytes.iter().take(CHUNK - start.len()));
            out.write_all(bytes)
        })
    })?;
    let is_for_lines =
        |end: &OsStr| ["jsonl", "ndjson"].iter().any(|it| end.eq_ignore_ascii_case(it));
    if flags.pretty && file.extension().is_some_and(is_for_lines) {
        report::note(format_args!(
            "{}: its name promises one item on each line, which --pretty does not give",
            report::name(file)
        ));
    }
    if file.is_file() && !input::reads_back(file, &start, to, reading) {
        let (name, form) = (report::name(file), to.form().word());
        let is_named = Format::of_name(file).map(Format::form) == Some(to.form());
        let rename = if is_named { String::new() } else { format!("name it .{form}, or ") };
        report::note(format_args!(
            "{name}: it would not be read back as {form}; {rename}read it with --from {form}"
        ));
    }
    Ok(())
}

fn items(
    source: &Source,
    reading: Reading,
    flags: &Convert,
    to: Format,
    mut write: impl FnMut(&[u8]) -> io::Result<()>,
) -> Result<()> {
    let mut input =
        Input::open(source, reading, true)?.note_named_form().at(flags.part.path.as_deref());
    let mut opened = json::Opened::default();
    while let Some(item) = input.next_item()? {
        let mended = input.mended(&item)?;
        let bytes = mended.as_deref().unwrap_or(&item.bytes);
        let line = match to {
            Format::Cbor => {
                write(bytes)?;
                continue;
            }
            Format::Hex => hex::encode(bytes),
            Format::Base64 => STANDARD.encode(bytes),
            Format::Base64url => URL_SAFE_NO_PAD.encode(bytes),
            Format::Diag if reading.profile == Profile::DagCbor => {
                notation(bytes) + links::disclaimer(bytes)
            }
            Format::Diag => notation(bytes),
            Format::Json => {
                let name = || item.origin.within(&input.name);
                let said = (opened.fault.is_some(), opened.by_chance.is_some());
                let text = json::json(bytes, &item.origin, flags, reading, &mut opened);
                if let Some(error) = opened.fault.as_ref().filter(|_| !said.0) {
                    let cause = embedded::obstacle(error, reading);
                    report::note(format_args!(
                        "{}: a byte string holds an item that cannot be opened: {cause}",
                        name()
                    ));
                }
                if let Some(content) = opened.by_chance.as_ref().filter(|_| !said.1) {
                    report::note(format_args!(
                        "{}: h'{content}' {BY_CHANCE}; to keep such strings, pick the payload with --path",
                        name()
                    ));
                }
                text.map_err(|failure| failure.of(&name()))?
            }
        };
        write(line.as_bytes()).and_then(|()| write(b"\n"))?;
    }
    Ok(())
}
