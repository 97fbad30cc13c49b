//! Implicit conversions: which there are, how mild each is, and the casts that C++ needs for some of C's.

use super::{Walk, foreign};
use crate::types::{Kind, Passing, Rank, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::ExprKind;
use moot_syntax::diagnostics::{Code, Diagnostic};

impl Walk<'_, '_> {
    /// Initialises a variable, a parameter or a result of the type `declared` with `value`.
    pub(super) fn give(&mut self, value: Value, declared: TypeId) {
        let to = self.session.types.bare(declared);
        if self.frame.quiet
            || (value.ty == declared
                && !value.is_text
                && !value.qualifiers.volatile
                && !value.is_open()
                && !matches!(self.session.types.kind(to), Kind::Bound(_) | Kind::Array(..)))
        {
            return;
        } else if value.is_open() {
            return self.give_open(value, declared);
        } else if self.session.types.is_faulty(to) || self.session.types.is_faulty(value.ty) {
            return;
        }
        let passing = self.session.types.passing(declared);
        let Kind::Reference(referred) = self.session.types.kind(declared) else {
            return self.convert(value, to);
        };
        let given = self.session.types.full_type(&value);
        let ((given, own), (wanted, asked)) =
            (self.session.types.split_deep(given), self.session.types.split_deep(referred));
        let why = match self.session.types.kind(wanted) {
            Kind::Function(_) => return self.bind_function(value, wanted),
            _ if value.ty == Types::FOREIGN_VALUE
                || (given != wanted && self.session.types.is_foreign(wanted)) =>
            {
                return foreign::store(self, value, wanted);
            }
            _ if value.is_packed && given == wanted && !asked.constant => "in a packed struct",
            Kind::Array(..) if given == wanted && asked.covers(own) => return,
            _ if passing == Passing::ConstReference
                && (!asked.volatile || (value.lvalue && given == wanted))
                && (given != wanted || asked.covers(own)) =>
            {
                return self.convert(value, to);
            }
            _ if given != wanted && self.session.types.whole(given) == wanted => {
                let why = format!("{} cannot refer to it", self.session.types.show(declared));
                super::rows::refuse(self, &value, &why);
                return;
            }
            _ if given != wanted => {
                let diagnostic = self.calls().mismatch(&value, declared);
                return self.frame.fault(diagnostic);
            }
            _ if !value.lvalue => "a temporary value",
            _ if value.bits > 0 => "a bit-field",
            _ if value.is_text && !asked.constant => "part of a string literal",
            _ if !asked.covers(own) => own.words().trim_end(),
            _ => return,
        };
        let message = format!(
            "{} is {why}, so {} cannot refer to it",
            self.sources.quote(value.span),
            self.session.types.show(declared)
        );
        let help = if value.lvalue {
            "take it by value or by `const &`"
        } else {
            "keep it in a variable, or take it by `const &`"
        };
        self.frame.fault(Diagnostic::new(Code::NotAssignable, value.span, message).help(help));
    }

    fn bind_function(&mut self, value: Value, function: TypeId) {
        let pointer = self.session.types.pointer(function);
        self.convert(value, pointer);
    }

    pub fn convert(&mut self, value: Value, to: TypeId) {
        let Some(rank) = self.calls().rank(&value, to) else {
            let diagnostic = self.calls().mismatch(&value, to);
            return self.frame.fault(diagnostic);
        };
        match self.session.types.kind(value.ty) {
            Kind::Braces => _ = self.initialise(value, to),
            _ if value.ty != to && self.session.types.is_dynamic(to) => {
                let member = self.session.types.member_for(&value, to);
                member.into_iter().for_each(|member| self.convert(value, member));
            }
            Kind::Record(_) if value.ty != to && self.session.types.closure_function(value.ty).is_some() => {
                match self.calls().pointed_by(value.ty, to) {
                    Some(instance) => self.frame.record_conversion(&value, to, rank, Some(instance)),
                    None => foreign::store(self, value, to),
                }
            }
            Kind::Record(_) if value.qualifiers.volatile => _ = self.check_copyable(&value),
            Kind::Bound(set) if rank == Rank::Extension => {
                let pointer = self.calls().sole_pointer_type(set);
                let instance = pointer.and_then(|pointer| self.calls().pointed_instance(set, pointer));
                self.frame.record_conversion(&value, to, rank, instance)
            }
            Kind::Bound(set) if value.ty != to => match self.calls().pointed_instance(set, to) {
                Some(instance) => self.frame.record_conversion(&value, to, rank, Some(instance)),
                None => foreign::store(self, value, to),
            },
            Kind::Record(_) | Kind::Primitive(_) if value.ty == to => {}
            _ => self.frame.record_conversion(&value, to, rank, None),
        }
    }

    /// The value as an operator sees it: arrays and the names of functions are pointers.
    pub fn operand(&mut self, value: Value) -> Value {
        match self.session.types.kind(value.ty) {
            Kind::Array(..) | Kind::Function(_) => {
                let (is_text, at_run_time, has_effects) =
                    (value.is_text, value.at_run_time, value.has_effects);
                Value {
                    is_text,
                    at_run_time,
                    has_effects,
                    span: value.span,
                    expr: value.expr,
                    ..Value::of(self.session.types.decayed_type(&value))
                }
            }
            Kind::Bound(set) => {
                let Some(ty) = self.calls().sole_pointer_type(set) else {
                    let message = format!(
                        "`{}` has no one definition without `+`, so it has no address",
                        self.session.types.show(value.ty)
                    );
                    let diagnostic = Diagnostic::new(Code::Ambiguous, value.span, message);
                    self.frame.fault(
                        diagnostic.help("cast it to a function pointer type, which picks the definition"),
                    );
                    return Value::ERROR;
                };
                let instance = self.calls().pointed_instance(set, ty);
                self.frame.record_conversion(&value, ty, Rank::Promotion, instance);
                Value { span: value.span, expr: value.expr, ..Value::of(ty) }
            }
            _ => value,
        }
    }

    /// Gives a value to foreign code, which judges it.
    pub(super) fn hand_over(&mut self, value: Value) {
        match (self.session.types.kind(value.ty), value.expr.map(|it| &self.ast.exprs[it].kind)) {
            _ if self.frame.quiet => {}
            (Kind::Braces, Some(ExprKind::Braces(elements))) => {
                for element in elements {
                    let value = self.expr(element.value);
                    self.hand_over(value);
                }
            }
            (Kind::Bound(_), _) => _ = self.operand(value),
            _ if self.session.types.is_row(value.ty) => {
                self.convert(value, self.session.types.whole(value.ty))
            }
            _ if self.session.types.closure_function(value.ty).is_some() => {
                let message = "MOOT cannot tell what C++ calls this lambda with";
                let help = "put it in a `std::function` or a function pointer first";
                self.frame.fault(Diagnostic::new(Code::Foreign, value.span, message).help(help));
            }
            _ => {}
        }
    }

    /// An expression whose value is not used.
    pub fn discard(&mut self, value: Value) {
        if value.ty == Types::BRACES {
            self.frame.error(Code::Initialiser, value.span, "a list in braces needs a type here");
        }
    }

    /// Whether a struct can be copied from or to `value`.
    pub(super) fn check_copyable(&mut self, value: &Value) -> bool {
        let why = if value.qualifiers.volatile {
            "a `volatile` struct, which C++ copies only field by field"
        } else if self.session.types.is_va_list(value.ty) {
            "a `va_list`, which only `va_copy` copies"
        } else if self.session.declarer().is_incomplete(value.ty) {
            "a struct that is not defined, so it cannot be copied"
        } else {
            return true;
        };
        self.frame.error(Code::Operand, value.span, format!("{} is {why}", self.sources.quote(value.span)));
        false
    }
}
