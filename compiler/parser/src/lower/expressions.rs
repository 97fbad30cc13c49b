//! Expressions.

use super::Lowerer;
use super::lambdas::Demand;
use super::scope::{Binding, Role};
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;
use moot_syntax::literal::{self, Number};
use moot_syntax::operator::{Binary, Unary};
use moot_syntax::preprocess::lexer::Lexer;
use moot_syntax::source::Span;

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, node: Node) -> ExprId {
        let kind = self.expr_kind(node).unwrap_or(ExprKind::Error);
        self.add_expr(kind, node)
    }

    pub(super) fn child_expr(&mut self, owner: Node, field: Field) -> ExprId {
        match owner.child(field) {
            Some(node) => self.expr(node),
            None => self.add_expr(ExprKind::Error, owner),
        }
    }

    /// An operand that may be a type, as those of `sizeof`, `typeof` and a macro may.
    pub(super) fn type_or_value(&mut self, node: Node) -> ExprId {
        if node.kind == Kind::TypeDescriptor
            || (node.kind == Kind::Identifier && self.role(node.symbol) == Some(Role::Type))
        {
            let ty = self.type_descriptor(node);
            return self.add_expr(ExprKind::Type(ty), node);
        }
        self.expr(node)
    }

    /// Notes that `target`, if it is a local, may be given another value.
    pub(super) fn note_change(&mut self, target: ExprId) {
        if let ExprKind::Local(local) = self.ast.exprs[self.ast.bare(target)].kind {
            self.ast.locals[local].may_change = true;
        }
    }

    /// The grammar would let an operator follow `a = {1}`, and take the assignment for its operand.
    fn end_list(&mut self, value: ExprId) {
        let Expr { kind: ExprKind::Braces(_), span } = self.ast.exprs[value] else { return };
        let next = Lexer::new(self.text, span.end as usize).next_on_any_line();
        if self.text[next.start..].starts_with(|it| "+-*/%<>=!&|^?.([".contains(it)) {
            self.error(Code::Syntax, span, "a list in braces cannot be an operand: put its type before it");
        }
    }

    fn add_expr(&mut self, kind: ExprKind, node: Node) -> ExprId {
        self.expr_at(kind, self.span(node))
    }

    pub(super) fn expr_at(&mut self, kind: ExprKind, span: Span) -> ExprId {
        ExprId::push(&mut self.ast.exprs, Expr { kind, span })
    }

    fn pair(&mut self, node: Node, first: Field, second: Field) -> [ExprId; 2] {
        [self.child_expr(node, first), self.child_expr(node, second)]
    }

    /// `None` where a syntax error has left a part out.
    fn expr_kind(&mut self, node: Node) -> Option<ExprKind> {
        let operator = || node.child(Field::Operator);
        Some(match node.kind {
            Kind::Identifier | Kind::TypeIdentifier | Kind::OperatorName => self.value_name(node),
            Kind::Binary => {
                let sign = self.text(operator()?);
                if sign == "<" {
                    self.doubt_comparison(node.child(Field::Left)?);
                }
                ExprKind::Binary(Binary::named(sign)?, self.pair(node, Field::Left, Field::Right))
            }
            Kind::FieldAccess => ExprKind::Field {
                of: self.child_expr(node, Field::Argument),
                name: self.name(node.child(Field::Member)?),
                arrow: self.text(operator()?) == "->",
            },
            Kind::Call => self.call(node.child(Field::Function)?, node.child(Field::Arguments)?),
            Kind::Assignment => {
                let operands = self.pair(node, Field::Left, Field::Right);
                self.note_change(operands[0]);
                self.end_list(operands[1]);
                ExprKind::Assign(Binary::named(self.text(operator()?).strip_suffix('=')?), operands)
            }
            Kind::Unary => {
                let (sign, operand) = (operator()?, self.child_expr(node, Field::Argument));
                let operator = Unary::named(self.text(sign), sign.start > node.start)?;
                if operator == Unary::Address {
                    self.note_change(operand);
                }
                ExprKind::Unary(operator, operand)
            }
            Kind::Subscript => ExprKind::Index(self.pair(node, Field::Argument, Field::Index)),
            Kind::Comma => ExprKind::Comma(self.pair(node, Field::Left, Field::Right)),
            Kind::Conditional => {
                let condition = self.child_expr(node, Field::Condition);
                let then = node.child(Field::Consequence).map_or(condition, |it| self.expr(it));
                ExprKind::Conditional([condition, then, self.child_expr(node, Field::Alternative)])
            }
            Kind::Parenthesised => match node.first()? {
                block if block.kind == Kind::Block && self.in_function => {
                    ExprKind::Block(self.statement(block, false))
                }
                block if block.kind == Kind::Block => self.refuse(
                    Code::Syntax,
                    node,
                    "expected an expression: statements belong in a function".into(),
                ),
                inner => ExprKind::Parenthesised(self.expr(inner)),
            },
            _ => return self.rarer_kind(node),
        })
    }

    fn rarer_kind(&mut self, node: Node) -> Option<ExprKind> {
        Some(match node.kind {
            Kind::Number => match literal::number(self.text(node)) {
                Ok(Number::Integer(integer)) => ExprKind::Integer(integer),
                Ok(Number::Floating(ty)) => ExprKind::Floating(ty),
                Err(why) => self.refuse(Code::Literal, node, why),
            },
            Kind::Character => literal::character(self.text(node))
                .map_or_else(|why| self.refuse(Code::Literal, node, why), ExprKind::Character),
            Kind::String | Kind::Concatenated => self.string(node),
            Kind::Bool => ExprKind::Bool(self.text(node) == "true"),
            Kind::Null => ExprKind::Null,
            Kind::LabelAddress if self.in_function => {
                let label = self.name(node.child(Field::Label)?);
                self.function.addressed.push((label, self.function.here));
                ExprKind::LabelAddress
            }
            Kind::LabelAddress => {
                self.refuse(Code::Jump, node, "a label has an address only in its function".into())
            }
            Kind::Qualified => match node.child(Field::Scope).filter(|it| it.kind.is_name()) {
                Some(scope) if self.role(scope.symbol) == Some(Role::Type) => {
                    let ty = self.type_descriptor(scope);
                    ExprKind::Scoped {
                        scope: self.add_expr(ExprKind::Type(ty), scope),
                        name: self.name(node.child(Field::Name)?),
                    }
                }
                _ => ExprKind::Foreign(self.template_arguments_in(node)),
            },
            Kind::Lambda => return self.lambda(node),
            Kind::Declaration | Kind::Initialised => return self.preceded(node),
            Kind::Subsumption => ExprKind::Subsumption {
                operands: self.pair(node, Field::Stronger, Field::Weaker),
                negated: node.child(Field::Negated).is_some(),
            },
            Kind::TemplateMethod => ExprKind::Specialised {
                member: self.child_expr(node, Field::Member),
                arguments: self.template_arguments_in(node).into(),
            },
            Kind::TypeDescriptor => ExprKind::Type(self.type_descriptor(node)),
            Kind::Cast | Kind::Weakening | Kind::CompoundLiteral => {
                let (ty, value) =
                    (self.type_descriptor(node.child(Field::Type)?), self.child_expr(node, Field::Value));
                match node.kind {
                    Kind::Cast => ExprKind::Cast { kind: CastKind::Plain, ty, value },
                    Kind::Weakening => ExprKind::Weaken { to: ty, value },
                    _ => ExprKind::Literal { ty, braces: value },
                }
            }
            Kind::Sizeof | Kind::Alignof => {
                let operand = node.first()?;
                if let Some(value) = operand
                    .child(Field::Value)
                    .filter(|_| operand.kind == Kind::Cast && node.kind == Kind::Sizeof)
                {
                    return Some(self.refuse(
                        Code::Syntax,
                        value,
                        "expected an operator after `sizeof(...)`".into(),
                    ));
                }
                let inner = operand
                    .first()
                    .filter(|it| operand.kind == Kind::Parenthesised && it.kind == Kind::Identifier);
                let is_bare = node.kind == Kind::Sizeof && operand.kind == Kind::Identifier;
                let operand = self.demanding(Demand::Measure, |this| {
                    if is_bare { this.expr(operand) } else { this.type_or_value(inner.unwrap_or(operand)) }
                });
                if node.kind == Kind::Sizeof { ExprKind::Size(operand) } else { ExprKind::Alignment(operand) }
            }
            Kind::Braces => ExprKind::Braces(node.children().map(|it| self.element(it)).collect()),
            Kind::Arguments => {
                ExprKind::Construct { ty: None, arguments: node.children().map(|it| self.expr(it)).collect() }
            }
            _ => return None,
        })
    }

    /// `left` is followed by `<`. If it ends in a member that only a header's template is called, those are template
    /// arguments.
    fn doubt_comparison(&mut self, mut left: Node) {
        let Some(digest) = self.sources.digest() else { return };
        while let Some(last) = match left.kind {
            Kind::Binary => left.child(Field::Right),
            Kind::Unary => left.child(Field::Argument),
            Kind::Cast => left.child(Field::Value),
            _ => None,
        } {
            left = last;
        }
        if let Some(member) = left.child(Field::Member).filter(|_| left.kind == Kind::FieldAccess)
            && !self.scopes.fields.contains(&member.symbol)
            && digest.has_template(self.text(member))
        {
            self.guess_again(member);
        }
    }

    fn refuse(&mut self, code: Code, node: Node, why: String) -> ExprKind {
        self.error(code, self.span(node), why);
        ExprKind::Error
    }

    fn value_name(&mut self, node: Node) -> ExprKind {
        let name = self.name(node);
        if self.role(name.symbol) == Some(Role::Type) {
            self.misread(name.span, Role::Type);
            return ExprKind::Error;
        }
        match self.scopes.binding(name.symbol) {
            Some(Binding::Local(local)) => {
                self.note_use(local, name.span);
                ExprKind::Local(local)
            }
            Some(Binding::Enumerator(enumerator)) => {
                self.local_uses +=
                    usize::from(self.ast.enums[self.ast.enumerators[enumerator].of].uses_locals);
                ExprKind::Enumerator(enumerator)
            }
            _ if self.is_reserved(name.symbol) => ExprKind::Error,
            _ => {
                self.note_global(name);
                ExprKind::Name(name.symbol)
            }
        }
    }

    fn call(&mut self, callee: Node, list: Node) -> ExprKind {
        if let Some(name) = self.field_name(callee, list) {
            return name;
        }
        let head = callee.child(Field::Name).filter(|_| callee.kind == Kind::Template);
        if let Some(kind) = head.and_then(|word| CastKind::named(self.text(word))) {
            let ty =
                callee.child(Field::Arguments).and_then(Node::first).and_then(|it| it.child(Field::Type));
            return match (ty, list.first(), list.children().count()) {
                (Some(ty), Some(value), 1) => {
                    ExprKind::Cast { kind, ty: self.type_descriptor(ty), value: self.expr(value) }
                }
                _ => self.refuse(Code::Syntax, callee, "expected one type and one operand in a cast".into()),
            };
        }
        let is_type = match head {
            Some(head) => head.kind != Kind::Qualified && self.role(head.symbol).is_some(),
            None => matches!(callee.kind, Kind::Primitive | Kind::TypeIdentifier | Kind::Typeof),
        };
        if is_type {
            // At the start of a statement, `Box<int> (*p)[3]` declares `p`.
            if let Some(head) = head.filter(|_| callee.start == self.function.statement_start) {
                self.guess_again(head);
            }
            let ty = Some(self.type_descriptor(callee));
            return ExprKind::Construct { ty, arguments: list.children().map(|it| self.expr(it)).collect() };
        }
        let callee = match head {
            Some(_) => {
                let arguments = self.template_arguments_in(callee);
                self.add_expr(ExprKind::Foreign(arguments), callee)
            }
            None => self.expr(callee),
        };
        let name = if let ExprKind::Name(name) = self.ast.exprs[callee].kind { Some(name) } else { None };
        let mut arguments = Vec::new();
        for (position, node) in list.children().enumerate() {
            // The second argument of `offsetof` is a path of fields.
            let is_path = position == 1
                && name.is_some_and(|it| matches!(&self.symbols[it], "offsetof" | "__builtin_offsetof"));
            let argument =
                if is_path { self.add_expr(ExprKind::Null, node) } else { self.type_or_value(node) };
            if let ExprKind::Local(local) = self.ast.exprs[self.ast.bare(argument)].kind {
                self.ast.locals[local].passed.push((name, position));
            }
            arguments.push(argument);
        }
        ExprKind::Call { callee, arguments }
    }

    fn element(&mut self, node: Node) -> Element {
        if node.kind != Kind::InitializerPair {
            return Element { designators: Vec::new(), value: self.expr(node) };
        }
        let designators = node.all(Field::Designator).filter_map(|designator| {
            let inner = designator.first()?;
            Some(if designator.kind == Kind::FieldDesignator {
                Designator::Field(self.name(inner))
            } else {
                Designator::Index(self.expr(inner))
            })
        });
        Element { designators: designators.collect(), value: self.child_expr(node, Field::Value) }
    }

    fn string(&mut self, node: Node) -> ExprKind {
        let pieces = || node.descendants().filter(|it| it.kind == Kind::String);
        let element = pieces()
            .map(|it| literal::element_type(self.text(it)))
            .find(|it| *it != Primitive::Char)
            .unwrap_or(Primitive::Char);
        let mut length = 1;
        for piece in pieces() {
            if ![element, Primitive::Char].contains(&literal::element_type(self.text(piece))) {
                return self.refuse(
                    Code::Literal,
                    piece,
                    "strings with different prefixes cannot be joined".into(),
                );
            }
            match literal::units(self.text(piece), element) {
                Ok(units) => length += units.len() as u64,
                Err(why) => return self.refuse(Code::Literal, piece, why),
            }
        }
        let mut macros = Vec::new();
        for name in node.children().filter(|it| it.kind == Kind::Identifier) {
            let text = self.text(name);
            if self.role(name.symbol).is_some()
                && !["PRI", "SCN", "__FILE", "__DATE", "__TIME"].iter().any(|it| text.starts_with(it))
            {
                return self.refuse(
                    Code::Syntax,
                    name,
                    format!("expected `,` or an operator between `{text}` and the string"),
                );
            }
            macros.push(self.expr(name));
        }
        ExprKind::Text { element, length, macros: macros.into() }
    }
}
