//! Each compile error, with its message and span.

#[test]
fn each_mistake_fails_to_compile() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}

#[test]
#[ignore = "the words are the compiler's, and change with its version"]
fn a_field_that_lacks_the_trait_is_one_error() {
    trybuild::TestCases::new().compile_fail("tests/compiler/traits.rs");
}
