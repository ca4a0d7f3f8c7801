//! Inputs that could give a wrong answer with status 0, and what is said about them.

use crate::{run, script};

#[test]
fn an_item_of_a_sequence_keeps_its_comments() {
    let (dag, real) = ("--seq --profile dag-cbor", "a165246c696e6b686261666b71616161\n".repeat(2));
    let shown = run(&format!("show {dag}"), &real).out;
    assert!(run(&format!("convert {dag}"), &shown).fails(1, "pass --from diag").out.is_empty());
    run(&format!("convert --to hex --from diag {dag}"), &shown).prints(&real);
    let shown = run("show --seq", b"\x80\x61\x80").out;
    for flags in ["--seq", "--seq --from diag"] {
        run(&format!("convert {flags}"), &shown).fails(0, "not UTF-8 was read back");
    }
    run("convert --seq --to hex", "/a/ , [] /b/ , /,/ 1/c/2 # ,\n/* \n */ {} /* \n */ 3 # end")
        .prints("80\n01\n02\na0\n03\n");
}

#[test]
fn json_with_links_under_the_name_of_notation_gets_a_note() {
    let steps = "d='dcbor-serde --profile dag-cbor'; $d convert --to json -o x.edn; $d hash x.edn";
    let said = script(steps, b"d82a450001550000").error;
    assert!(said.contains("not be read back as json") && said.contains("key of a map"), "{said}");
    assert_eq!(script(steps, b"a1616101").error, "");
}

#[test]
fn a_message_that_is_cut_short_does_not_swallow_the_next_in_silence() {
    // 82 01 lacks an element, and 02 follows.
    for text in [
        "<Buffer 82 01>\n<Buffer 02>",
        "Uint8Array(2) [130, 1], Uint8Array(1) [2]",
        "data:application/cbor;base64,ggE=\ndata:application/cbor;base64,Ag==",
        r"(b'\x82\x01', b'\x02')",
        "b'\\x82\\x01'\nb'\\x02'\n",
        "\\x82\\x01\n\\x02",
        "\\x8201\n\\x02",
        "ggE=\nAg==\n",
        "ggE=Ag==",
        "ghgY\nAg\n",
        "8201\n0xf5\n",
        "-----BEGIN A-----\nggE=\n-----END A-----\n-----BEGIN A-----\nAg==\n-----END A-----\n",
    ] {
        for command in ["check", "check --seq"] {
            let outcome = run(command, text);
            assert!(
                outcome.error.contains("1 ends inside an item")
                    || outcome.error.contains("part 1 of"),
                "{text}: {outcome:?}"
            );
        }
    }
    run("check --seq --from list", "130,1\n2").fails(0, "part 1 of the text ends inside an item");
    let late = format!("{}8201\nf5\n", "81f5\n".repeat(14_000));
    run("check --seq --from hex", late).fails(0, "the hex on line 14001 ends inside an item");
    for whole in
        ["<Buffer 81 01>\n<Buffer 02>", r"(b'\x81\x01', b'\x02')", r"b'\x81' + b'\x01\x02'"]
    {
        run("convert --seq --to hex", whole).prints("8101\n02\n");
    }
    let long = [&[0x58, 119][..], &[0xab; 119]].concat();
    for printer in ["base64", "base64 -w64", "od -An -v -tx1", "dcbor-serde show --annotate"] {
        script(&format!("{printer} | dcbor-serde check --seq"), &long).prints("");
    }
}

#[test]
fn a_float_in_bits_that_changes_inside_embedded_content_gets_a_note() {
    for float in ["3fc00000", "7fc00000", "3ff8000000000000"] {
        run("convert", format!("<<[float'{float}']>>")).fails(0, "made canonical");
    }
    run("convert --to hex", "[<<float'3e00'>>, float'3fc00000']").prints("8243f93e00f93e00\n");
}

#[test]
fn binary_under_a_name_for_text_gets_a_note() {
    for name in ["a.hex", "a.b64", "a.diag"] {
        script(&format!("cat > {name}; dcbor-serde check {name}"), b"\x81\x01")
            .fails(0, "read as cbor, which is not what its name promises");
    }
}

#[test]
fn words_that_are_cbor_by_chance_get_a_note() {
    for words in ["no such element", "bad", "qno such\télément", "\n"] {
        run("check", words).fails(0, "may be a message");
        run("check --from cbor", words).prints("");
    }
    for words in ["no such element", "Service Unavailable\n"] {
        run("check", hex::encode(words)).fails(0, "may be a message");
    }
    run("show", "644a534f4e").prints("\"JSON\"\n");
}

#[test]
fn only_the_type_of_a_data_url_says_what_it_holds() {
    run("check", "data:application/json;name=a.cbor,1").fails(1, "holds application/json");
    run("check", "data:application/cbor+json,1").fails(1, "not CBOR");
    run("check", "data:application/glucose,1").fails(0, "its type is");
    run("show", "data:application/senml+cbor;name=a.json; base64,9Q").prints("true\n");
}

#[test]
fn an_embedded_item_that_stays_closed_gets_a_note() {
    let outcome = run("convert --to json --embedded --lossy", "[h'81f7', h'f7', h'ff']");
    assert_eq!(outcome.fails(0, "cannot be opened: undefined").text(), "[\"gfc\",\"9w\",\"_w\"]\n");
    run("convert --to json --embedded --profile dag-cbor", "43a10102").fails(0, "only text keys");
    run("convert --to json --embedded --lossy --max-depth 1", b"\x81\x41\x01")
        .fails(0, "--max-depth");
}

#[test]
fn the_digits_of_a_bignum_are_no_item() {
    let bignum = "c2 49 88 0102030405060708";
    run("show --path [0]", bignum).fails(1, "the whole item is the bignum");
    for flags in ["", "--annotate"] {
        let closed = run(&format!("show {flags}"), bignum);
        run(&format!("show --embedded {flags}"), bignum).prints(closed.text());
    }
}

#[test]
fn an_offset_or_a_debuggers_numbers_are_not_taken_for_hex_in_silence() {
    for line in ["000000 82 01 02\n", "000010 0102 0304\n", "0x401010: 0x01 0x02\n", "1010 01 02\n"]
    {
        for flags in ["--seq", "--seq --from hex"] {
            let said = run(&format!("check {flags}"), line).error;
            assert!(said.contains("offset of a dump"), "{line}{said}");
        }
    }
    for line in ["0x4010 <b>:\t130\t24\t64", "0x101010101010:\t24\t24\t16", "0x101010101010: 24 24"]
    {
        for command in ["check", "check --seq"] {
            run(command, line).fails(1, "`x/16xb`");
        }
    }
    run("convert --to hex", "0x4010 <b>:\t0x81\t0x01").prints("8101\n");
}

#[test]
fn the_zero_that_gdb_leaves_out_is_named() {
    for command in ["check", "check --seq"] {
        run(command, r#"$1 = "\202\001""#).fails(1, "gdb leaves out a zero");
    }
    run("check --seq", r#"$1 = "\201\001""#).fails(0, "a last item 0 may be missing");
}

#[test]
fn an_offset_counts_the_heads_of_chunks_and_earlier_items() {
    // The chunks hold 82 01 18 02.
    run("hash --path [1]", "5f 42 8201 40 42 1802 ff").fails(1, "(byte 6, at [1])");
    run("hash --path [0]", "5f 43 818201 42 1802 ff").fails(1, "(byte 6, at [0][1])");
    run("show --seq --path [0]", "81f5 80").fails(1, "an empty array (byte 2)");
}

#[test]
fn no_error_advises_a_flag_that_was_given() {
    let outcome = run("check --seq --from diag", r#""a""b""#);
    assert!(!outcome.fails(1, "on a line of its own").error.contains("--seq"));
}

#[test]
fn saying_hex_does_not_settle_what_od_printed_without_offsets() {
    for (flags, text) in [("", " 8182 0201\n"), ("--seq", "  10  11  12\n")] {
        run(&format!("check --from hex {flags}"), text).fails(0, "by `od -An`");
        let named =
            script(&format!("cat > m.hex; dcbor-serde check {flags} m.hex"), text.as_bytes());
        assert!(named.error.contains("by `od -An`"), "{named:?}");
    }
    run("convert --from hex --to diag", " 82 81 01 02\n").prints("[[1], 2]\n");
}

#[test]
fn a_byte_string_of_python_is_read_as_python_reads_it() {
    run("check", r"b'\x8101'").fails(0, "not what b'…' means");
    assert_eq!(run("convert --to hex", r"b'\x81a0'").out, b"816130\n");
}

#[test]
fn an_insertion_does_not_make_a_shared_fault_of_spelling_one_sides_own() {
    let outcome = run("diff --text 83f93c00180203 --text 8400f93c000203", "");
    let said = format!("{}{}", String::from_utf8_lossy(&outcome.out), outcome.error);
    assert!(said.contains("at [1])") && !said.contains("float 1.0"), "{said}");
}

#[test]
fn text_that_may_stand_for_other_bytes_gets_a_note() {
    for (command, text, words) in [
        ("check --from hex", "82 1 41 5", "joined into pairs"),
        ("check", "a1:1:41:5", "joined into pairs"),
        ("hash --seq", "\n\n", "pass --from cbor"),
        ("hash --seq", "# 404 Not found\n", "holds no item"),
        ("check --seq", r"'\x81\x18À'", "not as Latin-1"),
    ] {
        run(command, text).fails(0, words);
    }
    run("convert --seq --to diag", b"01").prints("1\n");
}

#[test]
fn an_opened_byte_string_still_shows_a_long_head() {
    let shown = run("show --embedded --from hex", "580101").out;
    assert!(String::from_utf8_lossy(&shown).contains("h'01'_0"));
}

#[test]
fn a_label_or_a_swapped_word_is_not_taken_for_data_in_silence() {
    for log in [
        "0: a1616101\n1: a1616102\n", "10:15:17 a1616101\n10:15:20 a1616102\n",
        "12:a1616101\n13:a1616102\n", "    12\ta1616101\n", "12: a1 61 61 01", "12:01:05,a1616101",
        "12:00:01\na1616102\n", "a1616101\n12:00:01 a1616102\n", "1700000000 a1616101",
        "12 81 01\n13 81 02\n",
    ] {
        assert!(run("hash --seq", log).error.contains("was read as bytes"), "{log}");
    }
    assert!(run("convert --to diag", " 14330460543\n").error.contains("by `od -An`"));
    let cut = "000000 9182 0201 0403 0605 0807 0109 0302 0504\n000010 0706 0108\n";
    assert_eq!(run("convert --to diag", cut).status, 1);
    assert!(
        script("dcbor-serde convert -o no/x.cbor", b"{}").error.contains("folder does not exist")
    );
}

#[test]
fn the_flag_for_hex_holds_for_a_list_in_a_wrapper_too() {
    for list in ["[82, 1, 10]", "Ok([82, 1, 10])", "payload = [82, 1, 10]"] {
        run("convert --to diag --from hex", list).prints("[1, 16]\n");
    }
    assert!(!run("check --from hex --seq", "0000  82 01 02").error.contains("pass --from hex"));
}

#[test]
fn bytes_before_an_equals_sign_are_not_skipped_as_a_name() {
    for text in [
        "<Buffer a1 01 18 02> != <Buffer a1 01 02>",
        "payload <Buffer a1 01 18 02> sig = <Buffer 42 ca fe>",
        "[a1, 1, 2] == [a1, 1, 3]",
        "ours [161 1 2] theirs = [161, 1, 3]",
        r"a10102 sig=b'A\x07'",
        "82 01 # x = [1]",
        "HTTP 500 Internal error: codes=[1]",
    ] {
        assert_eq!(run("check", text).status, 1, "{text}");
    }
    for text in ["a1 = [0x81, 0x01]", "std::array<uint8_t, 2> b = {0x81, 0x01};"] {
        run("convert --to diag", text).prints("[1]\n");
    }
}

#[test]
fn the_form_does_not_depend_on_where_the_sample_is_cut() {
    for blanks in 0..9 {
        let text = "\n".repeat(blanks) + &"83010203\n".repeat(7400);
        let outcome =
            script("cat > r.txt; dcbor-serde convert --seq --to hex r.txt", text.as_bytes());
        assert!(outcome.text() == text.trim_start(), "{blanks}: {}", outcome.error);
    }
    let header = "char a[] = {0x81, 0x01};\nint a_len = 2;\nchar b[] = {0x02};\nint b_len = 1;\n";
    run("convert --seq --to hex", header).prints("8101\n02\n");
}

#[test]
fn a_dump_that_was_changed_on_its_way_gets_a_note() {
    for (dump, words) in [
        ("00000000: 3130 10\n", "spaces are collapsed"),
        ("0000000 201 001                \n0000006 002\n", "lacks its last offset"),
    ] {
        let outcome = run("check --seq", dump);
        assert!(outcome.error.contains(words), "{outcome:?}");
    }
}

#[test]
fn hex_is_silent_only_in_a_layout_that_bytes_alone_have() {
    for log in [
        "a1616101 12\na1616102 14\n", "12 a1616101", "a1616101,200\na1616102,404\n",
        "a1616101\n1700000000\na1616102\n", "17000000 a1616101", "0a0b0c0d0e a1616101",
        "12:00:01\na1:61:61:01", "a1616101\n12 a1616102", "10  a1 61 61 01", "12,a1 61 61 01",
        "04 a1 61 61 01\n04 a1 61 61 02\n",
    ] {
        assert!(run("hash --seq", log).error.contains("was read as bytes"), "{log}");
    }
    for label in ["81: a1616101", "81:a1616101", "81\ta1616101", "81,a1616101"] {
        run("hash --from hex", label).fails(0, "`81` was read as bytes");
    }
    run("check --from hex", "a1 1 20 1").fails(0, "joined into pairs");
    for bytes in [
        "a10102 a1616101", "a1 01 02 a1 61 61 01", "a1:01:02:\n  a1:61:61:01", "a101 02a1 6161 01",
        "0xa1, 0x1, 0x2, 0xa1, 0x61, 0x61, 0x1", "a1 0102\na1 6161 01",
        "a10102 # 12\na1616101 # 13",
    ] {
        let outcome = run("convert --seq --from hex --to hex", bytes);
        assert_eq!((outcome.text(), &*outcome.error), ("a10102\na1616101\n", ""), "{bytes}");
    }
}

#[test]
fn a_declared_length_that_the_list_lacks_gets_a_note() {
    for list in ["uint8_t b[3] = {0x81, 0x01};", "let b: [u8; 3] = [0x81, 0x01];"] {
        run("check", list).fails(0, "states 3 bytes, not 2");
    }
    run("check", "uint8_t b[2] = {0x81, 0x01};").prints("");
}

#[test]
fn keys_that_differ_only_beyond_the_cut_get_paths_of_their_own() {
    for len in [200, 3000] {
        let key = "k".repeat(len);
        let outcome =
            run(&format!(r#"diff --text '{{"{key}a": 1}}' --text '{{"{key}b": 1}}'"#), "");
        let lines = Vec::from_iter(outcome.text().lines());
        assert!(lines.len() == 6 && lines[0] != lines[3] && lines[0].len() < 300, "{outcome:?}");
    }
}

#[test]
fn output_that_is_not_what_was_asked_for_is_named() {
    run("convert --pretty -o a.jsonl", "[1, 2]").fails(0, "one item on each line");
    run("check", "a1\x1b[01;31m61\x1b[m6101\n").fails(1, "print it without colour");
    if cfg!(target_os = "linux") {
        run("--help > /dev/full", "").fails(2, "cannot write");
    }
}

#[test]
fn the_layout_of_hex_counts_on_every_line() {
    let earlier = "a1 01 02\n".repeat(10_000);
    run("check --seq", format!("{earlier}82 1 2 3 4")).fails(0, "into pairs (line 10001)");
    run("check --seq", format!("{earlier}12:10:05 a10102\n")).fails(0, "as bytes (line 10001)");
    let long = format!("5a00020000 {}", "ab ".repeat(0x2_0000));
    run("check", &long).prints("");
    run("check", long.replace(' ', "")).prints("");
    run("check", format!("{}1 2", &long[..long.len() - 3])).fails(0, "into pairs (line 1)");
}

#[test]
fn a_broken_string_is_not_mended_by_the_escapes_of_another_language() {
    for text in [r"b'\x83\001'", r"\x83\001"] {
        run("check", text).fails(1, "complete");
    }
    run("check", r#"b"\x83\001""#).fails(0, "read as a byte string of Rust, since");
}

#[test]
fn two_characters_that_are_also_hex_get_a_note() {
    script("cat > r.cbor; dcbor-serde hash r.cbor", b"a0").fails(0, "--from hex");
    run("hash --from cbor --text a0", "").fails(0, "--from hex");
}

#[test]
fn words_without_their_text_may_be_those_of_xxd_e() {
    run("hash", "00000000: 8382 0201 0403    \n").fails(0, "little-endian words");
}

#[test]
fn a_list_may_be_a_sequence_whatever_its_first_item() {
    run("hash --seq", "[97, 97, 161, 1, 2]").fails(0, "--from list");
    assert_eq!(run("hash --seq", "[1, 2, 3]").error, "");
}

#[test]
fn hex_that_is_cut_short_is_no_number_under_the_name_of_hex() {
    script("cat > cut.hex; dcbor-serde check cut.hex", b"830102\n").fails(1, "complete");
}

#[test]
fn an_earlier_fault_does_not_hide_why_show_stops() {
    let said = run("show --seq", "a161611801a1616263ab").error;
    assert!(said.contains("shortest form") && said.contains("the input ends"), "{said}");
}
