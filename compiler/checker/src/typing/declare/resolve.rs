//! From types as they are written to interned types.

use super::Lazy;
use super::names::TypeEntry;
use crate::body::{TypedName, TypedSpecifier};
use crate::types::{ForeignType, FunctionType, Kind, Length, TypeId, Types};
use crate::typing::Checker;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

impl Checker<'_> {
    /// The type, its `+` left aside.
    pub(in crate::typing) fn resolve(&mut self, id: TypeNameId) -> TypeId {
        let name = &self.ast.type_names[id];
        let base = self.resolve_specifier(name.specifier);
        self.record_specifier(name.specifier, base);
        self.resolve_declarator(id, base)
    }

    /// The type that the specifier names, without its qualifiers and its `+`.
    pub(in crate::typing) fn resolve_specifier(&mut self, id: SpecifierId) -> TypeId {
        if let Some(known) = self.declarations.bases[id] {
            return known;
        }
        let specifier = &self.ast.specifiers[id];
        if specifier.uses_locals {
            return self.resolve_base(specifier);
        }
        let ty = match specifier.base {
            Base::Primitive(_) | Base::Any => self.resolve_base(specifier),
            _ => self
                .settled_type(&specifier.base)
                .unwrap_or_else(|| self.in_declaration(false, |this| this.resolve_base(specifier)).0),
        };
        *self.declarations.bases[id].insert(ty)
    }

    /// Most specifiers name a type that is known already, and so need no frame in which to resolve it.
    fn settled_type(&mut self, base: &Base) -> Option<TypeId> {
        let &Base::Name(name) = base else { return None };
        let entry = self.type_entry(name, false)?;
        let is_settled = match entry {
            TypeEntry::Typedef(id) => self.declarations.typedefs[id].done().is_some(),
            TypeEntry::Record(id) => self.declarations.records[id].is_some(),
            TypeEntry::Enum(id) => self.declarations.enums[id].done().is_some(),
            TypeEntry::Abstract(_) => true,
        };
        is_settled.then(|| self.entry_type(entry))
    }

    /// Types the operands of the specifier that count where it stands, and records that it names `base`.
    pub(in crate::typing) fn record_specifier(&mut self, id: SpecifierId, base: TypeId) {
        let (specifier, mut typedef) = (&self.ast.specifiers[id], None);
        self.alignment_of(&specifier.attributes);
        match specifier.base {
            // Only its operand can stand for such a type.
            Base::Typeof(operand)
                if !specifier.strengthened
                    && (base == Types::FOREIGN_VALUE || self.types.has_run_time_length(base)) =>
            {
                _ = self.type_operand(operand)
            }
            Base::Name(name) => {
                if let Some(TypeEntry::Typedef(id)) = self.type_entry(name, false) {
                    typedef = Some(id);
                }
            }
            _ => {}
        }
        self.frame.body.specifiers.set(id, TypedSpecifier { ty: base, typedef });
    }

    /// Types the operands of attributes. Gives the alignment that they ask for, if MOOT can tell.
    pub(super) fn alignment_of(&mut self, attributes: &Attributes) -> Option<u64> {
        for &it in attributes.mentions.iter() {
            self.expr(it);
        }
        let mut alignment = (!attributes.unknown_layout).then_some(1);
        for &operand in &attributes.alignments {
            let value = match self.ast.exprs[operand].kind {
                ExprKind::Type(_) => self.measure(operand, false),
                _ => self.integer_constant(operand, "an alignment"),
            };
            let asked = self
                .constant_of(&value)
                .map(|it| u64::try_from(it).ok().filter(|it| it.is_power_of_two() && *it <= 1 << 28));
            if asked == Some(None) {
                self.error(Code::Declaration, value.span, "an alignment must be a power of two, up to 2^28");
            }
            alignment = alignment.zip(asked.flatten()).map(|(a, b)| a.max(b));
        }
        alignment
    }

    fn resolve_base(&mut self, specifier: &Specifier) -> TypeId {
        match &specifier.base {
            Base::Error => Types::ERROR,
            Base::Primitive(primitive) => Types::primitive(*primitive),
            Base::Any => Types::ANY,
            Base::Name(name) => self.named_type(*name),
            Base::Tag(name) => self.tagged_type(*name, specifier.keyword),
            Base::Record(id) => {
                let ty = self.record_type(*id);
                if self.ast.records[*id].uses_locals {
                    self.complete(ty);
                }
                ty
            }
            Base::Enum(id) => self.enum_type(*id),
            Base::LocalTypedef(local) => {
                self.check_hoistable(*local, specifier.type_span);
                self.type_of_operand(self.frame.local(*local))
            }
            Base::Typeof(operand) => {
                let mut value = self.type_operand(*operand);
                if self.is_address_of_function(*operand, &value) {
                    value = self.operand(value);
                } else if matches!(self.types.kind(value.ty), Kind::Bound(_)) && self.is_pointed_at(specifier)
                {
                    let pointer = self.operand(value).ty;
                    value.ty = self.types.pointee(pointer).unwrap_or(Types::ERROR);
                }
                self.type_of_operand(value)
            }
            Base::Instance { generic, replacements } => {
                self.instantiate(*generic, replacements, specifier.type_span)
            }
            Base::Foreign(arguments) if self.require_header(specifier.type_span) => {
                self.foreign_type(specifier.type_span, arguments)
            }
            Base::Foreign(_) => Types::ERROR,
        }
    }

    /// In `typeof(f) *p` the name means its function's type, as in C, and is not bound at compile time.
    fn is_pointed_at(&self, specifier: &Specifier) -> bool {
        let after = &self.sources.expanded[specifier.span.file].text[specifier.span.end as usize..];
        after.trim_start_matches([' ', '(']).starts_with('*')
    }

    /// `typeof` drops `&` and the qualifiers of a value, which are not part of its type.
    fn type_of_operand(&mut self, value: crate::typing::value::Value) -> TypeId {
        self.frame.open_operands.extend(value.is_open().then_some(value));
        value.ty
    }

    pub(super) fn named_type(&mut self, name: Name) -> TypeId {
        if let Some(entry) = self.type_entry(name, false) {
            return self.entry_type(entry);
        } else if let Some(copy) =
            self.copy_named(name.symbol).or(self.names.incomplete.get(&name.symbol).copied())
        {
            return copy;
        }
        let text = &self.symbols[name.symbol];
        let is_mentioned = |it: &Specifier| matches!(it.base, Base::Tag(tag) if tag.symbol == name.symbol);
        if self.sources.origin(name.span) == Origin::Prelude {
            self.incomplete_record(name, text.trim_start_matches("__opaque_"), true)
        } else if self.is_foreign_name(name.symbol, name.span) {
            let foreign = self.types.foreign_named(text);
            self.types.intern(Kind::Foreign(foreign))
        } else if self.diagnostics.len() < 100 && self.ast.specifiers.iter().any(is_mentioned) {
            self.incomplete_record(name, text, false)
        } else {
            self.unknown_name(name, true);
            Types::ERROR
        }
    }

    /// `struct X`. With no definition it is a header's struct, or else one that can only be pointed at.
    pub(super) fn tagged_type(&mut self, name: Name, keyword: Option<Keyword>) -> TypeId {
        if let Some(entry) = self.type_entry(name, true) {
            return self.entry_type(entry);
        } else if let Some(copy) = self.copy_named(name.symbol) {
            return copy;
        }
        let keyword = match keyword {
            Some(Keyword::Union) => "union",
            Some(Keyword::Enum) => "enum",
            _ => "struct",
        };
        let text = &self.symbols[name.symbol];
        if self.allows_foreign(name.span) {
            let foreign = self.types.foreign_named(&format!("{keyword} {text}"));
            self.types.intern(Kind::Foreign(foreign))
        } else if keyword == "enum" {
            self.unknown_name(name, true);
            Types::ERROR
        } else {
            self.incomplete_record(name, text, false)
        }
    }

    fn entry_type(&mut self, entry: TypeEntry) -> TypeId {
        match entry {
            TypeEntry::Typedef(id) => self.typedef(id),
            TypeEntry::Abstract(id) => self.types.intern(Kind::Abstract(id)),
            TypeEntry::Record(id) => self.record_type(id),
            TypeEntry::Enum(id) => self.enum_type(id),
        }
    }

    /// The text at `span`, with the types among `arguments` as parts that instantiation can replace.
    pub(super) fn foreign_type(&mut self, span: Span, arguments: &[ExprId]) -> TypeId {
        let squeeze = |text: &str| {
            text.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .replace("< ", "<")
                .replace(" >", ">")
                .replace(", ", ",")
                .replace(',', ", ")
        };
        let mut foreign = ForeignType { texts: vec![String::new()], arguments: Vec::new() };
        let mut rest = span;
        for &argument in arguments {
            let value = self.type_operand(argument);
            let mut text = squeeze(self.sources.text(rest.until(value.span)));
            rest.start = value.span.end;
            let is_type = matches!(self.ast.exprs[argument].kind, ExprKind::Type(_));
            match self.constant_of(&value).filter(|_| value.ty != Types::BOOL) {
                _ if is_type => foreign.arguments.push(self.type_of_operand(value)),
                Some(constant) => text += &constant.to_string(),
                None => text += self.sources.text(value.span),
            }
            if let Some(last) = foreign.texts.last_mut() {
                *last += &text;
            }
            foreign.texts.extend(is_type.then(String::new));
        }
        foreign
            .texts
            .last_mut()
            .into_iter()
            .for_each(|last| *last += &squeeze(self.sources.text(rest).trim_end_matches('+')));
        let id = self.types.foreign_id(foreign);
        self.types.intern(Kind::Foreign(id))
    }

    /// `base` with the specifier's qualifiers and the declarator's layers.
    pub(in crate::typing) fn resolve_declarator(&mut self, id: TypeNameId, base: TypeId) -> TypeId {
        let ast = self.ast;
        let (name, specifier) = (&ast.type_names[id], ast.specifier_of(id));
        self.alignment_of(&name.attributes);
        let base = specifier.attributes.retyped.or(name.attributes.retyped).map_or(base, |attribute| {
            let text =
                format!("__typeof__({} __attribute__(({})))", self.show(base), self.sources.text(attribute));
            let foreign = self.types.foreign_named(&text);
            self.types.intern(Kind::Foreign(foreign))
        });
        let mut ty = self.types.qualified(base, specifier.qualifiers);
        self.check_restricted(ty, &specifier.attributes, 0);
        for (at, layer) in name.layers.iter().enumerate() {
            let refusal = match (self.types.kind(self.types.split(ty).0), layer) {
                (Kind::Reference(_), Layer::Reference | Layer::Pointer(_) | Layer::Array { .. }) => {
                    "a reference cannot be an element or be pointed at"
                }
                (Kind::Primitive(Primitive::Void), Layer::Reference | Layer::Array { .. }) => {
                    "`void` cannot be an element or be referred to"
                }
                (Kind::Function(_), Layer::Array { .. }) => {
                    "an array cannot hold functions: it can hold pointers to them"
                }
                (Kind::Array(_, Length::Unspecified), Layer::Array { .. }) => {
                    "only the first length of an array can be left out"
                }
                (Kind::Function(_) | Kind::Array(..), Layer::Function { .. }) => {
                    "a function cannot return an array or a function"
                }
                _ => "",
            };
            if !refusal.is_empty() {
                self.error(Code::Declaration, name.span, refusal);
                return Types::ERROR;
            }
            ty = match layer {
                Layer::Pointer(qualifiers) => {
                    let pointer = self.types.pointer(ty);
                    self.types.qualified(pointer, *qualifiers)
                }
                Layer::Reference => self.types.intern(Kind::Reference(ty)),
                Layer::Array { length, .. } => self.array_of(ty, *length),
                Layer::Function { parameters, variadic } => {
                    let result =
                        if specifier.strengthened { self.types.intern(Kind::Strengthened(ty)) } else { ty };
                    let parameters =
                        parameters.iter().map(|it| self.parameter_in_function_type(it)).collect();
                    self.types.function(FunctionType { result, parameters, variadic: *variadic })
                }
            };
            self.check_restricted(ty, &name.attributes, at + 1);
        }
        if specifier.storage.constexpr && self.frame.function.is_none_or(|it| ast.functions[it].result != id)
        {
            ty = self.types.qualified(ty, Qualifiers::CONST);
        }
        if !self.frame.quiet {
            self.frame.body.type_names.set(id, TypedName { written: ty, chosen: None });
        }
        ty
    }

    fn parameter_in_function_type(&mut self, parameter: &Parameter) -> TypeId {
        let ty = self.resolve(parameter.ty);
        let ty = self.adjust_parameter(parameter, ty);
        let ty = self.types.split(ty).0;
        if self.ast.specifier_of(parameter.ty).strengthened {
            self.types.intern(Kind::Strengthened(ty))
        } else {
            ty
        }
    }

    /// An array or function parameter is a pointer.
    pub(in crate::typing) fn adjust_parameter(&mut self, parameter: &Parameter, ty: TypeId) -> TypeId {
        if self.types.bare(ty) == Types::VOID {
            self.error(Code::Declaration, parameter.span, "a parameter cannot be `void`");
            return Types::ERROR;
        }
        let ty = self.types.decayed(ty);
        if self.require_fixed_lengths(ty, parameter.span, "a parameter") { ty } else { Types::ERROR }
    }

    fn array_of(&mut self, element: TypeId, length: Option<ExprId>) -> TypeId {
        let Some(expr) = length else { return self.types.intern(Kind::Array(element, Length::Unspecified)) };
        let value = match self.frame.function {
            Some(_) if !self.frame.hoisting => {
                let value = self.integer(expr, "an array's length");
                self.evaluated(value, None)
            }
            _ => self.integer_constant(expr, "an array's length"),
        };
        let length = match self.constant_of(&value) {
            _ if value.is_error() => return Types::ERROR,
            Some(length @ 0..0x8000_0000_0000_0000) => Length::Known(length as u64),
            Some(length) => {
                self.error(Code::Declaration, value.span, format!("an array cannot have {length} elements"));
                return Types::ERROR;
            }
            None => {
                let length = self.types.foreign_named(self.sources.text(value.span));
                self.types.run_time_lengths.extend(value.at_run_time.then_some(length));
                Length::Opaque(length)
            }
        };
        let ty = self.types.intern(Kind::Array(element, length));
        let is_huge = matches!(length, Length::Known(1_048_576..));
        if is_huge && !self.require_addressable(ty, value.span) { Types::ERROR } else { ty }
    }

    pub(super) fn require_addressable(&mut self, ty: TypeId, span: Span) -> bool {
        let fits = self.layout(ty).is_none_or(|it| it.size >> (self.types.target.pointer_bytes * 8 - 1) == 0);
        if !fits {
            self.error(Code::Declaration, span, format!("{} is too large for the target", self.show(ty)));
        }
        fits
    }

    /// Makes the type relevant, and reports the unknown names in it, even if its function has no instance.
    pub(super) fn note_written(&mut self, id: TypeNameId) {
        let (name, specifier) = (&self.ast.type_names[id], self.ast.specifier_of(id));
        // `typeof` may need the hierarchy, and names no new type.
        if specifier.uses_locals || matches!(specifier.base, Base::Typeof(_)) {
            return;
        }
        let base = self.resolve_specifier(name.specifier);
        let pointers = name.layers.iter().take_while(|it| matches!(it, Layer::Pointer(_))).count();
        for base in [self.types.qualified(base, specifier.qualifiers), base] {
            let ty = (0..pointers).fold(base, |ty, _| self.types.pointer(ty));
            self.types.mark_written(ty);
        }
    }

    pub(super) fn typedef(&mut self, id: TypedefId) -> TypeId {
        let typedef = &self.ast.typedefs[id];
        if self.declarations.typedefs[id].done().is_none()
            && self.start(|it| &mut it.typedefs[id], &self.symbols[typedef.name.symbol], typedef.name.span)
        {
            let resolved = self.in_declaration(false, |this| this.resolve_typedef(id));
            self.types.mark_written(resolved.0);
            self.declarations.typedefs[id] = Lazy::Done(resolved);
        }
        self.declarations.typedefs[id].done().map_or(Types::ERROR, |(ty, _)| *ty)
    }

    fn resolve_typedef(&mut self, id: TypedefId) -> TypeId {
        let typedef = &self.ast.typedefs[id];
        let (name, specifier) = (&self.ast.type_names[typedef.ty], self.ast.specifier_of(typedef.ty));
        self.frame.allows_holes = true;
        let ty = self.resolve(typedef.ty);
        if !name.layers.iter().any(|it| matches!(it, Layer::Function { .. })) {
            self.refuse_plus(specifier, "a typedef");
        }
        if typedef.distinct {
            return self.distinct_copy(typedef, ty);
        } else if specifier.attributes.retyped.or(name.attributes.retyped).is_some() {
            let foreign = self.types.foreign_named(&self.symbols[typedef.name.symbol]);
            return self.types.intern(Kind::Foreign(foreign));
        }
        self.adopt_name(typedef, ty);
        ty
    }

    /// A typedef may be repeated, for the same type.
    pub(super) fn check_typedefs(&mut self) {
        for id in TypedefId::all(&self.ast.typedefs) {
            let name = self.ast.typedefs[id].name;
            let key = (name.symbol, false, self.sources.origin(name.span) == Origin::Prelude);
            if let Some(&TypeEntry::Typedef(first)) = self.names.types.get(&key)
                && self.typedef(first) != self.typedef(id)
            {
                self.duplicate(name, self.ast.typedefs[first].name.span);
            }
        }
    }

    pub(in crate::typing) fn refuse_plus(&mut self, specifier: &Specifier, what: &str) {
        if specifier.strengthened {
            let diagnostic =
                Diagnostic::new(Code::Declaration, specifier.type_span, format!("{what} cannot have `+`"));
            self.fault(diagnostic.help("`+` goes on parameters, results, local variables and casts; a struct takes a `parametertype`"));
        }
    }
}
