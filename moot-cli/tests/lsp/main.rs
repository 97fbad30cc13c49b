//! Talks to `moot lsp` over its standard streams, as an editor does.

#![cfg(unix)]

mod answers;
mod dynamic;
mod editing;
mod editor;
mod neovim;
mod numeric;
mod projects;
