//! The hierarchy as a Hasse diagram.

use super::{Inspector, Type};
use moot_checker::hierarchy::FeatureIndex;
use moot_checker::types::{Field, Form, Kind, TypeId, Types};
use moot_syntax::ast::{Abstract, Base, Primitive};
use moot_syntax::collections::{Map, Set};
use moot_syntax::source::{Location, Origin, Span};

/// Weaker classes come before those that they subsume.
pub struct Diagram {
    pub classes: Vec<Class>,
}

/// Types that subsume one another.
pub struct Class {
    pub members: Vec<Member>,
    /// The classes directly above it.
    pub above: Vec<usize>,
}

pub struct Member {
    pub ty: Type,
    pub name: String,
    /// `protocoltype`, `parametertype`, `struct`, `union`, `dynamic`, `enum` or `built-in`.
    pub kind: &'static str,
    pub location: Option<Location>,
    /// The names of the types that it can hold, if it is dynamic.
    pub members: Vec<String>,
    pub fields: Vec<Part>,
    /// The headers of the protocol operations and of the user's functions that take it first.
    pub operations: Vec<String>,
}

pub struct Part {
    pub name: String,
    pub declaration: String,
    /// The class whose type it holds or points at.
    pub holds: Option<usize>,
}

/// Which types a diagram has.
#[derive(Clone, Copy)]
pub enum Shown {
    /// The user's types, the library's above them, and the built-in ones that the user's protocols take.
    Own,
    /// Of those, the ones above and below one type, and that type.
    Around(Type),
    /// The library's too.
    All,
}

/// The fields that spell their type by a name, such as `uint32_t`: that type and that name.
pub(super) type Aliases<'a> = Map<Span, (TypeId, &'a str)>;

impl<'a> Inspector<'a> {
    pub fn diagram(&mut self, shown: Shown) -> Diagram {
        let mut members = self.members(matches!(shown, Shown::All));
        if let Shown::Around(Type(centre)) = shown {
            members.extend((!members.contains(&centre)).then_some(centre));
            members.extend(
                self.library_types_above(&[centre])
                    .into_iter()
                    .filter(|it| !members.contains(it))
                    .collect::<Vec<_>>(),
            );
            members.retain(|&it| self.subsumes(it, centre) || self.subsumes(centre, it));
        }
        let (classes, aliases) = (self.classes(&members), self.aliases());
        let homes =
            classes.iter().enumerate().flat_map(|(at, (types, _))| types.iter().map(move |&ty| (ty, at)));
        let (homes, mut operations) = (homes.collect(), self.operations());
        let classes = classes.into_iter().map(|(types, above)| {
            let members = types
                .into_iter()
                .map(|ty| self.member(ty, &aliases, &homes, operations.remove(&ty).unwrap_or_default()));
            Class { members: members.collect(), above }
        });
        Diagram { classes: classes.collect() }
    }

    /// In the order in which the user declares them, and then the rest.
    fn members(&mut self, with_library: bool) -> Vec<TypeId> {
        let specifiers = self.ast.specifiers.iter().zip(&self.model.declarations.bases);
        let mut written: Set<TypeId> =
            specifiers.filter(|(it, _)| self.is_users(it.span)).filter_map(|(_, ty)| *ty).collect();
        let signatures =
            self.model.hierarchy.operations.signatures.iter().filter(|it| self.is_users(it.span));
        written.extend(signatures.flat_map(|it| &it.slots).map(|it| it.ty));
        let binding = self.binding_types();
        written.extend(&binding);
        let mut own = self.named_types();
        own.extend(binding);
        own.retain(|&ty| {
            // The library's spread structs are the insides of its containers.
            (with_library && self.model.types.form(ty) != Form::Spread)
                || written.contains(&ty)
                || self.declaration_of(ty).is_some_and(|it| self.is_users(it))
        });
        let protocols: Vec<TypeId> =
            own.iter().copied().filter(|&it| self.model.types.is_abstract(it)).collect();
        let protocols: Vec<TypeId> =
            protocols.into_iter().filter(|&it| !self.subsumes(it, Types::ANY)).collect();
        let mut members = self.library_types_above(&own);
        for ty in written {
            let is_built_in =
                !matches!(self.model.types.kind(ty), Kind::Error | Kind::Primitive(Primitive::Void));
            let is_built_in = is_built_in && !self.is_idle_hole(ty);
            members.extend((is_built_in && protocols.iter().any(|&it| self.subsumes(it, ty))).then_some(ty));
        }
        members.extend(own.into_iter().chain([Types::ANY]));
        members.sort_by_cached_key(|&ty| {
            let declaration = self.declaration_of(ty).map(|it| (!self.is_users(it), it));
            (ty != Types::ANY, declaration.is_none(), declaration, ty)
        });
        members.dedup();
        members
    }

    /// The relevant types that the user or the library declares, and their instances.
    fn named_types(&self) -> Vec<TypeId> {
        let types = &self.model.types;
        let is_named = |&ty: &TypeId| match types.kind(ty) {
            Kind::Record(id) => {
                let declaration = types.generic_of(id).declaration.map(|it| &self.ast.records[it]);
                !types.is_faulty(ty)
                    && !types.is_row(ty)
                    && types.generic_of(id).closure.is_none()
                    && (types.records[id].name.is_some() || declaration.is_none_or(|it| it.name.is_some()))
            }
            Kind::Enum(id) => !types.enums[id].name.contains(' '),
            _ => true,
        };
        let is_declared = |&ty: &TypeId| {
            let file = self.declaration_of(ty).map(|it| &self.sources.files[it.file]);
            // The system's headers have many structs that the program only meets in passing.
            file.is_some_and(|it| {
                it.origin != Origin::Prelude && !(it.origin == Origin::Header && it.path.starts_with("/usr"))
            })
        };
        let is_own = |&ty: &TypeId| !types.merged.contains_key(&ty);
        types
            .all()
            .filter(|&it| types.is_written(it))
            .filter(is_declared)
            .filter(is_named)
            .filter(is_own)
            .filter(|&it| !self.is_idle_hole(it))
            .collect()
    }

    /// The instances with bound holes that the user's functions take, such as `Point<double, N>`.
    fn binding_types(&self) -> Vec<TypeId> {
        let (types, signatures) = (&self.model.types, &self.model.declarations.signatures);
        let functions = self.written_functions().filter(|&id| self.is_users(self.ast.functions[id].span));
        let parameters = functions.filter_map(|id| signatures[id].done()).flat_map(|it| &it.parameters);
        let cores = parameters.filter(|it| it.binds).map(|it| self.core_of(it.ty));
        // Where the user's holes only rename all of a struct's own, the instance says no more than the struct.
        let fills_one = |id| types.arguments(id).iter().any(|&(_, with)| !types.is_abstract(with));
        let mut found: Vec<TypeId> = cores.filter(|&ty| types.as_record(ty).is_some_and(fills_one)).collect();
        found.retain(|&ty| !self.is_idle_hole(ty) && !types.is_faulty(ty));
        found
    }

    /// The library's protocols that say something of one of `types`.
    fn library_types_above(&mut self, types: &[TypeId]) -> Vec<TypeId> {
        let mut protocols = self.named_types();
        let is_public = |id| {
            let Abstract { name, is_parameter, .. } = self.ast.abstracts[id];
            !is_parameter && !self.is_internal(name.span)
        };
        protocols.retain(|&ty| matches!(self.model.types.kind(ty), Kind::Abstract(id) if is_public(id)));
        protocols
            .retain(|&it| !self.subsumes(it, Types::ANY) && types.iter().any(|&ty| self.subsumes(it, ty)));
        protocols
    }

    /// Each class's types, and the classes directly above it.
    fn classes(&mut self, members: &[TypeId]) -> Vec<(Vec<TypeId>, Vec<usize>)> {
        let index = FeatureIndex::new(&mut self.model.types, members);
        let mut above: Vec<Vec<usize>> = Vec::new();
        for &ty in members {
            let candidates = index.maybe_above(&mut self.model.types, ty);
            above.push(candidates.into_iter().filter(|&it| self.subsumes(members[it], ty)).collect());
        }
        // A type has more above it than any that is strictly weaker, and as many as its equivalents.
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.sort_by_key(|&it| above[it].len());
        let (mut classes, mut homes) = (Vec::new(), vec![None; members.len()]);
        for at in order {
            if homes[at].is_some() {
                continue;
            }
            let (equals, mut weaker): (Vec<usize>, Vec<usize>) =
                above[at].iter().partition(|&&it| above[it].len() == above[at].len());
            equals.iter().for_each(|&it| homes[it] = Some(classes.len()));
            weaker.sort_by_key(|&it| std::cmp::Reverse(above[it].len()));
            let (mut direct, mut reached) = (Vec::new(), Set::<usize>::default());
            for it in weaker {
                if !reached.contains(&it) {
                    reached.extend(above[it].iter().copied());
                    direct.extend(homes[it]);
                }
            }
            direct.sort_unstable();
            classes.push((equals.into_iter().map(|it| members[it]).collect(), direct));
        }
        classes
    }

    /// Functions by the type of their first parameter, or by what that points at.
    fn operations(&self) -> Map<TypeId, Vec<String>> {
        let (types, mut operations) = (&self.model.types, Map::<_, Vec<_>>::default());
        let in_protocols: Set<_> =
            self.model.hierarchy.operations.signatures.iter().map(|it| it.span).collect();
        for id in self.written_functions() {
            let (function, signature) =
                (&self.ast.functions[id], self.model.declarations.signatures[id].done());
            let Some(first) = signature.and_then(|it| it.parameters.first()) else { continue };
            let ty = types
                .pointee(first.ty)
                .map(|to| types.bare(to))
                .filter(|&to| types.as_record(to).is_some())
                .unwrap_or(first.ty);
            let is_demand = in_protocols.contains(&function.name.span) && function.body.is_none();
            let is_method = in_protocols.contains(&function.name.span) || self.declaration_of(ty).is_some();
            if is_demand || (self.is_users(function.span) && is_method && function.body.is_some()) {
                operations.entry(ty).or_default().push(
                    self.header(id)
                        .trim_start_matches("export ")
                        .trim_start_matches("static ")
                        .trim_start_matches("inline ")
                        .into(),
                );
            }
        }
        operations
    }

    pub(super) fn aliases(&self) -> Aliases<'a> {
        let (ast, symbols) = (self.ast, self.symbols);
        let aliases = ast.records.iter().flat_map(|it| &it.fields).filter_map(|field| {
            let specifier = ast.type_names[field.ty].specifier;
            let Base::Name(name) = ast.specifiers[specifier].base else { return None };
            Some((field.span, (self.model.declarations.bases[specifier]?, &symbols[name.symbol])))
        });
        aliases.collect()
    }

    pub(super) fn show_field(&self, field: &Field, aliases: &Aliases) -> String {
        let declaration =
            self.model.types.show_declaration(field.ty, field.name.map_or("", |it| &self.symbols[it]));
        match aliases.get(&field.span).filter(|&&(ty, _)| ty == self.core_of(field.ty)) {
            Some(&(ty, alias)) => declaration.replacen(&self.show(ty), alias, 1),
            None => declaration,
        }
    }

    /// The type inside any pointers and arrays.
    fn core_of(&self, ty: TypeId) -> TypeId {
        let stored = self.model.types.stored(ty);
        self.model.types.pointee(stored).map_or(stored, |to| self.core_of(to))
    }

    fn member(
        &mut self,
        ty: TypeId,
        aliases: &Aliases,
        homes: &Map<TypeId, usize>,
        operations: Vec<String>,
    ) -> Member {
        let fields =
            self.model.types.as_record(ty).map(|it| self.model.types.members(it)).unwrap_or_default();
        let (members, types) = (self.member_names(ty), &self.model.types);
        let fields = fields.iter().map(|field| {
            let name = field.name.map_or("", |it| &self.symbols[it]);
            let (held, declaration) = (self.core_of(field.ty), self.show_field(field, aliases));
            let holds = self.declaration_of(held).and(homes.get(&held).copied());
            Part { name: name.into(), declaration, holds }
        });
        let kind = match types.kind(ty) {
            Kind::Abstract(id) if self.ast.abstracts[id].is_parameter => "parametertype",
            Kind::Abstract(_) => "protocoltype",
            Kind::Record(id) if types.generic_of(id).is_union => "union",
            Kind::Record(_) if types.is_dynamic(ty) => "dynamic",
            Kind::Record(_) => "struct",
            Kind::Enum(_) => "enum",
            _ => "built-in",
        };
        let location = self.declaration_of(ty).and_then(|it| self.location(it));
        Member {
            ty: Type(ty),
            name: self.show(ty),
            kind,
            location,
            members,
            fields: fields.collect(),
            operations,
        }
    }
}
