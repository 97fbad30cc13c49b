//! Makes constructors and destructors run, although nothing calls them.
//!
//! A linker takes from an archive only the members that define a symbol which it needs. So each object defines
//! an anchor, and one more member, the start, needs the anchors of those that have constructors. Every anchor
//! in turn needs the start, so that using any part of the program starts all of it.

use std::fs;
use std::io::BufRead;
use std::path::PathBuf;

use anyhow::Result;
use moot_compiler::Unit;

use crate::driver::{self, Compiler, Object, ObjectBuilder, Task};

/// The sections that list such functions in ELF, COFF and Mach-O, and the lists in LLVM's bitcode.
const LISTS: [&str; 6] = [".init_array", ".fini_array", ".ctors", ".dtors", ".global_ctors", ".global_dtors"];
const APPLE_LISTS: [&str; 3] = ["_mod_init_func", "_mod_term_func", "_init_offsets"];

/// `MOOT_LINKED` starts the declaration of a symbol that only the program's own objects see.
const LINKAGE: &str = r#"#if defined(_WIN32) || defined(__CYGWIN__)
#define MOOT_HIDDEN
#else
#define MOOT_HIDDEN __attribute__((visibility("hidden")))
#endif
#ifdef __cplusplus
#define MOOT_LINKED extern "C" MOOT_HIDDEN
#else
#define MOOT_LINKED extern MOOT_HIDDEN
#endif
"#;

pub struct Startup {
    /// The symbol of the start.
    pub symbol: String,
    folder: PathBuf,
    /// One for each task.
    anchors: Vec<String>,
}

impl Startup {
    /// Gives each task an anchor. Symbols begin with `prefix`, and files are written in `folder`.
    pub fn anchor(tasks: &mut [Task], prefix: &str, folder: PathBuf) -> Result<Self> {
        let symbol = format!("{prefix}0start");
        let header = folder.join("anchor.h");
        let text = format!(
            "#ifndef __ASSEMBLER__\n{LINKAGE}MOOT_LINKED const void *const {symbol}[];\n\
             MOOT_LINKED const void *const MOOT_ANCHOR;\nconst void *const MOOT_ANCHOR = {symbol};\n\
             #undef MOOT_LINKED\n#undef MOOT_HIDDEN\n#endif\n"
        );
        driver::write_if_changed(&header, text.as_bytes())?;
        let mut anchors = Vec::new();
        for task in tasks {
            // The name must not depend on the other tasks, or a new one would change every object.
            let stem = task.source.file_stem().unwrap_or_default().to_string_lossy();
            let stem =
                format!("{prefix}0anchor_{}", stem.replace(|it: char| !it.is_ascii_alphanumeric(), "_"));
            let mut anchor = stem.clone();
            while anchors.contains(&anchor) {
                anchor += "_again";
            }
            task.flags.push(format!("-DMOOT_ANCHOR={anchor}").into());
            task.header = Some(header.clone());
            anchors.push(anchor);
        }
        Ok(Self { symbol, folder, anchors })
    }

    /// Compiles the start for the tasks' objects. Also says whether any of them has something to run.
    pub fn compile(&self, objects: &[Object], compiler: &Compiler, is_apple: bool) -> Result<(Object, bool)> {
        let (mut text, mut addresses) = (LINKAGE.to_owned(), String::new());
        for (anchor, object) in self.anchors.iter().zip(objects) {
            let bytes = fs::read(&object.path)?;
            let runs_unasked = mentions(&bytes, &LISTS) || (is_apple && mentions(&bytes, &APPLE_LISTS));
            // Assembly language gets no anchor.
            if runs_unasked && mentions(&bytes, &[anchor]) {
                text += &format!("MOOT_LINKED const void *const {anchor};\n");
                addresses += &format!("&{anchor}, ");
            }
        }
        let array = format!("const void *const {}[]", self.symbol);
        text += &format!("MOOT_LINKED {array};\n{array} = {{{addresses}nullptr}};\n");
        let builder = ObjectBuilder::open(&self.folder.join("start"))?;
        let tasks =
            builder.write_units(&[Unit { name: "start".into(), text, reads_lines: false }], compiler)?;
        Ok((builder.compile(&tasks, 1, &|_, _| {})?.remove(0), !addresses.is_empty()))
    }
}

/// Whether `bytes` hold one of `names`, which all start with the same byte. The standard library's search for
/// one byte is fast even in a build script that is not optimised.
fn mentions(mut bytes: &[u8], names: &[&str]) -> bool {
    let first = names[0].as_bytes()[0];
    while bytes.skip_until(first).is_ok_and(|skipped| skipped > 0) {
        if names.iter().any(|name| bytes.starts_with(&name.as_bytes()[1..])) {
            return true;
        }
    }
    false
}
