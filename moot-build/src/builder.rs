use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::Error;

/// The settings for compiling one MOOT program. Relative paths start at the package's folder.
///
/// ```no_run
/// moot_build::Build::new()
///     .source("kernels")
///     .include("vendor/include")
///     .define("BLOCK", "64")
///     .file("src/solver.cpp")
///     .openmp(true)
///     .compile();
/// ```
#[derive(Clone, Debug)]
pub struct Build {
    pub(crate) name: String,
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) excluded: Vec<PathBuf>,
    pub(crate) published: Vec<PathBuf>,
    pub(crate) symbol_prefix: Option<String>,
    pub(crate) openmp: bool,
    pub(crate) denies_warnings: bool,
    pub(crate) cc: cc::Build,
}

impl Build {
    /// The settings that [`compile`](crate::compile) uses.
    pub fn new() -> Self {
        let mut cc = cc::Build::new();
        cc.cpp(true).std("c++17");
        Self {
            name: "moot".to_owned(),
            sources: Vec::new(),
            excluded: Vec::new(),
            published: Vec::new(),
            symbol_prefix: None,
            openmp: false,
            denies_warnings: false,
            cc,
        }
    }

    /// Adds a `.moot` file, or a folder to search. Without any, the whole package is searched.
    pub fn source(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.sources.push(path.as_ref().to_owned());
        self
    }

    /// Leaves a file or folder out of the search. An `#include` can still reach it.
    pub fn exclude(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.excluded.push(path.as_ref().to_owned());
        self
    }

    /// Adds a folder in which `#include` looks for headers and `.moot` files.
    pub fn include(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.cc.include(folder);
        self
    }

    /// Defines a macro for MOOT, C and C++ alike. A value of `None` means `1`.
    pub fn define<'a>(&mut self, name: &str, value: impl Into<Option<&'a str>>) -> &mut Self {
        self.cc.define(name, value);
        self
    }

    /// Adds a C or C++ file to compile and link. It reaches the exports through `#include "moot.h"`.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.cc.file(path);
        self
    }

    /// Adds one argument for the C and C++ compilers.
    pub fn flag(&mut self, flag: impl AsRef<OsStr>) -> &mut Self {
        self.cc.flag(flag);
        self
    }

    /// Compiles with OpenMP and links its run-time library. Off by default.
    pub fn openmp(&mut self, enabled: bool) -> &mut Self {
        self.openmp = enabled;
        self
    }

    /// Makes errors of MOOT's own warnings. Off by default.
    pub fn deny_warnings(&mut self, denied: bool) -> &mut Self {
        self.denies_warnings = denied;
        self
    }

    /// Names the generated files `NAME.rs` and `NAME.h`, in place of `moot.rs` and `moot.h`.
    ///
    /// A package that compiles several programs gives each its own name.
    pub fn name(&mut self, name: &str) -> &mut Self {
        self.name = name.to_owned();
        self
    }

    /// Sets what the linker symbol of each export starts with.
    ///
    /// The default is made from the package's name and version, so that no two crates clash. The
    /// generated bindings and header hide it. With `""` each symbol is the export's own name.
    pub fn symbol_prefix(&mut self, prefix: &str) -> &mut Self {
        self.symbol_prefix = Some(prefix.to_owned());
        self
    }

    /// Puts a folder on the include path of this program and of the packages that depend on this one.
    ///
    /// Cargo passes it on only if `Cargo.toml` has a `links` key.
    pub fn publish(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.published.push(folder.as_ref().to_owned());
        self
    }

    /// The `cc` settings, for all else. Macros and include folders set there reach MOOT too.
    pub fn cc(&mut self) -> &mut cc::Build {
        &mut self.cc
    }

    /// Builds the program. On a fault, prints the report and ends the build script with status 1.
    pub fn compile(&self) {
        if let Err(error) = self.try_compile() {
            eprintln!("{error}");
            std::process::exit(1);
        }
    }

    /// Builds the program, writes its bindings and header, and prints cargo's directives.
    ///
    /// # Errors
    ///
    /// If the program is faulty, no `.moot` file is found, or the C++ compiler is missing or fails.
    pub fn try_compile(&self) -> Result<(), Error> {
        crate::cargo::build(self).map_err(Error)
    }
}

impl Default for Build {
    fn default() -> Self {
        Self::new()
    }
}
