//! Pipes, terminals and the file of `-o`.

use std::fs::File;
use std::io::Read;

use crate::{run, script, shell};

#[test]
fn a_closed_pipe_is_no_error() {
    let long = format!("[{}]", "1000,".repeat(100_000));
    for command in ["show", "show --annotate", "convert --to hex"] {
        script(&format!("set -o pipefail; dcbor-serde {command} | head -c 0"), long.as_bytes())
            .prints("");
    }
    script("yes '[1]' | dcbor-serde hash --seq | head -c 0; exit ${PIPESTATUS[1]}", b"").prints("");
    run("convert > /dev/full", "[1]").fails(2, "cannot write");
}

#[test]
fn the_output_file_is_replaced_only_on_success() {
    let after = |command: &str| {
        script(
            &format!(
                "echo '[2.0]' > old; chmod 640 old; dcbor-serde {command}; echo $? $(ls -A) $(stat -c %a old) $(cat old)"
            ),
            b"[1] [x]",
        )
    };
    assert_eq!(after("convert --seq -o old").text(), "1 old 640 [2.0]\n");
    assert_eq!(after("convert --seq -o new").text(), "1 old 640 [2.0]\n");
    assert_eq!(
        after("convert old -o missing/new").fails(0, "missing/new: cannot write").text(),
        "2 old 640 [2.0]\n"
    );
    after("convert old --to diag -o old").prints("0 old 640 [2]\n");
    script("echo 1 > a; ln -s a b; dcbor-serde convert --to hex -o b; test -L b && cat a", b"[]")
        .prints("80\n");
    run("convert --to hex -o /dev/stdout", "[]").prints("80\n");
}

/// What `script` puts on a terminal.
fn on_a_terminal(script: &str) -> String {
    let (pty, folder) = (nix::pty::openpty(None, None).unwrap(), tempfile::tempdir().unwrap());
    let mut command = shell(folder.path(), script);
    command
        .env("TERM", "xterm")
        .env_remove("NO_COLOR")
        .stdout(pty.slave.try_clone().unwrap())
        .stderr(pty.slave);
    let mut child = command.spawn().unwrap();
    drop(command);
    let mut shown = Vec::new();
    // The read ends with an error once the other side has closed.
    File::from(pty.master).read_to_end(&mut shown).ok();
    child.wait().unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_terminal_gets_hex_colour_and_progress_and_no_raw_input() {
    assert_eq!(on_a_terminal("echo '[1]' | dcbor-serde convert"), "8101\r\n");
    assert!(on_a_terminal("dcbor-serde diff <(echo []) <(echo {})").contains("\x1b[31m- []"));
    let slow = "(for i in $(seq 12); do echo '[1]'; sleep 0.1; done) | dcbor-serde check --seq";
    assert!(on_a_terminal(slow).contains("B read"));
    script(slow, b"").prints("");
    let hostile = r#"echo '{"\u001b[2J": "\u202e\u009b"}' > $'\e[2J'; for c in show hash 'convert --to json' 'show --annotate' 'diff <(echo {})'; do eval dcbor-serde $c '*'; done; dcbor-serde check $'\e[2Jx'"#;
    let shown = on_a_terminal(hostile);
    assert!(
        shown.matches("\\u001b[2J").count() == 6 && !shown.contains("\x1b[2J") && shown.is_ascii(),
        "{shown}"
    );
}
