//! Specifiers: the type, qualifiers, storage and attributes that start a declaration.

use super::Lowerer;
use super::lambdas::Demand;
use super::scope::{Binding, Role};
use crate::tree::{Field, Kind, Node};
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

impl Lowerer<'_> {
    /// The specifier among the children of a declaration, parameter or type descriptor.
    pub(super) fn specifier(&mut self, owner: Node) -> SpecifierId {
        let id = self.ownable_specifier(owner);
        self.refuse_owned(id);
        id
    }

    pub(super) fn refuse_owned(&mut self, id: SpecifierId) {
        let Specifier { storage, span, .. } = &mut self.ast.specifiers[id];
        if let (true, span) = (std::mem::take(&mut storage.owned), *span) {
            let message = "`owned` is for a parameter or a local variable that holds its own value";
            let help =
                "a struct owns its fields if it is an `owning struct`; anything else needs a call of `drop`";
            self.diagnostics.push(Diagnostic::new(Code::Declaration, span, message).help(help));
        }
    }

    /// The same where `owned` may stand.
    pub(super) fn ownable_specifier(&mut self, owner: Node) -> SpecifierId {
        let uses_before = self.local_uses;
        let mut specifier = plain(Base::Error, self.span(owner).at_start());
        let (mut first, mut after_word) = (true, false);
        for child in owner.children() {
            let span = self.span(child);
            match child.kind {
                _ if child.field == Field::Type => self.read_type(child, &mut specifier),
                Kind::Storage | Kind::Qualifier | Kind::Attribute | Kind::Alignas => {
                    self.read_word(child, &mut specifier, after_word)
                }
                _ => continue,
            }
            after_word |= !self.is_standard_attribute(child);
            specifier.span = if std::mem::take(&mut first) { span } else { specifier.span.to(span) };
        }
        if specifier.storage.owned {
            self.check_owned_is_no_type(owner);
        }
        specifier.uses_locals = self.local_uses > uses_before;
        SpecifierId::push(&mut self.ast.specifiers, specifier)
    }

    /// A program may have a type named `owned`. Then the parameter `owned x` has that type.
    fn check_owned_is_no_type(&mut self, owner: Node) {
        let Some(ty) = owner.child(Field::Type).filter(|it| it.kind == Kind::TypeIdentifier) else { return };
        let is_named = owner.child(Field::Declarator).and_then(super::declarators::name_in).is_some();
        let may_be_type = match self.symbols.find("owned").and_then(|word| self.role(word)) {
            Some(role) => role == Role::Type && (!is_named || self.role(ty.symbol) != Some(Role::Type)),
            None => {
                !is_named && self.role(ty.symbol).is_none() && self.sources.has_foreign_headers(Origin::User)
            }
        };
        if let Some(word) = owner.children().find(|&it| self.text(it) == "owned")
            && may_be_type
        {
            self.misread(self.span(word), Role::Type);
        }
    }

    /// Returns whether it is one of MOOT's own attributes, which the C++ does not get.
    fn read_own_attribute(&mut self, node: Node, specifier: &mut Specifier) -> bool {
        let text: String = self.text(node).split_whitespace().collect();
        match text.strip_prefix("[[moot_").and_then(|rest| rest.strip_suffix("]]")) {
            Some("takes") => specifier.storage.takes = true,
            Some("spread") => specifier.storage.spread = true,
            Some("fallback") => specifier.storage.fallback = true,
            Some(mark) if super::marks::read(mark, self.symbols, &mut specifier.storage.marks) => {}
            _ => return false,
        }
        specifier.words.push((self.with_blanks(node), Word::Redundant));
        true
    }

    fn with_blanks(&self, word: Node) -> Span {
        let blanks = self.text[word.end as usize..].bytes().take_while(|&byte| byte == b' ').count();
        Span { end: word.end + blanks as u32, ..self.span(word) }
    }

    fn is_standard_attribute(&self, node: Node) -> bool {
        node.kind == Kind::Alignas || (node.kind == Kind::Attribute && self.text(node).starts_with('['))
    }

    /// A storage class, a qualifier or an attribute. `after_word` says that it does not lead the specifier.
    fn read_word(&mut self, node: Node, specifier: &mut Specifier, after_word: bool) {
        let span = self.span(node);
        match node.kind {
            Kind::Attribute if self.read_own_attribute(node, specifier) => return,
            Kind::Storage if self.text(node) == "owned" => {
                specifier.storage.owned = true;
                specifier.words.push((self.with_blanks(node), Word::Redundant));
            }
            Kind::Storage => self.read_storage(node, specifier),
            Kind::Qualifier => {
                let word = self.read_qualifier(node, &mut specifier.qualifiers, &mut specifier.attributes, 0);
                specifier.words.extend(word);
            }
            _ => self.read_attributes(node, &mut specifier.attributes),
        }
        if self.text(node).starts_with("_Alignas") {
            specifier.words.push((Span { end: span.start + 8, ..span }, Word::Alignas));
        }
        if after_word && self.is_standard_attribute(node) {
            specifier.attributes.misplaced.push(span);
        }
    }

    /// A specifier that is the type `node` and no more.
    pub(super) fn lone_specifier(&mut self, node: Node) -> SpecifierId {
        let uses_before = self.local_uses;
        let mut specifier = plain(Base::Error, self.span(node));
        self.read_type(node, &mut specifier);
        specifier.uses_locals = self.local_uses > uses_before;
        SpecifierId::push(&mut self.ast.specifiers, specifier)
    }

    fn read_type(&mut self, node: Node, specifier: &mut Specifier) {
        specifier.type_span = self.span(node);
        specifier.strengthened = matches!(node.kind, Kind::Strengthened | Kind::Auto);
        let node = if node.kind == Kind::Strengthened { node.first().unwrap_or(node) } else { node };
        if node.kind == Kind::Strengthened || (specifier.strengthened && node.kind != Kind::Auto) {
            let plus = Span { start: specifier.type_span.end.saturating_sub(1), ..specifier.type_span };
            if self.sources.is_in_macro_body(plus) {
                self.error(
                    Code::Macro,
                    plus,
                    "a macro's body is not MOOT, so it cannot use `+` on a type: write a function",
                );
            }
        }
        specifier.keyword = match node.kind {
            Kind::Auto => Some(Keyword::Auto),
            Kind::Struct => Some(Keyword::Struct),
            Kind::Union => Some(Keyword::Union),
            Kind::Enum => Some(Keyword::Enum),
            _ => None,
        };
        specifier.base = match node.kind {
            Kind::Auto => Base::Any,
            Kind::TypeIdentifier if specifier.strengthened && node.symbol == self.scopes.any => Base::Any,
            Kind::TypeIdentifier | Kind::Identifier | Kind::OtherIdentifier => self.named_type(node),
            Kind::Primitive | Kind::Sized => self.primitive(node, specifier),
            Kind::Typeof => node.first().map_or(Base::Error, |operand| {
                Base::Typeof(self.demanding(Demand::Type, |this| this.type_or_value(operand)))
            }),
            Kind::Template => self.instance(node),
            Kind::Qualified => Base::Foreign(self.template_arguments_in(node)),
            Kind::Struct | Kind::Union | Kind::Enum => self.tagged(node),
            _ => Base::Error,
        };
    }

    fn named_type(&mut self, node: Node) -> Base {
        let name = self.name(node);
        if self.role(name.symbol) == Some(Role::Value) {
            self.misread(name.span, Role::Value);
            return Base::Error;
        }
        match self.scopes.binding(name.symbol) {
            Some(Binding::Local(local)) => {
                self.note_use(local, name.span);
                Base::LocalTypedef(local)
            }
            Some(binding) => self.local_tag(binding),
            None if self.is_reserved(name.symbol) => Base::Error,
            None if name.symbol == self.scopes.any => Base::Any,
            None => {
                self.note_global(name);
                Base::Name(name)
            }
        }
    }

    pub(super) fn local_tag(&mut self, binding: Binding) -> Base {
        let (base, uses_locals) = match binding {
            Binding::Record(record) => (Base::Record(record), self.ast.records[record].uses_locals),
            Binding::Enum(id) => (Base::Enum(id), self.ast.enums[id].uses_locals),
            _ => (Base::Error, false),
        };
        self.local_uses += usize::from(uses_locals);
        base
    }

    pub(super) fn instance(&mut self, node: Node) -> Base {
        let (Some(name), Some(list)) = (node.child(Field::Name), node.child(Field::Arguments)) else {
            return Base::Error;
        };
        if name.kind == Kind::Qualified {
            return Base::Foreign(self.template_arguments_in(node));
        }
        let Base::Name(generic) = self.named_type(name) else {
            if self.role(name.symbol) == Some(Role::Type) {
                self.error(
                    Code::Instantiation,
                    self.span(name),
                    "only a type declared outside functions can be instantiated",
                );
            }
            return Base::Error;
        };
        let replacements = list.children().map(|argument| Replacement {
            with: self.template_argument(argument),
            replaces: argument.child(Field::Replaces).map(|it| self.replaced(it)),
        });
        Base::Instance { generic, replacements: replacements.collect() }
    }

    /// What a replacement replaces: a type, or a hole for a value.
    fn replaced(&mut self, node: Node) -> SpecifierId {
        if self.role(node.symbol) != Some(Role::Value) {
            // To name the hole that is replaced is not to use it.
            let (mentions, specifier) = (self.ast.hole_mentions.len(), self.lone_specifier(node));
            self.ast.hole_mentions.truncate(mentions);
            return specifier;
        }
        let specifier = plain(Base::Name(self.name(node)), self.span(node));
        SpecifierId::push(&mut self.ast.specifiers, specifier)
    }

    /// A lone name parses as a type, but may be a constant.
    fn template_argument(&mut self, argument: Node) -> ExprId {
        let Some(descriptor) = argument.child(Field::Type) else {
            return self.child_expr(argument, Field::Value);
        };
        match descriptor.first().filter(|it| it.end == descriptor.end) {
            Some(name) if name.kind.is_name() && self.role(name.symbol) == Some(Role::Value) => {
                self.expr(name)
            }
            Some(name) if self.is_enumerator(name) => self.expr(name),
            _ => self.type_or_value(descriptor),
        }
    }

    /// Whether it is `Enum::name`. No other type of the program has names inside it.
    fn is_enumerator(&mut self, node: Node) -> bool {
        let scope = node.child(Field::Scope).filter(|it| node.kind == Kind::Qualified && it.kind.is_name());
        scope.is_some_and(|it| self.scopes.is_enum(it.symbol))
    }

    /// The template arguments anywhere in a qualified name, in order.
    pub(super) fn template_arguments_in(&mut self, node: Node) -> Vec<ExprId> {
        let head = node.child(Field::Scope).or(node.child(Field::Name));
        let mut arguments = head.map_or(Vec::new(), |head| self.template_arguments_in(head));
        for argument in node.child(Field::Arguments).into_iter().flat_map(Node::children) {
            arguments.push(self.template_argument(argument));
        }
        arguments
    }

    fn primitive(&mut self, node: Node, specifier: &mut Specifier) -> Base {
        use Primitive::*;
        match self.text(node) {
            "int" => return Base::Primitive(Int),
            "void" => return Base::Primitive(Void),
            "bool" => return Base::Primitive(Bool),
            "double" => return Base::Primitive(Double),
            _ => {}
        }
        let mut words = Vec::new();
        for word in std::iter::once(node).chain(node.children()) {
            match (word.kind, self.text(word)) {
                (Kind::Storage | Kind::Qualifier | Kind::Attribute | Kind::Alignas, _) => {
                    self.read_word(word, specifier, true)
                }
                (Kind::Primitive, "_Bool") => {
                    specifier.words.push((self.span(word), Word::Bool));
                    words.push("bool");
                }
                (Kind::Primitive, text) => words.push(text),
                _ => {}
            }
        }
        let mut take =
            |word: &str| words.iter().position(|it| *it == word).map(|at| words.remove(at)).is_some();
        let unsigned = take("unsigned");
        let signed = !unsigned && take("signed");
        let has_int = take("int");
        let is_complex = take("_Complex") || take("__complex__");
        let pick = |plain, without_sign| if unsigned { without_sign } else { plain };
        words.sort();
        let primitive = match words.as_slice() {
            [] if is_complex && !has_int => Double,
            [] => pick(Int, UnsignedInt),
            ["short"] => pick(Short, UnsignedShort),
            ["long"] => pick(Long, UnsignedLong),
            ["long", "long"] => pick(LongLong, UnsignedLongLong),
            ["__int128"] if !has_int => pick(Int128, UnsignedInt128),
            ["char"] if !has_int => pick(if signed { SignedChar } else { Char }, UnsignedChar),
            words => match words {
                _ if has_int || signed || unsigned => return self.malformed(node),
                ["void"] => Void,
                ["bool"] => Bool,
                ["float"] => Float,
                ["double"] => Double,
                ["double", "long"] => LongDouble,
                ["wchar_t"] => WideChar,
                ["char16_t"] => Char16,
                ["char32_t"] => Char32,
                _ => return self.malformed(node),
            },
        };
        match primitive {
            _ if !is_complex => Base::Primitive(primitive),
            Float | Double | LongDouble => Base::Complex(primitive),
            _ => self.malformed(node),
        }
    }

    fn malformed(&mut self, node: Node) -> Base {
        self.error(Code::Syntax, self.span(node), format!("expected one type, found `{}`", self.text(node)));
        Base::Error
    }

    /// Gives the word if it is C's `restrict`, or repeats a qualifier.
    /// `layers` counts those of the declarator that come before it.
    pub(super) fn read_qualifier(
        &mut self,
        node: Node,
        qualifiers: &mut Qualifiers,
        attributes: &mut Attributes,
        layers: usize,
    ) -> Option<(Span, Word)> {
        let (span, text) = (self.span(node), self.text(node));
        let is_repeated = match text {
            "const" => std::mem::replace(&mut qualifiers.constant, true),
            "volatile" => std::mem::replace(&mut qualifiers.volatile, true),
            _ if !text.contains("restrict") => false,
            _ if attributes.restricted.last().is_some_and(|it| it.0 == layers) => true,
            _ => {
                attributes.restricted.push((layers, span));
                return (text == "restrict").then_some((span, Word::Restrict));
            }
        };
        is_repeated.then_some((span, Word::Redundant))
    }

    /// Outside functions the output chooses each declaration's linkage itself.
    fn read_storage(&mut self, node: Node, specifier: &mut Specifier) {
        let storage = &mut specifier.storage;
        if matches!(self.text(node), "static" | "extern") && (storage.is_static || storage.is_extern) {
            self.error(
                Code::Declaration,
                self.span(node),
                "a declaration takes only one `static` or `extern`",
            );
        }
        let mut ignored = false;
        let (flag, word) = match self.text(node) {
            "static" => (&mut storage.is_static, (!self.in_function).then_some(Word::Redundant)),
            "extern" => (&mut storage.is_extern, Some(Word::Redundant)),
            "export" => (&mut storage.export, Some(Word::Redundant)),
            "inline" | "__inline" | "__inline__" => (&mut storage.inline, Some(Word::Redundant)),
            "constexpr" => (&mut storage.constexpr, None),
            "thread_local" => (&mut storage.thread_local, None),
            "_Thread_local" | "__thread" => (&mut storage.thread_local, Some(Word::ThreadLocal)),
            "_Noreturn" => (&mut specifier.attributes.never_returns, Some(Word::NoReturn)),
            _ => (&mut ignored, Some(Word::Redundant)),
        };
        *flag = true;
        specifier.words.extend(word.map(|word| (self.span(node), word)));
    }

    pub(super) fn read_attributes(&mut self, node: Node, attributes: &mut Attributes) {
        self.warn_of_stray_mark(node);
        if node.kind == Kind::Alignas {
            attributes.alignments.extend(node.first().map(|operand| self.type_or_value(operand)));
            return;
        }
        let mut children = node.children().peekable();
        while let Some(child) = children.next() {
            if child.kind == Kind::AttributeArguments {
                self.read_attributes(child, attributes);
                continue;
            }
            let arguments = children.next_if(|it| it.kind == Kind::AttributeArguments);
            let word = self.text(child).trim_matches('_');
            let only = arguments
                .and_then(|all| all.first().filter(|it| it.start == all.start + 1 && it.end + 1 == all.end));
            match (word, only) {
                ("packed", _) => attributes.packed = true,
                ("noreturn", _) => attributes.never_returns = true,
                ("aligned", Some(value)) => attributes.alignments.push(self.expr(value)),
                ("aligned" | "vector_size" | "mode" | "cleanup", _) => {
                    attributes.unknown_layout |= word != "cleanup";
                    if let Some(arguments) = arguments.filter(|_| matches!(word, "vector_size" | "mode")) {
                        attributes.retyped = Some(self.span(child).to(self.span(arguments)));
                    }
                    for name in arguments.into_iter().filter(|_| word != "mode").flat_map(Node::descendants) {
                        if name.kind == Kind::Identifier && self.role(name.symbol).is_some() {
                            attributes.mentions.push(self.type_or_value(name));
                        }
                    }
                }
                _ => {}
            }
        }
    }
}

pub fn plain(base: Base, span: Span) -> Specifier {
    Specifier {
        span,
        type_span: span,
        base,
        strengthened: false,
        qualifiers: Qualifiers::NONE,
        storage: Storage::default(),
        attributes: Attributes::default(),
        keyword: None,
        words: Vec::new(),
        uses_locals: false,
    }
}
