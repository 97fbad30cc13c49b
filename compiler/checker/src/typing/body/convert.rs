//! Implicit conversions: which there are, how mild each is, and the casts that C++ needs for some of C's.

use crate::types::{Kind, Rank, TypeId, Types};
use crate::typing::Checker;
use crate::typing::calls::Passing;
use crate::typing::value::Value;
use moot_syntax::ast::{ExprKind, Primitive};
use moot_syntax::diagnostics::{Code, Diagnostic};

impl Checker<'_> {
    /// How `value` converts to `to`, which has no `&` and no qualifiers.
    pub(in crate::typing) fn rank(&mut self, value: &Value, to: TypeId) -> Option<Rank> {
        let from = self.decayed_type(value);
        if from == to || from == Types::ERROR || to == Types::ERROR {
            return Some(Rank::Same);
        }
        let types = &self.types;
        match (types.kind(from), types.kind(to)) {
            _ if from == Types::VOID || to == Types::VOID => None,
            (Kind::Braces, Kind::Record(_) | Kind::Array(..)) => Some(Rank::Conversion),
            (Kind::Braces | Kind::Foreign(_) | Kind::ForeignValue, _)
            | (_, Kind::Foreign(_) | Kind::ForeignValue) => Some(Rank::Last),
            (_, Kind::Enum(_)) => None,
            // `NULL`, unlike `nullptr`, is also a zero.
            (Kind::Primitive(Primitive::Null), _) if value.is_zero && types.is_number(to) => Some(Rank::Last),
            (Kind::Primitive(Primitive::Float), Kind::Primitive(Primitive::Double)) => Some(Rank::Promotion),
            _ if types.is_number(from) && types.is_number(to) => {
                Some(if types.promoted(from, value.bits) == to { Rank::Promotion } else { Rank::Conversion })
            }
            (Kind::Bound(set), _) => match self.pointed_instance(set, to) {
                Some(_) => Some(Rank::Promotion),
                None => {
                    (to == Types::BOOL).then(|| self.sole_pointer_type(set)).flatten().map(|_| Rank::Last)
                }
            },
            (Kind::Pointer(_), Kind::Primitive(Primitive::Bool)) => Some(Rank::Last),
            (Kind::Pointer(given), Kind::Pointer(wanted)) => {
                let ((given, own), (wanted, asked)) =
                    (self.types.split_deep(given), self.types.split_deep(wanted));
                let is_function = |ty| matches!(self.types.kind(ty), Kind::Function(_));
                if !asked.covers(own) || is_function(given) || is_function(wanted) {
                    None
                } else if wanted == Types::VOID && given != wanted {
                    Some(Rank::Conversion)
                } else if self.adds_qualifiers(from, to) {
                    Some(Rank::Promotion)
                } else {
                    let judged_by_cpp = self.types.is_foreign(given) || self.types.is_foreign(wanted);
                    (given == Types::VOID || judged_by_cpp).then_some(Rank::Last)
                }
            }
            (_, Kind::Pointer(_) | Kind::Primitive(Primitive::Null)) => {
                (value.is_zero || from == Types::NULL).then_some(Rank::Conversion)
            }
            _ => None,
        }
    }

    /// C++'s qualification conversion: a level may gain qualifiers only if all levels above it are `const`.
    pub(super) fn adds_qualifiers(&mut self, mut from: TypeId, mut to: TypeId) -> bool {
        let mut all_constant = true;
        while let (Some(given), Some(wanted)) = (self.types.pointee(from), self.types.pointee(to)) {
            let ((given, own), (wanted, asked)) =
                (self.types.split_deep(given), self.types.split_deep(wanted));
            if !asked.covers(own) || (asked != own && !all_constant) {
                return false;
            }
            (from, to, all_constant) = (given, wanted, all_constant && asked.constant);
        }
        from == to
    }

    /// Initialises a variable, a parameter or a result of the type `declared` with `value`.
    pub(in crate::typing) fn give(&mut self, value: Value, declared: TypeId) {
        let to = self.types.bare(declared);
        if self.frame.quiet
            || (value.ty == declared
                && !value.is_text
                && !value.qualifiers.volatile
                && !value.is_open()
                && !matches!(self.types.kind(to), Kind::Bound(_) | Kind::Array(..)))
        {
            return;
        } else if value.is_open() {
            return self.give_open(value, declared);
        } else if self.types.is_faulty(to) || self.types.is_faulty(value.ty) {
            return;
        }
        let passing = self.passing(declared);
        let Kind::Reference(referred) = self.types.kind(declared) else { return self.convert(value, to) };
        let given = self.full_type(&value);
        let ((given, own), (wanted, asked)) = (self.types.split_deep(given), self.types.split_deep(referred));
        let why = match self.types.kind(wanted) {
            Kind::Function(_) => return self.bind_function(value, wanted),
            _ if value.ty == Types::FOREIGN_VALUE || (given != wanted && self.types.is_foreign(wanted)) => {
                return self.hand_over(value);
            }
            _ if value.is_packed && given == wanted && !asked.constant => "in a packed struct",
            Kind::Array(..) if given == wanted && asked.covers(own) => return,
            _ if passing == Passing::ConstReference
                && (!asked.volatile || (value.lvalue && given == wanted))
                && (given != wanted || asked.covers(own)) =>
            {
                return self.convert(value, to);
            }
            _ if given != wanted => {
                let diagnostic = self.mismatch(&value, declared);
                return self.fault(diagnostic);
            }
            _ if !value.lvalue => "a temporary value",
            _ if value.bits > 0 => "a bit-field",
            _ if value.is_text && !asked.constant => "part of a string literal",
            _ if !asked.covers(own) => own.words().trim_end(),
            _ => return,
        };
        let message =
            format!("{} is {why}, so {} cannot refer to it", self.quote(value.span), self.show(declared));
        let help = if value.lvalue {
            "take it by value or by `const &`"
        } else {
            "keep it in a variable, or take it by `const &`"
        };
        self.fault(Diagnostic::new(Code::NotAssignable, value.span, message).help(help));
    }

    fn bind_function(&mut self, value: Value, function: TypeId) {
        let pointer = self.types.pointer(function);
        self.convert(value, pointer);
    }

    fn convert(&mut self, value: Value, to: TypeId) {
        let Some(rank) = self.rank(&value, to) else {
            let diagnostic = self.mismatch(&value, to);
            return self.fault(diagnostic);
        };
        match self.types.kind(value.ty) {
            Kind::Braces => _ = self.initialise(value, to),
            Kind::Record(_) if value.qualifiers.volatile => _ = self.check_copyable(&value),
            Kind::Bound(set) if value.ty != to => match self.pointed_instance(set, to) {
                Some(instance) => self.record_conversion(&value, to, rank, Some(instance)),
                None => self.hand_over(value),
            },
            Kind::Record(_) | Kind::Primitive(_) if value.ty == to => {}
            _ => self.record_conversion(&value, to, rank, None),
        }
    }

    /// The value as an operator sees it: arrays and the names of functions are pointers.
    pub(in crate::typing) fn operand(&mut self, value: Value) -> Value {
        match self.types.kind(value.ty) {
            Kind::Array(..) | Kind::Function(_) => {
                let (is_text, at_run_time, has_effects) =
                    (value.is_text, value.at_run_time, value.has_effects);
                Value {
                    is_text,
                    at_run_time,
                    has_effects,
                    span: value.span,
                    expr: value.expr,
                    ..Value::of(self.decayed_type(&value))
                }
            }
            Kind::Bound(set) => {
                let Some(ty) = self.sole_pointer_type(set) else {
                    let message = format!(
                        "`{}` has no one definition without `+`, so it has no address",
                        self.show(value.ty)
                    );
                    let diagnostic = Diagnostic::new(Code::Ambiguous, value.span, message);
                    self.fault(
                        diagnostic.help("cast it to a function pointer type, which picks the definition"),
                    );
                    return Value::ERROR;
                };
                let instance = self.pointed_instance(set, ty);
                self.record_conversion(&value, ty, Rank::Promotion, instance);
                Value { span: value.span, expr: value.expr, ..Value::of(ty) }
            }
            _ => value,
        }
    }

    /// Gives a value to foreign code, which judges it.
    pub(in crate::typing) fn hand_over(&mut self, value: Value) {
        match (self.types.kind(value.ty), value.expr.map(|it| &self.ast.exprs[it].kind)) {
            _ if self.frame.quiet => {}
            (Kind::Braces, Some(ExprKind::Braces(elements))) => {
                for element in elements {
                    let value = self.expr(element.value);
                    self.hand_over(value);
                }
            }
            (Kind::Bound(_), _) => _ = self.operand(value),
            _ => {}
        }
    }

    /// An expression whose value is not used.
    pub(super) fn discard(&mut self, value: Value) {
        if value.ty == Types::BRACES {
            self.error(Code::Initialiser, value.span, "a list in braces needs a type here");
        }
    }

    pub(in crate::typing) fn mismatch(&mut self, value: &Value, declared: TypeId) -> Diagnostic {
        let (from, to) = (self.decayed_type(value), self.types.bare(declared));
        let message = match self.types.kind(from) {
            Kind::Bound(_) => {
                format!("no definition of `{}` has the type {}", self.show(from), self.show(to))
            }
            _ => format!(
                "expected {}, but {} is {}",
                self.show(declared),
                self.quote(value.span),
                self.show(from)
            ),
        };
        let diagnostic = Diagnostic::new(Code::Mismatch, value.span, message);
        let (shown, given) = (self.show(to), self.show(from));
        let drops_qualifiers = match (self.types.pointee(from), self.types.pointee(to)) {
            (Some(own), Some(asked)) => !self.types.split_deep(asked).1.covers(self.types.split_deep(own).1),
            _ => false,
        };
        if from == Types::VOID || to == Types::VOID {
            diagnostic
        } else if drops_qualifiers {
            diagnostic.note("what it points at would lose its `const` or `volatile`")
        } else if self.subsumes(to, from) && self.subsumes(from, to) {
            diagnostic
                .note(format!("{given} and {shown} are equivalent, but two types"))
                .help("`<normalize B to A>` makes one struct another name for the other")
        } else if self.subsumes(to, from) {
            diagnostic
                .note(format!("{shown} subsumes {given}, but subsumption is no conversion"))
                .help("put `+` after the type, to have the stronger one chosen")
        } else if self.passing(declared) == Passing::Reference && self.rank(value, to).is_some() {
            diagnostic.note("a `&` that can change takes no converted value")
        } else if self.types.is_scalar(from) && self.types.is_scalar(to) {
            diagnostic.help(format!("if this is meant, cast it: `({shown})`"))
        } else {
            diagnostic
        }
    }
}
