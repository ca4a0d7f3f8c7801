//! The command line, whose comments are the help.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, ColorChoice, CommandFactory, FromArgMatches};
use clap::{Parser, Subcommand, ValueEnum};
use dcbor_serde::Options;

use crate::input::Source;
use crate::notation::escaped;
use crate::report::{Failure, Status};

/// Check, show, convert, hash and compare deterministic CBOR.
///
/// No FILE, or -, is standard input. The exit status is 0; 1 for bad data or a difference; 2 for
/// wrong usage or failed I/O.
#[derive(Parser)]
#[command(name = "dcbor-serde", version, max_term_width = 100)]
#[command(after_help = "Example:\n  echo '{\"b\": 2.0, \"a\": 1}' | dcbor-serde convert --to hex")]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour. With auto, a terminal gets it unless NO_COLOR is set.
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    #[command(flatten)]
    pub reading: Reading,
}

impl Args {
    /// The arguments, and the inputs that they name, in their order.
    pub fn read() -> (Self, Vec<Source>) {
        let words = Vec::from_iter(std::env::args_os());
        let parse = |words: &[OsString]| {
            Self::command().color(asked_colour(words)).try_get_matches_from(words)
        };
        let matches = parse(&words).unwrap_or_else(|error| {
            // The message quotes the words as they are, so it is made again from escaped ones.
            let shown = words.iter().map(|word| escaped(&word.to_string_lossy()).into());
            exit(parse(&Vec::from_iter(shown)).err().unwrap_or(error))
        });
        let args = Self::from_arg_matches(&matches).unwrap_or_else(|error| exit(error));
        let sources = match (&args.command, matches.subcommand()) {
            (Command::Completions { .. }, _) | (_, None) => Vec::new(),
            (_, Some((_, matches))) => sources(matches),
        };
        (args, sources)
    }
}

/// Prints the help or a fault of usage. Unlike clap's own exit, this minds a failed write.
fn exit(error: clap::Error) -> ! {
    let failure = error.print().err().map_or(Status::Fine, |error| Failure::from(error).report());
    std::process::exit(error.exit_code().max(failure as i32))
}

/// What `--color` says, for the help and for a command line that cannot be parsed.
fn asked_colour(words: &[OsString]) -> ColorChoice {
    let words = Vec::from_iter(
        words.iter().map(|word| word.to_string_lossy()).take_while(|word| word != "--"),
    );
    let mut asked = words.windows(2).filter_map(|pair| match &*pair[0] {
        "--color" => pair[1].parse().ok(),
        _ => pair[1].strip_prefix("--color=")?.parse().ok(),
    });
    asked.next_back().unwrap_or_default()
}

fn sources(matches: &ArgMatches) -> Vec<Source> {
    let places = |id| matches.indices_of(id).into_iter().flatten();
    let files = matches.get_many::<PathBuf>("file").into_iter().flatten().map(|path| {
        if path == Path::new("-") { Source::Standard } else { Source::File(path.clone()) }
    });
    let texts = matches.get_many("text").into_iter().flatten().cloned().map(Source::Text);
    let mut all = Vec::from_iter(places("file").zip(files).chain(places("text").zip(texts)));
    all.sort_by_key(|&(place, _)| place);
    if all.is_empty() {
        return vec![Source::Standard];
    }
    all.into_iter().map(|(_, source)| source).collect()
}

#[derive(Subcommand)]
pub enum Command {
    /// Say what is wrong with each file that is not canonical, and whether convert can mend it.
    #[command(after_help = "Example:\n  dcbor-serde check --seq events.cbor")]
    Check(Inputs),
    /// Print any CBOR as it stands, in indented diagnostic notation.
    #[command(after_help = "Example:\n  dcbor-serde show --embedded --text 8243a10126a0")]
    Show(Show),
    /// Write the canonical form.
    #[command(after_help = "Example:\n  dcbor-serde convert data.json -o data.cbor")]
    Convert(Convert),
    /// Print the SHA-256 of each item's encoding. CBOR that is not canonical is refused.
    #[command(after_help = "Example:\n  dcbor-serde hash data.json data.cbor")]
    Hash(Hash),
    /// Say why two documents hash differently.
    #[command(after_help = "Example:\n  dcbor-serde diff ours.cbor theirs.hex")]
    Diff(Diff),
    /// Print the script that completes this command in a shell.
    #[command(after_help = "Example:\n  source <(dcbor-serde completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args)]
pub struct OneInput {
    file: Option<PathBuf>,
    /// The input itself, in place of a file.
    #[arg(long, allow_hyphen_values = true, conflicts_with = "file")]
    text: Option<String>,
}

#[derive(clap::Args)]
pub struct Inputs {
    file: Vec<PathBuf>,
    /// The input itself, in place of a file.
    #[arg(long, allow_hyphen_values = true, conflicts_with = "file")]
    text: Vec<String>,
}

#[derive(clap::Args)]
pub struct Part {
    /// Only this part, such as items[3].price. A step goes through tags and into byte strings.
    #[arg(long, allow_hyphen_values = true)]
    pub path: Option<String>,
}

#[derive(clap::Args)]
pub struct Show {
    #[command(flatten)]
    input: OneInput,
    #[command(flatten)]
    pub part: Part,
    /// Print a hex dump with one commented head a line.
    #[arg(long)]
    pub annotate: bool,
    /// Open byte strings that hold an item.
    #[arg(long)]
    pub embedded: bool,
}

#[derive(clap::Args)]
pub struct Convert {
    #[command(flatten)]
    input: OneInput,
    #[command(flatten)]
    pub part: Part,
    /// The format to write [default: what the name after -o says, or else cbor]. On a terminal,
    /// cbor is written as hex.
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Format>,
    /// With --to json, convert what JSON cannot hold as RFC 8949 §6.1 advises.
    #[arg(long)]
    pub lossy: bool,
    /// With --to json, indent.
    #[arg(long)]
    pub pretty: bool,
    /// With --to json, write the item that a byte string holds in place of the string.
    #[arg(long)]
    pub embedded: bool,
    /// Write this file, and only on success.
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Hash {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    pub part: Part,
    /// With --profile dag-cbor, print the block's CID (version 1, SHA-256, base32).
    #[arg(long)]
    pub cid: bool,
}

#[derive(clap::Args)]
pub struct Diff {
    /// The two documents.
    file: Vec<PathBuf>,
    /// A document itself, in place of either file.
    #[arg(long, allow_hyphen_values = true)]
    text: Vec<String>,
    /// Compare the items that byte strings hold.
    #[arg(long)]
    pub embedded: bool,
}

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The form of the input.
    #[arg(long, global = true, value_name = "FORMAT", default_value = "auto")]
    pub from: Form,
    /// Take a sequence of items, such as JSON Lines.
    #[arg(long, global = true)]
    pub seq: bool,
    /// The byte rules. cde leaves text and floats as they are; dag-cbor is for IPLD and the AT
    /// Protocol.
    #[arg(long, global = true, default_value = "dcbor")]
    pub profile: Profile,
    /// How deep arrays, maps and tags may nest.
    #[arg(long, global = true, value_name = "LEVELS", default_value_t = 256)]
    pub max_depth: u16,
    /// The most bytes of CBOR in one item. Its text may take four times as many.
    #[arg(long, global = true, value_name = "BYTES", default_value_t = 256 << 20)]
    pub max_len: usize,
}

impl Reading {
    pub fn options(&self) -> Options {
        let options = Options::new().max_depth(self.max_depth.into()).max_len(self.max_len);
        options.profile(match self.profile {
            Profile::Dcbor => dcbor_serde::Profile::Dcbor,
            Profile::Cde => dcbor_serde::Profile::Cde,
            Profile::DagCbor => dcbor_serde::Profile::DagCbor,
        })
    }

    /// The most bytes of text for one item, with room for a header of comments.
    pub fn max_text(&self) -> usize {
        self.max_len.saturating_mul(4).saturating_add(4096)
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Profile {
    Dcbor,
    Cde,
    DagCbor,
}

/// What `--from` names.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Form {
    /// Judge by the content and the file's name, and say so where that is a guess.
    Auto,
    /// The bytes themselves.
    Cbor,
    /// Also xxd, hexdump and od, b'…', \x escapes, <Buffer …> and dashes.
    Hex,
    /// Either alphabet, also as PEM or a data: URL.
    #[value(alias = "base64url")]
    Base64,
    /// Strict JSON.
    Json,
    /// Diagnostic notation, which includes JSON.
    Diag,
    /// Numbers that are bytes, as Rust, C, Go and JavaScript print them.
    List,
    /// A single-part ur: string.
    Ur,
}

impl Form {
    /// As a flag spells it.
    pub fn word(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }
}

/// What `--to` names.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Cbor,
    Hex,
    Base64,
    Base64url,
    Json,
    Diag,
}

impl Format {
    /// The format that a file's name promises.
    pub fn of_name(path: &Path) -> Option<Self> {
        Some(match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "cbor" | "dcbor" | "cborseq" | "cose" | "cwt" | "bin" => Self::Cbor,
            "hex" => Self::Hex,
            "b64" | "base64" => Self::Base64,
            "b64u" | "b64url" | "base64url" => Self::Base64url,
            "json" | "jsonl" | "ndjson" => Self::Json,
            "diag" | "edn" => Self::Diag,
            _ => return None,
        })
    }

    /// The form that reads it.
    pub fn form(self) -> Form {
        match self {
            Self::Cbor => Form::Cbor,
            Self::Hex => Form::Hex,
            Self::Base64 | Self::Base64url => Form::Base64,
            Self::Json => Form::Json,
            Self::Diag => Form::Diag,
        }
    }
}
