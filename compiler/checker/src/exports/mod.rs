//! What the program offers to the outside: `main` and its exports.

mod containers;
mod methods;
mod operations;
mod rows;
mod types;
mod views;

pub use containers::{Container, marks_of};
pub use operations::{Operation, Slot};
pub use views::Views;

use crate::calls::{Caller, Calls};
use crate::instances::{Instance, InstanceId};
use crate::overloads::Viewpoint;
use crate::session::Session;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Ast, Base, FunctionId, GlobalId, TypedefId};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::Symbols;
use std::ops::Range;

/// All that Rust, C and C++ can use.
#[derive(Default)]
pub struct Exports {
    pub functions: Vec<Export>,
    pub constants: Vec<GlobalId>,
    /// Those that say `export` themselves, each with its typedef if it has one.
    pub types: Vec<(TypeId, Option<TypedefId>)>,
    pub containers: Map<TypeId, Container>,
    /// For each `Grid` and each `View`.
    pub views: Map<TypeId, Views>,
    /// Where among `functions` the operations and methods of each record are.
    pub operations: Map<TypeId, Range<usize>>,
    /// Each `drop` and `clone` of a dynamic type that only does what the member's own does.
    pub by_member: Set<InstanceId>,
    /// Every type that the exports lead to.
    pub exposed: Set<TypeId>,
    /// Every instance that they call, directly or not. `extern "C"` alone does not count.
    pub reached: Set<InstanceId>,
}

impl Exports {
    /// Fills `reached`, once the instances are typed.
    pub(crate) fn follow_calls(&mut self, instances: &[Instance]) {
        let offered = self.functions.iter().filter(|export| !matches!(export.role, Role::External(_)));
        let mut waiting: Vec<InstanceId> = offered.map(|export| export.instance).collect();
        while let Some(id) = waiting.pop() {
            if self.reached.insert(id) {
                waiting.extend(instances[id.0 as usize].body.calls.iter().map(|&(callee, _)| callee));
            }
        }
    }
}

/// A function with a linker symbol.
pub struct Export {
    pub role: Role,
    pub instance: InstanceId,
    /// As callers see them. The instance's own may differ, as far as a call converts.
    pub parameters: Vec<TypeId>,
    pub result: TypeId,
    /// What asks for it.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Role {
    /// This definition or prototype says `export`.
    Exported(FunctionId),
    /// This one says `extern "C"`, which fixes its symbol and how it is called.
    External(FunctionId),
    Operation(&'static Operation),
    /// This one is marked `[[moot_method]]`, and is none of the usual operations of a container.
    Method(FunctionId),
}

/// Finds `main` and the exports, and makes the instances that they need.
pub(crate) struct Exporter<'s, 'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    session: &'s mut Session<'a>,
}

impl<'a> Session<'a> {
    pub fn exporter(&mut self) -> Exporter<'_, 'a> {
        Exporter { ast: self.ast, sources: self.sources, symbols: self.symbols, session: self }
    }
}

impl<'a> Exporter<'_, 'a> {
    /// An export's operations are called from the file that asks for it.
    fn calls_from(&mut self, span: Span) -> Calls<'_, 'a> {
        let viewpoint = self.session.names.privacy.within(span.file, Viewpoint::default());
        self.session.calls(Caller { function: None, viewpoint })
    }

    pub fn find_main(&mut self) -> Option<InstanceId> {
        let symbol = self.symbols.find("main")?;
        let mut definitions = FunctionId::all(&self.ast.functions).filter(|&it| {
            let function = &self.ast.functions[it];
            function.name.symbol == symbol && function.body.is_some()
        });
        let main = definitions.next()?;
        let (signature, span) = (self.session.declarer().signature(main), self.ast.functions[main].name.span);
        if let Some(second) = definitions.next().filter(|&it| {
            self.session.declarer().signature(it).parameters.len() != signature.parameters.len()
        }) {
            let diagnostic = Diagnostic::new(
                Code::Duplicate,
                self.ast.functions[second].name.span,
                "duplicate definition of `main`",
            );
            self.session.diagnostics.push(diagnostic.note_at(span, "first defined here"));
        }
        let is_strings = |ty| {
            self.session
                .types
                .pointee(ty)
                .and_then(|it| self.session.types.pointee(self.session.types.bare(it)))
                .is_some_and(|it| self.session.types.bare(it) == Types::CHAR)
        };
        let takes_arguments = match signature.parameters.as_slice() {
            [] => true,
            [count, values] => count.ty == Types::INT && is_strings(values.ty),
            [count, values, environment] => {
                count.ty == Types::INT && is_strings(values.ty) && is_strings(environment.ty)
            }
            _ => false,
        };
        if signature.is_generic
            || !takes_arguments
            || ![Types::INT, Types::ERROR].contains(&signature.result.declared)
        {
            self.session.diagnostics.push(Diagnostic::new(
                Code::Declaration,
                span,
                "`main` must be `int main()` or `int main(int, char **)`",
            ));
            return None;
        }
        Some(self.session.scheduler().plain_instance(main))
    }

    pub fn find_exports(&mut self) -> Exports {
        let mut exports = Exports {
            functions: self.exported_functions(),
            constants: self.exported_constants(),
            types: self.exported_types(),
            ..Exports::default()
        };
        let mut used = Vec::new();
        for export in exports.functions.iter().filter(|it| matches!(it.role, Role::Exported(_))) {
            used.extend(export.parameters.iter().chain([&export.result]).map(|&ty| (ty, export.span)));
        }
        used.retain(|&(ty, span)| !self.refuse_part_of_soa(ty, span));
        for &id in &exports.constants {
            used.push((self.session.declarer().global(id).ty, self.ast.globals[id].name.span));
        }
        let span_of = |ty| self.session.types.as_record(ty).map(|it| self.session.types.generic_of(it).span);
        let named = exports.types.iter().filter_map(|&(ty, typedef)| {
            Some((ty, typedef.map(|it| self.ast.typedefs[it].name.span).or(span_of(ty))?))
        });
        used.splice(0..0, named);
        self.export_operations(used, &mut exports);
        exports
    }

    fn exported_functions(&mut self) -> Vec<Export> {
        let (mut exports, mut seen) = (Vec::new(), Set::default());
        for declaration in FunctionId::all(&self.ast.functions) {
            let function = &self.ast.functions[declaration];
            // No entry can pass `...` on, so such a function stays the program's own.
            let is_external = function.storage.extern_c
                && !function.variadic
                && &self.symbols[function.name.symbol] != "main"
                && self.session.declarer().definition_of(declaration).is_some();
            let roles = [
                (function.storage.export, Role::Exported(declaration)),
                (is_external, Role::External(declaration)),
            ];
            for (_, role) in roles.into_iter().filter(|(applies, _)| *applies) {
                let Some(instance) = self.exported_instance(declaration) else { break };
                let declared = self.session.scheduler().plain_instance(declaration);
                let declared = &self.session.instances[declared];
                let parameters: Vec<_> =
                    declared.parameters.iter().map(|&it| self.session.types.split(it).0).collect();
                let result = self.session.types.split(declared.result.unwrap_or(Types::ERROR)).0;
                if seen.insert((matches!(role, Role::Exported(_)), instance, parameters.clone(), result)) {
                    exports.push(Export { role, instance, parameters, result, span: function.name.span });
                }
            }
        }
        exports
    }

    fn exported_constants(&mut self) -> Vec<GlobalId> {
        let mut constants = Vec::new();
        for id in GlobalId::all(&self.ast.globals) {
            let global = &self.ast.globals[id];
            let storage = self.ast.specifier_of(global.ty).storage;
            let ty = self.session.declarations.globals[id].done().map_or(Types::ERROR, |(ty, _)| *ty);
            if !storage.export || ty == Types::ERROR || self.sources.origin(global.span) != Origin::User {
                continue;
            }
            let refusal = |why| Diagnostic::new(Code::Export, global.name.span, why);
            if !self.session.types.is_constant(ty) {
                let help = "make it `const` or `constexpr`, or export functions that read and write it";
                self.session.diagnostics.push(refusal("a variable cannot be exported").help(help));
            } else if storage.is_static || storage.thread_local {
                self.session
                    .diagnostics
                    .push(refusal("a `static` or `thread_local` constant cannot be exported"));
            } else {
                constants.push(id);
            }
        }
        constants
    }

    fn exported_types(&mut self) -> Vec<(TypeId, Option<TypedefId>)> {
        let mut types = Vec::new();
        for id in TypedefId::all(&self.ast.typedefs).filter(|&it| self.ast.typedefs[it].export) {
            let ty = self.session.declarations.typedefs[id].done().map_or(Types::ERROR, |(ty, _)| *ty);
            types.push((ty, Some(id), self.ast.typedefs[id].name.span));
        }
        for specifier in self.ast.specifiers.iter().filter(|it| it.storage.export) {
            let ty = match specifier.base {
                Base::Record(id) => self.session.declarations.records[id],
                Base::Enum(id) => Some(self.session.types.intern(Kind::Enum(id))),
                _ => None,
            };
            types.extend(ty.map(|ty| (ty, None, specifier.span)));
        }
        types.retain(|&(ty, _, span)| {
            let has_holes = self.session.types.has_holes(ty);
            if has_holes {
                let diagnostic = Diagnostic::new(
                    Code::Export,
                    span,
                    format!("{} is generic, so it cannot be exported", self.session.types.show(ty)),
                );
                self.session.diagnostics.push(
                    diagnostic.help("export an instance of it, as in `export typedef Vec<int> IntVec;`"),
                );
            }
            !has_holes && ty != Types::ERROR
        });
        types.into_iter().map(|(ty, typedef, _)| (ty, typedef)).collect()
    }

    /// A prototype exports the instance that a call with its parameters would use.
    fn exported_instance(&mut self, declaration: FunctionId) -> Option<InstanceId> {
        let (function, signature) =
            (&self.ast.functions[declaration], self.session.declarer().signature(declaration));
        let span = function.name.span;
        let refusal = if !signature.holes.is_empty() {
            Some(
                "a function that binds a hole cannot be exported: export an instance of it with a prototype, such as `export void push(Vec<int> &v, int x);`",
            )
        } else if signature.is_generic {
            Some(
                "a function with `+` cannot be exported: export an instance of it with a prototype, such as `export void push(IntVec &v, int x);`",
            )
        } else if function.variadic {
            Some("a function with `...` cannot be exported")
        } else {
            function.storage.is_static.then_some("a `static` function cannot be exported")
        };
        if let Some(why) = refusal {
            self.session.error(Code::Export, span, why);
            return None;
        } else if let Some(definition) = self.session.declarer().definition_of(declaration)
            && self.session.declarer().signature(definition).holes.is_empty()
        {
            return Some(self.session.scheduler().plain_instance(definition));
        }
        let prototype = self.session.scheduler().plain_instance(declaration);
        let (parameters, result) =
            (self.session.instances[prototype].parameters.clone(), self.session.instances[prototype].result?);
        let arguments: Vec<Value> =
            parameters.iter().map(|&ty| self.session.types.place_of(ty).at(span)).collect();
        let set = self.session.declarer().functions_named(function.name.symbol, span)?;
        let wanted = Some(self.session.types.bare(result));
        let (call, _) = self.session.in_declaration(None, |resolver| {
            resolver.frame.look_from(resolver.session, Some(span.file), Viewpoint::default());
            resolver.walk().call(set, &arguments, wanted, span)
        });
        let (instance, _) = call?;
        let actual = self.session.instances[instance].result?;
        let is_reference = |ty| matches!(self.session.types.kind(ty), Kind::Reference(_));
        let (wanted, given) = (self.session.types.place_of(result), self.session.types.place_of(actual));
        let fits = wanted.ty == self.session.types.whole(given.ty)
            && (!is_reference(result)
                || (is_reference(actual) && wanted.qualifiers.covers(given.qualifiers)));
        if self.session.types.is_row(given.ty) && is_reference(result) {
            self.refuse_part_of_soa(given.ty, span);
        } else if !fits && actual != Types::ERROR && result != Types::ERROR {
            let message = format!(
                "the prototype returns {}, but this instance returns {}",
                self.session.types.show(result),
                self.session.types.show(actual)
            );
            self.session.error(Code::Export, span, message);
        }
        let taken = self.session.instances[instance].parameters.clone();
        for (&offered, &taken) in parameters.iter().zip(&taken) {
            if self.session.types.is_mutable_reference(taken)
                && !matches!(self.session.types.kind(offered), Kind::Reference(_))
            {
                self.session.error(
                    Code::Export,
                    span,
                    format!(
                        "the prototype takes {} by value, but the definition takes it by `&`",
                        self.session.types.show(offered)
                    ),
                );
            }
        }
        Some(instance)
    }
}
