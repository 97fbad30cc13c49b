//! Turns OpenMP on. Apple's Clang refuses `-fopenmp` unless it is passed straight to the preprocessor, and
//! comes without the run-time library.

use std::ffi::OsString;
use std::path::Path;

use super::Compiler;

const INDIRECT: [&str; 2] = ["-Xpreprocessor", "-fopenmp"];
/// Where Homebrew keeps that library, on Apple's processors and on Intel's. No compiler looks there.
const HOMEBREW: [&str; 2] = ["/opt/homebrew/opt/libomp", "/usr/local/opt/libomp"];

impl Compiler {
    /// Puts the flags for OpenMP at `position` among the arguments.
    pub fn enable_openmp(&mut self, position: usize) {
        let is_indirect = !self.takes(&["-fopenmp"]) && self.takes(&INDIRECT);
        let flags = if is_indirect { &INDIRECT[..] } else { &["-fopenmp"] };
        self.arguments.splice(position..position, flags.iter().map(OsString::from));
        if let Some(folder) = self.separate_openmp() {
            self.arguments.extend(["-isystem".into(), folder.join("include").into()]);
        }
    }

    /// Whether OpenMP is on, but the compiler will not link `libomp` by itself.
    pub fn has_indirect_openmp(&self) -> bool {
        self.flags().zip(self.flags().skip(1)).any(|pair| <[&str; 2]>::from(pair) == INDIRECT)
    }

    /// The folder of an OpenMP library that is installed apart from the compiler.
    pub fn separate_openmp(&self) -> Option<&'static Path> {
        let folders = if self.has_indirect_openmp() { &HOMEBREW[..] } else { &[] };
        folders.iter().map(|folder| Path::new(*folder)).find(|folder| folder.is_dir())
    }
}
