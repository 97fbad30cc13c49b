//! Random generic code that is run on a `Vec` and on a `Soa` of one random struct.

use fastrand::Rng;

/// The line between the two outputs.
pub const BETWEEN: &str = "--\n";

const FUNCTIONS: &str = r#"
Item item(unsigned n) {
  Item made = {};
  made.key = n * 7 % 11, made.small = n, made.at = {n, n * n}, made.pair[1] = n, made.name = string("longer than fits inside ");
  return made;
}
void show(const Item+ &p) {
  printf("%u %d %u %u %u %u %s; ", p.key, p.small, p.at.x, p.at.y, p.pair[0], p.pair[1], c_str(p.name) + 23);
}
bool operator<(const Item+ &a, const Item+ &b) { return a.key < b.key; }
bool operator==(const Item &a, const Item &b) { return a.key == b.key; }
void operator+=(Spot+ &a, const Spot &b) { a.x += b.x, a.y += b.y; }
Spot turned(Spot spot) { return {spot.y, spot.x + 1}; }
void bump(Item+ &p, unsigned n) { p.key += n, p.pair[n % 2]++; }
void spoil(any+ copy) { copy.key = 99, copy.at.x = 99; }
int which(const Item &) { return 1; }
int which(const any+ &) { return 2; }
any+ &at(any+ &all, size_t n) { return all[n % len(all)]; }
parametertype T;
void exchange(T &a, T &b) { T kept = a; a = b; b = kept; }
"#;

/// In each, `@` is an element, `$` an index and `#` a small number, and each is chosen anew. `s` has three or more.
const STATEMENTS: [&str; 32] = [
    "push(s, item(#));",
    "insert(s, $, item(#));",
    "push(s, clone(@));",
    "remove(s, $);",
    "swap_remove(s, $);",
    "{ owned any+ last = pop(s); show(last); }",
    "resize(s, 3 + #, item(#));",
    "@.key += @.at.y + #;",
    "@.at = turned(@.at);",
    "{ Spot step = @.at; @.at += step; }",
    "@.pair[# % 2] = @.small++;",
    "push(@.name, (char)('a' + #));",
    "bump(@, #);",
    "spoil(@);",
    "printf(\"%d %d \", which(@), @ < @);",
    "swap(@, @);",
    "exchange(@, @);",
    "exchange(@.at, @.at);",
    "{ any+ copy = @; copy.key++; show(copy); }",
    "{ any+ &same = @; same.key = #; @.key++; show(same); }",
    "{ any+ &old = @; Item fresh = clone(@); drop(old); old = fresh; }",
    "{ unsigned *key = &@.key; *key ^= #; }",
    "(@.key % 2 ? @ : @).small = #;",
    "for (any+ &p : s) bump(p, #);",
    "for (any+ p : s) p.key = #;",
    "for fields (any+ &part : @.at) part += #;",
    "{ any+ &seen = @; any+ add = [&] { seen.key += #; }; add(); }",
    "stable_sort(s);",
    "stable_sort(s, [](const Item+ &a, const any+ &b) { return a.at.x > b.at.x; });",
    "reverse(s); dedup(s);",
    "retain(s, [](const any+ &p) { return p.key % 5 != #; });",
    "{ owned any+ other = clone(s); bump(other[$], #); truncate(other, 2); extend(s, other); }",
];

pub fn program(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut fields =
        ["unsigned key;", "unsigned char small;", "Spot at;", "unsigned pair[2];", "String name;"];
    rng.shuffle(&mut fields);
    let body: String = (0..40).map(|_| format!("  {} report(s);\n", statement(rng))).collect();
    format!(
        "#include <moot/algorithm.moot>\n#include <moot/soa.moot>\n#include <moot/string.moot>
struct Spot {{ unsigned x, y; }};
owning struct Item {{ {} }};{FUNCTIONS}void report(any+ &s) {{
  while (len(s) < 3) push(s, item(len(s)));
  for (const any+ &p : s) show(p);
  puts(\"\");
}}
void work(any+ &s) {{\n  report(s);\n{body}}}
int main() {{
  owned Vec<Item> structs = {{}};
  owned Soa<Item> columns = {{}};
  work(structs), printf({BETWEEN:?}), work(columns);
}}\n",
        fields.join(" ")
    )
}

fn statement(rng: &mut Rng) -> String {
    let template = STATEMENTS[rng.usize(..STATEMENTS.len())];
    let fill = |sign| match (sign, rng.u8(..9)) {
        ('@', number @ ..3) => format!("at(s, {})", number + 5),
        ('@', 3) => "back(s)".into(),
        ('@', number) => format!("s[{number} % len(s)]"),
        ('$', number) => format!("{number} % len(s)"),
        ('#', number) => number.to_string(),
        _ => String::from(sign),
    };
    template.chars().map(fill).collect()
}
