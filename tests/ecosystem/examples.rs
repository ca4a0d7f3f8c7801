//! The examples, run as a user runs them.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// The exit status, standard output and standard error.
fn run(example: &str, arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut child = Command::new(env!("CARGO"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
        .args(["run", "--quiet", "--example", example, "--"])
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// `text` in each encoding that people save.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let encodings =
        |text: &str| [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)];
    [encodings(text), encodings(&marked)].concat()
}

#[test]
fn the_demonstrations_run() {
    let (status, output, _) = run("quickstart", &[], b"");
    let lines: Vec<_> = output.lines().collect();
    assert_eq!((status, lines[3]), (0, lines[4]));
    assert!(output.contains("float 12.0 must be written as the integer 12 (byte 16, at price)"));
    let (status, output, _) = run("signed_message", &[], b"");
    assert_eq!((status, output.matches("is refused").count()), (0, 4));
    let (status, output, _) = run("server", &[], b"");
    assert!(status == 0 && output.contains("Number(4.0)") && output.contains("HELLO"), "{output}");
    let (status, output, _) = run("append_log", &[], b"");
    assert!(status == 0 && output.contains(r#"["one", "two", "four"]"#), "{output}");
}

/// The CIDs are those that npm `@ipld/dag-cbor` gives, which also encoded the events.
#[test]
fn the_dag_cbor_examples_print_the_cids_of_another_implementation() {
    let root = "bafyreicvucknat6jv7xf7v7ubaixwrpiawfsxmluz7cotoykccqnlptuqy";
    let (status, output, _) = run("linked_graph", &[], b"");
    assert!(status == 0 && output.contains(&format!("{root}  home")), "{output}");
    assert!(output.contains("home/pictures/photo.jpg, of 48213 bytes"), "{output}");

    let (status, output, _) = run("atproto_event", &[], b"");
    assert!(status == 0 && output.contains(root) && output.lines().count() == 3, "{output}");
    let failure = "a1626f7020a1656572726f726c467574757265437572736f72";
    assert_eq!(run("atproto_event", &[failure], b"").1, "the server reports \"FutureCursor\"\n");
    assert_eq!(run("atproto_event", &[&failure[..20]], b"").0, 1);
}

/// The id is what Python's `hashlib.blake2b` gives for the bytes of the sample's body.
#[test]
fn the_cardano_example_hashes_the_body_as_it_was_sent() {
    let id = "37f16123615f8d0f0284923fa1ba0f1b85b37289811ad7670fd97e5a4c4ccee5";
    assert_eq!(
        run("cardano", &[], b""),
        (0, format!("id:  {id}\nfee: 170000 lovelace\n"), String::new())
    );
    let (status, _, error) = run("cardano", &["84a202010202a0f5f6"], b"");
    assert!(status == 1 && error.contains("twice"), "{error}");
}

#[test]
#[ignore = "needs the files that DCBOR_PROTOCOLS and DCBOR_SENDERS name"]
fn the_cardano_example_reads_published_transactions() {
    use blake2::{Blake2b256, Digest};
    for message in crate::senders::sent("cardano-tx/") {
        let id = hex::encode(Blake2b256::digest(crate::senders::elements(&message.bytes)[0]));
        let (status, output, error) = run("cardano", &[&hex::encode(&message.bytes)], b"");
        assert!(status == 0 && output.contains(&id), "{}: {output}{error}", message.name);
    }
}

/// The digests are those of draft-mcnally-envelope-09 §4.2 to §4.5.
#[test]
fn the_envelope_has_the_digests_of_its_draft() {
    let (status, output, _) = run("envelope", &[], b"");
    let node = "digest 6255e3b67ad935caf07b5dce5105d913dcfb82f0392d4d302f6d406e85ab4769";
    assert_eq!((status, output.matches(node).count()), (0, 2));
    assert!(output.contains("h'78d666eb8f4c0977a0425ab6aa21ea16934a6bc97c6f0c3abaefac951c1714a2'"));
    assert!(output.contains("743a86a9f411b1441215fbbd3ece3de5206810e8a3dd8239182e123802677bd7"));
}

#[test]
fn inspect_reads_binary_and_hex_as_people_paste_it() {
    let pasted =
        [&b"\x82\x01\xf5"[..], b"8201F5", b"0x82, 0x1, 0XF5", b"82 # array(2)\n  01\n  f5\n"];
    for input in saved("82 01\nf5\n").iter().map(Vec::as_slice).chain(pasted) {
        assert_eq!(run("inspect", &[], input), (0, "[\n  1,\n  true\n]\n".into(), String::new()));
    }
    assert!(run("inspect", &["--annotate"], b"f5").1.contains("# true"));
    assert_eq!(run("inspect", &[], b"a0").1, "{}\n");
    assert_eq!(run("inspect", &["--binary"], b"a0").1, "\"0\"\n");
    for (input, words) in [
        (&b"81 1801"[..], "shortest form"),
        (b"\x81\x18\x01", "byte 1"),
        (b"81\n0g", "line 2: 'g'"),
        (b"810", "3 hex digits"),
    ] {
        let (status, _, error) = run("inspect", &[], input);
        assert!(status == 1 && error.contains(words), "{error}");
    }
}

#[test]
fn convert_reads_json_and_cbor_and_loses_nothing() {
    let cbor = b"\xbf\x61z\xf9\x40\x00\x61a\x62\xc3\xa9\xff".to_vec();
    for input in saved("{\"z\": 2.0,\n\"a\": \"é\"}\n").iter().chain([&cbor]) {
        assert_eq!(
            run("convert", &["--hex"], input),
            (0, "a2616162c3a9617a02\n".into(), String::new())
        );
    }
    assert_eq!(run("convert", &["--hex"], br#""\"18446744073709551616""#).0, 0);
    for (input, words) in [
        (&br#"{"a": 1, "a": 2}"#[..], "occurs twice"),
        (b"[\n18446744073709551617]", "line 2: the integer 18446744073709551617"),
        (b"\"\xe9\"", "byte 1 is not UTF-8"),
        (b"\x81\xf7", "undefined"),
    ] {
        let (status, output, error) = run("convert", &[], input);
        assert!(status == 1 && output.is_empty() && error.contains(words), "{error}");
    }
}

#[test]
fn the_log_cuts_a_torn_record_and_nothing_else() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("append_log");
    let open = |bytes: &[u8], texts: &[&str]| {
        fs::write(&path, bytes).unwrap();
        let (status, ..) = run("append_log", &[&[path.to_str().unwrap()], texts].concat(), b"");
        (status, fs::read(&path).unwrap())
    };
    let (_, log) = open(b"", &["one", "two"]);
    assert_eq!(log.len(), 2 * 39);
    for torn in [40, 60, 77] {
        assert_eq!(open(&log[..torn], &[]), (0, log[..39].into()));
    }
    // A longer length in the first record, and a changed letter in it.
    for (at, byte) in [(35, 0x78), (36, b'x')] {
        let mut damaged = log.clone();
        damaged[at] = byte;
        assert_eq!(open(&damaged, &[]), (1, damaged));
    }
}
