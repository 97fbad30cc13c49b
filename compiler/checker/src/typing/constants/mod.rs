//! Constants that the forward walk cannot fold: floating values, parts of aggregates, and the results of
//! `constexpr` functions.
//!
//! The walk notes the types in them, and what is demanded of each. Once every body is typed they are run.
//! That changes no type and no output: it only finds the faults that the C++ compiler would, and leaves to
//! that compiler whatever it cannot decide.

mod expressions;
mod machine;
mod numbers;
mod statements;

use super::value::Value;
use super::{Checker, InstanceId};
use crate::types::TypeId;
use machine::{Datum, Machine, Stop};
use moot_syntax::ast::{ExprId, LocalId, Qualifiers};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

/// The instance whose body has an expression. `None` outside functions.
type Owner = Option<InstanceId>;

/// What is asked of a constant.
pub enum Demand {
    /// That it has a value. The text names it in the message.
    Integer(&'static str),
    /// It initialises a `constexpr` variable of this type.
    Variable(TypeId),
    /// An assertion, with its message.
    Truth(Option<Span>),
    /// The message says which values are allowed.
    Within(std::ops::RangeInclusive<i128>, String),
    /// A `switch` on it has these labels, which must differ.
    Labels(Vec<ExprId>),
}

/// What the last walk found out about an expression.
#[derive(Clone, Copy, Default)]
struct Typed {
    ty: TypeId,
    qualifiers: Qualifiers,
    constant: Option<i64>,
    callee: Option<InstanceId>,
    /// Its entry in [`Constants::parts`], if it stands in a list in braces.
    part: Option<usize>,
}

#[derive(Default)]
pub struct Constants {
    exprs: Map<(Owner, ExprId), Typed>,
    /// The way from an aggregate to one of its parts, and that part's type.
    parts: Vec<(Vec<u64>, TypeId)>,
    /// The type of a local, and the initialiser of one that is `constexpr`.
    locals: Map<(Owner, LocalId), (TypeId, Option<ExprId>)>,
    demands: Vec<(Owner, ExprId, Demand)>,
    /// The instances that are `constexpr`.
    pub functions: Set<InstanceId>,
}

impl Checker<'_> {
    /// Whether the text belongs to one instance or to none, and is walked in earnest.
    fn is_final_text(&self) -> bool {
        let frame = &self.frame;
        !frame.quiet && !frame.is_probe && frame.function.is_some() == frame.instance.is_some()
    }

    fn typed(&mut self, id: ExprId) -> Option<&mut Typed> {
        (self.frame.may_be_run && self.is_final_text())
            .then(|| self.constants.exprs.entry((self.frame.instance, id)).or_default())
    }

    pub(super) fn note_type(&mut self, id: ExprId, value: &Value) {
        if let Some(typed) = self.typed(id) {
            (typed.ty, typed.qualifiers, typed.constant) = (value.ty, value.qualifiers, value.constant);
        }
    }

    pub(super) fn note_callee(&mut self, id: ExprId, callee: InstanceId) {
        if let Some(typed) = self.typed(id) {
            typed.callee = Some(callee);
        }
    }

    pub(super) fn note_part(&mut self, id: ExprId, path: Vec<u64>, ty: TypeId) {
        let at = self.constants.parts.len();
        if let Some(typed) = self.typed(id) {
            typed.part = Some(at);
            self.constants.parts.push((path, ty));
        }
    }

    pub(super) fn note_local(&mut self, local: LocalId, ty: TypeId, constant: Option<ExprId>) {
        if self.frame.may_be_run && self.is_final_text() {
            self.constants.locals.insert((self.frame.instance, local), (ty, constant));
        }
    }

    /// Has `value` judged later, unless the walk knows it already, or knows that it is no constant.
    pub(super) fn demand(&mut self, value: &Value, demand: Demand) {
        let is_unknown = value.constant.is_none() && !value.at_run_time && !value.is_error();
        if let Some(expr) = value.expr
            && (is_unknown || matches!(demand, Demand::Labels(_)))
            && self.is_final_text()
        {
            self.constants.demands.push((self.frame.instance, expr, demand));
        }
    }

    pub(super) fn judge_constants(&mut self) {
        let mut constants = std::mem::take(&mut self.constants);
        let demands = std::mem::take(&mut constants.demands);
        let mut faults = Vec::new();
        let mut machine = Machine::new(self, &constants);
        for (owner, expr, demand) in demands {
            machine.start(owner);
            if let Some(fault) = machine.judge(expr, demand) {
                faults.push((owner, fault));
            }
        }
        for &id in &constants.functions {
            if let Some(fault) = machine.judge_function(id) {
                faults.push((Some(id), fault));
            }
        }
        for (owner, fault) in faults {
            match owner {
                Some(id) => self.instances.all[id].output.diagnostics.push(fault),
                None => self.diagnostics.push(fault),
            }
        }
    }
}

impl Machine<'_, '_> {
    fn judge(&mut self, expr: ExprId, demand: Demand) -> Option<Diagnostic> {
        let span = self.span(expr);
        match demand {
            Demand::Integer(what) => {
                let stop = self.value(expr).err()?;
                self.not_constant(span, format!("{what} must be a constant"), stop)
            }
            Demand::Variable(ty) => {
                let stop = self.initial(expr, ty).and_then(|it| self.require_lasting(&it, expr)).err()?;
                self.not_constant(span, "a `constexpr` variable needs a constant".into(), stop)
            }
            Demand::Truth(message) => {
                (!self.truth(expr).ok()?).then(|| self.checker.failed_assertion(span, message))
            }
            Demand::Within(range, message) => match self.value(expr).ok()? {
                Datum::Integer(it) if !range.contains(&it) => {
                    Some(Diagnostic::new(Code::Declaration, span, message).label(format!("this is {it}")))
                }
                _ => None,
            },
            Demand::Labels(labels) => {
                let mut seen = Map::default();
                for label in labels {
                    if let Ok(Datum::Integer(it)) = self.value(label)
                        && let Some(first) = seen.insert(it, self.span(label))
                    {
                        return Some(super::body::repeated_label(Some(it), self.span(label), first));
                    }
                }
                None
            }
        }
    }

    /// C++ refuses a `constexpr` function that no arguments can make a constant.
    fn judge_function(&mut self, id: InstanceId) -> Option<Diagnostic> {
        let function = &self.checker.ast.functions[self.checker.instances.all[id].function];
        let stop = self.try_function(id).err()?;
        let message = "a `constexpr` function must be able to give a constant".into();
        Some(self.not_constant(function.name.span, message, stop)?.help("leave out `constexpr`"))
    }

    fn not_constant(&self, whole: Span, message: String, stop: Stop) -> Option<Diagnostic> {
        let Stop::Fault(span, why) = stop else { return None };
        let message = format!("{message}, but {} {why}", self.checker.quote(span));
        Some(match whole.contains(span) {
            true => Diagnostic::new(Code::NotConstant, span, message),
            false => Diagnostic::new(Code::NotConstant, whole, message).note_at(span, "that is here"),
        })
    }
}
