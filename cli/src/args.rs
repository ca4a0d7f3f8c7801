//! The command line, whose comments are the help.

use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};
use dcbor_serde::Options;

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
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Subcommand)]
pub enum Command {
    /// Say what is wrong with each file that is not canonical, and whether convert can mend it.
    #[command(after_help = "Example:\n  dcbor-serde check --seq events.cbor")]
    Check {
        #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
        files: Vec<PathBuf>,
    },
    /// Print any CBOR as it stands, in indented diagnostic notation.
    #[command(after_help = "Example:\n  echo 8243a10126a0 | dcbor-serde show --embedded")]
    Show {
        #[arg(default_value = "-", hide_default_value = true)]
        file: PathBuf,
        /// Print a hex dump with one commented head a line.
        #[arg(long)]
        annotate: bool,
        /// Open byte strings that hold an item.
        #[arg(long, conflicts_with = "annotate")]
        embedded: bool,
    },
    /// Write the canonical form.
    #[command(after_help = "Example:\n  dcbor-serde convert data.json -o data.cbor")]
    Convert {
        #[arg(default_value = "-", hide_default_value = true)]
        file: PathBuf,
        /// The format to write. On a terminal, cbor is written as hex.
        #[arg(long, value_name = "FORMAT", default_value = "cbor")]
        to: Format,
        /// With --to json, convert what JSON cannot hold as RFC 8949 §6.1 advises.
        #[arg(long)]
        lossy: bool,
        /// Replace this file, and only on success.
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Print the SHA-256 of each item's encoding. CBOR that is not canonical is refused.
    #[command(after_help = "Example:\n  dcbor-serde hash data.json data.cbor")]
    Hash {
        #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
        files: Vec<PathBuf>,
    },
    /// Say why two documents hash differently.
    #[command(after_help = "Example:\n  dcbor-serde diff ours.cbor theirs.hex")]
    Diff { a: PathBuf, b: PathBuf },
    /// Print the script that completes this command in a shell.
    #[command(after_help = "Example:\n  source <(dcbor-serde completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The format of the input.
    #[arg(long, global = true, value_name = "FORMAT", default_value = "auto")]
    pub from: Choice,
    /// Take a sequence of items, such as JSON Lines.
    #[arg(long, global = true)]
    pub seq: bool,
    /// The byte rules. cde leaves text and floats as they are.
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
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Cbor,
    Hex,
    Base64,
    Json,
    Diag,
}

impl Format {
    /// As a flag spells it.
    pub fn word(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }
}

/// A format, or none for `auto`.
#[derive(Clone, Copy)]
pub struct Choice(pub Option<Format>);

impl ValueEnum for Choice {
    fn value_variants<'a>() -> &'a [Self] {
        use Format::{Base64, Cbor, Diag, Hex, Json};
        &[
            Self(None),
            Self(Some(Cbor)),
            Self(Some(Hex)),
            Self(Some(Base64)),
            Self(Some(Json)),
            Self(Some(Diag)),
        ]
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        self.0.map_or(Some("auto".into()), |format| format.to_possible_value())
    }
}
