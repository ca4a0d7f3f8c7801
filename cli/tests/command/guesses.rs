//! What is said about a guess, and what a file's name decides.

use crate::{run, script};

fn named(name: &str, command: &str, content: impl AsRef<[u8]>) -> crate::Outcome {
    script(&format!("cat > {name}; dcbor-serde {command} {name}"), content.as_ref())
}

#[test]
fn a_file_named_as_cbor_must_hold_it() {
    for name in ["reply.cbor", "REPLY.CBOR"] {
        for command in ["check", "hash", "check --seq"] {
            let refused = named(name, command, r#"{"detail": "Not Found"}"#);
            assert!(refused.fails(1, "it is JSON").out.is_empty());
        }
    }
    named("a.cbor", "check", "404").fails(1, "it is JSON");
    named("a.cbor", "check", "{1: h'00'}").fails(1, "it is diagnostic notation");
    named("a.cbor", "check", "<!DOCTYPE html>\n<h1>502</h1>").fails(1, "HTML");
    named("a.cbor", "check", "Service Unavailable\n").fails(0, "it is all text");
    named("a.cbor", "check --from json", "{}").prints("");
    assert_eq!(named("a.cbor", "show", "{}").fails(0, "it is JSON").text(), "{}\n");
    assert_eq!(named("a.cbor", "show", "81f5\n").fails(0, "read as hex").text(), "[\n  true\n]\n");
    assert_eq!(
        named("a.cbor", "show --seq", "f4\nf5\n").fails(0, "read as hex").text(),
        "false\ntrue\n"
    );
}

#[test]
fn a_name_decides_between_valid_readings_and_picks_the_format_to_write() {
    named("n.cbor", "show", "0").prints("-17\n");
    named("n.diag", "show", "10\n").prints("10\n");
    named("n.hex", "show", "10\n").prints("16\n");
    script("dcbor-serde convert --text 81f5 -o a.json; cat a.json", b"").prints("[true]\n");
    script("dcbor-serde convert --text 81f5 --lossy -o a.json", b"").prints("");
    // Only a name can tell these from other readings, so writing them without one gets a note.
    run("convert --text -17 -o n", "").fails(0, "name it .cbor");
    run("convert --text 0a --to diag -o n.txt", "").fails(0, "name it .diag");
    run("convert --text 0a --to hex -o n.json", "").fails(0, "name it .hex");
}

#[test]
fn check_says_when_it_has_seen_no_cbor() {
    run("check", "{\"a\": 2.0}").fails(0, "read as JSON, which can be encoded; no bytes of CBOR");
    run("check", "{_ 1: 1_0}").fails(0, "read as diagnostic notation");
    let list = run("check", "[161, 1, 24, 2]");
    assert!(
        list.status == 0 && list.error.contains("--from list") && list.error.contains("no bytes")
    );
    run("check --from list", "[161, 1, 24, 2]").fails(1, "shortest form");
    named("a.json", "check", "[161, 1, 24, 2]").prints("");
}

#[test]
fn notation_that_may_mean_something_else_gets_a_note() {
    for (text, hex, note) in [
        ("{'id': 7}", "a142696407", "single quotes make a byte string (line 1, column 2)"),
        ("[1 500]", "82011901f4", "without a comma"),
        ("[\"a\"\n \"b\"]", "8261616162", "(line 2, column 2)"),
        ("010", "0a", "leading zero"),
        ("[1,000]", "820100", "leading zero"),
        ("[129, 0]", "82188100", "--from list"),
        ("[82, 1, 2]", "8318520102", "--from list"),
        ("[0x81 0x00]", "82188100", "--from list"),
    ] {
        assert_eq!(run("convert --to hex", text).fails(0, note).text().trim(), hex);
        run("convert --to hex --from diag", text).prints(&format!("{hex}\n"));
    }
    run("convert --to hex", "[0.5, 0e0, \"' 01\", h'01 02', /it's/ ''_]")
        .prints("85f9380000642720303142010240\n");
}

#[test]
fn embedded_content_that_is_mended_gets_a_note() {
    for content in [
        "{4: 100, 1: 2}", "2.0", "[1_0]", "[_ 1]", "\"e\\u0301\"", "2(h'01')", "<<{2: 0, 1: 0}>>",
        "(_ \"a\")",
    ] {
        let outcome = run("convert --from diag", format!("[<<{content}>>]"));
        outcome.fails(0, "<<…>> was made canonical").fails(0, "column 2");
    }
    for content in ["{1: 2.5, 4: {-1: 0, \"a\": 0}}", "1000_1, [_i 1]", "", "h'1801', 100000.5"] {
        assert_eq!(run("convert", format!("{{2: 2.0, 1: <<{content}>>}}")).error, "", "{content}");
    }
    assert_eq!(run("convert --profile cde", "<<2.0>>").error, "");
}

#[test]
fn each_line_of_base64_is_an_item_unless_the_text_is_wrapped() {
    let three = "{\"a\": 1}\n{\"a\": 2}\n{\"a\": 3}\n";
    for lines in ["oWFhAQ\noWFhAg\noWFhAw\n", "oWFhAQ==\r\noWFhAg oWFhAw"] {
        run("convert --seq --to diag", lines).prints(three);
        run("convert --seq --to diag --from base64", lines).prints(three);
    }
    run("check", "oWFhAQ\noWFhAg\n").fails(1, "pass --seq");
    assert_eq!(run("convert --seq --to diag", "1\n2\n").fails(0, "read as diag").text(), "1\n2\n");
    assert_eq!(
        run("convert --seq --to diag", "oWFhAaFhYQ\nKhYWED\n").fails(0, "joined").text(),
        three
    );
    run("convert --to diag", "oWF\nhAQ").prints("{\"a\": 1}\n");
    run("check --seq --from base64", "oWFhAQ\noWE\noWFhAw\n").fails(1, "(line 2, column 4)");
}

#[test]
fn a_binary_sequence_is_read_under_its_name_unless_it_spells_a_document() {
    let steps =
        "dcbor-serde convert --from diag --seq -o q.cbor 2>&1; dcbor-serde show --seq q.cbor";
    assert_eq!(script(steps, b"-17 -18 10").fails(0, "read as cbor").text(), "-17\n-18\n10\n");
    let lines = named("a.cbor", "convert --seq --to diag", "a1616101\na1616102\n");
    assert_eq!(lines.fails(0, "read as hex").text(), "{\"a\": 1}\n{\"a\": 2}\n");
    run("convert --from cbor --seq -o q.cbor", "a1616101\n").fails(0, "as cbor; read it with");
}

#[test]
fn json_that_holds_the_bytes_of_a_document_gets_a_note() {
    for (text, words) in [
        (r#"{"0":161,"1":1,"2":2}"#, "Uint8Array"),
        (r#""a10102""#, "remove the quotes"),
        (r#""oWFhAQ==""#, "remove the quotes"),
        (r#""oQEC\n""#, "remove the quotes"),
        (r#""82 01 02""#, "remove the quotes"),
        (r#""\\xa10102""#, "remove the quotes"),
        (r#""43010203""#, "remove the quotes"),
        (r#""b'\\xa1\\x01\\x02'""#, "remove the quotes"),
        (r#""<Buffer a1 01 02>""#, "remove the quotes"),
        ("'a10102'", "remove the quotes"),
        ("[0xa2, 0x01, 0x02]", "--from list"),
        ("[1/2, 3/4]", "between two slashes"),
    ] {
        run("hash", text).fails(0, words);
        assert_eq!(run("hash --from diag", text).error, "");
    }
    assert_eq!(run("hash", r#""cafe""#).error, "");
}

#[test]
fn a_form_that_is_not_read_says_what_to_do() {
    for (text, words) in [
        (r#"Buffer.from("a10102","hex")"#, "between the quotes"),
        (r#"bytes.fromhex("a10102")"#, "between the quotes"),
        ("array('B', [161, 1, 2])", "--from list"),
        ("X'a10102'", "between the quotes"),
        (r"[b'\x01', b'\x02']", "outer brackets"),
        ("Uint16Array(3) [ 161, 1, 2 ]", "Uint8Array"),
        ("0000000 8382 0201 0403\n", "its last offset"),
        ("$1 = {0242, 01, 0103}", "octal"),
        (r#"$1 = "dErik""#, "`p/x`"),
        (r#"$1 = (unsigned char *) 0x4010 <a> "\203\030""#, "`p/x`"),
        ("0x4040 <s>:\t\"\\001\"", "`p/x`"),
        ("$1 = {0x43, 0x0 <repeats 3 times>}", "set print repeats"),
        ("Unauthorized\n", "a plain word"),
        ("00000000: a101 02  ...\n00000000: a101 02  ...\n", "a second dump"),
        ("oWFhAQ%3D%3D", "`data:;base64,`"),
        ("{length = 4, bytes = 0xa1616101}", "NSData"),
        ("[B@1b6d3586", "Arrays.toString"),
        ("(161, 1, 2)", "--from list"),
        ("%A1%01%02", "`data:,`"),
        ("[ <Buffer 01>, <Buffer 02> ]", "outer brackets"),
        ("\x1e{}\n", "jq --seq"),
    ] {
        run("check", text).fails(1, words);
    }
    run("convert --to hex", "data:,%A1%01%02").prints("a10102\n");
    for page in ["Internal Server Error\n", "404 page not found\n", "error", "Forbidden\n"] {
        script("cat > r.cbor; dcbor-serde check r.cbor", page.as_bytes())
            .fails(1, "server's error");
    }
    run("convert --to hex", "data:;base64,oWFhAQ%3D%3D").prints("a1616101\n");
    run("check", b"\xa1aa\x01\n").fails(1, "a line end");
    run("check", "").fails(1, "the input is empty");
    run("hash --path a.", r#"{"a": 1}"#).fails(2, "ends with a dot");
}

#[test]
fn a_label_before_the_data_is_named() {
    for (label, data) in [
        ("payload=", "a10102"),
        ("msg=", "oQEC"),
        ("x = ", "a10102"),
        ("INFO:root:", r"b'\xa1\x01\x02'"),
        ("2024-01-01 12:00:00 INFO payload=", "a10102"),
        ("$1 = std::vector of length 3, ", "capacity 3 = {130, 1, 2}"),
    ] {
        let place = format!("after a label (line 1, column {})", label.len() + 1);
        run("check", format!("{label}{data}")).fails(1, &place);
    }
    run("check", "83 a1 01 02").fails(1, "complete");
    run("check", r#"$1 = "\241bo", <incomplete sequence \365>"#).fails(1, "`p/x`");
}
