//! From types as they are written to interned types.

mod definitions;
mod foreign;
mod forms;
mod headers;
mod holes;
mod instantiate;
mod layout;
mod records;

pub(crate) use instantiate::Replaced;

use super::{Frame, Walk};
use crate::body::{TypedName, TypedSpecifier};
use crate::declarations::TypeEntry;
use crate::session::Session;
use crate::types::{Compound, ForeignType, FunctionType, Kind, Length, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::{Symbol, Symbols};

#[derive(Default)]
pub(super) struct TypeState {
    /// The open values that the type being resolved depends on.
    pub open_operands: Vec<Value>,
    /// While a header is resolved: the parameters that the last type has named.
    pub named: Option<Vec<LocalId>>,
    /// A local type is being resolved, whose definition the C++ has outside the function.
    pub hoisting: bool,
    /// A struct's definition is being resolved, in which holes may stand anywhere.
    pub allows_holes: bool,
    /// The header of a function that binds holes is being resolved. Each call judges what it makes of them.
    is_pattern: bool,
    /// A type with `+` is being resolved, which keeps the holes that it does not name.
    is_inside_plus: bool,
    /// The name of the typedef that is being resolved.
    typedef: Option<Symbol>,
}

/// Resolves the types that the source writes.
pub(crate) struct Resolver<'w, 'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    pub session: &'w mut Session<'a>,
    pub frame: &'w mut Frame,
}

impl<'w, 'a> Resolver<'w, 'a> {
    pub(super) fn new(session: &'w mut Session<'a>, frame: &'w mut Frame) -> Self {
        Self { ast: session.ast, sources: session.sources, symbols: session.symbols, session, frame }
    }

    pub fn walk(&mut self) -> Walk<'_, 'a> {
        Walk::new(self.session, self.frame)
    }
}

impl Resolver<'_, '_> {
    /// A local struct is defined once, outside its function, so it cannot differ between instances.
    pub(super) fn check_hoistable(&mut self, local: LocalId, span: Span) {
        if self.frame.written.hoisting && self.frame.local(local).varies {
            let message = format!(
                "a local struct or enum cannot depend on {}, which differs between instances",
                self.sources.quote(span)
            );
            self.frame.fault(
                Diagnostic::new(Code::Declaration, span, message)
                    .help("declare it outside, with a `parametertype`"),
            );
        }
    }

    /// `ty` is what the first `layers` layers of a declarator make.
    pub(super) fn check_restricted(&mut self, ty: TypeId, attributes: &Attributes, layers: usize) {
        for &(at, span) in &attributes.restricted {
            let stored = self.session.types.stored(ty);
            let is_allowed = match self.session.types.kind(stored) {
                Kind::Pointer(to) => !matches!(self.session.types.kind(to), Kind::Function(_)),
                Kind::Primitive(_) | Kind::Enum(_) | Kind::Record(_) | Kind::Function(_) => false,
                _ => true,
            };
            if at == layers && !is_allowed {
                let message =
                    format!("`restrict` needs a pointer to data, not {}", self.session.types.show(ty));
                self.frame.error(Code::Declaration, span, message);
            }
        }
    }

    pub fn require_header(&mut self, span: Span) -> bool {
        if !self.session.allows_foreign(span) {
            let diagnostic = Diagnostic::new(
                Code::UnknownName,
                span,
                format!("unknown name {}", self.sources.quote(span)),
            );
            self.frame.fault(diagnostic.help("a C++ name needs the `#include` of its header"));
        }
        self.session.allows_foreign(span)
    }

    /// The type, its `+` left aside.
    pub fn resolve(&mut self, id: TypeNameId) -> TypeId {
        let name = &self.ast.type_names[id];
        let base = self.resolve_specifier(name.specifier);
        self.record_specifier(name.specifier, base);
        self.resolve_declarator(id, base)
    }

    /// The type that the specifier names, without its qualifiers and its `+`.
    pub(super) fn resolve_specifier(&mut self, id: SpecifierId) -> TypeId {
        let specifier = &self.ast.specifiers[id];
        if !self.frame.bindings.is_empty() || self.frame.written.is_pattern {
            return self.bound_base(id);
        }
        if specifier.uses_locals { self.resolve_base(specifier) } else { self.session.declarer().base_of(id) }
    }

    /// Types the operands of the specifier that count where it stands, and records that it names `base`.
    pub(super) fn record_specifier(&mut self, id: SpecifierId, base: TypeId) {
        let (specifier, mut typedef) = (&self.ast.specifiers[id], None);
        self.alignment_of(&specifier.attributes);
        match specifier.base {
            // Only its operand can stand for such a type.
            Base::Typeof(operand)
                if !specifier.strengthened
                    && (base == Types::FOREIGN_VALUE || self.session.types.has_run_time_length(base)) =>
            {
                _ = self.walk().type_operand(operand)
            }
            Base::Name(name) => {
                if let Some(TypeEntry::Typedef(id)) = self.session.type_entry(name, false)
                    && (self.frame.bindings.is_empty()
                        || self.session.declarer().entry_type(TypeEntry::Typedef(id)) == base)
                {
                    typedef = Some(id);
                }
            }
            _ => {}
        }
        self.frame.body.specifiers.set(id, TypedSpecifier { ty: base, typedef });
    }

    /// Types the operands of attributes. Gives the alignment that they ask for, if MOOT can tell.
    fn alignment_of(&mut self, attributes: &Attributes) -> Option<u64> {
        for &it in attributes.mentions.iter() {
            self.walk().expr(it);
        }
        let mut alignment = (!attributes.unknown_layout).then_some(1);
        for &operand in &attributes.alignments {
            let value = match self.ast.exprs[operand].kind {
                ExprKind::Type(_) => self.walk().measure(operand, false),
                _ => self.walk().integer_constant(operand, "an alignment"),
            };
            let asked = self
                .session
                .types
                .constant_of(&value)
                .map(|it| u64::try_from(it).ok().filter(|it| it.is_power_of_two() && *it <= 1 << 28));
            if asked == Some(None) {
                self.frame.error(
                    Code::Declaration,
                    value.span,
                    "an alignment must be a power of two, up to 2^28",
                );
            }
            alignment = alignment.zip(asked.flatten()).map(|(a, b)| a.max(b));
        }
        alignment
    }

    pub fn resolve_base(&mut self, specifier: &Specifier) -> TypeId {
        match &specifier.base {
            Base::Error => Types::ERROR,
            Base::Primitive(primitive) => Types::primitive(*primitive),
            Base::Complex(part) => {
                self.session.types.compound(Compound::Complex(Types::primitive(*part)), None)
            }
            Base::Any => Types::ANY,
            Base::Name(name) => self.named_type(*name),
            Base::Tag(name) => self.tagged_type(*name, specifier.keyword),
            Base::Record(id) => {
                let ty = self.session.declarer().record_type(*id);
                if self.ast.records[*id].uses_locals {
                    self.session.declarer().complete_within(ty, Some(self.frame));
                }
                ty
            }
            Base::Enum(id) => self.session.declarer().enum_within(*id, Some(self.frame)),
            Base::LocalTypedef(local) => {
                self.check_hoistable(*local, specifier.type_span);
                self.type_of_operand(self.frame.local(*local))
            }
            Base::Typeof(operand) => {
                let mut value = self.walk().type_operand(*operand);
                if self.walk().is_address_of_function(*operand, &value) {
                    value = self.walk().operand(value);
                } else if matches!(self.session.types.kind(value.ty), Kind::Bound(_))
                    && self.is_pointed_at(specifier)
                {
                    let pointer = self.walk().operand(value).ty;
                    value.ty = self.session.types.pointee(pointer).unwrap_or(Types::ERROR);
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
    fn type_of_operand(&mut self, value: Value) -> TypeId {
        self.frame.written.open_operands.extend(value.is_open().then_some(value));
        self.session.types.whole(value.ty)
    }

    pub fn named_type(&mut self, name: Name) -> TypeId {
        if let Some(entry) = self.session.type_entry(name, false) {
            let ty = self.session.declarer().entry_type(entry);
            let is_hole = matches!(entry, TypeEntry::Abstract(_));
            return self
                .frame
                .binding(ty)
                .filter(|_| is_hole)
                .map_or(ty, |bound| self.type_of_operand(bound));
        } else if let Some(copy) = self.session.declarer().copy_named(name.symbol).or(self
            .session
            .names
            .incomplete
            .get(&name.symbol)
            .copied())
        {
            return copy;
        }
        let text = &self.symbols[name.symbol];
        let is_mentioned = |it: &Specifier| matches!(it.base, Base::Tag(tag) if tag.symbol == name.symbol);
        if self.sources.origin(name.span) == Origin::Prelude {
            self.session.declarer().incomplete_record(name, text.trim_start_matches("__opaque_"), true)
        } else if self.sources.digest().is_some_and(|it| it.only_mentions(text) && !it.declares(text)) {
            self.session.types.opaque_struct("struct", text)
        } else if self.session.is_foreign_name(name, false) {
            self.written_foreign(ForeignType::named(text), name.span)
        } else if self.session.diagnostics.len() < 100 && self.ast.specifiers.iter().any(is_mentioned) {
            self.session.declarer().incomplete_record(name, text, false)
        } else {
            self.unknown_type(name);
            Types::ERROR
        }
    }

    fn unknown_type(&mut self, name: Name) {
        if let Some(diagnostic) = self.session.declarer().unknown_name(name, true) {
            self.frame.fault(diagnostic);
        }
    }

    /// `struct X`. With no definition it is a header's struct, or else one that can only be pointed at.
    pub fn tagged_type(&mut self, name: Name, keyword: Option<Keyword>) -> TypeId {
        if let Some(entry) = self.session.type_entry(name, true) {
            return self.session.declarer().entry_type(entry);
        } else if let Some(copy) = self.session.declarer().copy_named(name.symbol) {
            return copy;
        }
        let keyword = match keyword {
            Some(Keyword::Union) => "union",
            Some(Keyword::Enum) => "enum",
            _ => "struct",
        };
        let text = &self.symbols[name.symbol];
        let digest = self.sources.digest().filter(|_| keyword != "enum");
        if digest.is_some_and(|it| it.only_mentions(text)) {
            self.session.types.opaque_struct(keyword, text)
        } else if self.session.allows_foreign(name.span) && digest.is_none_or(|it| it.has_word(text)) {
            self.written_foreign(ForeignType::named(&format!("{keyword} {text}")), name.span)
        } else if keyword == "enum" {
            self.unknown_type(name);
            Types::ERROR
        } else {
            self.session.declarer().incomplete_record(name, text, false)
        }
    }

    /// `base` with the specifier's qualifiers and the declarator's layers.
    pub(super) fn resolve_declarator(&mut self, id: TypeNameId, base: TypeId) -> TypeId {
        let ast = self.ast;
        let (name, specifier) = (&ast.type_names[id], ast.specifier_of(id));
        self.alignment_of(&name.attributes);
        let own_name =
            self.frame.written.typedef.take().filter(|_| name.layers.is_empty()).map(|it| &self.symbols[it]);
        let retyped = specifier.attributes.retyped.or(name.attributes.retyped);
        let base = retyped.map_or(base, |attribute| self.retyped(base, attribute, own_name));
        let mut ty = self.session.types.qualified(base, specifier.qualifiers);
        self.check_restricted(ty, &specifier.attributes, 0);
        for (at, layer) in name.layers.iter().enumerate() {
            let refusal = match (self.session.types.kind(self.session.types.split(ty).0), layer) {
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
                self.frame.error(Code::Declaration, name.span, refusal);
                return Types::ERROR;
            }
            ty = match layer {
                Layer::Pointer(qualifiers) => {
                    let pointer = self.session.types.pointer(ty);
                    self.session.types.qualified(pointer, *qualifiers)
                }
                Layer::Reference => self.session.types.intern(Kind::Reference(ty)),
                Layer::Array { length, .. } => self.array_of(ty, *length),
                Layer::Function { parameters, variadic } => {
                    let result = if specifier.strengthened {
                        self.session.types.intern(Kind::Strengthened(ty))
                    } else {
                        ty
                    };
                    let parameters =
                        parameters.iter().map(|it| self.parameter_in_function_type(it)).collect();
                    self.session.types.function(FunctionType { result, parameters, variadic: *variadic })
                }
            };
            self.check_restricted(ty, &name.attributes, at + 1);
        }
        if specifier.storage.constexpr && self.frame.function.is_none_or(|it| ast.functions[it].result != id)
        {
            ty = self.session.types.qualified(ty, Qualifiers::CONST);
        }
        if !self.frame.quiet {
            self.frame.body.type_names.set(id, TypedName { written: ty, chosen: None });
        }
        ty
    }

    fn array_of(&mut self, element: TypeId, length: Option<ExprId>) -> TypeId {
        let Some(expr) = length else {
            return self.session.types.intern(Kind::Array(element, Length::Unspecified));
        };
        if let Some(length) = self.open_value(expr) {
            return self.session.types.array_with(element, length);
        }
        let value = match self.frame.function {
            Some(_) if !self.frame.written.hoisting => {
                let value = self.walk().integer(expr, "an array's length");
                self.walk().evaluated(value, None)
            }
            _ => self.walk().integer_constant(expr, "an array's length"),
        };
        let length = match self.session.types.constant_of(&value) {
            _ if value.is_error() => return Types::ERROR,
            Some(length @ 0..0x8000_0000_0000_0000) => Length::Known(length as u64),
            Some(length) => {
                self.frame.error(
                    Code::Declaration,
                    value.span,
                    format!("an array cannot have {length} elements"),
                );
                return Types::ERROR;
            }
            None => {
                let length = self.session.types.foreign_named(self.sources.text(value.span));
                self.session.types.run_time_lengths.extend(value.at_run_time.then_some(length));
                Length::Opaque(length)
            }
        };
        let ty = self.session.types.intern(Kind::Array(element, length));
        let is_huge = matches!(length, Length::Known(1_048_576..));
        if is_huge && !self.require_addressable(ty, value.span) { Types::ERROR } else { ty }
    }

    /// Makes the type relevant, and reports the unknown names in it, even if its function has no instance.
    pub fn note_written(&mut self, id: TypeNameId) {
        let (name, specifier) = (&self.ast.type_names[id], self.ast.specifier_of(id));
        // `typeof` may need the hierarchy, and names no new type.
        if specifier.uses_locals || matches!(specifier.base, Base::Typeof(_)) {
            return;
        }
        let base = self.resolve_specifier(name.specifier);
        let pointers = name.layers.iter().take_while(|it| matches!(it, Layer::Pointer(_))).count();
        for base in [self.session.types.qualified(base, specifier.qualifiers), base] {
            let ty = (0..pointers).fold(base, |ty, _| self.session.types.pointer(ty));
            self.session.types.mark_written(ty);
        }
    }

    pub(super) fn refuse_plus(&mut self, specifier: &Specifier, what: &str) {
        if specifier.strengthened {
            let diagnostic =
                Diagnostic::new(Code::Declaration, specifier.type_span, format!("{what} cannot have `+`"));
            self.frame.fault(diagnostic.help("`+` goes on parameters, results, local variables and casts; a struct takes a `parametertype`"));
        }
    }
}
