//! Top-level items, and declarations inside functions.

use super::Lowerer;
use super::declarators::{name_in, own_parameters};
use super::scope::{Alias, Binding, Role};
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Linkage {
    Own,
    /// Straight after `extern "C"`, which counts as `extern` too.
    C,
    /// In the braces of an `extern "C"`, where a variable is defined as it is anywhere else.
    InsideC,
}

impl Lowerer<'_> {
    pub(super) fn item(&mut self, node: Node, linkage: Linkage) {
        let span = self.span(node);
        match node.kind {
            Kind::FunctionDefinition | Kind::Declaration | Kind::Typedef => {
                self.top_level_declaration(node, linkage)
            }
            Kind::Protocol => {
                let Some(name) = node.child(Field::Name).map(|it| self.name(it)) else { return };
                let bounds =
                    node.children().filter(|it| it.kind == Kind::BaseClause).flat_map(Node::children);
                let bounds = bounds.map(|it| self.lone_specifier(it)).collect();
                self.ast.abstracts.push(Abstract {
                    name,
                    is_parameter: self.text(node).starts_with("parameter"),
                    value_type: None,
                    bounds,
                });
            }
            Kind::ValueHole => {
                let (Some(ty), Some(name)) = (node.child(Field::Type), node.child(Field::Name)) else {
                    return;
                };
                let (name, value_type) = (self.name(name), Some(self.lone_specifier(ty)));
                self.ast.abstracts.push(Abstract {
                    name,
                    is_parameter: true,
                    value_type,
                    bounds: Vec::new(),
                });
            }
            Kind::Dynamic => super::dynamic::declaration(self, node),
            Kind::Using => {
                let Some(Variable { name, ty, declarator, .. }) = self.using(node) else { return };
                let (export, span) =
                    (node.child(Field::Export).is_some(), self.comments_before(node.start).to(span));
                self.ast.typedefs.push(Typedef {
                    name,
                    ty,
                    declarator,
                    distinct: false,
                    export,
                    is_using: true,
                    span,
                });
            }
            Kind::Check | Kind::Normalize => {
                let (Some(first), Some(second)) = (node.child(Field::Stronger), node.child(Field::Weaker))
                else {
                    return;
                };
                let (first, second) = (self.type_descriptor(first), self.type_descriptor(second));
                self.ast.directives.push(match node.kind {
                    Kind::Check => Directive::Check {
                        stronger: first,
                        weaker: second,
                        negated: node.child(Field::Negated).is_some(),
                        span,
                    },
                    _ => Directive::Normalize { from: first, to: second, span },
                });
            }
            Kind::StaticAssert => {
                let assertion = self.assertion(node);
                self.ast.directives.push(Directive::Assertion(assertion));
            }
            Kind::Linkage => {
                let language = node.child(Field::Value).map_or("", |it| self.text(it));
                if language != "\"C\"" {
                    self.error(
                        Code::Declaration,
                        span,
                        "expected `extern \"C\"`: a C++ function is declared in a header",
                    );
                }
                for body in node.all(Field::Body) {
                    self.item(body, Linkage::C);
                }
            }
            Kind::DeclarationList => {
                for item in node.children() {
                    self.item(item, Linkage::InsideC);
                    self.previous_end = item.end;
                }
            }
            Kind::MacroInvocation => self.macro_invocation(node),
            _ => {}
        }
    }

    /// Every macro that MOOT knows is expanded by now.
    pub(super) fn macro_invocation(&mut self, node: Node) {
        let Some(name) = node.child(Field::Name).map(|it| self.name(it)) else { return };
        if self.role(name.symbol) == Some(Role::Type) {
            return self.misread(name.span, Role::Type);
        }
        let message = format!(
            "expected a declaration, but `{}` is neither a type nor a macro of this file: a header's macro cannot declare MOOT names",
            &self.symbols[name.symbol]
        );
        self.error(Code::Syntax, name.span, message);
    }

    pub(super) fn assertion(&mut self, node: Node) -> Assertion {
        let condition = self.child_expr(node, Field::Condition);
        Assertion {
            condition,
            message: node.child(Field::Message).map(|it| self.span(it)),
            span: self.span(node),
        }
    }

    /// `using A = B;`
    pub(super) fn using(&mut self, node: Node) -> Option<Variable> {
        let (name, ty) =
            (self.name(node.child(Field::Name)?), self.type_descriptor(node.child(Field::Value)?));
        let span = self.ast.type_names[ty].span;
        let local = self.in_function.then(|| self.declare_local(name, ty, true));
        Some(Variable { name, ty, local, initialiser: None, declarator: span, span })
    }

    fn top_level_declaration(&mut self, node: Node, linkage: Linkage) {
        let (comments, distinct) = (self.comments_before(node.start), node.child(Field::Distinct).is_some());
        let first_function =
            node.child(Field::Declarator).and_then(own_parameters).filter(|_| node.kind != Kind::Typedef);
        // A function's result may name its parameters, so they come first.
        let first_local = self.ast.locals.len() as u32;
        self.scopes.open();
        let mut parameters = first_function.map(|list| self.parameters(list, true));
        let specifier = self.specifier(node);
        let storage = &mut self.ast.specifiers[specifier].storage;
        storage.extern_c = linkage != Linkage::Own && !storage.is_static;
        storage.is_extern |= linkage == Linkage::C && node.child(Field::Declarator).is_some();
        let storage = self.ast.specifiers[specifier].storage;
        let mut marks_record = false;
        match self.ast.specifiers[specifier].base {
            Base::Record(record) => {
                let record = &mut self.ast.records[record];
                record.is_extern = storage.is_extern && node.child(Field::Declarator).is_none();
                (record.is_fallback, record.is_spread) = (storage.fallback, storage.spread);
                record.marks = storage.marks;
                record.owning |= node.child(Field::Owning).is_some();
                (record.distinct, record.comments, marks_record) = (distinct, comments, true);
            }
            Base::Enum(id) => self.ast.enums[id].comments = comments,
            _ => {}
        }
        if distinct && !marks_record && node.kind != Kind::Typedef {
            self.error(
                Code::Declaration,
                self.span(node),
                "`distinct` goes before a struct's definition or a typedef",
            );
        }
        for declarator in node.all(Field::Declarator) {
            let Some(name) = name_in(declarator) else { continue };
            if node.kind == Kind::Typedef {
                self.ast.specifiers[specifier].storage.export = false;
                self.refuse_storage(specifier, "a typedef");
                self.refuse_alignas(node, "a typedef");
                let Variable { name, ty, declarator, .. } = self.variable(specifier, declarator, name, None);
                let (distinct, export) = (distinct && !marks_record, storage.export);
                self.ast.typedefs.push(Typedef {
                    name,
                    ty,
                    declarator,
                    distinct,
                    export,
                    is_using: false,
                    span: comments.to(self.span(node)),
                });
            } else if let Some(list) = own_parameters(declarator) {
                let first_local =
                    if parameters.is_some() { first_local } else { self.ast.locals.len() as u32 };
                let (parameters, variadic) = parameters.take().unwrap_or_else(|| self.parameters(list, true));
                self.refuse_alignas(node, "a function");
                if storage.thread_local {
                    self.error(Code::Declaration, self.span(name), "a function cannot be `thread_local`");
                } else if declarator.kind == Kind::InitDeclarator {
                    self.error(
                        Code::Declaration,
                        self.span(declarator),
                        "a function cannot have an initialiser",
                    );
                }
                let mut function = Function {
                    name: self.name(name),
                    span: comments.to(self.span(node)),
                    header: self.ast.specifiers[specifier].span.to(self.span(declarator)),
                    result: self.type_name(specifier, Some(declarator), Some(list)),
                    parameters,
                    variadic,
                    body: node.child(Field::Body).map(|body| self.function_body(body)),
                    storage,
                    locals: 0..0,
                    has_static_locals: std::mem::take(&mut self.function.has_static_locals),
                    transfers: std::mem::take(&mut self.function.transfers),
                    damaged: node.has_error,
                    kind: FunctionKind::Written,
                };
                function.locals = first_local..self.ast.locals.len() as u32;
                self.ast.functions.push(function);
                self.scopes.close();
                self.add_shortened(node, declarator, list);
                self.scopes.open();
            } else if node.kind == Kind::FunctionDefinition {
                self.name(name);
                if !matches!(self.ast.specifiers[specifier].base, Base::Error) {
                    self.error(
                        Code::Syntax,
                        self.span(declarator).at_end(),
                        "expected a function's parameters, or `=`, before `{`",
                    );
                }
                self.ast.damaged.push(self.span(node));
            } else if self.scopes.alias(node, declarator, self.text) != Alias::Function {
                // A prototype that is written with a typedef adds nothing to its definition.
                let variable = self.variable(specifier, declarator, name, None);
                self.ast.globals.push(variable);
            }
        }
        self.scopes.close();
    }

    /// `local` says whether it declares a local, and if so whether a typedef.
    pub(super) fn variable(
        &mut self,
        specifier: SpecifierId,
        node: Node,
        name: Node,
        local: Option<bool>,
    ) -> Variable {
        let declarator = if node.kind == Kind::InitDeclarator {
            node.child(Field::Declarator).unwrap_or(node)
        } else {
            node
        };
        let ty = self.type_name(specifier, Some(declarator), None);
        self.ast.type_names[ty].declares_variable = true;
        let name = self.variable_name(name);
        let local = local.map(|is_typedef| self.declare_local(name, ty, is_typedef));
        let initialiser = node.child(Field::Value).map(|it| self.expr(it));
        if let (Some(value), Some(Layer::Reference)) = (initialiser, self.ast.type_names[ty].layers.last()) {
            self.note_change(value);
        }
        Variable { name, ty, local, initialiser, declarator: self.span(declarator), span: self.span(node) }
    }

    fn refuse_alignas(&mut self, declaration: Node, what: &str) {
        if let Some(word) = declaration.children().find(|it| it.kind == Kind::Alignas) {
            let message = format!("{what} cannot have `alignas`: write `__attribute__((aligned(n)))`");
            self.error(Code::Declaration, self.span(word), message);
        }
    }

    /// A variable named `any` does not hide `any+`, so `any + b;` is a sum only if both are values.
    fn sum_with_any<'n>(&mut self, node: Node<'n>) -> Option<Node<'n>> {
        let any = node.first().filter(|it| it.kind == Kind::Strengthened)?.first()?;
        let right =
            node.child(Field::Declarator).filter(|it| it.kind != Kind::InitDeclarator).and_then(name_in)?;
        let are_values =
            [any, right].iter().all(|it| it.kind.is_name() && self.role(it.symbol) == Some(Role::Value));
        (any.symbol == self.scopes.any && are_values).then_some(any)
    }

    pub(super) fn local_declaration(&mut self, node: Node) -> StatementKind {
        if let Some(any) = self.sum_with_any(node) {
            self.misread(self.span(any), Role::Value);
            return StatementKind::Dropped;
        }
        self.declare_tag_alone(node);
        let marks_before = self.marks.len();
        let specifier = self.ownable_specifier(node);
        // If this is really an expression, its names must not hide others.
        if self.misread
            && self.marks.len() > marks_before
            && matches!(self.ast.specifiers[specifier].base, Base::Error)
        {
            return StatementKind::Dropped;
        }
        let (storage, is_typedef) = (self.ast.specifiers[specifier].storage, node.kind == Kind::Typedef);
        self.function.has_static_locals |= storage.is_static || storage.thread_local;
        if storage.export || storage.inline || is_typedef {
            self.refuse_storage(specifier, "this declaration");
        }
        if is_typedef {
            self.refuse_alignas(node, "a typedef");
        }
        if is_typedef || storage.is_static || storage.is_extern || storage.thread_local {
            self.refuse_owned(specifier);
        }
        let (mut variables, mut globals) = (Vec::<Variable>::new(), Vec::new());
        for declarator in node.all(Field::Declarator) {
            let Some(name) = name_in(declarator) else { continue };
            let alias = self.scopes.alias(node, declarator, self.text);
            if !is_typedef && (storage.is_extern || alias == Alias::Function) {
                let uses_before = self.local_uses;
                let declared = self.variable(specifier, declarator, name, None);
                let name = declared.name;
                if declared.initialiser.is_some() {
                    self.error(
                        Code::Declaration,
                        declared.span,
                        "an `extern` declaration inside a function cannot have an initialiser",
                    );
                } else if alias != Alias::Function
                    && self.local_uses == uses_before
                    && !self.ast.specifiers[specifier].uses_locals
                {
                    // Only another language may define it, so this may be its one declaration.
                    self.ast.globals.push(declared);
                }
                self.scopes.bind(name.symbol, Binding::Global, false);
                globals.push(self.span(declarator));
                continue;
            }
            let variable = self.variable(specifier, declarator, name, Some(is_typedef));
            if matches!(self.ast.type_names[variable.ty].layers.last(), Some(Layer::Reference)) {
                self.refuse_owned(specifier);
            }
            self.scopes.local_aliases.extend(variable.local.filter(|_| is_typedef).map(|it| (it, alias)));
            if !storage.is_static && variable.initialiser.is_some() {
                self.function.add_barrier(variable.name.span, false);
            }
            variables.push(variable);
        }
        match (variables.is_empty(), is_typedef) {
            (true, _) => match self.ast.specifiers[specifier].base {
                Base::Record(record) if globals.is_empty() && self.ast.records[record].name.is_none() => {
                    self.error(
                        Code::Declaration,
                        self.span(node),
                        "an unnamed struct or union needs a variable's name here",
                    );
                    StatementKind::Dropped
                }
                _ => StatementKind::Dropped,
            },
            (false, true) => StatementKind::Typedef(variables),
            (false, false) => {
                // The prototypes among the variables go, each run of them with one comma.
                let mut end = 0;
                for prototype in &globals {
                    let span = match variables.iter().find(|it| it.span.start > prototype.start) {
                        Some(next) => prototype.until(next.span),
                        None => {
                            variables[variables.len() - 1].span.between(globals[globals.len() - 1].at_end())
                        }
                    };
                    if std::mem::replace(&mut end, span.end) != span.end {
                        self.ast.specifiers[specifier].words.push((span, Word::Redundant));
                    }
                }
                StatementKind::Declaration(variables)
            }
        }
    }
}
