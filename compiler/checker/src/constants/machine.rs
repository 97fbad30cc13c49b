//! The values and the memory of a constant that is being run.

use crate::body::{Body, TypedExpr};
use crate::instances::InstanceId;
use crate::session::Session;
use crate::types::{Kind, TypeId};
use moot_syntax::ast::{ExprId, FunctionId, GlobalId, LocalId};
use moot_syntax::collections::Map;
use moot_syntax::limits;
use moot_syntax::source::Span;
use std::sync::Arc;

#[derive(Clone)]
pub enum Datum {
    /// Only the C++ compiler knows it.
    Unknown,
    /// Of any type: what a list in braces leaves out.
    Zero,
    Integer(i128),
    Real(f64),
    /// `None` is the null pointer.
    Address(Option<Place>),
    /// Fields or elements. Those past the end are zero.
    Parts(Vec<Datum>),
}

#[derive(Clone)]
pub struct Place {
    pub object: usize,
    /// The field or element at each level.
    pub path: Vec<u64>,
    /// Of the array, if the place is an element of one.
    pub length: Option<u64>,
}

pub struct Object {
    pub datum: Datum,
    pub access: Access,
    /// It is a local of the function that has the constant, so that its address differs between calls.
    pub is_on_stack: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    None,
    Read,
    Write,
}

pub enum Stop {
    /// The rest is left to the C++ compiler.
    Undecided,
    /// The text, and why it is no constant.
    Fault(Span, &'static str),
}

pub type Outcome<T> = Result<T, Stop>;

/// A variable that outlives a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Outer {
    Global(GlobalId),
    /// Of the function that has the constant.
    Local(LocalId),
}

/// The text that is being run.
#[derive(Clone)]
pub enum Code {
    /// That of the constant itself, whose body is still being typed.
    Root,
    Call(InstanceId, Arc<Body>),
    /// A global's initialiser.
    Global(Arc<Body>),
}

/// Where a constant stands.
#[derive(Clone, Copy)]
pub struct Root<'a> {
    pub body: &'a Body,
    pub function: Option<FunctionId>,
    pub instance: Option<InstanceId>,
}

pub struct Machine<'a, 'b> {
    pub(super) session: &'a mut Session<'b>,
    pub root: Root<'a>,
    pub code: Code,
    /// Those of the innermost call.
    pub locals: Map<LocalId, Place>,
    pub outer: Map<Outer, usize>,
    pub objects: Vec<Object>,
    /// Calls in progress.
    pub depth: usize,
    pub steps_left: usize,
    /// A function is tried with unknown arguments.
    pub is_trial: bool,
}

impl<'a, 'b> Machine<'a, 'b> {
    /// Does `work` on a new machine, within the limits on steps.
    pub(super) fn run<T>(
        session: &'a mut Session<'b>,
        root: Root<'a>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let allowed = session.constants.steps_left.min(limits::CONSTANT_STEPS);
        let mut machine = Self {
            session,
            root,
            code: Code::Root,
            locals: Map::default(),
            outer: Map::default(),
            objects: Vec::new(),
            depth: 0,
            steps_left: allowed,
            is_trial: false,
        };
        let outcome = work(&mut machine);
        let left = &mut machine.session.constants.steps_left;
        *left = left.saturating_sub(allowed - machine.steps_left);
        outcome
    }

    pub fn body(&self) -> &Body {
        match &self.code {
            Code::Root => self.root.body,
            Code::Call(_, body) | Code::Global(body) => body,
        }
    }

    /// The instance of the innermost call.
    pub fn callee(&self) -> Option<InstanceId> {
        if let Code::Call(instance, _) = self.code { Some(instance) } else { None }
    }

    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        let left = self.steps_left.checked_sub(steps).filter(|_| !limits::stack_is_low());
        self.steps_left = left.ok_or(Stop::Undecided)?;
        Ok(())
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.session.ast.exprs[id].span
    }

    pub fn fault<T>(&self, id: ExprId, why: &'static str) -> Outcome<T> {
        Err(Stop::Fault(self.span(id), why))
    }

    pub(super) fn typed(&self, id: ExprId) -> Outcome<TypedExpr> {
        self.body().exprs.get(id).filter(|it| self.is_known(it.ty)).ok_or(Stop::Undecided)
    }

    pub fn is_known(&self, ty: TypeId) -> bool {
        !matches!(self.session.types.kind(ty), Kind::Error | Kind::Foreign(_) | Kind::ForeignValue)
    }

    pub fn allocate(&mut self, datum: Datum, access: Access) -> Place {
        self.objects.push(Object { datum, access, is_on_stack: false });
        Place { object: self.objects.len() - 1, path: Vec::new(), length: None }
    }

    /// `id` is the expression that names the place.
    fn check_access(&self, place: &Place, id: ExprId, wanted: Access) -> Outcome<()> {
        let access = self.objects[place.object].access;
        if place.length.is_some() && place.length == place.path.last().copied() {
            self.fault(id, "is past the end of its array")
        } else if self.typed(id)?.qualifiers.volatile {
            self.fault(id, "is `volatile`")
        } else if access == Access::None || (wanted == Access::Write && access != wanted) {
            self.fault(id, "is known only at run time")
        } else {
            Ok(())
        }
    }

    pub fn load(&mut self, place: &Place, id: ExprId) -> Outcome<Datum> {
        self.check_access(place, id, Access::Read)?;
        let mut datum = &self.objects[place.object].datum;
        for &at in &place.path {
            if let Datum::Parts(parts) = datum {
                datum = parts.get(at as usize).unwrap_or(&Datum::Zero);
            }
        }
        self.steps_left = self.steps_left.checked_sub(datum.size()).ok_or(Stop::Undecided)?;
        self.convert(datum.clone(), self.typed(id)?.ty, id)
    }

    pub fn store(&mut self, place: &Place, datum: Datum, id: ExprId) -> Outcome<()> {
        self.check_access(place, id, Access::Write)?;
        self.objects[place.object].datum.put(&place.path, datum, &mut self.steps_left)
    }

    /// A constant cannot hold the address of what is gone when its function returns.
    pub fn require_lasting(&self, datum: &Datum, id: ExprId) -> Outcome<()> {
        match datum {
            Datum::Address(Some(place)) if self.objects[place.object].is_on_stack => {
                self.fault(id, "refers to a variable that is not `static`")
            }
            Datum::Parts(parts) => parts.iter().try_for_each(|it| self.require_lasting(it, id)),
            _ => Ok(()),
        }
    }
}

impl Datum {
    fn size(&self) -> usize {
        if let Self::Parts(parts) = self { parts.iter().fold(1, |sum, it| sum + it.size()) } else { 1 }
    }

    pub fn holds_address(&self) -> bool {
        match self {
            Self::Address(place) => place.is_some(),
            Self::Parts(parts) => parts.iter().any(Self::holds_address),
            _ => false,
        }
    }

    /// Each part that this adds costs a step.
    pub fn put(&mut self, path: &[u64], datum: Self, steps_left: &mut usize) -> Outcome<()> {
        let Some((&at, rest)) = path.split_first() else {
            *self = datum;
            return Ok(());
        };
        if matches!(self, Self::Zero) {
            *self = Self::Parts(Vec::new());
        }
        let (Self::Parts(parts), Ok(at)) = (self, usize::try_from(at)) else { return Err(Stop::Undecided) };
        if at >= parts.len() {
            *steps_left = steps_left.checked_sub(at - parts.len()).ok_or(Stop::Undecided)?;
            parts.resize(at + 1, Self::Zero);
        }
        parts[at].put(rest, datum, steps_left)
    }
}
