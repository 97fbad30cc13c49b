//! The kinds of library that the package builds. Cargo does not tell a build script, so they are read from the
//! manifest. A TOML parser would slow every first build, for one key.

use std::fs;
use std::path::PathBuf;

use super::package::Package;

pub struct CrateTypes(Vec<String>);

impl CrateTypes {
    pub fn of(package: &Package) -> Self {
        let manifest = PathBuf::from("Cargo.toml");
        package.watch([&manifest]);
        Self::listed_in(&fs::read_to_string(manifest).unwrap_or_default())
    }

    fn listed_in(manifest: &str) -> Self {
        let code: String = manifest.lines().filter_map(|line| line.split('#').next()).collect();
        let code = code.replace([' ', '\t', '"', '\''], "").replace("crate_type", "crate-type");
        let lists = code.split("crate-type=[").skip(1).filter_map(|rest| rest.split(']').next());
        Self(lists.flat_map(|list| list.split(',')).map(str::to_owned).collect())
    }

    pub fn has(&self, kind: &str) -> bool {
        self.0.iter().any(|listed| listed == kind)
    }

    /// Whether the other targets load the library at run time, with a copy of the program that they cannot share.
    pub fn is_loaded_by_the_rest(&self) -> bool {
        self.has("dylib") && !self.has("rlib") && !self.has("lib")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_crate_type_counts() {
        let has_cdylib = |manifest| CrateTypes::listed_in(manifest).has("cdylib");
        assert!(has_cdylib("[lib]\ncrate-type = [\n  'rlib', # first\n  \"cdylib\",\n]"));
        assert!(has_cdylib("lib = { crate_type = [\"cdylib\"] }"));
        assert!(!has_cdylib(
            "keywords = [\"cdylib\"]\n# crate-type = [\"cdylib\"]\ncrate-type = [\"dylib\"]"
        ));
    }
}
