//! What typing found at each place, in the instances that the program uses.

use super::Inspector;
use moot_checker::body::Body;
use moot_checker::declarations::ValueEntry;
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::collections::Map;
use moot_syntax::operator::Unary;
use moot_syntax::source::Span;

/// The type of an expression or of a declared name.
#[derive(Clone, Copy)]
pub struct Fact {
    pub span: Span,
    pub ty: TypeId,
    /// A `+` became this type.
    pub inferred: bool,
}

/// In each entry, the instance that it holds in. There is none in a global's initialiser.
#[derive(Default)]
pub struct Findings {
    pub facts: Map<Span, Vec<(Option<InstanceId>, Fact)>>,
    /// The instance that a function's name stands for, by the name.
    pub named: Map<Span, Vec<(Option<InstanceId>, InstanceId)>>,
    /// The instance that is called, by the whole call, operation or loop.
    pub called: Map<Span, Vec<(Option<InstanceId>, InstanceId)>>,
}

impl Inspector<'_> {
    /// The findings at the places that `is_wanted`.
    pub(super) fn findings(&self, is_wanted: impl Fn(Span) -> bool) -> Findings {
        let mut findings = Findings::default();
        let mut add_fact = |instance, fact: Fact| {
            if fact.ty != Types::ERROR && is_wanted(fact.span) {
                let known = findings.facts.entry(fact.span).or_default();
                known.pop_if(|(last, _)| *last == instance);
                known.push((instance, fact));
            }
        };
        for (global, known) in self.ast.globals.iter().zip(&self.model.declarations.globals) {
            let inferred = self.ast.specifier_of(global.ty).strengthened;
            known
                .done()
                .into_iter()
                .for_each(|&(ty, _)| add_fact(None, Fact { span: global.name.span, ty, inferred }));
        }
        for (instance, body) in self.bodies() {
            self.facts_in(body).for_each(|fact| add_fact(instance, fact));
            let own =
                instance.map(|id| (self.ast.functions[self.model.instances[id].function].name.span, id));
            for (span, named) in self.names_in(body).chain(own).filter(|(span, _)| is_wanted(*span)) {
                findings.named.entry(span).or_default().push((instance, named));
            }
            for &(callee, span) in body.calls.iter().filter(|(_, span)| is_wanted(*span)) {
                findings.called.entry(span).or_default().push((instance, callee));
            }
        }
        findings
    }

    /// The types of the values and of the locals, and what each `+` that declares no variable has become.
    fn facts_in(&self, body: &Body) -> impl Iterator<Item = Fact> {
        let ast = self.ast;
        let values = body.exprs.iter().filter(|&(id, _)| !matches!(ast.exprs[id].kind, ExprKind::Type(_)));
        let values =
            values.map(|(id, typed)| Fact { span: ast.exprs[id].span, ty: typed.ty, inferred: false });
        let named =
            body.locals.iter().filter(|&(id, _)| !self.symbols[ast.locals[id].name.symbol].is_empty());
        let locals = named.map(|(id, typed)| Fact {
            span: ast.locals[id].name.span,
            ty: typed.ty,
            inferred: typed.is_inferred,
        });
        let chosen = body.type_names.iter().filter(|&(id, _)| !ast.type_names[id].declares_variable);
        let chosen = chosen.filter_map(|(id, typed)| {
            Some(Fact { span: ast.specifier_of(id).type_span, ty: typed.chosen?.base, inferred: true })
        });
        values.chain(locals).chain(chosen)
    }

    /// Each name of a function that is called or pointed at, and the instance that it stands for there.
    fn names_in(&self, body: &Body) -> impl Iterator<Item = (Span, InstanceId)> {
        let (ast, types) = (self.ast, &self.model.types);
        body.exprs.iter().filter_map(move |(id, _)| {
            let (mut name, instance) = match (&ast.exprs[id].kind, body.callee(id)) {
                (&ExprKind::Call { callee, .. }, Some(instance)) => (callee, instance),
                _ => (id, body.conversions.get(&id)?.function?),
            };
            while let ExprKind::Parenthesised(inner) | ExprKind::Unary(_, inner) = ast.exprs[name].kind {
                name = inner;
            }
            matches!(types.kind(body.exprs.get(name)?.ty), Kind::Bound(_))
                .then_some((ast.exprs[name].span, instance))
        })
    }

    /// Inference also tries instances that nothing calls in the end. Those are left out.
    fn bodies(&self) -> Vec<(Option<InstanceId>, &Body)> {
        let (instances, declarations) = (&self.model.instances, &self.model.declarations);
        let globals = declarations.global_bodies.iter().flatten().map(|body| &**body);
        let is_plain = |&id: &InstanceId| {
            declarations.signatures[instances[id].function].done().is_some_and(|it| !it.is_generic)
        };
        let mut waiting: Vec<InstanceId> = InstanceId::all(instances).filter(is_plain).collect();
        waiting.extend(self.model.exports.functions.iter().map(|it| it.instance));
        waiting.extend(globals.clone().flat_map(|it| &it.calls).map(|&(callee, _)| callee));
        let mut is_used = vec![false; instances.len()];
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut is_used[id], true) {
                waiting.extend(instances[id].body.calls.iter().map(|&(callee, _)| callee));
            }
        }
        let used =
            InstanceId::all(instances).filter(|&it| is_used[it]).map(|it| (Some(it), &*instances[it].body));
        globals.map(|it| (None, it)).chain(used).collect()
    }

    /// An expression's type in each instance. With no instance, what the declarations promise.
    pub(super) fn types_of(&mut self, expr: ExprId, findings: &Findings) -> Vec<TypeId> {
        let facts = findings.facts.get(&self.ast.exprs[expr].span).into_iter().flatten();
        let mut types: Vec<TypeId> = facts.map(|(_, fact)| self.model.types.bare(fact.ty)).collect();
        types.sort_unstable();
        types.dedup();
        if types.is_empty() { self.promised(expr).into_iter().collect() } else { types }
    }

    /// What `->` or `[]` reaches.
    pub(super) fn target_of(&self, ty: TypeId) -> Option<TypeId> {
        match self.model.types.kind(ty) {
            Kind::Pointer(to) | Kind::Array(to, _) => Some(self.model.types.bare(to)),
            _ => None,
        }
    }

    fn promised(&mut self, expr: ExprId) -> Option<TypeId> {
        let ty = match self.ast.exprs[expr].kind {
            ExprKind::Parenthesised(inner) => self.promised(inner)?,
            ExprKind::Local(local) => {
                let (ty, initialiser) = self.declaration_of_local(local)?;
                match self.written_type(ty)? {
                    Types::ANY => self.promised(initialiser.filter(|&it| it < expr)?)?,
                    ty => ty,
                }
            }
            ExprKind::Name(symbol) => match *self.values_named(symbol, self.ast.exprs[expr].span).first()? {
                ValueEntry::Global(id) => self.model.declarations.globals[id].done()?.0,
                _ => return None,
            },
            ExprKind::Field { of, name, arrow } => {
                let owner = self.promised(of)?;
                let record =
                    self.model.types.as_record(if arrow { self.target_of(owner)? } else { owner })?;
                self.model.types.member(record, name.symbol)?.ty
            }
            ExprKind::Index([pointer, _]) | ExprKind::Unary(Unary::Dereference, pointer) => {
                let pointer = self.promised(pointer)?;
                self.target_of(pointer)?
            }
            ExprKind::Cast { ty, .. } | ExprKind::Literal { ty, .. } => self.written_type(ty)?,
            ExprKind::Call { callee, .. } => {
                let Expr { kind: ExprKind::Name(symbol), span } = self.ast.exprs[callee] else { return None };
                let [ValueEntry::Function(only)] = self.values_named(symbol, span)[..] else { return None };
                self.model.declarations.signatures[only].done()?.result.ty
            }
            _ => return None,
        };
        Some(self.model.types.bare(ty))
    }

    /// Arrays count as pointers, which reach the same.
    pub(super) fn written_type(&mut self, id: TypeNameId) -> Option<TypeId> {
        let name = &self.ast.type_names[id];
        let mut ty = self.model.declarations.bases[name.specifier]?;
        for layer in &name.layers {
            ty = match layer {
                Layer::Pointer(_) | Layer::Array { .. } => self.model.types.pointer(ty),
                Layer::Reference => ty,
                Layer::Function { .. } => return None,
            };
        }
        Some(ty)
    }

    /// The type and the initialiser that a local is declared with.
    pub(super) fn declaration_of_local(&self, local: LocalId) -> Option<(TypeNameId, Option<ExprId>)> {
        let function = self.ast.functions.iter().find(|it| it.locals.contains(&local.0))?;
        if let Some(parameter) = function.parameters.iter().find(|it| it.local == Some(local)) {
            return Some((parameter.ty, None));
        }
        let mut variables = self.statements_in(function).flat_map(|statement| match &statement.kind {
            StatementKind::Declaration(all) | StatementKind::Typedef(all) => &all[..],
            StatementKind::Range { element, .. } => std::slice::from_ref(&**element),
            _ => &[],
        });
        variables.find(|it| it.local == Some(local)).map(|it| (it.ty, it.initialiser))
    }

    /// A function's statements stand just before its body in the table.
    pub(super) fn statements_in<'s>(&'s self, function: &'s Function) -> impl Iterator<Item = &'s Statement> {
        let before = &self.ast.statements[..function.body.map_or(0, |it| it.0 as usize + 1)];
        before.iter().rev().take_while(|it| function.span.contains(it.span))
    }

    pub(super) fn show_instance(&self, id: InstanceId) -> String {
        let (instance, types) = (&self.model.instances[id], &self.model.types);
        let parameters: Vec<String> = instance.parameters.iter().map(|&it| types.show(it)).collect();
        let name = &self.symbols[self.ast.functions[instance.function].name.symbol];
        let result = instance.result.filter(|&it| it != Types::ERROR).unwrap_or(Types::ANY);
        format!("{} {name}({})", types.show(result), parameters.join(", "))
    }
}
