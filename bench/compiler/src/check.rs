//! `moot check` on 100,000 lines of generic code, against the bare parse of the same files.

use crate::measure::{Cost, cost, interleaved, moot, write_file};
use std::path::Path;
use std::time::Instant;

const LINES: usize = 100_000;
const MODULES_IN_A_FILE: usize = 20;

const SHARED: &str = "protocoltype Iterable;
protocoltype Iterator;
void FIRST(Iterable c, Iterator &e);
bool DONE(Iterable c, Iterator e);
void NEXT(Iterable c, Iterator &e);
any DATA(Iterable c, Iterator e);
protocoltype Weighted;
double WEIGHT(Weighted w);
parametertype Item;
";

/// Every generic function in it is used, most of them at two types.
const MODULE: &str = "struct Part@ { int id_@; double mass; };
struct Crate@ : Part@ { int count; };
struct Shelf@ { Item *slots_@; int size; int room; };
double WEIGHT(Part@+ p) { return p.mass; }
double WEIGHT(Crate@+ c) { return WEIGHT([^Part@]c) * c.count; }
void FIRST(const Shelf@+ &s, int &i) { i = 0; }
bool DONE(const Shelf@+ &s, int i) { return i >= s.size; }
void NEXT(const Shelf@+ &s, int &i) { i++; }
Item+ DATA(const Shelf@+ &s, int i) { return s.slots_@[i]; }

// Grows by doubling.
void store_@(Shelf@+ &s, typeof(*s.slots_@) part) {
  if (s.size == s.room) {
    s.room = s.room ? 2 * s.room : 4;
    s.slots_@ = realloc(s.slots_@, s.room * sizeof *s.slots_@);
  }
  s.slots_@[s.size++] = part;
}

void order_@(Shelf@+ &s) {
  for (int i = 1; i < s.size; i++) {
    Weighted+ moved = s.slots_@[i];
    int j = i;
    for (; j > 0 && WEIGHT(s.slots_@[j - 1]) > WEIGHT(moved); j--)
      s.slots_@[j] = s.slots_@[j - 1];
    s.slots_@[j] = moved;
  }
}

any+ total_@(const Iterable+ &parts) {
  any+ sum = 0;
  Iterator+ at;
  for (FIRST(parts, at); !DONE(parts, at); NEXT(parts, at))
    sum += WEIGHT(DATA(parts, at));
  return sum;
}

double survey_@(int count) {
  Shelf@<Part@> parts = {};
  Shelf@<Crate@> crates = {};
  for (int i = 0; i < count; i++) {
    store_@(parts, {i, 0.5 * (count - i)});
    store_@(crates, {i, 2.0, i % 3});
  }
  order_@(parts);
  order_@(crates);
  double heaviest = 0;
  for (any+ crate : crates)
    if (WEIGHT(crate) > heaviest) heaviest = WEIGHT(crate);
  return total_@(parts) + total_@(crates) + heaviest;
}
";

pub fn write(folder: &Path) -> Vec<String> {
    let files = LINES.div_ceil(MODULE.lines().count() * MODULES_IN_A_FILE);
    let file = |at: usize| {
        (0..MODULES_IN_A_FILE)
            .map(|it| MODULE.replace('@', &(at * MODULES_IN_A_FILE + it).to_string()))
            .collect()
    };
    let texts: Vec<String> = (0..files).map(file).chain([SHARED.into()]).collect();
    texts.iter().enumerate().for_each(|(at, text)| write_file(&folder.join(format!("part_{at}.moot")), text));
    texts
}

fn bare_parse(texts: &[String]) -> Cost {
    let (start, mut parser) = (Instant::now(), tree_sitter::Parser::new());
    parser.set_language(&tree_sitter_moot::LANGUAGE.into()).expect("the grammar does not load");
    for text in texts {
        assert!(!parser.parse(text, None).expect("no tree").root_node().has_error());
    }
    let wall = start.elapsed().as_secs_f64();
    Cost { wall, cpu: wall, megabytes: 0.0 }
}

pub fn run(folder: &Path, rounds: usize) {
    let texts = write(folder);
    let [parse, check] = interleaved(rounds, |contestant| match contestant {
        0 => bare_parse(&texts),
        _ => cost(moot().arg("check").arg(folder)),
    });
    println!("{} lines in {} files", texts.iter().map(|it| it.lines().count()).sum::<usize>(), texts.len());
    println!("tree-sitter's parse on one thread: {:.3} s", parse.wall);
    println!("moot check: {:.3} s wall, {:.3} s CPU, {:.0} MB", check.wall, check.cpu, check.megabytes);
    println!("ratio: {:.2} in wall time, {:.2} in CPU time", check.wall / parse.wall, check.cpu / parse.cpu);
}
