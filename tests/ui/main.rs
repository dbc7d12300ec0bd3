//! The compiler's errors. `TRYBUILD=overwrite cargo test --test ui` rewrites the expected ones.

#[test]
fn each_mistake_is_reported_once_on_its_own_token() {
    trybuild::TestCases::new().compile_fail("ui/cases/*.rs");
}
