//! Compiles a package's MOOT files from `build.rs` and links them into the crate.
//!
//! ```no_run
//! // In the `main` of build.rs:
//! moot_build::compile();
//! ```
//!
//! What the program marks `export` is then in `$OUT_DIR/moot.rs`:
//!
//! ```text
//! mod moot {
//!     include!(concat!(env!("OUT_DIR"), "/moot.rs"));
//! }
//! ```
//!
//! [`Build`] is the configurable form.

#![warn(missing_docs)]

mod builder;
mod cargo;
#[doc(hidden)]
pub mod driver;
mod error;

pub use builder::Build;
/// The version of `cc` that [`Build::cc`] hands out.
pub use cc;
pub use error::Error;

/// Compiles every `.moot` file of the package as one program and tells cargo to link it.
///
/// Build folders, hidden folders and nested packages are not searched. On a fault this prints the
/// diagnostics and ends the build script with status 1.
pub fn compile() {
    Build::new().compile();
}
