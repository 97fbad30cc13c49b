use std::path::PathBuf;
use std::{env, fs};

use moot_build::Build;

fn main() {
    let mut build = Build::new();
    let has_openmp = links_with_openmp(&mut build);
    if !has_openmp {
        println!("cargo::warning=the C++ compiler has no OpenMP, so the program will use one thread");
    }
    build.openmp(has_openmp).compile();
}

/// A compiler may know the flag and still lack the run-time library, so this links a whole program.
fn links_with_openmp(build: &mut Build) -> bool {
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let program = "#include <omp.h>\nint main() { return omp_get_max_threads(); }\n";
    fs::write(folder.join("openmp.cpp"), program).expect("OUT_DIR can be written");
    let Ok(compiler) = build.cc().clone().cpp(true).try_get_compiler() else { return false };
    let mut command = compiler.to_command();
    command.arg("-fopenmp").arg(folder.join("openmp.cpp")).arg("-o").arg(folder.join("openmp"));
    command.output().is_ok_and(|output| output.status.success())
}
