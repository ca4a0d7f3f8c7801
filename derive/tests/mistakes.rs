//! Each compile error, with its message and span.

#[test]
fn each_mistake_fails_to_compile() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
