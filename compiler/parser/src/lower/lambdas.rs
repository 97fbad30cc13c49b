//! Lambdas. Each is a function of its own, which names the locals around it as they are.

use super::Lowerer;
use super::scope::Binding;
use super::specifiers::plain;
use crate::tree::{Field, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

/// A lambda whose text is being lowered.
pub struct Open {
    /// Earlier locals are not its own.
    first_local: u32,
    /// What `[&]` or `[=]` says.
    default: Option<CaptureMode>,
    /// Each with the place that first names it.
    captures: Vec<(Capture, Span)>,
}

/// What the expression at hand needs of the locals in it.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Demand {
    #[default]
    Value,
    /// It is the operand of `sizeof` or `alignof`.
    Measure,
    /// It is the operand of `typeof`.
    Type,
}

impl Lowerer<'_> {
    pub(super) fn lambda(&mut self, node: Node) -> Option<ExprKind> {
        let (introducer, body) = (node.child(Field::Captures)?, node.child(Field::Body)?);
        let (span, is_mutable) = (self.span(introducer), node.child(Field::Mutable).is_some());
        self.scopes.open();
        let open = self.introducer(introducer);
        let first_local = open.first_local;
        self.enclosing.push(open);
        let outer = (std::mem::take(&mut self.function), self.in_function, std::mem::take(&mut self.demand));
        self.scopes.open();
        let mut parameters = vec![self.closure_parameter(span, is_mutable)];
        let (written, variadic) =
            node.child(Field::Parameters).map(|it| self.parameters(it, true)).unwrap_or_default();
        self.refuse_defaults(&written, "a lambda");
        parameters.extend(written);
        let result = match node.child(Field::Result) {
            Some(result) => self.type_descriptor(result),
            None => self.any_type(span, Qualifiers::NONE, Vec::new()),
        };
        let function = Function {
            name: Name { symbol: self.symbols.intern(LAMBDA), span },
            span: self.span(node),
            header: span.until(self.span(body)),
            result,
            parameters,
            variadic,
            body: Some(self.function_body(body)),
            storage: Storage { inline: true, ..Storage::default() },
            locals: first_local..self.ast.locals.len() as u32,
            has_static_locals: self.function.has_static_locals,
            transfers: std::mem::take(&mut self.function.transfers),
            damaged: node.has_error,
            kind: FunctionKind::Lambda(LambdaId(self.ast.lambdas.len() as u32)),
        };
        (self.function, self.in_function, self.demand) = outer;
        self.scopes.close();
        self.scopes.close();
        let mut captures = Vec::new();
        for (mut capture, span) in self.enclosing.pop()?.captures {
            if !capture.is_own && !self.ast.locals[capture.local].is_typedef {
                capture.value = Some(self.expr_at(ExprKind::Local(capture.local), span));
            }
            self.ast.locals[capture.local].may_change |= capture.mode == CaptureMode::Reference;
            captures.push(capture);
        }
        let function = FunctionId::push(&mut self.ast.functions, function);
        Some(ExprKind::Lambda(LambdaId::push(
            &mut self.ast.lambdas,
            Lambda { function, captures, is_mutable },
        )))
    }

    /// Reads the captures in brackets, and declares those that have an initialiser.
    fn introducer(&mut self, list: Node) -> Open {
        let (mut default, mut captures) = (None, Vec::<(Capture, Span)>::new());
        for node in list.children() {
            let is_reference = node.child(Field::Operator).is_some_and(|sign| self.text(sign) == "&");
            let mode = if is_reference { CaptureMode::Reference } else { CaptureMode::Copy };
            let Some(name) = node.child(Field::Name).map(|it| self.name(it)) else {
                default = Some(mode);
                continue;
            };
            let value = node.child(Field::Value).map(|it| self.expr(it));
            let local = match self.scopes.binding(name.symbol) {
                _ if value.is_some() => {
                    let ty = self.any_type(name.span, Qualifiers::NONE, Vec::new());
                    let local = Local { name, ty, is_typedef: false, may_change: false, passed: Vec::new() };
                    LocalId::push(&mut self.ast.locals, local)
                }
                Some(Binding::Local(local)) if !self.ast.locals[local].is_typedef => {
                    self.note_use(local, name.span);
                    local
                }
                _ => {
                    let message = format!(
                        "`{}` is no local variable, so it cannot be captured",
                        &self.symbols[name.symbol]
                    );
                    let help = "a lambda can use a global without capturing it";
                    self.diagnostics.push(Diagnostic::new(Code::Capture, name.span, message).help(help));
                    continue;
                }
            };
            if captures.iter().any(|(earlier, _)| self.ast.locals[earlier.local].name.symbol == name.symbol) {
                self.error(
                    Code::Capture,
                    name.span,
                    format!("`{}` is captured twice", &self.symbols[name.symbol]),
                );
                continue;
            }
            captures.push((Capture { local, mode, value, is_own: value.is_some() }, name.span));
        }
        // An initialiser does not see the captures before it.
        for (capture, _) in captures.iter().filter(|(capture, _)| capture.is_own) {
            self.scopes.bind(
                self.ast.locals[capture.local].name.symbol,
                Binding::Local(capture.local),
                false,
            );
        }
        Open { first_local: self.ast.locals.len() as u32, default, captures }
    }

    /// `any+` under `layers`, where the source has no type.
    fn any_type(&mut self, span: Span, qualifiers: Qualifiers, layers: Vec<Layer>) -> TypeNameId {
        let span = span.at_start();
        let specifier = Specifier { strengthened: true, qualifiers, ..plain(Base::Any, span) };
        let specifier = SpecifierId::push(&mut self.ast.specifiers, specifier);
        let name =
            TypeName { specifier, layers, attributes: Attributes::default(), declares_variable: false, span };
        TypeNameId::push(&mut self.ast.type_names, name)
    }

    fn closure_parameter(&mut self, span: Span, is_mutable: bool) -> Parameter {
        let qualifiers = Qualifiers { constant: !is_mutable, volatile: false };
        let ty = self.any_type(span, qualifiers, vec![Layer::Reference]);
        Parameter {
            ty,
            name: None,
            local: Some(self.unnamed_local(ty, span.at_start())),
            span: span.at_start(),
            default: None,
        }
    }

    pub(super) fn demanding<T>(&mut self, demand: Demand, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.demand;
        self.demand = if outer == Demand::Type { outer } else { demand };
        let lowered = lower(self);
        self.demand = outer;
        lowered
    }

    /// Has each lambda between the local and its use at `span` capture it.
    pub(super) fn note_use(&mut self, local: LocalId, span: Span) {
        self.local_uses += 1;
        let Local { is_typedef, ty, name, .. } = self.ast.locals[local];
        let specifier = self.ast.specifier_of(ty);
        let is_lasting = specifier.storage.is_static || specifier.storage.thread_local;
        let is_constant = specifier.storage.constexpr
            || (specifier.qualifiers.constant
                && self.ast.type_names[ty].layers.is_empty()
                && self.ast.type_names[ty].declares_variable);
        for open in self.enclosing.iter_mut().rev().take_while(|open| local.0 < open.first_local) {
            let known = open.captures.iter().position(|(capture, _)| capture.local == local);
            let mode = match (known.map(|at| open.captures[at].0), open.default) {
                (Some(capture), _) if capture.is_own => return,
                (Some(capture), _) if capture.mode != CaptureMode::Type => continue,
                _ if is_typedef || self.demand == Demand::Type => CaptureMode::Type,
                _ if is_lasting || self.demand == Demand::Measure && open.default.is_none() => {
                    CaptureMode::Reference
                }
                (_, Some(default)) => default,
                _ if is_constant => CaptureMode::Copy,
                _ => {
                    let name = &self.symbols[name.symbol];
                    let diagnostic =
                        Diagnostic::new(Code::Capture, span, format!("the lambda does not capture `{name}`"));
                    self.diagnostics.push(
                        diagnostic.help(format!("start it with `[&]`, or name `{name}` in its brackets")),
                    );
                    CaptureMode::Reference
                }
            };
            match known {
                Some(at) => open.captures[at].0.mode = mode,
                None => open.captures.push((Capture { local, mode, value: None, is_own: false }, span)),
            }
        }
    }
}
