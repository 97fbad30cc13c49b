//! What cargo tells a build script about its package.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};
use moot_compiler::Target;

use super::{directives, features};
use crate::driver::relative_path;

pub struct Package {
    pub name: String,
    version: String,
    /// The canonical working folder, which cargo makes the package's.
    pub root: PathBuf,
    /// `OUT_DIR`, seen from `root`.
    pub output: PathBuf,
    pub jobs: usize,
}

impl Package {
    pub fn from_environment() -> Result<Self> {
        let output = env::var_os("OUT_DIR").ok_or_else(|| not_under_cargo("OUT_DIR"))?;
        let output = fs::canonicalize(output).context("cannot find OUT_DIR")?;
        let root = fs::canonicalize(".").context("cannot find the working folder")?;
        Ok(Self {
            name: variable("CARGO_PKG_NAME")?,
            version: variable("CARGO_PKG_VERSION")?,
            output: relative_path(&output, &root),
            root,
            jobs: env::var("NUM_JOBS").ok().and_then(|jobs| jobs.parse().ok()).unwrap_or(1),
        })
    }

    /// `path` seen from the package's folder, so that the output is the same in every checkout.
    pub fn local(&self, path: &Path) -> PathBuf {
        match fs::canonicalize(path) {
            Ok(canonical) if path.is_absolute() => relative_path(&canonical, &self.root),
            _ => path.to_owned(),
        }
    }

    /// Asks for another run when one of `paths` changes. What the script itself writes is left out, or
    /// cargo would find it newer than the last run every time.
    pub fn watch<'a>(&self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        for path in paths.into_iter().filter(|path| !self.local(path).starts_with(&self.output)) {
            directives::watch(path);
        }
    }

    /// A prefix that no other package, version or program of this package has.
    pub fn symbol_prefix(&self, program: &str) -> String {
        let words = format!("{program}_{}_{}_", self.name, self.version);
        let spell = |letter: char| match letter {
            _ if letter.is_ascii_alphanumeric() => letter.to_string(),
            _ if letter.is_ascii() => "_".to_owned(),
            _ => format!("u{:x}", u32::from(letter)),
        };
        words.chars().map(spell).collect()
    }

    pub fn target(&self) -> Result<Target> {
        let triple = variable("TARGET")?;
        let target = Target::from_triple(&triple)
            .ok_or_else(|| anyhow!("MOOT does not know the target `{triple}`"))?;
        let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
        Ok(target.with_features(&features.split(',').collect::<Vec<_>>()))
    }

    /// The flags that give the C++ the instructions that Rust may use.
    pub fn feature_flags(&self) -> Vec<String> {
        let [triple, enabled] =
            ["TARGET", "CARGO_CFG_TARGET_FEATURE"].map(|name| env::var(name).unwrap_or_default());
        features::flags(&triple, &enabled)
    }

    /// Whether the target's triple has this word, such as `apple`.
    pub fn is_for(&self, word: &str) -> bool {
        env::var("TARGET").is_ok_and(|triple| triple.split('-').any(|part| part == word))
    }

    /// Whether the target is a Unix whose linker follows GNU's.
    pub fn links_elf(&self) -> bool {
        let others = ["apple", "aix", "cygwin", "emscripten", "illumos", "solaris"];
        env::var_os("CARGO_CFG_UNIX").is_some() && !others.iter().any(|word| self.is_for(word))
    }

    /// What the linker calls the C symbol `name`.
    pub fn linker_name(&self, name: &str) -> String {
        let has_underscore = self.is_for("apple") || (self.is_for("windows") && self.is_for("i686"));
        format!("{}{name}", if has_underscore { "_" } else { "" })
    }

    /// The user's own flags for rustc.
    pub fn rust_flags() -> Vec<String> {
        let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
        flags.split('\x1f').filter(|flag| !flag.is_empty()).map(str::to_owned).collect()
    }

    /// The value of the last `-C name` among them, which is empty if it has none.
    pub fn code_option(name: &str) -> Option<String> {
        Self::rust_flags().iter().rev().find_map(|flag| {
            let option = flag.trim_start_matches("--codegen=").trim_start_matches("-C");
            let (key, value) = option.split_once('=').unwrap_or((option, ""));
            (key.replace('_', "-") == name).then(|| value.to_owned())
        })
    }

    /// Returns the include folders that this package and its dependencies publish, and passes them on.
    pub fn share_folders(&self, published: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let has_links = env::var_os("CARGO_MANIFEST_LINKS").is_some();
        ensure!(
            has_links || published.is_empty(),
            "cargo passes a published folder on only for a package with a `links` key: \
             add `links = \"{}\"` under `[package]` in Cargo.toml",
            self.name
        );
        let mut folders = Vec::new();
        for folder in published {
            let canonical = fs::canonicalize(folder);
            folders.push(canonical.with_context(|| format!("cannot publish `{}`", folder.display()))?);
        }
        folders.extend(inherited_folders());
        if has_links && !folders.is_empty() {
            let list = PathBuf::from(env::join_paths(&folders).context("cannot publish the folders")?);
            let list =
                directives::as_line(&list).context("a published folder's name must be one line of UTF-8")?;
            println!("cargo::metadata=moot_include={list}");
        }
        Ok(folders.iter().map(|folder| self.local(folder)).collect())
    }

    /// The package's folder as seen from the workspace's, where people start their debugger.
    pub fn place_in_workspace(&self) -> PathBuf {
        let workspace = self.root.ancestors().find(|folder| folder.join("Cargo.lock").exists());
        relative_path(&self.root, workspace.unwrap_or(&self.root))
    }
}

fn inherited_folders() -> Vec<PathBuf> {
    let mut lists: Vec<_> = env::vars_os()
        .filter(|(name, _)| {
            name.to_str().is_some_and(|name| name.starts_with("DEP_") && name.ends_with("_MOOT_INCLUDE"))
        })
        .collect();
    lists.sort();
    lists.iter().flat_map(|(_, list)| env::split_paths(list)).collect()
}

fn variable(name: &str) -> Result<String> {
    env::var(name).map_err(|_| not_under_cargo(name))
}

fn not_under_cargo(name: &str) -> anyhow::Error {
    anyhow!("{name} is not set: moot_build runs in a build script; elsewhere use the `moot` command")
}
