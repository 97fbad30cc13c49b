//! The condition on operations.

use super::{FeatureIndex, Hierarchy};
use crate::types::{Kind, Reply, TypeId, Types};
use moot_syntax::collections::{Map, Set};
use moot_syntax::ids;
use moot_syntax::operator::{self, Binary};
use moot_syntax::source::Span;
use std::sync::Arc;

ids!(OperationId, SignatureId);

/// Every signature of every protocol operation.
#[derive(Default)]
pub struct Operations {
    pub all: Vec<Operation>,
    pub signatures: Vec<OperationSignature>,
    /// Where each type stands in a signature, in the order of declaration.
    demands: Map<TypeId, Arc<[Demand]>>,
    places: Map<(OperationId, usize), Suppliers>,
    /// What each protocol or parameter type builds on.
    bounds: Map<TypeId, Vec<TypeId>>,
    /// For inheritance: the first `filed` signatures, by the types that stand in them and as a set.
    filed: usize,
    standing: Map<TypeId, Vec<SignatureId>>,
    known: Set<(OperationId, Vec<Slot>)>,
}

pub struct Operation {
    pub name: String,
    pub arity: usize,
    /// The operation belongs to the protocol that it returns, so the result is a position too.
    pub result_counts: bool,
}

#[derive(Clone)]
pub struct OperationSignature {
    pub operation: OperationId,
    /// The parameters, and then the result.
    pub slots: Vec<Slot>,
    pub span: Span,
    /// The protocol whose own copy of an inherited signature this is. It serves that type, and demands nothing.
    pub heir: Option<TypeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    /// Without `&` and qualifiers.
    pub ty: TypeId,
    pub strengthened: bool,
    pub by_reference: bool,
}

/// A signature that has a type at a position, and so asks the like of every type below that one.
#[derive(Clone, Copy, PartialEq)]
pub struct Demand {
    pub signature: SignatureId,
    pub position: usize,
}

/// The signatures of one operation, by the type at one position.
#[derive(Default)]
struct Suppliers {
    by_type: Map<TypeId, Vec<SignatureId>>,
    /// The types that stand there with `+`.
    strengthened: Vec<TypeId>,
    index: FeatureIndex,
}

impl Operations {
    pub fn add_operation(&mut self, name: &str, arity: usize, result_counts: bool) -> OperationId {
        OperationId::push(&mut self.all, Operation { name: name.into(), arity, result_counts })
    }

    /// Gives `heir` the signatures in which `bound` stands, with itself in that place.
    pub fn inherit(&mut self, heir: TypeId, bound: TypeId) {
        self.bounds.entry(heir).or_default().push(bound);
        for id in (self.filed as u32..self.signatures.len() as u32).map(SignatureId) {
            let signature = &self.signatures[id];
            self.known.insert((signature.operation, signature.slots.clone()));
            let owners =
                signature.slots.iter().map(|it| it.ty).filter(|&ty| signature.heir.is_none_or(|it| it == ty));
            for ty in owners {
                self.standing.entry(ty).or_default().push(id);
            }
        }
        self.filed = self.signatures.len();
        for &id in self.standing.get(&bound).into_iter().flatten() {
            let mut signature = OperationSignature { heir: Some(heir), ..self.signatures[id].clone() };
            for slot in signature.slots.iter_mut().filter(|slot| slot.ty == bound) {
                slot.ty = heir;
            }
            if self.known.insert((signature.operation, signature.slots.clone())) {
                self.signatures.push(signature);
            }
        }
    }

    /// Indexes the signatures, once all are added.
    pub fn finish(&mut self, types: &mut Types) {
        let mut demands = Map::<TypeId, Vec<Demand>>::default();
        for id in SignatureId::all(&self.signatures) {
            let signature = &self.signatures[id];
            let operation = &self.all[signature.operation];
            for (position, slot) in signature
                .slots
                .iter()
                .enumerate()
                .take(operation.arity + usize::from(operation.result_counts))
            {
                if signature.heir.is_none_or(|heir| heir == slot.ty) {
                    if signature.heir.is_none() {
                        demands.entry(slot.ty).or_default().push(Demand { signature: id, position });
                    }
                    let suppliers = self.places.entry((signature.operation, position)).or_default();
                    suppliers.by_type.entry(slot.ty).or_default().push(id);
                    suppliers.strengthened.extend(slot.strengthened.then_some(slot.ty));
                }
            }
        }
        for suppliers in self.places.values_mut() {
            suppliers.strengthened.sort();
            suppliers.strengthened.dedup();
            suppliers.index = FeatureIndex::new(types, &suppliers.strengthened);
        }
        for all in demands.values_mut() {
            all.sort_by_key(|it| self.signatures[it.signature].operation);
        }
        self.demands = demands.into_iter().map(|(ty, all)| (ty, all.into())).collect();
    }

    pub fn demands(&self, of: TypeId) -> Arc<[Demand]> {
        self.demands.get(&of).cloned().unwrap_or_default()
    }

    /// A type must be below each of these to be below `of`.
    pub fn bounds(&self, of: TypeId) -> Vec<TypeId> {
        self.bounds.get(&of).cloned().unwrap_or_default()
    }

    /// The signatures that have `ty` itself at the demand's position.
    pub(super) fn own(&self, demand: Demand, ty: TypeId) -> Vec<SignatureId> {
        self.suppliers(demand).by_type.get(&ty).cloned().unwrap_or_default()
    }

    /// The signatures that have some other `P+` at the demand's position, where `ty ≤ P` may hold.
    pub(super) fn inheritable(&self, types: &mut Types, demand: Demand, ty: TypeId) -> Vec<SignatureId> {
        let suppliers = self.suppliers(demand);
        let above = suppliers.index.maybe_above(types, ty).into_iter().map(|at| suppliers.strengthened[at]);
        let signatures = above.filter(|&weaker| weaker != ty).flat_map(|weaker| &suppliers.by_type[&weaker]);
        signatures.copied().filter(|&id| self.signatures[id].slots[demand.position].strengthened).collect()
    }

    /// The signatures that have a type without `+` at the demand's position, in order.
    pub(super) fn exact(&self, demand: Demand) -> impl Iterator<Item = &OperationSignature> {
        let operation = self.signatures[demand.signature].operation;
        self.signatures
            .iter()
            .filter(move |it| it.operation == operation && !it.slots[demand.position].strengthened)
    }

    fn suppliers(&self, demand: Demand) -> &Suppliers {
        &self.places[&(self.signatures[demand.signature].operation, demand.position)]
    }

    /// The signatures of the built-in operator that the demand names, on `ty` alone.
    pub fn built_in(&self, types: &mut Types, demand: Demand, ty: TypeId) -> Vec<Vec<Slot>> {
        if matches!(types.kind(ty), Kind::Foreign(_)) {
            return self.of_foreign_type(types, demand, ty).into_iter().map(as_signature).collect();
        }
        let operation = &self.all[self.signatures[demand.signature].operation];
        if let Some((_, count)) = types.as_record(ty).and_then(|record| types.generic_of(record).closure) {
            // A lambda's body says what it takes, so each call is judged on its own.
            let mut row: Vec<TypeId> =
                self.signatures[demand.signature].slots.iter().map(|slot| slot.ty).collect();
            row[0] = ty;
            let is_call =
                operation.name == "operator()" && demand.position == 0 && operation.arity == count + 1;
            return is_call.then(|| as_signature(row)).into_iter().collect();
        }
        let Some(sign) = operator::sign_of(&operation.name).filter(|_| types.is_scalar(ty)) else {
            return Vec::new();
        };
        let (is_integer, is_number) = (types.is_integer(ty), types.is_number(ty));
        let can_change = !matches!(types.kind(ty), Kind::Enum(_)) && ty != Types::BOOL;
        let target = types.pointee(ty).map(|to| types.bare(to)).filter(|&to| to != Types::VOID);
        let is_scoped = types.is_scoped(ty);
        let computes = |it: Binary| !is_scoped && if it.needs_integers() { is_integer } else { is_number };
        let with_offsets = |result| {
            [Types::INT, types.size_type(), types.difference_type()]
                .map(|offset| vec![ty, offset, result])
                .to_vec()
        };
        let rows = match (sign, operation.arity, Binary::named(sign), target) {
            (_, 2, Some(binary), _) if binary.gives_bool() => vec![vec![ty, ty, Types::BOOL]],
            (_, 2, Some(binary), _) if computes(binary) => vec![vec![ty, ty, ty]],
            ("+" | "-" | "+=" | "-=", 2, _, Some(_)) => with_offsets(ty),
            ("[]", 2, _, Some(target)) => with_offsets(target),
            (_, 2, None, _)
                if can_change && sign.strip_suffix('=').and_then(Binary::named).is_some_and(computes) =>
            {
                vec![vec![ty, ty, ty], vec![ty, ty, Types::VOID]]
            }
            ("!", 1, ..) => vec![vec![ty, Types::BOOL]],
            ("*", 1, _, Some(target)) => vec![vec![ty, target]],
            ("+" | "-", 1, ..) if is_number => vec![vec![ty, ty]],
            ("~", 1, ..) if is_integer => vec![vec![ty, ty]],
            ("++" | "--", 1, ..) if can_change => vec![vec![ty, ty], vec![ty, Types::VOID]],
            ("++" | "--", 2, ..) if can_change => vec![vec![ty, Types::INT, ty]],
            _ => Vec::new(),
        };
        let rows = rows.into_iter().filter(|row| row[demand.position] == ty);
        rows.map(as_signature).collect()
    }

    /// The operands and the result of the foreign type's own operator, which the demand names.
    fn of_foreign_type(&self, types: &mut Types, demand: Demand, ty: TypeId) -> Option<Vec<TypeId>> {
        let signature = &self.signatures[demand.signature];
        let (name, (wanted, slots)) = (&self.all[signature.operation].name, signature.slots.split_last()?);
        let mut row: Vec<TypeId> = slots
            .iter()
            .map(|slot| {
                if types.has_holes(slot.ty) || slot.ty == signature.slots[demand.position].ty {
                    ty
                } else {
                    slot.ty
                }
            })
            .collect();
        let pattern = match (operator::sign_of(name), slots.len()) {
            (None, 1) if name == "moot_begin" => "@.begin()".into(),
            (Some("[]"), 2) => "@[@]".into(),
            (Some("()"), count) => format!("@({})", vec!["@"; count.checked_sub(1)?].join(", ")),
            (Some(sign @ ("++" | "--")), 2) => format!("@{sign}"),
            (Some(sign), 2) => format!("@ {sign} @"),
            (Some(sign), 1) => format!("{sign}@"),
            _ => return None,
        };
        let sign = operator::sign_of(name).unwrap_or_default();
        let result = match (
            Binary::named(sign.strip_suffix('=').filter(|_| Binary::named(sign).is_none()).unwrap_or(sign)),
            &row[..],
        ) {
            (Some(binary), &[a, b]) if types.as_compound(ty).is_some() => {
                types.compound_result(binary, a, b)?
            }
            (_, [_]) if types.as_compound(ty).is_some() && matches!(sign, "+" | "-") => ty,
            _ => {
                let places: Vec<TypeId> = row.iter().map(|&it| types.intern(Kind::Reference(it))).collect();
                match types.ask_with(&pattern, &places) {
                    Reply::Type(result) => types.evaluated(types.bare(result)),
                    // Typing goes on, and finds the questions that follow from this one.
                    Reply::Pending => wanted.ty,
                    Reply::None => return None,
                }
            }
        };
        row.push(if wanted.ty == Types::VOID { Types::VOID } else { result });
        (row[demand.position] == ty).then_some(row)
    }
}

/// A built-in operator serves every type that its own subsumes, as a definition with `+` does.
fn as_signature(row: Vec<TypeId>) -> Vec<Slot> {
    row.into_iter().map(|ty| Slot { ty, strengthened: true, by_reference: false }).collect()
}

impl Hierarchy {
    /// Whether the operation has a signature at or below the demanded one that takes `ty` at that position.
    pub(super) fn meets(&mut self, types: &mut Types, demand: Demand, ty: TypeId) -> bool {
        let wanted = self.operations.signatures[demand.signature].slots.clone();
        let at = wanted[demand.position];
        if at.strengthened && self.subsumes(types, at.ty, ty) {
            return true;
        }
        let fits = |this: &mut Self, types: &mut Types, id: SignatureId| {
            let slots = this.operations.signatures[id].slots.clone();
            this.subsumes(types, slots[demand.position].ty, ty) && this.is_stronger(types, &slots, &wanted)
        };
        self.operations.own(demand, ty).into_iter().any(|id| fits(self, types, id))
            || self
                .operations
                .built_in(types, demand, ty)
                .iter()
                .any(|slots| self.is_stronger(types, slots, &wanted))
            || self.operations.inheritable(types, demand, ty).into_iter().any(|id| fits(self, types, id))
    }

    /// The rule for function types, on signatures.
    pub(super) fn is_stronger(&mut self, types: &mut Types, given: &[Slot], wanted: &[Slot]) -> bool {
        let (Some((given_result, given)), Some((wanted_result, wanted))) =
            (given.split_last(), wanted.split_last())
        else {
            return true;
        };
        // A result that is `any` asks for nothing, and one that is inferred is judged where it is used.
        let is_free =
            wanted_result.ty == Types::ANY || (given_result.ty == Types::ANY && given_result.strengthened);
        let mut pairs = given.iter().zip(wanted).chain((!is_free).then_some((given_result, wanted_result)));
        pairs.all(|(given, wanted)| {
            (given.strengthened || !wanted.strengthened) && self.subsumes(types, wanted.ty, given.ty)
        })
    }
}
