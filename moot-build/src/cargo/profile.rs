//! Whether the profile wants `assert` and bounds checks.

use std::env;
use std::process::Command;

use super::package::Package;

/// The minor version of the first cargo that tells a build script about `debug-assertions`.
const FIRST_TO_TELL: u32 = 93;

/// Optimised builds drop their run-time checks, unless Rust keeps its debug assertions.
pub fn wants_checks() -> bool {
    if env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        return true;
    }
    if let Some(value) = Package::code_option("debug-assertions") {
        return !["n", "no", "off", "false"].contains(&value.as_str());
    }
    // An older cargo says only whether the profile descends from `dev`, which has them by default.
    env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_some()
        || (env::var("PROFILE").is_ok_and(|profile| profile == "debug")
            && cargo_minor_version().is_none_or(|minor| minor < FIRST_TO_TELL))
}

fn cargo_minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("CARGO")?).arg("--version").output().ok()?;
    String::from_utf8_lossy(&output.stdout).split('.').nth(1)?.parse().ok()
}
