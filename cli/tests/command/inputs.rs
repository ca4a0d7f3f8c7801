//! Text as people save and paste it, and the limits.

use crate::{run, script};

#[test]
fn text_is_read_in_each_encoding_and_with_any_line_ends() {
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(unit));
    for text in
        ["[1, # one\n \"😀\"]\n", "82 01 # one\n64f09f9880\n", "\nggFk8J+YgA==\n", "\n[1,\n\"😀\"]"]
    {
        for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
            for text in [format!("\u{feff}{text}"), text] {
                for input in [
                    text.clone().into_bytes(),
                    utf16(&text, u16::to_le_bytes),
                    utf16(&text, u16::to_be_bytes),
                ] {
                    run("convert --to hex", &input).prints("820164f09f9880\n");
                    run("convert --seq --to hex", &input).prints("820164f09f9880\n");
                }
            }
        }
    }
    for pasted in
        ["0x82, 0x1, 0XF5", "82:01:F5", "82 /* two */ 01 // one\nf5", "ggH1", "8 2 0 1\u{a0}f5"]
    {
        run("convert --to diag", pasted).prints("[1, true]\n");
    }
    run("convert --to hex", "Qvv_").prints("42fbff\n");
}

#[test]
fn a_long_sequence_is_cut_anywhere_without_loss() {
    let line = "{\"k\": [\"é😀 ] \\\" #\", 1.5]}\r\n";
    let lines = line.repeat(9000);
    let expected = run("convert", line).out.repeat(9000);
    let wide = Vec::from_iter(lines.encode_utf16().flat_map(u16::to_le_bytes));
    let [hex, base64] =
        ["hex", "base64"].map(|to| run(&format!("convert --seq --to {to}"), &lines).out);
    for input in [lines.as_bytes(), &wide, &hex, &base64, &expected] {
        let outcome = run("convert --seq", input);
        assert!(outcome.out == expected && outcome.error.is_empty(), "{}", outcome.error);
    }
    run("convert --seq --to hex", "1, \"a\" /c/ h'01'\n<<1>> 9(\n0) []{}")
        .prints("01\n6161\n4101\n4101\nc900\n80\na0\n");
}

#[test]
fn two_valid_readings_get_a_note() {
    for (input, hex, note) in [
        ("10\n", "10\n", "read as hex; to read it as diag"),
        ("a0", "a0\n", "read as hex; to read it as cbor"),
        ("7", "07\n", "read as diag; to read it as cbor"),
        ("8201\n", "192009\n", "read as diag; to read it as hex"),
    ] {
        assert_eq!(run("convert --to hex", input).fails(0, note).text(), hex);
    }
    run("convert --to hex", "01\n").prints("01\n");
    run("convert --to hex", "dtext").fails(0, "may be a message");
}

#[test]
fn bad_text_gets_the_likeliest_fault_once() {
    for (flags, input, words) in [
        (
            "",
            &b"{\"a\": 1,\n \"a\": 2}"[..],
            "occurs twice once encoded; each must be unique (line 2, column 2); remove",
        ),
        ("", b"{\"a\": tru}", "(line 1, column 7)"),
        ("", b"[1]\n[2]\n", "(line 2, column 1); for several items, pass --seq"),
        ("--seq", b"[]\r\n[] [3,,]\n", "(line 2, column 7)"),
        ("--seq", b"[] /* open", "comment has no closing"),
        ("--from json", b"[1,\n 1 000]", "not JSON: expected `,` or `]` (line 2, column 4)"),
        ("--from json", b"\n```json\n1\n```", "a Markdown fence is not data (line 2, column 1)"),
        ("--from json --seq", b"1\n// two\n2", "JSON has no comments (line 2, column 1)"),
        ("", b"82 01\n0g", "'g' is not a hex digit (line 2, column 2)"),
        ("", b"a1 01 0", "5 hex digits"),
        ("", b"a1 01", "the input ends"),
        ("--from base64", b"gg*", "'*' is not a base64 digit (line 1, column 3)"),
        ("", b"[\"caf\xe9\"]", "byte 5 is not UTF-8"),
        ("", b"\"caf\xe9\"", "byte 4 is not UTF-8"),
        ("", b"\xff\xfe\0\0[\0\0\0", "UTF-32"),
        ("", b"[\"\x1b[2J\"]", "control character"),
    ] {
        assert!(!run(&format!("check {flags}"), input).fails(1, words).error.contains('\x1b'));
    }
    script("echo '[1 000]' > a.json; dcbor-serde check a.json", b"")
        .fails(1, "a.json: this is not JSON");
}

fn capped(arguments: &str) -> String {
    format!("ulimit -v 200000; MALLOC_ARENA_MAX=1 dcbor-serde {arguments}")
}

#[test]
fn input_past_a_limit_is_refused_under_a_cap_on_memory() {
    for bracket in [&b"["[..], b"{0:", b"9(", b"<<", b"\x81", b"\xbf\x00", b"\xc9"] {
        for command in ["check", "show", "convert --seq"] {
            let refused = script(&capped(command), &bracket.repeat(200_000));
            refused.fails(1, "deeper than 256 levels").fails(1, "; raise --max-depth");
            assert!(!refused.error.contains("[0]"));
        }
    }
    script(&capped("check --from diag"), "7".repeat(5_000_000).as_bytes())
        .fails(1, "at most 10000 digits");
    script(&capped("check"), "7".repeat(5_000_000).as_bytes()).fails(1, "standard input");
    for endless in [
        "yes 00 | dcbor-serde check",
        "yes [ | dcbor-serde check --seq",
        "(printf '\\x9f'; cat /dev/zero) | dcbor-serde check --seq",
    ] {
        script(&format!("{endless} --max-len 1000"), b"").fails(1, "raise --max-len");
    }
    let large = format!("printf '\\x9f' > f; truncate -s 300M f; {}", capped("check < f"));
    script(&large, b"").fails(1, "raise --max-len");
    run("check --seq", b"\x80\x5b\x7f\0\0\0\0\0\0\0").fails(1, "(byte 1); raise --max-len");
    run("check --from json --max-len 3", "[1, 2]").prints("");
    run("check --max-len 2", "[1, 2]").fails(1, "longer than 2 bytes");
    let deep = format!("{}{}", "[".repeat(60_000), "]".repeat(60_000));
    run("convert --to json --max-depth 60000", &deep).prints(&format!("{deep}\n"));
}

#[test]
#[ignore = "takes minutes in a debug build"]
fn a_log_of_a_gigabyte_is_checked_under_a_cap_on_memory() {
    let record = run(
        "convert",
        format!("{{1: 1700000000.5, \"text\": \"{}\", \"tags\": [1, 2, 3]}}", "x".repeat(220)),
    )
    .out;
    let log = format!(
        "cat > part; for i in $(seq 1100); do cat part; done | ({})",
        capped("check --seq")
    );
    script(&log, &record.repeat(4096)).prints("");
}
