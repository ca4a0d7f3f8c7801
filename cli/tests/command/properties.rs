//! What holds for any item. `DCBOR_ROUNDS` sets how many random ones are tried.

use std::fs;

use fastrand::Rng;

use crate::{run, script_in};

fn head(random: &mut Rng, major: u8, argument: u64) -> Vec<u8> {
    let least = [24, 1 << 8, 1 << 16, 1 << 32].iter().filter(|&&bound| argument >= bound).count();
    match if random.u8(..12) == 0 { random.usize(least..5) } else { least } {
        0 => vec![major << 5 | argument as u8],
        width => {
            let argument = &argument.to_be_bytes()[8 - (1 << (width - 1))..];
            [&[major << 5 | (23 + width as u8)], argument].concat()
        }
    }
}

/// Any well-formed item, often with bytes that look like the syntax of some form.
fn item(random: &mut Rng, depth: u8) -> Vec<u8> {
    let (major, count) = (random.u8(..if depth == 0 { 4 } else { 8 }), random.u64(..4));
    let number = random.u64(..) >> random.u32(..64);
    match major {
        0 | 1 => head(random, major, number),
        2 | 3 => {
            let len = [0, 1, 2, 4, 6, 17, 70][random.usize(..7)];
            let letters: &[u8] =
                [&b"0123456789abcdef"[..], b"\0", b" ", b"a 1|*/'\"\\.#\n"][random.usize(..4)];
            let content = match random.u8(..4) {
                0 if major == 2 && depth > 0 => item(random, depth - 1),
                1 if major == 2 => Vec::from_iter((0..len).map(|_| random.u8(..))),
                _ => Vec::from_iter((0..len).map(|_| letters[random.usize(..letters.len())])),
            };
            [head(random, major, content.len() as u64), content].concat()
        }
        4 | 5 => {
            let members = (0..count * u64::from(major - 3)).flat_map(|_| item(random, depth - 1));
            let members = Vec::from_iter(members);
            match random.u8(..8) {
                0 => [vec![major << 5 | 31], members, vec![0xff]].concat(),
                _ => [head(random, major, count), members].concat(),
            }
        }
        6 => [head(random, 6, 32 + number % 1000), item(random, depth - 1)].concat(),
        _ if count == 0 => vec![random.u8(0xf4..0xf8)],
        _ => [&[0xf8 + count as u8], &random.u64(..).to_be_bytes()[..1 << count]].concat(),
    }
}

fn items() -> Vec<Vec<u8>> {
    let rounds = std::env::var("DCBOR_ROUNDS").map_or(6, |rounds| rounds.parse().unwrap());
    let mut random = Rng::with_seed(rounds);
    let awkward: [&[u8]; 9] = [
        b"0", b"\x0a", b"a0", b"a9", b"\x18\x18", b"\x19\x10\x00", b"d1234", b"\x41\x18",
        b"\xf9\x3e\x00",
    ];
    let repeats = [&[0x58, 99][..], &[7; 99]].concat();
    awkward
        .map(Vec::from)
        .into_iter()
        .chain([repeats])
        .chain((0..rounds).map(|_| item(&mut random, 3)))
        .collect()
}

/// The bytes in the left column of `show --annotate`.
fn dumped(dump: &str) -> Vec<u8> {
    let digits = dump.lines().flat_map(|line| line.split('#').next().unwrap().split_whitespace());
    hex::decode(String::from_iter(digits)).unwrap()
}

/// Commands that print the file `$f`, and whether `auto` must get the bytes from that even where
/// they could mean nothing else.
const PRINTERS: &[(&str, bool)] = &[
    ("cat $f", false),
    ("xxd -p $f", false),
    ("base64 $f", false),
    ("od -An -v -tx1 $f", false),
    ("xxd $f", true),
    ("xxd -a -u -g1 -c8 $f", true),
    ("xxd -g4 $f", true),
    ("xxd -b $f", true),
    ("xxd -e $f", false),
    ("xxd -i $f", true),
    ("hexdump -C $f", true),
    ("hexdump $f", true),
    ("hexdump -x $f", true),
    ("od $f", true),
    ("od -tx1 $f", true),
    ("od -Ax -tx1z $f", true),
    ("od -Ad -tx4 $f", true),
    ("od -b $f", false),
    ("od -c $f", false),
    ("od -tu1 $f", false),
    ("od -An -x $f", false),
    ("cat $f.python", true),
    ("cat $f.list", false),
    ("cat $f.buffer", true),
    ("cat $f.typed", true),
];

const PYTHON: &str = r#"
import sys
for name in sys.argv[1:]:
    data = open(name, "rb").read()
    print(data, file=open(name + ".python", "w"))
    print(list(data), file=open(name + ".list", "w"))
"#;

const NODE: &str = r#"
const fs = require("fs"), { inspect } = require("util");
require("buffer").INSPECT_MAX_BYTES = Infinity;
for (const name of process.argv.slice(1)) {
  const data = fs.readFileSync(name);
  fs.writeFileSync(name + ".buffer", inspect(data));
  fs.writeFileSync(name + ".typed", inspect(new Uint8Array(data), { maxArrayLength: null }));
}
"#;

#[test]
fn auto_gives_the_printed_bytes_or_says_what_else_it_did() {
    let (items, folder) = (items(), tempfile::tempdir().unwrap());
    for (index, item) in items.iter().enumerate() {
        fs::write(folder.path().join(format!("{index}.in")), item).unwrap();
    }
    script_in(folder.path(), &format!("python3 -c '{PYTHON}' *.in; node -e '{NODE}' *.in"), b"");
    let mut tried = 0;
    for (index, item) in items.iter().enumerate() {
        for &(printer, is_clear) in PRINTERS {
            let steps = format!(
                "f={index}.in; {printer} > text || exit 99; dcbor-serde show --annotate < text"
            );
            let outcome = script_in(folder.path(), &steps, b"");
            if outcome.status == 99 {
                // That program is not installed.
                continue;
            }
            let is_right = dumped(outcome.text()) == *item;
            let is_said = outcome.error.contains("note:") || outcome.status == 1;
            assert!(
                is_right || is_said && !is_clear,
                "{printer} of {}: {}",
                hex::encode(item),
                outcome.error
            );
            tried += 1;
        }
    }
    assert!(tried >= 10 * items.len());
}

#[test]
fn a_file_that_convert_writes_has_the_hash_of_its_value() {
    for item in items() {
        let canonical = run("convert --from cbor", &item);
        let steps = "cat > in; sha256sum < in; for to in cbor hex base64 base64url diag json; do
            dcbor-serde convert --from cbor in -o out.$to 2> /dev/null && dcbor-serde hash out.$to; done";
        if canonical.status == 0 {
            let outcome = crate::script(steps, &canonical.out);
            let hashes = Vec::from_iter(outcome.text().lines().map(|line| &line[..64]));
            assert!(
                hashes.len() >= 6 && hashes.iter().all(|hash| *hash == hashes[0]),
                "{outcome:?}"
            );
        }
    }
}

#[test]
fn what_show_prints_converts_back() {
    for item in items() {
        for profile in ["--profile dcbor", "--profile cde"] {
            let expected = run(&format!("convert --from cbor {profile}"), &item);
            for flags in ["", "--embedded", "--embedded --color always"] {
                let shown = run(&format!("show --from cbor {profile} {flags}"), &item);
                let back = run(&format!("convert {profile}"), &shown.out);
                // A lone number can also be hex, which is said.
                let back = if back.error.contains("pass --from diag") {
                    run(&format!("convert --from diag {profile}"), &shown.out)
                } else {
                    back
                };
                assert_eq!(
                    (back.status, &back.out),
                    (expected.status, &expected.out),
                    "{}",
                    shown.text()
                );
                assert!(!back.error.contains("made canonical"), "{}", shown.text());
            }
        }
    }
}
