//! Declarators: the pointers, arrays and parameter lists around a name.

use super::Lowerer;
use super::scope::{Alias, Role};
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;
use moot_syntax::source::Span;

/// The name that a declarator declares.
pub fn name_in(mut declarator: Node) -> Option<Node> {
    while !declarator.kind.is_name() && declarator.kind != Kind::OperatorName {
        declarator = declarator.child(Field::Declarator)?;
    }
    Some(declarator)
}

/// The parameter list that applies to the name itself, if the declarator declares a function.
pub fn own_parameters(mut declarator: Node) -> Option<Node> {
    let mut parameters = None;
    while let Some(inner) = declarator.child(Field::Declarator) {
        match declarator.kind {
            Kind::FunctionDeclarator => parameters = declarator.child(Field::Parameters),
            Kind::PointerDeclarator | Kind::ReferenceDeclarator | Kind::ArrayDeclarator => parameters = None,
            _ => {}
        }
        declarator = inner;
    }
    parameters
}

/// The `x` of a parameter `int (x)` that was read as a function's type. It is that only if `x` is a type.
fn bracketed_name(mut declarator: Node) -> Option<Node> {
    while let Some(inner) = declarator.child(Field::Declarator) {
        declarator = inner;
    }
    let list = declarator.child(Field::Parameters).filter(|it| it.children().count() == 1)?;
    let parameter = list.first()?;
    let is_whole = |name: &Node| (name.start, name.end) == (parameter.start, parameter.end);
    parameter.first().filter(|it| it.kind == Kind::TypeIdentifier).filter(is_whole)
}

impl Lowerer<'_> {
    pub(super) fn type_descriptor(&mut self, node: Node) -> TypeNameId {
        let specifier =
            if node.kind == Kind::TypeDescriptor { self.specifier(node) } else { self.lone_specifier(node) };
        self.type_name(specifier, node.child(Field::Declarator), None)
    }

    /// `specifier` with the layers of `declarator`, up to the parameter list `until`.
    pub(super) fn type_name(
        &mut self,
        specifier: SpecifierId,
        declarator: Option<Node>,
        until: Option<Node>,
    ) -> TypeNameId {
        let span = self.ast.specifiers[specifier].span;
        let span = declarator.map_or(span, |it| span.to(self.span(it)));
        let (mut layers, mut attributes) = (Vec::new(), Attributes::default());
        let (mut next, is_parameter) = (declarator, std::mem::take(&mut self.in_parameter));
        while let Some(node) = next {
            next = node.child(Field::Declarator);
            match node.kind {
                Kind::ReferenceDeclarator if self.text(node).starts_with("&&") => {
                    let signs = Span::new(self.file, node.start, node.start + 2);
                    self.diagnostics.push(crate::mend::rvalue_reference(signs));
                }
                Kind::PointerDeclarator | Kind::ReferenceDeclarator => {
                    let mut qualifiers = Qualifiers::NONE;
                    for word in node.children().filter(|it| it.kind == Kind::Qualifier) {
                        let noted =
                            self.read_qualifier(word, &mut qualifiers, &mut attributes, layers.len() + 1);
                        self.ast.specifiers[specifier].words.extend(noted);
                    }
                    if node.kind == Kind::ReferenceDeclarator && qualifiers != Qualifiers::NONE {
                        let message = "a reference cannot be `const` or `volatile`: put that before the `&`";
                        self.error(Code::Declaration, self.span(node), message);
                    }
                    layers.push(if node.kind == Kind::PointerDeclarator {
                        Layer::Pointer(qualifiers)
                    } else {
                        Layer::Reference
                    });
                }
                Kind::ArrayDeclarator => {
                    let start = next.map_or(node.start, |inner| inner.end);
                    let length = node.child(Field::Size).map(|it| self.expr(it));
                    let span = Span::new(self.file, start, node.end);
                    let before = length.map_or(span, |it| span.until(self.ast.exprs[it].span));
                    let has_words =
                        self.sources.text(before).contains(|it: char| it.is_alphabetic() || it == '*');
                    let is_outermost = next.is_none_or(|it| it.child(Field::Declarator).is_none());
                    if has_words && !(is_parameter && is_outermost) {
                        let message =
                            "only a parameter's first brackets can hold `static`, a qualifier or `*`";
                        self.error(Code::Declaration, span, message);
                    }
                    layers.push(Layer::Array { length, span });
                }
                Kind::FunctionDeclarator => {
                    let list = node
                        .child(Field::Parameters)
                        .filter(|list| until.is_none_or(|it| it.start != list.start));
                    if let Some(list) = list {
                        let (parameters, variadic) = self.parameters(list, false);
                        layers.push(Layer::Function { parameters, variadic });
                    }
                }
                Kind::AttributedDeclarator => {
                    for it in node.children().filter(|it| it.kind == Kind::Attribute) {
                        self.read_attributes(it, &mut attributes);
                    }
                }
                _ => {}
            }
        }
        self.ast.specifiers[specifier]
            .words
            .extend(self.void_parameters.drain(..).map(|it| (it, Word::NoParameters)));
        TypeNameId::push(
            &mut self.ast.type_names,
            TypeName { specifier, layers, attributes, declares_variable: false, span },
        )
    }

    /// With `declare`, each parameter becomes a local, which later ones may name.
    pub(super) fn parameters(&mut self, list: Node, declare: bool) -> (Vec<Parameter>, bool) {
        let (mut parameters, mut variadic) = (Vec::new(), false);
        for node in list.children() {
            let span = self.span(node);
            if variadic {
                self.error(Code::Syntax, span, "expected `)`: `...` is the last parameter");
            }
            variadic |= node.kind == Kind::Variadic;
            let is_void = node.children().count() == 1
                && self.scopes.alias_of_specifier(node, self.text) == Alias::Void;
            if node.kind != Kind::Parameter || (is_void && list.children().count() == 1) {
                if node.first().is_some_and(|it| it.kind == Kind::TypeIdentifier) {
                    self.void_parameters.push(span);
                }
                continue;
            }
            let parameter = self.parameter(node, declare);
            let is_repeated = |name: &Name| {
                !declare
                    && parameters
                        .iter()
                        .any(|it: &Parameter| it.name.is_some_and(|it| it.symbol == name.symbol))
            };
            if let Some(name) = parameter.name.filter(is_repeated) {
                let message =
                    format!("duplicate definition of the parameter `{}`", &self.symbols[name.symbol]);
                self.error(Code::Duplicate, name.span, message);
            }
            parameters.push(parameter);
        }
        if !declare {
            self.refuse_defaults(&parameters, "a function's type");
        }
        (parameters, variadic)
    }

    pub(super) fn parameter(&mut self, node: Node, declare: bool) -> Parameter {
        let specifier = self.ownable_specifier(node);
        self.refuse_storage(specifier, "a parameter");
        let declarator = node.child(Field::Declarator);
        if let Some(name) = declarator.and_then(bracketed_name).filter(|it| self.role(it.symbol).is_none()) {
            self.misread(self.span(name), Role::Value);
        }
        self.in_parameter = true;
        let ty = self.type_name(specifier, declarator, None);
        if self.ast.type_names[ty].layers.last().is_some_and(|it| !matches!(it, Layer::Pointer(_))) {
            self.refuse_owned(specifier);
        }
        let name = declarator.and_then(name_in).map(|it| self.variable_name(it));
        let end = node.child(Field::Value).map(|_| self.ast.type_names[ty].span.end);
        let span = Span::new(self.file, node.start, end.unwrap_or(node.end));
        let local = declare.then(|| match name {
            Some(name) => self.declare_local(name, ty, false),
            None => self.unnamed_local(ty, span),
        });
        Parameter { ty, name, local, span, default: end.map(|end| Span::new(self.file, end, node.end)) }
    }

    pub(super) fn unnamed_local(&mut self, ty: TypeNameId, span: Span) -> LocalId {
        let name = Name { symbol: self.symbols.intern(""), span };
        LocalId::push(
            &mut self.ast.locals,
            Local { name, ty, is_typedef: false, may_change: false, passed: Vec::new() },
        )
    }

    /// The name of anything but a function.
    pub(super) fn variable_name(&mut self, node: Node) -> Name {
        if node.kind == Kind::OperatorName {
            self.error(Code::Syntax, self.span(node), "expected a name: only a function can be an operator");
        }
        self.name(node)
    }

    pub(super) fn refuse_storage(&mut self, specifier: SpecifierId, what: &str) {
        let Specifier { storage: it, span, .. } = self.ast.specifiers[specifier];
        if it.is_static || it.is_extern || it.export || it.inline || it.constexpr || it.thread_local {
            self.error(Code::Declaration, span, format!("{what} cannot have a storage class"));
        }
    }
}
