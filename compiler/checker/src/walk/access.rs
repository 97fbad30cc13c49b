//! Fields, elements and what pointers point at.

use super::Walk;
use crate::declarations::undeclared;
use crate::types::{Kind, RecordId, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprId, ExprKind, Name};
use moot_syntax::diagnostics::{Code, Diagnostic, nearest};
use moot_syntax::source::Origin;

impl Walk<'_, '_> {
    pub fn field(&mut self, of: &Value, name: Name, arrow: bool) -> Value {
        let pointer = self.session.types.decayed_type(of);
        let owner = match self.session.types.pointee(pointer) {
            _ if self.session.types.is_foreign(of.ty) => return self.foreign_member(name),
            Some(to) if arrow => self.session.types.place_of(to),
            None if !arrow => *of,
            _ => return self.wrong_access(of, name, arrow),
        };
        let record = match self.session.types.kind(owner.ty) {
            Kind::Record(record) => record,
            Kind::Foreign(_) => return self.foreign_member(name),
            _ => return self.wrong_access(of, name, arrow),
        };
        self.session.declarer().complete(owner.ty);
        let Some(field) = self.session.types.member(record, name.symbol) else {
            return self.no_field(of, record, name);
        };
        let mut value = self.session.types.place_of(field.ty);
        if self.session.types.is_row(owner.ty) {
            value.qualifiers = value.qualifiers.with(owner.qualifiers);
        } else if !matches!(self.session.types.kind(field.ty), Kind::Reference(_)) {
            (value.qualifiers, value.lvalue) = (value.qualifiers.with(owner.qualifiers), owner.lvalue);
            let declaration = self.session.types.generic_of(record).declaration;
            value.is_packed = declaration.is_some_and(|it| self.ast.records[it].attributes.packed)
                && self.session.declarer().layout(field.ty).is_some_and(|it| it.alignment > 1);
        }
        if of.within.is_some() {
            let declared = self.session.types.generic_of(record).fields.clone().unwrap_or_default();
            let is_fixed =
                declared.iter().any(|it| it.name == field.name && !self.session.types.has_holes(it.ty));
            value.within = if is_fixed { None } else { of.within };
        }
        let at_run_time = of.at_run_time || self.session.types.is_dynamic(owner.ty);
        Value { bits: field.bits.unwrap_or(0), at_run_time, ..value }
    }

    fn foreign_member(&mut self, name: Name) -> Value {
        let word = &self.symbols[name.symbol];
        match self.sources.digest().filter(|digest| !digest.has_word(word)) {
            Some(digest) if !self.session.types.field_names.contains_key(&name.symbol) => {
                self.frame.fault(undeclared(digest, word, name.span));
                Value::ERROR
            }
            _ => Value::foreign(),
        }
    }

    fn wrong_access(&mut self, of: &Value, name: Name, arrow: bool) -> Value {
        let (field, shown) = (&self.symbols[name.symbol], self.session.types.show(of.ty));
        let points_at_record = self
            .session
            .types
            .pointee(of.ty)
            .is_some_and(|to| self.session.types.as_record(self.session.types.bare(to)).is_some());
        let access = of.span.between(name.span).to(name.span);
        let diagnostic = if arrow && self.session.types.as_record(of.ty).is_some() {
            Diagnostic::new(
                Code::Operand,
                name.span,
                format!("{} is {shown}, not a pointer", self.sources.quote(of.span)),
            )
            .help(format!("write `.{field}`"))
            .fix_at(access, format!(".{field}"))
        } else if !arrow && points_at_record {
            Diagnostic::new(
                Code::Operand,
                name.span,
                format!("{} is the pointer {shown}", self.sources.quote(of.span)),
            )
            .help(format!("write `->{field}`"))
            .fix_at(access, format!("->{field}"))
        } else {
            Diagnostic::new(Code::NoField, name.span, format!("{shown} has no field `{field}`"))
        };
        self.frame.fault(self.with_inference(diagnostic, of, of.ty));
        Value::ERROR
    }

    fn no_field(&mut self, of: &Value, record: RecordId, name: Name) -> Value {
        let (ty, field) = (self.session.types.intern(Kind::Record(record)), &self.symbols[name.symbol]);
        if self.session.types.is_faulty(ty) {
            return Value::ERROR;
        } else if self.session.types.is_dynamic(ty) {
            return super::dynamic::no_field(self, ty, name);
        }
        let mut diagnostic = Diagnostic::new(
            Code::NoField,
            name.span,
            format!("{} has no field `{field}`", self.session.types.show(ty)),
        );
        let members = self.session.types.members(record);
        let generic = self.session.types.generic_of(record);
        if let Some(meant) = nearest(field, members.iter().filter_map(|it| Some(&self.symbols[it.name?]))) {
            diagnostic = diagnostic.did_you_mean(meant);
        } else if generic.fields.is_none() {
            diagnostic = diagnostic.note("its definition is not known");
        } else if self.sources.origin(generic.span) == Origin::Library
            && !self.session.declarer().namesakes(name.symbol).is_empty()
        {
            diagnostic = diagnostic.help(format!(
                "operations are functions: write `{field}({}, ...)`",
                self.sources.text(of.span)
            ));
        } else if of.inferred.is_none() && self.frame.function.is_none_or(|it| !self.session.is_generic(it)) {
            let below = self.session.hierarchy.below(&mut self.session.types, ty);
            let has_it = |this: &mut Self, ty| {
                this.session
                    .types
                    .as_record(ty)
                    .and_then(|it| this.session.types.member(it, name.symbol))
                    .is_some()
            };
            if let Some(&stronger) = below.iter().find(|&&it| has_it(self, it)) {
                let (own, stronger) = (self.session.types.show(ty), self.session.types.show(stronger));
                diagnostic = diagnostic.help(format!("{stronger} has it, but a type without `+` is exactly that type: write `{own}+` or `{stronger}`"));
            }
        }
        self.frame.fault(self.with_inference(diagnostic, of, of.ty));
        Value::ERROR
    }

    /// `left[right]`.
    pub(super) fn element(&mut self, id: ExprId, left: Value, right: Value) -> Value {
        if let Some(value) =
            self.overloaded(id, "[]", &[left, right]).or_else(|| super::rows::at(self, &left, &right))
        {
            return value;
        }
        let (left_type, right_type) =
            (self.session.types.decayed_type(&left), self.session.types.decayed_type(&right));
        let (base, index) =
            match (self.session.types.pointee(left_type), self.session.types.pointee(right_type)) {
                _ if self.session.types.is_foreign(left.ty) => {
                    self.hand_over(right);
                    return Value::foreign();
                }
                (Some(_), _) => (left, right),
                (None, Some(_)) if self.session.types.is_integer(left.ty) => (right, left),
                _ => return self.no_operator(id, "[]", &[left, right]),
            };
        let is_integer = self.session.types.is_integer(index.ty) && !self.session.types.is_scoped(index.ty);
        if !is_integer && !self.session.types.is_foreign(index.ty) {
            let message = format!(
                "an index must be an integer, but {} is {}",
                self.sources.quote(index.span),
                self.session.types.show(index.ty)
            );
            return self.frame.refuse(Code::Operand, index.span, message);
        }
        let (value, pointer) = (self.pointed_at(&base), self.session.types.decayed_type(&base));
        if !self.session.types.is_scalar(value.ty) && !value.is_error() && !self.can_step(pointer) {
            let message =
                format!("{} has no size, so it cannot be an element", self.session.types.show(value.ty));
            return self.frame.refuse(Code::NoLayout, base.span, message);
        }
        // The elements of a temporary array are temporary too.
        let lvalue = base.lvalue || base.ty == pointer;
        Value { lvalue, at_run_time: value.at_run_time || index.at_run_time, ..value }
    }

    /// `pointer` is a pointer or an array.
    pub(super) fn pointed_at(&mut self, pointer: &Value) -> Value {
        let ty = self.session.types.decayed_type(pointer);
        let to = self.session.types.pointee(ty).unwrap_or(Types::ERROR);
        if self.session.types.bare(to) == Types::VOID {
            let message = format!(
                "{} is {}, so it points at nothing with a type",
                self.sources.quote(pointer.span),
                self.session.types.show(ty)
            );
            self.frame.fault(
                Diagnostic::new(Code::Operand, pointer.span, message)
                    .help("cast it to a pointer to the real type"),
            );
            return Value::ERROR;
        }
        let inferred = pointer.inferred.filter(|it| it.1).map(|(choice, _)| (choice, false));
        Value {
            inferred,
            within: pointer.within,
            is_text: pointer.is_text,
            at_run_time: pointer.at_run_time,
            ..self.session.types.place_of(to)
        }
    }

    /// `&operand`.
    pub(super) fn address(&mut self, operand: Value) -> Value {
        match self.session.types.kind(operand.ty) {
            Kind::ForeignValue => return Value::foreign(),
            // The name still stands for its functions, and is replaced along with the `&`.
            Kind::Bound(_) => return operand,
            _ if self.session.types.is_row(operand.ty) => {
                return super::rows::refuse(self, &operand, "it has no address");
            }
            _ if operand.bits > 0 => {
                return self.frame.refuse(Code::Operand, operand.span, "a bit-field has no address");
            }
            Kind::Record(_) if self.is_va_list_parameter(&operand) => {
                let message =
                    "a `va_list` parameter has no address of that type: `va_copy` it to a variable first";
                return self.frame.refuse(Code::Operand, operand.span, message);
            }
            _ if !operand.lvalue => {
                let message = format!(
                    "{} is a temporary value, so it has no address",
                    self.sources.quote(operand.span)
                );
                return self.frame.refuse(Code::Operand, operand.span, message);
            }
            _ => {}
        }
        let ty = self.session.types.full_type(&operand);
        let inferred = operand.inferred.filter(|it| !it.1).map(|(choice, _)| (choice, true));
        Value { inferred, is_text: operand.is_text, ..Value::of(self.session.types.pointer(ty)) }
    }

    /// On many targets a `va_list` is an array, so such a parameter is really a pointer.
    fn is_va_list_parameter(&self, value: &Value) -> bool {
        let Some(&ExprKind::Local(local)) = value.expr.map(|it| &self.ast.exprs[self.ast.bare(it)].kind)
        else {
            return false;
        };
        let parameter = self
            .frame
            .parameter_position(local)
            .zip(self.frame.function)
            .map(|(at, it)| &self.ast.functions[it].parameters[at]);
        self.session.types.is_va_list(value.ty)
            && parameter.is_some_and(|it| self.ast.type_names[it.ty].layers.is_empty())
    }
}
