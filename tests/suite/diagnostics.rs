//! Diagnostic notation and the annotated dump.

use dcbor_serde::{Tagged, Value, annotate, dcbor, to_vec};

use crate::common::hex;

#[test]
fn notation_on_one_line_and_indented() {
    let value = dcbor!({"a": [1, -2, [], {}], Value::Bytes(vec![1, 0xab]): Tagged::<1, _>([true])});
    assert_eq!(value.to_string(), r#"{h'01ab': 1([true]), "a": [1, -2, [], {}]}"#);
    assert_eq!(value.as_map().unwrap().to_string(), value.to_string());
    let indented =
        "{\n  h'01ab': 1([\n    true\n  ]),\n  \"a\": [\n    1,\n    -2,\n    [],\n    {}\n  ]\n}";
    assert_eq!(format!("{value:#}"), indented);
    let floats =
        dcbor!([f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, 2f64.powi(64), 0.1f32, null]);
    assert_eq!(
        floats.to_string(),
        "[NaN, Infinity, -Infinity, 1e300, 1.8446744073709552e19, 0.10000000149011612, null]"
    );
}

#[test]
fn text_cannot_reach_the_terminal() {
    let text = Value::from("\"\\\n\r\t\0\u{1b}\u{7f}\u{9b}\u{202e}\u{2028}\u{e0041}e\u{301}😀");
    let escaped = r#""\"\\\n\r\t\u0000\u001b\u007f\u009b\u202e\u2028\udb40\udc41é😀""#;
    assert_eq!(text.to_string(), escaped);
    assert!(annotate(&to_vec(&text).unwrap()).contains(escaped));
}

/// The dump, with the padding before each comment taken out.
fn dump(input: &str) -> Vec<String> {
    let squeeze = |line: &str| match line.split_once(" # ") {
        Some((hex, comment)) => format!("{} # {comment}", hex.trim_end()),
        None => line.into(),
    };
    annotate(&hex(input)).lines().map(squeeze).collect()
}

#[test]
fn the_dump_has_one_head_a_line() {
    let input = format!("a2 01 83 20 f5 f6 6161 c1 82 f93e00 51 {}", "ab".repeat(17));
    let expected = [
        "a2 # map(2)", "  01 # unsigned(1)", "  83 # array(3)", "    20 # negative(-1)",
        "    f5 # true", "    f6 # null", "  61 61 # text(1) \"a\"", "  c1 # tag(1)",
        "    82 # array(2)", "      f93e00 # float(1.5)", "      51 # bytes(17)",
        "        abababababababababababababababab", "        ab",
    ];
    assert_eq!(dump(&input), expected);
}

#[test]
fn the_dump_stops_at_the_fault_and_names_it() {
    assert_eq!(dump(""), [" # error: UnexpectedEof: the input ends before the item does (byte 0)"]);
    assert!(dump("82 01 f94a00")[2].starts_with("  f94a00 # error: UnreducedFloat: float 12.0"));
    assert!(dump("a2 01 00 00 00")[3].starts_with("  0000 # error: UnsortedKeys"));
    assert!(
        dump(&"00".repeat(18))[1]
            .starts_with(&format!("{}… # error: TrailingBytes", "00".repeat(16)))
    );
    assert!(dump(&format!("{}00", "81".repeat(100)))[100].starts_with(&format!("{:64}00 #", "")));
}
