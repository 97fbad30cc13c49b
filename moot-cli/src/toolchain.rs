//! Chooses the C++ compiler and its flags from the arguments and the environment.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Args;
use moot_build::driver::{Compiler, DiskHost};
use moot_compiler::headers::Consulting;

use crate::input::Input;

#[derive(Args)]
#[command(next_help_heading = "C++ compiler")]
pub struct Toolchain {
    /// The compiler's command [default: CXX, or c++]
    #[arg(long, value_name = "COMMAND")]
    cxx: Option<String>,

    /// Pass one argument to it, after those in CXXFLAGS
    #[arg(long = "cxxflag", value_name = "FLAG", allow_hyphen_values = true)]
    cxxflags: Vec<OsString>,

    /// Turn OpenMP on
    #[arg(long)]
    pub openmp: bool,

    /// Use every instruction that this machine has. The program may then not run on others
    #[arg(long, conflicts_with = "target")]
    native: bool,
}

impl Toolchain {
    /// The compiler for the generated code.
    pub fn cxx(&self, input: &Input, defaults: &[&str]) -> Result<Compiler> {
        Ok(self.own_cxx(input, defaults)?.with_needed_standard())
    }

    /// The compiler for the user's C++ files. The user's flags follow `defaults`, and so override them.
    pub fn own_cxx(&self, input: &Input, defaults: &[&str]) -> Result<Compiler> {
        let mut compiler = self.compiler(input, &["-std=c++17", "-Wno-psabi"], defaults)?;
        compiler.arguments.extend(words_of("CXXFLAGS")?);
        compiler.arguments.extend(self.cxxflags.iter().cloned().chain(input.flags()));
        Ok(compiler)
    }

    /// For a command that compiles nothing. A program with no foreign header then needs no compiler, unless
    /// the user names one or gives it flags.
    pub fn consulting(&self) -> Consulting {
        let is_named = self.cxx.is_some() || !self.cxxflags.is_empty() || self.openmp || self.native;
        let has_flags = env::var("CXXFLAGS").is_ok_and(|flags| !flags.trim().is_empty());
        if is_named || has_flags { Consulting::Always } else { Consulting::ForHeaders }
    }

    /// The same compiler reading C, so that one choice of compiler and target serves both languages.
    pub fn c(&self, input: &Input, defaults: &[&str]) -> Result<Compiler> {
        let mut compiler = self.compiler(input, &["-x", "c"], defaults)?;
        compiler.arguments.extend(words_of("CFLAGS")?.into_iter().chain(input.flags()));
        Ok(compiler)
    }

    fn compiler(&self, input: &Input, language: &[&str], defaults: &[&str]) -> Result<Compiler> {
        let named = self.cxx.clone().or_else(|| env::var("CXX").ok()).filter(|name| !name.trim().is_empty());
        let command = named.unwrap_or_else(|| default_command(input.target.as_deref()));
        let mut words = if Path::new(&command).is_file() {
            vec![command.clone().into()]
        } else {
            split("CXX", &command)?
        };
        // GCC has a program for each target, and Clang a flag.
        let is_clang = |word: &OsString| {
            Path::new(word).file_name().is_some_and(|name| name.to_string_lossy().contains("clang"))
        };
        if let (Some(triple), true) = (&input.target, words.iter().any(is_clang)) {
            words.push(format!("--target={triple}").into());
        }
        words.extend(language.iter().chain(defaults).map(Into::into));
        let is_x86 = env::consts::ARCH.starts_with("x86");
        words.extend(self.native.then(|| if is_x86 { "-march=native" } else { "-mcpu=native" }.into()));
        let program = words.remove(0);
        // Units name local headers by their way from the working folder.
        let placement = ["-iquote", ".", "-idirafter", "."].map(OsString::from).into();
        let mut compiler = Compiler { program, arguments: words, placement, environment: Vec::new() };
        if self.openmp {
            compiler.enable_openmp(compiler.arguments.len());
        }
        Ok(compiler)
    }
}

/// A host that asks `compiler`, and keeps the answers in the user's cache folder.
pub fn host(compiler: &Compiler, consulting: Consulting) -> DiskHost<'_> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let caches = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(".cache")));
    DiskHost::new(compiler, consulting, variable("MOOT_CACHE_DIR").or_else(|| Some(caches?.join("moot"))))
}

/// An environment variable's value, split as a shell would.
pub fn words_of(variable: &str) -> Result<Vec<OsString>> {
    split(variable, &env::var(variable).unwrap_or_default())
}

fn split(variable: &str, text: &str) -> Result<Vec<OsString>> {
    let words =
        shlex::split(text).ok_or_else(|| anyhow!("{variable} has a quote that is not closed: {text}"))?;
    Ok(words.into_iter().map(OsString::from).collect())
}

/// The first installed of the usual compilers, or else the one to ask the user for.
fn default_command(target: Option<&str>) -> String {
    let candidates = match target {
        Some(triple) => {
            let mingw = triple.replace("-pc-windows-gnu", "-w64-mingw32");
            let without_vendor = mingw.replace("-unknown-", "-").replace("-pc-", "-");
            let gnu = without_vendor.replace("riscv64gc-", "riscv64-").replace("armv7-", "arm-");
            let mut names = vec![format!("{gnu}-g++"), format!("{triple}-g++")];
            // Debian's tools for musl have no C++ run-time library, and plain MOOT needs none.
            names.extend(triple.contains("musl").then(|| format!("{gnu}-gcc")));
            names.push("clang++".to_owned());
            names
        }
        None => ["c++", "g++", "clang++"].map(str::to_owned).into(),
    };
    candidates.iter().find(|name| Compiler::is_installed(name)).unwrap_or(&candidates[0]).clone()
}
