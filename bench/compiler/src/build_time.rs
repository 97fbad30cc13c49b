//! From source to executable, cold: 100 struct types, each in a vector, a sort and a hash map.

use crate::measure::{cost, interleaved, moot, write_file};
use std::path::Path;
use std::process::Command;

const TYPES: usize = 100;

/// Each type has its own size or its own order, so that no two instances are the same code.
fn for_each_type(template: &str) -> String {
    let fill = |at: usize| {
        let text = template.replace('@', &at.to_string());
        text.replace("PAD", &(1 + at % 7).to_string()).replace("SALT", &(at * 37 + 1).to_string())
    };
    (0..TYPES).map(fill).collect()
}

const C_MAIN: &str = "int main(int argc, char **) {\n  uint64_t sum = 0;\nCALLS  printf(\"%llu\\n\", (unsigned long long)sum);\n}\n";

fn c_main() -> String {
    C_MAIN.replace("CALLS", &for_each_type("  sum = sum * 31 + use_@(argc * 200);\n"))
}

fn moot_source() -> String {
    let types = for_each_type(
        "struct S@ { uint64_t key; uint32_t pad_@[PAD]; };
bool operator<(const S@ &a, const S@ &b) { return (a.key ^ SALT) < (b.key ^ SALT); }
bool operator==(const S@ &a, const S@ &b) { return a.key == b.key; }
uint64_t HASH(const S@ &s) { return s.key + SALT; }
uint64_t use_@(int count) {
  Vec<S@> all = {}; defer drop(all);
  for (int i = 0; i < count; i++) push(all, {(uint64_t)i * 7919 % 1009, {}});
  sort(all);
  HashMap<S@, int> places = {}; defer drop(places);
  for (int i = 0; i < count; i++) put(places, all[i], i);
  uint64_t sum = 0;
  for (int i = 0; i < count; i++) sum += *get(places, all[i]) * all[i].key;
  return sum;
}
",
    );
    format!(
        "#include <moot/algorithm.moot>\n#include <moot/hash_map.moot>\n#include <moot/vec.moot>\n{types}{}",
        c_main()
    )
}

fn cpp_source() -> String {
    let types = for_each_type(
        "struct S@ { uint64_t key; uint32_t pad_@[PAD]; };
static bool operator<(const S@ &a, const S@ &b) { return (a.key ^ SALT) < (b.key ^ SALT); }
static bool operator==(const S@ &a, const S@ &b) { return a.key == b.key; }
template <> struct std::hash<S@> { size_t operator()(const S@ &s) const { return s.key + SALT; } };
static uint64_t use_@(int count) {
  std::vector<S@> all;
  for (int i = 0; i < count; i++) all.push_back({(uint64_t)i * 7919 % 1009, {}});
  std::sort(all.begin(), all.end());
  std::unordered_map<S@, int> places;
  for (int i = 0; i < count; i++) places[all[i]] = i;
  uint64_t sum = 0;
  for (int i = 0; i < count; i++) sum += places.find(all[i])->second * all[i].key;
  return sum;
}
",
    );
    let headers =
        ["algorithm", "cstdint", "cstdio", "unordered_map", "vector"].map(|it| format!("#include <{it}>\n"));
    format!("{}{types}{}", headers.concat(), c_main())
}

fn rust_source() -> String {
    let types = for_each_type(
        "#[derive(Clone, Copy)]
struct S@ { key: u64, _pad: [u32; PAD] }
impl PartialEq for S@ { fn eq(&self, other: &Self) -> bool { self.key == other.key } }
impl Eq for S@ {}
impl Hash for S@ { fn hash<H: Hasher>(&self, state: &mut H) { state.write_u64(self.key + SALT) } }
fn use_@(count: usize) -> u64 {
    let mut all = Vec::new();
    for i in 0..count { all.push(S@ { key: i as u64 * 7919 % 1009, _pad: [0; PAD] }); }
    all.sort_unstable_by(|a, b| (a.key ^ SALT).cmp(&(b.key ^ SALT)));
    let mut places = HashMap::new();
    for i in 0..count { places.insert(all[i], i as i32); }
    let mut sum = 0;
    for i in 0..count { sum += places[&all[i]] as u64 * all[i].key; }
    sum
}
",
    );
    let calls = for_each_type("    sum = sum.wrapping_mul(31).wrapping_add(use_@(count));\n");
    format!(
        "use std::collections::HashMap;\nuse std::hash::{{Hash, Hasher}};\n{types}\
         fn main() {{\n    let (mut sum, count) = (0u64, std::env::args().count() * 200);\n{calls}    println!(\"{{sum}}\");\n}}\n"
    )
}

pub fn write(folder: &Path) {
    for (name, text) in
        [("types.moot", moot_source()), ("types.cpp", cpp_source()), ("types.rs", rust_source())]
    {
        write_file(&folder.join(name), &text);
    }
}

pub fn run(folder: &Path, rounds: usize) {
    write(folder);
    println!(
        "{:<6} {:<16} {:>7} {:>7} {:>14} {:>13}",
        "level", "", "wall s", "CPU s", "wall / MOOT's", "CPU / MOOT's"
    );
    for level in ["0", "2"] {
        let mut printed = Vec::new();
        let costs: [_; 3] = interleaved(rounds, |contestant| {
            let mut command = match contestant {
                0 => moot(),
                1 => Command::new("c++"),
                _ => Command::new("rustc"),
            };
            match contestant {
                0 => command.args(["build", "types.moot", &format!("--cxxflag=-O{level}")]),
                1 => command.args(["-std=c++17", "-DNDEBUG", &format!("-O{level}"), "types.cpp"]),
                _ => command.args(["--edition=2021", &format!("-Copt-level={level}"), "types.rs"]),
            };
            let cost = cost(command.args(["-o", "program"]).current_dir(folder));
            printed
                .push(Command::new(folder.join("program")).output().expect("cannot run the program").stdout);
            cost
        });
        assert!(!printed[0].is_empty() && printed.iter().all(|it| *it == printed[0]), "the checksums differ");
        for (name, it) in ["MOOT", "std:: templates", "Rust generics"].iter().zip(costs) {
            let (wall, cpu) = (it.wall / costs[0].wall, it.cpu / costs[0].cpu);
            println!("-O{level:<4} {name:<16} {:>7.2} {:>7.2} {wall:>14.1} {cpu:>13.1}", it.wall, it.cpu);
        }
    }
}
