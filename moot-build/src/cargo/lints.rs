//! A crate that forbids a lint refuses even to have it allowed, so the bindings must not mention such a lint.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::package::Package;

/// The bindings without the allowances that the package forbids.
pub fn without_forbidden(bindings: &str, package: &Package) -> String {
    let forbidden = forbidden(package);
    let keep = |line: &str| match line.strip_prefix("#[allow(").and_then(|rest| rest.strip_suffix(")]")) {
        Some(list) => {
            let kept: Vec<_> = list.split(", ").filter(|name| !forbidden.contains(*name)).collect();
            if kept.is_empty() { String::new() } else { format!("#[allow({})]\n", kept.join(", ")) }
        }
        None => format!("{line}\n"),
    };
    bindings.lines().map(keep).collect()
}

/// Cargo does not say which they are, so this looks in the usual roots of crates, the manifests and the flags.
fn forbidden(package: &Package) -> HashSet<String> {
    let mut names = Vec::new();
    for folder in ["src", "src/bin", "tests", "examples", "benches"] {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.path().extension().is_some_and(|it| it == "rs") {
                let code = lines_without(&entry.path(), "//").concat();
                let lists = code.split("forbid(").skip(1).filter_map(|rest| rest.split(')').next());
                names.extend(lists.flat_map(|list| list.split(',')).map(str::to_owned));
            }
        }
    }
    for folder in package.root.ancestors() {
        let lines = lines_without(&folder.join("Cargo.toml"), "#");
        let settings = lines.iter().filter_map(|line| line.split_once('='));
        names.extend(settings.filter(|(_, level)| level.contains("forbid")).map(|(key, _)| key.to_owned()));
    }
    let flags = format!(" {}", Package::rust_flags().join(" ")).replace(" --forbid", " -F");
    let rests = flags.split(" -F").skip(1).map(|rest| rest.trim_start_matches(['=', ' ']));
    names.extend(rests.filter_map(|rest| rest.split(' ').next()).map(str::to_owned));
    names.iter().map(|name| name.trim().trim_start_matches("rust.").replace('-', "_")).collect()
}

fn lines_without(file: &Path, comment: &str) -> Vec<String> {
    let text = fs::read_to_string(file).unwrap_or_default();
    text.lines().filter_map(|line| line.split(comment).next()).map(str::to_owned).collect()
}
