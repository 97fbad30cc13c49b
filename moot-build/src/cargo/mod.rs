//! One build under cargo, from finding the files to the link directives.

mod directives;
mod features;
mod package;
mod toolchain;

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use moot_compiler::{EmitOptions, Format, Program, Unit};

use crate::Build;
use crate::driver::{self, DiskHost, Object, ObjectBuilder, Rejected, SavedSettings, Task};
use moot_compiler::headers::Consulting;
use package::Package;
use toolchain::Toolchain;

pub fn build(settings: &Build) -> Result<()> {
    let package = Package::from_environment()?;
    let Build { name, .. } = settings;
    ensure!(
        !name.is_empty() && driver::is_identifier_prefix(name),
        "the name `{name}` is not an identifier: use letters, digits and `_`"
    );
    let own_prefix = package.symbol_prefix(name);
    let symbol_prefix = settings.symbol_prefix.clone().unwrap_or_else(|| own_prefix.clone());
    ensure!(
        driver::is_identifier_prefix(&symbol_prefix),
        "the symbol prefix `{symbol_prefix}` cannot start an identifier: use letters, digits and `_`"
    );

    let files = find_files(settings, &package)?;
    let toolchain = Toolchain::new(settings, &package, &package.share_folders(&settings.published)?)?;
    let options = toolchain.cxx.options(package.target()?);
    let [sources, excluded] = [&settings.sources, &settings.excluded]
        .map(|paths| paths.iter().map(|path| package.local(path)).collect::<Vec<_>>());
    SavedSettings::save(&package.output, name, &package.name, [&sources, &excluded], &options)?;
    let mut host =
        DiskHost::new(&toolchain.cxx, Consulting::Always, Some(package.output.join("moot-answers")));
    let mut program = moot_compiler::analyse(&files, &options, &mut host);
    // A script may survive the error from `try_compile`, and must then run again after an edit.
    package.watch(program.inputs());
    reject_if_faulty(&program)?;

    let main_symbol = format!("{own_prefix}main");
    let emit = EmitOptions {
        single_use_jobs: None,
        symbol_prefix,
        namespace_suffix: own_prefix.clone(),
        main_symbol: Some(main_symbol.clone()),
        header_root: None,
        optimised: toolchain.cxx.optimises(),
    };
    let builder = ObjectBuilder::open(&package.output.join(format!("{name}-build")))?;
    let mut units = program.emit_units(&emit);
    for (kind, text) in [("rs", program.rust_bindings(&emit)), ("h", program.header(&emit))] {
        driver::write_if_changed(&package.output.join(format!("{name}.{kind}")), text.as_bytes())?;
    }
    if settings.denies_warnings {
        program.deny_warnings();
        reject_if_faulty(&program)?;
    }
    directives::warn(&program.render(Format::Plain));

    if program.has_main() {
        units.push(entry_point(&main_symbol));
    }
    let mut tasks = builder.write_units(&units, &toolchain.cxx)?;
    for file in settings.cc.get_files() {
        tasks.push(Task::new(toolchain.compiler_for(file), package.local(file)));
    }
    let objects = builder.compile(&tasks, package.jobs, &|_, _| {})?;
    report(&objects, &package);
    toolchain.link(&format!("{own_prefix}program"), &objects).context("cannot make the static library")
}

fn find_files(settings: &Build, package: &Package) -> Result<Vec<PathBuf>> {
    let mut roots: Vec<_> = settings.sources.iter().map(|path| package.local(path)).collect();
    if roots.is_empty() {
        roots.push(PathBuf::from("."));
    }
    let sources = driver::find_sources(&roots, &settings.excluded, Some(&package.output))?;
    package.watch(&sources.watched);
    for warning in sources.warnings.iter() {
        directives::warn(warning);
    }
    if sources.files.is_empty() {
        if settings.sources.is_empty() {
            bail!(
                "no `.moot` files in the package `{}`: add one, such as `src/lib.moot` \
                 (`target`, hidden folders and nested packages are not searched)",
                package.name
            );
        }
        let roots: Vec<_> = roots.iter().map(|root| format!("`{}`", root.display())).collect();
        bail!("no `.moot` files in {}", roots.join(" or "));
    }
    Ok(sources.files)
}

fn reject_if_faulty(program: &Program) -> Result<()> {
    if program.has_errors() { Err(Rejected(program.render(Format::Plain)).into()) } else { Ok(()) }
}

/// A C `main` in an archive member of its own. The linker takes it only for a `#![no_main]` binary.
fn entry_point(main_symbol: &str) -> Unit {
    let text = format!(
        "extern \"C\" int {main_symbol}(int, char **);\n\
         int main(int count, char **arguments) {{ return {main_symbol}(count, arguments); }}\n"
    );
    Unit { name: "entry-point".to_owned(), text, reads_lines: false }
}

/// Watches the headers that the compiler read, and shows its warnings.
fn report(objects: &[Object], package: &Package) {
    let mut inputs: Vec<_> = objects.iter().flat_map(Object::editable_inputs).collect();
    inputs.sort();
    inputs.dedup();
    package.watch(inputs);
    driver::distinct_messages(objects).for_each(directives::warn);
}
