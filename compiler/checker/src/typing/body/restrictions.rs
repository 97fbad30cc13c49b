//! What C allows, or seems to, and C++ cannot express.

use crate::types::{Kind, Length, TypeId, Types};
use crate::typing::Checker;
use crate::typing::value::Value;
use moot_syntax::ast::*;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

impl Checker<'_> {
    /// Reports a type with a length that is known only at run time, which `what` cannot have.
    pub(in crate::typing) fn require_fixed_lengths(&mut self, ty: TypeId, span: Span, what: &str) -> bool {
        if !self.types.has_run_time_length(ty) {
            return true;
        }
        let message = format!(
            "{} has a length that is known only at run time, which {what} cannot have",
            self.show(ty)
        );
        let help = "use a pointer to the first element, and compute each index as in `a[row * n + column]`";
        self.fault(Diagnostic::new(Code::NotConstant, span, message).help(help));
        false
    }

    /// Whether a struct can be copied from or to `value`.
    pub(in crate::typing) fn check_copyable(&mut self, value: &Value) -> bool {
        let why = if value.qualifiers.volatile {
            "a `volatile` struct, which C++ copies only field by field"
        } else if self.is_va_list(value.ty) {
            "a `va_list`, which only `va_copy` copies"
        } else if self.is_incomplete(value.ty) {
            "a struct that is not defined, so it cannot be copied"
        } else {
            return true;
        };
        self.error(Code::Operand, value.span, format!("{} is {why}", self.quote(value.span)));
        false
    }

    pub(in crate::typing) fn is_va_list(&self, ty: TypeId) -> bool {
        let generic = self.types.as_record(ty).map(|it| self.types.generic_of(it));
        generic.is_some_and(|it| it.is_external && it.name == "va_list")
    }

    /// On many targets a `va_list` is an array, so such a parameter is really a pointer.
    pub(super) fn is_va_list_parameter(&self, value: &Value) -> bool {
        let Some(&ExprKind::Local(local)) = value.expr.map(|it| &self.ast.exprs[self.ast.bare(it)].kind)
        else {
            return false;
        };
        let parameter = self
            .parameter_position(local)
            .zip(self.frame.function)
            .map(|(at, it)| &self.ast.functions[it].parameters[at]);
        self.is_va_list(value.ty) && parameter.is_some_and(|it| self.ast.type_names[it.ty].layers.is_empty())
    }

    /// Whether a variable of the type, with that first value, is one that C++ can define.
    pub(super) fn check_variable(&mut self, variable: &Variable, ty: TypeId, first: Option<&Value>) {
        let (storage, span) = (self.ast.specifier_of(variable.ty).storage, variable.name.span);
        let is_static = storage.is_static || storage.thread_local || variable.local.is_none();
        self.frame.in_static_variable = is_static;
        let stored = self.types.stored(ty);
        let has_fields = self
            .types
            .as_record(stored)
            .and_then(|it| self.types.fields(it))
            .is_some_and(|it| !it.is_empty());
        if self.in_constexpr()
            && (is_static || (first.is_none() && (self.types.is_scalar(stored) || has_fields)))
        {
            self.error(
                Code::NotConstant,
                span,
                "a variable of a `constexpr` function needs an initialiser, and cannot be `static`",
            );
        }
        match self.types.kind(ty) {
            Kind::Array(..) if is_static => _ = self.require_fixed_lengths(ty, span, "a `static` array"),
            Kind::Array(..) if first.is_some_and(|it| !self.is_empty_list(it)) => {
                self.require_fixed_lengths(ty, span, "an array with an initialiser");
            }
            Kind::Record(_) if self.is_va_list(ty) => {
                first.into_iter().filter(|it| it.ty == ty).for_each(|it| _ = self.check_copyable(it))
            }
            _ => {}
        }
    }

    /// `ty` is what the first `layers` layers of a declarator make.
    pub(in crate::typing) fn check_restricted(&mut self, ty: TypeId, attributes: &Attributes, layers: usize) {
        for &(at, span) in &attributes.restricted {
            let stored = self.types.stored(ty);
            let is_allowed = match self.types.kind(stored) {
                Kind::Pointer(to) => !matches!(self.types.kind(to), Kind::Function(_)),
                Kind::Primitive(_) | Kind::Enum(_) | Kind::Record(_) | Kind::Function(_) => false,
                _ => true,
            };
            if at == layers && !is_allowed {
                let message = format!("`restrict` needs a pointer to data, not {}", self.show(ty));
                self.error(Code::Declaration, span, message);
            }
        }
    }

    /// Reports a type whose values need an initialiser for a reference inside them.
    pub(super) fn require_no_reference(&mut self, ty: TypeId, span: Span) {
        let (mut waiting, mut seen) = (vec![ty], Set::default());
        while let Some(part) = waiting.pop() {
            let stored = self.types.stored(part);
            if matches!(self.types.kind(part), Kind::Reference(_)) {
                let message =
                    format!("this leaves a reference, {}, with nothing to refer to", self.show(part));
                return self.error(Code::Initialiser, span, message);
            } else if self.has_fixed_field(stored) && seen.insert(stored) {
                let fields = self.types.as_record(stored).and_then(|it| self.types.fields(it));
                waiting.extend(fields.unwrap_or_default().iter().map(|it| it.ty));
            }
        }
    }

    /// A deferred statement becomes a closure, which can take in only the first length of an array.
    pub(super) fn check_deferred_use(&mut self, local: LocalId, value: &Value, span: Span) {
        let inner = if let Kind::Array(element, _) = self.types.kind(value.ty) { element } else { value.ty };
        if self.frame.deferring.is_some_and(|it| !it.contains(self.ast.locals[local].name.span)) {
            self.require_fixed_lengths(inner, span, "a variable that `defer` uses");
        }
    }

    pub(super) fn check_result(&mut self, result: TypeId, name: Span) {
        let (ty, qualifiers) = self.types.split(result);
        match self.types.kind(ty) {
            Kind::Reference(to) if self.types.bare(to) == Types::VOID => {
                self.error(Code::Mismatch, name, "the function returns a reference, but nothing to refer to")
            }
            Kind::Record(_) if qualifiers.volatile => self.error(
                Code::Declaration,
                name,
                "C++ cannot copy a `volatile` struct, so it cannot be a result",
            ),
            _ => {}
        }
    }

    /// Reports a jump into the scope of a declaration that has no initialiser, but does some work in the C++.
    pub(super) fn require_no_bypass(&mut self, name: Span, what: &str) {
        let scope = name.start..self.frame.block_end;
        let jumps = self.frame.function.map_or(&[][..], |it| &self.ast.functions[it].transfers);
        if let Some(jump) = jumps.iter().find(|it| scope.contains(&it.to) && !scope.contains(&it.from)) {
            let diagnostic = Diagnostic::new(Code::Jump, jump.span, format!("the jump bypasses {what}"));
            let help = "put that statement and its uses in a block of their own";
            self.fault(diagnostic.note_at(name, "it bypasses this").help(help));
        }
    }

    fn is_empty_list(&self, value: &Value) -> bool {
        value
            .expr
            .is_some_and(|it| matches!(&self.ast.exprs[it].kind, ExprKind::Braces(all) if all.is_empty()))
    }

    pub(super) fn in_constexpr(&self) -> bool {
        self.frame.function.is_some_and(|it| self.ast.functions[it].storage.constexpr)
    }

    /// The statement starts with a label for `goto`.
    pub(super) fn check_label(&mut self, span: Span) {
        if self.in_constexpr() {
            self.error(
                Code::NotConstant,
                span.at_start(),
                "a `constexpr` function cannot have labels or `goto`",
            );
        }
    }

    /// `static_cast` and its kin each do only a part of what a cast in parentheses does.
    pub(super) fn check_named_cast(&mut self, kind: CastKind, span: Span, value: &Value, declared: TypeId) {
        let Some(word) = kind.name() else { return };
        if value.is_open() || matches!(self.types.kind(value.ty), Kind::Bound(_)) {
            return;
        }
        let (mut from, mut to) = (self.decayed_type(value), self.types.bare(declared));
        if let Kind::Reference(referred) = self.types.kind(declared) {
            let full = self.full_type(value);
            if !value.lvalue || self.types.is_constant(referred) {
                return;
            }
            (from, to) = (self.types.pointer(full), self.types.pointer(referred));
        }
        let (given, wanted) = (self.types.pointee(from), self.types.pointee(to));
        let parts = [from, to].into_iter().chain(given).chain(wanted).map(|it| self.types.bare(it));
        if parts.into_iter().any(|it| it == Types::ERROR || self.types.is_foreign(it)) {
            return;
        }
        let keeps_qualifiers = given
            .zip(wanted)
            .is_none_or(|(a, b)| self.types.split_deep(b).1.covers(self.types.split_deep(a).1));
        let is_allowed = match kind {
            CastKind::Const => {
                given.is_some() && self.without_qualifiers(from) == self.without_qualifiers(to)
            }
            CastKind::Reinterpret => {
                keeps_qualifiers && (from == to || from == Types::NULL || given.or(wanted).is_some())
            }
            _ => {
                given.or(wanted).is_none()
                    || to == Types::VOID
                    || self.rank(&Value { ty: from, ..*value }, to).is_some()
            }
        };
        if !is_allowed {
            let message = format!("`{word}` cannot make {} from {}", self.show(declared), self.show(from));
            self.fault(
                Diagnostic::new(Code::Mismatch, span, message)
                    .help(format!("if this is meant, cast it: `({})`", self.show(declared))),
            );
        }
    }

    fn without_qualifiers(&mut self, ty: TypeId) -> TypeId {
        let bare = self.types.split_deep(ty).0;
        let Some(to) = self.types.pointee(bare) else { return bare };
        let to = self.without_qualifiers(to);
        self.types.pointer(to)
    }

    /// Whether the type is a struct that ends in an array with no length.
    pub(in crate::typing) fn is_flexible(&mut self, ty: TypeId) -> bool {
        let last = self.types.as_record(ty).and_then(|it| self.types.fields(it)?.last().copied());
        last.is_some_and(|it| matches!(self.types.kind(it.ty), Kind::Array(_, Length::Unspecified)))
    }
}
