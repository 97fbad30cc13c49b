//! Each case under `tests/cases` does what its comments say. `tests/cases/README.md` lists those.
//! `MOOT_CASES=text` runs the cases whose path below that folder has the text.

mod cases {
    pub mod expectations;
    pub mod finding;
    pub mod judging;
    mod runner_tests;
    pub mod toolchain;
}
mod support;

use cases::{finding, judging};
use support::{check_each, programs_root};

#[test]
fn cases_do_what_they_say() {
    let selection = std::env::var("MOOT_CASES").unwrap_or_default();
    let cases = finding::cases(&programs_root().join("tests/cases"), &selection);
    assert!(!cases.is_empty(), "no case has `{selection}` in its path");
    check_each(cases, |case| judging::judge(case));
}
