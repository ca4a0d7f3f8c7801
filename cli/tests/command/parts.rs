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
        run(&format!("show --path '{path}'"), r#"{"e\u0301": 2}"#).prints("2\n");
    }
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
        .prints("1\n");
    let chunked = [b"\xa1\x7f\x78\x77", start.as_bytes(), b"y\xff\x02"].concat();
    run(&format!(r#"show --path '["{start}…]'"#), chunked).prints("2\n");
}

#[test]
fn bytes_that_their_tag_explains_stay_closed() {
    run("show --embedded", "37(h'4101')").prints("37(h'4101')\n");
    run("convert --to json --lossy --embedded", "37(h'4101')").prints("\"QQE\"\n");
}
