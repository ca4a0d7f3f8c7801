//! Prints the README's comparison, by running each crate. With `--commands` it also runs
//! `dcbor-serde`, `dcbor` and `cbor`, from the packages `dcbor_serde_cli`, `dcbor-cli` and `cbor2-cli`.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::process::{Command, Stdio};

use dcbor_serde::{Options, Profile, Received};
use ipld_core::cid::Cid;
use ipld_core::cid::multihash::Multihash;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const CDE: Options = Options::new().profile(Profile::Cde);

/// A cell is empty where the crate has nothing of the kind to run.
fn row(title: &str, cells: [Option<bool>; 6]) {
    let cells = cells.map(|cell| cell.map_or("–", |yes| if yes { "yes" } else { "no" }));
    println!("| {title} | {} |", cells.join(" | "));
}

fn by_ciborium(value: &impl Serialize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).ok().and(Some(bytes))
}

fn writes(
    title: &str,
    options: Options,
    value: &impl Serialize,
    tree: impl Into<dcbor::CBOR>,
    expected: &[u8],
) {
    let written = [
        options.to_vec(value).ok(),
        Some(tree.into().to_cbor_data()),
        by_ciborium(value),
        cbor2::to_canonical_vec(value).ok(),
        minicbor_serde::to_vec(value).ok(),
        serde_ipld_dagcbor::to_vec(value).ok(),
    ];
    row(title, written.map(|bytes| Some(bytes.as_deref() == Some(expected))));
}

fn accepted<T: DeserializeOwned>(options: Options, bytes: &[u8]) -> [bool; 6] {
    [
        options.from_slice::<T>(bytes).is_ok(),
        dcbor::CBOR::try_from_data(bytes).is_ok(),
        ciborium::from_reader::<T, _>(bytes).is_ok(),
        cbor2::from_slice::<T>(bytes).is_ok(),
        minicbor_serde::from_slice::<T>(bytes).is_ok(),
        serde_ipld_dagcbor::from_slice::<T>(bytes).is_ok(),
    ]
}

fn reads<T: DeserializeOwned>(title: &str, bytes: &[u8]) {
    row(title, accepted::<T>(Options::new(), bytes).map(Some));
}

fn refuses<T: DeserializeOwned>(title: &str, bytes: &[u8]) {
    row(title, accepted::<T>(Options::new(), bytes).map(|accepted| Some(!accepted)));
}

#[derive(Serialize, Deserialize)]
struct Unsorted {
    b: u8,
    a: u8,
}

fn byte_rules() {
    let (dcbor, tree) = (Options::new(), HashMap::from([("b", 2), ("a", 1)]));
    writes("sorts keys", dcbor, &Unsorted { b: 2, a: 1 }, tree, b"\xa2\x61a\x01\x61b\x02");
    writes("writes 2.0 as 2", dcbor, &2.0, 2.0, b"\x02");
    writes("writes text in NFC", dcbor, &"e\u{301}", "e\u{301}", b"\x62\xc3\xa9");
    refuses::<u8>("refuses a long head", b"\x18\x01");
    refuses::<Unsorted>("refuses unsorted keys", b"\xa2\x61b\x02\x61a\x01");
    refuses::<BTreeMap<String, u8>>("refuses a repeated key", b"\xa2\x61a\x01\x61a\x02");
    refuses::<f64>("refuses 2^32 as a single float", b"\xfa\x4f\x80\x00\x00");
    reads::<BTreeMap<u8, u8>>("reads integer keys", b"\xa1\x01\x02");
    other_senders();

    writes("CDE: writes 2.0 as `f94000`", CDE, &2.0, 2.0, b"\xf9\x40\x00");
    let (short, long) =
        (accepted::<f64>(CDE, b"\xf9\x40\x00"), accepted::<f64>(CDE, b"\xfa\x40\0\0\0"));
    row(
        "CDE: reads that, and refuses a wider float",
        std::array::from_fn(|at| Some(short[at] && !long[at])),
    );
}

/// Each crate in its most lenient way.
fn other_senders() {
    fn leniently<T: DeserializeOwned>(bytes: &[u8]) -> [bool; 6] {
        let mut cells = accepted::<T>(Options::new(), bytes);
        cells[0] = dcbor_serde::from_slice_lenient::<T>(bytes).is_ok();
        cells
    }
    let any = leniently::<Unsorted>(b"\xbf\x61b\x18\x02\x61a\x01\xff");
    row("can read any order, width and length form", any.map(Some));
    let repeated = leniently::<BTreeMap<String, u8>>(b"\xbf\x61a\x01\x61a\x02\xff");
    row(
        "and then still refuses a repeated key",
        std::array::from_fn(|at| any[at].then_some(!repeated[at])),
    );

    let (message, part) = (b"\x81\x9f\x18\x01\xff", b"\x9f\x18\x01\xff");
    let ours = dcbor_serde::from_slice_lenient::<(Received<Vec<u8>>,)>(message);
    let ours = ours.is_ok_and(|(kept,)| kept.as_bytes() == part && *kept == [1]);
    let cbor2 = cbor2::from_slice::<(cbor2::RawValue,)>(message);
    let cbor2 = cbor2.is_ok_and(|(kept,)| kept.as_bytes() == part);
    row(
        "a type that keeps a field's bytes as sent",
        [Some(ours), None, None, Some(cbor2), None, None],
    );
}

fn dag_cbor() {
    let options = Options::new().profile(Profile::DagCbor);
    let cid = Cid::new_v1(0x55, Multihash::wrap(0, &[]).expect("it fits"));
    let link = dcbor::CBOR::to_tagged_value(42, dcbor::CBOR::to_byte_string([0, 1, 0x55, 0, 0]));
    let tree = vec![link, 1.5.into()];
    let block = b"\x82\xd8\x2a\x45\0\x01\x55\0\0\xfb\x3f\xf8\0\0\0\0\0\0";
    writes(
        "DAG-CBOR: writes a link, and a float in eight bytes",
        options,
        &(cid, 1.5),
        tree,
        block,
    );
}

/// For the crates that have a derive of their own. Each type says what its derive lets it say.
fn derives() {
    use dcbor_serde::derive as ours;

    #[derive(ours::Serialize, minicbor::Encode)]
    #[cbor(map)]
    struct Keyed {
        #[dcbor(key = -1)]
        #[n(-1)]
        curve: u8,
    }
    #[derive(cbor2::Cbor)]
    struct Keyed2 {
        #[cbor(key = -1)]
        curve: u8,
    }
    let is_keyed = |bytes: Option<Vec<u8>>| Some(bytes.as_deref() == Some(b"\xa1\x20\x06"));
    let [ours, cbor2, minicbor] = [
        dcbor_serde::to_vec(&Keyed { curve: 6 }).ok(),
        cbor2::to_vec(&Keyed2 { curve: 6 }).ok(),
        minicbor::to_vec(Keyed { curve: 6 }).ok(),
    ]
    .map(is_keyed);
    row("own derive: integer keys", [ours, None, None, cbor2, minicbor, None]);

    #[derive(ours::Deserialize, minicbor::Decode)]
    enum Choice {
        #[dcbor(tag = 6, array)]
        #[cbor(n(0), tag(6))]
        First {
            #[n(0)]
            _x: u8,
        },
        #[dcbor(tag = 7, array)]
        #[cbor(n(1), tag(7))]
        Second {
            #[n(0)]
            _x: u8,
        },
    }
    #[derive(cbor2::Cbor)]
    #[cbor(tag = 6, array)]
    struct First {
        x: u8,
    }
    #[derive(cbor2::Cbor)]
    #[cbor(tag = 7, array)]
    struct Second {
        x: u8,
    }
    #[derive(cbor2::Cbor)]
    #[serde(untagged)]
    enum Choice2 {
        First(First),
        Second(Second),
    }
    let second = b"\xc7\x81\x01";
    let [ours, cbor2, minicbor] = [
        matches!(dcbor_serde::from_slice(second), Ok(Choice::Second { .. })),
        matches!(cbor2::from_slice(second), Ok(Choice2::Second(_))),
        matches!(minicbor::decode(second), Ok(Choice::Second { .. })),
    ]
    .map(Some);
    row("own derive: a tag chooses the variant", [ours, None, None, cbor2, minicbor, None]);
}

fn succeeds(line: &str, input: &[u8]) -> bool {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{line}: {error}"));
    // A command may refuse its arguments before it reads.
    let _ = child.stdin.take().map(|mut pipe| pipe.write_all(input));
    child.wait().is_ok_and(|status| status.success())
}

fn commands() {
    let checks = |title, lines: [&str; 3], good: &[u8], bad: &[u8]| {
        let [ours, dcbor, cbor2] =
            lines.map(|line| Some(succeeds(line, good) && !succeeds(line, bad)));
        row(title, [ours, dcbor, None, cbor2, None, None]);
    };
    let mut lines = ["dcbor-serde check", "dcbor --in bin --out none", "cbor validate"];
    checks("command: checks an item for dCBOR", lines, b"\x81\x01", b"\x81\x18\x01");
    lines[0] = "dcbor-serde check --seq";
    checks("command: checks a sequence for dCBOR", lines, b"\x81\x01\x01", b"\x81\x01\x18\x01");
}

fn main() {
    println!("| | dcbor_serde | dcbor | ciborium | cbor2 | minicbor | serde_ipld_dagcbor |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    byte_rules();
    dag_cbor();
    derives();
    if std::env::args().any(|flag| flag == "--commands") {
        commands();
    }
}
