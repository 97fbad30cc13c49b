//! Builds real cargo projects with `moot-build`.

#![cfg(unix)]

mod bindings;
mod distribution;
mod dynamic;
mod faults;
mod flags;
mod linking;
mod lints;
mod paths;
mod project;
mod rebuilds;
mod targets;
