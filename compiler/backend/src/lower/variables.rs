//! Declarations of variables and of local typedefs.

use super::{Lowering, Piece, conversions, expressions, guards, ownership, pieces, written_types};
use moot_checker::body::Chosen;
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::{ExprKind, Keyword, Variable};
use moot_syntax::source::Span;

/// The variables share one specifier. Returns whether the declaration has become several.
pub fn lower(cx: &mut Lowering, variables: &[Variable]) -> bool {
    lower_with(cx, variables, initialiser)
}

/// The same for the declaration at `span`, inside a function.
pub fn statement(cx: &mut Lowering, variables: &[Variable], span: Span) -> bool {
    let around = ownership::declare(cx, variables.iter().filter_map(|variable| variable.local));
    let is_split = lower(cx, variables);
    let Some([before, after]) = around else { return is_split };
    cx.replace(span, pieces![before, span, after]);
    true
}

/// The variable of a range `for`, which the loop initialises.
pub fn loop_element(cx: &mut Lowering, element: &Variable) {
    lower_with(cx, std::slice::from_ref(element), |_, _| {});
}

fn lower_with(cx: &mut Lowering, variables: &[Variable], initialise: fn(&mut Lowering, &Variable)) -> bool {
    let Some(first) = variables.first() else { return false };
    let name = &cx.ast.type_names[first.ty];
    written_types::specifier(cx, name.specifier, variables.len() == 1 && name.layers.is_empty());
    for variable in variables {
        written_types::declarator(cx, variable.ty);
        initialise(cx, variable);
        variable.local.into_iter().for_each(|local| ownership::open_scope(cx, local));
    }
    let chosen: Vec<Chosen> =
        variables.iter().filter_map(|it| cx.body.type_names.get(it.ty)?.chosen).collect();
    let Some(&Chosen { base, added, .. }) = chosen.first() else { return false };
    let is_split = chosen.iter().any(|other| (other.base, other.added) != (base, added));
    let specifier = &cx.ast.specifiers[name.specifier];
    // The type of an iterator may have a long name, or a private one.
    let is_as_given = |variable: &Variable| variable.initialiser.is_some_and(|it| cx.typed(it).ty == base);
    if specifier.keyword == Some(Keyword::Auto)
        && cx.types.is_foreign(base)
        && !is_split
        && variables.iter().all(is_as_given)
    {
        return false;
    }
    written_types::name_type(cx, specifier, base, added, is_split || variables.len() == 1);
    if is_split {
        // Each `+` is chosen on its own, so each declarator gets a declaration of its own.
        let (before, after) =
            (specifier.span.until(specifier.type_span), specifier.type_span.between(specifier.span.at_end()));
        for (pair, chosen) in variables.windows(2).zip(&chosen[1..]) {
            let ty = Piece::Specifier(cx.types.qualified(chosen.base, chosen.added));
            cx.replace(pair[0].span.between(pair[1].span), pieces!["; ", before, ty, after, " "]);
        }
    }
    is_split
}

fn initialiser(cx: &mut Lowering, variable: &Variable) {
    let ty = written_types::full(cx, variable.ty);
    let Some(initialiser) = variable.initialiser else { return zero_if_needed(cx, variable, ty) };
    let values = match &cx.ast.exprs[initialiser].kind {
        ExprKind::Construct { ty: None, arguments } => arguments,
        _ => std::slice::from_ref(&initialiser),
    };
    expressions::all(cx, values);
    if let &[value] = values
        && !matches!(cx.types.kind(ty), Kind::Reference(_))
    {
        conversions::to_type_of(cx, value, variable.name.span, cx.types.bare(ty));
    }
}

/// C leaves a constant field unset, and C++ insists on a value. So does Rust, of all that it may read.
fn zero_if_needed(cx: &mut Lowering, variable: &Variable, ty: TypeId) {
    if cx.types.has_fixed_field(cx.types.stored(ty)) || guards::is_zeroed(cx, variable, ty) {
        cx.replace(variable.span, pieces![variable.span, "{}"]);
    }
}

pub fn typedefs(cx: &mut Lowering, typedefs: &[Variable]) {
    let Some(first) = typedefs.first() else { return };
    written_types::specifier(cx, cx.ast.type_names[first.ty].specifier, false);
    for typedef in typedefs {
        written_types::declarator(cx, typedef.ty);
        // Its uses may all be inside `typeof` or an instantiation, which the C++ spells without it.
        cx.may_be_unused.extend(typedef.local);
    }
}
