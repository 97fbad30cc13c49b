//! `for fields` becomes one block for each field.

use super::{Lowering, Piece, expressions, pieces, statements, variables};
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::{ExprId, ExprKind, Round, StatementId, StatementKind};

pub fn lower(cx: &mut Lowering, id: StatementId, subjects: &[ExprId], rounds: &[Round]) {
    let (mut text, mut names) = (vec![Piece::Text("{ ")], Vec::new());
    for &subject in subjects {
        expressions::lower(cx, subject);
        names.push((kept_subject(cx, subject, &rounds[0], &mut text), cx.typed(subject).ty));
    }
    let used: Vec<&Round> = rounds.iter().take_while(|round| cx.body.is_used(round)).collect();
    let blocks: Vec<Piece> = used.iter().map(|round| block(cx, round, &names)).collect();
    if cx.ast.statements_within(rounds[0].body).any(|part| matches!(part.kind, StatementKind::Jump { .. })) {
        // A loop gives `break` and `continue` their meaning. The optimiser unrolls it.
        let (round, count) = (cx.temporary("field"), Piece::Number(blocks.len() as i128));
        text.push(pieces!["for (int ", round, " = 0; ", round, " < ", count, "; ", round, "++) { "]);
        let tested = blocks
            .into_iter()
            .zip(0..)
            .map(|(block, at)| pieces!["if (", round, " == ", Piece::Number(at), ") ", block]);
        text.extend(tested.chain([Piece::Text("} ")]));
    } else {
        text.extend(blocks);
    }
    cx.replace(cx.ast.statements[id].span, pieces![Piece::All(text), "}"]);
}

/// The name under which the struct is evaluated once. Its declaration, if it needs one, is added to `text`.
fn kept_subject(cx: &mut Lowering, subject: ExprId, round: &Round, text: &mut Vec<Piece>) -> Piece {
    if let ExprKind::Local(local) = cx.ast.exprs[subject].kind
        && round.variables.iter().all(|variable| variable.name.symbol != cx.ast.locals[local].name.symbol)
        && cx.body.is_used(round)
    {
        return cx.span(subject).into();
    }
    let (typed, name) = (cx.typed(subject), cx.temporary("whole"));
    let ty = cx.types.qualified(typed.ty, typed.qualifiers);
    let ty = if typed.is_place { cx.types.intern(Kind::Reference(ty)) } else { ty };
    text.push(pieces!["[[maybe_unused]] ", Piece::Declaration(ty, name), " = ", cx.span(subject), "; "]);
    name.into()
}

fn block(cx: &mut Lowering, round: &Round, subjects: &[(Piece, TypeId)]) -> Piece {
    let (outer, mut text) = (std::mem::take(&mut cx.lowered.edits), vec![Piece::Text("{ ")]);
    for (variable, (subject, ty)) in round.variables.iter().zip(subjects) {
        variables::loop_element(cx, variable);
        let Some(&field) = variable.local.and_then(|local| cx.body.field_names.get(&local)) else { continue };
        let declared = cx.ast.specifier_of(variable.ty).span.to(variable.span);
        text.push(pieces![
            "[[maybe_unused]] ",
            declared,
            " = ",
            subject.clone(),
            ".",
            Piece::Word(field),
            super::rows::cell_suffix(cx, *ty, field).unwrap_or_default(),
            "; "
        ]);
    }
    statements::lower(cx, round.body);
    text.push(pieces![cx.ast.statements[round.body].span, " } "]);
    Piece::Apart(Box::new(Piece::All(text)), std::mem::replace(&mut cx.lowered.edits, outer))
}
