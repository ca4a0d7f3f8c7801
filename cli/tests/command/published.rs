//! Messages that others have published. `DCBOR_PROTOCOLS` names `protocols.tsv`, and the other
//! files lie beside it.

use std::fs;
use std::path::Path;

use crate::run;

fn read(name: &str) -> String {
    fs::read_to_string(Path::new(&std::env::var("DCBOR_PROTOCOLS").unwrap()).with_file_name(name))
        .unwrap()
}

fn rows(name: &str) -> Vec<Vec<String>> {
    read(name).lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

fn messages() -> Vec<Vec<String>> {
    [rows("protocols.tsv"), rows("senders.tsv")].concat()
}

#[test]
#[ignore = "needs DCBOR_PROTOCOLS"]
fn a_claim_inside_a_signed_payload_is_reached_and_compared() {
    let messages = messages();
    let mdoc = r#"documents[0].issuerSigned.nameSpaces["org.iso.18013.5.1"][0].elementValue"#;
    for (name, path, claim, [old, new]) in [
        ("cwt/RFC8392_A3", "[2][2]", "\"erikw\"", ["erikw", "erika"]),
        ("cwt/RFC8392_A4", "[2][4]", "1444064944", ["V\x12", "V\x13"]),
        ("mdoc/response-0", mdoc, "\"Doe\"", ["Doe", "Roe"]),
        ("suit-envelope/2.2", "[3][2]", "2", ["\x01\x01\x02\x02\x03", "\x01\x01\x02\x03\x03"]),
    ] {
        let message = &messages.iter().find(|row| row[0] == name).unwrap()[1];
        run(&format!("show --path '{path}'"), message).prints(&format!("{claim}\n"));
        let changed = message.replacen(&hex::encode(old), &hex::encode(new), 1);
        let found = run(&format!("diff --embedded - --text {changed}"), message);
        assert!(found.text().starts_with(&format!("{path}\n  - {claim}\n  + ")), "{found:?}");
        assert_eq!((found.status, found.text().lines().count()), (1, 3), "{}", found.text());
    }
}

#[test]
#[ignore = "needs DCBOR_PROTOCOLS"]
fn opened_messages_convert_back_with_their_payloads_unchanged() {
    for row in messages() {
        let expected = run("convert --seq --to hex --profile cde", &row[1]);
        let shown = run("show --seq --embedded --profile cde", &row[1]);
        assert_eq!(expected.status, 0, "{}", row[0]);
        assert_eq!(
            run("convert --seq --to hex --profile cde", shown.out).out,
            expected.out,
            "{}",
            row[0]
        );
    }
}

#[test]
#[ignore = "needs DCBOR_PROTOCOLS"]
fn the_records_of_the_at_protocol_have_their_published_cids() {
    let records: Vec<serde_json::Value> =
        serde_json::from_str(&read("atproto-data-model.json")).unwrap();
    assert_eq!(records.len(), 3);
    for record in records {
        let line = format!("{}  -\n", record["cid"].as_str().unwrap());
        run("hash --cid --profile dag-cbor", record["json"].to_string()).prints(&line);
        let json =
            run("convert --to json --profile dag-cbor", record["cbor_base64"].as_str().unwrap());
        assert_eq!(serde_json::from_slice::<serde_json::Value>(&json.out).unwrap(), record["json"]);
    }
}

#[test]
#[ignore = "needs DCBOR_PROTOCOLS"]
fn public_blocks_get_their_verdicts_and_survive_json() {
    for row in rows("dag-cbor.tsv") {
        let hashed = run("hash --cid --profile dag-cbor --from hex", &row[0]);
        assert_eq!(hashed.status, i32::from(row[1] == "refused"), "{row:?}");
        if hashed.status == 0 {
            assert!(row[2] == "-" || hashed.text().starts_with(&row[2]), "{row:?}");
            let json = run("convert --to json --profile dag-cbor --from hex", &row[0]);
            run("hash --cid --profile dag-cbor --from json", json.out).prints(hashed.text());
        }
    }
}
