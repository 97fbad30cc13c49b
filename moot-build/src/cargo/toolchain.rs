//! The compilers and archiver that `cc` chooses for cargo's target and profile.
//!
//! `cc` supplies the command lines but does not run them, as it would compile every file every time.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Result, ensure};

use super::package::Package;
use super::profile;
use crate::Build;
use crate::driver::Compiler;

pub struct Toolchain {
    /// For the generated code.
    pub cxx: Compiler,
    /// For the user's C++ files, which keep an older standard if the flags name one.
    own_cxx: Compiler,
    /// Present if one of the user's files is C.
    c: Option<Compiler>,
    pub cc: cc::Build,
    pub openmp_library: Option<&'static str>,
}

impl Toolchain {
    pub fn new(settings: &Build, package: &Package, shared_folders: &[PathBuf]) -> Result<Self> {
        let mut cc = settings.cc.clone();
        cc.includes(shared_folders);
        // Its guesses about a missing compiler would bury the one error that says so.
        let mut quiet = cc.clone();
        quiet.cargo_warnings(false);
        let tool = quiet.try_get_compiler()?;
        ensure!(
            !tool.is_like_msvc(),
            "`{}` takes MSVC's flags, and MOOT needs a compiler that takes GCC's: name g++ or clang++ in CXX",
            tool.path().display()
        );
        let own_cxx = compiler(&tool, settings, package);
        let c = if settings.cc.get_files().any(is_c) {
            Some(compiler(&quiet.cpp(false).std("gnu17").try_get_compiler()?, settings, package))
        } else {
            None
        };
        let openmp_library = settings.openmp.then(|| if tool.is_like_clang() { "omp" } else { "gomp" });
        Ok(Self { cxx: own_cxx.with_needed_standard(), own_cxx, c, cc, openmp_library })
    }

    pub fn compiler_for(&self, file: &Path) -> &Compiler {
        self.c.as_ref().filter(|_| is_c(file)).unwrap_or(&self.own_cxx)
    }

    /// Where the C++ compiler keeps one of its own libraries. The linker that rustc runs may not look there.
    pub fn library_folder(&self, name: &str) -> Option<PathBuf> {
        let ask = |question: &str| {
            let answer = self.cxx.command().arg(question).output().ok()?;
            Some(PathBuf::from(String::from_utf8(answer.stdout).ok()?.trim_end()))
        };
        let file = format!("lib{name}{}", env::consts::DLL_SUFFIX);
        let direct = ask(&format!("-print-file-name={file}")).filter(|path| path.is_absolute());
        // Clang keeps it two levels above its resources, and does not say so when asked.
        let library = direct.or_else(|| Some(ask("-print-resource-dir")?.join("../..").join(&file)))?;
        let found = fs::canonicalize(library.parent()?).ok().filter(|_| library.exists());
        found.or_else(|| Some(self.cxx.separate_openmp()?.join("lib")))
    }
}

fn compiler(tool: &cc::Tool, settings: &Build, package: &Package) -> Compiler {
    let command = tool.to_command();
    // The command is any wrapper's words and then the tool's flags. Ours go between, so the user's win.
    let mut arguments: Vec<OsString> = command.get_args().map(OsStr::to_owned).collect();
    arguments.truncate(arguments.len() - tool.args().len());
    // GCC notes every by-value parameter that a release of long ago passed differently.
    arguments.push("-Wno-psabi".into());
    let chooses_processor =
        |flag: &OsString| ["-march=", "-mcpu="].iter().any(|start| flag.to_string_lossy().starts_with(start));
    if !tool.args().iter().any(chooses_processor) {
        arguments.extend(package.feature_flags().into_iter().map(OsString::from));
    }
    if !profile::wants_checks() {
        arguments.push("-DNDEBUG".into());
    }
    let ours_end = arguments.len();
    for flag in tool.args() {
        let is_folder = arguments.last().is_some_and(|previous| previous == "-I");
        let is_ours = is_folder && !Path::new(flag).starts_with("/usr");
        arguments.push(if is_ours { package.local(Path::new(flag)).into() } else { flag.clone() });
    }
    // With `-flto` an object holds the compiler's own intermediate code. rustc's linker can read only Clang's,
    // and only when it is set up for that. A response file could hold the flag.
    let may_defer =
        |flag: &OsString| ["-flto", "@"].iter().any(|start| flag.to_string_lossy().starts_with(start));
    let is_readable = tool.is_like_clang() && Package::code_option("linker-plugin-lto").is_some();
    if arguments.iter().any(may_defer) && !is_readable {
        arguments.push("-fno-lto".into());
    }
    let placement = vec![
        "-iquote".into(),
        ".".into(),
        // A header whose path has a `"` is named in angle brackets.
        "-idirafter".into(),
        ".".into(),
        "-I".into(),
        package.output.clone().into(),
        prefix_map(&package.root, &package.place_in_workspace()),
        prefix_map(&package.output, Path::new("OUT_DIR")),
        // That is how the compiler spells the path of a header that `-include` names.
        prefix_map(&Path::new(".").join(&package.output), Path::new("OUT_DIR")),
    ];
    let mut environment: Vec<_> = tool.get_envs().map(|(name, value)| (name.into(), value.into())).collect();
    // Compilers take the working folder's name from PWD, which may lead here through a link.
    environment.push(("PWD".into(), OsString::new()));
    let mut compiler =
        Compiler { program: command.get_program().to_owned(), arguments, placement, environment };
    if settings.openmp {
        compiler.enable_openmp(ours_end);
    }
    compiler.vectorise(|_| tool.is_like_gnu());
    compiler
}

/// Keeps the folder `from` out of debug information and `__FILE__`.
fn prefix_map(from: &Path, to: &Path) -> OsString {
    [OsStr::new("-ffile-prefix-map="), from.as_os_str(), OsStr::new("="), to.as_os_str()]
        .into_iter()
        .collect()
}

fn is_c(file: &Path) -> bool {
    file.extension() == Some(OsStr::new("c"))
}
