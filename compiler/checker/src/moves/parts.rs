//! The fields and elements of an `owned` variable, which cannot leave it.

use super::expressions::Use;
use super::{Alias, Moves};
use crate::body::{Handover, Provenance, TypedExpr};
use crate::instances::{Instance, InstanceId};
use crate::types::{Kind, Passing, TypeId, Types};
use moot_syntax::ast::{Expr, ExprId, ExprKind, LocalId, Variable};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::operator::Unary;
use moot_syntax::source::Origin;

/// How a place is in a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    Whole,
    /// Through fields and the elements of arrays.
    Field,
    /// Through a pointer, an alias or an operation of a container.
    Element,
}

impl Moves<'_, '_> {
    /// The `owned` variable that the place is in, or that the pointer points into.
    pub(super) fn owner_of(&self, id: ExprId) -> Option<(LocalId, Within)> {
        let (ast, id) = (self.ast, self.ast.bare(id));
        let as_element = |inner| self.owner_of(inner).map(|(owner, _)| (owner, Within::Element));
        let as_field = |inner| {
            self.owner_of(inner)
                .map(|(owner, how)| (owner, if how == Within::Element { how } else { Within::Field }))
        };
        if let Some(callee) = self.body.callee(id) {
            let Instance { function, result, ref parameters, .. } = self.session.instances[callee];
            let is_access = self.session.sources.origin(ast.functions[function].span) == Origin::Library
                || matches!(ast.exprs[id].kind, ExprKind::Index(_));
            // What `pop` or `take` gives is no longer in the container.
            let refers = matches!(self.session.types.kind(result?), Kind::Reference(_))
                || matches!(
                    &self.session.symbols[ast.functions[function].name.symbol],
                    "get" | "c_str" | "at_least" | "at_most"
                )
                || self.copies_element(callee);
            return as_element(
                *ast.operands_of_call(id, parameters.len()).first().filter(|_| is_access && refers)?,
            );
        }
        match ast.exprs[id].kind {
            ExprKind::Local(local) if self.found.owners.contains_key(&local) => Some((local, Within::Whole)),
            ExprKind::Local(local) => self.aliases.get(&local).map(|alias| (alias.of, Within::Element)),
            ExprKind::Field { of, arrow: false, .. } => as_field(of),
            ExprKind::Index([array, _])
                if matches!(self.session.types.kind(self.body.exprs.get(array)?.ty), Kind::Array(..)) =>
            {
                as_field(array)
            }
            // A raw pointer among its fields may point anywhere.
            ExprKind::Field { of: pointer, .. } | ExprKind::Unary(Unary::Dereference, pointer)
                if self.body.callee(ast.bare(pointer)).is_some()
                    || matches!(ast.exprs[ast.bare(pointer)].kind, ExprKind::Local(it) if self.aliases.contains_key(&it)) =>
            {
                as_element(pointer)
            }
            _ => None,
        }
    }

    /// Whether the callee returns a copy of what stays in the container that it is given.
    fn copies_element(&self, callee: InstanceId) -> bool {
        let function = &self.ast.functions[self.session.instances[callee].function];
        self.session.sources.origin(function.span) == Origin::Library
            && function.parameters.len() == 1
            && matches!(&self.session.symbols[function.name.symbol], "min" | "max")
    }

    /// Notes that something may free the local that the place is in. Even a number may be a handle.
    pub(super) fn release(&mut self, mut place: ExprId) {
        loop {
            place = match self.ast.exprs[place].kind {
                ExprKind::Local(local) => {
                    self.released.insert(local);
                    return;
                }
                ExprKind::Parenthesised(inner)
                | ExprKind::Weaken { value: inner, .. }
                | ExprKind::Cast { value: inner, .. }
                | ExprKind::Field { of: inner, .. }
                | ExprKind::Index([inner, _]) => inner,
                _ => return,
            }
        }
    }

    pub(super) fn note_provenance(&mut self, provenance: Provenance) {
        if !self.found.results.contains(&provenance) {
            self.found.results.push(provenance);
        }
    }

    /// Notes where the value of a call goes.
    pub(super) fn note_result(&mut self, id: ExprId, callee: InstanceId, typed: TypedExpr, how: Use) {
        if typed.is_place || !self.session.calls(self.caller).has_drop(typed.ty) {
            return;
        }
        match how {
            Use::Look => _ = self.found.handovers.insert(id, (callee, Handover::Temporary)),
            Use::Drop | Use::Copy => {}
            Use::Return => self.note_provenance(Provenance::Call(callee)),
            Use::Keep | Use::Own => _ = self.found.handovers.insert(id, (callee, Handover::Owned)),
        }
    }

    pub(super) fn note_alias(&mut self, variable: &Variable, of: ExprId) {
        if let (Some(local), Some((of, _))) = (variable.local, self.owner_of(of)) {
            let is_reference = self
                .body
                .locals
                .get(local)
                .is_some_and(|it| self.session.types.passing(it.ty) != Passing::Value);
            self.aliases.insert(local, Alias { of, is_reference });
        }
    }

    /// Whether the place is dropped along with an `owned` variable because `owning` says so.
    pub(super) fn is_owned_field(&self, id: ExprId) -> bool {
        let type_of = |id| self.body.exprs.get(id).map_or(Types::ERROR, |typed| typed.ty);
        let id = self.ast.bare(id);
        match self.ast.exprs[id].kind {
            _ if self.body.callee(id).is_some() => false,
            ExprKind::Local(local) => self.found.owners.contains_key(&local),
            ExprKind::Field { of, arrow: false, .. } => {
                self.session.types.is_owning(type_of(of))
                    && self.session.types.pointee(type_of(id)).is_none()
                    && self.is_owned_field(of)
            }
            ExprKind::Index([array, _]) => {
                matches!(self.session.types.kind(type_of(array)), Kind::Array(..))
                    && self.is_owned_field(array)
            }
            _ => false,
        }
    }

    /// Reports a copy of something that will be dropped where it is.
    pub(super) fn check_copy(&mut self, id: ExprId, typed: TypedExpr, how: Use) {
        let Expr { ref kind, span } = self.ast.exprs[id];
        let is_access = self.body.callee(id).is_some()
            || matches!(
                kind,
                ExprKind::Local(_)
                    | ExprKind::Field { .. }
                    | ExprKind::Index(_)
                    | ExprKind::Unary(Unary::Dereference, _)
            );
        let is_copy = typed.is_place || self.body.callee(id).is_some_and(|it| self.copies_element(it));
        let owner = if is_access && is_copy { self.owner_of(id) } else { return };
        let is_constant = typed.qualifiers.constant || !typed.is_place;
        if how == Use::Return
            && owner.is_none()
            && is_constant
            && self.session.calls(self.caller).has_drop(typed.ty)
        {
            self.note_provenance(Provenance::Borrowed);
        }
        let is_borrowed =
            (how >= Use::Keep && is_constant) || (how == Use::Own && self.body.callee(id).is_some());
        let code = match owner {
            Some((_, Within::Field)) if self.session.types.pointee(typed.ty).is_none() => Code::Moved,
            Some((_, Within::Element)) if how >= Use::Return => Code::Ownership,
            None if is_borrowed => Code::Ownership,
            _ => return,
        };
        if !self.session.calls(self.caller).has_drop(typed.ty) {
            return;
        }
        let (quoted, text) = (self.session.sources.quote(span), self.session.sources.text(span));
        let message = match owner.map(|(owner, _)| self.name(owner)) {
            Some(name) if code == Code::Moved => {
                format!("{quoted} cannot be moved out of `{name}`, which will drop it")
            }
            Some(name) => format!("{quoted} is copied, but `{name}` will still drop it"),
            None => {
                format!("{quoted} is copied to something that will drop it, but it stays where it is too")
            }
        };
        let diagnostic = Diagnostic::new(code, span, message);
        let diagnostic = match how {
            Use::Drop => {
                diagnostic.help(format!("write `{text} = {{}}`, or leave it to be dropped with the rest"))
            }
            _ => diagnostic.write_instead(format!("clone({text})")),
        };
        let is_replaceable = code == Code::Moved && self.is_owned_field(id);
        self.faults.insert(
            id,
            if is_replaceable { diagnostic.note("assigning to it drops its old value") } else { diagnostic },
        );
    }

    /// Warns of a result that refers into a variable which the `return` drops.
    pub(super) fn check_outliving(&mut self, value: ExprId, result: TypeId) {
        let (types, bare) = (&self.session.types, self.ast.bare(value));
        let referred = match self.ast.exprs[bare].kind {
            _ if types.passing(result) != Passing::Value => bare,
            ExprKind::Unary(Unary::Address, place) => place,
            ExprKind::Call { .. }
                if self
                    .body
                    .exprs
                    .get(bare)
                    .is_some_and(|it| !it.is_place && types.pointee(it.ty).is_some()) =>
            {
                bare
            }
            _ => return,
        };
        if let Some((owner, _)) =
            self.owner_of(referred).filter(|&(owner, _)| self.status(owner).is_some_and(|it| it.may_hold))
        {
            let span = self.ast.exprs[value].span;
            let message = format!(
                "{} refers into `{}`, which is dropped before the caller gets it",
                self.session.sources.quote(span),
                self.name(owner)
            );
            self.faults.insert(
                value,
                Diagnostic::new(Code::Ownership, span, message).help("return a value that the caller owns"),
            );
        }
    }
}
