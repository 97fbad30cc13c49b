//! Each construct of C++ that MOOT refuses draws one error, which names it and points at it.

mod support;

use moot_compiler::Code;
use support::*;

const SHARED: &str = "
parametertype T;
struct Pair { int x, y; };
enum class Side { left, right };
using Count = int;
T same(T value) { return value; }
";

/// A construct's name, and programs in which `«` stands before the token that the message points at.
const CASES: &[(&str, &[&str])] = &[
    (
        "templates",
        &[
            "«template <typename U>\nU twice(U x) { return x + x; }\nint four() { return twice(2); }",
            "«template <class U, int N> struct Row { U at[N]; };",
            "«template <> int same<int>(int value) { return 0; }",
        ],
    ),
    ("alias templates", &["«template <typename U> using Many = U *;"]),
    ("template lambdas", &["void f() { auto g = []«<typename U>(U x) {}; }"]),
    ("concepts", &["«template <class U> concept Small = sizeof(U) < 4;", "void f(auto x) «requires true {}"]),
    ("`typename`", &["void f() { «typename Outer::Inner x; }"]),
    (
        "explicit template arguments for its own functions",
        &[
            "int f() { return «same<int>(3); }",
            "int f() { return «same<3>(3); }",
            "int f() { «same<Pair>({}); }",
        ],
    ),
    (
        "parameter packs and folds",
        &[
            "void f(any+«... rest) {}",
            "int f(int rest) { return (rest + «...); }",
            "int f(int rest) { return sizeof«...(rest); }",
            "int f(int rest) { return f(rest«...); }",
        ],
    ),
    ("declarations of an enum without its members", &["«enum class Later : int;"]),
    (
        "classes",
        &[
            "«class Shape;",
            "«class Shape {\npublic:\n  Shape() {}\n  int sides() const { return n; }\n  int n;\n};",
        ],
    ),
    ("access specifiers", &["struct S { «public: int x; };", "struct S : «public Pair { int z; };"]),
    ("virtual functions", &["struct S { «virtual int f() = 0; };", "struct S { void f() «override; };"]),
    ("friends", &["struct S { «friend void f(S); };"]),
    ("`final`", &["struct S «final : Pair { int z; };", "struct S «final { int z; };"]),
    (
        "constructors",
        &[
            "struct S { int x; «S(int a) : x(a) {} };",
            "struct S { int x; «S(); };",
            "struct S { int x; «S() = default; };",
            "struct S { int x; «explicit S(int a) { x = a; } };",
            "Pair::«Pair() {}",
        ],
    ),
    ("destructors", &["struct S { int *p; «~S() { free(p); } };", "Pair::«~Pair() {}"]),
    (
        "member functions",
        &[
            "struct S { int x; int «get() { return x; } };",
            "struct S { int x; int «get() const; };",
            "struct S { int x; bool «operator<(S other) const { return x < other.x; } };",
            "int Pair::«first() const { return x; }",
        ],
    ),
    (
        "`this`",
        &[
            "int f() { return «this->x; }",
            "void f() { auto g = [«this] {}; }",
            "void f() { auto g = [*«this] {}; }",
        ],
    ),
    ("static members", &["struct S { «static constexpr int n = 3; };"]),
    ("`mutable` fields", &["struct S { «mutable int hits; };"]),
    ("names inside a struct", &["struct S { «using Item = int; Item x; };", "«Pair::Inner inner;"]),
    (
        "default member initialisers",
        &[
            "struct S { int «x = 3; int y = 4; };",
            "struct S { int «x{3}; };",
            "struct S { int «a[2] = {1, 2}; };",
        ],
    ),
    ("pointers to members", &["int Pair«::*field;", "int f(Pair p, int field) { return p«.*field; }"]),
    (
        "defaulted and deleted functions",
        &["void f(int) = «delete;", "bool operator==(Pair, Pair) = «default;"],
    ),
    (
        "conversion operators",
        &[
            "struct S { int x; «operator int() const { return x; } };",
            "«operator bool(Pair p) { return p.x; }",
        ],
    ),
    (
        "`<=>`",
        &["int operator«<=>(Pair a, Pair b) { return 0; }", "bool f(int a) { return (a «<=> 2) < 0; }"],
    ),
    (
        "`new` and `delete`",
        &[
            "int *f() { return «new int[3]; }",
            "Pair *f() { return «new Pair{1, 2}; }",
            "void f(int *p) { «delete p; }",
            "void f(int *p) { «delete[] p; }",
        ],
    ),
    ("namespaces", &["«namespace geometry {\nint sides;\n}", "«namespace fs = std::filesystem;"]),
    ("`using namespace`", &["«using namespace std;", "void f() { «using namespace std; }"]),
    ("using-declarations", &["«using std::sqrt;", "void f() { «using std::sqrt; }"]),
    ("`using enum`", &["void f() { «using enum Side; }"]),
    ("modules", &["«import std;", "export «module shapes;"]),
    (
        "exceptions",
        &["void f() { «try { f(); } catch (...) {} }", "void f(int e) { «throw e; }", "void f() { «throw; }"],
    ),
    ("`noexcept`", &["void f() «noexcept {}", "void f() { auto g = []() «noexcept {}; }"]),
    ("trailing return types, except on lambdas", &["auto f(int a) «-> int { return a; }"]),
    ("`constexpr` lambdas", &["void f() { auto g = []() «constexpr {}; }"]),
    ("`consteval` and `constinit`", &["«consteval int f() { return 1; }", "«constinit int first = 1;"]),
    (
        "coroutines",
        &["void f(int x) { «co_await x; }", "void f() { «co_yield 1; }", "void f() { «co_return; }"],
    ),
    (
        "rvalue references",
        &[
            "void f(Pair «&&p) {}",
            "void f(any+ «&&p) {}",
            "void f(Pair *«&&p) {}",
            "void f() { int a[2]; for (auto «&&x : a) {} }",
        ],
    ),
    (
        "structured bindings",
        &[
            "void f(Pair p) { auto «[a, b] = p; }",
            "void f(Pair (&all)[2]) { for (const auto &«[a, b] : all) {} }",
        ],
    ),
    (
        "`decltype`",
        &["int f(int a) { «decltype(a) b = a; return b; }", "«decltype(auto) f(int a) { return a; }"],
    ),
    ("`typeid`", &["void f(int a) { puts(«typeid(a).name()); }"]),
    ("loops over a list in braces", &["void f() { for (int x : «{1, 2, 3}) {} }"]),
    ("range loops that start with a statement", &["void f(int (&a)[2]) { «for (int i = 0; int x : a) {} }"]),
    ("braces after a built-in type", &["double half = «double{1} / 2;"]),
    (
        "user-defined literals",
        &[
            "int «operator\"\"_km(unsigned long long x) { return x; }",
            "int far = «12_km;",
            "auto text = \"a\"«s;",
        ],
    ),
    (
        "raw strings",
        &[
            "const char *s = «R\"(a \"b\" c)\";",
            "const char *s = «R\"x(\\d \" )x\";",
            "const char *s = «R\"(\nvoid main() {\n}\nvoid other() {}\n)\";",
        ],
    ),
];

/// Mistakes in MOOT that stand in or beside the look of a construct, with a part of their message.
const LOOKALIKES: &[(&str, &str)] = &[
    ("enum class E { a }; int f() { using I = int; return 1 }", "expected `;`"),
    ("int class;", "`class` is a keyword of C++"),
    ("int xor(int a, int b) { return a ^ b; }", "`xor` is a keyword"),
    ("int f() { int not = 1; return 0; }", "`not` is a keyword"),
    ("struct S { int and; };", "`and` is a keyword"),
    ("struct S { int operator; };", "`operator` is a keyword"),
    ("int f() { int operator = 1; return 0; }", "`operator` is a keyword"),
    ("int f() { int export = 1; return 0; }", "`export` is a keyword"),
    ("#define class struct\nclass S { Missing x; };", "unknown type `Missing`"),
    ("bool f(bool a) { return a && missing; }", "unknown name `missing`"),
    ("int f(int co_return) { co_return; return missing; }", "unknown name `missing`"),
    ("int f(int a) { switch (a) { case 1 ... 3: { missing, a; } } return 0; }", "unknown name `missing`"),
    ("struct S {\n  int a;\nint f() { return 0; }", "expected `}`"),
    ("Side side = Side::middle;", "`middle`"),
];

#[test]
fn each_construct_is_named_once() {
    let cases = CASES.iter().flat_map(|(name, programs)| programs.iter().map(move |program| (name, program)));
    check_each(cases, |(name, program)| {
        let analysed = analyse_text(&format!("{}{SHARED}", program.replace('«', "")));
        let is_right = matches!(analysed.diagnostics(), [only] if only.code == Code::NotMoot
            && only.message == format!("MOOT does not have C++'s {name}")
            && only.span.map(|span| span.start as usize) == program.find('«')
            && only.notes.iter().any(|note| note.text.starts_with("help: ")));
        if is_right { Ok(()) } else { Err(messages(&analysed)) }
    });
}

#[test]
fn other_mistakes_keep_their_own_messages() {
    check_each(LOOKALIKES, |(program, expected)| {
        let said = messages(&analyse_text(&format!("{program}{SHARED}")));
        if said.contains(expected) && !said.contains("does not have C++'s") { Ok(()) } else { Err(said) }
    });
}

#[test]
fn the_faults_before_a_construct_and_in_other_declarations_are_kept() {
    let said =
        messages(&analyse_text("int f() {\n  early();\n  int &&x = 1;\n}\nint g() { return late; }\n"));
    assert!(["`early`", "rvalue references", "`late`"].iter().all(|part| said.contains(part)), "{said}");
}
