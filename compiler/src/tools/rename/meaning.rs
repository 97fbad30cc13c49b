//! Whether two programs that differ in a name mean the same.
//!
//! Each is boiled down to a list of claims, such as "in this instance, this call goes to that instance". A claim has
//! no names and no ids in it: a place is the number of its token, and a type or an instance is a hash of the places
//! that declare its parts.

use super::Renaming;
use crate::tools::tokens::tokens;
use crate::tools::{Encoding, Inspector};
use crate::{EmitOptions, Program};
use moot_checker::body::{Body, Referent};
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::source::{FileId, Origin, Span};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

/// What a claim is about. A difference in an earlier one is the likelier cause.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Topic {
    Name,
    FieldName,
    Hierarchy,
    Members,
    Typing,
}

/// The claims by their hashes, each with a place to report.
type Claims = Map<u64, (Topic, Span)>;

/// The first way in which `after` means something else than `before`.
pub fn difference(
    before: &mut Program,
    after: &mut Program,
    renaming: &Renaming,
    new: &str,
) -> Option<String> {
    let names = [&*renaming.name, new];
    let (old_faults, new_faults) = (before.diagnostics().to_vec(), after.diagnostics().to_vec());
    let found = before.inspect(Encoding::Utf8, |before| {
        after.inspect(Encoding::Utf8, |after| {
            let fault = unmatched(after, &new_faults, before, &old_faults);
            let fault = fault.map(|fault| format!("it would cause {}", describe(after, fault)));
            fault
                .or_else(|| changed_text(before, after, names))
                .or_else(|| changed_claim(before, after, names))
                .or_else(|| {
                    let fault = unmatched(before, &old_faults, after, &new_faults)?;
                    Some(format!("it would change the code that has {}", describe(before, fault)))
                })
        })
    });
    found.or_else(|| {
        (!renaming.is_local && interface(before) != interface(after))
            .then(|| "it is part of what the program exports, so other languages use that name".into())
    })
}

/// The C header and the Rust bindings, without their comments.
fn interface(program: &Program) -> Vec<String> {
    let (exports, options) = (&program.model.exports, EmitOptions::default());
    if exports.functions.is_empty() && exports.types.is_empty() && exports.constants.is_empty() {
        return Vec::new();
    }
    let checked = moot_backend::Checked {
        sources: &program.sources,
        symbols: &program.symbols,
        ast: &program.ast,
        model: &program.model,
    };
    let texts = moot_syntax::limits::on_deep_stack(|| {
        [moot_backend::header(checked, &options), moot_backend::rust_bindings(checked, &options).0]
    });
    let lines =
        texts.iter().flat_map(|text| text.lines()).filter(|line| !line.trim_start().starts_with("//"));
    lines.map(Into::into).collect()
}

/// A fault of `own` for which `other` has none of the same kind on the same line.
fn unmatched<'a>(
    own: &Inspector,
    faults: &'a [Diagnostic],
    other: &Inspector,
    others: &[Diagnostic],
) -> Option<&'a Diagnostic> {
    let key =
        |inspector: &Inspector, fault: &Diagnostic| (fault.code, fault.span.map(|it| inspector.line_of(it)));
    let mut left: Vec<_> = others.iter().map(|fault| key(other, fault)).collect();
    faults.iter().find(|fault| {
        let sought = key(own, fault);
        left.iter().position(|it| *it == sought).map(|at| left.swap_remove(at)).is_none()
    })
}

fn describe(inspector: &Inspector, fault: &Diagnostic) -> String {
    let place = fault.span.map_or(String::new(), |span| format!(" at {}", inspector.line_of(span)));
    format!("this message{place}: {}", fault.message)
}

/// Once macros are expanded, only the name may differ. `#` and `##` make more of it.
fn changed_text(before: &Inspector, after: &Inspector, [old, new]: [&str; 2]) -> Option<String> {
    if !before.users_files().eq(after.users_files()) {
        return Some("the program would include other files".into());
    }
    before.users_files().find_map(|file| {
        let mut others = tokens(&after.sources.expanded[file].text).map(|(_, token)| token);
        let text = &before.sources.expanded[file].text;
        let changed = tokens(text)
            .find(|&(_, token)| others.next().is_none_or(|it| it != token && (token, it) != (old, new)));
        let at = changed.map(|(it, _)| it.start).or(others.next().map(|_| text.len()))? as u32;
        let line = before.line_of(before.sources.written(Span::new(file, at, at)));
        Some(format!("the macro at {line} would expand to something else"))
    })
}

fn changed_claim(before: &mut Inspector, after: &mut Inspector, names: [&str; 2]) -> Option<String> {
    let (old, new) = (Summary::of(before, names), Summary::of(after, names));
    let first_missing = |inspector: &Inspector, own: &Claims, other: &Claims| {
        let missing = own.iter().filter(|(claim, _)| !other.contains_key(claim));
        let (topic, is_outside, span) =
            missing.map(|(_, &(topic, span))| (topic, !inspector.is_users(span), span)).min()?;
        Some((topic, is_outside, inspector.line_of(inspector.sources.written(span))))
    };
    let differences = [first_missing(before, &old, &new), first_missing(after, &new, &old)];
    let (topic, _, line) = differences.into_iter().flatten().min()?;
    Some(match topic {
        Topic::Name => format!("a name at {line} would stand for something else"),
        Topic::FieldName => format!("`field_name` at {line} would give another text"),
        Topic::Hierarchy => format!("the struct at {line} would get another place in the hierarchy"),
        Topic::Members => {
            format!("the dynamic type at {line} would have other members, or have them in another order")
        }
        Topic::Typing => format!("the code at {line} would have other types or call other functions"),
    })
}

struct Summary<'a, 'b> {
    inspector: &'a mut Inspector<'b>,
    /// Where each token starts in the user's files, once they are preprocessed.
    starts: Map<FileId, Vec<u32>>,
    types: Map<TypeId, u64>,
    claims: Claims,
}

impl<'a, 'b> Summary<'a, 'b> {
    fn of(inspector: &'a mut Inspector<'b>, names: [&str; 2]) -> Claims {
        let starts = inspector.users_files().map(|file| {
            (file, tokens(&inspector.sources.expanded[file].text).map(|(it, _)| it.start as u32).collect())
        });
        let mut summary =
            Self { starts: starts.collect(), inspector, types: Map::default(), claims: Map::default() };
        for name in names {
            summary.add_name(name);
        }
        summary.add_tree();
        for body in summary.inspector.model.declarations.global_bodies.clone().iter().flatten() {
            summary.add_body(0, body);
        }
        for id in summary.inspector.used_instances() {
            let (instance, body) = (summary.instance(id), summary.inspector.model.instances[id].body.clone());
            summary.add_body(instance, &body);
        }
        summary.claims
    }

    fn claim(&mut self, topic: Topic, span: Span, what: impl Hash) {
        self.claims.insert(hash((topic, self.place(span), what)), (topic, span));
    }

    /// What is mentioned under this name, and which structs it relates as a field.
    fn add_name(&mut self, name: &str) {
        let Some(symbol) = self.inspector.symbols.find(name) else { return };
        for mention in self.inspector.mentions_to_rename(symbol) {
            for &declaration in mention.declarations.iter().filter(|_| !mention.declares) {
                if self.inspector.is_users(mention.span) {
                    self.claim(Topic::Name, mention.span, self.place(declaration));
                }
            }
        }
        for [(weaker, _), (stronger, field)] in self.inspector.related_by_field(symbol) {
            let pair = [weaker, stronger].map(|ty| self.ty(ty));
            self.claim(Topic::Hierarchy, field, pair);
        }
    }

    /// How the text parses, also where it is never typed, and what each written type is.
    fn add_tree(&mut self) {
        let (ast, sources) = (self.inspector.ast, self.inspector.sources);
        let is_users = |span| sources.origin(span) == Origin::User;
        for expr in ast.exprs.iter().filter(|it| is_users(it.span)) {
            self.claim(Topic::Name, expr.span, discriminant(&expr.kind));
        }
        for statement in ast.statements.iter().filter(|it| is_users(it.span)) {
            self.claim(Topic::Name, statement.span, discriminant(&statement.kind));
        }
        // The members that are found, and not listed, are in the order of their names.
        for (record, ty) in ast.records.iter().zip(self.inspector.model.declarations.records.clone()) {
            let members = ty.map_or(Vec::new(), |ty| self.inspector.model.types.dynamic_members(ty));
            if !members.is_empty() {
                let members: Vec<u64> = members.into_iter().map(|member| self.ty(member)).collect();
                self.claim(Topic::Members, record.span, members);
            }
        }
        for id in SpecifierId::all(&ast.specifiers).filter(|&id| is_users(ast.specifiers[id].span)) {
            let ty = self.inspector.model.declarations.bases[id].map(|ty| self.ty(ty));
            self.claim(Topic::Typing, ast.specifiers[id].span, (discriminant(&ast.specifiers[id].base), ty));
        }
    }

    fn add_body(&mut self, within: u64, body: &Body) {
        let (ast, symbols) = (self.inspector.ast, self.inspector.symbols);
        for (id, typed) in body.exprs.iter() {
            let span = ast.exprs[id].span;
            let referent = match typed.referent {
                Referent::Global(id) => self.place(ast.globals[id].name.span),
                Referent::Enumerator(id) => self.place(ast.enumerators[id].name.span),
                Referent::Hole(ty) => self.ty(ty),
                other => hash(discriminant(&other)),
            };
            let ways: Option<Vec<&[u64]>> =
                body.lists.get(&id).map(|it| it.parts().map(|(_, way)| way).collect());
            let what = (within, self.ty(typed.ty), referent, body.constants.get(&id), ways);
            self.claim(Topic::Typing, span, what);
            if let ExprKind::FieldName(local) = ast.exprs[id].kind {
                self.claim(
                    Topic::FieldName,
                    span,
                    (within, body.field_names.get(&local).map(|&it| &symbols[it])),
                );
            }
        }
        for &(callee, span) in &body.calls {
            for reached in self.inspector.reached_by(callee) {
                let callee = self.instance(reached);
                self.claim(Topic::Typing, span, (within, callee));
            }
        }
    }

    /// Which declarations are read from the C library and the headers depends on the names in use, so those go by
    /// their text.
    fn place(&self, span: Span) -> u64 {
        let sources = self.inspector.sources;
        match self.starts.get(&span.file) {
            Some(starts) => {
                hash((span.file, [span.start, span.end].map(|at| starts.partition_point(|&it| it < at))))
            }
            None if sources.origin(span) == Origin::Library => {
                hash((&sources.files[span.file].path, span.range()))
            }
            None => hash(sources.text(span)),
        }
    }

    fn instance(&mut self, id: InstanceId) -> u64 {
        let instance = &self.inspector.model.instances[id];
        let types: Vec<TypeId> = instance.parameters.iter().copied().chain(instance.result).collect();
        let header = self.place(self.inspector.ast.functions[instance.function].header);
        hash((header, types.into_iter().map(|ty| self.ty(ty)).collect::<Vec<_>>()))
    }

    fn ty(&mut self, ty: TypeId) -> u64 {
        if let Some(&known) = self.types.get(&ty) {
            return known;
        }
        let (ast, kind) = (self.inspector.ast, self.inspector.model.types.kind(ty));
        let own = match kind {
            Kind::Record(id) => {
                let types = &self.inspector.model.types;
                let (generic, replacements) =
                    (types.generic_of(id).span, types.records[id].replacements.clone());
                // Their order is that of the types' ids.
                let replacements: Set<u64> =
                    replacements.iter().map(|&(hole, with)| hash([self.ty(hole), self.ty(with)])).collect();
                hash((self.place(generic), replacements.into_iter().fold(0, u64::wrapping_add)))
            }
            Kind::Abstract(id) => self.place(ast.abstracts[id].name.span),
            Kind::Enum(id) => self.place(ast.enums[id].span),
            Kind::Primitive(_) | Kind::Constant(_) => hash(kind),
            Kind::Foreign(_) | Kind::Bound(_) | Kind::Formula(_) => 0,
            _ => {
                let parts = self.inspector.model.types.dependencies(ty);
                hash(parts.into_iter().map(|part| self.ty(part)).collect::<Vec<_>>())
            }
        };
        *self.types.entry(ty).or_insert(hash((discriminant(&kind), own)))
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
