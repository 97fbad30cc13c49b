//! One build under cargo, from finding the files to the link directives.

mod capture;
mod crate_types;
mod directives;
mod features;
mod linking;
mod lints;
mod package;
mod profile;
mod shared_library;
mod startup;
mod toolchain;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use moot_compiler::{EmitOptions, Format, Program, Unit};

use crate::Build;
use crate::driver::{self, DiskHost, Object, ObjectBuilder, Rejected, SavedSettings, Task};
use crate_types::CrateTypes;
use linking::Library;
use moot_compiler::headers::Consulting;
use package::Package;
use startup::Startup;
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
    let folder = package.output.join(format!("{name}-build"));
    let builder = ObjectBuilder::open(&folder)?;
    let units = program.emit_units(&emit);
    let mut bindings = lints::without_forbidden(&program.rust_bindings(&emit), &package);
    driver::write_if_changed(&package.output.join(format!("{name}.h")), program.header(&emit).as_bytes())?;
    if settings.denies_warnings {
        program.deny_warnings();
        reject_if_faulty(&program)?;
    }
    directives::warn(&program.render(Format::Plain));

    let main = program.has_main().then(|| entry_point(&main_symbol));
    let native = Native { package: &package, toolchain: &toolchain, folder: &folder, prefix: &own_prefix };
    let library = native.link(&builder, main, units);
    let crate_types = CrateTypes::of(&package);
    if let Ok(library) = &library
        && !crate_types.is_loaded_by_the_rest()
    {
        bindings += &library.rust_items();
    }
    // A script may survive the lack of a C++ compiler, and its crate can then still be checked and documented.
    driver::write_if_changed(&package.output.join(format!("{name}.rs")), bindings.as_bytes())?;
    let library = library?;
    // Cargo warns of arguments for a `cdylib` that is not there.
    if crate_types.has("cdylib") {
        shared_library::offer(&program.exported_symbols(&emit), &library.archive, &folder, &package)?;
    }
    Ok(())
}

/// The part of a build that follows MOOT's own.
struct Native<'a> {
    package: &'a Package,
    toolchain: &'a Toolchain,
    folder: &'a Path,
    /// No other program's symbols start with it.
    prefix: &'a str,
}

impl Native<'_> {
    /// Compiles the entry point, the units and the user's own files, and has cargo link them.
    fn link(&self, builder: &ObjectBuilder, main: Option<Unit>, units: Vec<Unit>) -> Result<Library> {
        let Self { package, toolchain, folder, prefix } = *self;
        // A sanitiser gives every object a constructor, which must not bring a second `main` into a binary.
        let anchored = usize::from(main.is_some())..;
        let mut tasks =
            builder.write_units(&Vec::from_iter(main.into_iter().chain(units)), &toolchain.cxx)?;
        for file in toolchain.cc.get_files() {
            tasks.push(Task::new(toolchain.compiler_for(file), package.local(file)));
        }
        let startup = Startup::anchor(&mut tasks[anchored.clone()], prefix, folder.to_owned())?;
        let mut objects = builder.compile(&tasks, package.jobs, &|_, _| {})?;
        report(&objects, package);
        let (start, has_constructors) =
            startup.compile(&objects[anchored], &toolchain.cxx, package.is_for("apple"))?;
        objects.push(start);
        let mut library = Library::link(&format!("{prefix}program"), &objects, toolchain)?;
        if has_constructors {
            library.keep(&startup.symbol, package);
        }
        Ok(library)
    }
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
