//! Default arguments. Each shorter list of arguments gets a function of its own.

use super::Lowerer;
use super::declarators::name_in;
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;
use moot_syntax::source::Span;

impl Lowerer<'_> {
    /// `declarator` is that of the function that was just added, in the declaration `node`.
    pub(super) fn add_shortened(&mut self, node: Node, declarator: Node, list: Node) {
        let target = FunctionId(self.ast.functions.len() as u32 - 1);
        let parameters = &self.ast.functions[target].parameters;
        let Some(first) = parameters.iter().position(|it| it.default.is_some()) else { return };
        let is_array = |it: &Parameter| {
            matches!(
                self.ast.type_names[it.ty].layers.last(),
                Some(Layer::Array { .. } | Layer::Function { .. })
            )
        };
        let fault = parameters[first..].iter().find_map(|it| match it {
            Parameter { default: None, .. } => {
                Some((it.span, "a parameter after one with a default needs a default too"))
            }
            _ if is_array(it) => Some((it.span, "a parameter with a default must be written as a pointer")),
            _ => None,
        });
        let unnamed = parameters.iter().find(|it| it.name.is_none());
        match fault
            .or(unnamed.map(|it| (it.span, "in a function with defaults, each parameter needs a name")))
        {
            Some((span, message)) => self.error(Code::Declaration, span, message),
            None => (first..parameters.len())
                .for_each(|count| self.shortened(target, count, node, declarator, list)),
        }
    }

    fn shortened(&mut self, target: FunctionId, count: usize, node: Node, declarator: Node, list: Node) {
        let Function { name, header, storage, damaged, .. } = self.ast.functions[target];
        let first_local = self.ast.locals.len() as u32;
        self.scopes.open();
        let mut written = list.children().filter(|it| it.kind == Kind::Parameter);
        let parameters: Vec<Parameter> =
            written.by_ref().take(count).map(|it| self.parameter(it, true)).collect();
        let mut statements: Vec<StatementId> = written.filter_map(|it| self.left_out(it)).collect();
        let locals = first_local..self.ast.locals.len() as u32;
        let mut arguments = Vec::new();
        for local in locals.clone().map(LocalId).filter(|_| !damaged) {
            let Local { name, ty, .. } = self.ast.locals[local];
            // What is passed on is the callee's to drop.
            self.ast.specifiers[self.ast.type_names[ty].specifier].storage.owned = false;
            if self.ast.functions[target]
                .parameters
                .iter()
                .any(|it| it.name.is_some_and(|it| it.span == name.span))
            {
                arguments.push(self.expr_at(ExprKind::Local(local), name.span));
            }
        }
        let callee = self.expr_at(ExprKind::Definition(target), name.span);
        let call = self.expr_at(ExprKind::Call { callee, arguments }, name.span);
        // The character after the header stands for the body.
        let span = Span { end: header.end + 1, ..header };
        statements.push(self.statement_at(StatementKind::Return(Some(call)), name.span));
        let body = Some(self.statement_at(StatementKind::Block(statements), span));
        let specifier = self.specifier(node);
        let function = Function {
            name,
            span,
            header,
            result: self.type_name(specifier, Some(declarator), Some(list)),
            parameters,
            variadic: false,
            body,
            storage: Storage { export: false, extern_c: false, is_extern: false, inline: true, ..storage },
            locals,
            has_static_locals: false,
            transfers: Vec::new(),
            damaged,
            kind: FunctionKind::Shortened { list: self.span(list) },
        };
        self.ast.functions.push(function);
        self.scopes.close();
    }

    /// The parameter as a variable that starts from its default.
    fn left_out(&mut self, parameter: Node) -> Option<StatementId> {
        let declarator = parameter.child(Field::Declarator)?;
        let specifier = self.ownable_specifier(parameter);
        let mut variable = self.variable(specifier, declarator, name_in(declarator)?, Some(false));
        variable.initialiser = Some(self.child_expr(parameter, Field::Value));
        variable.span.end = parameter.end;
        Some(self.statement_at(StatementKind::Declaration(vec![variable]), self.span(parameter)))
    }

    pub(super) fn refuse_defaults(&mut self, parameters: &[Parameter], what: &str) {
        if let Some(default) = parameters.iter().find_map(|parameter| parameter.default) {
            self.error(Code::Declaration, default, format!("{what} cannot have default arguments"));
        }
    }
}
