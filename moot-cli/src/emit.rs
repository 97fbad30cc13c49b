//! `moot emit`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use moot_build::driver::{self, depfile};
use moot_compiler::EmitOptions;
use moot_compiler::headers::Consulting;

use crate::input::{self, Input};
use crate::report::{self, Reporter};
use crate::toolchain::{self, Toolchain};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,

    /// Write the C++ here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Also write the header through which C and C++ call the exports
    #[arg(long, value_name = "FILE")]
    header: Option<PathBuf>,

    /// Also write the Rust bindings
    #[arg(long, value_name = "FILE")]
    bindings: Option<PathBuf>,

    /// Also write the files that the output depends on, in Make's syntax
    #[arg(long, value_name = "FILE", requires = "output")]
    depfile: Option<PathBuf>,

    /// Start the linker symbol of each export with this
    #[arg(long, value_name = "PREFIX", value_parser = symbol_prefix)]
    symbol_prefix: Option<String>,

    #[command(flatten)]
    toolchain: Toolchain,
}

pub fn run(arguments: &Arguments, reporter: &mut Reporter) -> Result<ExitCode> {
    let Arguments { input, output, .. } = arguments;
    let files = input::find_files(&input.paths, reporter)?;
    let compiler = arguments.toolchain.cxx(input, &[])?;
    let options = compiler.options(input.target());
    let mut program =
        moot_compiler::analyse(&files, &options, &mut toolchain::host(&compiler, Consulting::Always));

    let emit = EmitOptions {
        symbol_prefix: arguments.symbol_prefix.clone().unwrap_or_default(),
        header_root: output.as_deref().and_then(way_back),
        namespace_suffix: arguments.symbol_prefix.clone().unwrap_or_default(),
        ..EmitOptions::default()
    };
    let (mut code, mut outputs) = (String::new(), Vec::new());
    if !program.has_errors() {
        code = program.emit(&emit);
        if let Some(path) = &arguments.header {
            let emit = EmitOptions { header_root: way_back(path), ..emit.clone() };
            outputs.push((path, program.header(&emit).into_bytes()));
        }
        if let Some(path) = &arguments.bindings {
            outputs.push((path, program.rust_bindings(&emit).into_bytes()));
        }
    }
    reporter.diagnostics(&mut program)?;

    if let Some(output) = output {
        if let Some(path) = &arguments.depfile {
            outputs.push((path, depfile::write(output, program.inputs())));
        }
        // The C++ comes last: build systems take its date to mean that all is done.
        outputs.push((output, code.clone().into_bytes()));
    }
    outputs.iter().try_for_each(|(path, _)| input::protect_sources(path, program.inputs()))?;
    outputs.iter().try_for_each(|(path, bytes)| driver::write_atomically(path, bytes))?;
    if output.is_none() {
        report::to_standard_output(&code)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The way from the output's folder to the working folder, by which the output finds local headers.
fn way_back(output: &Path) -> Option<PathBuf> {
    let folder = fs::canonicalize(output.parent()?).ok()?;
    let here = fs::canonicalize(".").ok()?;
    (folder != here && !folder.starts_with("/dev")).then(|| driver::relative_path(&here, &folder))
}

fn symbol_prefix(text: &str) -> Result<String, &'static str> {
    if driver::is_identifier_prefix(text) { Ok(text.to_owned()) } else { Err("it must start an identifier") }
}
