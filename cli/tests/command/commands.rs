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
        .prints("[\n  h'1801' /* not canonical: <<1_0>> */,\n  h'ff'\n]\n");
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
    run("convert --to json --lossy", exact).prints(exact);
    run("convert --to json --profile cde", "[2.0, -18446744073709551616]")
        .prints("[2.0,-18446744073709551616]\n");
    for (text, words, lossy) in [
        ("{\"a\": [h'fbff']}", "a byte string (at a[0])", "{\"a\":[\"-_8\"]}"),
        ("[1(0)]", "tag 1 (at [0])", "[0]"),
        ("-Infinity", "-Infinity (at the top)", "null"),
        ("{[1]: 2, 3: 4}", "a key that is not text (at [3])", "{\"3\":4,\"[1]\":2}"),
        (
            "22([h'fbff', 23(h'ab'), -0x10000000000000001])", "tag 22",
            "[\"+/8=\",\"AB\",-18446744073709551617]",
        ),
    ] {
        assert!(run("convert --to json", text).fails(1, words).out.is_empty());
        run("convert --to json --lossy", text).prints(&format!("{lossy}\n"));
    }
    run("convert --to json --lossy", "{1: 0, \"1\": 0}").fails(1, "two keys");
    for flag in ["--lossy", "--pretty", "--embedded"] {
        run(&format!("convert {flag}"), "1").fails(2, "--to json");
    }
}

#[test]
fn json_is_indented_and_opens_byte_strings_when_asked() {
    let text = r#"{"a":[1,[],{}],"b":{"c":null}}"#;
    let value: serde_json::Value = serde_json::from_str(text).unwrap();
    run("convert --to json --pretty", text).prints(&format!("{value:#}\n"));
    let opened = run("convert --to json --embedded", r#"[24(<<{"a": <<"b">>}>>), h'9f01ff']"#);
    assert_eq!(opened.fails(0, "by chance").text(), "[{\"a\":\"b\"},[1]]\n");
    run("convert --to json --embedded", "[<<[h'ff']>>]").fails(1, "a byte string (at [0][0])");
    run("convert --to base64url", "43fbfffe").prints("Q_v__g\n");
}

#[test]
fn text_stands_in_for_a_file() {
    run("convert --to hex --text -17", "").prints("30\n");
    run("show --text a0", "").prints("{}\n");
    assert_eq!(run("hash --text 8102", "").out, run("hash", b"\x81\x02").out);
    assert_eq!(run("diff --text true -", "null").text(), "the whole item\n  - true\n  + null\n");
    assert_eq!(run("diff - --text true", "null").text(), "the whole item\n  - null\n  + true\n");
    run("diff --text 1", "").fails(2, "two documents");
    assert_eq!(run("show file --text 1", "").status, 2);
    for data in ["a1616101", "oWFhAQ==", "'{\"a\": 1}'", "ur:bytes/x", &"ab".repeat(400)] {
        run(&format!("show {data}"), "").fails(2, "pass --text");
    }
    assert!(!run("show missing.cbor", "").fails(2, "No such file").error.contains("--text"));
}

#[test]
fn a_path_names_a_part_as_errors_do() {
    let long = "k".repeat(60);
    let document = format!(
        r#"{{"a": [0, 9({{-1: <<{{"x": 7}}>>}})], "o.p": 2, h'01': 3, "{long}": 4, "\u001b": 5, "": 6}}"#
    );
    for (path, part) in [
        ("a[1][-1].x", "7"),
        (".a[1][-1]", "h'a1617807'"),
        ("[\"a\"][0]", "0"),
        ("[\"o.p\"]", "2"),
        ("[h'01']", "3"),
        ("[\"\\u001b\"]", "5"),
        ("[\"\"]", "6"),
    ] {
        let quoted = path.replace('\'', "'\\''");
        run(&format!("convert --to diag --path '{quoted}'"), &document)
            .prints(&format!("{part}\n"));
    }
    run("show --path o.p", &document).prints_with_note("2\n", "taken for");
    run(&format!("show --path {}…", &long[..48]), &document).prints_with_note("4\n", &long);
    run(r"show --path '\u001b'", &document).prints_with_note("5\n", "taken for");
    run("show --path a[2]", &document).fails(1, "a is an array with the elements [0] to [1]");
    run("show --path a[1].y", &document).fails(1, "a[1] is a map with [-1]");
    run("show --path a[1", &document).fails(2, "bad step");
    run("show --path a", "a2 6161 01 6161 02").fails(1, "occurs twice");
    run("show --path a", "a1 6161 01 00").fails(1, "pass --seq");
    let twins = run("show --path a.b", r#"{"a.b": 1, "a": {"b": 2}}"#);
    assert_eq!(twins.fails(0, r#"could also mean ["a.b"]"#).text(), "2\n");
    // Only the part is judged, and its faults keep their place in the whole.
    assert_eq!(run("hash --path [1]", "82 1801 80").out, run("hash", b"\x80").out);
    run("hash --path [1][0]", "82 00 44 81811801").fails(1, "(byte 5, at [1][0][0])");
}

#[test]
fn annotate_has_the_layout_of_the_library_and_opens_byte_strings() {
    let cde = dcbor_serde::Options::new().profile(dcbor_serde::Profile::Cde);
    let long = format!("\"{}\"", "é\\u202e\\\"".repeat(30_000));
    let rest = "-18446744073709551616, float'7e01', 1.5, undefined, simple(99), \"e\\u0301\", {1: 2(h'010000000000000000')}";
    let deep = format!("{}h'{}'{}", "[".repeat(40), "ab".repeat(20), "]".repeat(40));
    let bytes = cde.from_diagnostic(&format!("[{long}, {rest}, {deep}, h'', h'01']")).unwrap();
    assert!(run("show --annotate --profile cde", &bytes).text() == cde.annotate(&bytes));
    let opened = run("show --annotate --embedded", "81 43 811801");
    let lines = Vec::from_iter(
        opened.text().lines().map(|line| line.split('#').next().unwrap().trim_end()),
    );
    assert_eq!(lines, ["81", "  43", "    81", "      1801"]);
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
