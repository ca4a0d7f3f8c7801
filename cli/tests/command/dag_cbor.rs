//! `--profile dag-cbor`: links and bytes in JSON, and CIDs.

use crate::{Outcome, run};

fn dag(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    run(&format!("{arguments} --profile dag-cbor"), input)
}

#[test]
fn a_block_gets_its_cid() {
    // The well-known address of the empty map.
    let line = "bafyreigbtj4x7ip5legnfznufuopl4sg4knzc2cof6duas4b3q2fy6swua  -\n";
    dag("hash --cid", "{}").prints(line);
    run("hash --cid", "{}").fails(2, "--profile dag-cbor");
    dag("hash --cid", "81 f93e00").fails(1, "`convert` can mend it");
}

#[test]
fn links_bytes_and_floats_go_through_json_both_ways() {
    // A CID of version 0 is the base58 of its multihash, which here has a digest of zeros.
    let old = format!("d82a5823001220{}", "00".repeat(32));
    for (json, hex) in [
        (r#"{"a":{"$link":"bafkqaaa"}}"#, "a16161d82a450001550000"),
        (r#"{"$link":"QmNLei78zWmzUdbeRB3CiUfAizWUrbeeZh5K1rhAQKCh51"}"#, &old),
        (r#"[{"$bytes":"+/8"},{"$bytes":""},"$link"]"#, "8342fbff4065246c696e6b"),
        ("[1.0,1,\"_\"]", "83fb3ff000000000000001615f"),
    ] {
        for flags in ["", "--from json", "--seq"] {
            dag(&format!("convert --to hex {flags}"), json).prints(&format!("{hex}\n"));
        }
        dag("convert --to json", hex).prints(&format!("{json}\n"));
        dag("convert --to hex", dag("convert --to json --pretty", hex).out)
            .prints(&format!("{hex}\n"));
        dag("convert --to hex", dag("show", hex).out).prints(&format!("{hex}\n"));
    }
    run("convert --to diag", r#"{"$bytes":""}"#).prints("{\"$bytes\": \"\"}\n");
}

#[test]
fn what_only_looks_like_a_link_is_refused() {
    for (json, words) in [
        (
            r#"[{"$link": "bafkqaa"}]"#,
            "must be a CID in base32 or base58, not \"bafkqaa\" (line 1, column 12)",
        ),
        (r#"{"$link": "bafkqaaaa"}"#, "must be a CID"),
        (r#"{"$link": {"$bytes": ""}}"#, "must be text"),
        (r#"{"$bytes": "-_8"}"#, "standard base64"),
        (r#"{"$link": "bafkqaaa",}"#, "only in JSON"),
        ("[NaN]", "finite"),
        ("{1: 2}", "only text keys"),
        ("1(0)", "tag"),
    ] {
        dag("hash --cid", json).fails(1, words);
    }
    dag("check --from json", r#"{"$link": "bafkqaaa", "a": 1}"#).fails(0, "read as a map");
    dag("check --from json", r#"{"/": "bafkqaaa"}"#).fails(0, "write a link as");
    dag("check --from json", r#"{"\/": "bafkqaaa"}"#).fails(0, "write a link as");
    let real = "a165246c696e6b686261666b71616161\n";
    for flags in ["", "--lossy"] {
        dag(&format!("convert --to json {flags}"), real).fails(1, "only key is \"$link\"");
    }
    for command in ["show", "convert --to diag"] {
        let text = dag(command, real).out;
        dag("convert", &text).fails(1, "pass --from diag");
        dag("convert --to hex --from diag", &text).prints(real);
    }
}
