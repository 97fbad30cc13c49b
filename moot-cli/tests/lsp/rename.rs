//! A rename changes all that it must and nothing else, or is refused with a reason.

use serde_json::{Value, json};

use crate::editor::Editor;

/// Renames what is at `position` in `a.moot`, and makes the edits.
pub fn rename_at(editor: &mut Editor, position: Value, new: &str) -> Result<(), String> {
    let parameters =
        json!({ "textDocument": { "uri": editor.uri("a.moot") }, "position": position, "newName": new });
    let edit = editor.try_ask("textDocument/rename", parameters).map_err(|error| {
        assert_eq!(error.code, -32803, "{}", error.message);
        error.message
    })?;
    editor.apply(&edit);
    Ok(())
}

fn unmarked(text: &str) -> String {
    text.replace(['«', '»'], "")
}

/// The first file is `a.moot`, and the others are named `b`, `c` and so on.
fn editor_for(texts: &[&str]) -> (Editor, Vec<String>) {
    let names: Vec<String> = ('a'..).take(texts.len()).map(|letter| format!("{letter}.moot")).collect();
    let plain: Vec<String> = texts.iter().map(|text| unmarked(text)).collect();
    let files: Vec<(&str, &str)> = names.iter().zip(&plain).map(|(name, text)| (&**name, &**text)).collect();
    (Editor::with(&files), names)
}

pub fn position_of(text: &str, offset: usize) -> Value {
    let before = unmarked(&text[..offset]);
    let lines: Vec<&str> = before.split('\n').collect();
    json!({ "line": lines.len() - 1, "character": lines[lines.len() - 1].encode_utf16().count() })
}

/// Renaming at any mark of the first file changes exactly the marked names, and the program still has no fault.
#[track_caller]
fn renames(new: &str, texts: &[&str]) {
    for (offset, _) in texts[0].match_indices('«') {
        let (mut editor, names) = editor_for(texts);
        assert_eq!(
            rename_at(&mut editor, position_of(texts[0], offset), new),
            Ok(()),
            "{}",
            &texts[0][offset..]
        );
        for (name, text) in names.iter().zip(texts) {
            let pieces = text.split(['«', '»']).enumerate();
            let expected: String = pieces.map(|(at, piece)| if at % 2 == 1 { new } else { piece }).collect();
            assert_eq!(editor.text(name), expected);
            assert_eq!(editor.diagnostics(name), json!([]));
        }
    }
}

#[track_caller]
fn refuses(new: &str, reason: &str, texts: &[&str]) {
    let (mut editor, _) = editor_for(texts);
    let outcome = rename_at(&mut editor, position_of(texts[0], texts[0].find('«').unwrap()), new);
    assert!(outcome.as_ref().is_err_and(|why| why.contains(reason)), "{outcome:?} for {}", texts[0]);
}

#[test]
fn locals_go_by_their_scopes() {
    renames(
        "j",
        &[
            "int f(int «i») { { int i = 2; (void)i; } /*é𝄞 i*/ return «i» + sizeof \"i\"; }\r\nint g(int j, int i) { return i + j; }",
        ],
    );
    renames(
        "k",
        &[
            "int f() { int «n» = 1; auto g = [«n»] { return «n»; }; auto h = [&] { return «n»; }; return g() + h(); }",
        ],
    );
    renames("k", &["int f(int «n», typeof(«n») m = 2) { return «n» + m; } int g(int n) { return f(n); }"]);
    renames("len", &["int f(int «n»); int f(int n) { return n; }"]);
    renames("out", &["int f(int end) { goto «end»; «end»: return end; }"]);
    renames(
        "part",
        &[
            "struct P { int x; }; void f(P p) { for fields (any+ «e» : p) printf(\"%s%d\", field_name(«e»), «e»); }",
        ],
    );
    renames(
        "sum",
        &[
            "int f() { int «s» = 0;\n#pragma omp parallel for reduction(+ : «s»)\nfor (int i = 0; i < 9; i++) «s» += i; return «s»; }\n",
        ],
    );
    renames("k", &["int g(int «n») { return «n»; } int f(any+ n) { return n; }"]);
}

#[test]
fn overloads_keep_one_name() {
    let shapes = "protocoltype Shape; double «AREA»(Shape s); struct Disc { double r; };
        double «AREA»(Disc+ d) { return d.r; } double unused(Shape+ s) { return «AREA»(s); }
        double apply(any+ f) { return f(Disc{1}); } double g() { return apply(«AREA»); }";
    renames(
        "SIZE",
        &[
            shapes,
            "struct Slab { int w; }; double «AREA»(Slab s) { return s.w; } double h(int AREA) { return AREA; }",
        ],
    );
    renames(
        "own",
        &[
            "static int «help»() { return 1; } int f() { return «help»(); }",
            "static int help() { return 2; } int g() { return help(); }",
        ],
    );
    renames(
        "root",
        &["struct V { double x; }; V «sqrt»(V v) { return {sqrt(v.x)}; } V f(V v) { return «sqrt»(v); }"],
    );
    renames("z", &["#include <moot/algorithm.moot>\nint «partition» = 1; int f() { return «partition»; }"]);
    renames("z", &["double «y1» = 1; double f() { return «y1»; }"]);
    renames("total", &["extern int «sum»; int f() { return «sum»; }", "int «sum» = 3;"]);
}

#[test]
fn a_field_takes_along_those_that_the_hierarchy_or_a_use_ties_to_it() {
    renames("mass", &["struct Fruit { int «grams»; }; struct Apple { bool red; int «grams»; }; struct Pear : Fruit { int age; };
        struct Letter { double grams; }; int weigh(Fruit+ f) { return f.«grams»; } int grams;
        double f(Pear *p, Letter l) { Fruit one = {.«grams» = 1}; return weigh(one) + p->«grams» + l.grams + grams; }"]);
    renames(
        "m",
        &["struct A { int «n»; }; struct B { double «n»; }; struct C { char n; };
        double get(any+ x) { return x.«n»; } double f(A a, B b) { return get(a) + get(b); }"],
    );
    renames("m", &["struct A { int «n»; }; struct C { char n; A in[2]; }; C c = {.n = 2, .in[1].«n» = 3};"]);
    renames(
        "m",
        &[
            "struct A { int «n»; }; struct B : A { int k; }; struct C { char n; }; int unused(B+ b) { return b.«n»; }",
        ],
    );
    renames("m", &["struct A { int «n»; }; struct C { char n; }; A a = {.«n» = 1}; C c = {.n = 2};"]);
    renames("m", &["struct A { int «n»; }; struct C { char n; }; size_t f() { return offsetof(A, «n»); }"]);
    renames(
        "count",
        &[
            "#include <moot/vec.moot>\nstruct Bag { float «size»; }; float f(Bag b, Vec<int> &v) { return b.«size» + len(v); }",
        ],
    );
}

#[test]
fn types_and_enumerators() {
    renames(
        "Link",
        &[
            "typedef struct «Node» «Node»; struct «Node» { «Node» *next; }; struct Big : «Node» { int n; };
        <check Big subsumed by «Node»>\nint f(«Node»+ *n) { return sizeof(struct «Node») + !n; }",
            "struct «Node»; «Node» *first;",
        ],
    );
    renames(
        "E",
        &[
            "parametertype «Item»; struct Box { «Item» it; }; typedef Box<int «Item»> Ints; «Item» get(Box<«Item»> b) { return b.it; }",
        ],
    );
    renames(
        "M",
        &[
            "parametervalue int «N»; struct Row { int at[«N»]; }; int size(Row<«N»> r) { return «N»; } int f(Row<2> r) { return size(r); }",
        ],
    );
    renames(
        "Rose",
        &[
            "enum class A { «Red» }; enum class B { Red }; bool f(A a, B b) { return a == A::«Red» && b == B::Red; }",
        ],
    );
}

#[test]
fn the_members_of_a_dynamic_type_keep_their_order() {
    let program = "struct Base { int n; }; struct «Ant» : Base { int a; }; struct Bee : Base { int b; }; dynamic Any : Base;";
    renames("Ape", &[program]);
    refuses("Wasp", "in another order", &[program]);
}

#[test]
fn fields_are_renamed_through_rows_and_dynamic_values() {
    renames(
        "m",
        &["#include <moot/soa.moot>\nstruct P { int «n»; }; int f(Soa<P> &all) { return all[0].«n»; }"],
    );
    renames(
        "m",
        &[
            "struct A { int «n»; char a; }; struct B { int «n»; long b; }; dynamic D { A, B }; int f(D d) { return d.«n»; }",
        ],
    );
}

#[test]
fn macros_follow_where_they_have_one_meaning() {
    renames(
        "total",
        &[
            "#define BUMP(by) («sum» += by)\n#define TWICE(sum) (sum + sum)\nint «sum»; int f() { BUMP(1); return TWICE(«sum»); }",
        ],
    );
    renames(
        "ROOM",
        &["#define «SIZE» 4\n#define MORE («SIZE» + 1)\n#if «SIZE» > 2\nint a[«SIZE»], b[MORE];\n#endif\n"],
    );
    refuses(
        "m",
        "different things",
        &["#define N n\nint f(int «n») { return N; } int g(int n) { return N; }"],
    );
    refuses(
        "m",
        "expand to something else",
        &["#define SHOW(x) printf(#x \"%d\", x)\nvoid f(int «n») { SHOW(n); }"],
    );
    refuses(
        "m",
        "cannot be renamed",
        &["#define GET(x) get_##x(x)\nint get_n(int v) { return v; } int f(int «n») { return GET(n); }"],
    );
    refuses(
        "m",
        "a.moot:3, which is not compiled",
        &["int f(int «n») {\n#ifdef DEBUG\nn++;\n#endif\nreturn n; }"],
    );
    refuses(
        "m",
        "a.moot:4 uses that name",
        &["int m;\nint f(int «n») {\n#ifdef DEBUG\nm++;\n#endif\nreturn n; }"],
    );
    refuses("MORE", "a build may set it", &["#ifndef SIZE\n#define «SIZE» 4\n#endif\n"]);
    refuses("SIZE", "it is a macro", &["#define SIZE 4\nint «n»;"]);
}

#[test]
fn a_name_that_would_clash_is_refused() {
    refuses("m", "stand for something else", &["int m; int f(int «n») { return n + m; }"]);
    refuses("m", "stand for something else", &["int f(int «n») { { int m = 1; return n + m; } }"]);
    refuses("m", "stand for something else", &["int «n»; int unused(any+ m) { return n; }"]);
    refuses(
        "g",
        "declared already",
        &["int «f»(long) { return 1; } int g(int) { return 2; } int h() { return f(1); }"],
    );
    refuses("y", "it would cause", &["struct P { int «x», y; };"]);
    refuses("n", "hierarchy", &["struct A { int n; }; struct B { int «m»; };"]);
    refuses("abs", "the C library declares", &["int «f»(int n) { return n; }"]);
    refuses("drop", "would call it", &["struct P { int x; }; void «reset»(P &p) { p.x = 0; }"]);
    for (new, reason) in [
        ("while", "keyword"),
        ("new", "would cause"),
        ("2x", "not a name"),
        ("a b", "not a name"),
        ("", "not a name"),
        ("errno", "macro"),
    ] {
        refuses(new, reason, &["int f(int «n») { return n; }"]);
    }
}

#[test]
fn a_name_that_others_rely_on_is_refused() {
    refuses("say", "the C library", &["void f() { «puts»(\"\"); }"]);
    refuses(
        "add",
        "the container library",
        &["#include <moot/vec.moot>\nvoid f(Vec<int> &v) { «push»(v, 1); }"],
    );
    refuses(
        "MIX",
        "cannot be",
        &["#include <moot/hash_set.moot>\nstruct K { int n; }; uint64_t «HASH»(K k) { return k.n; }"],
    );
    refuses(
        "root",
        "the C library",
        &[
            "struct V { int x; }; V «sqrt»(V v) { return v; } any+ g(any+ x) { return sqrt(x); } void f(V v) { g(v); g(2.0); }",
        ],
    );
    refuses("free_it", "calls it by that name", &["struct P { int x; }; void «drop»(P &) {}"]);
    refuses("start", "calls it by that name", &["int «main»() { return 0; }"]);
    refuses("g", "exported", &["export int «f»() { return 0; }"]);
    refuses("z", "exports", &["struct P { int «x»; }; export int f(P p) { return p.x; }"]);
    refuses("g", "extern \"C\"", &["extern \"C\" int «f»(); int h() { return f(); }"]);
    refuses("g", "__func__", &["void «f»() { puts(__func__); }"]);
    refuses(
        "z",
        "field_name",
        &["struct P { int «x»; }; void f(P p) { for fields (any+ e : p) puts(field_name(e)); }"],
    );
    refuses(
        "Longs",
        "it would cause",
        &[
            "parametertype T; struct RingLink { T it; }; struct Ring { RingLink *at; }; typedef Ring<int> «Ints»; IntsLink link;",
        ],
    );
    renames("g", &["int «f»(int n) { return n; } export int h(int n) { return «f»(n); }"]);
}

#[test]
fn a_header_keeps_its_names() {
    let program = "#include \"api.h\"\nint callback(int n) { return n; }\nint own(Pair p) { return p.left + outside(); }\n";
    let header = "struct Pair { int left; };\nint outside(void);\nint callback(int);\n";
    let mut editor = Editor::with(&[("a.moot", program), ("api.h", header)]);
    for (marked, new) in
        [("‸callback", "g"), ("‸left", "g"), ("‸outside", "g"), ("‸Pair", "G"), ("‸own", "outside")]
    {
        let position = editor.position("a.moot", marked);
        let outcome = rename_at(&mut editor, position, new);
        assert!(
            outcome.as_ref().is_err_and(|why| why.contains("header") || why.contains("already")),
            "{marked}: {outcome:?}"
        );
    }
    let position = editor.position("a.moot", "‸own");
    assert_eq!(rename_at(&mut editor, position, "mine"), Ok(()));
    assert_eq!(editor.text("a.moot"), program.replace("own", "mine"));
}

#[test]
fn errors_and_other_programs_stand_in_the_way() {
    refuses("m", "mend the error at a.moot:1", &["int f(int «n») { return n + ; }"]);
    refuses("g", "mend the error", &["int «f»() { return nowhere; }"]);
    let [first, second] = [
        "#include \"c.moot\"\nint main() { return «f»(); }",
        "#include \"c.moot\"\nint main() { return f(); }",
    ];
    refuses("g", "b.moot uses `f` in another program", &[first, second, "int f() { return 0; }"]);
    renames("g", &[first, "int f() { return 1; }\nint main() { return f(); }", "int «f»() { return 0; }"]);
}

#[test]
fn preparing_gives_the_name_or_the_reason() {
    let mut editor = Editor::with(&[("a.moot", "// count\nint count() { return puts(\"\") + 12; }")]);
    let range = json!({ "start": { "line": 1, "character": 4 }, "end": { "line": 1, "character": 9 } });
    assert_eq!(
        editor.ask_at("prepareRename", "a.moot", "count‸()"),
        json!({ "range": range, "placeholder": "count" })
    );
    for marked in ["// c‸ount", "‸puts", "1‸2", "‸return"] {
        let parameters = json!({ "textDocument": { "uri": editor.uri("a.moot") }, "position": editor.position("a.moot", marked) });
        assert_eq!(editor.try_ask("textDocument/prepareRename", parameters).unwrap_err().code, -32803);
    }
}
