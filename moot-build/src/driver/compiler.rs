//! A C or C++ compiler with GCC's command line.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use anyhow::{Result, anyhow};
use moot_compiler::{Options, Target};

const VECTOR_FLAGS: [&str; 3] =
    ["-ftree-vectorize", "-fvect-cost-model=dynamic", "--param=vect-max-version-for-alias-checks=200"];

/// A compiler and the flags that every run of it gets.
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    pub program: OsString,
    /// These start with the real compiler where `program` is a wrapper such as `ccache`.
    pub arguments: Vec<OsString>,
    /// Flags that name where the build happens but do not change its result.
    pub placement: Vec<OsString>,
    pub environment: Vec<(OsString, OsString)>,
}

impl Compiler {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).args(&self.placement).envs(self.environment.iter().cloned());
        command.stdin(Stdio::null());
        command
    }

    /// Runs one of this compiler's commands to its end.
    pub fn run(&self, command: &mut Command) -> Result<Output> {
        command.output().map_err(|error| {
            let program = self.program.display();
            match error.kind() {
                io::ErrorKind::NotFound => anyhow!(
                    "cannot find the C++ compiler `{program}`: install g++ or clang++, or name one in CXX"
                ),
                _ => anyhow!("cannot run the C++ compiler `{program}`: {error}"),
            }
        })
    }

    /// MOOT takes its macros and include folders from the C++ flags, so that the two cannot disagree.
    pub fn options(&self, target: Target) -> Options {
        let mut options = Options { target, ..Options::default() };
        let hidden = [
            "-include",
            "--include",
            "-imacros",
            "-Wp,",
            "-Xpreprocessor",
            "-Xclang",
            "@",
            "--config",
            "-specs",
        ];
        options.has_hidden_input =
            self.flags().any(|flag| hidden.iter().any(|start| flag.starts_with(start)));
        options.has_openmp = self.flags().any(|flag| flag.starts_with("-fopenmp"));
        let mut system_folders = Vec::new();
        let mut arguments = self.arguments.iter().map(|argument| argument.to_string_lossy());
        while let Some(argument) = arguments.next() {
            let flags = ["-D", "-U", "-I", "-iquote", "-isystem"];
            let Some(flag) = flags.into_iter().find(|flag| argument.starts_with(flag)) else { continue };
            let value = match &argument[flag.len()..] {
                "" => arguments.next().unwrap_or_default().into_owned(),
                attached => attached.to_owned(),
            };
            match flag {
                "-D" | "-U" => {
                    let (name, body) = value.split_once('=').unwrap_or((&value, "1"));
                    options.defines.retain(|(defined, _)| defined != name);
                    if flag == "-D" {
                        options.defines.push((name.to_owned(), body.to_owned()));
                    }
                }
                "-isystem" => system_folders.push(PathBuf::from(value)),
                _ => options.include_dirs.push(PathBuf::from(value)),
            }
        }
        options.include_dirs.append(&mut system_folders);
        options
    }

    /// The same compiler, with C++17 in place of an older standard, which cannot compile the generated code.
    pub fn with_needed_standard(&self) -> Self {
        let (mut standard, mut flags) = (None, self.flags());
        while let Some(flag) = flags.next() {
            standard = match flag {
                "-ansi" | "--ansi" => Some("c++98"),
                "--std" => flags.next(),
                _ => flag.strip_prefix("-std=").or(flag.strip_prefix("--std=")).or(standard),
            };
        }
        let mut compiler = self.clone();
        if let Some((dialect, "98" | "03" | "0x" | "11" | "1y" | "14")) =
            standard.and_then(|it| it.split_once("++"))
        {
            compiler.arguments.push(format!("-std={dialect}++17").into());
        }
        compiler
    }

    pub fn optimises(&self) -> bool {
        self.flags().filter(|flag| flag.starts_with("-O")).last().is_some_and(|level| level != "-O0")
    }

    /// Has GCC vectorise at `-O2` as it does at `-O3`, and also loops over as many arrays as a `Soa` has, for which it
    /// must test at run time that they do not overlap. Clang needs no flag. The user's own flags about vectors stand.
    pub fn vectorise(&mut self, is_gcc: impl FnOnce(&Self) -> bool) {
        let level = self.flags().filter(|flag| flag.starts_with("-O")).last();
        let is_for_speed = level.is_some_and(|level| ["-O2", "-O3", "-Ofast"].contains(&level));
        let is_said = self.flags().any(|flag| ["-vectorize", "vect-"].iter().any(|word| flag.contains(word)));
        if is_for_speed && !is_said && is_gcc(self) {
            self.arguments.extend(VECTOR_FLAGS.map(OsString::from));
        }
    }

    /// Only GCC takes the flags of [`Self::vectorise`].
    pub fn takes_vector_flags(&self) -> bool {
        self.takes(&[&VECTOR_FLAGS[..], &["-Werror"]].concat())
    }

    /// Whether it preprocesses an empty file with these flags.
    pub(super) fn takes(&self, flags: &[&str]) -> bool {
        let is_cxx = self.flags().any(|flag| flag.starts_with("-std=") && flag.contains("++"));
        let mut command = self.command();
        self.run(command.args(flags).args(["-E", "-x", if is_cxx { "c++" } else { "c" }, "-"]))
            .is_ok_and(|it| it.status.success())
    }

    /// Whether an object may say on which line each thing stands. A response file could hold any flag.
    pub(super) fn records_lines(&self) -> bool {
        let recorders = ["-g", "-fsanitize", "-fprofile", "-fcoverage", "-ftest", "--coverage", "-flto", "@"];
        self.flags().any(|flag| flag != "-g0" && recorders.iter().any(|start| flag.starts_with(start)))
    }

    pub(super) fn flags(&self) -> impl Iterator<Item = &str> {
        self.arguments.iter().filter_map(|argument| argument.to_str())
    }

    /// Text that differs whenever the compiler, its flags or its search paths do.
    pub(super) fn identity(&self) -> Result<String> {
        let version = self.run(self.command().arg("--version"))?;
        let version = String::from_utf8_lossy(&version.stdout);
        let executables = [Some(&self.program), self.arguments.first()].map(|name| {
            let metadata = fs::metadata(find_program(name?)?).ok()?;
            Some((metadata.len(), metadata.modified().ok()))
        });
        let variables = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "COMPILER_PATH", "SDKROOT"];
        let Self { program, arguments, environment, placement: _ } = self;
        let responses: Vec<_> =
            self.flags().filter_map(|flag| fs::read(flag.strip_prefix('@')?).ok()).collect();
        Ok(format!(
            "{:?}",
            (program, arguments, environment, version, executables, responses, variables.map(env::var_os))
        ))
    }

    /// Whether a program of this name can be run.
    pub fn is_installed(name: impl AsRef<OsStr>) -> bool {
        find_program(name.as_ref()).is_some_and(|path| path.is_file())
    }
}

fn find_program(name: &OsStr) -> Option<PathBuf> {
    if Path::new(name).components().count() > 1 {
        return Some(PathBuf::from(name));
    }
    let names = [name.to_owned(), [name, OsStr::new(env::consts::EXE_SUFFIX)].join(OsStr::new(""))];
    let paths = env::split_paths(&env::var_os("PATH")?).collect::<Vec<_>>();
    paths.iter().flat_map(|folder| names.iter().map(|name| folder.join(name))).find(|path| path.is_file())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_gcc_is_told_to_vectorise_and_only_for_speed() {
        let is_told = |flags: &str, is_gcc| {
            let mut compiler =
                Compiler { arguments: flags.split(' ').map(OsString::from).collect(), ..Compiler::default() };
            compiler.vectorise(|_| is_gcc);
            compiler.flags().any(|flag| flag == VECTOR_FLAGS[1])
        };
        assert!(is_told("-O2", true) && is_told("-O0 -O3", true));
        assert!(
            !is_told("-O2", false) && !is_told("-O2 -Os", true) && !is_told("-O2 -fno-tree-vectorize", true)
        );
    }

    #[test]
    fn only_a_standard_before_17_is_raised() {
        let last_flag = |flags: &str| {
            let compiler =
                Compiler { arguments: flags.split(' ').map(OsString::from).collect(), ..Compiler::default() };
            compiler.with_needed_standard().flags().last().unwrap().to_owned()
        };
        assert_eq!(last_flag("-std=c++17 -std=gnu++14 -g"), "-std=gnu++17");
        assert_eq!(last_flag("--std c++0x"), "-std=c++17");
        assert_eq!(last_flag("-std=c++20 -ansi"), "-std=c++17");
        assert_eq!(last_flag("-std=c++11 -std=c++20 -g"), "-g");
    }

    #[test]
    fn moot_sees_the_macros_and_folders_of_the_flags() {
        let flags = "-O2 -DA -D B=2 -DC=x=y -DGONE -UGONE -DA=3 -isystem system -Ifirst -I second";
        let compiler =
            Compiler { arguments: flags.split(' ').map(OsString::from).collect(), ..Compiler::default() };
        let options = compiler.options(Target::host());
        let defines: Vec<_> = options.defines.iter().map(|(name, body)| format!("{name}:{body}")).collect();
        assert_eq!(defines, ["B:2", "C:x=y", "A:3"]);
        assert_eq!(options.include_dirs, ["first", "second", "system"].map(PathBuf::from));
    }
}
