//! Gets the program into every target of the package that uses it.
//!
//! Where a package has a library, cargo passes a build script's libraries to that target alone. So the
//! bindings name them again, for the binaries, tests, examples and benchmarks that include them. One that also
//! uses the library has the archive twice, and the linker takes each member once.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::capture;
use super::package::Package;
use super::toolchain::Toolchain;
use crate::driver::Object;

pub struct Library {
    pub archive: PathBuf,
    /// What the bindings link, in the form of rustc's `-l`.
    named: Vec<String>,
    /// A symbol that must be linked even if nothing uses it.
    kept: Option<String>,
}

impl Library {
    /// Archives the objects as `name`, and tells cargo to link that and what it needs.
    pub fn link(name: &str, objects: &[Object], toolchain: &Toolchain) -> Result<Self> {
        let paths = objects.iter().map(|object| &object.path);
        let archive =
            toolchain.cc.try_create_archive(name, paths).context("cannot make the static library")?;
        let (result, printed) = capture::output_of(|| {
            cc::try_emit_link_directives(&toolchain.cc, &archive).map(|()| link_openmp(toolchain))
        })?;
        result?;
        let mut named = plain_libraries(&printed);
        // A build script that has changed how the archive is linked is left in charge.
        if !named.contains(&format!("static={name}")) {
            named.clear();
        }
        Ok(Self { archive, named, kept: None })
    }

    /// Has each executable and shared library that links the archive take the member that defines `symbol`.
    pub fn keep(&mut self, symbol: &str, package: &Package) {
        if self.named.is_empty() {
            return;
        }
        self.kept = Some(symbol.to_owned());
        // This serves the targets that do not include the bindings. Apple's linker would refuse those that
        // lack the archive.
        if package.links_elf() || package.is_for("windows") {
            println!("cargo::rustc-link-arg=-u{}", package.linker_name(symbol));
        }
    }

    /// The end of the Rust bindings.
    pub fn rust_items(&self) -> String {
        let mut text =
            String::from("\n#[allow(unsafe_code, clippy::all, clippy::restriction)]\nconst _: () = {\n");
        for library in &self.named {
            text += &match library.split_once('=') {
                Some((kind, name)) => format!("    #[link(name = {name:?}, kind = {kind:?})]\n"),
                None => format!("    #[link(name = {library:?})]\n"),
            };
        }
        text += "    unsafe extern \"C\" {}\n";
        if let Some(symbol) = &self.kept {
            text += &format!(
                "    unsafe extern \"C\" {{\n        #[link_name = {symbol:?}]\n        \
                 safe static MOOT_START: u8;\n    }}\n    #[used]\n    static MOOT_KEPT: &u8 = &MOOT_START;\n"
            );
        }
        text + "};\n"
    }
}

fn link_openmp(toolchain: &Toolchain) {
    let Some(name) = toolchain.openmp_library else { return };
    if let Some(folder) = toolchain.library_folder(name).as_deref().map(Path::display) {
        println!("cargo::rustc-link-search=native={folder}");
    }
    println!("cargo::rustc-link-lib={name}");
}

/// The libraries in cargo's directives. rustc refuses a second mention of one that has modifiers.
fn plain_libraries(directives: &str) -> Vec<String> {
    let instructions = directives.lines().filter_map(|line| line.strip_prefix("cargo:"));
    let libraries =
        instructions.filter_map(|line| line.trim_start_matches(':').strip_prefix("rustc-link-lib="));
    libraries.filter(|library| !library.contains(':')).map(str::to_owned).collect()
}
