//! Which part of an item `--path` and `--embedded` take.

use crate::run;

#[test]
fn an_ellipsis_in_a_short_key_is_the_keys_own() {
    for path in ["Save…", "[…]", r#"["Save…]"#] {
        assert_ne!(run(&format!("show --path '{path}'"), r#"{"Save as": 1}"#).status, 0, "{path}");
    }
    run("show --path Save…", r#"{"Save as": 1, "Save…": 2}"#).prints("2\n");
    run(r#"show --path '["x.…]"]'"#, r#"{"x.…]": 1}"#).prints("1\n");
}

#[test]
fn a_key_is_found_as_the_json_spells_it() {
    for path in ["e\u{301}", r#"["e\u0301"]"#] {
        run(&format!("show --path '{path}'"), r#"{"e\u0301": 2}"#)
            .prints_with_note("2\n", "taken for");
    }
    run("show --profile cde --path é", r#"{"e\u0301": 2}"#).fails(1, "finds no");
}

#[test]
fn a_chunk_is_not_opened() {
    for flags in ["", "--annotate"] {
        let [closed, opened] = ["", "--embedded"]
            .map(|more| run(&format!("show {flags} {more}"), "5f 42a101 4102 ff"));
        assert_eq!(closed.text(), opened.text());
    }
}

#[test]
fn json_says_where_a_string_may_hold_its_value_by_chance() {
    let flags = "convert --to json --embedded";
    assert_eq!(run(flags, "[h'31']").fails(0, "h'31' was opened").text(), "[-18]\n");
    run(flags, "[24(h'31'), h'8131']").prints("[-18,[-18]]\n");
}

#[test]
fn a_key_is_found_where_its_cut_falls_inside_an_escape_or_it_comes_in_chunks() {
    let start = format!("a.{}", "x".repeat(116));
    run(&format!(r#"show --path '["{start}\…]'"#), format!(r#"{{"{start}\\file": 1}}"#))
        .prints_with_note("1\n", "taken for");
    let chunked = [b"\xa1\x7f\x78\x77", start.as_bytes(), b"y\xff\x02"].concat();
    run(&format!(r#"show --path '["{start}…]'"#), chunked).prints_with_note("2\n", "taken for");
}

#[test]
fn bytes_that_their_tag_explains_stay_closed() {
    for text in ["52([24, h'820102'])", "[110(h'01'), 54([[h'80']])]"] {
        for flags in ["show", "show --annotate", "convert --to json --lossy"] {
            run(&format!("{flags} --embedded"), text).prints(run(flags, text).text());
        }
    }
    run("show --path [1][0]", "52([24, h'820102'])").fails(1, "holds no item");
    let changed = run(r#"diff --embedded - --text "52([h'8101'])""#, "52([h'8102'])");
    assert_eq!(changed.text(), "[0]\n  - h'8102'\n  + h'8101'\n");
    run("convert --to json --lossy --embedded", "[52([h'80']), h'8101']")
        .prints("[[\"gA\"],[1]]\n");
    run("show --embedded", "37(h'4101')").prints("37(h'4101')\n");
    run("convert --to json --lossy --embedded", "37(h'4101')").prints("\"QQE\"\n");
}

#[test]
fn the_tags_around_a_part_still_count() {
    for flags in ["show", "show --annotate", "convert --to json --lossy"] {
        let [closed, opened] = ["", "--embedded"]
            .map(|more| run(&format!("{flags} {more} --path [1]"), "52([8, h'8101'])"));
        opened.prints(closed.text());
    }
    run("convert --to json --lossy --path [0]", "23([h'cafe'])").prints("\"CAFE\"\n");
    run("hash --path [0][0]", "81 43 811801").fails(1, "with this --path");
}

#[test]
fn a_key_that_only_looks_like_the_path_is_named() {
    let outcome = run("show --path a.b", r#"{"a": {"c": 1}, "a.b": 2}"#);
    assert_eq!(outcome.fails(0, r#"taken for ["a.b"]"#).text(), "2\n");
}
