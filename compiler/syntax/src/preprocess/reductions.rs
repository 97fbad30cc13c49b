//! `#pragma omp declare reduction` outside functions. Its two expressions become the bodies of functions, so that
//! they are typed as all MOOT is, and the pragma that the C++ gets calls those.

use super::macros::{Token, spell};

/// Starts the name of a function that combines two values. The reduction's operator or name follows.
pub const COMBINER: &str = "moot_combine_";

/// Stands for the type in the new pragma.
pub const TYPE: &str = "moot_reduced_type";

/// The MOOT that defines the functions, and the pragmas that use them. `number` is different for each pragma.
pub fn rewrite(tokens: &[Token], number: &str) -> Option<(String, Vec<String>)> {
    let [omp, declare, reduction, rest @ ..] = tokens else { return None };
    let (inside, rest) = parenthesised(rest)
        .filter(|_| omp.is("omp") && declare.is("declare") && reduction.is("reduction"))?;
    let [name, types, combiner] = inside.splitn(3, |token| token.is(":")).collect::<Vec<_>>()[..] else {
        return None;
    };
    let start = rest.get(1..).and_then(parenthesised).map(|(inside, _)| inside);
    let (name, combiner) = (spell(name), spell(combiner));
    let (mut functions, mut pragmas, mut depth) = (String::new(), Vec::new(), 0);
    let types = types.split(|token| {
        depth +=
            token.text.matches(['<', '(']).count() as i32 - token.text.matches(['>', ')']).count() as i32;
        depth == 0 && token.is(",")
    });
    for (at, ty) in types.map(spell).enumerate() {
        let own = format!("{}_{number}_{at}", operator_word(&name));
        functions +=
            &format!("static inline void {COMBINER}{own}({ty} &omp_out, {ty} &omp_in) {{ {combiner}; }} ");
        let mut pragma = format!("omp declare reduction({name} : {TYPE} : {COMBINER}{own}(omp_out, omp_in))");
        if let Some(start) = start {
            let first = if start.first()?.is("omp_priv") { "" } else { "omp_priv = {}; " };
            functions += &format!(
                "static inline {ty} moot_start_{own}({ty} &omp_orig) {{ {ty} {first}{}; return omp_priv; }} ",
                spell(start)
            );
            pragma += &format!(" initializer(omp_priv = moot_start_{own}(omp_orig))");
        }
        pragmas.push(pragma);
    }
    Some((functions, pragmas))
}

/// What stands for the reduction's operator or name in the names of its functions.
pub fn operator_word(name: &str) -> String {
    crate::operator::identifier_for(&if name.starts_with(|it: char| it.is_alphabetic() || it == '_') {
        name.into()
    } else {
        format!("operator{name}")
    })
}

/// What is inside the parentheses that the tokens start with, and what follows those.
fn parenthesised(tokens: &[Token]) -> Option<(&[Token], &[Token])> {
    let inside = super::expand::parenthesised(tokens).filter(|_| tokens[0].is("("))?;
    Some((inside, &tokens[inside.len() + 2..]))
}
