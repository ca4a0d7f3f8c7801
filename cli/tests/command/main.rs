//! The real binary, run as a user runs it.
#![cfg(unix)]

mod commands;
mod dag_cbor;
mod diff;
mod guesses;
mod inputs;
mod parts;
mod pasted;
mod properties;
mod published;
mod silences;
mod surroundings;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_dcbor-serde");

#[derive(Debug)]
struct Outcome {
    status: i32,
    out: Vec<u8>,
    error: String,
}

/// A shell in `folder`, in which `dcbor-serde` is the binary.
fn shell(folder: &Path, script: &str) -> Command {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut command = Command::new("bash");
    command.args(["-c", script]).env("PATH", path).current_dir(folder);
    command
}

fn script(script: &str, input: &[u8]) -> Outcome {
    script_in(tempfile::tempdir().unwrap().path(), script, input)
}

fn script_in(folder: &Path, script: &str, input: &[u8]) -> Outcome {
    let mut child = shell(folder, script)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    // The command may refuse before it has read everything.
    std::thread::spawn(move || stdin.write_all(&input).ok());
    let output = child.wait_with_output().unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        out: output.stdout,
        error: String::from_utf8(output.stderr).unwrap(),
    }
}

fn run(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    script(&format!("dcbor-serde {arguments}"), input.as_ref())
}

impl Outcome {
    fn text(&self) -> &str {
        std::str::from_utf8(&self.out).unwrap()
    }

    #[track_caller]
    fn prints(&self, expected: &str) {
        assert_eq!((self.status, self.text(), &*self.error), (0, expected, ""));
    }

    /// The same, with one note that holds `words`.
    #[track_caller]
    fn prints_with_note(&self, expected: &str, words: &str) {
        assert_eq!(self.fails(0, words).text(), expected);
    }

    /// With this status and one message, which holds `words`.
    #[track_caller]
    fn fails(&self, status: i32, words: &str) -> &Self {
        assert!(
            self.status == status && self.error.contains(words) && self.error.lines().count() == 1,
            "{self:?}"
        );
        self
    }
}

#[test]
fn the_manuals_examples() {
    let (page, folder) = (include_str!("../../../docs/command.md"), tempfile::tempdir().unwrap());
    let blocks = page.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    let steps = Vec::from_iter(blocks.flat_map(|block| block.split("\n$ ").skip(1)));
    assert!(steps.len() > 8);
    for step in steps {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        let output = shell(folder.path(), &format!("{{ {command}\n}} 2>&1")).output().unwrap();
        assert_eq!(
            String::from_utf8(output.stdout).unwrap().trim_end(),
            expected.trim_end(),
            "{command}"
        );
    }
}

#[test]
fn each_command_has_an_example_that_runs() {
    let files = "echo 1 > data.json; printf '\\x01' | tee data.cbor events.cbor > ours.cbor; echo 01 > theirs.hex";
    for command in ["", "check", "show", "convert", "hash", "diff", "completions"] {
        let help = run(&format!("{command} --help"), "");
        let example = help.text().split("Example:").nth(1).unwrap();
        assert_eq!(script(&format!("{files}\n{example}"), b"").status, 0, "{example}");
    }
}
