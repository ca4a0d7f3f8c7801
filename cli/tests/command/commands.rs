//! What each command does.

use crate::{run, script};

#[test]
fn check_names_each_fault_and_whether_it_can_be_mended() {
    run("check", b"\x82\x01\x02").prints("");
    run("check --profile cde", b"\xf9\x40\x00").prints("");
    run("check", b"\x81\x18\x01").fails(1, "(byte 1, at [0]); `convert` can mend it");
    run("check", b"\x81\xf7").fails(1, "cannot mend it; --profile cde allows it");
    run("check", b"\x82\x18\x01\xf7").fails(1, "cannot mend it: undefined");
    run("check", b"\x80\x80").fails(1, "pass --seq");
    run("check", b"").fails(1, "standard input");
    run("check --seq", b"\x80\x81\x18\x01\x80").fails(1, "(byte 2, item 2, at [0])");
    run("check --seq", b"\x80\x82\x01").fails(1, "ends before the item does (byte 3, item 2");
    run("check --seq", b"").prints("");
    let all = script(
        "echo 8118 01 > a; echo f6 > b; echo 81f7 > c; dcbor-serde check a b missing c",
        b"",
    );
    let names = Vec::from_iter(all.error.lines().map(|line| line.split(": ").nth(1).unwrap()));
    assert_eq!((all.status, names), (2, vec!["a", "missing", "c"]));
}

#[test]
fn show_goes_as_far_as_the_input_is_well_formed() {
    run("show", "a2 01 80 6161 c1 81 f6").prints("{\n  1: [],\n  \"a\": 1([\n    null\n  ])\n}\n");
    let loose = run("show", "98 04 1801 5fff 7f6161ff d801 f7");
    assert_eq!(
        loose.fails(1, "byte 0").text(),
        "[_0\n  1_0,\n  ''_,\n  (_\n    \"a\"\n  ),\n  1_0(undefined)\n]\n"
    );
    run("convert --profile cde --to hex", &loose.out).prints("8401406161c1f7\n");
    assert_eq!(
        run("show", b"\x83\x01\x61\x80\x1c").fails(1, "UTF-8").text(),
        "[\n  1,\n  / not UTF-8 / h'6180'\n"
    );
    run("show --embedded", "82 421801 41ff")
        .prints("[\n  <<1_0>> / not canonical /,\n  h'ff'\n]\n");
    assert_eq!(
        run("show --seq", b"\x80\x18\x01\xf7\x02").fails(1, "item 2").text(),
        "[]\n1_0\nundefined\n2\n"
    );
    assert!(run("show --annotate", "81 f5").text().ends_with("# true\n"));
    let dump = run("show --annotate", "9f 1801 4107 ff");
    let comments = Vec::from_iter(
        dump.fails(1, "indefinite").text().lines().filter_map(|line| line.split("# ").nth(1)),
    );
    assert_eq!(comments, ["array(_)", "1_0", "bytes(1)", "break"]);
}

#[test]
fn convert_goes_from_each_format_to_each() {
    let forms: [(&str, &[u8]); 5] = [
        ("cbor", b"\xa1\x61a\x82\xf9\x3e\x00\xf6"),
        ("hex", b"a1616182f93e00f6\n"),
        ("base64", b"oWFhgvk+APY=\n"),
        ("json", b"{\"a\":[1.5,null]}\n"),
        ("diag", b"{\"a\": [1.5, null]}\n"),
    ];
    for (from, input) in forms {
        for (to, expected) in forms {
            for (flags, times) in
                [(format!("--from {from}"), 1), (String::new(), 1), ("--seq".into(), 3)]
            {
                let outcome = run(&format!("convert {flags} --to {to}"), input.repeat(times));
                assert_eq!(
                    (outcome.status, outcome.out, &*outcome.error),
                    (0, expected.repeat(times), ""),
                    "{from} {to} {flags}"
                );
            }
        }
    }
}

#[test]
fn json_holds_what_it_can_and_loses_the_rest_only_when_asked() {
    let exact = "[-18446744073709551617,18446744073709551616,1e-7,\"\\u001b\"]\n";
    run("convert --to json", exact).prints(exact);
    run("convert --to json --profile cde", "[2.0, -18446744073709551616]")
        .prints("[2.0,-18446744073709551616]\n");
    for (text, words, lossy) in [
        ("{\"a\": [h'fbff']}", "a byte string (at a[0])", "{\"a\":[\"-_8\"]}"),
        ("[1(0)]", "tag 1 (at [0])", "[0]"),
        ("-Infinity", "-Infinity (at the top)", "null"),
        ("{[1]: 2, 3: 4}", "a key that is not text (at [3])", "{\"3\":4,\"[1]\":2}"),
        (
            "22([h'fbff', 23(h'ab'), -0x10000000000000001])", "tag 22",
            "[\"+/8=\",\"AB\",\"~AQAAAAAAAAAA\"]",
        ),
    ] {
        assert!(run("convert --to json", text).fails(1, words).out.is_empty());
        run("convert --to json --lossy", text).prints(&format!("{lossy}\n"));
    }
    run("convert --to json --lossy", "{1: 0, \"1\": 0}").fails(1, "two keys");
    run("convert --lossy", "1").fails(2, "--to json");
}

#[test]
fn hash_prints_what_sha256sum_does() {
    let same = "printf '\\x80' | tee a 'b\\c' > $'d\\ne'; diff <(dcbor-serde hash a b* d* - < a) <(sha256sum a b* d* - < a)";
    script(same, b"").prints("");
    assert_eq!(run("hash", "[2.0]").out, run("hash", b"\x81\x02").out);
    assert_eq!(
        run("hash --seq", b"\x80\xa0").out,
        [run("hash", b"\x80").out, run("hash", b"\xa0").out].concat()
    );
    assert!(run("hash", b"\x81\x18\x02").fails(1, "can mend it").out.is_empty());
}

#[test]
fn diff_gives_each_path_with_both_values() {
    let diff = |flags: &str, a: &str, b: &str| {
        script(&format!("dcbor-serde diff {flags} - <(echo '{b}')"), a.as_bytes())
    };
    diff("", "[2.0]", "81 02").prints("");
    let found = diff(
        "", r#"{1: 9([1, 2]), "a.b": 0, "t": 1(0)}"#, r#"{1: 9([1, 3, 4]), "a.b": [], "t": 5(0)}"#,
    );
    let expected = "[1][1]\n  - 2\n  + 3\n[1][2]\n  - (absent)\n  + 4\nt\n  - 1(0)\n  + 5(0)\n[\"a.b\"]\n  - 0\n  + []\n";
    assert_eq!((found.status, found.text()), (1, expected));
    let long = |end| format!("\"{}{end}\"", "x".repeat(500));
    assert!(
        diff("", &long('a'), &long('b')).text().ends_with("xa\"\n  + …xxxxxxxxxxxxxxxxxxxxb\"\n")
    );
    assert_eq!(
        diff("--seq", "[] [1]", "[] [2] {}").text(),
        "item 2: [0]\n  - 1\n  + 2\nitem 3: the whole item\n  - (absent)\n  + {}\n"
    );
    diff("", "81f7", "[]").fails(1, "undefined");
    run("diff - -", "").fails(2, "only one");
}

#[test]
#[ignore = "needs the reference's command: cargo install dcbor-cli"]
fn the_reference_reads_what_we_write_and_the_other_way_round() {
    let text = r#"{1: [-1, 1.5, 2.0, 18446744073709551615, NaN, Infinity], "é": 40000(h'cafe'), [null]: {true: ""}}"#;
    let hex = run("convert --to hex", text);
    for (theirs, ours) in [("diag", "diag"), ("hex", "hex"), ("bin", "cbor")] {
        script(&format!("dcbor --in hex --out {theirs} | dcbor-serde convert --to hex"), &hex.out)
            .prints(hex.text());
        // Its parser rounds an integer to a double.
        let text =
            if ours == "diag" { text.replace("18446744073709551615", "7") } else { text.into() };
        let read = script(
            &format!("dcbor-serde convert --to {ours} | dcbor --in {theirs} --out hex"),
            text.as_bytes(),
        );
        read.prints(run("convert --to hex", text).text());
    }
    for out in ["hex", "diag"] {
        script(
            &format!("dcbor --in hex --out {out} --annotate | dcbor-serde convert --to hex"),
            &hex.out,
        )
        .prints(hex.text());
    }
}
