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
    script("yes '[true]' | dcbor-serde hash --seq | head -c 0; exit ${PIPESTATUS[1]}", b"")
        .prints("");
    run("convert > /dev/full", "[true]").fails(2, "cannot write");
}

#[test]
fn the_output_file_is_replaced_only_on_success() {
    let after = |command: &str| {
        script(
            &format!(
                "echo '[2.0]' > old; chmod 640 old; dcbor-serde {command}; echo $? $(ls -A) $(stat -c %a old) $(cat old)"
            ),
            b"[] [x]",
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

#[test]
fn the_output_file_is_treated_as_cp_would() {
    let after = |steps: &str| {
        script(&format!("w() {{ dcbor-serde convert --to hex --text [] \"$@\"; }}; {steps}"), b"")
    };
    after("echo log > f; w -o /dev/stdout >> f; w -o /dev/fd/3 3>> f; cat f")
        .prints("log\n80\n80\n");
    after("{ echo a; w -o /dev/stdout; echo b; } > f; cat f").prints("a\n80\nb\n");
    for old in ["x", "a longer text"] {
        after(&format!("echo {old} > a; ln a b; w -o a; cat b")).prints("80\n");
    }
    let dangling = after("ln -s gone link; w -o link; echo $? $(ls -A) $(readlink link)");
    assert_eq!(dangling.fails(0, "does not exist").text(), "2 link gone\n");
    let stopped = "mkfifo in; echo old > f; dcbor-serde convert --seq in -o f & exec 3> in; echo {} >&3; kill $!; wait; echo $(ls -A) $(cat f)";
    assert_eq!(after(stopped).text(), "f in old\n");
    // Root may write any file, so it gives up that right for the first, and tests the second.
    let is_root = after("id -u").text() == "0\n";
    let plain = if is_root { "setpriv --bounding-set -dac_override" } else { "" };
    let locked = after(&format!(
        "echo old > f; chmod 444 f; {plain} dcbor-serde convert --text [] -o f; echo $? $(cat f)"
    ));
    assert_eq!(locked.fails(0, "Permission denied").text(), "2 old\n");
    if is_root {
        after("echo old > f; chown 12:34 f; w -o f; stat -c %u:%g f; cat f").prints("12:34\n80\n");
    }
}

#[test]
fn annotate_holds_no_more_than_its_input() {
    // An array of 30,000,000 zeros, whose dump would take over a gigabyte.
    let file = r"printf '\x9a\x01\xc9\xc3\x80' > f; truncate -s 30000005 f";
    let capped = "ulimit -v 150000; MALLOC_ARENA_MAX=1 dcbor-serde show --annotate f | head -n 1";
    assert!(script(&format!("{file}; {capped}"), b"").text().ends_with("# array(30000000)\n"));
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
    assert_eq!(on_a_terminal("echo '[true]' | dcbor-serde convert"), "81f5\r\n");
    assert!(on_a_terminal("dcbor-serde diff <(echo []) <(echo {})").contains("\x1b[31m- []"));
    let slow = "(for i in $(seq 12); do echo '[true]'; sleep 0.1; done) | dcbor-serde check --from json --seq";
    assert!(on_a_terminal(slow).contains("B read"));
    script(slow, b"").prints("");
    let hostile = r#"echo '{"\u001b[2J": "\u202e\u009b"}' > $'\e[2J'; for c in show hash 'convert --to json' 'show --annotate' 'diff <(echo {})'; do eval dcbor-serde $c '*'; done; dcbor-serde check $'\e[2Jx'"#;
    let shown = on_a_terminal(hostile);
    assert!(
        shown.matches("\\u001b[2J").count() == 6 && !shown.contains("\x1b[2J") && shown.is_ascii(),
        "{shown}"
    );
}

#[test]
fn show_explains_on_a_terminal_and_still_converts_back() {
    let text = r#"[1(1700000000), 18([<<1_0>>, 'a/b */', 'kid', h'61e280ae']), 42(h'0001550000'), {2(h'010000000000000000'): h'781a2a2f2a2f2a2f2a2f2a2f2a2f2a2f2a2f2a2f2a2f2a2f2a2f2a2f'}, h'78022a2f']"#;
    let hex = run("convert --to hex", text);
    let show = |flags: &str| on_a_terminal(&format!("{flags} --embedded --text {}", hex.text()));
    let plain = show("NO_COLOR=1 dcbor-serde show");
    for remark in [
        "/ 2023-11-14T22:13:20Z /", "/ COSE_Sign1 / 18(", "/ \"kid\" /", "/ bafkqaaa /",
        "/ 18446744073709551616 /",
    ] {
        assert!(plain.contains(remark) && plain.is_ascii(), "{remark} in {plain}");
    }
    assert_eq!(plain, show("dcbor-serde show --color never"));
    let coloured = show("dcbor-serde show");
    assert!(coloured.contains("\x1b[36m1700000000") && !plain.contains('\x1b'));
    assert_eq!(coloured, show("NO_COLOR=1 dcbor-serde show --color always"));
    for shown in [plain, coloured] {
        run("convert --to hex", &shown).prints(hex.text());
        run("convert --to hex --seq", shown.repeat(2)).prints(&hex.text().repeat(2));
    }
}

#[test]
fn a_missing_folder_does_not_become_a_file() {
    for name in ["nd/.", "nd/", "nd/./"] {
        let outcome =
            script(&format!("dcbor-serde convert --text [] -o {name}; echo $? $(ls)"), b"");
        assert_eq!(outcome.fails(0, "folder that does not exist").text(), "2\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_output_file_keeps_its_acl_and_attributes_and_inherits_none() {
    // Version 2, and then the tag, rights and id of the owner, user 12, group, mask and others.
    let acl = "02000000 01000600ffffffff 020006000c000000 04000000ffffffff 10000600ffffffff 20000000ffffffff";
    let acl = hex::decode(acl.replace(' ', "")).unwrap();
    let (folder, access) = (tempfile::tempdir().unwrap(), "system.posix_acl_access");
    let [with, without] = ["with", "without"].map(|name| folder.path().join(name));
    crate::script_in(folder.path(), "touch with without", b"").prints("");
    if let Err(error) = xattr::set(&with, access, &acl).and(xattr::set(&with, "user.a", b"b")) {
        return assert_eq!(error.kind(), std::io::ErrorKind::Unsupported);
    }
    let write = |name| {
        let steps = format!("dcbor-serde convert --text [] --to hex -o {name}; cat {name}");
        crate::script_in(folder.path(), &steps, b"").prints("80\n");
    };
    write("with");
    assert_eq!(xattr::get(&with, access).unwrap().unwrap(), acl);
    assert_eq!(xattr::get(&with, "user.a").unwrap().unwrap(), b"b");
    xattr::set(folder.path(), "system.posix_acl_default", &acl).unwrap();
    write("without");
    assert_eq!(xattr::get(&without, access).unwrap(), None);
}

#[test]
fn a_usage_error_obeys_color_and_escapes_what_it_quotes() {
    for flag in ["--color never", "--color=never"] {
        let shown = on_a_terminal(&format!("dcbor-serde show --from a\u{202e}b {flag}"));
        assert!(shown.contains(r"a\u202eb") && !shown.contains(['\x1b', '\u{202e}']), "{shown}");
    }
    assert!(run("--color always show --nothing", "").error.contains('\x1b'));
}
