//! `for fields`, whose text is lowered once for each round.

use super::Lowerer;
use super::declarators::name_in;
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;

/// The rounds of an outermost loop at first. If a struct has more fields, the program is lowered again.
const FIRST_ROUNDS: usize = 12;

impl Lowerer<'_> {
    pub(super) fn fields_loop(&mut self, node: Node) -> StatementKind {
        let bindings = || node.children().filter(|it| it.field != Field::Body);
        let subjects = bindings().map(|it| self.child_expr(it, Field::Right)).collect();
        let first = if self.field_variables.is_empty() { FIRST_ROUNDS } else { 1 };
        let mut count = self.field_counts.get(&self.span(node)).map_or(first, |&known| known.max(first));
        if let Some(label) = node.descendants().find(|it| it.kind == Kind::Labelled) {
            self.error(
                Code::Jump,
                self.span(label),
                "`for fields` is repeated for each field, so it cannot hold a label",
            );
            count = 1;
        }
        let rounds = (0..count).map(|_| {
            self.scoped(|this| {
                let variables: Vec<Variable> = bindings().filter_map(|it| this.field_variable(it)).collect();
                let outer = this.field_variables.len();
                this.field_variables.extend(variables.iter().filter_map(|variable| variable.local));
                let body = this.loop_body(node);
                this.field_variables.truncate(outer);
                Round { variables, body }
            })
        });
        StatementKind::Fields { subjects, rounds: rounds.collect() }
    }

    fn field_variable(&mut self, binding: Node) -> Option<Variable> {
        let declarator = binding.child(Field::Declarator)?;
        let specifier = self.specifier(binding);
        self.refuse_storage(specifier, "a loop's variable");
        let variable = self.variable(specifier, declarator, name_in(declarator)?, Some(false));
        self.function.add_barrier(variable.name.span, false);
        Some(variable)
    }

    /// `field_name(f)`, unless the program has a `field_name` of its own.
    pub(super) fn field_name(&mut self, callee: Node, list: Node) -> Option<ExprKind> {
        if self.text(callee) != "field_name"
            || self.role(callee.symbol).is_some()
            || self.field_variables.is_empty()
        {
            return None;
        }
        let argument = list.first().filter(|_| list.children().count() == 1).map(|it| self.expr(it));
        Some(match argument.map(|it| &self.ast.exprs[it].kind) {
            Some(&ExprKind::Local(local)) if self.field_variables.contains(&local) => {
                ExprKind::FieldName(local)
            }
            _ => {
                self.error(
                    Code::Operand,
                    self.span(list),
                    "`field_name` takes the variable of a `for fields`",
                );
                ExprKind::Error
            }
        })
    }
}
