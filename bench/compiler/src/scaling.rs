//! What ten times the input costs `moot emit`, in each direction in which a program can grow.

use crate::measure::{cost, interleaved, moot, write_file};
use std::path::Path;

const SIZES: [usize; 2] = [1_000, 10_000];
const EQUIVALENT_FILES: usize = 10;
const HEIRS: usize = 300;

/// The text for each number below `count`. `@` is the number, and `#` the next.
fn each(count: usize, template: &str) -> String {
    (0..count).map(|at| template.replace('@', &at.to_string()).replace('#', &(at + 1).to_string())).collect()
}

fn with_main(declarations: &str, statements: &str) -> String {
    format!(
        "{declarations}int main(int n, char **) {{\n  long sum = 0;\n{statements}  return (int)sum;\n}}\n"
    )
}

/// Each direction's name, and its files.
fn programs(count: usize) -> Vec<(&'static str, Vec<String>)> {
    let structs = each(count, "struct S@ { int field_@; double weight; };\n");
    let one =
        |name, declarations: String, statements: String| (name, vec![with_main(&declarations, &statements)]);
    let files = (0..count).map(|at| {
        "struct S@ { int field_@; };\nint use_@(S@+ s) { return s.field_@; }\n".replace('@', &at.to_string())
    });
    vec![
        one(
            "unrelated structs",
            format!("{structs}double weigh(any+ s) {{ return s.weight; }}\n"),
            each(count, "  { S@ s = {n}; sum += weigh(s); }\n"),
        ),
        one(
            "instances of one generic",
            format!(
                "parametertype Item;\nstruct Box {{ Item value; }};\nany+ open(Box+ b) {{ return b.value; }}\n{structs}"
            ),
            each(count, "  { Box<S@> b = {{n}}; sum += open(b).field_@; }\n"),
        ),
        one(
            "overloads of one name",
            format!(
                "protocoltype Sized;\nint SIZE(Sized s);\nint twice(Sized+ s) {{ return 2 * SIZE(s); }}\n{structs}{}",
                each(count, "int SIZE(S@+ s) { return s.field_@; }\n")
            ),
            each(count, "  { S@ s = {n}; sum += twice(s); }\n"),
        ),
        one(
            "open variables",
            structs.clone(),
            each(count, "  any+ v@; v@.field_@ = n; any+ w@ = 0; w@ += v@.weight; sum += w@;\n"),
        ),
        one(
            "a chain of open variables",
            "void fill(int &x) { x = 1; }\n".into(),
            format!("  any+ v0; fill(v0);\n{}  sum = v{count};\n", each(count, "  any+ v# = 0; v# += v@;\n")),
        ),
        ("files", files.chain([with_main("", &each(count, "  sum += use_@((S@){n});\n"))]).collect()),
        one(
            "open arguments of overloads",
            format!("{structs}{}", each(count, "int size(S@+ s) { return s.field_@; }\n")),
            each(count, "  { any+ v = {}; sum += size(v); v.field_@ = n; }\n"),
        ),
        one(
            "open pointers in a generic",
            format!(
                "struct Node {{ Node *next; }};\n{}{}",
                "int length(Node+ *head) { int n = 0; for (Node+ *p = head; p; p = p->next) n++; return n; }\n",
                each(count, "struct N@ { N@ *next; int field_@; };\n")
            ),
            each(count, "  { N@ node = {}; sum += length(&node); }\n"),
        ),
        (
            "equivalent structs, in files",
            (0..EQUIVALENT_FILES)
                .map(|file| {
                    let one = "struct V@ { int x, y; };\nV@ operator+(V@+ a, V@+ b) { return {a.x + b.x, a.y + b.y}; }\n";
                    let own = (file..count).step_by(EQUIVALENT_FILES);
                    own.map(|at| one.replace('@', &at.to_string())).collect()
                })
                .chain([with_main("", &each(count, "  { V@ v = {n}; sum += (v + v).x; }\n"))])
                .collect(),
        ),
        one(
            "owned values",
            format!(
                "#include <moot/string.moot>\n{}",
                each(count, "owning struct S@ { String name; int field_@; };\nint use_@(owned S@ s) { return s.field_@; }\n")
            ),
            each(count, "  { owned S@ s = {}; if (n) sum += use_@(s); }\n"),
        ),
        one(
            "open instances",
            format!("parametertype Item;\nstruct Box {{ Item value; }};\n{structs}"),
            each(count, "  { S@ s = {n}; Box+ b = {s}; sum += b.value.field_@; }\n"),
        ),
        one(
            "call depth",
            format!(
                "{}any+ step_{count}(any+ x) {{ return x; }}\n",
                each(count, "any+ step_@(any+ x) { return step_#(x) + 1; }\n")
            ),
            "  sum = step_0(n);\n".into(),
        ),
        one(
            "expression length",
            "any+ same(any+ x) { return x; }\n".into(),
            format!("  sum = n{};\n", each(count, "\n    + same(n * @)")),
        ),
    ]
}

fn inheritance() -> String {
    let heirs = each(
        HEIRS,
        "struct S# : S@ { int field_#; };\nint depth(S#+ s) { return depth([^S@]s) + 1; }\n<check S# subsumed by S0>\n",
    );
    with_main(
        &format!("struct S0 {{ int field_0; }};\nint depth(S0+ s) {{ return 0; }}\n{heirs}"),
        &format!("  S{HEIRS} s = {{}};\n  sum = depth(s);\n"),
    )
}

fn place(folder: &Path, name: &str, count: usize) -> std::path::PathBuf {
    folder.join(format!("{}-{count}", name.replace(' ', "-")))
}

pub fn write(folder: &Path) {
    for count in SIZES {
        for (name, files) in programs(count) {
            for (at, text) in files.iter().enumerate() {
                write_file(&place(folder, name, count).join(format!("file_{at}.moot")), text);
            }
        }
    }
    write_file(&folder.join("inheritance.moot"), &inheritance());
}

pub fn run(folder: &Path, rounds: usize) {
    write(folder);
    println!(
        "{:<29} {:>9} {:>10} {:>6} {:>9} {:>10} {:>6}",
        "", "ms 1,000", "ms 10,000", "ratio", "MB 1,000", "MB 10,000", "ratio"
    );
    for (name, _) in programs(0) {
        let [small, large] =
            interleaved(rounds, |size| cost(moot().arg("emit").arg(place(folder, name, SIZES[size]))));
        print!(
            "{name:<29} {:>9.0} {:>10.0} {:>6.1}",
            small.wall * 1e3,
            large.wall * 1e3,
            large.wall / small.wall
        );
        println!(
            " {:>9.0} {:>10.0} {:>6.1}",
            small.megabytes,
            large.megabytes,
            large.megabytes / small.megabytes
        );
    }
    let [chain] = interleaved(rounds, |_| cost(moot().arg("check").arg(folder.join("inheritance.moot"))));
    println!("a chain of {HEIRS} inheriting structs, each with an override, checks in {:.2} s", chain.wall);
}
