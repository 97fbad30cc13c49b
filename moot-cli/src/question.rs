//! Analyses a program together with types that the command line spells.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use moot_compiler::Severity;
use moot_compiler::tools::{Encoding, Inspector, Type};

use crate::input::{Input, find_files};
use crate::overlay::Overlay;
use crate::report::{Reporter, to_standard_output};
use crate::toolchain::{self, Toolchain};

/// Prints what `reply` says about the types. A faulty program gets its reply too, since that may be
/// what explains the fault, and then its diagnostics.
pub fn answer(
    input: &Input,
    toolchain: &Toolchain,
    spellings: &[&str],
    reporter: &mut Reporter,
    reply: impl FnOnce(&mut Inspector, &[Type]) -> String + Send,
) -> Result<ExitCode> {
    let paths: Vec<PathBuf> = (1..=spellings.len()).map(|number| format!("<type {number}>").into()).collect();
    let questions: HashMap<_, _> =
        paths.iter().cloned().zip(spellings.iter().map(|it| Inspector::question(it))).collect();
    let files = [find_files(&input.paths, reporter)?, paths.clone()].concat();
    let compiler = toolchain.cxx(input, &[])?;
    let mut host = Overlay(&questions, toolchain::host(&compiler, toolchain.consulting()));
    let mut program = moot_compiler::analyse(&files, &compiler.options(input.target()), &mut host);
    let mut errors = program.diagnostics().to_vec();
    errors.retain(|it| it.severity() == Severity::Error);
    let text = program.inspect(Encoding::Utf8, |inspector| {
        let mut types = Vec::new();
        for (path, spelling) in paths.iter().zip(spellings) {
            let fault = errors
                .iter()
                .find(|it| it.span.is_some_and(|span| inspector.place_of_written(span).path == *path));
            types.push(inspector.asked_type(path).filter(|_| fault.is_none()).ok_or_else(|| {
                let fault = fault.filter(|it| it.code != moot_compiler::Code::Syntax);
                let lines = fault
                    .into_iter()
                    .flat_map(|it| [&it.message].into_iter().chain(it.notes.iter().map(|note| &note.text)));
                anyhow!(
                    "`{spelling}` is not a type of this program{}",
                    lines.map(|it| format!("\n  = {it}")).collect::<String>()
                )
            })?);
        }
        anyhow::Ok(reply(inspector, &types))
    })?;
    to_standard_output(&text)?;
    reporter.diagnostics(&mut program)?;
    Ok(ExitCode::SUCCESS)
}
