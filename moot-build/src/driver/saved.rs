//! The settings that a build script leaves in its output folder, so that the language server reads the
//! same program. The file has a key and a value on each line, and its paths start at the package.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::Result;
use moot_compiler::Options;
use walkdir::WalkDir;

const EXTENSION: &str = "moot-settings";

/// Every path is absolute.
#[derive(Clone, Default)]
pub struct SavedSettings {
    pub sources: Vec<PathBuf>,
    pub excluded: Vec<PathBuf>,
    /// `-D` and `-I`.
    pub flags: Vec<OsString>,
    pub target: Option<String>,
}

impl SavedSettings {
    /// Saves the settings of the program `name`.
    pub fn save(
        output: &Path,
        name: &str,
        package_name: &str,
        [sources, excluded]: [&[PathBuf]; 2],
        options: &Options,
    ) -> Result<()> {
        let path = |path: &PathBuf| path.display().to_string();
        let mut entries = vec![("package", package_name.to_owned())];
        entries.extend(env::var("TARGET").map(|it| ("target", it)));
        entries.extend(sources.iter().map(|it| ("source", path(it))));
        entries.extend(sources.is_empty().then(|| ("source", ".".to_owned())));
        entries.extend(excluded.iter().map(|it| ("exclude", path(it))));
        entries.extend(options.include_dirs.iter().map(|it| ("include", path(it))));
        entries.extend(options.defines.iter().map(|(name, value)| ("flag", format!("-D{name}={value}"))));
        let text: String = entries
            .iter()
            .map(|(key, value)| format!("{key} {}\n", value.replace(['\n', '\r'], " ")))
            .collect();
        super::write_atomically(&output.join(format!("{name}.{EXTENSION}")), text.as_bytes())
    }

    /// The programs of the package's latest build. `package` is canonical.
    pub fn of_package(package: &Path) -> Vec<Self> {
        let configured = ["CARGO_TARGET_DIR", "CARGO_BUILD_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"]
            .into_iter()
            .filter_map(env::var_os);
        let targets =
            configured.map(|it| package.join(it)).chain(package.ancestors().map(|it| it.join("target")));
        // Cargo's layout is [TRIPLE/]PROFILE/build/PACKAGE-HASH/out.
        let builds = targets.flat_map(|it| {
            WalkDir::new(it).min_depth(1).max_depth(2).into_iter().filter_entry(is_worth_entering).flatten()
        });
        let outputs = builds.flat_map(|it| entries(&it.path().join("build"))).map(|it| it.join("out"));
        let mut found: Vec<_> = (outputs.flat_map(|it| entries(&it)))
            .filter(|it| it.extension().is_some_and(|it| it == EXTENSION))
            .filter_map(|file| {
                Some((fs::metadata(&file).ok()?.modified().ok()?, Self::read(&file, package)?, file))
            })
            .collect();
        let latest = found.iter().max_by_key(|(time, ..)| *time).map(|(.., file)| file.with_file_name(""));
        found.retain(|(.., file)| Some(file.with_file_name("")) == latest);
        found.sort_by(|a, b| a.2.cmp(&b.2));
        found.into_iter().map(|(_, settings, _)| settings).collect()
    }

    fn read(file: &Path, package: &Path) -> Option<Self> {
        let mut settings = Self::default();
        let path = |value: &str| package.join(value).components().collect::<PathBuf>();
        for (key, value) in fs::read_to_string(file).ok()?.lines().filter_map(|line| line.split_once(' ')) {
            match key {
                "package" if !has_name(package, value) => return None,
                "target" => settings.target = Some(value.into()),
                "source" => settings.sources.push(path(value)),
                "exclude" => settings.excluded.push(path(value)),
                "include" => settings.flags.push(format!("-I{}", path(value).display()).into()),
                "flag" => settings.flags.push(value.into()),
                _ => {}
            }
        }
        Some(settings)
    }
}

fn has_name(package: &Path, name: &str) -> bool {
    let manifest = fs::read_to_string(package.join("Cargo.toml")).unwrap_or_default();
    let mut entries = manifest.lines().filter_map(|line| line.split_once('='));
    entries.any(|(key, value)| {
        ["name", "package.name"].contains(&key.trim()) && value.split(['"', '\'']).nth(1) == Some(name)
    })
}

fn is_worth_entering(entry: &walkdir::DirEntry) -> bool {
    entry.file_type().is_dir() && entry.file_name() != "doc"
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_build_saves_is_found_for_its_package_alone() {
        let workspace = tempfile::tempdir().unwrap();
        let (package, output) =
            (workspace.path().join("app"), workspace.path().join("target/a-triple/debug/build/app-01/out"));
        for it in [&package, &output].iter() {
            fs::create_dir_all(it).unwrap();
        }
        fs::write(package.join("Cargo.toml"), "[package]\nname = \"app\"").unwrap();
        let options = Options {
            defines: vec![("N".into(), "1 + 1".into())],
            include_dirs: vec!["./more".into()],
            ..Options::default()
        };
        SavedSettings::save(&output, "moot", "app", [&[], &["old".into()]], &options).unwrap();
        let [found] = &SavedSettings::of_package(&package)[..] else { panic!("not one program") };
        assert_eq!((&found.sources, &found.excluded), (&vec![package.clone()], &vec![package.join("old")]));
        assert_eq!(found.flags, [&*format!("-I{}", package.join("more").display()), "-DN=1 + 1"]);
        assert!(SavedSettings::of_package(&workspace.path().join("other")).is_empty());
    }
}
