use super::{Digest, condense, select};
use crate::source::FileId;

fn digest(text: &str) -> Digest {
    Digest::parse(&condense(&format!("# 1 \"my \\\"dir\\\"/a.h\" 1\n{text}")))
}

/// The MOOT that a program gets if it has these names.
fn read(text: &str, names: &str) -> String {
    let (_, files) = select(&digest(text), names.split(' '), &Default::default(), FileId(0));
    files.iter().map(|(_, text)| text.trim_start()).collect()
}

#[test]
fn a_declaration_loses_what_moot_need_not_see() {
    let header = r#"extern "C" { extern int move(const char *__restrict from) noexcept (true) __asm__ ("" "move64") __attribute__ ((__nonnull__ (1))); }
static inline int twice(int n) { return 2 * n; }"#;
    assert_eq!(read(header, "move twice"), "int move(const char * from);\nint twice(int n);");
}

#[test]
fn only_what_the_program_needs_is_read() {
    let header =
        "typedef long tick;\nstruct span { tick from, to; };\nint other(void);\nint length(struct span);";
    assert_eq!(
        read(header, "length"),
        "typedef long tick;\nstruct span { tick from, to; };\n\nint length(struct span);"
    );
    assert_eq!(digest(header).paths().next().unwrap().to_str(), Some("my \"dir\"/a.h"));
}

#[test]
fn the_names_of_every_kind_of_declarator_are_found() {
    let header = "typedef size (*maker)(int), pair[2]; extern size (plain)(int); void (*handle(int, void (*)(int)))(int);
        enum side { LEFT = (1, 2), RIGHT } last __attribute__((unused)); const int limit = f(1, 2), other = 3;";
    let digest = digest(header);
    let names: Vec<&str> = digest.declarations.iter().flat_map(|it| it.names()).collect();
    assert_eq!(names.join(" "), "maker pair plain handle side LEFT RIGHT last limit other");
}

#[test]
fn cpp_stays_foreign_one_declaration_at_a_time() {
    let header = "namespace n { int inner(int); } template <class T = int, int N = (1 > 0)> T make() { return {}; }
        struct Method { int get() const; }; struct Start { int n = 1; }; struct Heir : Method {}; int padded(int n = 0);
        enum class Scoped { A }; struct Added { int n; }; inline Added operator+(Added a, const Added &b) { return a; }
#pragma pack(push, 1)
        struct Packed { char c; int n; };
#pragma pack(pop)
        struct Plain { int n; };";
    let names = "inner make Method Start Heir padded Scoped A Added Packed Plain";
    assert_eq!(read(header, names), "struct Plain { int n; };");
    assert!(
        digest(header).declares("make")
            && !digest(header).declares("inner")
            && digest(header).has_word("inner")
    );
}

#[test]
fn overloads_are_told_from_repeats() {
    let digest = digest("int same(int a); int same(int b); int two(int); int two(long *);");
    let (selection, _) = select(&digest, ["same", "two"].into_iter(), &Default::default(), FileId(0));
    assert_eq!(Vec::from_iter(selection.overloaded), ["two"]);
    assert_eq!(selection.declarations.len(), 3);
}
