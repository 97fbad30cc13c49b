//! Which mentions of an `owned` variable move it.

use super::{Moves, State, Status, merge};
use crate::body::{Assignment, Elementwise, Handover, Holding, Intrinsic, Provenance, Referent};
use crate::calls::Lifetime;
use crate::instances::InstanceId;
use crate::types::{Kind, Passing, TypeId, Types};
use moot_syntax::ast::{Element, ExprId, ExprKind, LocalId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::operator::{Binary, Unary};
use moot_syntax::source::Origin;

/// The functions of the C library that do not return.
const EXITS: [&str; 6] = ["abort", "exit", "_Exit", "quick_exit", "__builtin_trap", "__builtin_unreachable"];

/// What is done with an expression's value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    /// It is read or changed where it is.
    Look,
    /// It is given to `drop`.
    Drop,
    /// Its bytes are copied to something that may only borrow it.
    Copy,
    /// They are copied to the function's result.
    Return,
    /// They are copied into a container.
    Keep,
    /// They are copied to something that will drop it.
    Own,
}

impl Moves<'_, '_> {
    pub(super) fn expr(&mut self, id: ExprId, how: Use) {
        let Some(typed) = self.body.exprs.get(id).filter(|_| self.state.is_some()) else { return };
        if how != Use::Look {
            self.check_copy(id, typed, how);
            self.release(id);
        }
        if let Some(callee) = self.body.callee(id) {
            self.note_result(id, callee, typed, how);
            return self.call(id, callee);
        }
        match self.ast.exprs[id].kind {
            ExprKind::Local(local) => self.local(id, local, how),
            ExprKind::Parenthesised(inner) | ExprKind::Weaken { value: inner, .. } => self.expr(inner, how),
            ExprKind::Literal { braces, .. } => self.expr(braces, how.max(Use::Copy)),
            ExprKind::Cast { value, .. } => self.expr(value, self.as_value_of(value, typed.ty, how)),
            ExprKind::Construct { ref arguments, .. } => {
                self.operands(arguments.iter().map(|&it| (it, self.as_value_of(it, typed.ty, how))).collect())
            }
            ExprKind::Unary(Unary::Address, place) => {
                self.release(place);
                self.expr(place, Use::Look);
            }
            ExprKind::Field { of: inner, .. }
            | ExprKind::Specialised { member: inner, .. }
            | ExprKind::Unary(_, inner) => self.expr(inner, Use::Look),
            ExprKind::Binary(operator, _) if operator.is_logical() => {
                let otherwise = self.condition(id);
                self.join(otherwise);
            }
            ExprKind::Assign(None, [place, value]) => {
                self.assign(id, place, value);
                // Its value is the place, as in `a = b = make()`.
                if how != Use::Look {
                    self.move_assigned(id, place, how);
                }
            }
            ExprKind::Binary(_, pair) | ExprKind::Assign(_, pair) | ExprKind::Index(pair) => {
                self.operands(pair.map(|it| (it, Use::Look)).into())
            }
            ExprKind::Comma([first, second]) => {
                self.expr(first, Use::Look);
                self.expr(second, how);
            }
            ExprKind::Conditional([condition, then, otherwise]) => {
                let skipped = self.condition(condition);
                self.expr(then, how);
                let taken = std::mem::replace(&mut self.state, skipped);
                self.expr(otherwise, how);
                self.join(taken);
            }
            ExprKind::Call { ref arguments, .. }
                if typed.referent == Referent::Intrinsic(Intrinsic::Move) =>
            {
                self.expr(arguments[0], if self.is_local(arguments[0]) { how } else { Use::Look })
            }
            ExprKind::Call { ref arguments, .. }
                if typed.referent == Referent::Intrinsic(Intrinsic::Construct) =>
            {
                self.operands(vec![(arguments[0], Use::Look), (arguments[1], Use::Keep)])
            }
            ExprKind::Call { callee, ref arguments } => self.call_by_pointer(callee, arguments),
            ExprKind::Braces(ref elements) => self.list(id, elements, how),
            ExprKind::Block(block) => self.block(block, how),
            ExprKind::Preceded { statement, value } => {
                self.statement(statement);
                self.expr(value, how);
            }
            // A capture only borrows.
            ExprKind::Lambda(lambda) => {
                for value in self.ast.lambdas[lambda].captures.iter().filter_map(|capture| capture.value) {
                    self.release(value);
                    self.expr(value, Use::Look);
                }
            }
            _ => {}
        }
    }

    /// Leaves the state in which the condition is true, and gives that in which it is false.
    pub(super) fn condition(&mut self, id: ExprId) -> State {
        let id = self.ast.bare(id);
        match (&self.ast.exprs[id].kind, self.body.callee(id)) {
            (&ExprKind::Binary(Binary::And, [left, right]), None) => {
                let mut failed = self.condition(left);
                merge(&mut failed, &self.condition(right));
                failed
            }
            (&ExprKind::Binary(Binary::Or, [left, right]), None) => {
                let failed = self.condition(left);
                let held = std::mem::replace(&mut self.state, failed);
                let failed = self.condition(right);
                self.join(held);
                failed
            }
            _ => {
                self.expr(id, Use::Look);
                match self.body.constants.get(&id) {
                    Some(0) => self.state.take(),
                    Some(_) => None,
                    None => self.state.clone(),
                }
            }
        }
    }

    /// A value that is converted on its way to `to` stays where it is.
    pub(super) fn as_value_of(&self, value: ExprId, to: TypeId, how: Use) -> Use {
        let (from, to) =
            (self.body.exprs.get(value).map_or(Types::ERROR, |it| it.ty), self.session.types.bare(to));
        if from == to || from == Types::BRACES { how } else { Use::Look }
    }

    fn local(&mut self, id: ExprId, local: LocalId, how: Use) {
        let owner = match self.aliases.get(&local) {
            Some(alias) if alias.is_reference => alias.of,
            _ => local,
        };
        let is_captured = !self.own_locals.contains(&local.0);
        if is_captured
            && how != Use::Look
            && self.ast.specifier_of(self.ast.locals[local].ty).storage.owned
            && self.needs_drop(id)
        {
            let message =
                format!("a lambda only borrows `{}`, so it cannot move or drop it", self.name(local));
            let help = "take it by `const &`, or use a `clone` of it";
            self.faults.insert(id, Diagnostic::new(Code::Moved, self.ast.exprs[id].span, message).help(help));
        }
        let Some(status) = self.status(owner) else { return };
        self.uses.push((owner, id));
        if let Some(moved) = status.moved_at {
            self.report_use(id, owner, moved, if status.may_hold { "may have been" } else { "has been" });
        }
        if how != Use::Look && owner == local {
            self.found.moves.insert(id, local);
            if how == Use::Return {
                self.note_provenance(Provenance::Fresh);
            }
            self.set(local, Status { may_hold: false, moved_at: Some(id) });
        }
    }

    fn needs_drop(&mut self, id: ExprId) -> bool {
        self.body.exprs.get(id).is_some_and(|typed| self.session.calls(self.caller).needs_drop(typed.ty))
    }

    fn is_local(&self, id: ExprId) -> bool {
        matches!(self.ast.exprs[self.ast.bare(id)].kind, ExprKind::Local(_))
    }

    fn move_assigned(&mut self, assignment: ExprId, place: ExprId, how: Use) {
        match self.ast.exprs[self.ast.bare(place)].kind {
            ExprKind::Local(local) if self.found.owners.contains_key(&local) => {
                self.local(assignment, local, how)
            }
            _ => self.body.exprs.get(place).into_iter().for_each(|typed| self.check_copy(place, typed, how)),
        }
    }

    fn report_use(&mut self, id: ExprId, owner: LocalId, moved: ExprId, when: &str) {
        let (name, [span, moved_span]) = (self.name(owner), [id, moved].map(|it| self.ast.exprs[it].span));
        let is_repeated = moved_span.start >= span.start && when == "may have been";
        let place =
            if is_repeated { "it is moved here, before this code runs again" } else { "it is moved here" };
        let diagnostic =
            Diagnostic::new(Code::Moved, span, format!("`{name}` is used after it {when} moved"))
                .note_at(moved_span, place)
                .help(format!("give it a new value first, or move `clone({name})` there"))
                .fix_at(moved_span, format!("clone({name})"));
        // One message for each move is enough.
        self.faults.entry(moved).or_insert(diagnostic);
    }

    /// A loop looks at its container in every round.
    pub(super) fn look_again(&mut self, container: ExprId) {
        if let Some((owner, _)) = self.owner_of(container)
            && let Some(moved) = self.status(owner).and_then(|status| status.moved_at)
        {
            self.report_use(container, owner, moved, "may have been");
        }
    }

    /// C++ evaluates these in any order. A variable that is itself an operand is moved once all are evaluated.
    fn operands(&mut self, operands: Vec<(ExprId, Use)>) {
        let is_variable = |id| matches!(self.ast.exprs[self.ast.bare(id)].kind, ExprKind::Local(_));
        let (variables, others): (Vec<_>, Vec<_>) =
            operands.into_iter().partition(|&(id, _)| is_variable(id));
        let first_use = self.uses.len();
        for (id, how) in others {
            let (earlier, before) = (
                self.uses.len(),
                self.uses[first_use..].iter().map(|&(owner, _)| self.status(owner)).collect::<Vec<_>>(),
            );
            self.expr(id, how);
            for (at, before) in (first_use..earlier).zip(before) {
                let (owner, used) = self.uses[at];
                if let Some(moved) =
                    self.status(owner).filter(|&now| Some(now) != before).and_then(|it| it.moved_at)
                {
                    self.report_use(used, owner, moved, "is, in no fixed order,");
                }
            }
        }
        // The callee still has what it takes by reference once the others are moved.
        for is_moved in [true, false] {
            for &(id, how) in variables.iter().filter(|(_, how)| (*how != Use::Look) == is_moved) {
                self.expr(id, how);
            }
        }
    }

    fn list(&mut self, id: ExprId, elements: &[Element], how: Use) {
        let mut parts = self.body.lists.get(&id).into_iter().flat_map(|list| list.parts());
        let uses = elements.iter().map(|element| match parts.next() {
            Some((part, _)) if self.session.types.passing(part) == Passing::Value => {
                (element.value, self.as_value_of(element.value, part, how.max(Use::Copy)))
            }
            _ => (element.value, Use::Look),
        });
        // A list is evaluated from left to right, but a variable in it is only copied there.
        let is_moved = |&(id, how): &(ExprId, Use)| {
            how != Use::Look && matches!(self.ast.exprs[self.ast.bare(id)].kind, ExprKind::Local(_))
        };
        let (moved, others): (Vec<_>, Vec<_>) = uses.partition(is_moved);
        others.into_iter().chain(moved).for_each(|(id, how)| self.expr(id, how));
    }

    fn call(&mut self, id: ExprId, callee: InstanceId) {
        let instance = &self.session.instances[callee];
        let (function, parameters) = (&self.ast.functions[instance.function], instance.parameters.clone());
        let arguments = self.ast.operands_of_call(id, parameters.len());
        let (name, origin) =
            (&self.session.symbols[function.name.symbol], self.session.sources.origin(function.span));
        let is_drop =
            name == "drop" && arguments.len() == 1 && !self.session.calls(self.caller).is_default(callee);
        let uses = arguments.iter().enumerate().map(|(at, &argument)| {
            let (Some(&ty), Some(parameter)) = (parameters.get(at), function.parameters.get(at)) else {
                return (argument, Use::Look);
            };
            let storage = self.ast.specifier_of(parameter.ty).storage;
            let how = match self.session.types.passing(ty) {
                _ if is_drop => Use::Drop,
                _ if storage.owned => Use::Own,
                _ if storage.takes => Use::Keep,
                Passing::Value if origin == Origin::Library => Use::Keep,
                Passing::Value if origin == Origin::User => Use::Copy,
                _ => Use::Look,
            };
            (argument, self.as_value_of(argument, ty, how))
        });
        let uses: Vec<_> = uses.collect();
        for (at, &(argument, _)) in uses.iter().enumerate() {
            if parameters.get(at).is_some_and(|&ty| self.session.types.passing(ty) == Passing::Reference) {
                self.release(argument);
            }
        }
        self.operands(uses);
        for (at, &argument) in arguments.iter().enumerate() {
            if !is_drop && self.found.moves.contains_key(&self.ast.bare(argument)) {
                self.found.handovers.insert(argument, (callee, Handover::Moved(at)));
            }
        }
        let never_returns = [
            &self.ast.specifier_of(function.result).attributes,
            &self.ast.type_names[function.result].attributes,
        ];
        let ends = never_returns.iter().any(|it| it.never_returns)
            || (origin == Origin::Prelude && EXITS.contains(&name));
        if ends && self.session.instances[callee].dispatch.is_none() {
            self.state = None;
        }
    }

    /// A foreign function only looks at its arguments.
    fn call_by_pointer(&mut self, callee: ExprId, arguments: &[ExprId]) {
        let (types, ty) = (&self.session.types, self.body.exprs.get(callee).map_or(Types::ERROR, |it| it.ty));
        let parameters = match types.kind(types.pointee(ty).unwrap_or(ty)) {
            Kind::Function(function) => &types.functions[function].parameters[..],
            _ => &[],
        };
        let uses = arguments.iter().enumerate().map(|(at, &argument)| match parameters.get(at) {
            Some(&ty) if types.passing(ty) == Passing::Value => {
                (argument, self.as_value_of(argument, ty, Use::Copy))
            }
            _ => (argument, Use::Look),
        });
        self.operands([(callee, Use::Look)].into_iter().chain(uses).collect());
        arguments.iter().for_each(|&argument| self.release(argument));
    }

    fn assign(&mut self, id: ExprId, place: ExprId, value: ExprId) {
        let ty = self.body.exprs.get(place).map_or(Types::ERROR, |it| it.ty);
        if let ExprKind::Local(local) = self.ast.exprs[self.ast.bare(place)].kind
            && let Some(drop) = self.found.owners.get(&local).map(|owner| owner.drop.clone())
        {
            self.expr(value, self.as_value_of(value, ty, Use::Own));
            if let Some(old) = self.status(local).map(Status::holding) {
                let assignment =
                    self.found.assignments.entry(id).or_insert(Assignment { owner: Some(local), old, drop });
                assignment.old = assignment.old.or(old);
            }
            return self.set(local, Status::HOLDS);
        }
        if let ExprKind::Local(local) = self.ast.exprs[self.ast.bare(place)].kind
            && self.aliases.get(&local).is_some_and(|alias| !alias.is_reference)
        {
            self.aliases.remove(&local);
        }
        let drop = if self.is_owned_field(place) { self.drop_of(ty) } else { None };
        self.expr(value, self.as_value_of(value, ty, if drop.is_some() { Use::Own } else { Use::Copy }));
        self.expr(place, Use::Look);
        if let Some(drop) = drop {
            self.found.assignments.insert(id, Assignment { owner: None, old: Holding::Value, drop });
        }
    }

    fn drop_of(&mut self, ty: TypeId) -> Option<Elementwise> {
        let place = self.session.types.place_of(ty);
        let mut calls = self.session.calls(self.caller);
        let set = calls.lifetime_set(Lifetime::Drop)?;
        let callee = calls.callee(set, &[place], None).ok().filter(|_| calls.has_drop(ty))?;
        Some(Elementwise { callee, lengths: Vec::new() })
    }
}
