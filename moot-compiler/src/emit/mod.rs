//! The C++.

use crate::program::Program;
use std::path::PathBuf;

#[derive(Clone, Default)]
pub struct EmitOptions {
    pub symbol_prefix: String,
    pub main_symbol: Option<String>,
    pub header_root: Option<PathBuf>,
}

pub struct Unit {
    pub name: String,
    pub text: String,
}

pub fn whole(_: &mut Program, _: &EmitOptions) -> String {
    todo!()
}

pub fn units(_: &mut Program, _: &EmitOptions) -> Vec<Unit> {
    todo!()
}
