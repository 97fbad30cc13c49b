//! Compiles MOOT from `build.rs`.
