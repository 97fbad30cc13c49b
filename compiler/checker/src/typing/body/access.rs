//! Fields, elements and what pointers point at.

use crate::types::{Kind, RecordId, Types};
use crate::typing::Checker;
use crate::typing::value::Value;
use moot_syntax::ast::{ExprId, Name};
use moot_syntax::diagnostics::{Code, Diagnostic, nearest};
use moot_syntax::source::Origin;

impl Checker<'_> {
    pub(super) fn field(&mut self, of: &Value, name: Name, arrow: bool) -> Value {
        let pointer = self.decayed_type(of);
        let owner = match self.types.pointee(pointer) {
            _ if self.types.is_foreign(of.ty) => return Value::foreign(),
            Some(to) if arrow => self.place_of(to),
            None if !arrow => *of,
            _ => return self.wrong_access(of, name, arrow),
        };
        let record = match self.types.kind(owner.ty) {
            Kind::Record(record) => record,
            Kind::Foreign(_) => return Value::foreign(),
            _ => return self.wrong_access(of, name, arrow),
        };
        self.complete(owner.ty);
        let Some(field) = self.types.member(record, name.symbol) else {
            return self.no_field(of, record, name);
        };
        let mut value = self.place_of(field.ty);
        if !matches!(self.types.kind(field.ty), Kind::Reference(_)) {
            (value.qualifiers, value.lvalue) = (value.qualifiers.with(owner.qualifiers), owner.lvalue);
            let declaration = self.types.generic_of(record).declaration;
            value.is_packed = declaration.is_some_and(|it| self.ast.records[it].attributes.packed)
                && self.layout(field.ty).is_some_and(|it| it.alignment > 1);
        }
        Value { bits: field.bits.unwrap_or(0), at_run_time: of.at_run_time, ..value }
    }

    fn wrong_access(&mut self, of: &Value, name: Name, arrow: bool) -> Value {
        let (field, shown) = (&self.symbols[name.symbol], self.show(of.ty));
        let points_at_record =
            self.types.pointee(of.ty).is_some_and(|to| self.types.as_record(self.types.bare(to)).is_some());
        let diagnostic = if arrow && self.types.as_record(of.ty).is_some() {
            Diagnostic::new(
                Code::Operand,
                name.span,
                format!("{} is {shown}, not a pointer", self.quote(of.span)),
            )
            .help(format!("write `.{field}`"))
        } else if !arrow && points_at_record {
            Diagnostic::new(
                Code::Operand,
                name.span,
                format!("{} is the pointer {shown}", self.quote(of.span)),
            )
            .help(format!("write `->{field}`"))
        } else {
            Diagnostic::new(Code::NoField, name.span, format!("{shown} has no field `{field}`"))
        };
        self.fault(self.with_inference(diagnostic, of, of.ty));
        Value::ERROR
    }

    fn no_field(&mut self, of: &Value, record: RecordId, name: Name) -> Value {
        let (ty, field) = (self.types.intern(Kind::Record(record)), &self.symbols[name.symbol]);
        if self.types.is_faulty(ty) {
            return Value::ERROR;
        }
        let mut diagnostic =
            Diagnostic::new(Code::NoField, name.span, format!("{} has no field `{field}`", self.show(ty)));
        let members = self.types.members(record);
        let generic = self.types.generic_of(record);
        if let Some(meant) = nearest(field, members.iter().filter_map(|it| Some(&self.symbols[it.name?]))) {
            diagnostic = diagnostic.help(format!("did you mean `{meant}`?"));
        } else if generic.fields.is_none() {
            diagnostic = diagnostic.note("its definition is not known");
        } else if self.sources.origin(generic.span) == Origin::Library
            && !self.namesakes(name.symbol).is_empty()
        {
            diagnostic = diagnostic.help(format!(
                "operations are functions: write `{field}({}, ...)`",
                self.sources.text(of.span)
            ));
        } else if of.inferred.is_none() && self.frame.function.is_none_or(|it| !self.is_generic(it)) {
            let below = self.hierarchy.below(&mut self.types, ty);
            let has_it = |this: &mut Self, ty| {
                this.types.as_record(ty).and_then(|it| this.types.member(it, name.symbol)).is_some()
            };
            if let Some(&stronger) = below.iter().find(|&&it| has_it(self, it)) {
                let (own, stronger) = (self.show(ty), self.show(stronger));
                diagnostic = diagnostic.help(format!("{stronger} has it, but a type without `+` is exactly that type: write `{own}+` or `{stronger}`"));
            }
        }
        self.fault(self.with_inference(diagnostic, of, of.ty));
        Value::ERROR
    }

    /// `left[right]`.
    pub(super) fn element(&mut self, id: ExprId, left: Value, right: Value) -> Value {
        if let Some(value) = self.overloaded(id, "[]", &[left, right]) {
            return value;
        }
        let (left_type, right_type) = (self.decayed_type(&left), self.decayed_type(&right));
        let (base, index) = match (self.types.pointee(left_type), self.types.pointee(right_type)) {
            _ if self.types.is_foreign(left.ty) => {
                self.hand_over(right);
                return Value::foreign();
            }
            (Some(_), _) => (left, right),
            (None, Some(_)) if self.types.is_integer(left.ty) => (right, left),
            _ => return self.no_operator(id, "[]", &[left, right]),
        };
        if !self.types.is_integer(index.ty) && !self.types.is_foreign(index.ty) {
            let message = format!(
                "an index must be an integer, but {} is {}",
                self.quote(index.span),
                self.show(index.ty)
            );
            return self.refuse(Code::Operand, index.span, message);
        }
        let (value, pointer) = (self.pointed_at(&base), self.decayed_type(&base));
        if !self.types.is_scalar(value.ty) && !value.is_error() && !self.can_step(pointer) {
            let message = format!("{} has no size, so it cannot be an element", self.show(value.ty));
            return self.refuse(Code::NoLayout, base.span, message);
        }
        // The elements of a temporary array are temporary too.
        let lvalue = base.lvalue || base.ty == pointer;
        Value { lvalue, at_run_time: value.at_run_time || index.at_run_time, ..value }
    }

    /// `pointer` is a pointer or an array.
    pub(super) fn pointed_at(&mut self, pointer: &Value) -> Value {
        let ty = self.decayed_type(pointer);
        let to = self.types.pointee(ty).unwrap_or(Types::ERROR);
        if self.types.bare(to) == Types::VOID {
            let message = format!(
                "{} is {}, so it points at nothing with a type",
                self.quote(pointer.span),
                self.show(ty)
            );
            self.fault(
                Diagnostic::new(Code::Operand, pointer.span, message)
                    .help("cast it to a pointer to the real type"),
            );
            return Value::ERROR;
        }
        let inferred = pointer.inferred.filter(|it| it.1).map(|(choice, _)| (choice, false));
        Value { inferred, is_text: pointer.is_text, at_run_time: pointer.at_run_time, ..self.place_of(to) }
    }

    /// `&operand`.
    pub(super) fn address(&mut self, operand: Value) -> Value {
        match self.types.kind(operand.ty) {
            Kind::ForeignValue => return Value::foreign(),
            // The name still stands for its functions, and is replaced along with the `&`.
            Kind::Bound(_) => return operand,
            _ if operand.bits > 0 => {
                return self.refuse(Code::Operand, operand.span, "a bit-field has no address");
            }
            Kind::Record(_) if self.is_va_list_parameter(&operand) => {
                let message =
                    "a `va_list` parameter has no address of that type: `va_copy` it to a variable first";
                return self.refuse(Code::Operand, operand.span, message);
            }
            _ if !operand.lvalue => {
                let message =
                    format!("{} is a temporary value, so it has no address", self.quote(operand.span));
                return self.refuse(Code::Operand, operand.span, message);
            }
            _ => {}
        }
        let ty = self.full_type(&operand);
        let inferred = operand.inferred.filter(|it| !it.1).map(|(choice, _)| (choice, true));
        Value { inferred, is_text: operand.is_text, ..Value::of(self.types.pointer(ty)) }
    }
}
