//! The values and the memory of a constant that is being run.

use super::{Constants, Owner, Typed};
use crate::types::{Kind, TypeId};
use crate::typing::Checker;
use moot_syntax::ast::{ExprId, GlobalId, LocalId};
use moot_syntax::collections::Map;
use moot_syntax::limits;
use moot_syntax::source::Span;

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
    Local(Owner, LocalId),
}

pub struct Machine<'a, 'b> {
    pub checker: &'a mut Checker<'b>,
    pub constants: &'a Constants,
    /// That of the constant, and that of the innermost call.
    pub root: Owner,
    pub owner: Owner,
    /// Those of the innermost call.
    pub locals: Map<LocalId, Place>,
    pub outer: Map<Outer, usize>,
    pub objects: Vec<Object>,
    /// Calls in progress.
    pub depth: usize,
    pub steps_left: usize,
    /// While a function is tried with unknown arguments: its first object.
    pub trial: Option<usize>,
}

impl<'a, 'b> Machine<'a, 'b> {
    pub fn new(checker: &'a mut Checker<'b>, constants: &'a Constants) -> Self {
        Self {
            checker,
            constants,
            root: None,
            owner: None,
            locals: Map::default(),
            outer: Map::default(),
            objects: Vec::new(),
            depth: 0,
            steps_left: limits::CONSTANT_STEPS,
            trial: None,
        }
    }

    pub fn start(&mut self, owner: Owner) {
        (self.root, self.owner, self.locals, self.depth) = (owner, owner, Map::default(), 0);
    }

    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        let left = self.steps_left.checked_sub(steps).filter(|_| !limits::stack_is_low());
        self.steps_left = left.ok_or(Stop::Undecided)?;
        Ok(())
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.checker.ast.exprs[id].span
    }

    pub fn fault<T>(&self, id: ExprId, why: &'static str) -> Outcome<T> {
        Err(Stop::Fault(self.span(id), why))
    }

    pub(super) fn typed(&self, id: ExprId) -> Outcome<Typed> {
        let typed = self.constants.exprs.get(&(self.owner, id)).copied();
        typed.filter(|it| self.is_known(it.ty)).ok_or(Stop::Undecided)
    }

    pub fn is_known(&self, ty: TypeId) -> bool {
        !matches!(self.checker.types.kind(ty), Kind::Error | Kind::Foreign(_) | Kind::ForeignValue)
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
