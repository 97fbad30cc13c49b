//! Statements.

use super::Lowerer;
use super::declarators::name_in;
use super::jumps::{ControlFlow, Target};
use super::scope::Role;
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;
use moot_syntax::source::{Origin, Span};

impl Lowerer<'_> {
    /// The parameters' scope is open, and the body shares it.
    pub(super) fn function_body(&mut self, node: Node) -> StatementId {
        (self.function, self.in_function) = (ControlFlow::default(), true);
        let kind = self.block(node);
        self.finish_gotos();
        self.in_function = false;
        self.add_statement(kind, node)
    }

    fn add_statement(&mut self, kind: StatementKind, node: Node) -> StatementId {
        self.statement_at(kind, self.span(node))
    }

    pub(super) fn statement_at(&mut self, kind: StatementKind, span: Span) -> StatementId {
        StatementId::push(&mut self.ast.statements, Statement { kind, span })
    }

    fn block(&mut self, node: Node) -> StatementKind {
        let outer = self.function.here;
        let statements = node.children().map(|it| self.statement(it, true)).collect();
        self.function.leave_to(outer);
        StatementKind::Block(statements)
    }

    pub(super) fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.function.here;
        self.scopes.open();
        let lowered = lower(self);
        self.scopes.close();
        self.function.leave_to(outer);
        lowered
    }

    /// A statement that is part of another.
    fn body(&mut self, owner: Node, field: Field) -> StatementId {
        match owner.child(field) {
            Some(node) => self.scoped(|this| this.statement(node, false)),
            None => self.add_statement(StatementKind::Empty, owner),
        }
    }

    /// As in C++, the body's block shares the scope of what the loop's head declares.
    pub(super) fn loop_body(&mut self, owner: Node) -> StatementId {
        let point = self.function.here;
        let body_start = owner.child(Field::Body).map_or(owner.end, |body| body.start);
        let outer = (
            self.function.break_to.replace(Target { point, offset: owner.end }),
            self.function.continue_to.replace(Target { point, offset: body_start }),
        );
        let body = match owner.child(Field::Body) {
            Some(node) if node.kind == Kind::Block && !self.pragmas.contains_key(&node.start) => {
                let kind = self.block(node);
                self.add_statement(kind, node)
            }
            _ => self.body(owner, Field::Body),
        };
        (self.function.break_to, self.function.continue_to) = outer;
        body
    }

    /// `in_block` says that it stands directly in a block, perhaps after labels.
    pub(super) fn statement(&mut self, node: Node, in_block: bool) -> StatementId {
        let pragmas = if self.pragmas.is_empty() { Vec::new() } else { self.pragmas_before(node) };
        let kind = match node.kind {
            Kind::Block => self.scoped(|this| this.block(node)),
            Kind::ExpressionStatement => {
                self.function.statement_start = node.start;
                node.first().map_or(StatementKind::Empty, |it| StatementKind::Expression(self.expr(it)))
            }
            Kind::Declaration | Kind::Typedef => self.local_declaration(node),
            Kind::StaticAssert => StatementKind::Assertion(self.assertion(node)),
            Kind::Using => {
                self.using(node).map_or(StatementKind::Empty, |it| StatementKind::Typedef(vec![it]))
            }
            Kind::If => self.scoped(|this| StatementKind::If {
                condition: this.child_expr(node, Field::Condition),
                then: this.body(node, Field::Consequence),
                otherwise: node.child(Field::Alternative).map(|_| this.body(node, Field::Alternative)),
                is_constexpr: node.child(Field::Constant).is_some(),
            }),
            Kind::FieldsLoop => self.fields_loop(node),
            Kind::Loop => self.scoped(|this| this.plain_loop(node)),
            Kind::RangeLoop => self.scoped(|this| this.range_loop(node)),
            Kind::Switch => self.scoped(|this| this.switch(node)),
            Kind::Case | Kind::Labelled | Kind::Attributed => self.labelled(node, in_block),
            Kind::Return => {
                let value = node.first().map(|it| self.expr(it));
                self.check_exit(self.span(node), self.function.here, None);
                StatementKind::Return(value)
            }
            Kind::Break | Kind::Continue => self.break_or_continue(node),
            Kind::Goto if node.child(Field::Value).is_some() => {
                self.function.computed.push(self.span(node));
                StatementKind::ComputedGoto(self.child_expr(node, Field::Value))
            }
            Kind::Goto => {
                if let Some(label) = node.child(Field::Label).map(|it| self.name(it)) {
                    self.add_goto(label);
                }
                StatementKind::Empty
            }
            Kind::Defer => self.defer(node, in_block),
            Kind::MacroStatement => self.macro_statement(node),
            Kind::Asm => {
                let operands = node
                    .children()
                    .filter(|it| it.kind == Kind::Parenthesised)
                    .map(|it| self.expr(it))
                    .collect();
                StatementKind::Foreign { operands, body: None }
            }
            _ => StatementKind::Empty,
        };
        let statement = self.add_statement(kind, node);
        self.ast.parallel.extend(pragmas.into_iter().map(|pragma| Parallel { statement, ..pragma }));
        statement
    }

    fn plain_loop(&mut self, node: Node) -> StatementKind {
        let start = node.child(Field::Initializer).map(|it| self.statement(it, false));
        let condition = node.child(Field::Condition).map(|it| self.expr(it));
        let step = node.child(Field::Update).map(|it| self.expr(it));
        let kind = match self.text(node) {
            text if text.starts_with("for") => LoopKind::For,
            text if text.starts_with("do") => LoopKind::Do,
            _ => LoopKind::While,
        };
        StatementKind::Loop { kind, start, condition, step, body: self.loop_body(node) }
    }

    /// A condition that is a declaration, or has a statement before it.
    pub(super) fn preceded(&mut self, node: Node) -> Option<ExprKind> {
        let statement = self.statement(node.child(Field::Initializer).unwrap_or(node), false);
        let mut declared = None;
        if let StatementKind::Declaration(variables) = &self.ast.statements[statement].kind {
            let (first, count) = (variables.first()?, variables.len());
            declared = first.local.map(|local| (local, first.name.span));
            let Specifier { storage, strengthened, span, .. } = *self.ast.specifier_of(first.ty);
            if storage.owned || (strengthened && count > 1) {
                let what = if storage.owned { "an `owned` variable" } else { "several variables with `+`" };
                self.error(
                    Code::Declaration,
                    span,
                    format!("a condition cannot declare {what}: do that before it"),
                );
            }
        }
        let value = match (node.child(Field::Condition), declared) {
            (Some(condition), _) => self.expr(condition),
            (None, Some((local, span))) => self.expr_at(ExprKind::Local(local), span),
            (None, None) => return None,
        };
        Some(ExprKind::Preceded { statement, value })
    }

    fn range_loop(&mut self, node: Node) -> StatementKind {
        let container = self.child_expr(node, Field::Right);
        let specifier = self.specifier(node);
        self.refuse_storage(specifier, "a loop's variable");
        let Some((declarator, name)) = node.child(Field::Declarator).and_then(|it| Some((it, name_in(it)?)))
        else {
            return StatementKind::Empty;
        };
        let element = self.variable(specifier, declarator, name, Some(false));
        self.function.add_barrier(element.name.span, false);
        let body = self.loop_body(node);
        StatementKind::Range { element: Box::new(element), container, body }
    }

    fn switch(&mut self, node: Node) -> StatementKind {
        let value = self.child_expr(node, Field::Condition);
        let point = self.function.here;
        let outer = (
            self.function.break_to.replace(Target { point, offset: node.end }),
            self.function.switch_from.replace(point),
        );
        let outer_start = std::mem::replace(&mut self.function.switch_start, node.start);
        let body = self.body(node, Field::Body);
        ((self.function.break_to, self.function.switch_from), self.function.switch_start) =
            (outer, outer_start);
        StatementKind::Switch { value, body }
    }

    fn labelled(&mut self, node: Node, in_block: bool) -> StatementKind {
        let [first, last] =
            [Field::Value, Field::Last].map(|field| node.child(field).map(|it| self.expr(it)));
        let label = match (node.kind, first) {
            (Kind::Case, Some(first)) => Label::Case { first, last },
            (Kind::Case, None) => Label::Default,
            (Kind::Attributed, _) => Label::Attribute,
            _ => Label::Named,
        };
        match (node.kind, self.function.switch_from) {
            (Kind::Case, Some(from)) => {
                let span = self.span(node);
                if self.check_entry(span, from, self.function.here) {
                    self.function.transfers.push(Transfer {
                        span,
                        from: self.function.switch_start,
                        to: node.start,
                    });
                }
            }
            (Kind::Case, None) => {
                self.error(Code::Jump, self.span(node), "this label is not inside a `switch`")
            }
            _ => {
                if let Some(label) = node.child(Field::Label).map(|it| self.name(it)) {
                    self.add_label(label);
                }
            }
        }
        let body = node.child(Field::Body).map(|it| self.statement(it, in_block));
        StatementKind::Labelled { label, body }
    }

    fn break_or_continue(&mut self, node: Node) -> StatementKind {
        let (span, is_break) = (self.span(node), node.kind == Kind::Break);
        let Some(to) = (if is_break { self.function.break_to } else { self.function.continue_to }) else {
            self.error(
                Code::Jump,
                span,
                if is_break {
                    "`break` is not inside a loop or a `switch`"
                } else {
                    "`continue` is not inside a loop"
                },
            );
            return StatementKind::Empty;
        };
        self.check_exit(span, self.function.here, to.point);
        StatementKind::Jump {
            kind: if is_break { JumpKind::Break } else { JumpKind::Continue },
            to: to.offset,
        }
    }

    fn defer(&mut self, node: Node, in_block: bool) -> StatementKind {
        let keyword = Span::new(self.file, node.start, node.start + "defer".len() as u32);
        // Where `defer` is a variable, a statement that can be read as using it does.
        let could_be_operand =
            self.text[keyword.end as usize..].trim_start().starts_with(|it| "(*&+-[;".contains(it));
        if could_be_operand && self.role(self.scopes.defer) == Some(Role::Value) {
            self.misread(keyword, Role::Value);
        }
        let body = self.scoped(|this| {
            this.function.add_barrier(keyword, true);
            this.body(node, Field::Body)
        });
        let is_deferred = in_block && self.function.add_defer(keyword);
        if in_block && !is_deferred && !std::mem::replace(&mut self.function.has_too_many_defers, true) {
            let message =
                format!("more than {} deferred statements are in force here", moot_syntax::limits::DEFERRED);
            self.error(Code::Limit, keyword, message);
        }
        StatementKind::Defer { runs_at_once: !is_deferred, body }
    }

    /// The program's own macros are expanded by now, so the head is a header's macro or lacks its `;`.
    fn macro_statement(&mut self, node: Node) -> StatementKind {
        let Some(head) = node.child(Field::Head) else { return StatementKind::Empty };
        let name = head.child(Field::Function).unwrap_or(head);
        let may_be_foreign = name.kind == Kind::Identifier && self.sources.has_foreign_headers(Origin::User);
        if !may_be_foreign || self.role(name.symbol).is_some() {
            self.error(Code::Syntax, self.span(head).at_end(), "expected `;` after this expression");
        }
        let operands = vec![self.expr(head)];
        StatementKind::Foreign { operands, body: Some(self.scoped(|this| this.loop_body(node))) }
    }
}
