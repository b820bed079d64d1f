//! The size of random tests. The integration tests include this file too.

/// How many random cases a test runs if CI runs `in_ci` of them. CI sets `GIDLP_TEST_SCALE=4`, and
/// the number is in proportion to that variable. Without it, a sixteenth of CI's cases are run.
pub fn scaled(in_ci: u64) -> u64 {
    match std::env::var("GIDLP_TEST_SCALE") {
        Ok(scale) => in_ci * scale.parse::<u64>().expect("GIDLP_TEST_SCALE is a whole number") / 4,
        Err(_) => in_ci.div_ceil(16),
    }
}
