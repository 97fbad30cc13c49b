//! Structs, unions and enums.

use super::Lowerer;
use super::declarators::{name_in, own_parameters};
use super::scope::Binding;
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;
use moot_syntax::source::Span;

impl Lowerer<'_> {
    pub(super) fn tagged(&mut self, node: Node) -> Base {
        let name = node.child(Field::Name);
        if let Some(instance) = name.filter(|it| it.kind == Kind::Template) {
            return self.instance(instance);
        }
        let name = name.map(|it| self.name(it));
        match (node.child(Field::Body), name) {
            (Some(body), _) if node.kind == Kind::Enum => Base::Enum(self.enumeration(node, name, body)),
            (Some(body), _) => Base::Record(self.record(node, name, body)),
            (None, None) => Base::Error,
            (None, Some(name)) => match self.scopes.tag(name.symbol) {
                Some(binding) => self.local_tag(binding),
                // A function may mention its own struct before it defines it.
                None if self.in_function
                    && node.kind != Kind::Enum
                    && !self.scopes.is_global_tag(name.symbol) =>
                {
                    Base::Record(self.declare_record(node, Some(name)))
                }
                None => Base::Tag(name),
            },
        }
    }

    /// `struct T;` declares a new type in its block, which hides any outer one.
    pub(super) fn declare_tag_alone(&mut self, declaration: Node) {
        let Some(ty) =
            declaration.child(Field::Type).filter(|it| matches!(it.kind, Kind::Struct | Kind::Union))
        else {
            return;
        };
        let is_alone = declaration.children().count() == 1 && ty.child(Field::Body).is_none();
        if let Some(name) = ty.child(Field::Name).filter(|it| is_alone && it.kind.is_name())
            && self.scopes.bound_here(name.symbol, true).is_none()
        {
            let name = self.name(name);
            self.declare_record(ty, Some(name));
        }
    }

    pub(super) fn declare_record(&mut self, node: Node, name: Option<Name>) -> RecordDeclId {
        let span = self.span(node);
        let record = RecordDecl {
            name,
            is_union: node.kind == Kind::Union,
            distinct: false,
            owning: false,
            is_fallback: false,
            is_spread: false,
            marks: Marks::default(),
            dynamic: None,
            is_extern: false,
            in_function: self.in_function,
            uses_locals: false,
            is_member: false,
            bases: Vec::new(),
            fields: Vec::new(),
            assertions: Vec::new(),
            nested_types: Vec::new(),
            attributes: Attributes::default(),
            span,
            head_attributes: span.at_start(),
            comments: span.at_start(),
            body: None,
        };
        let record = RecordDeclId::push(&mut self.ast.records, record);
        if let Some(name) = name.filter(|_| self.in_function) {
            self.scopes.bind(name.symbol, Binding::Record(record), true);
        }
        record
    }

    /// A local type's name is its tag, and an ordinary name too unless a variable has it.
    fn bind_type_name(&mut self, name: Name, binding: Binding) {
        if self.scopes.bound_here(name.symbol, false).is_none() {
            self.scopes.bind(name.symbol, binding, false);
        }
    }

    fn record(&mut self, node: Node, name: Option<Name>, body: Node) -> RecordDeclId {
        let local_name = name.filter(|_| self.in_function);
        let id = match local_name.and_then(|name| self.scopes.bound_here(name.symbol, true)) {
            Some(Binding::Record(mentioned)) if self.ast.records[mentioned].body.is_none() => mentioned,
            earlier => {
                if earlier.is_some() {
                    self.error(
                        Code::Duplicate,
                        self.span(node),
                        "duplicate definition: this block already has a type of this name",
                    );
                }
                self.declare_record(node, name)
            }
        };
        if let Some(name) = local_name {
            self.bind_type_name(name, Binding::Record(id));
        }
        self.ast.records[id].owning = node.child(Field::Owning).is_some();
        let uses_before = self.local_uses;
        let (mut attributes, mut bases, mut head) = (Attributes::default(), Vec::new(), None::<Span>);
        for child in node.children() {
            match child.kind {
                Kind::BaseClause => bases = child.children().map(|base| self.lone_specifier(base)).collect(),
                Kind::Attribute | Kind::Alignas => {
                    self.read_attributes(child, &mut attributes);
                    if child.start < body.start {
                        head = Some(head.unwrap_or(self.span(child)).to(self.span(child)));
                    }
                }
                _ => {}
            }
        }
        let (mut fields, mut assertions) = (Vec::new(), Vec::new());
        for member in body.children() {
            match member.kind {
                Kind::FieldDeclaration => self.fields(id, member, &mut fields),
                Kind::StaticAssert => assertions.push(self.assertion(member)),
                Kind::MacroInvocation => self.macro_invocation(member),
                _ => {}
            }
        }
        let (span, body) = (self.span(node), Some(self.span(body)));
        let record = &mut self.ast.records[id];
        (record.bases, record.fields, record.assertions, record.attributes) =
            (bases, fields, assertions, attributes);
        (record.span, record.body, record.head_attributes) = (span, body, head.unwrap_or(span.at_start()));
        record.uses_locals = self.local_uses > uses_before;
        id
    }

    fn fields(&mut self, owner: RecordDeclId, member: Node, fields: &mut Vec<FieldDecl>) {
        let specifier = self.specifier(member);
        self.refuse_storage(specifier, "a field");
        if member.child(Field::Declarator).is_none() {
            match self.ast.specifiers[specifier].base {
                Base::Record(inner) if self.ast.records[inner].name.is_none() => {
                    self.ast.records[inner].is_member = true;
                    let ty = self.type_name(specifier, None, None);
                    fields.push(FieldDecl { name: None, ty, bits: None, span: self.span(member) });
                }
                _ if member.child(Field::Type).is_some_and(|it| it.child(Field::Body).is_some()) => {
                    let span = self.span(member);
                    self.ast.records[owner].nested_types.push(span);
                }
                _ => self.error(
                    Code::Declaration,
                    self.span(member),
                    "expected a field's name: declare a type outside the struct",
                ),
            }
        }
        for node in member.all(Field::Declarator) {
            let span = self.span(node);
            if node.kind == Kind::InitDeclarator {
                self.error(
                    Code::NotMoot,
                    span,
                    "a field cannot have an initialiser: that needs a C++ class, in a header",
                );
            } else if own_parameters(node).is_some() {
                self.error(
                    Code::NotMoot,
                    span,
                    "a struct has no methods: write a function outside it, or a C++ class in a header",
                );
                continue;
            }
            let ty = self.type_name(specifier, Some(node), None);
            let bits = node.child(Field::Width).map(|it| self.expr(it));
            fields.push(FieldDecl { name: name_in(node).map(|it| self.variable_name(it)), ty, bits, span });
        }
    }

    fn enumeration(&mut self, node: Node, name: Option<Name>, body: Node) -> EnumId {
        let (span, uses_before) = (self.span(node), self.local_uses);
        let declaration = EnumDecl {
            name,
            is_scoped: node.child(Field::Scoped).is_some(),
            underlying: node.child(Field::Underlying).map(|it| self.lone_specifier(it)),
            enumerators: 0..0,
            in_function: self.in_function,
            uses_locals: false,
            span,
            comments: span.at_start(),
            body: self.span(body),
        };
        let id = EnumId::push(&mut self.ast.enums, declaration);
        if let Some(name) = name.filter(|_| self.in_function) {
            self.scopes.bind(name.symbol, Binding::Enum(id), true);
            self.bind_type_name(name, Binding::Enum(id));
        }
        let (first, is_scoped) = (self.ast.enumerators.len() as u32, self.ast.enums[id].is_scoped);
        if is_scoped {
            self.scopes.open();
        }
        for member in body.children() {
            match member.child(Field::Name) {
                Some(_) if member.kind == Kind::MacroInvocation => self.macro_invocation(member),
                Some(name) => {
                    let (name, value) = (self.name(name), member.child(Field::Value).map(|it| self.expr(it)));
                    let enumerator =
                        EnumeratorId::push(&mut self.ast.enumerators, Enumerator { name, of: id, value });
                    if self.in_function || is_scoped {
                        self.bind(name, Binding::Enumerator(enumerator));
                    }
                }
                None => {}
            }
        }
        if is_scoped {
            self.scopes.close();
        }
        self.ast.enums[id].enumerators = first..self.ast.enumerators.len() as u32;
        self.ast.enums[id].uses_locals = self.local_uses > uses_before;
        id
    }
}
