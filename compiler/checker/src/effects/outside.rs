//! Calls of code that has no typed body: the C library, foreign functions and callbacks.
//!
//! Such a function is taken to write what it gets without `const`, to keep none of it, and to return new memory.

use super::flow::{Flow, Held};
use super::places::{Place, Root};
use crate::types::{Kind, TypeId};
use moot_syntax::ast::{ExprId, ExprKind};

/// The functions of the C library whose result points into their first argument.
const POINT_INTO_FIRST: [&str; 16] = [
    "fgets",
    "memchr",
    "memcpy",
    "memmove",
    "memset",
    "realloc",
    "strcat",
    "strchr",
    "strcpy",
    "strncat",
    "strncpy",
    "strpbrk",
    "strrchr",
    "strstr",
    "strtok",
    "assume_aligned",
];

/// Those that keep something for the whole process, with no lock.
const KEEP_STATE: [&str; 10] = [
    "asctime",
    "ctime",
    "gmtime",
    "localtime",
    "putenv",
    "setenv",
    "setlocale",
    "strtok",
    "tmpnam",
    "unsetenv",
];

/// The members by which the containers of C++ are changed.
const CHANGING_MEMBERS: [&str; 17] = [
    "append",
    "assign",
    "clear",
    "emplace",
    "emplace_back",
    "erase",
    "insert",
    "pop",
    "pop_back",
    "pop_front",
    "push",
    "push_back",
    "push_front",
    "reserve",
    "reset",
    "resize",
    "swap",
];

/// Parts of the names of types that threads can share.
const SYNCHRONISED: [&str; 8] =
    ["atomic", "Atomic", "mutex", "pthread_", "mtx_t", "once_flag", "omp_lock", "FILE"];

impl Flow<'_, '_> {
    /// `ty` is that of the result.
    pub fn call_outside(
        &mut self,
        id: ExprId,
        name: &str,
        parameters: &[TypeId],
        arguments: &[Held],
        ty: TypeId,
    ) -> Vec<Place> {
        for (position, argument) in arguments.iter().enumerate() {
            let types = &self.effects.types;
            let parameter = parameters.get(position).copied();
            // Of the functions with `...`, only these write through it.
            let Some(parameter) = parameter.or(name.contains("scanf").then_some(argument.ty)) else {
                continue;
            };
            match types.pointee(types.bare(parameter)) {
                _ if types.is_mutable_reference(parameter) => self.change(argument),
                Some(to) if !types.is_constant(to) && !matches!(types.kind(to), Kind::Function(_)) => {
                    let places = self.targets(argument);
                    self.change(&Held { places, ty: to });
                }
                _ => {}
            }
        }
        if let ("memcpy" | "memmove", [to, from, _]) = (name, arguments) {
            let decayed = self.effects.types.decayed(from.ty);
            let element =
                self.effects.types.pointee(decayed).map(|it| self.effects.types.bare(it)).unwrap_or_default();
            let (places, value) = (self.targets(to), Held { places: self.targets(from), ty: element });
            self.store(&places, element, &value);
        }
        if let Some(state) = self.effects.symbols.find(name).filter(|_| KEEP_STATE.contains(&name)) {
            let place = self.at(Root::State(state));
            self.write(&[place]);
        }
        if !self.effects.is_pointer(ty) {
            return Vec::new();
        }
        let mut targets = vec![self.at(Root::Block((Some(id), 0)))];
        if let Some(first) = arguments.first().filter(|_| POINT_INTO_FIRST.contains(&name)) {
            targets.extend(self.targets(first));
        }
        self.pointing_at(id, &targets)
    }

    /// A call whose parameters only the C++ compiler knows.
    pub fn call_foreign(
        &mut self,
        id: ExprId,
        callee: ExprId,
        called: &Held,
        arguments: &[Held],
        ty: TypeId,
    ) -> Vec<Place> {
        let (ast, symbols) = (self.effects.ast, self.effects.symbols);
        match ast.exprs[callee].kind {
            ExprKind::Field { of, name, .. } if CHANGING_MEMBERS.contains(&&symbols[name.symbol]) => {
                let ty = self.body.exprs.get(of).unwrap_or_default().ty;
                self.change(&Held { places: called.places.clone(), ty });
                Vec::new()
            }
            ExprKind::Name(name) => {
                self.call_outside(id, symbols[name].trim_start_matches("__builtin_"), &[], arguments, ty)
            }
            _ => Vec::new(),
        }
    }

    pub fn is_synchronised(&self, ty: TypeId) -> bool {
        let types = &self.effects.types;
        let (ty, record) = (types.bare(ty), types.as_record(types.bare(ty)));
        let is_outside =
            types.is_foreign(ty) || record.is_some_and(|record| types.generic_of(record).is_external);
        is_outside && SYNCHRONISED.iter().any(|part| types.show(ty).contains(part))
    }
}
