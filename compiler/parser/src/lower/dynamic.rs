//! `dynamic A : B;` and `dynamic A { B, C };`

use super::Lowerer;
use super::scope::Role;
use super::specifiers::plain;
use crate::tree::{Field, Node};
use moot_syntax::ast::{Ast, Base, Members, member_label};
use moot_syntax::symbol::Symbols;

pub(super) fn declaration(lowerer: &mut Lowerer, node: Node) {
    let (Some(keyword), Some(name)) = (node.child(Field::Keyword), node.child(Field::Name)) else { return };
    if lowerer.scopes.is_variable(node) {
        return lowerer.misread(lowerer.span(keyword), Role::Type);
    }
    let members = match node.child(Field::Type) {
        Some(bound) => Members::Below(lowerer.lone_specifier(bound)),
        None => {
            let listed = node.all(Field::Body).flat_map(Node::children).map(|member| {
                let label = lowerer.symbols.intern(&member_label(lowerer.text(member)));
                (lowerer.type_descriptor(member), label)
            });
            Members::Listed(listed.collect())
        }
    };
    let (name, span) = (lowerer.name(name), lowerer.span(node));
    let id = lowerer.declare_record(node, Some(name));
    let comments = lowerer.comments_before(node.start);
    let record = &mut lowerer.ast.records[id];
    (record.dynamic, record.distinct, record.body, record.comments) =
        (Some(members), true, Some(span), comments);
    if node.child(Field::Export).is_some() {
        let mut specifier = plain(Base::Record(id), span);
        specifier.storage.export = true;
        lowerer.ast.specifiers.push(specifier);
    }
}

/// Interns the label of every type that may turn out to be below the bound of a dynamic type.
pub(super) fn label_candidates(ast: &Ast, symbols: &mut Symbols) {
    if ast.records.iter().any(|record| matches!(record.dynamic, Some(Members::Below(_)))) {
        let records = ast.records.iter().filter_map(|record| record.name);
        for name in records.chain(ast.typedefs.iter().map(|typedef| typedef.name)) {
            symbols.intern(&member_label(&symbols[name.symbol]));
        }
    }
}
