//! MOOT and g++ judge the same random C, one case to a line.
//!
//! - What g++ accepts, MOOT accepts.
//! - What MOOT accepts becomes C++ that g++ accepts.
//! - The output spells out each `typeof`, and a `static_assert` compares that with g++'s own answer.

mod generate;
#[path = "../support/mod.rs"]
mod support;

use generate::Generator;
use std::collections::BTreeSet;
use support::*;

const CASES: usize = 400;

/// Spreads all the bits of a constant over an array's length.
const MODULUS: u64 = 1_000_003;

const SAME: &str = "
template <class T> struct Bare { typedef T type; };
template <class T> struct Bare<T &> : Bare<T> {};
template <class T> struct Bare<T &&> : Bare<T> {};
template <class T> struct Bare<const T> { typedef T type; };
template <class T> struct Bare<volatile T> { typedef T type; };
template <class T> struct Bare<const volatile T> { typedef T type; };
template <class A, class B> constexpr bool same = __is_same(typename Bare<A>::type, typename Bare<B>::type);
";

struct Case {
    /// Statements that are C++ and MOOT alike.
    plain: String,
    /// MOOT that names its answer `Answer`.
    question: String,
    /// C++ for the right answer.
    expected: String,
}

fn case(generator: &mut Generator) -> Case {
    let depth = 1 + generator.below(3);
    if generator.below(3) == 0 {
        let length = format!("(unsigned long long){} % {MODULUS} + 1", generator.constant(depth));
        return Case {
            plain: format!("static_assert({length}); typedef char Array[{length}];"),
            question: "typedef typeof(*(Array *)0) Answer;".into(),
            expected: "Array".into(),
        };
    }
    let expression = generator.any_expression(depth);
    Case {
        plain: format!("(void){expression};"),
        question: format!("typedef typeof({expression}) Answer;"),
        expected: format!("decltype(({expression}))"),
    }
}

/// The first case is on line 1.
fn functions(body: impl Fn(usize) -> String) -> String {
    (0..CASES).map(|at| format!("void case_{at}() {{ {} }}\n", body(at))).collect()
}

/// The cases that draw an error in messages about a file of this name.
fn refused(messages: &str, file: &str) -> BTreeSet<usize> {
    let errors = messages.lines().filter(|it| it.contains(": error: "));
    errors.filter_map(|it| case_at(it, file)).collect()
}

/// The case that a `file:line:column` in the text points at.
fn case_at(text: &str, file: &str) -> Option<usize> {
    text.split_once(file)?.1.split(':').nth(1)?.parse::<usize>().ok()?.checked_sub(1)
}

fn compare(seed: u64) -> Result<(), String> {
    let mut generator = Generator::new(seed);
    let cases: Vec<Case> = (0..CASES).map(|_| case(&mut generator)).collect();
    let declarations = &generator.declarations;
    let plain = functions(|at| cases[at].plain.clone());
    let source = format!("#include <math.h>\n#include <stddef.h>\n{declarations}#line 1 \"plain\"\n{plain}");
    let flags = ["-std=c++17", "-pedantic-errors", "-fdiagnostics-plain-output"];
    let complaints = compile("g++", &source, &flags).err().unwrap_or_default();
    assert!(!complaints.contains("main.cpp:") || refused(&complaints, "main.cpp").is_empty(), "{complaints}");
    let ill_formed = refused(&complaints, "plain");
    assert!(ill_formed.len() < CASES / 2, "most cases must be well-formed");

    let calls: String = (0..CASES).map(|at| format!("case_{at}(); ")).collect();
    let program = |bodies: &str| analyse_text(&format!("{bodies}{declarations}int main() {{ {calls}}}\n"));
    let (judged, mut faults, mut rejected) = (program(&plain), String::new(), BTreeSet::new());
    let said = messages(&judged);
    for (message, place) in said.lines().zip(said.lines().skip(1)).filter(|it| it.0.starts_with("error")) {
        let at = case_at(place, "main.moot").filter(|&at| at < CASES).ok_or(&said)?;
        if rejected.insert(at) && !ill_formed.contains(&at) {
            faults += &format!("g++ accepts {}\n    {message}\n", cases[at].plain);
        }
    }

    let asked = functions(|at| match &cases[at] {
        _ if rejected.contains(&at) => String::new(),
        case if ill_formed.contains(&at) => case.plain.clone(),
        case => format!("{} {} /* check {at} */", case.plain, case.question),
    });
    let mut cpp = emit(program(&asked))?;
    for line in cpp.lines().filter(|it| it.contains("char Array[") && it.contains("/* check")) {
        // A length that MOOT cannot compute is passed on as text, and would agree trivially.
        if line.rsplit_once("typedef ").is_none_or(|(_, answer)| answer.contains('%')) {
            faults += &format!("MOOT did not compute {line}\n");
        }
    }
    if let Some(alias) = cpp.lines().find(|it| it.contains('%') && !it.contains("case_")) {
        faults += &format!("MOOT did not compute {alias}\n");
    }
    for (at, Case { expected, .. }) in cases.iter().enumerate() {
        cpp = cpp.replace(&format!("/* check {at} */"), &format!("static_assert(same<Answer, {expected}>);"));
    }
    let complaints = compile("g++", &format!("{SAME}{cpp}"), &["-std=c++17", "-w", flags[2]]).err();
    for line in complaints.iter().flat_map(|it| it.lines()).filter(|it| it.contains(": error: ")) {
        let written = refused(line, "main.moot")
            .first()
            .and_then(|at| cpp.lines().find(|it| it.contains(&format!(" case_{at}() {{"))));
        faults += &format!("{line}\n    {}\n", written.unwrap_or_default().trim_start_matches("static "));
    }
    if faults.is_empty() { Ok(()) } else { Err(format!("{declarations}\n{faults}")) }
}

#[test]
fn types_constants_and_errors_agree_with_gcc() {
    check_each(seeds(4), |&seed| compare(seed));
}

#[test]
#[ignore = "slow"]
fn they_agree_on_many_more_seeds() {
    check_each(4..100, |&seed| compare(seed));
}
