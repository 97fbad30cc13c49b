//! The greatest fixed point: start from all pairs, and strike out those that fail until none does.
//!
//! It starts from what the source says. Which operations a protocol inherits, and which positions demand
//! something, it works out for itself.

use crate::Program;
use moot_checker::hierarchy::{Demand, Operations, SignatureId, Slot};
use moot_checker::types::{Kind, TypeId, Types};
use moot_syntax::ast::AbstractId;
use std::collections::{BTreeMap, BTreeSet};

/// Pairs of a stronger type and a weaker one.
pub type Pairs = BTreeSet<(TypeId, TypeId)>;

/// The protocols and their operations, as they are written.
pub struct Written {
    /// What each protocol builds on.
    pub bounds: BTreeMap<TypeId, Vec<TypeId>>,
    signatures: Vec<SignatureId>,
    prototypes: Vec<SignatureId>,
}

impl Written {
    pub fn of(program: &mut Program) -> Self {
        let Program { ast, sources, model, .. } = program;
        let named: BTreeMap<&str, TypeId> = AbstractId::all(&ast.abstracts)
            .map(|id| (sources.text(ast.abstracts[id].name.span), model.types.intern(Kind::Abstract(id))))
            .collect();
        let bounds = ast.abstracts.iter().map(|protocol| {
            let bounds = protocol.bounds.iter().map(|&it| named[sources.text(ast.specifiers[it].type_span)]);
            (named[sources.text(protocol.name.span)], bounds.collect())
        });
        let all = &model.hierarchy.operations.signatures;
        let signatures: Vec<_> = SignatureId::all(all).filter(|&id| all[id].heir.is_none()).collect();
        let is_prototype = |&id: &SignatureId| {
            ast.functions.iter().any(|function| function.name.span == all[id].span && function.body.is_none())
        };
        let prototypes = signatures.iter().copied().filter(is_prototype).collect();
        Self { bounds: bounds.collect(), signatures, prototypes }
    }

    /// The signatures in which `ty` stands, and those of its bounds with `ty` in their place.
    fn with_inherited(&self, operations: &Operations, ty: TypeId) -> Vec<(SignatureId, Vec<Slot>)> {
        let own = self.signatures.iter().map(|&id| (id, operations.signatures[id].slots.clone()));
        let mut all: Vec<_> = own.filter(|(_, slots)| slots.iter().any(|slot| slot.ty == ty)).collect();
        for &bound in self.bounds.get(&ty).into_iter().flatten() {
            for (id, slots) in self.with_inherited(operations, bound) {
                let replaced = |slot: Slot| if slot.ty == bound { Slot { ty, ..slot } } else { slot };
                all.push((id, slots.into_iter().map(replaced).collect()));
            }
        }
        all
    }

    /// An operation demands something of its result if a prototype returns a protocol, and takes that too,
    /// takes no other, or is of a protocol that no operation takes.
    fn result_counts(&self, types: &Types, operations: &Operations, of: SignatureId) -> bool {
        let is_protocol = |ty| matches!(types.kind(ty), Kind::Abstract(_));
        let split = |id: SignatureId| operations.signatures[id].slots.split_last().unwrap();
        let is_taken = |ty, id: SignatureId| split(id).1.iter().any(|slot| slot.ty == ty);
        let operation = operations.signatures[of].operation;
        self.prototypes.iter().filter(|&&id| operations.signatures[id].operation == operation).any(|&id| {
            let (result, parameters) = split(id);
            is_protocol(result.ty)
                && (is_taken(result.ty, id)
                    || !parameters.iter().any(|slot| is_protocol(slot.ty))
                    || !self.prototypes.iter().any(|&other| is_taken(result.ty, other)))
        })
    }
}

/// `roots`, and every type that they are built from or that a signature names.
pub fn universe(types: &mut Types, operations: &Operations, roots: &[TypeId]) -> Vec<TypeId> {
    let slots = operations.signatures.iter().flat_map(|it| &it.slots).map(|it| it.ty);
    let (mut waiting, mut all): (Vec<TypeId>, _) =
        (roots.iter().copied().chain(slots).collect(), BTreeSet::new());
    while let Some(ty) = waiting.pop().map(|it| types.bare(it)) {
        if all.insert(ty) {
            waiting.extend(types.dependencies(ty));
        }
    }
    all.into_iter().collect()
}

pub fn greatest_simulation(
    types: &mut Types,
    operations: &Operations,
    written: &Written,
    universe: &[TypeId],
) -> Pairs {
    let mut pairs: Pairs = universe.iter().flat_map(|&s| universe.iter().map(move |&t| (s, t))).collect();
    loop {
        let holds = |&&(s, t): &&(TypeId, TypeId)| {
            s == t
                || t == Types::ANY
                || (shapes_match(types, &pairs, s, t)
                    && written.bounds.get(&t).into_iter().flatten().all(|&bound| pairs.contains(&(s, bound)))
                    && operations_match(types, operations, written, &pairs, (s, t)))
        };
        let kept: Pairs = pairs.iter().filter(holds).copied().collect();
        if kept.len() == pairs.len() {
            return kept;
        }
        pairs = kept;
    }
}

fn shapes_match(types: &mut Types, pairs: &Pairs, s: TypeId, t: TypeId) -> bool {
    let below = |types: &Types, s, t| pairs.contains(&(types.bare(s), types.bare(t)));
    match (types.kind(s), types.kind(t)) {
        (_, Kind::Abstract(_)) => true,
        (Kind::Record(s), Kind::Record(t)) => {
            let (own, wanted) = (types.members(s), types.members(t));
            let (s, t) = (types.generic_of(s), types.generic_of(t));
            s.is_union == t.is_union
                && t.marks.iter().all(|mark| s.marks.contains(mark))
                && wanted
                    .iter()
                    .all(|it| own.iter().any(|own| own.name == it.name && below(types, own.ty, it.ty)))
        }
        (Kind::Pointer(s), Kind::Pointer(t)) => {
            below(types, s, t) && types.split(t).1.covers(types.split(s).1)
        }
        (Kind::Array(s, length), Kind::Array(t, same)) => length == same && below(types, s, t),
        (s @ Kind::Function(_), t @ Kind::Function(_)) => {
            let has_plus = |ty| matches!(types.kind(ty), Kind::Strengthened(_));
            let (s, t) = (types.parts(s), types.parts(t));
            s.len() == t.len()
                && s.into_iter().zip(t).all(|(s, t)| below(types, s, t) && (has_plus(s) || !has_plus(t)))
        }
        _ => false,
    }
}

fn operations_match(
    types: &mut Types,
    operations: &Operations,
    written: &Written,
    pairs: &Pairs,
    (s, t): (TypeId, TypeId),
) -> bool {
    written.signatures.iter().all(|&id| {
        let (operation, wanted) = (operations.signatures[id].operation, &operations.signatures[id].slots);
        let result = wanted.len() - 1;
        let result_counts = written.result_counts(types, operations, id);
        let counts = |at: usize| at < result || result_counts;
        (0..wanted.len()).filter(|&at| wanted[at].ty == t && counts(at)).all(|position| {
            let serves = |slots: &[Slot]| {
                let own = slots[position];
                let is_inferred = slots[result].ty == Types::ANY && slots[result].strengthened;
                let compared =
                    if is_inferred || wanted[result].ty == Types::ANY { result } else { result + 1 };
                (own.ty == s || (own.strengthened && pairs.contains(&(s, own.ty))))
                    && slots.iter().zip(wanted).take(compared).all(|(given, wanted)| {
                        pairs.contains(&(given.ty, wanted.ty)) && (given.strengthened || !wanted.strengthened)
                    })
            };
            let mut as_written = written.signatures.iter().map(|&it| &operations.signatures[it]);
            let is_inherited = |&protocol: &TypeId| {
                written.with_inherited(operations, protocol).iter().any(|(from, slots)| {
                    operations.signatures[*from].operation == operation
                        && slots[position].ty == protocol
                        && serves(slots)
                })
            };
            let heirs = written.bounds.iter().filter(|(_, bounds)| !bounds.is_empty());
            as_written.any(|it| it.operation == operation && serves(&it.slots))
                || heirs.map(|(heir, _)| heir).any(is_inherited)
                || operations
                    .built_in(types, Demand { signature: id, position }, s)
                    .iter()
                    .any(|it| serves(it))
        })
    })
}
