//! Talks to `moot lsp` over its standard streams, as an editor does.

#![cfg(unix)]

mod answers;
mod capabilities;
mod dynamic;
mod editing;
mod editor;
mod fixes;
mod numeric;
mod projects;
mod rename;
mod renamed_programs;
mod set_ups;
mod signatures;
mod symbols;
mod wire;
