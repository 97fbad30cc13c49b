//! `moot check` on a program with headers, beside the C++ compiler's own check of its output.

use crate::measure::{cost, interleaved, moot, write_file};
use std::path::Path;
use std::process::Command;

const SOURCE: &str = r#"#include <complex>
#include <unistd.h>
#include <vector>

any+ total(const any+ &all) {
  any+ sum = 0;
  for (size_t i = 0; i < all.size(); i++) sum += all[i] * all[i];
  return sum;
}

int main() {
  std::vector<double> lengths = {0.5, 2};
  std::vector<std::complex<double>> turns = {{0, 1}, {1, 1}};
  printf("%g %g %d\n", total(lengths), abs(total(turns)), getpid() > 0);
}
"#;

pub fn run(folder: &Path, rounds: usize) {
    write_file(&folder.join("main.moot"), SOURCE);
    let in_folder = |arguments: &[&str], cache: &Path| {
        cost(moot().args(arguments).current_dir(folder).env("MOOT_CACHE_DIR", cache))
    };
    let kept = folder.join("kept");
    in_folder(&["emit", "main.moot", "-o", "main.cpp"], &kept);
    in_folder(&["check", "main.moot"], &kept);
    let [peer, warm, cold] = interleaved(rounds, |contestant| match contestant {
        0 => cost(Command::new("c++").args(["-std=c++17", "-fsyntax-only", "main.cpp"]).current_dir(folder)),
        1 => in_folder(&["check", "main.moot"], &kept),
        _ => in_folder(&["check", "main.moot"], tempfile::tempdir().expect("no scratch folder").path()),
    });
    println!("c++ -fsyntax-only {:>6.3} s", peer.wall);
    for (name, own) in [("warm", warm), ("cold", cold)] {
        println!("moot check, {name}  {:>6.3} s {:>6.2} of that", own.wall, own.wall / peer.wall);
    }
}
