//! Bytes as other programs print them.

use crate::{run, script};

#[test]
fn each_form_is_read_by_auto_and_by_its_flag() {
    // The bytes are a1 61 61 18 c8.
    for (from, text) in [
        ("hex", "00000000: a161 6118 c8                             .aa..\n"),
        ("hex", "00000000  a1 61 61 18 c8                                    |.aa..|\n"),
        ("hex", "0000   a1 61 61 18 c8    .aa..\n"),
        ("hex", "0000 - a1 61 61 18 c8                                    .aa..\n"),
        ("hex", "\t0x0000:  a161 6118 c8\n"),
        ("hex", "0x7ffc0a10 <buffer>:\t0xa1\t0x61\t0x61\t0x18\t0xc8\n"),
        ("hex", r"b'\xa1aa\x18\xc8'"),
        ("hex", "data = bytearray(b'\\xa1a'\n    b\"a\\x18\\xc8\")"),
        ("hex", r#"$1 = "\241aa\030\310""#),
        ("hex", r"\xa1\x61a\x18\xC8"),
        ("hex", r"\xa1 \x61 \x61 \x18 \xc8"),
        ("hex", r"\xa1616118c8"),
        ("hex", "<Buffer a1 61 61 18 c8>"),
        ("hex", "\x1b[1m<Buffer a1 61 61 18 c8>\x1b[0m"),
        ("hex", "A1-61-61-18-C8"),
        ("hex", "[a1, 61, 61, 18, c8]"),
        ("list", "Uint8Array(5) [ 161, 97, 97, 24, 200 ]"),
        ("list", "[]byte{0xa1, 0x61, 0x61, 0x18, 0xc8}"),
        ("list", "[5]uint8{161, 97, 97, 24, 200}"),
        ("list", "{0xa1, 97, /* a */ 97, 24, 200}"),
        ("list", "let bytes: [u8; 5] = [0xa1_u8, 97, 97, 24, 200,];"),
        ("list", "[src/main.rs:3:5] bytes = [\n    161,\n    97,\n    97,\n    24,\n    200,\n]"),
        ("list", "new byte[] {(byte) 0xa1, 97, 97, 24, -56}"),
        ("list", "Buffer.from([161, 97, 97, 24, 200])"),
        ("list", r"$1 = {161 '\241', 97 'a', 97 'a', 24 '\030', -56 '\310'}"),
        ("list", "[]uint8 len: 5, cap: 8, [161,97,97,24,200]"),
        ("hex", "ArrayBuffer { [Uint8Contents]: <a1 61 61 18 c8>, byteLength: 5 }"),
        ("base64", "-----BEGIN CBOR-----\noWFh\nGMg=\n-----END CBOR-----\n"),
        ("base64", "data:application/cbor;base64,oWFhGMg%3D"),
        ("base64", "data:application/cbor,%A1aa%18%C8"),
    ] {
        for flags in [format!("--from {from}"), String::new(), "--seq".into()] {
            let outcome = run(&format!("convert --to diag {flags}"), text);
            // Offsets and all, a dump without text is also a sequence in hex.
            // And gdb's string may lack a last item.
            let is_doubtful = text.contains("0x0000:") || text.starts_with("$1 = \"");
            let is_quiet = outcome.error.is_empty() || flags == "--seq" && is_doubtful;
            assert!(outcome.text() == "{\"a\": 200}\n" && is_quiet, "{text} {flags}: {outcome:?}");
        }
    }
    for list in [
        "[161, 97, 97, 24, 200]", "[161 97 97 24 200]", "161,97,97,24,200",
        "[-95, 97, 97, 24, -56]", r#"{"type":"Buffer","data":[161,97,97,24,200]}"#,
        "a1 61 61 18 c8",
    ] {
        run("convert --to diag --from list", list).prints("{\"a\": 200}\n");
    }
    assert_eq!(run("convert --to hex", r#"b"\x82\01""#).fails(0, "of Rust").text(), "820031\n");
    assert_eq!(run("show", "b'f5'").fails(0, "hex inside").text(), "true\n");
}

#[test]
fn a_ur_string_gives_its_payload() {
    // From BCR-2020-006.
    let ur = "ur:seed/oeadgdstaslplabghydrpfmkbggufgludprfgmaotpiecffltnlpqdenos";
    let hex = "a20150c7098580125e2ab0981253468b2dbc5202d8641947da\n";
    run("convert --to hex", ur).prints(hex);
    run("convert --to hex --from ur", ur.to_uppercase()).prints(hex);
    run("convert --to hex --seq", format!("{ur}\n{ur}\n")).prints(&hex.repeat(2));
    run("check", ur.replace("oead", "oeao")).fails(1, "checksum (line 1, column 9)");
    run("check", ur.replace("seed/", "seed/1-3/")).fails(1, "multi-part");
    run("check --from ur", hex).fails(1, "expected `ur:`");
}

#[test]
fn a_form_that_is_broken_or_foreign_is_refused_by_name() {
    for (text, words) in [
        (&b"HC1:6BFOXN*TS0BI$ZD"[..], "health certificate"),
        (b"eyJhbGciOiJub25lIn0.e30.", "JSON Web Token"),
        (b"HTTP/1.1 200 OK\r\n\r\n", "HTTP response"),
        (b"\x1f\x8b\x08\0\0\0", "gzip"),
        (b"<Buffer 82 01 ... 1 more byte>", "has left bytes out (line 1, column 15)"),
        (b"Uint8Array(3) [ 129, 1 ]", "2 bytes, not 3"),
        (b"vec![129, 256]", "`256` in this list is not a number from 0 to 255 (line 1, column 11)"),
        (b"b'\\x81\\x0'", "(line 1, column 7)"),
        (b"b'\\x81\\x01", "no closing quote"),
        (
            b"0000000 82 01\n0000003 18 20\n",
            "does not follow from the 2 bytes before it (line 2, column 1)",
        ),
        (b"00000000: 81zz  ..\n", "`81zz`"),
        (b"-----BEGIN X-----\ngQE=\n", "no END line"),
        (b"-----BEGIN CERTIFICATE-----\nMAEA\n-----END CERTIFICATE-----", "holds DER"),
        (b"data:application/json;base64,e30=", "holds application/json"),
        (b"data:application/json,1", "holds application/json"),
        (b"[]uint8 len: 3, cap: 3, [129,1,...+1 more]", "has left bytes out"),
        (b"0000000 00\n*\n7777777777777 00\n", "raise --max-len"),
        (b"<Buffer 81 \x1b[33m01\x1b[0m>", "colour codes (line 1, column 12)"),
        (b"00000000: 81\x0001  ..", "control character 0x00"),
        (b"[a]", "found `a`"),
    ] {
        run("check", text).fails(1, words);
    }
    assert!(run("check", "161,97,97,24,200").error.contains("pass --from list"));
}

#[test]
fn the_offsets_of_a_dump_are_not_taken_for_data() {
    // Any twenty digits that start with four zeros are base64 of a tagged byte string.
    assert_eq!(
        run("show", "0000000 19 01 00\n0000003\n").fails(0, "also be base64").text(),
        "256\n"
    );
    let later = run("show", "0000002 19 01 00\n0000005\n");
    assert!(later.text() == "256\n" && later.error.contains("offset is not zero"), "{later:?}");
    assert!(run("check", "0000000 19 01\n0000003 00\n").error.contains("does not follow"));
    let outcome = script("od -Ax -tx1 | dcbor-serde convert --seq --to diag", b"\x01\x02");
    assert_eq!(outcome.fails(0, "read as a dump in hex; it could also be hex").text(), "1\n2\n");
}

#[test]
fn a_string_at_a_pointer_and_a_wrapped_message_get_a_note() {
    let pointer = run("convert --to diag", r#"$1 = 0x5555 <buffer> "\241\001\002""#);
    assert_eq!(pointer.fails(0, "first zero byte").text(), "{1: 2}\n");
    let message = "U2VydmljZSBVbmF2YWlsYWJsZQo=";
    run("check", format!("data:text/plain;base64,{message}")).fails(0, "its type is text/plain");
    run("check", "data:,1").fails(0, "its type is text/plain");
    run("check", message).fails(0, "may be a message");
    run("check", r"b'Service Unavailable\n'").fails(0, "may be a message");
}

#[test]
fn notation_in_colour_comes_before_the_forms_that_it_looks_like() {
    let show = "dcbor-serde show --embedded --color always --from hex";
    for hex in ["4101", "421818", "421864", "412f", "645c783431", "67433a5c32303234"] {
        script(&format!("{show} | dcbor-serde convert --to hex"), hex.as_bytes())
            .prints(&format!("{hex}\n"));
    }
    script(&format!("{show} --seq | dcbor-serde convert --seq --to hex"), b"41014102")
        .prints("4101\n4102\n");
}

fn dumped(printer: &str, flags: &str, bytes: &[u8]) -> crate::Outcome {
    script(&format!("{printer} | dcbor-serde convert --to hex {flags}"), bytes)
}

#[test]
fn the_layout_of_xxd_tells_the_order_of_a_group_or_a_note_does() {
    for (text, hex) in [
        ("00000000:   191881                             ...", "811819\n"),
        ("00000000:   020182                             ...", "820102\n"),
        ("00000000: 1881   19                                ...", "811819\n"),
        ("00000000: 8118 19                                  ...", "811819\n"),
        ("00000000: 191881                               ...", "191881\n"),
    ] {
        run("convert --to hex", text).prints(hex);
    }
    run("convert --seq", "00000000: 0201 0403                                ....")
        .fails(0, "could also be a dump of little-endian words");
}

#[test]
fn repeated_lines_are_counted_as_od_counts_them() {
    for printer in ["od -tx1", "od -Ad -tx1", "od -Ax -tx1", "od", "od -tx4", "od -v -x"] {
        assert_eq!(dumped(printer, "--seq", &[0; 64]).text(), "00\n".repeat(64), "{printer}");
    }
    // 400 is whole lines in octal and in decimal, and `hexdump` prints words as `od -x` does.
    dumped("od -tx1", "--seq", &[0; 256]).fails(1, "with -v");
    dumped("od -x", "--seq", &[0; 64]).fails(1, "with -v");
    assert_eq!(dumped("od -Ad -tx4", "--seq", &[0; 10]).text(), "00\n".repeat(10));
}

#[test]
fn the_other_dumps_of_od_are_refused_or_named() {
    for bytes in [b" ", b"1"] {
        dumped("od -tx1c", "", bytes).fails(1, "in several ways");
    }
    for printer in ["od -d", "od -td1"] {
        dumped(printer, "", b"\x19\x12\x34").fails(1, "wide or signed numbers");
    }
    for (printer, bytes) in [("od -An -c", &b"\x43\x11  "[..]), ("od -An -d", b"\x81\x18\x19")] {
        dumped(printer, "", bytes).fails(0, "by `od -An`");
    }
    let both = dumped("od -An -tx1c", "", b"1");
    assert!(both.status == 1 && both.error.contains("by `od -An`"), "{both:?}");
}
