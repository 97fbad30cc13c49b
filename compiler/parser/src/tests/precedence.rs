//! Random expressions, written with as few parentheses as C allows, must come back as they were made.

use super::assert_bodies;
use fastrand::Rng;

const LEVELS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const ASSIGNMENT: usize = 0;
const CAST: usize = LEVELS.len() + 1;
const UNARY: usize = CAST + 1;
const POSTFIX: usize = UNARY + 1;

/// The source and the outline of an expression that can stand where `level` is needed.
fn expression(random: &mut Rng, depth: usize, level: usize) -> (String, String) {
    let (choice, rank, pick) = (random.usize(..12), random.usize(..LEVELS.len()), random.usize(..60));
    let is_bracketed = random.usize(..4) == 0;
    let mut operand = |level| expression(random, depth - 1, level);
    let (own, source, outline) = match choice {
        _ if depth == 0 => (POSTFIX, ["a", "b", "c"][pick % 3].into(), ["a", "b", "c"][pick % 3].into()),
        0..5 => {
            let (sign, left, right) =
                (LEVELS[rank][pick % LEVELS[rank].len()], operand(rank + 1), operand(rank + 2));
            (rank + 1, format!("{} {sign} {}", left.0, right.0), format!("({sign} {} {})", left.1, right.1))
        }
        5 | 6 => {
            let (sign, inner) = (["-", "+", "*", "&", "!"][pick % 5], operand(CAST));
            (UNARY, format!("{sign} {}", inner.0), format!("({sign} {})", inner.1))
        }
        7 => {
            let (ty, inner) = (["T", "T*", "T+"][pick % 3], operand(CAST));
            (CAST, format!("({ty}){}", inner.0), format!("(cast <{ty}> {})", inner.1))
        }
        8 if pick % 2 == 0 => (UNARY, "sizeof(T)".into(), "(sizeof <T>)".into()),
        8 => {
            let inner = operand(UNARY);
            (UNARY, format!("sizeof {}", inner.0), format!("(sizeof {})", inner.1))
        }
        9 => {
            let [f, x, y] = [POSTFIX, ASSIGNMENT, ASSIGNMENT].map(operand);
            (POSTFIX, format!("{}({}, {})", f.0, x.0, y.0), format!("(call {} {} {})", f.1, x.1, y.1))
        }
        10 => {
            let [test, yes, no] = [1, ASSIGNMENT, ASSIGNMENT].map(operand);
            (
                ASSIGNMENT,
                format!("{} ? {} : {}", test.0, yes.0, no.0),
                format!("(? {} {} {})", test.1, yes.1, no.1),
            )
        }
        _ => {
            let [target, value] = [UNARY, ASSIGNMENT].map(operand);
            (ASSIGNMENT, format!("{} = {}", target.0, value.0), format!("(= {} {})", target.1, value.1))
        }
    };
    (if own < level || is_bracketed { format!("({source})") } else { source }, outline)
}

#[test]
fn random_expressions_keep_their_shape() {
    let mut random = Rng::with_seed(3);
    for round in 0..600 {
        let (source, outline) = expression(&mut random, 1 + round % 5, ASSIGNMENT);
        assert_bodies("typedef int T; int a, b, c;", &[(&format!("{source};"), &outline)]);
    }
}
