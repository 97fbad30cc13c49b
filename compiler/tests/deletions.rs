//! Deletes each `;`, `)` and `}` of a program in turn, and sees where the first error points.

use moot_compiler::{MemoryHost, Options, analyse};
use moot_syntax::preprocess::lexer::{Kind, Lexer};
use moot_syntax::source::Lines;
use std::path::Path;

const PROGRAM: &str = r#"
// Plans the cheapest way through a grid of tolls.
protocoltype Map;
int TOLL(Map map, int x, int y);

enum { SIDE = 4, UNSEEN = 1 << 20 };

typedef struct {
  int tolls[SIDE][SIDE];
} Grid;

struct Step { int x, y; };

static const Step STEPS[] = {
  {1, 0}, {0, 1},
  {-1, 0}, {0, -1},
};

int TOLL(Grid+ &grid, int x, int y) { return grid.tolls[y][x]; }

static bool is_inside(Step at) {
  return at.x >= 0 && at.y >= 0 &&
         (at.x < SIDE && at.y < SIDE);
}

bool relax(Map+ &map, int (*best)[SIDE], Step from)
{
  bool changed = false;
  for (any+ step : STEPS) {
    Step to = {from.x + step.x, from.y + step.y};
    if (!is_inside(to))
      continue;
    any+ cost = best[from.y][from.x] + TOLL(map, to.x, to.y);
    if (cost < best[to.y][to.x]) {
      best[to.y][to.x] = cost;
      changed = true;
    } else if (cost < 0) {
      abort();
    }
  }
  return changed;
}

int main(int count, char **words) {
  Grid grid = {};
  int (*best)[SIDE] = (int (*)[SIDE])calloc(SIDE, sizeof *best);
  defer free(best);
  for (int i = 1; i < SIDE * SIDE; i++) {
    grid.tolls[i / SIDE][i % SIDE] = i < count ? atoi(words[i]) : 1;
    best[i / SIDE][i % SIDE] = UNSEEN;
  }
  int changes;
  do {
    changes = 0;
    for (int i = 0; i < SIDE * SIDE; i++) changes += relax(grid, best, (Step){i % SIDE, i / SIDE});
  } while (changes > 0);
  switch (best[SIDE - 1][SIDE - 1]) {
  case 0:
    puts("free");
    break;
  default: {
    printf("%d\n",
           best[SIDE - 1][SIDE - 1]);
  }
  }
  return 0;
}
"#;

/// The line of the first message, counted from 0, if the program has errors.
fn first_error(source: &str) -> Option<Option<usize>> {
    let mut host = MemoryHost::default().with("main.moot", source);
    let program = analyse(&host.sources(), &Options::default(), &mut host);
    let span = program.has_errors().then(|| program.diagnostics()[0].span)?;
    Some(span.filter(|it| it.file.0 == 0).map(|it| Lines::of(source).index(it.start)))
}

/// Of the deletions that make an error, 95% must lead with the token's line or the next token's.
fn assert_errors_are_near(sources: &[String]) {
    let (mut errors, mut misses) = (0, Vec::new());
    for source in sources {
        assert_eq!(first_error(source), None, "in {source}");
        let (lines, mut lexer) = (Lines::of(source), Lexer::new(source, 0));
        let tokens: Vec<_> =
            std::iter::from_fn(|| Some(lexer.next_on_any_line()).filter(|it| it.kind != Kind::End)).collect();
        for (at, token) in
            tokens.iter().enumerate().filter(|(_, it)| matches!(&source[it.start..it.end], ";" | ")" | "}"))
        {
            let damaged = [&source[..token.start], &source[token.end..]].concat();
            let Some(found) = first_error(&damaged) else { continue };
            errors += 1;
            let near = [token, tokens.get(at + 1).unwrap_or(token)].map(|it| lines.index(it.start as u32));
            if !found.is_some_and(|it| near.contains(&it)) {
                let line = source.lines().nth(near[0]).unwrap_or_default();
                misses.push(format!(
                    "`{}` of line {}, found at {found:?}: {line}",
                    &source[token.start..token.end],
                    near[0]
                ));
            }
        }
    }
    let report = format!("{} of {errors} errors are not near:\n{}", misses.len(), misses.join("\n"));
    println!("{report}");
    assert!(errors > 50 && misses.len() * 20 <= errors, "{report}");
}

#[test]
fn errors_lead_with_the_place_of_the_missing_token() {
    assert_errors_are_near(&[PROGRAM.into()]);
}

#[test]
#[ignore = "slow"]
fn so_do_those_of_the_test_programs() {
    let folder = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs")).unwrap();
    let files =
        folder.map(|it| it.unwrap().path()).filter(|it| it.extension().is_some_and(|it| it == "moot"));
    let sources = files.map(|it| std::fs::read_to_string(it).unwrap());
    // Long programs, and those that include the library, would take minutes each.
    let sources: Vec<String> =
        sources.filter(|it| it.len() < 3_000 && !it.contains(".moot") && first_error(it).is_none()).collect();
    assert_errors_are_near(&sources);
}
