//! `for fields`, of which each round is typed on its own.

use super::Statements;
use super::variables::Initial;
use crate::types::{Field, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprId, Name, Round, StatementId};
use moot_syntax::diagnostics::{Code, Diagnostic};

impl Statements<'_, '_> {
    pub(super) fn fields_loop(&mut self, id: StatementId, subjects: &[ExprId], rounds: &[Round]) {
        let span = self.ast.statements[id].span;
        let subjects: Vec<Value> = subjects.iter().map(|&subject| self.walk().expr(subject)).collect();
        let open: Vec<Value> = subjects.iter().copied().filter(Value::is_open).collect();
        if !open.is_empty() {
            return self.postpone(id, &open);
        }
        let fields: Vec<Option<Vec<Field>>> =
            subjects.iter().map(|subject| self.fields_of(subject)).collect();
        let Some(fields) = fields.into_iter().collect::<Option<Vec<_>>>() else { return };
        if fields[0].len() > rounds.len() {
            let count = self.session.field_counts.entry(span).or_default();
            *count = fields[0].len().max(*count);
        }
        let outer_end = std::mem::replace(&mut self.frame.statements.block_end, span.end);
        for (round, symbol) in rounds.iter().zip(fields[0].iter().filter_map(|field| field.name)) {
            for (variable, subject) in round.variables.iter().zip(&subjects) {
                let whole = Value { lvalue: true, ..*subject };
                let field = self.walk().field(&whole, Name { symbol, span: subject.span }, false);
                self.declare_with(std::slice::from_ref(variable), Initial::Given(field.at(subject.span)));
                self.frame.body.field_names.extend(variable.local.map(|local| (local, symbol)));
            }
            self.statement(round.body);
        }
        self.frame.statements.block_end = outer_end;
    }

    /// `None` after a fault.
    fn fields_of(&mut self, subject: &Value) -> Option<Vec<Field>> {
        self.session.declarer().complete(subject.ty);
        let types = &mut self.session.types;
        let record = types
            .as_record(subject.ty)
            .filter(|_| !types.is_union(subject.ty) && !types.is_dynamic(subject.ty));
        if record.is_none() && subject.ty != Types::ERROR {
            let message = format!(
                "`for fields` needs a struct, but {} is {}",
                self.sources.quote(subject.span),
                types.show(subject.ty)
            );
            let diagnostic = Diagnostic::new(Code::Operand, subject.span, message);
            self.frame.fault(
                diagnostic.help("give such a type an overload of its own, or a branch of an `if constexpr`"),
            );
        }
        Some(types.members(record?).to_vec())
    }
}
