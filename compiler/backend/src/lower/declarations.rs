//! The top-level declarations other than functions.

use super::{Lowered, Lowering, Piece, expressions, statements, variables, written_types};
use crate::Checked;
use moot_checker::body::Body;
use moot_checker::types::{GenericId, Types};
use moot_syntax::ast::{Base, EnumId, EnumeratorId, GlobalId, TypedefId};

fn lowered(
    program: Checked,
    types: &mut Types,
    body: Option<&Body>,
    lower: impl FnOnce(&mut Lowering),
) -> Lowered {
    let Some(body) = body else { return Lowered::default() };
    let mut lowering = Lowering::new(program, types, body);
    lower(&mut lowering);
    lowering.lowered
}

/// A global that the program defines.
pub fn global(program: Checked, types: &mut Types, id: GlobalId) -> Lowered {
    let global = &program.ast.globals[id];
    lowered(program, types, program.model.declarations.global_bodies[id].as_deref(), |cx| {
        cx.replace(global.name.span, Piece::Global(id));
        variables::lower(cx, std::slice::from_ref(global));
    })
}

pub fn typedef(program: Checked, types: &mut Types, id: TypedefId) -> Lowered {
    let typedef = &program.ast.typedefs[id];
    lowered(program, types, program.model.declarations.typedefs[id].done().map(|(_, body)| body), |cx| {
        written_types::lower(cx, typedef.ty);
        cx.replace(typedef.name.span, Piece::Typedef(id));
    })
}

pub fn enumeration(program: Checked, types: &mut Types, id: EnumId) -> Lowered {
    let declaration = &program.ast.enums[id];
    lowered(program, types, program.model.declarations.enums[id].done(), |cx| {
        cx.is_hoisted = declaration.uses_locals;
        if let Some(underlying) = declaration.underlying {
            written_types::specifier(cx, underlying, true);
        }
        for id in declaration.enumerators.clone().map(EnumeratorId) {
            let enumerator = &cx.ast.enumerators[id];
            if !declaration.is_scoped {
                cx.replace(enumerator.name.span, Piece::Enumerator(id));
            }
            expressions::all(cx, enumerator.value.as_slice());
        }
    })
}

/// A struct or union as it is declared. The printer makes the replacements of each instance.
pub fn record(program: Checked, types: &mut Types, id: GenericId) -> Lowered {
    let Some(declaration) = types.generics[id].declaration else { return Lowered::default() };
    let declaration = &program.ast.records[declaration];
    lowered(program, types, program.model.declarations.record_bodies[id].done(), |cx| {
        cx.is_hoisted = declaration.uses_locals;
        written_types::attributes(cx, &declaration.attributes);
        for &nested in &declaration.nested_types {
            cx.replace(nested, "");
        }
        let mut previous = None;
        for field in &declaration.fields {
            let specifier = cx.ast.type_names[field.ty].specifier;
            if previous.replace(specifier) != Some(specifier) {
                written_types::specifier(cx, specifier, false);
            }
            written_types::declarator(cx, field.ty);
            expressions::all(cx, field.bits.as_slice());
            // An unnamed member stays inside this record's text.
            if let (Base::Record(_), None) = (&cx.ast.specifiers[specifier].base, field.name)
                && let Some(member) = cx.types.as_record(cx.types.bare(written_types::full(cx, field.ty)))
            {
                let generic = cx.types.records[member].generic;
                cx.lowered.edits.extend(record(program, cx.types, generic).edits);
            }
        }
        for asserted in &declaration.assertions {
            statements::assertion(cx, asserted);
        }
    })
}

/// By its index among the assertions that the C++ keeps.
pub fn assertion(program: Checked, types: &mut Types, index: usize) -> Lowered {
    let (asserted, body) = &program.model.declarations.assertions[index];
    lowered(program, types, Some(body), |cx| statements::assertion(cx, asserted))
}
