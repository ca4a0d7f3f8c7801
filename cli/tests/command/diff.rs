//! What `diff` says.

use crate::{Outcome, run, script};

fn diff(flags: &str, a: &str, b: &str) -> Outcome {
    let files = "IFS= read -r a; IFS= read -r b; echo \"$a\" > a; echo \"$b\" > b";
    script(&format!("{files}; dcbor-serde diff {flags} a b"), format!("{a}\n{b}\n").as_bytes())
}

#[test]
fn diff_gives_each_path_with_both_values() {
    diff("", "[2.0]", "81 02").prints("");
    let found = diff(
        "", r#"{1: 9([1, 2]), "a.b": 0, "t": 1(0)}"#, r#"{1: 9([1, 3, 4]), "a.b": [], "t": 5(0)}"#,
    );
    let expected = "[1][1]\n  - 2\n  + 3\n[1][2]\n  - (absent)\n  + 4\nt\n  - 1(0)\n  + 5(0)\n[\"a.b\"]\n  - 0\n  + []\n";
    assert_eq!((found.status, found.text()), (1, expected));
    let long = |end| format!("\"{}{end}\"", "x".repeat(500));
    assert!(
        diff("", &long('a'), &long('b')).text().ends_with("xa\"\n  + …xxxxxxxxxxxxxxxxxxxxb\"\n")
    );
    assert_eq!(
        diff("--seq", "[] [100]", "[] [200] {}").text(),
        "item 2: [0]\n  - 100\n  + 200\nitem 3: the whole item\n  - (absent)\n  + {}\n"
    );
    diff("", "81f7", "[]").fails(1, "undefined");
    run("diff - -", "").fails(2, "only one");
}

#[test]
fn a_spelling_is_blamed_only_where_the_two_differ() {
    let found = diff("", "a2 6161 f94000 6162 1801", "a2 6161 f94000 6162 190001");
    let fault = "integer 1 must be written in its shortest form, 0x01 (byte 8, at b)";
    let expected = format!(
        "the values are equal, and only the spelling differs\nb\n  - 1_0\n  + 1_1\na: {fault}\nb: {fault}\n"
    );
    assert_eq!((found.status, found.text()), (1, &*expected));
    let order = diff("", "82 1801 a2 0100 0200", "82 1801 a2 0200 0100");
    assert!(order.text().contains("[1]\n  - {1: 0, 2: 0}\n  + {2: 0, 1: 0}\nb: map key 1"));
    assert!(!order.text().contains("shortest"));
    assert_eq!(diff("", "82 1801 f4", "82 1801 f5").text(), "[1]\n  - false\n  + true\n");
}

#[test]
fn characters_that_look_alike_are_escaped() {
    for (a, b, expected) in [
        ("\"pay\"", "\"p\u{430}y\"", "  - \"pay\"\n  + \"p\\u0430y\"\n"),
        ("\"é 1\"", "\"é\u{a0}1\"", "  - \"é 1\"\n  + \"é\\u00a01\"\n"),
        ("\"fix\"", "\"\u{fb01}x\"", "  - \"fix\"\n  + \"\\ufb01x\"\n"),
        ("\"12 pay\"", "\"2 p\u{430}y\"", "  + \"2 p\\u0430y\"\n"),
        ("\"12 fix\"", "\"2 \u{fb01}x\"", "  + \"2 \\ufb01x\"\n"),
        ("\"12 the\"", "\"2 thé\"", "  + \"2 thé\"\n"),
        ("\"日本\"", "\"中国\"", "  - \"日本\"\n  + \"中国\"\n"),
        ("{\"id\": 1}", "{\"\u{456}d\": 1}", "[\"\\u0456d\"]\n  - (absent)\n  + 1\n"),
    ] {
        let found = diff("", a, b);
        assert!(found.text().ends_with(expected), "{found:?}");
    }
}

#[test]
fn an_insertion_is_one_change_and_another_order_is_named() {
    assert_eq!(diff("", "[1, 2, 3]", "[0, 1, 2, 3]").text(), "[0]\n  - (absent)\n  + 0\n");
    assert_eq!(diff("", "[1, 2, 3]", "[1, 3]").text(), "[1]\n  - 2\n  + (absent)\n");
    assert_eq!(
        diff("", r#"[{"id": 1, "n": "x"}, 5, 6]"#, r#"[true, {"id": 1, "n": "y"}, 5, 6]"#).text(),
        "[0]\n  - (absent)\n  + true\n[0].n\n  - \"x\"\n  + \"y\"\n"
    );
    assert_eq!(
        diff("", "{\"t\": [1, 2, 3]}", "{\"t\": [3, 1, 2]}").text(),
        "t: the arrays hold the same elements in another order\nt\n  - [1, 2, 3]\n  + [3, 1, 2]\n"
    );
    assert!(!diff("", "[1, 1, 4]", "[2, 2, 2]").text().contains("order"));
}

/// The changes that `diff` prints must turn one array into the other, and be few where edits were.
#[test]
fn the_changes_to_an_array_are_true_and_few() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..40 {
        let (len, kinds) = ([30, 900, 6000, 20_000][round % 4], [3, 1 << 30][round / 4 % 2]);
        let old = Vec::from_iter((0..len).map(|_| random.u32(..kinds)));
        let (mut new, mut edits) = (old.clone(), 0);
        for _ in 0..random.usize(1..6) {
            let (at, count) = (random.usize(..=new.len()), [1, 1, 5, 1500][random.usize(..4)]);
            let (removed, added) = [(count, 0), (0, count), (1, 1)][random.usize(..3)];
            let end = new.len().min(at + removed);
            new.splice(at..end, (0..added).map(|_| random.u32(..kinds)));
            edits += count;
        }
        let found = diff("", &format!("{old:?}"), &format!("{new:?}"));
        let lines = Vec::from_iter(found.text().lines());
        let (mut patched, mut next) = (Vec::new(), 0);
        for change in lines.chunks(3) {
            let index: usize = change[0].trim_matches(['[', ']']).parse().unwrap();
            let [removed, added] = [1, 2].map(|line| change[line][4..].parse::<u32>().ok());
            let kept = if removed.is_some() { index - next } else { index - patched.len() };
            patched.extend(&old[next..next + kept]);
            next += kept;
            assert!(removed.is_none_or(|removed| removed == old[next]));
            next += usize::from(removed.is_some());
            patched.extend(added);
        }
        patched.extend(&old[next..]);
        assert!(patched == new, "round {round}");
        assert!(kinds == 3 || lines.len() / 3 <= edits, "round {round}: {}", lines.len() / 3);
    }
}

#[test]
fn a_flood_of_changes_is_counted_and_a_long_array_is_shown_at_its_difference() {
    let array = |element: &str| format!("9a000186a1{}", element.repeat(100_001));
    let found = diff("", &array("f4"), &array("f5"));
    assert!(
        found.text().ends_with(
            "[999]\n  - false\n  + true\n99001 more elements differ, and are not listed\n"
        )
    );
    let old = Vec::from_iter(0..1000);
    let mut new = old.clone();
    new.swap(500, 501);
    let found = diff("", &format!("{old:?}"), &format!("{new:?}"));
    assert!(found.text().contains("another order, from [500] on"));
    assert!(found.text().contains("+ …") && found.text().contains("499, 501, 500, 502,"));
}

#[test]
fn embedded_items_are_compared_when_asked() {
    let [a, b] = ["18([<<{4: 100}>>])", "18([<<{4: 101}>>])"];
    assert_eq!(diff("--embedded", a, b).text(), "[0][4]\n  - 100\n  + 101\n");
    assert_eq!(diff("", a, b).text(), "[0]\n  - h'a1041864'\n  + h'a1041865'\n");
    assert_eq!(
        diff("--embedded", "[h'8101']", "[h'811801']").text(),
        "[0]: the embedded values are equal, and only the spelling differs\n[0][0]\n  - 1\n  + 1_0\n\
         [0][0]: in the second document, integer 1 must be written in its shortest form, 0x01\n"
    );
}

#[test]
fn an_item_inserted_into_a_sequence_is_one_change() {
    let seq = |a: &str, b: &str| diff("--seq --from diag", a, b);
    assert_eq!(
        seq("1 2 3 4 5", "0 1 2 3 4 5").text(),
        "item 1: the whole item\n  - (absent)\n  + 0\n"
    );
    let numbers = |gone: &[u32]| {
        String::from_iter((1..5000).filter(|n| !gone.contains(n)).map(|n| format!("{n} ")))
    };
    assert_eq!(
        seq(&numbers(&[1030]), &numbers(&[7, 4000])).text(),
        "item 7: the whole item\n  - 7\n  + (absent)\nitem 1029: the whole item\n  - (absent)\n  + 1030\nitem 3999: the whole item\n  - 4000\n  + (absent)\n"
    );
    assert_eq!(
        seq("1 2 x", "3 2 4 5").fails(1, "a: ").text(),
        "item 1: the whole item\n  - 1\n  + 3\n"
    );
}

#[test]
fn a_message_says_which_text_it_means() {
    run("diff --text [] --text 10", "").fails(1, "note: the second --text: read as hex");
    run("diff --text HC1:6 --text []", "").fails(1, "error: the first --text: ");
}

#[test]
fn a_spelling_is_found_behind_a_shared_fault_and_a_changed_value() {
    for (a, b, words) in [
        ("83 1801 f4 02", "83 1801 f5 1802", "0x02 (byte 4, at [2])"),
        ("9f f4 02 ff", "9f f5 1802 ff", "0x02 (byte 2, at [1])"),
        ("a2 02f4 0103", "a2 02f5 011803", "0x03 (byte 4, at [1])"),
        ("a3 001801 01f4 0200", "a3 001801 0200 01f5", "(byte 6"),
    ] {
        let found = diff("", a, b);
        let (last, others) = (found.text().lines().last().unwrap(), found.text().lines().count());
        assert!(last.starts_with("b: ") && last.contains(words) && others == 4, "{found:?}");
    }
    assert_eq!(
        diff("--embedded", "[h'82f402']", "[h'82f51802']").text(),
        "[0][0]\n  - false\n  + true\n[0][1]: in the second document, integer 2 must be written in its shortest form, 0x02\n"
    );
}

#[test]
fn a_blank_at_the_end_of_a_key_is_shown() {
    assert_eq!(
        diff("", r#"{"a b": 1, " ": 1}"#, r#"{"a b ": 1, " ": 2}"#).text(),
        "[\" \"]\n  - 1\n  + 2\na b\n  - 1\n  + (absent)\n[\"a b \"]\n  - (absent)\n  + 1\n"
    );
}

#[test]
fn an_embedded_item_outside_the_profile_says_by_which_rules_it_was_compared() {
    let outcome =
        diff("--embedded --profile dag-cbor", "h'a201fb3ff80000000000000201'", "h'a201f93e000202'");
    assert!(
        outcome
            .fails(1, "by the rules of CDE")
            .text()
            .contains("document, by the rules of CDE, float")
    );
}

#[test]
fn a_value_that_is_all_of_a_byte_string_is_shown_as_that() {
    let outcome = diff("--embedded", "[h'1901f4', <<<<1>>>>]", "[h'1901f5', <<<<2>>>>]");
    assert_eq!(
        outcome.text(),
        "[0]\n  - <<500>>\n  + <<501>>\n[1]\n  - <<<<1>>>>\n  + <<<<2>>>>\n"
    );
}

#[test]
fn the_path_of_a_long_key_that_looks_like_another_leads_to_it() {
    let [a, b] = ["\u{430}", "a"].map(|first| format!("{{\"{first}{}\": 1}}", "z".repeat(130)));
    let outcome = diff("", &a, &b);
    let path = outcome.text().lines().find(|line| line.contains("\\u0430")).unwrap();
    run(&format!("show --path '{path}'"), a).prints_with_note("1\n", "taken for");
}

#[test]
fn a_new_record_is_told_from_one_whose_length_changed() {
    let outcome =
        diff("", r#"[{"id": 1, "v": "a"}]"#, r#"[{"id": 0, "v": "z"}, {"id": 1, "v": "a!"}]"#);
    assert!(outcome.text().ends_with("[0].v\n  - \"a\"\n  + \"a!\"\n"), "{outcome:?}");
}

#[test]
fn an_embedded_item_that_stays_closed_gets_a_note() {
    for closed in ["[h'a201020103']", "[h'a101']"] {
        diff("--embedded", closed, "[h'a10102']").fails(1, "compared as bytes");
    }
}

#[test]
fn a_small_bignum_is_its_integer_outside_the_profile_too() {
    let outcome = diff("--embedded", "[h'82c24101f7']", "[h'8201f7']");
    assert!(outcome.fails(1, "rules of CDE").text().contains("only the spelling differs"));
}

#[test]
fn a_changed_link_is_shown_as_its_cid() {
    let [a, b] = ["bafkqaaa", "bafkqaalb"].map(|cid| format!(r#"{{"$link": "{cid}"}}"#));
    assert_eq!(
        diff("--profile dag-cbor", &a, &b).text(),
        format!("the whole item\n  - {a}\n  + {b}\n")
    );
}

#[test]
fn a_fault_of_the_second_document_has_its_path_there() {
    let outcome = diff("--embedded", "[5, h'820102']", "[h'840000011802']");
    assert!(outcome.text().contains("\n[0][3]: in the second document"), "{outcome:?}");
    let outcome = diff("--embedded --seq", "5, h'820102'", "h'82011803'");
    assert!(outcome.text().contains("\nitem 1: [1]: in the second document"), "{outcome:?}");
}

#[test]
fn ids_that_are_items_by_chance_get_a_note() {
    diff("--embedded", "[h'190000']", "[h'f90000']").fails(1, "by chance");
    let outcome = diff("--embedded", "[37(h'3831')]", "[37(h'3832')]");
    assert_eq!((outcome.text(), &*outcome.error), ("[0]\n  - h'3831'\n  + h'3832'\n", ""));
}

#[test]
fn a_tag_on_one_side_does_not_hide_a_changed_claim() {
    let outcome = diff("--embedded", "61(18([<<{1: 2}>>]))", "[<<{1: 3}>>]");
    assert!(outcome.text().ends_with("\n[0][1]\n  - 2\n  + 3\n"), "{outcome:?}");
}

#[test]
fn the_same_width_on_both_sides_is_a_shared_fault() {
    let outcome = diff("--from hex", "81fb3ff8000000000000", "81fb4004000000000000");
    assert_eq!(outcome.text(), "[0]\n  - 1.5\n  + 2.5\n");
}

#[test]
fn a_fault_in_a_payload_has_its_key_in_quotes_where_that_needs_them() {
    let outcome = diff("--embedded", "[h'a20001635b305d1801']", "[h'a20001635b305d01']");
    assert!(outcome.text().contains("\n[0][\"[0]\"]: in the first document"), "{outcome:?}");
}

#[test]
fn other_keys_out_of_order_are_no_shared_fault() {
    let outcome = diff("--from hex", "a3 616201 616101 616301", "a3 616201 617a01 617901");
    assert!(
        outcome.text().contains("\na: map key") && outcome.text().contains("\nb: map key"),
        "{outcome:?}"
    );
}

#[test]
fn a_shared_fault_of_order_does_not_hide_a_later_one() {
    let outcome = diff("--from hex", "a4616201616101616301616401", "a4616201616102616401616301");
    let faults = Vec::from_iter(outcome.text().lines().filter(|line| line.contains("map key")));
    assert!(matches!(faults[..], [only] if only.starts_with("b: map key \"c\"")), "{outcome:?}");
}

#[test]
fn an_odd_space_is_escaped_and_the_depth_limit_is_named() {
    assert!(diff("", r#""a""#, r#""a\u00a0""#).text().contains(r"\u00a0"));
    diff("--embedded --max-depth 1", "[h'8101']", "[h'8102']").fails(1, "raise --max-depth");
}

#[test]
fn a_real_map_is_told_from_a_link() {
    let map = "a165246c696e6b686261666b71616161";
    let outcome = diff("--profile dag-cbor", r#"{"$link": "bafkqaaa"}"#, map);
    assert!(outcome.text().ends_with("/ notation, not JSON /\n"), "{outcome:?}");
}
