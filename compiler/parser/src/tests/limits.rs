//! Large programs work, and those past a limit are refused.

use super::{items, read, read_all, read_from};
use moot_syntax::Options;
use moot_syntax::limits::{DEFERRED, DIAGNOSTICS, FILE_BYTES, INCLUDE_DEPTH, NESTING};
use moot_syntax::source::MemoryHost;

#[track_caller]
fn assert_refused(source: impl AsRef<[u8]>, words: &str) {
    let faults = read(source).faults;
    assert!(matches!(&faults[..], [one] if one.contains(words)), "{faults:?}");
}

#[test]
fn long_chains_are_read() {
    let chains = [
        (format!("a{};", " + a".repeat(4_999)), "(+ ", 4_999),
        (format!("a = {}0;", "(T)-a * ".repeat(2_000)), "(cast ", 2_000),
        (format!("{}a{};", "f(".repeat(3_000), ")".repeat(3_000)), "(call ", 3_000),
        (format!("{};", "if (a) a; else ".repeat(3_000)), "if(", 3_000),
        (format!("a = {}0;", "a < a ? a : ".repeat(2_000)), "(? ", 2_000),
    ];
    for (body, part, count) in chains {
        let items = items(format!("typedef int T; int a; void f() {{ {body} }}"));
        assert_eq!(items[2].matches(part).count(), count);
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let depth = NESTING as usize + 1;
    for (open, close) in [("(", ")"), ("{", "}"), ("!", "")] {
        assert_refused(
            format!("int x = {}1{};", open.repeat(depth), close.repeat(depth)),
            "nested more than",
        );
    }
    assert_refused(format!("#if {}1\n#endif", "(".repeat(depth)), "nested too deeply");
}

#[test]
fn deferred_statements_are_limited() {
    let defers = |count| "defer 1; ".repeat(count as usize);
    assert_eq!(items(format!("void f() {{ {{ {0} }} {0} }}", defers(DEFERRED))).len(), 1);
    assert_refused(format!("void f() {{ {} }}", defers(DEFERRED + 2)), "deferred statements");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for source in
        ["a ".repeat(50_000), "\"\\".repeat(50_000), format!("int x[] = {{ {} }};", "0x, ".repeat(5_000))]
    {
        let read = read(source);
        assert!((1..=DIAGNOSTICS + 1).contains(&read.faults.len()));
        assert!(read.rendered.lines().all(|it| it.len() < 300));
    }
}

#[test]
fn macros_that_run_away_are_refused() {
    let doubling: String = (0..40).map(|it| format!("#define M{} M{it} M{it}\n", it + 1)).collect();
    assert_refused(format!("{doubling}int x = M40, y = M40;"), "expand to more than");
    let chain: String = (0..=INCLUDE_DEPTH).map(|it| format!("#define M{} M{it}\n", it + 1)).collect();
    assert_refused(format!("{chain}int x = M{};", INCLUDE_DEPTH + 1), "nested more than");
}

#[test]
fn a_chain_of_includes_is_limited() {
    let add = |host: MemoryHost, it| host.with(format!("{it}.moot"), format!("#include \"{}.moot\"", it + 1));
    let mut host = (0..=INCLUDE_DEPTH).fold(MemoryHost::default(), add);
    let faults = read_from(&["0.moot".into()], &Options::default(), &mut host).faults;
    assert_eq!(faults, [format!("1:1: files include one another more than {INCLUDE_DEPTH} deep")]);
}

#[test]
fn a_huge_file_is_refused() {
    let faults =
        read_all(MemoryHost::default().with("a.moot", vec![0; FILE_BYTES + 1]), &Options::default()).faults;
    assert_eq!(faults, ["cannot read a.moot: it is over the limit of 64 MiB"]);
}

#[test]
fn a_file_that_is_parsed_in_pieces_loses_nothing() {
    let declarations = |it| {
        format!(
            "struct __attribute__((packed)) {{ int v; }} s{it};\nint *p{it} = (int[]){{1}}, q{it};\n\
             struct S *f{it}() {{ for (;;) {{ }} }} // }};\n"
        )
    };
    assert_eq!(items((0..1_000).map(declarations).collect::<String>()).len(), 5_000);
}
